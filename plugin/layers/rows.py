"""Records and results as rows of the layers in schemas.py. The panel, the algorithms and the exports all use these."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ..core import geometry
from ..core.channel_search import Option, highest_classes
from ..core.channels import frequency_text
from ..core.coordinates import LATITUDE, LONGITUDE, dms
from ..core.nearest import NearestPoint
from ..core.notices import ANALOG_NOTICE
from ..core.proposal import Proposal, claims_to_text
from ..core.rings import Ring
from ..core.siting import COVERAGE_NOTICE, Area
from ..core.station import Station
from ..core.study import Study
from ..core.vocabulary import REVIEW, TV
from ..core.zones import station_zone
from ..readers.reading import SkippedRow
from .schemas import Row


def station_row(one: Station) -> Row:
    values = (
        one.call_sign,
        one.facility_id,
        one.service,
        one.channel,
        one.station_class,
        one.zone,
        one.status,
        one.community,
        one.state,
        one.country,
        one.erp_kw,
        one.haat_m,
        one.file_number,
        one.point_kind,
        one.contour_km,
        one.fcc_service,
        one.fcc_status,
        one.licensee,
        1 if one.reading_service else None,
        one.source,
    )
    return Row(values, (one.lat, one.lon))


def site_row(site: Proposal, checks: Iterable[Any] = ()) -> Row:
    values = (
        site.name,
        site.service,
        site.channel,
        site.station_class,
        site.zone,
        site.facility_id,
        site.community,
        site.state,
        site.proceeding,
        site.point_kind,
        claims_to_text(site.claims),
        " ".join(site.notices),
    )
    return Row((*values, *checks), (site.lat, site.lon))


def check_values(study: Study) -> tuple[Any, ...]:
    margin, limiting = (study.limiting.margin_km, study.limiting.station.name) if study.limiting else (None, None)
    warnings = " | ".join([*study.warnings, *study.notices])
    return study.verdict, study.proposal.zone_used, len(study.conflicts), margin, limiting, warnings


def unchecked_values(reason: str) -> tuple[Any, ...]:
    return REVIEW, None, None, None, None, f"Not checked: {reason}"


def finding_rows(study: Study) -> list[Row]:
    rows = []
    for finding in study.findings:
        station, limit = finding.station, finding.limit
        values = (
            study.proposal.name,
            station.call_sign or station.name,
            station.facility_id,
            station.channel or None,
            station.station_class,
            station.status_text,
            station.community,
            station.state,
            station.country,
            station.file_number,
            limit.rule,
            limit.relation,
            finding.distance_km,
            finding.azimuth,
            limit.required_km,
            limit.inner_km,
            finding.margin_km,
            finding.verdict,
            finding.note,
            station.service,
            finding.measured_to,
            station.short_label,
        )
        rows.append(Row(values, (station.lat, station.lon)))
    return rows


def ring_shape(ring: Ring, at_table_figure: bool = False) -> bytes:
    return geometry.band_wkb(ring.station.lat, ring.station.lon, *ring.radii(at_table_figure))


def ring_row(ring: Ring, site: str, at_table_figure: bool = False) -> Row:
    station = ring.station
    values = (
        site,
        station.call_sign or station.name,
        ring.rule,
        ring.requirement.limit.relation,
        station.station_class,
        station_zone(station),
        ring.band.outer_km,
        ring.band.inner_km,
        ring.verdict,
        station.facility_id,
        station.channel or None,
        ring.edge,
        round(ring.radii(at_table_figure)[1], 4),
        ring.label,
    )
    return Row(values, ring_shape(ring, at_table_figure))


def area_rows(area: Area, shades: Iterable[str]) -> list[Row]:
    lapsed = [ANALOG_NOTICE] if area.proposal.service == TV else []
    note = " ".join([area.summary, *lapsed, *area.warnings])
    return [
        Row((area.proposal.name, area.area_km2(shade), shade, note), bytes(geometry.within_180(area.shades[shade]).wkb))
        for shade in shades
        if not area.shades[shade].is_empty
    ]


def nearest_row(point: NearestPoint, site: str) -> Row:
    origin = point.community or point.origin
    printed = dms(point.lat, LATITUDE, 0), dms(point.lon, LONGITUDE, 0)
    note = f"{point.restriction} {COVERAGE_NOTICE}"
    return Row((site, *printed, *point.offset_from(origin), origin.name, note), (point.lat, point.lon))


def option_rows(options: list[Option], site: Proposal) -> list[Row]:
    highest = highest_classes(options)
    lapsed = ANALOG_NOTICE if site.service == TV else ""
    return [
        Row(
            (
                site.name,
                option.channel,
                option.station_class,
                option.verdict,
                option.margin_km,
                option.limiting.name if option.limiting else None,
                frequency_text(option.channel),
                int(highest.get(option.channel) is option),
                f"{option.note} {lapsed}".strip(),
            )
        )
        for option in options
    ]


def skipped_rows(skipped: Iterable[SkippedRow]) -> list[Row]:
    """Those that may be stations come first."""
    return [Row(row[:3]) for row in sorted(skipped, key=lambda row: row.harmless)]
