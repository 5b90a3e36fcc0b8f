"""The statement and the checklist of the study in hand, as rows of the export dialog."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from urllib.parse import urlsplit

from qgis.PyQt.QtWidgets import QWidget

from ...core.errors import CancelledError, InputError, SpacingError
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, SHORT
from ...exhibit.content import has_area
from ...exhibit.export import Export
from ...exhibit.words.checklist import Item
from ...exhibit.words.edits import Statement, statement_of, stored_edit
from ...layers import settings
from ..deferred import single_shot
from ..export_dialog import ExportDialog
from ..session import Session
from ..widgets import button, row, text_label
from .checklist import Checklist
from .statement_dialog import StatementDialog

_SETTLE_MS = 100  # one arrival changes the study several times


class ReviewedExportDialog(ExportDialog):
    def __init__(
        self,
        parent: QWidget,
        session: Session,
        study: Study,
        export: Callable[[Sequence[int]], Export],
        selected: Sequence[int] = (),
    ) -> None:
        """`export` makes the Export of the sites with the given ids or, given none, of the site in hand."""
        super().__init__(parent, len(session.book.sites), session.history.document.text, len(selected))
        self._session, self._study, self._export, self._selected = session, study, export, selected
        self.site_ids: Sequence[int] = ()  # those that the checklist is about
        self.setMinimumWidth(620)
        self.wording, self.checklist = text_label(), Checklist()
        self.reword = button(
            "Edit statement…", "Read the statement of the site in hand, or add to it", self._ask_statement
        )
        self.form.insertRow(self.form.rowCount() - 1, "Statement", row(self.wording, self.reword, stretch=[0]))
        self.form.insertRow(self.form.rowCount() - 1, self.checklist)
        if any(one.zone for one in study.findings):
            host = urlsplit(settings.STREET_MAP_ADDRESS.get()).hostname
            fetched = f"Unless the project has imagery, the street map under the zone is fetched from {host}."
            self.form.insertRow(self.form.rowCount() - 1, text_label(fetched))
        is_sited = study.verdict != SHORT and study.proposal.proceeding_used != ALLOTMENT
        self.with_area.setChecked(has_area(study) and not is_sited)
        self.with_area.setVisible(has_area(study) or len(session.book.sites) > 1)
        self._is_reviewing, self._later = False, single_shot(self, self._follow_study)
        self._later.setInterval(_SETTLE_MS)
        session.changed.connect(self._later.start)
        for option in (self.every_site, self.selected_sites):
            option.toggled.connect(lambda _: self._follow_choice())
        self._review()
        self.fit()

    def _statement(self) -> Statement:
        return statement_of(self._study, self._session.book.statement(self._session.site_id))

    def _ticked(self) -> Sequence[int]:
        if self.every_site.isChecked():
            return list(self._session.book.sites)
        return self._selected if self.selected_sites.isChecked() else ()

    def _follow_choice(self) -> None:
        """Reviews the ticked sites, only once when ticking one box unticks the other."""
        if self._ticked() != self.site_ids:
            self._review()

    def _follow_study(self) -> None:
        """Reviews the study again when terrain or stations arrive: the PDF will have them, so the checklist must."""
        if self._is_reviewing:
            self._later.start()
        elif self.isVisible():
            self._review()

    def _review(self) -> None:
        self._study = self._session.study or self._study
        statement = self._statement()
        edited = "Some of your wording is left out" if statement.problem else "With your wording"
        self.wording.setText(edited if statement.edited else "Drafted from the results")
        self._is_reviewing, self.site_ids = True, self._ticked()
        try:
            self.checklist.show_items(self._export(self.site_ids).checklist())
        except CancelledError:
            if not self.site_ids:
                self.checklist.show_items([Item(SHORT, "The checklist was cancelled.")])
            self.every_site.setChecked(False)
            self.selected_sites.setChecked(False)
        except SpacingError as error:
            self.checklist.show_items([Item(SHORT, str(error))])
        finally:
            self._is_reviewing = False

    def _ask_statement(self) -> None:
        keep = partial(self._keep, self._study)  # the words are about the results that the editor opened on
        if StatementDialog(self, self._study.proposal.name, self._statement(), keep).ask():
            self._review()

    def _keep(self, study: Study, text: str) -> None:
        session = self._session
        session.history.stepping.emit()
        if session.site_id is None:
            raise InputError("This site is not among the study's sites yet, so it cannot keep a statement.")
        session.book.set_statement(session.site_id, stored_edit(study, text))
