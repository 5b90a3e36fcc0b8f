"""A pattern's values in dB or percent as relative field."""

from __future__ import annotations

import re
from typing import NamedTuple

from ..errors import InputError, quoted

Points = list[tuple[float, float]]

_ROUNDING_DB = 0.05
_MOST_DB = 200.0
_DECIBELS = re.compile(r"(?<![a-z])(?:db[kdirwm]?|decibels?)(?![a-z])")
_PERCENT = re.compile(r"%|per ?cent|(?<![a-z])pct")
_POWER = re.compile(r"pow|pwr|erp|p/p|squared|watt|kw")
_LOSS = re.compile(r"(?<![a-z])(?:att|loss|below|down|suppress|discrim|reduc|restrict)")
_ABSOLUTE = re.compile(r"db[kdiwm]")
_LEVEL = re.compile(r"gain|erp")


class Cut(NamedTuple):
    """Azimuths and relative fields, as one reader found them."""

    points: Points
    remarks: list[str]
    rotation: float | None = None


def is_decibels(heading: str) -> bool:
    return bool(_DECIBELS.search(heading))


def is_percent(heading: str) -> bool:
    """Whether a heading says percent of field, and not of power."""
    return bool(_PERCENT.search(heading)) and not _POWER.search(heading)


def from_gains(points: Points) -> Cut:
    """From dB of which more is stronger. 73.316 refers a pattern to its own maximum, whatever the file's reference."""
    if any(db > _MOST_DB for _, db in points):
        raise InputError("The pattern has values far too great to be dB.")
    peak = max((db for _, db in points), default=0.0)
    remarks = ["The values in dB were converted to relative field."]
    if abs(peak) > _ROUNDING_DB:
        remarks.append(f"The strongest azimuth, at {peak:g} dB, was taken as 1. The ERP must be that of this azimuth.")
    return Cut([(azimuth, round(10 ** ((db - peak) / 20), 4)) for azimuth, db in points], remarks)


def from_losses(points: Points) -> Cut:
    """From dB below the peak, which some write with a minus sign and some without."""
    values = [db for _, db in points]
    if min(values, default=0) < -_ROUNDING_DB and max(values) > _ROUNDING_DB:
        raise InputError("The pattern should be in dB below its peak, but has values of both signs.")
    return from_gains([(azimuth, -abs(db)) for azimuth, db in points])


def in_unit(points: Points, heading: str) -> Cut:
    """The points as relative field, by the unit that their heading names."""
    low, high = min(value for _, value in points), max(value for _, value in points)
    is_like_field = low >= 0 and 0 < high <= 1
    if is_decibels(heading) and not is_like_field:
        if _LOSS.search(heading):
            return from_losses(points)
        # Figures that rise from 0 dB are what losses look like, whatever they are losses of.
        if low < 0 or high == 0 or _ABSOLUTE.search(heading) or (_LEVEL.search(heading) and low > _ROUNDING_DB):
            return from_gains(points)
        raise InputError(
            "The pattern's dB are all positive. Head them Gain (dBd), or Attenuation (dB) if they are losses."
        )
    if is_percent(heading) and 90 <= high <= 100:
        fields = [(azimuth, round(value / 100, 6)) for azimuth, value in points]
        return Cut(fields, ["The values were taken as percent of the greatest field, not of power."])
    raise InputError(
        f"The pattern's heading, {quoted(heading)}, names dB, power or percent, but its values cannot be taken as "
        "dB or percent of field. Give the relative field, 0 to 1."
    )
