"""The FCC's files of FM and TV service contour points, in the old and the current layout. See docs/data.md."""

from __future__ import annotations

import codecs
import contextlib
import datetime
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from ..core.contours.published import PublishedContour
from ..core.contours.sphere import AZIMUTHS, toward
from ..core.distance import Floats
from ..core.errors import InputError, Progress, no_progress
from ..core.vocabulary import FM
from . import services
from .files import LONGEST_LINE

MOST_BYTES = 500_000_000  # unpacked; the FM file has about 200 MB
MOST_LINES = 150_000  # it has about 23,000
DISTRIBUTED = "DTS"  # the service of an application that has several sites, each with its row
_MOST_FAULTS_NAMED = 20
_START_BYTES = 100_000  # in which the first row must begin
_POINTS = 360
_WIDEST_GAP = 1.7  # degrees between points. A wrong figure moves its point away, and leaves a gap of two
_ON_RADIAL = 0.2  # degrees; five decimals of a point 700 m away give its azimuth to 0.1
_FARTHEST_KM = 400.0
_FIRST_YEAR = 2000  # a zip with no date says 1980
_POINT = r" *-?\d{1,3}\.\d{1,12} *, *-?\d{1,3}\.\d{1,12} *\|"
_ROW = re.compile(rf"[^|]*\|([^|]*)\|([^|]*)\|(?:([^|,]*)\|)?(?={_POINT})")
_MANY_POINTS = re.compile(rf"\|(?:{_POINT}){{20}}")
_DAMAGE = (EOFError, ValueError, RuntimeError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile)


class ContourRow(NamedTuple):
    key: str  # the LMS application id; in the old layout, as `old_key` gives it
    service: str  # the FCC's code
    text: str  # as `PublishedContour.text`


@dataclass
class ContourFile:
    name: str
    date: str = ""  # ISO text; empty unless it is really known
    rows: list[ContourRow] = field(default_factory=list)
    rejected: int = 0
    faults: list[str] = field(default_factory=list)  # the first few of those, each with its line
    is_cut_off: bool = False
    _lost: set[str] = field(default_factory=set)  # the keys of those rows; empty text for rows that are not known

    def keep_whole_applications(self) -> None:
        """Drops the other sites of a TV application that has lost a row, and of a distributed system that may have."""
        is_any_lost = self.is_cut_off or "" in self._lost
        partial = self._lost | {row.key for row in self.rows if is_any_lost and row.service == DISTRIBUTED}
        self.rows = [row for row in self.rows if row.key not in partial or services.band_of(row.service) == FM]

    def reject(self, line: int, reason: object, key: str = "") -> None:
        self._lost.add(key)
        self.rejected += 1
        self.faults += [f"Line {line}: {reason}"] if self.rejected <= _MOST_FAULTS_NAMED else []


def old_key(call_sign: str, file_number: str) -> str:
    """What names an application in the old layout, which has no LMS id. Empty if either part is missing."""
    file_number = "".join(file_number.split()).strip("-")
    return f"{call_sign} {file_number}".upper() if call_sign and file_number else ""


def is_contour_file(path: Path) -> bool:
    """Whether a file starts as one of the FCC's contour files does. It reads very little."""
    try:
        with _opened(path) as source:
            return bool(_MANY_POINTS.search(source.text.read(_START_BYTES)))
    except InputError:
        return False


def read_contours(path: Path, date: str = "", progress: Progress = no_progress) -> ContourFile:
    """Reads a text file, plain, gzipped or alone in a zip. `date` is that of its data, unless a zip gives its own."""
    with _opened(path) as source:
        if source.size > MOST_BYTES:
            raise _too_large()
        found = ContourFile(path.name, source.date or date)
        for number, line in _lines(source, progress):
            _read_line(found, number, line)
    if not found.rows:
        raise InputError(" ".join(["It holds no service contour in either of the FCC's layouts.", *found.faults[:1]]))
    found.keep_whole_applications()
    return found


class _Source(NamedTuple):
    text: IO[str]
    size: int  # unpacked, as far as that is known beforehand
    date: str
    share_read: Callable[[], float]


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[_Source]:
    try:
        with path.open("rb") as file, contextlib.ExitStack() as stack:
            packed_size, start = max(path.stat().st_size, 1), file.peek(4)[:4]
            stream: Any = gzip.GzipFile(fileobj=file) if start[:2] == b"\x1f\x8b" else file
            size, date = packed_size, ""
            if start == b"PK\x03\x04":
                archive = stack.enter_context(zipfile.ZipFile(file))
                member = _only_member(archive)
                stream, size, date = archive.open(member), member.file_size, _date_of(member)
            encoding = "utf-16" if stream.peek(2)[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "latin-1"
            text = stack.enter_context(io.TextIOWrapper(stream, encoding, "replace"))
            yield _Source(text, size, date, lambda: file.tell() / packed_size)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"The packed file is damaged or cut off ({error}). Download it again.") from error
    except OSError as error:
        raise InputError(f"The file cannot be opened: {error.strerror or error}.") from error


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [one for one in archive.infolist() if not one.is_dir() and not one.filename.startswith("__MACOSX")]
    if len(members) != 1:
        raise InputError(f"The zip holds {len(members):,} files, not one. Unpack it, and import each file.")
    return members[0]


def _date_of(member: zipfile.ZipInfo) -> str:
    """The day on which the FCC wrote the file, which its zip records."""
    try:
        date = datetime.date(*member.date_time[:3])
    except ValueError:
        return ""
    is_possible = date.year >= _FIRST_YEAR and date <= datetime.date.today() + datetime.timedelta(1)
    return date.isoformat() if is_possible else ""


def _too_large() -> InputError:
    return InputError(
        f"The file has more than {MOST_BYTES // 1_000_000} MB or {MOST_LINES:,} lines, far more than all the FCC's "
        "contours take."
    )


def _lines(source: _Source, progress: Progress) -> Iterator[tuple[int, str]]:
    number = size = 0
    while line := source.text.readline(LONGEST_LINE + 1):
        number, size = number + 1, size + len(line)
        if len(line) > LONGEST_LINE:
            raise InputError(f"Line {number} is longer than {LONGEST_LINE:,} characters: this is not a contour file.")
        if size > MOST_BYTES or number > MOST_LINES:
            raise _too_large()
        if number % 200 == 1:
            progress(source.share_read())
        yield number, line


def _read_line(found: ContourFile, number: int, line: str) -> None:
    start = _ROW.match(line)
    if start is None and ("|" not in line or "transmitter_site" in line[:200].lower() or line.lstrip()[0] == "<"):
        return  # a blank, the headings, or stray HTML
    *cells, tail = line[start.end() :].split("|", _POINTS + 1) if start else [""]
    service, name, site_number = start.groups() if start else ("", "", "")
    call_sign, _, file_number = name.strip().partition(" ")
    key = old_key(call_sign, file_number) if site_number is None else name.strip().lower()
    if len(cells) <= _POINTS:
        found.is_cut_off = not line.endswith("\n")
        found.reject(number, "The row is cut off, or lacks its site or some of its 360 points.", key)
        return
    try:
        if not key.strip("-0"):
            raise InputError("The row names no application.")
        found.rows.append(ContourRow(key, service.strip().upper(), _contour(cells)._replace(date=found.date).text))
    except InputError as error:
        found.reject(number, error, key)
    if _MANY_POINTS.search(tail):  # a short tail only repeats the row's own start
        found.reject(number, "Another row has run on to this line.")


def _contour(cells: list[str]) -> PublishedContour:
    """The contour of a site and its 360 points."""
    try:
        figures = np.fromiter(map(float, ",".join(cells).split(",")), float)
    except ValueError:
        figures = np.empty(0)
    if len(figures) != 2 * len(cells) or not (np.abs(figures.reshape(-1, 2)) <= (90, 360)).all():
        raise InputError("A point is not a latitude and a longitude.")
    azimuths, km = toward(figures[0], figures[1], figures[2::2], figures[3::2])
    if km.max() > _FARTHEST_KM:
        raise InputError(f"A point lies {km.max():,.0f} km from the site.")
    return PublishedContour(figures[0], figures[1], _by_azimuth(azimuths, km))


def _by_azimuth(azimuths: Floats, km: Floats) -> Floats:
    """The distance on each whole degree. A point's column does not tell its azimuth: files start at 0 or at 1."""
    whole = np.round(azimuths)
    azimuths = np.where(np.abs(azimuths - whole) < _ON_RADIAL, whole, azimuths) % 360
    order = azimuths.argsort()
    azimuths, km = azimuths[order], km[order]
    around = np.concatenate([azimuths[-1:] - 360, azimuths, azimuths[:1] + 360])
    if (around[1:] - around[:-1]).max() > _WIDEST_GAP:
        raise InputError("The points do not lie on every degree around the site.")
    distances: Floats = np.interp(AZIMUTHS, around, np.concatenate([km[-1:], km, km[:1]]))
    return distances
