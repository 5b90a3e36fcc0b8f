"""Where the FCC's zips are, and saving them to a folder. One that cannot be had is reported, and stops no other."""

from __future__ import annotations

import datetime
import itertools
import zipfile
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from ...core.errors import Progress, stage
from ...core.vocabulary import FM, TV
from ...readers.lms import tables
from ...readers.lms.join import PATTERNS, STATUS
from .. import network, settings

CONTOURS, LMS, TOWERS = "contours", "LMS tables", "towers"
PARTS = (CONTOURS, LMS, TOWERS)
_CONTOURS_MB, _TOWERS_MB = {FM: 65, TV: 27}, 38
# The first two are guesses. They are asked for first, since it is least certain that they are there.
_LMS_MB = {tables.FILINGS: 20, tables.FIELDS: 40, tables.ANTENNAS: 15, tables.LOCATIONS: 29}
_PATTERN_TABLES, _FLAG_TABLES = (tables.FIELDS, tables.ANTENNAS, tables.LOCATIONS), (tables.FILINGS,)
_DAYS_TRIED = 7
_ATTEMPTS = 3
_EASTERN = datetime.timezone(datetime.timedelta(hours=-5))


class Missing(NamedTuple):
    """Something that was asked for and not had, with the files that a browser could save in its place."""

    what: str
    cause: str
    links: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return self.what if "." in self.what else self.what[:1].upper() + self.what[1:]  # a file's name stays as it is

    @property
    def text(self) -> str:
        return " ".join([f"{self.title}: {self.cause}", *([network.HOW_TO_TEST, *self.links] if self.links else ())])


class Saved(NamedTuple):
    files: dict[Path, str]  # each with its link
    missing: list[Missing]


def megabytes(part: str, bands: Collection[str]) -> int:
    """A part's usual size."""
    contours = sum(_CONTOURS_MB[band] for band in bands)
    return {CONTOURS: contours, LMS: sum(_LMS_MB.values()), TOWERS: _TOWERS_MB}[part]


def address_of(part: str, query_address: str) -> str:
    """A part's address. Whoever gets stations from a server of their own is not sent to the FCC's for the rest."""
    setting = {CONTOURS: settings.CONTOURS_ADDRESS, LMS: settings.LMS_ADDRESS, TOWERS: settings.TOWERS_ADDRESS}[part]
    is_fccs = f".{urlsplit(query_address).hostname}".endswith(".fcc.gov")
    chosen = setting.get() or setting.default
    return (chosen if is_fccs or chosen != setting.default else query_address).rstrip("/")


def _days() -> list[datetime.date]:
    today = datetime.datetime.now(_EASTERN).date()
    return [today - datetime.timedelta(days) for days in range(_DAYS_TRIED)]


def _lms_link(address: str, day: datetime.date, table: str) -> str:
    return f"{address_of(LMS, address)}/{day:%m-%d-%Y}/{table}.zip"


def lms_links(table: str, address: str) -> list[str]:
    """Where an LMS table may be, the newest day first."""
    return [_lms_link(address, day, table) for day in _days()]


def links(part: str, bands: Sequence[str], address: str) -> dict[str, tuple[str, ...]]:
    """The files of a part, under what they hold. LMS's are yesterday's, since today's may still be empty."""
    if part == CONTOURS:
        folder = address_of(CONTOURS, address)
        return {f"{band} contours": (f"{folder}/{band}_service_contour_current.zip",) for band in bands}
    if part == TOWERS:
        return {TOWERS: (f"{address_of(TOWERS, address)}/r_tower.zip",)}
    groups = {PATTERNS: _PATTERN_TABLES, STATUS: _FLAG_TABLES}
    return {what: tuple(_lms_link(address, _days()[1], name) for name in names) for what, names in groups.items()}


def shares(weights: Iterable[float], progress: Progress) -> list[Progress]:
    """A stage of the progress for each of several steps, as long as its weight."""
    ends = list(itertools.accumulate(weights, initial=0.0))
    return [stage(progress, start / (ends[-1] or 1), end / (ends[-1] or 1)) for start, end in zip(ends, ends[1:])]


def save_part(part: str, bands: Sequence[str], address: str, folder: Path, progress: Progress) -> Saved:
    """Saves a part's zips in a folder. `address` is that of FM and TV Query."""
    if part == LMS:
        return _LmsDownload(address, folder, progress).saved()
    wanted, saved = links(part, bands, address), Saved({}, [])
    sizes = [_CONTOURS_MB[band] for band in bands] if part == CONTOURS else [_TOWERS_MB]
    for (what, (link,)), size, step in zip(wanted.items(), sizes, shares(sizes, progress)):
        target = folder / link.rpartition("/")[2]
        try:
            _save_zip(link, target, size, step)
            saved.files[target] = link
        except network.FetchError as error:
            saved.missing.append(Missing(what, str(error), (link,)))
    return saved


def _save_zip(link: str, target: Path, usual_mb: int, progress: Progress) -> None:
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            network.save(link, target, usual_mb * 1_000_000, settings.DOWNLOAD_TIMEOUT_S.get(), progress)
            _check_zip(target)
            return
        except network.FetchError as error:
            if error.is_final or attempt == _ATTEMPTS:
                raise
        network.pause(settings.DOWNLOAD_PAUSE_S.get() * 2**attempt, stage(progress, 0, 0))


def _check_zip(path: Path) -> None:
    with path.open("rb") as stream:
        start = stream.read(2)
    if start and start != b"PK":
        raise network.FetchError("the server sent a web page in place of the file.", is_final=True)
    try:
        if start:
            with zipfile.ZipFile(path) as archive:
                if any(member.file_size for member in archive.infolist()):
                    return
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError) as error:
        raise network.FetchError("the file was cut off.") from error
    raise network.NotFoundError("the file is empty.", is_final=True)


class _LmsDownload:
    """The tables of the newest day that has all four; or else those of the patterns, or that of the 73.215 flag."""

    def __init__(self, address: str, folder: Path, progress: Progress) -> None:
        self._address, self._folder = address, folder
        self._steps = dict(zip(_LMS_MB, shares(_LMS_MB.values(), progress)))
        self._asked: dict[tuple[datetime.date, str], bool] = {}
        self._failures: dict[str, str] = {}  # by table; unlike an absence, an earlier day would not mend these

    def _path(self, day: datetime.date, table: str) -> Path:
        return self._folder / day.isoformat() / f"{table}.zip"

    def _has(self, day: datetime.date, table: str) -> bool:
        if (day, table) not in self._asked and table not in self._failures:
            self._asked[day, table] = False
            self._path(day, table).parent.mkdir(exist_ok=True)
            try:
                _save_zip(
                    _lms_link(self._address, day, table), self._path(day, table), _LMS_MB[table], self._steps[table]
                )
                self._asked[day, table] = True
            except network.FetchError as error:
                if not isinstance(error, network.NotFoundError):
                    self._failures[table] = str(error)
        return self._asked.get((day, table), False)

    def _newest(self, names: Sequence[str]) -> dict[Path, str]:
        for day in _days():
            if self._failures.keys().isdisjoint(names) and all(self._has(day, name) for name in names):
                return {self._path(day, name): _lms_link(self._address, day, name) for name in names}
        return {}

    def _cause(self, names: Iterable[str]) -> str:
        absent = f"the server has no such tables of the last {_DAYS_TRIED} days."
        return next((self._failures[name] for name in names if name in self._failures), absent)

    def saved(self) -> Saved:
        files = self._newest(tuple(_LMS_MB)) or self._newest(_PATTERN_TABLES) or self._newest(_FLAG_TABLES)
        had, groups = {path.stem for path in files}, links(LMS, (), self._address).items()
        lacking = zip(groups, (_PATTERN_TABLES, _FLAG_TABLES))
        return Saved(
            files, [Missing(what, self._cause(names), at) for (what, at), names in lacking if had < {*had, *names}]
        )
