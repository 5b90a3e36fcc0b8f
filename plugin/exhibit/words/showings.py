"""The contour protection showings of a study, in words and figures."""

from __future__ import annotations

import math

import numpy as np
from shapely.geometry import LineString, Point

from ...core.contours.sphere import AZIMUTHS, toward
from ...core.contours.statements import metres
from ...core.contours.transmitter import Transmitter
from ...core.coordinates import dms_pair
from ...core.distance import wrapped
from ...core.finding import Finding
from ...core.protection.gap import CAUSED, Bearing, Gap
from ...core.protection.party import wanted
from ...core.protection.showing import Protection
from ...core.protection.sightlines import in_plane
from ...core.rules import fm
from ...core.study import Study
from ...core.vocabulary import CLEAR
from .filing import all_filed, sections
from .outcome import STATES

_EACH_SIDE = 10  # radials in a table, on either side of the tightest
_STEPS = (1, 2, 3, 5, 10)  # degrees between them


def by_contours(study: Study) -> list[tuple[Finding, Protection]]:
    """The tightest first. What a request that is not made would come to is no part of a filing."""
    found = [(one, one.protection) for one in study.shown_findings if one.protection and one.is_by_contours]
    return sorted(found, key=lambda pair: (not is_drawn(pair[1]), pair[1].margin_km))


def is_drawn(protection: Protection) -> bool:
    """Without terrain a contour is only the most that it could be, which shows nothing unless even that is clear."""
    return protection.verdict == CLEAR or not protection.is_bound


def margin_text(km: float) -> str:
    """Never flattering: a gap is rounded down, and an overlap up."""
    return f"{math.floor(100 * km + 1e-6) / 100:+.2f}"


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
        STATES[protection.verdict] + "; terrain lacking" * protection.is_bound,
    ]


def gap_title(gap: Gap, name: str) -> str:
    return f"{gap.direction.capitalize()}: proposed {gap.ours.level.label} against {name} {gap.theirs.level.label}"


def gap_result(gap: Gap) -> str:
    km, where = margin_text(gap.margin_km)[1:], f"at {dms_pair(*gap.point)}"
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
        *("-" if math.isnan(height) else metres(height)[:-2] for height in heights),
        "Directional" if one.antenna.pattern else "Full ERP in every direction",
    ]


def remarks(finding: Finding, protection: Protection) -> list[str]:
    floor = fm.contour_floor(finding.proposal, finding.station, finding.requirement.limit)
    found = []
    if finding.is_short_spaced and floor:
        found.append(
            f"The separation is {finding.distance_text} km. {sections([finding.requirement.limit.rule])} requires "
            f"{finding.required_text} km, and {sections([fm.CONTOUR_RULE])} at least {floor.outer_km:g} km."
        )
    if protection.theirs.antenna.rcamsl_m is None and protection.theirs.antenna.height_agl_m is None:
        found.append(
            f"The height of {finding.station.name} above sea level is the average terrain plus the HAAT at which it "
            "counts. It need not be that of its antenna, nor above its ground."
        )
    if protection.is_bound:
        found.append("Where terrain is lacking, a contour is drawn as far out as any terrain could put it.")
    said = protection.sentences[1 + bool(protection.lacks) :]
    worst = [f"For want of {wanted(protection.lacks)}, the contours are those of the worst case."] * bool(
        protection.lacks
    )
    return all_filed([*found, *about(finding, said), *worst])


def about(finding: Finding, sentences: list[str]) -> list[str]:
    """The panel's sentences call the other station it, and the proposal the site."""
    name = finding.station.name
    return [name + text[2:] if text.startswith(("It counts", "It is", "It exceeds")) else text for text in sentences]


def bearings(gap: Gap) -> list[Bearing]:
    """Spaced so as to span the other station's contour."""
    azimuths = toward(gap.ours.lat, gap.ours.lon, *gap.theirs.points)[0]
    half_span = float(np.abs(wrapped(azimuths - gap.bearing)).max())
    return gap.by_bearing(next((step for step in _STEPS if step * _EACH_SIDE >= half_span), _STEPS[-1]), _EACH_SIDE)


def bearing_table(gap: Gap) -> tuple[list[list[str]], list[bool]]:
    """The rows, and which is of the tightest point. Its clearance is the gap's margin."""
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
    """Of the printed figures, so that the row adds up; but with the true sign."""
    return f"{'-' if room_km < km else '+'}{abs(round(room_km, 2) - round(km, 2)):.2f}"
