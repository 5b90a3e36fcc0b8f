"""The pattern files of planning programs: MSI Planet, NSMA, EDX, Radio Mobile and SPLAT!.

Each reader takes a file's lines in lower case and its suffix, and returns None if the file is not of its format.
"""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError, quoted
from .pattern import pattern_of
from .pattern_units import Cut, Points, from_gains, from_losses
from .pattern_words import Line, numbers_in, stated_direction

_NO_VERTICAL = "The file's vertical pattern was not taken."
_MSI_PLANE = re.compile(r"(horizontal|vertical)[\s,;]+(\d{1,5})[\s,;]*")
_MSI_FACTS = re.compile(r"(?:frequency|[hv]_width|front_to_back)\b")
_NSMA_FIELD = re.compile(r"([a-z][a-z\d]{5}):[\s,;]*(.*?)[\s,;]*")
_NSMA_PLANES = {"az": True, "h": True, "el": False, "v": False}  # whether each is horizontal
_NSMA_REMARKS = re.compile(r"descr|comnt|field|mdgain|eltilt")
_EDX_TITLE = re.compile(r".*[\s,;][+-]?[\d.]+[\s,;]+(\d)[\s,;]*")
_EDX_END = [999.0]
_RADIO_MOBILE_LINES = (360, 540, 541, 720)  # of its three versions; the second is written both ways
_COMMENT = re.compile(r";[^a-z;]*[a-z].*")
_LOPSIDED = 0.02


def read_format(lines: list[Line], suffix: str) -> Cut | None:
    """The horizontal pattern in a file of one of these formats. Its content counts before its suffix."""
    readers = {"NSMA": _nsma, "MSI Planet": _msi, "EDX": _edx, "Radio Mobile": _radio_mobile, "SPLAT!": _splat}
    for name, read in readers.items():
        if cut := read(lines, suffix):
            return cut._replace(remarks=[f"It was read in the {name} format.", *cut.remarks])
    return None


def _pairs(lines: list[Line]) -> Points:
    points = []
    for line in lines:
        numbers = numbers_in(line.text)
        if len(numbers) != 2:
            raise InputError(f"Line {line.number} of the pattern, {quoted(line.text)}, is not an angle and a value.")
        points.append((numbers[0], numbers[1]))
    return points


def _counted(lines: list[Line], count: str) -> Points:
    points = _pairs(lines)
    if not points or numbers_in(count) != [len(points)]:
        raise InputError(f"The file announces {quoted(count)} azimuths, but has {len(points)}. Is it cut off?")
    return _from_zero(points)


def _finished(cut: Cut, words: list[Line], has_vertical: bool) -> Cut:
    """The cut with the direction that the file's words state, and with what was left out."""
    rotation, remarks = stated_direction(words, pattern_of(_from_zero(cut.points)))
    return Cut(cut.points, [*cut.remarks, *[_NO_VERTICAL] * has_vertical, *remarks], rotation)


def _from_zero(points: Points) -> Points:
    return [(azimuth + 360 * (azimuth < 0), field) for azimuth, field in points]


def _with_sense(cut: Cut) -> Cut:
    """For a format that makers write in either sense, which matters if the pattern's two sides differ."""
    pattern = pattern_of(cut.points)
    if all(abs(pattern.field(-azimuth) - field) <= _LOPSIDED for azimuth, field in cut.points):
        return cut
    remark = "Its angles were taken as clockwise. Makers differ in that: compare the plot with the maker's."
    return cut._replace(remarks=[*cut.remarks, remark])


def _msi(lines: list[Line], suffix: str) -> Cut | None:
    """Keywords, then HORIZONTAL and VERTICAL, each with its count of angles and their dB below the peak."""
    planes = [(at, match) for at, line in enumerate(lines) if (match := _MSI_PLANE.fullmatch(line.text))]
    ends = [*(at for at, _ in planes[1:]), len(lines)]
    level = [(lines[at + 1 : end], match[2]) for (at, match), end in zip(planes, ends) if match[1] == "horizontal"]
    if not level:
        return None
    if len(level) > 1:
        raise InputError("The file has several horizontal patterns. Give one alone.")
    words = [line for line in lines[: planes[0][0]] if not _MSI_FACTS.match(line.text)]
    return _finished(_with_sense(from_losses(_counted(*level[0]))), words, len(planes) > 1)


class _NsmaCut(NamedTuple):
    fields: dict[str, str]  # those in force at its first point
    lines: list[Line]


def _nsma_cuts(lines: list[Line]) -> tuple[list[_NsmaCut], list[Line]]:
    """The cuts, and the lines of free text."""
    fields: dict[str, str] = {}
    cuts: list[_NsmaCut] = []
    words = []
    for line in lines:
        match = _NSMA_FIELD.fullmatch(line.text.partition("!")[0])
        if match and match[1] == "patcut":
            fields = {name: value for name, value in fields.items() if name in ("gunits", "patfre")}
            cuts.append(_NsmaCut(fields, []))
        elif match and cuts and cuts[-1].lines:
            fields = dict(fields)
        if match:
            fields[match[1]] = match[2]
        if line.text.startswith("!") or (_NSMA_REMARKS.match(line.text) if match else not cuts):
            words.append(line)
        elif not match:
            cuts[-1].lines.append(line._replace(text=line.text.partition("!")[0]))
    return cuts, words


def _nsma(lines: list[Line], suffix: str) -> Cut | None:
    """WG16.99.050: named fields, and a cut for each frequency, plane and polarization."""
    if not any(line.text.startswith("patcut:") for line in lines):
        return None
    cuts, words = _nsma_cuts(lines)
    level = [cut for cut in cuts if _NSMA_PLANES.get(cut.fields["patcut"])]
    wanted = [cut for cut in level if len(set(cut.fields.get("polari", "").replace(" ", "").split("/"))) == 1]
    if not wanted:
        raise InputError("The file has no co-polar cut in the horizontal plane (PATCUT AZ or H).")
    if len(frequencies := sorted({cut.fields.get("patfre", "") for cut in wanted})) > 1:
        raise InputError(f"The file has patterns for {quoted(', '.join(frequencies))} MHz. Take out all but yours.")
    unit = wanted[0].fields.get("gunits", "").rpartition("/")[2].strip()
    if unit not in ("dbr", "dbi", "dbd", "lin"):
        raise InputError(f"The file's GUNITS gives {quoted(unit)} for its pattern, and not DBR, DBI, DBD or LIN.")
    tables = [_counted(cut.lines, cut.fields.get("nupoin", str(len(cut.lines)))) for cut in wanted]
    if unit == "dbr" and max(db for table in tables for _, db in table) > 1:
        raise InputError("The file's GUNITS says dB relative to the peak, but it has values above 0.")
    points = _greatest(tables)
    cut = Cut(points, ["Its linear values were taken as relative field."]) if unit == "lin" else from_gains(points)
    cut.remarks.extend(["The greater of its polarizations was taken at each azimuth."] * (len(wanted) > 1))
    cut.remarks.extend(["Its cross-polar patterns were not taken."] * (len(level) > len(wanted)))
    return _finished(_with_sense(cut), words, len(cuts) > len(level))


def _greatest(tables: list[Points]) -> Points:
    """The greatest value at each azimuth. Both -180 and 180 may be given, a rounding apart."""
    if len({frozenset(azimuth % 360 for azimuth, _ in table) for table in tables}) > 1:
        raise InputError("The file's horizontal cuts are not at the same azimuths. Take out all but one.")
    return list(dict(sorted((azimuth % 360, value) for table in tables for azimuth, value in table)).items())


def _edx(lines: list[Line], suffix: str) -> Cut | None:
    """A name, the gain, and 1 for field or 2 for dB; the azimuths; 999; then slices of the vertical pattern."""
    title = _EDX_TITLE.fullmatch(" " + lines[0].text)
    end = next((at for at, line in enumerate(lines) if numbers_in(line.text)[:1] == _EDX_END), None)
    if not title or (end is None and (suffix != ".pat" or numbers_in(lines[0].text))):
        return None
    if end is None:
        raise InputError("The file lacks the 999 that ends an EDX pattern's azimuths. Is it cut off?")
    if title[1] not in "12":
        raise InputError("The first line of an EDX pattern ends in 1 for relative field, or in 2 for dB.")
    points = _pairs(lines[1:end])
    if title[1] == "2" and points and min(db for _, db in points) == 0 < max(db for _, db in points):
        raise InputError("The file's dB run upward from 0, as losses do. An EDX pattern gives gains.")
    cut = Cut(points, []) if title[1] == "1" else from_gains(points)
    return _finished(cut, lines[:1], len(lines) > end + 2)


def _radio_mobile(lines: list[Line], suffix: str) -> Cut | None:
    """A gain in dB on each line: 360 clockwise from the front, then perhaps the vertical plane."""
    rows = [numbers_in(re.sub(r"^([+-]?\d+),(\d+)$", r"\1.\2", line.text)) for line in lines]
    values = [row[0] for row in rows if len(row) == 1]
    is_gains = bool(values) and (max(values) <= 0 or (suffix == ".ant" and min(values) < 0))
    if not is_gains or len(values) < 0.9 * len(lines):
        return None
    if spoiled := next((line for line, row in zip(lines, rows) if len(row) != 1), None):
        raise InputError(f"Line {spoiled.number} of the pattern, {quoted(spoiled.text)}, is not one value in dB.")
    if len(values) not in _RADIO_MOBILE_LINES:
        raise InputError(f"The pattern has {len(values)} values and no azimuths. Radio Mobile's has 360, 540 or 720.")
    return _finished(from_gains([(float(at), db) for at, db in enumerate(values[:360])]), [], len(values) > 360)


def _splat(lines: list[Line], suffix: str) -> Cut | None:
    """The clockwise rotation alone on a line, then azimuths and relative fields. A semicolon starts a comment."""
    comments = [line for line in lines if _COMMENT.search(line.text)]
    bare = [line._replace(text=_COMMENT.sub("", line.text)) for line in lines]
    bare = [line for line in bare if line.text.strip()]
    if len(bare) < 2 or len(first := numbers_in(bare[0].text)) != 1 or len(numbers_in(bare[1].text)) != 2:
        return None
    if abs(first[0]) > 360 or (suffix != ".az" and first[0] == len(bare) - 1):
        raise InputError(f"Line {bare[0].number} of the pattern has {first[0]:g} alone, which may be no rotation.")
    rotation = first[0] % 360
    remarks = [f"Its first line states a rotation of {rotation:g}°."] * bool(rotation)
    remarks += [f"Not used: the comment {quoted(line.text.partition(';')[2].strip())}." for line in comments[:5]]
    return Cut(_pairs(bare[1:]), remarks, rotation)
