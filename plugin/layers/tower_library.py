"""The tower register in the profile's library. It is opened only to be asked, and no project refers to it."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Sequence
from pathlib import Path

from ..core.errors import Progress, SpacingError, no_progress, stage
from ..core.geometry import Bounds
from ..core.towers import Tower
from ..readers.tower_register import Register, read_register
from .cache_folder import swapped_in
from .files import drafts
from .project_files import profile_folder

_CREATE = """CREATE TABLE towers (
    lat REAL, lon REAL, asrn TEXT, ground_m REAL, structure_m REAL, kind TEXT, status TEXT, PRIMARY KEY (lat, lon, asrn)
) WITHOUT ROWID"""
_WITHIN = """SELECT * FROM towers WHERE lat BETWEEN :south AND :north AND
    (lon BETWEEN :west AND :east OR lon + 360 BETWEEN :west AND :east OR lon - 360 BETWEEN :west AND :east)"""


def towers_file() -> Path:
    """It is named for its format, so that a newer release has its own."""
    return profile_folder() / "library" / "towers 1.sqlite"


def has_towers() -> bool:
    return towers_file().is_file()


def take_register(paths: Sequence[Path], progress: Progress = no_progress) -> Register:
    """Puts r_tower.zip, or its two tables, in place of the library's towers. It may run in the background.

    After a refusal or a cancel the library is as it was. Tell the user the result's `summary` and `remarks`.
    """
    register, target = read_register(paths, stage(progress, 0.0, 0.85)), towers_file()
    with swapped_in(target) as draft, contextlib.closing(sqlite3.connect(draft)) as connection:
        with connection:
            connection.execute(_CREATE)
            connection.executemany("INSERT INTO towers VALUES (?, ?, ?, ?, ?, ?, ?)", sorted(register.towers))
        progress(1.0)
    return register


def towers_within(bounds: Bounds) -> list[Tower]:
    """The library's towers in a box, whose longitudes may run past 180 degrees. Empty if it has no register."""
    if not has_towers():
        return []
    try:
        with drafts.reading(towers_file()) as connection:
            rows = connection.execute(_WITHIN, dict(zip(("west", "south", "east", "north"), map(float, bounds))))
            return [Tower(*row) for row in rows]
    except (sqlite3.Error, TypeError) as error:
        raise SpacingError("The library's towers are damaged. Download or import r_tower.zip again.") from error
