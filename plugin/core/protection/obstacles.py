"""What holds down a site's power, here or anywhere near: distances that no power cures, and others' contours."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .. import geometry
from ..channels import IF
from ..contours.contour import Contour, rings_of
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.levels import Level
from ..contours.sphere import AZIMUTHS, along, unit_vectors
from ..contours.transmitter import reach_km
from ..distance import Floats, distance_km, generous_km
from ..rules import fm, translator
from ..rules.limit import Band
from ..rules.requirement import Requirement
from ..station import Station
from ..vocabulary import FM_TRANSLATOR, LPFM
from . import duties
from .duties import ContourRequirement
from .lpfm_findings import with_computed_row
from .party import TERRAIN
from .reach import bound_stations, reserved_stations
from .settling import ContourCheck
from .sightlines import in_plane

TRIGGERS = ("73.525(a)", translator.TV6_RULE)  # they ask for a showing at any power, and bar none
_CHORD_KM = 0.002


class KeepOutContour(NamedTuple):
    """The site's contour of this level must stay outside it: the other station's contour, with the guard around."""

    level: Level
    contour: Contour
    lats: Floats  # closed
    lons: Floats
    side_km: float  # the longest
    guard_km: float
    is_bound: bool  # its terrain is missing, so it is only the most that it could be

    @property
    def vectors(self) -> Floats:
        """Of its corners."""
        return _widened(self.contour, self.guard_km).vectors


Wall = KeepOutContour  # the released name


class _Outline(NamedTuple):
    lats: Floats
    lons: Floats
    side_km: float
    vectors: Floats


class Obstacle(NamedTuple):
    station: Station
    rule: str
    short: Band | None = None  # in which no power is clear
    review: Band | None = None  # in which no power can be called clear
    exempt_kw: float = 0.0  # up to which neither binds
    duty: ContourRequirement | None = None
    duty_within: Band | None = None  # None for any distance


def obstacles(settler: ContourCheck, radius_km: float, most_kw: float) -> list[Obstacle]:
    """For any point within the radius of the site, at up to this power."""
    site = settler.site._replace(erp_kw=most_kw)
    requirements = settler.rulebook.near(site, radius_km)
    if site.service == LPFM:
        requirements = _by_computed_rows(settler, requirements, radius_km)
    bound = {
        one.row: (one, km, duty)
        for one, km, duty in bound_stations(settler.rulebook, site, settler.neighbours, radius_km)
    }
    near = (
        one
        for one in requirements
        if one.limit.margin_at(distance_km(*site.point, *one.station.point)) <= generous_km(radius_km)
    )
    found = [_of_distance(settler, one) for one in near if not one.limit.advice and one.row not in bound]
    for requirement, km, duty in bound.values():
        station, spare_km = requirement.station, radius_km + settler.neighbours.guard_km
        reaches = (
            _farthest_km(site.channel, most_kw, one.ours) + settler.neighbours.farthest_km(station, one.theirs)
            for one in duty.levels
        )
        if km <= generous_km(max(reaches) + spare_km):
            found.append(
                Obstacle(station, duty.rule, review=requirement.limit.outer if duty.unsure else None, duty=duty)
            )
    return sorted(found, key=lambda one: distance_km(*site.point, *one.station.point))


@lru_cache(maxsize=64)
def _farthest_km(channel: int, erp_kw: float, level: Level) -> float:
    return float(np.nan_to_num(reach_km(channel, erp_kw, HIGHEST_HAAT_M, level), nan=np.inf))


def _by_computed_rows(settler: ContourCheck, listed: list[Requirement], radius_km: float) -> list[Requirement]:
    rows = {one.row: one for one in (*reserved_stations(settler.rulebook, settler.site, radius_km), *listed)}
    return [with_computed_row(settler, one, None if radius_km else settler.site.point)[0] for one in rows.values()]


def _of_distance(settler: ContourCheck, requirement: Requirement) -> Obstacle:
    site, station, limit = settler.site, requirement.station, requirement.limit
    floor = fm.contour_floor(site, station, limit)
    if floor:
        doubted = fm.doubted_floor(site.station_class, station.station_class, limit.relation) or floor
        short = min(floor, limit.short) if limit.short else None
        return Obstacle(
            station, duties.SHORT_SPACED, short, doubted, 0.0, duties.short_spaced(site, station), limit.outer
        )
    is_exempt = site.service == FM_TRANSLATOR and limit.relation == IF and limit.rule == translator.IF_RULE
    return Obstacle(station, limit.rule, limit.short, limit.outer, (translator.IF_EXEMPT_UNDER_KW - 0.001) * is_exempt)


def walls(settler: ContourCheck, obstacle: Obstacle) -> Iterator[KeepOutContour]:
    duty, guard_km = obstacle.duty, settler.neighbours.guard_km
    if duty:
        party = settler.neighbours.party(obstacle.station, duty.at_class_maximum).tallest
        for levels in duty.levels:
            contour = party.contour(levels.theirs)
            lats, lons, side_km, _ = _widened(contour, guard_km)
            yield KeepOutContour(levels.ours, contour, lats, lons, side_km, guard_km, TERRAIN in party.lacks)


@lru_cache(maxsize=256)
def _widened(contour: Contour, km: float) -> _Outline:
    """By a little more than that, for the chords that stand in for arcs."""
    shape = geometry.polygon([in_plane(AZIMUTHS, np.maximum(contour.distances_km, _CHORD_KM))])
    east, north = rings_of(shape.buffer(1.005 * km + 2 * _CHORD_KM, 8).simplify(_CHORD_KM))[0].T
    lats, lons = along(contour.lat, contour.lon, np.degrees(np.arctan2(east, north)), np.hypot(east, north))
    return _Outline(lats, lons, float(np.hypot(np.diff(east), np.diff(north)).max()), unit_vectors(lats, lons))
