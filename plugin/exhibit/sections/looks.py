"""How contours, sites and points are drawn on paper. Each kind differs in line or shape, for copies without colour."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.core import QgsPalLayerSettings, QgsProperty, QgsSymbol, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from shapely.geometry.base import BaseGeometry

from ...core import geometry
from ...core.distance import km_per_degree
from ...layers import compat
from ...layers.contours.styles import edge_labels
from ...layers.schemas import Row, Schema
from ...layers.symbols import fill_symbol, marker, point_labels, set_labels, set_rules, text_format
from ..map_layers import site_marker
from .figure import Subject

OURS, THEIRS, FAULT = "#0b5cad", "#a34a00", "#c21f30"
_MARKS = Schema("marks", "Sites", compat.POINT, {"kind": int, "label": str})
_SHAPES = Schema("outlines", "Contours", compat.MULTIPOLYGON, {"kind": int, "label": str, "across_km": float})
_ACROSS_MM = '"across_km" * 1e6 / @map_scale'
# A label longer than its contour is wide would hide it, and the legend has the rest. A letter takes 1.4 mm.
_FITS = f'{_ACROSS_MM} > 1.4 * length("label")'


def outline(colour: str, is_dashed: bool = False, fill: str = "", width_mm: float = 0.5) -> QgsSymbol:
    symbol = fill_symbol(fill, colour, width_mm)
    layer: Any = symbol.symbolLayer(0)
    layer.setStrokeStyle(Qt.PenStyle.DashLine if is_dashed else Qt.PenStyle.SolidLine)
    return symbol


def _rules(layer: QgsVectorLayer, looks: Sequence[tuple[str, QgsSymbol]]) -> None:
    """Styles the layer with one rule for each title, using the first symbol that has that title."""
    rules = {title: (title, f'"kind" = {kind}', symbol) for kind, (title, symbol) in reversed(list(enumerate(looks)))}
    set_rules(layer, [rules[title] for title in dict.fromkeys(title for title, _ in looks)])


def _kinds(drawn: Sequence[tuple[Any, ...]]) -> list[int]:
    """For each item, the index of the first item that has the same title."""
    titles = [title for _, title, _, _ in drawn]
    return [titles.index(title) for title in titles]


def shapes(*drawn: tuple[BaseGeometry, str, str, QgsSymbol]) -> Subject:
    """A layer of polygons, each given with its title in the legend, its label along the edge, and its symbol."""

    def style(layer: QgsVectorLayer) -> None:
        _rules(layer, [(title, symbol) for _, title, _, symbol in drawn])
        set_labels(layer, _contour_labels())

    rows = [
        Row((kind, label, _across_km(shape)), bytes(geometry.within_180(shape).wkb))
        for kind, (shape, _, label, _) in zip(_kinds(drawn), drawn)
        if not shape.is_empty
    ]
    return Subject(_SHAPES, rows, style)


def _contour_labels() -> QgsPalLayerSettings:
    text = f"""if({_FITS}, "label", regexp_substr("label", '([0-9.]+ dBu)'))"""
    labels = edge_labels(text, f"max(60, 1.5 * {_ACROSS_MM})")
    labels.setFormat(text_format(7.5, "#222222", halo=True))
    labels.dist = 0.6
    # Small contours lie close together, so theirs go on the line. Others keep off the middle of a close-up.
    placing = (
        (compat.LABEL_PROPERTY.LinePlacementOptions, f"if({_FITS}, 'AL,BL', 'OL')"),
        (compat.LABEL_PROPERTY.LineAnchorPercent, f"if({_FITS}, 0.15, 0.5)"),
    )
    for name, expression in placing:
        labels.dataDefinedProperties().setProperty(name, QgsProperty.fromExpression(expression))
    return labels


def _across_km(shape: BaseGeometry) -> float:
    per_lat, per_lon = km_per_degree(shape.bounds[1])
    return math.sqrt(shape.area * per_lat * per_lon)


def marks(
    site: tuple[float, float], *others: tuple[tuple[float, float], str, str, QgsSymbol], is_named: bool = True
) -> Subject:
    """The proposed site, and other points as for `shapes`."""
    drawn = ((site, "Proposed site", "Proposed site" if is_named else "", site_marker()), *others)

    def style(layer: QgsVectorLayer) -> None:
        _rules(layer, [(title, symbol) for _, title, _, symbol in drawn])
        set_labels(layer, point_labels("label", text_format(8, bold=True, halo=True), 10, 2.4))

    rows = [Row((kind, label), point) for kind, (point, _, label, _) in zip(_kinds(drawn), drawn)]
    return Subject(_MARKS, rows, style)


def shade() -> QgsSymbol:
    return fill_symbol("194,31,48,90", FAULT, 0.25)


def station_marker(colour: str = THEIRS) -> QgsSymbol:
    return marker("circle", colour, "white", 2.8)


def point_marker() -> QgsSymbol:
    return marker("circle", "0,0,0,0", "black", 3.2, 0.4)
