"""The band as a chart: a column for each channel and a row for each class."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter
from qgis.PyQt.QtWidgets import QWidget

from ..core.channel_search import RESERVED_NOTE, Option
from ..core.channels import FM_CHANNELS, fm_megahertz, frequency_text
from ..core.vocabulary import CLEAR, REVIEW, SHORT
from ..exhibit.content import signed
from ..layers.compat import Signal
from ..layers.symbols import VERDICT_COLOURS
from .widgets import tooltip

_LEFT, _ROW = 22, 10
_TIP = (
    "Full green bar: clear. Half amber bar: review. Thin red line: short. Blue cap: it has a remedy. "
    "Pale: the reserved band. Click a channel to study it"
)
_REMEDY_INK = "#1f5fbf"
# The bar's height tells the verdict too, for those who cannot tell the colours apart.
_HEIGHTS = {CLEAR: 1.0, REVIEW: 0.55, SHORT: 0.16}


def described(option: Option) -> list[str]:
    """The paragraphs of an option's tooltip."""
    limit = f" {signed(option.room_km or 0)} km to {option.limiting.label}." if option.limiting else ""
    name = f"{option.channel}{option.station_class} ({frequency_text(option.channel)})"
    prospect = option.prospect
    remedy = f"Remedy: {prospect.text}. {prospect.detail}" if prospect and prospect.kind != CLEAR else ""
    return [f"{name}: {option.verdict}.{limit} {option.note}", remedy, RESERVED_NOTE if option.is_reserved else ""]


class BandChart(QWidget):
    chosen = Signal(object)  # an Option

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(_TIP)
        self.set_options([], 0)

    def set_options(self, options: list[Option], current_channel: int, in_one_row: bool = False) -> None:
        """`in_one_row` is for one option a channel, whatever its class."""
        self._options, self._current = options, current_channel
        self._classes = list(dict.fromkeys("" if in_one_row else one.station_class for one in options))[::-1]
        channels = [option.channel for option in options] or [0]
        self._first, self._count = min(channels), max(channels) - min(channels) + 1
        self._row = _ROW if len(self._classes) > 1 else 2 * _ROW
        self.setFixedHeight(len(self._classes) * self._row + 14 if options else 0)
        self.update()

    def cell(self, channel: int, fm_class: str) -> QRectF:
        width = (self.width() - _LEFT - 2) / self._count
        line = self._classes.index(fm_class) if len(self._classes) > 1 else 0
        return QRectF(_LEFT + (channel - self._first) * width, 1 + line * self._row, width, self._row)

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        # Its own paper and ink: a theme's style sheet does not reach what is painted by hand.
        painter.fillRect(self.rect(), QColor("white"))
        painter.setPen(QColor("black"))
        small = painter.font()
        small.setPixelSize(10)
        painter.setFont(small)
        for option in self._options:
            box = self.cell(option.channel, option.station_class).adjusted(0, 0, -0.6, -1)
            painter.setOpacity(0.4 if option.is_reserved else 1.0)
            if option.verdict != CLEAR and option.prospect and option.prospect.is_obtainable:
                painter.fillRect(QRectF(box.x(), box.y(), box.width(), box.height() * 0.35), QColor(_REMEDY_INK))
            box.setTop(box.bottom() - box.height() * _HEIGHTS[option.verdict])
            painter.fillRect(box, QColor(VERDICT_COLOURS[option.verdict]).lighter(125))
        painter.setOpacity(1.0)
        for fm_class in self._classes:
            painter.drawText(
                QRectF(0, self.cell(0, fm_class).y(), _LEFT, self._row), Qt.AlignmentFlag.AlignCenter, fm_class
            )
        for channel in range(self._first, self._first + self._count) if self._options else ():
            box = self.cell(channel, self._classes[-1])
            if channel % (10 if channel in FM_CHANNELS else 5) == (1 if channel in FM_CHANNELS else 0):
                text = f"{fm_megahertz(channel):.1f}" if channel in FM_CHANNELS else str(channel)
                painter.drawText(
                    QRectF(box.center().x() - 20, box.bottom(), 40, 13), Qt.AlignmentFlag.AlignCenter, text
                )
            if channel == self._current:
                painter.drawRect(QRectF(box.x() - 1, 0, box.width() + 1, box.bottom()))
        painter.end()

    def _option_at(self, event: Any) -> Option | None:
        x, y = event.pos().x() + 0.5, event.pos().y() + 0.5
        return next((one for one in self._options if self.cell(one.channel, one.station_class).contains(x, y)), None)

    def mouseMoveEvent(self, event: Any) -> None:
        option = self._option_at(event)
        self.setToolTip(tooltip(*(described(option) if option else ()), _TIP))

    def mousePressEvent(self, event: Any) -> None:
        option = self._option_at(event)
        if option:
            self.chosen.emit(option)
