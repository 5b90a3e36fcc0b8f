"""The terrain, communities and entered antennas of the panel's study, and the facilities that are made of them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...core.communities import name_key
from ...core.contours.antenna import HEIGHT_FIELDS
from ...core.contours.community import percent_text
from ...core.contours.facility import Facility, study_facility
from ...core.contours.ground import GroundCache
from ...core.contours.levels import community_level
from ...core.geometry import Bounds
from ...core.proposal import Proposal, proposal_of
from ...core.protection.neighbours import Neighbours
from ...core.rulebook import Rulebook
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, CLEAR, GUARD_KM, REVIEW, SHORT
from ...layers.census.bureau import outline_warnings
from ...layers.contours import demo
from ...layers.contours.study_communities import Communities, Count, Outline, community_of
from ...layers.contours.study_terrain import DEMO, StudyTerrain
from ...layers.study.document import STATION_ANTENNAS, Document
from ...layers.study.inputs import StudyInputs, neighbours_on, own_records
from ...layers.study.station_antennas import as_studied
from ...layers.terrain.spikes import mending_warnings

COVERAGE_WORDS = {CLEAR: "Covered", REVIEW: "Review", SHORT: "Short"}
_demo_community = cache(demo.demo_community)


class ContourInputs(NamedTuple):
    """All that a site's facility depends on, besides the site and the stations. A background job may be handed it."""

    terrain: StudyTerrain | None = None
    grounds: GroundCache = GroundCache()  # with no terrain it stays empty
    communities: Communities = Communities()
    document: Document = Document()  # for its stations' antennas
    guard_km: float = GUARD_KM
    neighbours: Neighbours | None = None  # made of the ground, the antennas and the guard; None with no terrain

    @property
    def kind(self) -> str:
        """Where the terrain comes from: DEMO, DOWNLOADED or OWN. Empty if there is none."""
        return self.terrain.origin.kind if self.terrain else ""

    def over(self, terrain: StudyTerrain | None, grounds: GroundCache | None = None) -> ContourInputs:
        """These inputs with another terrain. `grounds` holds heights already taken from that terrain."""
        grounds = grounds or GroundCache(terrain)
        neighbours = neighbours_on(grounds, self.document, self.guard_km) if terrain else None
        return self._replace(terrain=terrain, grounds=grounds, neighbours=neighbours)

    def knowing(self, document: Document, guard_km: float) -> ContourInputs:
        """These inputs with the document's entered antennas and this guard; the same object if neither changed."""
        if (document.entries(STATION_ANTENNAS), guard_km) == (self.document.entries(STATION_ANTENNAS), self.guard_km):
            return self
        return self._replace(document=document, guard_km=guard_km).over(self.terrain, self.grounds)

    def renewed(self) -> ContourInputs:
        """These inputs with the terrain read afresh, as after a download. Heights that had no gaps are kept."""
        terrain = self.terrain and self.terrain.renewed()
        return self.over(terrain, GroundCache.from_text(self.grounds.to_text(), terrain))

    def is_demo_town(self, site: Proposal) -> bool:
        return self.kind == DEMO and name_key(site.community) in ("", name_key(demo.TOWN))

    def counted(self, site: Proposal, rulebook: Rulebook | None) -> Facility | None:
        """The site's facility, if there is terrain or the user gave it an antenna; otherwise None, for spacing alone.

        An antenna that was only copied from the station's own record does not count as given.
        """
        own = rulebook.stations.of_facility(site.facility_id) if rulebook else ()
        is_asked = self.terrain or (rulebook and site.has_antenna and not licensed_as(site, own))
        return self.facility(site, rulebook) if is_asked else None

    def study(self, site: Proposal, rulebook: Rulebook) -> Study:
        return StudyInputs(rulebook, self).study(site)

    def facility(self, site: Proposal, rulebook: Rulebook | None, is_dragged: bool = False) -> Facility:
        """The site's facility in any case. Without terrain its figures are estimates."""
        ground = self.grounds.at(*site.point, site.channel, keep=not is_dragged)
        own = own_records(site, rulebook, self.document)
        if self.is_demo_town(site):
            town = _demo_community()
            must_cover = community_level(site.service, site.channel)
            return study_facility(site, ground, town if must_cover else None, own, town.population, (), self.neighbours)
        outline = self._outline(site)
        remarks = (*self._doubts, *outline_warnings(outline.choice)) if outline else self._doubts

        def counting(count: Count | None) -> Facility:
            people = count.population if count else None
            community = community_of(outline.choice.place, people) if outline else None
            return study_facility(site, ground, community, own, people, remarks, self.neighbours)

        # Only the contour tells which count holds it. That of the site usually does, which saves a second contour.
        likely = self.communities.count_of((site.lon, site.lat, site.lon, site.lat))
        facility = counting(likely)
        count = self.used_by(facility)[1]
        return facility if count is likely else counting(count)

    @property
    def _doubts(self) -> tuple[str, ...]:
        return (*self.terrain.origin.notes, *mending_warnings(self.terrain.source)) if self.terrain else ()

    def _outline(self, site: Proposal) -> Outline | None:
        return self.communities.outline(site) if community_level(site.service, site.channel) else None

    def used_by(self, facility: Facility) -> tuple[Outline | None, Count | None]:
        """The community's outline and the count of people that the facility uses, where they have been looked up."""
        outline = self._outline(facility.proposal)
        bounds = counted_bounds(facility, outline) if self.communities.counts else None
        return outline, self.communities.count_of(bounds) if bounds else None

    def of_station(self, station: Station) -> Facility:
        studied = as_studied(self.document, station)
        ground = self.grounds.at(*station.point, station.channel)
        return study_facility(proposal_of(studied), ground, None, [station], remarks=self._doubts)


Basis = ContourInputs  # the released name


def licensed_as(site: Proposal, own: Sequence[Station]) -> Station | None:
    """The record whose facilities the site has brought along unchanged."""
    return next((one for one in own if _is_copy(site, one)), None)


def is_as_it_stands(study: Study) -> bool:
    """Whether the site is a station just as one of its records has it: at its point, on its channel, unchanged."""
    site = study.proposal
    own = study.rulebook.stations.of_facility(site.facility_id)
    here = [one for one in own if (one.point, one.channel) == (site.point, site.channel)]
    if site.has_antenna:
        return licensed_as(site, here) is not None
    return any(proposal_of(one).station_class == site.station_class for one in here)


def _is_copy(site: Proposal, station: Station) -> bool:
    heights = [(getattr(site, name), getattr(station, name)) for name in HEIGHT_FIELDS]
    is_as_high = all(ours in (None, theirs) for ours, theirs in heights)
    return site.has_antenna and is_as_high and (site.erp_kw, site.pattern) == (station.erp_kw, station.pattern)


def coverage_text(facility: Facility | None) -> str:
    """How well the community is covered, in a few words. Empty if there is none to cover, or no terrain."""
    if facility is None or facility.community is None:
        return "not checked" if facility and facility.community_level and facility.settles else ""
    if facility.showing is None:
        return "not known"
    share = percent_text(facility.showing.area_pct / 100)
    return f"{coverage_word(facility).lower()}, {share}"


def coverage_word(facility: Facility) -> str:
    """How the community is covered. Where the check is not studied, as with an assumed antenna, it is not Covered."""
    verdict = facility.showing.verdict if facility.showing else REVIEW
    is_assumed = (facility.is_height_a_guess or facility.is_erp_assumed) and not facility.is_as_licensed
    is_unstudied = is_assumed and verdict == CLEAR and facility.proposal.proceeding_used != ALLOTMENT
    return "Estimate" if facility.is_estimate else "As assumed" if is_unstudied else COVERAGE_WORDS[verdict]


def counted_bounds(facility: Facility, outline: Outline | None) -> Bounds | None:
    """The ground whose people are wanted: that of the service contour, and of the community."""
    contour, boxes = facility.service_contour, []
    if contour:
        boxes.append([*contour.path.min(axis=0), *contour.path.max(axis=0)])
    if outline:
        boxes.append(list(outline.choice.place.beside(facility.proposal.lon).bounds))
    if not boxes:
        return None
    (west, south, _, _), (_, _, east, north) = np.min(boxes, axis=0).tolist(), np.max(boxes, axis=0).tolist()
    return west, south, east, north
