"""Panes that never show the upper half of a line: it is left blank, and the scroll bar tells that there is more."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QPoint
from qgis.PyQt.QtGui import QFont, QPainter, QPalette
from qgis.PyQt.QtWidgets import QFrame, QPlainTextEdit, QSizePolicy, QTextBrowser

_SPARE_PIXELS = 2  # at the foot of a line, below its descenders
_SMALLER, _LEAST_POINTS = 0.9, 8.0


def smaller(font: QFont) -> QFont:
    found = QFont(font)
    if font.pointSizeF() > _LEAST_POINTS:
        found.setPointSizeF(max(font.pointSizeF() * _SMALLER, _LEAST_POINTS))
    return found


def blank_cut_line(view: Any, top: int, height: int) -> None:
    """Paints over a scroll area's last line, at `top` and of `height`, if it is cut. Call it in paintEvent."""
    port = view.viewport()
    if top > 0 and top + height - _SPARE_PIXELS > port.height():
        painter = QPainter(port)
        painter.fillRect(0, top, port.width(), port.height() - top, port.palette().brush(port.backgroundRole()))
        painter.end()


def _blank_cut_text(view: Any) -> None:
    line = view.cursorRect(view.cursorForPosition(QPoint(0, view.viewport().height() - 1)))
    blank_cut_line(view, line.top(), line.height())


class RichPane(QTextBrowser):
    """A pane of HTML whose links are signalled, not followed."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.document().setDocumentMargin(2)
        self.verticalScrollBar().valueChanged.connect(self.viewport().update)

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        _blank_cut_text(self)


class Caption(RichPane):
    """A pane that looks like a label and is no higher than its text, but scrolls if it is given less room."""

    def __init__(self) -> None:
        super().__init__()
        self.setFont(smaller(self.font()))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.viewport().setBackgroundRole(QPalette.ColorRole.Window)
        self.document().setDocumentMargin(0)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(self.fontMetrics().height() * 2)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)

    def keep_lines(self, lines: int) -> None:
        """Makes it this high, whatever it holds."""
        self.document().documentLayout().documentSizeChanged.disconnect(self._fit)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + _SPARE_PIXELS)

    def _fit(self, size: Any) -> None:
        self.setMaximumHeight(max(int(size.height()) + 1, self.minimumHeight()))


class PlainPane(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.document().setDocumentMargin(2)
        self.verticalScrollBar().valueChanged.connect(self.viewport().update)

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        _blank_cut_text(self)
