"""Sentences on a facility's height, power and coverage, for the panel and the exhibit."""

from __future__ import annotations

import math

import numpy as np

from ..reasons import Wording, joined
from ..station import Station
from ..vocabulary import LICENSED, SHORT
from . import power
from .antenna import HEIGHT_TITLES
from .community import RESERVED_SHARE, Showing, percent_text
from .facility import Facility
from .levels import RESERVED_COMMUNITY_RULE
from .terrain import Terrain

_ASK = "Enter the real tower's height above ground."
_HAAT_ASSUMED = Wording("assumed_haat_needs", "The assumed HAAT, {height}, {tower} here.", _ASK)
_HEIGHT_BROUGHT = Wording("height_brought_along", "The {whose}, {height}, is assumed.", _ASK)
_BROUGHT_NEEDS = Wording("brought_height_needs", "The {whose}, {height}, is assumed. It {tower} here{today}.", _ASK)


def metres(height_m: float) -> str:
    return f"{power.rounded_haat_m(height_m):g} m"


def against_ground(height_agl_m: float) -> str:
    return f"{metres(abs(height_agl_m))} {'below' if height_agl_m < 0 else 'above'} ground"


def _present_height_m(station: Station, terrain: Terrain | None) -> float:
    """The height of a station's antenna above the ground; NaN if it is not known."""
    if station.height_agl_m is not None:
        return station.height_agl_m
    if station.rcamsl_m is None or terrain is None:
        return math.nan
    return station.rcamsl_m - float(terrain.heights(np.array([station.lat]), np.array([station.lon]))[0])


def assumed_height(facility: Facility, terrain: Terrain | None = None) -> str:
    """What tower a height that nobody gave would take. `terrain` tells the present tower of a station that moves."""
    name, record, needed_m = facility.height_given, facility.height_brought_from, facility.heights.height_agl_m
    needs = "puts the" if needed_m < 0 else "needs an"
    tower = "" if math.isnan(needed_m) else f"{needs} antenna {against_ground(needed_m)}"
    if record is None:
        is_said = tower and facility.is_height_assumed and name == "haat_m"
        return _HAAT_ASSUMED(height=metres(facility.heights.haat_m), tower=tower) if is_said else ""
    title = HEIGHT_TITLES[name] if name == "haat_m" else f"height {HEIGHT_TITLES[name]}"
    whose = f"licensed {title} of {record.name}" if record.status == LICENSED else f"{title} on file for {record.name}"
    height = metres(getattr(record, name))
    if not tower or name == "height_agl_m":
        return _HEIGHT_BROUGHT(whose=whose, height=height)
    present_m = _present_height_m(record, terrain)
    today = f", against {metres(present_m)} today" if present_m > 0 else ""
    return _BROUGHT_NEEDS(whose=whose, height=height, tower=tower, today=today)


def power_against_class(facility: Facility) -> str:
    """How the power stands against the class's maximum; empty if there is none, or the HAAT is not known."""
    limits, most_kw, erp_kw = facility.limits, facility.most_erp_kw, facility.antenna.erp_kw
    if limits is None or most_kw is None or erp_kw is None:
        return ""
    if facility.power_warnings:
        return joined(facility.power_warnings)
    haat_m = facility.heights.haat_m
    allows = f"{limits.name} allows {most_kw:g} kW at {metres(haat_m)} HAAT."
    if erp_kw > most_kw and power.is_within(limits, erp_kw, haat_m):
        allows += f" {_by_rounding(limits, erp_kw, most_kw, haat_m)}"
    if facility.is_as_licensed:
        return f"{_as_licensed(facility, limits)} For new facilities, {allows}"
    return f"Class {facility.falls_in_class} facilities. {allows}" if facility.falls_in_class else allows


def _as_licensed(facility: Facility, limits: power.ClassLimits) -> str:
    listed_m, computed = facility.antenna.haat_m, metres(facility.heights.haat_m)
    licensed = f"Licensed as {limits.name} with {facility.antenna.erp_kw:g} kW"
    if listed_m is None:
        return f"{licensed}."
    differs = f" The HAAT computed from this terrain, {computed}, differs; the license stands."
    return f"{licensed} at {metres(listed_m)} HAAT." + (differs if computed != metres(listed_m) else "")


def _by_rounding(limits: power.ClassLimits, erp_kw: float, most_kw: float, haat_m: float) -> str:
    rounded_kw = power.rounded_erp_kw(erp_kw, limits.name)
    if rounded_kw <= most_kw:
        return f"{erp_kw:g} kW passes too, since it is rounded to {rounded_kw:g} kW."
    km = math.floor(100 * power.reference_km(rounded_kw, haat_m)) / 100  # down, so that it never prints as the half
    return (
        f"{erp_kw:g} kW passes too: its reference distance, {km:.2f} km, is rounded to the nearest "
        f"{limits.step_km:g} km, and is then within the class's {limits.contour_km:g} km ({limits.rule})."
    )


def shortfall_in_brief(facility: Facility, showing: Showing) -> str:
    """One line for a showing that is not clear. If it is for review, the reason takes the place of the rule."""
    share = percent_text(showing.area_pct / 100)
    if showing.verdict == SHORT or facility.is_estimate:
        return f"Community coverage {'estimate' if facility.is_estimate else 'SHORT'}: {share} ({showing.rule})"
    return joined([f"Coverage for review: {share},", _why_for_review(facility, showing)])


def _why_for_review(facility: Facility, showing: Showing) -> str:
    community, people_pct = facility.community, showing.people_pct or 0.0
    if community and community.doubts:
        return "but a doubtful outline"
    if showing.rule == RESERVED_COMMUNITY_RULE:
        counted_pct = people_pct if community and community.people_can_settle else 0.0
        if max(showing.area_pct, counted_pct) < 100 * RESERVED_SHARE:
            return "so count its people"
    elif showing.area_pct < 100:
        return (
            f"but {percent_text(people_pct / 100)} of people"
            if people_pct > showing.area_pct
            else "which may be enough"
        )
    return joined(["but", facility.doubt_in_brief])
