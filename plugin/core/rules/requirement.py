"""A limit applied to one station: the unit from which findings, rings and areas are all derived."""

from __future__ import annotations

from typing import NamedTuple

from ..station import Station
from .limit import Limit


class Requirement(NamedTuple):
    station: Station
    limit: Limit
    row: int  # the station's place in its index; it settles ties
    published_km: float | None = None  # takes the place of the computed distance (73.611(a)(3))
    measured_to: str = ""  # set where the point is not the record's own
