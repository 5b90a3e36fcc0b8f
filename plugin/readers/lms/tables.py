"""Finding LMS tables among files, folders and zips, and streaming their rows. See docs/data.md."""

from __future__ import annotations

import codecs
import contextlib
import re
import zipfile
import zlib
from collections.abc import Container, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ...core.errors import InputError, Progress, no_progress

LOCATIONS, ANTENNAS, FIELDS, FILINGS = "app_location", "app_antenna", "app_antenna_field_value", "app_mm_application"
# Each table, and a column by which it is known if its file has been renamed.
_MARKS = {
    LOCATIONS: "aloc_loc_record_id",
    ANTENNAS: "aant_antenna_record_id",
    FIELDS: "aafv_field_value",
    FILINGS: "contour_215_protection_ind",
}
NAMES = tuple(_MARKS)
MOST_BYTES = 4_000_000_000  # of one table, unpacked
LONGEST_ROW = 1_000_000  # characters
_ROW_END = "|^|"
_CHUNK_BYTES = 1 << 20
_HEAD_BYTES = 1 << 16
_MOST_MISFITS = 1000
_HEADING = re.compile(r"[a-z_]\w*")
_UNREADABLE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile)


class Table(NamedTuple):
    """A table's file, or its member of a zip."""

    path: Path
    member: str
    size: int

    @property
    def title(self) -> str:
        return f"{PurePosixPath(self.member).name} in {self.path.name}" if self.member else self.path.name

    @contextlib.contextmanager
    def _opened(self) -> Iterator[IO[bytes]]:
        try:
            if self.member:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as stream:
                    yield stream
            else:
                with self.path.open("rb") as stream:
                    yield stream
        except _UNREADABLE as error:
            raise _unreadable(self.title, error) from error

    def _first_row(self) -> list[str]:
        """The first row's cells, in lower case; none if the file does not start with a row that `|^|` ends."""
        with self._opened() as stream:
            head = stream.read(_HEAD_BYTES)
        first, end, _ = _decoder(head).decode(head).partition(_ROW_END)
        return [cell.strip().lower() for cell in first.split("|")] if end else []

    def headings(self) -> list[str]:
        cells = self._first_row()
        if not cells:
            raise InputError(f"{self.title} is not an LMS table, whose rows end with {_ROW_END}.")
        if not all(map(_HEADING.fullmatch, cells)):
            raise InputError(f"{self.title} has no row of headings. It may be of CDBS, which is not read.")
        return cells

    def _lines(self, progress: Progress) -> Iterator[str]:
        """Every row's text, the headings first. Line breaks mean nothing, since a value may hold them."""
        with self._opened() as stream:
            chunk, rest, done = stream.read(_CHUNK_BYTES), "", 0
            decoder = _decoder(chunk)
            while chunk:
                progress(done / max(self.size, done, 1))
                text = decoder.decode(chunk).replace("\r", "").replace("\n", "").lower()
                *lines, rest = (rest + text).split(_ROW_END)
                if len(rest) > LONGEST_ROW:
                    raise InputError(f"{self.title} has a row of more than {LONGEST_ROW:,} characters.")
                yield from lines
                done += len(chunk)
                chunk = stream.read(_CHUNK_BYTES)
        if rest.strip(" \t\x1a"):
            raise InputError(f"{self.title} is cut off within its last row. Download it again.")

    def rows(
        self, key: str, wanted: Container[str], columns: Sequence[str], progress: Progress = no_progress
    ) -> Iterator[tuple[str, tuple[str, ...] | None]]:
        """The key and these columns of each row whose key is wanted, all in lower case.

        A row with a field too many or too few cannot be read. It gives None, for each wanted key that it holds.
        """
        if self.size > MOST_BYTES:
            raise InputError(f"{self.title} is over {MOST_BYTES // 10**9} GB, far more than an LMS table takes.")
        headings = self.headings()
        for name in (key, *columns):
            if headings.count(name) != 1:
                raise InputError(f"{self.title} has {'more than one' if name in headings else 'no'} column {name}.")
        key_at, places, pipes = headings.index(key), [headings.index(name) for name in columns], len(headings) - 1
        lines, misfits, number = self._lines(progress), [], 1
        next(lines)
        for number, line in enumerate(lines, 2):
            if line.count("|") != pipes:
                misfits.append(number)
                if len(misfits) > _MOST_MISFITS:
                    break
                yield from ((cell, None) for cell in map(str.strip, line.split("|")) if cell in wanted)
            elif (found := line.split("|", key_at + 1)[key_at].strip()) in wanted:
                cells = line.split("|")
                yield found, tuple([cells[at].strip() for at in places])
        if number == 1:
            raise InputError(f"{self.title} has headings, but no rows.")
        if len(misfits) > min(_MOST_MISFITS, (number - 1) // 2):
            raise InputError(f"The rows of {self.title} do not fit its {pipes + 1} headings, from row {misfits[0]}.")


def _decoder(start: bytes) -> codecs.IncrementalDecoder:
    is_wide = start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return codecs.getincrementaldecoder("utf-16" if is_wide else "utf-8-sig")("replace")


def _unreadable(title: str, error: Exception) -> InputError:
    if isinstance(error, OSError) and error.strerror:
        return InputError(f"{title} cannot be opened: {error.strerror}.")
    return InputError(f"{title} is damaged or cut off ({error}). Download it again.")


def _named(file_name: str) -> str:
    """The table that a file is named for, if it is one of the four. Browsers add a number to a name that is taken."""
    stem = re.sub(r"[ -]?\(?\d+\)?$", "", PurePosixPath(file_name).stem.lower())
    return stem if stem in _MARKS else ""


def _contents(path: Path) -> list[Table]:
    """The file itself, or the members of a zip."""
    try:
        with path.open("rb") as stream:
            start = stream.read(200)
        if re.match(rb"(?i)\W*<(!doctype|html|head)", start):
            raise InputError(f"{path.name} is a web page, not an LMS table. Download it again.")
        if not start.startswith(b"PK"):
            return [Table(path, "", path.stat().st_size)]
        with zipfile.ZipFile(path) as archive:
            members = [one for one in archive.infolist() if not one.is_dir() and "__MACOSX" not in one.filename]
    except _UNREADABLE as error:
        raise _unreadable(path.name, error) from error
    if not members:
        raise InputError(f"{path.name} is an empty zip, as the FCC serves before a day's tables are ready.")
    return [Table(path, one.filename, one.file_size) for one in members]


def tables_in(path: Path) -> dict[str, Table]:
    """Those of the four tables that a file holds. One that holds none is refused."""
    contents = _contents(path)
    found = {name: one for one in contents if (name := _named(one.member or path.name))}
    if len(contents) == 1:
        headings = contents[0].headings()
        found = {name: contents[0] for name, mark in _MARKS.items() if mark in headings} or found
    if not found:
        raise InputError(f"{path.name} holds none of the LMS tables that are used: {', '.join(NAMES)}.")
    return found


def is_lms(path: Path) -> bool:
    """Whether a file holds LMS tables, used or not, or was meant to."""
    try:
        contents = _contents(path)
        is_named = any(_named(one.member) for one in contents)
        first = contents[0]._first_row()
    except InputError:
        return bool(_named(path.name)) or "lms_dump" in path.name.lower()
    return is_named or (bool(first) and all(map(_HEADING.fullmatch, first)))


def find_tables(paths: Sequence[Path]) -> tuple[dict[str, Table], list[str]]:
    """The tables in these files and folders, and why any file that should hold one does not."""
    found: dict[str, list[Table]] = {}
    refusals = []
    for path in (one for given in paths for one in (_files_in(given) if given.is_dir() else [given])):
        try:
            for name, table in tables_in(path).items():
                found.setdefault(name, []).append(table)
        except InputError as error:
            if path in paths or _named(path.name) or "lms_dump" in path.name.lower():
                refusals.append(str(error))
    for name, copies in list(found.items()):
        if len({one.size for one in copies}) > 1:
            refusals.append(f"{' and '.join(one.title for one in copies)} differ. Choose the tables of one day.")
            del found[name]
    return {name: copies[0] for name, copies in found.items()}, refusals


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.glob("*") if path.suffix.lower() in (".dat", ".zip") and path.is_file())
