"""OpenStreetMap, under everything. It has no role, since nothing of it is saved with a study."""

from __future__ import annotations

from qgis.core import (
    QgsBilinearRasterResampler,
    QgsDataProvider,
    QgsDataSourceUri,
    QgsLayerTreeLayer,
    QgsMapLayer,
    QgsProject,
    QgsRasterLayer,
)
from qgis.PyQt.QtCore import QUrl

from ...core.errors import InputError, quoted
from .. import base_map, compat, settings
from ..files.guard import ROLE

ATTRIBUTION, LICENCE_PAGE = "© OpenStreetMap contributors", "https://www.openstreetmap.org/copyright"
_MARK = "broadcast_spacing/street_map"
_FINEST_ZOOM = 19


def checked_address(address: str) -> str:
    is_web = QUrl(address).scheme() in ("http", "https") and QUrl(address).host()
    if not (is_web and all(part in address for part in ("{z}", "{x}", "{y}"))):
        raise InputError(f"{quoted(address)} is not a web address of map tiles, with {{z}}, {{x}} and {{y}} in it.")
    return address


def _source() -> str:
    source = QgsDataSourceUri()
    address = checked_address(settings.STREET_MAP_ADDRESS.get())
    for name, value in (("type", "xyz"), ("url", address), ("zmin", "0"), ("zmax", str(_FINEST_ZOOM))):
        source.setParam(name, value)
    return bytes(source.encodedUri()).decode()


def _nodes(project: QgsProject) -> list[QgsLayerTreeLayer]:
    return [node for node in project.layerTreeRoot().findLayers() if node.layer() is not None]


def _node(project: QgsProject) -> QgsLayerTreeLayer | None:
    return next((node for node in _nodes(project) if is_street_map(node.layer())), None)


def is_shown(project: QgsProject) -> bool:
    node = _node(project)
    return node is not None and bool(node.isVisible())


def is_street_map(layer: QgsMapLayer | None) -> bool:
    return layer is not None and bool(layer.customProperty(_MARK))


def new_layer() -> QgsRasterLayer:
    """The street map, in no project. Nothing is fetched until it is drawn."""
    layer = QgsRasterLayer(_source(), f"OpenStreetMap ({ATTRIBUTION})", "wms")
    if not layer.isValid():
        raise InputError("This QGIS cannot show map tiles: its WMS provider is missing.")
    layer.setCustomProperty(_MARK, 1)
    metadata = layer.metadata()
    metadata.setRights([f"{ATTRIBUTION}, {LICENCE_PAGE}"])
    layer.setMetadata(metadata)
    layer.hueSaturationFilter().setSaturation(-45)  # its red roads would pass for rings
    layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    layer.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
    return layer


def show(project: QgsProject, is_wanted: bool) -> None:
    node = _node(project)
    if node is None and is_wanted:
        layer = new_layer()
        project.addMapLayer(layer, False)
        project.layerTreeRoot().addLayer(layer).setExpanded(False)
    elif node is not None and is_wanted:
        node.setItemVisibilityCheckedParentRecursive(True)
    elif node is not None:
        project.removeMapLayer(node.layerId())


def follow_address(project: QgsProject) -> None:
    node = _node(project)
    if node is not None:
        node.layer().setDataSource(_source(), node.name(), "wms", QgsDataProvider.ProviderOptions())
        node.layer().triggerRepaint()


def keep_underneath(project: QgsProject) -> None:
    """Puts the street map back at the bottom, after a base map has been added."""
    if is_shown(project):
        show(project, False)
        show(project, True)
        make_room(project, True)


def make_room(project: QgsProject, is_wanted: bool) -> None:
    """Hides our land and names while the street map `is_wanted`, or shows them again. The boundaries stay."""
    for node in _nodes(project):
        layer = node.layer()
        if layer.customProperty(ROLE) == base_map.ROLE and layer.geometryType() != compat.LINE_GEOMETRY:
            node.setItemVisibilityChecked(not is_wanted)
