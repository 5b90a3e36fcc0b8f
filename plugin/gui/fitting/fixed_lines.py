"""Plain text in a set number of lines, so that no message moves what is around it."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QRect, Qt
from qgis.PyQt.QtGui import QFont, QPainter
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from ..widgets import tooltip


class FixedLines(QLabel):
    """A label that paints as much of its text as fits. `text` and the tooltip have the whole."""

    def __init__(self, lines: int, font: QFont | None = None) -> None:
        super().__init__()
        self._lines = lines
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setFont(font or self.font())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing())

    def say(self, text: str, *more: str) -> None:
        """Shows the text. The tooltip has `more` after it."""
        self.setText(str(text))
        self.setToolTip(tooltip(text, *more))

    @property
    def shown_text(self) -> str:
        metrics, words = self.fontMetrics(), self.text().split(" ")
        if self._lines == 1:
            return str(metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width()))
        text, room = self.text(), QRect(0, 0, self.width(), 0)
        while words and metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() > self.height() + 2:
            words.pop()
            text = f"{' '.join(words)}…"
        return str(text)

    def paintEvent(self, event: Any) -> None:
        painter = QPainter(self)
        painter.setPen(self.palette().color(self.foregroundRole()))
        painter.drawText(self.rect(), Qt.TextFlag.TextWordWrap, self.shown_text)
        painter.end()
