"""A registered tower, and a site on it."""

from __future__ import annotations

import math
from typing import NamedTuple

from .contours.antenna_fields import SAME_GROUND_KM, given_haat_m
from .distance import distance_km
from .proposal import Proposal

BUILT, GRANTED = "built", "granted"
GROUND_RANGE_M, TALLEST_M = (-90.0, 6200.0), 700.0
_HEADROOM_SHARE, _MOST_HEADROOM_M = 0.1, 10.0


class Tower(NamedTuple):
    """A structure of the FCC's register, on NAD83."""

    lat: float
    lon: float
    asrn: str
    ground_m: float
    structure_m: float  # its overall height above ground, with lights and rods
    kind: str = ""  # the FCC's code, such as GTOWER
    status: str = BUILT

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon

    @property
    def name(self) -> str:
        title = f"Tower {self.asrn}".strip()
        return f"{title} (not built)" if self.status == GRANTED else title

    @property
    def near_top_m(self) -> float:
        """A centre of radiation that leaves room above it for half an antenna and the lights."""
        metres = self.structure_m - min(_HEADROOM_SHARE * self.structure_m, _MOST_HEADROOM_M)
        return float(math.floor(metres)) or round(metres, 2)

    def holds(self, above_ground_m: float) -> bool:
        return 0 < above_ground_m <= self.structure_m


def site_on(tower: Tower, site: Proposal, mast_m: float = math.nan) -> Proposal:
    """The site at a tower, with the antenna as high above ground as it was, whether or not the tower holds it.

    `mast_m` is that height as the terrain of the site's present point gives it. A height above sea level stays only on
    the ground that it was given for. A HAAT is kept if the height above ground is not known.
    """
    there = site.moved(*tower.point)._replace(ground_m=tower.ground_m, structure_m=tower.structure_m, asrn=tower.asrn)
    if distance_km(*site.point, *tower.point) <= SAME_GROUND_KM and site.ground_m in (None, tower.ground_m):
        return there
    above_m = above_ground_m(site, math.nan if site.rcamsl_m is None else mast_m)
    if not above_m > 0:
        return there._replace(rcamsl_m=None, height_agl_m=None, haat_m=given_haat_m(site))
    return there.at_height(above_m)


def above_ground_m(site: Proposal, by_terrain_m: float = math.nan) -> float:
    """How high above ground a site puts its antenna: by its survey, as it says, or else by the terrain. May be NaN."""
    if site.rcamsl_m is not None and site.ground_m is not None:
        return round(site.rcamsl_m - site.ground_m, 2)
    return round(by_terrain_m, 1) if site.height_agl_m is None else site.height_agl_m
