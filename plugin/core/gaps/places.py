"""The places by which data is judged: each state, and Canada and Mexico along their borders."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from .. import communities, geography
from ..distance import Array, Floats, km_per_degree
from ..states import STATE_NAMES
from ..vocabulary import CANADA, COUNTRY_NAMES, MEXICO, US

_EDGE_POINTS = 60
_LEAST_ISLAND_KM2 = 1000.0
_ALASKAN_CENTRES = ("Anchorage", "Fairbanks", "Juneau", "Ketchikan")  # between them lies bush with no station
_SETTLED_TO_LAT = 50.0  # north of it, ground with no station for hundreds of km is usual


class Region(NamedTuple):
    country: str
    state: str = ""

    @property
    def name(self) -> str:
        return STATE_NAMES[self.state] if self.state else COUNTRY_NAMES[self.country]

    @property
    def region(self) -> str:
        """The key that `stations.region_of` gives this place's records."""
        return self.state or f"country {self.country}"

    def distance_km(self, lat: float, lon: float, within_km: float) -> float | None:
        if self.state:
            return geography.state_distance_km(self.state, lat, lon, within_km)
        return geography.border_distance_km(self.country, lat, lon, within_km)


Place = Region  # the released name


PLACES = (*(Region(US, state) for state in STATE_NAMES), Region(CANADA), Region(MEXICO))


@cache
def _mainland(state: str) -> Floats:
    rings = sorted((part[0] for part in geography.shapes("states")[state]), key=len)
    return max(rings[-5:], key=_area_km2)


def _area_km2(ring: Floats) -> float:
    per_lat, per_lon = km_per_degree(float(ring[0, 1]))
    x, y = (ring - ring[0]).T
    return float(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 * per_lat * per_lon)


@cache
def breadth_km(state: str) -> float:
    """The side of a square as large as the state's mainland."""
    return float(_area_km2(_mainland(state)) ** 0.5)


@cache
def sample_points(place: Region) -> Floats:
    """Lon and lat of points all over the place, of a foreign country along its border, wherever stations are usual."""
    if place.state == "AK":
        return np.array([(town.lon, town.lat) for name in _ALASKAN_CENTRES for town in communities.named(name, "AK")])
    if not place.state:
        border = np.concatenate([_thinned(part[0]) for part in geography.shapes("borders")[place.country]])
        return border[border[:, 1] < _SETTLED_TO_LAT]
    rings = [part[0] for part in geography.shapes("states")[place.state]]
    large = [ring for ring in rings if len(ring) > 20 and _area_km2(ring) > _LEAST_ISLAND_KM2] or [
        _mainland(place.state)
    ]
    # Halfway between points of the edge lies the inside, but for a bay or a bend, which the test for land leaves out.
    edge = _thinned(_mainland(place.state))
    halfway = np.vstack([((edge + np.roll(edge, len(edge) // 3, axis=0)) / 2)[::3], edge.mean(axis=0)])
    return np.concatenate([*map(_thinned, large), halfway[_are_inside(edge, halfway)]])


def _thinned(path: Floats) -> Floats:
    """A fixed number of points, spread evenly along the path."""
    along = np.concatenate([[0.0], np.hypot(*np.diff(path, axis=0).T).cumsum()])
    wanted = np.linspace(0, along[-1], _EDGE_POINTS)
    return np.column_stack([np.interp(wanted, along, path[:, axis]) for axis in (0, 1)])


def _are_inside(ring: Floats, points: Floats) -> Array:
    (x, y), (next_x, next_y), (lons, lats) = ring.T, np.roll(ring, 1, axis=0).T, points.T[:, :, None]
    spans = (y > lats) != (next_y > lats)
    crossings = x + (lats - y) * (next_x - x) / np.where(spans, next_y - y, 1.0)
    result: Array = (spans & (crossings > lons)).sum(axis=1) % 2 == 1
    return result
