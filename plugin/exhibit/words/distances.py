"""The distances of 73.208(c), worked for a reviewer to check by hand."""

from __future__ import annotations

import math

from ...core import distance
from ...core.coordinates import dms_pair, second_decimals
from ...core.finding import Finding
from ...core.study import Study
from ...core.vocabulary import SHORT
from .filing import filed
from .spacings import claim_on, contours_decide, has_distance_rule

_MOST_EXTRA_DECIMALS = 5


def to_work(study: Study) -> list[Finding]:
    """The spacings that the filing rests on, under 73.215 or a claim; then the one that decides the verdict."""
    ruled = list(filter(has_distance_rule, study.findings))
    relied_on = [one for one in ruled if (one.is_short_spaced and one.is_by_contours) or claim_on(one)]
    limiting = next(iter(ruled), study.limiting)
    if contours_decide(study):  # only a true spacing is worked, and only if it is close
        return [one for one in ruled if one.limit.short and one.margin_km < one.limit.step_km]
    found = relied_on if limiting is None or any(one is limiting for one in relied_on) else [*relied_on, limiting]
    return [one for one in found if not one.waiver]  # a waiver rests on fields, whatever the distance


def worked_steps(finding: Finding) -> list[str]:
    """The steps of 73.208(c) for a finding, with as many decimals as it takes to redo them to the true result."""
    if finding.requirement.published_km:
        return [
            "The published National Atlas distance is used, so there is nothing to compute.",
            filed(finding.sentence_reason),
        ]
    decimals = max(finding.decimals, 4)
    for extra in range(_MOST_EXTRA_DECIMALS + 1):
        steps, km = _steps(finding, extra)
        if round(km, decimals) == round(finding.distance_km, decimals):
            break
    return [
        *steps,
        f"(7)  DIST = sqrt(NS² + EW²) = {finding.distance_km:.{decimals}f} km",
        f"(8)  To the nearest {finding.limit.step_km:g} km, halves up: {finding.rounded_km:g} km{_against(finding)}.",
    ]


def _steps(finding: Finding, extra: int) -> tuple[list[str], float]:
    """The first six steps, with `extra` decimals, and the distance that their printed figures come to."""
    of_degrees, of_rates, of_km = 6 + extra, 5 + extra, 4 + extra
    site, station = finding.proposal, finding.station
    lat, lon, other_lat, other_lon = (round(one, of_degrees) for one in (*site.point, *station.point))
    middle = round((lat + other_lat) / 2, of_degrees)
    per_lat, per_lon = (round(float(one), of_rates) for one in distance.km_per_degree(middle))
    north, east = abs(lat - other_lat), abs(distance.wrapped(lon - other_lon))
    north_km, east_km = round(per_lat * north, of_km), round(per_lon * east, of_km)

    def degrees(value: float) -> str:
        """An angle without trailing zeros past the sixth decimal, which would claim more than the data gives."""
        text = f"{value:.{of_degrees}f}"
        return text[: max(len(text.rstrip("0")), len(text) - extra)]

    def point(name: str, lat: float, lon: float) -> str:
        return f"{name}: {dms_pair(lat, lon, second_decimals(lat, lon))} = {degrees(lat)}, {degrees(lon)}"

    steps = [
        f"(1)  {point('Site', *site.point)};  {point(station.label, *station.point)}",
        f"(2)  ML = ({degrees(lat)} + {degrees(other_lat)}) / 2 = {degrees(middle)}",
        f"(3)  KPDlat = 111.13209 - 0.56605 cos(2 ML) + 0.00120 cos(4 ML) = {per_lat:.{of_rates}f}",
        f"(4)  KPDlon = 111.41513 cos(ML) - 0.09455 cos(3 ML) + 0.00012 cos(5 ML) = {per_lon:.{of_rates}f}",
        f"(5)  NS = {per_lat:.{of_rates}f} x {degrees(north)} = {north_km:.{of_km}f} km",
        f"(6)  EW = {per_lon:.{of_rates}f} x {degrees(east)} = {east_km:.{of_km}f} km",
    ]
    return steps, math.hypot(north_km, east_km)


def _against(finding: Finding) -> str:
    if not has_distance_rule(finding):
        return ""
    limit = finding.requirement.limit if finding.is_by_contours else finding.limit
    is_excused = finding.is_by_contours or (claim_on(finding) and limit.outer.holds(finding.distance_km))
    judged = SHORT if is_excused else limit.verdict_at(finding.distance_km)
    return f", against the {finding.required_text} km of {limit.rule}: {judged}"
