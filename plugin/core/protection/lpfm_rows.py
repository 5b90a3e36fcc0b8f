"""The row of the LPFM tables that a station's computed contour selects (47 CFR 73.807(a), (c))."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..channels import RESERVED_CHANNELS
from ..contours.levels import service_level
from ..contours.power import reference_km
from ..contours.sphere import between_radials, toward
from ..rules import lpfm
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, US
from .neighbours import Neighbours
from .party import FACILITIES, TERRAIN, MissingInput


class Rows(NamedTuple):
    """No names leave the row as the station's record gives it."""

    names: tuple[str, ...] = ()
    remark: str = ""
    lacks: tuple[MissingInput, ...] = ()


def goes_by_contour(station: Station) -> bool:
    is_reserved = station.service == FM and station.channel in RESERVED_CHANNELS
    return station.country == US and (is_reserved or station.service == FM_TRANSLATOR)


def rows_of(neighbours: Neighbours, station: Station, site: tuple[float, float] | None) -> Rows:
    """With no `site`, those that hold for a site on any side of it."""
    if station.contour_km or not goes_by_contour(station):
        return Rows()
    return _tiers(neighbours, station, site) if station.service == FM_TRANSLATOR else _classes(neighbours, station)


def _tiers(neighbours: Neighbours, station: Station, site: tuple[float, float] | None) -> Rows:
    """The rule names no direction, so the greatest distance is the worst case, and that toward the site the best."""
    party, level = neighbours.party(station), service_level(station.service, station.channel)
    lacks = tuple(map(MissingInput, (*party.lacks, *[FACILITIES] * bool(party.higher))))
    if TERRAIN in party.lacks or FACILITIES in party.lacks:
        return Rows(lacks=lacks)
    most_km, least = (
        round(float(party.tallest.contour(level).distances_km.max()), 1),
        party.contour(level, False).distances_km,
    )
    least_km = round(float(between_radials(least, toward(*station.point, *site)[0]) if site else least.min()), 1)
    remark = f"The translator's 60 dBu contour reaches {'at most ' * bool(lacks)}{most_km:g} km"
    names = lpfm.tiers_between(least_km, most_km)
    if len(names) > 1 and not lacks:
        remark += f", but {least_km:g} km toward the site, and the rule does not say which counts"
    return Rows(names, remark, lacks)


def _classes(neighbours: Neighbours, station: Station) -> Rows:
    """By the reference distance of 73.211, from the listed HAAT and from the terrain's."""
    studied, party = neighbours.as_studied(station), neighbours.party(station)
    if FACILITIES in party.unknowns:
        return Rows(lacks=(MissingInput(FACILITIES),))
    sender = party.transmitters[0]
    haats = [
        one
        for one in (sender.antenna.haat_m, *(each.heights.haat_m for each in party.tallest.transmitters))
        if one is not None and not math.isnan(one)
    ]
    if not haats:
        return Rows(lacks=(MissingInput(TERRAIN),))
    reaches = sorted({reference_km(sender.antenna.erp_kw or 0.0, haat_m) for haat_m in haats})
    each = [lpfm.reach_classes(studied._replace(contour_km=km)) for km in reaches]
    if not any(each) and not lpfm.reach_classes(station):
        return Rows()
    names = tuple(dict.fromkeys(one[0] if one else station.station_class for one in each))
    km = " or ".join(dict.fromkeys(f"{one:.1f}" for one in reaches))
    return Rows(names, f"Its 60 dBu distance is {km} km, so it is protected as Class {' or '.join(names)}")
