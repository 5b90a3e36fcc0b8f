"""What the data lacks. A study can only be as good as the records it was given."""

from __future__ import annotations

import datetime
from collections.abc import Collection
from functools import cache, cached_property
from typing import NamedTuple

from . import geography
from .channels import FM_CHANNELS, band_of
from .distance import distance_km
from .rules import links
from .rules.rule import Applicant, Kind, Rule
from .states import STATE_NAMES
from .station import UNKNOWN_CHANNEL, Circle, Source
from .stations import Stations, region_of
from .vocabulary import (
    ALLOTMENT,
    CANADA,
    CLASS_A,
    COUNTRY_NAMES,
    DEMO_NOTICE,
    DTV,
    FM,
    FM_TRANSLATOR,
    FULL_POWER_TV,
    LAND_MOBILE,
    LPFM,
    MEXICO,
    PENDING,
    TV,
    UNREADABLE,
    US,
)

OLD_AFTER_DAYS = 30
_EXACT_SHIFT_M = 1.0
_ENOUGH_TO_SPAN_A_BAND = 200  # records; fewer may miss channels by chance
_TV_KINDS: dict[str, tuple[str, ...]] = {"full-power": FULL_POWER_TV, "Class A": (CLASS_A,)}
_ALSO_PROTECTED: dict[str, dict[str, tuple[str, ...]]] = {
    LPFM: {"full-service": (FM,), "LPFM": (LPFM,), "FM translator": (FM_TRANSLATOR,)},
    TV: _TV_KINDS,
    DTV: _TV_KINDS,
}


class Holdings(NamedTuple):
    """What the data has of one band."""

    missing_states: tuple[str, ...]
    missing_countries: tuple[str, ...]
    circles: tuple[Circle, ...]
    channels: range | None
    statuses: frozenset[str]
    source_keys: frozenset[str]


@cache
def reach_km(applicant: Applicant, channel: int) -> dict[tuple[str, str], float]:
    """By band and country, the longest distance that any station could require of such a site."""
    reach: dict[tuple[str, str], float] = {}
    for rule, other, relation in links(applicant.service, channel):
        if rule.protects[0] not in (LAND_MOBILE, UNREADABLE):
            for country in (US, CANADA, MEXICO):
                key = (band_of(other), country)
                reach[key] = max(reach.get(key, 0.0), _longest_km(rule, applicant, relation, country))
    return reach


@cache
def _longest_km(rule: Rule, applicant: Applicant, relation: object, country: str) -> float:
    """A station of unknown class, in the zone of the longest distances, gets the most that a rule can ask."""
    limit = rule.limit(applicant, relation, Kind(rule.protects[0], country, tv_zone="III"))
    return limit.required_km if limit else 0.0


class Coverage:
    def __init__(self, stations: Stations) -> None:
        self._stations = stations
        self._gaps: dict[tuple[str, int], tuple[str, ...]] = {}

    def gaps(self, service: str, channel: int) -> tuple[str, ...]:
        """Why no site on this channel can be called clear, wherever it is."""
        if (service, channel) not in self._gaps:
            related = links(service, channel)
            needs = dict.fromkeys(rule.need for rule, _, _ in related if rule.need)
            gaps = [
                f"The data has no {need.station}, so {need.subject} could not be checked."
                for need in needs
                if self._stations.services.isdisjoint(need.services)
            ]
            channels = {UNKNOWN_CHANNEL, *(other for _, other, _ in related)}
            unplaced = [trace.name for trace in self._stations.unplaced if trace.channel in channels]
            if unplaced:
                gaps.append(f"Records without a usable position could not be checked: {listed(unplaced)}.")
            held = self._holdings.get(band_of(channel))
            if held and held.channels and channel not in held.channels and (channel in FM_CHANNELS or channel <= 36):
                gaps.append(f"{_span_text(channel, held.channels)}, so channel {channel} could not be checked.")
            self._gaps[service, channel] = tuple(gaps)
        return self._gaps[service, channel]

    @cached_property
    def _holdings(self) -> dict[str, Holdings]:
        circles = {source.key: source.circle for source in self._stations.sources if source.circle}
        found = {}
        for band, records in self._stations.by_band.items():
            regions = {region_of(record) for record in records if record.source not in circles}
            channels = [record.channel for record in records]
            found[band] = Holdings(
                tuple(state for state in STATE_NAMES if state not in regions),
                tuple(country for country in (CANADA, MEXICO) if f"country {country}" not in regions),
                tuple(circles[key] for key in {record.source for record in records} if key in circles),
                range(min(channels) - 1, max(channels) + 2) if len(records) >= _ENOUGH_TO_SPAN_A_BAND else None,
                frozenset(record.status for record in records),
                frozenset(record.source for record in records),
            )
        return found

    def warnings(self, applicant: Applicant, channel: int, lat: float, lon: float, beyond_km: float = 0.0) -> list[str]:
        """`beyond_km` widens the study's reach, for an area around the site."""
        reach = reach_km(applicant, channel)
        found = []
        for band, held in self._holdings.items():
            if (band, US) in reach:
                by_country = {country: reach[band, country] + beyond_km for country in (US, CANADA, MEXICO)}
                found += _out_of_reach(band, held, by_country, lat, lon)
        return [
            *found,
            *self._missing_kinds(applicant.service, channel),
            *self.general_warnings({band for band, _ in reach}),
        ]

    def _missing_kinds(self, service: str, channel: int) -> list[str]:
        band = band_of(channel)
        held = self._holdings.get(band)
        if not held:
            return []
        kinds = _ALSO_PROTECTED.get(service, {})
        absent = [
            f"{name} stations" for name, services in kinds.items() if self._stations.services.isdisjoint(services)
        ]
        if held.statuses.isdisjoint((PENDING, ALLOTMENT)):
            absent.append("pending applications or vacant allotments")
        found = [f"The {band} data holds no {', and no '.join(absent)}; the rules protect those too."] if absent else []
        if held.channels and any(
            band_of(other) == band and other not in held.channels and other and (band == FM or other <= 36)
            for _, other, _ in links(service, channel)
        ):
            found.append(f"{_span_text(channel, held.channels)}, and this study needs others. It may be cut off.")
        return found

    def sources_of(self, bands: Collection[str]) -> list[Source]:
        """Those with records in any of the bands."""
        keys = {key for band, held in self._holdings.items() if band in bands for key in held.source_keys}
        return [source for source in self._stations.sources if source.key in keys]

    def general_warnings(self, bands: Collection[str] = (FM, TV)) -> list[str]:
        stations = self._stations
        if stations.is_demo:
            return [DEMO_NOTICE, *stations.warnings]
        found = [text for source in self.sources_of(bands) for text in _source_warnings(source)]
        if stations.count and not stations.sources:
            found.append("The stations layer does not record the source or the date of its data.")
        return [*stations.warnings, *found]


def _span_text(channel: int, held: range) -> str:
    return f"The {band_of(channel)} data holds only channels {held[1]} to {held[-2]}"


def _out_of_reach(band: str, held: Holdings, reach: dict[str, float], lat: float, lon: float) -> list[str]:
    farthest = max(reach.values())
    if any(distance_km(lat, lon, *circle[:2]) + farthest <= circle.radius_km for circle in held.circles):
        return []
    here = geography.state_at(lat, lon) if held.missing_states else None
    places = [
        STATE_NAMES[state]
        for state in held.missing_states
        if state == here or geography.lines("states", state).distance_km(lat, lon, reach[US]) is not None
    ] + [
        COUNTRY_NAMES[country]
        for country in held.missing_countries
        if geography.border_distance_km(country, lat, lon, reach[country]) is not None
    ]
    if not places:
        return []
    if held.circles:
        radius = max(circle.radius_km for circle in held.circles)
        return [
            f"This study reaches {farthest:.0f} km, beyond the {radius:.0f} km radius search that the {band} data "
            f"came from. Stations in {', '.join(places)} may be missing."
        ]
    return [f"This study reaches into {', '.join(places)}, for which the data holds no {band} record."]


def _source_warnings(source: Source) -> list[str]:
    found = []
    age = _age_days(source.data_date)
    if age is None:
        newest = f"; its newest record is from {source.newest_record}, so it is probably old" * bool(
            source.newest_record
        )
        found.append(f"Undated data, which may be out of date: {source.name}{newest}.")
    elif age > OLD_AFTER_DAYS:
        found.append(f"The data is {age} days old, and may be out of date: {source.name}.")
    if source.datum_error_m > _EXACT_SHIFT_M:
        found.append(f"{source.name} is in NAD27 and was {source.datum_note}.")
    if source.rejected:
        found.append(f"{source.rejected:,} of the rows of {source.name} could not be read.")
    return found


def _age_days(iso_date: str) -> int | None:
    try:
        return (datetime.date.today() - datetime.date.fromisoformat(iso_date)).days
    except ValueError:
        return None


def listed(items: list[str], most: int = 5) -> str:
    return "; ".join(items[:most]) + (f"; and {len(items) - most:,} more" if len(items) > most else "")
