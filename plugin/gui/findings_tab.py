"""The findings table, and the warnings."""

from __future__ import annotations

import html

from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..core.finding import Finding
from ..core.study import Study
from ..layers.compat import Signal
from .fitting.fitted_table import FittedTable
from .fitting.whole_lines import Caption, RichPane
from .session import Session
from .widgets import TableColumn, column

_COLUMNS = (
    TableColumn("Result", "short, review or clear", lambda one: one.verdict),
    TableColumn("Station", "Its call sign, channel and class", lambda one: one.station.short_label),
    TableColumn(
        "Margin",
        "Distance less required, in km, before rounding",
        lambda one: one.margin_km,
        item_text=lambda one: one.margin_text,
    ),
    TableColumn(
        "Dist.",
        "The distance in km, by 73.208(c)",
        lambda one: one.distance_km,
        item_text=lambda one: one.distance_text,
    ),
    TableColumn(
        "Req.",
        "The required distance in km; for a barred band, its outer edge",
        lambda one: one.limit.required_km,
        "{:g}".format,
    ),
    TableColumn("Az.", "The azimuth from the site, in degrees true", lambda one: one.azimuth, "{:.0f}°".format),
    TableColumn("Community", "Its community", lambda one: one.station.place),
    TableColumn("Status", "The record's status", lambda one: one.station.status_text),
    TableColumn("Rule", "The paragraph of 47 CFR", lambda one: one.limit.rule),
)
_GIVING_WAY = ("Rule", "Status")  # the words under the table have them


class FindingsTab(QWidget):
    selected = Signal(object)  # a Finding, or None

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        tip = "Stations that conflict or come close. Click a heading to sort"
        self.table, self.sentence = FittedTable(tip, _COLUMNS, _GIVING_WAY, "Community"), Caption()
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout = column(self, self.table, self.sentence, margin=3)
        layout.setSpacing(2)
        layout.setStretch(0, 1)
        layout.setStretch(1, 1)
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
        self.sentence.setHtml(_of_finding(finding) if finding else _of_study(study) if study else "")
        self.selected.emit(finding)


def _of_finding(finding: Finding) -> str:
    station = finding.station
    record = "; ".join(filter(None, [station.place, station.status_text, f"azimuth {finding.azimuth:.1f}°"]))
    return html.escape(f"{finding.sentence} ({record}.)")


def _of_study(study: Study) -> str:
    if study.findings:
        return "Distances are in km. Select a row to see why it passes or fails."
    if study.missing:
        return "The data lacks stations that may conflict here, so an empty table proves nothing."
    return f"No station comes within {study.listing_km:g} km of its required distance."


class WarningsTab(RichPane):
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
