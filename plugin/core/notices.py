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

ANALOG_NOTICE = "The analog TV rules (73.610 to 73.613, 73.698) are no longer in force."
TRANSLATOR_DOUBT = "A translator is judged by contours (74.1204), which need its ERP, its height and terrain."
BORDER_ZONE_KM = 320.0  # 73.207(b)(2), (b)(3)
_LPFM_MEXICO_KM = 125.0  # 73.807(g)(5)
_LPFM_ERP_KW = 0.1  # 73.811
_FAR_OFFSHORE_KM = 100.0
# Beyond its own contour a station cannot serve its community. The slack is for a Census point far from the centre.
_COMMUNITY_SLACK_KM = 5.0
_LPFM_COMMUNITY_KM, _TV_COMMUNITY_KM = 20.0, 100.0


def proposal_doubts(proposal: Proposal) -> list[str]:
    """Why such a proposal cannot be called clear, wherever it is."""
    if proposal.service == FM_TRANSLATOR:
        return [TRANSLATOR_DOUBT]
    if proposal.service not in SITE_SERVICES:
        return [f"{SERVICE_NAMES[proposal.service]} stations are not judged by these distance tables."]
    if proposal.service != FM or proposal.station_class in FM_CLASSES:
        return []
    if proposal.station_class == "D":
        return ["Class D has no distance rule: it needs a contour study (73.509, 73.512)."]
    if proposal.station_class:
        return [f"Class {proposal.station_class} is not a U.S. full-service FM class."]
    return ["The site's class is missing."]


def ground_doubts(proposal: Proposal) -> list[str]:
    if geography.nearest_state(proposal.lat, proposal.lon, _FAR_OFFSHORE_KM):
        return []
    return [f"The site is more than {_FAR_OFFSHORE_KM:g} km from U.S. land. Check its coordinates."]


def site_warnings(proposal: Proposal) -> list[str]:
    state = geography.state_at(proposal.lat, proposal.lon)
    found = [
        why_unassignable(proposal.service, proposal.channel, state),
        None if state else "The site is not on U.S. land as the Census draws it, so its zone may be wrong.",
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
    return f"Class {proposal.station_class} is not allowed in Zone {zone}, which has {', '.join(allowed)} (73.210)."


def _zone_warnings(proposal: Proposal) -> list[str]:
    if proposal.service == LPFM:
        return []
    found = []
    mapped = zones.zone_at(proposal.band, proposal.lat, proposal.lon)
    if proposal.zone and proposal.zone_used != mapped:
        found.append(f"The zone is set by hand to {proposal.zone_used}; the coordinates are in Zone {mapped}.")
    line = zones.near_line(proposal.band, proposal.lat, proposal.lon)
    if line:
        found.append(
            f"The site is {line[1]:.1f} km from the Zone {line[0]} line. A city cut by the line lies wholly on one "
            "side of it: set the zone by hand if that applies."
        )
    return found


def community_point(proposal: Proposal) -> communities.Community | None:
    """Of the places that bear the community's name, the nearest."""
    places = communities.named(proposal.community, proposal.state) if proposal.community else ()
    if len(places) < 2:
        return places[0] if places else None
    return min(places, key=lambda place: distance_km(proposal.lat, proposal.lon, place.lat, place.lon))


def plausible_km(proposal: Proposal) -> float:
    """The farthest that such a station could be from its community."""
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
        return f"{proposal.community} is not in the Census list, so the site's distance from it was not checked."
    km = distance_km(proposal.lat, proposal.lon, place.lat, place.lon)
    if km <= plausible_km(proposal):
        return None
    far = f"about {km:.0f} km" if km <= VALID_TO_KM else distance_text(km)
    return f"The site is {far} from its community, {place.label}. Check for a mistyped degree."


def site_notices(proposal: Proposal) -> list[str]:
    """Duties that come with the site or the channel. None bars it."""
    return [*_service_notices(proposal), *_border_notices(proposal), *_quiet_zone_notices(proposal)]


def _service_notices(proposal: Proposal) -> list[str]:
    found = [ANALOG_NOTICE] if proposal.service == TV else []
    if proposal.service == DTV:
        if proposal.proceeding_used != ALLOTMENT:
            found.append("A TV application is judged by an interference study (73.620), which is not made here.")
        if proposal.channel == 6:
            found.append("A new channel 6 allotment needs a study of interference to FM 200-220 (73.617(c)).")
        if proposal.channel == 21:
            found.append("Channel 21 adjoins land-mobile channel 20, but 73.617(a) sets no distance for it.")
    return found


def _border_notices(proposal: Proposal) -> list[str]:
    found = []
    for country in (CANADA, MEXICO):
        km = geography.border_distance_km(country, proposal.lat, proposal.lon, BORDER_ZONE_KM)
        if km is not None:
            limited = proposal.service == LPFM and country == MEXICO and km <= _LPFM_MEXICO_KM
            found.append(
                f"The site is about {km:.0f} km from {COUNTRY_NAMES[country]}, within the {BORDER_ZONE_KM:g} km "
                "border zone." + (" LPFM is limited to 50 W toward Mexico here (73.807(g))." if limited else "")
            )
    return found


@cache
def _coordination_km(service: str, fm_class: str) -> float:
    """The suggested radius for the most power that the class allows."""
    low_power_kw = {LPFM: _LPFM_ERP_KW, FM_TRANSLATOR: MOST_ERP_KW}.get(service)
    erp_kw = low_power_kw or zones.class_figure(fm_class, "max_erp_kw") or float("inf")
    rows = rule_table("quiet_radii")
    return max(float(row["within_km"]) for row in rows if erp_kw >= float(row["erp_toward_site_at_least_kw"]))


@cache
def _quiet_places() -> list[tuple[str, str, tuple[float, ...]]]:
    """Name, paragraph, and south, north, west and east limits."""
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
    """Those that latitude alone does not put beyond the radius, from anywhere in that whole degree."""
    reach = radius_km / SHORTEST_DEGREE_KM
    return [
        (name, paragraph, box)
        for name, paragraph, box in _quiet_places()
        if box[0] - reach - 1 <= lat <= box[1] + reach
    ]


def _quiet_zone_notices(proposal: Proposal) -> list[str]:
    lat, lon = proposal.lat, proposal.lon
    radius_km = _coordination_km(proposal.service, proposal.station_class)
    found = []
    for name, paragraph, (south, north, west, east) in _quiet_places_near(math.floor(lat), radius_km):
        if not may_be_within((south, north, west, east), lat, lon, radius_km):
            continue
        km = distance_km(lat, lon, min(max(lat, south), north), min(max(lon, west), east))
        if paragraph.startswith("(a)"):
            if km == 0:
                found.append(f"The site is in the {name}: notification is required (73.1030{paragraph}).")
        elif km <= radius_km:
            found.append(f"The site is {km:.1f} km from the {name}: consultation is advised (73.1030{paragraph}).")
    if geography.in_puerto_rico_or_virgin_islands(lat, lon) and in_state("PR", lat, lon):
        found.append("A site in Puerto Rico requires notice to the Arecibo Observatory (73.1030(a)(2)).")
    return found
