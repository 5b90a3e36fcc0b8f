"""How well a transmitter would cover its community from another point, quickly enough for thousands of points.

A margin is the km by which the contour could shrink; NaN where terrain is lacking.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import Callable, NamedTuple

import numpy as np

from ..distance import Floats
from .community import RESERVED_SHARE, Community
from .ground import EIGHT_RADIALS, TERRAIN_REACH_KM, Ground, sector_heights
from .levels import RESERVED_COMMUNITY_RULE, Level
from .power import rounded_haat_m
from .sphere import AZIMUTHS, along, between_radials, toward
from .terrain import Terrain
from .transmitter import Transmitter, reach_km

_SAFETY_SHARE = 0.01  # for the sampling of the community's area


class CandidateTransmitter(NamedTuple):
    """A transmitter that is tried at many points, with all else that is the same at each of them."""

    transmitter: Transmitter
    terrain: Terrain | None
    level: Level
    community: Community
    erp_at: Callable[[float], float] | None

    @property
    def rides_ground(self) -> bool:
        antenna = self.transmitter.antenna
        return self.terrain is not None and antenna.rcamsl_m is None and antenna.height_agl_m is not None


Roamer = CandidateTransmitter  # the released name


class CoverageMargin:
    """The room by which a transmitter at one point covers its community. `erps_kw` are toward each whole degree."""

    def __init__(self, roamer: CandidateTransmitter, erps_kw: Floats, lat: float, lon: float) -> None:
        transmitter, terrain, level, community, _ = self._roamer = roamer
        self._point, self._is_half = (lat, lon), level.rule == RESERVED_COMMUNITY_RULE
        self._residents = community.residents if self._is_half and community.people_can_settle else None
        points = community.place.inner_points if self._is_half else community.place.edge_points
        self._views = [toward(lat, lon, *points)]
        if self._residents is not None:
            self._views.append(toward(lat, lon, self._residents.lats, self._residents.lons))
        wanted = np.zeros(360, dtype=bool)  # only the radials that point at the community
        for azimuths, _km in self._views:
            wanted[azimuths.astype(np.intp) % 360] = True
        wanted |= np.roll(wanted, 1)
        self._radials_m = np.full(360, np.nan)
        if terrain is not None:
            wanted[EIGHT_RADIALS] = True
            heights = sector_heights(terrain, lat, lon, transmitter.channel, AZIMUTHS[wanted])
            self._radials_m[wanted] = heights.mean(axis=1)
        self._wanted, self._erps_kw = wanted, erps_kw[wanted]

    def margins(self, sites_m: list[float]) -> list[float]:
        """The margin for each of these elevations of the point. They matter only to a height above ground."""
        transmitter, wanted = self._roamer.transmitter, self._wanted
        if self._roamer.terrain is None:
            haats, shares = transmitter.radial_haats_m[None, wanted], np.ones(1)
        else:
            heights = [transmitter.antenna.heights(Ground(one, self._radials_m, "")) for one in sites_m]
            haats = np.array([one.rcamsl_m for one in heights])[:, None] - self._radials_m[wanted]
            shares = np.array([self._power_share(one.haat_m) for one in heights])
        reaches = np.zeros((len(haats), 360))
        reaches[:, wanted] = reach_km(transmitter.channel, shares[:, None] * self._erps_kw, haats, self._roamer.level)
        found = [self._margin(row) for row in reaches]
        return [math.nan] * len(found) if max(found) > 0 and self._lacks_terrain_around else found

    def _power_share(self, haat_m: float) -> float:
        erp_at = self._roamer.erp_at
        if erp_at is None or math.isnan(haat_m):
            return 1.0
        return erp_at(rounded_haat_m(haat_m)) / (self._roamer.transmitter.antenna.erp_kw or 1.0)

    @cached_property
    def _lacks_terrain_around(self) -> bool:
        """Whether any radial lacks terrain. A site needs them all, not only those that point at the community."""
        terrain = self._roamer.terrain
        if terrain is None:
            return False
        return bool(np.isnan(terrain.heights(*along(*self._point, AZIMUTHS[::3], TERRAIN_REACH_KM))).any())

    def _margin(self, reaches: Floats) -> float:
        if np.isnan(reaches).any():
            return math.nan
        depths = [between_radials(reaches, azimuths) - km for azimuths, km in self._views]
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


Outlook = CoverageMargin  # the released name
