"""Every file is written beside its target, read back, and only then swapped in."""

from __future__ import annotations

import contextlib
import filecmp
import os
import re
import shutil
import sqlite3
import tempfile
import time
import uuid
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile

from ...core.errors import SpacingError
from . import moves

_LOCK, _PROBE = "~lock", "~room"
_PROBE_BYTES = 16_384
_OLD_S = 3600
_DRAFT_FOLDER = re.compile("~bs-[0-9a-f]{8}")  # short, since Windows limits the length of a path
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


def without_drafts(text: object) -> str:
    """A message of GDAL's or QGIS's, with each draft's path made that of the user's file."""
    return re.sub(rf"{_DRAFT_FOLDER.pattern}[/\\]+", "", str(text))


def not_written(path: Path, cause: object) -> SpacingError:
    path = target_of(path)
    kept = " The file that was there is unchanged." if path.is_file() else ""
    return SpacingError(f"{path} could not be written: {without_drafts(cause).rstrip('.')}.{kept}")


def take_lock(path: Path, wait_ms: int = 0) -> QLockFile | None:
    """Takes a lock file; None while the QGIS that has it is running, however long that is."""
    lock = QLockFile(str(path))
    lock.setStaleLockTime(0)
    return lock if lock.tryLock(wait_ms) else None


def _clear_old_drafts(folder: Path) -> None:
    """Removes what a crash or a file in use left behind. Age counts too, since a sync client may not copy a lock."""
    for draft in folder.glob("~bs-*"):
        with contextlib.suppress(OSError):
            is_ours = _DRAFT_FOLDER.fullmatch(draft.name) and not draft.is_symlink()
            lock = take_lock(draft / _LOCK) if is_ours and time.time() - draft.stat().st_mtime > _OLD_S else None
            if lock:
                lock.unlock()
                moves.discard(draft, waits=False)


class Draft:
    """A file being written for `target`: of the same name, in a folder of its own, since some formats are several."""

    def __init__(self, target: Path) -> None:
        self.target = target
        self.path = target.with_name(f"~bs-{uuid.uuid4().hex[:8]}") / target.name
        with self.failing():
            _clear_old_drafts(target.parent)
            self.path.parent.mkdir()
        self._lock = take_lock(self.path.with_name(_LOCK))

    @contextlib.contextmanager
    def failing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            raise not_written(self.target, _cause(error)) from error

    def _parts(self) -> list[Path]:
        return sorted(part for part in self.path.parent.iterdir() if part.name not in (_LOCK, _PROBE))

    def check(self) -> None:
        """Raises unless the draft is whole and the target free. It tries for room: writers may hide a full disk."""
        with self.failing():
            for part in self._parts():
                moves.patiently(partial(_flush, part))
            self.path.with_name(_PROBE).write_bytes(bytes(_PROBE_BYTES))
            if _is_database(self.path):
                check_database(self.path)
            if _is_in_use(self.target):
                raise not_written(
                    self.target, "it is open in QGIS or another program. Close it, or choose another name"
                )

    def _sources(self) -> dict[Path, Path | None]:
        """For each file that the draft replaces, its new version; None for a companion that must go."""
        parts = {self.target.with_name(part.name): part for part in self._parts()}
        companions = map(self.target.with_suffix, _COMPANIONS.get(self.target.suffix.lower(), ()))
        return {**dict.fromkeys(filter(Path.is_file, companions)), **parts}

    def swap(self) -> None:
        swap_all([self])

    def discard(self) -> None:
        if self._lock:
            self._lock.unlock()
        moves.discard(self.path.parent)


def _flush(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


def _cause(error: Exception) -> str:
    cause = str(getattr(error, "strerror", None) or error)
    if not isinstance(error, PermissionError):
        return cause
    return f"{cause}. If {Path(error.filename or 'it').name} is open in another program, close it there"


def swap_all(drafts: Sequence[Draft], others: Mapping[Path, Path | None] | None = None) -> None:
    """Gives every draft its name, or none. `others` are further files to replace, as for `moves.replace_all`."""
    sources = dict(others or {})
    for draft in drafts:
        with draft.failing():
            sources.update(draft._sources())
    try:
        moves.replace_all(sources)
    except OSError as error:
        refused = target_of(Path(error.filename or ""))
        draft = next((one for one in drafts if one.target.stem == refused.stem), drafts[0])
        raise not_written(draft.target, _cause(error)) from error


@contextlib.contextmanager
def replacing_all(paths: Sequence[Path], others: Mapping[Path, Path | None] | None = None) -> Iterator[list[Path]]:
    """Yields a draft beside each file. Once all are whole they take the files' places, as in `swap_all`."""
    with contextlib.ExitStack() as stack:
        drafts = []
        for path in paths:
            drafts.append(Draft(path))
            stack.callback(drafts[-1].discard)
            stack.enter_context(drafts[-1].failing())
        yield [draft.path for draft in drafts]
        for draft in drafts:
            draft.check()
        swap_all(drafts, others)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a draft beside the file, which takes the file's place once it is whole."""
    with replacing_all([path]) as (draft,):
        yield draft


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yields a temporary folder. It is a draft's, so that what cannot be deleted at the end is cleared up later."""
    draft = Draft(Path(tempfile.gettempdir()) / "download")
    try:
        yield draft.path.parent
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
        moves.delete(log)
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
