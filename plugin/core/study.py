"""The single-site check: findings, verdict and warnings."""

from __future__ import annotations

from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING

from . import notices
from .communities import CENSUS_POINT_NOTICE
from .coordinates import dms_pair
from .coverage import COMPLETE_STATEMENT, listed
from .distance import VALID_TO_KM, azimuth, compass_point, distance_km, distance_text
from .finding import Finding, measure
from .gaps.wording import Missing
from .proposal import Claim, Proposal, proposal_of
from .rulebook import Rulebook, applicant_of
from .rules import claims
from .rules.claim_kinds import ATLAS_DISTANCE, CLAIM_KINDS, SUITABLE_SITE
from .rules.requirement import Requirement
from .vocabulary import ALLOTMENT, CENSUS, CLEAR, FM, LICENSED, LISTING_MARGIN_KM, REVIEW, SHORT, SITE_SERVICES, worst

if TYPE_CHECKING:  # contours need geometry.py, which needs studies
    from .contours.facility import Facility

_SAME_SITE_KM = 0.2
_PUBLISHED_TOLERANCE_KM = 10.0


def requirements_near(rulebook: Rulebook, proposal: Proposal, within_km: float, zone: str = "") -> list[Requirement]:
    has_rules = proposal.service in SITE_SERVICES and (proposal.service, proposal.station_class) != (FM, "D")
    return rulebook.near(proposal, within_km, zone) if has_rules else []


def standing_doubts(rulebook: Rulebook, proposal: Proposal) -> list[str]:
    """Why the proposal cannot be called clear, wherever its site is."""
    found = [*notices.proposal_doubts(proposal), *rulebook.coverage.gaps(proposal.service, proposal.channel)]
    for claim in proposal.active_claims:
        if claim.kind == SUITABLE_SITE:
            found += _suitable_site_doubts(rulebook, proposal, claim)
        elif claim.kind == ATLAS_DISTANCE:
            found += _published_distance_doubts(rulebook, proposal, claim)
    return found


def _published_distance_doubts(rulebook: Rulebook, proposal: Proposal, claim: Claim) -> list[str]:
    """A published distance far from the computed one is more likely mistyped, or left from another place."""
    computed = [
        distance_km(proposal.lat, proposal.lon, one.station.lat, one.station.lon)
        for one in requirements_near(rulebook, proposal, 0.0)
        if one.published_km and claims.names(claim, one.station)
    ]
    if not computed or (claim.km or 0.0) - min(computed) <= _PUBLISHED_TOLERANCE_KM:
        return []
    return [f"The published distance of {claim.km:g} km is far more than the computed {min(computed):.1f} km."]


def _suitable_site_doubts(rulebook: Rulebook, proposal: Proposal, claim: Claim) -> list[str]:
    """The other community's site is suitable only if it is itself fully spaced, and near that community."""
    moved = (one.station for one in requirements_near(rulebook, proposal, 0.0) if one.measured_to)
    other = next((station for station in moved if claims.names(claim, station)), None)
    if other is None:
        return []
    theirs = proposal_of(other)._replace(zone="", proceeding=ALLOTMENT)
    # Their own reference points do not count, nor does the present site of a station that is moving away.
    own = rulebook.stations.of_facility(proposal.facility_id)
    study = Study(rulebook, theirs)
    conflicts = [one.station for one in study.conflicts]
    faults = [station.label for station in conflicts if not claims.names(claim, station) and station not in own]
    if faults:
        return [f"The site named for {other.label} is not itself fully spaced: {listed(faults)}."]
    doubts = [*study.doubts, _remoteness(rulebook, theirs, claim)]
    return [f"The site named for {other.label} is doubtful. {text}" for text in doubts if text][:1]


def _remoteness(rulebook: Rulebook, theirs: Proposal, claim: Claim) -> str | None:
    """For a community that the Census list lacks, the allotment's own reference point tells where it is."""
    if notices.community_point(theirs):
        return notices.community_warning(theirs)
    records = rulebook.stations.records
    points = (records[row] for row in rulebook.stations.on_channel(theirs.channel))
    km = min(distance_km(*theirs.point, *one.point) for one in points if claims.names(claim, one))
    return (
        f"It is {distance_text(km, 0)} from that allotment's own point." if km > notices.plausible_km(theirs) else None
    )


def _one_for_each_assignment(findings: list[Finding]) -> list[Finding]:
    """Of cities listed in combination, the point that gives the lowest separation stands for all (73.611(c))."""
    seen = set()
    kept = []
    for finding in findings:
        station = finding.station
        if station.is_reference_point and station.facility_id:
            if (station.facility_id, station.channel) in seen:
                continue
            seen.add((station.facility_id, station.channel))
        kept.append(finding)
    return kept


class Study:
    """Findings run from the worst to the best. Warnings are worked out when first asked for."""

    def __init__(
        self,
        rulebook: Rulebook,
        proposal: Proposal,
        listing_km: float = LISTING_MARGIN_KM,
        facility: Facility | None = None,
    ) -> None:
        """A `facility` adds to what is said beside the verdict, which is that of the spacings alone."""
        self.rulebook, self.proposal, self.listing_km, self.facility = rulebook, proposal, listing_km, facility
        self._requirements = requirements_near(rulebook, proposal, listing_km)
        measured = [measure(proposal, requirement) for requirement in self._requirements]
        self._advised = [one for one in measured if one.limit.advice and one.limit.outer.holds(one.distance_km)]
        ranked = sorted(
            (one for one in measured if not one.limit.advice and one.distance_km <= VALID_TO_KM), key=attrgetter("rank")
        )
        # The finding that decides the verdict, or leaves the least room; it may lie beyond the listing margin.
        self.limiting = ranked[0] if ranked else None
        # Every point within the listing margin has a ring, even where another stands for its assignment.
        self.ringed = [one for one in ranked if self._is_listed(one)]
        self.findings = _one_for_each_assignment(self.ringed)
        self._applicant = applicant_of(proposal)
        self._missing_near = rulebook.coverage.missing_near(self._applicant, proposal.channel, *proposal.point)
        self.doubts = [
            *standing_doubts(rulebook, proposal),
            *notices.ground_doubts(proposal),
            *(one.text for one in self._missing_near),
        ]
        self.verdict = worst([self.limiting.verdict if self.limiting else CLEAR, REVIEW if self.doubts else CLEAR])

    def _is_listed(self, finding: Finding) -> bool:
        return (
            finding.margin_km <= self.listing_km
            or finding.verdict != CLEAR
            or finding.distance_km < finding.limit.listed_to_km
            or any(claims.names(claim, finding.station) for claim in self.proposal.active_claims)
        )

    @property
    def missing(self) -> list[Missing]:
        """Those of the doubts that are about the station data."""
        everywhere = self.rulebook.coverage.missing_everywhere(self.proposal.service, self.proposal.channel)
        return [*everywhere, *self._missing_near]

    @property
    def shown_findings(self) -> list[Finding]:
        """With nothing in the listing margin, a table shows the tightest spacing all the same."""
        return self.findings or ([self.limiting] if self.limiting else [])

    @property
    def conflicts(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict != CLEAR]

    @property
    def summary(self) -> str:
        """A few sentences to stand beside the verdict."""
        return self._summary(self._reasons)

    @property
    def brief(self) -> str:
        """The summary with only the first of its doubts, for a place with little room."""
        first, more = self._reasons[:1], len(self._reasons) - 1
        return self._summary([*first, *([f"({more} more under Notes.)"] if more > 0 else [])])

    def _summary(self, reasons: list[str]) -> str:
        own = self.rulebook.stations.of_facility(self.proposal.facility_id)
        left_out = f"{own[0].short_name} itself is left out." if own else ""
        return " ".join(
            filter(None, [self._outcome, *reasons, self.facility.shortfall if self.facility else "", left_out])
        )

    @property
    def _reasons(self) -> list[str]:
        """The doubts that belong beside the verdict. What the data lacks always does: more may be short."""
        return [one.text for one in self.missing] if self._outcome else self.doubts

    def _cure(self) -> str:
        """Names a remedy only if it is open against every shortfall."""
        short = [one for one in self.findings if one.verdict == SHORT]
        remedies = [(one.limit.remedy or one.limit.easing, one.distance_km) for one in short]
        rules = {remedy.rule if remedy and not remedy.floor.holds(km) else "" for remedy, km in remedies}
        return f" Possible under {rules.pop().partition('(')[0]}." if len(rules) == 1 and "" not in rules else ""

    @property
    def _outcome(self) -> str:
        """What the findings come to; empty if they are all met, but doubts bar a clear verdict."""
        first = self.limiting
        if first and first.verdict != CLEAR:
            more = len({finding.station.label for finding in self.findings if finding.verdict == first.verdict}) - 1
            others = f" (and {more} more)" if more else ""
            if first.verdict == SHORT and first.limit.inner_km:
                return f"Inside the band barred around {first.station.label} by {first.shortfall_text} km{others}."
            if first.verdict == SHORT:
                return f"Too close to {first.station.label} by {first.shortfall_text} km{others}.{self._cure()}"
            return f"Distance alone does not settle the spacing to {first.station.label}{others}."
        if self.doubts:
            return ""
        if not first:
            return f"No protected station in the data is on a related channel within {VALID_TO_KM:g} km."
        room = "passes only by rounding" if first.passes_by_rounding else f"has {abs(first.margin_km):.2f} km to spare"
        return f"Every spacing is met. The tightest, to {first.station.label}, {room}."

    @cached_property
    def warnings(self) -> list[str]:
        """The doubts that bar a clear verdict, then doubts about the input."""
        proposal = self.proposal
        found = [
            *self.doubts,
            *(self.facility.warnings if self.facility else ()),
            *notices.site_warnings(proposal),
            *self._own_record_warnings(),
            *self._claim_warnings(),
            *self._advice(),
            *self._census_warnings(),
            *self.rulebook.coverage.warnings(self._applicant, proposal.channel, *proposal.point),
        ]
        return list(dict.fromkeys(found))

    @cached_property
    def notices(self) -> list[str]:
        stated = [COMPLETE_STATEMENT] if self.rulebook.coverage.is_stated_complete else []
        of_facility = self.facility.notices if self.facility else []
        return [*stated, *self._move_notices(), *notices.site_notices(self.proposal), *of_facility]

    def _move_notices(self) -> list[str]:
        """For a station that moves: how far, and how each shortfall compares with that of its licensed site."""
        proposal = self.proposal
        own = self.rulebook.stations.of_facility(proposal.facility_id)
        now = next((one for one in own if (one.status, one.channel) == (LICENSED, proposal.channel)), None)
        km = distance_km(*now.point, *proposal.point) if now else 0.0
        if now is None or km < _SAME_SITE_KM:
            return []
        direction = compass_point(azimuth(*now.point, *proposal.point))
        found = [f"The site is {distance_text(km, 1)} {direction} of the licensed site of {now.name}."]
        for finding in self.conflicts:
            present = measure(proposal.moved(now.lat, now.lon), finding.requirement)
            if finding.verdict == present.verdict == SHORT:
                change = "lessens" if finding.margin_km > present.margin_km else "worsens"
                found.append(
                    f"The licensed site is already short to {finding.station.label}, by {present.shortfall_text} km; "
                    f"this move {change} that."
                )
        return found

    def _advice(self) -> list[str]:
        stations: dict[str, list[str]] = {}
        for finding in self._advised:
            stations.setdefault(finding.limit.advice, []).append(finding.station.label)
        return [f"{advice}: {', '.join(dict.fromkeys(labels))}." for advice, labels in stations.items()]

    def _census_warnings(self) -> list[str]:
        names = ["The site"] * (self.proposal.point_kind == CENSUS)
        names += [finding.station.label for finding in self.findings if finding.station.point_kind == CENSUS]
        return [f"{name}: {CENSUS_POINT_NOTICE}" for name in names]

    def _own_record_warnings(self) -> list[str]:
        proposal = self.proposal
        if not proposal.facility_id:
            return [
                f"{finding.station.label} is at this very site. If it is the one being studied, give its facility id."
                for finding in self.conflicts
                if finding.distance_km < _SAME_SITE_KM and finding.station.channel == proposal.channel
            ][:1]
        # A mistyped id would hide a stranger from the study.
        own = self.rulebook.stations.of_facility(proposal.facility_id)
        if not own or any(record.channel == proposal.channel for record in own):
            return []
        return [f"Facility {proposal.facility_id} is {own[0].label}, which is left out as the station that is moving."]

    def _claim_warnings(self) -> list[str]:
        found = []
        for claim in self.proposal.claims:
            title = CLAIM_KINDS[claim.kind].title if claim.kind in CLAIM_KINDS else claim.kind
            if claim.channel != self.proposal.channel:
                found.append(f"'{title}' is claimed for channel {claim.channel}, so it is not applied here.")
            elif not any(claims.bears_on(claim, self.proposal, requirement) for requirement in self._requirements):
                found.append(f"'{title}' is claimed against {claim.station}, but applies to no requirement here.")
            elif claim.kind == SUITABLE_SITE:
                point = dms_pair(claim.lat or 0.0, claim.lon or 0.0)
                found.append(f"The result rests on a showing that {point} is a suitable site for {claim.station}.")
        return found
