"""FM Query and TV Query output (`list=4`), in the layouts of 2016, of 2023 and of today. See docs/importing.md."""

from __future__ import annotations

import html
import itertools
import math
import re
from functools import partial

import numpy as np

from ..core import call_signs
from ..core.coordinates import FarAwayError
from ..core.distance import displaced
from ..core.errors import InputError, Progress
from ..core.geography import in_service_area
from ..core.station import Circle, Station, Trace
from ..core.vocabulary import NAD27, NAD83
from . import records, row_checks, services, traces, tv_page, values
from .columns import contents
from .memo import remembered
from .reading import NotWantedError, Reading
from .table import Row, cell_at

_FIELDS = {
    "call_sign": 1,
    "service": 3,
    "channel": 4,
    "status": 9,
    "community": 10,
    "state": 11,
    "country": 12,
    "erp_kw": 14,
    "vertical_erp_kw": 15,
    "haat_m": 16,
    "vertical_haat_m": 17,
    "facility_id": 18,
    "licensee": 27,
}
_CLASS_OR_ZONE, _FILE_NUMBER, _LATITUDE, _LONGITUDE, _RANGE, _AZIMUTH = 7, 13, 19, 23, 28, 30
_DIRECTIONAL, _OFFSET, _RCAMSL, _ROTATION, _ASRN, _ABOVE_GROUND = 5, 6, 31, 34, 35, 36
_FIGURE = re.compile(r"\s*(-?\d*[.,]?\d+)[.,]?\s*m?\s*", re.ASCII)
_SPACED_ANTENNA = re.compile(r" (\S+ m) (\S+ m|[HCE-]|) (\S+) (\S+) (\S+) (\S+)")
_OLD_FIELD_COUNT = 37
_FIRST_LMS_ID = {True: 38, False: 39}  # by whether the row is FM; only the current layout has it
_OLD_FM_WIDTHS = (12, 10, 3, 4, 4, 20, 3, 3, 7, 25, 3, 3, 20, 10, 10, 8, 8, 11, 2, 3, 3, 6, 2, 4, 3, 6, 76)
_OLD_FM_WIDTHS_AFTER = (11, 11, 11, 8, 8, 10, 8, 8, 8, 10)
_OLD_FM_LENGTH = 400
# A record whose pipes have become spaces. The words with a fixed form hold the others in place.
_SPACED = re.compile(
    r"\s*(\S+) +([\d.]+ +[Mk]Hz|-) +([A-Z]{2,5}) +(\d{1,3}) +(?:(DA|ND|-) +)?(?:([-+HNZ]) +)?(?:(\w{1,3}|-) +)?(-) +"
    r"(CP MOD|CP OFF|\S+) +(.{1,40}?) +([A-Z]{2}|-) +(US|CA|MX|V[IG]|BV) +(?!US |CA |MX )(.{0,30}?) *"
    r"(\S+ +kW) +(\S+ +kW|-) +(\S+) +(\S+) +(\S+) +"
    r"([NS]) +(\d+) +(\d+) +(\S+) +([WE]) +(\d+) +(\d+) +(\S+) +(.{0,100}?) *"
    r"([\d.]+ km) +([\d.]+ mi) +([\d.]+ deg)(.{0,250})"
)
_SCRAMBLED_SECONDS = re.compile(r"[\d.]{10}-")  # two characters to ignore, then four of latitude and four of longitude
_SCRAMBLED_WIDTH = 11
_LMS_ID = re.compile(r"\b[0-9a-f]{32}\b|\b\d+-20\d\d-\d\d-\d\d\b")


class _CutOffError(InputError):
    """A record that lacks its last fields."""


def _aligned(cells: list[str]) -> list[str] | None:
    """The cells numbered as the FCC numbers them, if they have a record's shape. Spreadsheets drop the first."""
    for candidate in (cells, ["", *cells]):
        if _is_scrambled(candidate):
            return _unscrambled(candidate)
        if len(candidate) > _LONGITUDE and candidate[_LATITUDE].strip().upper() in ("N", "S"):
            return candidate if candidate[_LONGITUDE].strip().upper() in ("W", "E") else None
    return None


def _is_scrambled(cells: list[str]) -> bool:
    """Whether it is an allotment as FM Query wrote them in 2023: on NAD27, with its coordinates out of order."""
    if len(cells) <= _OLD_FIELD_COUNT or len(cells[_LATITUDE]) < _SCRAMBLED_WIDTH:
        return False
    return bool(_SCRAMBLED_SECONDS.fullmatch(cells[_LATITUDE].strip())) and cells[26].strip().upper() in ("N", "S")


def _unscrambled(cells: list[str]) -> list[str]:
    """The record in order, without the figures that have strayed into its licensee and its height above ground."""
    seconds = cells[_LATITUDE].strip()
    point = [cells[26], cells[25], cells[20], seconds[2:6], cells[22], cells[21], cells[24], seconds[6:10]]
    return [*cells[:_LATITUDE], *point, "", *cells[_RANGE:_ABOVE_GROUND], "", *cells[_ABOVE_GROUND + 1 :]]


def is_query(rows: list[Row]) -> bool:
    """Whether rows are FM or TV Query output. A user's table may share its hemisphere columns, but not its dashes."""
    aligned = (_aligned(row.cells) for row in rows)
    return any(cells and not values.text(cells[8]) and not cells[0].strip(' "') for cells in aligned)


def pipe_rows(lines: list[str]) -> list[Row]:
    """Splits lines at their pipes, without the HTML of a saved page or the quotes that a spreadsheet adds."""
    cleaned = (
        html.unescape(re.sub("<[^<>|]*>", "", line)) if "<" in line or "&amp;" in line else line for line in lines
    )
    known: dict[str, str] = {}  # equal cells become one object
    split = (line.strip(' \t",;').split("|") for line in cleaned)
    return [Row(number, list(map(known.setdefault, cells, cells))) for number, cells in enumerate(split, 1)]


def with_pipes_restored(text: str) -> str | None:
    """A query's text with its lost pipes, and any lost line ends, put back; None if it is no such text."""
    if page := tv_page.as_query(text):
        return page
    if "|" in text[:20_000]:
        return None
    if text[14:30].count("MHz") != 1 or re.search("[\r\n]", text.rstrip()) or len(text) < 1.5 * _OLD_FM_LENGTH:
        if not any(map(_spaced, text[:20_000].splitlines())):
            return None
        return "\n".join(_spaced(line) or line for line in text.splitlines())
    starts = list(itertools.accumulate((width + 1 for width in _OLD_FM_WIDTHS + _OLD_FM_WIDTHS_AFTER), initial=1))
    rows = (text[at : at + _OLD_FM_LENGTH] for at in range(0, len(text.rstrip()), _OLD_FM_LENGTH))
    return "\n".join("|" + "".join(row[a : b - 1] + "|" for a, b in zip(starts, starts[1:])) for row in rows)


def _spaced(line: str) -> str | None:
    line = " ".join(line.split()) if " deg" in line and len(line) < 700 else ""
    match = _SPACED.fullmatch(line) if line.count(" deg") == 1 else None
    if not match or re.search("[Mk]Hz", match[31]):
        return None
    *cells, rest = match.groups("")
    ids, is_fm = _LMS_ID.findall(rest), int(cells[3]) >= 200
    if not cells[_CLASS_OR_ZONE - 1] and cells[_OFFSET - 1] == "-":  # that dash is the zone's: it is never blank
        cells[_OFFSET - 1] = ""
    # The current TV layout leaves the polarisation blank.
    antenna = _SPACED_ANTENNA.match(rest.replace(" m ", " m  ", 1) if ids and not is_fm else rest)
    heights = antenna.groups("") if antenna else [""] * 6
    # The LMS ids tell the layout, and so the datum.
    return "|".join(["", *cells, *heights, *[""] * (1 if is_fm else 2), *ids, ""])


def read(rows: list[Row], datum: str, progress: Progress) -> Reading[Station]:
    """The stations in a query's rows. `datum` overrides the layout's own, which is NAD27 for the old one."""
    reading: Reading[Station] = Reading()
    reading.is_fcc, ranges, scrambled = True, [], 0
    checker = row_checks.Checker(reading.doubts, len(rows))
    last_line = next((row.line for row in reversed(rows) if row.text), 0)
    for index, row in enumerate(rows):
        if index % 1000 == 0:
            progress(index / len(rows))
        if not any(cell.strip() for cell in row.cells):
            continue
        try:
            cells = _record_cells(row)
            fields, remark = _fields(cells), partial(reading.remark, line=row.line)
            station = checker.placed(records.station(fields, *_position(cells), remark), fields["country"], remark)
        except InputError as error:
            if isinstance(error, NotWantedError):
                reading.skip(row.line, error, row.text)
            elif isinstance(error, FarAwayError) and row_checks.is_plainly_far(fields, error):
                reading.skip(row.line, NotWantedError(row_checks.FAR_AWAY), row.text)
            else:
                reading.reject(row.line, error, row.text, _traces(row))
            # A file that stops in the middle of a record has lost whatever came after it.
            reading.cut_off = isinstance(error, _CutOffError) and row.line == last_line
            continue
        is_old = _is_old(cells, station.channel >= 200)
        is_scrambled = _is_scrambled(row.cells) or _is_scrambled(["", *row.cells[: _OLD_FIELD_COUNT + 1]])
        reading.add(station, datum or (NAD27 if is_old or is_scrambled else NAD83))
        scrambled += is_scrambled
        reading.dated_file_numbers |= is_old
        ranges.append((_leading_number(cells[_RANGE]), _leading_number(cells[_AZIMUTH]), station))
    if scrambled:
        reading.remark(
            f"{scrambled:,} allotments were put back in order and taken as NAD27. Their status does not tell which are "
            "vacant, so each is protected unless its station is in the data."
        )
    if 0 < (old := len(reading.in_nad27) - scrambled) < len(reading.records) - scrambled:
        reading.remark(
            f"The file mixes layouts: {old:,} rows lack the LMS ids of the current one and were taken as NAD27."
        )
    reading.circle = _search_circle(ranges)
    return reading


def _record_cells(row: Row) -> list[str]:
    cells = _aligned(row.cells)
    if "kHz" in "".join(row.cells[:4]) and all(map(_is_am, _records_in(row))):
        raise NotWantedError("An AM station.")
    if cells is None:
        has_figures = re.search(r"MHz|kW|\d\s*\|", row.text) and len(row.cells) > 2
        is_spaced = re.search(r"\d +(MHz|kW)\b", row.text) and traces.may_be_station(Row(0, row.text.split()))
        starts_like_one = len(row.cells) > 1 and not row.cells[0] and not re.search("(?i)call", row.cells[1])
        if has_figures or is_spaced or starts_like_one or tv_page.LINK in row.text:
            raise _CutOffError("The record is cut off, or has a field too many or too few.")
        words = re.split(r"[\s,;|]+", row.text)
        if call_signs.country_of(words[0]) and traces.points_in(words):
            raise InputError("This station is not in the layout of an FM or TV Query. Import it in a table of its own.")
        raise NotWantedError("Not a record: a heading or other text.")
    if len(cells) <= _OLD_FIELD_COUNT:
        raise _CutOffError(f"The record is cut off: it has {len(cells) - 1} fields, not {_OLD_FIELD_COUNT} or more.")
    if len(cells) > _FIRST_LMS_ID[False] + 8 and any(cell.strip() for cell in cells[_FIRST_LMS_ID[False] + 3 :]):
        raise InputError("Two records have run together on one line.")
    return cells


def _records_in(row: Row) -> list[list[str]]:
    """The cells of each record on a line, each from its call sign on. A record starts call, frequency, service."""
    cells = [cell.strip() for cell in row.cells]
    if len(cells) < 3:
        cells = re.findall(r"[\d.]+ +[Mk]Hz|\S+", row.text)
    starts = [
        at
        for at in range(len(cells) - 2)
        if cells[at + 1].endswith("Hz")
        or (cells[at + 1] == "-" and services.band_of(cells[at + 2]) and cell_at(cells, at + 3).isdigit())
    ]
    # What stands before the first start is a record too, if it is more than the empty first cell.
    starts = starts if starts and starts[0] <= 2 else [int(bool(cells) and not cells[0]), *starts]
    return [cells[start:end] for start, end in zip(starts, [*starts[1:], len(cells)])]


def _is_am(cells: list[str]) -> bool:
    return cell_at(cells, 1).endswith("kHz") and cell_at(cells, 2) in ("AM", "AX") and len(traces.points_in(cells)) < 2


def _traces(row: Row) -> list[Trace]:
    found = []
    for cells in (cells for cells in _records_in(row) if not _is_am(cells)):
        # The last cell of a record that is cut off may have lost figures.
        whole = ["", *(cells if len(cells) > _LONGITUDE + 3 else cells[:-1])]
        fields = {name: whole[index] for name, index in _FIELDS.items() if index < len(whole)}
        frequencies = [cell for cell in whole[:6] if cell.endswith("MHz")]
        in_place = [fields.get("channel", "")] if services.is_service(fields.get("service", "")) else []
        channels = [contents.passes(contents.channel, cell) for cell in (*in_place, *frequencies)]
        points = traces.points_in(whole)
        is_sure = len(points) < 2
        found += traces.combined(fields, f"Line {row.line}", filter(None, channels) if is_sure else [], points)
    return found


def _fields(cells: list[str]) -> dict[str, str]:
    fields = {name: cells[index].strip() for name, index in _FIELDS.items()}
    is_fm = len(fields["channel"].partition(".")[0]) > 2
    fields["class" if is_fm else "zone"] = cells[_CLASS_OR_ZONE]
    fields["file_number"] = "".join(cells[_FILE_NUMBER].split()).strip("-")
    fields["directional"] = cells[_DIRECTIONAL]
    # FM gives a horizontal and a vertical height; in TV the second is the polarisation.
    heights = [_figure(cell) for cell in cells[_RCAMSL : _RCAMSL + 1 + is_fm]]
    fields["rcamsl_m"] = max(filter(None, heights), key=float, default="")
    fields["height_agl_m"], fields["rotation"] = _figure(cells[_ABOVE_GROUND]), _figure(cells[_ROTATION])
    fields["asrn"] = asrn if len(asrn := _figure(cells[_ASRN])) == 7 and asrn.isdigit() else ""
    lms_id = _LMS_ID.search(cell_at(cells, _FIRST_LMS_ID[is_fm]).lower())
    fields["lms_id"] = lms_id[0] if lms_id else ""
    # In the current layout a dash stands for no offset.
    if not is_fm and (cells[_OFFSET].strip() != "-" or _is_old(cells, is_fm)):
        fields["offset"] = cells[_OFFSET].strip()
    return fields


@remembered
def _figure(cell: str) -> str:
    """The number in a cell of height or rotation. Empty for 0, which stands for none, and for the FM layout's junk."""
    match = _FIGURE.fullmatch(cell)
    figure = match[1].replace(",", ".") if match else ""
    return figure if figure and float(figure) else ""


def _is_old(cells: list[str], is_fm: bool) -> bool:
    return not any(cell.strip(' ",;') for cell in cells[_FIRST_LMS_ID[is_fm] :])


def _position(cells: list[str]) -> tuple[float, float]:
    lat, lon = _degrees(cells[_LATITUDE : _LATITUDE + 4]), _degrees(cells[_LONGITUDE : _LONGITUDE + 4])
    if not in_service_area(lat, lon):
        raise FarAwayError(f"Latitude {lat:.5f}, longitude {lon:.5f} is not in or near the United States.", lat, lon)
    return lat, lon


def _degrees(cells: list[str]) -> float:
    try:
        degrees, minutes, seconds = (float(cell.replace(",", ".")) for cell in cells[1:])
    except ValueError:
        degrees = minutes = seconds = math.nan
    # The FCC's conversion to NAD83 can round seconds up to 60.0.
    if not (0 <= degrees <= 180 and 0 <= minutes < 60 and 0 <= seconds <= 60):
        raise InputError(f"'{' '.join(cell.strip()[:12] for cell in cells)}' is not degrees, minutes and seconds.")
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if cells[0].strip().upper() in "SW" else 1)


def _leading_number(cell: str) -> float:
    match = re.match(r"\s*(\d{1,5}(?:\.\d+)?)", cell, re.ASCII)
    return float(match[1]) if match else 0.0


def _search_circle(ranges: list[tuple[float, float, Station]]) -> Circle | None:
    """The circle of a radius search, found from the range and azimuth that it prints for each station."""
    measured = [entry for entry in ranges if entry[0]]
    if len(measured) <= len(ranges) / 2:
        return None
    km, azimuth, nearest = min(measured, key=lambda entry: entry[0])
    back = np.radians([azimuth + 180])
    lats, lons = displaced(nearest.lat, nearest.lon, km * np.sin(back), km * np.cos(back))
    return Circle(float(lats[0]), float(lons[0]), max(entry[0] for entry in measured))
