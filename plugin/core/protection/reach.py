"""The stations that contours could reach, whether or not a distance lists them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from ..channels import FM_CHANNELS
from ..contours.curves import HIGHEST_HAAT_M
from ..contours.levels import Level
from ..contours.power import class_limits, class_maximum
from ..contours.transmitter import reach_km
from ..distance import distances_km
from ..proposal import Proposal
from ..rulebook import Rulebook, applicant_of
from ..rules import links
from ..rules.limit import Limit
from ..rules.requirement import Requirement
from ..rules.rule import Applicant, Kind
from ..rules.translator import FULL_POWER_HAAT_M, MOST_ERP_KW
from ..station import Station
from ..vocabulary import CLASS_A, FM, TV
from . import duties
from .duties import ContourRequirement
from .lpfm_rows import goes_by_contour
from .neighbours import Neighbours
from .party import TERRAIN, StationContours

_FARTHEST_KM, _LPFM_FARTHEST_KM = 600.0, 200.0
_FM_OFFSETS, _CLASS_A_OFFSETS = range(-3, 4), (-15, -14, -1, 0, 1)


def kind_at(rulebook: Rulebook, row: int) -> Kind:
    kind: Kind = rulebook.stations.kinds[rulebook.stations.kind[row]]
    return kind


def beyond_tables_km(site: Proposal, ours: StationContours) -> float:
    """A screen supposes the reference facilities on flat ground, for both. On a high radial each reaches farther."""
    if TERRAIN in ours.lacks:
        return 0.0
    if site.service == TV:
        duty = duties.duty_toward(site, Station(*site.point, CLASS_A, site.channel))
        screen = _screen(applicant_of(site), site.channel, site.channel, Kind(CLASS_A))
        return max(ours.contour(duty.levels[0].ours).farthest_km - screen.required_km, 0.0) if duty else 0.0
    limits, greatest = class_limits(site.service, site.station_class), class_maximum(FM, "C")
    usual = (limits.erp_kw, limits.haat_m) if limits else (MOST_ERP_KW, FULL_POWER_HAAT_M)
    duty = duties.duty_toward(site, Station(*site.point, FM, site.channel))
    return max(
        (
            max(ours.contour(one.ours).farthest_km - _flat_km(*usual, one.ours), 0.0)
            + _flat_km(greatest.erp_kw, HIGHEST_HAAT_M, one.theirs)
            - _flat_km(greatest.erp_kw, greatest.haat_m, one.theirs)
            for one in (duty.levels if duty else ())
        ),
        default=0.0,
    )


@cache
def _flat_km(erp_kw: float, haat_m: float, level: Level) -> float:
    return float(reach_km(FM_CHANNELS[0], erp_kw, haat_m, level))


def _near(rulebook: Rulebook, site: Proposal, offsets: Sequence[int], within_km: float) -> Iterator[tuple[int, float]]:
    stations = rulebook.stations
    rows = np.concatenate([stations.on_channel(site.channel + offset) for offset in offsets])
    km = distances_km(*site.point, stations.lat[rows], stations.lon[rows])
    kept = (km <= within_km) & (stations.facility[rows] != (site.facility_id or -1))
    for row, distance in zip(rows[kept].tolist(), km[kept].tolist()):
        if not (kind_at(rulebook, row).hidden and rulebook.coverage.is_complete):
            yield row, distance


def bound_stations(
    rulebook: Rulebook, site: Proposal, neighbours: Neighbours, beyond_km: float = 0.0
) -> Iterator[tuple[Requirement, float, ContourRequirement]]:
    """Those that a rule of contours protects at any distance, each with its distance."""
    offsets, applicant = _CLASS_A_OFFSETS if site.service == TV else _FM_OFFSETS, applicant_of(site)
    for row, km in _near(rulebook, site, offsets, _FARTHEST_KM + beyond_km) if duties.is_by_contours(site) else ():
        station = rulebook.stations.records[row]
        duty = duties.duty_toward(site, neighbours.as_studied(station))
        if duty:
            yield (
                Requirement(station, _screen(applicant, site.channel, station.channel, kind_at(rulebook, row)), row),
                km,
                duty,
            )


def reserved_stations(rulebook: Rulebook, site: Proposal, beyond_km: float = 0.0) -> Iterator[Requirement]:
    """For LPFM: their records may not show that they are protected as a higher class."""
    for row, _ in _near(rulebook, site, _FM_OFFSETS, _LPFM_FARTHEST_KM + beyond_km):
        station = rulebook.stations.records[row]
        if station.service == FM and goes_by_contour(station):
            yield Requirement(
                station, _screen(applicant_of(site), site.channel, station.channel, kind_at(rulebook, row)), row
            )


@cache
def _screen(applicant: Applicant, channel: int, other: int, kind: Kind) -> Limit:
    """The limit of distance that a finding keeps. Class D has none, on either side, and borrows that of Class A."""
    if applicant.fm_class == "D" or (applicant.service == FM and kind.fm_class == "D"):
        applicant = applicant._replace(fm_class=applicant.fm_class.replace("D", "A"))
        kind = kind._replace(fm_class=kind.fm_class.replace("D", "A"))
    limits = (
        rule.limit(applicant, relation, kind)
        for rule, related, relation in links(applicant.service, channel)
        if related == other and kind.service in rule.protects
    )
    limit = next(filter(None, limits))
    return limit.for_review(kind.doubt) if kind.doubt else limit
