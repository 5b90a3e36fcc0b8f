"""Undo and Redo, as buttons whose tips name their step, and as the usual keys."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QToolButton,
    QWidget,
)

from ...layers import compat
from ..deferred import Connections
from ..widgets import column, row, tooltip
from .history import History

_KEYS = {"Undo": ("Ctrl+Z",), "Redo": ("Ctrl+Y", "Ctrl+Shift+Z")}


class UndoBar(QWidget):
    def __init__(self, history: History, window: QWidget, panel: QWidget) -> None:
        super().__init__()
        self._history, self._stack, self._owners = history, history.stack, (window, panel)
        self.undo, self.redo = self._button("Undo", history.undo), self._button("Redo", history.redo)
        self._keys = {"Undo": self._key_action(history.undo), "Redo": self._key_action(history.redo)}
        # QGIS's own, for a layer that is being edited. Two actions on one key would stop each other.
        self._rivals = {name: window.findChild(compat.QAction, f"mAction{name}") for name in _KEYS}
        column(self, row(self.undo, self.redo, stretch=[0, 1]))
        signals = [self._stack.indexChanged, self._stack.undoTextChanged, self._stack.redoTextChanged]
        signals += [history.typing_changed, *(one.changed for one in self._rivals.values() if one is not None)]
        self._signals = Connections(*((signal, self._refresh) for signal in signals))
        self._refresh()

    def _button(self, name: str, act: Callable[[], None]) -> QToolButton:
        made = QToolButton()
        made.clicked.connect(lambda: act())
        made.setIcon(QgsApplication.getThemeIcon(f"/mAction{name}.svg"))
        return made

    def _key_action(self, act: Callable[[], None]) -> Any:
        action = compat.QAction(self)
        action.triggered.connect(lambda: act())
        for owner in self._owners:  # the panel may float, as a window of its own
            owner.addAction(action)
        return action

    def serve(self, panel: QWidget) -> None:
        # A list or a number box takes the keys for the text box within it.
        boxes: list[Any] = panel.findChildren((QLineEdit, QComboBox, QAbstractSpinBox))
        for box in boxes:
            box.installEventFilter(self)

    def eventFilter(self, box: QObject | None, event: Any) -> bool:
        """Takes Ctrl+Z and Ctrl+Y from a text box, unless it holds typing that has not been entered."""
        if box is None or event.type() != QEvent.Type.ShortcutOverride:
            return False
        text: Any = box if isinstance(box, QLineEdit) else box.findChild(QLineEdit)
        if text is None or text.isModified():
            return False
        is_control = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
        return is_control and event.key() in (Qt.Key.Key_Z, Qt.Key.Key_Y)

    def shut_down(self) -> None:
        self._signals.end()
        for owner in self._owners:
            for action in self._keys.values():
                owner.removeAction(action)

    def _refresh(self) -> None:
        stack, is_mistyped = self._stack, bool(self._history.drop_typing)
        steps = (
            ("Undo", self.undo, is_mistyped or stack.canUndo(), "the typing" if is_mistyped else stack.undoText()),
            ("Redo", self.redo, stack.canRedo(), stack.redoText()),
        )
        for name, widget, is_possible, step in steps:
            title, rival = f"{name} {step}".strip(), self._rivals[name]
            widget.setEnabled(is_possible)
            widget.setText(title.replace("&", "&&"))
            widget.setToolTip(tooltip(f"{title} ({_KEYS[name][0]})"))
            taken = rival.shortcuts() if rival is not None and rival.isEnabled() else []
            self._keys[name].setShortcuts([key for key in map(QKeySequence, _KEYS[name]) if key not in taken])
