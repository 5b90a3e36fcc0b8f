"""Shapely geometry in NAD83 degrees, by calls that shapely 1.7 and 2 share."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from functools import cache, lru_cache

import numpy as np
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import MultiPolygon, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from . import geography
from .distance import Floats, displaced

Bounds = tuple[float, float, float, float]  # west, south, east, north
CHORD_KM = 0.008  # the most that a chord of a circle may stray from its arc
_POLYGON, _MULTIPOLYGON = 3, 6


def vertex_count(radius_km: float) -> int:
    return max(48, math.ceil(math.pi * math.sqrt(radius_km / (2 * CHORD_KM))))


def circle(lat: float, lon: float, radius_km: float) -> Floats:
    """A closed, anticlockwise path of lon, lat. Longitudes run on past 180 degrees."""
    east, north = _unit_circle(vertex_count(radius_km))
    path = np.empty((len(east), 2))
    path[:, 1], path[:, 0] = displaced(lat, lon, radius_km * east, radius_km * north)
    return path


@lru_cache(maxsize=256)
def _unit_circle(vertices: int) -> tuple[Floats, Floats]:
    angles = np.linspace(0, 2 * math.pi, vertices + 1)
    angles[-1] = 0.0
    return np.cos(angles), np.sin(angles)


def polygon_wkb(paths: Sequence[Floats]) -> bytes:
    """Written by hand because shapely 1 copies coordinates one at a time, a hundred times slower."""
    parts = [struct.pack("<I", len(path)) + np.ascontiguousarray(path, dtype="<f8").tobytes() for path in paths]
    return struct.pack("<BII", 1, _POLYGON, len(paths)) + b"".join(parts)


def polygon(paths: Sequence[Floats]) -> Polygon:
    return wkb.loads(polygon_wkb(paths))


def band_paths(lat: float, lon: float, inner_km: float, outer_km: float) -> list[Floats]:
    return [circle(lat, lon, outer_km), *([circle(lat, lon, inner_km)[::-1]] if inner_km > 0 else [])]


def band_wkb(lat: float, lon: float, inner_km: float, outer_km: float) -> bytes:
    """A ring as a multipolygon that any CRS can draw."""
    paths = band_paths(lat, lon, inner_km, outer_km)
    if np.abs(paths[0][:, 0]).max() <= 180:
        return struct.pack("<BII", 1, _MULTIPOLYGON, 1) + polygon_wkb(paths)
    return bytes(within_180(polygon(paths)).wkb)


def polygons(geometry: BaseGeometry) -> list[Polygon]:
    """Without the stray lines and points that an overlay can leave."""
    if isinstance(geometry, Polygon):
        return [] if geometry.is_empty else [geometry]
    return [part for member in getattr(geometry, "geoms", ()) for part in polygons(member)]


def areal(geometry: BaseGeometry) -> BaseGeometry:
    return geometry if isinstance(geometry, (Polygon, MultiPolygon)) else MultiPolygon(polygons(geometry))


def within_180(geometry: BaseGeometry) -> MultiPolygon:
    """Cut at the antimeridian, since a longitude past it would be drawn across the whole map."""
    if geometry.is_empty or max(-geometry.bounds[0], geometry.bounds[2]) <= 180:
        return geometry if isinstance(geometry, MultiPolygon) else MultiPolygon(polygons(geometry))
    world = box(-180, -90, 180, 90)
    pieces = (translate(geometry, turn).intersection(world) for turn in (-360, 0, 360))
    return MultiPolygon([part for piece in pieces for part in polygons(piece)])


@cache
def _part_bounds(name: str) -> tuple[list[tuple[str, list[Floats]]], Floats]:
    parts = [(label, part) for label, shape in geography.shapes(name).items() for part in shape]
    return parts, np.array([[*part[0].min(axis=0), *part[0].max(axis=0)] for _, part in parts])


def shapes_within(name: str, bounds: Bounds, label: str | None = None) -> list[Polygon]:
    """The polygons of a file in resources/geo that may touch the bounds, which may run past 180 degrees."""
    parts, extents = _part_bounds(name)
    west, south, east, north = bounds
    found = []
    for turn in (-360.0, 0.0, 360.0):
        touching = (extents[:, 0] + turn <= east) & (extents[:, 2] + turn >= west)
        for index in (touching & (extents[:, 1] <= north) & (extents[:, 3] >= south)).nonzero()[0]:
            if label in (None, parts[index][0]):
                found.append(polygon([path + (turn, 0.0) for path in parts[index][1]]))
    return found


def clipped(shapes: Sequence[BaseGeometry], area: BaseGeometry) -> BaseGeometry:
    pieces = [part for shape in shapes for part in polygons(shape.intersection(area))]
    return unary_union(pieces) if pieces else Polygon()
