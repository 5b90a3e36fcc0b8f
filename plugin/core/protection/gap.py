"""The one overlap test: the gap between a contour of the site and one of another station."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from .. import geography, geometry
from ..contours.contour import Contour, area_km2
from ..contours.sphere import AZIMUTHS, along, between_radials, toward
from ..contours.transmitter import Transmitter
from ..distance import Array, wrapped
from .sightlines import around

CAUSED, RECEIVED = "caused", "received"
_DIRECTIONS = np.exp(1j * np.radians(AZIMUTHS))
_SKIP = 5  # vertices to each one that is tried first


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
    azimuths, km = toward(ours.lat, ours.lon, *theirs.points)
    if abs(wrapped(np.diff(azimuths, append=azimuths[0])).sum()) > 180:  # it goes all round the site
        bearing = float(toward(ours.lat, ours.lon, theirs.lat, theirs.lon)[0])
        inside_km = max(float(theirs.depth_km(ours.lat, ours.lon)), 0.0)
        return -inside_km - float(between_radials(ours.distances_km, bearing)), bearing, 0.0
    if km.min() < ours.farthest_km + theirs.longest_side_km:
        lines = around(azimuths, km)
        margins = lines.km - between_radials(ours.distances_km, lines.azimuths)
        worst = margins.argmin()
        if margins[worst] < 0:
            return float(margins[worst]), float(lines.azimuths[worst]), float(lines.km[worst])
    gap_km, point = _least_gap(ours.distances_km * _DIRECTIONS, km * np.exp(1j * np.radians(azimuths)))
    return gap_km, math.degrees(cmath.phase(point)) % 360, abs(point)


def _least_gap(one: Array, other: Array) -> tuple[float, complex]:
    """Between two outlines that do not meet, of north + i east in km; and where on the other it lies.

    GEOS would try every pair of sides, which is too slow for a drag. Only those at the nearest vertices can matter.
    """
    slack = max(np.abs(np.diff(ring, append=ring[0])).max() for ring in (one, other)) / 2
    coarse = np.abs(one[::_SKIP, None] - other[::_SKIP])
    is_near = coarse <= coarse.min() + (2 * _SKIP + 1) * slack
    rows, columns = (np.roll(np.repeat(is_near.any(axis), _SKIP), -(_SKIP // 2)).nonzero()[0] for axis in (1, 0))
    apart = one[rows, None] - other[columns]
    squares = apart.real**2 + apart.imag**2
    row, column = (squares <= squares.min() + slack**2).nonzero()
    rows, columns = np.tile(rows[row], 2), np.tile(columns[column], 2)
    steps = np.repeat([-1, 1], len(row))
    on_other = _nearest_on_sides(one[rows], other[columns], other[(columns + steps) % 360])
    on_one = _nearest_on_sides(other[columns], one[rows], one[(rows + steps) % 360])
    gaps = np.abs(np.concatenate([one[rows] - on_other, on_one - other[columns]]))
    return float(gaps.min()), complex(np.concatenate([on_other, other[columns]])[gaps.argmin()])


def _nearest_on_sides(points: Array, starts: Array, ends: Array) -> Array:
    sides = ends - starts
    share = ((points - starts) * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-18)
    result: Array = starts + share.clip(0, 1) * sides
    return result
