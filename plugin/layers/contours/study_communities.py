"""The outlines and population that a study has looked up. A saved project holds them."""

from __future__ import annotations

import base64
import json
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from shapely import wkb
from shapely.errors import ShapelyError

from ...core.communities import name_key
from ...core.contours.community import Community
from ...core.contours.places import Choice, Place, Population
from ...core.distance import distance_km, wrapped
from ...core.errors import InputError
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ..census.bureau import CENTRES_SOURCE

# A site that has moved farther may mean another place of the name: soon, if the name is known to be in doubt.
_SAME_PLACE_KM, _SAME_NAMESAKE_KM = 150.0, 10.0


class Outline(NamedTuple):
    asked: tuple[str, str]
    point: tuple[float, float]  # of the site for which it was found
    choice: Choice


class Count(NamedTuple):
    """The points of population within some bounds, with none left out."""

    bounds: Bounds
    population: Population


def asked_by(site: Proposal) -> tuple[str, str]:
    return name_key(site.community), site.state


def count_within(bounds: Bounds, population: Population) -> Count:
    west, south, east, north = bounds
    lats, lons = population.lats, wrapped(population.lons - (west + east) / 2)
    return Count(bounds, population.where((lats >= south) & (lats <= north) & (abs(lons) <= (east - west) / 2)))


@lru_cache(maxsize=32)
def _kept(place: Place, population_id: int) -> list[Community]:
    """Room for one community. A population holds arrays, so its id is the key; the community keeps it alive."""
    return []


def community_of(place: Place, population: Population | None) -> Community:
    """A place with its population: the same object each time, since finding its residents is slow."""
    kept = _kept(place, id(population))
    if not kept:
        kept.append(Community(place, population))
    return kept[0]


class Communities(NamedTuple):
    """The outlines and counts that a study has looked up. It is immutable, so any thread may ask."""

    outlines: tuple[Outline, ...] = ()
    counts: tuple[Count, ...] = ()

    def outline(self, site: Proposal) -> Outline | None:
        asked = asked_by(site)
        for one in self.outlines:
            reach_km = _SAME_NAMESAKE_KM if asked[0] and one.choice.remark else _SAME_PLACE_KM
            if one.asked == asked and distance_km(*one.point, *site.point) <= reach_km:
                return one
        return None

    def count_of(self, bounds: Bounds) -> Count | None:
        """The latest count that covers all the bounds; None if none does, since a part gives a wrong figure."""
        west, south, east, north = bounds
        for one in reversed(self.counts):
            if one.bounds[0] <= west and one.bounds[1] <= south and east <= one.bounds[2] and north <= one.bounds[3]:
                return one
        return None

    def plus(self, outlines: Iterable[Outline] = (), counts: Iterable[Count] = ()) -> Communities:
        return Communities((*self.outlines, *outlines), (*self.counts, *counts))


def _packed(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _outline_row(one: Outline) -> list[Any]:
    place = one.choice.place
    facts = [place.name, place.state, _packed(place.outline.wkb), place.source, place.other_names, place.water_share]
    return [one.asked, one.point, one.choice.remark, facts, place.is_in_doubt]


def _count_row(one: Count) -> list[Any]:
    people = one.population
    table = np.array([people.lats, people.lons, people.people], dtype="<f8")
    facts = people.source, people.is_census, people.gap, people.is_own, people.blanks
    return [one.bounds, _packed(table.tobytes()), *facts]


def to_text(known: Communities) -> str:
    rows = {"outlines": list(map(_outline_row, known.outlines)), "counts": list(map(_count_row, known.counts))}
    return json.dumps(rows) if known.outlines or known.counts else ""


def _read_outline(asked: Any, point: Any, remark: str, facts: Any, is_in_doubt: bool = False) -> Outline:
    name, state, shape, source, other_names, water_share = facts
    place = Place(name, state, wkb.loads(base64.b64decode(shape)), source, tuple(other_names), water_share, is_in_doubt)
    return Outline((asked[0], asked[1]), (point[0], point[1]), Choice(place, remark))


def _read_count(
    bounds: Any, table: str, source: str, is_census: bool, gap: str, is_own: bool = False, blanks: Any = ()
) -> Count:
    west, south, east, north = bounds
    lats, lons, people = np.frombuffer(base64.b64decode(table), "<f8").reshape(3, -1)
    source = CENTRES_SOURCE if source == CENTRES_SOURCE else source  # JSON keeps only its wording for the screen
    points = tuple((float(lat), float(lon)) for lat, lon in blanks)
    return Count((west, south, east, north), Population(lats, lons, people, source, is_census, gap, is_own, points))


def from_text(text: str) -> Communities:
    try:
        stored = json.loads(text) if text else {"outlines": [], "counts": []}
        return Communities().plus(
            (_read_outline(*row) for row in stored["outlines"]), (_read_count(*row) for row in stored["counts"])
        )
    except (ValueError, TypeError, LookupError, ShapelyError) as error:
        raise InputError("The study's saved outlines and population are damaged. Get them again.") from error
