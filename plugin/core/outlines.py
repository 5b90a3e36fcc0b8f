"""Point-in-polygon and distance-to-line in numpy alone, so that any thread may ask at once."""

from __future__ import annotations

import math
from array import array
from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .distance import SHORTEST_DEGREE_KM, Array, Floats, Ints, km_per_degree, wrapped

_STRIPS_PER_DEGREE = 10
_EDGES_PER_CHUNK = 32
_NO_EDGE = -1
_LONGEST_EDGE_DEGREES = 0.2
_STRIP_DEGREES = 400.0  # more than the way round the earth
_HAIR_DEGREES = 1e-8
_CELL_KM = 80.0  # more than from the middle of a degree to its corner
_KM_PER_DEGREE = 111.2  # on a sphere, which serves to choose edges


def _edges(paths: Iterable[Floats]) -> Floats:
    """The straight edges of the paths, as rows of lon1, lat1, lon2, lat2."""
    return np.concatenate([np.hstack([path[:-1], path[1:]]) for path in paths])


def _strip(lat: float) -> int:
    return math.floor((lat + 90) * _STRIPS_PER_DEGREE)


def _stretches(west: Floats, east: Floats) -> Sequence[float]:
    """The two ends, in turn, of each stretch that such spans cover."""
    west, east = np.sort(west) - _HAIR_DEGREES, np.sort(east) + _HAIR_DEGREES
    is_apart = west[1:] > east[:-1]
    ends = np.column_stack([west[np.append(True, is_apart)], east[np.append(is_apart, True)]])
    return array("d", ends.tobytes())


class Regions:
    """Named polygons that do not overlap.

    The ground is cut into strips of latitude, laid end to end. A stretch of them that no edge enters is all in one
    region, so it is tested only once.
    """

    def __init__(self, rings: Mapping[str, list[Floats]]) -> None:
        self._names = list(rings)
        owned = [(owner, ring) for owner, paths in enumerate(rings.values()) for ring in paths]
        self._lons, self._lats = (np.concatenate([ring[:, axis] for _, ring in owned]) for axis in (0, 1))
        sizes = [len(ring) for _, ring in owned]
        # Of the edge from each point to the next; none leads from one ring into another.
        self._owner = np.repeat(np.array([owner for owner, _ in owned], dtype=np.int16), sizes)
        self._owner[np.cumsum(sizes) - 1] = _NO_EDGE
        self._edges, strips = self._by_strip()
        self._starts = strips.searchsorted(np.arange(_strip(90) + 2)).tolist()
        one, other = (self._lons[self._edges + end] + _STRIP_DEGREES * strips for end in (0, 1))
        self._ends = _stretches(np.minimum(one, other), np.maximum(one, other))
        self._of_stretch: dict[int, str | None] = {}

    def _by_strip(self) -> tuple[Ints, Array]:
        """Each edge, once for each strip that it enters, and those strips, which are in order."""
        of_point = np.floor((self._lats + 90) * _STRIPS_PER_DEGREE).astype(np.int32)
        first = np.minimum(of_point[:-1], of_point[1:])
        counts = (np.abs(np.diff(of_point)) + 1) * (self._owner[:-1] != _NO_EDGE)
        edges = np.repeat(np.arange(len(first), dtype=np.int32), counts)
        strips = ((first + counts - counts.cumsum())[edges] + np.arange(len(edges))).astype(np.int16)
        order = strips.argsort(kind="stable")
        return edges[order], strips[order]

    def at(self, lat: float, lon: float) -> str | None:
        if not (-90 <= lat <= 90 and -180 <= lon <= 180):
            return None
        stretch = bisect(self._ends, lon + _STRIP_DEGREES * _strip(lat))
        if stretch % 2:
            return self._by_crossings(lat, lon)
        if stretch not in self._of_stretch:
            self._of_stretch[stretch] = self._by_crossings(lat, lon)
        return self._of_stretch[stretch]

    def _by_crossings(self, lat: float, lon: float) -> str | None:
        strip, lats, lons = _strip(lat), self._lats, self._lons
        edges = self._edges[self._starts[strip] : self._starts[strip + 1]]
        edges = edges[(lats.take(edges) <= lat) != (lats[1:].take(edges) <= lat)].astype(np.intp)
        lat1, lon1 = lats[edges], lons[edges]
        slope = (lons[1:][edges] - lon1) / (lats[1:][edges] - lat1)
        crossed = self._owner[edges][lon1 + (lat - lat1) * slope > lon].tolist()
        inside = [owner for owner in set(crossed) if crossed.count(owner) % 2]
        return self._names[min(inside)] if inside else None


def _densified(path: Floats) -> Floats:
    pieces = np.ceil(np.abs(np.diff(path, axis=0)).max(axis=1) / _LONGEST_EDGE_DEGREES).clip(1)
    known = np.concatenate([[0], np.cumsum(pieces)])
    wanted = np.arange(known[-1] + 1)
    return np.column_stack([np.interp(wanted, known, path[:, axis]) for axis in (0, 1)])


class _Edges:
    """The edges that can be nearest to a point in one degree of ground, each in a complex plane along its length."""

    def __init__(self, edges: Floats, lat: float, lon: float) -> None:
        self._lat, self._lon = lat, lon
        lon1, lat1, lon2, lat2 = edges.T
        east, north = wrapped((lon1 + lon2) / 2 - lon), (lat1 + lat2) / 2 - lat
        per_lat, per_lon = km_per_degree(lat + north / 2, np.cos)
        narrowing = per_lon * np.tan(np.radians(lat + north / 2)) * (math.pi / 360)  # as the point moves north
        run = (lon2 - lon1) * per_lon + 1j * (lat2 - lat1) * per_lat
        # The way to an edge's middle, by 1, the point's offsets east and north, and their product.
        terms = east * per_lon + 1j * north * per_lat, -per_lon, -east * narrowing - 1j * per_lat, narrowing
        self._ways = (np.array(terms) * np.exp(-1j * np.angle(run))).astype(np.complex64)
        self._half_km = (np.abs(run) / 2).astype(np.float32)

    def distance_km(self, lat: float, lon: float) -> float:
        east, north = lon - self._lon, lat - self._lat
        ways = np.array((1.0, east, north, east * north), np.complex64).dot(self._ways)
        km = np.hypot(np.maximum(np.abs(ways.real) - self._half_km, 0), ways.imag)
        return float(km[km.argmin()])


def may_be_within(box: tuple[float, float, float, float], lat: float, lon: float, km: float) -> bool:
    """Whether the point may be within `km` of anything inside these south, north, west and east limits."""
    south, north, west, east = box
    rise = 1.03 * km / SHORTEST_DEGREE_KM
    if not south - rise <= lat <= north + rise:
        return False
    run = rise / math.cos(math.radians(min(abs(lat) + rise, 89.0)))
    return west - run <= lon <= east + run or abs(lon) + run > 180


class Lines:
    """Lines to measure to. Distances are within about 1 % of 73.208(c): for warnings, never for findings."""

    def __init__(self, paths: Iterable[Floats]) -> None:
        edges = _edges(_densified(path) for path in paths)
        padding = np.repeat(edges[-1:], -len(edges) % _EDGES_PER_CHUNK, axis=0)
        self._chunks = np.concatenate([edges, padding]).reshape(-1, _EDGES_PER_CHUNK, 4)
        lons, lats = self._chunks[:, :, 0::2], self._chunks[:, :, 1::2]
        west, east = lons.min(axis=(1, 2)), lons.max(axis=(1, 2))
        south, north = lats.min(axis=(1, 2)), lats.max(axis=(1, 2))
        # Each chunk's box, widened by half a cell.
        self._lon, self._half_width = (west + east) / 2, (east - west + 1) / 2
        self._lat, self._half_height = (south + north) / 2, (north - south + 1) / 2
        self._box = float(south.min()), float(north.max()), float(west.min()), float(east.max())
        self._cells: dict[tuple[int, int], tuple[float, _Edges | None]] = {}

    def distance_km(self, lat: float, lon: float, within_km: float) -> float | None:
        """The distance to the nearest line, or None if that is farther than `within_km`."""
        cell = math.floor(lat), math.floor(lon)
        least_km, edges = self._cells.get(cell) or (0.0, None)
        if edges is None and least_km <= within_km:
            least_km, edges = self._cells[cell] = self._survey(cell[0] + 0.5, cell[1] + 0.5, within_km)
        km = edges.distance_km(lat, lon) if edges and least_km <= within_km else math.inf
        return km if km <= within_km else None

    def _survey(self, lat: float, lon: float, within_km: float) -> tuple[float, _Edges | None]:
        """For a one-degree cell: a floor on the distance from any point in it, and its edges if any is in reach."""
        if not may_be_within(self._box, lat, lon, within_km + _CELL_KM):
            return within_km + 1, None
        per_lon = _KM_PER_DEGREE * np.cos((self._lat + lat) * (math.pi / 360))
        across, up = np.abs(wrapped(self._lon - lon)), np.abs(self._lat - lat)
        gap_east, gap_north = np.maximum(across - self._half_width, 0), np.maximum(up - self._half_height, 0)
        least = 0.97 * np.hypot(gap_east * per_lon, gap_north * _KM_PER_DEGREE)
        least_km = float(least.min())
        if least_km > within_km:
            return least_km, None
        most = np.hypot((across + self._half_width) * per_lon, (up + self._half_height) * _KM_PER_DEGREE)
        return least_km, _Edges(self._chunks[least <= most.min()].reshape(-1, 4), lat, lon)
