"""One map on a page, with its graticule, scale bar and north arrow."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsMapLayer,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QImage

from ...core import geometry
from ...core.contours.sphere import toward
from ...core.distance import displaced
from ...core.resources import RESOURCES
from ...layers import base_map, compat
from ...layers.schemas import geometry_of, nad83
from ...layers.symbols import line_symbol, text_format
from ..pages import GREY, Pages
from .type import width_mm

GRATICULE_MM = 4.0  # room for its figures, to the left of a map and below it
CAPTION_MM = 4.2
_CREDIT_POINTS = 5.5
_PICTURE_FORMATS: Any = QgsLayoutItemPicture.Format  # QGIS 4 keeps the names of 3.22 only as aliases
_NARROW_MM = 80.0  # a map on which the scale bar must stand above the credit
_GRATICULE_MINUTES = (1 / 60, 1 / 30, 1 / 12, 1 / 6, 0.25, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 180, 300)


class View(NamedTuple):
    """The middle of a map, the distance from there to its top, and its place on the page."""

    lat: float
    lon: float
    half_km: float
    box: QRectF

    @property
    def reach_km(self) -> float:
        """The distance from the middle of the map to a corner."""
        return self.half_km * math.hypot(1, self.box.width() / self.box.height())

    def on_page(self, lat: float, lon: float) -> tuple[float, float]:
        azimuth, km = toward(self.lat, self.lon, lat, lon)
        mm, angle = float(km) * self.box.height() / 2 / self.half_km, math.radians(float(azimuth))
        return self.box.center().x() + mm * math.sin(angle), self.box.center().y() - mm * math.cos(angle)

    @property
    def features(self) -> QgsFeatureRequest:
        across, aspect = np.linspace(-1, 1, 9), self.box.width() / self.box.height()
        east = np.concatenate([across, np.ones(9), across[::-1], -np.ones(9)]) * self.half_km * aspect
        north = np.concatenate([-np.ones(9), across, np.ones(9), across[::-1]]) * self.half_km
        lats, lons = displaced(self.lat, self.lon, east, north)
        outline = geometry.within_180(geometry.polygon([np.column_stack([lons, lats])]))
        return QgsFeatureRequest().setDistanceWithin(geometry_of(bytes(outline.wkb)), 1e-6)


def map_boxes(pages: Pages) -> tuple[QRectF, QRectF]:
    """The rest of the page, as a large map and the column beside it."""
    top, side = pages.y + CAPTION_MM, pages.width * 0.34
    height = pages.bottom - top - GRATICULE_MM
    return (
        QRectF(pages.left + GRATICULE_MM, top, pages.width - side - 2 * GRATICULE_MM - 2, height),
        QRectF(pages.left + pages.width - side, top, side, height),
    )


def inset_of(side: QRectF) -> QRectF:
    """A close-up, at the top of the column beside a map."""
    return QRectF(side.x(), side.y(), side.width(), min(side.width() * 1.1, side.height() * 0.6))


def local_crs(lat: float, lon: float) -> QgsCoordinateReferenceSystem:
    """Metres from a point. It is stereographic, so every circle on the ground is a circle on the map."""
    projection = f"+proj=sterea +lat_0={lat:.7f} +lon_0={lon:.7f} +k=1 +datum=NAD83 +units=m +no_defs"
    return QgsCoordinateReferenceSystem.fromProj(projection)


def add_picture(pages: Pages, picture: QImage, box: QRectF) -> None:
    """Places a picture that the layout itself holds, so that it needs no file."""
    data, item = QBuffer(), QgsLayoutItemPicture(pages.layout)
    data.open(QIODevice.OpenModeFlag.WriteOnly)
    picture.convertToFormat(QImage.Format.Format_RGB32).save(data, "JPEG", 90)
    item.setResizeMode(QgsLayoutItemPicture.ResizeMode.Stretch)
    pages.place(item, box)
    item.setPicturePath(f"base64:{bytes(data.data().toBase64()).decode()}", _PICTURE_FORMATS.FormatRaster)


def add_map(pages: Pages, view: View, caption: str, layers: Sequence[QgsMapLayer]) -> QgsLayoutItemMap:
    box, half_km = view.box, view.half_km
    pages.write_at(
        box.x(), box.y() - CAPTION_MM, [caption], min(8.0, 8 * box.width() / width_mm(caption, 8, True)), bold=True
    )
    item = QgsLayoutItemMap(pages.layout)
    pages.place(item, box)
    item.setCrs(local_crs(view.lat, view.lon))
    north, east = half_km * 1000, half_km * 1000 * box.width() / box.height()
    item.zoomToExtent(QgsRectangle(-east, -north, east, north))
    item.setLayers(list(layers))
    item.setKeepLayerSet(True)
    item.setBackgroundColor(QColor(base_map.WATER_COLOUR))
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.3))
    item.setLabelMargin(QgsLayoutMeasurement(1.0))
    item.setMapFlags(compat.NO_PARTIAL_LABELS)
    _add_graticule(item, view)
    _add_scale_bar(pages, item, box, 2 * east / 1000)
    _add_north_arrow(pages, item, box)
    return item


def add_credit(pages: Pages, box: QRectF, layers: Sequence[QgsMapLayer]) -> None:
    """Credits the base map, and any other layer that states its rights, inside the corner of a map."""
    credit = ". ".join(dict.fromkeys([base_map.CREDIT, *(text for one in layers for text in one.metadata().rights())]))
    write_credit(pages, box, credit)


def write_credit(pages: Pages, box: QRectF, credit: str) -> None:
    width = min(width_mm(credit, _CREDIT_POINTS) + 1.5, box.width() - 0.6)
    corner = QRectF(box.right() - width - 0.3, box.bottom() - 2.9, width, 2.6)
    label = pages.label(credit, corner, _CREDIT_POINTS, colour=GREY)
    label.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    label.setBackgroundEnabled(True)


def _add_graticule(item: QgsLayoutItemMap, view: View) -> None:
    def interval(km_per_minute: float) -> float:
        wanted = 2 * view.half_km / km_per_minute / (view.box.height() / 32)
        return min(_GRATICULE_MINUTES, key=lambda minutes: abs(math.log(minutes / wanted))) / 60

    grid, side = item.grid(), QgsLayoutItemMapGrid.BorderSide
    grid.setEnabled(True)
    grid.setCrs(nad83())
    grid.setIntervalY(interval(1.852))
    grid.setIntervalX(interval(1.852 * math.cos(math.radians(view.lat))))
    grid.setLineSymbol(line_symbol("#bbbbbb", 0.08))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(text_format(6))
    forms = QgsLayoutItemMapGrid.AnnotationFormat
    has_seconds = min(grid.intervalX(), grid.intervalY()) < 0.9 / 60
    grid.setAnnotationFormat(forms.DegreeMinuteSecondPadded if has_seconds else forms.DegreeMinutePadded)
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
    bar.setUnitLabel("km" if width_km > 3 else "m")
    bar.setMapUnitsPerScaleBarUnit(1 if width_km > 3 else 0.001)
    bar.setNumberOfSegmentsLeft(0)
    bar.setNumberOfSegments(2)
    wanted = width_km * 13 / box.width()
    steps = [digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 2.5, 5)]
    bar.setUnitsPerSegment(min(steps, key=lambda km: abs(math.log(km / wanted))))
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(0.8)
    bar.setTextFormat(text_format(6.5))
    bar.setBackgroundEnabled(True)
    pages.place(bar, QRectF(box.x() + 1, box.bottom() - (7 if box.width() > _NARROW_MM else 9.5), 10, 5))
    bar.resizeToMinimumWidth()
    item.addLabelBlockingItem(bar)


def _add_north_arrow(pages: Pages, item: QgsLayoutItemMap, box: QRectF) -> None:
    arrow = QgsLayoutItemPicture(pages.layout)
    arrow.setPicturePath(str(RESOURCES / "icons" / "north.svg"))
    arrow.setLinkedMap(item)
    pages.place(arrow, QRectF(box.right() - 6.5, box.y() + 1.5, 4.5, 9))
    item.addLabelBlockingItem(arrow)
