"""All the checks and notes of the site in hand. It stays open beside the map, and follows the study."""

from __future__ import annotations

import html
from typing import Any

from qgis.PyQt.QtWidgets import QDialog, QTabWidget, QWidget

from ..core.checks.check import Check
from ..layers.compat import Signal
from .findings_tab import WarningsTab
from .fitting.fitted_table import FittedTable
from .fitting.whole_lines import RichPane
from .outcome_words import headline
from .session import Session
from .widgets import TableColumn, button, column, row, tooltip

_COLUMNS = (
    TableColumn("Result", "The outcome is the worst of these, less those not studied", lambda one: one.result),
    TableColumn("Rule", "The section of 47 CFR", lambda one: one.rule),
    TableColumn("Subject", "What is checked", lambda one: one.subject),
)
_BESIDE = "This stands beside the outcome, and does not lower it."


class ChecksWindow(QDialog):
    asked = Signal(str)  # the name of what the panel is to do

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self.table, self.note = FittedTable("Select a check to see why", _COLUMNS, (), "Subject"), RichPane()
        tip = "Click the map where the allotment site is to be. The site itself stays"
        self.pick = button("Pick the allotment site on the map", tip, lambda: self.asked.emit("allotment"))
        self.unpick = button("Use the one found", "Give up the allotment site that you picked", self._unpick)
        buttons = row(self.pick, self.unpick, QWidget(), button("Close", "Close the list", self.close), stretch=[2])
        self.pages, self.notes, checks = QTabWidget(), WarningsTab(session), QWidget()
        self.pages.addTab(checks, "Checks")
        self.pages.addTab(self.notes, "Warnings and notes")
        column(self, self.pages, buttons, margin=6)
        layout = column(checks, self.table, self.note, margin=4)
        layout.setStretch(0, 3)
        layout.setStretch(1, 2)
        self.resize(560, 400)
        self.table.selectionModel().selectionChanged.connect(self._explain)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._refresh)

    def show_check(self, check: Check | None = None) -> None:
        """Opens the list at this check, or else at the one that decides the outcome."""
        self.show()
        self.raise_()
        self.pages.setCurrentIndex(0)
        assessment = self._session.assessment
        self._select(check or (assessment.deciding[0] if assessment else None))

    def show_notes(self) -> None:
        self.show_check()
        self.pages.setCurrentWidget(self.notes)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def _unpick(self) -> None:
        with self._session.reporting():
            self._session.edit(allotment_lat=None, allotment_lon=None)

    def _select(self, check: Check | None) -> None:
        rules = [one.rule for one in self.table.rows.items]
        if check in self.table.rows.items:
            self.table.selectRow(self.table.rows.items.index(check))
        elif rules:
            self.table.selectRow(rules.index(check.rule) if check and check.rule in rules else 0)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        site, assessment = self._session.site, self._session.assessment
        selected = next(iter(self.table.selected_items()), assessment.deciding[0] if assessment else None)
        self.setWindowTitle(f"Checks of {site.name}: {headline(assessment)}" if assessment else "Checks")
        self.table.rows.set_items(assessment.checks if assessment else ())
        self.table.fit_columns()
        self._select(selected)
        self._explain()
        allotment = assessment.allotment if assessment else None
        self.pick.setVisible(allotment is not None)
        self.unpick.setVisible(bool(allotment and allotment.is_chosen))

    def _explain(self) -> None:
        check = next(iter(self.table.selected_items()), None)
        if check is None:
            self.note.setPlainText("There is no outcome just now.")
            return
        title = f"<b>{html.escape(check.in_brief)}</b>"
        self.note.setHtml(title + tooltip(check.note, check.advice, _BESIDE if check.stands_beside else ""))
