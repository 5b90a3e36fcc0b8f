"""Radials: great circles on the sphere that the FCC's contour programs use. Spacings use 73.208(c) instead."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..distance import Floats

if TYPE_CHECKING:
    from ..geometry import Bounds

_RADIUS_KM = 6371.0
DEGREE_KM = _RADIUS_KM * math.pi / 180
AZIMUTHS = np.arange(360.0)


def along(lat: Any, lon: Any, azimuths: Any, km: Any) -> tuple[Floats, Floats]:
    """The latitudes and longitudes at these azimuths and distances from a point, not wrapped at 180 degrees."""
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    arc, bearing = np.asarray(km) / _RADIUS_KM, np.radians(azimuths)
    sin_end = sin_lat * np.cos(arc) + cos_lat * np.sin(arc) * np.cos(bearing)
    apart = np.arctan2(np.sin(bearing) * np.sin(arc) * cos_lat, np.cos(arc) - sin_lat * sin_end)
    return np.degrees(np.arcsin(sin_end)), lon + np.degrees(apart)


def toward(lat: Any, lon: Any, lats: Any, lons: Any) -> tuple[Floats, Floats]:
    """The inverse of `along`: azimuths and km."""
    sin_lat, cos_lat = np.sin(np.radians(lat)), np.cos(np.radians(lat))
    ends, apart = np.radians(lats), np.radians(np.asarray(lons) - lon)
    sin_end, cos_end = np.sin(ends), np.cos(ends)
    forward = cos_end * np.cos(apart)
    east, north = cos_end * np.sin(apart), cos_lat * sin_end - sin_lat * forward
    arc = np.arctan2(np.hypot(east, north), sin_lat * sin_end + cos_lat * forward)
    return np.degrees(np.arctan2(east, north)) % 360, _RADIUS_KM * arc


def unit_vectors(lats: Floats, lons: Floats) -> Floats:
    """Each point as a row of x, y and z on the unit sphere. The product of two is the cosine of their arc."""
    lats, lons = np.radians(lats), np.radians(lons)
    return np.column_stack([np.cos(lats) * np.cos(lons), np.cos(lats) * np.sin(lons), np.sin(lats)])


def between_radials(values: Floats, azimuths: Any) -> Floats:
    """Values at any azimuths, interpolated from one for each whole degree."""
    azimuths = np.asarray(azimuths, dtype=float) % 360
    before = np.floor(azimuths)
    share, index = azimuths - before, before.astype(np.intp)
    result: Floats = values[index % 360] * (1 - share) + values[(index + (share > 0)) % 360] * share
    return result


def widened(bounds: Bounds, km: float) -> Bounds:
    """Bounds that hold everything within that distance of these. They may run past 180 degrees."""
    west, south, east, north = bounds
    rise = km / DEGREE_KM
    run = rise / math.cos(math.radians(min(max(-south, north) + rise, 85.0)))
    return west - run, south - rise, east + run, north + rise
