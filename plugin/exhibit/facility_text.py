"""What the exhibit says of a site's facility."""

from __future__ import annotations

import math

from ..core.contours.facility import Facility
from ..core.contours.installation import HEIGHT_TITLES
from ..core.contours.statements import assumed_height, metres, power_against_class
from ..core.contours.terrain import Terrain
from ..core.vocabulary import FM, TV

_HAAT_RULES = {FM: "73.313", TV: "73.619(b)"}


def headline(facility: Facility | None) -> list[str]:
    """For the title block."""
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


def lines(facility: Facility | None, terrain: Terrain | None) -> list[str]:
    if facility is None:
        return []
    found = [f"{text}." for text in headline(facility)]
    if facility.antenna.lacks_pattern:
        found.append("Pattern: none was given, so the full ERP is used in every direction.")
    if facility.ground is not None:
        found.append(f"Terrain: {facility.ground.source}.")
    found += filter(None, [assumed_height(facility, terrain), _heights(facility), power_against_class(facility)])
    if facility.haat_used_m is not None:
        found += facility.shore_notices(terrain) if terrain else []
    if facility.service_contour and facility.served:
        served = f"Inside the service contour, {facility.service_contour.label}: {facility.served.text}."
        found.append(" ".join([served, *facility.served.notes]))
    if facility.showing:
        found.append(f"Community (47 CFR {facility.showing.rule}): {facility.showing.text}")
    return found + ([f"No contour was computed. {facility.fault}"] if facility.fault else [])
