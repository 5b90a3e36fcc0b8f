"""The panel rewrites its boxes at every change, and a job may end while the user is typing in one."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from qgis.PyQt.QtWidgets import QApplication, QComboBox, QLineEdit


@contextlib.contextmanager
def typing_kept() -> Iterator[None]:
    focus = QApplication.focusWidget()
    box = focus.lineEdit() if isinstance(focus, QComboBox) else focus
    if not (isinstance(box, QLineEdit) and box.isModified()):
        yield
        return
    text, cursor = box.text(), box.cursorPosition()
    yield
    box.setText(text)
    box.setCursorPosition(cursor)
    box.setModified(True)
