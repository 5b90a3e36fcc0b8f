"""The map tool that takes one click for the allotment site (note to 47 CFR 73.203)."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsMapCanvas, QgsMapTool
from qgis.PyQt.QtCore import Qt

from ..core.coordinates import snapped
from .canvas_marks import position_of
from .session import Session


class AllotmentTool(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, session: Session) -> None:
        super().__init__(canvas)
        self._canvas, self._session = canvas, session
        self._former: QgsMapTool | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)
        session.turned_away.connect(self.put_down)

    def take_up(self) -> None:
        if not self.isActive():
            self._former = self._canvas.mapTool()
            self._canvas.setMapTool(self)
        self._canvas.window().activateWindow()
        self._canvas.setFocus(Qt.FocusReason.OtherFocusReason)
        self._session.noted.emit("Click the map where the allotment site is to be. Esc gives up.")

    def put_down(self) -> None:
        """Gives the map back to the tool that had it."""
        if self._canvas.mapTool() is self:
            self._canvas.unsetMapTool(self)
            if self._former is not None:
                self._canvas.setMapTool(self._former)
        self._former = None

    def canvasReleaseEvent(self, event: Any) -> None:
        position = position_of(self._canvas, event.mapPoint()) if event.button() == Qt.MouseButton.LeftButton else None
        self.put_down()
        assessment = self._session.assessment
        if position and assessment and assessment.allotment:
            with self._session.reporting():
                self._session.edit(allotment_lat=snapped(position[0]), allotment_lon=snapped(position[1]))

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.put_down()
