"""The plugin's layers in a project. The study's are in memory while it is open; the rest read working copies."""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsDataProvider,
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtGui import QColor

from ..core.siting import Area
from . import base_map, compat, geopackage, project_files, schemas, settings
from .contours.outline import COMMUNITY
from .contours.tables import CONTOURS
from .files import guard
from .map.edges import EDGES
from .map.marks import MARKS
from .protection.layer import PROTECTION
from .protection.power_bands import POWER_BANDS
from .schemas import Row, Schema
from .study import document, study_file
from .study.desk import WorkingFolder
from .study.held_files import HeldFiles, hold_for_writing, point_at
from .styles import RING_RULES, STYLES, style_rings

_ROLE = guard.ROLE
_GROUP, _BASE_GROUP = "Broadcast Spacing", "Base map"
_OF_CONTOURS = (PROTECTION, CONTOURS.schema, COMMUNITY)
RESULTS = (schemas.NEAREST, MARKS, schemas.FINDINGS, *_OF_CONTOURS, schemas.RINGS, EDGES, schemas.AREAS, POWER_BANDS)
_DERIVED = (*RESULTS, schemas.REJECTED)
_IN_MEMORY = {schema.table: schema for schema in (*document.SCHEMAS, schemas.CHECKED_SITES, *_DERIVED)}
_FROM_TOP = ("sites", *(schema.table for schema in RESULTS), "added_stations", "stations", "zone_lines", "rejected")
_WITH_KEY = ("rings", "areas", PROTECTION.table, POWER_BANDS.table)
_WGS84_CRS = "EPSG:4326"
_ROUND_RINGS_CRS = "EPSG:3857"  # conformal everywhere, Alaska and the Pacific included
_NOT_SCRATCH = "skipMemoryLayersCheck"  # QGIS would warn on closing that such a layer is about to be lost


class Workspace:
    def __init__(self, project: QgsProject) -> None:
        self.project, self.desk = project, WorkingFolder()
        self.held = HeldFiles(project, self.desk)
        self.gatherers: list[Callable[[], None]] = []  # each saves reference data that no layer reads
        self.last_area: Area | None = None  # the released name of Session.last_area
        self._shown: dict[str, Sequence[Row]] = {}

    def new_file(self, stem: str) -> Path:
        """A working file. If a layer of ours reads it, it is saved with the project."""
        return self.desk.new_file(stem)

    def find(self, schema: Schema) -> QgsVectorLayer | None:
        layers = self.project.mapLayers().values()
        return next((one for one in layers if self.role_of(one) == schema.table and one.isValid()), None)

    @staticmethod
    def role_of(layer: QgsMapLayer | None) -> str:
        """Which of the plugin's layers this is; empty for any other."""
        return "" if layer is None else str(layer.customProperty(_ROLE, ""))

    def own_layers(self) -> list[QgsVectorLayer]:
        return [layer for layer in self.project.mapLayers().values() if self.role_of(layer)]

    def layers_in_memory(self) -> list[QgsVectorLayer]:
        return [layer for layer in self.own_layers() if self.role_of(layer) in _IN_MEMORY]

    def saved_study(self) -> Path | None:
        """The GeoPackage that the project names for its study, whether or not it is there."""
        named = settings.STUDY_FILE.get(self.project)
        paths = [path for path in map(guard.file_of, self.layers_in_memory()) if path]
        if named:  # release 1.0.0 kept the whole path, which a copy of the folder does not share
            beside = Path(self.project.absolutePath()) / named.replace("\\", "/").rpartition("/")[2]
            paths.append(beside if beside.is_file() else Path(self.project.readPath(named)))
        return paths[0] if paths else None

    def study_file(self) -> Path:
        """The GeoPackage of the sites and results as they were last saved; an empty one if they never were."""
        path = self.saved_study()
        if path is None or not path.is_file():
            path = self.new_file("study")
            study_file.write(path, document.Document(), "", [], [(schema, []) for schema in _DERIVED])
        return path

    def take_up(self) -> None:
        """Moves a project's layers into memory or onto working copies, so that none reads a saved file."""
        self.held.check_formats()
        self.disown_copies()
        self._mend_base_map()
        for layer in self.layers_in_memory():
            schema, was_valid = _IN_MEMORY[self.role_of(layer)], layer.isValid()
            if layer.isEditable():
                layer.rollBack()
            layer.setDataSource(schema.memory_address, layer.name(), "memory", QgsDataProvider.ProviderOptions())
            _prepare(layer, schema, with_style=not was_valid)
        self.held.take_up()

    def disown_copies(self) -> None:
        """Takes our role from layers that the user duplicated: those are to be neither driven nor emptied."""
        for layer in sorted(self.own_layers(), key=lambda one: -len(one.name())):  # QGIS names it "... copy"
            role = self.role_of(layer)
            twins = [one for one in self.own_layers() if one is not layer and self.role_of(one) == role]
            if twins and role in _IN_MEMORY:
                layer.removeCustomProperty(_ROLE)
                layer.removeCustomProperty(_NOT_SCRATCH)
            elif role == schemas.STATIONS.table and any(guard.file_of(one) == guard.file_of(layer) for one in twins):
                layer.setCustomProperty(_ROLE, "stations copy")  # its file is a working copy, which must be saved

    def _mend_base_map(self) -> None:
        """Points a base map whose file was left behind at ours, which is the same in every project."""
        for layer in self.own_layers():
            if not layer.isValid() and self.role_of(layer) in (base_map.ROLE, base_map.LINES.table):
                point_at(layer, base_map.stored_map())

    def make_study_writable(self) -> Path | None:
        """If the study lies in a read-only folder, says where its working copies are."""
        self.held.take_up()
        return None if project_files.home(self.project) or not self.project.absolutePath() else self.desk.folder

    def gather_files(self, sites: Sequence[tuple[float, float]] | None = None) -> None:
        """Brings the project's reference data beside it, so that its folder holds the whole study."""
        self.held.save(sites)
        for gather in self.gatherers:
            gather()

    def layer(self, schema: Schema) -> QgsVectorLayer:
        """The project's layer of this kind; added, or added again, if it has none."""
        layer = self.find(schema)
        if layer is None:
            layer = QgsVectorLayer(_IN_MEMORY[schema.table].memory_address, schema.title, "memory")
            _prepare(layer, _IN_MEMORY[schema.table], with_style=True)
            self._add(layer, schema.table)
        return layer

    def show(self, schema: Schema, rows: Sequence[Row]) -> None:
        """Replaces a result layer's rows in place. A layer is not added just to be empty."""
        if not (rows or self._shown.get(schema.table)):
            return
        self._shown[schema.table] = rows
        layer = self.layer(schema) if rows else self.find(schema)
        if layer is None:
            return
        provider, features = layer.dataProvider(), schema.features(rows, layer.dataProvider().fields())
        provider.truncate()
        provider.addFeatures(features)
        if schema is schemas.RINGS:
            style_rings(layer, features)
        layer.updateExtents()
        layer.triggerRepaint()

    def results(self) -> list[tuple[Schema, Sequence[Row]]]:
        return [(schema, self._shown.get(schema.table, [])) for schema in _DERIVED]

    def forget(self) -> None:
        """Drops the results and working files, and any layer whose table an earlier release did not save."""
        with self.unchanged():
            for layer in self.own_layers():
                if not layer.isValid() and self.role_of(layer) in (MARKS.table, EDGES.table):
                    self.project.removeMapLayer(layer.id())
        self._shown.clear()
        self.last_area = None
        self.held.forget()
        self.desk.clear()

    def add_stations(self, path: Path, title: str) -> QgsVectorLayer:
        layer = geopackage.open_layer(path, schemas.STATIONS.table, title)
        hold_for_writing(layer)
        STYLES[schemas.STATIONS.table](layer)
        self._add(layer, schemas.STATIONS.table)
        return layer

    def replace_stations(self, layer: QgsVectorLayer, path: Path) -> None:
        """Points the stations layer at another file. The one that it read is kept, for Undo."""
        point_at(layer, path)
        hold_for_writing(layer)
        layer.triggerRepaint()

    def add_unlisted(self, layer: QgsMapLayer, role: str = "exhibit") -> None:
        layer.setCustomProperty(_ROLE, role)
        self._take_wgs84_as_nad83(self.project.crs())
        self.project.addMapLayer(layer, False)

    def add_zone_lines(self) -> None:
        if self.find(base_map.LINES) is None:
            self._add(_base_layer(base_map.LINES, base_map.style_zone_lines), base_map.LINES.table)

    def add_base_map(self) -> bool:
        """Adds the base map to a project that has no layers yet, and says whether it did."""
        if self.project.mapLayers():
            return False
        layers = self._add_ground()
        # QGIS gives a new project the CRS of its first layer, a moment after that layer is added.
        crs = QgsCoordinateReferenceSystem(_ROUND_RINGS_CRS)
        self._take_wgs84_as_nad83(crs)
        self.project.setCrs(crs)
        QTimer.singleShot(0, lambda: self._keep_crs(crs, layers[0]))
        return True

    def _add_ground(self) -> list[QgsVectorLayer]:
        layers, root = [_base_layer(*one) for one in base_map.GROUND], self.project.layerTreeRoot()
        group = root.findGroup(_BASE_GROUP)
        group = root.addGroup(_BASE_GROUP) if group is None else group
        for layer in layers:
            self.add_unlisted(layer, base_map.ROLE)
            group.addLayer(layer).setExpanded(False)
        group.setExpanded(False)
        self.project.setBackgroundColor(QColor(base_map.WATER_COLOUR))
        labelling = self.project.labelingEngineSettings()
        labelling.setFlag(compat.PARTIAL_LABELS, False)
        self.project.setLabelingEngineSettings(labelling)
        self.add_zone_lines()
        return layers

    def renew_map(self) -> None:
        """Gives the project today's base map and styles. Each layer keeps its earlier style under another name."""
        base_map.stored_map()  # if it cannot be written, nothing is removed
        for layer in self.own_layers():
            role = self.role_of(layer)
            if role in (base_map.ROLE, base_map.LINES.table):
                self.project.removeMapLayer(layer.id())
            elif role in STYLES and layer.isValid():
                layer.styleManager().addStyleFromLayer(f"until {datetime.datetime.now():%Y-%m-%d %H.%M.%S}")
                layer.removeCustomProperty(RING_RULES)
                STYLES[role](layer)
                layer.triggerRepaint()
        self._add_ground()

    def _keep_crs(self, crs: QgsCoordinateReferenceSystem, first: QgsMapLayer) -> None:
        if first in self.own_layers():  # else the project has been closed meanwhile
            with self.unchanged():
                self.project.setCrs(crs)

    @contextlib.contextmanager
    def unchanged(self) -> Iterator[None]:
        """Keeps the project from being marked as changed by what the plugin does of itself."""
        was_dirty = self.project.isDirty()
        try:
            yield
        finally:
            if self.project.isDirty() and not was_dirty:
                self.project.setDirty(False)

    def _take_wgs84_as_nad83(self, crs: QgsCoordinateReferenceSystem) -> None:
        """Has QGIS treat WGS84 as NAD83, a metre or two away. Otherwise it asks which transformation to use."""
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
        group.insertLayer(min(place, len(group.children())), layer).setExpanded(role in _WITH_KEY)


def _base_layer(schema: Schema, style: Callable[[QgsVectorLayer], None]) -> QgsVectorLayer:
    layer = geopackage.open_layer(base_map.stored_map(), schema.table, schema.title)
    style(layer)
    layer.setReadOnly(True)
    return layer


def _prepare(layer: QgsVectorLayer, schema: Schema, with_style: bool) -> None:
    layer.dataProvider().addAttributes(schema.fields().toList())
    layer.updateFields()
    layer.setCustomProperty(_NOT_SCRATCH, 1)
    layer.setReadOnly(schema in _DERIVED)
    if with_style and schema.table in STYLES:
        layer.removeCustomProperty(RING_RULES)
        STYLES[schema.table](layer)
