"""The strip along the foot of the map: a scale bar in km, and the cursor's position in DMS."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QLine, QRect, Qt
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QWidget

from ...core.coordinates import dms_pair
from ...core.distance import distance_km
from ..canvas_marks import position_of

_LONGEST_BAR = 110  # pixels
_GAP = 6


def _round_km(most_km: float) -> float:
    power = 10.0 ** math.floor(math.log10(most_km))
    return max(digit * power for digit in (1, 2, 5) if digit * power <= most_km * (1 + 1e-9))


class MapStrip(QWidget):
    """The strip. It is opaque and of a fixed size, so that a move of the cursor paints nothing else."""

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.bar_km, self.bar_pixels, self.position = 0.0, 0, ""
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setToolTip("The scale in the middle of the map, and the cursor's position on NAD83")
        measure = self.fontMetrics().horizontalAdvance
        self._position_box = QRect(0, 0, measure("88-88-88 N, 188-88-88 W") + _GAP, self.fontMetrics().height() + 4)
        self._position_box.moveLeft(_LONGEST_BAR + measure("0.005 km") + 2 * _GAP)
        self.resize(self._position_box.right() + 1, self._position_box.height())

    def measure(self) -> None:
        """Sizes the scale bar by distance on the ground: a projection's metres are a third too long at Detroit."""
        middle, to_map = self._canvas.rect().center(), self._canvas.getCoordinateTransform().toMapCoordinates
        left, right = (position_of(self._canvas, to_map(middle.x() + step, middle.y())) for step in (-10, 10))
        km_per_pixel = distance_km(*left, *right) / 20 if left and right else 0.0
        self.bar_km = _round_km(km_per_pixel * _LONGEST_BAR) if km_per_pixel > 0 else 0.0
        self.bar_pixels = round(self.bar_km / km_per_pixel) if self.bar_km else 0
        self.update()

    def show_position(self, point: QgsPointXY) -> None:
        position = position_of(self._canvas, point) if self.isVisible() else None
        self.position = dms_pair(*position, 0) if position else ""
        self.update(self._position_box)

    def paintEvent(self, event: Any) -> None:
        painter, middle = QPainter(self), Qt.AlignmentFlag.AlignVCenter
        painter.fillRect(self.rect(), QColor("white"))
        painter.setPen(QColor("#222222"))
        painter.drawText(self._position_box, middle, self.position or "Cursor: off the map")
        if self.bar_km and event.rect().left() < self._position_box.left():
            end, foot = _GAP + self.bar_pixels, self.height() - 7
            painter.fillRect(_GAP, foot, self.bar_pixels + 1, 2, QColor("#222222"))
            for x, height in ((_GAP, 7), (_GAP + self.bar_pixels // 2, 4), (end, 7)):
                painter.drawLine(QLine(x, foot, x, foot - height))
            painter.drawText(self.rect().adjusted(end + _GAP, 0, 0, 0), middle, f"{self.bar_km:,g} km")
        painter.end()
