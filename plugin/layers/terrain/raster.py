"""Any elevation raster, in any CRS, as terrain."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from osgeo import osr
from qgis.core import QgsRasterLayer, QgsRasterRange

from ...core.contours.sphere import DEGREE_KM
from ...core.contours.terrain import Grid
from ...core.distance import Array, Floats, wrapped
from ...core.errors import InputError
from . import checks, fills, gdal_files, mosaic, sea, spikes
from .chunks import ARC_SECOND, SIDE, Chunk, ChunkedTerrain, Key, Lattice, stepped
from .seal import sealed_source

# Datums that lie within about two metres of NAD83, so that their cells serve as they are.
_NEAR_NAD83 = ("WGS_1984", "North_American_Datum_1983", "North_American_1983", "NAD83")
_MESH = 16  # points each way across a chunk, between which a projection is as good as linear
_PATCHES, _PATCH_SIDE, _MOST_SPOTS = 6, 40, 60
_PIXEL = 1e-5  # a cell's size when a Grid is read by column and row; small, so that no column wraps like a longitude


class RasterFile(NamedTuple):
    """Where a raster is and how to read it, as plain data that may be handed to another thread."""

    path: str
    name: str = ""
    crs: str = ""  # WKT, if it is to overrule the file's
    unit: str = ""  # checks.METRES or checks.FEET, if the user has said
    voids: tuple[tuple[float, float], ...] = ()  # ranges of nodata


def _ends(void: QgsRasterRange) -> tuple[float, float]:
    """The two ends of a range of nodata, with infinity for an open one, where QGIS gives NaN."""
    return -math.inf if math.isnan(void.min()) else void.min(), math.inf if math.isnan(void.max()) else void.max()


def raster_file(layer: QgsRasterLayer | None, unit: str = "") -> RasterFile:
    """A raster layer's file, with the CRS and nodata values that the user gave it. For the main thread."""
    if layer is None or not layer.isValid():
        raise InputError("The terrain cannot be opened as a raster.")
    if layer.providerType() != "gdal":
        raise InputError(
            f"{layer.name()} is a web map or a virtual layer, not a file of heights. Save it as a GeoTIFF."
        )
    provider = layer.dataProvider()
    crs = "" if layer.crs() == provider.crs() else layer.crs().toWkt()
    voids = tuple(map(_ends, provider.userNoDataValues(1)))
    return RasterFile(layer.source(), layer.name(), crs, unit, voids)


class RasterTerrain(ChunkedTerrain):
    """A raster as terrain; InputError if it holds no elevations. `notes` tell of a converted unit or a doubt."""

    def __init__(self, file: RasterFile) -> None:
        self._file, self._name = file, file.name or Path(file.path).name
        self._dataset: Any = None
        self.had_spikes = False  # in what has been read so far
        with self._reading() as dataset:
            checks.refuse_pictures(dataset, self._name)
            self._size = dataset.RasterXSize, dataset.RasterYSize
            crs, lattice = self._place(dataset)
            self._tiles, saved_source = mosaic.footprints(dataset), sealed_source(dataset)
            self.is_checked = bool(saved_source and dataset.GetMetadataItem(gdal_files.CHECKED_TAG))
            verdict = checks.Verdict(checks.METRES, ())
            if not saved_source:
                checks.refuse_ellipsoid_heights(dataset, crs, self._name, not file.crs)
                verdict = checks.judge(dataset, crs, self._name, self._sample(crs), file.unit)
        self._is_clean = bool(saved_source)
        self.unit, self.notes = verdict.unit, verdict.notes
        cells = f"cells of about {self._cell_degrees * DEGREE_KM * 1000:.0f} m"
        super().__init__(lattice, [saved_source or f"{self._name} ({cells}, heights in {self.unit})"])
        if self._cell_degrees > 31 / 3600:
            self.notes += (f"{self._name} has {cells}. 73.312(d) asks for 30 seconds of arc, about 900 m, or finer.",)

    def close(self) -> None:
        """Lets go of the file, which Windows would otherwise keep locked. It is opened again if it is needed."""
        with self._lock:
            self._dataset = None

    @contextlib.contextmanager
    def _reading(self) -> Iterator[Any]:
        try:
            with gdal_files.failures_raised():
                if self._dataset is None:
                    self._dataset = gdal_files.opened(self._file.path)
                yield self._dataset
        except RuntimeError as error:
            self._dataset = None
            raise InputError(f"The terrain {self._name} is damaged, missing or not a raster ({error}).") from None

    def _place(self, dataset: Any) -> tuple[Any, Lattice]:
        """The raster's CRS, and the lattice to read it on: its own cells, if they are in degrees and not very fine."""
        transform, wkt = dataset.GetGeoTransform(can_return_null=True), self._file.crs or dataset.GetProjection()
        crs = gdal_files.reference(wkt) if wkt else None
        if not transform or crs is None or not (crs.IsGeographic() or crs.IsProjected()):
            raise InputError(f"{self._name} does not say where on the earth it lies. Set its CRS in its properties.")
        west, run, skew, north, tilt, fall = transform
        self._origin, self._to_cells = np.array([west, north]), np.linalg.pinv([[run, skew], [tilt, fall]])
        self._middle_lon = west + run * self._size[0] / 2 if crs.IsGeographic() else None
        if self._middle_lon is not None and max(abs(north), abs(self._middle_lon) / 4) > 91:
            raise InputError(f"{self._name} lies off the globe. Check its CRS.")
        self._project = osr.CoordinateTransformation(gdal_files.reference(), crs)
        cell = max(math.hypot(run, tilt), math.hypot(skew, fall))
        self._cell_degrees = (
            math.hypot(skew, fall) if crs.IsGeographic() else cell * crs.GetLinearUnits() / 1000 / DEGREE_KM
        )
        is_near = crs.IsGeographic() and any(name in (crs.GetAttrValue("DATUM") or "") for name in _NEAR_NAD83)
        self._is_own_lattice = is_near and not (skew or tilt) and min(run, -fall) > 0.9 * ARC_SECOND.run
        if self._is_own_lattice:
            return crs, Lattice(west, north, run, -fall)
        step = ARC_SECOND.run * max(round(self._cell_degrees / ARC_SECOND.run / 3), 1)
        return crs, ARC_SECOND._replace(run=step, rise=step)

    def _pixels(self, lats: Floats, lons: Floats) -> Floats:
        """The raster's columns and rows at these points, from its corner; NaN where the projection has no answer."""
        points = np.column_stack([wrapped(lons).ravel(), lats.ravel()])
        if not self._is_own_lattice:
            with contextlib.suppress(RuntimeError), gdal_files.failures_raised():
                asked, points = points.tolist(), np.full(points.shape, np.nan)
                points = np.array(self._project.TransformPoints(asked))[:, :2]
            points[~np.isfinite(points)] = np.nan
        if self._middle_lon is not None:
            points[:, 0] = wrapped(points[:, 0] - self._middle_lon) + self._middle_lon
        return np.einsum("ij,nj->in", self._to_cells, points - self._origin).reshape(2, *lats.shape)

    def _cells(self, column: int, row: int, width: int, height: int, thinning: int = 1) -> Array:
        window = column, row, width, height
        cells = gdal_files.read_cells(self._dataset, window, thinning, self._file.voids)
        cells[~self._covered(window, cells.shape)] = np.nan
        return cells

    def _covered(self, window: Sequence[int], shape: Sequence[int]) -> Array:
        return np.ones(shape, dtype=bool) if self._tiles is None else mosaic.covered(self._tiles, window, shape)

    def _sample(self, crs: Any) -> checks.Sample:
        x, y = self._origin + np.linalg.pinv(self._to_cells) @ self._size / 2
        if not crs.IsGeographic():
            x, y, _ = osr.CoordinateTransformation(crs, gdal_files.reference()).TransformPoint(float(x), float(y))
        return checks.Sample(self._patches(), self._spots(), self._cell_degrees * DEGREE_KM * 1000, (y, x))

    def _patches(self) -> list[Array]:
        width, height = (min(size, _PATCH_SIDE) for size in self._size)
        columns, rows = (np.linspace(0, size - side, _PATCHES) for size, side in zip(self._size, (width, height)))
        return [self._cells(int(column), int(row), width, height) for row in rows for column in columns]

    def _spots(self) -> Floats:
        spots = checks.spot_heights()
        columns, rows = self._pixels(spots[:, 0], spots[:, 1])
        on_it = ((columns >= 0) & (columns < self._size[0]) & (rows >= 0) & (rows < self._size[1])).nonzero()[0]
        chosen = on_it[:: len(on_it) // _MOST_SPOTS + 1]
        return np.column_stack(
            [[self._cells(int(columns[i]), int(rows[i]), 1, 1)[0, 0] for i in chosen], spots[chosen, 2]]
        )

    def _read(self, key: Key) -> Chunk | None:
        lattice = self.lattice.of_chunk(key)
        with self._reading():
            metres = self._copied(key, lattice) if self._is_own_lattice else self._resampled(lattice)
        if np.isnan(metres).all():
            return None
        if not self._is_clean:
            metres = stepped(sea.surface(fills.without_inland_zeros(metres, lattice), lattice))
        chunk = Chunk(metres, ())
        repaired = chunk if self.is_checked else spikes.repaired(chunk, lattice.rise)
        self.had_spikes |= repaired is not chunk
        return repaired

    def _ground(self, cells: Array, is_covered: Array, landness: Callable[[], Array]) -> Array:
        """The raster's cells in metres and without fills. It comes before resampling, which would blunt their edges."""
        if self._is_clean:
            return cells
        metres = cells * np.float32(checks.FOOT_M if self.unit == checks.FEET else 1)
        landness = cache(landness)
        metres = fills.without_walled(metres, np.isin(cells, checks.HIGH_MARKS), landness)
        return fills.with_sea(metres, np.isnan(cells) & is_covered, landness, self._cell_degrees)

    def _copied(self, key: Key, lattice: Lattice) -> Array:
        margin = 0 if self._is_clean else fills.MARGIN
        side = SIDE + 2 * margin
        metres = np.full((side, side), np.nan, dtype=np.float32)
        is_covered = np.zeros((side, side), dtype=bool)
        top, turn = key[1] * SIDE - margin, round(360 / self.lattice.run)
        for left in (key[0] * SIDE - margin + shift for shift in (-turn, turn, 0)):
            column, row = max(left, 0), max(top, 0)
            width, height = min(left + side, self._size[0]) - column, min(top + side, self._size[1]) - row
            if width > 0 and height > 0:
                cells = self._cells(column, row, width, height)
                place = np.s_[row - top : row - top + height, column - left : column - left + width]
                metres[place], is_covered[place] = cells, self._covered((column, row, width, height), cells.shape)
        metres = self._ground(metres, is_covered, lambda: np.pad(sea.landness(lattice), margin, mode="edge"))
        return metres[margin : margin + SIDE, margin : margin + SIDE]

    def _resampled(self, lattice: Lattice) -> Array:
        mesh = np.linspace(0, SIDE - 1, _MESH)
        weights = np.array([np.interp(np.arange(SIDE), mesh, one) for one in np.eye(_MESH)])
        corners = self._pixels(*lattice.centres(mesh, mesh))
        nothing = np.full((SIDE, SIDE), np.nan, dtype=np.float32)
        if np.isnan(corners).any():
            return nothing
        low = np.maximum(np.floor(corners.min(axis=(1, 2))) - fills.MARGIN, 0)
        size = np.minimum(np.ceil(corners.max(axis=(1, 2))) + fills.MARGIN, self._size) - low
        thinning = max(int(np.ptp(corners[1]) // (2 * SIDE)), 1)  # a survey at one metre need not be read whole
        if size.min() < 2 * thinning:
            return nothing
        window = int(low[0]), int(low[1]), int(size[0]), int(size[1])
        cells = self._cells(*window, thinning)
        columns, rows = (
            (weights.T @ axis @ weights - start) * count / length - 0.5
            for axis, start, length, count in zip(corners, low, size, cells.shape[::-1])
        )

        def landness() -> Array:
            """Each of the raster's cells takes that of the nearest cell of the chunk, by a plane fitted to both."""
            ours = np.indices((SIDE, SIDE))[:, ::_MESH, ::_MESH].reshape(2, -1).T
            theirs = [one[::_MESH, ::_MESH].ravel() for one in (rows, columns, np.ones_like(rows))]
            fit = np.linalg.lstsq(np.column_stack(theirs), ours, rcond=None)[0]
            nearest = np.moveaxis(np.indices(cells.shape), 0, -1) @ fit[:2] + fit[2]
            down, across = np.moveaxis(nearest.round().clip(0, SIDE - 1).astype(int), -1, 0)
            return sea.landness(lattice)[down, across]

        metres = self._ground(cells, self._covered(window, cells.shape), landness)
        return Grid(metres, 0.0, 0.0, _PIXEL, _PIXEL, "").heights(-rows * _PIXEL, columns * _PIXEL)
