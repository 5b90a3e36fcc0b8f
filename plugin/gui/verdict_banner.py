"""The verdict in words and colour, or else what to do next."""

from __future__ import annotations

import html
import re

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QLabel, QSizePolicy, QWidget

from ..core.study import Study
from ..core.vocabulary import CLEAR, REVIEW, SHORT, TV
from ..exhibit.content import VERDICT_WORDS
from ..layers import library
from ..layers.compat import Signal
from ..layers.symbols import QUIET_COLOUR, VERDICT_COLOURS
from .class_line import ClassLine, class_breach
from .contours.height_line import HeightLine
from .contours.shortfall_line import ShortfallLine
from .deciding import deciding_contours
from .repetition import says, without
from .session import Session
from .widgets import button, column, counted, row, tooltip

_PROBLEM_COLOUR = "#4a4a4a"
_IMPOSSIBLE = ", but at an impossible height"
_UNDER_NOTES = "Read them under Notes."
_LINK = '<a style="color: white" href="{}">{}</a>'
_FROM_LIBRARY = f"{_LINK.format('library', 'Use the stations that you already have')}. Or: "
_PLACE_A_SITE = "Set the channel, then press Pick on map and click; or type coordinates, a town or a call sign."
_GET_STATIONS = (
    f"{_LINK.format('download', 'Download today’s')} from the FCC, {_LINK.format('import', 'import a file')}, "
    f"or {_LINK.format('demo', 'try the demo')}."
)


def _verdict_words(study: Study) -> str:
    if not deciding_contours(study):
        return VERDICT_WORDS[study.verdict]
    return "CONTOURS OVERLAP" if study.verdict == SHORT else f"{VERDICT_WORDS[study.verdict]} by contours"


def _provisos(study: Study) -> str:
    holds = {
        "demo data": study.rulebook.stations.is_demo,
        "lapsed analog rules": study.proposal.service == TV,
        "table stated complete": study.rulebook.coverage.is_stated_complete,
    }
    return "".join(f" ({words})" for words, is_so in holds.items() if is_so)


def _reservation(study: Study) -> str:
    """What a clear verdict leaves out, and is not in order."""
    facility = study.facility
    if facility is None or study.verdict != CLEAR:
        return ""
    if facility.is_height_impossible and deciding_contours(study):
        return _IMPOSSIBLE
    showing = facility.showing if facility.shortfall else None
    is_short = bool(showing and showing.verdict == SHORT and not facility.is_estimate)
    if class_breach(facility):
        return ", but power and coverage fail" if is_short else ", but power fails"
    if showing:
        return ", but coverage fails" if is_short else ", but coverage is in doubt"
    return ", at an assumed height" if deciding_contours(study) and study.rests_on_assumed_height else ""


class VerdictBanner(QWidget):
    asked = Signal(str)  # a link's name

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._colour = session, ""
        self.verdict, self.warning = QLabel(), QLabel()
        self.verdict.setWordWrap(True)
        # Room for the usual three lines, so that the table below stays still during a drag.
        self.verdict.setMinimumHeight(self.fontMetrics().height() * 3 + 12)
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
        self.height_line, self.shortfall, self.power = HeightLine(), ShortfallLine(), ClassLine()
        self.height_line.linkActivated.connect(self.asked)
        column(self, self.verdict, self.height_line, self.shortfall, self.power, grounds, self.warning).setSpacing(0)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._refresh)

    def _words(self) -> tuple[str, str, str]:
        """Headline, explanation as HTML, and colour."""
        session, study = self._session, self._session.study
        if study:
            shortfall = study.facility.shortfall if study.facility else ""  # it has a line of its own
            verdict, reservation = _verdict_words(study), _reservation(study)
            scope = " on spacing" if reservation and not deciding_contours(study) else ""
            headline = f"{verdict}{scope}{reservation}: {study.proposal.name or 'this site'}{_provisos(study)}"
            colour = VERDICT_COLOURS[REVIEW if reservation == _IMPOSSIBLE else study.verdict]
            return headline, html.escape(without(study.brief_reason, shortfall)), colour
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

    def _refresh(self) -> None:
        self.get_missing.setText(self._remedy()[0])
        self.get_missing.setVisible(bool(self.get_missing.text()))
        rulebook = self._session.feed.rulebook
        self.complete.setChecked(bool(rulebook and rulebook.coverage.is_stated_complete))
        self.complete.setVisible(self.complete.isChecked() or self._can_be_stated_complete())
        headline, explanation, colour = self._words()
        self.verdict.setText(f"<b>{html.escape(headline)}</b><br>{explanation}")
        if colour != self._colour:
            self._colour = colour
            self.verdict.setStyleSheet(f"QLabel {{ background: {colour}; color: white; padding: 4px 6px }}")
        study = self._session.study
        self.height_line.show_study(study)
        facility = study.facility if study else None
        self.shortfall.show_facility(facility)
        self.power.show_facility(facility, self.shortfall.said)
        warnings = study.warnings if study else []
        self.warning.setVisible(bool(warnings))
        if warnings:
            count = f"{counted(len(warnings), 'warning')}:"
            room = self.width() - self.fontMetrics().horizontalAdvance(count) - 24
            unsaid = next((text for text in warnings if not says(study.brief_reason, text)), _UNDER_NOTES)
            wordings = unsaid, re.split(r"; |\. (?=[A-Z])", unsaid)[0].rstrip(".") + "."
            first = next((one for one in wordings if self.fontMetrics().horizontalAdvance(one) <= room), _UNDER_NOTES)
            self.warning.setText(f'<a style="color: black" href="warnings">{count}</a> {html.escape(first)}')
            self.warning.setToolTip(tooltip(*warnings))
