"""The power map, worked out in the background. It goes at once when anything that it rests on changes."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QObject

from ...core.contours.ground import terrain_bounds
from ...core.errors import CancelledError, InputError, Progress, SpacingError, no_progress
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...core.protection.power_map import LONGEST_RADIUS_KM, PowerMap, power_map
from ...core.study import Study
from ...layers.compat import Signal
from ...layers.contours.study_terrain import DOWNLOADED
from ...layers.protection.power_bands import POWER_BANDS, band_rows, bands_under, style_bands
from ...layers.schemas import Row
from ...layers.workspace import Workspace
from ..contours.basis import ContourInputs
from ..contours.gathering import megabytes
from ..deferred import OneJob
from .wanted import ground_of

_CELLS_IN_RADIUS = 50
_FINEST_KM = 0.2
_OTHER_HEIGHT = "To check a spot by moving the site there, first enter that height above ground under Antenna."


class Mapped(NamedTuple):
    found: PowerMap
    rows: Sequence[Row]
    radius_km: float
    areas: Sequence[Bounds]  # the terrain that it uses, or would
    lacking_mb: float
    keeps_height: bool  # the site's is given above ground, so it has the map's height wherever it is put


def ground_for(site: Proposal, radius_km: float) -> Bounds:
    return terrain_bounds(*site.point, min(radius_km, LONGEST_RADIUS_KM))


def read_stations_ground(study: Study, basis: ContourInputs, radius_km: float) -> None:
    """Works out the map only so that `basis` holds the ground of the stations that it needs, for a save."""
    with contextlib.suppress(InputError):  # there can be no map, and the tab says why
        _mapped(study, basis, min(radius_km, LONGEST_RADIUS_KM), no_progress)


def _mapped(study: Study, basis: ContourInputs, radius_km: float, progress: Progress) -> Mapped:
    if basis.terrain is None:
        raise InputError("A power map needs terrain, and the site's height.")
    found = power_map(study, basis.terrain, radius_km, max(radius_km / _CELLS_IN_RADIUS, _FINEST_KM), progress)
    areas = [ground_for(study.proposal, radius_km), *ground_of(found.terrain_wanted)]
    lacking_mb = megabytes(basis, areas) if basis.kind == DOWNLOADED else 0.0
    keeps_height = bool(study.facility and study.facility.height_given == "height_agl_m")
    return Mapped(found, band_rows(found), radius_km, areas, lacking_mb, keeps_height)


class PowerMapping(QObject):
    found = Signal()
    cancelled = Signal()
    progressed = Signal(float)

    def __init__(self, workspace: Workspace, parent: Any) -> None:
        super().__init__(parent)
        self._workspace = workspace
        self.mapped: Mapped | None = None
        self._problem = ""
        self._job = OneJob(self.progressed)
        self._rests_on: tuple[object, ...] = ()
        self._drawn: Mapped | None = None

    @property
    def is_awaited(self) -> bool:
        return self._job.is_running

    @property
    def sentences(self) -> list[str]:
        if self.mapped is None:
            return [self._problem]
        found = self.mapped.found
        return [
            f"The colours give the highest non-directional ERP at {found.height_agl_m:.0f} m above ground, within "
            f"{self.mapped.radius_km:g} km of the site.",
            *found.notes,
            "" if self.mapped.keeps_height else _OTHER_HEIGHT,
        ]

    def follow(self, study: Study | None, basis: ContourInputs, radius_km: float) -> None:
        if study is None:
            self.drop()
            return
        site, coverage = study.proposal._replace(name="", contour_protection=False), study.rulebook.coverage
        rests_on = (site, study.rulebook, coverage, coverage.is_stated_complete, basis.neighbours, radius_km)
        if rests_on != self._rests_on:
            self.drop()
            work = partial(_mapped, study, basis, min(radius_km, LONGEST_RADIUS_KM))
            self._rests_on = rests_on
            self._job.start("Power map", work, self._done, self._failed)

    def cancel(self) -> None:
        self._job.cancel()

    def drop(self) -> None:
        self._job.abandon()
        self.mapped, self._problem, self._rests_on = None, "", ()

    def draw(self) -> None:
        mapped, workspace = self.mapped, self._workspace
        if mapped is self._drawn and (mapped is None or workspace.find(POWER_BANDS)):
            return
        self._drawn = mapped
        workspace.show(POWER_BANDS, mapped.rows if mapped else [])
        layer = workspace.find(POWER_BANDS)
        if layer is not None:
            style_bands(layer, bands_under(mapped.found.most_kw) if mapped else [])

    def _done(self, mapped: Mapped) -> None:
        self.mapped = mapped
        self.found.emit()

    def _failed(self, error: SpacingError) -> None:
        self._problem = str(error)
        (self.cancelled if isinstance(error, CancelledError) else self.found).emit()
