"""The station library: the newest of everything downloaded or imported, shared by all the projects of one profile.

No layer reads it. A project works on a copy, and keeps that copy, so newer data reaches it only when it is asked for.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from ..core.errors import Progress, SpacingError, no_progress, stage
from ..core.station import Source
from . import contour_library, download, geopackage, station_edits, station_store
from .files import drafts, moves
from .importing import Imported
from .project_files import profile_folder
from .schemas import STATIONS

Outcome = TypeVar("Outcome")
Change = Callable[[Path, Progress], Outcome]
_WAIT_MS = 60_000


def library_file() -> Path:
    """The library's GeoPackage. It is named for the format of stations, so that a release with another has its own."""
    return profile_folder() / "library" / f"stations {geopackage.STATIONS_FORMAT}.gpkg"


def sources() -> list[Source]:
    return geopackage.read_sources(library_file(), STATIONS.table) if library_file().is_file() else []


@contextlib.contextmanager
def _locked() -> Iterator[Path]:
    """Yields the library's path under a lock, since two QGIS windows may import at once."""
    path = library_file()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
    lock = drafts.take_lock(path.with_suffix(".lock"), _WAIT_MS)
    if not lock:
        raise drafts.not_written(path, "the disk is full or read-only, or another QGIS window is writing it")
    try:
        yield path
    finally:
        lock.unlock()


def changed_copy(base: Path | None, target: Path, change: Change[Outcome], progress: Progress) -> Outcome:
    """Writes `target` as a changed copy of `base`, which stays as it is. It appears only if the change succeeds."""
    with drafts.replacing(target) as draft:
        return _changed(base, draft, change, progress)


def _changed(base: Path | None, draft: Path, change: Change[Outcome], progress: Progress) -> Outcome:
    if base:
        drafts.copy_file(base, draft)
    return change(draft, progress)


def revise(base: Path | None, target: Path, change: Change[Outcome], progress: Progress = no_progress) -> Outcome:
    """Makes a change to a project's stations, from `base` into `target`, and to the library, the default base."""
    change = partial(_with_contours, change)
    with _locked() as library:
        held = library if sources() else None
        with drafts.replacing_all([library, target], {_previous(): held}) as (new_library, new_target):
            if base is None or (held and _is_a_copy(base)):
                outcome = _changed(held, new_target, change, progress)
                drafts.copy_file(new_target, new_library)
            else:
                outcome = _changed(base, new_target, change, stage(progress, 0, 0.5))
                _changed(held, new_library, change, stage(progress, 0.5, 1))
    return outcome


def _with_contours(change: Change[Outcome], path: Path, progress: Progress) -> Outcome:
    outcome = change(path, stage(progress, 0, 0.7))
    contour_library.fill_in(path, stage(progress, 0.7, 1))
    return outcome


def _previous() -> Path:
    """The library as it was before the last change, for `take_back`."""
    return library_file().with_suffix(".previous.gpkg")


def take_back(latest: Sequence[Source]) -> None:
    """Puts the library back as it was before these sources came, unless others have come since."""
    with _locked() as library:
        if [one.digest for one in sources()[-len(latest) :]] != [one.digest for one in latest]:
            raise SpacingError("The library has changed since. Remove the source under Data > Sources of stations.")
        if _previous().is_file():
            drafts.copy_file(_previous(), library)
        else:
            try:
                moves.delete(library)
            except OSError as error:
                raise drafts.not_written(library, error.strerror) from error


def is_an_edition(source: Source, held: Sequence[Source]) -> bool:
    """Whether a source is the FCC's own data or a version of one held; not, say, another client's table."""
    return bool(download.query_of(source)) or any(source.area == one.area or source.name == one.name for one in held)


def _amend(digests: Collection[str], change: Callable[[Path], object]) -> None:
    """Changes the library if it holds one of these sources, and its previous copy too, lest `take_back` undo that."""
    with _locked() as library:
        paths = [
            path
            for path in filter(Path.is_file, (library, _previous()))
            if any(one.digest in digests for one in geopackage.read_sources(path, STATIONS.table))
        ]
        with drafts.replacing_all(paths) as copies:
            for path, draft in zip(paths, copies):
                drafts.copy_file(path, draft)
                change(draft)


def forget(source: Source) -> None:
    """Removes a source from the library, so that it does not come back with the next project."""

    def remove(draft: Path) -> None:
        held = geopackage.read_sources(draft, STATIONS.table)
        station_store.remove_source(draft, next(one.key for one in held if one.digest == source.digest))

    _amend([source.digest], remove)


def set_dates(dates: Mapping[str, str]) -> None:
    """Records the date of each source's data, by its digest, so that the next project need not be told again."""
    _amend(dates, lambda draft: station_store.set_dates(draft, dates))


def _is_a_copy(path: Path) -> bool:
    has_same_sources = geopackage.read_sources(path, STATIONS.table) == sources()
    return has_same_sources and station_edits.is_unedited(path, library_file()) and not _has_own_contours(path)


def _has_own_contours(path: Path) -> bool:
    """Whether a project's stations have contours that the library's lack, as when it was made on another computer."""
    return not station_edits.rows_with_contours(path) <= station_edits.rows_with_contours(library_file())


def newer_than(held: Sequence[Source]) -> list[Source]:
    """The library's sources that a project lacks, or has an earlier edition of."""
    return [source for source in sources() if not any(_makes_needless(one, source) for one in held)]


def _makes_needless(held: Source, offered: Source) -> bool:
    if held.digest == offered.digest:
        return held.data_date >= offered.data_date
    queries = [download.query_of(one) for one in (held, offered)]
    is_same_ground = held.area == offered.area or (queries[0] and queries[1] and queries[0].band == queries[1].band)
    return bool(is_same_ground) and held.is_later_than(offered)


def bring_in(wanted: Sequence[Source], path: Path, progress: Progress = no_progress) -> None:
    """Copies sources from the library to a project's stations. Each replaces what a new import of it would.

    Stations that have no contour of the FCC's get the library's.
    """
    with _locked() as library:
        held = station_edits.read_as_imported(library)
    if held is None:
        raise SpacingError("The station library is damaged. Download or import the stations again.")
    for number, source in enumerate(wanted):
        batch = Imported([record for record in held.records if record.source == source.key], [], [], source)
        query, step = download.query_of(source), stage(progress, number / len(wanted), (number + 1) / len(wanted))
        if query:
            station_store.store_download(path, [query], [batch], "", True, step)
        else:
            station_store.store_import(path, batch, step)
    contour_library.fill_in(path, stage(progress, 1, 1))
