"""Where the typing goes when a dialog opens."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QAbstractButton, QDialog, QDialogButtonBox, QPushButton

_BY_TAB = (Qt.FocusPolicy.TabFocus, Qt.FocusPolicy.StrongFocus, Qt.FocusPolicy.WheelFocus)


def focus_first_field(dialog: QDialog, buttons: QDialogButtonBox) -> None:
    """Focuses the first field, or else the default button, unless the dialog has chosen. Qt would take Cancel."""
    if dialog.focusWidget() is not None:
        return
    widget: Any = dialog.nextInFocusChain()
    while widget is not dialog:
        is_usable = widget.focusPolicy() in _BY_TAB and widget.isEnabled() and widget.isVisibleTo(dialog)
        if is_usable and widget.window() is dialog and not isinstance(widget, QAbstractButton):
            widget.setFocus(Qt.FocusReason.TabFocusReason)
            return
        widget = widget.nextInFocusChain()
    for one in buttons.buttons():
        if isinstance(one, QPushButton) and one.isDefault():
            one.setFocus()
