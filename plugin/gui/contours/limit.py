"""The limit of community coverage, worked out in the background whenever what it rests on changes."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject

from ...core.contours.community_limit import CoverageLimit
from ...core.contours.facility import Facility
from ...core.contours.terrain import Terrain
from ...core.errors import Progress, SpacingError, no_progress
from ...layers.compat import Signal
from ..deferred import OneJob


@dataclass(frozen=True, eq=False)
class _Searched(Facility):
    limit: CoverageLimit | None = None

    def covering(self, terrain: Terrain | None, progress: Progress = no_progress) -> CoverageLimit | None:
        return self.limit


class CoveringLimit(QObject):
    found = Signal()

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self.limit: CoverageLimit | None = None
        self._problem = ""
        self._job = OneJob()
        self._rests_on: tuple[Any, ...] = ()
        self._searched: object = None
        self._followed: Facility | None = None

    @property
    def is_awaited(self) -> bool:
        return self._job.is_running and self.limit is None

    @property
    def status(self) -> str:
        return "Working out from where the community would be covered…" if self.is_awaited else self._problem

    def follow(self, facility: Facility | None, terrain: Terrain | None) -> None:
        """Starts a search if the facility needs one. After a mere move, the last limit stands meanwhile."""
        bounds = facility.covering_bounds if facility else None
        if facility is None or bounds is None:
            self.drop()
            return
        self._followed, site = facility, facility.proposal
        tuning = site.service, site.channel, site.station_class
        rests_on = (*tuning, site.erp_kw, facility.antenna, facility.community, terrain)
        if rests_on != self._rests_on:
            self.drop()
        if bounds != self._searched:
            self._rests_on, self._searched = rests_on, bounds
            self._job.start(
                "Limit of community coverage", partial(facility.covering, terrain), self._done, self._failed
            )

    def limit_of(self, facility: Facility | None) -> CoverageLimit | None:
        """The limit, if it is this facility's and up to date. An export is then spared a second search."""
        is_its_own = facility and self._followed and facility.proposal == self._followed.proposal
        return self.limit if is_its_own and not self._job.is_running else None

    def lent_to(self, facility: Facility | None) -> Facility | None:
        """A copy of the facility whose `covering` answers with `limit_of` it; the facility itself if there is none."""
        limit = self.limit_of(facility)
        if facility is None or limit is None:
            return facility
        return _Searched(**{one.name: getattr(facility, one.name) for one in fields(facility)}, limit=limit)

    def drop(self) -> None:
        self._job.abandon()
        self.limit, self._problem, self._rests_on, self._searched = None, "", (), None

    def _done(self, limit: CoverageLimit | None) -> None:
        self.limit, self._problem = limit, ""
        self.found.emit()

    def _failed(self, error: SpacingError) -> None:
        self.limit, self._problem = None, f"The limit of community coverage was not worked out. {error}"
        self.found.emit()
