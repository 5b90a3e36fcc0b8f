"""Terrain that is read as it is needed, in square chunks of a lattice of latitude and longitude."""

from __future__ import annotations

import itertools
import math
import threading
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...core.contours.terrain import Grid
from ...core.distance import Array, Floats
from ...core.geometry import Bounds

SIDE = 450  # cells: an eighth of a degree at one second
_MOST_JOINED = 49  # chunks in one grid, about 40 MB
_MOST_CHUNKS, _MOST_GRIDS = 128, 3
_STEPS_PER_METRE = 8  # such heights are exact in binary and pack well, so that a saved copy is small and the same
Key = tuple[int, int]  # a chunk's column and row; columns run on past 180 degrees


class Lattice(NamedTuple):
    """A grid of cells in degrees, each `run` wide and `rise` high. `west` and `north` bound cell 0, 0."""

    west: float
    north: float
    run: float
    rise: float

    def span(self, bounds: Bounds) -> tuple[range, range]:
        """The columns and rows of the chunks that interpolation anywhere in the bounds can touch."""
        west, south, east, north = bounds
        across = ((west - self.west) / self.run, (east - self.west) / self.run)
        down = ((self.north - north) / self.rise, (self.north - south) / self.rise)
        columns, rows = (
            range(math.floor((low - 1) / SIDE), math.floor((high + 1) / SIDE) + 1) for low, high in (across, down)
        )
        return columns, rows

    def keys(self, areas: Iterable[Bounds]) -> list[Key]:
        return sorted({(column, row) for bounds in areas for column, row in itertools.product(*self.span(bounds))})

    def of_chunk(self, key: Key) -> Lattice:
        return self._replace(west=self.west + key[0] * SIDE * self.run, north=self.north - key[1] * SIDE * self.rise)

    def centres(self, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
        """The latitudes and the longitudes of the centres of these cells, each as a table of rows and columns."""
        lons, lats = np.meshgrid(self.west + (columns + 0.5) * self.run, self.north - (rows + 0.5) * self.rise)
        return lats, lons

    def grid(self, metres: Array) -> Grid:
        return Grid(metres, self.north - self.rise / 2, self.west + self.run / 2, self.rise, self.run, "")

    @property
    def transform(self) -> tuple[float, ...]:
        """The lattice as a GDAL geotransform."""
        return self.west, self.run, 0.0, self.north, 0.0, -self.rise


ARC_SECOND = Lattice(-180.0, 90.0, 1 / 3600, 1 / 3600)  # the cells of USGS 3DEP


class Chunk(NamedTuple):
    metres: Array
    sources: tuple[str, ...]


def stepped(metres: Array) -> Array:
    return (np.round(metres * _STEPS_PER_METRE) / _STEPS_PER_METRE).astype(np.float32)


class ChunkedTerrain:
    """A `Terrain` that any thread may ask. It keeps what it last read, so a drag seldom waits for a file."""

    def __init__(self, lattice: Lattice, sources: Iterable[str] = ()) -> None:
        self.lattice = lattice
        self._sources = frozenset(sources)
        self._lock = threading.RLock()
        self._chunks: dict[Key, Chunk | None] = {}
        self._grids: list[tuple[range, range, Grid]] = []

    def _read(self, key: Key) -> Chunk | None:
        """Reads one chunk; None where there is no terrain. It is called by one thread at a time."""
        raise NotImplementedError

    @property
    def source(self) -> str:
        """The origins of all the heights that have been read so far."""
        return "; ".join(sorted(self._sources))

    def chunk(self, key: Key) -> Chunk | None:
        with self._lock:
            found = self._chunks[key] = self._chunks.pop(key) if key in self._chunks else self._read(key)
            if len(self._chunks) > _MOST_CHUNKS:
                del self._chunks[next(iter(self._chunks))]
            self._sources = self._sources.union(found.sources if found else ())
            return found

    def heights(self, lats: Floats, lons: Floats) -> Floats:
        lats, lons = np.asarray(lats, dtype=float), np.asarray(lons, dtype=float)
        if not lats.size:
            return np.empty(lats.shape)
        bounds = (lons.min(), lats.min(), lons.max(), lats.max())
        if not math.isfinite(sum(bounds)):
            return self._in_parts(lats, lons, np.isfinite(lats + lons))
        columns, rows = self.lattice.span(bounds)
        if len(columns) * len(rows) <= _MOST_JOINED:
            return self._grid(columns, rows).heights(lats, lons)
        axis = lons if len(columns) > len(rows) else lats
        is_low = axis < (axis.min() + axis.max()) / 2
        return self._in_parts(lats, lons, is_low, ~is_low)

    def has_gaps(self, bounds: Bounds) -> bool:
        columns, rows = self.lattice.span(bounds)
        if len(columns) * len(rows) <= _MOST_JOINED:
            return self._grid(columns, rows).has_gaps(bounds)
        west, south, east, north = bounds
        lon, lat = (west + east) / 2, (south + north) / 2
        if len(columns) > len(rows):
            return self.has_gaps((west, south, lon, north)) or self.has_gaps((lon, south, east, north))
        return self.has_gaps((west, south, east, lat)) or self.has_gaps((west, lat, east, north))

    def _in_parts(self, lats: Floats, lons: Floats, *parts: Array) -> Floats:
        found = np.full(lats.shape, np.nan)
        for part in parts:
            found[part] = self.heights(lats[part], lons[part])
        return found

    def _grid(self, columns: range, rows: range) -> Grid:
        for across, down, grid in self._grids:
            if columns[0] in across and columns[-1] in across and rows[0] in down and rows[-1] in down:
                return grid
        metres = np.full((len(rows) * SIDE, len(columns) * SIDE), np.nan, dtype=np.float32)
        for (i, column), (j, row) in itertools.product(enumerate(columns), enumerate(rows)):
            chunk = self.chunk((column, row))
            if chunk:
                metres[j * SIDE : (j + 1) * SIDE, i * SIDE : (i + 1) * SIDE] = chunk.metres
        grid = self.lattice.of_chunk((columns[0], rows[0])).grid(metres)
        self._grids = [(columns, rows, grid), *self._grids][:_MOST_GRIDS]
        return grid
