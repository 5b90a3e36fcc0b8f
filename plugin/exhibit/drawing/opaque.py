"""Lines that a PDF can hold."""

from __future__ import annotations

from qgis.core import QgsLineSymbolLayer, QgsRenderContext, QgsSimpleFillSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtGui import QColor


def make_lines_opaque(layer: QgsVectorLayer) -> None:
    """Makes a layer's lines opaque. Qt writes a translucent line that runs off the map as an invalid PDF path."""
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        for part in symbol.symbolLayers():
            if isinstance(part, QgsLineSymbolLayer):
                part.setColor(_on_white(part.color()))
            elif isinstance(part, QgsSimpleFillSymbolLayer):
                part.setStrokeColor(_on_white(part.strokeColor()))


def _on_white(colour: QColor) -> QColor:
    parts = colour.red(), colour.green(), colour.blue()
    return QColor(*(round(255 - (255 - part) * colour.alphaF()) for part in parts)) if colour.alpha() else colour
