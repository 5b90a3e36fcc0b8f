"""The allotment site that a change of channel, class or community needs on channels 221 to 300 (note to 47 CFR 73.203).

Either the proposed site meets 73.207, or some other site meets both it and 73.315 at the class maximum. Neither may
rely on 73.213 or 73.215.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

from shapely.geometry import Point

from .. import carry_over, geometry, notices
from ..channels import RESERVED_CHANNELS
from ..contours.community import Community
from ..contours.facility import study_facility
from ..contours.levels import community_level
from ..contours.power import class_limits
from ..contours.sphere import along
from ..contours.transmitter import reach_km
from ..coordinates import dms_pair
from ..coverage import listed
from ..distance import distance_km, wrapped
from ..errors import InputError
from ..geography import in_puerto_rico_or_virgin_islands, state_at
from ..nearest import nearest_point
from ..proposal import Proposal
from ..protection.neighbours import Neighbours
from ..reasons import Wording, joined
from ..rulebook import Rulebook
from ..siting import FULLY_SPACED, NEEDS_REVIEW, Area, area_to_locate
from ..study import Study
from ..vocabulary import ALLOTMENT, CLEAR, FM, MET, NOT_ESTABLISHED, NOT_MET, OUTCOMES, SHORT, SITE
from ..wording.phrases import place_name
from .change import Change, has_new_community
from .check import RESULTS, Check

RULE, _SUBJECT = "73.203", "Allotment site"
_LEAST_RADIUS_KM, _HIGH_GROUND = 50.0, 1.5  # the search goes this much beyond the class's reach over flat ground
_MOST_TRIED = 16

_OWN_SITE = Wording(
    "allotment_at_site", "The proposed site meets Section 73.207, and so serves as the allotment site (note to 73.203)."
)
_OWN_SITE_OPEN = Wording("allotment_at_site_open", "Whether the proposed site meets Section 73.207 is not established.")
_AT = "The allotment site is at {point} (NAD83). "
_SPACED = Wording("allotment_spaced", _AT + "It meets Section 73.207.")
_SHORT = Wording("allotment_short", _AT + "It is short-spaced to {stations}.")
_UNSURE = Wording("allotment_unsure", _AT + "That it meets Section 73.207 is not established. {why}")
_BARRED = Wording("allotment_barred", _AT + "{why}")
_AT_SEA = Wording("allotment_at_sea", "It is not on U.S. land.")
_COVERS = Wording("allotment_coverage", "At the class maximum: {showing}")
_NO_OUTLINE = Wording(
    "allotment_without_outline",
    "Its coverage of the community is not shown.",
    "Get the community's outline and terrain.",
)
_SUITABLE = Wording(
    "allotment_suitable",
    "Whether a tower could be built there is not judged.",
    "The exhibit needs a site map, or a tower.",
)
_NO_GROUND = Wording(
    "allotment_no_ground",
    "The note to Section 73.203 is not met: no ground within {km:.0f} km of {community} is fully spaced.",
)
_TOO_FAR = Wording(
    "allotment_too_far",
    "The note to Section 73.203 is not met: the nearest fully spaced ground is {km:.1f} km from {community}, and over "
    "even terrain the class's 70 dBu contour reaches {reach_km:.1f} km.",
    "If the terrain favours some site, choose it.",
)
_NONE_FOUND = Wording("allotment_not_found", "No allotment site was found. {why}")
_NO_COMMUNITY = Wording("allotment_without_community", "The community is not in the Census list.", "Choose a site.")
_GROUND_FOR_REVIEW = Wording("allotment_ground_for_review", "The ground that is not short-spaced needs review.")


class AllotmentSite(NamedTuple):
    check: Check
    study: Study | None = None  # of another site, with its spacings and coverage; None if there is no such site
    is_chosen: bool = False  # by the user, rather than found


class _Found(NamedTuple):
    """The end of a search: a point to print, or else the result and why."""

    point: tuple[float, float] | None
    result: str = ""
    note: str = ""


# A search does not depend on where the real site is, so moving that need not repeat it.
_SEARCHED: WeakKeyDictionary[Rulebook, dict[tuple[object, ...], _Found]] = WeakKeyDictionary()


def allotment_site(study: Study, change: Change | None) -> AllotmentSite | None:
    """None unless the site is a change that needs one."""
    site, record = study.proposal, change and change.record
    if not record or site.service != FM or site.channel in RESERVED_CHANNELS or site.proceeding_used == ALLOTMENT:
        return None
    is_same = (site.channel, site.station_class) == (record.channel, record.station_class)
    if (is_same and not has_new_community(site, record)) or class_limits(FM, site.station_class) is None:
        return None
    bare = carry_over.without_antenna(site.another())._replace(name=_SUBJECT, allotment_lat=None, allotment_lon=None)
    bare = bare if site.community else bare._replace(community=record.community, state=record.state)
    facility = study.facility
    community, neighbours = (facility.community, facility.neighbours) if facility else (None, None)
    search = _Search(study.rulebook, bare, community, neighbours)
    if site.allotment_lat is not None and site.allotment_lon is not None:
        return search.judged(site.allotment_lat, site.allotment_lon)._replace(is_chosen=True)
    here = Study(study.rulebook, bare._replace(zone=site.zone)).verdict
    if here == CLEAR:
        return AllotmentSite(Check(RULE, _SUBJECT, MET, _OWN_SITE()))
    found = search.best()
    if here != SHORT and found.check.result == NOT_MET:
        return AllotmentSite(Check(RULE, _SUBJECT, NOT_ESTABLISHED, _OWN_SITE_OPEN()))
    return found


class _Search:
    """Looks in the area to locate for a fully spaced point from which the class maximum covers the community."""

    def __init__(
        self, rulebook: Rulebook, bare: Proposal, community: Community | None, neighbours: Neighbours | None
    ) -> None:
        self._rulebook, self._community, self._neighbours = rulebook, community, neighbours
        self._bare = bare._replace(proceeding=ALLOTMENT, point_kind=SITE, notices=())
        limits = class_limits(FM, bare.station_class, in_puerto_rico_or_virgin_islands(*bare.point))
        limits, level = limits or class_limits(FM, bare.station_class), community_level(FM, bare.channel)
        self._reach_km = float(reach_km(bare.channel, limits.erp_kw, limits.haat_m, level)) if limits and level else 0.0

    def best(self) -> AllotmentSite:
        centre = self._centre()
        if centre is None:
            return AllotmentSite(Check(RULE, _SUBJECT, NOT_ESTABLISHED, _NONE_FOUND(why=_NO_COMMUNITY())))
        searched = _SEARCHED.setdefault(self._rulebook, {})
        key = self._bare._replace(lat=centre[0], lon=centre[1]), self._community, self._neighbours
        found = searched.get(key)
        if found is None:
            searched.clear()
            found = searched[key] = self._searched(key[0])
        return self.judged(*found.point) if found.point else AllotmentSite(Check(RULE, _SUBJECT, *found[1:]))

    def _centre(self) -> tuple[float, float] | None:
        if self._community:
            middle = self._community.place.beside(self._bare.lon).centroid
            return middle.y, wrapped(middle.x)
        place = notices.community_point(self._bare)
        return (place.lat, place.lon) if place else None

    def _searched(self, centred: Proposal) -> _Found:
        try:
            area = area_to_locate(self._rulebook, centred, max(_LEAST_RADIUS_KM, _HIGH_GROUND * self._reach_km))
        except InputError as error:
            return _Found(None, NOT_ESTABLISHED, _NONE_FOUND(why=str(error)))
        tried: list[tuple[tuple[float, float], AllotmentSite]] = []
        for point in itertools.islice(self._candidates(area), _MOST_TRIED if self._community else 1):
            tried.append((point, self.judged(*point)))
            if tried[-1][1].check.result == MET:
                return _Found(point)
        reached = [pair for pair in tried if distance_km(*centred.point, *pair[0]) <= self._reach_km]
        best = min(reached, key=lambda pair: OUTCOMES.index(pair[1].check.result), default=None)
        within_reach = geometry.polygon([geometry.circle(*centred.point, self._reach_km)])
        is_unsure = area.shades[NEEDS_REVIEW].intersects(within_reach)
        if best and (best[1].check.result != NOT_MET or not is_unsure):
            return _Found(best[0])
        if is_unsure or area.shades[FULLY_SPACED].intersects(within_reach):
            return _Found(None, NOT_ESTABLISHED, _NONE_FOUND(why=joined(area.reasons) or _GROUND_FOR_REVIEW()))
        if not tried:
            km = area.radius_km if area.shades[NEEDS_REVIEW].is_empty else self._reach_km
            return _Found(None, NOT_MET, _NO_GROUND(km=km, community=place_name(centred.community)))
        km = distance_km(*centred.point, *tried[0][0])
        return _Found(None, NOT_MET, _TOO_FAR(km=km, community=place_name(centred.community), reach_km=self._reach_km))

    def _candidates(self, area: Area) -> Iterator[tuple[float, float]]:
        """The fully spaced point nearest the community; then others, in widening rings, for the terrain's sake."""
        nearest = nearest_point(self._rulebook, area)
        if nearest is None:
            return
        yield nearest.lat, nearest.lon
        for share, azimuth in itertools.product((0.25, 0.5, 0.75, 1.0, 1.25), range(0, 360, 30)):
            lat, lon = (
                round(3600 * float(one)) / 3600 for one in along(*area.origin[:2], azimuth, share * self._reach_km)
            )
            if area.shades[FULLY_SPACED].contains(Point(lon, lat)):
                yield lat, wrapped(lon)

    def judged(self, lat: float, lon: float) -> AllotmentSite:
        """One point as the allotment site: its spacings, and its coverage at the class maximum."""
        site = self._bare._replace(lat=lat, lon=lon)
        ground = self._neighbours.ground_at(lat, lon, site.channel) if self._neighbours else None
        facility = study_facility(site, ground if ground and ground.is_whole else None, self._community)
        study = Study(self._rulebook, site, facility=facility)
        result, spacing = _spacing(study)
        showing = facility.showing
        covered = RESULTS[showing.verdict] if showing else NOT_ESTABLISHED
        notes = [spacing, _COVERS(showing=showing.text) if showing else _NO_OUTLINE(), _SUITABLE()]
        return AllotmentSite(Check(RULE, _SUBJECT, max(result, covered, key=OUTCOMES.index), joined(notes)), study)


def _spacing(study: Study) -> tuple[str, str]:
    site = study.proposal
    point = dms_pair(*site.point, 0)
    if barred := notices.class_warning(site, site.zone_used) or ("" if state_at(*site.point) else _AT_SEA()):
        return NOT_MET, _BARRED(point=point, why=barred)
    if study.verdict == SHORT:
        short = [one.station.label for one in study.conflicts if one.verdict == SHORT]
        return NOT_MET, _SHORT(point=point, stations=listed(short, 3))
    return (
        (MET, _SPACED(point=point))
        if study.verdict == CLEAR
        else (NOT_ESTABLISHED, _UNSURE(point=point, why=study.brief_reason))
    )
