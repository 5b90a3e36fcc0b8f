"""A site's antenna on its ground, and all that follows from it. Each figure is worked out when first asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..errors import InputError, Progress, SpacingError, no_progress
from ..geography import in_puerto_rico_or_virgin_islands
from ..geometry import Bounds
from ..proposal import Proposal
from ..station import Station
from ..vocabulary import CLEAR, FM, REVIEW
from . import power
from .antenna import Antenna, Heights
from .antenna_fields import heights_left_behind
from .assumptions import Assumed, assumed_antenna
from .community import RESERVED_SHARE, Community, Served, Showing, served
from .community_limit import Limit, covering_limit, limit_terrain_bounds
from .contour import Contour
from .ground import Ground, ground_at
from .levels import RESERVED_COMMUNITY_RULE, Level, community_level, service_level
from .pattern import pattern_faults
from .places import Population
from .shore import exclusion
from .terrain import Terrain
from .transmitter import Transmitter, with_class_defaults

HEIGHT_TITLES = {"rcamsl_m": "above sea level", "height_agl_m": "above ground", "haat_m": "HAAT"}  # the first wins
_TALLEST_MAST_M = 650.0
_TERRAIN_ERROR_M = 30.0  # by which a coarse terrain may stand above a low antenna on a slope


@dataclass(frozen=True, eq=False)
class Facility:
    """Nothing here raises: a figure that cannot be had is None, and `fault` says why."""

    proposal: Proposal
    ground: Ground | None
    community: Community | None = None
    own: tuple[Station, ...] = ()
    population: Population | None = None

    @cached_property
    def _made(self) -> tuple[Assumed, Transmitter | None, str]:
        site = self.proposal
        try:
            assumed = assumed_antenna(site, self.own)
            antenna = assumed.antenna.checked()
            made = with_class_defaults(
                *site.point, site.service, site.channel, site.station_class, antenna, self.ground
            )
        except InputError as error:
            return Assumed(Antenna()), None, str(error)
        return assumed, replace(made, assumed=assumed.sentences + made.assumed), ""

    @property
    def transmitter(self) -> Transmitter | None:
        return self._made[1]

    @property
    def antenna(self) -> Antenna:
        """As it is studied, with whatever was assumed."""
        return self.transmitter.antenna if self.transmitter else Antenna()

    @property
    def is_estimate(self) -> bool:
        return self.ground is None

    @property
    def fault(self) -> str:
        """Why there are no contours; empty if there are."""
        return self._contours[2]

    @property
    def heights(self) -> Heights:
        return self.transmitter.heights if self.transmitter else Heights(math.nan, math.nan, math.nan)

    @property
    def height_given(self) -> str:
        """The field from which the other heights follow; empty if there is none."""
        names = reversed(HEIGHT_TITLES) if self.is_estimate else HEIGHT_TITLES
        return next((name for name in names if getattr(self.antenna, name) is not None), "")

    @property
    def is_height_assumed(self) -> bool:
        return all(getattr(self.proposal, name) is None for name in HEIGHT_TITLES)

    @property
    def is_erp_assumed(self) -> bool:
        return not self.proposal.erp_kw

    @property
    def haat_used_m(self) -> float | None:
        """Over real terrain only."""
        has_terrain = self.ground is not None and math.isfinite(self.ground.average_m + self.heights.haat_m)
        return self.heights.haat_m if has_terrain else None

    @cached_property
    def _islands(self) -> bool:
        return in_puerto_rico_or_virgin_islands(*self.proposal.point)

    @property
    def _limits(self) -> power.ClassLimits | None:
        limits = power.class_limits(self.proposal.service, self.proposal.station_class, self._islands)
        return None if math.isnan(self.heights.haat_m) else limits

    @cached_property
    def falls_in_class(self) -> str | None:
        """The zone's lowest FM class that holds it."""
        if self.proposal.service != FM or math.isnan(self.heights.haat_m):
            return None
        return power.class_of(self.antenna.erp_kw or 0.0, self.heights.haat_m, self.proposal.zone_used, self._islands)

    @cached_property
    def most_erp_kw(self) -> float | None:
        """That the site's class allows at this height."""
        return power.most_erp_kw(self._limits, self.heights.haat_m) if self._limits else None

    @cached_property
    def power_warnings(self) -> list[str]:
        """A license stands, whatever this terrain makes of its HAAT."""
        site, erp_kw = self.proposal, self.antenna.erp_kw
        if erp_kw is None or self._made[0].is_as_licensed:
            return []
        haat_m = self.heights.haat_m
        return power.power_warnings(site.service, site.station_class, erp_kw, haat_m, site.zone_used, self._islands)

    @cached_property
    def pattern_warnings(self) -> list[str]:
        pattern = self.antenna.pattern
        return pattern_faults(pattern, self.antenna.rotation) if pattern and self.proposal.service == FM else []

    @property
    def community_level(self) -> Level | None:
        return community_level(self.proposal.service, self.proposal.channel)

    @cached_property
    def _contours(self) -> tuple[Contour | None, Contour | None, str]:
        site, made, level = self.proposal, self.transmitter, self.community_level
        if made is None:
            return None, None, self._made[2]
        try:
            service = made.contour(service_level(site.service, site.channel, site.station_class))
            return service, made.contour(level) if level else None, ""
        except SpacingError as error:
            return None, None, str(error)

    @property
    def service_contour(self) -> Contour | None:
        return self._contours[0]

    @property
    def community_contour(self) -> Contour | None:
        return self._contours[1]

    @property
    def contours(self) -> list[Contour]:
        """Each once: in the reserved band the two are the same."""
        return list({one.level.label: one for one in self._contours[:2] if one}.values())

    @cached_property
    def served(self) -> Served | None:
        population = self.population or (self.community.population if self.community else None)
        return served(self.service_contour, population) if self.service_contour else None

    @cached_property
    def _height_doubts(self) -> list[str]:
        above_m, found = self.heights.height_agl_m, list(self._made[0].doubts)
        if self.height_given == "rcamsl_m" and not self._made[0].is_as_licensed:
            if above_m < -_TERRAIN_ERROR_M:
                found.append(f"The antenna would be {-above_m:.0f} m below the ground. Check its height.")
            elif above_m > _TALLEST_MAST_M:
                found.append(f"The antenna would be {above_m:.0f} m above the ground. Check its height.")
        return found

    @property
    def _pattern_doubts(self) -> list[str]:
        return ["The antenna is directional: its pattern would settle it."] * self.antenna.lacks_pattern

    @cached_property
    def showing(self) -> Showing | None:
        """Never clear on a contour that may be larger than the station could have."""
        if self.community is None or self.community_contour is None:
            return None
        found = self.community.showing(self.community_contour, self.proposal.proceeding_used)
        doubts = [*self._pattern_doubts, *self._height_doubts]
        limits, erp_kw = self._limits, self.antenna.erp_kw or 0.0
        if limits and self.power_warnings and not power.is_within(limits, erp_kw, self.heights.haat_m):
            doubts.append(f"That is with more power than {limits.name} allows.")
        if found.verdict == CLEAR and doubts:
            return found._replace(verdict=REVIEW, text=" ".join([found.text, *doubts]))
        return found

    @property
    def community_pct(self) -> float | None:
        """Of its area, rounded down. An estimate gives none."""
        showing = None if self.is_estimate else self.showing
        return math.floor(100 * showing.area_pct) / 100 if showing else None

    @property
    def shortfall(self) -> str:
        """What stands beside the verdict; empty if the community is covered, or is not known."""
        showing = self.showing
        if showing is None or showing.verdict == CLEAR:
            return ""
        asked_pct = 100 * (RESERVED_SHARE if showing.rule == RESERVED_COMMUNITY_RULE else 1)
        return "" if self.is_estimate and showing.area_pct >= asked_pct else showing.text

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

    @cached_property
    def warnings(self) -> list[str]:
        fault = [f"No contour was computed. {self.fault}"] if self.fault else []
        found = [self.shortfall, *fault, *self.power_warnings, *self.pattern_warnings, *self._height_doubts]
        return [text for text in found if text]

    @cached_property
    def notices(self) -> list[str]:
        found = self.transmitter.notes if self.transmitter else []
        if self.community is None and self.community_level and not self.fault:
            found.append("Coverage of the community is not computed: there is no outline of it.")
        return [*found, *(self.showing.notes if self.showing else ())]

    def shore_notices(self, terrain: Terrain) -> list[str]:
        """Apart from the others, since it is too slow for a drag."""
        found = exclusion(self.transmitter, self.proposal.service, terrain) if self.transmitter else None
        return [found.note] if found else []

    def moved(self, lat: float, lon: float, terrain: Terrain | None) -> Facility:
        ground = ground_at(terrain, lat, lon, self.proposal.channel) if terrain else None
        return replace(self, proposal=self.proposal.moved(lat, lon), ground=ground)

    def _roaming(self) -> tuple[Transmitter, Level, Community] | None:
        if self.transmitter is None or self.fault or self.community_level is None or self.community is None:
            return None
        antenna = self.antenna._replace(**heights_left_behind(self.antenna))
        return replace(self.transmitter, antenna=antenna), self.community_level, self.community

    @property
    def covering_bounds(self) -> Bounds | None:
        """The terrain that `covering` will ask for."""
        roaming = self._roaming()
        return limit_terrain_bounds(*roaming) if roaming else None

    def covering(self, terrain: Terrain | None, progress: Progress = no_progress) -> Limit | None:
        """For `area_to_locate`; None with no community or no contour. It takes seconds."""
        roaming = self._roaming()
        if roaming is None:
            return None

        def covers(lat: float, lon: float) -> bool:
            showing = self.moved(lat, lon, terrain).showing
            return showing is not None and showing.verdict == CLEAR

        transmitter, level, community = roaming
        limit = covering_limit(transmitter, terrain, level, community, progress)
        doubts = self._pattern_doubts
        return limit._replace(
            is_estimate=limit.is_estimate or bool(doubts), notes=(*limit.notes, *doubts), covers=covers
        )


def study_facility(
    proposal: Proposal,
    ground: Ground | None,
    community: Community | None = None,
    own: Sequence[Station] = (),
    population: Population | None = None,
) -> Facility:
    """`own` are the records of the station that is moving. With no `ground` it is an estimate, and settles nothing.

    `population` is counted inside the service contour; without it the community's is.
    """
    return Facility(proposal, ground, community, tuple(own), population)
