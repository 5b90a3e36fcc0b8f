"""Which records of a stations GeoPackage are as they were imported.

Triggers in the file note every row that any program adds or changes. Such a row is the user's work, which no import
may replace. The others need no checking when they are read, and that is what makes a national table open quickly.
"""

from __future__ import annotations

import sqlite3
import struct
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress, repeat
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr

from ..core.errors import Progress, no_progress
from ..core.station import Source, Station
from .files import drafts
from .schemas import LATER_STATION_COLUMNS, STATIONS

_TRIGGERS = {"broadcast_spacing_insert": "INSERT", "broadcast_spacing_update": "UPDATE"}
_COUNT_TRIGGERS = "SELECT count(*) FROM sqlite_master WHERE type = 'trigger' AND name LIKE 'broadcast_spacing_%'"
_COUNT_ROWS = "SELECT (SELECT count(*) FROM stations), (SELECT count(*) FROM broadcast_spacing_edited)"
_NOTE = "CREATE TRIGGER {} AFTER {} ON stations BEGIN REPLACE INTO broadcast_spacing_edited VALUES (NEW.fid, 1); END"
_XY = struct.Struct("<dd")
_ROWS_AT_ONCE = 64  # so few stay in the processor's cache: a thousand take half as long again


def _ask(dataset: ogr.DataSource, query: str) -> list[int]:
    answer = dataset.ExecuteSQL(query)
    found = [row.GetField(0) for row in answer]
    dataset.ReleaseResultSet(answer)
    return found


def pause(dataset: ogr.DataSource, sources: Sequence[Source]) -> set[int]:
    """Stops noting edits, before an import writes. Returns the ids of the rows that the user added or changed."""
    if _ask(dataset, _COUNT_TRIGGERS) != [len(_TRIGGERS)]:
        _start_noting(dataset, sources)
    for name in _TRIGGERS:
        dataset.ExecuteSQL(f"DROP TRIGGER IF EXISTS {name}")
    return set(_ask(dataset, "SELECT row_id + 0 FROM broadcast_spacing_edited WHERE is_users"))


def resume(dataset: ogr.DataSource) -> None:
    dataset.ExecuteSQL("DELETE FROM broadcast_spacing_edited WHERE row_id NOT IN (SELECT fid FROM stations)")
    for name, event in _TRIGGERS.items():
        dataset.ExecuteSQL(_NOTE.format(name, event))


def _start_noting(dataset: ogr.DataSource, sources: Sequence[Source]) -> None:
    """Marks every row of a format 1 file as perhaps edited, and those beyond their source's count as the user's."""
    dataset.ExecuteSQL("CREATE TABLE IF NOT EXISTS broadcast_spacing_edited (row_id INTEGER PRIMARY KEY, is_users INT)")
    layer = dataset.GetLayerByName(STATIONS.table)
    layer.SyncToDisk()
    left = Counter({source.key: source.loaded for source in sources})
    added = []
    for row in layer:
        left[row.GetFieldAsString("source")] -= 1
        if left[row.GetFieldAsString("source")] < 0:
            added.append(row.GetFID())
    dataset.ExecuteSQL("INSERT OR IGNORE INTO broadcast_spacing_edited SELECT fid, 0 FROM stations")
    for row_id in added:
        dataset.ExecuteSQL(f"REPLACE INTO broadcast_spacing_edited VALUES ({row_id:d}, 1)")  # nosec


class AsImported(NamedTuple):
    records: list[Station]
    other_ids: list[int]  # of the rows that must be read with every check
    ids: Sequence[int] = ()  # of the records


def read_as_imported(path: Path, progress: Progress = no_progress) -> AsImported | None:
    """A GeoPackage's unedited stations, read quickly, and the other rows' ids; None if it notes no edits."""
    try:
        with drafts.reading(path) as connection:
            connection.execute("BEGIN")  # one view of the file, whoever writes it meanwhile
            if _notes_edits(connection):
                noted = connection.execute("SELECT fid FROM stations JOIN broadcast_spacing_edited ON fid = row_id")
                records, ids = _records(connection, progress)
                return AsImported(records, [row_id for (row_id,) in noted], ids)
    except (sqlite3.Error, struct.error, TypeError):
        pass  # the ordinary reader then says what is wrong with it
    return None


def _notes_edits(connection: sqlite3.Connection) -> bool:
    return bool(connection.execute(_COUNT_TRIGGERS).fetchone()[0] == len(_TRIGGERS))


def _records(connection: sqlite3.Connection, progress: Progress) -> tuple[list[Station], list[int]]:
    held = {name for _, name, *_ in connection.execute("PRAGMA table_info(stations)")}
    fields = Station._fields[2:]
    columns = [name.replace("station_class", "class") for name in fields]
    if not held >= set(columns) - LATER_STATION_COLUMNS:
        raise sqlite3.DatabaseError("a field has been removed")
    # Every name in these queries is one of ours.
    unedited = "FROM stations WHERE fid NOT IN (SELECT row_id FROM broadcast_spacing_edited)"
    counts = ", ".join(f'count("{name}")' if name in held else "0" for name in columns)
    count, *filled = connection.execute(f"SELECT count(*), {counts} {unedited}").fetchone()  # nosec
    listed = "".join(f', "{name}"' for name in compress(columns, filled))  # nearly half are empty, and slow to fetch
    cursor = connection.execute(f"SELECT fid, geom{listed} {unedited}")  # nosec
    # Equal values become one object, which halves the memory that the records take.
    shared: list[dict[Any, Any]] = [_empty_as(name) for name in fields]
    found: list[Station] = []
    ids: list[int] = []
    while rows := cursor.fetchmany(_ROWS_AT_ONCE):
        progress(len(found) / count)
        read = zip(*rows)
        ids += next(read)
        lons, lats = zip(*[_XY.unpack(shape[-_XY.size :]) for shape in next(read)])
        once = [
            _shared(next(read), known) if is_filled else repeat(known[None]) for known, is_filled in zip(shared, filled)
        ]
        found += map(Station._make, zip(lats, lons, *once))
    return found, ids


def _shared(column: Sequence[Any], known: dict[Any, Any]) -> Iterator[Any]:
    return map(known.setdefault, column, column)


def _empty_as(name: str) -> dict[Any, Any]:
    default = Station._field_defaults.get(name)
    is_flag = isinstance(default, bool) or name == "contour_protection"
    return {None: default, **({0: False, 1: True} if is_flag else {})}


class Tally(NamedTuple):
    rows: int
    edited: int


def tally(path: Path) -> Tally | None:
    """How many stations a GeoPackage holds, and how many are edited; None if it does not note its edits."""
    try:
        with drafts.reading(path) as connection:
            return Tally(*connection.execute(_COUNT_ROWS).fetchone()) if _notes_edits(connection) else None
    except sqlite3.Error:
        return None


def rows_with_contours(path: Path) -> set[int]:
    """The ids of the stations whose field for the FCC's contour is not empty."""
    try:
        with drafts.reading(path) as connection:
            return {row_id for (row_id,) in connection.execute("SELECT fid FROM stations WHERE fcc_contour != ''")}
    except sqlite3.Error:
        return set()


def is_unedited(path: Path, original: Path) -> bool:
    """Whether a copy of a file has had no row added, changed or deleted."""
    found = tally(path)
    return found is not None and found == tally(original)
