"""The contour protection showings of a study, in words and figures."""

from __future__ import annotations

import math

import numpy as np
from shapely.geometry import LineString, Point

from ...core.contours.power import rounded_haat_m
from ...core.contours.sphere import AZIMUTHS, toward
from ...core.contours.transmitter import Transmitter
from ...core.coordinates import dms_pair
from ...core.distance import wrapped
from ...core.finding import Finding
from ...core.protection.gap import CAUSED, Bearing, Gap
from ...core.protection.party import StationContours
from ...core.protection.showing import Protection
from ...core.protection.sightlines import in_plane
from ...core.protection.unknowns import FACILITIES, TO_SETTLE, wanted
from ...core.reasons import codes, restated
from ...core.study import Study
from ...core.vocabulary import CLEAR
from .filing import all_filed, sections
from .outcome import OPEN, STATES
from .spacings import claim_on, short_spacing_floor
from .statement import stand_ins

_NOT_KNOWN = "Not known"
_TIGHT_KM = 5.0  # a wider margin is not worth a page
_EACH_SIDE = 8  # radials in a table, on either side of the tightest
_STEPS = (1, 2, 3, 5, 10)  # degrees between them
_HAAT_STANDS_IN = "counts_by_haat"
_IN_THE_TABLES = {"by_contours", "if_requested", TO_SETTLE.code}  # reasons that a showing gives in its own way


def by_contours(study: Study) -> list[tuple[Finding, Protection]]:
    """The findings that contours settle, the tightest first. Relief that is not requested is no part of a filing."""
    found = [(one, one.protection) for one in study.shown_findings if one.protection and one.is_by_contours]
    return sorted(found, key=lambda pair: (not is_drawn(pair[1]), pair[1].margin_km))


def is_drawn(protection: Protection) -> bool:
    """Whether a showing is worth drawing. Contours without terrain are only bounds, which show nothing unless clear."""
    return protection.is_drawn


def is_tight(finding: Finding, protection: Protection) -> bool:
    """Whether a showing gets a page of its own. A translator's zone of interference is shown instead of its overlap."""
    is_open = {finding.verdict, protection.verdict} != {CLEAR} or protection.margin_km < _TIGHT_KM
    return protection.is_drawn and is_open and not finding.zone


def margin_text(km: float) -> str:
    """A margin with its sign. It never flatters: a gap is rounded down, and an overlap up."""
    return f"{_rounded_down(km):+.2f}"


def unsigned_margin_text(km: float) -> str:
    return f"{abs(_rounded_down(km)):.2f}"


def _rounded_down(km: float) -> float:
    return math.floor(100 * km + 1e-6) / 100


def bearing_text(bearing: float) -> str:
    return f"{round(bearing, 1) % 360:g}°"


def summary_row(finding: Finding, protection: Protection) -> list[str]:
    margins = {gap.direction == CAUSED: margin_text(gap.margin_km) for gap in protection.gaps if is_drawn(protection)}
    return [
        finding.station.label,
        finding.station.place,
        finding.limit.relation,
        f"{finding.distance_km:.2f}",
        protection.rule,
        margins.get(True, "-"),
        margins.get(False, "-"),
        result(finding, protection),
    ]


def result(finding: Finding, protection: Protection) -> str:
    return _result(finding, protection) + ("; terrain lacking" if protection.is_bound else worst_case(protection, "; "))


def _result(finding: Finding, protection: Protection) -> str:
    """The result, where the contours decide it. Where a claim or a waiver has a say too, only what they show."""
    if finding.verdict == protection.verdict and not (protection.contour_rule.is_waiver or claim_on(finding)):
        return STATES[protection.verdict]
    return OPEN if not is_drawn(protection) else "Overlap" if protection.margin_km < 0 else "No overlap"


def worst_case(protection: Protection, before: str = ", ") -> str:
    """The words to add to a figure or a title, if the contours are a worst case; otherwise nothing."""
    return f"{before}worst case" if protection.is_worst_case else ""


def station_contours(study: Study, finding: Finding) -> StationContours | None:
    """The station's side of a showing, which knows what the data lacks of it."""
    at_maximum = bool(finding.protection and finding.protection.contour_rule.at_class_maximum)
    return study.settler.neighbours.party(finding.station, at_maximum) if study.settler else None


def our_name(study: Study) -> str:
    """What a showing calls the site's contours, which are not a proposal if nobody gave their figures."""
    return "Assumed" if study.facility and stand_ins(study.facility) else "Proposed"


def their_name(study: Study, finding: Finding) -> str:
    """What a map calls a station's contours."""
    party, name = station_contours(study, finding), finding.station.short_name
    levels = [gap.theirs.level for gap in finding.protection.gaps] if finding.protection else []
    return f"{name} (worst case)" if party and (party.lacks_at(*levels) if levels else party.lacks) else name


def gap_title(gap: Gap, name: str, ours: str = "Proposed") -> str:
    return (
        f"{gap.direction.capitalize()}: {ours.lower()} {gap.ours.level.label} against {name} {gap.theirs.level.label}"
    )


def gap_result(gap: Gap) -> str:
    km, where = unsigned_margin_text(gap.margin_km), f"at {dms_pair(*gap.point)}"
    if gap.margin_km >= 0:
        return f"No overlap. Least clearance: {km} km, {where}."
    overlap = f"Overlap of {gap.overlap_km2:,.2f} km², {km} km deep"
    inside_km = float(gap.theirs.depth_km(gap.ours.lat, gap.ours.lon))
    return f"{overlap} {where}." if gap.km else f"{overlap}, with the site {inside_km:.2f} km inside that contour."


def party_row(name: str, one: Transmitter) -> list[str]:
    heights = (one.heights.rcamsl_m, one.heights.haat_m)
    return [
        name,
        dms_pair(one.lat, one.lon),
        f"{one.antenna.erp_kw:g}",
        *map(_height_text, heights),
        "Directional" if one.antenna.pattern else "Full ERP in every direction",
    ]


def party_rows(study: Study, finding: Finding, protection: Protection) -> list[list[str]]:
    """The two parties as they are studied. A figure that nobody gave is marked, or left out."""
    ours, theirs = party_row(our_name(study), protection.ours), party_row(finding.station.name, protection.theirs)
    facility, party = study.facility, station_contours(study, finding)
    if facility and facility.is_height_a_guess:
        ours[3] = "Not given"
    if party and FACILITIES in party.unknowns:
        known = party.known
        heights = known.heights(protection.theirs.ground) if known.has_height else None
        theirs[2] = f"{known.erp_kw:g}" if known.erp_kw else _NOT_KNOWN
        theirs[3:5] = map(_height_text, (heights.rcamsl_m, heights.haat_m)) if heights else [_NOT_KNOWN] * 2
    if protection.is_all_published:
        theirs[5] = "As in the FCC's contour"
    return [ours, theirs]


def _height_text(metres: float) -> str:
    return "-" if math.isnan(metres) else f"{rounded_haat_m(metres):g}"


def remarks(finding: Finding, protection: Protection) -> list[str]:
    """The paragraph above a showing's tables: the separation, and what each contour rests on."""
    spacing, found = finding.requirement.limit, []
    if floor := short_spacing_floor(finding):
        found.append(
            f"The separation is {finding.distance_text} km. {sections([spacing.rule])} requires "
            f"{finding.required_text} km, and {sections([floor[0]])} at least {floor[1]:g} km."
        )
    antenna, is_ungiven = protection.theirs.antenna, "counts_at_most" in codes(protection.assumed)
    is_told = is_ungiven or protection.is_all_published or _HAAT_STANDS_IN in codes(protection.assumed)
    if antenna.rcamsl_m is None and antenna.height_agl_m is None and not is_told:
        found.append(
            f"The height of {finding.station.name} above sea level is the average terrain plus the HAAT at which it "
            "counts. It need not be that of its antenna, nor above its ground."
        )
    if protection.is_bound:
        found.append("Where terrain is lacking, a contour is drawn as far out as any terrain could put it.")
    found += about(finding, [one for one in protection.sentences if _IN_THE_TABLES.isdisjoint(codes(one))])
    if protection.is_worst_case:
        why = f"For want of {wanted(protection.lacks)}, the" if protection.lacks else "The"
        found.append(f"{why} contours are those of the worst case, and no measurement. There is {protection.outcome}.")
    return all_filed(found)


def about(finding: Finding, sentences: list[str]) -> list[str]:
    """The reasons with the finding's station called by its name, where the panel calls it "It"."""
    return [restated(one, who=finding.station.name) for one in sentences]


def bearings(gap: Gap) -> list[Bearing]:
    """The radials of a table by bearing, spaced so as to span the other station's contour."""
    azimuths = toward(gap.ours.lat, gap.ours.lon, *gap.theirs.points)[0]
    half_span = float(np.abs(wrapped(azimuths - gap.bearing)).max())
    return gap.by_bearing(next((step for step in _STEPS if step * _EACH_SIDE >= half_span), _STEPS[-1]), _EACH_SIDE)


def bearing_table(gap: Gap) -> tuple[list[list[str]], list[bool]]:
    """The rows of a table by bearing, and for each whether it is that of the tightest point."""
    rows, ours = bearings(gap), LineString(in_plane(AZIMUTHS, gap.ours.distances_km))
    tightest = min(rows, key=lambda row: abs(wrapped(row.azimuth - gap.bearing)))

    def clearance(row: Bearing) -> str:
        if row is tightest:
            return margin_text(gap.margin_km)
        if not row.room_km:  # the radial misses the station's contour, or starts inside it
            return "-"
        if row.room_km < row.distance_km:
            return margin_text(row.room_km - row.distance_km)
        return margin_text(ours.distance(Point(in_plane(np.array([row.azimuth]), np.array([row.room_km]))[0])))

    return [[*bearing_row(row), clearance(row)] for row in rows], [row is tightest for row in rows]


def bearing_row(row: Bearing) -> list[str]:
    return [
        bearing_text(row.azimuth),
        f"{row.erp_kw:.4g}",
        "-" if math.isnan(row.haat_m) else f"{row.haat_m:.1f}",
        f"{row.distance_km:.2f}",
        *(["-", "-"] if row.room_km is None else [f"{row.room_km:.2f}", _difference(row.room_km, row.distance_km)]),
    ]


def _difference(room_km: float, km: float) -> str:
    """The difference of two distances as they are printed, so that the row adds up, but with the true sign."""
    return f"{'-' if room_km < km else '+'}{abs(round(room_km, 2) - round(km, 2)):.2f}"
