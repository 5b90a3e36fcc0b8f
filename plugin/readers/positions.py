"""A row's position, in the form that its columns' headings and values show."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Callable

from ..core import coordinates
from ..core.coordinates import Angle, Position
from ..core.distance import distance_km
from ..core.errors import InputError, quoted
from ..core.geography import in_service_area
from . import values
from .columns.meanings import meaning_of
from .columns.words import DMS_PARTS, WHOSE

DECIMAL, PACKED, PACKED_MINUTES, DOTTED, DOTTED_MINUTES = "degrees", "DDMMSS", "DDMM.MM", "DD.MMSS", "DD.MM"
FORMS = {
    DECIMAL: "degrees, or degrees, minutes and seconds set apart",
    PACKED: "DDMMSS: degrees, minutes and seconds run together",
    PACKED_MINUTES: "DDMM.MM: degrees and minutes run together",
    DOTTED: "DD.MMSS: minutes and seconds after the point",
    DOTTED_MINUTES: "DD.MM: minutes after the point",
}
WKT_POINT = re.compile(r"(?i)\s*(?:SRID=\d+;)?(?:MULTI)?POINT ?Z?M? ?\(+\s*(-?[\d.]+) +(-?[\d.]+)[-\d. ]*\)+\s*")
_SEXAGESIMAL = "DMS"  # how the parts are joined is then seen from the figures
_DMS_NAME = re.compile(r"(?i)\W*(d\W?m\W?s|deg\w*\W+min\w*\W+sec\w*|sexagesimal)\W*")
_TWO_POINTS = re.compile(r"(?<![\d.])(\d{1,3})\.(\d\d?)\.(\d\d?)(?!\d)")  # 32.27.00
_UNKNOWN, _PERHAPS_DOTTED = "unknown", "perhaps dotted"
QUESTIONS = {
    _UNKNOWN: "The format that the file gives for {} is not understood.",
    _PERHAPS_DOTTED: "{} could be degrees or DD.MMSS: no value has 60 or more where minutes or seconds would stand.",
}
_STATED = (
    (r"d+[._]mm[._]?ss\.?s*|d\.ms|deg\w*\.min\w*\.?sec\w*", DOTTED),
    (r"d*ddmmss(\.?s+)?", PACKED),
    (r"d*ddmm(\.m+)?", PACKED_MINUTES),
    (r"d+\.mm+|deg(rees)?\.min(utes)?", DOTTED_MINUTES),
    (r"rad(ians?)?|grad(ian)?s?|gons?|utm|mgrs|(micro|milli)deg\w*|arc ?sec\w*|total sec\w*|d+\.m?s+m*", _UNKNOWN),
)
_FIGURE = re.compile(r"\s*([NSEW]?\s*[+-]?)(\d{1,7})(?:[.,](\d*))?\s*°?\s*([NSEW]?)\s*", re.ASCII | re.IGNORECASE)
_PLAIN_PAIR = re.compile(r"(\d\d\.\d+) (-\d{2,3}\.\d+)", re.ASCII)  # as nearly every row is written
_AGREEMENT_KM = 0.1
_ENOUGH_TO_SUSPECT = 14  # decimals pass as minutes and seconds 36 times in 100, so this many do once in a million


def form_named(text: str) -> str:
    """The format of coordinates that the user named, as a key of FORMS; empty if they named none."""
    known = {form.lower(): form for form in FORMS} | {"": "", "decimal": DECIMAL}
    if text.strip().lower() not in known:
        raise InputError(f"{quoted(text)} is not a format of coordinates ({', '.join(FORMS)}).")
    return known[text.strip().lower()]


def _stated(text: str, known_only: bool = False) -> str:
    forms = (form for pattern, form in _STATED if re.search(rf"(?<![a-z.])({pattern})(?![a-z])", text.lower()))
    return next((form for form in forms if not (known_only and form == _UNKNOWN)), "")


def is_form_name(cell: str) -> bool:
    return len(cell) < 25 and bool(_listed(cell))


def _listed(cell: str) -> str:
    return _stated(cell, True) or (_SEXAGESIMAL if _DMS_NAME.fullmatch(cell) else "")


def form_listed(cells: list[str]) -> str:
    """The format of coordinates that a column names for each row; unknown unless all its cells agree."""
    forms = set(map(_listed, cells))
    return forms.pop() if len(forms) == 1 else _UNKNOWN


def _has_strange_aside(title: str) -> bool:
    """Whether a heading has words in brackets that say neither whose position it is nor a known format."""
    aside = re.search(r"[(\[].*", title)
    meaning = meaning_of(f"lat {aside[0]}") if aside else None
    return bool(meaning and any(word not in WHOSE and not word.isdigit() for word in meaning.words))


def form_of(
    columns: Mapping[str, int], titles: list[str], tried: Callable[[int], list[str]], above: str, said: str = ""
) -> str:
    """How a table's coordinates are written: a key of FORMS or QUESTIONS, or empty if each cell shows it. `said` is a
    format that the user or a column has named."""
    if said not in ("", _SEXAGESIMAL):
        return said
    own = [columns[name] for name in ("latitude", "longitude", "coordinates") if name in columns]
    if "latitude_degrees" in columns or not own:
        return ""
    heading = " ".join(titles[column] for column in own if column < len(titles))
    heading += f" {said}"
    stated = _stated(heading) or _stated(above, True)
    cells = [half for column in own for cell in tried(column) for half in _halves(cell, "coordinates" in columns)]
    figures = [match for match in map(_FIGURE.fullmatch, cells) if match]
    packed = [match[2] for match in figures if len(match[2]) > 3]
    if (stated and not (stated == DOTTED and packed)) or len(figures) * 2 <= len(cells):
        return stated
    if not packed and any(_has_strange_aside(titles[column]) for column in own if column < len(titles)):
        return _UNKNOWN
    if len(packed) * 2 > len(figures):
        # Decimals that have lost their point, and UTM figures, soon show 60 or more in these places.
        sound = sum(len(one) > 5 and one[-4] < "6" and one[-2:] <= "60" and int(one[:-4]) <= 180 for one in packed)
        if sound > 4 * (len(packed) - sound):
            return PACKED
        is_minutes = all(len(match[2]) in (4, 5) and match[2][-2] < "6" and match[3] for match in figures)
        return PACKED_MINUTES if is_minutes else ""
    decimals = [(match[3] or "").ljust(4, "0") for match in figures]
    if all(max(one[0], one[2]) < "6" for one in decimals):
        if re.search(r"(?i)(?<![a-z])dms(?![a-z])", heading) and any(map(int, decimals)):
            return DOTTED
        if len({one for one in decimals if one[3] != "0" and len(one) < 6}) >= _ENOUGH_TO_SUSPECT:
            return _PERHAPS_DOTTED
    return ""


def _halves(cell: str, is_pair: bool) -> list[str]:
    halves = re.split(r"\s*[,;/]\s*|\s+", cell.strip()) if is_pair else []
    return halves if len(halves) == 2 else [cell]


def looks_like_angle(raw: str) -> bool:
    return bool(re.search(r"\d\d[.,]\d|\d\d\W+\d\d?\W+\d", raw)) and coordinates.parse_angle(raw.strip()).degrees != 0


def _spelled_out(cell: str, form: str) -> str:
    """A coordinate in a packed or dotted format, with its degrees, minutes and seconds set apart."""
    match = _FIGURE.fullmatch(cell)
    if not match:
        return cell
    sign, whole, decimals, letter = (part or "" for part in match.groups())
    if form in (PACKED, PACKED_MINUTES):
        if len(whole) <= 3:
            return cell
        whole = whole.zfill(5 if form == PACKED else 3)
        parts = [whole[:-4], whole[-4:-2], whole[-2:]] if form == PACKED else [whole[:-2], whole[-2:]]
        if form == PACKED and parts[2] == "60" and parts[1] < "60" and not int(decimals or 0):  # rounded up
            parts, decimals = [*parts[:2], "59"], "99999"
        return f"{sign}{' '.join(parts)}.{decimals or 0} {letter}"
    # A spreadsheet drops the zeros at the end: 99.3 is 99.3000.
    decimals = decimals.ljust(4, "0")
    last = f" {decimals[2:4]}.{decimals[4:] or 0}" if form == DOTTED else f".{decimals[2:]}"
    return f"{sign}{whole} {decimals[:2]}{last} {letter}"


def read(fields: Mapping[str, str], form: str = "") -> Position:
    if not form and "latitude_degrees" not in fields and "longitude_letter" not in fields:
        plain = _PLAIN_PAIR.fullmatch(f"{fields.get('latitude')} {fields.get('longitude')}")
        if plain and in_service_area(lat := float(plain[1]), lon := float(plain[2])):
            return Position(lat, lon)
    state = values.state(fields.get("state", ""))
    latitude, longitude = values.text(fields.get("latitude", "")), values.text(fields.get("longitude", ""))
    if fields.get("latitude_degrees", "").strip():
        in_parts = coordinates.position(_angle(fields, "latitude"), _angle(fields, "longitude"), state)
        return _reconciled(in_parts, latitude, longitude, state) if latitude and longitude else in_parts
    if not (latitude or longitude):
        both = values.text(fields.get("coordinates", ""))
        if point := WKT_POINT.fullmatch(both):
            return coordinates.parse_fields(point[2], point[1], state)
        latitude, longitude = (*_halves(both, bool(form)), "")[:2]
    latitude, longitude = (_TWO_POINTS.sub(r"\1 \2 \3", cell) for cell in (latitude, longitude))
    latitude += fields.get("latitude_letter", "")
    longitude += fields.get("longitude_letter", "")
    if form in ("", DECIMAL):
        return coordinates.parse_fields(latitude, longitude, state)
    if form in QUESTIONS:
        raise InputError("The format of the coordinates is not known.")
    latitude, longitude = _spelled_out(latitude, form), _spelled_out(longitude, form)
    try:
        return coordinates.parse_fields(latitude, longitude, state)
    except coordinates.FarAwayError as error:
        return _counted_upwards(error, state)


def read_if_sound(fields: Mapping[str, str], form: str = "") -> Position | None:
    """The position that the fields give; None where `read` would refuse them."""
    try:
        return read(fields, form)
    except InputError:
        return None


def _counted_upwards(error: coordinates.FarAwayError, state: str) -> Position:
    """Mends a longitude in Guam: the FCC's west-positive lists pack -144.83 as -145° plus 10' 14". Else raises."""
    east = int(-error.lon) - (-error.lon) % 1
    if error.lon < 0 and coordinates.in_state(state, error.lat, east):
        notice = "A negative longitude was read as east, less its minutes and seconds: only so is it in its state."
        return Position(error.lat, east, (notice,))
    raise error


def _angle(fields: Mapping[str, str], axis: str) -> Angle:
    degrees, minutes, seconds, letter = (fields.get(f"{axis}_{part}", "").strip() for part in DMS_PARTS)
    if not (minutes and degrees):
        raise InputError(f"The {'minutes' if degrees else 'degrees'} of the {axis} are missing.")
    return coordinates.parse_parts(degrees, minutes, seconds, letter)


def _reconciled(in_parts: Position, latitude: str, longitude: str, state: str) -> Position:
    """The position of a row that gives it twice. The two must agree, or the state must tell which is right."""
    try:
        decimal = coordinates.parse_fields(latitude, longitude, state)
    except InputError:
        decimal = None
    if decimal and distance_km(decimal.lat, decimal.lon, in_parts.lat, in_parts.lon) <= _AGREEMENT_KM:
        return decimal
    is_in_state = coordinates.in_state(state, in_parts.lat, in_parts.lon)
    if is_in_state and not (decimal and coordinates.in_state(state, decimal.lat, decimal.lon)):
        notice = "The decimal coordinates are wrong for the state; the degrees, minutes and seconds were used."
        return Position(in_parts.lat, in_parts.lon, (notice,))
    raise InputError("The decimal coordinates and the degrees, minutes and seconds are different places.")
