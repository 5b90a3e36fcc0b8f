"""The outcome in words and colour, or else what to do next."""

from __future__ import annotations

import html

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QLabel, QSizePolicy, QWidget

from ..core.checks.assessment import Assessment
from ..core.study import Study
from ..core.vocabulary import CLEAR, MAJOR, REVIEW, SHORT, TV
from ..layers import library
from ..layers.compat import Signal
from ..layers.symbols import QUIET_COLOUR
from . import outcome_words
from .contours.height_line import HeightLine
from .fitting.fault_line import FaultLine
from .repetition import says
from .session import Session
from .widgets import RESULT_COLOURS, button, column, counted, row, tooltip

_PROBLEM_COLOUR = "#4a4a4a"
_UNDER_NOTES = "Read them under Notes."
_LINK = '<a style="color: white" href="{}">{}</a>'
_FROM_LIBRARY = f"{_LINK.format('library', 'Use the stations that you already have')}. Or: "
_PLACE_A_SITE = "Set the channel, then press Pick on map and click; or type coordinates, a town or a call sign."
_GET_STATIONS = (
    f"{_LINK.format('download', 'Download today’s')} from the FCC, {_LINK.format('import', 'import a file')}, "
    f"or {_LINK.format('demo', 'try the demo')}."
)


def _provisos(study: Study) -> str:
    holds = {
        "demo data": study.rulebook.stations.is_demo,
        "lapsed analog rules": study.proposal.service == TV,
        "table stated complete": study.rulebook.coverage.is_stated_complete,
    }
    return "".join(f" ({words})" for words, is_so in holds.items() if is_so)


def _of_study(study: Study, assessment: Assessment | None) -> tuple[str, str, str]:
    """Headline, explanation as HTML, and colour. In a drag there is no assessment, and so nothing is green."""
    name = f"{study.proposal.name or 'this site'}{_provisos(study)}"
    if assessment is None:
        colour = QUIET_COLOUR if study.verdict == CLEAR else RESULT_COLOURS[study.verdict]
        said = f"{html.escape(outcome_words.of_stations(study))}<br>Let go for the outcome."
        return f"Stations only, {outcome_words.verdict_words(study)}: {name}", said, colour
    cause, asides = html.escape(outcome_words.cause(study, assessment)), html.escape(outcome_words.asides(assessment))
    said = f"{cause}<br>{asides}"
    return f"{outcome_words.headline(assessment)}: {name}", said, RESULT_COLOURS[assessment.outcome]


class VerdictBanner(QWidget):
    asked = Signal(str)  # a link's name

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._colour = session, ""
        self.verdict, self.warning = QLabel(), QLabel()
        self.verdict.setWordWrap(True)
        self.warning.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.warning.setStyleSheet("background: #ffe9a8; color: black; padding: 2px 6px")
        for label in (self.verdict, self.warning):
            label.setTextFormat(Qt.TextFormat.RichText)
            label.linkActivated.connect(self.asked)
        self.get_missing = button("", "Get the stations that this study lacks", self._ask_for_missing)
        self.complete = QCheckBox("My table is complete")
        self.complete.setToolTip(
            "Tick this only if these stations are all that you mean to study. Missing states, channels or kinds of "
            "station then no longer bar a clear verdict. The statement is saved with the study and printed"
        )
        self.complete.clicked.connect(session.state_completeness)
        grounds = row(self.get_missing, self.complete, stretch=[0])
        self.change, self.height_line = FaultLine(), HeightLine()
        self.change.setTextFormat(Qt.TextFormat.RichText)
        for line in (self.change, self.height_line):
            line.linkActivated.connect(self.asked)
        column(self, self.verdict, self.change, self.height_line, grounds, self.warning).setSpacing(0)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._refresh)

    def _words(self) -> tuple[str, str, str]:
        """Headline, explanation as HTML, and colour."""
        session, study = self._session, self._session.study
        if study:
            return _of_study(study, session.assessment)
        ways = _FROM_LIBRARY + _GET_STATIONS if library.library_file().is_file() else _GET_STATIONS
        if session.feed.problem and not session.feed.layer.isValid():
            return "No verdict", f"{html.escape(session.feed.problem)} {ways}", _PROBLEM_COLOUR
        if problem := session.problem or session.feed.problem or session.fault:
            return "No verdict", html.escape(problem), _PROBLEM_COLOUR
        if session.feed.is_loading:
            return "No verdict yet", "Reading the stations…", QUIET_COLOUR
        if session.feed.layer is None:
            return "First, get stations", ways, QUIET_COLOUR
        here = f" Or {_LINK.format('here', 'use the last site’s point')}." if self._is_new_service() else ""
        return "Next, place a site", _PLACE_A_SITE + here, QUIET_COLOUR

    def _is_new_service(self) -> bool:
        """Whether the site to be placed follows one of another service, whose point it still holds."""
        site, others = self._session.site, (one.proposal for one in self._session.book.sites.values())
        services = {one.service for one in others if one and one.point == site.point}
        return bool(services) and site.service not in services

    def _remedy(self) -> tuple[str, str]:
        """The button's title, and the name of what it asks for."""
        missing = self._session.study.missing if self._session.study else []
        bands = sorted({one.band for one in missing if one.band and one.in_fcc_tables})
        if bands:
            return f"Get the missing {' and '.join(bands)} stations…", f"download {' '.join(bands)}"
        if any(one.band for one in missing):
            return "Import the foreign TV stations…", "import"
        return ("Show the sources, to mend or remove one…", "sources") if missing else ("", "")

    def _can_be_stated_complete(self) -> bool:
        study = self._session.study
        return bool(study and (any(one.band for one in study.missing) or study.rulebook.stations.has_hidden))

    def _ask_for_missing(self) -> None:
        self.asked.emit(self._remedy()[1])

    def _keep_room(self) -> None:
        """A drag says less than its end will. The box keeps its height, so that the table below stays still."""
        least = self.fontMetrics().height() * 3 + 8
        if self._session.study and not self._session.assessment:
            least = self.verdict.height() + (self.change.height() if self.change.isVisible() else 0)
            least = max(least, self.verdict.minimumHeight())
        self.verdict.setMinimumHeight(least)

    def _show_change(self) -> None:
        assessment = self._session.assessment
        change = assessment.change if assessment else None
        words = outcome_words.CHANGE_WORDS.get(change.kind) if change else None
        self.change.setVisible(bool(words))
        if change and words:
            self.change.setText(f"{words} {_LINK.format('change', 'Why')}")
            self.change.setToolTip(tooltip(change.note))
            self.change.colour_as(SHORT if change.kind == MAJOR else REVIEW)

    def _refresh(self) -> None:
        self._keep_room()
        self._show_change()
        self.get_missing.setText(self._remedy()[0])
        self.get_missing.setVisible(bool(self.get_missing.text()))
        rulebook = self._session.feed.rulebook
        self.complete.setChecked(bool(rulebook and rulebook.coverage.is_stated_complete))
        self.complete.setVisible(self.complete.isChecked() or self._can_be_stated_complete())
        headline, explanation, colour = self._words()
        checks = f" &nbsp;{_LINK.format('checks', 'All&nbsp;checks')}" if self._session.assessment else ""
        self.verdict.setText(f"<b>{html.escape(headline)}</b>{checks}<br>{explanation}")
        self.verdict.setToolTip(f"<p>{explanation}</p>" if checks else "")  # a crowded panel may cut its last lines
        if colour != self._colour:
            self._colour = colour
            self.verdict.setStyleSheet(f"QLabel {{ background: {colour}; color: white; padding: 4px 6px }}")
        study = self._session.study
        self.height_line.show_study(study)
        warnings = study.warnings if study else []
        self.warning.setVisible(bool(warnings))
        if study and warnings:
            count = f"{counted(len(warnings), 'warning')}:"
            room = self.width() - self.fontMetrics().horizontalAdvance(count) - 24
            said = outcome_words.of_stations(study)
            unsaid = next((text for text in warnings if not says(said, text)), _UNDER_NOTES)
            first = self.fontMetrics().elidedText(unsaid, Qt.TextElideMode.ElideRight, room)
            self.warning.setText(f'<a style="color: black" href="warnings">{count}</a> {html.escape(first)}')
            self.warning.setToolTip(tooltip(*warnings))
