"""A check: one rule's result for the whole proposal."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..vocabulary import CLEAR, MET, NOT_ESTABLISHED, NOT_MET, NOT_STUDIED, OUTCOMES, REVIEW, SHORT

RESULTS = {CLEAR: MET, REVIEW: NOT_ESTABLISHED, SHORT: NOT_MET}  # for each verdict


class Check(NamedTuple):
    rule: str
    subject: str
    result: str
    note: str = ""  # a reason, so it has a wording for a filing too
    stations: tuple[str, ...] = ()  # the names of those that it is about
    advice: str = ""  # for the preparer alone
    stands_beside: bool = False  # it is shown with the outcome, and never lowers it

    @property
    def counts(self) -> bool:
        return self.result != NOT_STUDIED and not self.stands_beside

    @property
    def in_brief(self) -> str:
        return f"{self.result.capitalize()}: {self.subject} ({self.rule})."


def outcome_of(checks: Iterable[Check]) -> str:
    return max((one.result for one in checks if one.counts), key=OUTCOMES.index, default=NOT_ESTABLISHED)
