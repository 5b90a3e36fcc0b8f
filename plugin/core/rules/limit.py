"""What a rule demands of one kind of station: keep out of a band of distances."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

from ..distance import rounding_edge_km
from ..reasons import Wording
from ..vocabulary import CLEAR, REVIEW, SHORT

_BETWEEN = Wording("requirement_between", "{unknown}: the requirement lies between {least_km:g} and {most_km:g} km.")
_BEYOND_SCREEN = Wording("beyond_screen", "Only the screening distance is met: the contours were not compared.")
_EVERY_TABLE = Wording(
    "every_table_tried", "{unknown}, so every table that could apply was tried.", "Give it in the stations layer."
)


class Band(NamedTuple):
    """The table's figures, and the exact distances between which the rounded distance breaks them."""

    inner_km: float
    outer_km: float
    from_km: float
    to_km: float

    def holds(self, km: float) -> bool:
        return self.from_km <= km < self.to_km


def band(outer_km: float, step_km: float, inner_km: float = 0.0) -> Band:
    """The band between a table's figures. A distance that rounds to either figure passes."""
    start = rounding_edge_km(inner_km + step_km, step_km) if inner_km else 0.0
    return Band(inner_km, outer_km, start, rounding_edge_km(outer_km, step_km))


class Note(NamedTuple):
    """A reason that is printed with a finding whose distance is in the range."""

    text: str
    from_km: float = 0.0
    to_km: float = math.inf
    awaits_contours: bool = False  # it says that a contour study is needed, and goes once there is one


class Remedy(NamedTuple):
    """A rule that can cure a shortfall, except inside its floor."""

    rule: str
    floor: Band


class Limit(NamedTuple):
    """A rule's demand of distance. Its `short` band lies within its `review` band; with neither it is only `advice`."""

    rule: str
    relation: str
    required_km: float
    step_km: float
    inner_km: float = 0.0
    short: Band | None = None
    review: Band | None = None
    remedy: Remedy | None = None
    notes: tuple[Note, ...] = ()
    listed_to_km: float = 0.0  # list the station this far out, whatever its margin
    advice: str = ""  # a warning about stations nearer than `required_km`, which yield no finding
    least_km: float = 0.0  # where one of several figures applies: the least, `required_km` being the most
    easing: Remedy | None = None  # a lesser figure for lesser facilities; unlike `remedy` it has no ring or shade

    @property
    def outer(self) -> Band:
        return self.review or self.short or band(self.required_km, self.step_km)

    def verdict_at(self, km: float) -> str:
        if self.short and self.short.holds(km):
            return SHORT
        return REVIEW if self.review and self.review.holds(km) else CLEAR

    def margin_at(self, km: float) -> float:
        """The distance to the nearer edge of the band; negative inside it."""
        return max(km - self.required_km, self.inner_km - km) if self.inner_km else km - self.required_km

    def notes_at(self, km: float) -> list[str]:
        return [note.text for note in self.notes if note.from_km <= km < note.to_km]

    def noting(self, text: str) -> Limit:
        return self._replace(notes=(*self.notes, Note(text))) if text else self

    def noting_breach(self, text: str, awaits_contours: bool = False) -> Limit:
        return self._replace(notes=(*self.notes, Note(text, self.outer.from_km, self.outer.to_km, awaits_contours)))

    def past_contours(self) -> Limit:
        return self._replace(notes=tuple(note for note in self.notes if not note.awaits_contours))

    def for_review(self, reason: str, awaits_contours: bool = False) -> Limit:
        """The same distance as a screen: inside it a person must judge."""
        if self.advice:
            return self
        return self._replace(short=None, review=self.outer, remedy=None).noting_breach(reason, awaits_contours)

    def as_screen(self, reason: str) -> Limit:
        """The same distance in place of contours. Until those are compared, a site beyond it is not thereby clear."""
        limit = self.for_review(reason, awaits_contours=True)
        return limit._replace(notes=(*limit.notes, Note(_BEYOND_SCREEN(), limit.outer.to_km, math.inf, True)))


def minimum(rule: str, relation: str, km: float, step_km: float, inner_km: float = 0.0) -> Limit:
    return Limit(rule, relation, km, step_km, inner_km, short=band(km, step_km, inner_km))


def graded(rule: str, relation: str, figures: Collection[float], step_km: float, unknown: str) -> Limit:
    """One of several figures applies and the data cannot say which: short or clear only where they all agree."""
    least, most = min(figures), max(figures)
    if least == most:
        return minimum(rule, relation, most, step_km)
    note = Note(_BETWEEN(unknown=unknown, least_km=least, most_km=most))
    short, review = band(least, step_km), band(most, step_km)
    return Limit(rule, relation, most, step_km, short=short, review=review, notes=(note,), least_km=least)


def either(limits: Collection[Limit | None], unknown: str) -> Limit | None:
    """One of several rules applies, or perhaps none: short only where every one is broken."""
    binding = [limit for limit in limits if limit and not limit.advice]
    if not binding:
        return next((limit for limit in limits if limit), None)
    widest = max(binding, key=lambda limit: limit.outer.to_km)
    shorts = [limit.short for limit in binding if limit.short and not limit.inner_km]
    short = min(shorts) if len(shorts) == len(limits) else None
    note = Note(_EVERY_TABLE(unknown=unknown))
    least_km = short.outer_km if short and short.outer_km < widest.required_km else 0.0
    notes = (*widest.notes, note)
    return widest._replace(short=short, review=widest.outer, remedy=None, notes=notes, least_km=least_km)
