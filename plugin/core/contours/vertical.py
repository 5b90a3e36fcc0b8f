"""An antenna's vertical pattern: its relative field at each angle below the horizon."""

from __future__ import annotations

import re
from functools import lru_cache

import numpy as np

from ..distance import Floats
from ..errors import InputError, quoted

# A tenth of a degree apart, from the horizon to straight down.
DEPRESSIONS = np.linspace(0.0, 90.0, 901)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_PAIR = re.compile(rf"({_NUMBER}):({_NUMBER})")
_LEAST_PEAK = 0.9  # a table at coarse steps may miss the very peak of a tilted beam


@lru_cache(maxsize=64)
def vertical_fields(text: str) -> Floats:
    """The relative field at each of DEPRESSIONS, from a table such as 0:1.0 10:0.94. Raises InputError.

    It is straight between the angles given. Outside them, and with no table, it is the worst case: 1.
    """
    table = _table(text)
    if not table:
        return np.ones(len(DEPRESSIONS))
    angles, fields = np.array(sorted(table.items())).T
    result: Floats = np.interp(DEPRESSIONS, angles, fields, left=1.0, right=1.0)
    for angle, field in table.items():  # a narrow lobe between two steps is not lost
        if 0 <= angle <= 90:
            result[round(10 * angle)] = max(result[round(10 * angle)], field)
    return result


def _table(text: str) -> dict[float, float]:
    table: dict[float, float] = {}
    for word in re.sub(r"\s*:\s*", ":", text).replace(";", " ").split():
        pair = _PAIR.fullmatch(word.rstrip(","))
        if pair is None:
            raise InputError(f"{quoted(word)} in the vertical pattern is no angle and field, such as 10:0.94.")
        angle, field = map(float, pair.groups())
        if not (-90 <= angle <= 90 and 0 <= field <= 1):
            raise InputError(f"{quoted(word)} in the vertical pattern needs an angle up to 90 and a field from 0 to 1.")
        if table.setdefault(angle, field) != field:
            raise InputError(f"The vertical pattern gives two fields at {angle:g}°.")
    if table and max(table.values()) < _LEAST_PEAK:
        raise InputError(f"The vertical pattern's greatest field is {max(table.values()):g}. Its main beam must be 1.")
    if min(table, default=0) < -45 and max(table) <= 30:
        raise InputError("The vertical pattern seems to count angles downward as negative. Give them as positive.")
    return table


def vertical_fault(text: str) -> str:
    """Why a vertical pattern cannot be read; empty if it can."""
    try:
        vertical_fields(text)
    except InputError as error:
        return str(error)
    return ""


def downward_fields(text: str) -> Floats:
    """For each of DEPRESSIONS, how far a zone of radius 1 reaches below the antenna. A faulty table counts as none."""
    result: Floats = vertical_fields("" if vertical_fault(text) else text) * np.sin(np.radians(DEPRESSIONS))
    return result
