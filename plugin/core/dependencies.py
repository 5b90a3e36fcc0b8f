"""A plain word, with the cure, when QGIS came without a package that the engine needs."""

from __future__ import annotations

import importlib

from .errors import SpacingError

_PACKAGES = {"numpy": "numpy", "shapely": "shapely.geometry", "pyproj": "pyproj"}


def _imports(module: str) -> bool:
    try:
        importlib.import_module(module)
    except (ImportError, OSError):
        return False
    return True


def require_packages() -> None:
    missing = [name for name, module in _PACKAGES.items() if not _imports(module)]
    if missing:
        packages = " ".join(f"python3-{name}" for name in missing)
        raise SpacingError(
            f"Broadcast Spacing needs {' and '.join(missing)}, which this QGIS lacks.\n"
            f"Windows: run OSGeo4W Setup, choose Advanced Install, and add {packages}.\n"
            "macOS: install the current QGIS from qgis.org, which includes them.\n"
            f"Debian or Ubuntu: sudo apt install {packages}\n"
            "Then restart QGIS."
        )
