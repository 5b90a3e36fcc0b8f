"""The statement and the checklist of the study in hand, as rows of the export dialog."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import InputError
from ...core.study import Study
from ...exhibit.export import Export
from ...exhibit.words.edits import Statement, statement_of, stored_edit
from ..export_dialog import ExportDialog
from ..session import Session
from ..widgets import button, row, text_label
from .checklist import Checklist
from .statement_dialog import StatementDialog


class ReviewedExportDialog(ExportDialog):
    def __init__(self, parent: QWidget, session: Session, study: Study, export: Callable[[bool], Export]) -> None:
        """`export` gives that of the site in hand, or of every site."""
        super().__init__(parent, len(session.book.sites), session.history.document.text)
        self._session, self._study, self._export = session, study, export
        self.setMinimumWidth(620)
        self.wording, self.checklist = text_label(), Checklist()
        self.reword = button("Edit statement…", "Read or reword the statement of the site in hand", self._ask_statement)
        self.form.insertRow(len(self.boxes), "Statement", row(self.wording, self.reword, stretch=[0]))
        self.form.addRow(self.checklist)
        self.every_site.toggled.connect(lambda _: self._review())
        self._review()
        self.fit()

    def _statement(self) -> Statement:
        return statement_of(self._study, self._session.book.statement(self._session.site_id))

    def _review(self) -> None:
        statement = self._statement()
        edited = "Yours is out of date, and is held back" if statement.problem else "In your wording"
        self.wording.setText(edited if statement.edited else "Drafted from the results")
        with self._session.reporting():
            self.checklist.show_items(self._export(self.every_site.isChecked()).checklist())

    def _ask_statement(self) -> None:
        if StatementDialog(self, self._study.proposal.name, self._statement(), self._keep).ask():
            self._review()

    def _keep(self, text: str) -> None:
        session = self._session
        session.history.stepping.emit()
        if session.site_id is None:
            raise InputError("This site is not among the study's sites yet, so it cannot keep a statement.")
        session.book.set_statement(session.site_id, stored_edit(self._study, text))
