"""Records and results as rows of the layers in schemas.py. The panel, the algorithms and the exports all use these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from types import SimpleNamespace as Item
from typing import Any

from ..core import geometry
from ..core.channel_search import RESERVED_NOTE, Option, highest_classes
from ..core.channels import frequency_text
from ..core.checks.assessment import assessment_of
from ..core.checks.check import Check
from ..core.coordinates import LATITUDE, LONGITUDE, dms
from ..core.nearest import NearestPoint
from ..core.notices import ANALOG_NOTICE
from ..core.offers.figures import Figures
from ..core.proposal import Proposal
from ..core.rings import Ring, is_same_station
from ..core.siting import Area
from ..core.station import Station
from ..core.study import Study
from ..core.vocabulary import NOT_ESTABLISHED, REVIEW, TV
from ..core.zones import station_zone
from ..readers.reading import SkippedRow
from .schemas import (
    AREAS,
    CHANNELS,
    CHECKED_SITES,
    CHECKS,
    FINDINGS,
    NEAREST,
    REJECTED,
    RINGS,
    RULE_CHECKS,
    SITES,
    STATIONS,
    Row,
)


def station_row(one: Station) -> Row:
    return STATIONS.row(one, one.point)


def station_rows(stations: Sequence[Station]) -> list[Row]:
    return list(map(Row, STATIONS.values_of_each(stations), [one.point for one in stations]))


def site_row(site: Proposal, checks: Iterable[Any] = ()) -> Row:
    """A row of SITES; with the values of CHECKS, one of CHECKED_SITES."""
    results = tuple(checks)
    if not results:
        return SITES.row(site, site.point)
    return checked_row(dict(zip(SITES.columns, SITES.values(site))), results, site.point)


def checked_row(site: Mapping[str, Any], checks: Iterable[Any], point: tuple[float, float] | None) -> Row:
    """A row of CHECKED_SITES, from a site's values by column and its values of CHECKS."""
    values = {**site, **dict(zip(CHECKS.columns, checks))}
    return Row(tuple(map(values.get, CHECKED_SITES.columns)), point)


def check_values(study: Study) -> tuple[Any, ...]:
    return CHECKS.values(study)


def unchecked_warning(reason: str) -> str:
    return f"Not checked: {reason}"


def unchecked_values(reason: str) -> tuple[Any, ...]:
    values = {"verdict": REVIEW, "warnings": unchecked_warning(reason), "outcome": NOT_ESTABLISHED}
    return tuple(map(values.get, CHECKS.columns))


def check_rows(study: Study) -> list[Row]:
    return [RULE_CHECKS.row(Item(item=one, site=study.proposal.name)) for one in assessment_of(study).checks]


def unchecked_check_row(site: str, reason: str) -> Row:
    """The one row of the Checks table for a site that could not be studied."""
    return RULE_CHECKS.row(
        Item(item=Check("", "The site's data", NOT_ESTABLISHED, unchecked_warning(reason)), site=site)
    )


def finding_rows(study: Study) -> list[Row]:
    return [FINDINGS.row(Item(item=one, site=study.proposal.name), one.station.point) for one in study.findings]


def ring_shape(ring: Ring, at_table_figure: bool = False) -> bytes:
    return geometry.band_wkb(ring.station.lat, ring.station.lon, *ring.radii(at_table_figure))


def ring_row(ring: Ring, site: str, at_table_figure: bool = False, is_repeated: bool = False) -> Row:
    radius_km = round(ring.radii(at_table_figure)[1], 4)
    fringe_km = round(radius_km - ring.fringe_radii(at_table_figure)[0], 4) if ring.is_fringe else None
    drawing = {"radius_km": radius_km, "fringe_km": fringe_km, "repeated": 1 if is_repeated else None}
    item = Item(item=ring, site=site, zone=station_zone(ring.station), **drawing)
    return RINGS.row(item, ring_shape(ring, at_table_figure))


def ring_rows(rings: Iterable[Ring], site: str, at_table_figure: bool = False) -> list[Row]:
    """The rings as rows for a map. One that lies on another of the same station is marked as repeated."""
    earlier: dict[tuple[Any, ...], list[Station]] = {}
    found = []
    for ring in rings:
        alike = earlier.setdefault((ring.station.channel, ring.band, ring.edge, ring.verdict), [])
        found.append(ring_row(ring, site, at_table_figure, any(map(partial(is_same_station, ring.station), alike))))
        alike.append(ring.station)
    return found


def area_rows(area: Area, shades: Iterable[str]) -> list[Row]:
    lapsed = [ANALOG_NOTICE] if area.proposal.service == TV else []
    note = " ".join([area.summary, *lapsed, *area.warnings])
    return [
        AREAS.row(Item(area=area, shade=shade, note=note), bytes(geometry.within_180(area.shades[shade]).wkb))
        for shade in shades
        if shade in area.shades and not area.shades[shade].is_empty
    ]


def nearest_row(point: NearestPoint, site: str) -> Row:
    printed = {"latitude": dms(point.lat, LATITUDE, 0), "longitude": dms(point.lon, LONGITUDE, 0)}
    item = Item(item=point, site=site, origin=point.community or point.origin, **printed)
    return NEAREST.row(item, (point.lat, point.lon))


def option_rows(
    options: list[Option],
    site: Proposal,
    shortfall_on: Callable[[int, str], str] | None = None,
    figures_on: Callable[[int, str], Figures] | None = None,
) -> list[Row]:
    highest = highest_classes(options)
    lapsed = ANALOG_NOTICE if site.service == TV else ""

    def note(option: Option) -> str:
        shortfall = shortfall_on(option.channel, option.station_class) if shortfall_on else ""
        detail = option.prospect.detail if option.prospect else ""
        reserved = RESERVED_NOTE if option.is_reserved else ""
        return " ".join(filter(None, (option.note, detail, shortfall, reserved, lapsed)))

    return [
        CHANNELS.row(
            Item(
                item=option,
                site=site.name,
                frequency=frequency_text(option.channel),
                highest=int(highest.get(option.channel) is option),
                note=note(option),
                figures=figures_on(option.channel, option.station_class) if figures_on else Figures(),
            )
        )
        for option in options
    ]


def skipped_rows(skipped: Iterable[SkippedRow]) -> list[Row]:
    """An import's skipped rows, with those that may be stations first."""
    return [REJECTED.row(row) for row in sorted(skipped, key=lambda row: row.harmless)]
