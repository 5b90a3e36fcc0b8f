"""The findings table, and the warnings."""

from __future__ import annotations

import html

from qgis.PyQt.QtWidgets import QTextBrowser, QWidget

from ..layers.compat import Signal
from .session import Session
from .widgets import Table, TableColumn, column, text_label

_COLUMNS = (
    TableColumn("Result", "short, review or clear", lambda one: one.verdict),
    TableColumn("Call sign", "The other station", lambda one: one.station.short_name),
    TableColumn("Ch", "Its channel", lambda one: one.station.channel or None),
    TableColumn("Class", "Its class", lambda one: one.station.station_class),
    TableColumn(
        "Margin",
        "Distance less required, in km, before rounding",
        lambda one: one.margin_km,
        item_text=lambda one: one.margin_text,
    ),
    TableColumn(
        "Distance", "In km, by 73.208(c)", lambda one: one.distance_km, item_text=lambda one: one.distance_text
    ),
    TableColumn(
        "Required", "In km; for a barred band, its outer edge", lambda one: one.limit.required_km, "{:g}".format
    ),
    TableColumn("Status", "The record's status", lambda one: one.station.status_text),
    TableColumn("Azimuth", "Degrees true, from the site", lambda one: one.azimuth, "{:.1f}".format),
    TableColumn("Community", "Its community", lambda one: one.station.place),
    TableColumn("Rule", "The paragraph of 47 CFR", lambda one: one.limit.rule),
)


class FindingsTab(QWidget):
    selected = Signal(object)  # a Finding, or None

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.table, self.sentence = (
            Table("Stations that conflict or come close. Click a heading to sort", _COLUMNS),
            text_label(),
        )
        column(self, self.table, self.sentence, margin=3).setStretch(0, 1)
        self.table.selectionModel().selectionChanged.connect(self._explain)
        self.table.rows.modelReset.connect(self._explain)
        session.changed.connect(self._refresh)
        session.changed.connect(self.table.fit_columns)
        session.previewed.connect(self._refresh)

    def _refresh(self) -> None:
        study = self._session.study
        self.table.rows.set_items(study.shown_findings if study else [])

    def _explain(self) -> None:
        study, finding = self._session.study, next(iter(self.table.selected_items()), None)
        if finding:
            self.sentence.setText(finding.sentence)
        elif study and study.missing and not study.findings:
            self.sentence.setText("The data lacks stations that may conflict here, so an empty table proves nothing.")
        elif study and not study.findings:
            self.sentence.setText(f"No station comes within {study.listing_km:g} km of its required distance.")
        else:
            self.sentence.setText("Distances are in km. Select a row to see why it passes or fails." if study else "")
        self.selected.emit(finding)


class WarningsTab(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setToolTip("Doubts about the input, and duties that come with the site. All are printed on the exhibit")
        session.changed.connect(self._refresh)

    def _refresh(self) -> None:
        study = self._session.study
        parts = (("Warnings", study.warnings), ("Notices", study.notices)) if study else ()
        text = "".join(
            f"<p><b>{title}</b></p>" + "".join(f"<p>{html.escape(line)}</p>" for line in lines)
            for title, lines in parts
            if lines
        )
        self.setHtml(text or ("<p>No warnings or notices.</p>" if study else ""))
