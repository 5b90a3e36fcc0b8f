"""The colours, symbols and label settings that every style is built from."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSymbol,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo

from ..core.vocabulary import CLEAR, REVIEW, SHORT
from . import compat

# Told apart with the common colour blindnesses, and dark enough to carry white text.
VERDICT_COLOURS = {SHORT: "#c21f30", REVIEW: "#b06a00", CLEAR: "#1b7a5a"}
QUIET_COLOUR = "#55708a"  # a ring or station that is met: it should not draw the eye
FLOOR_COLOUR = "#6a3d9a"
FRINGE_COLOURS = {True: (240, 170, 40, 130), False: (240, 170, 40, 35)}  # by whether the fringe is narrow
FONT_FAMILIES = ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans")


def font(points: float, bold: bool = False) -> QFont:
    family = next((name for name in FONT_FAMILIES if QFontInfo(QFont(name)).family() == name), FONT_FAMILIES[0])
    found = QFont(family)
    found.setPointSizeF(points)
    found.setBold(bold)
    return found


def text_format(
    points: float, colour: str = "black", bold: bool = False, halo: bool = False, italic: bool = False
) -> QgsTextFormat:
    face = font(points, bold)
    face.setItalic(italic)
    found = QgsTextFormat.fromQFont(face)
    found.setColor(QColor(colour))
    buffer = found.buffer()
    buffer.setEnabled(halo)
    buffer.setSize(0.7)
    buffer.setColor(QColor("white"))
    found.setBuffer(buffer)
    return found


def _simple(kind: Any, properties: dict[str, object]) -> Any:
    return kind.createSimple({name: str(value) for name, value in properties.items()})


def marker(shape: str, fill: str, outline: str, size_mm: float, outline_mm: float = 0.25) -> QgsMarkerSymbol:
    properties = {"name": shape, "color": fill, "outline_color": outline, "size": size_mm, "outline_width": outline_mm}
    return _simple(QgsMarkerSymbol, properties)


def line_symbol(colour: str, width_mm: float) -> QgsLineSymbol:
    return _simple(QgsLineSymbol, {"line_color": colour, "line_width": width_mm})


def fill_symbol(colour: str, outline: str = "", outline_mm: float = 0.0) -> QgsFillSymbol:
    """A polygon's symbol. An empty colour means no fill, or no outline."""
    styles = {"style": "solid" if colour else "no", "outline_style": "solid" if outline else "no"}
    return _simple(QgsFillSymbol, {"color": colour, "outline_color": outline, "outline_width": outline_mm, **styles})


def set_rules(layer: QgsVectorLayer, rules: Iterable[tuple[str, str, QgsSymbol]]) -> None:
    """Styles a layer by rules, each a legend label, a filter and a symbol. Earlier rules are drawn on top."""
    root = QgsRuleBasedRenderer.Rule(None)
    for depth, (label, expression, symbol) in enumerate(rules):
        for index in range(symbol.symbolLayerCount()):
            symbol.symbolLayer(index).setRenderingPass(100 - depth)
        root.appendChild(QgsRuleBasedRenderer.Rule(symbol, 0, 0, expression, label))
    layer.setRenderer(QgsRuleBasedRenderer(root))


def set_categories(layer: QgsVectorLayer, field: str, looks: Iterable[tuple[str, str, QgsSymbol]]) -> None:
    """Styles a layer by one text field. Each look is a legend label, a value of the field and a symbol."""
    set_rules(layer, [(label, f"\"{field}\" = '{value}'", symbol) for label, value, symbol in looks])


def line_labels(
    field: str, style: QgsTextFormat, placement: Any, distance_mm: float = 0.0, is_expression: bool = True
) -> QgsPalLayerSettings:
    """Labels along lines, which other labels may cross."""
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.isExpression, labels.placement, labels.dist = field, is_expression, placement, distance_mm
    labels.setFormat(style)
    labels.obstacleSettings().setIsObstacle(False)
    return labels


def set_expression(settings: Any, name: Any, expression: str) -> None:
    """Makes one property of a symbol layer or of labels follow an expression."""
    settings.dataDefinedProperties().setProperty(name, QgsProperty.fromExpression(expression))


def point_labels(field: str, style: QgsTextFormat, priority: int, distance_mm: float = 1.8) -> QgsPalLayerSettings:
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.priority, labels.dist = field, priority, distance_mm
    labels.placement = compat.LABELS_AROUND_POINT
    labels.setFormat(style)
    return labels


def keep_labels_off(labels: QgsPalLayerSettings) -> None:
    """Keeps other labels off the markers that these labels name, unless they have the highest priority."""
    labels.obstacleSettings().setIsObstacle(True)
    labels.obstacleSettings().setFactor(2.0)


def set_labels(layer: QgsVectorLayer, labels: Any) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)


def set_label_rules(layer: QgsVectorLayer, rules: Iterable[tuple[str, QgsPalLayerSettings]]) -> None:
    """Labels a layer by rules, each a filter and its labels."""
    root = QgsRuleBasedLabeling.Rule(None)
    for expression, labels in rules:
        root.appendChild(QgsRuleBasedLabeling.Rule(labels, 0, 0, expression))
    layer.setLabeling(QgsRuleBasedLabeling(root))
    layer.setLabelsEnabled(True)


def tip_field(name: str) -> str:
    """A field for a map tip, escaped so that a name like <b> stays text."""
    return f"""[% replace(coalesce(to_string("{name}"), ''), array('&', '<', '>'), array('&amp;', '&lt;', '&gt;')) %]"""
