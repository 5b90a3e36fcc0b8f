"""A study's contours, their overlaps and its zones of interference, as rows for a map file."""

from __future__ import annotations

from shapely.geometry.base import BaseGeometry

from ..core import geometry
from ..core.study import Study
from ..layers import compat
from ..layers.contours.tables import CONTOURS, contour_row, facility_rows
from ..layers.schemas import Row, Schema
from .words import showings, waivers

OVERLAPS = Schema(
    "overlaps",
    "Overlaps",
    compat.MULTIPOLYGON,
    {"name": str, "site": str, "rule": str, "interference": str, "margin_km": float, "area_km2": float},
)
ZONES = Schema(
    "interference_zones",
    "Zones of interference",
    compat.MULTIPOLYGON,
    {"name": str, "site": str, "field_dbu": float, "radius_m": float},
)
SCHEMAS = (CONTOURS.schema, OVERLAPS, ZONES)


def contour_layers(study: Study) -> dict[str, list[Row]]:
    """The rows of each table of SCHEMAS: the contours, overlaps and zones that the exhibit draws."""
    site = study.proposal.name
    contours, overlaps, zones = facility_rows(site, study.facility), [], []
    for finding, protection in showings.by_contours(study):
        label = finding.station.label
        for gap in protection.gaps if showings.is_drawn(protection) else ():
            for name, contour, sender in ((site, gap.ours, protection.ours), (label, gap.theirs, protection.theirs)):
                bound = " (the most that it could be)" if sender.terrain_gap else ""
                contours.append(contour_row(name + bound, contour, sender.heights.haat_m))
            if gap.margin_km < 0 and not gap.overlap.is_empty:
                figures = round(gap.margin_km, 3), round(gap.overlap_km2, 3)
                overlaps.append(Row((label, site, protection.rule, gap.direction, *figures), _wkb(gap.overlap)))
    for finding, waiver in waivers.waivers(study):
        label, gap = finding.station.label, waiver.gap
        if study.settler and (waiver.is_apart or waiver.is_known):
            theirs = study.settler.neighbours.party(finding.station).transmitters[0]
            contours.append(contour_row(site, gap.ours, gap.sender.heights.haat_m))
            contours.append(contour_row(label, gap.theirs, theirs.heights.haat_m))
        if waivers.has_zone(waiver):
            figures = round(waiver.interfering_dbu, 2), round(1000 * waiver.radius_km, 1)
            zones.append(Row((label, site, *figures), _wkb(waiver.outline)))
    distinct = list({(tuple(row.values[:3]), row.shape): row for row in contours}.values())
    return {CONTOURS.schema.table: distinct, OVERLAPS.table: overlaps, ZONES.table: zones}


def _wkb(shape: BaseGeometry) -> bytes:
    return bytes(geometry.within_180(shape).wkb)
