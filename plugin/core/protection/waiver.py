"""The showing for an LPFM second-adjacent waiver (47 CFR 73.807(e)), by the ratio of the two fields."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from shapely.geometry import MultiPolygon

from ..channels import SECOND
from ..contours.contour import Contour
from ..contours.curves import free_space_km
from ..contours.levels import Level, interfering_level, service_level
from ..contours.names import F50_50
from ..station import Station
from .gap import CAUSED, Gap, gap_between
from .party import TERRAIN, MissingInput, StationContours, wanted

RULE = "73.807(e)"
RATIO_DB = 40.0  # 74.1204(f)(5)


class Waiver(NamedTuple):
    """Where something about the other station is not known, its field is the weakest that it could be."""

    lat: float
    lon: float
    erp_kw: float
    height_agl_m: float  # NaN if it is not known
    field_dbu: float  # the other station's, at the site; NaN if there is no telling
    gap: Gap  # between its protected contour and the site's interfering one
    is_apart: bool  # those two do not overlap, so there is no interference to show away
    assumed: str
    lacks: tuple[MissingInput, ...]

    @property
    def interfering_dbu(self) -> float:
        return self.field_dbu + RATIO_DB

    @property
    def radius_km(self) -> float:
        """Of the zone of interference, a sphere around the antenna in free space."""
        return float(free_space_km(self.erp_kw, self.interfering_dbu))

    @property
    def is_known(self) -> bool:
        return not (math.isnan(self.field_dbu) or any(one.fact == TERRAIN for one in self.lacks))

    @property
    def reaches_ground(self) -> bool:
        return not 1000 * self.radius_km < self.height_agl_m

    @property
    def ground_radius_km(self) -> float:
        """On level ground."""
        height_km = max(float(np.nan_to_num(self.height_agl_m)), 0.0) / 1000
        return math.sqrt(max(self.radius_km**2 - height_km**2, 0.0))

    @property
    def is_favourable(self) -> bool:
        return self.is_apart or (self.is_known and not self.reaches_ground)

    @property
    def outline(self) -> MultiPolygon:
        """The zone seen from above; empty if it is not known, or there is none."""
        if self.is_apart or not self.is_known:
            return MultiPolygon()
        level = Level(round(self.interfering_dbu, 1), "free space", RULE)
        return Contour(self.lat, self.lon, level, np.full(360, self.radius_km)).outline

    @property
    def sentences(self) -> list[str]:
        if self.is_apart:
            ours, theirs = (f"{one.level.dbu:g} dBu contour" for one in (self.gap.ours, self.gap.theirs))
            apart = f"the site's {ours} stays {self.gap.margin_km:.2f} km off its {theirs}"
            return [f"For a waiver ({RULE}): {apart}, so there is no interference.", self.assumed]
        if not self.is_known:
            return [f"For the showing of a waiver ({RULE}), give {wanted(self.lacks) or 'its antenna'}."]
        field = f"its field at the site is {'at least ' * bool(self.lacks)}{self.field_dbu:.1f} dBu"
        zone = f"above {self.interfering_dbu:.1f} dBu, within {1000 * self.radius_km:.0f} m of its antenna"
        smaller = [f"For a smaller zone, give {wanted(self.lacks)}."] if self.lacks else []
        return [f"For a waiver ({RULE}): {field}, so the site interferes {zone}.", self._ground, self.assumed, *smaller]

    @property
    def advice(self) -> str:
        """What would keep the zone off level ground, if it reaches that."""
        if self.is_favourable or not self.is_known:
            return ""
        watts = (
            math.floor(1000 * self.erp_kw * (self.height_agl_m / (1000 * self.radius_km)) ** 2)
            if self.height_agl_m > 0
            else 0
        )
        less = f", or at {watts} W or less" if watts >= 1 else ""
        return f"The zone would stay off the ground from over {math.ceil(1000 * self.radius_km)} m high{less}."

    @property
    def _ground(self) -> str:
        if math.isnan(self.height_agl_m):
            return "The antenna's height above ground is not known."
        if self.reaches_ground:
            return (
                f"That reaches the ground, out to {1000 * self.ground_radius_km:.0f} m: show that nobody is inside it."
            )
        above_m = self.height_agl_m - 1000 * self.radius_km
        return f"That does not reach the ground, but stays {above_m:.0f} m above it. Check for upper floors and slopes."


def waiver_of(ours: StationContours, station: Station, theirs: StationContours, guard_km: float) -> Waiver | None:
    tuning, sender = (station.service, station.channel, station.station_class), ours.transmitters[0]
    level = interfering_level(*tuning, SECOND)
    if level is None:
        return None
    gap = gap_between(CAUSED, sender, ours.contour(level), theirs.contour(service_level(*tuning)))
    return Waiver(
        sender.lat,
        sender.lon,
        sender.antenna.erp_kw or 0.0,
        sender.heights.height_agl_m,
        theirs.weakest_dbu(sender.lat, sender.lon, F50_50),
        gap,
        gap.margin_km > guard_km,
        theirs.assumed,
        tuple(map(MissingInput, theirs.lacks)),
    )
