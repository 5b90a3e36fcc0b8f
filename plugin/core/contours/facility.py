"""A site's antenna on its ground, and all that follows from it. Each figure is worked out when first asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from shapely.geometry import box
from shapely.geometry.base import BaseGeometry

from .. import carry_over
from ..channels import RESERVED_CHANNELS
from ..distance import distance_km, distances_km
from ..errors import InputError, Progress, SpacingError, no_progress
from ..geography import in_puerto_rico_or_virgin_islands
from ..geometry import Bounds
from ..proposal import Proposal
from ..reasons import Wording, joined
from ..station import Station
from ..vocabulary import ALLOTMENT, CLEAR, FM, REVIEW, TV
from . import power
from .antenna import HEIGHT_TITLES, TERRAIN_ERROR_M, Antenna, Heights
from .antenna_fields import SAME_GROUND_KM, heights_left_behind
from .assumptions import Assumed, assumed_antenna
from .community import RESERVED_SHARE, Community, Served, Showing, served
from .community_limit import CoverageLimit, covering_limit, limit_terrain_bounds
from .contour import Contour
from .curves import curve_band
from .given_heights import TALLEST_MAST_M, GivenHeights, counting_field
from .ground import Ground, ground_at
from .levels import RESERVED_COMMUNITY_RULE, Level, community_level, service_level
from .pattern import pattern_faults
from .places import Population
from .shore import exclusion
from .terrain import Terrain
from .transmitter import Transmitter, with_class_defaults
from .vertical import vertical_fault

if TYPE_CHECKING:
    from ..protection.neighbours import Neighbours

_BAD_VERTICAL = Wording("vertical_pattern_unreadable", "The vertical pattern is not used. {fault}")
_NO_PATTERN = Wording(
    "pattern_not_given",
    "The antenna is directional: its pattern would settle it.",
    filing="The antenna is directional, and its pattern was not given.",
)
_UNREADABLE_PATTERN = Wording("pattern_unreadable", "{error}", filing="The antenna's pattern cannot be read.")
_OVERPOWERED = Wording("covers_overpowered", "That is with more power than {limits} allows.")
_NO_CONTOUR = Wording("no_contour", "No contour was computed. {fault}")
_NO_OUTLINE = Wording("no_outline", "Coverage of the community is not computed: there is no outline of it.")
_NO_COVERAGE = Wording("coverage_not_computed", "Coverage of the community is not computed. {why}")
_LIMIT_IS_FOR = Wording("limit_is_for", "The community limit is for {facility}.")
_LIMIT_IN_DOUBT = Wording("limit_in_doubt", "The limit of community coverage takes no ground.")


class _Made(NamedTuple):
    assumed: Assumed
    transmitter: Transmitter | None
    fault: str = ""  # why there is none


class _Contours(NamedTuple):
    service: Contour | None = None
    community: Contour | None = None
    fault: str = ""


@dataclass(frozen=True, eq=False)
class Facility:
    """A site's antenna as it is studied: its heights, its power against its class, its contours and its coverage.

    Nothing here raises: a figure that cannot be had is None, and `fault` says why.
    """

    proposal: Proposal
    ground: Ground | None
    own: tuple[Station, ...] = ()  # the records of the station that is moving
    community: Community | None = None
    population: Population | None = None
    remarks: tuple[str, ...] = ()
    neighbours: Neighbours | None = None

    @cached_property
    def _made(self) -> _Made:
        site = self.proposal
        try:
            assumed = assumed_antenna(site, self.own)
        except InputError as error:
            return _Made(Assumed(Antenna()), None, _UNREADABLE_PATTERN(error=str(error)))
        try:
            antenna = assumed.antenna.checked()
            made = with_class_defaults(
                *site.point, site.service, site.channel, site.station_class, antenna, self.ground
            )
        except InputError as error:
            return _Made(Assumed(Antenna()), None, str(error))
        return _Made(assumed, replace(made, assumed=assumed.sentences + made.assumed))

    @property
    def transmitter(self) -> Transmitter | None:
        return self._made.transmitter

    @property
    def antenna(self) -> Antenna:
        """The antenna as it is studied, with whatever was assumed."""
        return self.transmitter.antenna if self.transmitter else Antenna()

    @property
    def is_as_licensed(self) -> bool:
        return self._made.assumed.is_as_licensed

    @property
    def is_estimate(self) -> bool:
        return self.ground is None

    @property
    def heights(self) -> Heights:
        return self.transmitter.heights if self.transmitter else Heights(math.nan, math.nan, math.nan)

    @property
    def height_given(self) -> str:
        """The field from which the other heights follow; empty if there is none."""
        return counting_field(self.antenna, self.ground)

    @cached_property
    def height_brought_from(self) -> Station | None:
        """The record whose height has come along from other ground. Nobody has given it for this site."""
        name = self.height_given
        same = [one for one in self.own if name and getattr(one, name) == getattr(self.antenna, name)]
        if any(distance_km(*self.proposal.point, *one.point) <= SAME_GROUND_KM for one in same):
            return None
        return next((one for one in same if name not in heights_left_behind(one)), None)

    @property
    def is_height_assumed(self) -> bool:
        return bool(self.height_brought_from) or not self.proposal.has_height

    @property
    def is_height_a_guess(self) -> bool:
        """Whether the height is assumed, and is not simply that of a station which stays as it is licensed."""
        return self.is_height_assumed and not self.is_as_licensed

    @property
    def is_height_impossible(self) -> bool:
        """Whether the antenna is buried here, or above any mast. A height given here is allowed the terrain's error."""
        above_m, least_m = self.heights.height_agl_m, 0.0 if self.height_brought_from else -TERRAIN_ERROR_M
        if math.isnan(above_m) or self.height_given == "height_agl_m" or self.is_as_licensed:
            return False
        return not least_m <= power.rounded_haat_m(above_m) <= TALLEST_MAST_M

    @property
    def is_erp_assumed(self) -> bool:
        return not self.proposal.greatest_erp_kw

    @property
    def haat_used_m(self) -> float | None:
        """The HAAT over real terrain; None for an estimate, or where the terrain has gaps."""
        has_terrain = self.ground is not None and math.isfinite(self.ground.average_m + self.heights.haat_m)
        return self.heights.haat_m if has_terrain else None

    @cached_property
    def _islands(self) -> bool:
        return in_puerto_rico_or_virgin_islands(*self.proposal.point)

    @property
    def limits(self) -> power.ClassLimits | None:
        limits = power.class_limits(self.proposal.service, self.proposal.station_class, self._islands)
        return None if math.isnan(self.heights.haat_m) else limits

    @cached_property
    def falls_in_class(self) -> str | None:
        """The zone's lowest FM class that allows this power and height."""
        if self.proposal.service != FM or math.isnan(self.heights.haat_m):
            return None
        return power.class_of(self.antenna.erp_kw or 0.0, self.heights.haat_m, self.proposal.zone_used, self._islands)

    @cached_property
    def most_erp_kw(self) -> float | None:
        """The greatest ERP that the site's class allows at this height."""
        return power.most_erp_kw(self.limits, self.heights.haat_m) if self.limits else None

    @property
    def is_power_judged(self) -> bool:
        """Whether the power is held against the class. A license stands, whatever this terrain makes of its HAAT."""
        return self.limits is not None and not self.is_as_licensed

    @property
    def is_overpowered(self) -> bool:
        return not self.is_as_licensed and bool(self._power_doubts(self.heights.haat_m))

    @cached_property
    def power_warnings(self) -> list[str]:
        site, erp_kw = self.proposal, self.antenna.erp_kw
        if erp_kw is None or self.is_as_licensed:
            return []
        haat_m = self.heights.haat_m
        return power.power_warnings(site.service, site.station_class, erp_kw, haat_m, site.zone_used, self._islands)

    @cached_property
    def pattern_warnings(self) -> list[str]:
        pattern = self.antenna.pattern
        return pattern_faults(pattern, self.antenna.rotation) if pattern and self.proposal.service == FM else []

    @cached_property
    def _given(self) -> GivenHeights:
        standing = self.is_as_licensed, self.is_height_a_guess
        return GivenHeights(self.antenna, self.heights, self.ground, self.proposal.structure_m, *standing)

    @cached_property
    def height_doubts(self) -> list[str]:
        return [*self._made.assumed.doubts, *self._given.doubts]

    @cached_property
    def height_questions(self) -> list[str]:
        """Figures of the site that disagree with each other or with the terrain. None of them is ever changed."""
        return self._given.questions

    @property
    def mast_height_m(self) -> float:
        """The antenna's height above ground, the least where figures disagree; NaN if nobody has given one."""
        return self._given.mast_on_structure_m

    @property
    def _pattern_doubts(self) -> list[str]:
        return [_NO_PATTERN()] if self.antenna.lacks_pattern else []

    @property
    def doubt_in_brief(self) -> str:
        """In a few words, why the contours may be larger than the station could have; empty if they are not."""
        doubts = {
            "too much power": self.is_overpowered,
            "no pattern given": self._pattern_doubts,
            "a doubtful height": self.height_doubts,
        }
        return next((words for words, applies in doubts.items() if applies), "")

    def _power_doubts(self, haat_m: float) -> list[str]:
        limits = self.limits
        if limits is None or power.is_within(limits, self.antenna.erp_kw or 0.0, haat_m):
            return []
        return [_OVERPOWERED(limits=limits.name)]

    @property
    def description(self) -> str:
        """Such as 6 kW ERP, non-directional, at 412 m above sea level, 92 m above ground, 100 m HAAT."""
        antenna = self.antenna
        if antenna.erp_kw is None:
            return ""
        known = {name: value for name, value in self.heights._asdict().items() if not math.isnan(value)}
        heights = ", ".join(f"{power.rounded_haat_m(value):g} m {HEIGHT_TITLES[name]}" for name, value in known.items())
        kind = "directional" if antenna.directional else "non-directional"
        return f"{antenna.erp_kw:g} kW ERP, {kind}" + (f", at {heights}" if heights else "")

    def _allowed_erp_kw(self, haat_m: float) -> float:
        """The ERP to study on other ground, where the mast has this HAAT. 0 if the ERP that was given is too much."""
        if self.limits and self._made.assumed.antenna.erp_kw is None:
            return power.most_erp_kw(self.limits, haat_m)
        return 0.0 if self._power_doubts(haat_m) else self.antenna.erp_kw or 0.0

    @property
    def settles(self) -> bool:
        """Whether contours may settle findings: there is terrain, and the site has an antenna of its own.

        In the reserved band no distance can stand in, so even an antenna that is wholly assumed is tested.
        """
        site = self.proposal
        is_tested = site.has_antenna or (site.service == FM and site.channel in RESERVED_CHANNELS)
        return bool(self.neighbours and self.ground and is_tested and self.transmitter)

    def settles_for(self, site: Proposal) -> bool:
        """Whether contours may settle this site's findings. Those of another point or channel say nothing of it."""
        return self.settles and (site.point, site.channel) == (self.proposal.point, self.proposal.channel)

    def on_channel(self, channel: int, station_class: str) -> Facility:
        return replace(
            self, proposal=carry_over.changed(self.proposal, self.own, channel=channel, station_class=station_class)
        )

    @property
    def fault(self) -> str:
        """Why there are no contours; empty if there are."""
        return self._contours.fault

    @property
    def community_level(self) -> Level | None:
        return community_level(self.proposal.service, self.proposal.channel)

    @cached_property
    def _contours(self) -> _Contours:
        site, made, level = self.proposal, self.transmitter, self.community_level
        if made is None:
            return _Contours(fault=self._made.fault)
        try:
            service = made.contour(service_level(site.service, site.channel, site.station_class))
            return _Contours(service, made.contour(level) if level else None)
        except SpacingError as error:
            return _Contours(fault=str(error))

    @property
    def service_contour(self) -> Contour | None:
        return self._contours.service

    @property
    def community_contour(self) -> Contour | None:
        return self._contours.community

    @property
    def contours(self) -> list[Contour]:
        """The service contour and the community contour, or only one in the reserved band, where they are the same."""
        return list({one.level.label: one for one in (self.service_contour, self.community_contour) if one}.values())

    @cached_property
    def served(self) -> Served | None:
        return served(self.service_contour, self._people) if self.service_contour else None

    @property
    def _people(self) -> Population | None:
        return self.population or (self.community.population if self.community else None)

    def people_within(self, km: float) -> int:
        """The people whom the population figures place so near the site; 0 if there are no figures."""
        people = self._people
        if people is None:
            return 0
        return round(float(people.people[distances_km(*self.proposal.point, people.lats, people.lons) <= km].sum()))

    @cached_property
    def showing(self) -> Showing | None:
        """The coverage of the community. It is never clear on a contour larger than the station could have."""
        if self.community is None or self.community_contour is None:
            return None
        found = self.community.showing(self.community_contour, self.proposal.proceeding_used)
        doubts = [*self._pattern_doubts, *self.height_doubts]
        doubts += [] if self.is_as_licensed else self._power_doubts(self.heights.haat_m)
        if found.verdict == CLEAR and doubts:
            return found._replace(verdict=REVIEW, text=joined([found.text, *doubts]))
        return found

    @property
    def community_pct(self) -> float | None:
        """The percentage of the community's area that is covered, rounded down. An estimate gives none."""
        showing = None if self.is_estimate else self.showing
        return math.floor(100 * showing.area_pct) / 100 if showing else None

    @property
    def shortfall(self) -> str:
        """How the coverage falls short, to stand beside the verdict; empty if the community is covered or unknown."""
        showing = self.showing
        if showing is None or showing.verdict == CLEAR:
            return ""
        asked_pct = 100 * (RESERVED_SHARE if showing.rule == RESERVED_COMMUNITY_RULE else 1)
        return "" if self.is_estimate and showing.area_pct >= asked_pct else showing.text

    @cached_property
    def _on_other_channels(self) -> dict[tuple[object, ...], str]:
        return {}

    def shortfall_on(self, channel: int, station_class: str) -> str:
        """The `shortfall` on another channel and class. Channels with the same curves and level share one answer."""
        other = self.on_channel(channel, station_class)
        site, is_own = other.proposal, any(one.channel == channel for one in self.own)
        key = site._replace(channel=0), curve_band(channel), community_level(site.service, channel), is_own
        if key not in self._on_other_channels:
            unjudged = self.community and other.fault and _NO_COVERAGE(why=other.fault)
            self._on_other_channels[key] = unjudged or other.shortfall
        return self._on_other_channels[key]

    @property
    def no_contour_notice(self) -> str:
        """Says that there are no contours, and why; empty if there are."""
        return _NO_CONTOUR(fault=self.fault) if self.fault else ""

    @property
    def _is_by_distance_alone(self) -> bool:
        """Whether the site is a TV allotment with no antenna, which needs none."""
        site = self.proposal
        return site.band == TV and site.proceeding_used == ALLOTMENT and not site.has_antenna

    @cached_property
    def warnings(self) -> list[str]:
        found = [
            self.shortfall,
            "" if self._is_by_distance_alone else self.no_contour_notice,
            *self.power_warnings,
            *self.pattern_warnings,
            *self.height_doubts,
            *(one for one in self.height_questions if one not in self.height_doubts),
            _BAD_VERTICAL(fault=fault) if (fault := vertical_fault(self.proposal.vertical_pattern)) else "",
            *self.remarks,
        ]
        return [text for text in found if text]

    @cached_property
    def notices(self) -> list[str]:
        found = self.transmitter.notes if self.transmitter else []
        found += [self.no_contour_notice] if self._is_by_distance_alone and self.fault else []
        if self.community is None and self.community_level and not self.fault:
            found.append(_NO_OUTLINE())
        return [*found, *(self.showing.notes if self.showing else ())]

    @property
    def area_warnings(self) -> list[str]:
        """For an area to locate: what its limit of community coverage rests on, or why it has none."""
        if self.community_level is None:
            return []
        if self.transmitter and self._roaming():
            found = [_LIMIT_IS_FOR(facility=self.description), *self.transmitter.assumed]
        else:
            found = [_NO_COVERAGE(why=self.fault or "There is no outline of it.")]
        return [*found, *filter(None, self.remarks)]

    def shore_notices(self, terrain: Terrain) -> list[str]:
        """Tells of radials over water or foreign land. It is too slow for a drag, so it is not among `notices`."""
        found = exclusion(self.transmitter, self.proposal.service, terrain) if self.transmitter else None
        return [found.note] if found else []

    def moved(self, lat: float, lon: float, terrain: Terrain | None) -> Facility:
        ground = ground_at(terrain, lat, lon, self.proposal.channel) if terrain else None
        return replace(self, proposal=self.site_at(lat, lon), ground=ground)

    def site_at(self, lat: float, lon: float) -> Proposal:
        """The site moved. A height above sea level holds only on this ground, so the mast goes along in its place."""
        there, mast_m = self.proposal.moved(lat, lon), self.heights.height_agl_m
        has_moved = distance_km(*self.proposal.point, lat, lon) > SAME_GROUND_KM
        return there.at_height(mast_m) if has_moved and there.rcamsl_m is not None and mast_m >= 0 else there

    def _roaming(self) -> tuple[Transmitter, Level, Community] | None:
        """What the search for the limit of coverage needs: the transmitter, with only the height that moves along."""
        if self.transmitter is None or self.fault or self.community_level is None or self.community is None:
            return None
        antenna, mast_m = self.antenna._replace(**heights_left_behind(self.antenna), ground_m=None), self._given.mast_m
        if antenna.rcamsl_m is not None and mast_m >= 0:
            antenna = antenna._replace(rcamsl_m=None, height_agl_m=round(mast_m, 2))
        return replace(self.transmitter, antenna=antenna), self.community_level, self.community

    @property
    def covering_bounds(self) -> Bounds | None:
        """The terrain that `covering` will ask for."""
        roaming = self._roaming()
        return limit_terrain_bounds(*roaming) if roaming else None

    def covering(self, terrain: Terrain | None, progress: Progress = no_progress) -> CoverageLimit | None:
        """The ground from which the community would be covered; None with no outline or contour. It takes seconds."""
        return self.covering_within(None, terrain, progress)

    def covering_within(
        self, ground: BaseGeometry | None, terrain: Terrain | None, progress: Progress = no_progress
    ) -> CoverageLimit | None:
        """The same, much sooner, for some `ground` alone. An estimate is drawn as a line, so it is found whole."""
        roaming = self._roaming()
        if roaming is None:
            return None

        def covers(lat: float, lon: float) -> bool:
            showing = self.moved(lat, lon, terrain).showing
            return showing is not None and showing.verdict == CLEAR

        transmitter, level, community = roaming
        if terrain is None:
            transmitter = replace(transmitter, antenna=transmitter.antenna.at_haat(transmitter.heights.haat_m))
        doubts = [*self._pattern_doubts, *self.height_doubts, *self._power_doubts(transmitter.heights.haat_m)]
        doubts += community.doubts
        allowed = None if doubts else cache(self._allowed_erp_kw)
        if ground is not None and (doubts or terrain is None):
            ground = box(-540, -90, 540, 90) if terrain else None
        limit = covering_limit(transmitter, terrain, level, community, progress, allowed, ground)
        notes = (*limit.notes, *([_LIMIT_IN_DOUBT(), *doubts] if doubts else ()))
        return limit._replace(is_estimate=limit.is_estimate or bool(doubts), notes=notes, covers=covers)


def study_facility(
    proposal: Proposal,
    ground: Ground | None,
    community: Community | None = None,
    own: Sequence[Station] = (),
    population: Population | None = None,
    remarks: Sequence[str] = (),
    neighbours: Neighbours | None = None,
) -> Facility:
    """A site's facility. With no `ground` it is an estimate, and settles nothing.

    `own` are the records of the station that is moving. `population` is counted inside the service contour; without it
    the community's is. `remarks` are doubts about the terrain or the outline, and join the warnings. With `neighbours`,
    contours settle findings.
    """
    return Facility(proposal, ground, tuple(own), community, population, tuple(remarks), neighbours)
