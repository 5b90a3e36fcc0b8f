"""Every name that differs between QGIS 3.22 and 4, or their GDALs. The old scoped names work on all of them."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.PyQt import QtCore, QtGui, QtWidgets, sip

# The type stubs describe QGIS 4, which keeps these names only as aliases.
_core: Any = core
_qt: Any = QtCore
_widgets: Any = QtWidgets

Signal = _qt.pyqtSignal  # the stubs give it an argument that it does not need
QAction = _widgets.QAction  # Qt6 moved it to QtGui, where 3.22 lacks it; QGIS 4 puts it back here
_undo: Any = QtGui if hasattr(QtGui, "QUndoStack") else QtWidgets  # Qt6 moved these too
QUndoStack, QUndoCommand = _undo.QUndoStack, _undo.QUndoCommand

if core.Qgis.versionInt() >= 33800:
    _types = _qt.QMetaType.Type
    FIELD_TYPES = {str: _types.QString, int: _types.LongLong, float: _types.Double}
else:
    FIELD_TYPES = {str: _qt.QVariant.String, int: _qt.QVariant.LongLong, float: _qt.QVariant.Double}

POINT = _core.QgsWkbTypes.Type.Point
MULTIPOLYGON = _core.QgsWkbTypes.Type.MultiPolygon
MULTILINE = _core.QgsWkbTypes.Type.MultiLineString
NO_GEOMETRY = _core.QgsWkbTypes.Type.NoGeometry
POINT_GEOMETRY = _core.QgsWkbTypes.GeometryType.PointGeometry
LINE_GEOMETRY = _core.QgsWkbTypes.GeometryType.LineGeometry
POLYGON_GEOMETRY = _core.QgsWkbTypes.GeometryType.PolygonGeometry
FIELD_OF_PROVIDER = _core.QgsFields.FieldOrigin.OriginProvider
FIELD_OF_EDIT = _core.QgsFields.FieldOrigin.OriginEdit
FOLDER_PARAMETER = _core.QgsProcessingParameterFile.Behavior.Folder

CURVED_LABELS = _core.QgsPalLayerSettings.Placement.Curved
PARALLEL_LABELS = _core.QgsPalLayerSettings.Placement.Line
LABELS_AROUND_POINT = _core.QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint
_line_flag = _core.QgsLabeling.LinePlacementFlag
EITHER_SIDE_OF_LINE = _line_flag.AboveLine | _line_flag.BelowLine | _line_flag.MapOrientation
LABEL_PROPERTY = _core.QgsPalLayerSettings.Property
FILL_COLOUR = _core.QgsSymbolLayer.Property.PropertyFillColor
MARKER_SIZE = _core.QgsSymbolLayer.Property.PropertySize
MILLIMETRES = _core.QgsUnitTypes.LayoutUnit.LayoutMillimeters
KILOMETRES = _core.QgsUnitTypes.DistanceUnit.DistanceKilometers
POINT_LAYERS = _core.QgsMapLayerProxyModel.Filter.PointLayer
NO_PARTIAL_LABELS = _core.QgsLayoutItemMap.MapItemFlag(0)
PARTIAL_LABELS = _core.QgsLabelingEngineSettings.Flag.UsePartialCandidates
LEGEND_STYLE = _core.QgsLegendStyle.Style

POINT_SOURCE = _core.QgsProcessing.SourceType.TypeVectorPoint
POLYGON_SOURCE = _core.QgsProcessing.SourceType.TypeVectorPolygon
ANY_LAYER_SOURCE = _core.QgsProcessing.SourceType.TypeMapLayer
TABLE_SOURCE = _core.QgsProcessing.SourceType.TypeVector
DOUBLE_PARAMETER = _core.QgsProcessingParameterNumber.Type.Double
ADVANCED_PARAMETER = _core.QgsProcessingParameterDefinition.Flag.FlagAdvanced
SILENT_TASK = getattr(_core.QgsTask.Flag, "Silent", _core.QgsTask.Flag.CanCancel)  # from 3.26; before, it adds nothing
NO_THREADING = _core.QgsProcessingAlgorithm.Flag.FlagNoThreading
NO_GEOMETRY_CHECK = _core.QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck


def as_text(value: Any) -> str:
    """An attribute as text. An empty one is NULL on Qt5 and None on Qt6."""
    kind = type(value)
    if kind is str:
        return value
    if kind is float:
        return str(int(value)) if value.is_integer() else repr(value)
    if kind is QtCore.QTime:  # OGR takes a pattern in GeoJSON for a time of day; it must not pass for an empty field
        return str(value.toString())
    return str(value) if kind is int or kind is bool else ""


def current_project() -> core.QgsProject:
    return _core.QgsProject.instance()


def vectors_in_memory() -> Any:
    """An empty OGR dataset in memory. GDAL 3.11 merged the driver for those with that for rasters."""
    from osgeo import gdal, ogr  # not at QGIS's start

    return ogr.GetDriverByName("MEM" if int(gdal.VersionInfo()) >= 3_11_00_00 else "Memory").CreateDataSource("")


def reload_layer(layer: Any) -> None:
    """Reads a layer's file anew. While the file cannot be opened the layer is invalid, as one that is missing would be.

    QGIS's own `reload` leaves such a layer valid, and then crashes when anything asks for its extent.
    """
    if layer.isValid():
        layer.reload()
    if not (layer.isValid() and layer.dataProvider().isValid()):
        layer.setDataSource(layer.source(), layer.name(), layer.providerType(), core.QgsDataProvider.ProviderOptions())


def destroy(item: Any) -> None:
    """Frees a canvas item now. Whether Python or Qt would do it, or neither, differs between versions."""
    sip.delete(item)


def style_label(label: Any, font: Any, colour: Any) -> None:
    """Sets a layout label's font and colour, which is done by a text format from QGIS 3.24 on."""
    if hasattr(label, "setTextFormat"):
        text_format = core.QgsTextFormat.fromQFont(font)
        text_format.setColor(colour)
        label.setTextFormat(text_format)
    else:
        label.setFont(font)
        label.setFontColor(colour)


def detach_legend(legend: Any) -> None:
    """Gives a legend its own list of layers in place of the project's, which is done by a mode from QGIS 4 on."""
    if hasattr(legend, "setSyncMode"):
        legend.setSyncMode(_core.Qgis.LegendSyncMode.Manual)
    else:
        legend.setAutoUpdateModel(False)


def style_legend_text(legend: Any, style: Any, font: Any) -> None:
    """Sets the font of one style of a legend, which is done by a text format from QGIS 3.30 on."""
    if hasattr(core.QgsLegendStyle, "setTextFormat"):
        legend.rstyle(style).setTextFormat(core.QgsTextFormat.fromQFont(font))
    else:
        legend.setStyleFont(style, font)
