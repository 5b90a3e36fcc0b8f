"""Windows of a GeoTIFF on a server, by range requests.

GDAL could fetch them itself, but would pass by QGIS's proxy, its logins and its cancel button. So the parts that a
window needs are fetched here, into a file in memory with holes elsewhere, and GDAL only unpacks them.
"""

from __future__ import annotations

import struct
import uuid
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...core.contours.terrain import Grid
from ...core.geometry import Bounds
from ...readers.files import MOST_BYTES
from ..network import FetchError, Part
from . import gdal_files
from .chunks import Lattice
from .spikes import without_spikes

_LEAST_REQUEST = 32_768  # enough for the whole directory of a usual file
_NEAR = 4096  # bytes between two blocks that are still fetched as one
_TYPE_BYTES = {3: 2, 4: 4, 5: 8, 8: 2, 9: 4, 10: 8, 11: 4, 12: 8, 13: 4, 16: 8, 17: 8, 18: 8}  # the others take one
# By version: the formats of an offset and of a count of tags, and where the first directory's offset stands.
_LAYOUTS = {42: ("I", "H", 4), 43: ("Q", "Q", 8)}


class RemoteTiff:
    """A GeoTIFF read through `fetch(start, size)`. Every failure is a FetchError. Call `close` when done."""

    def __init__(self, fetch: Callable[[int, int], Part]) -> None:
        self._fetch = fetch
        self._name = f"/vsimem/{uuid.uuid4().hex}.tif"
        self._parts: list[Part] = []
        self._next_directory: tuple[int, int] | None = None

    def close(self) -> None:
        if self._parts:
            gdal.Unlink(self._name)
        self._parts = []

    def grid(self, bounds: Bounds) -> Grid | None:
        """The heights in and just around the bounds; None if the file lies elsewhere."""
        try:
            with gdal_files.failures_raised():
                self._read_directory()
                dataset = gdal_files.opened(self._name, ["GTiff"])
                lattice, window = _window(dataset, bounds)
                if min(window[2:]) < 2:
                    return None
                self._read_blocks(dataset.GetRasterBand(1), window)
                dataset = gdal_files.opened(self._name, ["GTiff"])  # anew, lest it remember the holes
                return lattice.grid(without_spikes(gdal_files.read_cells(dataset, window), lattice.rise))
        except (RuntimeError, struct.error, KeyError) as error:
            raise FetchError(f"the file is damaged, or is not a GeoTIFF of heights ({error}).") from None

    def _held(self, start: int, size: int) -> Part | None:
        return next(
            (one for one in self._parts if one.start <= start and start + size <= one.start + len(one.body)), None
        )

    def _bytes(self, start: int, size: int, least: int = 0) -> bytes:
        part = self._held(start, size)
        if part is None:
            if start + size > (self._parts[0].file_size if self._parts else MOST_BYTES):
                raise FetchError("the file is cut off.")
            part = self._fetch(start, max(size, least))
            if part.file_size > MOST_BYTES or any(one.file_size != part.file_size for one in self._parts):
                raise FetchError("the file is far too large, or changed while it was being read.")
            self._put(part.start, part.body, part.file_size)
            self._parts.append(part)
        found = part.body[start - part.start : start - part.start + size]
        if len(found) < size:
            raise FetchError("the file is cut off.")
        return found

    def _put(self, start: int, data: bytes, file_size: int) -> None:
        file = gdal_files.given(gdal.VSIFOpenL(self._name, "r+b" if self._parts else "w+b"))
        gdal.VSIFTruncateL(file, file_size)
        # The later directories are overviews, which are not fetched: GDAL must not go looking for them.
        ending = [(self._next_directory[0], bytes(self._next_directory[1]))] if self._next_directory else []
        for offset, content in [(start, data), *ending]:
            gdal.VSIFSeekL(file, offset, 0)
            gdal.VSIFWriteL(content, 1, len(content), file)
        gdal.VSIFCloseL(file)

    def _read_directory(self) -> None:
        if self._next_directory:
            return
        head = self._bytes(0, 16, _LEAST_REQUEST)
        order = {b"II": "<", b"MM": ">"}[head[:2]]
        offset, count, first = _LAYOUTS[struct.unpack_from(f"{order}H", head, 2)[0]]
        entry = struct.Struct(f"{order}HH{offset}{offset}")
        offset_size, count_size = struct.calcsize(order + offset), struct.calcsize(order + count)
        (start,) = struct.unpack_from(order + offset, head, first)
        (tags,) = struct.unpack(order + count, self._bytes(start, count_size, _LEAST_REQUEST))
        for _, kind, items, place in entry.iter_unpack(self._bytes(start + count_size, tags * entry.size)):
            if items * _TYPE_BYTES.get(kind, 1) > offset_size:
                self._bytes(place, items * _TYPE_BYTES.get(kind, 1), _LEAST_REQUEST)
        self._next_directory = start + count_size + tags * entry.size, offset_size
        self._put(0, head, self._parts[0].file_size)

    def _read_blocks(self, band: Any, window: tuple[int, int, int, int]) -> None:
        (column, row, width, height), (across, down) = window, band.GetBlockSize()
        blocks = sorted(
            tuple(int(band.GetMetadataItem(f"BLOCK_{item}_{i}_{j}", "TIFF") or 0) for item in ("OFFSET", "SIZE"))
            for j in range(row // down, (row + height - 1) // down + 1)
            for i in range(column // across, (column + width - 1) // across + 1)
        )
        if band.GetNoDataValue() is None and not all(size for _, size in blocks):
            raise RuntimeError("a block is missing")  # GDAL would read it as zeros
        runs: list[list[int]] = []
        for start, size in blocks:
            if size and not self._held(start, size):
                if runs and start - runs[-1][1] <= _NEAR:
                    runs[-1][1] = max(start + size, runs[-1][1])
                else:
                    runs.append([start, start + size])
        for start, end in runs:
            self._bytes(start, end - start)


def _window(dataset: Any, bounds: Bounds) -> tuple[Lattice, tuple[int, int, int, int]]:
    west, run, skew, north, tilt, fall = dataset.GetGeoTransform()
    if skew or tilt or not 0 < run < 0.1 or not 0 < -fall < 0.1:
        raise RuntimeError("its cells are not in degrees")
    columns = (np.array(bounds[0::2]) - west) / run + (-1, 2)
    rows = (np.array(bounds[3::-2]) - north) / fall + (-1, 2)
    left, right = (int(one) for one in columns.clip(0, dataset.RasterXSize))
    top, bottom = (int(one) for one in rows.clip(0, dataset.RasterYSize))
    return Lattice(west + left * run, north + top * fall, run, -fall), (left, top, right - left, bottom - top)
