"""What holds down a site's power, here or anywhere near: distances that no power cures, and others' contours."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .. import geometry
from ..channels import IF
from ..contours.contour import Contour, rings_of
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.levels import Level
from ..contours.sphere import AZIMUTHS, along, unit_vectors
from ..contours.transmitter import reach_km
from ..distance import Floats, distance_km, generous_km
from ..proposal import Proposal
from ..rules import translator
from ..rules.limit import Band
from ..rules.requirement import Requirement
from ..station import Station
from ..vocabulary import FM_TRANSLATOR, LPFM, UNREADABLE
from .reach import all_bound_stations, reserved_stations
from .rules import ContourRequirement
from .settling import ContourCheck
from .sightlines import in_plane
from .unknowns import TERRAIN

TRIGGERS = ("73.525(a)", "73.525(f)", translator.TV6_RULE)  # they ask for a showing at any power, and bar none
_CHORD_KM = 0.002
_AT_CONTOUR_KM = 0.1  # the reach of a single watt's 100 dBu contour, and a little more


class KeepOutContour(NamedTuple):
    """Another station's contour, widened by the guard. The site's contour of `level` must stay outside it."""

    level: Level
    contour: Contour
    lats: Floats  # closed
    lons: Floats
    side_km: float  # the longest
    guard_km: float
    is_bound: bool  # its terrain is missing, so it is only the most that it could be

    @property
    def vectors(self) -> Floats:
        """The unit vectors of its corners, from the earth's centre."""
        return _widened(self.contour, self.guard_km).vectors


Wall = KeepOutContour  # the released name


class _Outline(NamedTuple):
    lats: Floats
    lons: Floats
    side_km: float
    vectors: Floats


class Obstacle(NamedTuple):
    """What one station demands of a site at any distance from it: bands to keep out of, and contours to keep off."""

    station: Station
    rule: str
    short: Band | None = None  # in which no power is clear
    review: Band | None = None  # in which no power can be called clear
    exempt_kw: float = 0.0  # up to which neither binds
    duty: ContourRequirement | None = None
    duty_within: Band | None = None  # None for any distance

    @property
    def is_trigger(self) -> bool:
        return self.rule in TRIGGERS and self.duty is None

    @property
    def needs_request(self) -> bool:
        return bool(self.duty and self.duty.contour_rule.is_relief)

    def needs_showing(self, check: ContourCheck) -> bool:
        """Whether the site lies in or at a contour that only a showing of no population lets it enter."""
        found = walls(check, self) if self.duty and self.duty.showing else ()
        return any(wall.contour.depth_km(*check.site.point) >= -wall.guard_km - _AT_CONTOUR_KM for wall in found)

    def km_from(self, site: Proposal) -> float:
        return distance_km(*site.point, *self.station.point)

    def bars(self, site: Proposal) -> bool:
        """Whether distance alone keeps the site from being called clear."""
        return bool(self.review and self.review.holds(self.km_from(site)))

    def only_screens(self, site: Proposal) -> bool:
        """Whether distance alone puts the site under review at any power, with no contour to keep off."""
        if self.duty or self.exempt_kw or self.is_trigger or self.station.service == UNREADABLE:
            return False
        return self.bars(site) and not (self.short and self.short.holds(self.km_from(site)))


# The highest ERP, that without some obstacles, and the pattern all start from one list.
_FOUND: WeakKeyDictionary[ContourCheck, dict[tuple[float, float], list[Obstacle]]] = WeakKeyDictionary()


def obstacles(settler: ContourCheck, radius_km: float, most_kw: float) -> list[Obstacle]:
    """All that could hold down the power, up to `most_kw`, at a point within the radius of the site. Nearest first."""
    found = _FOUND.setdefault(settler, {})
    if (radius_km, most_kw) not in found:
        found[radius_km, most_kw] = _obstacles(settler, radius_km, most_kw)
    return list(found[radius_km, most_kw])


def _obstacles(settler: ContourCheck, radius_km: float, most_kw: float) -> list[Obstacle]:
    site, rulebook, neighbours = settler.site._replace(erp_kw=most_kw), settler.rulebook, settler.neighbours
    spacings = rulebook.near(site, radius_km)
    if site.service == LPFM:
        rows = {one.row: one for one in (*reserved_stations(rulebook, site, radius_km), *spacings)}
        spacings = [settler.with_lpfm_row(one, None if radius_km else site.point)[0] for one in rows.values()]
    haat_m = HIGHEST_HAAT_M if radius_km else settler.highest_haat_m
    bound = {
        found[0].row: found for found in all_bound_stations(rulebook, site, neighbours, radius_km, most_kw, haat_m)
    }
    found = [
        _obstacle(site, one, settler.requirement(one))
        for one in spacings
        if one.limit.margin_at(distance_km(*site.point, *one.station.point)) <= generous_km(radius_km)
        and not (one.limit.advice or one.row in bound)
    ]
    for screen, km, required in bound.values():
        if _may_touch(settler, screen.station, required, km, radius_km, most_kw):
            found.append(_obstacle(site, screen, required))
    return sorted(found, key=lambda one: one.km_from(site))


def _may_touch(
    settler: ContourCheck, station: Station, required: ContourRequirement, km: float, radius_km: float, most_kw: float
) -> bool:
    """Whether a station's contours could meet those of so much power, from within the radius of the site."""
    neighbours, is_screened = settler.neighbours, required.unsure or required.unsettled  # its distance counts too
    # At the site itself the antenna's heights are known. Elsewhere the ground may be of any height.
    haat_m = HIGHEST_HAAT_M if radius_km or is_screened else settler.highest_haat_m
    spare_km = radius_km + neighbours.guard_km
    ours = [(_farthest_km(settler.site.channel, most_kw, haat_m, one.ours), one.theirs) for one in required.levels]
    if all(km > generous_km(own + spare_km + neighbours.farthest_km(station, level)) for own, level in ours):
        return False
    theirs = neighbours.party(station, required.at_class_maximum).tallest  # only now is its terrain read
    return bool(is_screened) or any(
        km <= generous_km(own + spare_km + theirs.contour(one).farthest_km) for own, one in ours
    )


@lru_cache(maxsize=64)
def _farthest_km(channel: int, erp_kw: float, haat_m: float, level: Level) -> float:
    return float(np.nan_to_num(reach_km(channel, erp_kw, haat_m, level), nan=np.inf))


def _obstacle(site: Proposal, spacing: Requirement, required: ContourRequirement | None) -> Obstacle:
    station, limit = spacing.station, spacing.limit
    if required is None or required.unsettled or required.contour_rule.is_waiver:  # no power makes it clear
        is_exempt = site.service == FM_TRANSLATOR and limit.relation == IF and limit.rule == translator.IF_RULE
        exempt_kw = translator.IF_EXEMPT_UNDER_KW - 0.001 if is_exempt else 0.0
        return Obstacle(station, limit.rule, limit.short, limit.outer, exempt_kw)
    short = min(required.floor, limit.short) if required.floor and limit.short else None
    review = limit.outer if required.unsure else required.doubted_floor or required.floor
    return Obstacle(station, required.rule, short, review, 0.0, required, required.within)


def walls(settler: ContourCheck, obstacle: Obstacle) -> Iterator[KeepOutContour]:
    """The obstacle's contours that the site must keep off, at the station's worst case."""
    required, guard_km = obstacle.duty, settler.neighbours.guard_km
    if required:
        party = settler.neighbours.party(obstacle.station, required.at_class_maximum).tallest
        for levels in required.levels:
            contour = party.contour(levels.theirs)
            lats, lons, side_km, _ = _widened(contour, guard_km)
            yield KeepOutContour(
                levels.ours, contour, lats, lons, side_km, guard_km, TERRAIN in party.lacks_at(levels.theirs)
            )


@lru_cache(maxsize=256)
def _widened(contour: Contour, km: float) -> _Outline:
    """The contour moved outward by `km`, and a little more for the chords that stand in for arcs."""
    shape = geometry.polygon([in_plane(AZIMUTHS, np.maximum(contour.distances_km, _CHORD_KM))])
    east, north = rings_of(shape.buffer(1.005 * km + 2 * _CHORD_KM, 8).simplify(_CHORD_KM))[0].T
    lats, lons = along(contour.lat, contour.lon, np.degrees(np.arctan2(east, north)), np.hypot(east, north))
    return _Outline(lats, lons, float(np.hypot(np.diff(east), np.diff(north)).max()), unit_vectors(lats, lons))
