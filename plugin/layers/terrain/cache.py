"""Downloaded terrain, kept in the QGIS profile as a small GeoTIFF for each chunk."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...core.errors import SpacingError
from ...core.geometry import Bounds
from ..cache_folder import CacheFolder, swapped_in
from ..files import moves
from . import gdal_files, spikes
from .chunks import ARC_SECOND, SIDE, Chunk, ChunkedTerrain, Key

CHUNKS_PER_DEGREE = 8
_JOINT = " | "


def _on_globe(key: Key) -> Key:
    return key[0] % (360 * CHUNKS_PER_DEGREE), key[1]


class TerrainCache(CacheFolder):
    NAME = "terrain"

    def _path(self, key: Key, has_gaps: bool = False) -> Path:
        """A chunk's file. One with gaps has its own name, so that the next download asks for it again."""
        column, row = _on_globe(key)
        return self.folder / f"{column}_{row}{'_gaps' if has_gaps else ''}.tif"

    def missing(self, areas: Iterable[Bounds]) -> list[Key]:
        """The chunks that a download would ask for."""
        return sorted({_on_globe(key) for key in ARC_SECOND.keys(areas) if not self._path(key).is_file()})

    def terrain(self) -> ChunkedTerrain:
        """The cache as a terrain. That remembers where it found nothing, so take a new one after a download."""
        return _CachedTerrain(self)

    def load(self, key: Key) -> Chunk | None:
        """A cached chunk without its spikes, or None. A damaged file is deleted, so that it is downloaded again."""
        for path in (self._path(key), self._path(key, has_gaps=True)):
            chunk = _loaded(path) if path.is_file() else None
            if chunk:
                return spikes.repaired(chunk, ARC_SECOND.rise)
            moves.discard(path, waits=False)
        return None

    def check(self, key: Key) -> tuple[str, ...]:
        """The sources of a chunk that is cached whole and sound. One with spikes is marked to be asked for again."""
        chunk = _loaded(self._path(key)) if self._path(key).is_file() else None
        if chunk and spikes.without_spikes(chunk.metres, ARC_SECOND.rise) is chunk.metres:
            return chunk.sources
        with contextlib.suppress(OSError):
            moves.move(self._path(key), self._path(key, has_gaps=True))
        return ()

    def store(self, key: Key, chunk: Chunk) -> None:
        has_gaps = bool(np.isnan(chunk.metres).any())
        with swapped_in(self._path(key, has_gaps)) as draft:
            with contextlib.suppress(RuntimeError), gdal_files.failures_raised():  # reading it back tells
                dataset = gdal_files.created(draft, SIDE, SIDE, ARC_SECOND.of_chunk(_on_globe(key)).transform)
                dataset.SetMetadataItem(gdal_files.SOURCE_TAG, _JOINT.join(chunk.sources))
                gdal_files.write_cells(dataset, 0, 0, chunk.metres)
            dataset = None
            again = _loaded(draft)
            if again is None or not np.array_equal(again.metres, chunk.metres, equal_nan=True):
                raise SpacingError(f"The terrain could not be written to {self.folder}. Is the disk full?")
        if not has_gaps:
            moves.discard(self._path(key, has_gaps=True))


def _loaded(path: Path) -> Chunk | None:
    try:
        with gdal_files.failures_raised():
            dataset = gdal_files.opened(path, ["GTiff"])
            sources = gdal_files.given(dataset.GetMetadataItem(gdal_files.SOURCE_TAG))
            return Chunk(gdal_files.read_cells(dataset, (0, 0, SIDE, SIDE)), tuple(sources.split(_JOINT)))
    except RuntimeError:
        return None


class _CachedTerrain(ChunkedTerrain):
    def __init__(self, cache: TerrainCache) -> None:
        super().__init__(ARC_SECOND)
        self._cache = cache

    def _read(self, key: Key) -> Chunk | None:
        return self._cache.load(key)
