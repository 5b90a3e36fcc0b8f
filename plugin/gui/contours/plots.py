"""The polar plot of a pattern, and the profile of a radial."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QWidget

from ...core.contours.pattern import MOST_RATIO_DB, Pattern
from ...core.contours.sphere import AZIMUTHS
from ...core.distance import Floats
from ...core.vocabulary import SHORT
from ...layers.contours.styles import SERVICE_COLOUR
from ...layers.symbols import VERDICT_COLOURS

_INK, _GRID, _EARTH, _SECTOR = QColor("#222222"), QColor("#d0d0d0"), QColor("#b9a67c"), QColor(11, 92, 173, 22)


class _Plot(QWidget):
    """A plot that is drawn on white in any theme, as it would be printed."""

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), QColor("white"))
            self._draw(painter)
        finally:
            painter.end()

    def _draw(self, painter: QPainter) -> None:
        raise NotImplementedError


def _write(painter: QPainter, at: QPointF, text: str, colour: QColor = _INK) -> None:
    painter.setPen(colour)
    painter.drawText(QRectF(at.x() - 200, at.y() - 20, 400, 40), Qt.AlignmentFlag.AlignCenter, text)


class PolarPlot(_Plot):
    def __init__(self) -> None:
        super().__init__()
        self.fields: Floats = np.ones(360)  # at each whole degree from true north
        self._shows_floor = False
        self.setMinimumSize(280, 280)
        self.setToolTip("Relative field, true north at the top. The dashed ring is the 15 dB that 73.316 allows")

    def show_pattern(self, pattern: Pattern | None, rotation: float, is_fm: bool) -> None:
        self.fields = pattern.field(AZIMUTHS, rotation) if pattern else np.ones(360)
        self._shows_floor = is_fm
        self.update()

    def _draw(self, painter: QPainter) -> None:
        centre, line = QRectF(self.rect()).center(), self.fontMetrics().height()
        radius = min(self.width(), self.height()) / 2 - 2.2 * line

        def at(azimuth: float, length: float) -> QPointF:
            return centre + QPointF(math.sin(math.radians(azimuth)), -math.cos(math.radians(azimuth))) * length

        for azimuth in range(0, 360, 30):
            painter.setPen(_GRID)
            painter.drawLine(centre, at(azimuth, radius))
            _write(painter, at(azimuth, radius + 1.15 * line), f"{azimuth}°" if azimuth else "N")
        painter.setPen(_GRID)
        for field in (0.2, 0.4, 0.6, 0.8, 1.0):
            painter.drawEllipse(centre, radius * field, radius * field)
        if self._shows_floor:
            floor = radius * 10 ** (-MOST_RATIO_DB / 20)
            painter.setPen(QPen(QColor(VERDICT_COLOURS[SHORT]), 1, Qt.PenStyle.DashLine))
            painter.drawEllipse(centre, floor, floor)
        if not self.isEnabled():  # there is no pattern to draw
            return
        painter.setPen(QPen(QColor(SERVICE_COLOUR), 2))
        painter.setBrush(_SECTOR)
        painter.drawPolygon(QPolygonF([at(azimuth, radius * field) for azimuth, field in enumerate(self.fields)]))
        for field in (0.4, 0.6, 0.8):
            _write(painter, at(15, radius * field), f"{field:g}", QColor("#666666"))


def _round_step(span: float) -> float:
    """The round step that gives an axis of this span about five marks."""
    unit = 10 ** math.floor(math.log10(span / 5))
    return float(next(unit * times for times in (1, 2, 5, 10) if span / (unit * times) <= 6))


class ProfilePlot(_Plot):
    def __init__(self) -> None:
        super().__init__()
        self.km: Floats = np.empty(0)
        self.metres: Floats = np.empty(0)
        self._sector_km, self._antenna_m, self._average_m = (0.0, 0.0), math.nan, math.nan
        self.setMinimumSize(420, 190)
        self.setToolTip("The ground along the radial, with no earth curvature. The shaded part is averaged")

    def show_profile(self, km: Floats, metres: Floats, sector_km: Floats, antenna_m: float, average_m: float) -> None:
        self.km, self.metres, self._sector_km = km, metres, (float(sector_km[0]), float(sector_km[-1]))
        self._antenna_m, self._average_m = antenna_m, average_m
        self.update()

    def _draw(self, painter: QPainter) -> None:
        if np.isnan(self.metres).all():
            _write(painter, QRectF(self.rect()).center(), "No terrain here")
            return
        line = self.fontMetrics().height()
        frame = QRectF(self.rect()).adjusted(4 * line, 1.4 * line, -1.6 * line, -1.6 * line)
        heights = np.append(self.metres, self._antenna_m)
        step = _round_step(max(float(np.nanmax(heights) - np.nanmin(heights)), 20.0))
        low, high = math.floor(np.nanmin(heights) / step) * step, (math.floor(np.nanmax(heights) / step) + 1) * step

        def at(km: float, metres: float) -> QPointF:
            down = (high - metres) / (high - low)
            return QPointF(frame.left() + frame.width() * km / self.km[-1], frame.top() + frame.height() * down)

        painter.fillRect(QRectF(at(self._sector_km[0], high), at(self._sector_km[1], low)), _SECTOR)
        for metres in np.arange(low, high + step / 2, step):
            painter.setPen(_GRID)
            painter.drawLine(at(0, metres), at(self.km[-1], metres))
            _write(painter, at(0, metres) - QPointF(2.1 * line, 0), f"{metres:g} m")
        for km in np.arange(0, self.km[-1], _round_step(self.km[-1])):
            _write(painter, at(km, low) + QPointF(0, 0.8 * line), f"{km:g} km")
        painter.setPen(_EARTH.darker())
        painter.setBrush(_EARTH)
        for known in np.ma.clump_unmasked(np.ma.masked_invalid(self.metres)):  # a void is left blank
            kms = self.km[known]
            painter.drawPolygon(QPolygonF([at(kms[0], low), *map(at, kms, self.metres[known]), at(kms[-1], low)]))
        for title, metres, (start, end), place, colour in (
            ("Antenna", self._antenna_m, (0.0, self.km[-1]), 0.15, QColor(SERVICE_COLOUR)),
            ("Average terrain", self._average_m, self._sector_km, 0.75, _INK),
        ):
            if not math.isnan(metres):
                painter.setPen(QPen(colour, 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(at(start, metres), at(end, metres))
                _write(painter, at(place * end, metres) - QPointF(0, 0.6 * line), f"{title} {metres:.0f} m", colour)
