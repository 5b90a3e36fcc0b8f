"""Whether a contour covers the community of license (47 CFR 73.315, 73.515, 73.618, 73.685)."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..distance import compass_point
from ..reasons import Wording, joined
from ..vocabulary import APPLICATION, CLEAR, REVIEW, SHORT
from .contour import ESTIMATE_NOTICE, Contour, area_km2
from .levels import FM_COMMUNITY_RULE, RESERVED_COMMUNITY_RULE
from .places import Place, Population
from .sphere import toward

RESERVED_SHARE = 0.5  # 73.515: of the area or of the people
_CUSTOMARY_SHARE = 0.8  # said to be accepted in FM applications; no rule has it, so it is never better than review
_FEWEST_CENTRES = 20  # with fewer, a single one moves the share by more than five points
_SLIVER = 1e-9
_WATERY = 0.05
# Of a place's area, with no points of population: more than the first makes no pass, and than the second no failure.
_LITTLE_UNCOUNTED, _MUCH_UNCOUNTED = 0.05, 1 / 3

_COVERS = "The {level} contour covers {area} of the area of {place}"
_COVERS_AREA = Wording("covers_area", _COVERS + ".")
_COVERS_PEOPLE = Wording("covers_people", _COVERS + ", and {people} of its people.")
_COVERS_COUNTED = Wording("covers_people_counted", _COVERS + ", and {people} of the people counted. {uncounted}")
_FALLS_SHORT = Wording(
    "coverage_falls_short", "It falls up to {km:.2f} km short, toward the {direction} ({azimuth:.0f}°)."
)
_ASKS_HALF = Wording("half_is_asked", "{rule} asks for half of its area or half of its people.")
_ASKS_ALL = Wording("all_is_asked", "{rule} asks for all of it.")
_COUNT_WANTED = Wording(
    "count_wanted",
    "A count of its people, block by block, would settle it.",
    filing="Its people were not counted block by block.",
)
_CUSTOMARY = Wording(
    "customary_share", "In an application, 80 % of the area or of the people is said to be accepted.", filing=""
)
_RIVAL_OUTLINE = Wording(
    "rival_outline",
    "Another outline of that name lies near: join the two if they are one place, or use the right one alone.",
    filing="Another outline of that name lies near.",
)
_BLANK_POINTS = Wording("population_blanks", "Some of the points in {place} give no population.")
_BEYOND_POINTS = Wording(
    "population_stops_short", "The population figures do not reach {share:.0%} of the area of {place}."
)

_OUTLINE_SOURCE = Wording("outline_source", "Outline: {source}.")
POPULATION_SOURCE = Wording("population_source", "Population: {source}.")
_FEW_SPOTS = Wording(
    "population_rough",
    "The population data has people at only {spots} in {place}, so the share of its people is rough.",
)
_NO_SPOT = Wording("population_none", "The population data has people at no spot in {place}, so they are not counted.")
COARSE_NOTICE = Wording(
    "population_coarse",
    "Block-group centres are too coarse for a small town: each stands for some 1,500 people.",
    filing="Block-group centers are too coarse for a small town: each stands for some 1,500 people.",
)()
_WATER_COUNTS = Wording(
    "outline_has_water", "The outline includes water, {share:.0%} of it, which counts as area here."
)
_OBSTRUCTIONS = Wording(
    "obstructions_unjudged", "Whether a major obstruction lies in the way (73.315(b)) is not judged."
)


class Served(NamedTuple):
    """What lies inside a contour."""

    area_km2: float
    people: int | None
    notes: tuple[str, ...]

    @property
    def text(self) -> str:
        area = f"{self.area_km2:,.0f} km²" if self.area_km2 >= 100 else f"{self.area_km2:.1f} km²"
        return area if self.people is None else f"{self.people:,} people in {area}"


def served(contour: Contour, population: Population | None) -> Served:
    notes: list[str] = [ESTIMATE_NOTICE] if contour.is_estimate else []
    if population is None:
        return Served(contour.area_km2, None, tuple(notes))
    inside = contour.depth_km(population.lats, population.lons) >= 0
    notes += [population.gap] if population.gap else []
    notes += [COARSE_NOTICE] if population.is_census and inside.sum() < _FEWEST_CENTRES else []
    people = round(float(population.people[inside].sum())) if len(inside) or not population.gap else None
    return Served(contour.area_km2, people, tuple(notes))


class Showing(NamedTuple):
    verdict: str
    rule: str
    area_pct: float
    people_pct: float | None
    margin_km: float  # by which the contour passes the community's edge at its worst point; negative if it falls short
    azimuth: float  # of that point
    text: str
    notes: tuple[str, ...]


def percent_text(share: float) -> str:
    """A share as a percentage, rounded down, so that a shortfall never prints as the figure that the rule asks for."""
    return f"{math.floor(1000 * share + 1e-9) / 10:g} %"


@dataclass(frozen=True, eq=False)
class Community:
    """A community of license and its people. Made once, it judges the coverage of any number of contours."""

    place: Place
    population: Population | None = None

    @cached_property
    def residents(self) -> Population | None:
        """The points of population inside the outline, if there are any."""
        if self.population is None:
            return None
        everyone = self.population
        found = everyone.where(self.place.holds(everyone.lats, everyone.lons) & (everyone.people > 0))
        return found if len(found.people) else None

    @cached_property
    def _uncounted(self) -> tuple[float, str]:
        """The share of the area whose people may be missing from the count, and why."""
        people = self.population
        if people is None or self.residents is None or (people.is_census and not people.is_own):
            return 0.0, ""
        blanks = int(self.place.holds(*np.array(people.blanks).reshape(-1, 2).T).sum())
        if blanks or (people.gap and not people.blanks):
            return 1.0, _BLANK_POINTS(place=self.place.name)
        share = self.place.share_beyond(people.lats, people.lons)
        return share, _BEYOND_POINTS(share=share, place=self.place.name) if share > _LITTLE_UNCOUNTED else ""

    @property
    def _has_enough_points(self) -> bool:
        return self.residents is not None and len(self.residents.people) >= _FEWEST_CENTRES

    @property
    def people_can_settle(self) -> bool:
        return self._has_enough_points and not self._uncounted[1]

    @property
    def doubts(self) -> list[str]:
        """Doubts about the outline itself. With any, a showing is only for review."""
        return [_RIVAL_OUTLINE()] if self.place.is_in_doubt else []

    def showing(self, contour: Contour, proceeding: str = APPLICATION) -> Showing:
        """How much of the community the contour covers, and the verdict. It must be at `levels.community_level`."""
        lats, lons = self.place.edge_points
        depths = contour.depth_km(lats, lons)
        worst = int(depths.argmin())
        azimuth = float(toward(contour.lat, contour.lon, lats[worst], lons[worst])[0])
        area, people = self._area_share(contour), self._people_share(contour)
        verdict, judgement = self._judged(contour.level.rule, area, people, proceeding)
        said = [self._covered(contour, area, people)]
        if verdict != CLEAR and depths[worst] < 0:
            said.append(_FALLS_SHORT(km=-float(depths[worst]), direction=compass_point(azimuth), azimuth=azimuth))
        return Showing(
            REVIEW if contour.is_estimate or self.doubts else verdict,
            contour.level.rule,
            100 * area,
            None if people is None else 100 * people,
            float(depths[worst]),
            azimuth,
            joined([*said, *judgement, *self.doubts, ESTIMATE_NOTICE if contour.is_estimate else ""]),
            self._notes(contour.level.rule, area),
        )

    def _covered(self, contour: Contour, area: float, people: float | None) -> str:
        figures = {"level": contour.level.label, "area": percent_text(area), "place": self.place.label}
        uncounted = self._uncounted[1]
        is_settled_by_area = area >= (RESERVED_SHARE if contour.level.rule == RESERVED_COMMUNITY_RULE else 1)
        if people is None or (uncounted and is_settled_by_area):  # a doubt about the count would be idle
            return _COVERS_AREA(**figures)
        wording = _COVERS_COUNTED if uncounted else _COVERS_PEOPLE
        return wording(**figures, people=percent_text(people), uncounted=uncounted)

    def _area_share(self, contour: Contour) -> float:
        outline = self.place.beside(contour.lon)
        if contour.polygon.contains(outline):
            return 1.0
        share = 1 - area_km2(outline.difference(contour.polygon)) / self.place.area_km2
        return 0.0 if share < _SLIVER else min(share, 1 - _SLIVER)

    def _people_share(self, contour: Contour) -> float | None:
        if self.residents is None:
            return None
        inside = contour.depth_km(self.residents.lats, self.residents.lons) >= 0
        return float(self.residents.people[inside].sum() / self.residents.people.sum())

    def _judged(self, rule: str, area: float, people: float | None, proceeding: str) -> tuple[str, list[str]]:
        """The verdict on these shares of the area and of the people, and the reasons for one that is not clear."""
        if rule == RESERVED_COMMUNITY_RULE:
            if area >= RESERVED_SHARE or (self.people_can_settle and (people or 0) >= RESERVED_SHARE):
                return CLEAR, []
            is_short_of_people = (people or 0) < RESERVED_SHARE and self._uncounted[0] <= _MUCH_UNCOUNTED
            if area > 0 and not (self._has_enough_points and is_short_of_people):
                return REVIEW, [_ASKS_HALF(rule=rule), _COUNT_WANTED()]
            return SHORT, [_ASKS_HALF(rule=rule)]
        if area == 1:
            return CLEAR, []
        if rule == FM_COMMUNITY_RULE and proceeding == APPLICATION and max(area, people or 0) >= _CUSTOMARY_SHARE:
            return REVIEW, [_ASKS_ALL(rule=rule), _CUSTOMARY()]
        return SHORT, [_ASKS_ALL(rule=rule)]

    def _notes(self, rule: str, area: float) -> tuple[str, ...]:
        notes = [_OUTLINE_SOURCE(source=self.place.source)]
        if self.population is not None:
            notes.append(POPULATION_SOURCE(source=self.population.source))
            if not self._has_enough_points:
                count = len(self.residents.people) if self.residents else 0
                spots = "1 spot" if count == 1 else f"{count} spots"
                few = (_FEW_SPOTS if count else _NO_SPOT)(count=count, spots=spots, place=self.place.name)
                notes.append(joined([few, COARSE_NOTICE]) if self.population.is_census else few)
        if area < 1 and self.place.water_share >= _WATERY:
            notes.append(_WATER_COUNTS(share=self.place.water_share))
        if rule == FM_COMMUNITY_RULE:
            notes.append(_OBSTRUCTIONS())
        return tuple(notes)
