"""The findings table, and the warnings."""

from __future__ import annotations

import html
from typing import Any

from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from ..core.finding import Finding
from ..layers.compat import Signal
from .fitting.fitted_table import FittedTable
from .fitting.whole_lines import Caption, RichPane
from .protection.explanation import contour_margin_text, explained, explanation
from .session import Session
from .widgets import TableColumn, column

_COLUMNS = (
    TableColumn("Result", "short, review or clear", lambda one: one.verdict),
    TableColumn("Station", "Its call sign, channel and class", lambda one: one.station.short_label),
    TableColumn(
        "Contour",
        "The least gap between the contours, in km; negative in an overlap. In brackets if 73.215 is not requested",
        lambda one: one.contour_margin_km,
        item_text=lambda one: ("{}" if one.is_by_contours else "({})").format(
            contour_margin_text(one.contour_margin_km)
        ),
    ),
    TableColumn(
        "Margin",
        "Distance less required, in km, before rounding",
        lambda one: one.margin_km if one.has_distance_rule else None,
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
        lambda one: one.limit.required_km if one.has_distance_rule else None,
        "{:g}".format,
    ),
    TableColumn("Az.", "The azimuth from the site, in degrees true", lambda one: one.azimuth, "{:.0f}°".format),
    TableColumn("Community", "Its community", lambda one: one.station.place),
    TableColumn("Status", "The record's status", lambda one: one.station.status_text),
    TableColumn("Rule", "The paragraph of 47 CFR", lambda one: one.limit.rule),
)
_DETAIL_LINES = 4
_GIVING_WAY = ("Rule", "Status", "Req.")  # the words under the table have them


def _gist(finding: Finding) -> tuple[object, ...]:
    return finding.station.label, finding.verdict


class FindingsTab(QWidget):
    selected = Signal(object)  # a Finding, or None
    link_followed = Signal(str, object)  # its address, and its Finding

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._subject: object = None
        tip = "Stations that conflict or come close, with distances in km. Select one to see why"
        self.table, self.sentence = FittedTable(tip, _COLUMNS, _GIVING_WAY, "Community", False), Caption()
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.table.setMinimumHeight(3 * self.table.verticalHeader().defaultSectionSize() + 4)
        self.sentence.keep_lines(_DETAIL_LINES)
        column(self, self.table, self.sentence, margin=2).setSpacing(2)
        self.sentence.anchorClicked.connect(self._follow_link)
        self.table.selectionModel().selectionChanged.connect(self._explain)
        self.table.rows.modelReset.connect(self._explain)
        session.changed.connect(self._refresh)
        session.changed.connect(self.table.fit_columns)
        session.previewed.connect(self._refresh)
        session.previewed.connect(self.table.fit_new_columns)

    def _refresh(self) -> None:
        study = self._session.study
        findings = study.shown_findings if study else []
        self.table.rows.set_items(findings)
        subject = study and findings and (self._session.site_id, study.proposal.point, _gist(findings[0]))
        if findings and subject != self._subject:  # the row that explains the verdict must be in sight
            self.table.show_first(findings[0])
        self._subject = subject

    def _explain(self) -> None:
        study, finding = self._session.study, next(iter(self.table.selected_items()), None)
        self.sentence.setHtml(explanation(study, finding))
        self.selected.emit(finding)

    def _follow_link(self, address: Any) -> None:
        finding = explained(self._session.study, next(iter(self.table.selected_items()), None))
        if finding:
            self.link_followed.emit(address.toString(), finding)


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
