"""An antenna at a place, over its terrain: its heights, its radials, its field and its contours."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..channels import band_of
from ..distance import Floats
from ..errors import InputError
from ..geography import in_puerto_rico_or_virgin_islands
from ..reasons import Wording
from ..vocabulary import FM, TV
from . import curves, power
from .antenna import Antenna, Heights
from .contour import ESTIMATE_NOTICE, Contour
from .ground import Ground
from .levels import Level
from .sphere import AZIMUTHS, between_radials, toward
from .terrain import NoTerrainError

_LOWEST_HAAT_M = {FM: curves.LOWEST_HAAT_M, TV: 30.5}  # 73.313, 73.619(b)
USUAL_GAP_M = 10.0  # eight licensed HAATs in nine lie this close to the computed one

_ELEVATION_OF_TERRAIN = Wording(
    "elevation_from_terrain",
    "The site's elevation is the terrain's. A filing takes it from a map (73.312(d)).",
    filing="The site's elevation is taken from the terrain data, not from a map (73.312(d)).",
)
_HEIGHT_OF_HAAT = Wording(
    "height_from_haat", "With no height above sea level, the average terrain plus the HAAT stands in for it."
)
_HAAT_DIFFERS = Wording("haat_differs", "The terrain gives a HAAT of {haat_m:.0f} m, not the {listed_m:g} m listed.")
_BELOW_TERRAIN = Wording("below_terrain", "That height puts the antenna {depth_m:.0f} m below the terrain at the site.")
_FULL_POWER = Wording(
    "counts_at_full_power", "It is directional, but has no pattern here, so it counts at full power in every direction."
)
_NO_VERTICAL_PATTERN = Wording(
    "no_vertical_pattern", "With no vertical pattern, the maximum ERP is used at every depression angle."
)
_CLASS_HEIGHT = Wording(
    "class_height_assumed", "No height is given, so the class's reference HAAT, {haat_m:g} m, is assumed."
)
_CLASS_ERP = Wording(
    "class_erp_assumed", "No ERP is given, so the most that {limits} allows, {erp_kw:g} kW, is assumed."
)


class Radial(NamedTuple):
    """One row of a table of radials. A figure is None where the terrain is missing, or the curves end."""

    azimuth: int
    ground_m: float | None
    haat_m: float | None
    erp_kw: float
    distance_km: float | None


def reach_km(channel: int, erp_kw: Any, haat_m: Any, level: Level) -> Floats:
    """The distance to a contour, from no less than the band's lowest HAAT; 0 in a pattern's null."""
    erp_kw, haat_m = np.asarray(erp_kw, dtype=float), np.asarray(haat_m, dtype=float)
    if max(erp_kw.size, haat_m.size) > len(AZIMUTHS):
        return _reach_km(channel, erp_kw, haat_m, level.dbu, level.curve)
    # One antenna's contours recur on every FM channel, and toward each of its neighbours.
    figures = ((one.tobytes(), one.shape) for one in (erp_kw, haat_m))
    return _recent_reach_km(curves.curve_channel(channel), level.dbu, level.curve, *figures).copy()


def _reach_km(channel: int, erp_kw: Floats, haat_m: Floats, dbu: float, curve: str) -> Floats:
    return np.where(erp_kw == 0, 0.0, curves.contour_km(channel, erp_kw, for_prediction(channel, haat_m), dbu, curve))


@lru_cache(maxsize=256)
def _recent_reach_km(channel: int, dbu: float, curve: str, *figures: tuple[bytes, tuple[int, ...]]) -> Floats:
    erp_kw, haat_m = (np.frombuffer(data).reshape(shape) for data, shape in figures)
    return _reach_km(channel, erp_kw, haat_m, dbu, curve)


def for_prediction(channel: int, haat_m: Any) -> Any:
    """The HAAT at which the curves are read: the true one, but no lower than the band's floor."""
    return np.maximum(haat_m, _LOWEST_HAAT_M[band_of(channel)])


@dataclass(frozen=True, eq=False)
class Transmitter:
    """An antenna at a point. With no `ground` its HAAT serves on every radial, and every result is an estimate."""

    lat: float
    lon: float
    channel: int
    antenna: Antenna
    ground: Ground | None
    assumed: tuple[str, ...] = ()  # sentences on what was not given

    def __post_init__(self) -> None:
        if self.antenna.checked().erp_kw is None or not self.antenna.has_height:
            raise InputError("A contour needs an ERP and a height.")

    @property
    def is_estimate(self) -> bool:
        return self.ground is None

    @cached_property
    def heights(self) -> Heights:
        heights = self.antenna.heights(self.ground)
        is_listed = self.ground is None and self.antenna.haat_m is not None
        return heights._replace(haat_m=self.antenna.haat_m or 0.0) if is_listed else heights

    @cached_property
    def radial_haats_m(self) -> Floats:
        """The antenna's height above the terrain of each whole degree's radial, before any floor is applied."""
        if self.ground is None:
            return np.full(360, self.heights.haat_m)
        return self.heights.rcamsl_m - self.ground.radials_m

    def without_pattern(self) -> Transmitter:
        return replace(self, antenna=self.antenna._replace(directional=False, pattern=None))

    def distances_km(self, level: Level) -> Floats:
        return reach_km(self.channel, self.antenna.erp_toward(AZIMUTHS), self.radial_haats_m, level)

    def contour(self, level: Level) -> Contour:
        """The contour at a level. Raises NoTerrainError if a radial lacks terrain, and InputError beyond the curves."""
        if self.terrain_gap:
            raise NoTerrainError(self.terrain_gap)
        distances = self.distances_km(level)
        if np.isnan(distances).any():
            raise InputError(f"The {level.label} contour lies beyond the end of the FCC's curves.")
        return Contour(self.lat, self.lon, level, distances, self.is_estimate)

    def field_dbu(self, lats: Any, lons: Any, curve: str) -> Floats:
        """The field at these points. NaN where terrain is missing, beyond the curves, and in a pattern's null."""
        azimuths, km = toward(self.lat, self.lon, lats, lons)
        haat_m = for_prediction(self.channel, between_radials(self.radial_haats_m, azimuths))
        return curves.field_dbu(self.channel, self.antenna.erp_toward(azimuths), haat_m, km, curve)

    def radials(self, level: Level, every: int = 1) -> list[Radial]:
        """The table for an exhibit. Every 45 degrees gives the eight radials of the HAAT."""
        ground_m = self.ground.radials_m if self.ground else np.full(360, np.nan)
        columns = (ground_m, self.radial_haats_m, self.antenna.erp_toward(AZIMUTHS), self.distances_km(level))
        rows: Any = [[None if math.isnan(value) else value for value in row] for row in np.array(columns).T.tolist()]
        return [Radial(azimuth, *rows[azimuth]) for azimuth in range(0, 360, every)]

    @cached_property
    def terrain_gap(self) -> str:
        """Why there can be no contour; empty if there can."""
        if not np.isnan(self.radial_haats_m).any():
            return ""
        if self.ground is None:
            return "There is no terrain here. Without it, only a HAAT gives an estimate."
        missing = np.isnan(self.ground.radials_m)
        if missing.all() or not missing.any():
            return "There is no terrain here." if missing.all() else "There is no terrain at the site itself."
        first = int((missing & ~np.roll(missing, 1)).argmax())
        return f"There is no terrain here on {missing.sum()} of the 360 radials, from {first}° on. Each needs 16 km."

    @property
    def notes(self) -> list[str]:
        """What a reader of the transmitter's figures should know of how they were reached."""
        antenna, heights, notes = self.antenna, self.heights, list(self.assumed)
        if self.is_estimate:
            notes.append(ESTIMATE_NOTICE)
        elif antenna.rcamsl_m is None and antenna.height_agl_m is not None:
            notes += [_ELEVATION_OF_TERRAIN()] if antenna.ground_m is None else []
        elif antenna.rcamsl_m is None:
            notes.append(_HEIGHT_OF_HAAT())
        if antenna.haat_m is not None and abs(heights.haat_m - antenna.haat_m) > USUAL_GAP_M:
            notes.append(_HAAT_DIFFERS(haat_m=heights.haat_m, listed_m=antenna.haat_m))
        if heights.height_agl_m < 0:
            notes.append(_BELOW_TERRAIN(depth_m=-heights.height_agl_m))
        if antenna.lacks_pattern:
            notes.append(_FULL_POWER())
        if band_of(self.channel) == TV:
            notes.append(_NO_VERTICAL_PATTERN())
        return notes


def with_class_defaults(
    lat: float, lon: float, service: str, channel: int, fm_class: str, antenna: Antenna, ground: Ground | None
) -> Transmitter:
    """A transmitter that takes the class's reference HAAT for a missing height, and its most for a missing ERP."""
    if antenna.erp_kw is not None and antenna.has_height:
        return Transmitter(lat, lon, channel, antenna, ground)
    islands = in_puerto_rico_or_virgin_islands(lat, lon)
    maximum, limits = power.class_maximum(service, fm_class, islands), power.class_limits(service, fm_class, islands)
    assumed = []
    if not antenna.has_height:
        antenna = antenna._replace(haat_m=maximum.haat_m)
        assumed.append(_CLASS_HEIGHT(haat_m=maximum.haat_m))
    if antenna.erp_kw is None and limits:
        haat_m = Transmitter(lat, lon, channel, antenna._replace(erp_kw=limits.erp_kw), ground).heights.haat_m
        antenna = antenna._replace(erp_kw=limits.erp_kw if math.isnan(haat_m) else power.most_erp_kw(limits, haat_m))
        assumed.append(_CLASS_ERP(limits=limits.name, erp_kw=antenna.erp_kw))
    return Transmitter(lat, lon, channel, antenna, ground, tuple(assumed))
