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
from ..reasons import Wording
from ..station import Station
from .gap import CAUSED, Gap, gap_between
from .party import StationContours
from .unknowns import TERRAIN, MissingInput, wanted

RULE = "73.807(e)"
RATIO_DB = 40.0  # 74.1204(f)(5)

_APART = Wording(
    "waiver_apart",
    "For a waiver (73.807(e)): the site's {ours:g} dBu contour stays {km:.2f} km off its {theirs:g} dBu contour, "
    "so there is no interference.",
)
_INCOMPLETE = Wording(
    "waiver_incomplete",
    "For the showing of a waiver (73.807(e)), give {wanted}.",
    filing="The showing for a waiver (73.807(e)) is incomplete, for want of {wanted}.",
)
_ZONE = Wording(
    "waiver_zone",
    "For a waiver (73.807(e)): its field at the site is {bound}{field:.1f} dBu, so the site interferes above "
    "{interfering:.1f} dBu, within {radius_m:.0f} m of its antenna.",
)
_LARGEST = Wording(
    "zone_is_largest",
    "For a smaller zone, give {wanted}.",
    filing="The zone is the largest that it could be, for want of {wanted}.",
)
_NO_HEIGHT = Wording("zone_without_height", "The antenna's height above ground is not known.")
_ON_GROUND = Wording(
    "zone_on_ground",
    "That reaches the ground, out to {metres:.0f} m: show that nobody is inside it.",
    filing="That reaches the ground, out to {metres:.0f} m, and it is not shown that nobody is inside it.",
)
_ABOVE = "That does not reach the ground, but stays {metres:.0f} m above it."
_OFF_GROUND = Wording(
    "zone_off_ground",
    _ABOVE,
    "Check for upper floors and slopes.",
    _ABOVE + " Upper floors and slopes were not examined.",
)
_TO_STAY_OFF = Wording("zone_would_stay_off", "The zone would stay off the ground from over {metres} m high{less}.")


class Waiver(NamedTuple):
    """The zone in which the site interferes with a station, whose field counts as the weakest that it could be."""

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
        """The radius of the zone of interference, a sphere around the antenna in free space."""
        return float(free_space_km(self.erp_kw, self.interfering_dbu))

    @property
    def is_known(self) -> bool:
        return not (math.isnan(self.field_dbu) or any(one.fact == TERRAIN for one in self.lacks))

    @property
    def reaches_ground(self) -> bool:
        return not 1000 * self.radius_km < self.height_agl_m

    @property
    def ground_radius_km(self) -> float:
        """The radius of the circle in which the zone meets level ground."""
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
            gap = self.gap
            return [_APART(ours=gap.ours.level.dbu, km=gap.margin_km, theirs=gap.theirs.level.dbu), self.assumed]
        if not self.is_known:
            return [_INCOMPLETE(wanted=wanted(self.lacks) or "its antenna")]
        bound, radius_m = "at least " if self.lacks else "", 1000 * self.radius_km
        zone = _ZONE(bound=bound, field=self.field_dbu, interfering=self.interfering_dbu, radius_m=radius_m)
        return [zone, self._ground, self.assumed, *([_LARGEST(wanted=wanted(self.lacks))] if self.lacks else [])]

    @property
    def advice(self) -> str:
        """What would keep the zone off level ground, if it reaches that."""
        if self.is_favourable or not self.is_known:
            return ""
        radius_m = 1000 * self.radius_km
        watts = math.floor(1000 * self.erp_kw * (self.height_agl_m / radius_m) ** 2) if self.height_agl_m > 0 else 0
        return _TO_STAY_OFF(metres=math.ceil(radius_m), less=f", or at {watts} W or less" if watts >= 1 else "")

    @property
    def _ground(self) -> str:
        if math.isnan(self.height_agl_m):
            return _NO_HEIGHT()
        if self.reaches_ground:
            return _ON_GROUND(metres=1000 * self.ground_radius_km)
        return _OFF_GROUND(metres=self.height_agl_m - 1000 * self.radius_km)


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
