"""Channels and classes on which a table has no station, where chance would not have left them empty."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from ..channels import RESERVED_CHANNELS
from ..vocabulary import FM, FM_CLASSES
from ..zones import allowed_classes, zone_at
from .holding import CHANNELS, EMPTY_CHANNELS, NO_SUCH_KIND, Lack, RegionRecords, share_held
from .needs import FULL_POWER, FULL_SERVICE, MAIN_GROUPS, Group

# An empty run of channels counts if chance would leave it so less than once in e to this power. Secondary stations
# crowd into whatever channels are left, so it takes more to tell.
_SURPRISE_IN_MAIN, _SURPRISE_IN_SECONDARY = 9.0, 18.0
_SURPRISE_AT_THE_TOP = 4.5  # that is where tables are cut, and one run there is far less likely than one anywhere
_NEARLY_ALL = 0.8
_SELDOM_USED = 0.05  # a channel's share of stations, against that of an ordinary one
_SURELY_HAS_EVERY_CLASS, _SURELY_HAS_CLASS_C0 = 60, 200  # full-service FM stations; C0 is the rarest class
_ZONE_SAMPLES = 5


def find_cut(holding: RegionRecords, band: str) -> None:
    """Notes a lack if the records of all services stop short of the band's top, as those of a cut-off table do."""
    channels = [channel for group in holding.channels.values() for channel in group if channel in CHANNELS[band]]
    run = range(max(channels, default=CHANNELS[band].stop) + 1, CHANNELS[band].stop)
    share = sum(_shares(MAIN_GROUPS[band])[channel] for channel in run)
    if run and -len(channels) * math.log(1 - share) > _SURPRISE_AT_THE_TOP:
        for lacks in holding.lacks.values():
            lacks.append(Lack(EMPTY_CHANNELS, run))


def find_absent_classes(holdings: list[RegionRecords]) -> None:
    """Notes each FM class that all places together, or one alone, have too many stations in its zones to lack."""
    classes = {one: Counter(record.station_class for record in one.records if record.service == FM) for one in holdings}
    shares = {one: _shares_allowing(one) for one in holdings}
    for pool in (holdings, *([one] for one in holdings)):
        for fm_class in FM_CLASSES:
            if not any(classes[one][fm_class] for one in pool):
                count = sum(classes[one][other] * shares[one][fm_class] for one in pool for other in FM_CLASSES)
                if count >= (_SURELY_HAS_CLASS_C0 if fm_class == "C0" else _SURELY_HAS_EVERY_CLASS):
                    for one in pool:
                        one.lacks[FULL_SERVICE].append(Lack(NO_SUCH_KIND, None, fm_class))


def _shares_allowing(holding: RegionRecords) -> dict[str, float]:
    """By class, the share of a place that is in a zone with such stations, from records spread south to north."""
    points = sorted(record.point for record in holding.records[:: max(1, len(holding.records) // 100)])
    middles = [points[(2 * step + 1) * len(points) // (2 * _ZONE_SAMPLES)] for step in range(_ZONE_SAMPLES)]
    allowed = Counter(fm_class for point in middles for fm_class in allowed_classes(zone_at(FM, *point)))
    return {fm_class: allowed[fm_class] / _ZONE_SAMPLES for fm_class in FM_CLASSES}


def find_empty_channels(group: Group, holdings: list[RegionRecords]) -> None:
    """Notes the runs of channels on which the group has no station, though chance would have put some there.

    In a small place a gap could be chance, so places are judged all together, then source by source, then each alone.
    """
    by_sources = defaultdict(list)
    for holding in holdings:
        by_sources[frozenset(holding.sources)].append(holding)
    pools = [*_nearly_all(group, holdings), *map(tuple, by_sources.values()), *((one,) for one in holdings)]
    for pool in dict.fromkeys(pools):
        for run in _unlikely_runs(group, [channel for holding in pool for channel in holding.channels[group]]):
            for holding in pool:
                holding.lacks[group].append(Lack(EMPTY_CHANNELS, run))


def _nearly_all(group: Group, holdings: list[RegionRecords]) -> Iterator[tuple[RegionRecords, ...]]:
    """For each channel that nearly all of a table lacks, the places that lack it."""
    used = [set(holding.channels[group]) for holding in holdings]
    for channel in CHANNELS[group.band] if group in MAIN_GROUPS.values() else ():
        without = tuple(holding for holding, channels in zip(holdings, used) if channel not in channels)
        if share_held(without, holdings) > _NEARLY_ALL:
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
    """The share of the group's stations to expect on each channel."""
    seldom = {FULL_SERVICE: (), FULL_POWER: range(2, 7)}.get(group, (*range(2, 14), *RESERVED_CHANNELS))
    weights = {channel: _SELDOM_USED if channel in seldom else 1.0 for channel in CHANNELS[group.band]}
    whole = sum(weights.values())
    return {channel: weight / whole for channel, weight in weights.items()}
