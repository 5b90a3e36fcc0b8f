"""What the exhibit says of a site's facility."""

from __future__ import annotations

from ..core.contours.facility import Facility
from ..core.contours.power import rounded_haat_m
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


def lines(facility: Facility | None, terrain: Terrain | None) -> list[str]:
    if facility is None:
        return []
    found = [f"{text}." for text in headline(facility)]
    if facility.ground is not None:
        found.append(f"Terrain: {facility.ground.source}.")
    if facility.haat_used_m is not None:
        site = facility.proposal
        rule = "73.684" if site.service == TV else _HAAT_RULES[site.band]
        most = "" if facility.most_erp_kw is None else f" The class allows {facility.most_erp_kw:g} kW at that height."
        found.append(f"HAAT: {rounded_haat_m(facility.haat_used_m):g} m, on eight radials (47 CFR {rule}).{most}")
        found += facility.shore_notices(terrain) if terrain else []
    if facility.service_contour and facility.served:
        served = f"Inside the service contour, {facility.service_contour.label}: {facility.served.text}."
        found.append(" ".join([served, *facility.served.notes]))
    if facility.showing:
        found.append(f"Community (47 CFR {facility.showing.rule}): {facility.showing.text}")
    return found + ([f"No contour was computed. {facility.fault}"] if facility.fault else [])
