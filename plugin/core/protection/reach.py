"""The stations that contours could reach, whether or not a distance lists them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from weakref import WeakKeyDictionary

import numpy as np

from ..channels import CO, FM_CHANNELS
from ..contours.antenna import Antenna
from ..contours.curves import HIGHEST_HAAT_M, curve_channel
from ..contours.levels import interfering_level, service_level
from ..contours.power import class_limits
from ..contours.transmitter import Transmitter, reach_km
from ..distance import distances_km, generous_km
from ..proposal import Proposal
from ..rulebook import Rulebook, applicant_of
from ..rules import limit_between
from ..rules.limit import Limit
from ..rules.requirement import Requirement
from ..rules.rule import Applicant, Kind
from ..rules.translator import MOST_ERP_KW
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, LISTING_MARGIN_KM
from .lpfm_rows import goes_by_contour
from .neighbours import WITHOUT_TERRAIN, Neighbours
from .party import StationContours
from .rules import ContourRequirement, requirement_toward, rules_binding
from .unknowns import TERRAIN

_FARTHEST_KM, _LPFM_FARTHEST_KM = 600.0, 200.0
_MOST_KW = 5000.0
_Bound = tuple[Requirement, float, ContourRequirement]


def kind_at(rulebook: Rulebook, row: int) -> Kind:
    kind: Kind = rulebook.stations.kinds[rulebook.stations.kind[row]]
    return kind


def beyond_tables_km(site: Proposal, ours: StationContours) -> float:
    """How much farther than the screens the station data must reach, by the rules that bind the site."""
    rules = [] if TERRAIN in ours.lacks else rules_binding(site)
    return max((rule.beyond_screens_km(site, ours) for rule in rules), default=0.0)


def _near(rulebook: Rulebook, site: Proposal, channels: Sequence[int], within_km: float) -> Iterator[tuple[int, float]]:
    stations = rulebook.stations
    rows = np.concatenate([stations.on_channel(channel) for channel in channels])
    km = distances_km(*site.point, stations.lat[rows], stations.lon[rows])
    kept = (km <= within_km) & (stations.facility[rows] != (site.facility_id or -1))
    for distance, row in sorted(zip(km[kept].tolist(), rows[kept].tolist())):
        if not (kind_at(rulebook, row).hidden and rulebook.coverage.is_complete):
            yield row, distance


def bound_stations(
    rulebook: Rulebook, site: Proposal, neighbours: Neighbours, beyond_km: float = 0.0, within_km: float = _FARTHEST_KM
) -> Iterator[_Bound]:
    """Each station that a contour rule protects at any distance: its screen, its distance and what the rule demands."""
    channels = sorted({channel for rule in rules_binding(site) for channel in rule.channels(site)})
    applicant = applicant_of(site)
    for row, km in _near(rulebook, site, channels, within_km + beyond_km) if channels else ():
        station = rulebook.stations.records[row]
        if required := requirement_toward(site, neighbours.as_studied(station)):
            screen = _screen(applicant, site.channel, station.channel, kind_at(rulebook, row))
            yield Requirement(station, screen, row), km, required


# The last answer for each set of stations. One site's findings, highest ERP and pattern all ask the same question.
_LAST: WeakKeyDictionary[Rulebook, tuple[object, list[_Bound]]] = WeakKeyDictionary()


def all_bound_stations(
    rulebook: Rulebook, site: Proposal, neighbours: Neighbours, beyond_km: float, erp_kw: float, haat_m: float
) -> list[_Bound]:
    """Those of `bound_stations` that could matter to so much power, from no more than this height."""
    within_km = _translator_km(max(erp_kw, MOST_ERP_KW), haat_m) if site.service == FM_TRANSLATOR else _FARTHEST_KM
    key = applicant_of(site), site.point, site.channel, site.facility_id, site.offset, neighbours, beyond_km, within_km
    last = _LAST.get(rulebook)
    if last is None or last[0] != key:
        last = _LAST[rulebook] = key, list(bound_stations(rulebook, site, neighbours, beyond_km, within_km))
    return last[1]


def _translator_km(erp_kw: float, haat_m: float) -> float:
    """The farthest that a translator can interfere, which is with the widest contour that any station could have."""
    theirs = service_level(FM, FM_CHANNELS[-1], "B")  # 54 dBu, the weakest that is protected
    ours = interfering_level(FM, FM_CHANNELS[-1], "B", CO) or theirs
    km = reach_km(FM_CHANNELS[0], erp_kw, haat_m, ours) + reach_km(FM_CHANNELS[0], _MOST_KW, HIGHEST_HAAT_M, theirs)
    return float(np.fmin(generous_km(float(km)) + LISTING_MARGIN_KM, _FARTHEST_KM))


def worst_case_of(site: Proposal) -> StationContours | None:
    """The site's contours over any terrain, at its own ERP or else its class's; None if a rule has no need of them."""
    is_never_clear = site.service == FM_TRANSLATOR  # without terrain, whose power goes by that
    if is_never_clear or not any(rule.channels(site) for rule in rules_binding(site)):
        return None
    limits = class_limits(site.service, site.station_class) or class_limits(site.service, "C")
    channel = curve_channel(site.channel)
    return _over_any_terrain(
        channel, min(site.greatest_erp_kw or 0.0, _MOST_KW) or (limits.erp_kw if limits else _MOST_KW)
    )


@lru_cache(maxsize=512)
def _over_any_terrain(channel: int, erp_kw: float) -> StationContours:
    return StationContours((Transmitter(0.0, 0.0, channel, Antenna(max(erp_kw, 1e-6), HIGHEST_HAAT_M), None),))


def within_reach(rulebook: Rulebook, site: Proposal, roaming_km: float = 0.0) -> Iterator[tuple[Station, float]]:
    """The stations whose contours could meet the site's over some terrain, nearest first, each with that distance.

    A screen supposes flat ground, so it cannot clear a site so near.
    """
    ours = worst_case_of(site)
    if ours is None:
        return
    for screen, km, required in bound_stations(rulebook, site, WITHOUT_TERRAIN, roaming_km):
        reaches = (
            ours.contour(one.ours).farthest_km + WITHOUT_TERRAIN.farthest_km(screen.station, one.theirs)
            for one in required.levels
        )
        if km < (touching_km := generous_km(max(reaches))) + roaming_km:
            yield screen.station, touching_km


def unscreened_km(site: Proposal) -> float:
    """How much farther than the screens the station data must reach, where there is no terrain to tell."""
    ours = worst_case_of(site)
    return beyond_tables_km(site, ours) if ours else 0.0


def reserved_stations(rulebook: Rulebook, site: Proposal, beyond_km: float = 0.0) -> Iterator[Requirement]:
    """The reserved-band stations around an LPFM site. Their contours may protect them as a higher class."""
    for row, _ in _near(rulebook, site, range(site.channel - 3, site.channel + 4), _LPFM_FARTHEST_KM + beyond_km):
        station = rulebook.stations.records[row]
        if station.service == FM and goes_by_contour(station):
            screen = _screen(applicant_of(site), site.channel, station.channel, kind_at(rulebook, row))
            yield Requirement(station, screen, row)


@cache
def _screen(applicant: Applicant, channel: int, other: int, kind: Kind) -> Limit:
    """The limit of distance that a finding keeps. Class D has none, on either side, and borrows that of Class A."""
    if applicant.fm_class == "D" or (applicant.service == FM and kind.fm_class == "D"):
        applicant = applicant._replace(fm_class=applicant.fm_class.replace("D", "A"))
        kind = kind._replace(fm_class=kind.fm_class.replace("D", "A"))
    limit = limit_between(applicant, channel, other, kind)
    if limit is None:  # without terrain, such a station would be passed over and the site called clear
        raise LookupError(f"A contour rule protects {kind} on channel {other}, but no distance rule screens it.")
    return limit.for_review(kind.doubt) if kind.doubt else limit
