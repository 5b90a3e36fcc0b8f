"""One parser for typed and tabulated coordinates, and the forms they are printed in."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from . import geography
from .errors import InputError, quoted
from .reasons import Wording
from .states import STATE_NAMES

LATITUDE, LONGITUDE = "latitude", "longitude"
TAKEN_AS_WEST = Wording("taken_as_west", "The longitude has no sign or letter and was taken as west.")()
SWAPPED = Wording(
    "coordinates_swapped", "The longitude came first: the two were swapped, since only that order is on U.S. ground."
)()
SIGN_MENDED = Wording(
    "sign_mended", "The coordinates had a wrong sign: it was changed to put the point in its stated state."
)()

_LONGEST_TEXT = 200
_MARKS = str.maketrans(
    {
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-"),
        **dict.fromkeys("\u00ba\u02da", "°"),
        **dict.fromkeys("\u2032\u2018\u2019\u00b4`\u02b9", "'"),
        **dict.fromkeys("\u2033\u201c\u201d\u02ba", '"'),
        **dict.fromkeys("\u00a0\u202f\u2009\u200b\ufeff\u200e\u200f()[]=", " "),
    }
)
_WORDS = (
    (r"(?<=\d)\s*D\s*(\d+)\s*M\s*([\d.]+)S?", r"°\1'\2 "),
    (r"\b(?:NAD ?83|WGS ?84)\b", " "),
    (r"\bAND\b", ";"),
    (r"(?<![A-Z])(?:LATITUDE|LAT|LONGITUDE|LONG|LON|LNG)(?![A-Z])\.?:?", " "),
    (r"(?<![A-Z])(N)ORTH|(S)OUTH|(E)AST|(W)EST", r"\1\2\3\4"),
    (r"(?<![A-Z])([NSEW])\.?L?(?![A-Z])\.?(?!\d)", r"\1"),  # NL and WL, as FCC notices write them
    (r"DEG(?:REES?)?\.?", "°"),
    (r"MIN(?:UTES?)?\.?", "'"),
    (r"SEC(?:ONDS?)?\.?|''", '"'),
)
_NUMBER = r"\d+(?:[.,]\d*)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[+-])?\s*(?P<degrees>{_NUMBER})"
    rf"(?:[\s°:-]+(?P<minutes>{_NUMBER})(?:[\s':-]+(?P<seconds>{_NUMBER}))?(?P<mark>\s*['\"])?|\s*°)?"
    r"[\s,-]*(?P<after>[NSEW])?",
    re.ASCII,
)
_DECIMAL = re.compile(r"-?\d{1,3}(?:\.\d+(?:[Ee]\+0?[0-2])?)?", re.ASCII)
_WHOLE_PARTS = re.compile(r"\d{1,3} \d\d? \d\d? ", re.ASCII)


class FarAwayError(InputError):
    """Sound coordinates, but of no place that the FCC's files cover."""

    def __init__(self, message: str, lat: float, lon: float) -> None:
        super().__init__(message)
        self.lat, self.lon = lat, lon


class Angle(NamedTuple):
    degrees: float
    axis: str | None  # known only from a hemisphere letter
    signed: bool


class Position(NamedTuple):
    lat: float
    lon: float
    notices: tuple[str, ...] = ()


def _tidied(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{quoted(text)} is too long to be a coordinate.")
    text = unicodedata.normalize("NFKC", text.translate(_MARKS)).upper()
    for pattern, replacement in _WORDS:
        text = re.sub(pattern, replacement, text)
    return text.strip(" \t\r\n,;").lstrip("'")


def parse_angle(text: str) -> Angle:
    if _DECIMAL.fullmatch(text) and abs(float(text)) <= 180:
        return Angle(float(text), None, text[0] == "-")
    match = _ANGLE.fullmatch(_tidied(text))
    if not match or (match["before"] and match["after"]):
        raise InputError(f"{quoted(text)} is not a coordinate. Write it like 41 53 56.1 N or 41.898917.")
    letter, sign = match["before"] or match["after"], match["sign"]
    if (sign == "-" and letter in ("N", "E")) or (sign == "+" and letter in ("S", "W")):
        raise InputError(f"{quoted(text)} has a sign and a letter that contradict each other.")
    parts = [part.replace(",", ".") for part in match.group("degrees", "minutes", "seconds") if part]
    if len(parts) == 2 and (match["mark"] or "").strip() == '"':
        raise InputError(f"{quoted(text)} gives seconds but no minutes.")
    size = _size(_unpacked(parts[0], letter, text) if len(parts) == 1 else parts, text)
    axis = None if not letter else LATITUDE if letter in "NS" else LONGITUDE
    return Angle(-size if sign == "-" or letter in ("S", "W") else size, axis, bool(letter or sign))


def parse_parts(degrees: str, minutes: str, seconds: str, letter: str) -> Angle:
    """An angle in separate columns."""
    text = f"{degrees} {minutes} {seconds} {letter}"
    if _WHOLE_PARTS.fullmatch(text):
        return Angle(_size([degrees, minutes, seconds], text), None, False)
    return parse_angle(text)


def _unpacked(number: str, letter: str | None, text: str) -> list[str]:
    """415356.1 as degrees, minutes and seconds."""
    whole, point, fraction = number.partition(".")
    if len(whole) <= 3:
        return [number]
    # Without its letter this could as well be a decimal that has lost its point, or a UTM figure.
    if not letter or len(whole) > 7:
        raise InputError(
            f"{quoted(text)} is too large for degrees. If it is DDMMSS, add the letter: 415356N or 0873723W."
        )
    if len(whole) <= 5:
        return [whole[:-2], whole[-2:] + point + fraction]
    return [whole[:-4], whole[-4:-2], whole[-2:] + point + fraction]


def _size(parts: list[str], text: str) -> float:
    values = [float(part) for part in parts]
    if any(value % 1 for value in values[:-1]):
        raise InputError(f"{quoted(text)} is not a coordinate: only its last number may have decimals.")
    for value, unit in zip(values[1:], ("minutes", "seconds")):
        if value >= 60:
            raise InputError(f"{quoted(text)} has {unit} over 59.")
    size = sum(value / share for value, share in zip(values, (1, 60, 3600)))
    if size > 180:
        raise InputError(f"{quoted(text)} is more than 180 degrees.")
    return float(size)


def _readings(text: str) -> set[tuple[Angle, Angle]]:
    """Every way to cut the text into two angles. A pair without letters must be written alike on both sides."""
    found = set()
    errors = []
    for cut in re.finditer(r"\s*[,;/|]\s*|\s+|(?<=[NSEW])(?=[\d+-])|(?<=[\d'\"°])(?=[NSEW]\s*\d)", text):
        halves = text[: cut.start()], text[cut.end() :]
        lettered = [bool(re.search("[NSEW]", half)) for half in halves]
        counts = [len(re.findall(_NUMBER, half)) for half in halves]
        firm = re.search(r"[;/|\t]|,\s", cut[0]) or all(lettered)
        if not all(_ANGLE.fullmatch(half) for half in halves) or not (firm or counts[0] == counts[1]):
            continue
        try:
            found.add((parse_angle(halves[0]), parse_angle(halves[1])))
        except InputError as error:
            errors.append(error)
    if errors and not found:
        raise errors[0]
    return found


def is_pair(text: str) -> bool:
    """Whether a field meant for one coordinate holds both."""
    try:
        parse_angle(text)
    except InputError:
        return bool(re.search(r"\d\D+\d", text)) and _splits(text)
    return False


def _splits(text: str) -> bool:
    try:
        return bool(_readings(_tidied(text)))
    except InputError:
        return False


def parse_pair(text: str, state: str = "") -> Position:
    readings = _readings(_tidied(text))
    if len(readings) > 1:  # in 41 53 56 N 87 37 23 the letter could be either angle's, but N follows a latitude
        readings = {pair for pair in readings if pair[0].axis == LATITUDE}
    if len(readings) != 1:
        raise InputError(
            f"{quoted(text)} is not one latitude and one longitude. Write them like 41 53 56.1 N, 87 37 23.2 W."
        )
    return position(*readings.pop(), state)


def parse_fields(latitude: str, longitude: str, state: str = "") -> Position:
    """The position that two fields give, or that was pasted whole into one of them."""
    latitude, longitude = latitude.strip(), longitude.strip()
    if latitude and longitude:
        return position(parse_angle(latitude), parse_angle(longitude), state)
    if is_pair(latitude or longitude):
        return parse_pair(latitude or longitude, state)
    if latitude or longitude:
        parse_angle(latitude or longitude)
        raise InputError(f"The {LONGITUDE if latitude else LATITUDE} is missing.")
    raise InputError("The coordinates are missing.")


def position(first: Angle, second: Angle, state: str = "") -> Position:
    """The one reading of two angles that is on U.S. ground or beside it."""
    if second.signed and not (first.axis or second.axis) and geography.in_service_area(first.degrees, second.degrees):
        return Position(first.degrees, second.degrees)
    if first.axis and first.axis == second.axis:
        raise InputError(f"Both coordinates are a {first.axis}. One needs N or S, the other W or E.")
    if first.axis == LONGITUDE or second.axis == LATITUDE:
        first, second = second, first
    elif not (first.axis or second.axis or _candidates(first, second)) and _candidates(second, first):
        lat, lon, notices = position(second, first, state)
        return Position(lat, lon, (SWAPPED, *notices))
    candidates = _candidates(first, second) or _mended(first.degrees, second.degrees, state)
    if not candidates:
        raise FarAwayError(
            f"Latitude {first.degrees:.5f}, longitude {second.degrees:.5f} is not in or near the United States. "
            "Check the degrees, the order and the signs.",
            first.degrees,
            second.degrees,
        )
    return candidates[0] if len(candidates) == 1 else min(candidates, key=_km_offshore)


def _candidates(lat: Angle, lon: Angle) -> list[Position]:
    readings = [Position(lat.degrees, lon.degrees)]
    if not lon.signed:
        readings.insert(0, Position(lat.degrees, -lon.degrees, (TAKEN_AS_WEST,)))
    return [reading for reading in readings if geography.in_service_area(reading.lat, reading.lon)]


def _mended(lat: float, lon: float, state: str) -> list[Position]:
    """Some FCC lists give Guam a west longitude and Samoa a north latitude; the state tells which is meant."""
    flips = [(lat, -lon), (-lat, lon), (-lat, -lon)] if state in STATE_NAMES and abs(lat) <= 90 else []
    return [Position(*flip, (SIGN_MENDED,)) for flip in flips if in_state(state, *flip)]


def in_state(state: str, lat: float, lon: float) -> bool:
    """Whether the point is in the state or just off it, since the outlines stop at the shore."""
    return state in STATE_NAMES and geography.state_distance_km(state, lat, lon, 10.0) is not None


def _km_offshore(point: Position) -> float:
    nearest = geography.nearest_state(point.lat, point.lon, 1000.0)
    return nearest[1] if nearest else 1000.0


def dms(degrees: float, axis: str, decimals: int = 1) -> str:
    """Such as 41-53-56.1 N, the form of FCC filings."""
    scale = 10**decimals
    minutes, seconds = divmod(round(abs(degrees) * 3600 * scale), 60 * scale)
    letter = ("NS" if axis == LATITUDE else "EW")[degrees < 0]
    width = 2 + (decimals + 1 if decimals else 0)
    return f"{minutes // 60}-{minutes % 60:02d}-{seconds / scale:0{width}.{decimals}f} {letter}"


def dms_pair(lat: float, lon: float, decimals: int = 1) -> str:
    return f"{dms(lat, LATITUDE, decimals)}, {dms(lon, LONGITUDE, decimals)}"


def snapped(degrees: float) -> float:
    """An angle rounded to the tenth of a second that is printed, so that a retyped point gives the same figures."""
    return round(degrees * 36000) / 36000


def exact_dms_pair(lat: float, lon: float) -> str:
    """A point in degrees, minutes and seconds, with as many decimals as it needs."""
    return dms_pair(lat, lon, second_decimals(lat, lon))


def second_decimals(lat: float, lon: float) -> int:
    return 1 if max(abs(lat - snapped(lat)), abs(lon - snapped(lon))) < 1e-6 else 3
