"""The ground from which a transmitter would cover its community: the other half of the area to locate.

The antenna moves as it is given: at the same HAAT, the same height above ground or the same height above sea level.
The limit errs on the safe side and shows where to look; `showing_at` decides for one point.
"""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np
from shapely.geometry import Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from .. import geometry
from ..errors import Progress, no_progress
from ..reasons import Wording
from ..vocabulary import APPLICATION, CLEAR
from .community import Community, Showing
from .contour import ESTIMATE_NOTICE
from .ground import TERRAIN_REACH_KM, ground_at
from .levels import RESERVED_COMMUNITY_RULE, Level
from .limit_search import Search
from .outlook import CandidateTransmitter
from .sphere import widened
from .terrain import NoTerrainError, Terrain
from .transmitter import Transmitter, reach_km

_BEYOND_REACH = 1.3  # other ground may give a longer contour than the site's own does
_CAUTION = Wording(
    "limit_is_cautious",
    "On rough ground the limit of community coverage is cautious: a hilltop outside it may work.",
    "Place the site there to find out.",
)
_GROUND_LEFT_OUT = Wording(
    "limit_lacks_terrain", "Ground with no terrain around it is left out of the limit of community coverage."
)


class CoverageLimit(NamedTuple):
    shape: BaseGeometry  # in degrees that may run past 180, like the shades of the area to locate
    is_estimate: bool
    notes: tuple[str, ...]
    community: str = "the community"
    rule: str = ""
    covers: Callable[[float, float], bool] | None = None  # the exact check of one point


Limit = CoverageLimit  # the released name


def showing_at(
    transmitter: Transmitter,
    terrain: Terrain | None,
    level: Level,
    community: Community,
    lat: float,
    lon: float,
    proceeding: str = APPLICATION,
) -> Showing:
    """The showing with the transmitter moved to this point. Raises NoTerrainError where that cannot be judged."""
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
    within: BaseGeometry | None = None,
) -> CoverageLimit:
    """The ground from which the showing would be clear. It takes seconds over terrain; with none it is an estimate.

    `erp_at` gives the ERP for a HAAT in whole metres, where the class holds the power down on high ground.
    """
    if terrain is None:
        transmitter = Transmitter(transmitter.lat, transmitter.lon, transmitter.channel, transmitter.antenna, None)
    bounds = _search_bounds(transmitter, level, community)
    search = Search(CandidateTransmitter(transmitter, terrain, level, community, erp_at), bounds, within)
    pieces = search.pieces(progress)
    notes = [ESTIMATE_NOTICE] if terrain is None else []
    if search.lacks_terrain:
        notes.append(_GROUND_LEFT_OUT())
    if terrain is not None:
        notes.append(_CAUTION())

    def covers(lat: float, lon: float) -> bool:
        try:
            return showing_at(transmitter, terrain, level, community, lat, lon).verdict == CLEAR
        except NoTerrainError:
            return False

    shape = geometry.areal(unary_union(pieces)) if pieces else Polygon()
    return CoverageLimit(shape, terrain is None, tuple(notes), community.place.label, level.rule, covers)
