"""A check as an exhibit prints it. The statement, the table of results and the checklist are all made of these."""

from __future__ import annotations

from typing import NamedTuple

from ...core import vocabulary
from ...core.checks.assessment import assessment_of
from ...core.checks.check import Check
from ...core.reasons import filed
from ...core.study import Study
from ...core.vocabulary import CLEAR, MAJOR, MINOR, REVIEW, SHORT

MET, REQUESTED, OPEN, NOT_MET, NOT_STUDIED = "Met", "Requested", "Not established", "Not met", "Not studied"
EXCUSED = "Short; see 73.215"  # a released name; no check has this result
STATES = {CLEAR: MET, REVIEW: OPEN, SHORT: NOT_MET}
_KINDS_OF_CHANGE = {MINOR: "Minor", REVIEW: OPEN, MAJOR: "Major"}


class Outcome(NamedTuple):
    rule: str
    subject: str
    state: str
    text: str  # for the statement
    stations: tuple[str, ...] = ()
    advice: str = ""  # for the checklist
    stands_beside: bool = False

    @property
    def is_unresolved(self) -> bool:
        return self.state in (OPEN, NOT_MET) and not self.stands_beside

    @property
    def in_brief(self) -> str:
        return f"{self.state}: {self.subject} ({self.rule})."


def filed_check(check: Check) -> Outcome:
    return Outcome(
        check.rule,
        check.subject,
        check.result.capitalize(),
        filed(check.note),
        check.stations,
        check.advice,
        check.stands_beside,
    )


def counted(study: Study) -> list[Outcome]:
    """The checks that make the outcome, and those that would if they were studied."""
    return [filed_check(one) for one in assessment_of(study).checks if not one.stands_beside]


def beside(study: Study) -> list[Outcome]:
    """The checks that stand beside the outcome. A change is given by its kind, since a major one breaks no rule."""
    change = assessment_of(study).change
    return [
        filed_check(one)._replace(subject="Kind of change", state=_KINDS_OF_CHANGE[change.kind])
        if change and one == change.check
        else filed_check(one)
        for one in assessment_of(study).beside
    ]


def outcome_in_words(study: Study) -> str:
    """The outcome, such as Not met. One that reads well says so if some check was not studied."""
    assessment = assessment_of(study)
    is_partial = assessment.unstudied and assessment.outcome in (vocabulary.MET, vocabulary.REQUESTED)
    return assessment.outcome.capitalize() + (", as far as studied" if is_partial else "")


def verdict_of_outcome(study: Study) -> str:
    """The verdict in whose colour the outcome is drawn. Only one that is met looks clear."""
    return {vocabulary.MET: CLEAR, vocabulary.NOT_MET: SHORT}.get(assessment_of(study).outcome, REVIEW)


def reservations(study: Study) -> list[str]:
    """A sentence for each result other than met, the gravest first, naming the checks that have it."""
    found = counted(study)
    named = {
        state: [f"{one.subject} ({one.rule})" for one in found if one.state == state]
        for state in (NOT_MET, OPEN, REQUESTED, NOT_STUDIED)
    }
    return [f"{state}: {'; '.join(names)}." for state, names in named.items() if names]


def beside_in_brief(study: Study) -> str:
    named = (f"{one.subject} ({one.rule}), {one.state.lower()}" for one in beside(study))
    return f"Beside the outcome: {'; '.join(named)}."
