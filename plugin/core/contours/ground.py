"""The ground along a point's radials (47 CFR 73.313(d), 73.619(b)), and a store of it that a study can keep."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..channels import band_of
from ..distance import Floats
from ..errors import InputError
from ..vocabulary import FM, TV
from .sphere import AZIMUTHS, along, widened
from .terrain import Terrain

if TYPE_CHECKING:
    from ..geometry import Bounds

# The distances at which a radial is sampled. FM: 50 points or more; TV: ten to the kilometre.
SECTORS_KM = {FM: np.linspace(3.0, 16.0, 51), TV: np.linspace(3.2, 16.1, 130)}
EIGHT_RADIALS = np.arange(0, 360, 45)  # of the HAAT: their azimuths, and so their places among the 360
TERRAIN_REACH_KM = 16.3  # the longest radial, and a little more
_KNOTS_KM = np.array([3.0, 9.5, 16.1])
_DECIMALS = 2  # heights are rounded when they are made, so that a saved copy gives the very same result
_FORMAT = 1
_MOST_KEPT = 5000


class Ground(NamedTuple):
    """The elevation of a point and of its 360 radials. NaN stands wherever any of the terrain is missing."""

    site_m: float
    radials_m: Floats  # the mean height of each whole degree's sector
    source: str

    @property
    def average_m(self) -> float:
        """The average terrain: the mean of eight radials from true north."""
        return float(self.radials_m[EIGHT_RADIALS].mean())

    @property
    def is_whole(self) -> bool:
        return not np.isnan(self.radials_m).any()


def terrain_bounds(lat: float, lon: float, roaming_km: float = 0.0) -> Bounds:
    """The terrain that a transmitter needs, here or anywhere within `roaming_km`."""
    return widened((lon, lat, lon, lat), TERRAIN_REACH_KM + roaming_km)


@cache
def _from_knots(band: str) -> Floats:
    """Weights that place a radial's samples on a parabola through three of its points, true to a centimetre."""
    return np.linalg.solve(np.vander(_KNOTS_KM).T, np.vander(SECTORS_KM[band], 3).T).astype(float)


def sector_heights(terrain: Terrain, lat: Any, lon: Any, channel: int, azimuths: Floats) -> Floats:
    """The terrain at the distances of SECTORS_KM, a row for each azimuth. `lat` and `lon` may be columns."""
    lats, lons = along(lat, lon, azimuths[:, None], _KNOTS_KM)
    weights = _from_knots(band_of(channel))
    return terrain.heights(np.einsum("ak,kd->ad", lats, weights), np.einsum("ak,kd->ad", lons, weights))


def ground_at(terrain: Terrain, lat: float, lon: float, channel: int) -> Ground:
    radials = sector_heights(terrain, lat, lon, channel, AZIMUTHS).mean(axis=1).round(_DECIMALS)
    site = float(terrain.heights(np.array([lat]), np.array([lon]))[0])
    return Ground(round(site, _DECIMALS), radials, terrain.source)


def profile(
    terrain: Terrain, lat: float, lon: float, azimuth: float, length_km: float = 16.1, step_km: float = 0.1
) -> tuple[Floats, Floats]:
    """Distances from the site, and the ground's height at each."""
    km = np.linspace(0.0, length_km, max(round(length_km / step_km), 1) + 1)
    return km, terrain.heights(*along(lat, lon, azimuth, km))


def _key(lat: float, lon: float, channel: int) -> tuple[float, float, str]:
    return round(lat, 7), round(lon, 7), band_of(channel)


class GroundCache:
    """Each point's ground, computed once. It belongs to one terrain: start a new one when that is replaced.

    Ground with gaps is not kept, since a later download may fill them.
    """

    def __init__(self, terrain: Terrain | None = None) -> None:
        self.terrain = terrain
        self._known: dict[tuple[float, float, str], Ground] = {}

    def at(self, lat: float, lon: float, channel: int, keep: bool = True) -> Ground | None:
        """A point's ground; None if it is not kept and there is no terrain. During a drag, pass `keep=False`."""
        key = _key(lat, lon, channel)
        ground = self._known.get(key)
        if ground is None and self.terrain is not None:
            ground = ground_at(self.terrain, lat, lon, channel)
            if keep and ground.is_whole and not math.isnan(ground.site_m):
                if len(self._known) >= _MOST_KEPT:
                    self._known.pop(list(self._known)[0], None)
                self._known[key] = ground
        return ground

    def to_text(self, points: Iterable[tuple[float, float, int]] | None = None) -> str:
        """JSON of what is kept, or only of these latitudes, longitudes and channels."""
        known = dict(self._known)
        keys = known.keys() if points is None else known.keys() & {_key(*point) for point in points}
        rows = [[*key, known[key].source, known[key].site_m, known[key].radials_m.tolist()] for key in sorted(keys)]
        return json.dumps({"format": _FORMAT, "points": rows}, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str | bytes, terrain: Terrain | None = None) -> GroundCache:
        restored = cls(terrain)
        try:
            stored: Any = json.loads(text) if text else {"format": _FORMAT, "points": []}
            if stored["format"] != _FORMAT:
                raise InputError("The study's terrain heights were saved by a newer release. Update the plugin.")
            restored._known = dict(_entry(*row) for row in stored["points"])
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise InputError("The study's saved terrain heights are damaged. They must be computed again.") from error
        return restored


def _entry(lat: Any, lon: Any, band: Any, source: Any, site_m: Any, radials: Any) -> tuple[Any, Ground]:
    heights = np.array([site_m, *radials], dtype=float)
    if heights.shape != (361,) or not np.isfinite(heights).all() or band not in SECTORS_KM:
        raise ValueError(band)
    return (float(lat), float(lon), band), Ground(float(heights[0]), heights[1:], str(source))
