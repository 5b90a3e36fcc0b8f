"""What the data holds of one band, place by place and for each radius search, and what is plainly missing from it.

No figure here comes from a list of stations: a table is judged by its own shape. The thresholds leave every state
whole in the real national tables; docs/data.md gives them.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from .. import geography
from ..distance import Floats, distance_km, km_per_degree
from ..station import Circle, Station
from ..stations import Stations, region_of
from ..vocabulary import ALLOTMENT, FM, MEXICO, TV, US
from .holding import NO_ALLOTMENTS, NO_RECORD, NO_SUCH_KIND, TOO_FEW, WHOLLY_ABSENT, Lack, RegionRecords, share_held
from .needs import MAIN_GROUPS, Group
from .places import PLACES, Region, breadth_km, sample_points
from .spread import find_absent_classes, find_cut, find_empty_channels

_SURELY_HAS_EVERY_KIND = {FM: 100, TV: 40}  # stations of the main group
_KM_OF_BREADTH_A_STATION, _MOST_EXPECTED = {FM: 12.0, TV: 50.0}, {FM: 50, TV: 8}
# Ground this far from every record shows a hole. In a small state it is the state's breadth, but not under the least.
_BARE_KM, _LEAST_BARE_KM = {FM: 180.0, TV: 380.0}, {FM: 80.0, TV: 150.0}
_BARE_AT_A_BORDER = 1.25  # times as far, since only the stations on one side of it count
_FEW = 60
_LEAST_SHARE_KEPT = 0.9  # of a radius search's records; with fewer, the layer is an extract of it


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
        self.places = {place: RegionRecords(by_place[place.region], band) for place in PLACES}
        self.searches: list[tuple[Circle, RegionRecords]] = [
            (circles[source.key], RegionRecords(by_search[source.key], band))
            for source in stations.sources
            if by_search[source.key] and stations.count_by_source[source.key] >= _LEAST_SHARE_KEPT * source.loaded
        ]
        states = [holding for place, holding in self.places.items() if place.state and holding.records]
        for group in self.places[PLACES[0]].channels:
            self._find_absent(group, states)
            find_empty_channels(group, [one for one in self.places.values() if one.records])
        if band == FM:
            find_absent_classes(states)
        for place, holding in self.places.items():
            self._judge_size(place, holding)
        for circle, holding in self.searches:
            self._judge_search(circle, holding)
        self._lacking: dict[tuple[Group, str], list[tuple[Region, RegionRecords]]] = defaultdict(list)
        for place, holding in self.places.items():
            for group in (group for group, lacks in holding.lacks.items() if lacks):
                self._lacking[group, place.country].append((place, holding))
        self.is_whole = not self._lacking

    def lacking(self, group: Group, country: str) -> list[tuple[Region, RegionRecords]]:
        return self._lacking.get((group, country), [])

    def sources_at(self, lat: float, lon: float) -> set[str]:
        """The keys of the sources that tell of the ground at a point."""
        state = geography.state_at(lat, lon)
        around = (one for circle, one in self.searches if distance_km(lat, lon, *circle.point) < circle.radius_km)
        return {key for one in (*around, *([self.places[Region(US, state)]] if state else ())) for key in one.sources}

    def _find_absent(self, group: Group, states: list[RegionRecords]) -> None:
        """Notes the states with no station of the group. A small one may truly have none, if its source lists any."""
        if states and not self.searches and not any(holding.channels[group] for holding in states):
            for holding in (one for place, one in self.places.items() if place.state):
                holding.lacks[group].append(Lack(WHOLLY_ABSENT))
        without = [holding for holding in states if not holding.channels[group]]
        records = (one for holding in states for one in holding.records) if without else ()
        listing = {one.source for one in records if one.service in group.services}
        is_general = share_held(without, states) > 0.5
        for holding in without:
            is_large = len(holding.channels[self._main]) >= _SURELY_HAS_EVERY_KIND[self._band]
            if is_general or is_large or holding.sources.isdisjoint(listing):
                holding.lacks[group].append(Lack(NO_SUCH_KIND))

    def _judge_size(self, place: Region, holding: RegionRecords) -> None:
        if not holding.records:
            holding.distrust(NO_RECORD)
            return
        find_cut(holding, self._band)
        if self._is_thin(place, holding) or self._leaves_bare_ground(place, holding):
            holding.distrust(TOO_FEW)
        # The FCC lists most of Mexico's FM stations, on the air or not, only as allotments: 480 of 786 records in 2012.
        if (place.country, self._band) == (MEXICO, FM) and all(one.status != ALLOTMENT for one in holding.records):
            holding.distrust(NO_ALLOTMENTS)

    def _is_thin(self, place: Region, holding: RegionRecords) -> bool:
        return len(holding.channels[self._main]) < self._expected(place.state)

    def _expected(self, state: str) -> int:
        """The fewest stations of the main group that a whole list of such a place could hold."""
        most = _MOST_EXPECTED[self._band]
        return min(int(breadth_km(state) / _KM_OF_BREADTH_A_STATION[self._band]), most) if state else most

    def _leaves_bare_ground(self, place: Region, holding: RegionRecords) -> bool:
        """Whether some of the place is far from every record, as a list of one city's stations leaves its state."""
        farthest = _BARE_KM[self._band]
        if place.state == "AK":  # its points are towns, each with stations of its own
            farthest = _LEAST_BARE_KM[self._band]
        elif place.state:
            scale = farthest / _BARE_KM[FM]
            farthest = min(farthest, max(0.8 * scale * breadth_km(place.state), _LEAST_BARE_KM[self._band]))
        else:
            farthest *= _BARE_AT_A_BORDER
        # A few of the records are near enough to nearly all the ground, so only the rest is measured to them all.
        doubtful = _far_from(holding.records[:: len(holding.records) // _FEW + 1], sample_points(place), farthest)
        return bool(len(doubtful) and len(_far_from(holding.records, doubtful, farthest)))

    def _judge_search(self, circle: Circle, holding: RegionRecords) -> None:
        for group, channels in holding.channels.items():
            holding.lacks[group] += [] if channels else [Lack(NO_SUCH_KIND)]
            find_empty_channels(group, [holding])
        find_cut(holding, self._band)
        if self._band == FM:
            find_absent_classes([holding])
        state = geography.nearest_state(circle.lat, circle.lon, circle.radius_km)
        # Half, since a circle may hold little but sea or desert.
        if state and 0 < len(holding.channels[self._main]) < self._expected(state[0]) / 2:
            holding.distrust(TOO_FEW)


def _far_from(records: Sequence[Station], points: Floats, km: float) -> Floats:
    """Those of the points, as longitude and latitude, that have none of the records within so many km."""
    lats, lons = np.array([one.lat for one in records]), np.array([one.lon for one in records])
    own_lons, own_lats = points.T[:, :, None]
    per_lat, per_lon = km_per_degree(own_lats, np.cos)
    squares = (per_lat * (lats - own_lats)) ** 2 + (per_lon * (lons - own_lons)) ** 2
    far: Floats = points[squares.min(axis=1) > km**2]
    return far


_TAKEN: WeakKeyDictionary[Stations, dict[str, Inventory]] = WeakKeyDictionary()


def inventories_of(stations: Stations) -> dict[str, Inventory]:
    """The inventory of each band. It is taken once, however many rulebooks share the stations."""
    if stations not in _TAKEN:
        _TAKEN[stations] = {band: Inventory(stations, band) for band in (FM, TV)}
    return _TAKEN[stations]
