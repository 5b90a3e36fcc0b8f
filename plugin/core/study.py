"""The single-site check: findings, verdict and warnings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter

from . import notices
from .communities import CENSUS_POINT_NOTICE
from .contours.facility import Facility
from .contours.published import NOT_KEPT
from .coverage import COMPLETE_STATEMENT, listed
from .distance import VALID_TO_KM, distance_km, distance_text
from .finding import Finding, measure
from .gaps.wording import Missing
from .proposal import Claim, Proposal, proposal_of
from .protection.highest import Highest, highest_of
from .protection.reach import unscreened_km, within_reach
from .protection.settling import ContourCheck
from .protection.unknowns import TERRAIN, MissingInput
from .reasons import Reason, Wording, joined
from .remedies import existing
from .repeats import without_repeats
from .rulebook import Rulebook, applicant_of
from .rules import claims
from .rules.claim_kinds import ATLAS_DISTANCE, SUITABLE_SITE
from .rules.requirement import Requirement
from .station import Station
from .vocabulary import (
    ALLOTMENT,
    CENSUS,
    CLEAR,
    DTV,
    FM,
    LISTING_MARGIN_KM,
    REVIEW,
    STUDIED_SERVICES,
    worst,
)
from .wording import outcome
from .wording.applicant import claim_warnings, move_notices, own_record_warnings

_PUBLISHED_TOLERANCE_KM = 10.0
_PUBLISHED_FAR = Wording(
    "published_distance_far", "The published distance of {km:g} km is far more than the computed {computed_km:.1f} km."
)
_NAMED_SHORT = Wording("named_site_short", "The site named for {station} is not itself fully spaced: {conflicts}.")
_NAMED_DOUBTFUL = Wording("named_site_doubtful", "The site named for {station} is doubtful. {doubt}")
_NAMED_FAR = Wording("named_site_far", "It is {distance} from that allotment's own point.")
_WITHIN_REACH = Wording(
    "within_reach",
    "No distance settles this: over high ground the contours could reach {station}.",
    "Get terrain to compare them.",
)
_NOT_KEPT = Wording(
    "contours_not_kept",
    "The project kept the FCC's contours only around the sites that it had when it was saved.",
    "Choose Update stations to get those for this site.",
    filing="",
)
_TV_STUDY = Wording("tv_study_wanted", "No distance settles a TV application: it needs the study of 73.620.")
_ITSELF = Wording("itself_left_out", "{station} itself is left out.")
_MORE = Wording("more_doubts", "({count} more among the warnings.)", filing="")
_ADVISED = Wording("advised_stations", "{advice}: {stations}.", filing="{advice} {stations}.")
_CENSUS_POINT = Wording("at_census_point", "{name}: {notice}")
_SITE_AT_CENSUS_POINT = Wording(
    "site_at_census_point", "The site is the town's Census point.", "Move it to the real antenna site before filing."
)


def _has_rules(proposal: Proposal) -> bool:
    return proposal.service in STUDIED_SERVICES and (proposal.service, proposal.station_class) != (FM, "D")


def requirements_near(rulebook: Rulebook, proposal: Proposal, within_km: float, zone: str = "") -> list[Requirement]:
    return rulebook.near(proposal, within_km, zone) if _has_rules(proposal) else []


def requirements_near_each(rulebook: Rulebook, sites: Sequence[Proposal], within_km: float) -> list[list[Requirement]]:
    found = iter(rulebook.near_each(list(filter(_has_rules, sites)), within_km))
    return [next(found) if _has_rules(site) else [] for site in sites]


def standing_doubts(rulebook: Rulebook, proposal: Proposal) -> list[str]:
    """Why the proposal cannot be called clear, wherever its site is."""
    found = [*notices.proposal_doubts(proposal), *rulebook.coverage.gaps(proposal.service, proposal.channel)]
    if proposal.service == DTV and proposal.proceeding_used != ALLOTMENT and requirements_near(rulebook, proposal, 0.0):
        found.append(_TV_STUDY())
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
    return [_PUBLISHED_FAR(km=claim.km, computed_km=min(computed))]


def _suitable_site_doubts(rulebook: Rulebook, proposal: Proposal, claim: Claim) -> list[str]:
    """Doubts about the site named for another community, which must be fully spaced and near that community."""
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
        return [_NAMED_SHORT(station=other.label, conflicts=listed(faults))]
    doubt = study.doubts[0] if study.doubts else _remoteness(rulebook, theirs, claim)
    return [_NAMED_DOUBTFUL(station=other.label, doubt=doubt)] if doubt else []


def _remoteness(rulebook: Rulebook, theirs: Proposal, claim: Claim) -> str | None:
    """For a community that the Census list lacks, the allotment's own reference point tells where it is."""
    if notices.community_point(theirs):
        return notices.community_warning(theirs)
    records = rulebook.stations.records
    points = (records[row] for row in rulebook.stations.on_channel(theirs.channel))
    km = min(distance_km(*theirs.point, *one.point) for one in points if claims.names(claim, one))
    return _NAMED_FAR(distance=distance_text(km, 0)) if km > notices.plausible_km(theirs) else None


class Study:
    """The result of checking one site, which every front end shares. It cannot be changed once it is made.

    Findings run from the worst to the best. Words and the highest ERP are worked out when first asked for.
    """

    _is_made = False

    def __init__(
        self,
        rulebook: Rulebook,
        proposal: Proposal,
        listing_km: float = LISTING_MARGIN_KM,
        facility: Facility | None = None,
        near: list[Requirement] | None = None,
        tells_history: bool = True,
    ) -> None:
        """A `facility` adds to what is said beside the verdict; if it `settles`, contours have their say in that.

        `near` is the site's `requirements_near`, where a batch has found them already. Without
        `tells_history` the findings' notes may not say which shortfalls exist today; nothing else differs.
        """
        self.rulebook, self.proposal, self.listing_km, self.facility = rulebook, proposal, listing_km, facility
        self._requirements = requirements_near(rulebook, proposal, listing_km) if near is None else near
        measured = [measure(proposal, requirement) for requirement in self._requirements]
        self.settler = (
            ContourCheck(rulebook, proposal, facility) if facility and facility.settles_for(proposal) else None
        )
        measured = self.settler.settled(measured, listing_km) if self.settler else measured
        self._own = (facility and facility.own) or rulebook.stations.of_facility(proposal.facility_id)
        measured = existing.all_explained(measured, self._own) if tells_history or proposal.claims else measured
        self._advised = [one for one in measured if one.limit.advice and one.limit.outer.holds(one.distance_km)]
        binding = (
            one
            for one in measured
            if not one.limit.advice and (one.distance_km <= VALID_TO_KM or one.protection or one.lacks)
        )
        ranked = sorted(binding, key=attrgetter("rank"))
        # The finding that decides the verdict, or leaves the least room; it may lie beyond the listing margin.
        self.limiting = ranked[0] if ranked else None
        # Every point within the listing margin has a ring, even where another stands for its assignment.
        self.ringed = [one for one in ranked if self._is_listed(one)]
        self.findings = without_repeats(self.ringed, rulebook)
        self._applicant = applicant_of(proposal)
        self._missing_near = self._missing_in_reach()
        standing = standing_doubts(rulebook, proposal)
        self.doubts = [
            *(self.settler.doubts(standing) if self.settler else standing or self._beyond_screens()),
            *notices.ground_doubts(proposal),
            *(one.text for one in self._missing_near),
        ]
        self.verdict = worst([self.limiting.verdict if self.limiting else CLEAR, REVIEW if self.doubts else CLEAR])
        self._is_made = True

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_made:
            raise AttributeError(f"A study is shared, so its {name} cannot be changed. Make another Study.")
        self.__dict__[name] = value

    def again(self, site: Proposal) -> Study:
        """The study of another antenna, class or request at the same point and on the same channel."""
        facility = self.facility and replace(self.facility, proposal=site)
        return Study(self.rulebook, site, self.listing_km, facility)

    def _missing_in_reach(self) -> list[Missing]:
        """What the data lacks on the ground that the site's spacings or contours could reach."""
        site, coverage = self.proposal, self.rulebook.coverage
        if not coverage.may_miss_near(self._applicant, site.channel):
            return []
        beyond_km = self.settler.beyond_tables_km if self.settler else unscreened_km(site)
        return coverage.missing_near(self._applicant, site.channel, *site.point, beyond_km)

    def _beyond_screens(self) -> list[str]:
        """Why distance alone cannot clear a site that is judged by contours. With a conflict in hand, that is idle."""
        is_clear = self.limiting is None or self.limiting.verdict == CLEAR
        nearest = next(within_reach(self.rulebook, self.proposal), None) if is_clear else None
        return [_WITHIN_REACH(station=nearest[0].label)] if nearest else []

    def _is_listed(self, finding: Finding) -> bool:
        return (
            finding.margin_km <= self.listing_km
            or finding.room_km <= self.listing_km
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
        """The rows of a table: the findings or, with none in the listing margin, the tightest spacing."""
        return self.findings or ([self.limiting] if self.limiting else [])

    @cached_property
    def conflicts(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.verdict != CLEAR]

    @property
    def wants_contours(self) -> bool:
        """Whether terrain and an antenna could change the result, and it has not had them."""
        return not self.settler and outcome.awaits_contours(self.proposal, self.conflicts)

    @property
    def rests_on_assumed_height(self) -> bool:
        """Whether contours were compared at a height that nobody has given for this ground."""
        if not (self.settler and self.settler.facility.is_height_a_guess):
            return False
        return any(one.protection or one.waiver for one in self.shown_findings)

    @property
    def terrain_wanted(self) -> list[Station]:
        """The other stations whose terrain is lacking, and would settle something."""
        return [one.station for one in self.findings if MissingInput(TERRAIN) in one.lacks]

    @cached_property
    def highest(self) -> Highest | None:
        """The highest ERP and what limits it; None unless contours settle. It is too slow for a drag."""
        return highest_of(self.settler, self.missing) if self.settler else None

    @cached_property
    def remedy_reason(self) -> Reason:
        """What would make it clear, or come nearest to that, in a few words."""
        return outcome.remedy(self)

    @property
    def summary_reason(self) -> Reason:
        """A few sentences to stand beside the verdict."""
        return self._summary(self._reasons)

    @property
    def brief_reason(self) -> Reason:
        """The summary with only the first of its doubts, for a place with little room."""
        first, more = self._reasons[:1], len(self._reasons) - 1
        return self._summary([*first, *([_MORE(count=more)] if more > 0 else [])])

    # The same three as plain text, which a script can store in a layer: QGIS refuses a subclass of str.
    @property
    def remedy(self) -> str:
        return str(self.remedy_reason)

    @property
    def summary(self) -> str:
        return str(self.summary_reason)

    @property
    def brief(self) -> str:
        return str(self.brief_reason)

    def _summary(self, reasons: list[str]) -> Reason:
        own = self._own
        itself = (existing.summary(self.conflicts, own) or _ITSELF(station=own[0].short_name)) if own else ""
        return joined([self._outcome, *reasons, self.facility.shortfall if self.facility else "", itself])

    @property
    def _reasons(self) -> list[str]:
        """The doubts that belong beside the verdict. What the data lacks always does: more may be short."""
        return [one.text for one in self.missing] if self._outcome else self.doubts

    @cached_property
    def _outcome(self) -> str:
        return outcome.outcome(self)

    @cached_property
    def warnings(self) -> list[str]:
        """The doubts that bar a clear verdict, then doubts about the input."""
        proposal = self.proposal
        found = [
            *self.doubts,
            *(self.facility.warnings if self.facility else ()),
            *(self.settler.height_doubts if self.settler else ()),
            *(self.settler.entered_warnings if self.settler else outcome.unmet_request(proposal, self.conflicts)),
            *self._peopled_zone(),
            *notices.site_warnings(proposal),
            *own_record_warnings(self),
            *claim_warnings(proposal, self._requirements),
            *self._advice(),
            *self._census_warnings(),
            *(
                [_NOT_KEPT()]
                if self.facility and any(one.station.fcc_contour == NOT_KEPT for one in self.findings)
                else []
            ),
            *self.rulebook.coverage.cautions(self._applicant, proposal.channel, proposal.lat, proposal.lon),
        ]
        return list(dict.fromkeys(found))

    @cached_property
    def notices(self) -> list[str]:
        stated = [COMPLETE_STATEMENT] if self.rulebook.coverage.is_stated_complete else []
        tower = notices.registration_notice(self.proposal, self.facility.mast_height_m if self.facility else math.nan)
        of_facility = self.facility.notices if self.facility else []
        return [
            *stated,
            *move_notices(self),
            *notices.site_notices(self.proposal),
            *filter(None, [tower]),
            *of_facility,
        ]

    def _peopled_zone(self) -> list[str]:
        peopled = [one.zone for one in self.conflicts if one.zone and one.zone.people_warning]
        return [max(peopled, key=attrgetter("people")).people_warning] if peopled else []

    def _advice(self) -> list[str]:
        stations: dict[str, list[str]] = {}
        for finding in self._advised:
            stations.setdefault(finding.limit.advice, []).append(finding.station.label)
        return [_ADVISED(advice=one, stations=", ".join(dict.fromkeys(labels))) for one, labels in stations.items()]

    def _census_warnings(self) -> list[str]:
        names = [finding.station.label for finding in self.findings if finding.station.point_kind == CENSUS]
        own = [_SITE_AT_CENSUS_POINT()] if self.proposal.point_kind == CENSUS else []
        return [*own, *(_CENSUS_POINT(name=name, notice=CENSUS_POINT_NOTICE) for name in names)]
