"""What the exhibit says of a site's facility."""

from __future__ import annotations

import math

from ..core.contours.antenna import HEIGHT_TITLES
from ..core.contours.community import POPULATION_SOURCE
from ..core.contours.facility import Facility
from ..core.contours.pattern import MOST_DB_PER_TEN_DEGREES, MOST_RATIO_DB, Pattern, depth_db, steepest
from ..core.contours.statements import metres, power_against_class
from ..core.contours.terrain import Terrain
from ..core.contours.vertical import vertical_fault
from ..core.proposal import Proposal
from ..core.reasons import Wording, codes
from ..core.vocabulary import FM, FM_TRANSLATOR, TV
from .words.arithmetic import decimals_for
from .words.filing import sections
from .words.statement import erp_given, heights_given, not_given, stand_ins

_HAAT_RULES = {FM: "73.313", TV: "73.619(b)"}
_NOT_GIVEN = "Not given"
_NO_PATTERN = "Pattern: none was given, so the full ERP is used in every direction."
_VERTICAL = Wording("vertical_pattern", "Vertical pattern, as degrees below the horizon and relative field: {pairs}.")
_COVERAGE = Wording("coverage_under", "Under {rule}: {showing}")


def headline(facility: Facility | None) -> list[str]:
    """The facility in one line; no line if it has no ERP."""
    return [f"Facility: {_described(facility)}"] if facility and facility.description else []


def as_studied(facility: Facility) -> str:
    """The antenna that the contours are drawn for. No tower is worked back from a height that nobody gave."""
    assumed, erp = stand_ins(facility), erp_given(facility)
    if not assumed:
        return facility.description
    given = [
        erp and f"{erp} ERP",
        *(f"{metres(m)} {HEIGHT_TITLES[name]}" for name, m in heights_given(facility).items()),
    ]
    kind = "a directional antenna" if facility.antenna.directional else "a non-directional antenna"
    return ", ".join(filter(None, [kind, *given, f"assuming {assumed}"]))


def _described(facility: Facility) -> str:
    text = as_studied(facility)
    return text[0].upper() + text[1:] + (" (without terrain)" if facility.is_estimate else "")


def _heights(facility: Facility) -> str:
    """Which height was given, and how the others follow from it."""
    site, ground, name = facility.proposal, facility.ground, facility.height_given
    if ground is None or facility.haat_used_m is None:
        return ""
    rule = "73.684" if site.service == TV else _HAAT_RULES[site.band]
    heights = facility.heights._asdict()
    given = f"{heights.pop(name):.1f} m {HEIGHT_TITLES[name]}" + (", not computed" if name == "haat_m" else "")
    follow = " and ".join(f"{metres(m)} {HEIGHT_TITLES[other]}" for other, m in heights.items() if not math.isnan(m))
    whose, site_m = ("ground", ground.site_m) if site.ground_m is None else ("surveyed ground", site.ground_m)
    elevation = "" if math.isnan(site_m) else f"the {whose} at the site, {site_m:.1f} m, and "
    return (
        f"Height {'licensed' if facility.is_height_assumed else 'given'}: {given}. Computed from it: {follow}, with "
        f"{elevation}the average terrain of eight radials, {ground.average_m:.1f} m (47 CFR {rule})."
    )


def particulars(facility: Facility | None) -> list[tuple[str, str]]:
    """The facility's power, antenna and heights, as titles and values for the first page."""
    if facility is None or not (facility.transmitter or facility.proposal.has_antenna):
        return []
    titles = {"height_agl_m": "Above ground", "rcamsl_m": "Above sea level", "haat_m": "HAAT"}
    site, erp = facility.proposal, erp_given(facility)
    heights = {name: metres(m) for name, m in heights_given(facility).items()}
    if site.height_agl_m is not None and heights.get("height_agl_m") not in (None, metres(site.height_agl_m)):
        heights["height_agl_m"] += f" (given as {site.height_agl_m:g} m)"
    if facility.height_given == "haat_m":
        heights = {name: text if name == "haat_m" else f"{text} (from the HAAT)" for name, text in heights.items()}
    kind = "Directional" if facility.antenna.directional or site.directional else "Non-directional"
    rows = [
        ("ERP", erp or _NOT_GIVEN),
        ("Antenna", kind if erp or heights or facility.antenna.directional else ""),
        *((title, heights.get(name, "")) for name, title in titles.items()),
        ("Height", "" if heights else _NOT_GIVEN),
        ("Contours assume", stand_ins(facility)),
    ]
    return [(title, value) for title, value in rows if value]


def site_facts(site: Proposal) -> list[tuple[str, str]]:
    """What the applicant gives of the station, its ground and its structure, as titles and values."""
    heights = {
        "Surveyed ground": (site.ground_m, "above sea level"),
        "Structure": (site.structure_m, "above ground"),
        "Occupied floor": (site.occupied_floor_m, "above ground"),
    }
    rows = [
        ("Operation", {True: "Noncommercial", False: "Commercial", None: ""}[site.noncommercial]),
        *((title, f"{m:g} m {above}") for title, (m, above) in heights.items() if m is not None),
        ("Registration no.", site.asrn),
    ]
    return [(title, value) for title, value in rows if value]


def _worked_haat(facility: Facility) -> str:
    if facility.ground is None or facility.haat_used_m is None or facility.proposal.service == FM_TRANSLATOR:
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
    vertical = " ".join(facility.proposal.vertical_pattern.split())
    is_guess = facility.is_height_a_guess
    found = {
        "Antenna": [
            _NO_PATTERN if facility.antenna.lacks_pattern else "",
            _VERTICAL(pairs=vertical) if vertical and not vertical_fault(vertical) else "",
            facility.no_contour_notice,
        ],
        "Terrain": [f"{facility.ground.source}."] if facility.ground else [],
        "Height": [*([not_given(facility)] if is_guess else [_heights(facility), _worked_haat(facility)]), *shore],
        "Power and class": [
            ""
            if is_guess or (facility.is_erp_assumed and not facility.is_as_licensed)
            else power_against_class(facility)
        ],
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
    # Where the whole area is covered, so are all of its people, however roughly they are counted.
    telling = [one for one in showing.notes if showing.area_pct < 100 or "population_rough" not in codes(one)]
    said = [_COVERAGE(rule=sections([showing.rule]), showing=showing.text), *telling]
    return [*said, *(note for note in notes if set(codes(said)).isdisjoint(codes(note)))]
