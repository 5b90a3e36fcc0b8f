"""How a site becomes its Study. The panel, the list of sites, the exports and Processing all come through here."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from ...core import batch
from ...core.contours.facility import Facility
from ...core.contours.ground import GroundCache
from ...core.proposal import Proposal
from ...core.protection.neighbours import Neighbours
from ...core.rulebook import Rulebook
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import LISTING_MARGIN_KM
from .document import Document
from .station_antennas import as_studied


class _Contours(Protocol):
    """Terrain, entered antennas, guard and communities. A change to any of them makes a new object."""

    def counted(self, site: Proposal, rulebook: Rulebook) -> Facility | None:
        """The site's facility, or None for a study of spacing alone."""


@dataclass(frozen=True, eq=False)
class StudyInputs:
    """All that a Study depends on, apart from its site. A background job may be handed it."""

    rulebook: Rulebook  # the stations, and whether they are stated to be complete
    contours: _Contours
    listing_km: float = LISTING_MARGIN_KM
    day: datetime.date = field(default_factory=datetime.date.today)  # a warning gives the age of the stations

    def is_same_as(self, other: StudyInputs | None) -> bool:
        """Whether a Study made of the other inputs may stand for one made of these."""
        if other is None or self.rulebook is not other.rulebook or self.contours is not other.contours:
            return False
        return (self.listing_km, self.day) == (other.listing_km, other.day)

    def study(self, site: Proposal) -> Study:
        return self.study_with(site, self.contours.counted(site, self.rulebook))

    def study_with(self, site: Proposal, facility: Facility | None) -> Study:
        """For a caller that has made the site's facility already."""
        return Study(self.rulebook, site, self.listing_km, facility)

    def studies(self, sites: Sequence[Proposal], tells_history: bool = True) -> Iterator[Study]:
        """Each site's Study, sooner than one by one."""
        facility_of = partial(self.contours.counted, rulebook=self.rulebook)
        return batch.studies(self.rulebook, sites, self.listing_km, facility_of, tells_history)


def neighbours_on(grounds: GroundCache, document: Document, guard_km: float) -> Neighbours:
    """The other stations on their ground, with the antennas that the user entered for them."""
    return Neighbours(grounds.at, partial(as_studied, document), guard_km)


def own_records(site: Proposal, rulebook: Rulebook | None, document: Document) -> list[Station]:
    """The records of the station that is moving to the site, with the antennas that the user entered for them."""
    return [as_studied(document, one) for one in rulebook.stations.of_facility(site.facility_id)] if rulebook else []
