"""A contour: a distance on each of 360 radials, and the outline that they make."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pyproj import Geod
from shapely.geometry import MultiPolygon, Polygon
from shapely.geometry.base import BaseGeometry

from .. import geometry
from ..distance import Floats
from ..reasons import Wording
from .levels import Level
from .sphere import AZIMUTHS, along, between_radials, toward

ESTIMATE_NOTICE = Wording(
    "flat_estimate",
    "This is an estimate for flat ground, made without terrain. It settles nothing.",
    filing="This is an estimate for flat ground, made without terrain. It is not offered as a showing.",
)()
_LEAST_KM = 0.001  # where a pattern has no field at all, so that the outline does not touch itself


def area_km2(shape: BaseGeometry) -> float:
    geod = Geod(ellps="GRS80")
    parts = [
        [abs(geod.polygon_area_perimeter(*ring.T)[0]) for ring in rings_of(part)] for part in geometry.polygons(shape)
    ]
    return float(sum(outer - sum(holes) for outer, *holes in parts)) / 1e6


def rings_of(part: Polygon) -> list[Floats]:
    """A polygon's rings as arrays of lon, lat, the outer one first."""
    return [np.asarray(ring.coords)[:, :2] for ring in (part.exterior, *part.interiors)]


@dataclass(frozen=True, eq=False)
class Contour:
    """How far a field strength reaches from a point, on each of 360 radials. No radial is ever missing."""

    lat: float
    lon: float
    level: Level
    distances_km: Floats  # at each whole degree from true north
    is_estimate: bool = False  # for flat ground, without terrain

    @property
    def label(self) -> str:
        return f"{self.level.label} (flat-earth estimate)" if self.is_estimate else self.level.label

    @cached_property
    def farthest_km(self) -> float:
        return float(self.distances_km.max())

    @cached_property
    def longest_side_km(self) -> float:
        """An upper bound on the length of any side of the outline."""
        km = self.distances_km
        step_km = max(float(np.abs(km[1:] - km[:-1]).max()), abs(km[0] - km[-1]))
        return math.hypot(step_km, math.radians(self.farthest_km))

    @cached_property
    def points(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of the radials' ends."""
        return along(self.lat, self.lon, AZIMUTHS, np.maximum(self.distances_km, _LEAST_KM))

    @cached_property
    def path(self) -> Floats:
        """The outline as a closed, anticlockwise array of lon, lat. Longitudes run on past 180 degrees."""
        ends = np.column_stack(self.points[::-1])
        return np.concatenate([ends[:1], ends[::-1]])

    @cached_property
    def polygon(self) -> Polygon:
        return geometry.polygon([self.path])

    @property
    def outline(self) -> MultiPolygon:
        """The polygon as a layer needs it, cut at 180 degrees."""
        return geometry.within_180(self.polygon)

    @property
    def area_km2(self) -> float:
        return area_km2(self.polygon)

    def depth_km(self, lats: Any, lons: Any) -> Floats:
        """How far inside the contour each point lies, along its radial; negative outside."""
        azimuths, km = toward(self.lat, self.lon, lats, lons)
        return between_radials(self.distances_km, azimuths) - km
