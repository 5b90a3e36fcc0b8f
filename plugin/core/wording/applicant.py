"""What a study says of the applicant's own station and claims."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..coordinates import dms_pair
from ..distance import azimuth, compass_point, distance_km, distance_text
from ..finding import measure
from ..proposal import Proposal
from ..rules import claims
from ..rules.claim_kinds import CLAIM_KINDS, FILL_IN, SUITABLE_SITE
from ..rules.requirement import Requirement
from ..vocabulary import SHORT

if TYPE_CHECKING:
    from ..study import Study

_SAME_SITE_KM = 0.2


def move_notices(study: Study) -> list[str]:
    """For a station that moves: how far, and how each shortfall compares with that of its licensed site."""
    proposal = study.proposal
    own = study.rulebook.stations.of_facility(proposal.facility_id)
    now = next(iter(claims.licensed_records(proposal, own)), None)
    km = distance_km(*now.point, *proposal.point) if now else 0.0
    if now is None or km < _SAME_SITE_KM:
        return []
    direction = compass_point(azimuth(*now.point, *proposal.point))
    found = [f"The site is {distance_text(km, 1)} {direction} of the licensed site of {now.name}."]
    for finding in (one for one in study.findings if one.verdict == SHORT or one.is_short_spaced):
        present = measure(proposal._replace(lat=now.lat, lon=now.lon), finding.requirement)
        if present.verdict == SHORT:
            change = "lessens" if finding.margin_km > present.margin_km else "worsens"
            found.append(
                f"The licensed site is already short to {finding.station.label}, by {present.shortfall_text} km; "
                f"this move {change} that."
            )
    return found


def own_record_warnings(study: Study) -> list[str]:
    proposal = study.proposal
    if not proposal.facility_id:
        return [
            f"{finding.station.label} is at this very site. If it is the one being studied, give its facility id."
            for finding in study.conflicts
            if finding.distance_km < _SAME_SITE_KM and finding.station.channel == proposal.channel
        ][:1]
    # A mistyped id would hide a stranger from the study.
    own = study.rulebook.stations.of_facility(proposal.facility_id)
    if not own or any(record.channel == proposal.channel for record in own):
        return []
    return [f"Facility {proposal.facility_id} is {own[0].label}, which is left out as the station that is moving."]


def claim_warnings(proposal: Proposal, requirements: Sequence[Requirement]) -> list[str]:
    found = []
    for claim in proposal.claims:
        title = CLAIM_KINDS[claim.kind].title if claim.kind in CLAIM_KINDS else claim.kind
        if claim.channel != proposal.channel:
            found.append(f"'{title}' is claimed for channel {claim.channel}, so it is not applied here.")
        elif claim.kind != FILL_IN and not any(
            claims.bears_on(claim, proposal, requirement) for requirement in requirements
        ):
            found.append(f"'{title}' is claimed against {claim.station}, but applies to no requirement here.")
        elif claim.kind == SUITABLE_SITE:
            point = dms_pair(claim.lat or 0.0, claim.lon or 0.0)
            found.append(f"The result rests on a showing that {point} is a suitable site for {claim.station}.")
    return found
