"""One line under the verdict, in a verdict's colour. It never widens the panel."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from ...core.vocabulary import SHORT
from ...layers.symbols import VERDICT_COLOURS

_LOOK = "color: white; font-weight: bold; padding: 2px 3px; border-top: 1px solid white"


class FaultLine(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.colour_as(SHORT)
        self.hide()

    def colour_as(self, verdict: str) -> None:
        style = f"QLabel {{ background: {VERDICT_COLOURS[verdict]}; {_LOOK} }}"
        if style != self.styleSheet():  # setting one is too slow for each step of a drag
            self.setStyleSheet(style)
