"""The map page: the whole study, a closer look at the site, and a legend."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from ..core import geometry
from ..core.distance import displaced, distance_km
from ..core.proposal import Proposal
from ..core.resources import RESOURCES
from ..core.vocabulary import CLEAR
from ..layers import base_map, compat
from ..layers.schemas import geometry_of, nad83
from ..layers.symbols import font, line_symbol, text_format
from .content import Section
from .map_layers import LayerMaker, keep_only_shown, map_layers
from .pages import Pages

_GRATICULE_MM = 4.0  # room for its figures, to the left of a map and below it
_CAPTION_MM = 4.2
_GRATICULE_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 300)
_CLOSEST_KM, _FARTHEST_CLOSE_KM = 1.5, 45.0


def add_map_page(
    pages: Pages, section: Section, at_table_figure: bool, base_layers: Sequence[QgsMapLayer], make: LayerMaker
) -> list[QgsMapLayer]:
    """Fills the rest of the page. Returns the layers, which must live as long as the layout does."""
    site = section.study.proposal
    top, height = pages.y + _CAPTION_MM, pages.bottom - pages.y - _CAPTION_MM - _GRATICULE_MM
    side = pages.width * 0.34
    whole = QRectF(pages.left + _GRATICULE_MM, top, pages.width - side - 2 * _GRATICULE_MM - 2, height)
    close = QRectF(pages.left + pages.width - side, top, side, min(side * 1.1, height * 0.62))
    half_km = _half_height_km(section, whole)
    reach_km = half_km * math.hypot(1, whole.width() / whole.height())
    layers = map_layers(section, reach_km, at_table_figure, base_layers, make)
    view = _view(site, half_km, whole)
    shown = [layer for layer in (*layers.results, *layers.reference) if keep_only_shown(layer, view)]
    edge = "at the tables' figures" if at_table_figure else "where the rounded distance passes"
    searched = f"; area to locate searched to {section.area.radius_km:g} km" if section.area else ""
    maps = (
        (whole, half_km, f"Separation rings, drawn {edge}{searched}"),
        (close, min(_close_half_height_km(section), half_km), "The site against the nearest arcs"),
    )
    items = []
    for box, km, caption in maps:
        pages.label(caption, QRectF(box.x(), pages.y, box.width(), _CAPTION_MM), 8, bold=True)
        items.append(_add_map(pages, site, box, km, [*shown, *layers.ground]))
    _add_north_arrow(pages, items[0], whole)
    _add_legend(
        pages, shown, QRectF(close.x() - _GRATICULE_MM, close.bottom() + _GRATICULE_MM + 1, side + _GRATICULE_MM, 10)
    )
    return [*layers.results, *layers.reference, *layers.ground]


def _half_height_km(section: Section, box: QRectF) -> float:
    """Enough for every listed station, an arc of its ring, and the area to locate, with the site in the middle."""
    aspect, site = box.width() / box.height(), section.study.proposal
    needs = [30.0]
    for finding in section.study.findings:
        angle = math.radians(finding.azimuth)
        needs.append(
            max(finding.distance_km, -1.1 * finding.margin_km)
            * max(abs(math.cos(angle)), abs(math.sin(angle)) / aspect)
        )
    facility = section.study.facility
    needs += [float(contour.distances_km.max()) for contour in (facility.contours if facility else ())]
    if section.area:
        needs.append(section.area.radius_km + distance_km(site.lat, site.lon, *section.area.origin[:2]))
    return max(needs) * 1.14


def _close_half_height_km(section: Section) -> float:
    """Enough to show the arc that decides the verdict, or failing that the nearest one."""
    study = section.study
    gaps = [abs(finding.margin_km) for finding in study.findings]
    deciding = [abs(one.margin_km) for one in study.findings if one.verdict == study.verdict != CLEAR]
    gap = next((km for km in sorted(deciding) if km < _FARTHEST_CLOSE_KM), min(gaps, default=10.0))
    return max(_CLOSEST_KM, 1.5 * gap + 0.7 if gap < _FARTHEST_CLOSE_KM else 1.15 * gap)


def _view(site: Proposal, half_km: float, box: QRectF) -> QgsFeatureRequest:
    """The features that the larger map shows."""
    across = np.linspace(-1, 1, 9)
    east = np.concatenate([across, np.ones(9), across[::-1], -np.ones(9)]) * half_km * box.width() / box.height()
    north = np.concatenate([-np.ones(9), across, np.ones(9), across[::-1]]) * half_km
    lats, lons = displaced(site.lat, site.lon, east, north)
    outline = geometry.within_180(geometry.polygon([np.column_stack([lons, lats])]))
    return QgsFeatureRequest().setDistanceWithin(geometry_of(bytes(outline.wkb)), 1e-6)


def _add_map(pages: Pages, site: Proposal, box: QRectF, half_km: float, layers: list[QgsMapLayer]) -> QgsLayoutItemMap:
    item = QgsLayoutItemMap(pages.layout)
    pages.place(item, box)
    # Stereographic: every circle on the ground is a circle on the map.
    projection = f"+proj=sterea +lat_0={site.lat:.6f} +lon_0={site.lon:.6f} +k=1 +datum=NAD83 +units=m +no_defs"
    item.setCrs(QgsCoordinateReferenceSystem.fromProj(projection))
    north, east = half_km * 1000, half_km * 1000 * box.width() / box.height()
    item.zoomToExtent(QgsRectangle(-east, -north, east, north))
    item.setLayers(layers)
    item.setKeepLayerSet(True)
    item.setBackgroundColor(QColor(base_map.WATER_COLOUR))
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.3))
    item.setLabelMargin(QgsLayoutMeasurement(1.0))
    item.setMapFlags(compat.NO_PARTIAL_LABELS)
    _add_graticule(item, site, half_km, box)
    _add_scale_bar(pages, item, box, 2 * east / 1000)
    return item


def _add_graticule(item: QgsLayoutItemMap, site: Proposal, half_km: float, box: QRectF) -> None:
    def interval(km_per_minute: float) -> float:
        wanted = 2 * half_km / km_per_minute / (box.height() / 32)
        return min(_GRATICULE_MINUTES, key=lambda minutes: abs(math.log(minutes / wanted))) / 60

    grid, side = item.grid(), QgsLayoutItemMapGrid.BorderSide
    grid.setEnabled(True)
    grid.setCrs(nad83())
    grid.setIntervalY(interval(1.852))
    grid.setIntervalX(interval(1.852 * math.cos(math.radians(site.lat))))
    grid.setLineSymbol(line_symbol("0,0,0,40", 0.1))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(text_format(6))
    grid.setAnnotationFormat(QgsLayoutItemMapGrid.AnnotationFormat.DegreeMinutePadded)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationFrameDistance(0.7)
    grid.setAnnotationDirection(QgsLayoutItemMapGrid.AnnotationDirection.Vertical, side.Left)
    modes = QgsLayoutItemMapGrid.DisplayMode
    for where, mode in (
        (side.Left, modes.LatitudeOnly),
        (side.Bottom, modes.LongitudeOnly),
        (side.Top, modes.HideAll),
        (side.Right, modes.HideAll),
    ):
        grid.setAnnotationDisplay(mode, where)
    item.updateBoundingRect()


def _add_scale_bar(pages: Pages, item: QgsLayoutItemMap, box: QRectF, width_km: float) -> None:
    bar = QgsLayoutItemScaleBar(pages.layout)
    bar.setStyle("Single Box")
    bar.setLinkedMap(item)
    bar.setUnits(compat.KILOMETRES)
    bar.setUnitLabel("km")
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    wanted = width_km * 13 / box.width()
    steps = [digit * 10.0**power for power in range(-1, 3) for digit in (1, 2, 2.5, 5)]
    bar.setUnitsPerSegment(min(steps, key=lambda km: abs(math.log(km / wanted))))
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(0.8)
    bar.setTextFormat(text_format(6.5))
    bar.setBackgroundEnabled(True)
    pages.place(bar, QRectF(box.x() + 1, box.bottom() - 7, 10, 5))
    bar.resizeToMinimumWidth()
    item.addLabelBlockingItem(bar)


def _add_north_arrow(pages: Pages, item: QgsLayoutItemMap, box: QRectF) -> None:
    arrow = QgsLayoutItemPicture(pages.layout)
    arrow.setPicturePath(str(RESOURCES / "icons" / "north.svg"))
    arrow.setLinkedMap(item)
    pages.place(arrow, QRectF(box.right() - 8, box.y() + 2, 6, 12))
    item.addLabelBlockingItem(arrow)


def _add_legend(pages: Pages, layers: list[QgsVectorLayer], box: QRectF) -> None:
    legend = QgsLayoutItemLegend(pages.layout)
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in layers:
        QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), compat.LEGEND_STYLE.Hidden)
    entries = len([item for layer in layers for item in layer.renderer().legendSymbolItems()])
    row_mm = min(4.4, (pages.bottom + 2 - box.y()) / (math.ceil(entries / 2) + 0.7))
    compat.style_legend_text(legend, compat.LEGEND_STYLE.SymbolLabel, font(min(7.0, row_mm * 2)))
    legend.setColumnCount(2)
    legend.setSplitLayer(True)
    legend.setSymbolWidth(9)
    legend.setSymbolHeight(row_mm - 1.4)
    legend.setMaximumSymbolSize(row_mm - 1.4)
    legend.setBoxSpace(0.5)
    legend.setBackgroundEnabled(False)
    for style in (compat.LEGEND_STYLE.Symbol, compat.LEGEND_STYLE.Subgroup, compat.LEGEND_STYLE.Hidden):
        legend.rstyle(style).setMargin(QgsLegendStyle.Side.Top, 1.2 if style == compat.LEGEND_STYLE.Symbol else 0.0)
    pages.place(legend, box)
