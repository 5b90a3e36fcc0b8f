"""The highest non-directional ERP at the site and its height, and what limits it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from .. import notices
from ..channels import SECOND, fm_relation
from ..contours import power
from ..contours.pattern import Pattern
from ..coverage import listed
from ..distance import azimuth, distance_km
from ..gaps.wording import Missing
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, LPFM, UNREADABLE, US
from .ceiling import BY_CLASS, UNLIMITED_KW, MaxErpSolver, class_limits_of, most_kw
from .duties import SHORT_SPACED
from .obstacles import TRIGGERS, Obstacle, walls
from .settling import ContourCheck


class Highest(NamedTuple):
    """`erp_kw` is within the class and keeps the guard: 0 if no power is clear, None if there is no telling."""

    erp_kw: float | None
    sentence: str
    fileable_kw: float | None = None  # the next power down that an authorization can state
    station: Station | None = None  # None if the class or the service limits it
    bearing: float | None = None
    needs_request: bool = False  # of 73.215
    # Spacings that stay for review at any power leave `erp_kw` None. The other fields are then as if they were met.
    left_aside: tuple[Obstacle, ...] = ()
    apart_kw: float | None = None
    drawback: str = ""  # what else would keep that power from being granted

    @property
    def proviso(self) -> str:
        labels = list(dict.fromkeys(one.station.label for one in self.left_aside))
        return f"At any power, the spacing to {listed(labels)} still needs review." if labels else ""


def why_unknown(settler: ContourCheck, missing: Sequence[Missing], at_site: bool = True) -> str:
    """Why no power or pattern can be offered; empty if one may be."""
    site = settler.site
    reasons = [
        settler.sender.terrain_gap * at_site,
        *settler.facility.height_doubts,
        *(one.text for one in missing),
        *([] if site.service == FM_TRANSLATOR else notices.proposal_doubts(site)),
        "" if most_kw(settler) else "Its service or class has no maximum here.",
    ]
    return next(filter(None, reasons), "")


def highest_of(settler: ContourCheck, missing: Sequence[Missing]) -> Highest:
    why = why_unknown(settler, missing)
    if why:
        return Highest(None, f"The highest ERP is not known. {why}")
    result, found = _highest(settler, ())
    screens = tuple(one for one in found if _is_screen(settler, one))
    apart = _highest(settler, screens)[0] if result.erp_kw is None and screens else result
    if apart is result:
        return result
    apart = apart._replace(erp_kw=None, left_aside=screens, apart_kw=apart.erp_kw)
    return apart._replace(sentence=f"{apart.proviso} For the other stations: {apart.sentence}")


def _is_screen(settler: ContourCheck, obstacle: Obstacle) -> bool:
    """Whether it puts the site under review by distance alone, with no contour to keep off."""
    km = distance_km(*settler.site.point, *obstacle.station.point)
    if obstacle.duty or obstacle.exempt_kw or obstacle.rule in TRIGGERS or obstacle.station.service == UNREADABLE:
        return False
    return bool(obstacle.review and obstacle.review.holds(km) and not (obstacle.short and obstacle.short.holds(km)))


def _highest(settler: ContourCheck, leaving_aside: Sequence[Obstacle]) -> tuple[Highest, list[Obstacle]]:
    ceiling, found = MaxErpSolver.at_site(settler, leaving_aside)
    erp_kw, cause, bearing = (one[0].item() for one in (ceiling.settle().erp_kw, ceiling.causes, ceiling.bearings))
    if cause == BY_CLASS:
        result = _by_class(settler, erp_kw)
    else:
        obstacle = found[cause]
        bearing = azimuth(*settler.site.point, *obstacle.station.point) if math.isnan(bearing) else bearing
        result = _by_station(settler, erp_kw, obstacle, bearing)._replace(station=obstacle.station, bearing=bearing)
    if not result.erp_kw:
        return result, found
    fileable_kw = power.erp_step_below_kw(result.erp_kw, settler.site.service)
    needs_request = any(found[cause].rule == SHORT_SPACED for cause, _, _ in ceiling.standing)
    against = drawbacks(settler, fileable_kw)
    sentences = [
        result.sentence,
        *_caveats(settler, result.erp_kw, fileable_kw),
        *against,
        *_channel_six(settler, found),
    ]
    sentences += ["It needs a request under 73.215."] * (needs_request and not settler.site.contour_protection)
    result = result._replace(sentence=" ".join(sentences), drawback=" ".join(against))
    return result._replace(fileable_kw=fileable_kw, needs_request=needs_request), found


def _by_class(settler: ContourCheck, erp_kw: float) -> Highest:
    site, limits = settler.site, class_limits_of(settler)
    if erp_kw >= UNLIMITED_KW:
        return Highest(None, "No Class A station limits the ERP. TV's own limits of power are not checked.")
    if not erp_kw:
        return Highest(0.0, f"No ERP is clear. {notices.class_warning(site, site.zone_used) or ''}".strip())
    allows = f"{limits.name} allows" if limits else "74.1235 allows"
    return Highest(erp_kw, f"The highest non-directional ERP is {erp_kw:g} kW, all that {allows} at this height.")


def _by_station(settler: ContourCheck, erp_kw: float, obstacle: Obstacle, bearing: float) -> Highest:
    label, km = obstacle.station.label, distance_km(*settler.site.point, *obstacle.station.point)
    is_by_distance = bool(obstacle.review and obstacle.review.holds(km))
    lacks_terrain = not is_by_distance and any(wall.is_bound for wall in walls(settler, obstacle))
    if math.isnan(erp_kw):
        why = f"it needs the terrain around {label}" if lacks_terrain else f"the spacing to {label} needs review"
        return Highest(None, f"The highest ERP is not known: {why}.")
    if not erp_kw:
        rule = "73.215(e)" if obstacle.rule == SHORT_SPACED else obstacle.rule
        why = f"too close to {label} at any power ({rule})" if is_by_distance else f"in or at the contour of {label}"
        site, station = settler.site, obstacle.station
        if site.service == LPFM and station.country == US and fm_relation(site.channel, station.channel) == SECOND:
            return Highest(0.0, f"No ERP is clear without a waiver of the spacing to {label}: see its finding.")
        return Highest(0.0, f"No ERP is clear: the site is {why}. A power map shows where some would be.")
    text = f"The highest non-directional ERP is {erp_kw:g} kW, limited by {label} on bearing {round(bearing) % 360}°."
    return Highest(erp_kw, text + " Its terrain is missing, and may allow more." * lacks_terrain)


def drawbacks(settler: ContourCheck, erp_kw: float, pattern: Pattern | None = None) -> list[str]:
    """What else would keep such a facility from being granted: the class's minimum, and the community."""
    antenna = settler.sender.antenna._replace(erp_kw=erp_kw, directional=bool(pattern), pattern=pattern, rotation=0.0)
    facility = replace(settler.facility, proposal=settler.site.with_antenna(antenna))
    found = [*facility.power_warnings, *filter(None, [facility.shortfall])]
    return [f"But that may not be granted. {' '.join(found)}"] if found else []


def _caveats(settler: ContourCheck, erp_kw: float, fileable_kw: float) -> list[str]:
    caveats = [f"{text} The ERP is for the least height that is possible." for text in settler.height_doubts]
    if fileable_kw < erp_kw and settler.site.service == FM:
        caveats.append(f"In the steps of 73.212 that is {fileable_kw:g} kW.")
    return caveats


def _channel_six(settler: ContourCheck, found: Sequence[Obstacle]) -> list[str]:
    for one in found:
        km = distance_km(*settler.site.point, *one.station.point)
        if one.rule in TRIGGERS and one.review and one.review.holds(km):
            return [f"At any power, TV channel 6 still needs review ({one.rule})."]
    return []
