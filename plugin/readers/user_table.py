"""Stations or sites from a table with headings."""

from __future__ import annotations

import re
from functools import partial
from typing import Callable, Generic

from ..core import call_signs, coordinates
from ..core.coordinates import Angle, Position
from ..core.errors import InputError, Progress, quoted
from ..core.proposal import Proposal
from ..core.vocabulary import LPFM, NAD27, NAD83
from . import (
    datum_notes,
    feature_checks,
    headings,
    notes,
    positions,
    records,
    regions,
    row_checks,
    service_checks,
    services,
    traces,
    values,
)
from .columns import stacked
from .columns.layout import Layout
from .columns.meanings import AMOUNT_FIELDS
from .headings import ColumnsNeededError, Header
from .reading import NotWantedError, Reading, Record
from .records import Fields, Remark
from .table import Row, Table, cell_at

Build = Callable[[Fields, float, float, Remark], Record]
_DECIMAL_COMMA = re.compile(r"\d,\d")
_TOTAL = re.compile(r"(?i)\s*((sub|grand )?totals?|count|sum|average)[\s:]*")
_CODED_ID = re.compile(r"F[MXLB](\d+)")
# The FCC's list for its 2012 LPFM map, and the national table made from FM and AM Query, by headings of their own.
_FCC_2012_HEADINGS = {"translator_dist", "id_facility", "stateabbr"}
_FCC_NATIONAL_HEADINGS = {"id", "band", "service", "call", "freq", "status", "live", "erp_night", "hours"}
_SHARED_BY_SITES = ("channel", "frequency", "call_sign", "service", "class", "community", "state", "country", "status")


def is_fcc_table(titles: list[str]) -> bool:
    return set(titles) >= _FCC_2012_HEADINGS or set(titles) >= _FCC_NATIONAL_HEADINGS


def read(
    table: Table,
    header: Header,
    reading: Reading[Record],
    build: Build[Record],
    datum: str,
    progress: Progress,
    for_sites: bool = False,
) -> None:
    """Adds the table's rows to the reading. `datum` holds wherever the file itself names none."""
    above = table.rows[: max(header.place, 0)]
    for row in above:
        if row.has_figures and traces.may_be_station(row):
            error = InputError("This row has figures, but stands above the headings.")
            reading.reject(row.line, error, row.text, traces.of_loose_row(row, f"Line {row.line}"))
    layout = header.layout or headings.header_at(table, header.place, False, header.columns, for_sites).layout
    place = header.place
    while place < len(table.rows):
        end = headings.block_end(table, place) if layout is None else place + 1 + layout.row_count
        try:
            layout = layout or headings.header_at(table, place, not for_sites, None, for_sites).layout
        except ColumnsNeededError as error:
            for row in (row for row in table.rows[place + 1 : end] if row.text):
                reading.reject(row.line, error, row.text, traces.of_loose_row(row, f"Line {row.line}"))
        if layout:
            reading.layout = reading.layout or layout
            block = _Block(table, layout, reading, build, _datum(table, layout, above, datum, reading), for_sites)
            block.read(place + 1, end, progress)
        for row in table.rows[end : end + 1]:
            reading.skip(row.line, NotWantedError("New headings, for the rows below."), row.text)
        place, layout = end, None


class _Block(Generic[Record]):
    """The rows under one row of headings."""

    def __init__(
        self, table: Table, layout: Layout, reading: Reading[Record], build: Build[Record], datum: str, for_sites: bool
    ) -> None:
        self._table, self._layout = table, layout
        self._reading: Reading[Record] = reading
        self._build: Build[Record] = build
        self._datum, self._for_sites = datum, for_sites
        self._section = table.name  # the title that the rows stand under
        self._last: Fields = {}  # the row last loaded

    def read(self, start: int, end: int, progress: Progress) -> None:
        reading, rows = self._reading, self._table.rows
        titles = [row.text for row in rows[max(start - 4, 0) : max(start - 1, 0)] if notes.is_note(row)]
        self._section = next(filter(services.speaks_of_translators, titles), self._section)
        for remark in self._layout.remarks:
            reading.remark(remark)
        for index in range(start, end):
            row = rows[index]
            if index % 1000 == 0:
                progress(index / len(rows))
            if not (row.point or "".join(row.cells).strip()):
                continue
            fields = regions.with_state(self._layout.fields(row.cells))
            try:
                self._load(row, fields, partial(reading.remark, line=row.line))
            except NotWantedError as error:
                reading.skip(row.line, error, row.text)
            except InputError as error:
                self._reject(row, fields, error)

    def _load(self, row: Row, fields: dict[str, str], remark: Remark) -> None:
        layout, last = self._layout, self._last
        _check_shape(row, layout, fields, remark)
        is_named = fields.get("call_sign") and (fields.get("channel") or fields.get("frequency"))
        if not is_named and _is_same_station(fields, last):
            if not row.point and not any(values.text(fields[name]) for name in layout.position):
                raise NotWantedError("More about the station above, with no site of its own.")
            shared = {name: last[name] for name in _SHARED_BY_SITES if last.get(name) and not fields.get(name)}
            if shared:
                fields.update(shared)
                remark("A further site of the station above took that station's channel and call sign.")
        point = _position(row, fields, layout)
        datum = self._row_datum(row, fields, remark)
        fields["section"] = self._section
        record = self._build(_settled(fields), point.lat, point.lon, remark)
        if layout.own_positions or layout.rival_channels:
            feature_checks.check_other_columns(record, row, layout, row_checks.Checker(self._reading.doubts), remark)
        self._reading.add(record, datum)
        self._last = fields
        for notice in point.notices:
            remark(notice)

    def _row_datum(self, row: Row, fields: Fields, remark: Remark) -> str:
        if self._table.datum and isinstance(row.point, tuple) and not self._layout.position:
            return feature_checks.datum_of(row, fields, self._layout, self._table.datum, remark)
        return values.datum(fields.get("datum", "")) or self._datum

    def _reject(self, row: Row, fields: Fields, error: InputError) -> None:
        filled = [cell for cell in row.cells if values.text(cell)]
        is_note = len(filled) <= 2 and not traces.may_be_station(row)
        is_note = is_note and not (values.text(fields.get("facility_id", "")).isdigit() or _has_channel(fields))
        if is_note:
            self._section = row.text
        if stacked.is_second_row(row) and not traces.may_be_station(row):
            self._reading.skip(row.line, NotWantedError("A second row of headings."), row.text)
        elif self._for_sites:
            self._reading.skip(row.line, error, row.text)
        elif is_note:
            self._reading.skip(row.line, NotWantedError("A note, not a station."), row.text)
        elif row_checks.is_plainly_far(fields, error):
            self._reading.skip(row.line, NotWantedError(row_checks.FAR_AWAY), row.text)
        else:
            self._reading.reject(row.line, error, row.text, traces.of_row(row, self._layout, f"Line {row.line}"))


def _has_channel(fields: Fields) -> bool:
    return any(re.match(r"\W*\d", fields.get(name, "")) for name in ("channel", "frequency"))


def _is_same_station(fields: Fields, last: Fields) -> bool:
    """Whether a row repeats the facility id above it and names no other station, as a DTS's sites do."""
    own_id = values.text(fields.get("facility_id", ""))
    if not own_id.isdigit() or not int(own_id) or own_id != values.text(last.get("facility_id", "")):
        return False
    return all(fields.get(name, "") in ("", last.get(name)) for name in _SHARED_BY_SITES)


def _check_shape(row: Row, layout: Layout, fields: Fields, remark: Remark) -> None:
    titles = layout.titles
    if len(row.cells) > len(titles) > 0 and "".join(row.cells[len(titles) :]).strip():
        if not _runs_on_harmlessly(row, layout):
            raise InputError(
                "The row has more cells than there are headings, so its values may be in the wrong columns."
            )
        remark("The row runs past the headings, in columns that are not used.")
    if services.AM in (fields.get("band"), fields.get("service")) and not service_checks.is_on_fm(fields):
        raise NotWantedError("An AM station.")
    if row.cells and _TOTAL.fullmatch(row.cells[0]):
        raise NotWantedError("A row of totals.")
    if row.cells[:1] == titles[:1] and stacked.repeats(row.cells, titles):
        raise NotWantedError("The headings again.")


def _runs_on_harmlessly(row: Row, layout: Layout) -> bool:
    """Whether a row's extra cells are harmless: the last heading repeats, or they are a note with commas."""
    titles, last_used = layout.titles, max(layout.columns.values())
    is_repeated, tail = titles.count(titles[-1]) > 1, Row(row.line, row.cells[len(titles) - 1 :])
    if last_used >= len(titles) - 1 or (not is_repeated and traces.may_be_station(tail)):
        return False
    if is_repeated and titles[-1].strip():
        return len(row.cells) < 2 * len(titles) or not any(map(call_signs.country_of, row.cells[len(titles) :]))
    return all(re.search("[A-Za-z]{2}", cell) for cell in row.cells[last_used + 1 :] if cell.strip())


def _settled(fields: dict[str, str]) -> dict[str, str]:
    """A row's fields with its facility id and its decimal marks settled, which no cell can tell alone."""
    # A column named just `id` is a facility id only in the form FM12345; a plain number may count rows.
    match = _CODED_ID.fullmatch(fields.get("coded_id", ""))
    if match:
        fields.setdefault("facility_id", match[1])
    # Whether 1,000 or 1.000 is a thousand shows in how the latitude is written.
    latitude = fields.get("latitude", "")
    point, group = (",", ".") if _DECIMAL_COMMA.search(latitude) else (".", ",")
    for name in AMOUNT_FIELDS if point in latitude else ():
        value = fields.get(name, "")
        if "," in value or group in value:
            grouped = re.match(rf"\s*-?[1-9]\d{{0,2}}(\{group}\d{{3}})+(?!\d)", value)
            fields[name] = (value.replace(group, "") if grouped else value).replace(",", ".")
    return fields


def _datum(table: Table, layout: Layout, above: list[Row], chosen: str, reading: Reading[Record]) -> str:
    position_titles = [cell_at(layout.titles, index) for index in layout.position.values()]
    texts = (" ".join(position_titles), " ".join(row.text for row in above))
    stated = table.datum or next(filter(None, map(datum_notes.stated, texts)), "") or _noted_datum(table, reading)
    if set(layout.titles) >= _FCC_2012_HEADINGS:
        reading.dated_file_numbers = True
        return chosen or NAD27
    if stated and chosen and stated != chosen:
        reading.remark(f"The file says that it is in {stated}, and was read so.")
    if not (stated or chosen or "datum" in layout.columns):
        reading.remark("The file names no datum and was taken as NAD83. FCC data from before 2019 is NAD27.")
    return stated or chosen or NAD83


def _noted_datum(table: Table, reading: Reading[Record]) -> str:
    """The datum that the sheet's name or footnotes give, or else a sheet of notes; empty if none or both do."""
    for texts in ([table.name, *(row.text for row in table.notes)], reading.notes):
        named = {datum: text for text in texts if (datum := datum_notes.stated(text))}
        if len(named) > 1:
            reading.remark("The file's notes name both NAD27 and NAD83, so neither was heeded.")
            break
        for datum, text in named.items():
            reading.remark(f"The coordinates were read as {datum}, because of {quoted(text)}.")
            return datum
    return ""


def _position(row: Row, fields: Fields, layout: Layout) -> Position:
    if not layout.has_points or headings.has_position(layout.columns):
        return positions.read(fields, layout.form)
    if isinstance(row.point, tuple):
        state = values.state(fields.get("state", ""))
        return coordinates.position(
            Angle(row.point[0], coordinates.LATITUDE, True), Angle(row.point[1], None, True), state
        )
    for point in feature_checks.own_points(row, layout):
        return point
    raise InputError(row.point or "The feature has no position.")


def build_site(
    defaults: Fields, fields: Fields, lat: float, lon: float, remark: Remark, on_default: Callable[[], object] = tuple
) -> Proposal:
    has_service = values.text(fields.get("service", ""))
    if not has_service and call_signs.service_of(fields.get("call_sign") or fields.get("name", ""), 221) == LPFM:
        defaults = {**defaults, "service": LPFM}
    merged = records.with_defaults(fields, defaults)
    site = records.site(merged, lat, lon)
    for notice in site.notices:
        if notice != fields.get("point_note"):
            remark(notice)
    if any(merged.get(name) != fields.get(name) for name in ("service", "channel", "class")):
        on_default()
    if merged.get("channel") != fields.get("channel"):
        remark(f"The row has no channel and was given {site.description}.")
        return site
    for name in ("service", "class"):
        if merged.get(name) != fields.get(name):
            remark(f"The row has no {name} and was given {merged[name]}.")
    if not values.text(merged.get("service", "")) and site.channel < 200:
        remark("The row has a TV channel but no service, and was taken as digital TV (DTV).")
    elif not values.text(merged.get("service", "")) and site.service != LPFM and not site.station_class:
        remark("The row has no service and no class, and was taken as full-service FM.")
    return site
