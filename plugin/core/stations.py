"""The stations of one layer as numpy columns, built once and never changed."""

from __future__ import annotations

from array import array
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import starmap
from operator import attrgetter
from typing import Any

import numpy as np

from . import geography
from .channels import band_of
from .distance import SHORTEST_DEGREE_KM, VALID_TO_KM, Array, Floats, Ints, in_space
from .reasons import Wording
from .rules import BUILT_IN_POINTS
from .rules.kinds import kind_of, protected, traits
from .rules.rule import Kind
from .states import STATE_NAMES
from .station import Source, Station, Trace
from .vocabulary import DEMO_SOURCE, LAND_MOBILE, UNREADABLE, US

NO_FACILITY = 0
_NO_ROWS = np.empty(0, np.int32)
_HIDDEN = Wording(
    "station_hidden",
    "A filter or a selection keeps this station from the study.",
    "Clear it, or state that the table is complete.",
)()


class Stations:
    """The station data of a study. `records` are the protected ones, from south to north, as is every column."""

    def __init__(
        self,
        records: Iterable[Station],
        sources: Sequence[Source] = (),
        warnings: Sequence[str] = (),
        traces: Sequence[Trace] = (),
        hidden: Iterable[Station] = (),
    ) -> None:
        """`hidden` are in the layer, but kept from the study by a filter or a selection."""
        given, hidden = list(records), list(hidden)
        self.has_hidden = bool(hidden)
        self._made_of = given, tuple(traces), hidden
        self.count = len(given)
        self.sources, self.warnings = tuple(sources), tuple(warnings)
        self.unplaced = [trace for trace in dict.fromkeys(traces) if trace.lat is None]
        self._doubtful = {**_hidden_kinds(hidden), **_unreadable_kinds(traces)}
        self.count_by_source = Counter(map(attrgetter("source"), given))
        self.count_by_band: Counter[str] = Counter()
        for channel, count in Counter(map(attrgetter("channel"), given)).items():
            self.count_by_band[band_of(channel)] += count
        self.is_demo = DEMO_SOURCE in self.count_by_source
        self._protected = protected(_distinct(given))
        # The columns are made before the sort, since records are far quicker to read in the order of their making.
        records = [*self._protected, *self._doubtful, *BUILT_IN_POINTS()]
        lat, lon, channel = (np.array(list(map(attrgetter(name), records))) for name in ("lat", "lon", "channel"))
        facility = np.array([record.facility_id or NO_FACILITY for record in records], dtype=np.int64)
        numbers: dict[tuple[Any, ...], int] = {}
        doubtful = {id(record): kind for record, kind in self._doubtful.items()}
        kinds = [numbers.setdefault(doubtful.get(id(one)) or traits(one), len(numbers)) for one in records]
        order = np.lexsort((lon, lat))
        self.records: list[Station] = [records[row] for row in order.tolist()]
        self.lat, self.lon, self.facility = lat[order], lon[order], facility[order]
        self.channel, self.kind = channel[order].astype(np.int32), np.array(kinds, dtype=np.int32)[order]
        self.kinds = [Kind(*one) for one in numbers]
        self.services = {kind.service for kind in self.kinds}
        self._last_facility: tuple[int, list[Station]] = NO_FACILITY, []

    def plus(
        self, records: Sequence[Station], traces: Sequence[Trace] = (), hidden: Sequence[Station] = ()
    ) -> Stations:
        if not (records or traces or hidden):
            return self
        held, held_traces, held_hidden = self._made_of
        return Stations(
            [*held, *records], self.sources, self.warnings, [*held_traces, *traces], [*held_hidden, *hidden]
        )

    @property
    def given(self) -> list[Station]:
        """Every record, protected or not."""
        return self._made_of[0]

    @cached_property
    def rows_by_channel(self) -> Ints:
        """All rows in the order of their channels, and from south to north within each."""
        return self.channel.astype(np.int16).argsort(kind="stable").astype(np.int32)

    @cached_property
    def _by_channel(self) -> dict[int, Ints]:
        channels, starts = np.unique(self.channel[self.rows_by_channel], return_index=True)
        return dict(zip(channels.tolist(), np.split(self.rows_by_channel, starts[1:])))

    def on_channel(self, channel: int) -> Ints:
        return self._by_channel.get(channel, _NO_ROWS)

    @cached_property
    def _in_space(self) -> Floats:
        """Each record's x, y, z, squared distance from the earth's centre and 1: one product gives squared chords."""
        points = np.column_stack(in_space(self.lat, self.lon, np))
        return np.column_stack([points, (points**2).sum(axis=1), np.ones(len(points))])

    def pairs_within(self, rows: Ints, points: list[tuple[float, float]], km: float) -> tuple[Array, Array, Floats]:
        """For each point and row within `km` of each other: the index of each, and the chord between them.

        A chord is far quicker than 73.208(c). Rows and points must run from south to north; the pairs are in the
        order of the points.
        """
        reach = 1.01 * km / SHORTEST_DEGREE_KM
        start, end = rows.searchsorted(self.lat.searchsorted((points[0][0] - reach, points[-1][0] + reach))).tolist()
        factors = [(-2 * x, -2 * y, -2 * z, 1.0, x * x + y * y + z * z) for x, y, z in starmap(in_space, points)]
        squares = np.dot(factors, self._in_space.take(rows[start:end], axis=0).T).ravel()
        pairs = (squares <= km * km).nonzero()[0]
        of_point = pairs // (end - start)
        return of_point, pairs - of_point * (end - start) + start, np.sqrt(np.abs(squares[pairs]))

    def rows_near(self, lat: float, km: float = VALID_TO_KM) -> tuple[int, int]:
        """The first row, and the one after the last, that latitude alone does not put out of reach."""
        reach = km / SHORTEST_DEGREE_KM
        start, end = self.lat.searchsorted((lat - reach, lat + reach)).tolist()
        return start, end

    @cached_property
    def _by_facility(self) -> tuple[Sequence[int], Sequence[int]]:
        """Rows in the order of their facility ids, and those ids. A dictionary would take a third of all the memory."""
        rows = self.facility.argsort(kind="stable")
        return array("q", rows.tolist()), array("q", self.facility[rows].tolist())

    def of_facility(self, facility_id: int | None) -> list[Station]:
        if not facility_id:
            return []
        last = self._last_facility  # one study asks several times
        if last[0] != facility_id:
            rows, ids = self._by_facility
            own = rows[bisect_left(ids, facility_id) : bisect_right(ids, facility_id)]
            last = self._last_facility = facility_id, [self.records[row] for row in own]
        return list(last[1])

    def search(self, text: str, most: int = 8) -> list[Station]:
        """Records whose call sign starts with the text, or whose facility id is the text."""
        text = text.strip().upper()
        found = [
            record
            for record in self.records
            if record.service not in (LAND_MOBILE, UNREADABLE)
            and (record.call_sign.upper().startswith(text) or str(record.facility_id) == text)
        ]
        return sorted(found, key=lambda record: (record.call_sign, record.status))[:most] if text else []

    @cached_property
    def by_band(self) -> dict[str, list[Station]]:
        found = defaultdict(list)
        for record in self._protected:
            found[band_of(record.channel)].append(record)
        return dict(found)


def _distinct(records: list[Station]) -> list[Station]:
    """The records without the repeats that overlapping imports make, which differ only in their source."""
    keys = [one.lat + one.channel for one in records]
    counts = list(map(Counter(keys).get, keys))
    alone = [one for one, count in zip(records, counts) if count == 1]
    others = {one._replace(source=""): one for one, count in zip(records, counts) if count != 1}
    return [*alone, *others.values()]


def _hidden_kinds(hidden: Iterable[Station]) -> dict[Station, Kind]:
    return {record: kind_of(record)._replace(doubt=_HIDDEN, hidden=True) for record in protected(list(hidden))}


def _unreadable_kinds(traces: Iterable[Trace]) -> dict[Station, Kind]:
    return {
        Station(one.lat, one.lon, UNREADABLE, one.channel, one.name): Kind(UNREADABLE, doubt=one.reason, band=one.band)
        for one in traces
        if one.lat is not None and one.lon is not None
    }


def region_of(station: Station) -> str:
    """A U.S. record's state, or a foreign record's country marked so that Canada is not taken for California."""
    if station.country != US:
        return f"country {station.country}"
    return station.state if station.state in STATE_NAMES else geography.state_at(station.lat, station.lon) or ""
