"""Messages in QGIS's message bar, which has room for one short line."""

from __future__ import annotations

import html
from collections.abc import Callable, Sequence
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog
from qgis.gui import QgsMessageBarItem
from qgis.PyQt.QtCore import QCoreApplication, QEvent, Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QLabel, QPlainTextEdit, QSizePolicy, QWidget

from ..layers.tasks import JOB_NAME
from .widgets import button, column, tooltip

TITLE = "Broadcast Spacing"
Action = tuple[str, Callable[[], object]]
_SAVING = "Saving the study…"
_LONGEST_IN_BAR = 40  # characters; a longer message gets a button that shows it whole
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


class _Line(QLabel):
    """A label of one line, with as much of the text as fits. Its tooltip has the whole."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._whole = " ".join(text.split())
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setStyleSheet("color: black; background: none; border: none")  # the bar is pale in any theme
        self.setToolTip(tooltip(f"{TITLE}: {text}"))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        room = self.contentsRect().width() - 8
        self.setText(self.fontMetrics().elidedText(self._whole, Qt.TextElideMode.ElideRight, room))


class Messages:
    """The panel's messages, one at a time, so that an old failure never stands beside a new success."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.last = ""
        iface.messageBar().widgetAdded.connect(self._drop_task_notice)

    def shut_down(self) -> None:
        self._iface.messageBar().widgetAdded.disconnect(self._drop_task_notice)
        self.clear()

    def _drop_task_notice(self) -> None:
        """Removes the "Task complete" of a QGIS before 3.26, which would cover what the job had to say."""
        bar = self._iface.messageBar()
        item, tasks = bar.currentItem(), QgsApplication.taskManager().tasks()
        if (
            item
            and item.title()
            and item.text() in {one.description() for one in tasks if one.objectName() == JOB_NAME}
        ):
            bar.popWidget(item)

    def clear(self) -> None:
        bar = self._iface.messageBar()
        for item in bar.items():
            if item.objectName() == TITLE:
                bar.popWidget(item)

    def show(self, level: Any, text: str, details: Sequence[str] = (), actions: Sequence[Action] = ()) -> None:
        self.clear()
        self.last = " ".join([text, *details])
        bar = self._iface.messageBar()
        item = QgsMessageBarItem("")
        item.setObjectName(TITLE)
        layout: Any = item.layout()
        self._line = _Line(text)  # without a reference of ours, it would lose its Python side and stop fitting
        layout.addWidget(self._line, 1)
        if details or len(text) > _LONGEST_IN_BAR:
            actions = (*actions, ("More…", lambda: show_text(self._iface.mainWindow(), TITLE, [text, *details])))
        for title, act in actions:
            layout.addWidget(button(title, title, act))
        QgsMessageLog.logMessage(html.escape(self.last), TITLE, level, False)
        bar.pushWidget(item, level, _SECONDS.get(level, 0))

    def show_saving(self, is_saving: bool) -> None:
        """Shows that a save runs, over any other message. It is painted at once, since a save handles no events."""
        bar = self._iface.messageBar()
        for item in bar.items():
            if item.text() == _SAVING:
                bar.popWidget(item)
        if is_saving:
            bar.pushMessage(_SAVING, Qgis.MessageLevel.Info, 0)
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            bar.repaint()

    def list_out(self, title: str, paragraphs: Sequence[str]) -> None:
        """Shows what the user must read in a window of its own."""
        self.last = " ".join([self.last, *paragraphs])
        show_text(self._iface.mainWindow(), f"{TITLE}: {title.lower()}", paragraphs)

    def failure(self, text: str, actions: Sequence[Action] = ()) -> None:
        self.show(Qgis.MessageLevel.Critical, text, (), actions)

    def note(self, text: str) -> None:
        self.show(Qgis.MessageLevel.Info, text)
