"""A pattern from text: the stored form, or a table as the FCC and antenna makers print it."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ..errors import InputError, quoted
from .pattern import Pattern, pattern_of

_LONGEST_TEXT = 200_000
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?", re.ASCII)
_ROTATION = re.compile(
    r"(?<!\bno )(?:rotat|orient|\bturned)\w*(?:(?!\b(?:none?|not?|nil|n/?a|id)\b)[^\d\n-]){0,30}(-?\d+(?:[.,]\d+)?)"
)
_BACKWARDS = re.compile(r"(?:counter|anti)[ -]?clock|\bccw\b")
_GAIN = re.compile(r"gain[\s:=]*[\d.]+\s*(?:db[di]?)?\s*(?:\([^)]*\))?")
_HORIZONTAL, _UPRIGHT = (
    re.compile(rf"(?<![a-z])(?:{words})(?:pol)?(?![a-z])") for words in ("h|hor[a-z]*", "v|vert[a-z]*")
)
_DEGREES = re.compile(r"(?<=[\d.])\s?(?:°\s?t?|deg(?:rees)?\b\.?)")
_FIELD_WORDS = re.compile(r"field|\brel\b|e/e|voltage|\brf\b")
_OTHER_UNITS = re.compile(
    r"(?<![a-z])(?:db[kdi]?|kw|erp|power|pwr|pow|p/p[a-z]*|squared|watts?|gain|percent)(?![a-z])|%"
)
_AZIMUTH_WORDS = re.compile(r"(?<![a-z])(?:az|azi|azim|azimuths?|bearings?|angles?|deg|degrees?|radials?)(?![a-z])")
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


def read_pattern(text: str) -> Pasted:
    """Reads a table of azimuth and relative field, in one or more pairs of columns. Other columns need headings."""
    if len(text) > _LONGEST_TEXT:
        raise InputError("This is far too long to be an antenna pattern.")
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).lower()
    text = re.sub("[\u2212\u2013]", "-", re.sub("[\ufeff\u200b\"']", "", text))
    rows, prose = _rows(text.splitlines())
    if not rows:
        raise InputError("No pattern was found. Give an azimuth and its relative field on each line, as in: 10 0.98")
    heading = _heading([line for number, line in prose if number < rows[0].line])
    if any(_VERTICAL.search(line) for _, line in prose):
        raise InputError("The text speaks of an elevation pattern. Give the azimuth pattern alone.")
    if any(_BACKWARDS.search(line) for _, line in prose):
        raise InputError("The text speaks of counterclockwise angles. Give azimuths clockwise from true north.")
    points, remarks = _points(rows, heading)
    pattern = pattern_of(_from_north(points))
    _check_steps(pattern)
    rotation = _rotation([line for _, line in prose])
    if rotation:
        remarks.append(f"The text states a rotation of {rotation:g}°. Check that the table does not already hold it.")
    return Pasted(pattern, rotation, tuple(remarks))


def _from_north(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The points with azimuths from 0 to 360 degrees. Makers often tabulate from -180 to 180."""
    azimuths = [azimuth for azimuth, _ in points]
    is_signed = -180 <= min(azimuths) <= -90 and 90 <= max(azimuths) <= 180
    return [(azimuth % 360, field) for azimuth, field in points] if is_signed else points


def _heading(lines: list[str]) -> str:
    """The column headings among these lines, less any mention of the antenna's gain, which is no column."""
    return " ".join(_GAIN.sub("", line) for line in lines if _is_heading(line))


def _is_heading(line: str) -> bool:
    """Whether a line heads the columns, as against a title such as 'ERP: 6 kW'."""
    return not re.search(r"\d", line) or bool(_AZIMUTH_WORDS.search(line) and not _ROTATION.search(line))


def _cells(line: str) -> list[str]:
    line = _DEGREES.sub(" ", line).strip()
    words = [word for word in re.split(r"[\s;|:=]+", line) if word]
    # A comma is a decimal one only where something else parts the columns, and no point is in use.
    if len(words) > 1 and all(re.fullmatch(r"[+-]?\d+(,\d+)?(e[+-]?\d+)?", word) for word in words):
        return [word.replace(",", ".") for word in words]
    return [cell for word in words for cell in word.split(",") if cell]


def _rows(lines: list[str]) -> tuple[list[_Row], list[tuple[int, str]]]:
    """The lines of numbers, and the lines of words."""
    rows, prose = [], []
    for number, line in enumerate(lines, 1):
        cells = _cells(line)
        are_numbers = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if cells and all(are_numbers):
            rows.append(_Row(number, [float(cell) for cell in cells]))
        elif cells and _is_spoiled_row(cells, are_numbers, bool(rows)):
            spoiled = cells[are_numbers.index(False)]
            raise InputError(
                f"Line {number} of the pattern has {quoted(spoiled)}, which is not a number. "
                "Mend it, or take out any column of remarks."
            )
        elif cells:
            prose.append((number, line))
    return rows, prose


def _is_spoiled_row(cells: list[str], are_numbers: list[bool], has_begun: bool) -> bool:
    """Whether a line is a row with a mistyped number. To skip it as words would drop a point, perhaps the null."""
    if are_numbers[0]:
        return has_begun or len(cells) == 2 or 2 * sum(are_numbers) >= len(cells)
    if any(word in cells[0] for word in ("rotat", "erp", "total", "rms", "page")):
        return False
    return sum(are_numbers) > len(cells) / 2 or (
        len(cells) == 2 and are_numbers[1] and bool(re.search(r"\d", cells[0]))
    )


def _columns(heading: str) -> tuple[int, list[int]]:
    """How many columns go with each azimuth, and which of them hold relative field."""
    groups = [group for group in _AZIMUTH_WORDS.split(heading)[1:] if re.search("[a-z%]", group)] or [heading]
    group = next((one for one in groups if _FIELD_WORDS.search(one) or _OTHER_UNITS.search(one)), "")
    # A unit in brackets belongs to the name before it: "field (dB)" is one column, and is not relative field.
    plain = re.sub(
        r"rel(ative|\.)?[\s_-]*(?=field|pow|pwr|volt|db|erp|gain|[ep]/[ep])|field[\s_]*(?=squared)", "", group
    )
    names = re.findall(r"[a-z/%]+(?:\s*[(\[][^)\]]*[)\]])?", plain)
    kinds = ["other" if _OTHER_UNITS.search(name) else "field" if _FIELD_WORDS.search(name) else "" for name in names]
    kinds = [kind for kind in kinds if kind]
    places = [place for place, kind in enumerate(kinds, 1) if kind == "field"]
    is_polarised = len(places) == 2 and _HORIZONTAL.search(group) and _UPRIGHT.search(group)
    if "other" not in kinds and not is_polarised:
        return 2, [1]
    if "field" not in kinds:
        raise InputError(
            f"The pattern's heading, {quoted(heading)}, names dB, power or percent. Give the relative field, 0 to 1."
        )
    if len(places) > 1 and not is_polarised:
        raise InputError(f"The pattern's heading, {quoted(heading)}, names several columns of field. Give one alone.")
    return len(kinds) + 1, places


def _points(rows: list[_Row], heading: str) -> tuple[list[tuple[float, float]], list[str]]:
    width, places = _columns(heading)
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
    points: list[tuple[float, float]] = []
    for line, numbers in rows:
        if len(numbers) % width:
            wanted = "pairs of azimuth and relative field" if width == 2 else f"the {width} columns of its heading"
            raise InputError(f"Line {line} of the pattern has {len(numbers)} number(s), which do not make {wanted}.")
        points += zip(numbers[::width], map(max, zip(*(numbers[place::width] for place in places))))
    _check_pairs(rows, width)
    if len(places) > 1:
        return points, ["The greater of the horizontal and the vertical field was taken at each azimuth."]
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


def _rotation(lines: list[str]) -> float | None:
    stated = {float(match[1].replace(",", ".")) % 360 for line in lines for match in _ROTATION.finditer(line)}
    if len(stated) > 1:
        raise InputError("The pattern's text states more than one rotation.")
    return stated.pop() if stated else None
