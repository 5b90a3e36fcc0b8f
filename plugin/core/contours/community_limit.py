"""The ground from which a transmitter would cover its community: the other half of the area to locate.

The antenna moves as it is given: at the same HAAT, the same height above ground or the same height above sea level.
The limit errs on the safe side and shows where to look; `showing_at` decides for one point.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Callable, NamedTuple

import numpy as np
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from .. import geometry
from ..distance import Floats
from ..errors import Progress, no_progress
from ..vocabulary import APPLICATION, CLEAR
from .community import RESERVED_SHARE, Community, Showing
from .contour import ESTIMATE_NOTICE
from .ground import EIGHT_RADIALS, TERRAIN_REACH_KM, Ground, ground_at, sector_heights
from .levels import RESERVED_COMMUNITY_RULE, Level
from .power import rounded_haat_m
from .sphere import AZIMUTHS, DEGREE_KM, along, between_radials, toward, widened
from .terrain import NoTerrainError, Terrain
from .transmitter import Transmitter, reach_km

_NODES = 128  # steps each way across the search, at the finest
_FIRST_STEP = 8
_BEYOND_REACH = 1.3  # other ground may give a longer contour than the site's own does
_SAFETY_KM = 0.05
_SAFETY_SHARE = 0.01  # for the sampling of the community's area
_GROUND_SAMPLES = 9
Node = tuple[int, int]


class Limit(NamedTuple):
    shape: BaseGeometry  # in degrees that may run past 180, like the shades of the area to locate
    is_estimate: bool
    notes: tuple[str, ...]
    community: str = "the community"
    rule: str = ""
    covers: Callable[[float, float], bool] | None = None  # the exact check of one point


def showing_at(
    transmitter: Transmitter,
    terrain: Terrain | None,
    level: Level,
    community: Community,
    lat: float,
    lon: float,
    proceeding: str = APPLICATION,
) -> Showing:
    """With the transmitter moved to this point. Raises NoTerrainError where that cannot be judged."""
    ground = ground_at(terrain, lat, lon, transmitter.channel) if terrain else None
    moved = Transmitter(lat, lon, transmitter.channel, transmitter.antenna, ground)
    return community.showing(moved.contour(level), proceeding)


def _search_bounds(transmitter: Transmitter, level: Level, community: Community) -> geometry.Bounds:
    haats = transmitter.radial_haats_m
    if np.isnan(haats).all():
        raise NoTerrainError(transmitter.terrain_gap)
    km = _BEYOND_REACH * float(reach_km(transmitter.channel, transmitter.antenna.erp_kw, np.nanmax(haats), level))
    west, south, east, north = community.place.beside(transmitter.lon).bounds
    if level.rule == RESERVED_COMMUNITY_RULE:
        return widened((west, south, east, north), km)
    return widened((east, north, west, south), km)  # it must reach the community's far side


def limit_terrain_bounds(transmitter: Transmitter, level: Level, community: Community) -> geometry.Bounds:
    """The terrain that `covering_limit` will ask for."""
    west, south, east, north = _search_bounds(transmitter, level, community)
    return widened((min(west, east), min(south, north), max(west, east), max(south, north)), TERRAIN_REACH_KM)


def covering_limit(
    transmitter: Transmitter,
    terrain: Terrain | None,
    level: Level,
    community: Community,
    progress: Progress = no_progress,
    erp_at: Callable[[float], float] | None = None,
) -> Limit:
    """Where the showing would be clear. Takes seconds over terrain; with none it is an estimate.

    `erp_at` gives the ERP for a HAAT in whole metres, where the class holds the power down on high ground.
    """
    if terrain is None:
        transmitter = Transmitter(transmitter.lat, transmitter.lon, transmitter.channel, transmitter.antenna, None)
    bounds = _search_bounds(transmitter, level, community)
    search = _Search(transmitter, terrain, level, community, bounds, erp_at)
    cells = [(i, j) for i in range(0, _NODES, _FIRST_STEP) for j in range(0, _NODES, _FIRST_STEP)]
    pieces: list[Polygon] = []
    for number, cell in enumerate(cells if bounds[0] < bounds[2] and bounds[1] < bounds[3] else ()):
        progress(number / len(cells))
        pieces.extend(search.covering(cell, _FIRST_STEP))
    notes = [ESTIMATE_NOTICE] if terrain is None else []
    if search.lacks_terrain:
        notes.append("Ground with no terrain around it is left out of the limit of community coverage.")

    def covers(lat: float, lon: float) -> bool:
        try:
            return showing_at(transmitter, terrain, level, community, lat, lon).verdict == CLEAR
        except NoTerrainError:
            return False

    shape = geometry.areal(unary_union(pieces)) if pieces else Polygon()
    return Limit(shape, terrain is None, tuple(notes), community.place.label, level.rule, covers)


class _Search:
    """Cells are halved wherever their corners leave a doubt. A margin is the km by which the contour could shrink."""

    def __init__(
        self,
        transmitter: Transmitter,
        terrain: Terrain | None,
        level: Level,
        community: Community,
        bounds: geometry.Bounds,
        erp_at: Callable[[float], float] | None,
    ) -> None:
        self._erp_at = erp_at
        self._transmitter, self._terrain, self._level = transmitter, terrain, level
        self._west, self._south = bounds[:2]
        self._run, self._rise = (bounds[2] - bounds[0]) / _NODES, (bounds[3] - bounds[1]) / _NODES
        self._step_km = DEGREE_KM * max(self._rise, self._run * math.cos(math.radians(transmitter.lat)))
        self._erps_kw = transmitter.antenna.erp_toward(AZIMUTHS)
        self._is_half = level.rule == RESERVED_COMMUNITY_RULE
        self._points = community.place.inner_points if self._is_half else community.place.edge_points
        self._residents = community.residents if self._is_half and community.people_can_settle else None
        antenna = transmitter.antenna
        self._rides_ground = terrain is not None and antenna.rcamsl_m is None and antenna.height_agl_m is not None
        self._margins: dict[Node, tuple[float, ...]] = {}
        self.lacks_terrain = False

    def covering(self, corner: Node, step: int) -> Iterator[Polygon]:
        i, j = corner
        nodes = [(i, j), (i + step, j), (i + step, j + step), (i, j + step)]
        at_nodes = np.array([self._at(node) for node in nodes])
        # Between corners a margin can change by about as much as it does from one to another, and by the way itself.
        best, worst = at_nodes[:, 0], at_nodes[:, step.bit_length()]
        doubt = step * self._step_km + np.ptp(best)
        if worst.min() > doubt:
            yield self._polygon(nodes)
        elif step == 1:
            yield from self._part(nodes, worst - (_SAFETY_KM + np.ptp(best) / 2 * (self._terrain is not None)))
        elif not (np.isnan(best).all() or best.max() < -doubt / 2):
            half = step // 2
            for inner in ((i, j), (i + half, j), (i, j + half), (i + half, j + half)):
                yield from self.covering(inner, half)

    def _part(self, nodes: list[Node], margins: Floats) -> Iterator[Polygon]:
        """Of a smallest cell: where its margin, taken as changing evenly, is positive."""
        inside = margins > 0
        if np.isnan(margins).any() or not inside.any() or inside.tolist() in ([1, 0, 1, 0], [0, 1, 0, 1]):
            return
        corners: list[tuple[float, float]] = []
        for one, other in ((0, 1), (1, 2), (2, 3), (3, 0)):
            corners += [nodes[one]] if inside[one] else []
            if inside[one] != inside[other]:
                share = margins[one] / (margins[one] - margins[other])
                (x, y), (next_x, next_y) = nodes[one], nodes[other]
                corners.append((x + share * (next_x - x), y + share * (next_y - y)))
        part = self._polygon(corners)
        if part.is_valid:
            yield part

    def _polygon(self, nodes: Sequence[tuple[float, float]]) -> Polygon:
        return Polygon([(self._west + i * self._run, self._south + j * self._rise) for i, j in nodes])

    def _at(self, node: Node) -> tuple[float, ...]:
        """The node's margin; then, for cells of each size, its margin if it stood on the lowest ground in reach."""
        if node not in self._margins:
            self._margins[node] = self._survey(self._south + node[1] * self._rise, self._west + node[0] * self._run)
            self.lacks_terrain |= math.isnan(self._margins[node][0])
        return self._margins[node]

    def _survey(self, lat: float, lon: float) -> tuple[float, ...]:
        antenna, channel, sizes = self._transmitter.antenna, self._transmitter.channel, _FIRST_STEP.bit_length()
        views = [toward(lat, lon, *self._points)]
        if self._residents is not None:
            views.append(toward(lat, lon, self._residents.lats, self._residents.lons))
        wanted = np.zeros(360, dtype=bool)  # only the radials that point at the community
        for azimuths, _ in views:
            wanted[azimuths.astype(np.intp) % 360] = True
        wanted |= np.roll(wanted, 1)
        share = 1.0
        if self._terrain is None:
            haats = self._transmitter.radial_haats_m[None, wanted]
        else:
            wanted[EIGHT_RADIALS] = True
            radials = np.full(360, np.nan)
            radials[wanted] = sector_heights(self._terrain, lat, lon, channel, AZIMUTHS[wanted]).mean(axis=1)
            sites_m = self._site_heights(self._terrain, lat, lon, sizes) if self._rides_ground else [math.nan]
            rcamsls = [antenna.heights(Ground(site_m, radials, "")).rcamsl_m for site_m in sites_m]
            haats = np.array(rcamsls)[:, None] - radials[wanted]
            share = self._power_share(rcamsls[0] - float(radials[EIGHT_RADIALS].mean()))
        reaches = np.zeros((len(haats), 360))
        reaches[:, wanted] = reach_km(channel, share * self._erps_kw[wanted], haats, self._level)
        margins = tuple(self._margin(row, views) for row in reaches)
        if self._terrain is not None and margins[0] > 0 and not self._has_terrain_around(self._terrain, lat, lon):
            margins = (math.nan,)
        return margins if len(margins) > 1 else margins * (sizes + 1)

    def _power_share(self, haat_m: float) -> float:
        if self._erp_at is None or math.isnan(haat_m):
            return 1.0
        return self._erp_at(rounded_haat_m(haat_m)) / (self._transmitter.antenna.erp_kw or 1.0)

    def _site_heights(self, terrain: Terrain, lat: float, lon: float, sizes: int) -> list[float]:
        """Here, and the lowest in the cells of each size that meet here."""
        spread = np.linspace(-1, 1, _GROUND_SAMPLES)
        scales = 2.0 ** np.arange(sizes)[:, None, None]
        lats, lons = np.broadcast_arrays(lat + self._rise * scales * spread[:, None], lon + self._run * scales * spread)
        heights = terrain.heights(lats, lons)
        middle = _GROUND_SAMPLES // 2
        return [float(heights[0, middle, middle]), *np.minimum.accumulate(heights.min(axis=(1, 2))).tolist()]

    def _has_terrain_around(self, terrain: Terrain, lat: float, lon: float) -> bool:
        """A site needs every radial, not only those that point at the community."""
        return not np.isnan(terrain.heights(*along(lat, lon, AZIMUTHS[::3], TERRAIN_REACH_KM))).any()

    def _margin(self, reaches: Floats, views: list[tuple[Floats, Floats]]) -> float:
        if np.isnan(reaches).any():
            return math.nan
        depths = [between_radials(reaches, azimuths) - km for azimuths, km in views]
        if not self._is_half:
            return float(depths[0].min())
        share = RESERVED_SHARE + _SAFETY_SHARE
        rank = int((1 - share) * len(depths[0]))
        margins = [np.partition(depths[0], rank)[rank]]
        if self._residents is not None:
            order = np.argsort(-depths[1])
            running = self._residents.people[order].cumsum()
            margins.append(depths[1][order[np.searchsorted(running, share * running[-1])]])
        return float(max(margins))
