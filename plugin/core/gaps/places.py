"""The places by which data is judged: each state, and Canada and Mexico along their borders."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from .. import geography
from ..distance import Floats, km_per_degree
from ..states import STATE_NAMES
from ..vocabulary import CANADA, COUNTRY_NAMES, MEXICO, US

_EDGE_POINTS = 60
_SETTLED_TO_LAT = 50.0  # north of it, ground with no station for hundreds of km is usual


class Place(NamedTuple):
    country: str
    state: str = ""

    @property
    def name(self) -> str:
        return STATE_NAMES[self.state] if self.state else COUNTRY_NAMES[self.country]

    @property
    def region(self) -> str:
        """As `stations.region_of` names it."""
        return self.state or f"country {self.country}"

    def distance_km(self, lat: float, lon: float, within_km: float) -> float | None:
        if self.state:
            return geography.state_distance_km(self.state, lat, lon, within_km)
        return geography.border_distance_km(self.country, lat, lon, within_km)


PLACES = (*(Place(US, state) for state in STATE_NAMES), Place(CANADA), Place(MEXICO))


@cache
def _mainland(state: str) -> Floats:
    return max((part[0] for part in geography.shapes("states")[state]), key=_area_km2)


def _area_km2(ring: Floats) -> float:
    per_lat, per_lon = km_per_degree(float(ring[0, 1]))
    x, y = (ring - ring[0]).T
    return float(abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 * per_lat * per_lon)


@cache
def breadth_km(state: str) -> float:
    """The side of a square as large as the state's mainland."""
    return float(_area_km2(_mainland(state)) ** 0.5)


@cache
def edge_points(place: Place) -> Floats:
    """Lon and lat of points along the edge of the place, where that is settled country."""
    if place.state:
        points = _mainland(place.state)
    else:
        points = np.concatenate([part[0] for part in geography.shapes("borders")[place.country]])
    points = points[points[:, 1] < _SETTLED_TO_LAT]
    return points[:: max(1, len(points) // _EDGE_POINTS)].copy()
