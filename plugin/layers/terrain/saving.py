"""The terrain that a study used, as one compact GeoTIFF. Read back, it gives the very same heights."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...core.contours.terrain import NoTerrainError
from ...core.distance import Array, wrapped
from ...core.errors import Progress, no_progress
from ...core.geometry import Bounds
from ..files import drafts, guard
from . import gdal_files
from .chunks import SIDE, ChunkedTerrain, Key, Lattice
from .seal import seal

Window = tuple[int, int, int, int]  # first column, first row, and one past the last of each


def _window(lattice: Lattice, bounds: Bounds, first_west: float) -> Window:
    """The cells of the bounds, with one to spare all round; if it can be, on the side of 180° of `first_west`."""
    west, south, east, north = bounds
    chunks = 360 / lattice.run / SIDE
    lines_up = math.isclose(chunks, round(chunks), rel_tol=1e-11)
    turn = (first_west + wrapped(west - first_west) - west if lines_up else 0.0) - lattice.west
    return (
        math.floor((west + turn) / lattice.run) - 1,
        math.floor((lattice.north - north) / lattice.rise) - 1,
        math.ceil((east + turn) / lattice.run) + 1,
        math.ceil((lattice.north - south) / lattice.rise) + 1,
    )


def _pieces(windows: list[Window]) -> dict[Key, Window]:
    """For each chunk, the part of it that any window touches."""
    found: dict[Key, Window] = {}
    for left, top, right, bottom in windows:
        for i in range(left // SIDE, (right - 1) // SIDE + 1):
            for j in range(top // SIDE, (bottom - 1) // SIDE + 1):
                part = max(left, i * SIDE), max(top, j * SIDE), min(right, (i + 1) * SIDE), min(bottom, (j + 1) * SIDE)
                found[i, j] = _around([part, found.get((i, j), part)])
    return found


def _around(windows: list[Window]) -> Window:
    lefts, tops, rights, bottoms = zip(*windows)
    return min(lefts), min(tops), max(rights), max(bottoms)


def _cells(terrain: ChunkedTerrain, key: Key, piece: Window) -> Array | None:
    chunk, left, top = terrain.chunk(key), key[0] * SIDE, key[1] * SIDE
    cells = chunk.metres[piece[1] - top : piece[3] - top, piece[0] - left : piece[2] - left] if chunk else None
    return None if cells is None or np.isnan(cells).all() else cells


def save_terrain(
    terrain: ChunkedTerrain,
    areas: Iterable[Bounds],
    path: Path,
    progress: Progress = no_progress,
    is_held: bool = False,
) -> None:
    """Writes the terrain of the areas, from `ground.terrain_bounds`, as a GeoTIFF. The ground between takes no room. A
    file that `is_held` by a project is marked, so that no output takes its place."""
    areas = list(areas)
    if not areas:
        raise NoTerrainError("There is no terrain to save.")
    pieces = _pieces([_window(terrain.lattice, bounds, areas[0][0]) for bounds in areas])
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with drafts.replacing(path) as draft, gdal_files.failures_raised():
            _write(terrain, pieces, draft, progress, is_held)
    except (OSError, RuntimeError) as error:
        raise drafts.not_written(path, error) from None


def _write(terrain: ChunkedTerrain, pieces: dict[Key, Window], path: Path, progress: Progress, is_held: bool) -> None:
    left, top, right, bottom = _around(list(pieces.values()))
    lattice = terrain.lattice
    corner = lattice._replace(west=lattice.west + left * lattice.run, north=lattice.north - top * lattice.rise)
    dataset, written = gdal_files.created(path, right - left, bottom - top, corner.transform), {}
    try:
        for number, (key, piece) in enumerate(sorted(pieces.items())):
            progress(number / len(pieces))
            cells = _cells(terrain, key, piece)
            if cells is not None:
                gdal_files.write_cells(dataset, piece[0] - left, piece[1] - top, cells)
                written[piece[0] - left, piece[1] - top, cells.shape[1], cells.shape[0]] = np.nansum(cells, dtype=float)
        if not written:
            raise NoTerrainError("There is no terrain here to save.")
        if is_held:
            dataset.SetMetadataItem(guard.HELD_TAG, "YES")
        dataset.SetMetadataItem(gdal_files.CHECKED_TAG, "YES")
        seal(dataset, terrain.source, list(written))
        dataset = None  # only closing it makes the file whole
        dataset = gdal_files.opened(path, ["GTiff"])
        if any(np.nansum(gdal_files.read_cells(dataset, at), dtype=float) != total for at, total in written.items()):
            raise RuntimeError("it did not read back as it was written")
    finally:
        dataset = None
