"""Headings in two rows, of which one only qualifies the other: "Virtual" above "Channel", or "ft" below "HAAT"."""

from __future__ import annotations

import re

from .. import positions
from ..table import Row
from .meanings import datum_named, meaning_of, words_of
from .words import FILLER, HEADS, MEASURES, PARTS, UNITS, WHOSE


def _qualifies(cell: str) -> bool:
    if datum_named(cell) or positions.is_form_name(cell):
        return True
    words = words_of(cell)
    return not re.search(r"\d", cell) and len(words) < 4 and any(word in WHOSE or word in UNITS for word in words)


def is_second_row(row: Row) -> bool:
    """Whether a row only qualifies the headings next to it. A title or a record does not."""
    if row.point or not any(map(_qualifies, row.cells[1:])) or row.cells[0].strip().upper() == "NEW":
        return False
    return all(_qualifies(cell) or all(map(_is_of_headings, words_of(cell))) for cell in row.cells)


def _is_of_headings(word: str) -> bool:
    return word in HEADS or word in PARTS or word in MEASURES or bool(FILLER.fullmatch(word))


def joined(titles: list[str], others: list[Row]) -> list[str]:
    for row in filter(is_second_row, others):
        cells = (row.cells + [""] * len(titles))[: len(titles)]
        fields = [meaning.field if meaning else "" for meaning in map(meaning_of, titles)]
        for at in range(1, len(cells)):
            if not cells[at].strip() and {*fields[at - 1 : at + 1]} == {"latitude", "longitude"}:
                is_paired = sum(one in ("latitude", "longitude") for one in fields[:at]) % 2
                cells[at] = cells[at - 1] if is_paired else ""  # a merged cell stands above both
        titles = [_with(title, cell) if _qualifies(cell) else title for title, cell in zip(titles, cells)]
    return titles


def _with(title: str, cell: str) -> str:
    return f"{title} ({cell.strip(' ()[]')})" if title.strip() else cell


def repeats(cells: list[str], titles: list[str]) -> bool:
    """Whether a row is the headings again, as they were before they were joined."""
    if len(cells) != len(titles) or not any(cells):
        return False
    return all(title == cell or title.startswith(f"{cell} (") or not cell for cell, title in zip(cells, titles))
