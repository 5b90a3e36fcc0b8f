"""Filling the cache with the terrain that a study needs. Meant for a background task."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...core.coverage import listed
from ...core.errors import InputError, Progress, no_progress, stage
from ...core.geometry import Bounds
from .. import network
from . import sea, services, spikes
from .cache import CHUNKS_PER_DEGREE, TerrainCache
from .chunks import ARC_SECOND, SIDE, Chunk, ChunkedTerrain, Key, stepped
from .services import Service, Tile

CHUNK_MB = 0.8  # about what one takes to download
_MOST_CHUNKS = 4000
_ATTEMPTS = 2
_MOST_FAILED_TILES = 3  # in a row; a service that is down is not waited for again and again
_OPEN_SEA = "open sea taken as 0 m"


class Download(NamedTuple):
    terrain: ChunkedTerrain
    fetched: int  # chunks that are now whole
    lacking: int  # chunks with gaps, or with nothing
    problems: tuple[str, ...]  # what the services answered where the terrain is lacking
    remarks: tuple[str, ...]  # failures that the other service made good
    is_cut_short: bool = False  # some ground is lacking because a service failed, not because it has none
    mendings: tuple[str, ...] = ()  # the warning that false heights were mended, if any were

    @property
    def warnings(self) -> list[str]:
        if not self.lacking:
            return [*self.remarks, *self.mendings]
        pct = math.ceil(100 * self.lacking / (self.lacking + self.fetched))
        share = f"up to {pct} % of the area that was to be downloaded"  # a chunk with any gap counts whole
        advice = f" {network.HOW_TO_TEST}" if self.is_cut_short or not self.fetched else ""
        return [f"There is no terrain here for {share}. {listed(list(self.problems), 4)}.{advice}", *self.mendings]


def _tile_of(key: Key) -> Tile:
    return Tile(89 - key[1] // CHUNKS_PER_DEGREE, key[0] // CHUNKS_PER_DEGREE - 180)


def wanted_chunks(areas: Iterable[Bounds], cache: TerrainCache) -> list[Key]:
    """The chunks that a download would fetch, at about CHUNK_MB each: for asking the user first."""
    areas = list(areas)
    if not all(np.isfinite(bounds).all() and -89 < bounds[1] <= bounds[3] < 89 for bounds in areas):
        raise InputError("The area for terrain is not on the globe. Check its CRS.")
    is_vast = any(len(across) * len(down) > _MOST_CHUNKS for across, down in map(ARC_SECOND.span, areas))
    keys = [] if is_vast else cache.missing(areas)
    if is_vast or len(keys) > _MOST_CHUNKS:
        raise InputError(
            f"That is more than {_MOST_CHUNKS * CHUNK_MB / 1000:.0f} GB of terrain. Choose a smaller area or fewer "
            "points: a contour needs terrain only within 16 km of its transmitter."
        )
    return sorted(keys, key=_tile_of)


def download_terrain(areas: Iterable[Bounds], cache: TerrainCache, progress: Progress = no_progress) -> Download:
    """Fetches the areas, from `ground.terrain_bounds`, into the cache. What came before a failure stays there."""
    areas = list(areas)
    sources = _cached_sources(areas, cache, stage(progress, 0.0, 0.0))
    keys = wanted_chunks(areas, cache)
    askers = [_Asker(services.Usgs(services.USGS_ADDRESS.get())), _Asker(services.Aws(services.AWS_ADDRESS.get()))]
    fetched, problems, remarks, is_cut_short = 0, [], [], False
    for tile, numbered in itertools.groupby(enumerate(keys), lambda pair: _tile_of(pair[1])):
        try:
            for number, key in numbered:
                progress(number / len(keys))
                # A reply states no share of the whole, so progress moves by chunks; the callback still cancels.
                chunk = _fetched(key, askers, cache, stage(progress, number / len(keys), number / len(keys)))
                sources.update(chunk.sources if chunk else ())
                if chunk and not np.isnan(chunk.metres).any():
                    fetched += 1
                    remarks += [f"{one.answer}. The other service was used." for one in askers if one.has_failed]
                else:
                    problems += [
                        one.answer or f"{one.title} has gaps or false heights at {_named(tile)}" for one in askers
                    ]
                    is_cut_short |= any(one.has_failed for one in askers)
        finally:
            for asker in askers:
                asker.leave_tile()
    causes, made_good = (tuple(dict.fromkeys(one)) for one in (problems, remarks))
    mendings = tuple(spikes.mending_warnings("; ".join(sources)))
    return Download(cache.terrain(), fetched, len(keys) - fetched, causes, made_good, is_cut_short, mendings)


def _cached_sources(areas: list[Bounds], cache: TerrainCache, progress: Progress) -> set[str]:
    """Checks what is cached of the areas, since earlier releases kept spikes, and gives its sources."""
    wanted_chunks(areas, cache)  # refuses a vast area before any file is read
    sources: set[str] = set()
    for key in ARC_SECOND.keys(areas):
        progress(0.0)
        sources.update(cache.check(key))
    return sources


def _named(tile: Tile) -> str:
    return f"{abs(tile.south)}° {'N' if tile.south >= 0 else 'S'}, {abs(tile.west)}° {'E' if tile.west >= 0 else 'W'}"


def _fetched(key: Key, askers: list[_Asker], cache: TerrainCache, progress: Progress) -> Chunk | None:
    """Fetches and caches a chunk. Gaps are filled by the next service, the cache, the open sea, or their rims."""
    lattice = ARC_SECOND.of_chunk(key)
    metres = np.full((SIDE, SIDE), np.nan, dtype=np.float32)
    sources: list[str] = []

    def fill(chunk: Chunk | None) -> bool:
        filled = chunk and np.isnan(metres) & ~np.isnan(chunk.metres)
        if chunk and np.any(filled):
            metres[filled] = chunk.metres[filled]
            sources.extend(chunk.sources)
        return not np.isnan(metres).any()

    is_whole = any(fill(asker.chunk(key, progress)) for asker in askers) or fill(cache.load(key))
    if not is_whole and not any(asker.has_failed for asker in askers):
        fill(Chunk(np.where(sea.open_sea(lattice), 0.0, np.nan), (_OPEN_SEA,)))
    if not sources:
        return None
    chunk = spikes.repaired(Chunk(metres, tuple(dict.fromkeys(sources))), ARC_SECOND.rise, mends_gaps=True)
    cache.store(key, chunk)
    return chunk


class _Asker:
    """Asks a service, and remembers its refusal of the present tile."""

    def __init__(self, service: Service) -> None:
        self._service, self.title = service, service.TITLE
        self._failed_tiles = 0
        self.answer, self.has_failed = "", False

    def leave_tile(self) -> None:
        self._service.forget()
        self._failed_tiles = self._failed_tiles + 1 if self.has_failed else 0
        if self._failed_tiles < _MOST_FAILED_TILES:
            self.answer, self.has_failed = "", False

    def chunk(self, key: Key, progress: Progress) -> Chunk | None:
        lattice, tile, cells = ARC_SECOND.of_chunk(key), _tile_of(key), np.arange(float(SIDE))
        side = 1 / CHUNKS_PER_DEGREE
        bounds = (lattice.west, lattice.north - side, lattice.west + side, lattice.north)
        for attempt in range(0 if self.answer else _ATTEMPTS):
            try:
                grid = self._service.grid(tile, bounds, progress)
            except network.NotFoundError:
                self.answer = f"{self.title} has no tile at {_named(tile)}"
                break
            except network.FetchError as error:
                self._service.forget()
                if error.is_final or attempt == _ATTEMPTS - 1:
                    self.answer, self.has_failed = f"{self.title} failed: {str(error).rstrip('.')}", True
                    break
            else:
                if grid is None:
                    break
                metres = sea.surface(grid.heights(*lattice.centres(cells, cells)), lattice)
                return Chunk(stepped(metres), (self._service.SOURCE,))
        return None
