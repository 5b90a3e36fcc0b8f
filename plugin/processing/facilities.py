"""The terrain, outlines and population that a study algorithm was given, as each site's facility."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ..core.contours.community import Community
from ..core.contours.facility import Facility, study_facility
from ..core.contours.ground import GroundCache
from ..core.contours.levels import community_level
from ..core.errors import InputError
from ..core.geometry import Bounds
from ..core.proposal import Proposal
from ..core.protection.neighbours import Neighbours
from ..core.rulebook import Rulebook
from ..layers.census.own_layers import OwnOutlines, own_population
from ..layers.study.station_antennas import as_studied

if TYPE_CHECKING:
    from .run import Run


class Facilities:
    def __init__(self, run: Run, rulebook: Rulebook) -> None:
        self.terrain, self._stations = run.terrain(), rulebook.stations
        self._grounds = GroundCache(self.terrain)
        self._as_studied = partial(as_studied, run.document)
        self._neighbours = Neighbours(self._grounds.at, self._as_studied, run.value("Double", "GUARD_KM"))
        self._communities: dict[tuple[str, Bounds, bool], Community] = {}
        given = [name for name in ("COMMUNITIES", "POPULATION") if run.is_given(name)]
        if given and self.terrain is None:
            run.warn("No terrain is given, so no contour and no coverage of a community is computed.")
            given = []
        reading = run.context.transformContext(), run.still_going
        self._outlines = OwnOutlines(run.whole_source("COMMUNITIES"), *reading) if "COMMUNITIES" in given else None
        self._people = own_population(run.whole_source("POPULATION"), *reading) if "POPULATION" in given else None

    def of(self, site: Proposal) -> Facility | None:
        """None without terrain: every result is then that of the distances."""
        if self.terrain is None:
            return None
        community, remark = self._community(site)
        ground = self._grounds.at(*site.point, site.channel)
        own = [self._as_studied(one) for one in self._stations.of_facility(site.facility_id)]
        return study_facility(
            site, ground, community, own, self._people, (*self.terrain.notes, remark), self._neighbours
        )

    def _community(self, site: Proposal) -> tuple[Community | None, str]:
        if self._outlines is None or community_level(site.service, site.channel) is None:
            return None, ""
        try:
            place, remark = self._outlines.place(site.community, site.state, *site.point)
        except InputError as error:
            return None, str(error)
        key = place.label, place.outline.bounds, place.is_in_doubt
        return self._communities.setdefault(key, Community(place, self._people)), remark
