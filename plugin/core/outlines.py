"""Point-in-polygon and distance-to-line in numpy alone, so that any thread may ask at once."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping

import numpy as np

from .distance import Array, Floats, km_per_degree, wrapped

_STRIPS_PER_DEGREE = 10
_EDGES_PER_CHUNK = 32
_NO_EDGE = -1
_LONGEST_EDGE_DEGREES = 0.2


def _edges(paths: Iterable[Floats]) -> Floats:
    """Rows of lon1, lat1, lon2, lat2."""
    return np.concatenate([np.hstack([path[:-1], path[1:]]) for path in paths])


class Regions:
    """Named polygons that do not overlap."""

    def __init__(self, rings: Mapping[str, list[Floats]]) -> None:
        self._names = list(rings)
        owned = [(owner, ring) for owner, paths in enumerate(rings.values()) for ring in paths]
        self._lons, self._lats = (np.concatenate([ring[:, axis] for _, ring in owned]) for axis in (0, 1))
        sizes = [len(ring) for _, ring in owned]
        # Of the edge from each point to the next; none leads from one ring into another.
        self._owner = np.repeat(np.array([owner for owner, _ in owned], dtype=np.int16), sizes)
        self._owner[np.cumsum(sizes) - 1] = _NO_EDGE
        self._strips: dict[int, tuple[Array, ...]] = {}
        self._crossed = self._crossed_cells()
        self._whole: dict[tuple[int, int], str | None] = {}

    def _crossed_cells(self) -> set[tuple[int, int]]:
        """Of whole degrees: at least all that an edge runs through."""
        corners = np.floor(np.column_stack([self._lats, self._lons])).astype(int)
        spans = np.hstack([np.minimum(corners[:-1], corners[1:]), np.maximum(corners[:-1], corners[1:])])
        spans = spans[self._owner[:-1] != _NO_EDGE]
        spans = spans[np.diff(spans, axis=0, prepend=1000).any(axis=1)]
        return {
            (lat, lon)
            for south, west, north, east in set(map(tuple, spans.tolist()))
            for lat in range(south, north + 1)
            for lon in range(west, east + 1)
        }

    def at(self, lat: float, lon: float) -> str | None:
        cell = math.floor(lat), math.floor(lon)
        if cell in self._crossed:
            return self._by_crossings(lat, lon)
        if cell not in self._whole:
            self._whole[cell] = self._by_crossings(lat, lon)
        return self._whole[cell]

    def _by_crossings(self, lat: float, lon: float) -> str | None:
        south, north, lon1, lat1, slope, owner = self._strip(math.floor(lat * _STRIPS_PER_DEGREE))
        crossed = (south <= lat) & (lat < north) & (lon1 + (lat - lat1) * slope > lon)
        inside = (np.bincount(owner[crossed].astype(np.intp)) & 1).nonzero()[0]
        return self._names[inside[0]] if len(inside) else None

    def _strip(self, strip: int) -> tuple[Array, ...]:
        if strip not in self._strips:
            south, north = (strip - 0.01) / _STRIPS_PER_DEGREE, (strip + 1.01) / _STRIPS_PER_DEGREE
            above, below = self._lats >= south, self._lats <= north
            rows = ((above[:-1] | above[1:]) & (below[:-1] | below[1:])).nonzero()[0]
            rows = rows[(self._owner[rows] != _NO_EDGE) & (self._lats[rows] != self._lats[rows + 1])]
            lon1, lat1, lon2, lat2 = self._lons[rows], self._lats[rows], self._lons[rows + 1], self._lats[rows + 1]
            slope = (lon2 - lon1) / (lat2 - lat1)
            self._strips[strip] = (np.minimum(lat1, lat2), np.maximum(lat1, lat2), lon1, lat1, slope, self._owner[rows])
        return self._strips[strip]


def _densified(path: Floats) -> Floats:
    pieces = np.ceil(np.abs(np.diff(path, axis=0)).max(axis=1) / _LONGEST_EDGE_DEGREES).clip(1)
    known = np.concatenate([[0], np.cumsum(pieces)])
    wanted = np.arange(known[-1] + 1)
    return np.column_stack([np.interp(wanted, known, path[:, axis]) for axis in (0, 1)])


class Lines:
    """Lines to measure to. Distances are within about 1 % of 73.208(c): for warnings, never for findings."""

    def __init__(self, paths: Iterable[Floats]) -> None:
        edges = _edges(_densified(path) for path in paths)
        padding = np.repeat(edges[-1:], -len(edges) % _EDGES_PER_CHUNK, axis=0)
        self._chunks = np.concatenate([edges, padding]).reshape(-1, _EDGES_PER_CHUNK, 4)
        lons, lats = self._chunks[:, :, 0::2], self._chunks[:, :, 1::2]
        west, east = lons.min(axis=(1, 2)), lons.max(axis=(1, 2))
        south, north = lats.min(axis=(1, 2)), lats.max(axis=(1, 2))
        self._lon, self._half_width = (west + east) / 2, (east - west) / 2
        self._lat, self._half_height = (south + north) / 2, (north - south) / 2
        self._cells: dict[tuple[int, int], tuple[float, Floats]] = {}

    def distance_km(self, lat: float, lon: float, within_km: float) -> float | None:
        """To the nearest line, or None if that is farther than `within_km`."""
        least_km, edges = self._cell(math.floor(lat), math.floor(lon), within_km)
        if least_km > within_km:
            return None
        km = float(self._distances(edges, lat, lon).min())
        return km if km <= within_km else None

    def _cell(self, lat: int, lon: int, within_km: float) -> tuple[float, Floats]:
        """For a one-degree cell: a floor on the distance from any point in it, and the edges that can be nearest."""
        known = self._cells.get((lat, lon))
        if known is None or (known[0] <= within_km and not len(known[1])):
            known = self._cells[lat, lon] = self._survey(lat + 0.5, lon + 0.5, within_km)
        return known

    def _survey(self, lat: float, lon: float, within_km: float) -> tuple[float, Floats]:
        per_lat, per_lon = km_per_degree((self._lat + lat) / 2, np.cos)
        across, up = np.abs(wrapped(self._lon - lon)), np.abs(self._lat - lat)
        least = 0.97 * np.hypot(
            (across - self._half_width - 0.5).clip(0) * per_lon, (up - self._half_height - 0.5).clip(0) * per_lat
        )
        if least.min() > within_km:
            return float(least.min()), np.empty((0, 4))
        most = np.hypot((across + self._half_width + 0.5) * per_lon, (up + self._half_height + 0.5) * per_lat)
        return float(least.min()), self._chunks[least <= most.min()].reshape(-1, 4)

    @staticmethod
    def _distances(edges: Floats, lat: float, lon: float) -> Floats:
        lon1, lat1, lon2, lat2 = edges.T
        per_lat = km_per_degree(lat)[0]
        per_lon = 111.4 * np.cos((lat1 + lat) * (math.pi / 360))
        x, y = wrapped(lon1 - lon) * per_lon, (lat1 - lat) * per_lat
        dx, dy = (lon2 - lon1) * per_lon, (lat2 - lat1) * per_lat
        along = np.minimum(np.maximum(-(x * dx + y * dy) / (dx * dx + dy * dy + 1e-18), 0), 1)
        result: Floats = np.sqrt((x + along * dx) ** 2 + (y + along * dy) ** 2)
        return result
