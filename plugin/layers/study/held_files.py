"""A project's reference data: stations, the base map, a layout's layers. Layers read working copies of these files.

A copy beside the project is never changed or written over, since another project may have been studied on it. Data
that has changed is saved under a new name.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsDataProvider, QgsProject, QgsVectorLayer

from .. import compat, geopackage, project_files, schemas
from ..files import drafts, guard
from ..stamps import Stamp, file_stamp
from . import contours_in_reach
from .desk import WorkingFolder

_KINDS = {"zone_lines": "base map", "stations copy": "stations"}  # by role, where the file is not named for that


class Origin(NamedTuple):
    path: Path
    stamp: Stamp  # of the working copy, when the two were last compared
    is_same: bool = True


def point_at(layer: QgsVectorLayer, path: Path, table: str = "") -> None:
    source = f"{path}|layername={table}" if table else f"{path}|{layer.source().partition('|')[2]}"
    layer.setDataSource(source, layer.name(), "ogr", QgsDataProvider.ProviderOptions())


def hold_for_writing(layer: QgsVectorLayer) -> None:
    """Puts a GeoPackage layer in update mode and reloads it. QGIS's first write changes the journal, and any read that
    was opened before then would return nothing."""
    layer.dataProvider().enterUpdateMode()
    compat.reload_layer(layer)


class HeldFiles:
    def __init__(self, project: QgsProject, desk: WorkingFolder) -> None:
        self._project, self._desk = project, desk
        self._origins: dict[Path, Origin] = {}

    def _by_file(self) -> dict[Path, list[QgsVectorLayer]]:
        found: dict[Path, list[QgsVectorLayer]] = {}
        for layer in self._project.mapLayers().values():
            path = guard.file_of(layer) if layer.customProperty(guard.ROLE) and layer.isValid() else None
            if path:
                found.setdefault(path, []).append(layer)
        return found

    def check_formats(self) -> None:
        for path in self._by_file():
            if path.suffix.lower() == ".gpkg":
                geopackage.read_sources(path, schemas.STATIONS.table)

    def take_up(self, only: QgsVectorLayer | None = None) -> None:
        for path, layers in self._by_file().items():
            if not self._desk.holds(path) and (only is None or only in layers):
                copy = self._desk.copy_in(path, _kind(layers))
                for layer in layers:
                    point_at(layer, copy)
                    if layer.customProperty(guard.ROLE) == schemas.STATIONS.table:
                        hold_for_writing(layer)
                self._note(copy, path, layers)

    def _note(self, working: Path, saved: Path, layers: Iterable[QgsVectorLayer]) -> None:
        self._origins[working] = Origin(saved, file_stamp(working))
        for layer in layers:
            layer.setProperty(guard.ORIGIN, str(saved))

    def last_saved_as(self, working: Path) -> Path | None:
        return self._origins[working].path if working in self._origins else None

    def saved_as(self, working: Path) -> Path | None:
        """The saved file that holds just what this working copy does, if there is one."""
        origin, stamp = self._origins.get(working), file_stamp(working)
        if origin and origin.stamp != stamp:  # QGIS writes to a GeoPackage for reasons of its own too
            origin = self._origins[working] = Origin(origin.path, stamp, _has_same_rows(working, origin.path))
        return origin.path if origin and origin.is_same and origin.path.is_file() else None

    def save(self, sites: contours_in_reach.Points | None = None) -> None:
        """Commits pending edits, and copies beside the project each working file that is not there as it now is.

        Given the project's `sites`, it leaves out the FCC's contours that lie beyond their reach.
        """
        for layers in self._by_file().values():
            for layer in layers:
                if layer.isModified():
                    layer.commitChanges(False)
        for working, layers in self._by_file().items():
            saved = self.saved_as(working)
            is_there = saved and project_files.belongs_to(self._project, saved)
            if not (saved and is_there) or contours_in_reach.lacks_some(saved, working, sites or ()):
                copy = project_files.new_file(self._project, _kind(layers), working.suffix)
                contours_in_reach.copy_for(sites, working, copy)
                self._note(working, copy, layers)

    def put_back(self) -> bool:
        """Points layers at the saved files, where those are the same. Says whether any is left on a working copy."""
        for working, layers in self._by_file().items():
            saved = self.saved_as(working)
            for layer in layers if saved else ():
                point_at(layer, saved or working)
        return any(map(self._desk.holds, self._by_file()))

    def forget(self) -> None:
        self._origins.clear()


def _kind(layers: list[QgsVectorLayer]) -> str:
    role = str(layers[0].customProperty(guard.ROLE))
    return _KINDS.get(role, role)


def _has_same_rows(one: Path, other: Path) -> bool:
    try:
        with drafts.reading(one) as first, drafts.reading(other) as second:
            tables = [name.replace('"', '""') for (name,) in first.execute("SELECT table_name FROM gpkg_contents")]
            queries = [f'SELECT * FROM "{name}"' for name in tables]  # nosec
            return all(
                contours_in_reach.is_copy_of(row, twin)
                for query in queries
                for row, twin in zip_longest(first.execute(query), second.execute(query))
            )
    except sqlite3.Error:
        return False
