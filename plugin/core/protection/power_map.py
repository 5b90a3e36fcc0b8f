"""For every point around a site, the highest non-directional ERP at the site's height above ground."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import countries, geography
from ..contours.ground import TERRAIN_REACH_KM, sector_heights
from ..contours.sphere import DEGREE_KM, toward, widened
from ..contours.terrain import Terrain
from ..coverage import listed
from ..distance import Array, Floats, wrapped
from ..errors import InputError, Progress, no_progress
from ..gaps.gap import doubtful_boxes
from ..geometry import Bounds
from ..rulebook import applicant_of
from ..station import Station
from ..vocabulary import TV, US
from .ceiling import BY_CLASS, MaxErpSolver, most_kw
from .duties import SHORT_SPACED
from .highest import why_unknown
from .obstacles import TRIGGERS, Obstacle, obstacles, walls
from .settling import ContourCheck

if TYPE_CHECKING:
    from ..study import Study

LONGEST_RADIUS_KM, MOST_CELLS = 200.0, 1_000_000
_BLOCK_KM, _MOST_IN_BLOCK = 22.0, 24
_SURVEY_KM = 0.25  # between the points at which a block's ground is searched for its lowest
_RADIALS_AT_ONCE = 1500


class PowerMap(NamedTuple):
    """`erp_kw` has its north row first: 0 where no power is clear, NaN where that cannot be judged."""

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
        """As GDAL takes it."""
        return self.west, self.run, 0.0, self.north, 0.0, -self.rise

    @property
    def centres(self) -> tuple[Floats, Floats]:
        rows, columns = np.indices(self.erp_kw.shape) + 0.5
        return self.north - rows * self.rise, self.west + columns * self.run


class _Radials:
    """Of a block of points, each read from the terrain only when it is asked for."""

    def __init__(
        self, terrain: Terrain, channel: int, lats: Floats, lons: Floats, rcamsl_m: Floats, lowest_m: float
    ) -> None:
        self._terrain, self._channel, self._lats, self._lons, self._rcamsl_m = terrain, channel, lats, lons, rcamsl_m
        self.highest_m = rcamsl_m - lowest_m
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
        kept = _Radials(
            self._terrain, self._channel, self._lats[is_kept], self._lons[is_kept], self._rcamsl_m[is_kept], 0.0
        )
        kept.highest_m, kept._ground_m = self.highest_m[is_kept], self._ground_m.reshape(-1, 360)[is_kept].ravel()
        return kept

    def are_whole(self, has_voids: bool) -> Array:
        """A site needs all its radials, not only those that point at a wall."""
        is_whole: Array = ~np.isnan(self._rcamsl_m)
        for every in (45, 9, 1) if has_voids else (45,):
            points, azimuths = is_whole.nonzero()[0], np.arange(0, 360, every)
            haats = self.haats_m(np.repeat(points, len(azimuths)), np.tile(azimuths, len(points)))
            is_whole[points] = ~np.isnan(haats.reshape(-1, len(azimuths))).any(axis=1)
        return is_whole


def _survey(terrain: Terrain, bounds: Bounds) -> Floats:
    west, south, east, north = bounds
    rise = _SURVEY_KM / DEGREE_KM
    run = rise / math.cos(math.radians(south if south > 0 else north))
    return terrain.heights(
        *np.meshgrid(np.arange(south, north + rise, rise), np.arange(west, east + run, run), indexing="ij")
    )


def _block(
    settler: ContourCheck, found: list[Obstacle], terrain: Terrain, lats: Floats, lons: Floats, height_m: float
) -> tuple[Floats, Array]:
    """The ERP at each point, and the obstacle that limits it."""
    bounds = widened((lons.min(), lats.min(), lons.max(), lats.max()), TERRAIN_REACH_KM)
    erp_kw, causes, ground = np.full(len(lats), np.nan), np.full(len(lats), BY_CLASS), _survey(terrain, bounds)
    if not np.isnan(ground).all():
        rcamsl_m = terrain.heights(lats, lons).round(2) + height_m
        radials = _Radials(terrain, settler.site.channel, lats, lons, rcamsl_m, float(np.nanmin(ground)))
        kept = radials.are_whole(terrain.has_gaps(bounds))
        if kept.any():
            ceiling = MaxErpSolver(settler, found, lats[kept], lons[kept], radials.only(kept)).settle()
            erp_kw[kept], causes[kept] = ceiling.erp_kw, ceiling.causes
    return erp_kw, causes


def _settler(study: Study) -> ContourCheck:
    if study.proposal.band == TV:
        raise InputError("A power map is for FM, LPFM and translator sites: TV's limits of power are not judged.")
    if study.settler is None:
        raise InputError("A power map needs terrain, and the site's height.")
    everywhere = study.rulebook.coverage.missing_everywhere(study.proposal.service, study.proposal.channel)
    height_m = study.settler.sender.heights.height_agl_m
    why = why_unknown(study.settler, everywhere, at_site=False)
    if why or not height_m >= 0:
        low = (
            "The site's height above ground is not known" if math.isnan(height_m) else "That height is below the ground"
        )
        raise InputError(f"There can be no power map. {why or low + '. Give the height above ground.'}")
    return study.settler


def _empty_map(settler: ContourCheck, radius_km: float, cell_km: float) -> PowerMap:
    """With the site at the centre of a cell."""
    if not (0 < cell_km <= radius_km <= LONGEST_RADIUS_KM):
        raise InputError(f"The radius must be at most {LONGEST_RADIUS_KM:g} km, and a cell more than 0 and no larger.")
    side = 2 * math.floor(radius_km / cell_km + 1e-9) + 1
    if side**2 > MOST_CELLS:
        raise InputError(f"That is {side**2:,} cells, and the most is {MOST_CELLS:,}. Choose larger cells.")
    site, rise = settler.site, cell_km / DEGREE_KM
    run = rise / math.cos(math.radians(site.lat))
    corner = site.lon - run * side / 2, site.lat + rise * side / 2
    height_m = settler.sender.heights.height_agl_m
    return PowerMap(np.full((side, side), np.nan), *corner, run, rise, height_m, most_kw(settler) or 0.0)


def _open_ground(settler: ContourCheck, lats: Floats, lons: Floats, radius_km: float) -> tuple[Array, list[str]]:
    """Within the radius, not abroad, and with station data for all that could bear on it; and what that lacks."""
    site, coverage, beyond_km = settler.site, settler.rulebook.coverage, settler.beyond_tables_km
    is_open = toward(*site.point, lats, lons)[1] <= radius_km + 1e-6
    gaps = [
        one._replace(reach_km=one.reach_km + beyond_km) for one in coverage.local_gaps(applicant_of(site), site.channel)
    ]
    for west, south, east, north in doubtful_boxes(gaps, *site.point, radius_km):
        is_open &= ~((lons >= west) & (lons <= east) & (lats >= south) & (lats <= north))
    for cell in zip(*is_open.nonzero()):
        point = float(lats[cell]), wrapped(float(lons[cell]))
        if not geography.state_at(*point) and geography.region_at("countries", *point):
            is_open[cell] = US in countries.at(*point)
    missing = coverage.missing_near(applicant_of(site), site.channel, *site.point, radius_km + beyond_km)
    return is_open, [one.text for one in missing]


def power_map(
    study: Study, terrain: Terrain, radius_km: float, cell_km: float, progress: Progress = no_progress
) -> PowerMap:
    """Takes seconds. Where a point is short-spaced, 73.215 is taken to be requested."""
    settler = _settler(study)
    result = _empty_map(settler, radius_km, cell_km)
    (lats, lons), found = result.centres, obstacles(settler, radius_km, result.most_kw)
    is_open, notes = _open_ground(settler, lats, lons, radius_km)
    causes, step = np.full(lats.shape, BY_CLASS), min(max(int(_BLOCK_KM / cell_km), 1), _MOST_IN_BLOCK)
    corners = list(itertools.product(range(0, len(lats), step), repeat=2))
    for number, (row, column) in enumerate(corners):
        progress(number / len(corners))
        rows, columns = is_open[row : row + step, column : column + step].nonzero()
        cells = rows + row, columns + column
        if len(rows):
            result.erp_kw[cells], causes[cells] = _block(
                settler, found, terrain, lats[cells], lons[cells], result.height_agl_m
            )
    limiting = [found[cause] for cause in np.unique(causes).tolist() if cause != BY_CLASS]
    wanted = [one.station for one in limiting if any(wall.is_bound for wall in walls(settler, one))]
    notes += _notes(is_open & np.isnan(result.erp_kw), causes, found, wanted)
    return result._replace(notes=tuple(notes), terrain_wanted=tuple(wanted))


def _notes(is_blank: Array, causes: Array, found: list[Obstacle], wanted: list[Station]) -> list[str]:
    notes = []
    if (is_blank & (causes == BY_CLASS)).any():
        notes.append("Ground with no terrain for 16 km around it is left blank.")
    doubted = [found[cause].station for cause in np.unique(causes[is_blank]).tolist() if cause != BY_CLASS]
    if names := [one.label for one in doubted if one not in wanted]:
        notes.append(f"Ground where the spacing to {listed(names)} needs review is left blank.")
    if wanted:
        notes.append(
            f"There is no terrain around {listed([one.label for one in wanted])}, so the map may show too little."
        )
    if any(one.rule == SHORT_SPACED for one in found):
        notes.append("Short-spaced ground needs a request under 73.215.")
    return (
        notes + [f"TV channel 6 needs review at any power ({one.rule})." for one in found if one.rule in TRIGGERS][:1]
    )
