"""The readers' front door: a file of any supported kind, told by its content, into stations or sites."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from ..core.errors import InputError, Progress, no_progress, stage
from ..core.proposal import Proposal, proposal_of
from ..core.station import Station
from ..core.vocabulary import NAD83
from . import fcc_query, files, headings, ogr_files, records, user_table
from .headings import HEADER_SEARCH_ROWS, ColumnsNeededError
from .reading import NotWantedError, Reading, Record
from .table import SEPARATORS, Table, delimited_rows

Columns = Mapping[str, int]
_NOT_RECORDS = ("broadcast_spacing_", "layer_styles")  # a GeoPackage's bookkeeping


def read_stations(
    path: Path, datum: str = "", columns: Columns | None = None, progress: Progress = no_progress
) -> Reading[Station]:
    """An empty `datum` means detect it. NAD27 records are marked, not yet shifted."""
    tables, remarks = _tables(path, stage(progress, 0, 0.2))
    reading = _query(tables, datum, stage(progress, 0.2, 1))
    if reading is None:
        reading = Reading()
        _read_tables(tables, reading, _build_station, datum, columns, True, stage(progress, 0.2, 1))
    reading.records = records.retire_used_allotments(reading.records)
    return _finished(reading, remarks, "station")


def read_sites(
    path: Path,
    datum: str = NAD83,
    columns: Columns | None = None,
    defaults: Mapping[str, str] | None = None,
    progress: Progress = no_progress,
) -> Reading[Proposal]:
    """`defaults` gives the service, channel and class of rows that have no channel."""
    tables, remarks = _tables(path, stage(progress, 0, 0.2))
    reading: Reading[Proposal] = Reading()
    query = _query(tables, "", progress)
    if query:
        reading = Reading([proposal_of(station) for station in query.records], query.skipped, query.in_nad27)
        remarks += query.remarks
    else:
        build = partial(user_table.build_site, defaults or {})
        _read_tables(
            tables, reading, build, datum, columns, not (defaults or {}).get("channel"), stage(progress, 0.2, 1)
        )
    return _finished(reading, remarks, "site")


def read_query_reply(data: bytes, progress: Progress = no_progress) -> Reading[Station]:
    """A reply of FM Query or TV Query, which may hold no record at all."""
    reading = fcc_query.read(fcc_query.pipe_rows(files.split_lines(files.decode(data)[0])), "", progress)
    reading.records = records.retire_used_allotments(reading.records)
    return reading


def _build_station(fields: records.Fields, lat: float, lon: float, remark: records.Remark) -> Station:
    if "call_sign" not in fields and "name" in fields:
        fields = {**fields, "call_sign": fields["name"]}
    return records.station(fields, lat, lon, remark)


def _tables(path: Path, progress: Progress) -> tuple[list[Table], list[str]]:
    data = files.read_bytes(path)
    progress(0.3)
    kind = ogr_files.kind_of(data)
    if kind:
        return ogr_files.read_tables(path, data, kind, progress), []
    text, guessed = files.decode(data)
    remarks = [files.CODE_PAGE_REMARK] if guessed else []
    restored = fcc_query.with_pipes_restored(text)
    if restored:
        remarks.append("The file had lost its separators and line ends; it was read by the old layout's fixed widths.")
    return [_text_table(files.split_lines(restored or text))], remarks


def _text_table(lines: list[str]) -> Table:
    top = lines[: HEADER_SEARCH_ROWS * 4]
    if fcc_query.is_query(fcc_query.pipe_rows(top)):
        return Table(fcc_query.pipe_rows(lines))
    start = "\n".join(top)
    if not start.strip() and not "".join(lines).strip():
        raise InputError("The file is empty.")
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
    """FM or TV Query output, also as a spreadsheet holds it: in columns, or whole lines in one."""
    rows = [row for table in tables if not table.has_points for row in table.rows]
    top = rows[: HEADER_SEARCH_ROWS * 4]
    if fcc_query.is_query(fcc_query.pipe_rows([",".join(row.cells) for row in top])):
        split = fcc_query.pipe_rows([",".join(row.cells) for row in rows])
        rows = [cells._replace(line=row.line) for row, cells in zip(rows, split)]
    elif not fcc_query.is_query(top):
        return None
    return fcc_query.read(rows, datum, progress)


def _read_tables(
    tables: list[Table],
    reading: Reading[Record],
    build: user_table.Build[Record],
    datum: str,
    columns: Columns | None,
    needs_channel: bool,
    progress: Progress,
) -> None:
    """Every sheet or layer that has the needed columns; the others are named."""
    filled = [table for table in tables if any(row.text or row.point for row in table.rows)]
    filled = [table for table in filled if not table.name.startswith(_NOT_RECORDS)]
    unread: list[tuple[Table, ColumnsNeededError]] = []
    for table in filled:
        try:
            # The user's choice of columns was made on the first table.
            is_like_first = table.rows[0].cells == filled[0].rows[0].cells
            header = headings.find_header(table, needs_channel, columns if is_like_first else None)
        except ColumnsNeededError as error:
            unread.append((table, error))
        else:
            user_table.read(table, header, reading, build, datum, progress)
    if unread and len(unread) == len(filled):
        raise unread[0][1]
    for table, problem in unread:
        reason = f"The sheet or layer '{table.name}' was not read. {problem}"
        may_hold_records = any(row.has_figures for row in table.rows)
        reading.skip(0, InputError(reason) if may_hold_records else NotWantedError(reason), "")


def _finished(reading: Reading[Record], remarks: list[str], noun: str) -> Reading[Record]:
    if not reading.records:
        first = next(iter(reading.rejected or reading.skipped), None)
        raise InputError(
            f"No {noun} could be read."
            + (f" Line {first.line}: {first.reason}" if first else " The table has no rows.")
        )
    for remark in remarks:
        reading.remark(remark)
    return reading
