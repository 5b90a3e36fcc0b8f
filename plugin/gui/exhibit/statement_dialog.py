"""The engineering statement, for the preparer to reword."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtWidgets import QDialogButtonBox, QPlainTextEdit, QWidget

from ...exhibit.words.edits import Statement
from ..widgets import FormDialog, button, text_label

_INTRODUCTION = (
    "Add what you like: it is saved with the study, and printed unchecked. When the results change, the drafted "
    "sentences follow them. Your own stay, unless they quote a figure that has changed: those are listed for you."
)


class StatementDialog(FormDialog):
    def __init__(self, parent: QWidget, site_name: str, statement: Statement, keep: Callable[[str], None]) -> None:
        """`keep` raises a SpacingError if the text cannot be kept."""
        super().__init__(parent, f"Engineering statement: {site_name}", _INTRODUCTION, "Use this statement")
        self._keep = keep
        self.setMinimumWidth(720)
        self.changes = QPlainTextEdit("\n".join(statement.left_out))
        if statement.left_out:
            self.form.addRow(text_label("This wording of yours is out of date. Copy back what you still want:"))
            self.changes.setReadOnly(True)
            self.changes.setMaximumHeight(110)
            self.form.addRow(self.changes)
        self.editor = QPlainTextEdit(statement.merged or statement.edited or statement.draft)
        self.editor.setMinimumHeight(300)
        self.editor.setTabChangesFocus(True)
        self.form.addRow(self.editor)
        self.redraft = button(
            "Use the study's wording", "Ctrl+Z in the text brings yours back", lambda: self._replace(statement.draft)
        )
        self.buttons.addButton(self.redraft, QDialogButtonBox.ButtonRole.ResetRole)
        self.editor.setFocus()

    def _replace(self, text: str) -> None:
        """Replaces the editor's text so that Ctrl+Z brings it back, which it would not after setPlainText."""
        self.editor.selectAll()
        self.editor.insertPlainText(text)
        self.editor.setFocus()

    def read(self) -> None:
        self._keep(self.editor.toPlainText())
