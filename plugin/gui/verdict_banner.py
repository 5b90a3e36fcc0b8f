"""The box: the outcome in a colour and a sentence, and the button of the next step. Its size never changes."""

from __future__ import annotations

from typing import NamedTuple

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QFont
from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QSizePolicy, QWidget

from ..core.checks.assessment import Assessment
from ..core.study import Study
from ..core.vocabulary import CLEAR, MET, REVIEW, SERVICE_NAMES, TV
from ..layers.compat import Signal
from ..layers.symbols import QUIET_COLOUR
from . import outcome_words
from .contours.basis import is_as_it_stands
from .fitting.fixed_lines import FixedLines
from .fitting.whole_lines import smaller
from .next_step import Step
from .session import Session
from .widgets import RESULT_COLOURS, button, counted, tooltip

_PROBLEM_COLOUR = "#4a4a4a"
_LINK = '<a style="color: white" href="{}">{}</a>'
_WARNINGS = '<a style="color: black; background: #ffe9a8" href="warnings">&nbsp;{}&nbsp;</a>'
_OTHER_WAYS = f"Or {_LINK.format('import', 'import a file')}, or {_LINK.format('demo', 'try the demo')}."


class _Words(NamedTuple):
    headline: str
    sentence: str
    colour: str = QUIET_COLOUR
    asides: str = ""
    links: str = ""  # as HTML


def _provisos(study: Study) -> str:
    holds = {
        "as it stands": is_as_it_stands(study),
        "demo data": study.rulebook.stations.is_demo,
        "lapsed analog rules": study.proposal.service == TV,
        "table stated complete": study.rulebook.coverage.is_stated_complete,
    }
    return "".join(f" ({words})" for words, is_so in holds.items() if is_so)


def _of_study(study: Study, assessment: Assessment | None) -> _Words:
    """In a drag there is no assessment, and so nothing is green."""
    name = f"{study.proposal.name or 'this site'}{_provisos(study)}"
    if assessment is None:
        colour = QUIET_COLOUR if study.verdict == CLEAR else RESULT_COLOURS[study.verdict]
        headline = f"Stations only, {outcome_words.verdict_words(study)}: {name}"
        return _Words(headline, outcome_words.of_stations(study), colour, "Let go for the outcome.")
    is_held_back = assessment.outcome == MET and assessment.is_overexposed  # green would say "file it"
    links = [_LINK.format("checks", "All checks")]
    links += [_WARNINGS.format(counted(len(study.warnings), "warning"))] if study.warnings else []
    return _Words(
        f"{outcome_words.headline(assessment)}: {name}",
        outcome_words.cause(study, assessment),
        RESULT_COLOURS[REVIEW if is_held_back else assessment.outcome],
        outcome_words.asides(study, assessment),
        " &nbsp;".join(links),
    )


class VerdictBanner(QWidget):
    asked = Signal(str)  # a link's name
    stepped = Signal(object)  # the Step of the button

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.colour, self.next = session, "", Step("", "", "")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setObjectName("outcome")
        bold, small = QFont(self.font()), smaller(self.font())
        bold.setBold(True)
        self.headline, self.verdict, self.asides = FixedLines(1, bold), FixedLines(2), FixedLines(1, small)
        self.links = QLabel()
        self.links.setFont(small)
        self.links.setTextFormat(Qt.TextFormat.RichText)
        self.links.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.links.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.links.linkActivated.connect(self.asked)
        self.step = button("", "", lambda: self.stepped.emit(self.next))
        self.step.setFont(bold)
        self.step.setFixedHeight(self.step.fontMetrics().height() + 9)
        self.step.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._lay_out()
        session.previewed.connect(self._refresh)

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 3, 4, 3)
        grid.setSpacing(0)
        for line, label in enumerate((self.headline, self.verdict, self.asides)):
            grid.addWidget(label, line, 0, 1, 2)
        grid.addWidget(self.links, 3, 0)
        grid.addWidget(self.step, 3, 1)
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 5)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_step(self, step: Step) -> None:
        """Shows the study as it stands, with this as its next step."""
        self.next = step
        self.step.setText(step.title.replace("&", "&&"))
        self.step.setToolTip(tooltip(step.why))
        self.step.setEnabled(bool(step.act))
        self._refresh()

    def _words(self) -> _Words:
        session, feed, why = self._session, self._session.feed, self.next.why
        if session.study:
            words = _of_study(session.study, session.assessment)
            is_cure = session.assessment and self.next.act in ("request", "showing")
            return words._replace(sentence=f"{words.sentence} {why}") if is_cure else words
        if problem := session.problem or feed.problem or session.fault:
            is_gone = feed.problem and not feed.layer.isValid()
            return _Words("No verdict", problem, _PROBLEM_COLOUR, links=_OTHER_WAYS if is_gone else "")
        if feed.is_loading:
            return _Words("No verdict yet", why)
        if feed.layer is None:
            return _Words("First, get stations", why, links=_OTHER_WAYS)
        if not session.is_placed:
            return _Words("Where?", why)
        asides = "Click a row under Channels to study it, or type a channel."
        return _Words(
            f"{SERVICE_NAMES[session.site.service]} at {session.site.name}: no channel yet", why, asides=asides
        )

    def _refresh(self) -> None:
        words = self._words()
        self.headline.say(words.headline)
        self.verdict.say(words.sentence)
        self.asides.say(words.asides)
        self.links.setText(words.links)
        if words.colour != self.colour:  # setting a style is too slow for each step of a drag
            self.colour = words.colour
            self.setStyleSheet(
                f"#outcome {{ background: {words.colour} }} #outcome > QLabel {{ color: white; background: none }}"
            )
