"""A study's contours, their overlaps and its zones of interference, as rows for a map file."""

from __future__ import annotations

import math

from shapely.geometry.base import BaseGeometry

from ..core import geometry
from ..core.finding import Finding
from ..core.protection.gap import Gap
from ..core.protection.unknowns import FACILITIES
from ..core.study import Study
from ..layers import compat
from ..layers.contours.tables import CONTOURS, contour_row, facility_rows
from ..layers.schemas import Row, Schema
from .words import showings, waivers
from .words.statement import stand_ins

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
_BOUND = " (the most that it could be)"


def contour_layers(study: Study) -> dict[str, list[Row]]:
    """The rows of each table of SCHEMAS: the contours, overlaps and zones that the exhibit draws."""
    site, facility = study.proposal.name, study.facility
    assumed = stand_ins(facility) if facility else ""
    ours = f"{site} (assuming {assumed})" if assumed else site
    contours, overlaps, zones = facility_rows(ours, facility), [], []

    def add_contours(finding: Finding, gap: Gap) -> None:
        party = showings.station_contours(study, finding)
        contours.append(
            contour_row(ours + (_BOUND if gap.sender.terrain_gap else ""), gap.ours, gap.sender.heights.haat_m)
        )
        if party:
            haat_m = math.nan if FACILITIES in party.unknowns else party.transmitters[0].heights.haat_m
            whose = " (the FCC's)" if party.is_published(gap.theirs.level) else _BOUND if party.lacks else ""
            contours.append(contour_row(finding.station.label + whose, gap.theirs, haat_m))

    for finding, protection in showings.by_contours(study):
        for gap in (*protection.gaps, *protection.also) if showings.is_drawn(protection) else ():
            add_contours(finding, gap)
            if gap in protection.gaps and gap.margin_km < 0 and not gap.overlap.is_empty:
                label = finding.station.label + (_BOUND if protection.is_worst_case else "")
                figures = round(gap.margin_km, 3), round(gap.overlap_km2, 3)
                overlaps.append(Row((label, site, protection.rule, gap.direction, *figures), _wkb(gap.overlap)))
    for finding, waiver in waivers.waivers(study):
        if waiver.is_apart or waiver.is_known:
            add_contours(finding, waiver.gap)
        if waivers.has_zone(waiver):
            label = finding.station.label + (_BOUND if waiver.lacks else "")
            figures = round(waiver.interfering_dbu - waiver.fading_db, 2), round(1000 * waiver.widest_km, 1)
            zones.append(Row((label, site, *figures), _wkb(waiver.outline)))
    distinct = list({(tuple(row.values[:3]), row.shape): row for row in contours}.values())
    return {CONTOURS.schema.table: distinct, OVERLAPS.table: overlaps, ZONES.table: zones}


def _wkb(shape: BaseGeometry) -> bytes:
    return bytes(geometry.within_180(shape).wkb)
