"""The mouse wheel scrolls. Left to Qt, it changes the box that happens to be under the pointer."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QComboBox, QDialog, QWidget


class _PassWheelOn(QObject):
    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() != QEvent.Type.Wheel:
            return False
        event.ignore()  # so Qt offers it to whatever holds the box
        return True


def guard_from_wheel(parent: QWidget) -> None:
    """Keeps the wheel from changing any combo, spin or date box within. A combo's open list still scrolls."""
    boxes: list[Any] = [*parent.findChildren(QComboBox), *parent.findChildren(QAbstractSpinBox)]
    for box in boxes:
        if box.findChild(_PassWheelOn) is None:
            box.installEventFilter(_PassWheelOn(box))
            if box.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)


class GuardedDialog(QDialog):
    """The base of the panel's dialogs, whose boxes the wheel does not change."""

    def showEvent(self, event: Any) -> None:
        guard_from_wheel(self)
        super().showEvent(event)

    def fit(self) -> None:
        """Fits the dialog's height to its rows and their wrapped text, which Qt does not do for a window."""
        self.layout().activate()
        self.resize(self.width(), self.layout().totalHeightForWidth(self.width()))

    def ask(self) -> bool:
        """Shows the dialog, once, and says whether it was accepted."""
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted
