"""How a claim changes a requirement. An exception turns a shortfall into `review`, never into `clear`."""

from __future__ import annotations

from collections.abc import Sequence

from ..communities import name_key
from ..distance import VALID_TO_KM, distance_km, rounded_km
from ..proposal import Claim, Proposal
from ..station import Station
from ..vocabulary import ALLOTMENT, LICENSED, SITE, US
from . import claim_kinds as kinds
from .limit import Limit, Note, band
from .requirement import Requirement
from .tables import pair_figure

_WAIVER_SHOWING = "The applicant must show that nobody is inside the interference zone, and the FCC must accept that."


def names(claim: Claim, station: Station) -> bool:
    wanted = name_key(claim.station)
    if wanted.isdigit():
        return wanted == str(station.facility_id)
    if station.name != station.call_sign:
        return bool(wanted) and wanted in (name_key(station.community), name_key(station.name))
    return _call_letters(wanted) == _call_letters(name_key(station.call_sign))


def _call_letters(key: str) -> str:
    return key[:-2] if key.endswith(("fm", "tv", "dt")) and len(key) > 4 else key


def has_no_site(station: Station) -> bool:
    return station.is_reference_point or station.status == ALLOTMENT


def bears_on(claim: Claim, proposal: Proposal, requirement: Requirement) -> bool:
    kind, station = kinds.CLAIM_KINDS.get(claim.kind), requirement.station
    if not (kind and proposal.service in kind.services and requirement.limit.rule.startswith(kind.eases)):
        return False
    if kind.relations and not (requirement.limit.relation in kind.relations and station.country == US):
        return False
    between_communities = proposal.proceeding_used == ALLOTMENT and has_no_site(station)
    if claim.kind == kinds.ATLAS_DISTANCE:
        usable = between_communities and proposal.point_kind != SITE and 0 < (claim.km or 0) <= VALID_TO_KM
    elif claim.kind == kinds.SUITABLE_SITE:
        usable = between_communities and claim.lat is not None and claim.lon is not None
    else:
        usable = not requirement.limit.advice
    return usable and names(claim, station)


def applied(claim: Claim, proposal: Proposal, requirement: Requirement, own: Sequence[Station]) -> Requirement:
    """`own` is the records of the station that is moving."""
    kind = kinds.CLAIM_KINDS[claim.kind]
    remark = f" ({claim.remark})" if claim.remark else ""
    limit = requirement.limit.noting(f"Claimed under {kind.citation}: {kind.title}{remark}.")
    if claim.kind == kinds.ATLAS_DISTANCE:
        limit = limit.noting("The published distance takes the place of the computed one.")
        return requirement._replace(limit=limit, published_km=claim.km)
    if claim.kind == kinds.SUITABLE_SITE:
        station = requirement.station._replace(lat=claim.lat or 0.0, lon=claim.lon or 0.0)
        return requirement._replace(station=station, limit=limit, measured_to="suitable site named by the applicant")
    if not limit.short or claim.kind == kinds.FILL_IN:
        return requirement._replace(limit=limit)
    if claim.kind == kinds.SECOND_ADJACENT_WAIVER:
        return requirement._replace(limit=limit.for_review(_WAIVER_SHOWING))
    if claim.kind == kinds.GRANDFATHERED_CLASS_A:
        return requirement._replace(limit=_grandfathered(limit, proposal, requirement.station))
    existing_km = _existing_km(claim, requirement.station, own) if kind.distance else None
    return requirement._replace(limit=_no_worse(limit, claim, existing_km))


def _existing_km(claim: Claim, station: Station, own: Sequence[Station]) -> float | None:
    """The greater of the claimed separation and that of the licensed site: once grown, it may not shrink again."""
    licensed = [
        distance_km(record.lat, record.lon, station.lat, station.lon)
        for record in own
        if record.status == LICENSED and record.channel == claim.channel
    ]
    return max(claim.km or 0.0, min(licensed, default=0.0)) or None


def _no_worse(limit: Limit, claim: Claim, existing_km: float | None) -> Limit:
    if existing_km is None and claim.kind in (kinds.ANTENNA_FARM, kinds.STATUS_1999):
        return limit.for_review("The FCC must accept the claim.")
    if existing_km is None:
        return limit.noting_breach("The claim cannot be judged until the existing separation is given.")
    floor_km = rounded_km(existing_km, limit.step_km)
    ratchet = " Once authorized, the new distance becomes the floor." if claim.kind == kinds.PRE_1952 else ""
    return _eased(
        limit,
        floor_km,
        f"This makes the existing separation of {floor_km:g} km worse, which the exception does not allow.",
        f"No worse than the existing separation of {floor_km:g} km; the FCC must accept the claim.{ratchet}",
    )


def _grandfathered(limit: Limit, proposal: Proposal, station: Station) -> Limit:
    km = pair_figure("fm_grandfathered", proposal.station_class, station.station_class, limit.relation)
    if km is None:
        return limit.noting_breach("The table of 73.213(c)(1) has no row for this pair of classes.")
    return _eased(
        limit,
        km,
        f"Even 73.213(c)(1) needs {km:g} km.",
        f"Meets the {km:g} km of 73.213(c)(1); the FCC must accept that the pair is eligible.",
    )


def _eased(limit: Limit, floor_km: float, below: str, above: str) -> Limit:
    """Short only inside the floor, and for review from there to the table's figure."""
    floor = min(band(floor_km, limit.step_km), limit.short or limit.outer)
    notes = (*limit.notes, Note(below, 0.0, floor.to_km), Note(above, floor.to_km, limit.outer.to_km))
    remedy = limit.remedy if limit.remedy and limit.remedy.floor < floor else None
    return limit._replace(short=floor, review=limit.outer, remedy=remedy, notes=notes)
