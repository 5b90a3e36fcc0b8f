"""The terrain, outlines and population that a study algorithm was given, as each site's facility."""

from __future__ import annotations

from ..core.contours.community import Community
from ..core.contours.facility import Facility, study_facility
from ..core.contours.ground import GroundCache
from ..core.contours.levels import community_level
from ..core.errors import InputError
from ..core.geometry import Bounds
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..layers.census.own_layers import OwnOutlines, own_population
from ..layers.study.inputs import neighbours_on, own_records
from ..layers.terrain.spikes import mending_warnings
from .run import Run


class Facilities:
    """Processing's counterpart of the panel's ContourInputs, read from the parameters of one run."""

    def __init__(self, run: Run, rulebook: Rulebook) -> None:
        self.terrain, self._rulebook, self._document = run.terrain(), rulebook, run.document
        self._grounds = GroundCache(self.terrain)
        self._neighbours = neighbours_on(self._grounds, run.document, run.value("Double", "GUARD_KM"))
        self._communities: dict[tuple[str, Bounds, bool], Community] = {}
        given = [name for name in ("COMMUNITIES", "POPULATION") if run.is_given(name)]
        if given and self.terrain is None:
            run.warn("No terrain is given, so no contour and no coverage of a community is computed.")
            given = []
        reading = run.context.transformContext(), run.still_going
        self._outlines = OwnOutlines(run.whole_source("COMMUNITIES"), *reading) if "COMMUNITIES" in given else None
        self._people = own_population(run.whole_source("POPULATION"), *reading) if "POPULATION" in given else None

    def of(self, site: Proposal) -> Facility | None:
        """The site's facility. None without terrain: every result is then that of the distances."""
        return self.counted(site, self._rulebook)

    def counted(self, site: Proposal, rulebook: Rulebook) -> Facility | None:
        if self.terrain is None:
            return None
        community, remark = self._community(site)
        ground = self._grounds.at(*site.point, site.channel)
        own = own_records(site, rulebook, self._document)
        remarks = (*self.terrain.notes, *mending_warnings(self.terrain.source), remark)
        return study_facility(site, ground, community, own, self._people, remarks, self._neighbours)

    def _community(self, site: Proposal) -> tuple[Community | None, str]:
        if self._outlines is None or community_level(site.service, site.channel) is None:
            return None, ""
        try:
            place, remark = self._outlines.place(site.community, site.state, *site.point)
        except InputError as error:
            return None, str(error)
        key = place.label, place.outline.bounds, place.is_in_doubt
        return self._communities.setdefault(key, Community(place, self._people)), remark
