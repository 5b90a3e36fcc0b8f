"""Telling the sea bed, which counts as 0 m, from land below sea level, which counts as it is."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, ogr
from qgis.core import QgsApplication
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from ...core import geometry
from ...core.distance import Array
from .. import compat
from .chunks import SIDE, Lattice
from .gdal_files import reference

_LOWEST_LAND_M = -100.0  # Death Valley lies a little higher
_LOWEST_SHORE_M = -10.0  # behind levees; anything deeper beside a shore is the outline's error
_DEEPEST_INLET_M = -900.0  # anything deeper within the outlines of the land is the mark of a void
_ASHORE_DEGREES = 0.02
SHORE, ASHORE, INLAND = 1, 2, 3
_WORLD_ERROR_DEGREES = 0.1  # how far the shores of QGIS's world map may be from the true ones


@cache
def _countries() -> list[tuple[geometry.Bounds, bytes]]:
    """The polygons of QGIS's world map, in which lakes are land. As WKB, since threads must not share shapes."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    world = ogr.Open(str(path)) if path.is_file() else None
    layer = world and world.GetLayerByName("countries")
    shapes = [wkb.loads(bytes(country.geometry().ExportToWkb())) for country in layer or ()]
    return [(part.bounds, bytes(part.wkb)) for shape in shapes for part in geometry.polygons(shape)]


def _land(lattice: Lattice) -> tuple[BaseGeometry, BaseGeometry]:
    """The land in and around a chunk, twice: by the state outlines, and by the world map."""
    margin = 2 * _WORLD_ERROR_DEGREES
    west, east = lattice.west - margin, lattice.west + SIDE * lattice.run + margin
    south, north = lattice.north - SIDE * lattice.rise - margin, lattice.north + margin
    area = box(west, south, east, north)
    countries = [
        translate(wkb.loads(shape), turn) if turn else wkb.loads(shape)
        for bounds, shape in _countries()
        for turn in (-360, 0, 360)
        if bounds[0] + turn <= east and bounds[2] + turn >= west and bounds[1] <= north and bounds[3] >= south
    ]
    countries = [shape if shape.is_valid else shape.buffer(0) for shape in countries]
    return geometry.clipped(geometry.shapes_within("states", area.bounds), area), geometry.clipped(countries, area)


def _cells_in(shape: BaseGeometry, lattice: Lattice) -> Array:
    if shape.is_empty:
        return np.zeros((SIDE, SIDE), dtype=bool)
    raster: Any = gdal.GetDriverByName("MEM").Create("", SIDE, SIDE, 1, gdal.GDT_Byte)
    raster.SetGeoTransform(lattice.transform)
    raster.SetProjection(reference().ExportToWkt())
    drawing = compat.vectors_in_memory()
    layer = drawing.CreateLayer("land", reference())
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkb(bytes(shape.wkb)))
    layer.CreateFeature(feature)
    gdal.RasterizeLayer(raster, [1], layer, burn_values=[1])
    return np.frombuffer(raster.ReadRaster(), dtype=np.uint8).reshape(SIDE, SIDE) == 1


def _inland(world: BaseGeometry, lattice: Lattice) -> Array:
    """A chunk's cells well within the world map's land. The state outlines would take in bays and inlets."""
    return _cells_in(world.buffer(-_WORLD_ERROR_DEGREES, 1), lattice)


def inland(lattice: Lattice) -> Array:
    """The cells of a chunk that are certainly not sea."""
    return _inland(_land(lattice)[1], lattice)


def landness(lattice: Lattice) -> Array:
    """How surely each cell of a chunk is land: 0, SHORE by the maps, ASHORE by some 2 km, or INLAND."""
    states, world = _land(lattice)
    land = world if states.is_empty else states.intersection(world)
    is_shore = _cells_in(states, lattice) | _cells_in(world, lattice)
    is_ashore = _cells_in(land.buffer(-_ASHORE_DEGREES, 1), lattice)
    return np.select([_inland(world, lattice), is_ashore, is_shore], [INLAND, ASHORE, SHORE])


def open_sea(lattice: Lattice) -> Array:
    """The cells of a chunk that are certainly sea; none, if QGIS has no world map."""
    land = unary_union(_land(lattice)).buffer(_WORLD_ERROR_DEGREES, 2)
    return ~_cells_in(land, lattice) & bool(_countries())


def surface(metres: Array, lattice: Lattice) -> Array:
    """A chunk with the sea bed raised to 0 m. Depths that no land has, such as a Great Lake's bed, are missing."""
    is_below = metres < 0
    if not is_below.any():
        return metres
    states, world = _land(lattice)
    is_inland, is_shore = _inland(world, lattice), _cells_in(states, lattice) & _cells_in(world, lattice)
    is_dry = (is_inland & (metres >= _LOWEST_LAND_M)) | (is_shore & (metres >= _LOWEST_SHORE_M))
    is_void = is_inland | (is_shore & (metres < _DEEPEST_INLET_M))
    return np.where(is_below & ~is_dry, np.where(is_void, np.nan, 0.0), metres)
