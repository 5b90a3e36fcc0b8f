"""A contour protection showing: the site against one station, under one rule."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..contours.transmitter import Transmitter
from ..reasons import Wording
from ..vocabulary import CLEAR, REVIEW, SHORT
from .gap import Gap, gap_between
from .party import StationContours
from .rules import ContourRequirement, ContourRule, rule_cited
from .unknowns import TERRAIN, TO_SETTLE, MissingInput, asked_first, wanted

_BY_CONTOURS = Wording("by_contours", "By contours ({rule}): {outcome} ({pair}).")
_IF_REQUESTED = Wording("if_requested", "A request under {rule} would {would}: {outcome} ({pair}).", filing="")
_WITHIN_GUARD = Wording(
    "within_guard",
    "That is within the guard of {km:g} km, by which other terrain data could move them.",
    filing="The clearance is within {km:g} km, by which other terrain data could move the contours.",
)


class Protection(NamedTuple):
    """The result of the overlap test. `gaps` are the worst case's; `verdict` is the contours', applied or not."""

    rule: str
    verdict: str
    gaps: tuple[Gap, ...]
    ours: Transmitter
    theirs: Transmitter
    guard_km: float
    assumed: str = ""  # what the other station counts with
    lacks: tuple[MissingInput, ...] = ()
    remarks: tuple[str, ...] = ()
    is_applied: bool = True  # False where the rule is a relief that is not requested
    is_bound: bool = False  # some terrain is missing, so the contours are only the most that they could be

    @property
    def contour_rule(self) -> ContourRule:
        return rule_cited(self.rule)

    @property
    def tightest(self) -> Gap:
        return min(self.gaps, key=lambda gap: gap.margin_km)

    @property
    def margin_km(self) -> float:
        return self.tightest.margin_km

    @property
    def bearing(self) -> float:
        return self.tightest.bearing

    @property
    def overlaps_only_over_water(self) -> bool:
        return all(gap.is_over_water or gap.margin_km >= 0 for gap in self.gaps)

    def for_review(self, reason: str) -> Protection:
        return self._replace(verdict=REVIEW, remarks=(*self.remarks, reason))

    @property
    def outcome(self) -> str:
        """The margin in words, such as 2.31 km of overlap on bearing 47°."""
        on = f"on bearing {round(self.bearing) % 360}°"
        if self.is_bound and self.verdict != CLEAR:
            return "overlap over any terrain" if self.verdict == SHORT else "not known without terrain"
        if self.margin_km < 0:
            return f"{'up to ' if self.lacks else ''}{_km(self.margin_km)} km of overlap {on}"
        return f"{'at least ' if self.is_bound else ''}{_km(self.margin_km)} km between the contours {on}"

    @property
    def sentences(self) -> list[str]:
        return [self._result, *filter(None, (self._doubt, self.assumed, *self.remarks))]

    @property
    def _result(self) -> str:
        gap = self.tightest
        ours, theirs = (f"{one.level.label} contour" for one in (gap.ours, gap.theirs))
        pair = f"the site's {ours} and its {theirs}, interference {gap.direction}"
        if self.is_applied:
            return _BY_CONTOURS(rule=self.rule, outcome=self.outcome, pair=pair)
        would = {CLEAR: "succeed", SHORT: "fail", REVIEW: "need review"}[self.verdict]
        return _IF_REQUESTED(rule=self.rule, verdict=self.verdict, would=would, outcome=self.outcome, pair=pair)

    @property
    def _doubt(self) -> str:
        if self.lacks:
            return TO_SETTLE(wanted=wanted(self.lacks))
        return _WITHIN_GUARD(km=self.guard_km) if 0 <= self.margin_km <= self.guard_km else ""


def _km(margin_km: float) -> str:
    """Never flattering: a gap is rounded down, and an overlap up."""
    return f"{abs(math.floor(100 * margin_km + 1e-6)) / 100:.2f}"


def gaps_of(
    duty: ContourRequirement, ours: StationContours, theirs: StationContours, is_worst: bool = True
) -> tuple[Gap, ...]:
    sender = ours.transmitters[0]
    return tuple(
        gap_between(one.direction, sender, ours.contour(one.ours, is_worst), theirs.contour(one.theirs, is_worst))
        for one in duty.levels
    )


def judged(duty: ContourRequirement, ours: StationContours, theirs: StationContours, guard_km: float) -> Protection:
    """Clear if the worst case passes, short if the best fails, and otherwise for review."""
    gaps = gaps_of(duty, ours, theirs)
    lacks = (*(MissingInput(fact, True) for fact in ours.lacks), *map(MissingInput, theirs.lacks))
    margin_km = min(gap.margin_km for gap in gaps)
    verdict, asked = CLEAR if margin_km > guard_km else REVIEW if margin_km >= 0 else SHORT, asked_first(lacks)
    if verdict != CLEAR and lacks:
        best_km = min(gap.margin_km for gap in gaps_of(duty, ours, theirs, False))
        verdict = SHORT if best_km < 0 else REVIEW
        asked = asked if best_km > margin_km + 1e-6 else ()
    return Protection(
        duty.rule,
        verdict,
        gaps,
        ours.transmitters[0],
        theirs.transmitters[0],
        guard_km,
        theirs.assumed,
        asked if verdict == REVIEW else (),
        (duty.remark,) if duty.remark else (),
        is_bound=any(one.fact == TERRAIN for one in lacks),
    )
