"""A short move that makes a channel clear."""

from __future__ import annotations

import math

from ..contours.sphere import along
from ..contours.terrain import Terrain
from ..distance import azimuth, distance_km, generous_km, wrapped
from ..geography import state_at
from ..nearest import nearest_point
from ..notices import class_warning
from ..siting import area_to_locate
from ..study import Study
from ..vocabulary import CLEAR, SITE
from ..wording.outcome import farthest_move_km
from .prospect import Move

_MOST_STEPS, _OVERSTEP_KM = 4, 0.1


def farthest_km(service: str) -> float:
    return farthest_move_km(service)


def is_within_a_move(study: Study) -> bool:
    """Whether every shortfall is shallow enough for a short move to cure."""
    km = generous_km(farthest_km(study.proposal.service))
    return all(one.room_km >= -km for one in study.conflicts)


def cleared_by_move(study: Study, terrain: Terrain | None) -> tuple[Move, Study] | None:
    """A short move to a point on whole seconds and U.S. land, with its study, which is clear; None if none is found."""
    if study.doubts or not is_within_a_move(study):
        return None
    found = _out_of_overlap(study, terrain) or _fully_spaced(study, terrain)
    if found is None or (found.facility and found.facility.is_height_impossible and found.proposal.has_height):
        return None
    start, end = study.proposal.point, found.proposal.point
    return Move(*end, distance_km(*start, *end), azimuth(*start, *end)), found


def _studied_at(study: Study, lat: float, lon: float, terrain: Terrain | None) -> Study:
    facility = study.facility and study.facility.moved(lat, lon, terrain)
    return Study(study.rulebook, facility.proposal if facility else study.proposal.moved(lat, lon), facility=facility)


def _fully_spaced(study: Study, terrain: Terrain | None) -> Study | None:
    site = study.proposal._replace(point_kind=SITE)
    point = nearest_point(study.rulebook, area_to_locate(study.rulebook, site, farthest_km(site.service)))
    there = point and _studied_at(study, point.lat, point.lon, terrain)
    return there if there and there.verdict == CLEAR else None


def _out_of_overlap(study: Study, terrain: Terrain | None) -> Study | None:
    """A clear study found by backing away from the worst overlap in steps, since contours change with the ground."""
    there = study
    for _ in range(_MOST_STEPS):
        point = _step_back(there)
        if point is None or distance_km(*study.proposal.point, *point) > farthest_km(study.proposal.service):
            return None
        there = _studied_at(study, *point, terrain)
        if there.verdict == CLEAR:
            site = there.proposal
            return there if state_at(*point) and not class_warning(site, site.zone_used) else None
    return None


def _step_back(study: Study) -> tuple[float, float] | None:
    worst = study.limiting
    if not (study.settler and worst and worst.is_by_contours):
        return None
    km = study.settler.neighbours.guard_km - worst.room_km
    if not 0 <= km < math.inf:
        return None
    lat, lon = along(*study.proposal.point, worst.azimuth + 180.0, km + _OVERSTEP_KM)
    return round(float(lat) * 3600) / 3600, round(wrapped(float(lon)) * 3600) / 3600
