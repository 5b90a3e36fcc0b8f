"""The figures behind a facility's contours, laid across the page to take little of it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..core.contours.antenna import Antenna
from ..core.contours.facility import Facility
from ..core.contours.ground import EIGHT_RADIALS
from ..core.contours.pattern import Pattern
from .drawing.table import Column, Table


def radials(facility: Facility) -> Table | None:
    transmitter = facility.transmitter
    if transmitter is None or facility.haat_used_m is None:
        return None

    def row(title: str, values: Iterable[float], form: str, mean: float | None = None) -> list[str]:
        return [title, *(format(value, form) for value in values), "" if mean is None else format(mean, form)]

    antenna, heights, haats_m = facility.antenna, facility.heights, transmitter.radial_haats_m[EIGHT_RADIALS]
    assumed = {True: " (assumed)", False: ""}
    rows = [
        row("Average terrain, m above sea level", heights.rcamsl_m - haats_m, ".1f", heights.rcamsl_m - heights.haat_m),
        row(f"Antenna above that terrain{assumed[facility.is_height_a_guess]}, m", haats_m, ".1f", heights.haat_m),
    ]
    if antenna.pattern:
        rows.append(row("Relative field, as rotated", antenna.pattern.field(EIGHT_RADIALS, antenna.rotation), ".3f"))
    rows.append(
        row(
            f"ERP{assumed[facility.is_erp_assumed and not facility.is_as_licensed]}, kW",
            antenna.erp_toward(EIGHT_RADIALS),
            ".4g",
        )
    )
    rows += [row(f"To {one.level.label}, km", one.distances_km[EIGHT_RADIALS], ".1f") for one in facility.contours]
    columns = [
        Column("Azimuth, true", 3.6),
        *(Column(f"{one}°", 1, True) for one in EIGHT_RADIALS),
        Column("Mean", 1, True),
    ]
    caption = "The eight radials of the HAAT. A contour is drawn on 360, each with its own height."
    return Table(f"{caption} Each figure is rounded separately.", columns, rows)


def pattern_table(antenna: Antenna, pattern: Pattern) -> Table:
    rows = []
    for azimuth, field in zip(*pattern.rotated(antenna.rotation)):
        erp_kw = (antenna.erp_kw or 0.0) * field**2
        printed = f"{field:.3f}" if round(field, 3) == field else f"{field:g}"
        rows.append([f"{azimuth:g}°", printed, f"{erp_kw:.4g}", f"{10 * math.log10(erp_kw):.2f}" if erp_kw else "-"])
    turn = antenna.rotation % 360
    turned = f"after the antenna's rotation of {turn:g}° clockwise" if turn else "with no rotation"
    columns = [Column("Azimuth", 16, True), *(Column(title, 10, True) for title in ("Field", "kW", "dBk"))]
    return Table(f"Relative field and ERP by azimuth from true north, {turned}.", columns, rows, points=7.0)


def coverage(facility: Facility) -> Table:
    served, showing, rows = facility.served, facility.showing, []
    if served and facility.service_contour:
        inside = f"inside {facility.service_contour.level.label}"
        rows.append([f"Area {inside}", f"{served.area_km2:,.1f} km²"])
        rows += [] if served.people is None else [[f"Population {inside}", f"{served.people:,}"]]
    if showing and facility.community:
        side = "beyond" if showing.margin_km >= 0 else "short of"
        rows += [
            ["Area of the community", f"{facility.community.place.area_km2:,.1f} km²"],
            [f"Contour {side} its edge, at worst", f"{abs(showing.margin_km):.2f} km"],
            ["Azimuth of that point", f"{showing.azimuth:.0f}°"],
        ]
    return Table("", (Column("", 7), Column("", 3, True)), rows)
