"""A pattern's table by the names of its columns, where a line of headings has one name for each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError, quoted
from .pattern_units import Points, is_decibels, is_percent
from .pattern_words import NUMBER, Line, cells_in, labelled_points

FIELD_WORDS = re.compile(r"field|\brel\b|e/e|voltage|\brf\b")
OTHER_UNITS = re.compile(
    r"(?<![a-z])(?:db[kdirwmu]?|decibels?|kw|erp|power|pwr|pow|p/p[a-z]*|squared|watts?|gain|percent|pct)(?![a-z])|%"
)
AZIMUTH_WORDS = re.compile(r"(?<![a-z])(?:az|azi|azim|azimuths?|bearings?|angles?|deg|degrees?|radials?)(?![a-z])")
HORIZONTAL, UPRIGHT = (
    re.compile(rf"(?<![a-z])(?:{words})(?:pol)?(?![a-z])") for words in ("h|hor[a-z]*", "v|vert[a-z]*")
)
GREATER_TAKEN = "The greater of the horizontal and the vertical field was taken at each azimuth."
_ROTATION = re.compile(r"rotat|orient|(?<![a-z])rot(?![a-z])")
_NO_AZIMUTH = re.compile(r"phase|tilt|elev|depress|haat|dist|km")
_NO_FIELD = re.compile(r"pow|pwr|v/m|strength|phase|dbu")
_NAME = re.compile(
    r"(?:(?:rel\.?|relative|true|h|v|[hv]-?pol)\s+)*[^\s(\[]+(?:\s+(?:value|ratio|%)(?!\S))?(?:\s*[(\[][^)\]]*[)\]])?"
)
_UNITS = re.compile(r"[(\[][^)\]]*[)\]]|\S+")


class Table(NamedTuple):
    points: Points
    unit: str  # the heading of its values, if they are not relative field
    remarks: list[str]
    others: list[Line]  # the lines that are no part of it


class _Columns(NamedTuple):
    """The names of one group of columns, which may be repeated across the page, and the places of those to read."""

    names: list[str]
    groups: int
    azimuth: int
    values: list[int]
    unit: str


def named_table(lines: list[Line]) -> Table | None:
    """None unless a line names the azimuth and the field, dB or percent among as many columns as the rows have."""
    first = next((at for at, line in enumerate(lines) if at and _is_row(line.text)), 0)
    for start in range(first - 1, max(first - 3, -1), -1):
        for mark, names in _headings(lines[start:first]):
            columns = _columns(names)
            is_fit = columns and len(columns.names) > 2 and _fits(_split(lines[first].text, mark), columns)
            if columns and is_fit:
                return _table(lines[:start], lines[first:], mark, columns)
    return None


def _is_row(text: str) -> bool:
    cells = cells_in(text)
    count = sum(bool(NUMBER.fullmatch(cell)) for cell in cells)
    return count >= 2 and (
        bool(NUMBER.fullmatch(cells[0])) or bool(re.search(r"[\t,;|]", text)) or 2 * count > len(cells)
    )


def _headings(lines: list[Line]) -> Iterator[tuple[str, list[str]]]:
    """The ways to part a line of headings, and any line of units below it, each with the mark that parts its rows."""
    texts = [line.text for line in lines]
    ways = [(mark, [text.split(mark) for text in texts]) for mark in "\t;|," if mark in texts[0]]
    ways.append(("", [re.split(r"\s{2,}", text) for text in texts]))
    ways.append(("", [_NAME.findall(texts[0]), *map(_UNITS.findall, texts[1:])]))
    for mark, rows in ways:
        if len(set(map(len, rows))) == 1:
            yield mark, [" ".join(parts).replace("_", " ").strip() for parts in zip(*rows)]


def _is_azimuth(name: str) -> bool:
    is_other = _ROTATION.search(name) or _NO_AZIMUTH.search(name) or FIELD_WORDS.search(name)
    return bool(AZIMUTH_WORDS.search(name)) and not is_other


def _is_field(name: str) -> bool:
    return bool(FIELD_WORDS.search(name)) and not OTHER_UNITS.search(name) and not _NO_FIELD.search(name)


def _columns(names: list[str]) -> _Columns | None:
    groups = sum(map(_is_azimuth, names))
    group = names[: len(names) // groups] if groups else []
    if not group or group * groups != names:
        return None
    azimuth = next(at for at, name in enumerate(group) if _is_azimuth(name))
    for is_wanted in (_is_field, is_percent, lambda name: is_decibels(name) and "dbu" not in name):
        places = [at for at, name in enumerate(group) if at != azimuth and is_wanted(name)]
        level, upright = ([at for at in places if words.search(group[at])] for words in (HORIZONTAL, UPRIGHT))
        if is_wanted is _is_field and len(places) > 1:
            is_polarised = len(places) == 2 and len(level) == len(upright) == 1
            return _Columns(group, groups, azimuth, places, "") if is_polarised else None
        if level and upright:
            return None
        if places:
            return _Columns(group, groups, azimuth, places[:1], "" if is_wanted is _is_field else group[places[0]])
    return None


def _split(text: str, mark: str) -> list[str]:
    if not mark:
        return cells_in(text)
    return [re.sub(r"\s*(?:°|%|deg[a-z]*)$", "", cell.strip()).replace(",", ".") for cell in text.split(mark)]


def _fits(cells: list[str], columns: _Columns) -> bool:
    """Whether a row has a cell for each heading. The last column may be one of words, or empty."""
    count = len(columns.names) * columns.groups
    has_remarks = columns.groups == 1 and bool(re.search(r"note|remark|comment|descr", columns.names[-1]))
    is_worded = len(cells) > count and not NUMBER.fullmatch(cells[count - 1])
    return len(cells) == count or is_worded or (has_remarks and len(cells) == count - 1)


def _table(above: list[Line], lines: list[Line], mark: str, columns: _Columns) -> Table:
    width, wanted = len(columns.names), [columns.azimuth, *columns.values]
    rows: list[list[str]] = []
    others = list(above)
    for line in lines:
        cells = _split(line.text, mark)
        groups = [cells[at : at + width] for at in range(0, min(len(cells), width * columns.groups), width)]
        groups = [group for group in groups if any(group)]
        is_whole = _fits(cells, columns) or (len(cells) % width == 0 and len(cells) < width * columns.groups)
        if is_whole and all(at < len(group) and NUMBER.fullmatch(group[at]) for group in groups for at in wanted):
            rows += groups
        elif labelled_points(line.text):
            others.append(line)
        elif re.match(r"[+-]?\.?\d", line.text) or (is_whole and any(map(NUMBER.fullmatch, cells[1:]))):
            raise InputError(f"Line {line.number} of the pattern, {quoted(line.text)}, does not fit the headings.")
        else:
            others.append(line)
    points = [(float(row[columns.azimuth]), max(float(row[at]) for at in columns.values)) for row in rows]
    turning = [at for at, name in enumerate(columns.names) if _ROTATION.search(name)]
    turns = {cell for row in rows for at in turning for cell in row[at : at + 1] if cell}
    others += [Line(lines[0].number, f"rotation {cell}") for cell in sorted(turns)]
    unread = [quoted(name) for at, name in enumerate(columns.names) if name and at not in (*wanted, *turning)]
    remarks = [GREATER_TAKEN] * (len(columns.values) > 1) + [f"Columns not used: {', '.join(unread)}."] * bool(unread)
    return Table(points, columns.unit, remarks, others)
