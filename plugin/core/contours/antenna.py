"""What a station or site radiates, and from how high."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..distance import Floats
from ..errors import InputError
from .ground import Ground
from .pattern import Pattern

ANTENNA_FIELDS = ("erp_kw", "haat_m", "rcamsl_m", "height_agl_m", "directional", "pattern", "rotation", "offset")
# Not limits of the rules: a figure outside them is a slip, such as watts for kW, or a mark for no value.
_PLAUSIBLE = {
    "erp_kw": ("ERP", 1e-6, 5000.0, "kW"),
    "haat_m": ("HAAT", -2500.0, 4000.0, "m"),
    "rcamsl_m": ("height above sea level", -90.0, 6500.0, "m"),
    "height_agl_m": ("height above ground", 0.0, 900.0, "m"),
    "ground_m": ("ground elevation", -90.0, 6200.0, "m"),
    "rotation": ("rotation", -360.0, 360.0, "degrees"),
}


class Heights(NamedTuple):
    """The three heights of an antenna's centre of radiation, unrounded. NaN where the terrain does not tell."""

    rcamsl_m: float
    height_agl_m: float
    haat_m: float


HEIGHT_FIELDS = Heights._fields  # of an antenna, a station or a site; of those that are given, the first wins
HEIGHT_TITLES = dict(zip(HEIGHT_FIELDS, ("above sea level", "above ground", "HAAT")))
TERRAIN_ERROR_M = 30.0  # by which a coarse terrain may stand above a low antenna on a slope


class Antenna(NamedTuple):
    """Power, height and pattern. One height is enough: that above sea level wins, and then that above ground."""

    erp_kw: float | None = None
    haat_m: float | None = None
    rcamsl_m: float | None = None
    height_agl_m: float | None = None
    directional: bool | None = False  # None for a site that does not say
    pattern: Pattern | None = None
    rotation: float = 0.0
    offset: str = ""  # analog TV: +, - or 0; empty if there is none
    ground_m: float | None = None  # the surveyed elevation at its foot, which wins over the terrain's

    @property
    def has_height(self) -> bool:
        return any(getattr(self, name) is not None for name in HEIGHT_FIELDS)

    @property
    def lacks_pattern(self) -> bool:
        """Whether it is directional with no pattern, and so counts at full power in every direction."""
        return bool(self.directional) and self.pattern is None

    def checked(self) -> Antenna:
        for name, (title, least, most, unit) in _PLAUSIBLE.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                span = f"above 0 and at most {most:g}" if name == "erp_kw" else f"from {least:g} to {most:g}"
                raise InputError(f"The {title} is {value:g} {unit}, but must be {span} {unit}.")
        return self

    def at_haat(self, haat_m: float) -> Antenna:
        return self._replace(haat_m=haat_m, rcamsl_m=None, height_agl_m=None)

    def erp_toward(self, azimuths: Any) -> Floats:
        fields = self.pattern.field(azimuths, self.rotation) if self.pattern else np.ones(np.shape(azimuths))
        result: Floats = (math.nan if self.erp_kw is None else self.erp_kw) * fields**2
        return result

    def heights(self, ground: Ground | None) -> Heights:
        """All three heights on this ground, worked out from the one that counts."""
        site_m, average_m = (ground.site_m, ground.average_m) if ground else (math.nan, math.nan)
        site_m = site_m if self.ground_m is None else self.ground_m
        if self.rcamsl_m is not None:
            return Heights(self.rcamsl_m, self.rcamsl_m - site_m, self.rcamsl_m - average_m)
        if self.height_agl_m is not None:
            return Heights(site_m + self.height_agl_m, self.height_agl_m, site_m + self.height_agl_m - average_m)
        haat_m = math.nan if self.haat_m is None else self.haat_m
        return Heights(average_m + haat_m, average_m + haat_m - site_m, haat_m)
