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

RUN_PACKAGES=(qgis qgis-providers python3-qgis python3-gdal python3-shapely python3-pyproj python3-numpy
    fonts-dejavu-core fonts-liberation)
TEST_PACKAGES=(python3-venv xvfb xauth poppler-utils git iproute2 mount)
TEST_TOOLS=(pytest==9.2.0 pytest-xdist==3.9.0 pytest-qgis==5.0.2 hypothesis==6.177.0)
LINT_TOOLS=(ruff==0.17.7 flake8-qgis==2.1.0 bandit==1.9.4)
TYPE_TOOLS=(mypy==2.4.1 qgis-stubs==1.0.0.dev2 PyQt6==6.12.1 numpy==2.4.6)

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Each of these adds only what is missing, so that a second run needs no network.
install_packages() {
    command -v dpkg-query >/dev/null || return 0 # not Debian: its own packages must serve
    local package log missing=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}. This can take some minutes." >&2
    log=$(as_root apt-get update -qq 2>&1 &&
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" 2>&1) ||
        { echo "$log" | tail -n 20 >&2; echo "The packages could not be installed." >&2; return 1; }
}

# Takes a folder, an option of venv, and pinned tools. It is Debian's own Python, since another would lack QGIS.
install_tools() {
    local venv=$1 option=$2 tool name missing=()
    shift 2
    [ -x "$venv/bin/pip" ] || /usr/bin/python3 -m venv ${option:+"$option"} "$venv"
    for tool in "$@"; do
        name=${tool//-/_}
        [ -n "$(find "$venv/lib" -maxdepth 3 -iname "${name/==/-}.dist-info")" ] || missing+=("$tool")
    done
    [ ${#missing[@]} -eq 0 ] || "$venv/bin/pip" install -q "${missing[@]}"
}

ready_to_run() {
    install_packages "${RUN_PACKAGES[@]}"
    command -v qgis >/dev/null || { echo "QGIS is not installed. Get it from qgis.org." >&2; return 1; }
}

ready_to_test() {
    install_packages "${RUN_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
    install_tools "$TOOLS/venv" --system-site-packages "${TEST_TOOLS[@]}"
}

ready_to_lint() {
    install_packages python3-venv
    install_tools "$TOOLS/venv" --system-site-packages "${LINT_TOOLS[@]}"
    install_tools "$TOOLS/types" "" "${TYPE_TOOLS[@]}" # apart from the rest, so that PyQt6 never meets QGIS 3
}
