"""Files that an export or an algorithm may not write over."""

from __future__ import annotations

import contextlib
import os
import sqlite3
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProject, QgsProviderRegistry

from ...core.errors import InputError
from ..terrain import gdal_files
from .drafts import reading

ROLE = "broadcast_spacing/role"  # a custom property of each of the plugin's own layers
ORIGIN = "broadcast_spacing_origin"  # a Qt property, so never saved: the file that a layer's working copy came from
HELD_TAG = "BROADCAST_SPACING_HELD"  # in the metadata of the terrain that a project holds
# Tables that only a project's own files have. A study of format 1, a base map and a layout are known by their layers.
_TELLTALES = (
    {"broadcast_spacing_study"},
    {"broadcast_spacing_edited"},
    *({"broadcast_spacing_format", table} for table in ("nearest", "zone_lines", "sites_1")),
)
_PARTS_OF_A_SHAPEFILE = (".shp", ".dbf", ".shx")


def file_of(layer: QgsMapLayer) -> Path | None:
    return _file_at(layer.providerType(), layer.source())


@lru_cache(maxsize=64)  # it is asked at every click
def _file_at(provider: str, source: str) -> Path | None:
    path = QgsProviderRegistry.instance().decodeUri(provider, source).get("path")
    return Path(path) if path else None


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths mean one file: also through a link, in another case, or as parts of one shapefile."""
    if one.suffix.lower() in _PARTS_OF_A_SHAPEFILE and other.suffix.lower() in _PARTS_OF_A_SHAPEFILE:
        other = other.with_suffix(one.suffix)
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def refuse_inputs(target: Path, inputs: Iterable[Path | None]) -> None:
    if any(path and is_same_file(target, path) for path in inputs):
        raise InputError(f"{target} is an input of this study, and would be lost. Choose another name for the output.")


def refuse_study_files(target: Path, project: QgsProject | None) -> None:
    layers = [one for one in (project.mapLayers().values() if project else ()) if one.customProperty(ROLE)]
    paths = [*map(file_of, layers), *(Path(one.property(ORIGIN)) for one in layers if one.property(ORIGIN))]
    if any(path and is_same_file(target, path) for path in paths) or _is_a_projects_file(target):
        raise InputError(f"{target} holds a project's study or its data, and would be lost. Choose another name.")


def _is_a_projects_file(path: Path) -> bool:
    if path.suffix.lower() == ".tif" and path.is_file():
        return _is_held_terrain(path)
    tables: set[str] = set()
    if path.suffix.lower() == ".gpkg" and path.is_file():
        with contextlib.suppress(sqlite3.Error), reading(path) as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    return any(telltale <= tables for telltale in _TELLTALES)


def _is_held_terrain(path: Path) -> bool:
    tag = None
    with contextlib.suppress(RuntimeError), gdal_files.failures_raised():
        tag = gdal_files.opened(path, ["GTiff"]).GetMetadataItem(HELD_TAG)
    return bool(tag)
