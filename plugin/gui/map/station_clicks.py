"""A click on a station tells what it is, with QGIS's hand or with Pick on map."""

from __future__ import annotations

import html
from typing import Any

from qgis.gui import QgsMapCanvas, QgsMapToolPan
from qgis.PyQt.QtCore import QEvent, QObject, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication, QLabel

from ...core.distance import distance_km
from ...core.station import Station
from ...layers import schemas
from ..canvas_marks import pixel_of, position_of
from ..session import Session
from ..site_tool import SiteTool
from .station_card import card_lines, stations_at

_REACH = 7  # pixels
_CARD_WIDTH = 290
_LEFT, _RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
_PRESS, _MOVE, _RELEASE = QEvent.Type.MouseButtonPress, QEvent.Type.MouseMove, QEvent.Type.MouseButtonRelease


class StationClicks(QObject):
    """Watches the canvas's viewport. Other tools keep their clicks."""

    def __init__(self, canvas: QgsMapCanvas, session: Session, parent: Any) -> None:
        super().__init__(parent)
        self._canvas, self._session = canvas, session
        self._pressed: QPoint | None = None
        self._is_held = False  # the hand would centre the map on a click, so a press on a station is kept from it
        self.card = QLabel(canvas)
        self.card.setTextFormat(Qt.TextFormat.RichText)
        self.card.setWordWrap(True)
        self.card.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.card.setStyleSheet("background: white; color: #222222; border: 1px solid #55708a; padding: 4px")
        self.card.hide()
        session.changed.connect(self.card.hide)

    def eventFilter(self, watched: Any, event: Any) -> bool:
        kind = event.type()
        if kind == _PRESS:
            return self._on_press(event)
        if self._pressed is None or kind not in (_MOVE, _RELEASE):
            return False
        pressed, was_held = self._pressed, self._is_held
        if kind == _MOVE and (event.pos() - pressed).manhattanLength() < QApplication.startDragDistance():
            return was_held
        self._pressed, self._is_held = None, False
        if kind == _MOVE and was_held:
            self._hand_over(watched, pressed)
        elif kind == _RELEASE and was_held:
            self._tell(self._stations(pressed, True))
        elif kind == _RELEASE:
            self._tell_once_placed(self._stations(pressed, False))
        return was_held and kind == _RELEASE

    def _on_press(self, event: Any) -> bool:
        self.card.hide()
        tool, button = self._canvas.mapTool(), event.button()
        is_picking = isinstance(tool, SiteTool)
        asks = button == _RIGHT if is_picking else button == _LEFT and (tool is None or isinstance(tool, QgsMapToolPan))
        self._is_held = asks and not event.modifiers() and bool(self._stations(event.pos(), True))
        self._pressed = QPoint(event.pos()) if self._is_held or (is_picking and button == _LEFT) else None
        return self._is_held

    def _hand_over(self, viewport: Any, pressed: QPoint) -> None:
        """Gives the map's tool the press that was held back, which began a pan after all."""
        if not isinstance(self._canvas.mapTool(), SiteTool):
            viewport.removeEventFilter(self)
            press = QMouseEvent(_PRESS, QPointF(pressed), _LEFT, _LEFT, Qt.KeyboardModifier.NoModifier)
            QApplication.sendEvent(viewport, press)
            viewport.installEventFilter(self)

    def _stations(self, pixel: QPoint, every_one: bool) -> list[Station]:
        """The stations at a pixel, of those that the map shows."""
        canvas, session = self._canvas, self._session
        to_map = canvas.getCoordinateTransform().toMapCoordinates
        point, beside = (position_of(canvas, to_map(pixel.x() + step, pixel.y())) for step in (0, _REACH))
        shown = canvas.layers()
        every_one = every_one and session.feed.layer in shown
        if not (point and beside and (every_one or session.workspace.find(schemas.FINDINGS) in shown)):
            return []
        return stations_at(session, point, distance_km(*point, *beside), every_one)

    def _tell_once_placed(self, stations: list[Station]) -> None:
        if stations:
            QTimer.singleShot(0, lambda: self._tell(stations))

    def _tell(self, stations: list[Station]) -> None:
        pixel = pixel_of(self._canvas, *stations[0].point) if stations else None
        if pixel is None:
            return
        title, *lines = map(html.escape, card_lines(self._session, stations))
        card, room = self.card, self._canvas.size()
        card.setText("<br>".join([f"<b>{title}</b>", *lines]))
        card.resize(_CARD_WIDTH, card.heightForWidth(_CARD_WIDTH))
        above = pixel.y() - card.height() - 2 * _REACH
        left = max(0, min(pixel.x() - _CARD_WIDTH // 2, room.width() - _CARD_WIDTH))
        card.move(left, above if above > 0 else pixel.y() + 2 * _REACH)
        card.show()
        card.raise_()
