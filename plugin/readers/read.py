"""The readers' front door: a file of any supported kind, told by its content, into stations or sites."""

from __future__ import annotations

import codecs
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Union

from ..core.errors import InputError, Progress, no_progress, stage
from ..core.proposal import Proposal, proposal_of
from ..core.station import UNKNOWN_CHANNEL, Station, Trace
from ..core.vocabulary import NAD83
from . import fcc_query, files, headings, json_files, notes, ogr_files, records, row_checks, traces, tv_page, user_table
from .columns import stacked
from .columns.layout import Amendments
from .headings import HEADER_SEARCH_ROWS, ColumnsNeededError
from .memo import one_reading
from .reading import NotWantedError, Reading, Record
from .table import SEPARATORS, Row, Table, delimited_rows

Columns = Union[Mapping[str, int], Amendments]  # every column to be used, or the user's word on some
_CUT_OFF_REMARK = "The file says that it is cut off: it holds only part of what was asked for."
_MOST_UNREAD_ROWS_TRACED = 2000
_NOT_TABLES = (
    (rb"%PDF", "a PDF document. Copy its table into a spreadsheet, and import that"),
    (rb"\{\\rtf", "a word processor's document. Copy its table into a spreadsheet, and import that"),
    (rb"7z\xbc|Rar!|BZh\d1AY|\xfd7zXZ", "an archive of a kind that is not read. Unpack it first"),
)
_NOT_RECORDS = ("broadcast_spacing_", "layer_styles")  # a GeoPackage's bookkeeping


class SiteChoice(Amendments):
    """The user's choice of columns, with a service, channel and class for the rows that have none."""

    def __init__(self, columns: Amendments, defaults: Mapping[str, str]) -> None:
        super().__init__(columns)
        self.defaults = dict(defaults)


@one_reading()
def read_stations(
    path: Path, datum: str = "", columns: Columns | None = None, progress: Progress = no_progress
) -> Reading[Station]:
    """The stations in a file. An empty `datum` means detect it. NAD27 records are marked, not yet shifted."""
    tables, remarks = _tables(path, stage(progress, 0, 0.2))
    reading = _query(tables, datum, stage(progress, 0.2, 1))
    if reading is None:
        is_fcc = any(user_table.is_fcc_table(row.cells) for table in tables for row in table.rows[:1])
        reading = Reading(is_fcc=is_fcc)
        build = row_checks.Checker(reading.doubts, len(tables[0].rows) if is_fcc else 0).station
        _read_tables(tables, reading, build, datum, columns, True, False, stage(progress, 0.2, 1))
    reading.records = records.retire_used_allotments(reading.records)
    return _finished(reading, remarks, "station")


@one_reading()
def read_sites(
    path: Path,
    datum: str = NAD83,
    columns: Columns | None = None,
    defaults: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
) -> Reading[Proposal]:
    """The sites in a file. `defaults` gives the service, channel and class of rows that lack them."""
    tables, remarks = _tables(path, stage(progress, 0, 0.2))
    reading: Reading[Proposal] = Reading()
    query = _query(tables, "" if datum == NAD83 else datum, progress)  # the default does not outweigh its layout
    if query:
        reading = Reading([proposal_of(station) for station in query.records], query.skipped, query.in_nad27)
        reading.is_fcc = True
        remarks += query.remarks
    else:
        defaults = {**(defaults or {}), **(columns.defaults if isinstance(columns, SiteChoice) else {})}
        build = partial(user_table.build_site, defaults, on_default=partial(reading.defaults.update, defaults))
        _read_tables(tables, reading, build, datum, columns, not defaults.get("channel"), True, stage(progress, 0.2, 1))
    return _finished(reading, remarks, "site")


@one_reading()
def read_query_reply(data: bytes, progress: Progress = no_progress) -> Reading[Station]:
    """A reply of FM Query or TV Query, which may hold no record at all."""
    reading = fcc_query.read(fcc_query.pipe_rows(files.split_lines(files.decode(data)[0])), "", progress)
    reading.records = records.retire_used_allotments(reading.records)
    return reading


def is_cut_off_reply(path: Path) -> bool:
    """Whether a file is a JSON reply that says that it is cut off. Opened as a layer, it would not tell."""
    try:
        with path.open("rb") as file:
            is_json = json_files.is_json(file.read(2000).removeprefix(codecs.BOM_UTF8))
        return is_json and ogr_files.is_cut_off_json(files.read_bytes(path))
    except (OSError, InputError):
        return False


def _tables(path: Path, progress: Progress) -> tuple[list[Table], list[str]]:
    data = files.read_bytes(path)
    progress(0.3)
    for start, what in _NOT_TABLES:
        if re.match(start, data[:20]):
            raise InputError(f"This is {what}.")
    kind = ogr_files.kind_of(data)
    if kind:
        return ogr_files.read_tables(path, data, kind, progress), []
    files.check_text(data)
    text, guessed = files.decode(data)
    remarks = [files.CODE_PAGE_REMARK] if guessed else []
    restored = fcc_query.with_pipes_restored(text)
    if restored:
        remarks.append(
            "The text had lost its separators, or had none; it was read by the order of an FM or TV Query's fields."
        )
    table = _text_table(files.split_lines(restored or text))
    table.cut_off = tv_page.is_cut_off(text)
    return [table], remarks


def _text_table(lines: list[str]) -> Table:
    top = lines[: HEADER_SEARCH_ROWS * 4]
    if fcc_query.is_query(fcc_query.pipe_rows(top)):
        return Table(fcc_query.pipe_rows(lines))
    start = "\n".join(top)
    if not start.strip() and not "".join(lines).strip():
        raise InputError("The file is empty.")
    if re.match(r"\s*<\?xml", start) and not re.search("(?i)<html", start):
        raise InputError("This is an XML file, but not KML or GPX. Save it from its program as CSV or XLSX.")
    if re.match(r"\s*<(!doctype|html|head|body|\?xml)", start, re.IGNORECASE):
        raise InputError(
            "This is a web page, not a table. In FM Query or TV Query choose 'Text file (pipe delimited)'."
        )
    if "|^|" in start:
        raise InputError("This is a raw LMS or CDBS table, which is not read. Use Download, or an FM or TV Query file.")

    def fit(separator: str) -> tuple[bool, int, int]:
        rows = delimited_rows(top, separator)
        return fcc_query.is_query(rows), len(headings.best_header(rows).columns), sum(len(row.cells) for row in rows)

    return Table(delimited_rows(lines, max(SEPARATORS, key=fit)))


def _query(tables: list[Table], datum: str, progress: Progress) -> Reading[Station] | None:
    """Reads the tables as FM or TV Query output, in columns or as whole lines; None if they are not that."""
    rows = [row for table in tables if not table.has_points for row in table.rows]
    top = rows[: HEADER_SEARCH_ROWS * 4]
    if fcc_query.is_query(fcc_query.pipe_rows([",".join(row.cells) for row in top])):
        split = fcc_query.pipe_rows([",".join(row.cells) for row in rows])
        rows = [cells._replace(line=row.line) for row, cells in zip(rows, split)]
    elif not fcc_query.is_query(top):
        return None
    reading = fcc_query.read(rows, datum, progress)
    reading.cut_off |= any(table.cut_off for table in tables)
    return reading


def _read_tables(
    tables: list[Table],
    reading: Reading[Record],
    build: user_table.Build[Record],
    datum: str,
    columns: Columns | None,
    needs_channel: bool,
    for_sites: bool,
    progress: Progress,
) -> None:
    """Reads every sheet or layer that has the needed columns into `reading`, and lists the others as skipped."""
    filled = [table for table in tables if any(row.text or row.point for row in table.rows)]
    filled = [table for table in filled if not table.name.startswith(_NOT_RECORDS)]
    unread: list[tuple[Table, ColumnsNeededError]] = []
    for table in filled:
        table.notes = notes.of_table(table)
        reading.notes += [] if any(row.has_figures for row in table.rows) else [row.text for row in table.rows]
    reading.cut_off = any(table.cut_off for table in filled) or notes.say_cut_off(filled)
    for table in filled:
        try:
            # The user's choice of columns was made on the first table that was read or asked about.
            is_asked = not (reading.layout or _asked_about(unread)) and any(row.has_figures for row in table.rows)
            first = reading.layout.titles if reading.layout else None
            is_like_first = first and any(stacked.repeats(row.cells, first) for row in table.rows[:HEADER_SEARCH_ROWS])
            chosen = columns if is_asked or is_like_first or len(filled) == 1 else None
            header = headings.find_header(table, needs_channel, chosen, for_sites)
        except ColumnsNeededError as error:
            unread.append((table, error))
        else:
            user_table.read(table, header, reading, build, datum, progress, for_sites)
    if unread and len(unread) == len(filled):
        raise _asked_about(unread) or unread[0][1]
    for table, problem in unread:
        reason = f"The sheet or layer '{table.name}' was not read. {problem}"
        is_tuned = {"channel", "frequency"} & set(problem.guess)
        rows = [row for row in table.rows if row.has_figures or (is_tuned and traces.may_be_station(row))]
        if rows:
            reading.reject(0, InputError(reason), "", _unread_traces(table, rows))
        else:
            reading.skip(0, NotWantedError(reason), "")


def _asked_about(unread: list[tuple[Table, ColumnsNeededError]]) -> ColumnsNeededError | None:
    return next((error for table, error in unread if any(row.has_figures for row in table.rows)), None)


def _unread_traces(table: Table, rows: list[Row]) -> list[Trace]:
    name = f"Sheet or layer '{table.name}'"
    if len(rows) > _MOST_UNREAD_ROWS_TRACED:
        return [Trace(name, UNKNOWN_CHANNEL, None, None)]
    return list(dict.fromkeys(trace for row in rows for trace in traces.of_loose_row(row, name)))


def _finished(reading: Reading[Record], remarks: list[str], noun: str) -> Reading[Record]:
    if not reading.records:
        first = next(iter(reading.rejected or reading.skipped), None)
        cause = f"Line {first.line}: {first.reason}" if first else "The table has no rows."
        message, layout = f"No {noun} could be read. {cause}", reading.layout
        if layout and reading.rejected:  # another choice of columns may mend it
            error = ColumnsNeededError(message, Row(0, layout.titles), layout.sample, layout.columns, layout.has_points)
            error.example = layout.answer(layout.columns)
            raise error
        raise InputError(message)
    for remark in (*remarks, *([_CUT_OFF_REMARK] if reading.cut_off else [])):
        reading.remark(remark)
    return reading
