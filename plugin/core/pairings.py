"""Which stations bear on which of a service's channels. That is the same for every class: only the limits differ."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from .distance import Array, Ints
from .rules import links
from .rules.rule import Rule
from .stations import Stations


class Pairings:
    """A pair's cell numbers its relation and its station's kind: one table of limits, by cell, serves all channels."""

    def __init__(self, stations: Stations, service: str, channels: Sequence[int]) -> None:
        self._stations, self._channels = stations, channels
        numbers: dict[tuple[Rule, Any], int] = {}
        related = [
            (channel, other, numbers.setdefault((rule, relation), len(numbers)))
            for channel in channels
            for rule, other, relation in links(service, channel)
            if not stations.services.isdisjoint(rule.protects)
        ]
        self.relations = list(numbers)
        self._channel, self._other, self._relation = np.array(related, np.int32).reshape(-1, 3).T

    def among(self, rows: Ints) -> tuple[Ints, Array, Ints]:
        """Pairs stations, sorted by channel, with the channels they bear on: channel, place in `rows`, and cell."""
        theirs = self._stations.channel[rows]
        starts = theirs.searchsorted(self._other)
        counts = theirs.searchsorted(self._other, "right") - starts
        places = np.arange(counts.sum()) + np.repeat(starts - (np.cumsum(counts) - counts), counts)
        cells = np.repeat(self._relation * len(self._stations.kinds), counts) + self._stations.kind[rows][places]
        return np.repeat(self._channel, counts), places, cells

    def on_channel(self, channel: int) -> tuple[Ints, Ints]:
        """The rows, from south to north, and the cells of all the stations that bear on one channel."""
        return self._by_channel[channel]

    @cached_property
    def _by_channel(self) -> dict[int, tuple[Ints, Ints]]:
        stations = self._stations
        protected = {service for rule, _ in self.relations for service in rule.protects}
        is_protected = np.array([kind.service in protected for kind in stations.kinds], bool)
        rows = stations.rows_by_channel[is_protected[stations.kind[stations.rows_by_channel]]]
        channels, places, cells = self.among(rows)
        ends = channels.searchsorted(self._channels, "right").tolist()
        found = {}
        for channel, start, end in zip(self._channels, [0, *ends], ends):
            paired = rows[places[start:end]]
            order = paired.argsort(kind="stable")
            found[channel] = paired[order], cells[start:end][order]
        return found
