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
from .sightlines import around, sightlines

CAUSED, RECEIVED = "caused", "received"
_DIRECTIONS = np.exp(1j * np.radians(AZIMUTHS))
_BESIDE = (np.arange(360) + np.array([[-1], [1]])) % 360  # the vertices before and after each
_BEFORE = _BESIDE[0]
_RUN = 5  # vertices, of which the middle one is tried first
_HAIR_KM = 1e-6  # a contour may shrink to a point, and rounding must not then leave out the nearest pair
_RUNS = np.arange(360).reshape(-1, _RUN)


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
    """The room between a contour of the site and one of a station.

    `margin_km` is their least distance. In an overlap it is negative: how far the site's contour must draw back.
    """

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
        """The ground inside both contours, in degrees that may run past 180; empty if there is none."""
        turn = 360 * round((self.ours.lon - self.theirs.lon) / 360)
        return geometry.areal(self.ours.polygon.intersection(geometry.polygon([self.theirs.path + (turn, 0.0)])))

    @property
    def overlap_km2(self) -> float:
        return area_km2(self.overlap) if self.margin_km < 0 else 0.0

    @property
    def is_over_water(self) -> bool:
        """Whether the overlap lies wholly over water, by the Census Bureau's shores and the world map's."""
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
            hits = lines.km[lines.azimuths == azimuth].tolist() + ([self.km] if azimuth == self.bearing else [])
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
    other = km * np.exp(1j * np.radians(azimuths))
    is_near = km < ours.farthest_km + theirs.longest_side_km
    if abs(np.angle(other * other[_BEFORE].conj()).sum()) > math.pi:  # it goes all round the site
        bearing = float(toward(ours.lat, ours.lon, theirs.lat, theirs.lon)[0])
        inside_km = max(float(theirs.depth_km(ours.lat, ours.lon)), 0.0)
        return -inside_km - float(between_radials(ours.distances_km, bearing)), bearing, 0.0
    if is_near.any():
        ends = _BEFORE[is_near]
        lines = sightlines(azimuths[is_near], km[is_near], azimuths[ends], km[ends])
        margins = lines.km - between_radials(ours.distances_km, lines.azimuths)
        worst = margins.argmin()
        if margins[worst] < 0:
            return float(margins[worst]), float(lines.azimuths[worst]), float(lines.km[worst])
    side_km = max(ours.longest_side_km, theirs.longest_side_km)
    gap_km, point = _least_gap(ours.distances_km * _DIRECTIONS, other, side_km)
    return gap_km, math.degrees(cmath.phase(point)) % 360, abs(point)


def _least_gap(one: Array, other: Array, side_km: float) -> tuple[float, complex]:
    """The least distance between two outlines that do not meet, and where on the other. Points are north + i east.

    GEOS would try every pair of sides, which is too slow for a drag. Only those at the nearest vertices can matter.
    """
    coarse = _squares(one[_RUNS[:, _RUN // 2]], other[_RUNS[:, _RUN // 2]])
    is_near = coarse <= (math.sqrt(coarse.min()) + _RUN * side_km + _HAIR_KM) ** 2
    rows, columns = _RUNS[is_near.any(axis=1)].ravel(), _RUNS[is_near.any(axis=0)].ravel()
    squares = _squares(one[rows], other[columns])
    row, column = (squares <= squares.min() + (side_km / 2) ** 2).nonzero()
    rows, columns = rows[row], columns[column]
    on_other = _nearest_on_sides(one[rows], other[columns], other[_BESIDE[:, columns]])
    on_one = _nearest_on_sides(other[columns], one[rows], one[_BESIDE[:, rows]])
    gaps = np.abs([one[rows] - on_other, on_one - other[columns]])
    is_at_vertex, side, pair = np.unravel_index(gaps.argmin(), gaps.shape)
    return float(gaps.min()), complex(other[columns[pair]] if is_at_vertex else on_other[side, pair])


def _squares(one: Array, other: Array) -> Array:
    """The squared distance from each of one's points to each of the other's."""
    north, east = one.real[:, None] - other.real, one.imag[:, None] - other.imag
    north *= north
    north += east * east
    result: Array = north
    return result


def _nearest_on_sides(points: Array, starts: Array, ends: Array) -> Array:
    sides = ends - starts
    share = ((points - starts) * sides.conj()).real / np.maximum(np.abs(sides) ** 2, 1e-18)
    result: Array = starts + share.clip(0, 1) * sides
    return result
