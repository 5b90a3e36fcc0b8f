"""The reference terrain as grids in memory, read without the plugin's own raster reader."""

from functools import cache

import numpy as np

from broadcast_spacing.plugin.core.contours.terrain import Grid
from support import shared

PUGET_TILES = ((47, -123), (47, -122), (47, -121), (48, -123))
SEATTLE_HILL = (47.6322, -122.3539)
COUGAR_MOUNTAIN = (47.5431, -122.1089)


def hgt_name(south, west):
    return f"N{south:02}{'W' if west < 0 else 'E'}{abs(west):03}"


def hgt(south, west):
    return np.fromfile(shared(f"data/terrain/{hgt_name(south, west)}.hgt"), ">i2").reshape(1201, 1201)


@cache
def real(name):
    if name == "rockies":
        from osgeo import gdal

        raster = gdal.Open(str(shared("data/terrain/rockies_30s.tif")))
        west, across, _, north, _, down = raster.GetGeoTransform()
        return Grid(raster.ReadAsArray(), north + down / 2, west + across / 2, -down, across, name)
    if name == "white_mountains":
        return Grid(hgt(44, -72), 45, -72, 1 / 1200, 1 / 1200, name)
    metres = np.full((2401, 3601), np.nan)
    for south, west in PUGET_TILES:
        row, column = (48 - south) * 1200, (west + 123) * 1200
        metres[row : row + 1201, column : column + 1201] = hgt(south, west)
    return Grid(metres, 49, -123, 1 / 1200, 1 / 1200, name)


def level_ground(lat, lon, metres=200.0):
    return Grid(np.full((2, 2), metres), lat + 3, lon - 3, 6, 6, "level")


def write_raster(path, metres, transform, crs="EPSG:4269", nodata=None, unit="", options=(), driver="GTiff"):
    from osgeo import gdal, gdal_array, osr

    raster = gdal_array.OpenArray(np.ascontiguousarray(metres))
    raster.SetGeoTransform(transform)
    if crs:
        reference = osr.SpatialReference()
        reference.SetFromUserInput(crs)
        raster.SetProjection(reference.ExportToWkt())
    if nodata is not None:
        raster.GetRasterBand(1).SetNoDataValue(nodata)
    raster.GetRasterBand(1).SetUnitType(unit)
    assert gdal.GetDriverByName(driver).CreateCopy(str(path), raster, options=list(options))
    return path


def hgt_transform(south, west):
    return west - 1 / 2400, 1 / 1200, 0, south + 1 + 1 / 2400, 0, -1 / 1200
