"""What a column's values could be, judged over the whole column."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from operator import itemgetter
from typing import Any, Callable

from ...core import call_signs, countries
from ...core.channels import FM_CHANNELS
from ...core.errors import InputError
from ...core.vocabulary import CANADA, FM_CLASSES, MEXICO, US
from .. import services, site_details, values
from ..errors import NotWantedError
from ..memo import remembered
from ..table import Row, cell_at
from .meanings import AMOUNT_FIELDS

Test = Callable[[str], Any]
_MOST_VALUES_TRIED = 300  # of a column's different values, taken evenly from first to last
_CLASSES = frozenset((*FM_CLASSES, "D", "LP1", "LP2", "L2", "A1", "AA", "LP", "VLP"))


class Contents:
    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self._cells = [row.cells for row in rows]
        self._narrowest = min(map(len, self._cells), default=0)
        self._counts: dict[int, Counter[str]] = {}

    def cells(self, column: int) -> list[str]:
        return list(self.each(column))

    def each(self, column: int) -> Iterator[str]:
        if column < self._narrowest:
            return map(itemgetter(column), self._cells)
        return (cell_at(cells, column) for cells in self._cells)

    def counts(self, column: int) -> Counter[str]:
        """How often each value stands in a column, leaving out blanks."""
        if column not in self._counts:
            found = Counter(self.each(column))
            for value in [value for value in found if (len(value) < 5 or value[0] == " ") and not values.text(value)]:
                del found[value]
            self._counts[column] = found
        return self._counts[column]

    def tried(self, column: int) -> list[str]:
        found = list(self.counts(column))
        return found[:: len(found) // _MOST_VALUES_TRIED + 1]

    def share(self, column: int, test: Test) -> float:
        """The share, from 0 to 1, of a column's filled cells that pass the test."""
        counts, tried = self.counts(column), self.tried(column)
        return sum(counts[one] for one in tried if passes(test, one)) / max(sum(counts[one] for one in tried), 1)

    def mostly(self, column: int, test: Test, least: float = 0.9) -> bool:
        """Whether at least this share of a column passes the test. A look at the first rows spares most counting."""
        first = [cell for row in self.rows[:40] for cell in row.cells[column : column + 1] if values.text(cell)]
        if len(first) > 10 and not any(passes(test, cell) for cell in first):
            return False
        return self.share(column, test) >= least

    def is_filled(self, column: int) -> bool:
        return any(map(values.text, filter(None, self.each(column))))

    def compared(self, one: int, other: int, read: Test) -> tuple[int, int]:
        """How many rows agree in two columns, and how many differ, among those where both can be read."""
        same = different = 0
        for cells, count in Counter(zip(self.cells(one), self.cells(other))).items():
            first, second = (passes(read, cell) for cell in cells)
            if first and second:
                same, different = (same + count, different) if first == second else (same, different + count)
        return same, different


def passes(test: Test, value: str) -> Any:
    try:
        return test(value)
    except InputError:
        return None


def channel(raw: str) -> int | None:
    return values.channel(raw)[0]


@remembered
def frequency(raw: str) -> int | None:
    """The FM or TV channel on a cell's frequency; -1 for an AM station's."""
    try:
        return values.channel(raw, True)[0]
    except NotWantedError:
        return -1
    except InputError:
        return values.tv_channel(raw)


def fm_frequency(raw: str) -> bool:
    return bool(re.search(r"\d[.,]\d", raw)) and channel(raw) in FM_CHANNELS


def virtual_channel(raw: str) -> bool:
    """Whether a cell has the form of a virtual TV channel, such as 7.1 or 7-2."""
    return bool(re.fullmatch(r"\s*[1-6]?\d[.-][1-9]\d?\s*", raw))


def fm_class(raw: str) -> str:
    found = values.station_class(raw)
    return found if found in _CLASSES else ""


def _known_country(raw: str) -> bool:
    return values.country(raw, "") in (US, CANADA, MEXICO)


def _amount(raw: str) -> bool:
    return bool(re.match(r"\W*\d", raw))


TESTS: dict[str, Test] = {
    "channel": channel,
    "frequency": frequency,
    "class": fm_class,
    "service": services.is_service,
    "band": services.is_service,
    "call_sign": call_signs.country_of,
    "state": lambda raw: countries.with_region(values.state(raw)),
    "country": _known_country,
    "datum": values.datum,
    "zone": values.zone,
    "status": lambda raw: values.status(raw)[1],
    "facility_id": lambda raw: values.facility_id(raw.strip()) or True,
    "proceeding": values.proceeding,
    "point_kind": values.point_kind,
    "community": lambda raw: re.search("[A-Za-z]{3}", raw),
    "noncommercial": site_details.names_commercial_status,
    "asrn": lambda raw: re.fullmatch(r"\s*1\d{6}(\.0)?\s*", raw),
    **dict.fromkeys(AMOUNT_FIELDS, _amount),
}
