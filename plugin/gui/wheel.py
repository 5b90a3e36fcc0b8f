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
    """Every combo, spin and date box within. The open list of a combo box still scrolls."""
    boxes: list[Any] = [*parent.findChildren(QComboBox), *parent.findChildren(QAbstractSpinBox)]
    for box in boxes:
        if box.findChild(_PassWheelOn) is None:
            box.installEventFilter(_PassWheelOn(box))
            if box.focusPolicy() == Qt.FocusPolicy.WheelFocus:
                box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)


class GuardedDialog(QDialog):
    """The base of every dialog that has such boxes."""

    def showEvent(self, event: Any) -> None:
        guard_from_wheel(self)
        super().showEvent(event)
