"""One download or import of several parts, from start to stored. Meant for a background job."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ...core.errors import Progress, stage
from ...core.station import Station
from ...readers.additions import Joined
from ...readers.lms.join import as_held
from .. import download, library, station_edits, station_store
from ..importing import Imported
from . import zips
from .supplements import Supplements
from .zips import CONTOURS, LMS, TOWERS, Missing

Batches = Sequence[Imported[Station]]
_Store = Callable[[Path, Progress], int]  # stores stations in a file, and returns how many they replaced
_STATIONS = "stations"
_NO_STATIONS = "there are no stations to add them to. Import them with the stations, or afterwards."


class Delivery(NamedTuple):
    batches: Batches
    replaced: int
    is_stored: bool  # whether the target was written
    parts: list[str]  # what came besides stations
    account: list[str]  # sentences on that
    missing: list[Missing]


def _held(base: Path | None) -> list[Station]:
    """The records of the project and of the library, since both take what is added."""
    paths = [path for path in (base, library.library_file()) if path and path.is_file()]
    return [one for held in map(station_edits.read_as_imported, paths) if held for one in held.records]


def _has_stations(base: Path | None) -> bool:
    return base is not None or bool(library.sources())


def _stored(
    base: Path | None,
    target: Path,
    batches: Batches,
    store: _Store,
    others: Supplements,
    progress: Progress,
    is_download: bool = False,
) -> Delivery:
    """Reads the other parts and stores all. A download keeps the patterns and flags that it could not get anew."""

    def join(records: list[Station]) -> Joined:
        return earlier.join(others.join(records).records)

    def change(path: Path, step: Progress) -> tuple[int, list[Station]]:
        storing, adding = zips.shares([bool(batches), has_additions], step)
        replaced = store(path, storing) if batches else 0
        return replaced, station_store.store_additions(path, join, adding).records if has_additions else []

    files = others.files
    reading, writing, towers = zips.shares([len(files[CONTOURS]) + bool(files[LMS]), 1, bool(files[TOWERS])], progress)
    held = _held(base) if files[LMS] or (is_download and batches) else []
    others.read([*(one for batch in batches for one in batch.records), *held], reading)
    earlier = as_held([one for one in held if is_download and one.source.startswith(download.KEY_PREFIX)], others.lms)
    has_additions = bool(others.contours or others.lms or earlier.has_any)
    is_stored = bool(batches) or (has_additions and _has_stations(base))
    replaced, records = library.revise(base, target, change, writing) if is_stored else (0, [])
    account = (
        others.account(records) if is_stored else [f"{one.name} is kept for later stations." for one in others.contours]
    )
    others.keep_contours()
    account += others.take_towers(towers)
    return Delivery(batches, replaced, is_stored, others.had, account, others.missing)


def store_imports(
    batches: Batches, others: Supplements, base: Path | None, target: Path, progress: Progress
) -> Delivery:
    """Stores imported stations and other files in the library, and in `target` as a changed copy of `base`."""

    def store(path: Path, step: Progress) -> int:
        steps = zips.shares([len(batch.records) for batch in batches], step)
        return sum(station_store.store_import(path, batch, one) for batch, one in zip(batches, steps))

    if others.files[LMS] and not (batches or _has_stations(base)):
        others.missing.append(Missing(LMS, _NO_STATIONS))
        others.files[LMS] = []
    return _stored(base, target, batches, store, others, progress)


class Order(NamedTuple):
    """What to download, and from where: `address` is that of FM and TV Query."""

    queries: Sequence[download.Query]
    parts: Sequence[str]
    address: str
    accept_smaller: bool = False

    @property
    def bands(self) -> list[str]:
        return list(dict.fromkeys(query.band for query in self.queries))


def store_downloads(order: Order, base: Path | None, target: Path, progress: Progress) -> Delivery:
    """Like `store_imports`, for a download. A table that is too small stops it all, since the user may accept that."""

    def store(path: Path, step: Progress) -> int:
        return station_store.store_download(path, order.queries, batches, order.address, order.accept_smaller, step)

    others, parts, share = Supplements(), order.parts, 0.2 if order.parts else 0.7
    try:
        batches = download.download(order.queries, order.address, order.accept_smaller, stage(progress, 0, share))
    except download.SmallerTableError:
        raise
    except download.DownloadError as error:
        batches = []
        others.missing.append(Missing(_STATIONS, error.cause, tuple(one.link(order.address) for one in order.queries)))
    if LMS in parts and not (batches or _has_stations(base)):
        parts = [part for part in parts if part != LMS]
        others.missing += [Missing(what, _NO_STATIONS, at) for what, at in zips.links(LMS, (), order.address).items()]
    with others.downloaded(parts, order.bands, order.address, stage(progress, share, 0.7)):
        return _stored(base, target, batches, store, others, stage(progress, 0.7, 1), is_download=True)
