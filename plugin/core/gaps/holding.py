"""The records of one place or one radius search, and what they are found to lack."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ..station import Station
from ..vocabulary import FM, TV
from .needs import GROUPS, Group

WHOLLY_ABSENT, NO_ALLOTMENTS = "wholly absent", "no allotments"
NO_RECORD, TOO_FEW, NO_SUCH_KIND, EMPTY_CHANNELS = "no record", "too few", "no such kind", "empty channels"
CHANNELS = {FM: range(201, 301), TV: range(2, 37)}  # those that a whole table of today fills


class Lack(NamedTuple):
    cause: str
    channels: range | None = None  # None for all of them
    fm_class: str = ""  # where it is only one class that is absent

    def bears_on(self, channel: int) -> bool:
        """Whether stations on the channel may be missing. A table that stops short may be cut within its last one."""
        run = self.channels
        return run is None or channel in run or (channel == run.start - 1 and run.stop in _BAND_ENDS)


_BAND_ENDS = {channels.stop for channels in CHANNELS.values()}


class RegionRecords:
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


Holding = RegionRecords  # the released name


def share_held(some: Collection[RegionRecords], every: Collection[RegionRecords]) -> float:
    return sum(len(one.records) for one in some) / max(sum(len(one.records) for one in every), 1)
