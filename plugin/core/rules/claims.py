"""How a claim changes a requirement. An exception turns a shortfall into `review`, never into `clear`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ..channels import SECOND, THIRD
from ..communities import name_key
from ..distance import VALID_TO_KM, distance_km, rounded_km
from ..proposal import Claim, Proposal
from ..reasons import Wording, joined
from ..station import Station
from ..vocabulary import ALLOTMENT, FM_CLASSES, LICENSED, SITE, US
from . import claim_kinds as kinds
from .limit import Limit, Note, band
from .requirement import Requirement
from .tables import pair_figure

_CLAIMED = Wording("claimed", "Claimed under {citation}: {title}{remark}.")
_PUBLISHED = Wording("published_distance", "The published distance takes the place of the computed one.")
_NO_LICENCE = Wording(
    "claim_without_licence",
    "The claim cannot be judged without the station's licence on this channel in the data: give its facility id.",
    filing="The claim cannot be judged without the station's license on this channel in the data.",
)
WAIVER_SHOWING = Wording(
    "waiver_claimed",
    "The applicant must show that nobody is inside the interference zone, and the FCC must accept that.",
    filing="Subject to a showing that nobody is inside the interference zone.",
)
_UPGRADE = Wording(
    "waiver_not_for_upgrade",
    "A higher class than the licensed one deepens the shortfall: the waiver does not cover it.",
)
_NEVER_SHORT = Wording("claim_not_short", "The licensed site is not short to this station, so the claim does not hold.")
_UNRESTRICTED = Wording(
    "pre_1964_unrestricted",
    "73.213(a) does not restrict a second- or third-adjacent pair, even in a change.",
    "The FCC must accept that the pair has been short ever since.",
)
_FOR_THE_FCC = Wording("claim_for_fcc", "The FCC must accept the claim.", filing="")
_NO_DISTANCE = Wording("claim_without_distance", "The claim cannot be judged until the existing separation is given.")
_WORSE = Wording(
    "claim_worse", "This makes the existing separation of {km:g} km worse, which the exception does not allow."
)
_NO_WORSE = Wording(
    "claim_no_worse",
    "No worse than the existing separation of {km:g} km; the FCC must accept the claim.",
    filing="No worse than the existing separation of {km:g} km.",
)
_RATCHET = Wording("claim_ratchet", "Once authorized, the new distance becomes the floor.")
_NO_ROW = Wording("grandfathered_no_row", "The table of 73.213(c)(1) has no row for this pair of classes.")
_UNDER_ROW = Wording("grandfathered_short", "Even 73.213(c)(1) needs {km:g} km.")
_MEETS_ROW = Wording(
    "grandfathered_met",
    "Meets the {km:g} km of 73.213(c)(1); the FCC must accept that the pair is eligible.",
    filing="Meets the {km:g} km of 73.213(c)(1).",
)


def names(claim: Claim, station: Station) -> bool:
    """Whether the claim is about this station: by its facility id, its call sign or, lacking one, its community."""
    wanted = name_key(claim.station)
    if wanted.isdigit():
        return wanted == str(station.facility_id)
    if station.name != station.call_sign:
        return bool(wanted) and wanted in (name_key(station.community), name_key(station.name))
    return _call_letters(wanted) == _call_letters(name_key(station.call_sign))


def key_of(station: Station) -> str:
    """The name by which a new claim is about this station."""
    return str(station.facility_id or station.name)


def _call_letters(key: str) -> str:
    return key[:-2] if key.endswith(("fm", "tv", "dt")) and len(key) > 4 else key


def is_claimed(kind: str, proposal: Proposal, station: Station) -> bool:
    return any(one.kind == kind and names(one, station) for one in proposal.active_claims)


def has_no_site(station: Station) -> bool:
    return station.is_reference_point or station.status == ALLOTMENT


@cache
def _kinds_against(service: str, rule: str, relation: str, country: str) -> tuple[str, ...]:
    return tuple(
        name
        for name, kind in kinds.CLAIM_KINDS.items()
        if service in kind.services
        and rule.startswith(kind.eases)
        and (not kind.relations or (relation in kind.relations and country == US))
    )


def fits(name: str, proposal: Proposal, requirement: Requirement) -> bool:
    """Whether a claim of this kind can be made about the requirement at all."""
    return name in _fitting(proposal, requirement)


def _fitting(proposal: Proposal, requirement: Requirement) -> list[str]:
    station, limit = requirement.station, requirement.limit
    between_communities = proposal.proceeding_used == ALLOTMENT and has_no_site(station)
    showings = {
        kinds.SUITABLE_SITE: between_communities,
        kinds.ATLAS_DISTANCE: between_communities and proposal.point_kind != SITE,
    }
    names = _kinds_against(proposal.service, limit.rule, limit.relation, station.country)
    return [name for name in names if showings.get(name, not limit.advice)]


def open_kinds(proposal: Proposal, requirement: Requirement) -> list[str]:
    """The kinds worth offering against one station."""
    found = _fitting(proposal, requirement)
    has_row = kinds.GRANDFATHERED_CLASS_A in found and _grandfathered_km(proposal, requirement) is not None
    return [name for name in found if has_row or name != kinds.GRANDFATHERED_CLASS_A]


def bears_on(claim: Claim, proposal: Proposal, requirement: Requirement) -> bool:
    if claim.kind == kinds.ATLAS_DISTANCE and not 0 < (claim.km or 0) <= VALID_TO_KM:
        return False
    if claim.kind == kinds.SUITABLE_SITE and (claim.lat is None or claim.lon is None):
        return False
    return fits(claim.kind, proposal, requirement) and names(claim, requirement.station)


def change_needs(name: str, relation: str) -> str:
    """The showing that a move or growth needs, if such a claim holds only for the station as licensed."""
    is_free = name == kinds.PRE_1964 and relation in (SECOND, THIRD)
    return "" if is_free else kinds.CLAIM_KINDS[name].change_needs


def licensed_records(proposal: Proposal, own: Sequence[Station]) -> list[Station]:
    """The station's licences on the site's channel."""
    return [one for one in own if (one.status, one.channel) == (LICENSED, proposal.channel)]


def applied(claim: Claim, proposal: Proposal, requirement: Requirement, own: Sequence[Station]) -> Requirement:
    """The requirement as a claim changes it. `own` is the records of the station that is moving."""
    kind = kinds.CLAIM_KINDS[claim.kind]
    remark = f" ({claim.remark})" if claim.remark else ""
    limit = requirement.limit.noting(_CLAIMED(citation=kind.citation, title=kind.title, remark=remark))
    if claim.kind == kinds.ATLAS_DISTANCE:
        limit = limit.noting(_PUBLISHED())
        return requirement._replace(limit=limit, published_km=claim.km)
    if claim.kind == kinds.SUITABLE_SITE:
        station = requirement.station._replace(lat=claim.lat or 0.0, lon=claim.lon or 0.0)
        return requirement._replace(station=station, limit=limit, measured_to="suitable site named by the applicant")
    if not limit.short or claim.kind == kinds.FILL_IN:
        return requirement._replace(limit=limit)
    if claim.kind in kinds.SHOWINGS:
        reason = _FOR_THE_FCC() if claim.kind == kinds.TV6_WAIVER else WAIVER_SHOWING()
        return requirement._replace(limit=limit.for_review(reason))
    return requirement._replace(
        limit=_excepted(claim, proposal, requirement._replace(limit=limit), licensed_records(proposal, own))
    )


def _excepted(claim: Claim, proposal: Proposal, requirement: Requirement, licensed: list[Station]) -> Limit:
    kind, limit = kinds.CLAIM_KINDS[claim.kind], requirement.limit
    if claim.kind == kinds.GRANDFATHERED_CLASS_A:
        return _grandfathered(limit, _grandfathered_km(proposal, requirement))
    if kind.change_needs and not licensed:
        return limit.noting_breach(_NO_LICENCE())
    if change_needs(claim.kind, limit.relation):
        return limit  # it holds at one point, which no band of distances can say: see remedies/existing.py
    if claim.kind == kinds.PRE_1964:
        return _unrestricted(requirement, licensed)
    if claim.kind == kinds.PRIOR_WAIVER and _is_upgrade(proposal, licensed):
        return limit.noting_breach(_UPGRADE())
    return _no_worse(limit, claim, _existing_km(claim, requirement.station, licensed) if kind.distance else None)


def _is_upgrade(proposal: Proposal, licensed: list[Station]) -> bool:
    held = [FM_CLASSES.index(one.station_class) for one in licensed if one.station_class in FM_CLASSES]
    return bool(held) and proposal.station_class in FM_CLASSES[max(held) + 1 :]


def _unrestricted(requirement: Requirement, licensed: list[Station]) -> Limit:
    """73.213(a) frees a second- or third-adjacent pair, but only one that has stayed short."""
    limit, other = requirement.limit, requirement.station

    def is_short(record: Station) -> bool:
        km = pair_figure("fm_domestic", record.station_class, other.station_class, limit.relation)
        return band(km or limit.required_km, limit.step_km).holds(distance_km(*record.point, *other.point))

    if not any(map(is_short, licensed)):
        return limit.noting_breach(_NEVER_SHORT())
    return limit.for_review(_UNRESTRICTED())


def _existing_km(claim: Claim, station: Station, licensed: list[Station]) -> float | None:
    """The greater of the claimed separation and that of the licensed site: once grown, it may not shrink again."""
    now_km = min((distance_km(*record.point, *station.point) for record in licensed), default=0.0)
    return max(claim.km or 0.0, now_km) or None


def _no_worse(limit: Limit, claim: Claim, existing_km: float | None) -> Limit:
    if existing_km is None and claim.kind in (kinds.ANTENNA_FARM, kinds.STATUS_1999):
        return limit.for_review(_FOR_THE_FCC())
    if existing_km is None:
        return limit.noting_breach(_NO_DISTANCE())
    floor_km = rounded_km(existing_km, limit.step_km)
    no_worse = joined([_NO_WORSE(km=floor_km), _RATCHET() if claim.kind == kinds.PRE_1952 else ""])
    return _eased(limit, floor_km, _WORSE(km=floor_km), no_worse)


def _grandfathered_km(proposal: Proposal, requirement: Requirement) -> float | None:
    classes = proposal.station_class, requirement.station.station_class
    return pair_figure("fm_grandfathered", *classes, requirement.limit.relation)


def _grandfathered(limit: Limit, km: float | None) -> Limit:
    if km is None:
        return limit.noting_breach(_NO_ROW())
    return _eased(limit, km, _UNDER_ROW(km=km), _MEETS_ROW(km=km))


def _eased(limit: Limit, floor_km: float, below: str, above: str) -> Limit:
    """The limit made short only inside the floor, and for review from there to the table's figure."""
    floor = min(band(floor_km, limit.step_km), limit.short or limit.outer)
    notes = (*limit.notes, Note(below, 0.0, floor.to_km), Note(above, floor.to_km, limit.outer.to_km))
    remedy = limit.remedy if limit.remedy and limit.remedy.floor < floor else None
    return limit._replace(short=floor, review=limit.outer, remedy=remedy, notes=notes)
