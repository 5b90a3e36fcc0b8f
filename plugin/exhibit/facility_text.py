"""What the exhibit says of a site's facility."""

from __future__ import annotations

import math

from ..core.contours.antenna import HEIGHT_TITLES
from ..core.contours.facility import Facility
from ..core.contours.pattern import MOST_DB_PER_TEN_DEGREES, MOST_RATIO_DB, Pattern, depth_db, steepest
from ..core.contours.statements import assumed_height, metres, power_against_class
from ..core.contours.terrain import Terrain
from ..core.vocabulary import FM, TV
from .words.arithmetic import decimals_for
from .words.filing import sections
from .words.statement import erp_text

_HAAT_RULES = {FM: "73.313", TV: "73.619(b)"}


def headline(facility: Facility | None) -> list[str]:
    """In one line."""
    if facility is None or not facility.description:
        return []
    parts = {"ERP": facility.is_erp_assumed, "height": facility.is_height_assumed}
    assumed = " and ".join(name for name, is_assumed in parts.items() if is_assumed)
    marks = [f"{assumed} assumed"] * bool(assumed) + ["without terrain"] * facility.is_estimate
    return [f"Facility: {facility.description}" + (f" ({'; '.join(marks)})" if marks else "")]


def _heights(facility: Facility) -> str:
    """Which height was given, and how the others follow from it."""
    site, ground, name = facility.proposal, facility.ground, facility.height_given
    if ground is None or facility.haat_used_m is None:
        return ""
    rule = "73.684" if site.service == TV else _HAAT_RULES[site.band]
    heights = facility.heights._asdict()
    given = f"{heights.pop(name):.1f} m {HEIGHT_TITLES[name]}" + ", not computed" * (name == "haat_m")
    follow = " and ".join(f"{metres(m)} {HEIGHT_TITLES[other]}" for other, m in heights.items() if not math.isnan(m))
    elevation = "" if math.isnan(ground.site_m) else f"the ground at the site, {ground.site_m:.1f} m, and "
    return (
        f"Height {'assumed' if facility.is_height_assumed else 'given'}: {given}. Computed from it: {follow}, with "
        f"{elevation}the average terrain of eight radials, {ground.average_m:.1f} m (47 CFR {rule})."
    )


def particulars(facility: Facility | None) -> list[tuple[str, str]]:
    """For the first page."""
    if facility is None or facility.antenna.erp_kw is None:
        return []
    titles = {"height_agl_m": "Above ground", "rcamsl_m": "Above sea level", "haat_m": "HAAT"}
    heights, assumed = facility.heights._asdict(), " (assumed)" * facility.is_height_assumed
    return [
        ("ERP", erp_text(facility.antenna.erp_kw) + " (assumed)" * facility.is_erp_assumed),
        ("Antenna", "Directional" if facility.antenna.directional else "Non-directional"),
        *((title, metres(heights[name]) + assumed) for name, title in titles.items() if not math.isnan(heights[name])),
    ]


def _worked_haat(facility: Facility) -> str:
    if facility.ground is None or facility.haat_used_m is None:
        return ""
    above_sea_m, average_m, haat_m = facility.heights.rcamsl_m, facility.ground.average_m, facility.haat_used_m

    def printed(above_sea_m: float, average_m: float) -> tuple[float, str]:
        difference_m = round(above_sea_m - average_m, 9)
        return round(difference_m, 1), metres(difference_m)

    n = decimals_for(printed, above_sea_m, average_m)
    worked = f"{above_sea_m:.{n}f} m - {average_m:.{n}f} m = {round(above_sea_m, n) - round(average_m, n):.{n}f} m"
    return f"HAAT = {worked}, which is {metres(haat_m)} when rounded."


def chapters(facility: Facility | None, terrain: Terrain | None) -> dict[str, list[str]]:
    """By heading."""
    if facility is None:
        return {}
    shore = facility.shore_notices(terrain) if terrain and facility.haat_used_m is not None else []
    found = {
        "Facility": [
            *(f"{text.partition(': ')[2]}." for text in headline(facility)),
            "Pattern: none was given, so the full ERP is used in every direction." * facility.antenna.lacks_pattern,
            facility.fault and f"No contour was computed. {facility.fault}",
        ],
        "Terrain": [f"{facility.ground.source}."] if facility.ground else [],
        "Height": [assumed_height(facility, terrain), _heights(facility), _worked_haat(facility), *shore],
        "Power and class": [power_against_class(facility)],
    }
    return {heading: list(filter(None, texts)) for heading, texts in found.items()}


def pattern_lines(facility: Facility, pattern: Pattern) -> list[str]:
    depth, slope = depth_db(pattern), steepest(pattern)[0]
    if facility.proposal.service != FM or math.isinf(depth):
        return facility.pattern_warnings
    return [
        f"Maximum to minimum: {depth:.2f} dB, against {MOST_RATIO_DB:g} dB. Greatest change in "
        f"10°: {slope:.2f} dB, against {MOST_DB_PER_TEN_DEGREES:g} dB (73.316).",
        *facility.pattern_warnings,
    ]


def coverage_lines(facility: Facility) -> list[str]:
    showing, notes = facility.showing, facility.served.notes if facility.served else ()
    if showing is None:
        return [*([f"Population: {facility.population.source}."] if facility.population else []), *notes]
    return [
        f"Under {sections([showing.rule])}: {showing.text}",
        *showing.notes,
        *(one for one in notes if one not in " ".join([showing.text, *showing.notes])),
    ]
