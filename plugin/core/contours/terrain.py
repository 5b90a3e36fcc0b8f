"""How the engine asks for the height of the ground. Missing terrain is NaN, never 0."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Protocol

import numpy as np

from ..distance import Array, Floats, wrapped
from ..errors import SpacingError

if TYPE_CHECKING:
    from ..geometry import Bounds

_ON_EDGE = 1e-6  # of a cell


class NoTerrainError(SpacingError):
    """The ground that a figure rests on is not known."""


class Terrain(Protocol):
    @property
    def source(self) -> str:
        """What an exhibit prints as the origin of the heights (73.312(d))."""

    def heights(self, lats: Floats, lons: Floats) -> Floats:
        """Metres above sea level, linearly interpolated, in the shape given. Longitudes may run past 180."""

    def has_gaps(self, bounds: Bounds) -> bool:
        """Whether a height may be missing anywhere within the bounds, however small the void."""


class Grid:
    """Heights in memory, north row first. `north` and `west` place the centre of the first cell."""

    def __init__(self, metres: Array, north: float, west: float, lat_step: float, lon_step: float, source: str) -> None:
        self._metres = np.ascontiguousarray(metres, dtype=np.float32)
        if self._metres.ndim != 2 or min(self._metres.shape) < 2:
            raise NoTerrainError("Terrain needs at least two rows and two columns of heights.")
        self._north, self._west, self._lat_step, self._lon_step = north, west, lat_step, lon_step
        self.source = source

    def heights(self, lats: Floats, lons: Floats) -> Floats:
        height, width = self._metres.shape
        rows = (self._north - np.asarray(lats)) / self._lat_step
        columns = (np.asarray(lons) - self._west) / self._lon_step
        if (
            rows.size
            and rows.min() >= 0
            and rows.max() < height - 1
            and columns.min() >= 0
            and columns.max() < width - 1
        ):
            return self._between(rows, columns)
        middle = (width - 1) / 2
        columns = wrapped((columns - middle) * self._lon_step) / self._lon_step + middle
        inside = (np.abs(columns - middle) <= middle + _ON_EDGE) & (
            np.abs(2 * rows - height + 1) <= height - 1 + _ON_EDGE
        )
        rows = np.where(inside, rows, 0).clip(0, height - 1 - _ON_EDGE)
        columns = np.where(inside, columns, 0).clip(0, width - 1 - _ON_EDGE)
        return np.where(inside, self._between(rows, columns), np.nan)

    def has_gaps(self, bounds: Bounds) -> bool:
        (west, south, east, north), (height, width) = bounds, self._metres.shape
        middle = self._west + (width - 1) / 2 * self._lon_step
        origin = self._west + 360 * round((west - middle) / 360)
        top, bottom = ((self._north - lat) / self._lat_step for lat in (north, south))
        left, right = ((lon - origin) / self._lon_step for lon in (west, east))
        if min(top, left) < 0 or bottom > height - 1 or right > width - 1:
            return True
        cells = self._metres[math.floor(top) : math.floor(bottom) + 2, math.floor(left) : math.floor(right) + 2]
        return bool(np.isnan(cells).any())

    def _between(self, rows: Floats, columns: Floats) -> Floats:
        cells, width = self._metres.ravel(), self._metres.shape[1]
        row, column = rows.astype(np.intp), columns.astype(np.intp)
        down, across = (rows - row).astype(np.float32), (columns - column).astype(np.float32)
        first = row * width + column
        upper, lower = cells.take(first), cells[width:].take(first)
        upper += (cells[1:].take(first) - upper) * across
        lower += (cells[width + 1 :].take(first) - lower) * across
        return np.asarray(upper + (lower - upper) * down, dtype=float)
