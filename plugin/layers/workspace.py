"""The plugin's layers in a project. All are tables of GeoPackages, so a saved project opens whole."""

from __future__ import annotations

import datetime
import itertools
import os
import shutil
import uuid
from collections.abc import Callable, Sequence
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsDataProvider,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor

from ..core.errors import SpacingError
from . import base_map, geopackage, schemas, settings
from .schemas import Row, Schema
from .styles import STYLES, style_rings

_ROLE = "broadcast_spacing/role"
_GROUP = "Broadcast Spacing"
RESULTS = (schemas.NEAREST, schemas.FINDINGS, schemas.RINGS, schemas.AREAS)
_FROM_TOP = ("sites", *(schema.table for schema in RESULTS), "stations", "zone_lines", "rejected")
_ROUND_RINGS_CRS = "EPSG:3857"  # conformal everywhere, Alaska and the Pacific included


class Workspace:
    def __init__(self, project: QgsProject) -> None:
        self.project = project

    def new_file(self, stem: str) -> Path:
        """An unused name: beside the project if it is saved where one can write, else in the QGIS profile."""
        home = Path(self.project.absolutePath())
        if self.project.fileName() and _is_writable(home):
            folder, stem = home, f"{self.project.baseName()} {stem}"
        else:
            folder = Path(QgsApplication.qgisSettingsDirPath()) / "broadcast_spacing"
            stem = f"{datetime.datetime.now():%Y-%m-%d %H%M%S} {stem}"
        names = (folder / f"{stem}{f' {number}' if number > 1 else ''}.gpkg" for number in itertools.count(1))
        return next(path for path in names if not path.exists())

    def find(self, schema: Schema) -> QgsVectorLayer | None:
        layers = self.project.mapLayers().values()
        return next((one for one in layers if one.customProperty(_ROLE) == schema.table and one.isValid()), None)

    @staticmethod
    def role_of(layer: QgsMapLayer) -> str:
        return str(layer.customProperty(_ROLE, ""))

    def study_file(self) -> Path:
        """The GeoPackage of the sites and results, made when first needed."""
        sites = self.find(schemas.SITES)
        location = geopackage.location(sites) if sites is not None else None
        stored = settings.STUDY_FILE.get(self.project)
        path = location[0] if location else Path(self.project.readPath(stored))
        if not path.is_file():
            path = self.new_file("study")
            with geopackage.transaction(path) as dataset:
                for schema in (schemas.CHECKED_SITES, *RESULTS):
                    geopackage.table(dataset, schema)
        if sites is None or not stored:
            settings.STUDY_FILE.set(self.project, str(path))
        return path

    def layer(self, schema: Schema, style: Callable[[QgsVectorLayer], None] | None = None) -> QgsVectorLayer:
        """The project's layer of this kind; added, or added again, if it has none."""
        layer = self.find(schema)
        if layer is None:
            path = self.study_file()
            if schema.table not in (one.table for one in (schemas.SITES, *RESULTS)):
                with geopackage.transaction(path) as dataset:
                    geopackage.table(dataset, schema)
            layer = geopackage.open_layer(path, schema.table, schema.title)
            style = style or STYLES.get(schema.table)
            if style:
                style(layer)
            layer.setReadOnly(schema.table != schemas.SITES.table)
            self._add(layer, schema.table)
        return layer

    def show(self, schema: Schema, rows: Sequence[Row]) -> None:
        """Replaces a result layer's rows in place. A layer is not added just to be empty."""
        layer = self.layer(schema) if rows else self.find(schema)
        if layer is None or not (rows or layer.featureCount()):
            return
        provider = layer.dataProvider()
        done = (
            provider.deleteFeatures(layer.allFeatureIds())
            and provider.addFeatures(schema.features(rows, layer.fields()))[0]
        )
        if not done:
            # Rings of an earlier study must not pass for this one's.
            self.project.removeMapLayer(layer.id())
            raise SpacingError(f"The map could not be updated: {self.study_file()} cannot be written.")
        if schema is schemas.RINGS:
            style_rings(layer)
        layer.updateExtents()
        layer.triggerRepaint()

    def make_study_writable(self) -> Path | None:
        """If the study lies in a read-only folder, works on a copy from here on, and says where that is."""
        sites = self.find(schemas.SITES)
        location = geopackage.location(sites) if sites is not None else None
        if location is None or (_is_writable(location[0].parent) and os.access(location[0], os.W_OK)):
            return None
        copy = self.new_file("study")
        try:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(location[0], copy)
        except OSError as error:
            raise SpacingError(f"The study is read-only, and no copy could be made: {error}") from error
        for layer in self.project.mapLayers().values():
            place = geopackage.location(layer) if self.role_of(layer) else None
            if place and place[0] == location[0]:
                layer.setDataSource(
                    f"{copy}|layername={place[1]}", layer.name(), "ogr", QgsDataProvider.ProviderOptions()
                )
        settings.STUDY_FILE.set(self.project, str(copy))
        return copy

    def add_stations(self, path: Path, title: str) -> QgsVectorLayer:
        layer = geopackage.open_layer(path, schemas.STATIONS.table, title)
        STYLES[schemas.STATIONS.table](layer)
        self._add(layer, schemas.STATIONS.table)
        return layer

    def add_unlisted(self, layer: QgsMapLayer, role: str = "exhibit") -> None:
        layer.setCustomProperty(_ROLE, role)
        self.project.addMapLayer(layer, False)

    def add_zone_lines(self) -> None:
        if self.find(base_map.LINES) is None:
            self.layer(base_map.LINES, base_map.style_zone_lines)
            self.show(base_map.LINES, base_map.zone_rows())

    def add_base_map(self) -> None:
        """For a project with no map of its own."""
        if self.project.mapLayers():
            return
        group = self.project.layerTreeRoot().addGroup("Base map")
        # A copy, since a project must not depend on where the plugin is installed.
        path = self.new_file("base map")
        with geopackage.transaction(path) as dataset:
            geopackage.append(geopackage.table(dataset, base_map.STATES), base_map.STATES, base_map.state_rows())
        states = geopackage.open_layer(path, base_map.STATES.table, base_map.STATES.title)
        base_map.style_land(states)
        for layer in (states, base_map.neighbours_layer()):
            if layer is not None:
                self.add_unlisted(layer, "base map")
                group.addLayer(layer).setExpanded(False)
        group.setExpanded(False)
        self.project.setBackgroundColor(QColor(base_map.WATER_COLOUR))
        self.add_zone_lines()
        # QGIS gives a new project the CRS of its first layer, a moment after that layer is added.
        crs = QgsCoordinateReferenceSystem(_ROUND_RINGS_CRS)
        self.project.setCrs(crs)
        QTimer.singleShot(0, lambda: self.project.setCrs(crs))

    def _group(self) -> QgsLayerTreeGroup:
        root = self.project.layerTreeRoot()
        group = next((one for one in root.findGroups() if one.customProperty(_ROLE)), None)
        if group is None:
            group = root.insertGroup(0, _GROUP)
            group.setCustomProperty(_ROLE, "group")
        return group

    def _add(self, layer: QgsVectorLayer, role: str) -> None:
        group = self._group()
        above = _FROM_TOP[: _FROM_TOP.index(role)]
        place = sum(node.layer() is not None and self.role_of(node.layer()) in above for node in group.findLayers())
        self.add_unlisted(layer, role)
        group.insertLayer(min(place, len(group.children())), layer).setExpanded(role in ("rings", "areas"))


def _is_writable(folder: Path) -> bool:
    """By trying: on Windows and on network shares the permission bits do not tell."""
    try:
        probe = folder / f".{uuid.uuid4().hex}"
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True
