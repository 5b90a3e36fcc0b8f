# Sourced by the other scripts: where the tools live, and a scratch QGIS profile that has the plugin.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
TOOLS=${BROADCAST_SPACING_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/broadcast-spacing}
export PROJ_DATA=${PROJ_DATA:-/usr/share/proj} # pyproj cannot find it from inside a venv

make_profile() {
    local profile="$1/profiles/default"
    mkdir -p "$profile/python/plugins" "$profile/QGIS"
    ln -s "$ROOT" "$profile/python/plugins/broadcast_spacing"
    printf '[PythonPlugins]\nbroadcast_spacing=true\n' >"$profile/QGIS/QGIS3.ini"
}

DEBIAN_PACKAGES=(qgis qgis-providers python3-qgis python3-gdal python3-shapely python3-pyproj python3-numpy python3-venv
    xvfb xauth poppler-utils fonts-dejavu-core fonts-liberation git iproute2 mount)
TEST_TOOLS=(pytest==9.2.0 pytest-qgis==5.0.2 hypothesis==6.177.0)

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}
