"""A pattern from text: the stored form, or a table as the FCC and antenna makers print it."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError, quoted
from .pattern import Pattern, pattern_of
from .pattern_columns import (
    AZIMUTH_WORDS,
    FIELD_WORDS,
    GREATER_TAKEN,
    HORIZONTAL,
    OTHER_UNITS,
    UPRIGHT,
    Table,
    named_table,
)
from .pattern_formats import read_format
from .pattern_units import Cut, Points, in_unit, is_decibels, is_percent
from .pattern_words import NUMBER, Line, cells_in, labelled_points, stated_direction, states_direction

_LONGEST_TEXT, _LONGEST_WORDS = 1_000_000, 1000  # of the whole, and of a line that has letters
_MOST_LINES = 20_000
_GAIN = re.compile(r"gain[\s:=]*[\d.]+\s*(?:db[di]?)?\s*(?:\([^)]*\))?")
_POWER = re.compile(r"(?<![a-z])(?:power|pwr|erp|kw|watts)(?![a-z])")
_POWER_TITLE = re.compile(r"relative power|power (?:ratio|pattern)")
_ONE_POWER = re.compile(  # a figure of the station or the antenna, which says nothing of the table
    r"(?:power|erp)(?: gain| rating| input)?(?: ?\(\w+\))?[\s:=,]*[\d.]+(?:\s*(?:kw|watts))?"
    r"|\d\s*(?:kw|watts)(?: erp)?|(?:low|high|full|half)[ -]power"
)
_VERTICAL = re.compile(r"(?:elevation|vertical)[ -](?:plane|pattern|angle)|depression")


class Pasted(NamedTuple):
    pattern: Pattern
    rotation: float | None  # if the text states one; it is not applied to the pattern
    remarks: tuple[str, ...]  # what the user should be told of how the text was read


class _Row(NamedTuple):
    line: int
    numbers: list[float]


def stored_pattern(text: str) -> Pattern | None:
    """The pattern in a layer's `pattern` field, which may state no rotation. None if it is empty."""
    if not text.strip():
        return None
    pasted = read_pattern(text)
    if pasted.rotation:
        raise InputError("The pattern's text states a rotation. Take it out, and put it in the rotation field.")
    return pasted.pattern


def read_pattern(text: str, suffix: str = "") -> Pasted:
    """Reads a planning program's file, or a table of azimuth and field. `suffix` is that of the file, if it is one."""
    lines = _lines(text)
    cut = (read_format(lines, suffix.lower()) if lines else None) or _read_table(lines)
    pattern = pattern_of(_from_north(cut.points))
    _check_steps(pattern)
    return Pasted(pattern, cut.rotation, tuple(cut.remarks))


def _lines(text: str) -> list[Line]:
    """The lines that are not blank, in lower case."""
    if len(text) > _LONGEST_TEXT or len(text.splitlines()) > _MOST_LINES:
        raise InputError("This is far too long to be an antenna pattern.")
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    text = re.sub("[\u2212\u2013]", "-", re.sub("[\ufeff\u200b\x1a\"']", "", text))
    lines = [Line(at, line.strip(" ")) for at, line in enumerate(text.splitlines(), 1) if line.strip(" \t,;|-=_")]
    for number, line in lines:
        if len(line) > _LONGEST_WORDS and re.search(r"[a-df-z]|[\d.]{40}|\s{200}", line):
            raise InputError(f"Line {number} is far too long to be part of an antenna pattern.")
    return lines


def _read_table(lines: list[Line]) -> Cut:
    table = named_table(lines) or _plain_table(lines)
    if any(_VERTICAL.search(line.text) for line in lines):
        raise InputError("The text speaks of an elevation pattern. Give the azimuth pattern alone.")
    labelled = {line: pairs for line in table.others if (pairs := labelled_points(line.text))}
    words = [line for line in table.others if line not in labelled]
    points = table.points + [pair for pairs in labelled.values() for pair in pairs]
    remarks = [
        *table.remarks,
        *(f"Line {at}, {quoted(text)}, was taken as part of the table." for at, text in labelled),
    ]
    unit = table.unit or _titled_unit(points, words)
    cut = in_unit(points, unit) if unit else Cut(points, [])
    if not is_decibels(unit):
        _check_not_power(words, lines)
    rotation, said = stated_direction(words, pattern_of(_from_north(cut.points)))
    return Cut(cut.points, remarks + cut.remarks + said, rotation)


def _check_not_power(words: list[Line], lines: list[Line]) -> None:
    """Refuses a table titled as power, or that speaks of power and never of field: it may hold its squares."""
    title = next((line for line in words if _POWER.search(_ONE_POWER.sub("", line.text))), None)
    of_field = [line for line in lines if FIELD_WORDS.search(re.sub(r"\brel\b\W*(?=p|erp)", "", line.text))]
    is_titled = title and _POWER_TITLE.search(title.text) and not any(_POWER.search(line.text) for line in of_field)
    if title and (is_titled or not of_field):
        raise InputError(
            f"Line {title.number}, {quoted(title.text)}, speaks of power. Give the relative field, which is the "
            "square root of relative power, with no heading but Azimuth and Field."
        )


def _titled_unit(points: Points, words: list[Line]) -> str:
    """A title that says dB or percent, if the values cannot be relative field."""
    if all(0 <= value <= 1 for _, value in points):
        return ""
    titles = (_GAIN.sub("", line.text) for line in words)
    return next((text for text in titles if not re.search(r"\d", text) and (is_decibels(text) or is_percent(text))), "")


def _plain_table(lines: list[Line]) -> Table:
    """A table of pairs, or one whose headings cannot be matched to its columns one by one."""
    rows, words = _rows(lines)
    if not rows:
        raise InputError("No pattern was found. Give an azimuth and its relative field on each line, as in: 10 0.98")
    heading = _heading([text for number, text in words if number < rows[0].line])
    width, places, unit = _columns(heading, all(len(row.numbers) == 2 for row in rows))
    points, remarks = _points(rows, width, places)
    return Table(points, unit, remarks, words)


def _from_north(points: Points) -> Points:
    """The points with azimuths from 0 to 360 degrees. Makers often tabulate from -180 to 180."""
    azimuths = [azimuth for azimuth, _ in points]
    is_signed = -180 <= min(azimuths) <= -90 and 90 <= max(azimuths) <= 180
    return [(azimuth % 360, field) for azimuth, field in points] if is_signed else points


def _heading(lines: list[str]) -> str:
    """The column headings among these lines, less any mention of the antenna's gain, which is no column."""
    return " ".join(_GAIN.sub("", line) for line in lines if _is_heading(line))


def _is_heading(line: str) -> bool:
    """Whether a line heads the columns, as against a title such as 'ERP: 6 kW'."""
    return not re.search(r"\d", line) or bool(AZIMUTH_WORDS.search(line) and not states_direction(line))


def _rows(lines: list[Line]) -> tuple[list[_Row], list[Line]]:
    """The lines of numbers, and the lines of words."""
    rows, words = [], []
    for line in lines:
        cells = cells_in(line.text)
        are_numbers = [bool(NUMBER.fullmatch(cell)) for cell in cells]
        if cells and all(are_numbers):
            rows.append(_Row(line.number, [float(cell) for cell in cells]))
        elif cells and _is_spoiled_row(cells, are_numbers, bool(rows)) and not _is_worded(line.text):
            spoiled = cells[are_numbers.index(False)]
            raise InputError(
                f"Line {line.number} of the pattern has {quoted(spoiled)}, which is not a number. "
                "Mend it, or give each column a heading."
            )
        elif cells:
            words.append(line)
    return rows, words


def _is_worded(text: str) -> bool:
    return states_direction(text) or bool(labelled_points(text))


def _is_spoiled_row(cells: list[str], are_numbers: list[bool], has_begun: bool) -> bool:
    """Whether a line is a row with a mistyped number. To skip it as words would drop a point, perhaps the null."""
    if are_numbers[0]:
        return has_begun or len(cells) == 2 or 2 * sum(are_numbers) >= len(cells)
    if any(word in cells[0] for word in ("rotat", "erp", "total", "rms", "page")):
        return False
    return sum(are_numbers) > len(cells) / 2 or (
        len(cells) == 2 and are_numbers[1] and bool(re.search(r"\d", cells[0]))
    )


def _columns(heading: str, is_pairs: bool) -> tuple[int, list[int], str]:
    """How many columns go with each azimuth, which of them hold the field, and its unit if it is not relative."""
    groups = [group for group in AZIMUTH_WORDS.split(heading)[1:] if re.search("[a-z%]", group)] or [heading]
    group = next((one for one in groups if FIELD_WORDS.search(one) or OTHER_UNITS.search(one)), "")
    # A unit in brackets belongs to the name before it: "field (dB)" is one column, and is not relative field.
    plain = re.sub(
        r"rel(ative|\.)?[\s_-]*(?=field|pow|pwr|volt|db|erp|gain|[ep]/[ep])|field[\s_]*(?=squared)", "", group
    )
    names = re.findall(r"[a-z/%]+(?:\s*[(\[][^)\]]*[)\]])?", plain)
    kinds = ["other" if OTHER_UNITS.search(name) else "field" if FIELD_WORDS.search(name) else "" for name in names]
    kinds = [kind for kind in kinds if kind]
    places = [place for place, kind in enumerate(kinds, 1) if kind == "field"]
    is_polarised = len(places) == 2 and HORIZONTAL.search(group) and UPRIGHT.search(group)
    if "other" not in kinds and not is_polarised:
        return 2, [1], ""
    if "field" not in kinds or (
        len(kinds) == 2 and re.search(r"field\W+(?:in )?(?:db|%|percent)\W*$", group) and is_pairs
    ):
        return 2, [1], heading
    if len(places) > 1 and not is_polarised:
        raise InputError(f"The pattern's heading, {quoted(heading)}, names several columns of field. Give one alone.")
    return len(kinds) + 1, places, ""


def _points(rows: list[_Row], width: int, places: list[int]) -> tuple[Points, list[str]]:
    if all(len(row.numbers) == 1 for row in rows):  # a web page's table, pasted a cell to a line
        rows = [_Row(rows[0].line, [row.numbers[0] for row in rows])]
        if min(rows[0].numbers[1:], default=0) > 1:
            raise InputError("The pattern has only one column. Give each azimuth and its relative field.")
        if max(rows[0].numbers) <= 1:
            raise InputError("The pattern has fields but no azimuths. Put each azimuth before its field.")
    elif len(rows) == 2 and len(rows[0].numbers) == len(rows[1].numbers) and max(rows[1].numbers) <= 1:
        return list(zip(rows[0].numbers, rows[1].numbers)), []  # azimuths across the page, and fields below them
    if all(len(row.numbers) == 2 and row.numbers[0] <= 1 for row in rows) and any(row.numbers[1] > 180 for row in rows):
        return [(row.numbers[1], row.numbers[0]) for row in rows], ["The field was taken from the first column."]
    points: Points = []
    for line, numbers in rows:
        if len(numbers) % width:
            wanted = "pairs of azimuth and relative field" if width == 2 else f"the {width} columns of its heading"
            raise InputError(f"Line {line} of the pattern has {len(numbers)} number(s), which do not make {wanted}.")
        points += zip(numbers[::width], map(max, zip(*(numbers[place::width] for place in places))))
    _check_pairs(rows, width)
    if len(places) > 1:
        return points, [GREATER_TAKEN]
    return points, ["Only the column of relative field was read."] if width > 2 else []


def _check_pairs(rows: list[_Row], width: int) -> None:
    """Refuses unheaded columns that may be azimuth, field, dB and kW, whose dB would pass for azimuths."""
    first = [row.numbers[0] for row in rows]
    later = [row.numbers[width] for row in rows if len(row.numbers) > width]
    if len(later) > 8 and max(first) - min(first) > 300 and max(later) - min(later) < 100:
        raise InputError("The pattern has columns that are not azimuth and relative field. Give those two alone.")


def _check_steps(pattern: Pattern) -> None:
    """Refuses a table of every 10 degrees that has lost some rows, which would be filled in by a guess."""
    missing = sorted(set(range(0, 360, 10)) - set(pattern.azimuths))
    if 0 < len(missing) <= 9:
        raise InputError(f"The pattern has every 10 degrees but {', '.join(map(str, missing))}. Is part of it lost?")
