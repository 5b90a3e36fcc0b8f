"""Columns that bear on the antenna and were not read. Each is named, or asked about if a guess would replace it."""

from __future__ import annotations

import re
from itertools import islice
from typing import NamedTuple

from ...core.coverage import listed
from .contents import Contents
from .layout import Layout
from .meanings import meaning_of, words_of
from .words import MEASURES, OTHER, WHOSE

_MOST_NAMED, _MOST_SEARCHED = 12, 2000  # columns, and rows
_RESULTS = re.compile(r"(?i)haat_used|highest_er|pattern_er|zone_|my_")  # our own columns, whole or cut by a shapefile
_OF_EQUIPMENT = re.compile(r"\b(tilt|gain|length|stl|link|id)\b")
_PLACE = "(tower|twr|structure|mast|building|site)"
_ELSEWHERE = re.compile(rf"\b(to|overall|{_PLACE})\b")
# The antenna's own figure, in a heading that also says where the antenna is: "Antenna height on tower".
_ANTENNA, _HEIGHT = r"(ant|antenna|radiation|cent(er|re)\w*|cor|rc)", "(height|hgt|ht|elevation|elev|agl|amsl)"
_ON_STRUCTURE = re.compile(
    rf"\b({_ANTENNA} (mount\w* )?{_HEIGHT}|{_HEIGHT} (of|to) (the )?{_ANTENNA}(?! {_PLACE})|(on|up) (the )?{_PLACE})\b"
)
_BEARING = re.compile(
    r"(?i)\s*(-?([12]?\d?\d|3[0-5]\d|360)([.,]\d+)?\s*(°|deg[a-z]*)?\s*(t|true)?|[sew]|[nsew]?[ns][ew]|(north|south|east|west){1,2})\s*"
)
_NO_BEARINGS = (MEASURES - {"az", "azimuth", "bearing", "rot", "rotation"}) | {"pct", "zone", "floor", "floors", "tilt"}


class _Subject(NamedTuple):
    name: str
    fields: tuple[str, ...]  # any of them gives it
    heading: str  # words that speak of it
    own_heading: str  # words that make it the antenna's own figure
    cell: str  # a cell that gives it under any heading


_TURN = r"rot|rotat\w*|\w*orient\w*|aim|aimed|boresight|skew"
_ROTATION = _Subject(
    "rotation",
    ("rotation",),
    rf"{_TURN}|\w*rotation\w*|\w*azimuth|az|azi|azm|bearing|brg|heading|direction|pointing|facing|lobe|turn|turned|angle|^deg(rees)?$",
    rf"{_TURN}|ant|antenna|pattern",
    rf"\b({_TURN}|turned|pointed|pointing)\b\D{{0,20}}\d|\d\s*(°|deg\w*)\s*({_TURN})\b",
)
_BEARINGS = _ROTATION._replace(heading="(?!)")  # known by its cells alone
_SUBJECTS = (
    _ROTATION,
    _Subject(
        "pattern",
        ("pattern",),
        r"\w*pattern\w*|patt?|rel\w* field",
        "(?!)",
        r"(\b\d{1,3}[:=,\s]\s?([01]?\.\d+|[01])([\s;,|]+|$)){4}",
    ),
    _Subject(
        "power",
        ("erp_kw", "vertical_erp_kw"),
        r"e?i?rp|power|pwr|tpo|watts?|wattage|[km]?w|kilowatts?|db[kmw]",
        "erp|radiated",
        r"\d\s*(kw|watts)\b",
    ),
    _Subject(
        "height",
        ("height_agl_m", "rcamsl_m", "haat_m"),
        r"\w*height\w*|hgt|ht|\w*haat|aat|\w*agl|\w*msl|asl|"
        r"elev|elevation|altitude|radiation|rad cent\w*|cor|rc|centerline|m|met(er|re)s|ft|feet",
        r"ant|antenna\w*|radiation|rad|cor|rc\w*|\w*haat|aat|cent(er|re)\w*|average|"
        r"mount\w*|(on|up) (the )?(tower|mast)",
        r"\d\s*(m|ft|feet|meters)\s*(haat|rcagl|rcamsl)\b|\b(haat|rcagl|rcamsl)\W{0,3}\d",
    ),
    _Subject("frequency", (), "freq|frequency|mhz", "(?!)", "(?!)"),
)


def account_for(layout: Layout, contents: Contents, open_fields: list[str], for_sites: bool) -> None:
    """Adds a remark that names these columns, and a question for each that may hold what no other column gives."""
    unread = []
    is_turnable = _has_pattern_to_turn(layout, contents, for_sites)
    _ask_about_gain(layout, contents, open_fields)
    for column in layout.unused:
        title = layout.titles[column]
        subject = None if _RESULTS.match(title) else _subject_of(title, contents, column)
        if subject is None and is_turnable and _may_be_bearings(title, contents, column):
            subject = _BEARINGS
        if subject is None or not _says_something(contents, column):
            continue
        unread.append(layout.title(column))
        # A height above ground or sea level would win over a HAAT, so only another HAAT is made idle by one.
        giving = [name for name in subject.fields if name != "haat_m" or _has_word(r"\w*haat|aat|average", title)]
        is_open = subject.fields and all(name in open_fields for name in subject.fields)
        if is_open and not _has(layout, contents, *giving) and _stands_in(subject, layout, contents, column, for_sites):
            question = f"{layout.title(column)} may give the antenna's {subject.name}, and would not be read."
            advice = "Say which field it holds, or that there is none."
            layout.questions.setdefault(
                subject.fields[0], (f"{question} {advice}", layout.answer({subject.fields[0]: column}))
            )
    if unread:
        remark = f"These columns may bear on the antenna, and were passed over: {listed(unread, _MOST_NAMED)}."
        layout.remarks.append(remark)
        layout.decisions.append(remark)


def _ask_about_gain(layout: Layout, contents: Contents, open_fields: list[str]) -> None:
    """Beside an antenna's gain, a power that is not called ERP may be the transmitter's, and far less."""
    power = layout.columns.get("erp_kw")
    if power is None or "erp_kw" not in open_fields or _has_word(r"\w*erp\w*|radiated", layout.titles[power]):
        return
    for column in layout.unused:
        if _has_word(r"\w*gain|db[di]", layout.titles[column]) and _says_something(contents, column):
            question = (
                f"Beside {layout.title(column)}, {layout.title(power)} may be the power before the antenna's gain. "
                "Say which column is the ERP, or that there is none."
            )
            layout.questions.setdefault("erp_kw", (question, "erp_kw=none"))


def _has_pattern_to_turn(layout: Layout, contents: Contents, for_sites: bool) -> bool:
    """Whether the table has a pattern, or stations that may take one from the LMS tables."""
    may_take_one = not for_sites and _has(layout, contents, "lms_id") and _has(layout, contents, "directional")
    return may_take_one or _has(layout, contents, "pattern")


def _may_be_bearings(title: str, contents: Contents, column: int) -> bool:
    """Whether a column's cells could be bearings, and its heading does not say that they are something else."""
    is_known = _RESULTS.match(title) or meaning_of(title) or _NO_BEARINGS.intersection(words_of(title[:200]))
    is_flag = {cell.strip() for cell in contents.cells(column)} <= {"", "0", "1"}
    return not (is_known or is_flag) and contents.mostly(column, _BEARING.fullmatch, 0.5)


def _has_word(words: str, title: str) -> bool:
    return bool(re.search(rf"\b({words})\b", " ".join(words_of(title[:200]))))


def _in_cells(subject: _Subject, contents: Contents, column: int) -> bool:
    cells = set(islice(contents.each(column), _MOST_SEARCHED))
    return any(re.search(subject.cell, cell[:400].lower()) for cell in cells)


def _subject_of(title: str, contents: Contents, column: int) -> _Subject | None:
    headed = (one for one in _SUBJECTS if _has_word(one.heading, title))
    return next(headed, None) or next((one for one in _SUBJECTS if _in_cells(one, contents, column)), None)


def _says_something(contents: Contents, column: int) -> bool:
    return any(cell.strip(" 0.-") for cell in contents.each(column))


def _has(layout: Layout, contents: Contents, *fields: str) -> bool:
    return any(name in layout.columns and _says_something(contents, layout.columns[name]) for name in fields)


def _stands_in(subject: _Subject, layout: Layout, contents: Contents, column: int, for_sites: bool) -> bool:
    """Whether leaving a column out could flatter a site. A station's unknowns, but rotation, count at their worst."""
    title = layout.titles[column]
    words = words_of(title)
    if subject is _BEARINGS and "rotation" in layout.columns:
        return False
    if subject in (_ROTATION, _BEARINGS) and _has_pattern_to_turn(layout, contents, for_sites):
        return _has_word(_TURN, title) or not _has_word("to|town|city|community|studio|border|tilt", title)
    if any(WHOSE.get(word) == OTHER for word in words):
        return False
    text = " ".join(words)
    is_elsewhere = _OF_EQUIPMENT.search(text) or (_ELSEWHERE.search(text) and not _ON_STRUCTURE.search(text))
    is_own = _has_word(subject.own_heading, title) and not is_elsewhere
    is_given = is_own or _in_cells(subject, contents, column)
    # With no pattern here, only a moving station has one to turn: that of its license.
    return for_sites and is_given and (subject is not _ROTATION or _has(layout, contents, "facility_id"))
