"""Whether a raster holds elevations, and in what unit: by what it declares, and against airfields of known height."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal

from ...core.distance import Array, Floats, wrapped
from ...core.errors import InputError
from ...core.resources import RESOURCES
from . import sea
from .chunks import SIDE, Lattice

METRES, FEET = "metres", "feet"
FOOT_M = 0.3048
_HIGHEST_GROUND_M = 6300.0  # nothing in North America is so high
_MOST_SHADE = 360.0  # a hillshade runs to 255, a slope to 90 and an aspect to 360
_ROUGH = 0.15  # such pictures change from cell to cell by more than this share of their spread; ground seldom does
_LOWEST_TELLING_M = 12.0  # any lower, and feet cannot be told from metres
_MAJORITY = 0.6
_BLOCKS, _NEAREST_SPOTS, _LOW_COUNTRY_M, _BLENDED = 3, 8, 25.0, 3
_ADVICE = "Choose a raster of elevations, or download the terrain."


class UnitNeededError(InputError):
    """The heights may be in feet; the user can say."""


class Verdict(NamedTuple):
    unit: str
    is_confirmed: bool  # by the airfields
    notes: tuple[str, ...]


@cache
def spot_heights() -> Floats:
    """Rows of latitude, longitude and metres."""
    lines = (RESOURCES / "geo" / "spot_heights.csv").read_text(encoding="utf-8").split()[1:]
    return np.array([line.split(",") for line in lines], dtype=float)


def refuse_pictures(dataset: Any, name: str) -> None:
    if dataset.RasterCount == 0:
        raise InputError(f"{name} holds several rasters or none. Add the one with the elevations as a layer.")
    if dataset.RasterCount > 2 or dataset.GetRasterBand(1).GetColorTable() is not None:
        raise InputError(f"{name} is a picture or a map in colours, not heights. {_ADVICE}")


def _declared_unit(dataset: Any, crs: Any, name: str) -> str:
    unit = (dataset.GetRasterBand(1).GetUnitType() or "").strip().lower()
    if not unit and crs.IsCompound():
        unit = (crs.GetAttrValue("VERT_CS|UNIT") or "").lower()
    if any(word in unit for word in ("ft", "foot", "feet")):
        return FEET
    if unit.startswith(("deg", "percent", "%", "rad")):
        raise InputError(f"{name} is in {unit}, so it holds slopes or the like, not heights. {_ADVICE}")
    return METRES if unit == "m" or unit.startswith("met") else ""


def _agreeing(metres: Floats, known_m: Floats) -> int:
    """How many agree, if most do."""
    count = int((np.abs(metres - known_m) <= 3 + np.minimum(0.25 * known_m, 25 + 0.05 * known_m)).sum())
    return count if count >= _MAJORITY * len(known_m) else 0


def _is_rough(patches: list[Array], values: Array) -> bool:
    steps = np.concatenate([np.abs(np.diff(patch)).ravel() for patch in patches])
    steps = steps[np.isfinite(steps)]
    return bool(len(steps) and steps.mean() > _ROUGH * values.std())


def judge(dataset: Any, crs: Any, name: str, patches: list[Array], spots: Floats, unit: str) -> Verdict:
    """`patches` are samples of its cells. `spots` has rows of its value and the true height. `unit` is the user's."""
    values = np.concatenate([patch[np.isfinite(patch)] for patch in patches])
    is_level = not len(values) or values.min() == values.max()
    # A 0 may be the fill around the data.
    found, known = spots[(spots[:, 1] >= _LOWEST_TELLING_M) & np.isfinite(spots[:, 0]) & (spots[:, 0] != 0)].T
    votes = {METRES: _agreeing(found, known), FEET: 0 if is_level else _agreeing(FOOT_M * found, known)}
    if not is_level:
        is_shade = values.min() >= -1 and values.max() <= _MOST_SHADE and _is_rough(patches, values)
        if dataset.GetRasterBand(1).DataType == gdal.GDT_Byte or (
            is_shade and len(known) and not (votes[METRES] or unit)
        ):
            raise InputError(f"{name} looks like a hillshade, a slope map or a photograph, not heights. {_ADVICE}")
    declared = _declared_unit(dataset, crs, name)
    shown = next((one for one, count in votes.items() if count > 1), "")
    chosen = unit or shown or declared or METRES
    is_too_high = len(values) and np.percentile(values, 99.9) > _HIGHEST_GROUND_M
    if not unit and chosen == METRES and not votes[METRES] and (votes[FEET] or is_too_high):
        raise UnitNeededError(
            f"The heights of {name} seem to be in feet, but it does not say so. "
            "Give its unit, or multiply it by 0.3048 in the Raster Calculator."
        )
    notes = [f"The heights of {name} are in feet, and were converted to metres."] if chosen == FEET else []
    if not votes[chosen] and len(known):
        gap = np.median(np.abs(found * (FOOT_M if chosen == FEET else 1) - known))
        notes.append(
            f"{name} differs by about {gap:.0f} m from the known heights of {len(known)} airfield(s) on it. "
            f"Check that it holds elevations in {chosen}, and that its CRS is right."
        )
    elif not (votes[chosen] or unit or declared):
        notes.append(f"{name} names no unit and has no airfield to check it by. Its values are taken as metres.")
    return Verdict(chosen, votes[chosen] > 1 and not is_level, tuple(notes))


def without_fill(metres: Array, lattice: Lattice) -> Array:
    """Clipping and merging leave 0 where there is no data. Inland, and away from low ground, a 0 can only be that."""
    is_zero = metres == 0
    if not is_zero.any():
        return metres
    lats, lons, known_m = spot_heights().T
    is_high = np.zeros((_BLOCKS, _BLOCKS), dtype=bool)
    middles = (np.arange(_BLOCKS) + 0.5) * SIDE / _BLOCKS
    for block, lat, lon in zip(
        np.ndindex(is_high.shape), *(axis.ravel() for axis in lattice.centres(middles, middles))
    ):
        away = np.hypot(lats - lat, wrapped(lons - lon) * np.cos(np.radians(lat)))
        is_high[block] = known_m[np.argpartition(away, _NEAREST_SPOTS)[:_NEAREST_SPOTS]].min() > _LOW_COUNTRY_M
    is_zero &= is_high.repeat(SIDE // _BLOCKS, axis=0).repeat(SIDE // _BLOCKS, axis=1)
    if not is_zero.any():
        return metres
    is_fill = is_zero & sea.inland(lattice)
    # Resampling blends the fill into the cells beside it.
    spread = np.pad(is_fill, _BLENDED)
    for i, j in np.ndindex(2 * _BLENDED + 1, 2 * _BLENDED + 1):
        is_fill |= spread[i : i + SIDE, j : j + SIDE]
    return np.where(is_fill, np.nan, metres)
