"""The highest non-directional ERP at many points at once, from the field at the other stations' contours."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, Protocol

import numpy as np

from .. import notices
from ..contours import power
from ..contours.curves import HIGHEST_HAAT_M, erp_to_reach_kw
from ..contours.ground import EIGHT_RADIALS
from ..contours.levels import Level
from ..contours.sphere import DEGREE_KM, toward, unit_vectors
from ..contours.transmitter import for_prediction, reach_km
from ..distance import Array, Floats, distances_km, wrapped
from ..rules.limit import Band
from ..vocabulary import FM, FM_TRANSLATOR
from . import translator_power
from .obstacles import KeepOutContour, Obstacle, obstacles, walls
from .settling import UNLIMITED_KW, ContourCheck
from .sightlines import sightlines

BY_CLASS = -1
_LEAST_KW = 0.001


class Heights(Protocol):
    """The HAAT of the antenna at each of a solver's points, radial by radial."""

    @property
    def highest_m(self) -> Floats:
        """For each point, a HAAT that none of its radials exceeds."""

    def haats_m(self, points: Array, azimuths: Array) -> Floats:
        """The HAAT from each of these points, given by its number, on the whole degree paired with it."""


class Demands(NamedTuple):
    """The most ERP that each of some points may radiate toward an azimuth, sorted by point."""

    points: Array
    azimuths: Floats
    erp_kw: Floats


def class_limits_of(settler: ContourCheck) -> power.ClassLimits | None:
    return settler.class_limits


def most_kw(settler: ContourCheck) -> float | None:
    return settler.most_kw


def _holds(band: Band | None, km: Floats) -> Array:
    return (km >= band.from_km) & (km < band.to_km) if band else np.zeros(len(km), dtype=bool)


class MaxErpSolver:
    """Finds the highest non-directional ERP at each of many points; `settle` finishes the work.

    `erp_kw` is 0 where no power is clear, and NaN where that cannot be judged. `causes` holds, for each point, the
    place in `found` of the obstacle that limits it, or BY_CLASS. A wall is a KeepOutContour.
    """

    def __init__(
        self, settler: ContourCheck, found: list[Obstacle], lats: Floats, lons: Floats, heights: Heights
    ) -> None:
        self._settler, self._lats, self._lons, self._heights = settler, lats, lons, heights
        self._channel, self._vectors = settler.site.channel, unit_vectors(lats, lons)
        self.erp_kw = self._by_class()
        self.causes, self.bearings = np.full(len(lats), BY_CLASS), np.full(len(lats), np.nan)
        self._doubts = np.full(len(lats), BY_CLASS)
        self.lobe_kw = UNLIMITED_KW  # the most in any direction, where it is a distance that limits the power
        self.standing = [one for cause, obstacle in enumerate(found) for one in self._by_distance(cause, obstacle)]

    @classmethod
    def at_site(
        cls, settler: ContourCheck, leaving_aside: Collection[Obstacle] = ()
    ) -> tuple[MaxErpSolver, list[Obstacle]]:
        found = [one for one in obstacles(settler, 0.0, settler.most_kw or 0.0) if one not in leaving_aside]
        lats, lons = (np.array([one]) for one in settler.site.point)
        haats = np.max([one.radial_haats_m for one in settler.party.tallest.transmitters], axis=0)
        return cls(settler, found, lats, lons, _OwnHeights(haats)), found

    def _haats_on(self, azimuths: Array) -> Floats:
        count = len(self._lats)
        haats = self._heights.haats_m(np.repeat(np.arange(count), len(azimuths)), np.tile(azimuths, count))
        return haats.reshape(count, -1)

    def _by_class(self) -> Floats:
        site, limits = self._settler.site, self._settler.class_limits
        moved = (site._replace(lat=lat, lon=wrapped(lon)) for lat, lon in zip(self._lats.tolist(), self._lons.tolist()))
        if site.service == FM_TRANSLATOR:
            twelve = self._haats_on(translator_power.TWELVE_RADIALS)
            return np.array([translator_power.most_erps_kw(one, haats).min() for one, haats in zip(moved, twelve)])
        if limits is None:
            return np.full(len(self._lats), UNLIMITED_KW)
        erps = [power.most_erp_kw(limits, haat_m) for haat_m in self._haats_on(EIGHT_RADIALS).mean(axis=1).tolist()]
        if site.service != FM:
            return np.minimum(erps, [translator_power.border_kw(one) for one in moved])
        is_barred = [bool(notices.class_warning(one, one.zone_used)) for one in moved]
        return np.where(is_barred, 0.0, erps)

    def _lower(self, points: Array, erp_kw: Floats | float, cause: int, bearings: Floats | float = np.nan) -> None:
        erp_kw, bearings = (np.broadcast_to(one, points.shape) for one in (erp_kw, bearings))
        is_lower = erp_kw < self.erp_kw[points]
        points = points[is_lower]
        self.erp_kw[points], self.causes[points], self.bearings[points] = erp_kw[is_lower], cause, bearings[is_lower]

    def _doubt(self, points: Array, cause: int) -> None:
        self._doubts[points[self._doubts[points] == BY_CLASS]] = cause

    def _by_distance(self, cause: int, obstacle: Obstacle) -> list[tuple[int, KeepOutContour, Array]]:
        """Applies an obstacle's bands. Returns its walls, each with the points outside it that must keep off it."""
        if obstacle.is_trigger:
            return []
        km = distances_km(*obstacle.station.point, self._lats, self._lons)
        is_barred = _holds(obstacle.review, km)
        if obstacle.exempt_kw:
            self._lower(is_barred.nonzero()[0], obstacle.exempt_kw, cause)
            self.lobe_kw = obstacle.exempt_kw if is_barred.any() else self.lobe_kw
        else:
            self._lower(_holds(obstacle.short, km).nonzero()[0], 0.0, cause)
            self._doubt(is_barred.nonzero()[0], cause)
        is_bound = ~is_barred & (self.erp_kw > 0) & (_holds(obstacle.duty_within, km) | (obstacle.duty_within is None))
        points, standing = is_bound.nonzero()[0], []
        for wall in walls(self._settler, obstacle) if len(points) else ():
            is_inside = wall.contour.depth_km(self._lats[points], self._lons[points]) >= -wall.guard_km
            if wall.is_bound:
                self._doubt(points[is_inside], cause)
            else:
                self._lower(points[is_inside], 0.0, cause)
            standing.append((cause, wall, points[~is_inside]))
        return standing

    def settle(self) -> MaxErpSolver:
        """Lowers each ERP until it meets no wall. Nearest points go first: then most of the rest are out of reach."""
        reached = [(cause, wall, *self._meet_nearest(cause, wall, points)) for cause, wall, points in self.standing]
        for cause, wall, points, km in reached:
            points = points[self._may_reach(wall, points, km)] if len(points) else points
            if len(points):
                self._meet(cause, self.demands(wall, points, self.erp_kw[points]))
        for point in range(len(self._lats)) if self._settler.site.service in translator_power.BORDER_RULES else ():
            if self.erp_kw[point] >= _LEAST_KW:
                for demands in self.border_demands(point):
                    self._meet(BY_CLASS, demands)
        self.erp_kw = _to_three_figures(self.erp_kw)
        is_open = (self._doubts != BY_CLASS) & (self.erp_kw > 0)
        self.erp_kw[is_open], self.causes[is_open] = np.nan, self._doubts[is_open]
        return self

    def _meet(self, cause: int, demands: Demands) -> None:
        if len(demands.points):
            starts = np.flatnonzero(np.diff(demands.points, prepend=-1))
            erp_kw = np.nan_to_num(demands.erp_kw, nan=0.0, posinf=np.inf)
            least = np.minimum.reduceat(erp_kw, starts)
            tightest = np.flatnonzero(erp_kw == np.repeat(least, np.diff(starts, append=len(erp_kw))))
            self._lower(demands.points[tightest], erp_kw[tightest], cause, demands.azimuths[tightest])

    def _allowed(self, level: Level, points: Array, azimuths: Floats, km: Floats) -> Demands:
        before = np.floor(azimuths).astype(np.intp)
        share = azimuths - before
        both = self._heights.haats_m(np.tile(points, 2), np.concatenate([before, before + (share > 0)]) % 360)
        first, second = np.minimum(for_prediction(self._channel, both), HIGHEST_HAAT_M).reshape(2, -1)
        haats = first + (second - first) * share
        return Demands(points, azimuths, erp_to_reach_kw(self._channel, level.dbu, haats, km, level.curve))

    def _reach_km(self, wall: KeepOutContour, points: Array, erp_kw: Floats) -> Floats:
        reach = reach_km(self._channel, erp_kw, self._heights.highest_m[points], wall.level)
        return np.where(erp_kw < _LEAST_KW, 0.0, np.nan_to_num(reach, nan=1000.0))

    def _may_reach(self, wall: KeepOutContour, points: Array, km: Floats) -> Array:
        """Which points' contours may lie so far out. That is far quicker to tell than how far they do."""
        haats, erp_kw = for_prediction(self._channel, self._heights.highest_m[points]), self.erp_kw[points]
        needed_kw = erp_to_reach_kw(self._channel, wall.level.dbu, haats, km, wall.level.curve)
        result: Array = (erp_kw >= _LEAST_KW) & ~(needed_kw > erp_kw)  # an unknown height may reach anywhere
        return result

    def _cosines(self, points: Array, corners: Floats) -> Floats:
        """Of the arc from each point to each corner. A matrix product would keep every core spinning."""
        result: Floats = np.einsum("pk,kw->pw", self._vectors[points], np.ascontiguousarray(corners.T))
        return result

    def _meet_nearest(self, cause: int, wall: KeepOutContour, points: Array) -> tuple[Array, Floats]:
        """Returns the points whose contour may reach the wall, and the least that it may be from each."""
        points = points[(self.erp_kw[points] >= _LEAST_KW) & (self._doubts[points] == BY_CLASS)]
        if len(points) > 1:  # most of a map is out of reach even of a circle around the wall
            centre = wall.contour.lat, wall.contour.lon
            radius_km = toward(*centre, wall.lats, wall.lons)[1].max() + wall.side_km
            km = toward(*centre, self._lats[points], self._lons[points])[1]
            points = points[self._may_reach(wall, points, km - radius_km)]
        if not len(points):
            return points, np.empty(0)
        nearest = self._cosines(points, wall.vectors).argmax(axis=1)
        azimuths, km = toward(self._lats[points], self._lons[points], wall.lats[nearest], wall.lons[nearest])
        least_km = km - wall.side_km / 2
        kept = self._may_reach(wall, points, least_km)
        self._meet(cause, self._allowed(wall.level, points[kept], azimuths[kept], km[kept]))
        return points[kept], least_km[kept]

    def demands(self, wall: KeepOutContour, points: Array, erp_kw: Floats) -> Demands:
        """The most ERP toward each part of the wall that `erp_kw` could reach."""
        reaches, corners = self._reach_km(wall, points, erp_kw), wall.vectors
        is_near = self._cosines(points, corners) > np.cos(np.radians((reaches + wall.side_km) / DEGREE_KM))[:, None]
        which, corner = np.divmod(np.flatnonzero(is_near), len(corners))
        azimuths, km = toward(
            self._lats[points][which], self._lons[points][which], wall.lats[corner], wall.lons[corner]
        )
        starts = np.flatnonzero((np.diff(corner) == 1) & (np.diff(which) == 0))  # of the sides with both ends near
        lines = sightlines(azimuths[starts], km[starts], azimuths[starts + 1], km[starts + 1])
        which = which[starts][lines.sides]
        kept = (lines.km < reaches[which]).nonzero()[0]
        kept = kept[which[kept].argsort(kind="stable")]
        return self._allowed(wall.level, points[which[kept]], lines.azimuths[kept], lines.km[kept])

    def border_demands(self, point: int) -> list[Demands]:
        site = self._settler.site._replace(lat=float(self._lats[point]), lon=wrapped(float(self._lons[point])))
        reaches = translator_power.border_reaches(site)
        return [
            self._allowed(one.level, np.full(360, point), np.arange(360.0), np.full(360, one.km)) for one in reaches
        ]


Ceiling = MaxErpSolver  # the released name


class _OwnHeights(NamedTuple):
    radials_m: Floats

    @property
    def highest_m(self) -> Floats:
        return np.array([self.radials_m.max()])

    def haats_m(self, points: Array, azimuths: Array) -> Floats:
        return self.radials_m[azimuths]


def _to_three_figures(erp_kw: Floats) -> Floats:
    """The ERP rounded down to three figures. Under a watt counts as none."""
    scale = 10.0 ** (2 - np.floor(np.log10(np.maximum(erp_kw, _LEAST_KW))))
    result: Floats = np.where(erp_kw < _LEAST_KW, 0.0, np.floor(erp_kw * scale + 1e-9) / scale)
    return result
