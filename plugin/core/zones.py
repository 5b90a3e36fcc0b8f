"""FM zones (47 CFR 73.205), TV zones (73.609) and the FM classes each allows (73.210)."""

from __future__ import annotations

from functools import cache

from . import geography
from .channels import band_of
from .resources import rule_table
from .station import Station
from .vocabulary import FM, TV, US

# A city cut by a zone line lies wholly on one side of it, which a polygon cannot tell.
NEAR_LINE_KM = 10.0
DRAWN_ZONES = {FM: ("I", "I-A"), TV: ("I", "III")}


def in_band(zone: str | None, band: str) -> str:
    """The zone as that band has it. FM has no Zone III and TV no Zone I-A: that ground is their Zone II."""
    return zone if zone in DRAWN_ZONES[band] else "II"


def zone_at(band: str, lat: float, lon: float) -> str:
    return in_band(geography.region_at("zones", lat, lon), band)


def zone_of(band: str, given: str, lat: float, lon: float) -> str:
    return in_band(given, band) if given else zone_at(band, lat, lon)


def station_zone(station: Station) -> str:
    """The zone that a station is in; empty for a foreign one."""
    return zone_of(band_of(station.channel), station.zone, station.lat, station.lon) if station.country == US else ""


def near_line(band: str, lat: float, lon: float) -> tuple[str, float] | None:
    """The zone whose line passes close by, and how close."""
    for zone in DRAWN_ZONES[band]:
        km = geography.lines("zone_lines", zone).distance_km(lat, lon, NEAR_LINE_KM)
        if km is not None:
            return zone, km
    return None


@cache
def allowed_classes(fm_zone: str) -> tuple[str, ...]:
    rows = rule_table("fm_classes")
    return tuple(row["fm_class"] for row in rows if row["area"] == "general" and fm_zone in row["fm_zones"].split(";"))


@cache
def class_figure(fm_class: str, column: str, islands: bool = False) -> float | None:
    """A class's `max_erp_kw` or `class_contour_km` (73.211)."""
    area = "PR_VI" if islands else "general"
    rows = (row for row in rule_table("fm_classes") if (row["area"], row["fm_class"]) == (area, fm_class))
    return next((float(row[column]) for row in rows), None)
