"""For every point around a site, the highest non-directional ERP at the site's height above ground."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from .. import countries, geography
from ..contours.ground import SECTORS_KM, TERRAIN_REACH_KM, sector_heights
from ..contours.sphere import DEGREE_KM, toward, widened
from ..contours.terrain import Terrain
from ..coverage import listed
from ..distance import Array, Floats, wrapped
from ..errors import InputError, Progress, no_progress
from ..gaps.gap import doubtful_boxes
from ..geometry import Bounds
from ..proposal import Proposal
from ..reasons import Wording
from ..rulebook import applicant_of
from ..station import Station
from ..study import Study
from ..vocabulary import FM, TV, US
from .ceiling import BY_CLASS, MaxErpSolver
from .highest import why_unknown
from .obstacles import Obstacle, obstacles, walls
from .settling import ContourCheck

LONGEST_RADIUS_KM, MOST_CELLS = 200.0, 1_000_000
_BLOCK_KM, _MOST_IN_BLOCK = 22.0, 24
_SURVEY_KM = 0.25  # between the points at which a block's ground is searched for its lowest
_POOLED = 4  # of those points each way make one square, of which only the lowest is kept
_RADIALS_AT_ONCE = 300  # so few stay in the processor's cache
_NO_TERRAIN = Wording("map_without_terrain", "Ground with no terrain for 16 km around it is left blank.")
_FOR_REVIEW = Wording("map_for_review", "Ground where the spacing to {stations} needs review is left blank.")
_TOO_LITTLE = Wording("map_may_be_more", "There is no terrain around {stations}, so the map may show too little.")
_NEEDS_REQUEST = Wording("map_needs_request", "Short-spaced ground needs a request under {rule}.")
_TRIGGER = Wording("map_channel_6", "TV channel 6 needs review at any power ({rule}).")


class PowerMap(NamedTuple):
    """A grid of the highest ERP, north row first: 0 where no power is clear, NaN where that cannot be judged."""

    erp_kw: Floats
    west: float  # the outer edges, in degrees
    north: float
    run: float  # of a cell, in degrees
    rise: float
    height_agl_m: float
    most_kw: float
    notes: tuple[str, ...] = ()
    terrain_wanted: tuple[Station, ...] = ()

    @property
    def transform(self) -> tuple[float, ...]:
        """The grid's place on the earth, as GDAL's geotransform."""
        return self.west, self.run, 0.0, self.north, 0.0, -self.rise

    @property
    def centres(self) -> tuple[Floats, Floats]:
        rows, columns = np.indices(self.erp_kw.shape) + 0.5
        return self.north - rows * self.rise, self.west + columns * self.run


class _Radials:
    """The radials of a block of points, each read from the terrain only when it is asked for."""

    def __init__(
        self, terrain: Terrain, channel: int, lats: Floats, lons: Floats, rcamsl_m: Floats, lowest_m: Floats
    ) -> None:
        self._terrain, self._channel, self._lats, self._lons, self._rcamsl_m = terrain, channel, lats, lons, rcamsl_m
        self._lowest_m, self.highest_m = lowest_m, rcamsl_m - lowest_m
        self._ground_m = np.full(360 * len(lats), np.inf)

    def haats_m(self, points: Array, azimuths: Array) -> Floats:
        keys, is_wanted = 360 * points + azimuths, np.zeros(len(self._ground_m), dtype=bool)
        is_wanted[keys] = True
        unread = (is_wanted & (self._ground_m == np.inf)).nonzero()[0]
        for start in range(0, len(unread), _RADIALS_AT_ONCE):
            part = unread[start : start + _RADIALS_AT_ONCE]
            lats, lons = self._lats[part // 360, None], self._lons[part // 360, None]
            heights = sector_heights(self._terrain, lats, lons, self._channel, (part % 360).astype(float))
            self._ground_m[part] = heights.mean(axis=1).round(2)
        result: Floats = self._rcamsl_m[points] - self._ground_m[keys]
        return result

    def only(self, is_kept: Array) -> _Radials:
        of_points = (one[is_kept] for one in (self._lats, self._lons, self._rcamsl_m, self._lowest_m))
        kept = _Radials(self._terrain, self._channel, *of_points)
        kept._ground_m = self._ground_m.reshape(-1, 360)[is_kept].ravel()
        return kept

    def are_whole(self, has_voids: bool) -> Array:
        """Which points have terrain on every radial. A site needs them all, not only those toward a station."""
        is_whole: Array = ~np.isnan(self._rcamsl_m)
        for every in (45, 9, 1) if has_voids else (45,):
            points, azimuths = is_whole.nonzero()[0], np.arange(0, 360, every)
            haats = self.haats_m(np.repeat(points, len(azimuths)), np.tile(azimuths, len(points)))
            is_whole[points] = ~np.isnan(haats.reshape(-1, len(azimuths))).any(axis=1)
        return is_whole


def _lowest_radials_m(terrain: Terrain, bounds: Bounds, lats: Floats, lons: Floats) -> Floats:
    """For each point, a height that no radial's mean is under: each sample is put on the lowest ground in its reach."""
    west, south, east, north = bounds
    square_km = _POOLED * _SURVEY_KM
    rise = square_km / DEGREE_KM
    run = rise / math.cos(math.radians(max(-south, north)))  # so that no square is narrower than it is high
    rows, columns = int((north - south) / rise) + 1, int((east - west) / run) + 1
    up, across = (np.arange(count * _POOLED) / _POOLED for count in (rows, columns))
    ground = terrain.heights(*np.meshgrid(south + rise * up, west + run * across, indexing="ij"))
    lowest = np.fmin.reduce(ground.reshape(rows, _POOLED, columns, _POOLED), axis=(1, 3))
    squares = ((lats - south) / rise).astype(np.intp), ((lons - west) / run).astype(np.intp)
    reaches, within = (SECTORS_KM[FM] / square_km).astype(np.intp) + 2, []
    for _ in range(reaches.max() + 1):
        within.append(lowest[squares])
        for side in (lowest, lowest.T):  # each square takes the lowest of its neighbours
            side[1:] = np.fmin(side[1:], side[:-1])
            side[:-1] = np.fmin(side[1:], side[:-1])
    result: Floats = np.array(within)[reaches].mean(axis=0)
    return result


class _PowerMapper:
    """Fills in a power map block by block, keeping for each cell the obstacle that limits it."""

    def __init__(self, check: ContourCheck, terrain: Terrain, radius_km: float, cell_km: float) -> None:
        self._check, self._terrain, self._radius_km = check, terrain, radius_km
        self._map = _empty_map(check.site, radius_km, cell_km, check.sender.heights.height_agl_m, check.most_kw or 0.0)
        self._lats, self._lons = self._map.centres
        self._obstacles = obstacles(check, radius_km, self._map.most_kw)
        self._causes = np.full(self._lats.shape, BY_CLASS)
        self._step = min(max(int(_BLOCK_KM / cell_km), 1), _MOST_IN_BLOCK)

    def mapped(self, progress: Progress) -> PowerMap:
        is_open, step = self._open_ground(), self._step
        corners = list(itertools.product(range(0, len(is_open), step), repeat=2))
        for number, (row, column) in enumerate(corners):
            progress(number / len(corners))
            rows, columns = is_open[row : row + step, column : column + step].nonzero()
            if len(rows):
                self._fill(rows + row, columns + column)
        limiting = self._causing(self._causes)
        wanted = [one.station for one in limiting if any(wall.is_bound for wall in walls(self._check, one))]
        notes = self._notes(self._causes[is_open & np.isnan(self._map.erp_kw)], wanted)
        return self._map._replace(notes=tuple(filter(None, notes)), terrain_wanted=tuple(wanted))

    def _open_ground(self) -> Array:
        """Which cells are within the radius, not abroad, and have station data for all that could bear on them."""
        site, lats, lons, beyond_km = self._check.site, self._lats, self._lons, self._check.beyond_tables_km
        is_open: Array = toward(*site.point, lats, lons)[1] <= self._radius_km + 1e-6
        gaps = self._check.rulebook.coverage.local_gaps(applicant_of(site), site.channel)
        gaps = [one._replace(reach_km=one.reach_km + beyond_km) for one in gaps]
        for west, south, east, north in doubtful_boxes(gaps, *site.point, self._radius_km):
            is_open &= ~((lons >= west) & (lons <= east) & (lats >= south) & (lats <= north))
        for cell in zip(*is_open.nonzero()):
            point = float(lats[cell]), wrapped(float(lons[cell]))
            if not geography.state_at(*point) and geography.region_at("countries", *point):
                is_open[cell] = US in countries.at(*point)
        return is_open

    def _fill(self, rows: Array, columns: Array) -> None:
        terrain, lats, lons = self._terrain, self._lats[rows, columns], self._lons[rows, columns]
        bounds = widened((lons.min(), lats.min(), lons.max(), lats.max()), TERRAIN_REACH_KM)
        lowest_m = _lowest_radials_m(terrain, bounds, lats, lons)
        if np.isnan(lowest_m).all():
            return
        rcamsl_m = terrain.heights(lats, lons).round(2) + self._map.height_agl_m
        radials = _Radials(terrain, self._check.site.channel, lats, lons, rcamsl_m, lowest_m)
        kept = radials.are_whole(terrain.has_gaps(bounds))
        if kept.any():
            solver = MaxErpSolver(self._check, self._obstacles, lats[kept], lons[kept], radials.only(kept)).settle()
            cells = rows[kept], columns[kept]
            self._map.erp_kw[cells], self._causes[cells] = solver.erp_kw, solver.causes

    def _causing(self, causes: Array) -> list[Obstacle]:
        return [self._obstacles[cause] for cause in np.unique(causes).tolist() if cause != BY_CLASS]

    def _notes(self, causes_of_blanks: Array, wanted: list[Station]) -> list[str]:
        site, reach_km = self._check.site, self._radius_km + self._check.beyond_tables_km
        missing = self._check.rulebook.coverage.missing_near(applicant_of(site), site.channel, *site.point, reach_km)
        doubted = [one.station.label for one in self._causing(causes_of_blanks) if one.station not in wanted]
        return [
            *(one.text for one in missing),
            _NO_TERRAIN() if (causes_of_blanks == BY_CLASS).any() else "",
            _FOR_REVIEW(stations=listed(doubted)) if doubted else "",
            _TOO_LITTLE(stations=listed([one.label for one in wanted])) if wanted else "",
            next((_NEEDS_REQUEST(rule=one.rule) for one in self._obstacles if one.needs_request), ""),
            next((_TRIGGER(rule=one.rule) for one in self._obstacles if one.is_trigger), ""),
        ]


def _empty_map(site: Proposal, radius_km: float, cell_km: float, height_m: float, most_kw: float) -> PowerMap:
    """A blank map with the site at the centre of a cell."""
    if not (0 < cell_km <= radius_km <= LONGEST_RADIUS_KM):
        raise InputError(f"The radius must be at most {LONGEST_RADIUS_KM:g} km, and a cell more than 0 and no larger.")
    side = 2 * math.floor(radius_km / cell_km + 1e-9) + 1
    if side**2 > MOST_CELLS:
        raise InputError(f"That is {side**2:,} cells, and the most is {MOST_CELLS:,}. Choose larger cells.")
    rise = cell_km / DEGREE_KM
    run = rise / math.cos(math.radians(site.lat))
    corner = site.lon - run * side / 2, site.lat + rise * side / 2
    return PowerMap(np.full((side, side), np.nan), *corner, run, rise, height_m, most_kw)


def power_map(
    study: Study, terrain: Terrain, radius_km: float, cell_km: float, progress: Progress = no_progress
) -> PowerMap:
    """The map around a study's site. It takes seconds. Where a point is short-spaced, 73.215 counts as requested."""
    site, check = study.proposal, study.settler
    if site.band == TV:
        raise InputError("A power map is for FM, LPFM and translator sites: TV's limits of power are not judged.")
    if check is None:
        raise InputError("A power map needs terrain, and the site's height.")
    height_m = check.sender.heights.height_agl_m
    why = why_unknown(check, study.rulebook.coverage.missing_everywhere(site.service, site.channel), at_site=False)
    if why or not height_m >= 0:
        low = (
            "The site's height above ground is not known" if math.isnan(height_m) else "That height is below the ground"
        )
        raise InputError(f"There can be no power map. {why or low + '. Give the height above ground.'}")
    return _PowerMapper(check, terrain, radius_km, cell_km).mapped(progress)
