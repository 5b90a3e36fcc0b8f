"""Whether a raster holds elevations, and in what unit: by what it declares, and against airfields of known height."""

from __future__ import annotations

import re
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal

from ...core.distance import Array, Floats, wrapped
from ...core.errors import InputError
from ...core.resources import RESOURCES
from .gdal_files import projection_text, small_unit

METRES, FEET = "metres", "feet"
FOOT_M = 0.3048
HIGHEST_GROUND_M = 6300.0  # nothing in North America is so high
_MOST_SHADE = 360.0  # a hillshade runs to 255, a slope to 90 and an aspect to 360
_ROUGH = 0.15  # such pictures change from cell to cell by more than this share of their spread; ground seldom does
_LOWEST_TELLING_M = 12.0  # any lower, and feet cannot be told from metres
_MAJORITY = 0.6
HIGH_MARKS = (8888.0, 9998.0, 9999.0)  # of a void; in feet they may be heights too
_STEEP = 0.1  # ground that is so steep on average does not stay within a hillshade's range
_SHADES, _MIDDLE_SHADES, _MOST_SLOPE, _SPOTS_AROUND = 255.0, (100.0, 230.0), 90.0, 3
_PRJ_UNIT = re.compile(r'ZUNITS\s+(\S+)|VERTCS\[.*UNIT\["([^"]*)', re.DOTALL)
_ELLIPSOIDAL = re.compile(r"VERT_?C(?:RS|S)\[.*(?:ELLIPSOID|SPHEROID|,2002[,\]])", re.DOTALL)
_ADVICE = "Choose a raster of elevations, or download the terrain."


class UnitNeededError(InputError):
    """A raster's heights may be in feet, and only the user can say. `doubt` is the message without the `advice`."""

    def __init__(self, doubt: str = "", advice: str = "") -> None:
        super().__init__(f"{doubt} {advice}" if advice else doubt)
        self.doubt = doubt


class Verdict(NamedTuple):
    unit: str
    notes: tuple[str, ...]


class Sample(NamedTuple):
    """The parts of a raster by which `judge` tells whether it holds elevations."""

    patches: list[Array]  # of its cells
    spots: Floats  # rows of its value and the true height, for the airfields on it
    cell_m: float
    middle: tuple[float, float]  # latitude and longitude


@cache
def spot_heights() -> Floats:
    """The airfields of known height, as rows of latitude, longitude and metres."""
    lines = (RESOURCES / "geo" / "spot_heights.csv").read_text(encoding="utf-8").split()[1:]
    return np.array([line.split(",") for line in lines], dtype=float)


def lowest_airfield_m(lat: float, lon: float, count: int) -> float:
    """The height of the lowest of the `count` airfields nearest to a point."""
    lats, lons, known_m = spot_heights().T
    away = np.hypot(lats - lat, wrapped(lons - lon) * np.cos(np.radians(lat)))
    return float(known_m[np.argpartition(away, count)[:count]].min())


def refuse_pictures(dataset: Any, name: str) -> None:
    if dataset.RasterCount == 0:
        raise InputError(f"{name} holds several rasters or none. Add the one with the elevations as a layer.")
    if dataset.RasterCount > 2 or dataset.GetRasterBand(1).GetColorTable() is not None:
        raise InputError(f"{name} is a picture or a map in colours, not heights. {_ADVICE}")


def refuse_ellipsoid_heights(dataset: Any, crs: Any, name: str, is_own_crs: bool) -> None:
    """No airfield shows them up surely, though they put every HAAT out by up to 40 m."""
    texts = [crs.ExportToWkt(["FORMAT=WKT2"]).upper(), projection_text(dataset) if is_own_crs else ""]
    if (crs.GetAxesCount() == 3 and not crs.IsCompound()) or any(map(_ELLIPSOIDAL.search, texts)):
        raise InputError(
            f"The CRS of {name} says that its heights are above the ellipsoid, and not above sea level. Convert it "
            "with a geoid, or download the terrain. If that CRS is wrong, give the layer the right one."
        )


def _declared_unit(dataset: Any, crs: Any, name: str) -> str:
    unit = (dataset.GetRasterBand(1).GetUnitType() or "").strip().lower()
    if not unit and crs.IsCompound():
        unit = (crs.GetAttrValue("VERT_CS|UNIT") or "").lower()
    if not unit and (match := _PRJ_UNIT.search(projection_text(dataset))):
        unit = (match[1] or match[2]).lower()
    if any(word in unit for word in ("ft", "foot", "feet", "3.28")):  # ArcInfo may give the units in a metre
        return FEET
    if unit.startswith(("deg", "percent", "%", "rad")):
        raise InputError(f"{name} is in {unit}, so it holds slopes or the like, not heights. {_ADVICE}")
    return METRES if unit == "m" or unit.startswith("met") or small_unit(dataset)[0] else ""


def _agreeing(metres: Floats, known_m: Floats) -> int:
    """How many of a raster's heights agree with the known ones; 0 unless most do."""
    count = int((np.abs(metres - known_m) <= 3 + np.minimum(0.25 * known_m, 25 + 0.05 * known_m)).sum())
    return count if count >= _MAJORITY * len(known_m) else 0


def _mean_step(patches: list[Array]) -> float:
    steps = np.concatenate([np.abs(np.diff(patch)).ravel() for patch in patches])
    steps = steps[np.isfinite(steps)]
    return float(steps.mean()) if len(steps) else 0.0


def _is_picture_alone(sample: Sample, values: Array) -> bool:
    """Whether a raster with no airfield on it is a hillshade or the like. Roughness alone does not tell."""
    step, top = _mean_step(sample.patches), values.max()
    if values.min() < -1 or top > _MOST_SHADE or step <= _ROUGH / 2 * values.std():
        return False
    is_sunken = np.percentile(values, 99) < lowest_airfield_m(*sample.middle, _SPOTS_AROUND)
    is_steep, is_rough = step > _STEEP * sample.cell_m, step > _ROUGH * values.std()
    if top <= _MOST_SLOPE:
        return bool(values.min() < 1 and is_sunken)
    is_grey = top <= _SHADES and _MIDDLE_SHADES[0] < np.median(values) < _MIDDLE_SHADES[1]
    return bool((is_steep and is_rough) or (is_grey and (is_steep or (is_rough and is_sunken))))


def judge(dataset: Any, crs: Any, name: str, sample: Sample, unit: str) -> Verdict:
    """A raster's unit of height, and notes on it. Raises if it is no terrain. `unit` is the user's word, if any."""
    patches, spots = sample.patches, sample.spots
    values = np.concatenate([patch[np.isfinite(patch) & ~np.isin(patch, HIGH_MARKS)] for patch in patches])
    is_level = not len(values) or values.min() == values.max()
    # A 0 may be the fill around the data.
    found, known = spots[(spots[:, 1] >= _LOWEST_TELLING_M) & np.isfinite(spots[:, 0]) & (spots[:, 0] != 0)].T
    votes = {METRES: _agreeing(found, known), FEET: 0 if is_level else _agreeing(FOOT_M * found, known)}
    is_shade = False
    if not is_level:
        is_shade = values.min() >= -1 and values.max() <= _MOST_SHADE and _mean_step(patches) > _ROUGH * values.std()
        is_picture = is_shade and not votes[METRES] if len(known) else _is_picture_alone(sample, values)
        if dataset.GetRasterBand(1).DataType == gdal.GDT_Byte or (is_picture and not unit):
            raise InputError(f"{name} looks like a hillshade, a slope map or a photograph, not heights. {_ADVICE}")
    declared = _declared_unit(dataset, crs, name)
    shown = next((one for one, count in votes.items() if count > 1), "")
    chosen = unit or shown or declared or METRES
    is_too_high = len(values) and np.percentile(values, 99.9) > HIGHEST_GROUND_M
    if not unit and chosen == METRES and not votes[METRES] and (votes[FEET] or is_too_high):
        raise UnitNeededError(
            f"The heights of {name} seem to be in feet, but it does not say so.",
            "Give its unit, or multiply it by 0.3048 in the Raster Calculator.",
        )
    converted = FEET if chosen == FEET else small_unit(dataset)[0]
    notes = [f"The heights of {name} are in {converted}, and were converted to metres."] if converted else []
    if not votes[chosen] and len(known):
        gap = np.median(np.abs(found * (FOOT_M if chosen == FEET else 1) - known))
        notes.append(
            f"{name} differs by about {gap:.0f} m from the known heights of {len(known)} airfield(s) on it. "
            f"Check that it holds elevations in {chosen}, and that its CRS is right."
        )
    elif not (votes[chosen] or unit or declared):
        notes.append(f"{name} names no unit and has no airfield to check it by. Its values are taken as metres.")
        if is_shade:
            notes.append(f"{name} is as rough as a hillshade or a slope map. Check that it holds heights.")
    return Verdict(chosen, tuple(notes))
