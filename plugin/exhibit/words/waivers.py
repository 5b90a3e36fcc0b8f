"""The showing for an LPFM second-adjacent waiver, in words and figures."""

from __future__ import annotations

import math

from ...core.checks.spacing import zone_conclusion
from ...core.contours.curves import FREE_SPACE_DBU
from ...core.finding import Finding
from ...core.protection.unknowns import wanted
from ...core.protection.waiver import RATIO_DB, Waiver
from ...core.reasons import joined
from ...core.study import Study
from .arithmetic import decimals_for
from .showings import about, unsigned_margin_text

METHOD = (
    "Section 73.807(e) allows a waiver of a second-adjacent channel separation on a showing that no interference will "
    "result. Interference is taken to occur where the proposed field exceeds the protected station's by "
    f"{RATIO_DB:g} dB (74.1204(f)(5)). The protected station's F(50,50) field is found at the proposed site, and the "
    "distance to the interfering field in free space, with the full ERP at every angle."
)


def waivers(study: Study) -> list[tuple[Finding, Waiver]]:
    return [(one, one.waiver) for one in study.findings if one.waiver]


def has_zone(waiver: Waiver) -> bool:
    return waiver.has_zone


def governing(found: list[tuple[Finding, Waiver]]) -> tuple[Finding, Waiver] | None:
    """The waiver with the largest zone of interference, which is that toward the weakest protected station."""
    return max((pair for pair in found if has_zone(pair[1])), key=lambda pair: pair[1].radius_km, default=None)


def result(waiver: Waiver) -> str:
    if waiver.is_apart:
        return f"The contours are {unsigned_margin_text(waiver.gap.margin_km)} km apart"
    if not waiver.is_known:
        return f"Not computed, for want of {wanted(waiver.lacks) or 'its antenna'}"
    if math.isnan(waiver.height_agl_m):
        return "The antenna's height above ground is not known"
    if waiver.reaches_ground:
        return f"Reaches the ground, out to {1000 * waiver.ground_radius_km:.0f} m"
    return f"Stays {waiver.height_agl_m - 1000 * waiver.radius_km:.1f} m above the ground"


def row(finding: Finding, waiver: Waiver) -> list[str]:
    figures = [f"{value:.1f}" for value in (waiver.field_dbu, waiver.interfering_dbu, 1000 * waiver.radius_km)]
    spacing = [finding.station.label, finding.distance_text, finding.required_text]
    return [*spacing, *(figures if has_zone(waiver) else ["-"] * 3), result(waiver)]


def worked_steps(finding: Finding, waiver: Waiver) -> list[str]:
    dbk, radius_m, height_m = 10 * math.log10(waiver.erp_kw), 1000 * waiver.radius_km, waiver.height_agl_m
    last_step, n = _last_step(radius_m, height_m, waiver.reaches_ground)

    def radius(dbk: float, field_dbu: float) -> str:
        return f"{1000 * 10 ** ((FREE_SPACE_DBU + dbk - field_dbu - RATIO_DB) / 20):.{n}f}"

    of_db = decimals_for(radius, dbk, waiver.field_dbu, least=2)
    field, interfering = (f"{one:.{of_db}f}" for one in (waiver.field_dbu, waiver.interfering_dbu))
    return [
        f"(1)  Field of {finding.station.name} at the site = {field} dBu",
        f"(2)  Interfering field = {field} + {RATIO_DB:g} = {interfering} dBu",
        f"(3)  ERP = 10 log({waiver.erp_kw:g} kW) = {dbk:.{of_db}f} dBk",
        f"(4)  Radius = 1000 x 10^(({FREE_SPACE_DBU:g} {'-' if dbk < 0 else '+'} {abs(dbk):.{of_db}f} - "
        f"{interfering}) / 20) = {radius_m:.{n}f} m",
        *last_step,
    ]


def _last_step(radius_m: float, height_m: float, reaches_ground: bool) -> tuple[list[str], int]:
    """The step from the zone's radius to the ground, and the decimals of a metre that it needs."""
    if math.isnan(height_m):
        return [], 1
    if not reaches_ground:
        n = decimals_for(lambda height, radius: round(height - radius, 1), height_m, radius_m)
        clearance_m = round(height_m, n) - round(radius_m, n)
        return [f"(5)  Clearance = {height_m:.{n}f} - {radius_m:.{n}f} = {clearance_m:.{n}f} m"], n

    def on_ground(radius: float, height: float) -> str:
        return f"{math.sqrt(max(radius**2 - height**2, 0.0)):.1f}"

    height_m = max(height_m, 0.0)
    n = decimals_for(on_ground, radius_m, height_m)
    worked = f"sqrt({radius_m:.{n}f}² - {height_m:.{n}f}²) = {on_ground(radius_m, height_m)} m"
    return [f"(5)  Radius on level ground = {worked}"], n


def stations(found: list[tuple[Finding, Waiver]]) -> list[str]:
    """What each protected station counts with."""
    weakest = "Its field is taken as the weakest that it could be."
    return [
        joined(about(finding, [waiver.assumed, weakest if waiver.lacks and has_zone(waiver) else ""]))
        for finding, waiver in found
    ]


def conclusion(found: list[tuple[Finding, Waiver]]) -> str:
    """What the showings come to, in a sentence or two for the statement."""
    return zone_conclusion([waiver for _, waiver in found])
