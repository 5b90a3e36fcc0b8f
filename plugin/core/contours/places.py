"""A community's outline, and where people live."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely.affinity import affine_transform, translate
from shapely.geometry import MultiPoint, Point
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points, unary_union

from .. import geometry
from ..communities import name_key, split_state
from ..distance import Array, Floats, distance_km, wrapped
from ..errors import InputError, quoted
from ..reasons import Wording
from .contour import area_km2, rings_of

FARTHEST_KM = 250.0  # a place of the right name that lies beyond any community contour is another place
_EDGE_DEGREES = 0.002
_AREA_SAMPLES = 60  # each way
_SPAN_MARGIN = 0.1  # of a place's width: points of population stop short of its edge
_RIVAL_KM = 30.0  # a namesake is plainly another place if it is twice as far from the site, and this much more
# In lower case, as the Census Bureau adds them: Westlake Village is not Westlake.
_KIND = re.compile(
    r"^(?i:city|town|village|borough) (?i:of) | (?:city|town|village|borough|township|municipality|CDP)$"
)
_OTHER_NAME = Wording("outline_of_other_name", "The outline of {place} is taken for {wanted}.")
_NAMESAKES = Wording(
    "outline_namesakes", "{count} places are named {wanted}. The nearest, {km:.0f} km from the site, is used."
)
_LIKE_NAME_NEARER = Wording(
    "outline_outdone", "The outline of {place} is used, though one with a name like it is much nearer."
)


class Population(NamedTuple):
    lats: Floats
    lons: Floats
    people: Floats
    source: str
    is_census: bool = False  # centres of block groups
    gap: str = ""  # a sentence, if some of the ground asked for has no figures
    is_own: bool = False  # a layer of the user's, which may stop anywhere
    blanks: tuple[tuple[float, float], ...] = ()  # points whose population is not given

    def where(self, chosen: Array) -> Population:
        return self._replace(lats=self.lats[chosen], lons=self.lons[chosen], people=self.people[chosen])


@dataclass(frozen=True, eq=False)
class Place:
    """A community's outline, in NAD83 degrees that may run past 180. Make one with `place_of`."""

    name: str
    state: str
    outline: BaseGeometry
    source: str
    other_names: tuple[str, ...] = ()
    water_share: float = 0.0  # of the outline, where that is known
    is_in_doubt: bool = False  # another outline may as well be the community, or a part of it

    @property
    def label(self) -> str:
        return f"{self.name}, {self.state}" if self.state else self.name

    @cached_property
    def area_km2(self) -> float:
        return area_km2(self.outline)

    def beside(self, lon: float) -> BaseGeometry:
        """The outline, on the same side of 180 degrees as this longitude."""
        turns = round((lon - self.outline.bounds[0]) / 360)
        return translate(self.outline, 360 * turns) if turns else self.outline

    def distance_km(self, lat: float, lon: float) -> float:
        nearest = nearest_points(self.beside(lon), Point(lon, lat))[0]
        return distance_km(lat, lon, nearest.y, nearest.x)

    def holds(self, lats: Floats, lons: Floats) -> Array:
        west, south, east, north = self.outline.bounds
        lons = wrapped(lons - west) + west
        inside = np.zeros(len(lats), dtype=bool)
        lon1, lat1, lon2, lat2 = self._edges
        for index in ((lats >= south) & (lats <= north) & (lons >= west) & (lons <= east)).nonzero()[0]:
            lat = lats[index]
            met = ((lat1 <= lat) != (lat2 <= lat)).nonzero()[0]
            crossings = lon1[met] + (lat - lat1[met]) * (lon2[met] - lon1[met]) / (lat2[met] - lat1[met])
            inside[index] = (crossings > lons[index]).sum() % 2
        return inside

    def share_beyond(self, lats: Floats, lons: Floats) -> float:
        """The share of the place's area that lies outside the span of these points."""
        west, south, east, north = self.outline.bounds
        narrowing = math.cos(math.radians(south))
        outline = affine_transform(self.outline, [narrowing, 0, 0, 1, -west * narrowing, -south])
        width = math.hypot((east - west) * narrowing, north - south)
        points = np.column_stack([wrapped(lons - west) * narrowing, lats - south])
        near = points[np.abs(points).max(axis=1, initial=0) < 3 * width]
        coarse = np.unique((near / width).round(2), axis=0) * width
        span = MultiPoint(coarse.tolist()).convex_hull.buffer(_SPAN_MARGIN * width)
        return float(outline.difference(span).area / outline.area)

    @cached_property
    def _edges(self) -> Floats:
        rings = [ring for part in geometry.polygons(self.outline) for ring in rings_of(part)]
        return np.concatenate([np.hstack([ring[:-1], ring[1:]]) for ring in rings]).T.copy()

    @cached_property
    def edge_points(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes round its outer edges: within 20 m of them, and about 200 m apart."""
        paths = []
        for part in geometry.polygons(self.outline):
            path = rings_of(part.simplify(_EDGE_DEGREES / 12))[0]
            steps = np.ceil(np.abs(np.diff(path, axis=0)).max(axis=1) / _EDGE_DEGREES).clip(1)
            known = np.concatenate([[0], steps.cumsum()])
            paths.append([np.interp(np.arange(known[-1]), known, path[:, axis]) for axis in (1, 0)])
        lats, lons = np.hstack(paths)
        return lats, lons

    @cached_property
    def inner_points(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of points spread evenly over it."""
        west, south, east, north = self.outline.bounds
        filled = self.outline.area / ((east - west) * (north - south))
        count = min(math.ceil(_AREA_SAMPLES / math.sqrt(filled)), 4 * _AREA_SAMPLES)
        shares = (np.arange(count) + 0.5) / count
        lats, lons = (
            axis.ravel() for axis in np.meshgrid(south + shares * (north - south), west + shares * (east - west))
        )
        inside = self.holds(lats, lons)
        return (lats[inside], lons[inside]) if inside.any() else self.edge_points


def place_of(
    name: str,
    state: str,
    shape: BaseGeometry,
    source: str,
    other_names: tuple[str, ...] = (),
    water_share: float = 0.0,
) -> Place:
    """A place from its outline, rejoined if that is cut at 180 degrees. One that crosses itself is refused."""
    parts = geometry.polygons(shape)
    if not parts or not all(part.is_valid for part in parts):
        fault = "crosses itself. Mend it with Fix Geometries" if parts else "is empty"
        raise InputError(f"The outline of {quoted(name)} {fault}.")
    first = parts[0].bounds[0]
    joined = unary_union([translate(part, 360 * round((first - part.bounds[0]) / 360)) for part in parts])
    return Place(name, state, joined, source, other_names, water_share)


def name_rank(community: str, names: Sequence[str]) -> int | None:
    """0 if one of the names is the community's; 1 if it is the longer official one, as Boise City is; else None."""
    keys = {name_key(community), name_key(split_state(community)[0])} - {""}
    if keys & {name_key(one) for name in names for one in (name, _KIND.sub("", name))}:
        return 0
    # Such as Nashville-Davidson, Louisville/Jefferson County, Urban Honolulu and San Buenaventura (Ventura).
    parts = [part for name in names for part in name.replace("/", "-").replace("(", "-").split("-")]
    others = {name_key(part.removeprefix("Urban ")) for part in parts}
    return 1 if keys & (others | {key.removesuffix("city") for key in others}) else None


class Choice(NamedTuple):
    place: Place
    remark: str  # if there was any doubt


def choose(places: Sequence[Place], community: str, state: str, lat: float, lon: float) -> Choice:
    """The place of that name and state that is nearest to the site."""
    state = state or split_state(community)[1]
    ranked = [
        (rank, place.distance_km(lat, lon), index)
        for index, place in enumerate(places)
        for rank in [name_rank(community, (place.name, *place.other_names))]
        if rank is not None and (not state or place.state in ("", state))
    ]
    wanted = quoted(split_state(community)[0]) + (f" in {state}" if state else "")
    if not ranked:
        raise InputError(f"There is no outline named {wanted}. Check the name, or use a layer of your own.")
    near = sorted(one for one in ranked if one[1] <= FARTHEST_KM)
    if not near:
        raise InputError(f"The only outline named {wanted} is more than {FARTHEST_KM:g} km from the site.")
    rank, km, index = near[0]
    rivals = [one for one in near[1:] if one[0] == rank]
    remark = _OTHER_NAME(place=places[index].label, wanted=wanted) if rank else ""
    if rivals:
        remark = _NAMESAKES(count=len(rivals) + 1, wanted=wanted, km=km)
    is_close = any(other_km < 2 * km + _RIVAL_KM for _, other_km, _ in rivals)
    is_outdone = any(km > 2 * other_km + _RIVAL_KM for _, other_km, _ in near)
    if is_outdone and not rivals:
        remark = _LIKE_NAME_NEARER(place=places[index].label)
    return Choice(replace(places[index], is_in_doubt=True) if is_close or is_outdone else places[index], remark)
