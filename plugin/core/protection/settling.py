"""Findings of distance, settled by contours where a rule allows or demands it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from ..channels import IF
from ..contours.pattern import shape_faults
from ..distance import generous_km
from ..errors import InputError
from ..finding import Finding, measure
from ..notices import TRANSLATOR_DOUBT
from ..proposal import Proposal
from ..rulebook import Rulebook
from ..rules import claims, fm
from ..rules.claim_kinds import FILL_IN
from ..station import Station
from ..vocabulary import CLEAR, FM, FM_TRANSLATOR, LPFM, REVIEW, SHORT, TV, worst
from . import duties, lpfm_findings, translator_power
from .duties import ContourRequirement
from .party import FACILITIES, SIGNAL, MissingInput, StationContours
from .reach import beyond_tables_km, bound_stations, kind_at
from .showing import Protection, gaps_of, judged

if TYPE_CHECKING:
    from ..contours.facility import Facility

_GROWTH = 1.005  # an overlap that is the same may differ this much, by the rounding of coordinates
_FILL_IN = "A fill-in translator may overlap its own primary station, outside that station's community (74.1204(e))."


def is_open_to_73_215(finding: Finding) -> bool:
    """Short of 73.207 to a domestic station, but not of the floor. A fully spaced pair is never tested (73.215(c))."""
    floor = fm.contour_floor(finding.proposal, finding.station, finding.requirement.limit)
    return (
        floor is not None
        and finding.requirement.limit.outer.holds(finding.distance_km)
        and not floor.holds(finding.distance_km)
    )


def _perhaps(finding: Finding, duty: ContourRequirement, found: Protection) -> Finding:
    """The duty may not bind, so it lifts no distance, and an overlap is only for review."""
    if finding.verdict == found.verdict == CLEAR:
        return finding
    limit = finding.limit.noting(f"The data does not say that {duty.unsure}. If so, the contours give {found.outcome}.")
    lacks = (MissingInput(SIGNAL),) * (duty.unsure == duties.IS_ANALOG)
    return finding._replace(limit=limit, verdict=worst([finding.verdict, REVIEW]), lacks=lacks)


class ContourCheck:
    """For a facility that `settles`."""

    def __init__(self, rulebook: Rulebook, site: Proposal, facility: Facility) -> None:
        if facility.neighbours is None or facility.transmitter is None:
            raise InputError("Contours need terrain, and the site's ERP and height.")
        self.rulebook, self.site, self.facility = rulebook, site, facility
        self.neighbours, self.sender = facility.neighbours, facility.transmitter
        self.party = StationContours((self.sender,), has_deep_nulls=site.service != FM)
        self._considered: list[Station] = []
        self.party = self.party if facility.is_as_licensed else self.party.checked()

    @property
    def height_doubts(self) -> list[str]:
        higher = self.party.higher
        return self.facility.height_doubts or ([f"The site's height {higher.assumed}. Check it."] if higher else [])

    def doubts(self, standing: Sequence[str]) -> list[str]:
        """Those that stand without contours, less the one that they answer, and with those that they raise."""
        found = [text for text in standing if text != TRANSLATOR_DOUBT]
        if self.site.service == FM_TRANSLATOR:
            faults = [translator_power.faults(self.site, one) for one in self.party.tallest.transmitters]
            found += faults[0] or (self.height_doubts if any(faults) else [])
        return found + (
            self.facility.height_doubts if self.site.service != TV and duties.is_by_contours(self.site) else []
        )

    @property
    def entered_warnings(self) -> list[str]:
        """Also of a station that an entry has shrunk out of the findings."""
        entered = ((one.label, self.neighbours.entered(one)) for one in self._considered)
        return [
            f"{label} is studied with figures that the preparer entered: {text}." for label, text in entered if text
        ]

    @property
    def beyond_tables_km(self) -> float:
        """How much farther than the screens the station data must reach, since contours may."""
        return beyond_tables_km(self.site, self.party.tallest) if duties.is_by_contours(self.site) else 0.0

    def settled(self, measured: Sequence[Finding], listing_km: float) -> list[Finding]:
        """With those stations added that no distance lists, but whose contours come near."""
        if self.site.service == LPFM:
            rowed = lpfm_findings.settled(self, measured)
            self._considered = [one.station for one in rowed]
            return rowed
        found, known = [self._settled(one) for one in measured], {one.requirement.row for one in measured}
        self._considered = [one.station for one in found if one.protection]
        for requirement, km, duty in bound_stations(self.rulebook, self.site, self.neighbours):
            self._considered.append(requirement.station)
            if requirement.row not in known and self._comes_near(requirement.station, km, duty, listing_km):
                finding = self._applied(measure(self.site, requirement), duty)
                if finding.verdict != CLEAR or not (finding.protection and finding.protection.is_bound):
                    found.append(finding)
        return found

    def _comes_near(self, station: Station, km: float, duty: ContourRequirement, listing_km: float) -> bool:
        spare_km = max(listing_km, self.neighbours.guard_km)
        ours = [(self.party.tallest.contour(one.ours).farthest_km + spare_km, one.theirs) for one in duty.levels]
        if all(km > generous_km(own + self.neighbours.farthest_km(station, level)) for own, level in ours):
            return False
        theirs = self.neighbours.party(station).tallest
        return any(km <= generous_km(own + theirs.contour(level).farthest_km) for own, level in ours)

    def _settled(self, finding: Finding) -> Finding:
        site, station = self.site, self.neighbours.as_studied(finding.station)
        if is_open_to_73_215(finding):
            return self._under_73_215(finding)
        duty = duties.duty_toward(site, station) if duties.is_by_contours(site) else None
        return self._applied(finding, duty) if duty and finding.limit.relation != IF else finding

    def _protection(self, station: Station, duty: ContourRequirement) -> Protection:
        theirs, guard_km = self.neighbours.party(station, duty.at_class_maximum), self.neighbours.guard_km
        found = judged(duty, self.party, theirs, guard_km)
        if found.verdict != CLEAR:
            return found
        if self.facility.height_doubts:
            return found.for_review(self.facility.height_doubts[0])
        if self.party.higher and self.facility.is_height_assumed:  # the real one is higher, by nobody knows how much
            found = found._replace(lacks=(MissingInput(FACILITIES, True),))
            return found.for_review(f"The site's height {self.party.higher.assumed}, and is not its own. Give it.")
        if (self.party.higher or theirs.higher) and judged(
            duty, self.party.tallest, theirs.tallest, guard_km
        ).verdict != CLEAR:
            whose, higher = ("Its", theirs.tallest) if theirs.higher else ("The site's", self.party.tallest)
            found = found._replace(lacks=(MissingInput(FACILITIES, not theirs.higher),))
            return found.for_review(
                f"{whose} height {higher.assumed}, and with a possible one the contours do not pass."
            )
        if self._pattern_fault and judged(duty, self._without_pattern, theirs, guard_km).verdict != CLEAR:
            return found.for_review(f"That rests on a pattern that the FCC would not accept. {self._pattern_fault}")
        return found

    @cached_property
    def _pattern_fault(self) -> str:
        antenna = self.facility.antenna
        faults = shape_faults(antenna.pattern, antenna.rotation) if antenna.pattern and self.site.service == FM else []
        return faults[0] if faults else ""

    @cached_property
    def _without_pattern(self) -> StationContours:
        return StationContours((self.sender.without_pattern(),))

    def _under_73_215(self, finding: Finding) -> Finding:
        found = self._protection(finding.station, duties.short_spaced(self.site, finding.station))
        doubted = fm.doubted_floor(self.site.station_class, finding.station.station_class, finding.limit.relation)
        if found.verdict == CLEAR and doubted and doubted.holds(finding.distance_km):
            found = found.for_review("The floor of 73.215(e) for this pair is in doubt.")
        if found.verdict == SHORT and found.overlaps_only_over_water:
            found = found._replace(remarks=("The overlap lies wholly over water, but 73.215 needs a waiver for that.",))
        limit = finding.limit.past_contours()
        if not self.site.contour_protection:
            return finding._replace(limit=limit, protection=found._replace(is_applied=False), lacks=found.lacks)
        # A claim, or a doubt about the record, may have left the spacing only for review. Contours make it no worse.
        verdict = finding.verdict if found.verdict == SHORT else found.verdict
        return finding._replace(
            limit=limit._replace(rule=found.rule), verdict=verdict, protection=found, lacks=found.lacks
        )

    def _applied(self, finding: Finding, duty: ContourRequirement) -> Finding:
        found = self._protection(finding.station, duty)
        if duty.unsure:
            return _perhaps(finding, duty, found)
        if found.verdict == SHORT and (excuse := self._excuse(finding, duty, found)):
            found = found.for_review(excuse)
        limit = finding.limit.past_contours()._replace(rule=duty.rule)
        return finding._replace(limit=limit, verdict=found.verdict, protection=found, lacks=found.lacks)

    def _excuse(self, finding: Finding, duty: ContourRequirement, found: Protection) -> str:
        """Why an overlap may not count."""
        station, site = finding.station, self.site
        if excuse := duty.excuse or kind_at(self.rulebook, finding.requirement.row).doubt:
            return excuse
        is_primary = any(one.kind == FILL_IN and claims.names(one, station) for one in site.active_claims)
        if is_primary and duty.rule == duties.TRANSLATOR and station.channel != site.channel:
            return _FILL_IN
        if duty.ignores_water and not found.is_bound and found.overlaps_only_over_water:
            return f"The overlap lies wholly over water, which {duty.ignores_water} excuses. Check the shore on a map."
        return self._existing_overlap(station, duty, found) if duty.keeps_overlap else ""

    def _existing_overlap(self, station: Station, duty: ContourRequirement, found: Protection) -> str:
        own = self.rulebook.stations.of_facility(self.site.facility_id)
        now = next(iter(claims.licensed_records(self.site, own)), None)
        if now is None:
            return ""
        licensed = self.neighbours.party(now)
        present = gaps_of(duty, licensed, self.neighbours.party(station))
        if any(new.overlap_km2 > _GROWTH * old.overlap_km2 for new, old in zip(found.gaps, present)):
            return ""
        if licensed.lacks and not (self.facility.is_as_licensed and self.sender.antenna.pattern is None):
            return (
                f"{duty.keeps_overlap} allows an existing overlap that does not grow. Whether the licensed facilities "
                f"of {now.name} have one as large is not known without their {' and '.join(licensed.lacks)}."
            )
        return (
            f"The licensed facilities of {now.name} overlap it already, and no area of overlap grows. "
            f"{duty.keeps_overlap} allows that, unless the overlap moves much nearer the station that receives it."
        )


Settler = ContourCheck  # the released name
