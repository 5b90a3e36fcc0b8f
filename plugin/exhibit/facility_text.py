"""What the exhibit says of a site's facility."""

from __future__ import annotations

import math

from ..core.contours.antenna import HEIGHT_TITLES
from ..core.contours.community import POPULATION_SOURCE
from ..core.contours.facility import Facility
from ..core.contours.pattern import MOST_DB_PER_TEN_DEGREES, MOST_RATIO_DB, Pattern, depth_db, steepest
from ..core.contours.statements import assumed_height, metres, power_against_class
from ..core.contours.terrain import Terrain
from ..core.reasons import Wording, codes
from ..core.vocabulary import FM, TV
from .words.arithmetic import decimals_for
from .words.filing import sections
from .words.statement import assumed_parts, erp_text

_HAAT_RULES = {FM: "73.313", TV: "73.619(b)"}
_NO_PATTERN = "Pattern: none was given, so the full ERP is used in every direction."
_COVERAGE = Wording("coverage_under", "Under {rule}: {showing}")


def headline(facility: Facility | None) -> list[str]:
    """The facility in one line; no line if it has no ERP."""
    return [f"Facility: {_described(facility)}"] if facility and facility.description else []


def _described(facility: Facility) -> str:
    assumed = " and ".join(assumed_parts(facility))
    marks = "; ".join(
        filter(None, [assumed and f"{assumed} assumed", "without terrain" if facility.is_estimate else ""])
    )
    return f"{facility.description} ({marks})" if marks else facility.description


def _heights(facility: Facility) -> str:
    """Which height was given, and how the others follow from it."""
    site, ground, name = facility.proposal, facility.ground, facility.height_given
    if ground is None or facility.haat_used_m is None:
        return ""
    rule = "73.684" if site.service == TV else _HAAT_RULES[site.band]
    heights = facility.heights._asdict()
    given = f"{heights.pop(name):.1f} m {HEIGHT_TITLES[name]}" + (", not computed" if name == "haat_m" else "")
    follow = " and ".join(f"{metres(m)} {HEIGHT_TITLES[other]}" for other, m in heights.items() if not math.isnan(m))
    elevation = "" if math.isnan(ground.site_m) else f"the ground at the site, {ground.site_m:.1f} m, and "
    return (
        f"Height {'assumed' if facility.is_height_assumed else 'given'}: {given}. Computed from it: {follow}, with "
        f"{elevation}the average terrain of eight radials, {ground.average_m:.1f} m (47 CFR {rule})."
    )


def particulars(facility: Facility | None) -> list[tuple[str, str]]:
    """The facility's power, antenna and heights, as titles and values for the first page."""
    if facility is None or facility.antenna.erp_kw is None:
        return []
    titles = {"height_agl_m": "Above ground", "rcamsl_m": "Above sea level", "haat_m": "HAAT"}
    heights, assumed = facility.heights._asdict(), " (assumed)" if facility.is_height_assumed else ""
    return [
        ("ERP", erp_text(facility.antenna.erp_kw) + (" (assumed)" if facility.is_erp_assumed else "")),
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
    """The paragraphs of the section on the facility, by their headings."""
    if facility is None:
        return {}
    shore = facility.shore_notices(terrain) if terrain and facility.haat_used_m is not None else []
    found = {
        "Facility": [
            facility.description and f"{_described(facility)}.",
            _NO_PATTERN if facility.antenna.lacks_pattern else "",
            facility.no_contour_notice,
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
        return [*([POPULATION_SOURCE(source=facility.population.source)] if facility.population else []), *notes]
    said = [_COVERAGE(rule=sections([showing.rule]), showing=showing.text), *showing.notes]
    return [*said, *(note for note in notes if set(codes(said)).isdisjoint(codes(note)))]
