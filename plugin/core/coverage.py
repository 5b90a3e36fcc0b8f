"""What the data lacks. A study can only be as good as the records it was given."""

from __future__ import annotations

import time
from collections.abc import Collection, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from .channels import band_of
from .gaps.gap import MissingStations, Neighbourhoods, gaps_in
from .gaps.holding import Lack
from .gaps.inventory import Inventory, inventories_of
from .gaps.needs import MAIN_GROUPS, needs
from .gaps.places import Region
from .gaps.wording import Missing, described
from .reasons import Wording, joined
from .rules import links
from .rules.rule import Applicant, Kind, Rule
from .states import STATE_NAMES
from .station import UNKNOWN_CHANNEL, Circle, Source, Trace
from .stations import Stations
from .vocabulary import ALLOTMENT, CANADA, DEMO_NOTICE, FM, LAND_MOBILE, MEXICO, PENDING, TV, UNREADABLE, US

OLD_AFTER_DAYS = 30
_EXACT_SHIFT_M = 1.0
_AGE_KNOWN_FOR_S = 900  # every time zone's midnight falls on a quarter of an hour
_ALSO_PROTECTED = {ALLOTMENT: "vacant allotments", PENDING: "pending applications"}
_UNREAD = Lack("unread")
_NO_BROADCASTERS = (LAND_MOBILE, UNREADABLE)

COMPLETE_STATEMENT = Wording(
    "stated_complete", "The preparer states that the station table is complete for this study."
)()
_RESTS_ON_STATEMENT = Wording(
    "rests_on_statement", "{gap} The result rests on the statement that the table is complete."
)
_NO_SUCH_STATIONS = Wording("no_such_stations", "The data has no {station}, so {subject} could not be checked.")
_STATUS_ABSENT = Wording("status_absent", "The {band} data holds no {records}; the rules protect those too.")
_UNPLACED = Wording("records_unplaced", "Records without a usable position could not be checked: {names}.")
_UNTRUSTED = Wording("record_untrusted", "{name}: {reason}")
_NO_SOURCE = Wording(
    "source_unrecorded",
    "The stations layer does not record the source or the date of its data.",
    filing="The station data does not record the source or the date of its data.",
)
_UNDATED = Wording("data_undated", "Undated data, which may be out of date: {source}.")
_PROBABLY_OLD = Wording(
    "data_probably_old",
    "Undated data, which may be out of date: {source}; its newest record is from {newest}, so it is probably old.",
)
_OLD = Wording("data_old", "The data is {days} days old, and may be out of date: {source}.")
_ROUGH_SHIFT = Wording("rough_datum_shift", "{source} is in NAD27 and was {shift}.")
_ROWS_REJECTED = Wording("rows_rejected", "{count:,} of the rows of {source} could not be read.")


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
        if rule.protects[0] not in _NO_BROADCASTERS:
            for country in (US, CANADA, MEXICO):
                key = (band_of(other), country)
                reach[key] = max(reach.get(key, 0.0), _longest_km(rule, applicant, relation, country))
    return reach


@cache
def bands_studied(service: str, channel: int) -> frozenset[str]:
    studied = [other for rule, other, _ in links(service, channel) if rule.protects[0] not in _NO_BROADCASTERS]
    return frozenset(map(band_of, studied))


@cache
def _longest_km(rule: Rule, applicant: Applicant, relation: object, country: str) -> float:
    """The most that a rule can require: that of a station of unknown class, in the zone of the longest distances."""
    limit = rule.limit(applicant, relation, Kind(rule.protects[0], country, tv_zone="III"))
    return limit.required_km if limit else 0.0


class Coverage:
    """Says which stations the data may lack for a site, and what else to know of the data.

    `is_complete` is the user's word that the table is all that they mean to study. It cannot mend a fault that the
    table itself shows: an unreadable row, or a source that says it is cut off.
    """

    def __init__(self, stations: Stations, is_complete: bool = False) -> None:
        self._stations = stations
        self.is_stated_complete = is_complete and not stations.is_demo
        self.is_complete = is_complete or stations.is_demo
        self._standing: dict[tuple[str, int], tuple[Missing, ...]] = {}
        self._absences: dict[tuple[Applicant, int], tuple[MissingStations, ...]] = {}
        self._distinct: dict[tuple[MissingStations, ...], tuple[MissingStations, ...]] = {}
        # By the identity of a distinct set of gaps, and the bands that are said to be wholly absent.
        self._neighbourhoods: dict[tuple[int, frozenset[str]], Neighbourhoods] = {}
        self._general: dict[tuple[frozenset[str], float], list[str]] = {}
        self._unheld: dict[tuple[str, frozenset[str]], list[str]] = {}
        self._unread: dict[tuple[Applicant, int], list[tuple[MissingStations, Trace]]] = {}

    @cached_property
    def inventories(self) -> dict[str, Inventory]:
        return inventories_of(self._stations)

    def gaps(self, service: str, channel: int) -> tuple[str, ...]:
        """Why no site on this channel can be called clear, wherever it is."""
        return tuple(one.text for one in self.missing_everywhere(service, channel))

    def missing_everywhere(self, service: str, channel: int) -> tuple[Missing, ...]:
        if (service, channel) not in self._standing:
            traces = [one for one in self._traces(service, channel) if one.state not in STATE_NAMES]
            self._standing[service, channel] = (*self._wholly_absent(service, channel), *_untraced(traces))
        return self._standing[service, channel]

    def _wholly_absent(self, service: str, channel: int) -> list[Missing]:
        if self.is_complete and self._stations.by_band:
            return []
        return [
            Missing(
                _NO_SUCH_STATIONS(station=need.station, subject=need.subject),
                FM if need.services[0] == FM else TV,
            )
            for need in dict.fromkeys(rule.need for rule, _, _ in links(service, channel) if rule.need)
            if self._stations.services.isdisjoint(need.services)
        ]

    def _traces(self, service: str, channel: int) -> list[Trace]:
        """The unreadable records that have no position, and could be on a related channel."""
        if not self._stations.unplaced:
            return []
        related = {other for rule, other, _ in links(service, channel) if rule.protects != (UNREADABLE,)}
        bands = {"", *map(band_of, related)}
        return [
            trace
            for trace in self._stations.unplaced
            if trace.channel in related or (trace.channel == UNKNOWN_CHANNEL and trace.band in bands)
        ]

    def _absent(self, applicant: Applicant, channel: int) -> tuple[MissingStations, ...]:
        if (applicant, channel) not in self._absences:
            bands = bands_studied(applicant.service, channel)
            wanting = [(band, held) for band, held in self.inventories.items() if band in bands and not held.is_whole]
            gaps = tuple([gap for band, held in wanting for gap in gaps_in(held, band, applicant, channel)])
            self._absences[applicant, channel] = self._distinct.setdefault(gaps, gaps)
        return self._absences[applicant, channel]

    def _unread_in_states(self, applicant: Applicant, channel: int) -> list[tuple[MissingStations, Trace]]:
        if (applicant, channel) not in self._unread:
            km = max((max(one.values()) for one in needs(applicant, channel).values()), default=0.0)
            self._unread[applicant, channel] = [
                (MissingStations(Region(US, trace.state), MAIN_GROUPS[band_of(channel)], _UNREAD, km), trace)
                for trace in self._traces(applicant.service, channel)
                if trace.state in STATE_NAMES
            ]
        return self._unread[applicant, channel]

    def local_gaps(self, applicant: Applicant, channel: int) -> list[MissingStations]:
        """The gaps in the data that bar a clear verdict on some ground, and not elsewhere."""
        unread = dict.fromkeys(gap for gap, _ in self._unread_in_states(applicant, channel))
        return [*([] if self.is_complete else self._absent(applicant, channel)), *unread]

    def missing_near(
        self, applicant: Applicant, channel: int, lat: float, lon: float, beyond_km: float = 0.0
    ) -> list[Missing]:
        """What the data lacks within a study's reach of the point. `beyond_km` widens that reach, for an area."""
        absent = [] if self.is_complete else self._absent_near(applicant, channel, lat, lon, beyond_km)
        if not self._stations.unplaced:
            return absent
        unread = self._unread_in_states(applicant, channel)
        return absent + _untraced([one for gap, one in unread if gap.matters(lat, lon, beyond_km)])

    def missing_by_channel(
        self, applicant: Applicant, channels: Sequence[int], lat: float, lon: float
    ) -> list[list[Missing]]:
        """`missing_near` for each channel. Most channels have the same gaps, which are then measured once."""
        found: dict[object, list[Missing]] = {}
        keys = [channel if self._stations.unplaced else id(self._absent(applicant, channel)) for channel in channels]
        for key, channel in zip(keys, channels):
            if key not in found:
                found[key] = self.missing_near(applicant, channel, lat, lon)
        return [found[key] for key in keys]

    def _absent_near(
        self, applicant: Applicant, channel: int, lat: float, lon: float, beyond_km: float
    ) -> list[Missing]:
        return described(self._unsaid(applicant, channel).mattering(lat, lon, beyond_km))

    def _unsaid(self, applicant: Applicant, channel: int) -> Neighbourhoods:
        """The gaps, but for those of a band that `missing_everywhere` says is wholly absent."""
        gaps = self._absent(applicant, channel)
        said = frozenset(one.band for one in self.missing_everywhere(applicant.service, channel))
        if (id(gaps), said) not in self._neighbourhoods:
            unsaid = [gap for gap in gaps if gap.group.band in self._stations.by_band or gap.group.band not in said]
            self._neighbourhoods[id(gaps), said] = Neighbourhoods(unsaid)
        return self._neighbourhoods[id(gaps), said]

    def may_miss_near(self, applicant: Applicant, channel: int) -> bool:
        """Whether `missing_near` could find anything, anywhere. If not, a study's reach need not be worked out."""
        return bool(self._stations.unplaced or (not self.is_complete and self._unsaid(applicant, channel).gaps))

    def warnings(self, applicant: Applicant, channel: int, lat: float, lon: float, beyond_km: float = 0.0) -> list[str]:
        """What to know of the data around a site, whether or not it bars a clear verdict."""
        near = [one.text for one in self.missing_near(applicant, channel, lat, lon, beyond_km)]
        return [*near, *self.cautions(applicant, channel, lat, lon, beyond_km)]

    def cautions(self, applicant: Applicant, channel: int, lat: float, lon: float, beyond_km: float = 0.0) -> list[str]:
        """The warnings about the data that do not bar a clear verdict."""
        waived = self._absent_near(applicant, channel, lat, lon, beyond_km) if self.is_stated_complete else []
        return [
            *[_RESTS_ON_STATEMENT(gap=one.text) for one in waived],
            *self._missing_statuses(band_of(channel), lat, lon),
            *self.general_warnings(bands_studied(applicant.service, channel)),
        ]

    @cached_property
    def _statuses(self) -> dict[tuple[str, str], set[str]]:
        """The statuses that the records have, by band and source."""
        found: dict[tuple[str, str], set[str]] = {}
        for band, records in self._stations.by_band.items():
            for source, status in {(record.source, record.status) for record in records}:
                found.setdefault((band, source), set()).add(status)
        return found

    def _missing_statuses(self, band: str, lat: float, lon: float) -> list[str]:
        """Warns if the local data has no allotments or no applications. Some of the FCC's own tables have none."""
        sources = self._sources_by_band.get(band, frozenset())
        if len(sources) > 1:
            sources = frozenset(self.inventories[band].sources_at(lat, lon)) or sources
        if (band, sources) not in self._unheld:
            held = {status for source in sources for status in self._statuses[band, source]}
            self._unheld[band, sources] = [
                _STATUS_ABSENT(band=band, status=status, records=name)
                for status, name in _ALSO_PROTECTED.items()
                if held and status not in held
            ]
        return self._unheld[band, sources]

    @cached_property
    def _sources_by_band(self) -> dict[str, frozenset[str]]:
        return {band: frozenset(key for of_band, key in self._statuses if of_band == band) for band in (FM, TV)}

    def holdings(self, band: str) -> Holdings:
        inventory, records = self.inventories[band], self._stations.by_band.get(band, [])
        empty = [place for place, holding in inventory.places.items() if not holding.records]
        channels = [record.channel for record in records]
        return Holdings(
            tuple(place.state for place in empty if place.state),
            tuple(place.country for place in empty if not place.state),
            tuple(circle for circle, _ in inventory.searches),
            range(min(channels), max(channels) + 1) if channels else None,
            frozenset(record.status for record in records),
            frozenset(record.source for record in records),
        )

    def missing_anywhere(self, applicant: Applicant, channel: int) -> list[str]:
        """For rings with no site: every place whose rings may be missing from the map."""
        absent = [] if self.is_complete else described(self._absent(applicant, channel))
        unread = _untraced([trace for _, trace in self._unread_in_states(applicant, channel)])
        return [*self.gaps(applicant.service, channel), *(one.text for one in (*absent, *unread))]

    def sources_of(self, bands: Collection[str]) -> list[Source]:
        """The sources that have records in any of the bands."""
        keys = {key for band, key in self._statuses if band in bands}
        return [source for source in self._stations.sources if source.key in keys]

    def general_warnings(self, bands: Collection[str] = (FM, TV)) -> list[str]:
        key = frozenset(bands), time.time() // _AGE_KNOWN_FOR_S
        if key not in self._general:
            self._general[key] = self._general_warnings(bands)
        return list(self._general[key])

    def _general_warnings(self, bands: Collection[str]) -> list[str]:
        stations = self._stations
        if stations.is_demo:
            return [DEMO_NOTICE, *stations.warnings]
        found = [text for source in self.sources_of(bands) for text in _source_warnings(source)]
        if stations.count and not stations.sources:
            found.append(_NO_SOURCE())
        return [*stations.warnings, *found]


def _untraced(traces: list[Trace]) -> list[Missing]:
    names = list(dict.fromkeys(trace.name for trace in traces if not trace.reason))
    reasons = list(dict.fromkeys(_UNTRUSTED(name=one.name, reason=one.reason) for one in traces if one.reason))
    found = [Missing(_UNPLACED(names=listed(names)))] if names else []
    return [*found, Missing(listed(reasons, 3))] if reasons else found


def _source_warnings(source: Source) -> list[str]:
    found: list[str] = []
    age = source.age_days
    if age is None:
        found.append(
            (_PROBABLY_OLD if source.newest_record else _UNDATED)(source=source.name, newest=source.newest_record)
        )
    elif age > OLD_AFTER_DAYS:
        found.append(_OLD(source=source.name, days=age))
    if source.datum_error_m > _EXACT_SHIFT_M:
        found.append(_ROUGH_SHIFT(source=source.name, shift=source.datum_note, error_m=source.datum_error_m))
    if source.rejected:
        found.append(_ROWS_REJECTED(source=source.name, count=source.rejected))
    return found


def listed(items: Sequence[str], most: int = 5) -> str:
    """Such as A; B; and 3 more."""
    return joined([*items[:most], f"and {len(items) - most:,} more" if len(items) > most else ""], "; ")
