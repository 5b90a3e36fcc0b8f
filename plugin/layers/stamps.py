"""Telling whether a file has changed, without reading it."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsVectorLayer

from .files.guard import file_of

Stamp = tuple[tuple[int, int], ...]


def file_stamp(path: Path) -> Stamp:
    """The size and time of a file, and of the log or .dbf in which a GeoPackage or shapefile keeps changes."""
    tables = map(path.with_suffix, (".dbf", ".DBF") if path.suffix.lower() == ".shp" else ())
    found = []
    for part in (path, Path(f"{path}-wal"), *tables):
        try:
            facts = part.stat()
        except (OSError, ValueError):
            continue
        if facts.st_size:
            found.append((facts.st_size, facts.st_mtime_ns))
    return tuple(found)


def layer_stamp(layer: QgsVectorLayer) -> Stamp:
    path = file_of(layer)
    return file_stamp(path) if path else ()


def settled_stamp(layer: QgsVectorLayer) -> Stamp:
    """A layer's stamp once QGIS has written a reloaded GeoPackage's extent, which must not pass for an edit."""
    if layer.isValid() and layer.storageType() == "GPKG":
        layer.extent()
    return layer_stamp(layer)
