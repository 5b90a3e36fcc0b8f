"""On which channel the site would work."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ..core.channel_search import Option, best_options, highest_classes, search_channels
from ..core.channels import frequency_text
from ..core.errors import InputError
from ..core.vocabulary import FM, FM_CLASSES, REVIEW
from ..exhibit.content import signed
from .band_chart import BandChart
from .session import Session
from .widgets import Table, TableColumn, column, row, text_label


def _is_only_doubted(option: Option) -> bool:
    return bool(option.note) and option.verdict == REVIEW


_COLUMNS = (
    TableColumn("Result", "short, review or clear", lambda one: one.verdict),
    TableColumn("Ch", "The channel", lambda one: one.channel),
    TableColumn("Frequency", "Its frequency", lambda one: one.channel, frequency_text),
    TableColumn("Class", "The highest class that fits", lambda one: one.station_class),
    TableColumn("Margin", "To the limiting station, in km", lambda one: one.margin_km, signed),
    TableColumn(
        "Limited by",
        "The station that decides the result, or else why there is no clear verdict",
        lambda one: one.limiting.label if one.limiting and not _is_only_doubted(one) else one.note,
    ),
)


class ChannelsTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._searched: object = None
        self.options: list[Option] = []
        self.summary, self.chart = text_label(), BandChart()
        self.every_class = QCheckBox("Every class")
        self.every_class.setToolTip("A row for each class, not just the highest that fits each channel")
        self.table = Table("The best channels first. Click one to study it", _COLUMNS)
        column(self, row(self.summary, self.every_class, stretch=[0]), self.chart, self.table, margin=3).setStretch(
            2, 1
        )
        self.every_class.toggled.connect(self._fill_table)
        self.chart.chosen.connect(self._open)
        for signal in (self.table.clicked, self.table.activated):
            signal.connect(lambda index: self._open(self.table.rows.items[index.row()]))
        session.changed.connect(self._refresh)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def _open(self, option: Option) -> None:
        self._session.edit(channel=option.channel, station_class=option.station_class)

    def _refresh(self) -> None:
        study = self._session.study
        if not self.isVisible():
            return
        # The channel and class in hand do not matter, so the table keeps its place when a row is opened.
        searched = study and (study.rulebook, study.proposal._replace(channel=0, station_class="", name=""))
        if searched != self._searched or not study:
            self._searched = searched
            self._search()
        self.chart.set_options(self.options, self._session.site.channel)

    def _search(self) -> None:
        study, self.options = self._session.study, []
        try:
            self.options = search_channels(study.rulebook, study.proposal) if study else []
            self.summary.setText(_summary(self.options) if study else "Place a site first.")
        except InputError as error:
            self.summary.setText(str(error))
        self.every_class.setVisible(self._session.site.service == FM)
        self.table.setColumnHidden(3, self._session.site.service != FM)
        self._fill_table()

    def _fill_table(self) -> None:
        self.table.rows.set_items(self.options if self.every_class.isChecked() else best_options(self.options))
        self.table.fit_columns()


def _summary(options: list[Option]) -> str:
    clear = highest_classes(options)
    review = sum(option.verdict == REVIEW for option in best_options(options))
    classes = [option.station_class for option in clear.values() if option.station_class]
    highest = f", up to Class {max(classes, key=FM_CLASSES.index)}" if classes else ""
    doubted = sum(map(_is_only_doubted, best_options(options)))
    lacking = f", {doubted} of them for want of data" if doubted else ""
    return f"{len(clear)} clear channel{'s' * (len(clear) != 1)}{highest}; {review} for review{lacking}."
