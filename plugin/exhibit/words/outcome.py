"""What a study shows under one rule. The statement, the table of results and the checklist are all made of these."""

from __future__ import annotations

from typing import NamedTuple

from ...core.vocabulary import CLEAR, REVIEW, SHORT

MET, REQUESTED, OPEN, NOT_MET, NOT_STUDIED = "Met", "Requested", "Not established", "Not met", "Not studied"
SHORT_BUT_SEE = "Short; see {}"  # the rule of relief that is met
EXCUSED = SHORT_BUT_SEE.format("73.215")
STATES = {CLEAR: MET, REVIEW: OPEN, SHORT: NOT_MET}


class Outcome(NamedTuple):
    rule: str
    subject: str
    state: str
    text: str  # for the statement
    stations: tuple[str, ...] = ()
    advice: str = ""  # for the checklist

    @property
    def is_unresolved(self) -> bool:
        return self.state in (OPEN, NOT_MET)

    @property
    def in_brief(self) -> str:
        return f"{self.state}: {self.subject} ({self.rule})."
