"""A site's antenna on its ground, and all that follows from it. Each figure is worked out when first asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from .. import carry_over
from ..errors import Progress, SpacingError, no_progress
from ..geometry import Bounds
from ..proposal import Proposal
from ..station import Station
from ..vocabulary import ALLOTMENT, CLEAR, REVIEW, TV
from .antenna_fields import heights_left_behind
from .community import RESERVED_SHARE, Community, Served, Showing, served
from .community_limit import CoverageLimit, covering_limit, limit_terrain_bounds
from .contour import Contour
from .curves import curve_band
from .ground import Ground, ground_at
from .installation import Installation
from .levels import RESERVED_COMMUNITY_RULE, Level, community_level, service_level
from .places import Population
from .shore import exclusion
from .terrain import Terrain
from .transmitter import Transmitter

if TYPE_CHECKING:
    from ..protection.neighbours import Neighbours


class _Contours(NamedTuple):
    service: Contour | None = None
    community: Contour | None = None
    fault: str = ""


@dataclass(frozen=True, eq=False)
class Facility(Installation):
    """Nothing here raises: a figure that cannot be had is None, and `fault` says why."""

    community: Community | None = None
    population: Population | None = None
    remarks: tuple[str, ...] = ()
    neighbours: Neighbours | None = None

    @property
    def settles(self) -> bool:
        """Whether contours may settle findings: there is terrain, and the site has an antenna of its own."""
        return bool(self.neighbours and self.ground and self.proposal.has_antenna and self.transmitter)

    def settles_for(self, site: Proposal) -> bool:
        """The contours of another place or channel say nothing of this one."""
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
        """Each once: in the reserved band the two are the same."""
        return list({one.level.label: one for one in (self.service_contour, self.community_contour) if one}.values())

    @cached_property
    def served(self) -> Served | None:
        population = self.population or (self.community.population if self.community else None)
        return served(self.service_contour, population) if self.service_contour else None

    @cached_property
    def showing(self) -> Showing | None:
        """Never clear on a contour that may be larger than the station could have."""
        if self.community is None or self.community_contour is None:
            return None
        found = self.community.showing(self.community_contour, self.proposal.proceeding_used)
        doubts = [*self._pattern_doubts, *self.height_doubts]
        doubts += [] if self.is_as_licensed else self._power_doubts(self.heights.haat_m)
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

    @cached_property
    def _on_other_channels(self) -> dict[tuple[object, ...], str]:
        return {}

    def shortfall_on(self, channel: int, station_class: str) -> str:
        """For a channel search. Channels that share their curves and their level share the answer."""
        other = self.on_channel(channel, station_class)
        site, is_own = other.proposal, any(one.channel == channel for one in self.own)
        key = site._replace(channel=0), curve_band(channel), community_level(site.service, channel), is_own
        if key not in self._on_other_channels:
            unjudged = self.community and other.fault and f"Coverage of the community is not computed. {other.fault}"
            self._on_other_channels[key] = unjudged or other.shortfall
        return self._on_other_channels[key]

    @property
    def _no_contour(self) -> str:
        return f"No contour was computed. {self.fault}" if self.fault else ""

    @property
    def _is_by_distance_alone(self) -> bool:
        """A TV allotment has no antenna, and lacks nothing by that."""
        site = self.proposal
        return site.band == TV and site.proceeding_used == ALLOTMENT and not site.has_antenna

    @cached_property
    def warnings(self) -> list[str]:
        found = [
            self.shortfall,
            "" if self._is_by_distance_alone else self._no_contour,
            *self.power_warnings,
            *self.pattern_warnings,
            *self.height_doubts,
            *self.remarks,
        ]
        return [text for text in found if text]

    @cached_property
    def notices(self) -> list[str]:
        found = self.transmitter.notes if self.transmitter else []
        found += [self._no_contour] if self._is_by_distance_alone and self.fault else []
        if self.community is None and self.community_level and not self.fault:
            found.append("Coverage of the community is not computed: there is no outline of it.")
        return [*found, *(self.showing.notes if self.showing else ())]

    @property
    def area_warnings(self) -> list[str]:
        """For an area to locate: what its limit of community coverage rests on, or why it has none."""
        if self.community_level is None:
            return []
        if self.transmitter and self._roaming():
            return [
                f"The community limit is for {self.description}.",
                *self.transmitter.assumed,
                *filter(None, self.remarks),
            ]
        why = self.fault or "There is no outline of it."
        return [f"Coverage of the community is not computed. {why}", *filter(None, self.remarks)]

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

    def covering(self, terrain: Terrain | None, progress: Progress = no_progress) -> CoverageLimit | None:
        """For `area_to_locate`; None with no community or no contour. It takes seconds."""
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
        limit = covering_limit(transmitter, terrain, level, community, progress, allowed)
        notes = (*limit.notes, *(["The limit of community coverage takes no ground.", *doubts] if doubts else ()))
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
    """`own` are the records of the station that is moving. With no `ground` it is an estimate, and settles nothing.

    `population` is counted inside the service contour; without it the community's is. `remarks` are
    doubts about the terrain or the outline, and join the warnings. With `neighbours`, contours settle findings.
    """
    return Facility(proposal, ground, tuple(own), community, population, tuple(remarks), neighbours)
