"""How a channel can be obtained, in the words of the Remedy column."""

from __future__ import annotations

from typing import NamedTuple

from ..distance import compass_point
from ..vocabulary import CLEAR
from ..wording import outcome

BY_CONTOURS, BY_WAIVER, NONE = outcome.BY_CONTOURS, outcome.BY_WAIVER, outcome.NO_REMEDY
ON_REQUEST, BY_WAIVER_AND_REVIEW = outcome.ON_REQUEST, f"{BY_WAIVER}, and review"
BY_MOVE, AT_LESS_POWER = "clear if moved", "clear at less power"
BY_SHOWING, WITH_A_CATCH = "by a showing", "needs a change, and review"
NEEDS_CONTOURS, NEEDS_REVIEW, NEEDS_DATA = "needs a contour study", "needs review", "needs more data"
CLEAR_HERE = (CLEAR, BY_CONTOURS, ON_REQUEST)
# From the best to the worst. Up to a move each is verified; after it something is left unsettled.
KINDS = (
    *CLEAR_HERE,
    BY_WAIVER,
    BY_SHOWING,
    BY_MOVE,
    AT_LESS_POWER,
    BY_WAIVER_AND_REVIEW,
    WITH_A_CATCH,
    NEEDS_REVIEW,
    NEEDS_CONTOURS,
    NEEDS_DATA,
    NONE,
)


class Move(NamedTuple):
    lat: float
    lon: float
    km: float
    azimuth: float


class Prospect(NamedTuple):
    kind: str
    detail: str = ""  # a sentence or two: what it takes, and against whom
    move: Move | None = None
    is_off_class: bool = False  # it rests on the contours of an antenna that does not suit the class
    remedy: str = ""  # the study's own, where that says more than the kind

    @property
    def text(self) -> str:
        """The words of the Remedy column, such as: clear if moved 3.2 km northeast."""
        move = self.move
        return (
            f"{self.kind} {max(move.km, 0.1):.1f} km {compass_point(move.azimuth)}"
            if move
            else self.remedy or self.kind
        )

    @property
    def is_obtainable(self) -> bool:
        return KINDS.index(self.kind) <= KINDS.index(BY_WAIVER_AND_REVIEW)

    @property
    def rank(self) -> tuple[int, float]:
        return KINDS.index(self.kind), self.move.km if self.move else 0.0
