"""The style of contours. The kind of contour is told by its line as well as its colour."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFillSymbol, QgsPalLayerSettings, QgsSimpleLineSymbolLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...core.contours.names import F50_10
from .. import compat
from ..symbols import fill_symbol, line_labels, set_labels, set_rules, text_format, tip_field

BOUNDARY_TITLE = "Community boundary"
SERVICE_COLOUR, INTERFERING_COLOUR = "#0b5cad", "#8c3a9e"
_TOWN_COLOUR, _LIMIT_COLOUR = "#a34a00", "#d6008f"
_LABEL = """concat("name", ', ', "field_dbu", ' dBu ', "curve")"""
_SHORT_LABEL = """concat("field_dbu", ' dBu', if("name" LIKE '%(flat-earth estimate)', ' (estimate)', ''))"""
# A label longer than its line would be left out. The figure is about the contour's width on the map, in mm.
_FITTING_LABEL = f"""if(sqrt("area_km2") * 1e6 / @map_scale > 0.8 * length({_LABEL}), {_LABEL}, {_SHORT_LABEL})"""


def outline_symbol(colour: str, style: Qt.PenStyle) -> QgsFillSymbol:
    """A contour's line, with no fill: stacked tints would make land look like water, and falsify the power map."""
    symbol = fill_symbol("", colour, 0.55)
    layer: Any = symbol.symbolLayer(0)
    layer.setStrokeStyle(style)
    return symbol


def limit_symbol() -> QgsFillSymbol:
    """The limit of community coverage: a line with a band inside it, since a tint would dull the green beneath."""
    symbol, tint = fill_symbol("", _LIMIT_COLOUR, 0.2), QColor(_LIMIT_COLOUR)
    tint.setAlpha(70)
    band = QgsSimpleLineSymbolLayer(tint, 1.2)
    band.setDrawInsidePolygon(True)
    band.setPenJoinStyle(Qt.PenJoinStyle.RoundJoin)
    symbol.appendSymbolLayer(band)
    return symbol


def edge_labels(expression: str, steps: str = "60") -> QgsPalLayerSettings:
    """Labels along a polygon's edge, smoothed over notches under its width divided by `steps`, an expression."""
    labels = line_labels(expression, text_format(8, "#1c2f4a", halo=True), compat.CURVED_LABELS)
    labels.priority = 7
    # Along a smoothed outline: a label cannot follow a contour's every notch, and would be left out.
    labels.geometryGenerator = f"boundary(smooth(simplify($geometry, sqrt(area($geometry)) / {steps}), 3))"
    labels.geometryGeneratorEnabled, labels.geometryGeneratorType = True, compat.LINE_GEOMETRY
    return labels


def style_outline(layer: QgsVectorLayer) -> None:
    set_rules(layer, [(BOUNDARY_TITLE, "", fill_symbol("163,74,0,55", _TOWN_COLOUR, 0.25))])


def style_contours(layer: QgsVectorLayer) -> None:
    interfering = f"\"curve\" = '{F50_10}'"
    rules = [
        ("Service or community contour", f"NOT {interfering}", outline_symbol(SERVICE_COLOUR, Qt.PenStyle.SolidLine)),
        ("Interfering", interfering, outline_symbol(INTERFERING_COLOUR, Qt.PenStyle.DashLine)),
    ]
    set_rules(layer, rules)
    set_labels(layer, edge_labels(_FITTING_LABEL))
    layer.setDisplayExpression(_LABEL)
    tip = tip_field
    layer.setMapTipTemplate(
        f"<b>{tip('name')}</b><br>{tip('field_dbu')} dBu {tip('curve')}<br>"
        f"HAAT {tip('haat_m')} m, {tip('area_km2')} km²"
    )
