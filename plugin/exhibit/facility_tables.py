"""The figures behind a facility's contours, laid across the page to take little of it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from ..core.contours.facility import Facility
from ..core.contours.pattern import Pattern
from ..core.contours.transmitter import Transmitter
from .pages import Column

_EIGHT = range(0, 360, 45)
_PAIRS_ACROSS = 9


class Table(NamedTuple):
    caption: str
    columns: list[Column]
    rows: list[list[str]]


def tables(facility: Facility | None) -> list[Table]:
    if facility is None or facility.transmitter is None:
        return []
    antenna = facility.antenna
    found = [_radials(facility, facility.transmitter)] if facility.haat_used_m is not None else []
    return found + ([_pattern(antenna.pattern, antenna.rotation)] if antenna.pattern else [])


def _radials(facility: Facility, transmitter: Transmitter) -> Table:
    def row(title: str, values: Iterable[float], form: str, mean: float | None = None) -> list[str]:
        return [title, *(format(value, form) for value in values), "" if mean is None else format(mean, form)]

    antenna, heights, haats_m = facility.antenna, facility.heights, transmitter.radial_haats_m[_EIGHT]
    rows = [
        row("Average terrain, m above sea level", heights.rcamsl_m - haats_m, ".1f", heights.rcamsl_m - heights.haat_m),
        row("Antenna above that terrain, m", haats_m, ".1f", heights.haat_m),
    ]
    if antenna.pattern:
        rows.append(row("Relative field, as rotated", antenna.pattern.field(_EIGHT, antenna.rotation), ".3f"))
    rows.append(row("ERP, kW", antenna.erp_toward(_EIGHT), ".4g"))
    rows += [row(f"To {one.level.label}, km", one.distances_km[_EIGHT], ".1f") for one in facility.contours]
    columns = [Column("Azimuth, true", 3), *(Column(f"{one}°", 1) for one in _EIGHT), Column("Mean", 1)]
    return Table("The eight radials of the HAAT. A contour is drawn on 360, each with its own height.", columns, rows)


def _pattern(pattern: Pattern, rotation: float) -> Table:
    pairs = [[f"{at:g}°", f"{field:.3f}" if round(field, 3) == field else f"{field:g}"] for at, field in zip(*pattern)]
    depth = math.ceil(len(pairs) / _PAIRS_ACROSS)
    pairs += [["", ""]] * (depth * _PAIRS_ACROSS - len(pairs))
    rows = [[cell for pair in pairs[start::depth] for cell in pair] for start in range(depth)]
    turned = f"before its rotation of {rotation % 360:g}° clockwise" if rotation % 360 else "with no rotation"
    columns = [Column("Azimuth", 4), Column("Field", 6)] * _PAIRS_ACROSS
    return Table(f"The directional pattern, in relative field, {turned}.", columns, rows)
