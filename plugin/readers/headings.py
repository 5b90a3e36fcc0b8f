"""Where a table's headings are, and what they say before any value is looked at."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from .columns import stacked
from .columns.layout import Amendments, Layout
from .columns.layout import ColumnsNeededError as ColumnsNeededError
from .columns.meanings import FIELDS, MOST_COLUMNS, POSITION_FIELDS, meaning_of, position_groups
from .columns.meanings import datum_named as datum_named
from .columns.meanings import has_position as has_position
from .columns.settling import settle
from .columns.words import DMS_PARTS as DMS_PARTS
from .columns.words import OTHER, PLAIN, TRANSMITTER
from .table import Row, Table

HEADER_SEARCH_ROWS = 50
_FIGURES = re.compile(r"\t\W?\d\d.*?\t\W?\d\d")  # the quick way to tell that a row is no row of headings
RECORD_FIELDS = frozenset(FIELDS) - POSITION_FIELDS - {"coded_id", "datum"}


class Header(NamedTuple):
    place: int  # among the table's rows; -1 if the table has no headings
    columns: dict[str, int]
    layout: Layout | None = None  # once the values have had their say


def field_of(heading: str) -> tuple[str, int] | None:
    """The field that a heading names, and how far down its list of names."""
    meaning = meaning_of(heading)
    if meaning is None or meaning.whose == OTHER:
        return None
    if meaning.whose == TRANSMITTER and meaning.field in ("channel", "frequency"):
        return meaning.field, -1
    is_loose = not meaning.is_listed and meaning.whose != PLAIN and meaning.field not in POSITION_FIELDS
    return None if is_loose else (meaning.field, meaning.rank)


def match(headings: list[str]) -> dict[str, int]:
    headings = headings[:MOST_COLUMNS]
    ranked = sorted((found[1], index, found[0]) for index, found in enumerate(map(field_of, headings)) if found)
    columns: dict[str, int] = {}
    for _, index, field in ranked:
        if field not in POSITION_FIELDS:
            columns.setdefault(field, index)
    groups = sorted(position_groups(headings), key=lambda group: ("coordinates" in group[1], group[0] != TRANSMITTER))
    return {**columns, **(groups[0][1] if groups else {})}


def best_header(rows: list[Row]) -> Header:
    """Finds the row of headings, which may have titles and notes above it."""
    found = [Header(index, match(row.cells)) for index, row in enumerate(rows[:HEADER_SEARCH_ROWS])]
    # A title may speak of coordinates too, but it names nothing else.
    usable = next((header for header in found if has_position(header.columns) and len(header.columns) > 1), None)
    return usable or max(found, key=lambda header: len(header.columns), default=Header(-1, {}))


def find_header(
    table: Table, needs_channel: bool, chosen: Mapping[str, int] | Amendments | None = None, for_sites: bool = False
) -> Header:
    """A table's headings and the layout under them. `chosen` is the user's own choice of columns."""
    header = Header(0, {}) if table.has_points or table.starts_with_names else best_header(table.rows)
    if len(header.columns) < 2 and not (table.has_points or table.starts_with_names):
        header = _likely_header(table.rows)
    return header_at(table, header.place, needs_channel, chosen, for_sites)


def header_at(
    table: Table, place: int, needs_channel: bool, chosen: Mapping[str, int] | Amendments | None, for_sites: bool
) -> Header:
    row = table.rows[place] if place >= 0 else Row(0, [])
    body = table.rows[place + 1 : block_end(table, place)]
    above = " ".join(one.text for one in table.rows[max(place - HEADER_SEARCH_ROWS, 0) : max(place, 0)])
    titles = row.cells
    if place >= 0 and not (table.has_points or table.starts_with_names):
        titles = stacked.joined(titles, [*table.rows[max(place - 1, 0) : place], *body[:1]])
        body = [Row(one.line, []) if stacked.is_second_row(one) else one for one in body[:1]] + body[1:]
    layout = settle(titles, body, table.has_points, chosen, for_sites, needs_channel, above)
    if layout.questions:
        raise layout.question(row._replace(cells=titles))
    return Header(place, layout.columns, layout)


def block_end(table: Table, place: int) -> int:
    """The index of the next row of headings, as of a TV list below an FM one; else the table's length."""
    titles = table.rows[place].cells if place >= 0 else []
    for index in range(place + 1, 0 if table.has_points else len(table.rows)):
        row = table.rows[index]
        if not _FIGURES.search("\t" + "\t".join(row.cells)) and row.cells != titles and not row.has_figures:
            columns = match(row.cells)
            if has_position(columns) and len(columns) > 1:
                return index
    return len(table.rows)


def _likely_header(rows: list[Row]) -> Header:
    """Guesses the headings: the first of the widest rows, unless it holds figures, and then there are none."""
    top = rows[:HEADER_SEARCH_ROWS]
    index = max(range(len(top)), key=lambda at: sum(bool(cell.strip()) for cell in top[at].cells), default=-1)
    if index < 0 or any(
        re.search(r"\d\d", cell) and not re.search("[a-z]{3}", cell.lower()) for cell in top[index].cells
    ):
        return Header(-1, {})
    return Header(index, match(top[index].cells))
