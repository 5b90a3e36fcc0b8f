"""The one overlap test: the gap between a contour of the site and one of another station."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry
from shapely.ops import nearest_points

from .. import geography, geometry
from ..contours.contour import Contour, area_km2
from ..contours.sphere import AZIMUTHS, along, between_radials, toward
from ..contours.transmitter import Transmitter
from ..distance import wrapped
from .sightlines import around, in_plane

CAUSED, RECEIVED = "caused", "received"
_LEAST_KM = 0.001


class Bearing(NamedTuple):
    """One of the site's radials. `room_km` is how far along it the other contour begins; None if it never does."""

    azimuth: float
    erp_kw: float
    haat_m: float
    distance_km: float
    room_km: float | None

    @property
    def margin_km(self) -> float | None:
        return None if self.room_km is None else self.room_km - self.distance_km


@dataclass(frozen=True, eq=False)
class Gap:
    """`margin_km` is the least distance between the two; in an overlap, less how far the site's must draw back."""

    direction: str
    sender: Transmitter  # the site's
    ours: Contour
    theirs: Contour
    margin_km: float
    bearing: float  # from the site, to the tightest point
    km: float  # likewise

    @property
    def protected(self) -> Contour:
        return self.theirs if self.direction == CAUSED else self.ours

    @property
    def interfering(self) -> Contour:
        return self.ours if self.direction == CAUSED else self.theirs

    @property
    def point(self) -> tuple[float, float]:
        """The tightest point, on the other station's contour; the site itself, if that lies inside it."""
        lat, lon = along(self.ours.lat, self.ours.lon, self.bearing, self.km)
        return float(lat), float(wrapped(lon))

    @cached_property
    def overlap(self) -> BaseGeometry:
        """In degrees that may run past 180; empty if there is none."""
        turn = 360 * round((self.ours.lon - self.theirs.lon) / 360)
        return geometry.areal(self.ours.polygon.intersection(geometry.polygon([self.theirs.path + (turn, 0.0)])))

    @property
    def overlap_km2(self) -> float:
        return area_km2(self.overlap) if self.margin_km < 0 else 0.0

    @property
    def is_over_water(self) -> bool:
        """Wholly, by the Census Bureau's shores and the world map's."""
        if self.margin_km >= 0 or geography.state_at(*self.point) or self.overlap.is_empty:
            return False
        lands = (one for name in ("states", "countries") for one in geometry.shapes_within(name, self.overlap.bounds))
        return not any(self.overlap.intersects(land) for land in lands)

    def by_bearing(self, every: int = 1, each_side: int = 15) -> list[Bearing]:
        """The tightest bearing, and the radials on either side of it."""
        ours, middle = self.ours, round(self.bearing / every) * every
        lines = around(*toward(ours.lat, ours.lon, *self.theirs.points))
        radials = [float((middle + every * step) % 360) for step in range(-each_side, each_side + 1)]
        azimuths = list(dict.fromkeys(radials))
        if all(abs(wrapped(azimuth - self.bearing)) > 0.05 for azimuth in azimuths):
            azimuths = sorted([*azimuths, self.bearing], key=lambda azimuth: wrapped(azimuth - middle))
        rows = []
        for azimuth in azimuths:
            hits = lines.km[lines.azimuths == azimuth].tolist() + [self.km] * (azimuth == self.bearing)
            haat_m, km = (
                float(between_radials(one, azimuth)) for one in (self.sender.radial_haats_m, ours.distances_km)
            )
            room_km = 0.0 if self.km == 0 else min(hits, default=None)
            rows.append(Bearing(azimuth, float(self.sender.antenna.erp_toward(azimuth)), haat_m, km, room_km))
        return rows


def gap_between(direction: str, sender: Transmitter, ours: Contour, theirs: Contour) -> Gap:
    return Gap(direction, sender, ours, theirs, *_tightest(ours, theirs))


def _tightest(ours: Contour, theirs: Contour) -> tuple[float, float, float]:
    """The margin, and the bearing and distance from the site at which it lies."""
    inside_km = float(theirs.depth_km(ours.lat, ours.lon))
    if inside_km > 0:
        bearing = float(toward(ours.lat, ours.lon, theirs.lat, theirs.lon)[0])
        return -inside_km - float(between_radials(ours.distances_km, bearing)), bearing, 0.0
    azimuths, km = toward(ours.lat, ours.lon, *theirs.points)
    own = geometry.polygon([in_plane(AZIMUTHS, np.maximum(ours.distances_km, _LEAST_KM))])
    other = geometry.polygon([in_plane(azimuths, km)])
    if not own.intersects(other):
        start, end = (point.coords[0] for point in nearest_points(own, other))
        return math.dist(start, end), math.degrees(math.atan2(end[0], end[1])) % 360, math.hypot(*end)
    lines = around(azimuths, km)
    margins = lines.km - between_radials(ours.distances_km, lines.azimuths)
    worst = margins.argmin()
    return min(float(margins[worst]), 0.0), float(lines.azimuths[worst]), float(lines.km[worst])
