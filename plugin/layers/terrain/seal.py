"""Telling the plugin's own terrain files from rasters made out of them, which inherit their metadata."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from . import gdal_files

_SEAL_TAG = "BROADCAST_SPACING_SEAL"


def _digest(dataset: Any, windows: Iterable[Sequence[int]]) -> str:
    band, crs = dataset.GetRasterBand(1), dataset.GetSpatialRef()
    facts = (
        (dataset.RasterXSize, dataset.RasterYSize, crs and crs.GetAuthorityCode(None)),
        [f"{number:.10f}" for number in dataset.GetGeoTransform()],
        (band.DataType, band.GetNoDataValue(), band.GetUnitType(), dataset.GetMetadataItem(gdal_files.SOURCE_TAG)),
    )
    digest = hashlib.sha256(json.dumps(facts).encode())
    for window in windows:
        cells = gdal_files.read_cells(dataset, window)
        digest.update(np.where(np.isnan(cells), gdal_files.NODATA, cells).astype("<f4").tobytes())
    return digest.hexdigest()


def seal(dataset: Any, source: str, windows: Sequence[Sequence[int]]) -> None:
    """Stamps a written raster with its source and a digest of its cells, all of which lie in `windows`."""
    dataset.SetMetadataItem(gdal_files.SOURCE_TAG, source)
    dataset.SetMetadataItem(_SEAL_TAG, json.dumps([_digest(dataset, windows), windows], separators=(",", ":")))


def sealed_source(dataset: Any) -> str:
    """Where a raster's heights came from, if it is just as the plugin wrote it; else empty."""
    try:
        digest, windows = json.loads(dataset.GetMetadataItem(_SEAL_TAG))
        fits = all(x + w <= dataset.RasterXSize and y + h <= dataset.RasterYSize for x, y, w, h in windows)
    except (TypeError, ValueError):
        return ""
    return dataset.GetMetadataItem(gdal_files.SOURCE_TAG) if fits and digest == _digest(dataset, windows) else ""
