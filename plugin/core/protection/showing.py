"""A contour protection showing: the site against one station, under one rule."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..contours.transmitter import Transmitter
from ..vocabulary import CLEAR, REVIEW, SHORT
from .duties import SHORT_SPACED, ContourRequirement
from .gap import CAUSED, Gap, gap_between
from .party import STATUS, TERRAIN, MissingInput, StationContours, wanted


class Protection(NamedTuple):
    """`gaps` are of the worst case. `verdict` is that of the contours, whether or not they are applied."""

    rule: str
    verdict: str
    gaps: tuple[Gap, ...]
    ours: Transmitter
    theirs: Transmitter
    guard_km: float
    assumed: str = ""  # what the other station counts with
    lacks: tuple[MissingInput, ...] = ()
    remarks: tuple[str, ...] = ()
    is_applied: bool = True  # False where 73.215 is not requested
    is_bound: bool = False  # some terrain is missing, so the contours are only the most that they could be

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
        """Such as 2.31 km of overlap on bearing 47°."""
        on = f"on bearing {round(self.bearing) % 360}°"
        if self.is_bound and self.verdict != CLEAR:
            return "overlap over any terrain" if self.verdict == SHORT else "not known without terrain"
        if self.margin_km < 0:
            return f"{'up to ' * bool(self.lacks)}{_km(self.margin_km)} km of overlap {on}"
        return f"{'at least ' * self.is_bound}{_km(self.margin_km)} km between the contours {on}"

    @property
    def sentences(self) -> list[str]:
        return [self._finding, *filter(None, (self._doubt, self.assumed, *self.remarks))]

    @property
    def _finding(self) -> str:
        gap = self.tightest
        ours, theirs = (f"{one.level.label} contour" for one in (gap.ours, gap.theirs))
        pair = f"the site's {ours} and its {theirs}, interference {'caused' if gap.direction == CAUSED else 'received'}"
        if self.is_applied:
            return f"By contours ({self.rule}): {self.outcome} ({pair})."
        would = {CLEAR: "would succeed", SHORT: "would fail", REVIEW: "would need review"}[self.verdict]
        return f"A request under {SHORT_SPACED} {would}: {self.outcome} ({pair})."

    @property
    def _doubt(self) -> str:
        if self.lacks:
            return f"To settle it, give {wanted(self.lacks)}."
        if 0 <= self.margin_km <= self.guard_km:
            return f"That is within the guard of {self.guard_km:g} km, by which other terrain data could move them."
        return ""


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
    of_terrain = tuple(one for one in lacks if one.fact == TERRAIN)
    margin_km = min(gap.margin_km for gap in gaps)
    verdict, asked = CLEAR if margin_km > guard_km else REVIEW if margin_km >= 0 else SHORT, of_terrain or lacks
    asked = (
        (MissingInput(STATUS),) if MissingInput(STATUS) in asked else asked
    )  # if it is not under 73.215, nothing else counts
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
        is_bound=bool(of_terrain),
    )
