"""How contours, sites and points are drawn on paper. Each kind differs in line or shape, for copies without colour."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsPalLayerSettings, QgsSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from shapely.geometry.base import BaseGeometry

from ...core import geometry
from ...layers import compat
from ...layers.schemas import Row, Schema
from ...layers.symbols import fill_symbol, marker, point_labels, set_labels, set_rules, text_format
from ..map_layers import site_marker
from .figure import Subject

OURS, THEIRS, FAULT = "#0b5cad", "#a34a00", "#c21f30"
_MARKS = Schema("marks", "Sites", compat.POINT, {"kind": int, "label": str})
_SHAPES = Schema("outlines", "Contours", compat.MULTIPOLYGON, {"kind": int, "label": str})


def outline(colour: str, is_dashed: bool = False, fill: str = "", width_mm: float = 0.5) -> QgsSymbol:
    symbol = fill_symbol(fill, colour, width_mm)
    layer: Any = symbol.symbolLayer(0)
    layer.setStrokeStyle(Qt.PenStyle.DashLine if is_dashed else Qt.PenStyle.SolidLine)
    return symbol


def _rules(layer: QgsVectorLayer, looks: Sequence[tuple[str, QgsSymbol]]) -> None:
    """One for each title: the first symbol that has it."""
    rules = {title: (title, f'"kind" = {kind}', symbol) for kind, (title, symbol) in reversed(list(enumerate(looks)))}
    set_rules(layer, [rules[title] for title in dict.fromkeys(title for title, _ in looks)])


def _rows(drawn: Sequence[tuple[Any, ...]]) -> list[Row]:
    titles = [title for _, title, _, _ in drawn]
    return [Row((titles.index(title), label), shape) for shape, title, label, _ in drawn if shape]


def shapes(*drawn: tuple[BaseGeometry, str, str, QgsSymbol]) -> Subject:
    """Each with its title in the legend, its label along the edge, and its symbol."""

    def style(layer: QgsVectorLayer) -> None:
        _rules(layer, [(title, symbol) for _, title, _, symbol in drawn])
        labels = QgsPalLayerSettings()
        labels.fieldName, labels.priority, labels.dist, labels.placement = "label", 7, 0.6, compat.PARALLEL_LABELS
        # Along a smoothed outline: a label cannot follow a contour's every notch, and would be left out.
        labels.geometryGenerator = "boundary(simplify($geometry, sqrt(area($geometry)) / 150))"
        labels.geometryGeneratorEnabled, labels.geometryGeneratorType = True, compat.LINE_GEOMETRY
        labels.setFormat(text_format(7.5, "#222222", halo=True))
        labels.obstacleSettings().setIsObstacle(False)
        set_labels(layer, labels)

    stored = [(b"" if shape.is_empty else bytes(geometry.within_180(shape).wkb), *rest) for shape, *rest in drawn]
    return Subject(_SHAPES, _rows(stored), style)


def marks(site: tuple[float, float], *others: tuple[tuple[float, float], str, str, QgsSymbol]) -> Subject:
    """The proposed site, and other points as for `shapes`."""
    drawn = ((site, "Proposed site", "Proposed site", site_marker()), *others)

    def style(layer: QgsVectorLayer) -> None:
        _rules(layer, [(title, symbol) for _, title, _, symbol in drawn])
        set_labels(layer, point_labels("label", text_format(8, bold=True, halo=True), 10, 2.4))

    return Subject(_MARKS, _rows(drawn), style)


def shade() -> QgsSymbol:
    return fill_symbol("194,31,48,90", FAULT, 0.25)


def station_marker() -> QgsSymbol:
    return marker("circle", THEIRS, "white", 2.8)


def point_marker() -> QgsSymbol:
    return marker("circle", "0,0,0,0", "black", 3.2, 0.4)
