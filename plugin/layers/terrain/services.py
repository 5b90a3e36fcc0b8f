"""The two services from which terrain is downloaded. Each has a file for every square degree."""

from __future__ import annotations

import gzip
import io
import math
import zlib
from typing import NamedTuple

import numpy as np

from ...core.contours.terrain import Grid
from ...core.distance import Array
from ...core.errors import Progress
from ...core.geometry import Bounds
from .. import network
from ..settings import UserSetting
from .remote_tiff import RemoteTiff
from .spikes import without_spikes

USGS_ADDRESS = UserSetting(
    "terrain/usgs_address", "https://prd-tnm.s3.amazonaws.com/StagedProducts/Elevation/1/TIFF/current"
)
AWS_ADDRESS = UserSetting("terrain/aws_address", "https://s3.amazonaws.com/elevation-tiles-prod/skadi")
TIMEOUT_S = UserSetting("terrain/timeout_s", 30.0)  # of silence
_HGT_SIDES, _HGT_VOID = (1201, 3601), -32768
_MARGIN = 16  # cells around a window, so that a spike on its edge is seen whole


class Tile(NamedTuple):
    south: int
    west: int


def _corner(lat: int, lon: int) -> tuple[str, str]:
    return f"{'N' if lat >= 0 else 'S'}{abs(lat):02}", f"{'E' if lon >= 0 else 'W'}{abs(lon):03}"


class Service:
    """A source of terrain, asked for one tile at a time. `grid` raises FetchError, or NotFoundError for no tile."""

    TITLE = SOURCE = ""

    def __init__(self, address: str) -> None:
        self._address, self._timeout_s = address.rstrip("/"), TIMEOUT_S.get()

    def link(self, tile: Tile) -> str:
        raise NotImplementedError

    def grid(self, tile: Tile, bounds: Bounds, progress: Progress) -> Grid | None:
        raise NotImplementedError

    def forget(self) -> None:
        """Frees the tile. Call it before asking for another."""
        raise NotImplementedError


class Usgs(Service):
    TITLE, SOURCE = "USGS 3DEP", "USGS 3DEP (NED), 1 arc-second"
    _file: RemoteTiff | None = None

    def link(self, tile: Tile) -> str:
        name = "".join(_corner(tile.south + 1, tile.west)).lower()
        return f"{self._address}/{name}/USGS_1_{name}.tif"

    def grid(self, tile: Tile, bounds: Bounds, progress: Progress) -> Grid | None:
        url, self._progress = self.link(tile), progress
        if self._file is None:
            self._file = RemoteTiff(
                lambda start, size: network.fetch_part(url, start, size, self._timeout_s, self._progress)
            )
        return self._file.grid(bounds)

    def forget(self) -> None:
        if self._file:
            self._file.close()
        self._file = None


class Aws(Service):
    """The Terrain Tiles on AWS. They are gzipped, and so can only be fetched whole."""

    TITLE, SOURCE = "AWS Terrain Tiles", "Terrain Tiles on AWS (Mapzen; 3DEP and SRTM courtesy of the USGS, and others)"
    _metres: Array | None = None

    def link(self, tile: Tile) -> str:
        lat, lon = _corner(*tile)
        return f"{self._address}/{lat}/{lat}{lon}.hgt.gz"

    def grid(self, tile: Tile, bounds: Bounds, progress: Progress) -> Grid | None:
        if self._metres is None:
            self._metres = _hgt(network.fetch(self.link(tile), self._timeout_s, progress))
        (west, south, east, north), cell = bounds, 1 / (len(self._metres) - 1)
        top, bottom = (round((tile.south + 1 - one) / cell) for one in (north, south))
        left, right = (round((one - tile.west) / cell) for one in (west, east))
        top, left = max(top - _MARGIN, 0), max(left - _MARGIN, 0)
        metres = without_spikes(self._metres[top : bottom + _MARGIN, left : right + _MARGIN], cell)
        return Grid(metres, tile.south + 1 - top * cell, tile.west + left * cell, cell, cell, "")

    def forget(self) -> None:
        self._metres = None


def _hgt(data: bytes) -> Array:
    try:
        if data[:2] == b"\x1f\x8b":  # unless it was unpacked on the way
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(2 * max(_HGT_SIDES) ** 2 + 1)
    except (OSError, EOFError, zlib.error):
        raise network.FetchError("the tile is damaged or cut off.") from None
    side = math.isqrt(len(data) // 2)
    if side not in _HGT_SIDES or len(data) != 2 * side * side:
        raise network.FetchError("the reply is not a tile of heights.")
    metres = np.frombuffer(data, ">i2").reshape(side, side).astype(np.float32)
    metres[metres == _HGT_VOID] = np.nan
    return metres
