"""All the project's sites, each with its verdict."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QItemSelection, QItemSelectionModel, QTimer
from qgis.PyQt.QtWidgets import QAbstractItemView, QWidget

from ..core.vocabulary import CLEAR, REVIEW
from ..exhibit.content import signed
from ..layers.site_layer import Site
from .data_actions import DataActions
from .fitting.fitted_table import FittedTable
from .protection.explanation import contour_margin_text
from .session import Session
from .site_book import CHECK_FIELDS, NOT_CHECKED
from .widgets import TableColumn, button, column, menu_button, row


class SiteLine(NamedTuple):
    site_id: int
    name: str
    channel: str
    verdict: str | None
    margin_km: float | None
    limiting: str | None
    coverage: str | None = None
    contour_km: float | None = None
    remedy: str | None = None
    power: str | None = None
    request: str | None = None


_COLUMNS = (
    TableColumn("Result", "short, review or clear", lambda one: one.verdict),
    TableColumn("Site", "Rename it under Details", lambda one: one.name),
    TableColumn(
        "Power", "An ERP outside the class: the most that it allows at this height", lambda one: one.power or None
    ),
    TableColumn("Community", "Whether it is covered, and the share of its area", lambda one: one.coverage or None),
    TableColumn("Channel", "Service, channel and class", lambda one: one.channel),
    TableColumn(
        "By contours",
        "Where the result rests on contours, the least gap between them in km",
        lambda one: one.contour_km,
        contour_margin_text,
    ),
    TableColumn(
        "73.215",
        "Open: contour protection may be requested. Too close: inside the minimum of 73.215(e). "
        "No cure: another shortfall is not open to it",
        lambda one: one.request or None,
    ),
    TableColumn("Margin", "To the limiting station, in km", lambda one: one.margin_km, signed),
    TableColumn(
        "Limited by",
        "The station that decides the result, or else why there is no clear verdict",
        lambda one: one.limiting,
    ),
    TableColumn("Remedy", "What would make it clear", lambda one: one.remedy if one.verdict != CLEAR else None),
)


def _cause(check: Mapping[str, Any]) -> str | None:
    """Where no station is in conflict, a review comes of the doubt that the warnings begin with."""
    is_only_doubted = check["verdict"] == REVIEW and not check["conflicts"]
    return check["warnings"].partition(" | ")[0] if is_only_doubted else check["limiting"]


def _line(site_id: int, site: Site, values: Sequence[Any]) -> SiteLine:
    check, one = dict(zip(CHECK_FIELDS, values)), site.proposal
    channel = f"{one.service} {one.channel}{one.station_class}" if one else ""
    shown = {
        name: check[name] for name in ("verdict", "margin_km", "coverage", "contour_km", "remedy", "power", "request")
    }
    return SiteLine(site_id, site.name, channel, limiting=site.fault or _cause(check), **shown)


class SitesTab(QWidget):
    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session = session
        self.table = FittedTable(
            "Click a site to study it", _COLUMNS, ["Remedy", "Channel", "Margin"], "Limited by", wraps=False
        )
        self.table.widest = {"Site": 16}
        self._in_hand: int | None = None
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.delete = button("Delete", "Delete the selected sites. Undo brings them back", self._delete)
        entries = (
            ("Import sites…", partial(actions.ask_import, False)),
            ("Import sites, giving their datum…", partial(actions.ask_import, False, True)),
        )
        tip = "Check a spreadsheet of sites. Rows without a channel take the one chosen above"
        column(self, self.table, row(menu_button("Import sites…", tip, entries, True), self.delete), margin=3)
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(self._open)
        # However a row comes to be selected, and once the table has done with the click or key.
        self._opening = QTimer(self)
        self._opening.setSingleShot(True)
        self._opening.timeout.connect(self._open)
        for cause in (self.table.pressed, self.table.selectionModel().selectionChanged):
            cause.connect(lambda *_: self._opening.start(0))
        session.changed.connect(self._refresh)
        session.book.checked.connect(self._refresh)

    def show_from_site_in_hand(self) -> None:
        """After an import it is the first of the new sites."""
        for line in self.table.rows.items:
            if line.site_id == self._session.site_id:
                self.table.show_first(line)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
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
        checks = session.book.checks if session.feed.rulebook else {}
        lines = [_line(key, site, checks.get(key, NOT_CHECKED)) for key, site in session.book.sites.items()]
        if set(lines) != set(self.table.rows.items):
            self.table.rows.set_items(lines)
            self.table.kept = {"Channel"} if len({one.channel for one in lines}) > 1 else set()
            self.table.fit_columns()
        self.delete.setEnabled(bool(lines))
        keeps_choice = len(chosen) > 1 and session.site_id == self._in_hand and chosen <= session.book.sites.keys()
        self._select(chosen if keeps_choice else {session.site_id})
        self._opening.stop()  # that selection was not the user's
        if session.site_id != self._in_hand:
            self._in_hand = session.site_id
            self._scroll_to_selection()
