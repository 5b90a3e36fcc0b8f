"""A check as an exhibit prints it. The statement, the table of results and the checklist are all made of these."""

from __future__ import annotations

from typing import NamedTuple

from ...core.checks.check import Check
from ...core.reasons import filed
from ...core.vocabulary import CLEAR, REVIEW, SHORT

MET, REQUESTED, OPEN, NOT_MET, NOT_STUDIED = "Met", "Requested", "Not established", "Not met", "Not studied"
EXCUSED = "Short; see 73.215"  # a released name; no check has this result
STATES = {CLEAR: MET, REVIEW: OPEN, SHORT: NOT_MET}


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
