"""What a study should say about its site, apart from any station."""

from __future__ import annotations

import math
from functools import cache

from . import communities, geography, zones
from .channels import why_unassignable
from .coordinates import in_state
from .distance import SHORTEST_DEGREE_KM, VALID_TO_KM, distance_km, distance_text
from .outlines import may_be_within
from .proposal import Proposal
from .reasons import Wording
from .resources import rule_table
from .rules.translator import MOST_ERP_KW
from .vocabulary import (
    ALLOTMENT,
    CANADA,
    COUNTRY_NAMES,
    DTV,
    FM,
    FM_CLASSES,
    FM_TRANSLATOR,
    LPFM,
    MEXICO,
    SERVICE_NAMES,
    SITE_SERVICES,
    TV,
)

BORDER_ZONE_KM = 320.0  # 73.207(b)(2), (b)(3)
REGISTERED_ABOVE_M = 60.96  # 17.7(a)
_LPFM_MEXICO_KM = 125.0  # 73.807(g)(5)
_LPFM_ERP_KW = 0.1  # 73.811
_FAR_OFFSHORE_KM = 100.0
# Beyond its own contour a station cannot serve its community. The slack is for a Census point far from the centre.
_COMMUNITY_SLACK_KM = 5.0
_LPFM_COMMUNITY_KM, _TV_COMMUNITY_KM = 20.0, 100.0

TRANSLATOR_DOUBT = Wording(
    "translator_contours", "A translator is judged by contours (74.1204), which need its ERP, its height and terrain."
)()
_NO_TABLES = Wording("service_without_tables", "{service} stations are not judged by these distance tables.")
_CLASS_D = Wording("class_d", "Class D has no distance rule: it needs a contour study (73.509, 73.512).")
_CHANNEL_200 = Wording("class_d_on_200", "On channel 200 its contours must also protect TV channel 6 (73.525(f)).")
_UNKNOWN_CLASS = Wording("site_class_unknown", "Class {fm_class} is not a U.S. full-service FM class.")
_NO_CLASS = Wording("site_class_missing", "The site's class is missing.")
_FAR_OFFSHORE = Wording("far_offshore", "The site is more than {km:g} km from U.S. land.", "Check its coordinates.")

_OFF_LAND = Wording("off_land", "The site is not on U.S. land as the Census draws it, so its zone may be wrong.")
_CLASS_BARRED = Wording(
    "class_barred_in_zone", "Class {fm_class} is not allowed in Zone {zone}, which has {allowed} (73.210)."
)
_ZONE_SET = Wording(
    "zone_set_by_hand",
    "The zone is set by hand to {zone}; the coordinates are in Zone {mapped}.",
    filing="The zone is set by the preparer to {zone}; the coordinates are in Zone {mapped}.",
)
_BY_LINE = "The site is {km:.1f} km from the Zone {zone} line. A city cut by the line lies wholly on one side of it"
_NEAR_ZONE_LINE = Wording("near_zone_line", _BY_LINE + ": set the zone by hand if that applies.", filing=_BY_LINE + ".")
_COMMUNITY_UNLISTED = Wording(
    "community_unlisted", "{community} is not in the Census list, so the site's distance from it was not checked."
)
_COMMUNITY_FAR = Wording(
    "community_far", "The site is {distance} from its community, {community}.", "Check for a mistyped degree."
)

ANALOG_NOTICE = Wording("analog_rules", "The analog TV rules (73.610 to 73.613, 73.698) are no longer in force.")()
_TV_APPLICATION = Wording(
    "tv_application", "A TV application is judged by an interference study (73.620), which is not made here."
)
_NEW_CHANNEL_6 = Wording(
    "new_channel_6", "A new channel 6 allotment needs a study of interference to FM 200-220 (73.617(c))."
)
_CHANNEL_21 = Wording("channel_21", "Channel 21 adjoins land-mobile channel 20, but 73.617(a) sets no distance for it.")
_IN_BORDER_ZONE = "The site is about {km:.0f} km from {country}, within the {zone_km:g} km border zone."
_BORDER_ZONE = Wording("border_zone", _IN_BORDER_ZONE)
_LPFM_NEAR_MEXICO = Wording(
    "lpfm_near_mexico", _IN_BORDER_ZONE + " LPFM is limited to 50 W toward Mexico here (73.807(g))."
)
_IN_QUIET_ZONE = Wording("in_quiet_zone", "The site is in the {place}: notification is required (73.1030{paragraph}).")
_NEAR_QUIET_PLACE = Wording(
    "near_quiet_place", "The site is {km:.1f} km from the {place}: consultation is advised (73.1030{paragraph})."
)
_MUST_REGISTER = Wording(
    "must_register", "The structure is over 60.96 m high, so it needs notice to the FAA and must be registered (17.4)."
)
_ARECIBO = Wording("arecibo", "A site in Puerto Rico requires notice to the Arecibo Observatory (73.1030(a)(2)).")


def proposal_doubts(proposal: Proposal) -> list[str]:
    """Why a proposal of this service and class cannot be called clear, wherever its site is."""
    if proposal.service == FM_TRANSLATOR:
        return [TRANSLATOR_DOUBT]
    if proposal.service not in SITE_SERVICES:
        return [_NO_TABLES(service=SERVICE_NAMES[proposal.service])]
    if proposal.service != FM or proposal.station_class in FM_CLASSES:
        return []
    if proposal.station_class == "D":
        return [_CLASS_D(), *([_CHANNEL_200()] if proposal.channel == 200 else [])]
    return [_UNKNOWN_CLASS(fm_class=proposal.station_class) if proposal.station_class else _NO_CLASS()]


def ground_doubts(proposal: Proposal) -> list[str]:
    if geography.nearest_state(proposal.lat, proposal.lon, _FAR_OFFSHORE_KM):
        return []
    return [_FAR_OFFSHORE(km=_FAR_OFFSHORE_KM)]


def site_warnings(proposal: Proposal) -> list[str]:
    state = geography.state_at(proposal.lat, proposal.lon)
    found = [
        why_unassignable(proposal.service, proposal.channel, state),
        None if state else _OFF_LAND(),
        class_warning(proposal, proposal.zone_used),
        *_zone_warnings(proposal),
        community_warning(proposal),
        *proposal.notices,
    ]
    return [text for text in found if text]


def class_warning(proposal: Proposal, zone: str) -> str | None:
    if proposal.service != FM or proposal.station_class not in FM_CLASSES:
        return None
    allowed = zones.allowed_classes(zone)
    if proposal.station_class in allowed:
        return None
    return _CLASS_BARRED(fm_class=proposal.station_class, zone=zone, allowed=", ".join(allowed))


def _zone_warnings(proposal: Proposal) -> list[str]:
    if proposal.service == LPFM:
        return []
    found: list[str] = []
    mapped = zones.zone_at(proposal.band, proposal.lat, proposal.lon)
    if proposal.zone and proposal.zone_used != mapped:
        found.append(_ZONE_SET(zone=proposal.zone_used, mapped=mapped))
    line = zones.near_line(proposal.band, proposal.lat, proposal.lon)
    if line:
        found.append(_NEAR_ZONE_LINE(zone=line[0], km=line[1]))
    return found


def community_point(proposal: Proposal) -> communities.Community | None:
    """Of the places that bear the community's name, the nearest."""
    places = communities.named(proposal.community, proposal.state) if proposal.community else ()
    if len(places) < 2:
        return places[0] if places else None
    return min(places, key=lambda place: distance_km(proposal.lat, proposal.lon, place.lat, place.lon))


def plausible_km(proposal: Proposal) -> float:
    """The farthest that a station of the proposal's service and class could be from its community."""
    if proposal.service == LPFM:
        return _LPFM_COMMUNITY_KM
    islands = geography.in_puerto_rico_or_virgin_islands(proposal.lat, proposal.lon)
    contour_km = zones.class_figure(proposal.station_class, "class_contour_km", islands)
    return contour_km + _COMMUNITY_SLACK_KM if contour_km and proposal.service == FM else _TV_COMMUNITY_KM


def community_warning(proposal: Proposal) -> str | None:
    if not proposal.community:
        return None
    place = community_point(proposal)
    if not place:
        return _COMMUNITY_UNLISTED(community=proposal.community)
    km = distance_km(proposal.lat, proposal.lon, place.lat, place.lon)
    if km <= plausible_km(proposal):
        return None
    far = f"about {km:.0f} km" if km <= VALID_TO_KM else distance_text(km)
    return _COMMUNITY_FAR(km=km, distance=far, community=place.label)


def site_notices(proposal: Proposal) -> list[str]:
    """Obligations that come with the site or the channel, such as coordination. None of them bars the proposal."""
    return [*_service_notices(proposal), *_border_notices(proposal), *_quiet_zone_notices(proposal)]


def registration_notice(proposal: Proposal, antenna_m: float = math.nan) -> str:
    """Says that the structure must be registered, if it or the antenna on it is high enough; otherwise nothing."""
    heights = (proposal.structure_m, proposal.height_agl_m, None if math.isnan(antenna_m) else antenna_m)
    metres = max((one for one in heights if one is not None), default=0.0)
    return _MUST_REGISTER(metres=metres) if metres > REGISTERED_ABOVE_M else ""


def _service_notices(proposal: Proposal) -> list[str]:
    found: list[str] = [ANALOG_NOTICE] if proposal.service == TV else []
    if proposal.service == DTV:
        if proposal.proceeding_used != ALLOTMENT:
            found.append(_TV_APPLICATION())
        if proposal.channel == 6:
            found.append(_NEW_CHANNEL_6())
        if proposal.channel == 21:
            found.append(_CHANNEL_21())
    return found


def _border_notices(proposal: Proposal) -> list[str]:
    found: list[str] = []
    for country in (CANADA, MEXICO):
        km = geography.border_distance_km(country, proposal.lat, proposal.lon, BORDER_ZONE_KM)
        if km is not None:
            limited = proposal.service == LPFM and country == MEXICO and km <= _LPFM_MEXICO_KM
            wording = _LPFM_NEAR_MEXICO if limited else _BORDER_ZONE
            found.append(wording(km=km, country=COUNTRY_NAMES[country], zone_km=BORDER_ZONE_KM))
    return found


@cache
def _coordination_km(service: str, fm_class: str) -> float:
    """The radius within which 73.1030 advises consultation, for the most power that the class allows."""
    low_power_kw = {LPFM: _LPFM_ERP_KW, FM_TRANSLATOR: MOST_ERP_KW}.get(service)
    erp_kw = low_power_kw or zones.class_figure(fm_class, "max_erp_kw") or float("inf")
    rows = rule_table("quiet_radii")
    return max(float(row["within_km"]) for row in rows if erp_kw >= float(row["erp_toward_site_at_least_kw"]))


@cache
def _quiet_places() -> list[tuple[str, str, tuple[float, ...]]]:
    """Each place of 73.1030: its name, its paragraph, and its south, north, west and east limits."""
    sides = ("south_lat", "north_lat", "west_lon", "east_lon")
    return [
        *(
            (row["name"], row["paragraph"], tuple(float(row[side]) for side in sides))
            for row in rule_table("quiet_areas")
        ),
        *(
            (
                f"FCC monitoring station at {row['name']}, {row['state']}",
                "(c)",
                tuple(float(row[side]) for side in ("lat", "lat", "lon", "lon")),
            )
            for row in rule_table("monitoring_stations")
        ),
    ]


@cache
def _quiet_places_near(lat: int, radius_km: float) -> list[tuple[str, str, tuple[float, ...]]]:
    """The quiet places that, by latitude alone, may be within the radius of a site in that whole degree."""
    reach = radius_km / SHORTEST_DEGREE_KM
    return [
        (name, paragraph, box)
        for name, paragraph, box in _quiet_places()
        if box[0] - reach - 1 <= lat <= box[1] + reach
    ]


def _quiet_zone_notices(proposal: Proposal) -> list[str]:
    lat, lon = proposal.lat, proposal.lon
    radius_km = _coordination_km(proposal.service, proposal.station_class)
    found: list[str] = []
    for name, paragraph, (south, north, west, east) in _quiet_places_near(math.floor(lat), radius_km):
        if not may_be_within((south, north, west, east), lat, lon, radius_km):
            continue
        km = distance_km(lat, lon, min(max(lat, south), north), min(max(lon, west), east))
        if paragraph.startswith("(a)"):
            if km == 0:
                found.append(_IN_QUIET_ZONE(place=name, paragraph=paragraph))
        elif km <= radius_km:
            found.append(_NEAR_QUIET_PLACE(km=km, place=name, paragraph=paragraph))
    if geography.in_puerto_rico_or_virgin_islands(lat, lon) and in_state("PR", lat, lon):
        found.append(_ARECIBO())
    return found
