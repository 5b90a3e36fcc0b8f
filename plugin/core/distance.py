"""The distance method of 47 CFR 73.208(c), which FM, LPFM and TV all use."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Array = NDArray[Any]
    Floats = NDArray[np.float64]
    Ints = NDArray[np.int32]
else:  # numpy 1.20, which older macOS bundles carry, has no NDArray
    Array = Floats = Ints = np.ndarray

VALID_TO_KM = 475.0
FM_STEP_KM = 1.0  # 73.208(c)(8)
TV_STEP_KM = 0.1  # 73.611(d)
SHORTEST_DEGREE_KM = 110.5  # no degree of latitude is shorter, so it bounds a search from above
CHORD_ERROR_KM = 2.5  # within the formula's range, as far north as any station
_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.2064, 0.006768658  # Clarke 1866
# Binary fractions cannot hold 272.65; without this allowance an exact half would round down.
_HALF_ALLOWANCE_KM = 1e-7


def km_per_degree(middle_lat: Any, cos: Any = math.cos) -> tuple[Any, Any]:
    """The km in a degree of latitude and of longitude: the rule's KPDlat and KPDlon. Pass `numpy.cos` for arrays."""
    angle = middle_lat * (math.pi / 180)
    per_lon = 111.41513 * cos(angle) - 0.09455 * cos(3 * angle) + 0.00012 * cos(5 * angle)
    return _km_per_degree_north(angle, cos), per_lon


def _km_per_degree_north(angle: Any, cos: Any) -> Any:
    return 111.13209 - 0.56605 * cos(2 * angle) + 0.00120 * cos(4 * angle)


def wrapped(lon: Any) -> Any:
    """A longitude, or a difference of two, brought within 180 degrees."""
    return (lon + 180.0) % 360.0 - 180.0


def offsets_km(lat: float, lon: float, lats: Floats, lons: Floats) -> tuple[Floats, Floats]:
    """The formula's east-west and north-south legs from one point to many."""
    per_lat, per_lon = km_per_degree((lats + lat) / 2, np.cos)
    return per_lon * wrapped(lons - lon), per_lat * (lats - lat)


def distances_km(lat: float, lon: float, lats: Floats, lons: Floats) -> Floats:
    """The distances from one point to many. Figures past VALID_TO_KM serve only to say that a point is far."""
    east, north = offsets_km(lat, lon, lats, lons)
    result: Floats = np.sqrt(east * east + north * north)
    return result


def distance_km(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """The distance between two points. A figure past VALID_TO_KM serves only to say that they are far apart."""
    per_lat, per_lon = km_per_degree((lat1 + lat2) / 2)
    return math.hypot(per_lon * ((lon2 - lon1 + 180.0) % 360.0 - 180.0), per_lat * (lat2 - lat1))


def in_space(lat: Any, lon: Any, maths: Any = math) -> tuple[Any, Any, Any]:
    """A point's x, y and z in km from the earth's centre, on the formula's ellipsoid. Pass `numpy` for arrays."""
    lat, lon = maths.radians(lat), maths.radians(lon)
    sine = maths.sin(lat)
    normal_km = _EQUATOR_KM / maths.sqrt(1 - _ECCENTRICITY_SQUARED * sine * sine)
    across = normal_km * maths.cos(lat)
    return across * maths.cos(lon), across * maths.sin(lon), normal_km * (1 - _ECCENTRICITY_SQUARED) * sine


def generous_km(km: float) -> float:
    """A bound for searches: the formula is not quite a metric, so a detour can be a little shorter than the way."""
    return km * 1.02 + 1.0


def distance_text(km: float, decimals: int = 2) -> str:
    return f"{km:.{decimals}f} km" if km <= VALID_TO_KM else f"more than {VALID_TO_KM:g} km"


def displaced(lat: float, lon: float, east_km: Floats, north_km: Floats) -> tuple[Floats, Floats]:
    """The inverse of `offsets_km`: latitudes and longitudes, the latter not wrapped at 180 degrees."""
    rise = north_km / km_per_degree(lat)[0]
    rise = north_km / _km_per_degree_north((lat + rise / 2) * (math.pi / 180), np.cos)  # each step gains four digits
    per_lat, per_lon = km_per_degree(lat + rise / 2, np.cos)
    return lat + north_km / per_lat, lon + east_km / per_lon


def azimuth(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """The great-circle initial bearing on a sphere, which is what the FCC prints."""
    start, end, apart = math.radians(lat1), math.radians(lat2), math.radians(lon2 - lon1)
    east = math.sin(apart) * math.cos(end)
    north = math.cos(start) * math.sin(end) - math.sin(start) * math.cos(end) * math.cos(apart)
    return math.degrees(math.atan2(east, north)) % 360


def compass_point(bearing: float) -> str:
    points = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
    return points[int((bearing + 22.5) // 45) % 8]


def rounded_km(km: float, step_km: float) -> float:
    """A distance to the rule's step. Halves go up: Python's own round() would fail 114.5 km under a 115 km rule."""
    return round(math.floor((km + _HALF_ALLOWANCE_KM) / step_km + 0.5) * step_km, 1)


def rounding_edge_km(figure_km: float, step_km: float) -> float:
    """The least distance that rounds to the figure."""
    return figure_km - step_km / 2 - _HALF_ALLOWANCE_KM
