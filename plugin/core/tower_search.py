"""Towers ranked by what a station could run on each. Every figure is read from the single check of a real site."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .checks.assessment import assessment_of
from .contours.antenna import TERRAIN_ERROR_M
from .contours.facility import Facility
from .contours.power import class_limits
from .contours.sphere import widened
from .distance import distance_km, generous_km
from .errors import InputError, Progress, no_progress
from .geometry import Bounds
from .notices import community_point
from .proposal import Proposal
from .reasons import Wording, joined
from .rules.claim_kinds import ANTENNA_FARM, ATLAS_DISTANCE, NO_POPULATION
from .rules.translator import MOST_ERP_KW
from .study import Study
from .towers import GRANTED, Tower, above_ground_m, site_on
from .vocabulary import FM, FM_TRANSLATOR, MET, NOT_ESTABLISHED, NOT_MET, REQUESTED

UNJUDGED = "unjudged"
MOST_TOWERS = 3000
_GRADES = (MET, REQUESTED, NOT_ESTABLISHED, UNJUDGED, NOT_MET)
_CLAIMS_OF_ONE_PLACE = (NO_POPULATION, ANTENNA_FARM, ATLAS_DISTANCE)
_LEAST_RADIUS_KM = 25.0
_COMMUNITY_SHARE = 0.6  # a class's 70 dBu contour reaches about this share of its 60 dBu distance

_OWN_HEIGHT = Wording("tower_own_height", "The antenna is at the site's own height, {metres:g} m above ground.")
_NEAR_TOP = Wording("tower_near_top", "The antenna is put near the top, {metres:g} m above ground.")
_NO_TERRAIN = Wording("tower_without_terrain", "Not judged: it needs terrain for 16 km around the tower.")
_NOT_BUILT = Wording("tower_not_built", "The structure is granted, but not reported as built.")
_ON_REQUEST = Wording("tower_on_request", "It requests contour protection under 73.215.")
_UNSTUDIED = Wording("tower_unstudied", "Not studied: {subjects}.")

StudyOf = Callable[[Proposal], Study]


class SearchArea(NamedTuple):
    lat: float
    lon: float
    radius_km: float
    community: str = ""  # at whose point it is centred; empty for the site's own

    @property
    def bounds(self) -> Bounds:
        return widened((self.lon, self.lat, self.lon, self.lat), generous_km(self.radius_km))

    @property
    def description(self) -> str:
        return f"within {self.radius_km:g} km of {self.community or 'the site'}"

    def holds(self, lat: float, lon: float, leeway_km: float = 0.0) -> bool:
        return distance_km(self.lat, self.lon, lat, lon) <= self.radius_km + leeway_km

    def towers_of(self, towers: Iterable[Tower]) -> list[Tower]:
        """Those that stand inside. Raises InputError if they are too many to study."""
        found = [one for one in towers if self.holds(*one.point)]
        if len(found) > MOST_TOWERS:
            raise InputError(
                f"There are {len(found):,} towers {self.description}, and at most {MOST_TOWERS:,} are studied at once. "
                "Choose a smaller radius."
            )
        return found


class RankedTower(NamedTuple):
    tower: Tower
    study: Study  # of the site on it
    grade: str  # the outcome, or UNJUDGED for one that may work but has no terrain
    coverage_pct: float  # of the community; with no outline, 100 if the contour holds the search's centre
    reach_km: float | None  # the mean distance to the service contour
    note: str

    @property
    def site(self) -> Proposal:
        return self.study.proposal

    @property
    def _merit(self) -> tuple[float, ...]:
        """Least for the best. Reach goes before power, since a taller tower does as much with less.

        A ground elevation far from the terrain's could win by its very error, so it comes last in its grade.
        """
        ground = self.study.facility.ground if self.study.facility else None
        is_doubted = ground is not None and abs(self.tower.ground_m - ground.site_m) > TERRAIN_ERROR_M
        figures = math.floor(self.coverage_pct), round(self.reach_km or 0.0, 1), self.site.greatest_erp_kw or 0.0
        drawbacks = self.tower.status == GRANTED, self.site.contour_protection
        return _GRADES.index(self.grade), is_doubted, *(-one for one in figures), *drawbacks


def search_area(site: Proposal, radius_km: float | None = None) -> SearchArea:
    """The ground around the site's community, or the site if that is not known. The class gives a radius."""
    limits, place = class_limits(site.service, site.station_class), community_point(site)
    radius_km = radius_km or max(_LEAST_RADIUS_KM, round(_COMMUNITY_SHARE * limits.contour_km) if limits else 0)
    return SearchArea(place.lat, place.lon, radius_km, site.community) if place else SearchArea(*site.point, radius_km)


def rank_towers(
    site: Proposal, towers: Iterable[Tower], area: SearchArea, study_of: StudyOf, progress: Progress = no_progress
) -> list[RankedTower]:
    """The area's towers, best first: by outcome, coverage of the community, reach, ERP, and then nearness."""
    near = sorted(area.towers_of(towers), key=lambda one: distance_km(area.lat, area.lon, *one.point))
    facility, found = study_of(site).facility, []
    mast_m = facility.heights.height_agl_m if facility else math.nan
    claims = tuple(one for one in site.claims if one.kind not in _CLAIMS_OF_ONE_PLACE)
    for number, tower in enumerate(near):
        progress(number / len(near))
        there = site_on(tower, site, mast_m)._replace(name=tower.name, zone="", claims=claims)
        found.append(_best_on(tower, there, area, study_of))
    return sorted(found, key=lambda one: one._merit)


def _best_on(tower: Tower, site: Proposal, area: SearchArea, study_of: StudyOf) -> RankedTower:
    facility = study_of(site).facility if site.has_height and math.isnan(above_ground_m(site)) else None
    own_m = above_ground_m(site, facility.heights.height_agl_m if facility else math.nan)
    metres = own_m if tower.holds(own_m) else tower.near_top_m
    notes = [
        (_OWN_HEIGHT if tower.holds(own_m) else _NEAR_TOP)(metres=metres),
        _NOT_BUILT() if tower.status == GRANTED else "",
    ]
    site = site.at_height(metres)
    if site.service == FM_TRANSLATOR and not site.greatest_erp_kw:
        site = site._replace(erp_kw=MOST_ERP_KW)
    study = study_of(site)
    if not _has_terrain(study.facility):
        study = study_of(site._replace(erp_kw=None, erp_v_kw=None)) if site.band == FM else study
        grade = NOT_MET if assessment_of(study).outcome == NOT_MET else UNJUDGED
        return RankedTower(tower, study, grade, 0.0, None, joined([_NO_TERRAIN(), *notes]))
    return min((_judged(tower, one, area, notes) for one in _trials(study, study_of)), key=lambda one: one._merit)


def _has_terrain(facility: Facility | None) -> bool:
    return bool(facility and facility.ground and facility.ground.is_whole)


def _trials(study: Study, study_of: StudyOf) -> Iterator[Study]:
    """The station at the highest non-directional ERP that can be filed, and with its own antenna."""
    site, facility, highest = study.proposal, study.facility, study.highest
    if highest and highest.fileable_kw:
        is_requested = site.contour_protection or highest.needs_request
        yield study_of(site.at_erp(highest.fileable_kw)._replace(contour_protection=is_requested))
    assumed_kw = facility.antenna.erp_kw if facility and facility.is_erp_assumed else None
    yield study_of(site._replace(erp_kw=assumed_kw)) if assumed_kw else study


def _judged(tower: Tower, study: Study, area: SearchArea, notes: list[str]) -> RankedTower:
    facility, assessment = study.facility, assessment_of(study)
    contour = facility.service_contour if facility else None
    coverage_pct = facility.community_pct if facility else None
    if coverage_pct is None and facility and contour:
        coverage_pct = 100.0 if (facility.community_contour or contour).depth_km(area.lat, area.lon) >= 0 else 0.0
    deciding = [one.in_brief for one in assessment.deciding if one.result != MET]
    unstudied = ", ".join(one.subject.lower() for one in assessment.unstudied)
    request = _ON_REQUEST() if study.proposal.contour_protection else ""
    questions = facility.height_questions if facility else []
    note = joined([*deciding, *questions, request, _UNSTUDIED(subjects=unstudied) if unstudied else "", *notes])
    reach_km = round(float(contour.distances_km.mean()), 2) if contour else None
    return RankedTower(tower, study, assessment.outcome, coverage_pct or 0.0, reach_km, note)
