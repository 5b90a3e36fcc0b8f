"""What a study says of the applicant's own station and claims."""

from __future__ import annotations

from collections.abc import Sequence

from ..coordinates import dms_pair
from ..distance import azimuth, compass_point, distance_km, distance_text
from ..finding import measure
from ..proposal import Proposal
from ..reasons import Wording
from ..rules import claims
from ..rules.claim_kinds import CLAIM_KINDS, FILL_IN, SUITABLE_SITE
from ..rules.requirement import Requirement
from ..vocabulary import SHORT
from .outcome import Studied

_SAME_SITE_KM = 0.2
_MOVED = Wording("moved_from_licence", "The site is {distance} {direction} of the licensed site of {station}.")
_SHORT_TODAY = Wording(
    "move_changes_shortfall", "The licensed site is already short to {station}, by {km} km; this move {change} that."
)
_AT_THIS_SITE = Wording(
    "station_at_site",
    "{station} is at this very site.",
    "If it is the one being studied, give its facility id.",
    "{station} is at the proposed site.",
)
_LEFT_OUT = Wording(
    "own_station_left_out",
    "Facility {facility} is {station}, which is left out as the station that is moving.",
    filing="Facility {facility} is {station}, whose records are not counted against the proposal.",
)
_OTHER_CHANNEL = Wording(
    "claim_other_channel", "'{title}' is claimed for channel {channel}, so it is not applied here."
)
_IDLE_CLAIM = Wording("claim_idle", "'{title}' is claimed against {station}, but applies to no requirement here.")
_SUITABLE = Wording("suitable_site", "The result rests on a showing that {point} is a suitable site for {station}.")


def move_notices(study: Studied) -> list[str]:
    """For a station that moves: how far, and how each shortfall compares with that of its licensed site."""
    proposal = study.proposal
    own = study.rulebook.stations.of_facility(proposal.facility_id)
    now = next(iter(claims.licensed_records(proposal, own)), None)
    km = distance_km(*now.point, *proposal.point) if now else 0.0
    if now is None or km < _SAME_SITE_KM:
        return []
    direction = compass_point(azimuth(*now.point, *proposal.point))
    found: list[str] = [_MOVED(distance=distance_text(km, 1), direction=direction, station=now.name)]
    for finding in (one for one in study.findings if one.verdict == SHORT or one.is_short_spaced):
        present = measure(proposal._replace(lat=now.lat, lon=now.lon), finding.requirement)
        if present.verdict == SHORT:
            change = "lessens" if finding.margin_km > present.margin_km else "worsens"
            found.append(_SHORT_TODAY(station=finding.station.label, km=present.shortfall_text, change=change))
    return found


def own_record_warnings(study: Studied) -> list[str]:
    proposal = study.proposal
    if not proposal.facility_id:
        here = (one.station for one in study.conflicts if one.distance_km < _SAME_SITE_KM)
        station = next((one for one in here if one.channel == proposal.channel), None)
        return [_AT_THIS_SITE(station=station.label)] if station else []
    # A mistyped id would hide a stranger from the study.
    own = study.rulebook.stations.of_facility(proposal.facility_id)
    if not own or any(record.channel == proposal.channel for record in own):
        return []
    return [_LEFT_OUT(facility=proposal.facility_id, station=own[0].label)]


def claim_warnings(proposal: Proposal, requirements: Sequence[Requirement]) -> list[str]:
    found: list[str] = []
    for claim in proposal.claims:
        title = CLAIM_KINDS[claim.kind].title if claim.kind in CLAIM_KINDS else claim.kind
        if claim.channel != proposal.channel:
            found.append(_OTHER_CHANNEL(title=title, channel=claim.channel))
        elif claim.kind != FILL_IN and not any(
            claims.bears_on(claim, proposal, requirement) for requirement in requirements
        ):
            found.append(_IDLE_CLAIM(title=title, station=claim.station))
        elif claim.kind == SUITABLE_SITE:
            point = dms_pair(claim.lat or 0.0, claim.lon or 0.0)
            found.append(_SUITABLE(point=point, station=claim.station))
    return found
