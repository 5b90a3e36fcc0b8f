"""The area to locate: the ground where a proposal would be fully spaced."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from shapely.geometry import Point, Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.ops import unary_union

from . import geometry, notices, zones
from .channels import RESERVED_CHANNELS, why_unassignable
from .contours.community_limit import CoverageLimit
from .contours.contour import area_km2
from .coverage import listed
from .distance import azimuth, compass_point, distance_km, generous_km, wrapped
from .errors import InputError
from .gaps.gap import doubtful_boxes
from .geography import in_service_area, state_at
from .geometry import CHORD_KM, circle
from .proposal import Proposal
from .protection.reach import unscreened_km, within_reach
from .reasons import Wording, joined
from .rulebook import Rulebook, applicant_of
from .rules.limit import Band
from .rules.requirement import Requirement
from .station import Station
from .study import requirements_near, standing_doubts
from .vocabulary import FM, LPFM, POINT_NAMES, SITE

LONGEST_RADIUS_KM = 400.0
FULLY_SPACED, NEEDS_REVIEW, CONTOUR_ONLY = "fully spaced", "needs review", "73.215 only"
# With a limit of community coverage: the fully spaced ground beyond it, and all the ground within it.
NOT_COVERING, COMMUNITY_LIMIT = "community not covered", "community limit"

_SPACING_ONLY = "This is the spacing part of the showing only: "
COVERAGE_NOTICE = Wording("area_spacing_only", _SPACING_ONLY + "coverage of the community is not computed.")()
_ESTIMATED_COVERAGE = Wording(
    "area_coverage_estimated", _SPACING_ONLY + "the limit of community coverage is an estimate, and takes no ground."
)
_COVERING = Wording(
    "area_covers", "From the fully spaced ground shown, the facility covers {community} as {rule} asks."
)
_SCREENS_ONLY = Wording(
    "area_of_screens",
    "In the reserved band contours decide (73.509). Ground that any terrain could bring into overlap needs review.",
)
_TRANSLATOR_AREA = Wording(
    "area_of_translator", "A translator is judged by contours (74.1204), and this area is drawn by distances alone."
)
_WITHIN = "{amount} within {radius_km:g} km of {origin} is fully spaced"
_SPACED = Wording("area_spaced", _WITHIN + ".")
_SPACED_AND_COVERING = Wording("area_spaced_and_covering", _WITHIN + " and covers {community}.")
_CLOSED_BY = Wording("area_closed_by", "It is closed by {stations}.")
_OTHER_SHADES = {
    NOT_COVERING: Wording(
        "area_not_covering", "{amount} is fully spaced, but lies outside the limit of community coverage."
    ),
    NEEDS_REVIEW: Wording("area_for_review", "{amount} needs review."),
    CONTOUR_ONLY: Wording("area_by_contours", "{amount} is open only under 73.215."),
}
_NO_LAND = Wording("area_without_land", "There is no U.S. land within the radius.")
_BARRED = Wording(
    "area_barred_zone",
    "The ground in Zone {zone}{side} is left out: Class {fm_class} is not allowed in Zone {zone} (73.210).",
)

# Rings are widened by more than their chords can cut off, so that the area errs on the safe side.
_SAFETY_KM = CHORD_KM + 0.004
_ZONE_SAFETY_DEGREES = 1e-4
_SLIVER_DEGREES = 3e-3


class Origin(NamedTuple):
    lat: float
    lon: float
    name: str


@dataclass(frozen=True)
class Area:
    """The ground around a site, by how it is spaced. Longitudes may run past 180: see `geometry.within_180`."""

    proposal: Proposal
    origin: Origin
    radius_km: float
    shades: dict[str, BaseGeometry]
    closers: list[Station]  # the stations whose rings take ground from it, those that take most first
    reasons: list[str]  # what else takes ground from it
    warnings: list[str]
    covering: CoverageLimit | None = None

    def area_km2(self, shade: str = FULLY_SPACED) -> float:
        return area_km2(self.shades[shade])

    @property
    def settling_limit(self) -> CoverageLimit | None:
        """The limit of community coverage, unless it is only an estimate."""
        return None if self.covering is None or self.covering.is_estimate else self.covering

    @property
    def coverage_notice(self) -> str:
        """Says whether the area allows for coverage of the community, or only for spacing."""
        limit = self.settling_limit
        if limit:
            return _COVERING(community=limit.community, rule=limit.rule)
        return _ESTIMATED_COVERAGE() if self.covering else COVERAGE_NOTICE

    @property
    def summary(self) -> str:
        limit, is_closed = self.settling_limit, self.shades[FULLY_SPACED].is_empty
        amount = "No ground" if is_closed else _square_km(self.area_km2())
        said = {"amount": amount, "radius_km": self.radius_km, "origin": self.origin.name}
        if limit and not (is_closed and self.shades[NOT_COVERING].is_empty):
            sentences = [_SPACED_AND_COVERING(**said, community=limit.community)]
        else:
            closers = listed([one.label for one in self.closers], 8)
            sentences = [_SPACED(**said), *([_CLOSED_BY(stations=closers)] if is_closed and closers else [])]
        for shade, wording in _OTHER_SHADES.items():
            if shade in self.shades and self.area_km2(shade) >= 0.01:
                sentences.append(wording(amount=_square_km(self.area_km2(shade))))
        return joined([*sentences, *self.reasons, *(self.covering.notes if self.covering else ())])


def _square_km(km2: float) -> str:
    return f"{km2:,.{2 if km2 < 10 else 0}f} km²"


def origin_of(proposal: Proposal, around_community: bool) -> Origin:
    if proposal.point_kind != SITE:
        return Origin(
            proposal.lat, proposal.lon, f"{proposal.community or 'the community'} ({POINT_NAMES[proposal.point_kind]})"
        )
    if not around_community:
        return Origin(proposal.lat, proposal.lon, "the site")
    place = notices.community_point(proposal)
    if place is None:
        raise InputError("The site names no community that is in the Census list. Set one, or search around the site.")
    return Origin(place.lat, place.lon, f"{place.label} (Census point)")


def area_to_locate(
    rulebook: Rulebook,
    proposal: Proposal,
    radius_km: float,
    around_community: bool = False,
    covering: CoverageLimit | None = None,
) -> Area:
    """The area within a radius. With `covering`, ground counts only if it covers the community (73.611(a)(4))."""
    if not 0 < radius_km <= LONGEST_RADIUS_KM:
        raise InputError(f"The radius must be more than 0 and at most {LONGEST_RADIUS_KM:g} km.")
    origin = origin_of(proposal, around_community)
    if not in_service_area(origin.lat, origin.lon):
        raise InputError("The site is not in or near the United States. Check its coordinates.")
    centred = proposal.moved(origin.lat, origin.lon)
    disc = geometry.polygon([circle(origin.lat, origin.lon, radius_km)])
    doubts = standing_doubts(rulebook, centred)
    reasons = [_TRANSLATOR_AREA() if one is notices.TRANSLATOR_DOUBT else one for one in doubts]
    closers: list[tuple[float, Station]] = []
    # Open under a remedy, not short, and clear: each lies within the one before.
    levels = [disc, disc, Polygon() if doubts else disc]
    for zone, ground in _zone_parts(centred, disc):
        if notices.class_warning(proposal, zone):
            reasons += _barred_ground(proposal, zone, ground, origin)
            left = [Polygon()] * 3
        else:
            requirements = requirements_near(rulebook, centred, radius_km, zone)
            left = _outside(ground, requirements, origin, radius_km)
            left[-1] = _with_data(left[-1], rulebook, centred, radius_km, zone)
            closers += _closers(requirements, origin, radius_km)
        levels = [
            _common(level, part) if ground is disc else level.difference(ground.difference(part))
            for level, part in zip(levels, left)
        ]
    reached = [(one, Band(0.0, km, 0.0, km)) for one, km in within_reach(rulebook, centred, radius_km)]
    levels[-1] = _cut(levels[-1], reached, origin, radius_km)
    data_km = radius_km + unscreened_km(centred)
    missing = rulebook.coverage.missing_near(applicant_of(centred), centred.channel, *centred.point, data_km)
    reasons += [one.text for one in missing]
    remediable, not_short, clear = _on_land(levels)
    shades = {
        FULLY_SPACED: clear,
        NEEDS_REVIEW: _less(not_short, clear),
        CONTOUR_ONLY: _less(remediable, not_short),
    }
    if clear.is_empty and not (closers or reasons):
        reasons.append(_NO_LAND())
    stations = _each_once([one for _, one in sorted(closers, key=lambda pair: pair[0])])
    if covering:
        shades.update(_within_limit(clear, covering))
    warnings = _warnings(rulebook, centred, radius_km)
    return Area(proposal, origin, radius_km, shades, stations, reasons, warnings, covering)


def _within_limit(clear: BaseGeometry, covering: CoverageLimit) -> dict[str, BaseGeometry]:
    if covering.is_estimate:
        return {COMMUNITY_LIMIT: covering.shape}
    return {
        FULLY_SPACED: _common(clear, covering.shape),
        NOT_COVERING: _less(clear, covering.shape),
        COMMUNITY_LIMIT: covering.shape,
    }


def _barred_ground(proposal: Proposal, zone: str, ground: BaseGeometry, origin: Origin) -> list[str]:
    """Says that a zone which bars the class takes ground; nothing if all that it takes is abroad or at sea."""
    # Less the overlap at the zone's line, and the slivers by which that line and the shore differ.
    (land,) = _on_land([ground.buffer(-_SLIVER_DEGREES, 2)])
    if land.is_empty:
        return []
    is_all = land.contains(Point(origin.lon, origin.lat)) or proposal.zone == zone
    side = compass_point(azimuth(origin.lat, origin.lon, land.centroid.y, land.centroid.x))
    return [_BARRED(zone=zone, side="" if is_all else f", to the {side},", fm_class=proposal.station_class)]


def _with_data(ground: BaseGeometry, rulebook: Rulebook, centred: Proposal, km: float, zone: str) -> BaseGeometry:
    """The ground for which the data lacks nothing."""
    gaps = [] if ground.is_empty else rulebook.coverage.local_gaps(applicant_of(centred, zone), centred.channel)
    beyond_km = unscreened_km(centred)
    boxes = doubtful_boxes([one._replace(reach_km=one.reach_km + beyond_km) for one in gaps], *centred.point, km)
    return geometry.areal(ground.difference(unary_union([box(*one) for one in boxes]))) if boxes else ground


def _warnings(rulebook: Rulebook, centred: Proposal, radius_km: float) -> list[str]:
    lat, lon = centred.lat, centred.lon
    channel = why_unassignable(centred.service, centred.channel, state_at(lat, lon))
    data = rulebook.coverage.warnings(applicant_of(centred), centred.channel, lat, lon, radius_km)
    is_screened = centred.service == FM and centred.channel in RESERVED_CHANNELS
    return [*filter(None, (channel, _SCREENS_ONLY() if is_screened else "")), *data]


def _zone_parts(proposal: Proposal, disc: BaseGeometry) -> list[tuple[str, BaseGeometry]]:
    """Each zone's share of the disc, overlapping a little at the lines. A zone set by hand holds everywhere too."""
    if proposal.service == LPFM:
        return [("II", disc)]
    parts = {
        zone: geometry.clipped(geometry.shapes_within("zones", disc.bounds, zone), disc)
        for zone in zones.DRAWN_ZONES[proposal.band]
    }
    parts["II"] = disc.difference(unary_union(list(parts.values())))
    present = {zone: part for zone, part in parts.items() if part.area > 1e-12}
    whole = len(present) == 1
    found = {zone: disc if whole else part.buffer(_ZONE_SAFETY_DEGREES, 2) for zone, part in present.items()}
    if proposal.zone:
        found[proposal.zone_used] = disc
    return list(found.items())


def _outside(ground: BaseGeometry, requirements: list[Requirement], origin: Origin, km: float) -> list[BaseGeometry]:
    limits = [(one.station, one.limit) for one in requirements]
    floors = [(station, limit.remedy.floor if limit.remedy else limit.short) for station, limit in limits]
    remediable = _cut(ground, floors, origin, km)
    not_short = _cut(remediable, [(station, limit.short) for station, limit in limits if limit.remedy], origin, km)
    return [remediable, not_short, _cut(not_short, [(station, limit.review) for station, limit in limits], origin, km)]


def _cut(ground: BaseGeometry, bands: Iterable[tuple[Station, Band | None]], origin: Origin, km: float) -> BaseGeometry:
    """The ground outside the bands. The deepest go first: they leave least for the others to cut."""
    depths = {
        (distance_km(origin.lat, origin.lon, station.lat, station.lon) - band.to_km, station.lat, station.lon, band)
        for station, band in bands
        if band
    }
    for depth, lat, lon, band in sorted(depths):
        if ground.is_empty or depth > generous_km(km):
            break
        paths = geometry.band_paths(
            lat, origin.lon + wrapped(lon - origin.lon), band.from_km - _SAFETY_KM, band.to_km + _SAFETY_KM
        )
        ground = geometry.areal(ground.difference(geometry.polygon(paths)))
    return ground


def _each_once(stations: list[Station]) -> list[Station]:
    kept: dict[str, Station] = {}
    for station in stations:
        if station.label not in kept and not any(map(station.is_twin_of, kept.values())):
            kept[station.label] = station
    return list(kept.values())


def _closers(requirements: list[Requirement], origin: Origin, radius_km: float) -> list[tuple[float, Station]]:
    margins = (
        (one.limit.margin_at(distance_km(origin.lat, origin.lon, one.station.lat, one.station.lon)), one.station)
        for one in requirements
        if not one.limit.advice
    )
    return [(margin, station) for margin, station in margins if margin < radius_km]


def _common(one: BaseGeometry, other: BaseGeometry) -> BaseGeometry:
    return one if one.is_empty else geometry.areal(one.intersection(other))


def _less(one: BaseGeometry, other: BaseGeometry) -> BaseGeometry:
    return Polygon() if one.is_empty or one.equals_exact(other, 0) else geometry.areal(one.difference(other))


def _on_land(levels: list[BaseGeometry]) -> list[BaseGeometry]:
    if levels[0].is_empty:
        return levels
    land = geometry.clipped(geometry.shapes_within("states", levels[0].bounds), levels[0].envelope)
    return [_common(level, land) for level in levels]
