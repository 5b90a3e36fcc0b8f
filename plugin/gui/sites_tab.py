"""All the project's sites, each with its outcome."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QItemSelection, QItemSelectionModel
from qgis.PyQt.QtWidgets import QWidget

from .data_actions import DataActions
from .deferred import single_shot
from .session import Session
from .site_book import CHECK_FIELDS, NOT_CHECKED
from .site_list import requesting
from .site_list.columns import SiteLine, line_of
from .site_list.table import SitesTable
from .site_list.working import WorkableErp
from .widgets import button, column, menu_button, row


class SitesTab(QWidget):
    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session = session
        self.table = SitesTable()
        self._in_hand: int | None = None
        self.delete = button("Delete", "Delete the selected sites. Undo brings them back", self._delete)
        entries = (
            ("Import sites…", partial(actions.ask_import, False)),
            ("Import sites, giving their datum…", partial(actions.ask_import, False, True)),
        )
        tip = "Check a spreadsheet of sites. Rows without a channel take the one chosen above"
        requests = (
            ("For all sites that need it", partial(self._change_request, requesting.request, True)),
            ("For the selected sites", partial(self._change_request, requesting.request, False)),
            ("Withdraw it from the selected sites", partial(self._change_request, requesting.withdraw, False)),
        )
        self.request = menu_button("Request 73.215", "Contour protection for many sites. Undo takes it back", requests)
        self.buttons = row(menu_button("Import sites…", tip, entries, True), self.request, self.delete)
        column(self, self.table, self.buttons, margin=3)
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(self._open)
        # However a row comes to be selected, and once the table has done with the click or key.
        self._opening = single_shot(self, self._open)
        for cause in (self.table.pressed, self.table.selectionModel().selectionChanged):
            cause.connect(lambda *_: self._opening.start(0))
        for change in (session.changed, session.book.checked, session.book.trials.answered):
            change.connect(self._refresh)

    def show_from_site_in_hand(self) -> None:
        """Scrolls the site in hand to the top. After an import, that is the first of the new sites."""
        for line in self.table.rows.items:
            if line.site_id == self._session.site_id:
                self.table.show_first(line)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()
        self._scroll_to_selection()

    def _scroll_to_selection(self) -> None:
        for index in self.table.selectionModel().selectedRows()[:1]:
            self.table.scrollTo(index)

    def _open(self) -> None:
        selected = self.table.selected_items()
        if len(selected) == 1 and selected[0].site_id != self._session.site_id:
            self._session.select(selected[0].site_id)

    def _delete(self) -> None:
        self._session.delete_sites([line.site_id for line in self.table.selected_items()])

    def _change_request(self, change: Callable[[Session, Iterable[int]], None], is_for_all: bool) -> None:
        lines = self.table.rows.items if is_for_all else self.table.selected_items()
        with self._session.reporting():
            change(self._session, [line.site_id for line in lines])

    def _lines(self) -> list[SiteLine]:
        """The table's rows. While the tab is in view, this also starts the trials of power that they await."""
        book, rulebook = self._session.book, self._session.feed.rulebook
        known = book.checks if rulebook else {}
        checks = {key: dict(zip(CHECK_FIELDS, known.get(key, NOT_CHECKED))) for key in book.sites}
        if rulebook and self.isVisible():
            book.trials.want([one["look"] for one in checks.values()], rulebook, book.basis)
        return [
            line_of(key, book.sites[key], check, book.trials.answer(check["look"] if rulebook else WorkableErp("")))
            for key, check in checks.items()
        ]

    def _select(self, site_ids: Collection[int | None]) -> None:
        flags, selection = QItemSelectionModel.SelectionFlag, QItemSelection()
        for row_number, line in enumerate(self.table.rows.items):
            if line.site_id in site_ids:
                index = self.table.rows.index(row_number, 0)
                selection.select(index, index)
        if not selection.isEmpty():
            self.table.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)

    def _refresh(self) -> None:
        session = self._session
        chosen = {line.site_id for line in self.table.selected_items()}
        lines = self._lines()
        if set(lines) != set(self.table.rows.items):
            self.table.rows.set_items(lines)
            self.table.kept = {"Channel"} if len({one.channel for one in lines}) > 1 else set()
            self.table.fit_columns()
        for widget in (self.request, self.delete):
            widget.setEnabled(bool(lines))
        keeps_choice = len(chosen) > 1 and session.site_id == self._in_hand and chosen <= session.book.sites.keys()
        self._select(chosen if keeps_choice else {session.site_id})
        self._opening.stop()  # that selection was not the user's
        if session.site_id != self._in_hand:
            self._in_hand = session.site_id
            self._scroll_to_selection()
