"""The FCC's register of antenna structures: the tables RA.dat and CO.dat of r_tower.zip, streamed.

Its rows name people, so no text of a row is kept or quoted: only figures, a registration number and a code of kind.
"""

from __future__ import annotations

import codecs
import contextlib
import io
import math
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple

from ..core.errors import InputError, Progress, no_progress, stage
from ..core.geography import in_service_area
from ..core.towers import BUILT, GRANTED, GROUND_RANGE_M, TALLEST_M, Tower

# The national RA.dat has about 200,000 rows of 230 characters.
MOST_BYTES, MOST_ROWS, LONGEST_ROW = 300_000_000, 1_000_000, 5_000
NOT_STANDING = "dismantled, terminated or cancelled"
NO_POSITION, BAD_POSITION = "with no position in CO.dat", "with a position that cannot be right"
BAD_FIGURE, BAD_SUM = "with a missing or impossible height", "with heights that do not add up"
BAD_STATUS, BAD_ROW = "with an unknown status", "cut short, or not a registration"
REPEATED, AT_ODDS = "given twice", "given twice, with different figures"

_STRUCTURES, _POSITIONS = "RA", "CO"
_STATUSES, _GONE = {"C": BUILT, "G": GRANTED}, ("I", "T", "A")
_NUMBER, _STATUS, _GROUND, _OVERALL, _ABOVE_SEA, _KIND, _FIELDS = 3, 8, 29, 30, 31, 32, 49  # of RA.dat
_POINT_KIND, _LATITUDE, _LONGITUDE = 5, slice(6, 11), slice(11, 16)  # of CO.dat
_PADDING = ' \t"\xa0'
_ROW_START = re.compile(rf"[{_PADDING}]*(RA|CO)[{_PADDING}]*\|[{_PADDING}]*REG\b")
_ASRN, _KIND_CODE = re.compile(r"[0-9]{7}"), re.compile(r"[A-Z0-9]{1,10}")
_START_BYTES, _MOST_STRAY_LINES = 4096, 1000
_FAULTS = (OSError, EOFError, RuntimeError, NotImplementedError, zlib.error, zipfile.BadZipFile)


class LeftOut(NamedTuple):
    cause: str
    rows: int
    first_line: int  # of RA.dat


class Register(NamedTuple):
    towers: list[Tower]
    left_out: list[LeftOut]

    @property
    def summary(self) -> str:
        granted = sum(one.status == GRANTED for one in self.towers)
        gone = sum(one.rows for one in self.left_out if one.cause == NOT_STANDING)
        text = f"Towers: {len(self.towers) - granted:,} built and {granted:,} granted."
        return f"{text} Left out: {gone:,} {NOT_STANDING}." if gone else text

    @property
    def remarks(self) -> list[str]:
        """What was left out for a fault of its row."""
        return [
            f"Left out of the towers: {one.rows:,} {one.cause}, the first at line {one.first_line:,} of RA.dat."
            for one in self.left_out
            if one.cause != NOT_STANDING
        ]


class _Table(NamedTuple):
    name: str
    size: int
    open: Callable[[], contextlib.AbstractContextManager[IO[bytes]]]


def is_register(path: Path) -> bool:
    """Whether a file is r_tower.zip or one of its two tables. It reads only the start."""
    try:
        return bool(_tables_in(path))
    except _FAULTS:
        return False


def read_register(paths: Sequence[Path], progress: Progress = no_progress) -> Register:
    """The built and granted structures, from the zip, a folder, or the tables. One table finds the other beside it."""
    try:
        structures, positions = _both_tables(paths)
        points = _points(positions, stage(progress, 0.0, 0.4))
        register = _register(structures, points, stage(progress, 0.4, 1.0))
    except _FAULTS as error:
        cause = getattr(error, "strerror", None) or "it is damaged, cut off or locked by a password"
        raise InputError(f"The tower register cannot be read: {cause}. Download r_tower.zip again.") from None
    if not register.towers:
        raise InputError(" ".join(["The register has no tower that can be used.", register.summary, *register.remarks]))
    return register


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return "utf-8-sig"  # every field that is kept is ASCII, so another code page does no harm


@contextlib.contextmanager
def _member(path: Path, name: str) -> Iterator[IO[bytes]]:
    with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
        yield stream


def _tables_in(path: Path) -> dict[str, _Table]:
    """A zip's tables are told by their names, and a loose one by its rows."""
    with path.open("rb") as stream:
        start = stream.read(_START_BYTES)
    if not start.startswith(b"PK"):
        found = _ROW_START.search(start.decode(_encoding(start), "replace"))
        return {found[1]: _Table(found[1], path.stat().st_size, lambda: path.open("rb"))} if found else {}
    with zipfile.ZipFile(path) as archive:
        members = {one.filename.upper().rpartition("/")[2]: one for one in archive.infolist()}
    named = {name: members.get(f"{name}.DAT") for name in (_STRUCTURES, _POSITIONS)}
    return {
        name: _Table(name, one.file_size, partial(_member, path, one.filename)) for name, one in named.items() if one
    }


def _both_tables(paths: Sequence[Path]) -> tuple[_Table, _Table]:
    tables: dict[str, _Table] = {}
    for path in paths:
        tables.update({} if path.is_dir() else _tables_in(path))
    folders = [
        path if path.is_dir() else path.parent for path in paths if path.is_dir() or path.suffix.upper() == ".DAT"
    ]
    for name in {_STRUCTURES, _POSITIONS} - set(tables):
        for beside in (one for folder in folders for one in folder.iterdir() if one.name.upper() == f"{name}.DAT"):
            tables = {**_tables_in(beside), **tables}
    if lacking := [f"{name}.dat" for name in (_STRUCTURES, _POSITIONS) if name not in tables]:
        raise InputError(
            f"This is not the whole tower register: it lacks the rows of {' and '.join(lacking)}. "
            "Choose the FCC's r_tower.zip as it was saved."
        )
    for table in tables.values():
        if table.size > MOST_BYTES:
            raise InputError(f"{table.name}.dat has more than {MOST_BYTES // 1_000_000} MB, far more than the FCC's.")
    return tables[_STRUCTURES], tables[_POSITIONS]


def _lines(table: _Table, progress: Progress) -> Iterator[tuple[int, str]]:
    with table.open() as stream:
        encoding = _encoding(stream.read(2))
    with table.open() as stream, io.TextIOWrapper(stream, encoding, "replace") as text:
        for number, line in enumerate(iter(partial(text.readline, LONGEST_ROW + 1), ""), 1):
            if number % 2000 == 1:
                progress(min(stream.tell() / max(table.size, 1), 1.0))
            if len(line) > LONGEST_ROW:
                raise InputError(f"Line {number:,} of {table.name}.dat is longer than {LONGEST_ROW:,} characters.")
            if number > MOST_ROWS:
                raise InputError(f"{table.name}.dat has more than {MOST_ROWS:,} lines, far more than the FCC's.")
            yield number, line.rstrip("\n\x1a")


def _rows(table: _Table, progress: Progress) -> Iterator[tuple[int, list[str]]]:
    """Each row's line and fields. A line break that was typed into an address does not end its row."""
    first, row, strays = 0, "", 0
    for number, line in _lines(table, progress):
        is_start = _ROW_START.match(line)
        strays = 0 if is_start else strays + bool(line)
        if strays > _MOST_STRAY_LINES:
            raise InputError(
                f"{table.name}.dat has no registration in the {strays - 1:,} lines before line {number:,}."
            )
        if not is_start and table.name == _STRUCTURES and 0 < row.count("|") < _KIND and len(row) < LONGEST_ROW:
            row += line
        elif line.strip(f"{_PADDING}|"):
            if row:
                yield first, row.split("|")
            first, row = number, line
    if row:
        yield first, row.split("|")


def _figure(text: str) -> float:
    try:
        return float(text.strip(_PADDING))
    except ValueError:
        return math.nan


def _degrees(fields: Sequence[str], letters: tuple[str, str]) -> float:
    """From degrees, minutes, seconds, a letter and the same in seconds. NaN unless all agree."""
    degrees, minutes, seconds, total = map(_figure, (*fields[:3], fields[4]))
    letter, in_seconds = fields[3].strip(_PADDING).upper(), 3600 * degrees + 60 * minutes + seconds
    is_sound = letter in letters and degrees >= 0 and 0 <= minutes < 60 and 0 <= seconds <= 60
    if not is_sound or abs(in_seconds - total) > 1:
        return math.nan
    return in_seconds / (3600 if letter == letters[0] else -3600)


def _point(fields: Sequence[str]) -> tuple[float, float] | str:
    if len(fields) < _LONGITUDE.stop:
        return BAD_POSITION
    if not "".join(fields[_LATITUDE][:3]).strip(_PADDING):
        return NO_POSITION
    point = _degrees(fields[_LATITUDE], ("N", "S")), _degrees(fields[_LONGITUDE], ("E", "W"))
    return point if in_service_area(*point) else BAD_POSITION


def _points(table: _Table, progress: Progress) -> dict[str, tuple[float, float] | str]:
    """Each structure's own position, not its array's, or the cause for which it has none."""
    found: dict[str, tuple[float, float] | str] = {}
    for _, fields in _rows(table, progress):
        if len(fields) > _POINT_KIND and fields[_POINT_KIND].strip(_PADDING).upper() == "T":
            asrn, point = fields[_NUMBER].strip(_PADDING), _point(fields)
            if _ASRN.fullmatch(asrn) and found.setdefault(asrn, point) != point:
                found[asrn] = AT_ODDS
    return found


def _tower(fields: Sequence[str], asrn: str, point: tuple[float, float] | str) -> Tower | str:
    """The structure of a row of RA.dat, or the cause for which it is left out."""
    status, kind = fields[_STATUS].strip(_PADDING).upper(), fields[_KIND].strip(_PADDING).upper()
    if status not in _STATUSES:
        return NOT_STANDING if status in _GONE else BAD_STATUS
    ground_m, overall_m, top_m = map(_figure, fields[_GROUND : _ABOVE_SEA + 1])
    if not (GROUND_RANGE_M[0] <= ground_m <= GROUND_RANGE_M[1] and 0 < overall_m <= TALLEST_M):
        return BAD_FIGURE
    # A pipe that was typed into an address shifts every figure, and only the sum can show that none has.
    if abs(ground_m + overall_m - top_m) > 1 or (math.isnan(top_m) and len(fields) > _FIELDS):
        return BAD_SUM
    if isinstance(point, str):
        return point
    return Tower(*point, asrn, ground_m, overall_m, kind if _KIND_CODE.fullmatch(kind) else "", _STATUSES[status])


def _register(table: _Table, points: dict[str, tuple[float, float] | str], progress: Progress) -> Register:
    found: dict[str, tuple[int, Tower | str]] = {}
    left_out: dict[str, LeftOut] = {}

    def leave_out(cause: str, line: int) -> None:
        _, rows, first_line = left_out.get(cause) or (cause, 0, line)
        left_out[cause] = LeftOut(cause, rows + 1, min(first_line, line))

    for line, fields in _rows(table, progress):
        asrn = fields[_NUMBER].strip(_PADDING) if len(fields) > _KIND else ""
        if not (_ASRN.fullmatch(asrn) and fields[1].strip(_PADDING) == "REG"):
            leave_out(BAD_ROW, line)
            continue
        tower = _tower(fields, asrn, points.get(asrn, NO_POSITION))
        first, earlier = found.setdefault(asrn, (line, tower))
        if first != line:
            leave_out(REPEATED if tower == earlier else AT_ODDS, line)
            found[asrn] = first, tower if tower == earlier else AT_ODDS
    for line, tower in found.values():
        if isinstance(tower, str):
            leave_out(tower, line)
    return Register([tower for _, tower in found.values() if isinstance(tower, Tower)], list(left_out.values()))
