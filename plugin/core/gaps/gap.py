"""A gap: stations that a study needs, that the data may lack in one place, and the ground on which that matters."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..distance import distance_km, km_per_degree, wrapped
from ..rules.rule import Applicant
from ..station import Circle
from ..vocabulary import US
from .holding import NO_RECORD, Lack, RegionRecords
from .inventory import Inventory
from .needs import Group, needs
from .places import Region

_OUTLINE_ERROR_KM = 8.0  # the national borders are coarse, and distances to a line are good to 1 %
_LOOK_BEYOND_KM = 150.0
_CELL_KM = 95.0  # more than from the middle of a degree to its corner, with the error of a distance to a line
_ROWS = 48  # of cells across an area


class MissingStations(NamedTuple):
    place: Region
    group: Group
    lack: Lack
    reach_km: float
    searches: tuple[Circle, ...] = ()  # the radius searches that hold what the place's own records lack
    failed_search: Lack | None = None  # what keeps a radius search from doing so

    def margin_km(self, lat: float, lon: float, beyond_km: float = _LOOK_BEYOND_KM) -> float:
        """How far a site is from ground on which this gap matters, up to `beyond_km`; negative on that ground."""
        edge = self.reach_km + _OUTLINE_ERROR_KM + (self.group.stray_km if self.place.state else 0.0)
        km = self.place.distance_km(lat, lon, edge + beyond_km)
        if km is None:
            return beyond_km
        inside = (one.radius_km - self.reach_km - distance_km(lat, lon, one.lat, one.lon) for one in self.searches)
        return max([km - edge, *inside])

    def matters(self, lat: float, lon: float, beyond_km: float) -> bool:
        """Whether the gap bars a clear verdict anywhere within `beyond_km` of a point."""
        return self.margin_km(lat, lon, beyond_km) < beyond_km


Gap = MissingStations  # the released name


class Neighbourhoods:
    """For each degree of ground, the gaps that matter all over it and those that may, so that few are measured."""

    def __init__(self, gaps: Sequence[MissingStations]) -> None:
        self.gaps = gaps
        self._cells: dict[tuple[int, int, float], list[tuple[MissingStations, float]]] = {}

    def mattering(self, lat: float, lon: float, beyond_km: float = 0.0) -> tuple[MissingStations, ...]:
        """The gaps that matter within `beyond_km` of a point."""
        if not self.gaps:
            return ()
        looked_km = _CELL_KM * (math.ceil(beyond_km / _CELL_KM) + 1)
        cell = math.floor(lat), math.floor(lon), looked_km
        if cell not in self._cells:
            margins = ((gap, gap.margin_km(cell[0] + 0.5, cell[1] + 0.5, looked_km)) for gap in self.gaps)
            self._cells[cell] = [(gap, km) for gap, km in margins if km < looked_km]
        near = self._cells[cell]
        return tuple([gap for gap, km in near if km < beyond_km - _CELL_KM or gap.matters(lat, lon, beyond_km)])


def gaps_in(inventory: Inventory, band: str, applicant: Applicant, channel: int) -> Iterator[MissingStations]:
    for (group, country), by_channel in needs(applicant, channel).items():
        for place, holding in inventory.lacking(group, country) if group.band == band else ():
            yield from _gaps_of(place, holding, group, by_channel, inventory)


def _gaps_of(
    place: Region, holding: RegionRecords, group: Group, by_channel: dict[int, float], inventory: Inventory
) -> Iterator[MissingStations]:
    wanting: dict[Lack, list[int]] = {}
    for channel in by_channel:
        lack = holding.lack(group, channel)
        if lack:
            wanting.setdefault(lack, []).append(channel)
    for lack, channels in wanting.items():
        faults = [(circle, _fault(search, place, group, channels)) for circle, search in inventory.searches]
        km = max(by_channel[channel] for channel in channels)
        # Of a search too small for the study, its size is the thing to say.
        sound = tuple(circle for circle, fault in faults if fault is None or circle.radius_km < km)
        failed = None if sound or not faults else faults[0][1]
        yield MissingStations(place, group, lack, km, sound, failed)


def _fault(search: RegionRecords, place: Region, group: Group, channels: list[int]) -> Lack | None:
    """What a radius search lacks of the place. It counts for a foreign one only if it holds a record from there."""
    if place.country != US and place.country not in search.countries:
        return Lack(NO_RECORD)
    return next(filter(None, (search.lack(group, channel) for channel in channels)), None)


def doubtful_boxes(
    gaps: Sequence[MissingStations], lat: float, lon: float, radius_km: float
) -> list[tuple[float, float, float, float]]:
    """West, south, east and north of boxes that hold all the ground within the radius on which a gap matters."""
    near = [gap for gap in gaps if gap.margin_km(lat, lon, 2 * radius_km + 1) <= 1.1 * radius_km]
    if not near:
        return []
    half_height = 1.05 * radius_km / km_per_degree(lat)[0]
    half_width = 1.05 * radius_km / km_per_degree(min(abs(lat) + half_height, 89.0))[1]
    height, width = 2 * half_height / _ROWS, 2 * half_width / _ROWS
    boxes = []
    for row in range(_ROWS):
        south, west = lat - half_height + row * height, lon - half_width
        for start, end in _doubtful_runs(near, south + height / 2, west, height, width):
            boxes.append((west + start * width, south, west + end * width, lat - half_height + (row + 1) * height))
    return boxes


def _doubtful_runs(
    gaps: Sequence[MissingStations], lat: float, west: float, height: float, width: float
) -> Iterator[tuple[int, int]]:
    """The runs of cells in one row where a gap matters. A wide margin settles many cells at once."""
    per_lat, per_lon = km_per_degree(lat)
    corner_km = 0.55 * math.hypot(height * per_lat, width * per_lon)
    cell = 0
    while cell < _ROWS:
        margin = min(gap.margin_km(lat, wrapped(west + (cell + 0.5) * width)) for gap in gaps) - corner_km
        end = min(cell + 1 + int(0.9 * abs(margin) / (width * per_lon)), _ROWS)
        if margin < 0:
            yield cell, end
        cell = end
