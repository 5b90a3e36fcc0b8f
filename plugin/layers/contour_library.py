"""The FCC's contours in the library. They are kept apart from its stations, so that later stations get theirs."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..core.contours.published import NOT_KEPT, date_in_text
from ..core.errors import Progress, no_progress
from ..core.station import Station
from ..readers.additions import Joined
from ..readers.contour_join import with_contours
from ..readers.fcc_contours import ContourFile, ContourRow
from . import station_edits, station_store
from .cache_folder import swapped_in
from .files import drafts
from .project_files import profile_folder


def _file() -> Path:
    return profile_folder() / "library" / "contours.sqlite"


def _rows() -> list[ContourRow]:
    """Every contour held. A damaged file holds none, and the next `keep` replaces it."""
    try:
        with drafts.reading(_file()) as connection:
            return list(map(ContourRow._make, connection.execute("SELECT key, service, text FROM contours")))
    except sqlite3.Error:
        return []


def _by_key(rows: Iterable[ContourRow]) -> dict[str, list[ContourRow]]:
    found: dict[str, list[ContourRow]] = {}
    for row in rows:
        found.setdefault(row.key, []).append(row)
    return found


def keep(files: Sequence[ContourFile]) -> None:
    """Adds contours to the library. Each application's replace those held for it, unless those are newer."""
    held = _by_key(_rows())
    for file in files:
        for key, rows in _by_key(file.rows).items():
            if not (key in held and "" < file.date < date_in_text(held[key][0].text)):
                held[key] = rows
    with swapped_in(_file()) as draft, contextlib.closing(sqlite3.connect(draft)) as connection, connection:
        connection.execute("CREATE TABLE contours (key TEXT, service TEXT, text TEXT)")
        connection.executemany("INSERT INTO contours VALUES (?, ?, ?)", (row for rows in held.values() for row in rows))


def _filled(records: Sequence[Station]) -> Joined:
    return with_contours(records, _rows(), lambda one: one.fcc_contour in ("", NOT_KEPT))


def fill_in(path: Path, progress: Progress = no_progress) -> None:
    """Gives the library's contours to those stations of a GeoPackage that have none."""
    if _file().is_file():
        station_store.store_additions(path, _filled, progress)


def has_more_for(path: Path) -> bool:
    """Whether `fill_in` would give any station of a GeoPackage a contour."""
    held = station_edits.read_as_imported(path) if _file().is_file() else None
    return held is not None and _filled(held.records).matched > 0
