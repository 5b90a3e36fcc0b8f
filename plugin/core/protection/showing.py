"""A contour protection showing: the site against one station, under one rule."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..contours.levels import Level
from ..contours.transmitter import Transmitter
from ..reasons import Wording
from ..vocabulary import CLEAR, REVIEW, SHORT
from .gap import Gap, gap_between
from .party import StationContours
from .rules import ContourRequirement, ContourRule, rule_cited
from .unknowns import CLASS, TERRAIN, TO_SETTLE, MissingInput, asked_first, wanted

_BY_CONTOURS = Wording("by_contours", "By contours ({rule}): {outcome} ({pair}).")
_IF_REQUESTED = Wording("if_requested", "A request under {rule} would {would}: {outcome} ({pair}).", filing="")
_BESIDE = Wording("other_contour", "Against its {level} contour there is {km} km {room}.")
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
    best_km: float | None = None  # where something is not known, so that `gaps` are a worst case: the best's margin
    also: tuple[Gap, ...] = ()  # shown beside the test; they decide nothing
    published: tuple[Level, ...] = ()  # the levels at which the station's contour is the FCC's own
    best_gaps: tuple[Gap, ...] = ()  # of the best case, where that was worked out

    @property
    def contour_rule(self) -> ContourRule:
        return rule_cited(self.rule)

    @property
    def is_worst_case(self) -> bool:
        """Whether the contours are the most that they could be, for want of some fact, rather than measured."""
        return self.best_km is not None

    @property
    def is_all_published(self) -> bool:
        """Whether the test takes no contour of the station's but the FCC's own."""
        return all(gap.theirs.level in self.published for gap in self.gaps)

    @property
    def least_gaps(self) -> tuple[Gap, ...]:
        """The gaps between the least contours that the two could have."""
        return self.best_gaps or self.gaps

    @property
    def is_drawn(self) -> bool:
        """Whether the contours show anything. Those without terrain are only a bound, of use only if it passes."""
        return self.verdict == CLEAR or not self.is_bound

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
        if self.best_km is not None and self.margin_km < 0:
            at_worst = f"{_km(self.margin_km)} km of overlap {on} in the worst case"
            return f"{at_worst}, and {_km(self.best_km)} km in the best" if self.best_km < 0 else at_worst
        if self.margin_km < 0:
            return f"{_km(self.margin_km)} km of overlap {on}"
        return f"{'at least ' if self.is_worst_case else ''}{_km(self.margin_km)} km between the contours {on}"

    @property
    def sentences(self) -> list[str]:
        return [self._result, *filter(None, (self._doubt, self.assumed, *self.remarks, *map(_beside, self.also)))]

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


def _beside(gap: Gap) -> str:
    room = "of overlap" if gap.margin_km < 0 else "to spare"
    return _BESIDE(level=gap.theirs.level.label, km=_km(gap.margin_km), room=room)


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
    of_station = (*theirs.lacks_at(*(one.theirs for one in duty.levels)), *([CLASS] if duty.least_levels else []))
    lacks = (*(MissingInput(fact, True) for fact in ours.lacks), *map(MissingInput, of_station))
    margin_km = min(gap.margin_km for gap in gaps)
    verdict, asked = CLEAR if margin_km > guard_km else REVIEW if margin_km >= 0 else SHORT, asked_first(lacks)
    is_open = bool(lacks or theirs.rival)
    best_km = math.inf if is_open else None  # a pass needs no best case
    best: tuple[Gap, ...] = ()
    if verdict != CLEAR and is_open:
        best = gaps_of(duty._replace(levels=duty.least_levels or duty.levels), ours, theirs, False)
        best_km = min(gap.margin_km for gap in best)
        verdict = SHORT if best_km < 0 else REVIEW
        if best_km <= margin_km + 1e-6:  # what is unknown makes no difference
            best_km, asked = None, ()
    needs_antenna = theirs.rival or not all(theirs.is_published(one.theirs) for one in duty.levels)
    return Protection(
        duty.rule,
        verdict,
        gaps,
        ours.transmitters[0],
        theirs.transmitters[0],
        guard_km,
        theirs.assumed if needs_antenna else theirs.assumed_at_published,
        asked if verdict == REVIEW else (),
        (duty.remark,) if duty.remark else (),
        is_bound=any(one.fact == TERRAIN for one in lacks),
        best_km=best_km,
        best_gaps=best,
        also=gaps_of(
            duty._replace(levels=tuple(one for one in duty.also if not ours.lacks + theirs.lacks_at(one.theirs))),
            ours,
            theirs,
        ),
        published=tuple(one.theirs for one in (*duty.levels, *duty.also) if theirs.is_published(one.theirs)),
    )
