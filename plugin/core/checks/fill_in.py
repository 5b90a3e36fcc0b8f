"""A fill-in translator's contour must lie inside its primary station's (47 CFR 74.1201(g), (j))."""

from __future__ import annotations

import numpy as np

from ..channels import RESERVED_CHANNELS
from ..contours.antenna_fields import SAME_GROUND_KM
from ..contours.contour import Contour
from ..contours.facility import Facility
from ..contours.levels import Level, service_level
from ..contours.names import F50_50
from ..distance import distance_km
from ..proposal import Claim, Proposal
from ..protection.party import StationContours
from ..protection.rules import widest_tuning
from ..protection.unknowns import MissingInput, asked_first, wanted
from ..reasons import Wording
from ..rules import claims
from ..rules.claim_kinds import FILL_IN
from ..station import Station
from ..study import Study
from ..vocabulary import FM, FM_TRANSLATOR, LICENSED, MET, NOT_ESTABLISHED, NOT_MET, PERMIT
from .cases import contours_of_site, contours_of_station
from .check import Check

RULE = "74.1201(g)"
AM_KM = 40.0
_SIXTY = Level(60.0, F50_50, RULE, "service")

_INSIDE = Wording("fill_in_inside", "The {dbu:g} dBu contour lies inside {primary}, by at least {km:.2f} km.")
_OUTSIDE = Wording("fill_in_outside", "The {dbu:g} dBu contour reaches at least {km:.2f} km beyond {primary}.")
_UNKNOWN = Wording("fill_in_unknown", "Whether the {dbu:g} dBu contour lies inside {primary} is not known{without}.")
_BEYOND_AM = Wording(
    "fill_in_beyond_am",
    "The 60 dBu contour reaches {km:.2f} km beyond {primary}. It may still lie inside the daytime 2 mV/m contour, "
    "which is not computed.",
)
_NO_PRIMARY = Wording(
    "fill_in_without_primary",
    "The primary station, {name}, is no full-service FM station in the data.",
    "For an AM station, give its site in the claim.",
)


def fill_in_checks(study: Study, facility: Facility | None) -> list[Check]:
    site = study.proposal
    found = (one for one in site.active_claims if one.kind == FILL_IN and site.service == FM_TRANSLATOR)
    return [_checked(study, facility, claim) for claim in found]


def primary_of(study: Study, claim: Claim) -> Station | None:
    """The FM record that a fill-in claim names: its license, or else its permit."""
    stations = study.rulebook.stations
    start, end = stations.rows_near(study.proposal.lat)
    named = [one for one in stations.records[start:end] if one.service == FM and claims.names(claim, one)]
    return next((one for status in (LICENSED, PERMIT) for one in named if one.status == status), None)


def _checked(study: Study, facility: Facility | None, claim: Claim) -> Check:
    site, primary = study.proposal, primary_of(study, claim)
    ours = contours_of_site(site, facility)
    subject = f"Fill-in contour inside {primary.name if primary and claim.station.isdigit() else claim.station}"
    # An AM station may share its call letters with an FM one, so coordinates name the FM only if they are its own.
    if claim.lat is not None and claim.lon is not None and not (primary and _is_at(primary, claim.lat, claim.lon)):
        return Check(RULE, subject, *_inside_am(ours, Contour(claim.lat, claim.lon, _SIXTY, np.full(360, AM_KM))))
    if primary is None:
        return Check(RULE, subject, NOT_ESTABLISHED, _NO_PRIMARY(name=claim.station))
    found = {_inside_fm(ours, contours_of_station(primary, facility), one, primary) for one in _levels(site, primary)}
    results = {result for result, _ in found}
    unsure = _UNKNOWN(dbu=_SIXTY.dbu, primary=f"that of {primary.name}", without=" without its class")
    return Check(RULE, subject, *(min(found) if len(results) == 1 else (NOT_ESTABLISHED, unsure)), (primary.name,))


def _is_at(station: Station, lat: float, lon: float) -> bool:
    return distance_km(lat, lon, *station.point) <= SAME_GROUND_KM


def _levels(site: Proposal, primary: Station) -> set[Level]:
    """Both contours are taken at the primary's protected level. Only a commercial Class B or B1 has one below 60."""
    tunings = ((primary.service, primary.channel, primary.station_class), widest_tuning(primary))
    return (
        {_SIXTY}
        if site.noncommercial or site.channel in RESERVED_CHANNELS
        else {service_level(*one) for one in tunings}
    )


def _room_km(inner: Contour, outer: Contour) -> float:
    """By how much one contour lies inside another; negative by how far it reaches out."""
    return float(outer.depth_km(*inner.points).min())


def _inside_fm(ours: StationContours, theirs: StationContours, level: Level, primary: Station) -> tuple[str, str]:
    said = {"dbu": level.dbu, "primary": f"that of {primary.name}"}
    if (least_km := _room_km(ours.contour(level), theirs.contour(level, False))) >= 0:
        return MET, _INSIDE(**said, km=least_km)
    if (most_km := _room_km(ours.contour(level, False), theirs.contour(level))) < 0:
        return NOT_MET, _OUTSIDE(**said, km=-most_km)
    return NOT_ESTABLISHED, _UNKNOWN(**said, without=_without(ours, theirs.lacks_at(level)))


def _inside_am(ours: StationContours, circle: Contour) -> tuple[str, str]:
    primary, least_km = f"{AM_KM:g} km of the AM site", _room_km(ours.contour(_SIXTY), circle)
    if least_km >= 0:
        return MET, _INSIDE(dbu=_SIXTY.dbu, primary=primary, km=least_km)
    if ours.lacks:
        return NOT_ESTABLISHED, _UNKNOWN(dbu=_SIXTY.dbu, primary=primary, without=_without(ours))
    return NOT_ESTABLISHED, _BEYOND_AM(km=-least_km, primary=primary)


def _without(ours: StationContours, theirs: tuple[str, ...] = ()) -> str:
    lacks = (*(MissingInput(one, True) for one in ours.lacks), *map(MissingInput, theirs))
    return f" without {wanted(asked_first(lacks))}" if lacks else ", since a height is in doubt"
