"""A map's legend, in a frame that it is measured to fit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import (
    QgsLayerTreeLayer,
    QgsLayoutItemLegend,
    QgsLayoutMeasurement,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF

from ...layers import compat
from ...layers.symbols import font
from ..pages import Pages
from .map_item import GRATICULE_MM, inset_of

_POINTS = (7.5, 7.0, 6.5, 6.0, 5.5, 5.0, 4.5, 4.0)
_SPARE_MM = 1.5  # text is a little wider on some devices than where it was measured


def add_legend(pages: Pages, layers: Sequence[QgsVectorLayer], room: QRectF, columns: int = 2) -> float:
    """Puts a legend at the top of the room, in the largest type that fits. Returns the height that it takes."""
    legend = QgsLayoutItemLegend(pages.layout)
    compat.detach_legend(legend)
    legend.setResizeToContents(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in layers:
        node: Any = root.addLayer(layer)
        QgsLegendRenderer.setNodeLegendStyle(node, compat.LEGEND_STYLE.Hidden)
        _keep_labels_plain(legend, node)
    legend.setColumnCount(columns)
    legend.setSplitLayer(True)
    legend.setBoxSpace(2.0)
    legend.setFrameEnabled(True)
    legend.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    for points in _POINTS:
        _set_size(legend, points)
        needed = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize()
        if needed.width() + _SPARE_MM <= room.width() and needed.height() <= room.height():
            break
    pages.place(legend, QRectF(room.x(), room.y(), room.width(), needed.height()))
    return float(needed.height())


def add_legend_below(pages: Pages, layers: Sequence[QgsVectorLayer], side: QRectF, columns: int = 2) -> None:
    """Puts a legend below the close-up, in the column beside a map."""
    room = QRectF(side)
    room.setTop(inset_of(side).bottom() + GRATICULE_MM + 1.5)
    add_legend(pages, layers, room, columns)


def _keep_labels_plain(legend: QgsLayoutItemLegend, node: QgsLayerTreeLayer) -> None:
    """Keeps a legend from running a name's [% ... %] as an expression. It runs the result too, so no escape lasts."""
    for index, item in enumerate(node.layer().renderer().legendSymbolItems()):
        if "[%" in item.label():
            QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, item.label().replace("[%", "[\N{WORD JOINER}%"))
            legend.model().refreshLayerLegend(node)


def _set_size(legend: QgsLayoutItemLegend, points: float) -> None:
    styles = compat.LEGEND_STYLE
    compat.style_legend_text(legend, styles.SymbolLabel, font(points))
    legend.setSymbolWidth(points * 1.1)
    legend.setSymbolHeight(points * 0.38)
    legend.setMaximumSymbolSize(points * 0.38)
    for style in (styles.Symbol, styles.Subgroup, styles.Hidden):
        legend.rstyle(style).setMargin(QgsLegendStyle.Side.Top, points * 0.17 if style == styles.Symbol else 0.0)
