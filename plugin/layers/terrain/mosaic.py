"""Where a virtual mosaic has tiles. Between them GDAL answers 0, unless the mosaic was given a nodata value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.distance import Array, Floats

_PLACED = re.compile(r'<DstRect xOff="(.+?)" yOff="(.+?)" xSize="(.+?)" ySize="(.+?)"')


def footprints(dataset: Any) -> Floats | None:
    """A mosaic's tiles, as rows of column, row, width and height. None for no mosaic, or one with no gaps."""
    sources = dataset.GetRasterBand(1).GetMetadata("vrt_sources") or {}
    found = [match.groups() for match in map(_PLACED.search, sources.values()) if match]
    return np.array(found, dtype=float) if found and len(found) == len(sources) else None


def covered(tiles: Floats, window: Sequence[int], shape: Sequence[int]) -> Array:
    """Which cells of a window, read at this shape, lie on a tile. Rounding may leave half a cell between two."""
    across, down = (
        np.abs(window[axis] + (np.arange(count) + 0.5) * window[axis + 2] / count - middles[:, None])
        <= tiles[:, axis + 2, None] / 2 + 0.5 - 1e-3
        for axis, count in enumerate(shape[::-1])
        for middles in [tiles[:, axis] + tiles[:, axis + 2] / 2]
    )
    is_covered = np.zeros(shape, dtype=bool)
    for tile in np.flatnonzero(across.any(axis=1) & down.any(axis=1)):
        is_covered |= np.outer(down[tile], across[tile])
    return is_covered
