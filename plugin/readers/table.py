"""Rows of text cells, and how delimited text becomes them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

SEPARATORS = ",;\t|"


class Row(NamedTuple):
    line: int
    cells: list[str]
    point: tuple[float, float] | str | None = None  # lat and lon of a map feature, or why it has none

    @property
    def text(self) -> str:
        return " | ".join(cell.strip() for cell in self.cells).strip(" |")

    @property
    def has_figures(self) -> bool:
        """Whether the row could be a record, rather than a title or a note."""
        return sum(bool(re.match(r"\W*[NSEW]?\s?\d\d", cell)) for cell in self.cells) > 1 or self.point is not None


@dataclass
class Table:
    rows: list[Row]
    name: str = ""
    has_points: bool = False
    datum: str = ""  # as the file's own CRS states it
    starts_with_names: bool = False  # the first row is the format's own list of fields
    cut_off: bool = False  # the file says that it holds only part of what was asked for
    notes: list[Row] = field(default_factory=list)  # its titles, section headings and footnotes


def cell_at(cells: Sequence[str], column: int) -> str:
    """The cell in that column; empty if the row ends before it."""
    return cells[column] if 0 <= column < len(cells) else ""


def delimited_rows(lines: list[str], separator: str) -> list[Row]:
    try:
        return list(_rows(lines, separator))
    except csv.Error:
        # A stray quote would swallow the rows after it, so each line must stand alone.
        return [Row(number, _cells(line, separator)) for number, line in enumerate(lines, 1)]


def _rows(lines: list[str], separator: str) -> Iterator[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, strict=True, skipinitialspace=True)
    start = 1
    known: dict[str, str] = {}  # equal cells become one object, which halves the memory that a table takes
    for cells in reader:
        if reader.line_num > start and any(
            cell.count("\n") and cell.count(separator) >= len(cells) - 1 for cell in cells
        ):
            raise csv.Error("a quoted cell holds whole rows")
        yield Row(start, list(map(known.setdefault, cells, cells)))
        start = reader.line_num + 1


def _cells(line: str, separator: str) -> list[str]:
    if line.count('"') % 2:
        return [re.sub('^"', "", cell) for cell in line.split(separator)]
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
