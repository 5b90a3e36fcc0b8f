"""Rasters through GDAL, which may or may not have been told to raise exceptions."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, osr

from ...core.distance import Array

NODATA = -32768.0
SOURCE_TAG = "BROADCAST_SPACING_TERRAIN"  # where the heights in one of the plugin's own files came from
CHECKED_TAG = "BROADCAST_SPACING_CHECKED"  # on such a file whose spikes were taken out before it was written
_VOID_MARKS = (-999.0, -9999.0)
_TYPE_MARKS = {gdal.GDT_Int16: 32767.0, gdal.GDT_UInt16: 65535.0}
_SMALL_UNITS = {"decimetres": ("dm", 0.1), "centimetres": ("cm", 0.01), "millimetres": ("mm", 0.001)}
_DEEPEST, _HIGHEST = -11_100.0, 30_000.0  # the latter leaves room for feet
_ZIPPED = re.compile(r"(?!__MACOSX).*\.(hgt|tiff?|img|dem|bil|flt|asc|dt[012])", re.IGNORECASE)
_LONGEST_PRJ = 20_000
_COMPACT = ["COMPRESS=DEFLATE", "PREDICTOR=3", "TILED=YES", "SPARSE_OK=TRUE", "BIGTIFF=IF_SAFER"]


@contextlib.contextmanager
def failures_raised() -> Iterator[None]:
    """Any failure of GDAL's inside the block is a RuntimeError, at the latest when the block ends."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError(gdal.GetLastErrorMsg())
    finally:
        gdal.ErrorReset()
        gdal.PopErrorHandler()


def given(result: Any) -> Any:
    """The result of a GDAL call. Raises RuntimeError for None, which without exceptions is how GDAL fails."""
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gives no reason")
    return result


def _unzipped(name: str) -> str:
    """GDAL's name for the only raster in a zip, however the zip is named. Any other name is left as it is."""
    if not name.lower().endswith(".zip"):
        return name
    archive = name if name.startswith("/vsizip/") else f"/vsizip/{name}"
    members = [one for one in gdal.ReadDirRecursive(archive) or () if _ZIPPED.fullmatch(one)]
    return f"{archive}/{members[0]}" if len(members) == 1 else name


def projection_text(dataset: Any) -> str:
    """The text of a raster's .prj file, in capitals. GDAL drops what ArcInfo's says of heights."""
    name = next((one for one in dataset.GetFileList() or () if one.lower().endswith((".prj", "prj.adf"))), None)
    stream = gdal.VSIFOpenL(name, "rb") if name else None
    if stream is None:
        return ""
    try:
        return bytes(gdal.VSIFReadL(1, _LONGEST_PRJ, stream) or b"").decode("latin-1").upper()
    finally:
        gdal.VSIFCloseL(stream)


def opened(name: str | Path, drivers: Sequence[str] = ()) -> Any:
    dataset = given(gdal.OpenEx(_unzipped(str(name)), gdal.OF_RASTER | gdal.OF_READONLY, allowed_drivers=list(drivers)))
    gdal.ErrorReset()  # some drivers complain of a file that another then opens
    return dataset


def reference(text: str = "EPSG:4269") -> Any:
    """A spatial reference from a code or WKT, with longitude as its first axis."""
    found = osr.SpatialReference()
    found.SetFromUserInput(text)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def small_unit(dataset: Any) -> tuple[str, float]:
    """The name and size in metres of a raster's declared unit, if that is dm, cm or mm; else no name, and 1."""
    unit = (dataset.GetRasterBand(1).GetUnitType() or "").strip().lower()
    found = ((name, size) for name, (sign, size) in _SMALL_UNITS.items() if unit == sign or unit.startswith(name[:-3]))
    return next(found, ("", 1.0))


def read_cells(dataset: Any, window: Sequence[int], thinning: int = 1, voids: Sequence[Sequence[float]] = ()) -> Array:
    """Of the first band, scaled; NaN for nodata and for the usual marks of a void, declared or not.

    `window` is column, row, width and height. `voids` are further ranges of nodata, each from and to.
    """
    band = dataset.GetRasterBand(1)
    width, height = (max(size // thinning, 1) for size in window[2:])

    def read(layer: Any) -> Array:
        data = given(layer.ReadRaster(*window, buf_xsize=width, buf_ysize=height, buf_type=gdal.GDT_Float32))
        return np.frombuffer(data, dtype=np.float32).reshape(height, width)

    raw = read(band)
    is_void = np.isin(raw, np.array([*_VOID_MARKS, _TYPE_MARKS.get(band.DataType, np.nan)], dtype=np.float32))
    if band.GetMaskFlags() != gdal.GMF_ALL_VALID:
        is_void |= read(band.GetMaskBand()) == 0
    with np.errstate(over="ignore"):
        cells = raw * np.float32(band.GetScale() or 1) + np.float32(band.GetOffset() or 0)
        for low, high in np.array(voids, dtype=np.float32).reshape(-1, 2):
            is_void |= (raw >= low) & (raw <= high)
    cells *= np.float32(small_unit(dataset)[1])
    cells[is_void | (cells < _DEEPEST) | (cells > _HIGHEST) | (raw <= -32767)] = np.nan
    return cells


def created(path: Path, width: int, height: int, transform: Sequence[float]) -> Any:
    """A GeoTIFF in NAD83 degrees, in which ground that is never written takes no room."""
    dataset = given(gdal.GetDriverByName("GTiff").Create(str(path), width, height, 1, gdal.GDT_Float32, _COMPACT))
    dataset.SetGeoTransform(list(transform))
    dataset.SetProjection(reference().ExportToWkt())
    dataset.GetRasterBand(1).SetNoDataValue(NODATA)
    dataset.GetRasterBand(1).SetUnitType("m")
    return dataset


def write_cells(dataset: Any, column: int, row: int, metres: Array) -> None:
    data = np.where(np.isnan(metres), NODATA, metres).astype(np.float32).tobytes()
    dataset.GetRasterBand(1).WriteRaster(column, row, metres.shape[1], metres.shape[0], data)
