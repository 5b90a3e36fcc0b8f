"""On which channel the site would work, and what it would take."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ..core.channel_search import Option, best_options, is_reserved, ranked, search_channels
from ..core.channels import FM_CHANNELS, fm_megahertz, tv_lower_megahertz
from ..core.errors import CancelledError, InputError, SpacingError
from ..core.reasons import Reason
from ..core.remedies import prospect as kinds
from ..core.remedies.search import search_remedies
from ..core.study import Study
from ..core.vocabulary import CLEAR, FM, FM_CLASSES, REVIEW
from ..exhibit.content import signed
from ..layers.compat import Signal
from .band_chart import BandChart, described
from .deferred import OneJob
from .fitting.fitted_table import FittedTable
from .protection.waivers import unclaimed_showings
from .session import Session
from .widgets import TableColumn, button, column, row, text_label, tooltip

_COUNTED = (
    ((kinds.BY_CONTOURS, kinds.ON_REQUEST), "by contours"),
    ((kinds.BY_WAIVER, kinds.BY_WAIVER_AND_REVIEW), "by a waiver"),
    ((kinds.BY_SHOWING,), "by a showing"),
    ((kinds.BY_MOVE,), "by a move"),
    ((kinds.AT_LESS_POWER,), "at less power"),
    ((kinds.NEEDS_REVIEW, kinds.WITH_A_CATCH), "for review"),
    ((kinds.NEEDS_CONTOURS,), "for a contour study"),
    ((kinds.NEEDS_DATA,), "unsettled for want of data"),
)


def _limited_by(option: Option) -> str:
    is_only_doubted = bool(option.note) and option.verdict == REVIEW and (option.room_km or 0.0) >= 0
    return option.limiting.label if option.limiting and not is_only_doubted else option.note


def _megahertz(channel: int) -> str:
    if channel in FM_CHANNELS:
        return f"{fm_megahertz(channel):.1f}"
    return f"{tv_lower_megahertz(channel)}-{tv_lower_megahertz(channel) + 6}"


def _remedy(option: Option) -> str:
    text = option.prospect.text if option.prospect else ""
    return f"reserved: {text}" if option.is_reserved else text


_COLUMNS = (
    TableColumn("Stations", "Toward the other stations alone. Open a row for its outcome", lambda one: one.verdict),
    TableColumn("Ch", "The channel", lambda one: one.channel),
    TableColumn("MHz", "Its frequency", lambda one: one.channel, _megahertz),
    TableColumn("Class", "The highest class that fits", lambda one: one.station_class),
    TableColumn(
        "Remedy",
        "What it would take to obtain the channel",
        lambda one: (one.is_reserved, one.prospect.rank if one.prospect else ()),
        item_text=_remedy,
    ),
    TableColumn(
        "Margin",
        "To the limiting station in km; between the contours, where they decide",
        lambda one: one.room_km,
        signed,
    ),
    TableColumn(
        "Limited by", "The station that decides the result, or else why there is no clear verdict", _limited_by
    ),
)
_ROOMY_LINES = 17  # of text; in a lower tab the chart gives its room to the table
_TABLE_TIP = "The best channels first. Click one to study it"


class ChannelsTab(QWidget):
    claim_wanted = Signal()  # for the showing that the channel in hand needs

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._searched: object = None
        self._job = OneJob()
        self._status = ""  # stands in for the count until the remedies are known
        self._opened = 0  # the channel that was last chosen here
        self.options: list[Option] = []
        self.summary, self.chart = text_label(), BandChart()
        self.every_class = QCheckBox("Every class")
        self.every_class.setToolTip("A row for each class, not just the best for each channel")
        self.move_site = button("", "Take the remedy of the channel in hand. Undo takes it back", self._take_remedy)
        self.table = FittedTable(_TABLE_TIP, _COLUMNS, (), "Remedy")
        self.table.widest = {"Limited by": 13}
        self.table.setMinimumHeight(45)
        self.table.setMouseTracking(True)
        heading = row(self.summary, self.move_site, self.every_class, stretch=[0])
        column(self, heading, self.chart, self.table, margin=3).setStretch(2, 1)
        self.table.entered.connect(
            lambda index: self.table.setToolTip(tooltip(*described(self.table.rows.items[index.row()]), _TABLE_TIP))
        )
        self.every_class.toggled.connect(self._fill_table)
        self.chart.chosen.connect(self._open)
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(lambda index: self._open(self.table.rows.items[index.row()]))
        session.changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def hideEvent(self, event: Any) -> None:
        super().hideEvent(event)
        self.abandon()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._show_in_hand()

    def abandon(self) -> None:
        """Stops the search for remedies. It starts again when it is next wanted."""
        if self._job.is_running:
            self._job.abandon()
            self._searched = None

    def _open(self, option: Option) -> None:
        self._opened = option.channel
        request = {"contour_protection": True} if option.prospect and option.prospect.kind == kinds.ON_REQUEST else {}
        rows = self.options
        self._session.edit(channel=option.channel, station_class=option.station_class, **request)
        if (
            request and self._job.is_running and not self.options
        ):  # a request makes no row worse, so these may stand meanwhile
            self._show(rows, self._status)

    @property
    def _offer(self) -> tuple[str, Callable[[], None]] | None:
        """The words and the act that take the remedy of the channel and class in hand, if a click can."""
        session, site = self._session, self._session.site
        tuning = site.channel, site.station_class if site.service == FM else ""
        prospect = next((one.prospect for one in self.options if (one.channel, one.station_class) == tuning), None)
        if prospect is None or session.study is None:
            return None
        if prospect.move:
            return "Move there", partial(session.move_to, prospect.move.lat, prospect.move.lon)
        figures = prospect.remedy.figures if isinstance(prospect.remedy, Reason) else {}
        if "kw" in figures:
            is_requested = site.contour_protection or bool(figures["request"])
            there = site.at_erp(figures["kw"])._replace(contour_protection=is_requested)
            return f"Use {figures['kw']:g} kW", partial(session.become, there)
        return ("Claim the showing…", self.claim_wanted.emit) if unclaimed_showings(session.study) else None

    def _take_remedy(self) -> None:
        if offer := self._offer:
            with self._session.reporting():
                offer[1]()

    def _refresh(self) -> None:
        study = self._session.study
        if not self.isVisible():
            return
        # The channel and class in hand do not matter, so the table keeps its place when a row is opened.
        site = study and study.proposal._replace(channel=0, station_class="", name="")
        facility = study.facility if study else None
        place = facility.community.place if facility and facility.community else None
        searched = study and (study.rulebook, site, facility and facility.neighbours, place)
        if searched != self._searched or not study:
            self.abandon()
            self._searched = searched
            self._search(study)
        elif study.proposal.channel != self._opened and self._marked(self.options) != self.options:
            self._show(self.options, self._status)
        self._show_in_hand()

    def _marked(self, options: list[Option]) -> list[Option]:
        """The options, with the reserved band marked unless the site is in it: then the applicant may use it."""
        return [one._replace(is_reserved=is_reserved(one.channel, self._session.site)) for one in options]

    def _search(self, study: Study | None) -> None:
        if study is None:
            self._show([], "Place a site first.")
            return
        try:
            options = search_channels(study.rulebook, study.proposal)
        except InputError as error:
            self._show([], str(error))
            return
        if study.settler:  # contours may yet make a channel short that distance calls clear
            self._show([], "Working out the contours on each channel…")
        else:
            self._show(options, "Working out the remedies…")
        terrain = self._session.contours.basis.terrain
        work = partial(search_remedies, study.rulebook, study.proposal, study.facility, terrain)
        self._job.start("Remedies for each channel", work, self._show, self._failed)

    def _failed(self, error: SpacingError) -> None:
        self._searched = None
        why = "Open this tab again to start anew." if isinstance(error, CancelledError) else str(error)
        self._show(self.options, f"The search was not finished. {why}")

    def _show(self, options: list[Option], status: str = "") -> None:
        self.options, self._status = self._marked(options), status
        counts = _counts(self.options)
        self.summary.setText(status or f"By the stations alone: {'; '.join(counts[:3])}.")
        self.summary.setToolTip("" if status else tooltip(f"{'; '.join(counts)}."))
        self.every_class.setVisible(self._session.site.service == FM)
        self._fill_table()

    def _fill_table(self) -> None:
        self.table.rows.set_items((ranked if self.every_class.isChecked() else best_options)(self.options))
        self.table.fit_columns()
        self._show_in_hand()

    def _show_in_hand(self) -> None:
        is_low = self.height() < _ROOMY_LINES * self.fontMetrics().height() and not self.every_class.isChecked()
        self.chart.set_options(self.table.rows.items if is_low else self.options, self._session.site.channel, is_low)
        offer = self._offer
        self.move_site.setText(offer[0] if offer else "")
        self.move_site.setVisible(offer is not None)


def _counts(options: list[Option]) -> list[str]:
    """How many channels each remedy gives, the best first."""
    best = [(one, one.prospect.kind) for one in best_options(options) if one.prospect]
    counts = Counter(kind for one, kind in best if not one.is_reserved)
    classes = [one.station_class for one, kind in best if kind == CLEAR and one.station_class and not one.is_reserved]
    highest = f", up to Class {max(classes, key=FM_CLASSES.index)}" if classes else ""
    parts = [f"{counts[CLEAR]} clear{highest}"]
    parts += [f"{count} {words}" for group, words in _COUNTED if (count := sum(counts[kind] for kind in group))]
    reserved = sum(one.is_reserved and kind in kinds.CLEAR_HERE for one, kind in best)
    return [*parts, f"{reserved} clear in the reserved band"] if reserved else parts
