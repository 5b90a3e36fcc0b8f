"""The nearest fully spaced point, stated as an allotment notice states a site restriction."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from shapely.geometry import Point
from shapely.geometry.base import BaseGeometry

from . import geometry, notices
from .coordinates import dms_pair
from .distance import azimuth, compass_point, distance_km, distance_text, offsets_km, wrapped
from .rulebook import Rulebook
from .siting import COVERAGE_NOTICE, FULLY_SPACED, Area, Origin, origin_of
from .study import Study
from .vocabulary import CLEAR

_SECOND = 1 / 3600
_STEPS = range(-2, 3)
_INSETS = (0, 1)  # seconds
_INSETS_IN_LIMIT = (*_INSETS, 4, 8, 16, 32, 64, 128)  # the limit is drawn from samples, and the exact check may differ


class NearestPoint(NamedTuple):
    """A fully spaced point on whole seconds, so that the printed coordinates are the very point that was checked."""

    lat: float
    lon: float
    origin: Origin  # what it is nearest to
    community: Origin | None
    covered: str = ""  # the community, if its coverage from this very point was checked
    coverage_notice: str = COVERAGE_NOTICE

    def offset_from(self, origin: Origin) -> tuple[float, float]:
        """The distance and azimuth of the point from an origin."""
        return distance_km(origin.lat, origin.lon, self.lat, self.lon), azimuth(
            origin.lat, origin.lon, self.lat, self.lon
        )

    @property
    def restriction(self) -> str:
        def away(origin: Origin) -> str:
            km, bearing = self.offset_from(origin)
            if km < 0.05:
                return f"at {origin.name}"
            return f"{distance_text(km, 1)} {compass_point(bearing)} ({bearing:.0f}°) of {origin.name}"

        origins = dict.fromkeys(origin for origin in (self.community, self.origin) if origin)
        where = " and ".join(away(origin) for origin in origins)
        covering = f" that covers {self.covered}" if self.covered else ""
        return f"The nearest fully spaced point{covering} is {dms_pair(self.lat, self.lon, 0)} (NAD83), {where}."


def nearest_point(rulebook: Rulebook, area: Area) -> NearestPoint | None:
    """The fully spaced point nearest the area's origin; None if no such ground holds a point on whole seconds."""
    ground, origin, proposal = area.shades[FULLY_SPACED], area.origin, area.proposal
    limit = area.settling_limit
    for lat, lon in _candidates(ground, origin, _INSETS_IN_LIMIT if limit else _INSETS):
        if ground.contains(Point(lon, lat)) and Study(rulebook, proposal.moved(lat, wrapped(lon))).verdict == CLEAR:
            if limit and limit.covers and not limit.covers(lat, wrapped(lon)):
                continue
            community = origin_of(proposal, True) if notices.community_point(proposal) else None
            return NearestPoint(
                lat, wrapped(lon), origin, community, limit.community if limit else "", area.coverage_notice
            )
    return None


def _candidates(ground: BaseGeometry, origin: Origin, insets: tuple[int, ...]) -> Iterator[tuple[float, float]]:
    """Whole-second points around the nearest edge; then, if that is the tip of a sliver, from deeper inside."""
    for inset in insets:
        inner = ground.buffer(-inset * _SECOND, 2) if inset else ground
        if not inner.is_empty:
            lat, lon = (round(value / _SECOND) for value in _closest(inner, origin))
            around = [
                ((lat + up) * _SECOND, (lon + across) * _SECOND) for up, across in itertools.product(_STEPS, _STEPS)
            ]
            yield from sorted(around, key=lambda point: distance_km(origin.lat, origin.lon, *point))


def _closest(ground: BaseGeometry, origin: Origin) -> tuple[float, float]:
    if ground.contains(Point(origin.lon, origin.lat)):
        return origin.lat, origin.lon
    paths = [np.asarray(ring.coords) for part in geometry.polygons(ground) for ring in (part.exterior, *part.interiors)]
    starts, ends = np.concatenate([path[:-1] for path in paths]), np.concatenate([path[1:] for path in paths])
    x, y = offsets_km(origin.lat, origin.lon, starts[:, 1], starts[:, 0])
    end_x, end_y = offsets_km(origin.lat, origin.lon, ends[:, 1], ends[:, 0])
    dx, dy = end_x - x, end_y - y
    along = (-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-18)).clip(0, 1)
    best = np.hypot(x + along * dx, y + along * dy).argmin()
    lon, lat = starts[best] + along[best] * (ends[best] - starts[best])
    return float(lat), float(lon)
