"""Messages in QGIS's message bar, which takes HTML: users' text is escaped here."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from .widgets import button, column

TITLE = "Broadcast Spacing"
Action = tuple[str, Callable[[], object]]
_LONGEST_IN_BAR = 50  # characters; a longer message gets a button that shows it whole
_SECONDS = {Qgis.MessageLevel.Success: 8, Qgis.MessageLevel.Info: 15}


def show_text(parent: QWidget, title: str, paragraphs: Sequence[str]) -> None:
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.resize(620, 360)
    text, buttons = QPlainTextEdit("\n\n".join(paragraphs)), QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    text.setReadOnly(True)
    buttons.rejected.connect(dialog.reject)
    column(dialog, text, buttons, margin=8)
    dialog.show()


class Messages:
    """One at a time, so that an old failure never stands beside a new success."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.last = ""

    def clear(self) -> None:
        bar = self._iface.messageBar()
        for item in bar.items():
            if item.title() == TITLE:
                bar.popWidget(item)

    def show(self, level: Any, text: str, details: Sequence[str] = (), actions: Sequence[Action] = ()) -> None:
        self.clear()
        self.last = " ".join([text, *details])
        bar = self._iface.messageBar()
        item = bar.createMessage(TITLE, html.escape(text))
        if details or len(text) > _LONGEST_IN_BAR:
            actions = (*actions, ("More…", lambda: show_text(self._iface.mainWindow(), TITLE, [text, *details])))
        for title, act in actions:
            item.layout().addWidget(button(title, title, act))
        bar.pushWidget(item, level, _SECONDS.get(level, 0))

    def list_out(self, title: str, paragraphs: Sequence[str]) -> None:
        """In a window of its own, for what the user must read."""
        self.last = " ".join([self.last, *paragraphs])
        show_text(self._iface.mainWindow(), f"{TITLE}: {title.lower()}", paragraphs)

    def failure(self, text: str, actions: Sequence[Action] = ()) -> None:
        self.show(Qgis.MessageLevel.Critical, text, (), actions)

    def note(self, text: str) -> None:
        self.show(Qgis.MessageLevel.Info, text)
