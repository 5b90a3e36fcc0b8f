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
from .rulebook import Rulebook, applicant_of
from .rules.limit import Band
from .rules.requirement import Requirement
from .station import Station
from .study import requirements_near, standing_doubts
from .vocabulary import FM, LPFM, POINT_NAMES, SITE

LONGEST_RADIUS_KM = 400.0
FULLY_SPACED, NEEDS_REVIEW, CONTOUR_ONLY = "fully spaced", "needs review", "73.215 only"
COVERAGE_NOTICE = "This is the spacing part of the showing only: coverage of the community is not computed."
# With a limit of community coverage: the fully spaced ground beyond it, and all the ground within it.
NOT_COVERING, COMMUNITY_LIMIT = "community not covered", "community limit"
_ESTIMATED_COVERAGE_NOTICE = (
    "This is the spacing part of the showing only: the limit of community coverage is an estimate, and takes no ground."
)
_SCREENS_ONLY = "In the reserved band contours decide (73.509). This ground only keeps outside the screening distances."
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
    """Shades are in degrees that run on past 180; `geometry.within_180` readies them for a layer."""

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
        """How much of the showing this is."""
        limit = self.settling_limit
        if limit:
            return f"From the fully spaced ground shown, the facility covers {limit.community} as {limit.rule} asks."
        return _ESTIMATED_COVERAGE_NOTICE if self.covering else COVERAGE_NOTICE

    @property
    def summary(self) -> str:
        within = f"within {self.radius_km:g} km of {self.origin.name}"
        limit = self.settling_limit
        spaced = f"is fully spaced and covers {limit.community}" if limit else "is fully spaced"
        if limit and self.shades[FULLY_SPACED].is_empty and not self.shades[NOT_COVERING].is_empty:
            sentences = [f"No ground {within} {spaced}."]
        elif self.shades[FULLY_SPACED].is_empty:
            closers = [f"It is closed by {listed([one.label for one in self.closers], 8)}."] if self.closers else []
            sentences = [f"No ground {within} is fully spaced.", *closers]
        else:
            sentences = [f"{_square_km(self.area_km2())} {within} {spaced}."]
        for shade, words in (
            (NOT_COVERING, "is fully spaced, but lies outside the limit of community coverage"),
            (NEEDS_REVIEW, "needs review"),
            (CONTOUR_ONLY, "is open only under 73.215"),
        ):
            if shade in self.shades and self.area_km2(shade) >= 0.01:
                sentences.append(f"{_square_km(self.area_km2(shade))} {words}.")
        return " ".join([*sentences, *self.reasons, *(self.covering.notes if self.covering else ())])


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
    """With `covering`, only ground from which the community is covered counts as fully spaced (73.611(a)(4))."""
    if not 0 < radius_km <= LONGEST_RADIUS_KM:
        raise InputError(f"The radius must be more than 0 and at most {LONGEST_RADIUS_KM:g} km.")
    origin = origin_of(proposal, around_community)
    if not in_service_area(origin.lat, origin.lon):
        raise InputError("The site is not in or near the United States. Check its coordinates.")
    centred = proposal.moved(origin.lat, origin.lon)
    disc = geometry.polygon([circle(origin.lat, origin.lon, radius_km)])
    doubts = standing_doubts(rulebook, centred)
    reasons = list(doubts)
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
    missing = rulebook.coverage.missing_near(applicant_of(centred), centred.channel, *centred.point, radius_km)
    reasons += [one.text for one in missing]
    remediable, not_short, clear = _on_land(levels)
    shades = {
        FULLY_SPACED: clear,
        NEEDS_REVIEW: _less(not_short, clear),
        CONTOUR_ONLY: _less(remediable, not_short),
    }
    if clear.is_empty and not (closers or reasons):
        reasons.append("There is no U.S. land within the radius.")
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
    """The zones are drawn across the border and the sea, where nothing is lost by them."""
    # Less the overlap at the zone's line, and the slivers by which that line and the shore differ.
    (land,) = _on_land([ground.buffer(-_SLIVER_DEGREES, 2)])
    if land.is_empty:
        return []
    is_all = land.contains(Point(origin.lon, origin.lat)) or proposal.zone == zone
    side = compass_point(azimuth(origin.lat, origin.lon, land.centroid.y, land.centroid.x))
    which = f"The ground in Zone {zone}" + ("" if is_all else f", to the {side},")
    return [f"{which} is left out: Class {proposal.station_class} is not allowed in Zone {zone} (73.210)."]


def _with_data(ground: BaseGeometry, rulebook: Rulebook, centred: Proposal, km: float, zone: str) -> BaseGeometry:
    """The ground for which the data lacks nothing."""
    gaps = [] if ground.is_empty else rulebook.coverage.local_gaps(applicant_of(centred, zone), centred.channel)
    boxes = doubtful_boxes(gaps, *centred.point, km)
    return geometry.areal(ground.difference(unary_union([box(*one) for one in boxes]))) if boxes else ground


def _warnings(rulebook: Rulebook, centred: Proposal, radius_km: float) -> list[str]:
    lat, lon = centred.lat, centred.lon
    channel = why_unassignable(centred.service, centred.channel, state_at(lat, lon))
    data = rulebook.coverage.warnings(applicant_of(centred), centred.channel, lat, lon, radius_km)
    is_screened = centred.service == FM and centred.channel in RESERVED_CHANNELS
    return [*filter(None, (channel, _SCREENS_ONLY * is_screened)), *data]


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
