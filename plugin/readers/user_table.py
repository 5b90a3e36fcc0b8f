"""Stations or sites from a table with headings."""

from __future__ import annotations

import re
from functools import partial
from typing import Callable

from ..core import coordinates
from ..core.coordinates import Angle, Position
from ..core.distance import distance_km
from ..core.errors import InputError, Progress
from ..core.proposal import Proposal
from ..core.vocabulary import NAD27, NAD83
from . import column_checks, headings, records, values
from .headings import DMS_PARTS, Header
from .reading import NotWantedError, Reading, Record
from .records import Fields, Remark
from .table import Row, Table

Build = Callable[[Fields, float, float, Remark], Record]
_AGREEMENT_KM = 0.1
_DECIMAL_COMMA = re.compile(r"\d,\d")
_CODED_ID = re.compile(r"F[MXLB](\d+)")
# The FCC's list for its 2012 LPFM map, known by headings that nothing else has.
_FCC_2012_HEADINGS = {"translator_dist", "id_facility", "stateabbr"}


def read(
    table: Table, header: Header, reading: Reading[Record], build: Build[Record], datum: str, progress: Progress
) -> None:
    """Adds the table's rows to the reading. `datum` holds wherever the file itself names none."""
    for row in table.rows[: max(header.place, 0)]:
        if row.has_figures:
            reading.skip(row.line, InputError("This row has figures, but stands above the headings."), row.text)
    following: Header | None = header
    while following:
        following = _read_block(table, following, header.place, reading, build, datum, progress)


def _read_block(
    table: Table,
    header: Header,
    top: int,
    reading: Reading[Record],
    build: Build[Record],
    datum: str,
    progress: Progress,
) -> Header | None:
    """Reads as far as a row of other headings, such as those of a TV list below an FM one, and returns them."""
    titles = table.rows[header.place].cells if header.place >= 0 else []
    sample = table.rows[header.place + 1 : header.place + 201]
    columns: list[tuple[str, int]] = list(column_checks.corrected(header.columns, sample, reading.remark).items())
    table_datum = _datum(table, header, titles, table.rows[: max(top, 0)], datum, reading)
    width = max([len(titles), *(index + 1 for _, index in columns)])
    for index in range(header.place + 1, len(table.rows)):
        row = table.rows[index]
        if index % 1000 == 0:
            progress(index / len(table.rows))
        if not (row.point or "".join(row.cells).strip()):
            continue
        cells = row.cells + [""] * (width - len(row.cells))
        fields = {name: cells[column] for name, column in columns}
        remark, point = partial(reading.remark, line=row.line), None
        try:
            _check_shape(row, titles, fields)
            point = _position(row, fields, table.has_points)
            row_datum = table.datum or values.datum(fields.get("datum", "")) or table_datum
            reading.add(build(_settled(fields), point.lat, point.lon, remark), row_datum)
        except NotWantedError as error:
            reading.skip(row.line, error, row.text)
        except InputError as error:
            if not row.has_figures and headings.has_position(headings.match(row.cells)):
                reading.skip(row.line, NotWantedError("New headings, for the rows below."), row.text)
                return Header(index, headings.match(row.cells))
            reading.skip(row.line, error, row.text, records.trace(fields, point and point[:2], f"Line {row.line}"))
        else:
            for notice in point.notices:
                remark(notice)
    return None


def _check_shape(row: Row, titles: list[str], fields: Fields) -> None:
    if "AM" in (fields.get("band"), fields.get("service")):
        raise NotWantedError("An AM station.")
    if row.cells == titles:
        raise NotWantedError("The headings again.")
    if titles and "".join(row.cells[len(titles) :]).strip():
        raise InputError("The row has more cells than there are headings, so its values may be in the wrong columns.")


def _settled(fields: dict[str, str]) -> dict[str, str]:
    """With what one cell cannot say of itself settled by the rest of its row."""
    # A column named just `id` is a facility id only in the form FM12345; a plain number may count rows.
    match = _CODED_ID.fullmatch(fields.get("coded_id", ""))
    if match:
        fields.setdefault("facility_id", match[1])
    # Whether 1,000 or 1.000 is a thousand shows in how the latitude is written.
    latitude = fields.get("latitude", "")
    point, group = (",", ".") if _DECIMAL_COMMA.search(latitude) else (".", ",")
    for name in ("erp_kw", "haat_m", "contour_km") if point in latitude else ():
        value = fields.get(name, "")
        if "," in value or group in value:
            grouped = re.match(rf"\s*-?[1-9]\d{{0,2}}(\{group}\d{{3}})+(?!\d)", value)
            fields[name] = (value.replace(group, "") if grouped else value).replace(",", ".")
    return fields


def _datum(
    table: Table, header: Header, titles: list[str], above: list[Row], chosen: str, reading: Reading[Record]
) -> str:
    position_titles = [
        titles[index] for name, index in header.columns.items() if titles and name.startswith(("lat", "lon", "coo"))
    ]
    texts = (" ".join(position_titles), " ".join(row.text for row in above))
    stated = table.datum or next(filter(None, map(headings.datum_named, texts)), "")
    if set(titles) >= _FCC_2012_HEADINGS:
        reading.dated_file_numbers = True
        return chosen or NAD27
    if stated and chosen and stated != chosen:
        reading.remark(f"The file says that it is in {stated}, and was read so.")
    if not (stated or chosen or "datum" in header.columns):
        reading.remark("The file names no datum and was taken as NAD83. FCC data from before 2019 is NAD27.")
    return stated or chosen or NAD83


def _position(row: Row, fields: Fields, has_points: bool) -> Position:
    state = values.state(fields.get("state", ""))
    if isinstance(row.point, tuple):
        return coordinates.position(
            Angle(row.point[0], coordinates.LATITUDE, True), Angle(row.point[1], None, True), state
        )
    latitude, longitude = values.text(fields.get("latitude", "")), values.text(fields.get("longitude", ""))
    if fields.get("latitude_degrees", "").strip():
        in_parts = coordinates.position(_angle(fields, "latitude"), _angle(fields, "longitude"), state)
        return _reconciled(in_parts, latitude, longitude, state) if latitude and longitude else in_parts
    if latitude or longitude:
        latitude += fields.get("latitude_letter", "")
        longitude += fields.get("longitude_letter", "")
        return coordinates.parse_fields(latitude, longitude, state)
    if has_points and not fields.get("coordinates"):
        raise InputError(row.point or "The feature has no position.")
    return coordinates.parse_fields(values.text(fields.get("coordinates", "")), "", state)


def _angle(fields: Fields, axis: str) -> Angle:
    degrees, minutes, seconds, letter = (fields.get(f"{axis}_{part}", "").strip() for part in DMS_PARTS)
    if not (minutes and degrees):
        raise InputError(f"The {'minutes' if degrees else 'degrees'} of the {axis} are missing.")
    return coordinates.parse_parts(degrees, minutes, seconds, letter)


def _reconciled(in_parts: Position, latitude: str, longitude: str, state: str) -> Position:
    """A row that gives its position twice must agree with itself, or its state must tell which is right."""
    try:
        decimal = coordinates.parse_fields(latitude, longitude, state)
    except InputError:
        decimal = None
    if decimal and distance_km(*decimal[:2], *in_parts[:2]) <= _AGREEMENT_KM:
        return decimal
    if coordinates.in_state(state, *in_parts[:2]) and not (decimal and coordinates.in_state(state, *decimal[:2])):
        notice = "The decimal coordinates are wrong for the state; the degrees, minutes and seconds were used."
        return Position(in_parts.lat, in_parts.lon, (notice,))
    raise InputError("The decimal coordinates and the degrees, minutes and seconds are different places.")


def build_site(defaults: Fields, fields: Fields, lat: float, lon: float, remark: Remark) -> Proposal:
    merged = records.with_defaults(fields, defaults)
    site = records.site(merged, lat, lon)
    if merged is not fields:
        remark(f"The row has no channel and was given {site.description}.")
    elif site.channel < 200 and not values.text(fields.get("service", "")):
        remark("The row has a TV channel but no service, and was taken as digital TV (DTV).")
    return site
