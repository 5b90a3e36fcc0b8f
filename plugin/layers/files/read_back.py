"""Reading a file of features back, since OGR's writers do not all report a full disk."""

from __future__ import annotations

import zipfile
from collections.abc import Sequence
from pathlib import Path

from osgeo import gdal

from .drafts import not_written

_LINE_FORMATS = (".csv", ".geojsonl", ".geojsons")


def check_rows(draft: Path, target: Path, counts: Sequence[int]) -> None:
    """Raises unless a draft reads back with at least as many rows as `counts` says were written to its tables."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        is_whole = _ends_well(draft) and (not sum(counts) or _rows_in(draft) >= sum(counts))
    except (RuntimeError, OSError, zipfile.BadZipFile):
        is_whole = False
    finally:
        gdal.PopErrorHandler()
    if not is_whole:
        raise not_written(target, "it does not read back whole. Is the disk full")


def _ends_well(path: Path) -> bool:
    if path.suffix.lower() in (".xlsx", ".ods"):
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    if path.suffix.lower() in _LINE_FORMATS and path.stat().st_size:
        with path.open("rb") as stream:
            stream.seek(-1, 2)
            return stream.read() in (b"\n", b"\x00")
    return path.exists() or path.with_suffix(".dbf").exists()  # a shapefile with no geometry is only that


def _rows_in(path: Path) -> int:
    gdal.ErrorReset()
    dataset = gdal.OpenEx(str(path if path.exists() else path.with_suffix(".dbf")), gdal.OF_VECTOR | gdal.OF_READONLY)
    if dataset is None:
        return 0
    layers = (dataset.GetLayer(index) for index in range(dataset.GetLayerCount()))
    count = sum(1 for layer in layers if not layer.GetName().startswith("broadcast_spacing_") for _ in layer)
    return 0 if gdal.GetLastErrorType() >= gdal.CE_Failure else count
