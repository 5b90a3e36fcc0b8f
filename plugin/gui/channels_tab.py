"""What can be had at the site: each channel's best facility, the best first."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QModelIndex, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy, QStyledItemDelegate, QWidget

from ..core.channels import ALL_CHANNELS, NON_RESERVED_BAND, RESERVED_BAND, is_in_band, megahertz_text
from ..core.errors import CancelledError, InputError, Progress, SpacingError
from ..core.offers import words
from ..core.offers.offer import CLOSED, OPEN, UNSETTLED, Offer
from ..core.offers.ranking import ranked
from ..core.offers.search import ChannelSearch, searched_site
from ..core.station import Station
from ..core.vocabulary import CLEAR, FM, FM_TRANSLATOR, REVIEW, SHORT
from ..exhibit.channel_report import ChannelReport, write_report
from ..layers.compat import Signal
from ..layers.symbols import VERDICT_COLOURS
from .deferred import OneJob, single_shot
from .fitting.fitted_table import FittedTable
from .save_as import ask_save_path
from .session import Session
from .widgets import TableColumn, choose, column, combo, menu_button, row, tooltip

_BANDS = (("All channels", ALL_CHANNELS), ("Noncommercial", RESERVED_BAND), ("221 to 300", NON_RESERVED_BAND))
_FIRST_FILL_MS, _FILL_MS = 50, 250  # between two fillings of the table while rows come in; each holds up the search
_COLOURS = {OPEN: VERDICT_COLOURS[CLEAR], UNSETTLED: VERDICT_COLOURS[REVIEW], CLOSED: VERDICT_COLOURS[SHORT]}


def _power_column(title: str, tip: str, which: str) -> TableColumn:
    def size(offer: Offer) -> float | None:
        one = getattr(offer, which)
        return (one.erp_kw or 0.0) if one and one.power else None

    return TableColumn(title, tip, size, item_text=lambda offer: getattr(offer, which).power)


_PLAIN = _power_column("Non-DA", "The highest class and ERP with no pattern. Click to take it", "plain")
_PATTERNED = _power_column("With DA", "The highest with a pattern, if that is more. Click to take it", "patterned")
_COLUMNS = (
    TableColumn("Ch", "Green: open. Amber: it needs a showing or review. Red: closed", lambda one: one.channel),
    TableColumn("MHz", "Its frequency", lambda one: one.channel, megahertz_text),
    _PLAIN,
    _PATTERNED,
    TableColumn("People", "Inside the service contour of the facility in bold", lambda one: one.people, "{:,}".format),
    TableColumn("Change", "Whether the change is minor", lambda one: one.change or None),
    TableColumn("Takes", "What the facility in bold would take", words.takes),
    TableColumn("Limited by", "The station that leaves the least room", lambda one: words.limiting_text(one) or None),
)


class _OfferCells(QStyledItemDelegate):
    """Colours a row's channel by how it stands, and sets in bold the facility that a click on the row takes."""

    def initStyleOption(self, option: Any, index: QModelIndex) -> None:
        super().initStyleOption(option, index)
        offer, spec = index.model().items[index.row()], _COLUMNS[index.column()]
        option.font.setBold(spec is (_PATTERNED if offer.has_pattern else _PLAIN))

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        if index.column():
            super().paint(painter, option, index)
            return
        offer = index.model().items[index.row()]
        standing = UNSETTLED if offer.showings else offer.standing  # a showing is for the FCC to accept
        painter.save()
        painter.fillRect(option.rect, QColor(_COLOURS[standing]))
        painter.setPen(QColor("white"))
        painter.drawText(option.rect, Qt.AlignmentFlag.AlignCenter, index.data())
        painter.restore()


class ChannelsTab(QWidget):
    found = Signal()  # `offers` or `is_searching` has changed
    saved = Signal(object)  # the Path of a report
    claim_wanted = Signal()  # a released name; the box now offers the claim

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._job = session, OneJob()
        self._searched: tuple[object, ...] | None = None
        self._communities: object = None  # those of the search; they hold arrays, which == cannot compare
        self._arrived: list[Offer] = []  # the search's thread adds to it
        self._fault = ""
        self._in_hand: tuple[int | None, int | None] = None, None  # the site's id, and its channel
        self._filling = single_shot(self, self._fill)
        self.offers: list[Offer] = []
        self.band = combo("The channels to search. Noncommercial is 201 to 220, and says that you qualify", _BANDS)
        self.summary = QLabel()
        self.summary.setTextFormat(Qt.TextFormat.PlainText)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        reports = [("PDF…", partial(self.save_report, "PDF")), ("Spreadsheet…", partial(self.save_report, "XLSX"))]
        self.report = menu_button("Report", "These channels, to hand to an engineer", reports)
        self.table = FittedTable("", _COLUMNS, ("Limited by", "MHz"), "Takes", wraps=False)
        self.table.bold = {_PLAIN.title, _PATTERNED.title}
        self.table.setItemDelegate(_OfferCells(self.table))
        self.table.setItemDelegateForColumn(0, None)
        self.table.setMouseTracking(True)
        column(self, row(self.band, self.summary, self.report, stretch=[1]), self.table, margin=3)
        self.table.entered.connect(lambda index: self.table.setToolTip(tooltip(*words.described(self._at(index)))))
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(lambda index: self.take(self._at(index)))
        self.band.activated.connect(self._search_anew)
        session.changed.connect(self._refresh)

    @property
    def is_searching(self) -> bool:
        return self._job.is_running

    @property
    def best(self) -> Offer | None:
        """The first offer, if it is open."""
        return next((one for one in self.offers[:1] if one.standing == OPEN), None)

    @property
    def terrain_wanted(self) -> list[Station]:
        """The stations whose terrain may open a channel, or allow it more."""
        return list(dict.fromkeys(station for one in self.offers for station in one.terrain_wanted))

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def hideEvent(self, event: Any) -> None:
        super().hideEvent(event)
        self._refresh()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._show_summary()

    def abandon(self) -> None:
        """Stops a search and drops its rows. It starts again when it is next wanted."""
        if self._searched is not None:
            self._job.abandon()
            self._searched, self._communities, self._arrived, self._fault = None, None, [], ""
            self._fill()

    def take(self, offer: Offer) -> None:
        """Makes the offer's facility the site in hand."""
        with self._session.reporting():
            self._session.take(offer.taken_by(self._session.site))

    def _at(self, index: QModelIndex) -> Offer:
        """The facility of a cell: the one that it names, or else its row's best."""
        offer: Offer = self.table.rows.items[index.row()]
        named = {_PLAIN: offer.plain, _PATTERNED: offer.patterned}.get(_COLUMNS[index.column()])
        return named or offer

    @property
    def _band(self) -> str:
        return self.band.currentData() if self._session.site.service in (FM, FM_TRANSLATOR) else ALL_CHANNELS

    def _refresh(self) -> None:
        """Searches anew if the rows are outdated and wanted. Outdated rows never stay, wanted or not."""
        session, inputs = self._session, self._session.inputs
        self._show_band()
        if not (inputs and session.is_placed) or session.is_mistyped:
            self.abandon()
            return
        # The channel and the power in hand do not matter, so the table keeps its place when a row is taken.
        basis = session.contours.basis
        searched = searched_site(session.site, self._band), self._band, inputs.rulebook, basis.neighbours
        is_wanted = self.isVisible() or not session.has_channel
        is_outdated = searched != self._searched or basis.communities is not self._communities
        if is_outdated or (self.is_searching and not is_wanted):
            self.abandon()
        if is_wanted and self._searched is None:
            self._searched, self._communities = searched, basis.communities
            facility_of = partial(basis.counted, rulebook=inputs.rulebook)
            self._search(ChannelSearch(inputs.rulebook, session.site, facility_of, basis.terrain, self._band))
        self._select_channel_in_hand()

    def _show_band(self) -> None:
        """A choice of band ends with its site, or with a channel outside it: it must not hide the next one's."""
        session, (site_id, channel) = self._session, self._in_hand
        self._in_hand = session.site_id, session.site.channel if session.has_channel else None
        is_outside = self._in_hand[1] not in (None, channel) and not is_in_band(session.site.channel, self._band)
        if is_outside or site_id not in (None, session.site_id):
            choose(self.band, ALL_CHANNELS)
        self.band.setVisible(session.site.service in (FM, FM_TRANSLATOR))

    def _search_anew(self) -> None:
        self.abandon()
        self._refresh()

    def _search(self, search: ChannelSearch) -> None:
        arrived = self._arrived

        def work(progress: Progress) -> None:
            for offer in search.offers(progress):
                arrived.append(offer)

        self._job.start("Searching the channels", work, self._on_done, self._on_failed)
        self._fill()

    def _on_done(self, _: None) -> None:
        self._fill()
        self._count_people()

    def _count_people(self) -> None:
        """Looks for a count of people that holds the widest contour. If there is one, the search is made anew."""
        session = self._session
        widest = max(self.offers, key=lambda one: one.area_km2 or 0.0, default=None)
        if widest and widest.area_km2 and widest.people is None:
            rulebook = session.feed.rulebook
            session.contours.supply.look_up(session.contours.basis.facility(widest.site, rulebook), rulebook)

    def _on_failed(self, error: SpacingError) -> None:
        self._fault = "Cancelled. Choose the band to search again." if isinstance(error, CancelledError) else str(error)
        self._fill()

    def _fill(self) -> None:
        offers = ranked({one.channel: one for one in self._arrived[:]}.values())
        if offers != self.offers:
            self.offers = offers
            self.table.rows.set_items(offers)
            self.table.fit_columns()
            self._select_channel_in_hand()
        if self.is_searching:
            self._filling.start(_FILL_MS if offers else _FIRST_FILL_MS)
        self.report.setEnabled(bool(offers) and not (self.is_searching or self._fault))
        self._show_summary()
        self.found.emit()

    def _show_summary(self) -> None:
        if self.is_searching:
            text = f"Searching… {len(self.offers)} done"
        else:
            text = self._fault or (words.count_text(self.offers) if self.offers else "")
        self.summary.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.summary.width()))
        self.summary.setToolTip(tooltip(text))

    def _select_channel_in_hand(self) -> None:
        session, channels = self._session, [one.channel for one in self.table.rows.items]
        self.table.clearSelection()
        if session.has_channel and session.site.channel in channels:
            self.table.setAutoScroll(False)  # rows that come in must not move the view
            self.table.selectRow(channels.index(session.site.channel))
            self.table.setAutoScroll(True)

    def save_report(self, file_format: str = "PDF") -> None:
        session = self._session
        with session.reporting():
            if not (self.report.isEnabled() and session.inputs):
                raise InputError("The channel search is not finished. Open Channels, and wait for it.")
            report = ChannelReport(session.site, self._band, self.offers, session.inputs)
            path = ask_save_path(self, session.project, f"{session.site.name} channels", file_format)
            if path:
                write_report([report], session.project, path)
                self.saved.emit(path)
