"""The row of the LPFM tables that a station's computed contour selects (47 CFR 73.807(a), (c))."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..channels import RESERVED_CHANNELS
from ..contours.levels import service_level
from ..contours.power import reference_km
from ..contours.sphere import between_radials, toward
from ..reasons import Wording
from ..rules import lpfm
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, US
from .neighbours import Neighbours
from .unknowns import FACILITIES, TERRAIN, MissingInput

_REACHES = Wording("translator_reach", "The translator's {whose}60 dBu contour reaches {bound}{km:g} km")
_REACHES_UNEVENLY = Wording(
    "translator_reach_uneven",
    _REACHES.fact + ", but {toward_site_km:g} km toward the site, and the rule does not say which counts",
)
_PROTECTED_AS = Wording("protected_as_class", "Its 60 dBu distance is {km} km, so it is protected as Class {classes}")


class Rows(NamedTuple):
    """The rows of the table that may apply to a station. With no `names`, the row is the one that its record gives."""

    names: tuple[str, ...] = ()
    remark: str = ""
    lacks: tuple[MissingInput, ...] = ()


def goes_by_contour(station: Station) -> bool:
    is_reserved = station.service == FM and station.channel in RESERVED_CHANNELS
    return station.country == US and (is_reserved or station.service == FM_TRANSLATOR)


def rows_of(neighbours: Neighbours, station: Station, site: tuple[float, float] | None) -> Rows:
    """The rows that a station's contour selects. With no `site`, those that hold for a site on any side of it."""
    if station.contour_km or not goes_by_contour(station):
        return Rows()
    return _tiers(neighbours, station, site) if station.service == FM_TRANSLATOR else _classes(neighbours, station)


def _tiers(neighbours: Neighbours, station: Station, site: tuple[float, float] | None) -> Rows:
    """A translator's tiers. The rule names no direction: its longest reach is the worst case, ours the best."""
    party, level = neighbours.party(station), service_level(station.service, station.channel)
    facts, is_published = party.lacks_at(level), party.is_published(level)
    lacks = tuple(map(MissingInput, (*facts, *([FACILITIES] if party.higher and not is_published else []))))
    if TERRAIN in facts or FACILITIES in facts:
        return Rows(lacks=lacks)
    most_km, least = (
        round(float(party.tallest.contour(level).distances_km.max()), 1),
        party.contour(level, False).distances_km,
    )
    least_km = round(float(between_radials(least, toward(*station.point, *site)[0]) if site else least.min()), 1)
    names = lpfm.tiers_between(least_km, most_km)
    wording = _REACHES_UNEVENLY if len(names) > 1 and not lacks else _REACHES
    whose = "published " if is_published else ""
    return Rows(
        names, wording(whose=whose, bound="at most " if lacks else "", km=most_km, toward_site_km=least_km), lacks
    )


def _classes(neighbours: Neighbours, station: Station) -> Rows:
    """A reserved-band station's classes, by the reference distance of 73.211 at its listed and its computed HAAT."""
    studied, party = neighbours.as_studied(station), neighbours.party(station)
    if FACILITIES in party.unknowns:
        return Rows(lacks=(MissingInput(FACILITIES),))
    sender = party.transmitters[0]
    has_only_haat = sender.antenna.rcamsl_m is None and sender.antenna.height_agl_m is None
    computed = () if has_only_haat else (each.heights.haat_m for each in party.tallest.transmitters)
    haats = [one for one in (sender.antenna.haat_m, *computed) if one is not None and not math.isnan(one)]
    if not haats:
        return Rows(lacks=(MissingInput(TERRAIN),))
    reaches = sorted({reference_km(sender.antenna.erp_kw or 0.0, haat_m) for haat_m in haats})
    each = [lpfm.reach_classes(studied._replace(contour_km=km)) for km in reaches]
    if not any(each) and not lpfm.reach_classes(station):
        return Rows()
    names = tuple(dict.fromkeys(one[0] if one else station.station_class for one in each))
    km = " or ".join(dict.fromkeys(f"{one:.1f}" for one in reaches))
    return Rows(names, _PROTECTED_AS(km=km, classes=" or ".join(names)))
