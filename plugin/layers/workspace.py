"""The plugin's layers in a project. All are tables of GeoPackages, so a saved project opens whole."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor

from ..core.errors import SpacingError
from . import base_map, geopackage, project_files, schemas, settings
from .schemas import Row, Schema
from .styles import STYLES, style_rings

_ROLE = "broadcast_spacing/role"
_GROUP = "Broadcast Spacing"
RESULTS = (schemas.NEAREST, schemas.FINDINGS, schemas.RINGS, schemas.AREAS)
_FROM_TOP = ("sites", *(schema.table for schema in RESULTS), "stations", "zone_lines", "rejected")
_WGS84_CRS = "EPSG:4326"
_ROUND_RINGS_CRS = "EPSG:3857"  # conformal everywhere, Alaska and the Pacific included


class Workspace:
    def __init__(self, project: QgsProject) -> None:
        self.project = project
        self._written: dict[str, list[int]] = {}

    def new_file(self, stem: str) -> Path:
        return project_files.new_file(self.project, stem)

    def find(self, schema: Schema) -> QgsVectorLayer | None:
        layers = self.project.mapLayers().values()
        return next((one for one in layers if one.customProperty(_ROLE) == schema.table and one.isValid()), None)

    @staticmethod
    def role_of(layer: QgsMapLayer | None) -> str:
        """Which of the plugin's layers this is; empty for any other."""
        return "" if layer is None else str(layer.customProperty(_ROLE, ""))

    def study_file(self) -> Path:
        """The GeoPackage of the sites and results, made when first needed."""
        layers = (self.find(schema) for schema in (schemas.SITES, *RESULTS))
        places = [place for layer in layers if layer is not None and (place := geopackage.location(layer))]
        path = places[0][0] if places else Path(self.project.readPath(settings.STUDY_FILE.get(self.project)))
        if not path.is_file():
            path = self.new_file("study")
            with geopackage.transaction(path) as dataset:
                for schema in (schemas.CHECKED_SITES, *RESULTS, schemas.REJECTED):
                    geopackage.table(dataset, schema)
            settings.STUDY_FILE.set(self.project, str(path))
        return path

    def layer(self, schema: Schema) -> QgsVectorLayer:
        """The project's layer of this kind; added, or added again, if it has none."""
        layer = self.find(schema)
        if layer is None:
            layer = geopackage.open_layer(self.study_file(), schema.table, schema.title)
            _hold_for_writing([layer])
            if schema.table in STYLES:
                STYLES[schema.table](layer)
            layer.setReadOnly(schema.table != schemas.SITES.table)
            self._add(layer, schema.table)
        return layer

    def show(self, schema: Schema, rows: Sequence[Row]) -> None:
        """Replaces a result layer's rows in place. A layer is not added just to be empty."""
        layer = self.layer(schema) if rows else self.find(schema)
        if layer is None or not (rows or layer.featureCount()):
            return
        provider, features = layer.dataProvider(), schema.features(rows, layer.fields())
        # Asking a GeoPackage for its ids after a write opens it again, which takes longer than the whole study.
        old = self._written.pop(layer.id(), [])
        done = provider.deleteFeatures(old if len(old) == layer.featureCount() else layer.allFeatureIds())
        if done:
            done, features = provider.addFeatures(features)
        if not done:
            # Rings of an earlier study must not pass for this one's.
            self.project.removeMapLayer(layer.id())
            raise SpacingError(f"The map could not be updated: {self.study_file()} cannot be written.")
        self._written[layer.id()] = [feature.id() for feature in features]
        if schema is schemas.RINGS:
            style_rings(layer, features)
        layer.updateExtents()
        layer.triggerRepaint()

    def forget(self) -> None:
        """For when the project's layers are others than those last written."""
        self._written.clear()

    def _own_layers(self) -> list[QgsVectorLayer]:
        return [layer for layer in self.project.mapLayers().values() if self.role_of(layer) and layer.isValid()]

    def _move(self, old: Path) -> Path:
        new = project_files.move_layers(self.project, self._own_layers(), old)
        if Path(self.project.readPath(settings.STUDY_FILE.get(self.project))) == old:
            settings.STUDY_FILE.set(self.project, str(new))
        self._hold_own_layers()
        return new

    def _hold_own_layers(self) -> None:
        tables = [schema.table for schema in (schemas.STATIONS, schemas.SITES, *RESULTS, schemas.REJECTED)]
        places = {layer: geopackage.location(layer) for layer in self._own_layers() if self.role_of(layer) in tables}
        _hold_for_writing([layer for layer, place in places.items() if place and project_files.is_writable(place[0])])

    def make_study_writable(self) -> Path | None:
        """If the study lies in a read-only folder, works on a copy from here on, and says where that is."""
        sites = self.find(schemas.SITES)
        place = None if sites is None else geopackage.location(sites)
        if place:
            geopackage.read_sources(*place)  # refuses a file of a newer format before anything is written to it
            if not project_files.is_writable(place[0]):
                return self._move(place[0])
        self._hold_own_layers()
        return None

    def gather_files(self) -> None:
        """Brings the files of a project that was not yet saved beside it, so that its folder holds the whole study."""
        layers = self._own_layers()
        if project_files.home(self.project) and not any(layer.isEditable() for layer in layers):
            for path in sorted({place[0] for place in map(geopackage.location, layers) if place}):
                if path.parent == project_files.profile_folder():
                    self._move(path)

    def add_stations(self, path: Path, title: str) -> QgsVectorLayer:
        layer = geopackage.open_layer(path, schemas.STATIONS.table, title)
        _hold_for_writing([layer])
        STYLES[schemas.STATIONS.table](layer)
        self._add(layer, schemas.STATIONS.table)
        return layer

    def add_unlisted(self, layer: QgsMapLayer, role: str = "exhibit") -> None:
        layer.setCustomProperty(_ROLE, role)
        self._take_wgs84_as_nad83(self.project.crs())
        self.project.addMapLayer(layer, False)

    def add_zone_lines(self) -> None:
        if self.find(base_map.LINES) is None:
            self._add(_base_layer(base_map.LINES, base_map.style_zone_lines), base_map.LINES.table)

    def add_base_map(self) -> bool:
        """Only to a project with no map of its own; says whether it did."""
        if self.project.mapLayers():
            return False
        layers = (
            _base_layer(base_map.STATES, base_map.style_land),
            _base_layer(base_map.NEIGHBOURS, base_map.style_neighbours),
        )
        group = self.project.layerTreeRoot().addGroup("Base map")
        for layer in layers:
            self.add_unlisted(layer, "base map")
            group.addLayer(layer).setExpanded(False)
        group.setExpanded(False)
        self.project.setBackgroundColor(QColor(base_map.WATER_COLOUR))
        self.add_zone_lines()
        # QGIS gives a new project the CRS of its first layer, a moment after that layer is added.
        crs = QgsCoordinateReferenceSystem(_ROUND_RINGS_CRS)
        self._take_wgs84_as_nad83(crs)
        self.project.setCrs(crs)
        QTimer.singleShot(0, lambda: self.project.setCrs(crs))
        return True

    def _take_wgs84_as_nad83(self, crs: QgsCoordinateReferenceSystem) -> None:
        """They differ by a metre or two. Unless told so, QGIS stops to ask which of fifty transformations to use."""
        context, wgs84 = self.project.transformContext(), QgsCoordinateReferenceSystem(_WGS84_CRS)
        if crs.geographicCrsAuthId() == _WGS84_CRS and not context.hasTransform(schemas.nad83(), crs):
            projection = QgsCoordinateTransform(wgs84, crs, context).instantiatedCoordinateOperationDetails().proj
            context.addCoordinateOperation(schemas.nad83(), crs, projection or "+proj=noop")
            self.project.setTransformContext(context)

    def _group(self) -> QgsLayerTreeGroup:
        root = self.project.layerTreeRoot()
        group: Any = next((one for one in root.findGroups() if one.customProperty(_ROLE)), None)
        if group is None:
            group = root.insertGroup(0, _GROUP)
            group.setCustomProperty(_ROLE, "group")
        return group

    def _add(self, layer: QgsVectorLayer, role: str) -> None:
        group = self._group()
        above = _FROM_TOP[: _FROM_TOP.index(role)]
        place = sum(self.role_of(node.layer()) in above for node in group.findLayers())
        self.add_unlisted(layer, role)
        group.insertLayer(min(place, len(group.children())), layer).setExpanded(role in ("rings", "areas"))


def _base_layer(schema: Schema, style: Callable[[QgsVectorLayer], None]) -> QgsVectorLayer:
    layer = geopackage.open_layer(base_map.stored_map(), schema.table, schema.title)
    style(layer)
    layer.setReadOnly(True)
    return layer


def _hold_for_writing(layers: Sequence[QgsVectorLayer]) -> None:
    """QGIS reads a GeoPackage without locks until the first write, which changes its journal; reads that were
    opened before then fail and return nothing. So the change is made first, and the reads are opened anew."""
    for layer in layers:
        layer.dataProvider().enterUpdateMode()
    for layer in layers:
        layer.reload()
        layer.triggerRepaint()
