"""What is typed in a box, but not yet entered, is work too: Close asks about it, and Save takes it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtWidgets import QLineEdit, QWidget

from ..session import Session


def keep_typing(panel: QWidget, session: Session, ignored: Sequence[QLineEdit]) -> None:
    found: list[Any] = panel.findChildren(QLineEdit)
    boxes = [box for box in found if box not in ignored]

    def enter() -> None:
        for box in boxes:
            if box.isModified():
                box.editingFinished.emit()

    for box in boxes:
        box.textEdited.connect(lambda _: session.project.setDirty(True))
    session.saving.connect(enter)
