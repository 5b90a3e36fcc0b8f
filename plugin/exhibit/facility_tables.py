"""The figures behind a facility's contours, laid across the page to take little of it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from ..core.contours.antenna import Antenna
from ..core.contours.facility import Facility
from ..core.contours.ground import EIGHT_RADIALS
from ..core.contours.pattern import Pattern
from ..core.protection.translator_power import TWELVE_RADIALS, most_erps_kw
from ..core.vocabulary import FM_TRANSLATOR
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


def radials_of_service(facility: Facility) -> Table | None:
    return _twelve_radials(facility) if facility.proposal.service == FM_TRANSLATOR else radials(facility)


def _twelve_radials(facility: Facility) -> Table | None:
    """A translator's power against the most that 74.1235 allows on each of its twelve radials."""
    transmitter, site = facility.transmitter, facility.proposal
    if transmitter is None or transmitter.terrain_gap or facility.haat_used_m is None:
        return None
    haats_m, assumed = transmitter.radial_haats_m[TWELVE_RADIALS], {True: " (assumed)", False: ""}
    figures = {
        "Average terrain, m above sea level": (facility.heights.rcamsl_m - haats_m, ".1f"),
        f"Antenna above that terrain{assumed[facility.is_height_a_guess]}, m": (haats_m, ".1f"),
        "Most ERP allowed, W": (1000 * most_erps_kw(site, haats_m)[TWELVE_RADIALS], ".4g"),
        f"ERP{assumed[facility.is_erp_assumed and not facility.is_as_licensed]}, W": (
            1000 * facility.antenna.erp_toward(TWELVE_RADIALS),
            ".4g",
        ),
        **{f"To {one.level.label}, km": (one.distances_km[TWELVE_RADIALS], ".1f") for one in facility.contours},
    }
    rows = [[title, *(format(one, form) for one in values)] for title, (values, form) in figures.items()]
    columns = [Column("Azimuth, true", 4.6), *(Column(f"{one}°", 1, True) for one in TWELVE_RADIALS)]
    caption = "The twelve radials of Section 74.1235. A contour is drawn on 360, each with its own height."
    return Table(caption, columns, rows, points=7.5)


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


def served_rows(facility: Facility) -> list[tuple[str, str]]:
    """The area and the people inside the service contour, as titles and values."""
    served, contour = facility.served, facility.service_contour
    if not (served and contour):
        return []
    rows = [(f"Area inside {contour.level.label}", f"{served.area_km2:,.1f} km²")]
    return rows + (
        [] if served.people is None else [(f"Population inside {contour.level.label}", f"{served.people:,}")]
    )


def coverage(facility: Facility) -> Table:
    showing, rows = facility.showing, list(map(list, served_rows(facility)))
    if showing and facility.community:
        side = "beyond" if showing.margin_km >= 0 else "short of"
        rows += [
            ["Area of the community", f"{facility.community.place.area_km2:,.1f} km²"],
            [f"Contour {side} its edge, at worst", f"{abs(showing.margin_km):.2f} km"],
            ["Azimuth of that point", f"{showing.azimuth:.0f}°"],
        ]
    return Table("", (Column("", 7), Column("", 3, True)), rows)
