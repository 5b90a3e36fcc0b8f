"""Whether a raster holds the terrain that a site needs, and what it covers instead."""

from __future__ import annotations

import itertools
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

from ...core.contours.ground import ground_at, terrain_bounds
from ...core.contours.terrain import Terrain
from ...core.distance import wrapped
from ...core.errors import InputError
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from . import gdal_files
from .raster import RasterFile


def refuse_unless_around(file: RasterFile, terrain: Terrain, site: Proposal) -> None:
    """Raises InputError unless `terrain`, which was read from `file`, has every radial of the site."""
    ground = ground_at(terrain, *site.point, site.channel)
    if ground.is_whole:
        return
    missing = np.isnan(ground.radials_m)
    fault = (
        "does not reach the site"
        if missing.all() and np.isnan(ground.site_m)
        else f"is too small for the site, or has gaps: {missing.sum()} of the 360 radials lack heights"
    )
    raise InputError(
        f"{file.name or Path(file.path).name} {fault}. It was not taken, and the study's terrain is as it was. "
        f"{_covered(file)}The site needs the 16 km all around it: {_in_words(terrain_bounds(*site.point))}."
    )


def _covered(file: RasterFile) -> str:
    """A sentence on the ground that a raster covers; empty where its projection has no answer."""
    try:
        with gdal_files.failures_raised():
            dataset = gdal_files.opened(file.path)
            cells = itertools.product(*(np.linspace(0, size, 5) for size in (dataset.RasterXSize, dataset.RasterYSize)))
            points = [gdal.ApplyGeoTransform(dataset.GetGeoTransform(), *cell) for cell in cells]
            crs = gdal_files.reference(file.crs or dataset.GetProjection())
            degrees = np.array(osr.CoordinateTransformation(crs, gdal_files.reference()).TransformPoints(points))
    except RuntimeError:
        return ""
    if not np.isfinite(degrees).all():
        return ""
    middle, lats = degrees[len(degrees) // 2, 0], degrees[:, 1]
    lons = middle + wrapped(degrees[:, 0] - middle)
    return f"It covers {_in_words((lons.min(), lats.min(), lons.max(), lats.max()))}. "


def _in_words(bounds: Bounds) -> str:
    west, south, east, north = bounds
    lats = (f"{abs(one):.2f}° {'S' if one < 0 else 'N'}" for one in (south, north))
    lons = (f"{abs(one):.2f}° {'W' if one < 0 else 'E'}" for one in (wrapped(west), wrapped(east)))
    return f"{' to '.join(lats)}, {' to '.join(lons)}"
