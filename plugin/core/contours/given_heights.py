"""The heights that a site gives, held against each other, its structure and the terrain. None is ever changed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..reasons import Wording
from .antenna import HEIGHT_FIELDS, TERRAIN_ERROR_M, Antenna, Heights
from .ground import Ground

TALLEST_MAST_M = 650.0
_HIGHEST_PEAK_M = 300.0  # above what a coarse terrain makes of it; more is a slip, such as feet for metres
_SURVEY_ERROR_M = 1.0  # three heights, each filed to the metre, may fail to add up by this much

NO_HAAT_DOUBT = Wording(
    "haat_of_zero",
    "A HAAT of 0 is how the FCC's files say that they have none.",
    "Give the antenna's height.",
    filing="The HAAT is given as 0, which stands for none.",
)()
BELOW_GROUND = Wording(
    "antenna_below_ground", "The antenna would be {metres:.0f} m below the ground.", "Check its height."
)
_ABOVE_ANY_MAST = Wording(
    "antenna_too_high", "The antenna would be {metres:.0f} m above the ground.", "Check its height."
)
_IMPLIES = "{agl_m:g} m above ground and {rcamsl_m:g} m above sea level put the ground at {implied_m:.1f} m, "
_AGAINST_TERRAIN = Wording(
    "heights_against_terrain",
    _IMPLIES + "but the terrain gives {ground_m:.1f} m.",
    "If yours is surveyed, enter it as the ground elevation.",
)
_AGAINST_SURVEY = Wording(
    "heights_against_survey", _IMPLIES + "but it is given as {ground_m:g} m.", "Correct one of the three."
)
_SURVEY_DIFFERS = Wording(
    "survey_against_terrain",
    "The ground elevation is given as {ground_m:g} m, but the terrain gives {terrain_m:.0f} m.",
    "Check it, and the coordinates.",
)
_ABOVE_STRUCTURE = Wording(
    "antenna_above_structure",
    "The antenna is {agl_m:.0f} m above ground, on a structure of {structure_m:g} m.",
    "Correct one of the two.",
)


class GivenHeights(NamedTuple):
    antenna: Antenna
    heights: Heights  # all three, as they follow from the one that counts
    ground: Ground | None
    structure_m: float | None
    is_as_licensed: bool  # a license stands, whatever this terrain makes of it
    is_a_guess: bool  # nobody has given the height for this ground

    @property
    def doubts(self) -> list[str]:
        """Why no result may rest on these heights."""
        antenna, ground, above_m, found = self.antenna, self.ground, self.heights.height_agl_m, []
        counting = counting_field(antenna, ground)
        if counting == "haat_m" and antenna.haat_m == 0:
            found.append(NO_HAAT_DOUBT)
        if counting == "rcamsl_m" and not self.is_as_licensed:
            if above_m < -TERRAIN_ERROR_M:
                found.append(BELOW_GROUND(metres=-above_m))
            elif above_m > TALLEST_MAST_M:
                found.append(_ABOVE_ANY_MAST(metres=above_m))
        if ground and (antenna.ground_m or -math.inf) > ground.site_m + _HIGHEST_PEAK_M:
            found.append(_SURVEY_DIFFERS(ground_m=antenna.ground_m, terrain_m=ground.site_m))
        allowed_m = TERRAIN_ERROR_M if antenna.ground_m is None else _SURVEY_ERROR_M
        return [*found, *(self.questions[:1] if abs(self._apart_m) > allowed_m else []), *self._above_structure]

    @property
    def questions(self) -> list[str]:
        """Figures that disagree with each other or with the terrain, by however little."""
        antenna, ground, found = self.antenna, self.ground, []
        if abs(self._apart_m) > _SURVEY_ERROR_M:
            given = {"agl_m": antenna.height_agl_m, "rcamsl_m": antenna.rcamsl_m}
            ground_m = self.heights.rcamsl_m - self.heights.height_agl_m
            wording = _AGAINST_TERRAIN if antenna.ground_m is None else _AGAINST_SURVEY
            found.append(wording(**given, implied_m=ground_m - self._apart_m, ground_m=ground_m))
        if antenna.ground_m is not None and ground and abs(antenna.ground_m - ground.site_m) > TERRAIN_ERROR_M:
            found.append(_SURVEY_DIFFERS(ground_m=antenna.ground_m, terrain_m=ground.site_m))
        return [*found, *self._above_structure]

    @property
    def mast_m(self) -> float:
        """The height above ground, the least where the antenna's figures disagree; NaN if nobody has given one."""
        given_m = math.nan if self.antenna.height_agl_m is None else self.antenna.height_agl_m
        return math.nan if self.is_a_guess else float(np.fmin(self.heights.height_agl_m, given_m))

    @property
    def mast_on_structure_m(self) -> float:
        """The same, but no higher than the structure."""
        return self.structure_m if self.structure_m is not None and self._above_structure else self.mast_m

    @property
    def _above_structure(self) -> list[str]:
        if self.structure_m is not None and self.mast_m > self.structure_m + _SURVEY_ERROR_M:
            return [_ABOVE_STRUCTURE(agl_m=self.mast_m, structure_m=self.structure_m)]
        return []

    @property
    def _apart_m(self) -> float:
        """By how much the height given above ground exceeds the one that follows from that above sea level."""
        antenna = self.antenna
        if antenna.rcamsl_m is None or antenna.height_agl_m is None or self.is_as_licensed:
            return 0.0
        return float(np.nan_to_num(antenna.height_agl_m - self.heights.height_agl_m))


def counting_field(antenna: Antenna, ground: Ground | None) -> str:
    """The field from which the other heights follow; empty if there is none. Without terrain a HAAT comes first."""
    names = reversed(HEIGHT_FIELDS) if ground is None else HEIGHT_FIELDS
    return next((name for name in names if getattr(antenna, name) is not None), "")
