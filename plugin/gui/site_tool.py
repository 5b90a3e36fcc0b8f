"""The map tool: click to place the site, drag to watch the verdict, Esc to put it back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsLayerTreeLayer
from qgis.gui import QgsMapCanvas, QgsMapTool
from qgis.PyQt.QtCore import QPoint, Qt

from ..core.coordinates import snapped
from ..layers import schemas, settings
from ..layers.contours.tables import CONTOURS
from ..layers.study.document import Document
from .canvas_marks import CanvasMarks, position_of
from .session import Session

_SLIP = 4  # pixels that a hand may move during a click


class SiteTool(QgsMapTool):
    def __init__(self, canvas: QgsMapCanvas, session: Session, marks: CanvasMarks) -> None:
        super().__init__(canvas)
        self._canvas, self._session, self._marks = canvas, session, marks
        self._is_pressed = self._is_dragging = False
        self._pressed_at = QPoint()
        self._hidden: list[str] = []
        self._last_move: Document | None = None  # as the last click left it
        self.place_on_tower: Callable[[QPoint], bool] = lambda pixel: False  # true if it has placed the site
        self.setCursor(Qt.CursorShape.CrossCursor)
        # While a mouse button is down the canvas keeps keys from its tool, but still signals them.
        canvas.keyPressed.connect(self._on_key)

    def _position(self, event: Any) -> tuple[float, float] | None:
        position = position_of(self._canvas, event.mapPoint())
        return (snapped(position[0]), snapped(position[1])) if position else None

    def canvasPressEvent(self, event: Any) -> None:
        self._is_pressed = event.button() == Qt.MouseButton.LeftButton
        self._pressed_at = QPoint(event.pos())

    def canvasMoveEvent(self, event: Any) -> None:
        position = self._position(event) if self._is_pressed else None
        if position and self._session.feed.rulebook:
            if not self._is_dragging:
                self._is_dragging = True
                self._hide_layers()
            self._session.preview(*position)
            if self._session.study:
                self._marks.show_drag(self._session.study, self._session.setting(settings.RINGS_AT_TABLE_FIGURE))

    def canvasReleaseEvent(self, event: Any) -> None:
        session = self._session
        position = self._position(event) if self._is_pressed else None
        if position is None:
            self._abandon_drag()
            return
        is_click = not self._is_dragging or (event.pos() - self._pressed_at).manhattanLength() <= _SLIP
        self._end_drag()
        was_placed, before = session.is_placed, session.history.document
        if not (is_click and self.place_on_tower(event.pos())):
            session.move_to(*position)
        self._last_move = session.history.document if was_placed and session.history.document is not before else None

    def _on_key(self, event: Any) -> None:
        if event.key() != Qt.Key.Key_Escape or not self.isActive():
            return
        if self._is_pressed:
            self._abandon_drag()
        elif self._last_move is self._session.history.document:
            self._session.history.undo()
        self._last_move = None

    def deactivate(self) -> None:
        self._abandon_drag()
        super().deactivate()

    def _abandon_drag(self) -> None:
        was_dragging = self._is_dragging
        self._end_drag()
        if was_dragging:
            self._session.end_preview()

    def _nodes(self, layer_ids: list[str]) -> list[QgsLayerTreeLayer]:
        root = self._session.project.layerTreeRoot()
        return [node for node in map(root.findLayer, layer_ids) if node is not None]

    def _hide_layers(self) -> None:
        """Hides the layers of results during a drag: their old verdicts would contradict the live rings."""
        layers = map(self._session.workspace.find, (schemas.RINGS, schemas.FINDINGS, CONTOURS.schema))
        nodes = [
            node
            for node in self._nodes([one.id() for one in layers if one is not None])
            if node.itemVisibilityChecked()
        ]
        self._hidden = [node.layerId() for node in nodes]
        for node in nodes:
            node.setItemVisibilityChecked(False)

    def _end_drag(self) -> None:
        for node in self._nodes(self._hidden):
            node.setItemVisibilityChecked(True)
        self._marks.end_drag()
        self._is_pressed, self._is_dragging, self._hidden = False, False, []
