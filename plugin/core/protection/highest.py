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
from ..distance import azimuth
from ..gaps.wording import Missing
from ..reasons import Wording, joined
from ..station import Station
from ..vocabulary import FM, FM_TRANSLATOR, LPFM, US
from .ceiling import BY_CLASS, MaxErpSolver
from .obstacles import Obstacle, obstacles, walls
from .settling import UNLIMITED_KW, ContourCheck
from .translator_power import BORDER_RULES

_UNKNOWN = Wording("erp_unknown", "The highest ERP is not known. {why}")
_NO_MAXIMUM = Wording("erp_without_maximum", "Its service or class has no maximum here.")
_NEEDS_TERRAIN = Wording("erp_needs_terrain", "The highest ERP is not known: it needs the terrain around {station}.")
_NEEDS_REVIEW = Wording("erp_needs_review", "The highest ERP is not known: the spacing to {station} needs review.")
_TV = Wording("erp_of_tv", "No Class A station limits the ERP. TV's own limits of power are not checked.")
_NONE = Wording("no_erp", "No ERP is clear.")
_SEE_MAP = "A power map shows where some would be."
_TOO_CLOSE = Wording(
    "no_erp_too_close", "No ERP is clear: the site is too close to {station} at any power ({rule}).", _SEE_MAP
)
_INSIDE = Wording("no_erp_inside", "No ERP is clear: the site is in or at the contour of {station}.", _SEE_MAP)
_NEEDS_WAIVER = Wording(
    "no_erp_without_waiver",
    "No ERP is clear without a waiver of the spacing to {station}: see its finding.",
    filing="No ERP is clear without a waiver of the spacing to {station}.",
)
_NEEDS_SHOWING = Wording("no_erp_without_showing", "No ERP is clear without a no-population showing to {stations}.")
_HIGHEST = "The highest non-directional ERP is {kw:g} kW, "
_BY_CLASS = Wording("erp_by_class", _HIGHEST + "all that {limit} allows at this height.")
_BY_STATION = Wording("erp_by_station", _HIGHEST + "limited by {station} on bearing {bearing}°.")
_MAY_ALLOW_MORE = Wording("erp_may_be_more", "Its terrain is missing, and may allow more.")
_LEAST_HEIGHT = Wording("erp_at_least_height", "{doubt} The ERP is for the least height that is possible.")
_IN_STEPS = Wording("erp_in_steps", "In the steps of 73.212 that is {kw:g} kW.")
_DRAWBACK = Wording("erp_drawback", "But that may not be granted. {why}")
_TRIGGER = Wording("erp_channel_6", "At any power, TV channel 6 still needs review ({rule}).")
_NEEDS_REQUEST = Wording("erp_needs_request", "It needs a request under {rule}.")
_PROVISO = Wording("erp_proviso", "At any power, the spacing to {stations} still needs review.")
_FOR_THE_OTHERS = Wording("erp_for_the_others", "{proviso} For the other stations: {sentence}")


class Highest(NamedTuple):
    """The highest ERP within the class that keeps the guard: 0 if no power is clear, None if there is no telling."""

    erp_kw: float | None
    sentence: str
    fileable_kw: float | None = None  # the next power down that an authorization can state
    station: Station | None = None  # None if the class or the service limits it
    bearing: float | None = None
    needs_request: bool = False  # of 73.215
    # Spacings that stay for review at any power leave `erp_kw` None, and overlaps that need a showing leave it 0.
    # The other fields are then as if they were met.
    left_aside: tuple[Obstacle, ...] = ()
    apart_kw: float | None = None
    drawback: str = ""  # what else would keep that power from being granted
    unmeasured: tuple[Station, ...] = ()  # those whose missing terrain may hold the power down

    @property
    def proviso(self) -> str:
        labels = list(dict.fromkeys(one.station.label for one in self.left_aside))
        return _PROVISO(stations=listed(labels)) if labels else ""


def why_unknown(settler: ContourCheck, missing: Sequence[Missing], at_site: bool = True) -> str:
    """Why no power or pattern can be offered; empty if one may be."""
    site = settler.site
    reasons = [
        settler.sender.terrain_gap if at_site else "",
        *settler.facility.height_doubts,
        *(one.text for one in missing),
        *([] if site.service == FM_TRANSLATOR else notices.proposal_doubts(site)),
        "" if settler.most_kw else _NO_MAXIMUM(),
    ]
    return next(filter(None, reasons), "")


def highest_of(settler: ContourCheck, missing: Sequence[Missing]) -> Highest:
    if why := why_unknown(settler, missing):
        return Highest(None, _UNKNOWN(why=why))
    search = _ErpSearch(settler)
    result, screens = search.result(), tuple(one for one in search.obstacles if one.only_screens(settler.site))
    shown = tuple(one for one in search.obstacles if one.needs_showing(settler)) if result.erp_kw == 0 else ()
    if shown:
        apart = _ErpSearch(settler, (*shown, *screens)).result()
        apart = apart._replace(erp_kw=0.0, left_aside=(*shown, *screens), apart_kw=apart.erp_kw)
        lead = _NEEDS_SHOWING(stations=listed(list(dict.fromkeys(one.station.label for one in shown))))
        return apart._replace(sentence=_FOR_THE_OTHERS(proviso=lead, sentence=apart.sentence))
    if result.erp_kw is not None or not screens:
        return result
    apart = _ErpSearch(settler, screens).result()
    apart = apart._replace(erp_kw=None, left_aside=screens, apart_kw=apart.erp_kw)
    return apart._replace(sentence=_FOR_THE_OTHERS(proviso=apart.proviso, sentence=apart.sentence))


def highest_by_class(settler: ContourCheck) -> Highest:
    """The highest ERP that the class or the service allows at this height, whatever the other stations."""
    if why := why_unknown(settler, ()):
        return Highest(None, _UNKNOWN(why=why))
    return _ErpSearch(settler, obstacles(settler, 0.0, settler.most_kw or 0.0)).result()


def drawbacks(settler: ContourCheck, erp_kw: float, pattern: Pattern | None = None) -> list[str]:
    """What else would keep such a facility from being granted: the class's minimum, and the community."""
    antenna = settler.sender.antenna._replace(erp_kw=erp_kw, directional=bool(pattern), pattern=pattern, rotation=0.0)
    facility = replace(settler.facility, proposal=settler.site.with_antenna(antenna))
    why = joined([*facility.power_warnings, facility.shortfall])
    return [_DRAWBACK(why=why)] if why else []


class _ErpSearch:
    """Solves for the site's own point, and says what limits the answer."""

    def __init__(self, check: ContourCheck, leaving_aside: Sequence[Obstacle] = ()) -> None:
        self._check, self._site = check, check.site
        self._solver, self.obstacles = MaxErpSolver.at_site(check, leaving_aside)
        self._erp_kw: float = self._solver.settle().erp_kw[0].item()

    def result(self) -> Highest:
        cause = self._solver.causes[0].item()
        found = self._by_class() if cause == BY_CLASS else self._by_station(self.obstacles[cause])
        return self._with_caveats(found) if found.erp_kw else found

    def _by_class(self) -> Highest:
        site, limits = self._site, self._check.class_limits
        if self._erp_kw >= UNLIMITED_KW:
            return Highest(None, _TV())
        if not self._erp_kw:
            return Highest(0.0, joined([_NONE(), notices.class_warning(site, site.zone_used)]))
        is_by_border = site.service == LPFM and self._erp_kw < (self._check.facility.most_erp_kw or 0.0)
        limit = BORDER_RULES[LPFM] if is_by_border else limits.name if limits else "74.1235"
        return Highest(self._erp_kw, _BY_CLASS(kw=self._erp_kw, limit=limit))

    def _by_station(self, obstacle: Obstacle) -> Highest:
        station, bearing = obstacle.station, self._solver.bearings[0].item()
        bearing = azimuth(*self._site.point, *station.point) if math.isnan(bearing) else bearing
        lacks_terrain = not obstacle.bars(self._site) and any(wall.is_bound for wall in walls(self._check, obstacle))
        if math.isnan(self._erp_kw):
            found = Highest(None, (_NEEDS_TERRAIN if lacks_terrain else _NEEDS_REVIEW)(station=station.label))
        elif not self._erp_kw:
            found = Highest(0.0, self._why_none(obstacle))
        else:
            limited = _BY_STATION(kw=self._erp_kw, station=station.label, bearing=round(bearing) % 360)
            found = Highest(self._erp_kw, joined([limited, _MAY_ALLOW_MORE() if lacks_terrain else ""]))
        return found._replace(station=station, bearing=bearing)

    def _why_none(self, obstacle: Obstacle) -> str:
        site, station = self._site, obstacle.station
        if site.service == LPFM and station.country == US and fm_relation(site.channel, station.channel) == SECOND:
            return _NEEDS_WAIVER(station=station.label)
        floor = obstacle.duty.contour_rule.floor_citation if obstacle.duty else ""
        return (_TOO_CLOSE if obstacle.bars(site) else _INSIDE)(station=station.label, rule=floor or obstacle.rule)

    def _with_caveats(self, found: Highest) -> Highest:
        site, fileable_kw = self._site, power.erp_step_below_kw(self._erp_kw, self._site.service)
        standing = (self.obstacles[cause] for cause, _, _ in self._solver.standing)
        relief = next((one.rule for one in standing if one.needs_request), "")
        trigger = next((one.rule for one in self.obstacles if one.is_trigger and one.bars(site)), "")
        drawback = joined(drawbacks(self._check, fileable_kw))
        sentences = [
            found.sentence,
            *(_LEAST_HEIGHT(doubt=doubt) for doubt in self._check.height_doubts),
            _IN_STEPS(kw=fileable_kw) if fileable_kw < self._erp_kw and site.service == FM else "",
            drawback,
            _TRIGGER(rule=trigger) if trigger else "",
            _NEEDS_REQUEST(rule=relief) if relief and not site.contour_protection else "",
        ]
        return found._replace(
            sentence=joined(sentences),
            fileable_kw=fileable_kw,
            needs_request=bool(relief),
            drawback=drawback,
            unmeasured=self._unmeasured() if found.station else (),
        )

    def _unmeasured(self) -> tuple[Station, ...]:
        """The stations without terrain whose contours, at their widest, are within the reach of the full power."""
        ours, site = self._check.party.tallest, self._site
        near = (
            self.obstacles[cause].station
            for cause, wall, _ in self._solver.standing
            if wall.is_bound and -wall.contour.depth_km(*site.point) < ours.contour(wall.level).farthest_km
        )
        return tuple(dict.fromkeys(near))
