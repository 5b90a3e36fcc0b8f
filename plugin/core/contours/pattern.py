"""A directional antenna's azimuth pattern, and the limits of 47 CFR 73.316 on it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..distance import Floats
from ..errors import InputError
from ..reasons import Wording

MOST_RATIO_DB = 15.0
MOST_DB_PER_TEN_DEGREES = 2.0
_FEWEST_POINTS = 4
_WIDEST_GAP = 90.0  # any more is part of a pattern, which cannot be completed by a guess
_PRINTED = 0.0005  # fields are tabulated to three places
_LEAST_PEAK = 0.9

_LOW_PEAK = Wording(
    "pattern_peak", "The greatest relative field is {peak:g}; 73.316 asks for a table whose maximum is 1.0."
)
_SPARSE = Wording("pattern_sparse", "Nothing is tabulated for {gap:g}° after {azimuth:g}°; 73.316 asks for every 10°.")
_TOO_DEEP = Wording(
    "pattern_too_deep", "The field at {azimuth:g}° is {depth}; 73.316 allows {most_db:g} dB (relative field 0.178)."
)
_TOO_STEEP = Wording(
    "pattern_too_steep",
    "The field changes {change} between {start:g}° and {end:g}°; "
    "73.316 allows {most_db:g} dB in 10° for an antenna that protects another station.",
)


class Pattern(NamedTuple):
    """Relative field by azimuth, before rotation. Make one with `pattern_of` or `pattern_text.read_pattern`."""

    azimuths: tuple[float, ...]
    fields: tuple[float, ...]

    def field(self, azimuths: Any, rotation: float = 0.0) -> Floats:
        """The relative field at these azimuths, after a clockwise rotation. Like the FCC, it interpolates field."""
        return np.asarray(np.interp(np.asarray(azimuths) - rotation, self.azimuths, self.fields, period=360.0))

    def rotated(self, degrees: float) -> Pattern:
        return pattern_of(((azimuth + degrees) % 360, field) for azimuth, field in zip(self.azimuths, self.fields))

    @property
    def text(self) -> str:
        """The pattern as a layer's `pattern` field holds it."""
        return " ".join(f"{azimuth:.10g}:{field!r}" for azimuth, field in zip(self.azimuths, self.fields))


def pattern_of(points: Iterable[tuple[float, float]]) -> Pattern:
    """A pattern from azimuths and fields. Whatever is not a whole pattern of relative field is refused."""
    points = [(float(azimuth), float(field)) for azimuth, field in points]
    _check_fields(points)
    found: dict[float, float] = {}
    for azimuth, field in points:
        if not 0 <= azimuth <= 360:
            raise InputError(f"The pattern's azimuth {azimuth:g} is not between 0 and 360 degrees.")
        earlier = found.setdefault(round(azimuth, 6) % 360, field)
        if earlier != field:
            raise InputError(f"The pattern gives azimuth {azimuth:g} two fields, {earlier:g} and {field:g}.")
    if len(found) < _FEWEST_POINTS:
        raise InputError(f"The pattern has only {len(found)} azimuth(s). Give one for every 10 degrees.")
    azimuths = sorted(found)
    gap, start = _widest_gap(azimuths)
    if gap > _WIDEST_GAP:
        raise InputError(f"The pattern has nothing from {start:g} to {(start + gap) % 360:g} degrees. Is it cut off?")
    return Pattern(tuple(azimuths), tuple(found[azimuth] for azimuth in azimuths))


def _check_fields(points: list[tuple[float, float]]) -> None:
    for azimuth, field in points:
        if not 0 <= field <= 1:
            guess = "dB" if field < 0 else "percent or dBk"
            raise InputError(
                f"The pattern has {field:g} at {azimuth:g} degrees, but relative field runs from 0 to 1. "
                f"If the values are {guess}, say so in a heading above them, or give the relative field."
            )
    peak = max((field for _, field in points), default=1.0)
    if peak < _LEAST_PEAK:
        raise InputError(
            f"The pattern's greatest value is {peak:g}, but relative field peaks at 1. "
            "If the values are kW or dB, give the relative field instead; if the peak is left out, add it."
        )


def _widest_gap(azimuths: Iterable[float]) -> tuple[float, float]:
    """The width and the start of the widest gap between these ordered azimuths."""
    ordered = list(azimuths)
    return max((end - start, start) for start, end in zip(ordered, [*ordered[1:], ordered[0] + 360]))


def _decibels(high: float, low: float) -> float:
    return 20 * math.log10(high / low) if low > 0 else math.inf if high > 0 else 0.0


def depth_db(pattern: Pattern) -> float:
    """The ratio of a pattern's greatest field to its least."""
    return _decibels(max(pattern.fields), min(pattern.fields))


def pattern_faults(pattern: Pattern, rotation: float = 0.0, protects: bool = True) -> list[str]:
    """How an FM pattern breaks 73.316. Its slope is limited only if it `protects` under 73.213 or 73.215."""
    peak = max(pattern.fields)
    faults: list[str] = [_LOW_PEAK(peak=peak)] if peak < 1 - _PRINTED else []
    faults += shape_faults(pattern, rotation, protects)
    gap, start = _widest_gap(pattern.azimuths)
    if gap > 10 + 1e-6:
        faults.append(_SPARSE(gap=gap, azimuth=(start + rotation) % 360))
    return faults


def shape_faults(pattern: Pattern, rotation: float = 0.0, protects: bool = True) -> list[str]:
    """How a pattern's depth and slope break 73.316. No other way of writing its table would mend these."""
    faults: list[str] = []
    null = min(pattern.fields)
    if depth_db(pattern) > MOST_RATIO_DB:
        at = (pattern.azimuths[pattern.fields.index(null)] + rotation) % 360
        depth = f"{depth_db(pattern):.2f} dB below the maximum" if null else "zero"
        faults.append(_TOO_DEEP(azimuth=at, depth=depth, db=depth_db(pattern), most_db=MOST_RATIO_DB))
    slope, start = steepest(pattern)
    if protects and slope > MOST_DB_PER_TEN_DEGREES:
        change = f"by {slope:.2f} dB" if math.isfinite(slope) else "to or from zero"
        start, end = (start + rotation) % 360, (start + rotation + 10) % 360
        faults.append(_TOO_STEEP(start=start, end=end, change=change, db=slope, most_db=MOST_DB_PER_TEN_DEGREES))
    return faults


def steepest(pattern: Pattern) -> tuple[float, float]:
    """The greatest change in dB over ten degrees, and its first azimuth. One end of that span is always tabulated."""
    starts = np.concatenate([pattern.azimuths, np.array(pattern.azimuths) - 10])
    pairs = zip(pattern.field(starts).tolist(), pattern.field(starts + 10).tolist(), starts.tolist())
    return max((_decibels(max(one, other), min(one, other)), start % 360) for one, other, start in pairs)
