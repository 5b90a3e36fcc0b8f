"""Findings of distance, settled by contours where a rule allows or demands it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..channels import SECOND
from ..contours import power
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.facility import Facility
from ..contours.pattern import shape_faults
from ..contours.vertical import vertical_fault
from ..distance import generous_km
from ..errors import InputError
from ..finding import Finding, measure
from ..geography import in_puerto_rico_or_virgin_islands
from ..notices import TRANSLATOR_DOUBT
from ..proposal import Proposal
from ..reasons import Wording, codes
from ..rulebook import Rulebook, applicant_of
from ..rules import claims, lpfm
from ..rules.claim_kinds import NO_POPULATION
from ..rules.requirement import Requirement
from ..rules.translator import MOST_ERP_KW
from ..station import Station
from ..vocabulary import CLEAR, FM, FM_TRANSLATOR, LPFM, REVIEW, SHORT, TV, US, worst
from . import lpfm_rows, translator_power
from .party import StationContours
from .reach import all_bound_stations, beyond_tables_km, kind_at, reserved_stations
from .rules import SHORT_SPACING, ContourRequirement, has_only_screens, requirement_toward
from .showing import Protection, gaps_of, judged
from .unknowns import FACILITIES, TO_SETTLE, MissingInput, wanted
from .waiver import Waiver, no_population_zone, waiver_of

UNLIMITED_KW = 5000.0  # for TV, whose power limits are not judged
_GROWTH = 1.005  # an overlap that is the same may differ this much, by the rounding of coordinates
_SHAPING_KM = 2.0  # beyond the guard; a power rounded down to a step that can be filed leaves less

_ENTERED = Wording("entered_figures", "{station} is studied with figures that the preparer entered: {figures}.")
_ODD_HEIGHT = Wording("site_height_odd", "The site's height {fault}.", "Check it.")
_BORROWED_HEIGHT = Wording("site_height_borrowed", "The site's height {fault}, and is not its own.", "Give it.")
_FAILS_IF_HIGHER = Wording(
    "fails_at_possible_height",
    "{whose} height {fault}, and with a possible one the contours do not pass.",
    filing="{whose} height {fault}, and at a possible height the contours are not shown to be clear.",
)
_BAD_PATTERN = Wording(
    "rests_on_bad_pattern",
    "That rests on a pattern that the FCC would not accept. {fault}",
    filing="That rests on a pattern that does not meet 73.316. {fault}",
)
_PERHAPS_BOUND = Wording("perhaps_bound", "The data does not say that {unsure}. If so, the contours give {outcome}.")
_FLOOR_IN_DOUBT = Wording(
    "floor_in_doubt",
    "The floor of {rule} for this pair is in doubt.",
    filing="The minimum separation of {rule} for these classes is in doubt.",
)
_WATER_NEEDS_WAIVER = Wording(
    "over_water_needs_waiver", "The overlap lies wholly over water, but {rule} needs a waiver for that."
)
_EXCUSED_BY_WATER = "The overlap lies wholly over water, which {rule} excuses."
_OVER_WATER = Wording(
    "over_water",
    _EXCUSED_BY_WATER,
    "Check the shore on a map.",
    _EXCUSED_BY_WATER + " The shore was not verified on a map.",
)
_EMPTY_OVERLAP = Wording(
    "overlap_may_be_empty", "{rule} excuses the overlap if nobody lives, works or travels a highway in it.", filing=""
)
_FAILS_IF_TALLER = Wording(
    "fails_at_allowed_height",
    "The site's height is not given, and from the greatest that its class allows the contours do not pass.",
    "Give it.",
)
_OVERLAP_MAY_EXIST = Wording(
    "existing_overlap_unknown",
    "{rule} allows an existing overlap that does not grow. Whether the licensed facilities of {station} have one as "
    "large is not known without their {lacks}.",
)
_OVERLAP_EXISTS = Wording(
    "existing_overlap",
    "The licensed facilities of {station} overlap it already, and no area of overlap grows. {rule} allows that, "
    "unless the overlap moves much nearer the station that receives it.",
)


def is_open_to_73_215(finding: Finding) -> bool:
    """Whether the finding is short of 73.207 to a domestic station, but not of the floor of 73.215(e)."""
    relief = SHORT_SPACING.toward(finding.proposal, finding.station, finding.requirement.limit)
    return relief is not None and relief.is_tested_at(finding.distance_km)


class ContourCheck:
    """Compares one site's contours with those of the stations around it, and settles its findings by them.

    The facility needs terrain and an antenna: see `Facility.settles`. `party` is the site's own side of each test.
    """

    def __init__(self, rulebook: Rulebook, site: Proposal, facility: Facility) -> None:
        if facility.neighbours is None or facility.transmitter is None:
            raise InputError("Contours need terrain, and the site's ERP and height.")
        self.rulebook, self.site, self.facility = rulebook, site, facility
        self.neighbours, self.sender = facility.neighbours, facility.transmitter
        as_given = StationContours((self.sender,), has_deep_nulls=site.service != FM)
        self.party = as_given if facility.is_as_licensed else as_given.checked()
        self._considered: list[Station] = []

    @cached_property
    def class_limits(self) -> power.ClassLimits | None:
        site = self.site
        return power.class_limits(site.service, site.station_class, in_puerto_rico_or_virgin_islands(*site.point))

    @property
    def most_kw(self) -> float | None:
        """The greatest ERP of the site's class or service, at any height; None if it has no maximum here."""
        limits = self.class_limits
        return limits.erp_kw if limits else {FM_TRANSLATOR: MOST_ERP_KW, TV: UNLIMITED_KW}.get(self.site.service)

    @cached_property
    def highest_haat_m(self) -> float:
        """The antenna's greatest height over any radial; the end of the curves where terrain is missing."""
        haats = [one.radial_haats_m for one in self.party.tallest.transmitters]
        return float(np.nan_to_num(np.max(haats), nan=HIGHEST_HAAT_M))

    @property
    def height_doubts(self) -> list[str]:
        higher = self.party.higher
        return self.facility.height_doubts or ([_ODD_HEIGHT(fault=higher.assumed)] if higher else [])

    def doubts(self, standing: Sequence[str]) -> list[str]:
        """What bars a clear verdict once contours are in hand. `standing` is what barred one without them."""
        found = [doubt for doubt in standing if TRANSLATOR_DOUBT.code not in codes(doubt)]
        if self.site.service == FM_TRANSLATOR:
            faults = [translator_power.faults(self.site, one) for one in self.party.tallest.transmitters]
            found += faults[0] or (self.height_doubts if any(faults) else [])
        return found + (self.facility.height_doubts if has_only_screens(self.site) else [])

    @property
    def entered_warnings(self) -> list[str]:
        """Names each station that is studied with entered figures, even if they shrank it out of the findings."""
        entered = ((one.label, self.neighbours.entered(one)) for one in self._considered)
        return [_ENTERED(station=label, figures=text) for label, text in entered if text]

    @property
    def beyond_tables_km(self) -> float:
        """How much farther than the screens the station data must reach, since contours may."""
        return beyond_tables_km(self.site, self.party.tallest)

    def settled(self, measured: Sequence[Finding], listing_km: float) -> list[Finding]:
        """The findings as contours settle them, and more for stations that no distance lists but contours reach."""
        known = {one.requirement.row for one in measured}
        if self.site.service == LPFM:
            more = [measure(self.site, one) for one in reserved_stations(self.rulebook, self.site)]
            measured = [*measured, *(one for one in more if one.requirement.row not in known)]
            measured = [self._with_waiver(self._by_lpfm_row(one)) for one in measured]
        found = [self._settled(one) for one in measured]
        self._considered = [one.station for one in found if one.protection or self.site.service == LPFM]
        greatest = self.sender.antenna.erp_kw or 0.0, self.highest_haat_m
        for screen, km, required in all_bound_stations(self.rulebook, self.site, self.neighbours, 0.0, *greatest):
            self._considered.append(screen.station)
            if screen.row not in known and self._comes_near(screen.station, km, required, listing_km):
                finding = self._by_contours(measure(self.site, screen), required)
                if finding.verdict != CLEAR or self._is_worth_listing(finding, required):
                    found.append(finding)
        return found

    def _is_worth_listing(self, finding: Finding, required: ContourRequirement) -> bool:
        """A station that is clear even without its terrain is listed only if it shapes the power or the pattern."""
        if not (finding.protection and finding.protection.is_bound):
            return True
        theirs = self.neighbours.party(finding.station, required.at_class_maximum)
        return min(gap.margin_km for gap in gaps_of(required, self._without_pattern, theirs)) <= (
            self.neighbours.guard_km + _SHAPING_KM
        )

    def requirement(self, spacing: Requirement) -> ContourRequirement | None:
        """What a contour rule demands, or offers, toward the station of a requirement of distance."""
        return requirement_toward(self.site, self.neighbours.as_studied(spacing.station), spacing.limit)

    def _comes_near(self, station: Station, km: float, required: ContourRequirement, listing_km: float) -> bool:
        spare_km = max(listing_km, self.neighbours.guard_km)
        ours = [(self.party.tallest.contour(one.ours).farthest_km + spare_km, one.theirs) for one in required.levels]
        if all(km > generous_km(own + self.neighbours.farthest_km(station, level)) for own, level in ours):
            return False
        theirs = self.neighbours.party(station).tallest
        return any(km <= generous_km(own + theirs.contour(level).farthest_km) for own, level in ours)

    def _settled(self, finding: Finding) -> Finding:
        required = self.requirement(finding.requirement)
        is_tested = required and required.is_tested_at(finding.distance_km)
        return self._by_contours(finding, required) if required and is_tested else finding

    def _by_contours(self, finding: Finding, required: ContourRequirement) -> Finding:
        found, limit = self._protection(finding.station, required), finding.limit.past_contours()
        if required.unsure:
            return _perhaps_bound(finding, required, found)
        if required.contour_rule.is_waiver:
            return _waived(finding, found._replace(remarks=tuple(filter(None, [*found.remarks, required.unsettled]))))
        if required.unsettled:
            lacks = (MissingInput(required.unknown),) if required.unknown else found.lacks
            found = found.for_review(required.unsettled)._replace(lacks=lacks)
        if found.verdict == CLEAR and required.doubted_floor and required.doubted_floor.holds(finding.distance_km):
            found = found.for_review(_FLOOR_IN_DOUBT(rule=required.contour_rule.floor_citation))
        verdict = found.verdict
        if found.verdict == SHORT and required.contour_rule.is_relief:
            verdict = finding.verdict  # which a claim or a doubt may have left for review: contours make it no worse
            if found.overlaps_only_over_water:
                found = found._replace(remarks=(_WATER_NEEDS_WAIVER(rule=required.rule),))
        elif found.verdict == SHORT and (excuse := self._excuse(finding, required, found)):
            found, verdict = found.for_review(excuse), REVIEW
        if required.contour_rule.is_relief and not self.site.contour_protection:
            return finding._replace(limit=limit, protection=found._replace(is_applied=False), lacks=found.lacks)
        limit = limit._replace(rule=required.rule)
        finding = finding._replace(limit=limit, verdict=verdict, protection=found, lacks=found.lacks)
        return (
            self._with_no_population(finding, required.showing) if required.showing and found.margin_km < 0 else finding
        )

    def _with_no_population(self, finding: Finding, rule: str) -> Finding:
        """A translator's overlap with its showing. It is for review if the zone clears people, or that is claimed."""
        zone = no_population_zone(self.party, finding.station, self.neighbours.party(finding.station).tallest, rule)
        zone = zone and self._on_this_mast(zone)
        if claims.is_claimed(NO_POPULATION, self.site, finding.station):
            finding = finding._replace(verdict=REVIEW, limit=finding.limit.noting(claims.WAIVER_SHOWING()))
        elif zone is None:
            finding = finding._replace(limit=finding.limit.noting(_EMPTY_OVERLAP(rule=rule)))
        return self._with_zone(finding, zone) if zone else finding

    def _on_this_mast(self, zone: Waiver) -> Waiver:
        site = self.site
        return zone._replace(
            height_agl_m=self.facility.mast_height_m,
            vertical_pattern="" if vertical_fault(site.vertical_pattern) else site.vertical_pattern,
            floor_m=max(site.occupied_floor_m or 0.0, 0.0),
            least_erp_kw=power.least_erp_kw(LPFM, "", self.sender.heights.haat_m) if site.service == LPFM else 0.0,
            people=self.facility.people_within(zone.widest_km) if zone.has_zone else 0,
        )

    def _with_zone(self, finding: Finding, zone: Waiver) -> Finding:
        verdict = REVIEW if zone.is_favourable and not self.facility.height_doubts else finding.verdict
        lacks = tuple(dict.fromkeys([*finding.lacks, *(() if zone.is_favourable else zone.lacks)]))
        return finding._replace(limit=finding.limit.past_contours(), verdict=verdict, waiver=zone, lacks=lacks)

    def _protection(self, station: Station, required: ContourRequirement) -> Protection:
        """The overlap test. A pass is only for review if it rests on a doubtful height, or on a faulty pattern."""
        theirs, guard_km = self.neighbours.party(station, required.at_class_maximum), self.neighbours.guard_km
        ours, found = self.party, judged(required, self.party, theirs, guard_km)
        if found.verdict != CLEAR:
            return found
        if self.facility.height_doubts:
            return found.for_review(self.facility.height_doubts[0])
        if ours.higher and self.facility.is_height_assumed:  # the real one is higher, by nobody knows how much
            found = found._replace(lacks=(MissingInput(FACILITIES, True),))
            return found.for_review(_BORROWED_HEIGHT(fault=ours.higher.assumed))
        if (ours.higher or theirs.higher) and judged(required, ours.tallest, theirs.tallest, guard_km).verdict != CLEAR:
            whose, higher = ("Its", theirs.tallest) if theirs.higher else ("The site's", ours.tallest)
            found = found._replace(lacks=(MissingInput(FACILITIES, not theirs.higher),))
            return found.for_review(_FAILS_IF_HIGHER(whose=whose, fault=higher.assumed))
        if self._at_any_height and judged(required, self._at_any_height, theirs, guard_km).verdict != CLEAR:
            return found._replace(lacks=(MissingInput(FACILITIES, True),)).for_review(_FAILS_IF_TALLER())
        if self._pattern_faults and judged(required, self._without_pattern, theirs, guard_km).verdict != CLEAR:
            return found.for_review(_BAD_PATTERN(fault=self._pattern_faults[0]))
        return found

    @cached_property
    def _at_any_height(self) -> StationContours | None:
        """The worst case of a site that gives no height; None for any other."""
        antenna, limits, facility = self.sender.antenna, self.class_limits, self.facility
        if limits is None or self.site.has_height or facility.is_as_licensed:
            return None
        taller = power.tallest_antennas(limits, None if facility.is_erp_assumed else antenna.erp_kw)
        antennas = (antenna.at_haat(one.haat_m or 0.0)._replace(erp_kw=one.erp_kw) for one in taller)
        return StationContours((self.sender, *(replace(self.sender, antenna=one) for one in antennas)))

    @cached_property
    def _pattern_faults(self) -> list[str]:
        antenna = self.facility.antenna
        return shape_faults(antenna.pattern, antenna.rotation) if antenna.pattern and self.site.service == FM else []

    @cached_property
    def _without_pattern(self) -> StationContours:
        return StationContours((self.sender.without_pattern(),))

    def _excuse(self, finding: Finding, required: ContourRequirement, found: Protection) -> str:
        """Why an overlap may not count against the site; empty if it does."""
        rule, record_doubt = required.contour_rule, kind_at(self.rulebook, finding.requirement.row).doubt
        if excuse := required.excuse or record_doubt or rule.claimed_excuse(self.site, finding.station):
            return excuse
        if rule.ignores_water and not found.is_bound and found.overlaps_only_over_water:
            return _OVER_WATER(rule=rule.ignores_water)
        return self._existing_overlap(finding.station, required, found) if rule.keeps_overlap else ""

    def _existing_overlap(self, station: Station, required: ContourRequirement, found: Protection) -> str:
        """The excuse that the licensed facilities overlap as much; empty if the overlap grows in either direction."""
        own = self.rulebook.stations.of_facility(self.site.facility_id)
        now = next(iter(claims.licensed_records(self.site, own)), None)
        if now is None:
            return ""
        licensed = self.neighbours.party(now)
        present = gaps_of(required, licensed, self.neighbours.party(station))
        if any(new.overlap_km2 > _GROWTH * old.overlap_km2 for new, old in zip(found.gaps, present)):
            return ""
        if licensed.lacks and not (self.facility.is_as_licensed and self.sender.antenna.pattern is None):
            return _OVERLAP_MAY_EXIST(rule=required.keeps_overlap, station=now.name, lacks=" and ".join(licensed.lacks))
        return _OVERLAP_EXISTS(rule=required.keeps_overlap, station=now.name)

    def with_lpfm_row(
        self, spacing: Requirement, point: tuple[float, float] | None
    ) -> tuple[Requirement, tuple[MissingInput, ...]]:
        """An LPFM spacing by the row that the station's computed contour selects, and what would narrow it.

        With no `point`, it holds for a site on any side of the station.
        """
        site, station, kind = self.site, spacing.station, kind_at(self.rulebook, spacing.row)
        rows = lpfm_rows.rows_of(self.neighbours, station, point) if kind.service == station.service else None
        if rows is None or not rows.names:
            return spacing, rows.lacks if rows else ()
        limit = lpfm.by_contour(applicant_of(site), spacing.limit.relation, kind, rows.names, rows.remark)
        if limit is None:
            return spacing, rows.lacks
        found = Requirement(station, limit.for_review(kind.doubt) if kind.doubt else limit, spacing.row)
        for claim in site.active_claims:
            if claims.bears_on(claim, site, found):
                found = claims.applied(claim, site, found, self.rulebook.stations.of_facility(site.facility_id))
        return found, rows.lacks

    def _by_lpfm_row(self, finding: Finding) -> Finding:
        if finding.station.service != FM and finding.verdict == CLEAR:  # clear of the highest tier
            return finding
        spacing, lacks = self.with_lpfm_row(finding.requirement, self.site.point)
        found = measure(self.site, spacing)
        if found.verdict != REVIEW or not lacks:
            return found
        return found._replace(limit=found.limit.noting(TO_SETTLE(wanted=wanted(lacks))), lacks=lacks)

    def _with_waiver(self, finding: Finding) -> Finding:
        """A second-adjacent shortfall with its showing of no interference (73.807(e))."""
        station = finding.station
        if finding.verdict == CLEAR or finding.limit.relation != SECOND or station.country != US:
            return finding
        waiver = waiver_of(self.party, station, self.neighbours.party(station), self.neighbours.guard_km)
        return self._with_zone(finding, self._on_this_mast(waiver)) if waiver else finding


Settler = ContourCheck  # the released name


def _perhaps_bound(finding: Finding, required: ContourRequirement, found: Protection) -> Finding:
    """A finding under a rule that may not bind: contours then lift no distance, and an overlap is only for review."""
    if finding.verdict == found.verdict == CLEAR:
        return finding
    limit = finding.limit.noting(_PERHAPS_BOUND(unsure=required.unsure, outcome=found.outcome))
    lacks = (MissingInput(required.unknown),) if required.unknown else ()
    may_be_excused = required.contour_rule.is_relief and finding.proposal.contour_protection and found.verdict != SHORT
    verdict = REVIEW if may_be_excused else worst([finding.verdict, REVIEW])
    return finding._replace(limit=limit, verdict=verdict, lacks=lacks)


def _waived(finding: Finding, found: Protection) -> Finding:
    """A short spacing with the contours for its waiver. If they pass it is for review; if not, it stays as it is."""
    verdict = REVIEW if found.verdict == CLEAR else finding.verdict
    return finding._replace(limit=finding.limit.past_contours(), verdict=verdict, protection=found, lacks=found.lacks)
