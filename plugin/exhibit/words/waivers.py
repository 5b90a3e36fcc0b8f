"""The zone of interference, for an LPFM waiver or a translator's 74.1204(d) showing, in words and figures."""

from __future__ import annotations

import math

from ...core.checks.spacing import zone_conclusion
from ...core.contours.curves import FREE_SPACE_DBU
from ...core.contours.vertical import vertical_fields
from ...core.finding import Finding
from ...core.protection.unknowns import wanted
from ...core.protection.waiver import RATIO_DB, RULE, Waiver
from ...core.reasons import joined
from ...core.study import Study
from .arithmetic import decimals_for, deepest_angle
from .showings import unsigned_margin_text

_HOW = (
    f"Interference is taken to occur where the proposed field exceeds the protected station's by {RATIO_DB:g} dB "
    "(74.1204(f)(5)). The protected station's F(50,50) field is found at the proposed site, and the distance to the "
    "interfering field in free space, "
)
_WAIVER = (
    "Section 73.807(e) allows a waiver of a second-adjacent channel separation on a showing that no interference will "
    "result. "
)
_NO_POPULATION = (
    "Section 74.1204(d) excuses overlap on a showing that no actual interference will occur, as where there is no "
    "population. "
)
_FULL_ERP, _WITH_PATTERN = "with the full ERP at every angle.", "with the vertical pattern below the horizon."
METHOD = _WAIVER + _HOW + _FULL_ERP
LIMITS = (
    "The least height and the most power keep the zone above level ground and any occupied floor that is given, where "
    "the station's field is weakest across the zone. Each holds with the other unchanged; other rules may allow less."
)
_TABLE_STEP, _MOST_DECIMALS = 5, 7


def title(waiver: Waiver) -> str:
    return "Second-adjacent channel waiver showing" if waiver.rule == RULE else f"Showing under Section {waiver.rule}"


def method(waiver: Waiver) -> str:
    lead = _WAIVER if waiver.rule == RULE else _NO_POPULATION
    return lead + _HOW + (_WITH_PATTERN if waiver.vertical_pattern else _FULL_ERP)


def waivers(study: Study) -> list[tuple[Finding, Waiver]]:
    return [(one, one.waiver) for one in study.findings if one.waiver]


def has_zone(waiver: Waiver) -> bool:
    return waiver.has_zone


def governing(found: list[tuple[Finding, Waiver]]) -> tuple[Finding, Waiver] | None:
    """The waiver with the largest zone of interference, which is that toward the weakest protected station."""
    return max((pair for pair in found if has_zone(pair[1])), key=lambda pair: pair[1].widest_km, default=None)


def seen_from_above(finding: Finding, waiver: Waiver) -> str:
    """What the circle on the zone's map is."""
    return (
        f"The circle is the zone toward {finding.station.label} at its widest, where that station's field is weakest. "
        f"{'The zone stays above level ground.' if waiver.is_favourable else ''}"
    ).strip()


def result(waiver: Waiver) -> str:
    if waiver.is_apart:
        return f"The contours are {unsigned_margin_text(waiver.gap.margin_km)} km apart"
    if not waiver.is_known:
        return f"Not computed, for want of {wanted(waiver.lacks) or 'its antenna'}"
    if math.isnan(waiver.height_agl_m):
        return "The antenna's height above ground is not known"
    if waiver.reaches_ground:
        return "Reaches the ground"
    stays = f"Stays {waiver.clearance_m:.1f} m above the ground"
    if waiver.clearance_m <= waiver.floor_m:
        return f"{stays}, but not above the occupied floor"
    return stays if waiver.is_favourable else f"{stays}, but is not clear where the field is weakest"


def row(finding: Finding, waiver: Waiver) -> list[str]:
    """A station's row. Where something about it is not known, its field is a least and the radius a most."""
    least, most = ("≥ ", "≤ ") if waiver.lacks else ("", "")
    figures = [f"{least}{dbu:.1f}" for dbu in (waiver.field_dbu, waiver.interfering_dbu)]
    figures.append(f"{most}{1000 * waiver.radius_km:.1f}")
    spacing = [
        finding.station.label,
        finding.distance_text,
        finding.required_text if finding.has_distance_rule else "-",
    ]
    said = result(waiver) + (", in the worst case" if waiver.lacks and has_zone(waiver) else "")
    return [*spacing, *(figures if has_zone(waiver) else ["-"] * 3), said]


def limits(waiver: Waiver) -> list[str]:
    """The least height, in whole metres, and the most power, in watts, at which the zone stays clear."""
    if not has_zone(waiver):
        return ["-", "-"]
    most = "-" if math.isnan(waiver.height_agl_m) else f"{1000 * waiver.most_erp_kw:.0f}"
    return [str(waiver.least_whole_height_m), "None" if most == "0" else most]


def vertical_rows(waiver: Waiver) -> list[list[str]]:
    """By angle below the horizon: the relative field, how far the zone reaches out and down, and its height there."""
    fields, rows = vertical_fields(waiver.vertical_pattern), []
    for angle in sorted({*map(float, range(0, 91, _TABLE_STEP)), deepest_angle(waiver.vertical_pattern)[0]}):
        field = float(fields[round(10 * angle)])
        out_m, down_m = (1000 * waiver.radius_km * field * part(math.radians(angle)) for part in (math.cos, math.sin))
        above = "-" if math.isnan(waiver.height_agl_m) else f"{waiver.height_agl_m - down_m:.1f}"
        rows.append([f"{angle:g}°", f"{field:.3f}", f"{out_m:.1f}", f"{down_m:.1f}", above])
    return rows


def worked_steps(finding: Finding, waiver: Waiver, with_limits: bool = True) -> list[str]:
    """The zone step by step, with as many decimals as it takes to redo the steps to the true results."""
    dbk, radius_m = 10 * math.log10(waiver.erp_kw), 1000 * waiver.radius_km
    true = _steps_down(waiver, 10, with_limits)[1]
    n = next((n for n in range(1, _MOST_DECIMALS) if _steps_down(waiver, n, with_limits)[1] == true), _MOST_DECIMALS)

    def radius(dbk: float, field_dbu: float) -> str:
        return f"{1000 * 10 ** ((FREE_SPACE_DBU + dbk - field_dbu - RATIO_DB) / 20):.{n}f}"

    of_db = decimals_for(radius, dbk, waiver.field_dbu, least=2)
    field, interfering = (f"{one:.{of_db}f}" for one in (waiver.field_dbu, waiver.interfering_dbu))
    return [
        f"(1)  Field of {finding.station.name} at the site{', at its weakest' if waiver.lacks else ''} = {field} dBu",
        f"(2)  Interfering field = {field} + {RATIO_DB:g} = {interfering} dBu",
        f"(3)  ERP = 10 log({waiver.erp_kw:g} kW) = {dbk:.{of_db}f} dBk",
        f"(4)  Radius = 1000 x 10^(({FREE_SPACE_DBU:g} {'-' if dbk < 0 else '+'} {abs(dbk):.{of_db}f} - "
        f"{interfering}) / 20) = {radius_m:.{n}f} m",
        *(f"({number})  {step}" for number, step in enumerate(_steps_down(waiver, n, with_limits)[0], 5)),
    ]


def _steps_down(waiver: Waiver, n: int, with_limits: bool) -> tuple[list[str], list[str]]:
    """The steps from the radius on, each worked from figures with `n` decimals of a metre; and their results."""
    radius_m, height_m, floor_m = (round(m, n) for m in (1000 * waiver.radius_km, waiver.height_agl_m, waiver.floor_m))
    steps, results, drop_m = [], [], radius_m

    def add(step: str, metres: float, decimals: int = 1) -> None:
        steps.append(f"{step} = {metres:.{decimals}f} m")
        results.append(f"{metres:.1f}")

    if waiver.vertical_pattern:
        angle, field = deepest_angle(waiver.vertical_pattern)
        field = round(field, n + 2)
        drop_m = round(radius_m * field * math.sin(math.radians(angle)), n)
        add(f"Greatest drop = {radius_m:.{n}f} x {field:.10g} x sin {angle:g}°", drop_m, n)
    if waiver.reaches_ground and not waiver.vertical_pattern and not math.isnan(height_m):
        above_m = max(height_m, 0.0)
        out_m = math.sqrt(max(radius_m**2 - above_m**2, 0.0))
        add(f"Radius on level ground = sqrt({radius_m:.{n}f}² - {above_m:.{n}f}²)", out_m)
    elif not math.isnan(height_m):
        add(f"Clearance = {height_m:.{n}f} - {drop_m:.{n}f}", height_m - drop_m, n)
        if waiver.reaches_ground and height_m > 0 and waiver.ground_radius_km:
            angle = round(math.degrees(math.atan2(waiver.height_agl_m, 1000 * waiver.ground_radius_km)), 1)
            add(
                f"Radius on level ground, first met at {angle:g}° = {height_m:.{n}f} / tan {angle:g}°",
                height_m / math.tan(math.radians(angle)),
            )
    fading_db, floor = round(waiver.fading_db, n + 1), f"{floor_m:.10g} + " if floor_m else ""
    weaker, growth = f"x 10^({fading_db:.{n + 1}f} / 20)", 10 ** (fading_db / 20)
    add(
        f"Widest radius, with the field {fading_db:.{n + 1}f} dB weaker across the zone = {radius_m:.{n}f} {weaker}",
        radius_m * growth,
    )
    if not with_limits:
        return steps, results
    add(f"Least height, where it is weakest = {floor}{drop_m:.{n}f} {weaker}", floor_m + drop_m * growth)
    if watts := round(1000 * waiver.most_erp_kw):
        share = waiver.most_erp_kw / waiver.erp_kw
        fading_db = round(waiver.fading_db * max(math.sqrt(share), 1.0), n + 1)
        add(
            f"Clearance there at the most power, {watts} W = {height_m:.{n}f} - {drop_m:.{n}f} x "
            f"sqrt({watts} / {1000 * waiver.erp_kw:g}) x 10^({fading_db:.{n + 1}f} / 20)",
            height_m - drop_m * math.sqrt(share) * 10 ** (fading_db / 20),
        )
    return steps, results


def stations(found: list[tuple[Finding, Waiver]]) -> list[str]:
    """What each protected station counts with."""
    weakest = "Its field is taken as the weakest that it could be."
    return [
        joined(
            [
                f"{finding.station.label}.",
                waiver.assumed or (finding.protection and finding.protection.assumed),
                weakest if waiver.lacks and has_zone(waiver) else "",
            ]
        )
        for finding, waiver in found
    ]


def conclusion(found: list[tuple[Finding, Waiver]]) -> str:
    """What the showings come to, in a sentence or two for the statement."""
    return zone_conclusion([waiver for _, waiver in found])
