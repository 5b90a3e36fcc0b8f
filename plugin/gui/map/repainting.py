"""A layer that changes while the map is being drawn is drawn once more.

QGIS caches the picture that it had begun, and would show the old verdicts until the map is next moved.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsMapLayer
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QObject

from ...layers.workspace import Workspace
from ..deferred import single_shot


class Repainter(QObject):
    def __init__(self, canvas: QgsMapCanvas, workspace: Workspace, parent: Any) -> None:
        super().__init__(parent)
        self._canvas, self._workspace = canvas, workspace
        self._overtaken: set[str] = set()
        self._timer = single_shot(
            self, self._repaint
        )  # the canvas says that it is refreshed while it still counts as drawing
        canvas.mapCanvasRefreshed.connect(self._timer.start)
        workspace.project.layersAdded.connect(self._watch)
        self._watch(workspace.project.mapLayers().values())

    def shut_down(self) -> None:
        self._canvas.mapCanvasRefreshed.disconnect(self._timer.start)
        self._workspace.project.layersAdded.disconnect(self._watch)
        self._timer.stop()

    def _watch(self, layers: Iterable[QgsMapLayer]) -> None:
        for layer in layers:
            layer.repaintRequested.connect(self._note)

    def _note(self) -> None:
        layer = self.sender()
        if self._canvas.isDrawing() and isinstance(layer, QgsMapLayer):
            self._overtaken.add(layer.id())

    def _repaint(self) -> None:
        overtaken, self._overtaken = self._overtaken, set()
        for layer in self._workspace.own_layers() if overtaken else ():
            if layer.id() in overtaken:
                layer.triggerRepaint()
