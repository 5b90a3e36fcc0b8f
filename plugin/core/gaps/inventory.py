"""What the data holds of one band, place by place and for each radius search, and what is plainly missing from it.

No figure here comes from a list of stations: a table is judged by its own shape. The thresholds leave every real
national table whole; docs/data.md gives them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from .. import geography
from ..channels import RESERVED_CHANNELS
from ..distance import distance_km, km_per_degree
from ..station import Circle, Station
from ..stations import Stations, region_of
from ..vocabulary import FM, TV, US
from .needs import FULL_POWER, FULL_SERVICE, GROUPS, MAIN_GROUPS, Group
from .places import PLACES, Place, breadth_km, edge_points

WHOLLY_ABSENT = "wholly absent"
NO_RECORD, TOO_FEW, NO_SUCH_KIND, EMPTY_CHANNELS = "no record", "too few", "no such kind", "empty channels"
CHANNELS = {FM: range(201, 301), TV: range(2, 37)}  # those that a whole table of today fills
# An empty run of channels counts if chance would leave it so less than once in e to this power. Secondary stations
# crowd into whatever channels are left, so it takes more to tell.
_SURPRISE_IN_MAIN, _SURPRISE_IN_SECONDARY = 9.0, 18.0
_NEARLY_ALL = 0.8
_SELDOM_USED = 0.05  # a channel's share of stations, against that of an ordinary one
_SURELY_HAS_EVERY_KIND = {FM: 100, TV: 40}  # stations of the main group
_KM_OF_BREADTH_A_STATION, _MOST_EXPECTED = {FM: 12.0, TV: 50.0}, {FM: 50, TV: 8}
_FARTHEST_FROM_A_STATION_KM = {FM: 220.0, TV: 380.0}
_FARTHEST_ABROAD_KM = 400.0
_LEAST_SHARE_KEPT = 0.9  # of a radius search's records; with fewer, the layer is an extract of it


class Lack(NamedTuple):
    cause: str
    channels: range | None = None  # None for all of them

    def bears_on(self, channel: int) -> bool:
        """A table that stops short was most likely cut within its last channel."""
        run = self.channels
        return run is None or channel in run or (channel == run.start - 1 and run.stop in _BAND_ENDS)


_BAND_ENDS = {channels.stop for channels in CHANNELS.values()}


class Holding:
    """The records of one place, or of one radius search."""

    def __init__(self, records: Sequence[Station], band: str) -> None:
        self.records = records
        self.sources = {record.source for record in records}
        self.countries = {record.country for record in records}
        by_service = defaultdict(list)
        for record in records:
            if record.station_class != "D" or record.service != FM:
                by_service[record.service].append(record.channel)
        self.channels = {
            group: [channel for service in group.services for channel in by_service[service]]
            for group in GROUPS
            if group.band == band
        }
        self.lacks: dict[Group, list[Lack]] = {group: [] for group in self.channels}

    def lack(self, group: Group, channel: int) -> Lack | None:
        return next((lack for lack in self.lacks[group] if lack.bears_on(channel)), None)

    def distrust(self, cause: str) -> None:
        for lacks in self.lacks.values():
            lacks.append(Lack(cause))


class Inventory:
    def __init__(self, stations: Stations, band: str) -> None:
        self._band, self._main = band, MAIN_GROUPS[band]
        circles = {source.key: source.circle for source in stations.sources if source.circle}
        by_place, by_search = defaultdict(list), defaultdict(list)
        for record in stations.by_band.get(band, ()):
            if record.source in circles:
                by_search[record.source].append(record)
            else:
                by_place[region_of(record)].append(record)
        self.places = {place: Holding(by_place[place.region], band) for place in PLACES}
        self.searches: list[tuple[Circle, Holding]] = [
            (circles[source.key], Holding(by_search[source.key], band))
            for source in stations.sources
            if by_search[source.key] and stations.count_by_source[source.key] >= _LEAST_SHARE_KEPT * source.loaded
        ]
        states = [holding for place, holding in self.places.items() if place.state and holding.records]
        for group in self.places[PLACES[0]].channels:
            self._find_absent(group, states)
            _find_empty_channels(group, [one for one in self.places.values() if one.records])
        for place, holding in self.places.items():
            self._judge_size(place, holding)
        for circle, holding in self.searches:
            self._judge_search(circle, holding)

    def sources_at(self, lat: float, lon: float) -> set[str]:
        """The keys of the sources that tell of the ground at a point."""
        state = geography.state_at(lat, lon)
        around = (one for circle, one in self.searches if distance_km(lat, lon, *circle[:2]) < circle.radius_km)
        return {key for one in (*around, *([self.places[Place(US, state)]] if state else ())) for key in one.sources}

    def _find_absent(self, group: Group, states: list[Holding]) -> None:
        """A small state may truly have none of a kind, but only a source that lists the kind can show that."""
        listing = {one.source for holding in states for one in holding.records if one.service in group.services}
        if states and not self.searches and not any(holding.channels[group] for holding in states):
            for holding in (one for place, one in self.places.items() if place.state):
                holding.lacks[group].append(Lack(WHOLLY_ABSENT))
        without = [holding for holding in states if not holding.channels[group]]
        is_general = _share_held(without, states) > 0.5
        for holding in without:
            is_large = len(holding.channels[self._main]) >= _SURELY_HAS_EVERY_KIND[self._band]
            if is_general or is_large or holding.sources.isdisjoint(listing):
                holding.lacks[group].append(Lack(NO_SUCH_KIND))

    def _judge_size(self, place: Place, holding: Holding) -> None:
        if not holding.records:
            holding.distrust(NO_RECORD)
        elif self._is_thin(place, holding) or self._leaves_bare_ground(place, holding):
            holding.distrust(TOO_FEW)

    def _is_thin(self, place: Place, holding: Holding) -> bool:
        return len(holding.channels[self._main]) < self._expected(place.state)

    def _expected(self, state: str) -> int:
        """The fewest stations of the main group that a whole list of such a place could hold."""
        most = _MOST_EXPECTED[self._band]
        return min(int(breadth_km(state) / _KM_OF_BREADTH_A_STATION[self._band]), most) if state else most

    def _leaves_bare_ground(self, place: Place, holding: Holding) -> bool:
        """As a list of one city's stations does of its state."""
        farthest = _FARTHEST_FROM_A_STATION_KM[self._band] if place.state else _FARTHEST_ABROAD_KM
        if not len(edge_points(place)) or (place.state and breadth_km(place.state) < farthest / 2):
            return False
        lats, lons = np.array([one.lat for one in holding.records]), np.array([one.lon for one in holding.records])
        edge_lons, edge_lats = edge_points(place).T[:, :, None]
        per_lat, per_lon = km_per_degree(edge_lats, np.cos)
        squares = (per_lat * (lats - edge_lats)) ** 2 + (per_lon * (lons - edge_lons)) ** 2
        return bool(squares.min(axis=1).max() > farthest**2)

    def _judge_search(self, circle: Circle, holding: Holding) -> None:
        for group, channels in holding.channels.items():
            holding.lacks[group] += [] if channels else [Lack(NO_SUCH_KIND)]
            _find_empty_channels(group, [holding])
        state = geography.nearest_state(circle.lat, circle.lon, circle.radius_km)
        # Half, since a circle may hold little but sea or desert.
        if state and 0 < len(holding.channels[self._main]) < self._expected(state[0]) / 2:
            holding.distrust(TOO_FEW)


def _share_held(some: Collection[Holding], every: Collection[Holding]) -> float:
    return sum(len(one.records) for one in some) / max(sum(len(one.records) for one in every), 1)


def _find_empty_channels(group: Group, holdings: list[Holding]) -> None:
    """A channel that is missing from nearly a whole table is missing from its small places too, where by themselves
    that could be chance. So places are judged all together, then source by source, then each alone."""
    by_sources = defaultdict(list)
    for holding in holdings:
        by_sources[frozenset(holding.sources)].append(holding)
    pools = [*_nearly_all(group, holdings), *map(tuple, by_sources.values()), *((one,) for one in holdings)]
    for pool in dict.fromkeys(pools):
        for run in _unlikely_runs(group, [channel for holding in pool for channel in holding.channels[group]]):
            for holding in pool:
                holding.lacks[group].append(Lack(EMPTY_CHANNELS, run))


def _nearly_all(group: Group, holdings: list[Holding]) -> Iterator[tuple[Holding, ...]]:
    """For each channel that nearly all of a table lacks, the places that lack it."""
    used = [set(holding.channels[group]) for holding in holdings]
    for channel in CHANNELS[group.band] if group in MAIN_GROUPS.values() else ():
        without = tuple(holding for holding, channels in zip(holdings, used) if channel not in channels)
        if _share_held(without, holdings) > _NEARLY_ALL:
            yield without


def _unlikely_runs(group: Group, channels: list[int]) -> Iterator[range]:
    band = CHANNELS[group.band]
    used = set(channels)
    count = sum(channel in band for channel in channels)
    enough = _SURPRISE_IN_MAIN if group in MAIN_GROUPS.values() else _SURPRISE_IN_SECONDARY
    shares = _shares(group)
    for is_used, members in groupby(band, used.__contains__) if count else ():
        run = list(members)
        if not is_used and -count * math.log(1 - sum(map(shares.__getitem__, run))) > enough:
            yield range(run[0], run[-1] + 1)


@cache
def _shares(group: Group) -> dict[int, float]:
    """Of the group's stations, the share to expect on each channel."""
    seldom = {FULL_SERVICE: (), FULL_POWER: range(2, 7)}.get(group, (*range(2, 14), *RESERVED_CHANNELS))
    weights = {channel: _SELDOM_USED if channel in seldom else 1.0 for channel in CHANNELS[group.band]}
    whole = sum(weights.values())
    return {channel: weight / whole for channel, weight in weights.items()}
