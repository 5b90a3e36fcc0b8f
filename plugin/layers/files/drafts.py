"""Every file is written beside its target, read back, and only then swapped in."""

from __future__ import annotations

import contextlib
import filecmp
import os
import re
import shutil
import sqlite3
import uuid
from collections.abc import Iterator
from pathlib import Path

from ...core.errors import SpacingError

_PROBE_BYTES = 16_384
_DRAFT_FOLDER = re.compile("~[0-9a-f]{8}")
# What belongs to a shapefile or the like that is replaced, and would misdescribe the new one if it stayed.
_COMPANIONS = {
    ".shp": (".qix", ".sbn", ".sbx", ".prj", ".qpj", ".cpg"),
    ".gml": (".gfs",),
    **{ending: (f"{ending}.aux.xml", f"{ending}.ovr") for ending in (".tif", ".tiff")},
}


def target_of(path: Path) -> Path:
    """The file that a draft will become, which is the one to name to the user. Any other path is its own."""
    while _DRAFT_FOLDER.fullmatch(path.parent.name):
        path = path.parent.with_name(path.name)
    return path


def not_written(path: Path, cause: object) -> SpacingError:
    path = target_of(path)
    kept = " The file that was there is unchanged." if path.is_file() else ""
    return SpacingError(f"{path} could not be written: {str(cause).rstrip('.')}.{kept}")


class Draft:
    """A file being written for `target`: of the same name, in a folder of its own, since some formats are several."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.path = target.with_name(f"~{uuid.uuid4().hex[:8]}") / target.name
        with self.failing():
            self.path.parent.mkdir()

    @contextlib.contextmanager
    def failing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            hint = ". If it is open in another program, close it there" if isinstance(error, PermissionError) else ""
            raise not_written(self.target, f"{getattr(error, 'strerror', None) or error}{hint}") from error

    def check(self) -> None:
        """Raises unless the draft is whole and the target free. It tries for room: writers may hide a full disk."""
        with self.failing():
            for part in self.path.parent.iterdir():
                with part.open("rb+") as stream:
                    os.fsync(stream.fileno())
            probe = self.path.with_name("~room")
            probe.write_bytes(bytes(_PROBE_BYTES))
            probe.unlink()
            if _is_database(self.path):
                check_database(self.path)
            if _is_in_use(self.target):
                raise not_written(
                    self.target, "it is open in QGIS or another program. Close it, or choose another name"
                )

    def swap(self) -> None:
        with self.failing():
            parts = sorted(self.path.parent.iterdir(), key=lambda part: part != self.path)
            for part in parts:
                part.replace(self.target.with_name(part.name))
            for ending in set(_COMPANIONS.get(self.target.suffix.lower(), ())) - {part.suffix for part in parts}:
                self.target.with_suffix(ending).unlink(missing_ok=True)

    def discard(self) -> None:
        shutil.rmtree(self.path.parent, ignore_errors=True)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside the file, which takes the file's place once it is whole."""
    draft = Draft(path)
    try:
        with draft.failing():
            yield draft.path
        draft.check()
        draft.swap()
    finally:
        draft.discard()


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    data = text.encode(encoding, "replace")
    with replacing(path) as draft:
        draft.write_bytes(data)
        if draft.read_bytes() != data:
            raise not_written(path, "it does not read back as it was written")


def _is_database(path: Path) -> bool:
    return path.suffix.lower() in (".gpkg", ".sqlite") and path.is_file()


def _is_in_use(path: Path) -> bool:
    """Whether a database is open somewhere. Its log would pass to the file that replaced it, and corrupt that."""
    log = Path(f"{path}-wal")
    if log.exists() and path.exists():
        # The last connection to close removes the log, so one that a crash left behind goes here.
        with contextlib.suppress(sqlite3.Error), contextlib.closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA schema_version").fetchall()
    elif log.exists():
        log.unlink()
    return log.exists()


@contextlib.contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Opens a database read-only. In a read-only folder SQLite can take no locks, and must be told not to try."""
    has_log = Path(f"{path}-wal").exists() or Path(f"{path}-journal").exists()
    address = path.absolute().as_uri().replace("file://", "file:////", 1) if path.drive[:2] == "\\\\" else None
    address = f"{address or path.absolute().as_uri()}?mode=ro{'' if has_log else '&immutable=1'}"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as connection:
        yield connection


def check_database(path: Path) -> None:
    with reading(path) as connection:
        (outcome,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    if outcome != "ok":
        raise sqlite3.DatabaseError(outcome)


def _keeps_a_log(path: Path) -> bool:
    """Whether a database has a log or is in WAL mode (byte 18). Opening one with a log would drop its locks."""
    try:
        if Path(f"{path}-wal").exists() or Path(f"{path}-journal").exists():
            return True
        with path.open("rb") as stream:
            return stream.read(19)[-1:] != b"\x01"
    except OSError:
        return False  # the copy then says why


def _copy_database(source: Path, target: Path) -> None:
    """Copies a database with the changes still in its log. The copy keeps no log: those hang on Windows shares."""
    with replacing(target) as draft, reading(source) as old, contextlib.closing(sqlite3.connect(draft)) as new:
        old.backup(new)
        new.execute("PRAGMA journal_mode = DELETE").fetchall()


def copy_file(source: Path, target: Path) -> None:
    if source.suffix.lower() == ".gpkg" and _keeps_a_log(source):
        _copy_database(source, target)
        return
    with replacing(target) as draft:
        shutil.copyfile(source, draft)
        if not filecmp.cmp(source, draft, shallow=False):
            raise not_written(target, "it does not read back as it was written")
