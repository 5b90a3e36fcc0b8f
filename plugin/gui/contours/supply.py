"""Holds the study's ContourInputs, and runs the one job at a time that adds terrain or communities to them."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from functools import partial
from typing import Any, Callable

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ...core.contours.facility import Facility
from ...core.errors import SpacingError
from ...core.rulebook import Rulebook
from ...layers.compat import Signal
from ...layers.contours.lookups import OUTLINES_LAYER, POPULATION_LAYER, Lookups
from ...layers.contours.study_communities import asked_by
from ...layers.study.document import Document
from ...layers.tasks import Work
from ...layers.workspace import Workspace
from ..deferred import OneJob
from . import keeping
from .basis import ContourInputs, counted_bounds
from .gathering import Gathered, Order, gather, lacks

_LAYER_CHANGES = ("afterCommitChanges", "subsetStringChanged", "crsChanged", "dataSourceChanged")


def _without(basis: ContourInputs, parts: Iterable[str]) -> ContourInputs:
    emptied: dict[str, Any] = dict.fromkeys(parts, ())
    return basis._replace(communities=basis.communities._replace(**emptied))


class TerrainLoader(QObject):
    changed = Signal()
    busy_changed = Signal()
    progressed = Signal(float)

    def __init__(self, workspace: Workspace, parent: Any) -> None:
        super().__init__(parent)
        self._workspace, self._project = workspace, workspace.project
        self.basis = ContourInputs()
        self.busy_with = ""  # empty too while files that are already here are looked in
        self._job = OneJob(self.progressed, partial(self._set_busy, ""))
        self._looked: dict[object, tuple[str, ...]] = {}  # what was sought in vain, and why
        self._overtaken: set[str] = set()  # the parts whose layers have changed since the job began
        self._watched: list[tuple[str, Callable[[], None]]] = []

    def open(self) -> list[str]:
        self.release()
        self.basis, notes = keeping.opened(self._workspace)
        self._watch_layers()
        return notes

    def release(self) -> None:
        self.abandon()
        self._unwatch_layers()
        self.basis, self._looked = ContourInputs(), {}

    def put(self, basis: ContourInputs) -> None:
        """Replaces the terrain and the communities, and emits no signal."""
        old, self.basis = self.basis, basis.knowing(self.basis.document, self.basis.guard_km)
        keeping.note_change(self._workspace, old, basis)

    def know(self, document: Document, guard_km: float) -> None:
        """Takes in the document's entered antennas and the guard, and emits no signal."""
        self.basis = self.basis.knowing(document, guard_km)

    def use(self, basis: ContourInputs) -> None:
        if basis.terrain is not self.basis.terrain:
            self._project.setDirty(True)
        self.put(basis)
        self.changed.emit()

    def start(
        self, title: str, work: Work, done: Callable[[Any], None], failed: Callable[[SpacingError], None]
    ) -> None:
        """Replaces any job that is running. One with no `title` is not shown as work to wait for."""
        self._job.start(title or "Looking up the community", work, done, failed)
        self._overtaken.clear()
        self._set_busy(title)

    def cancel(self) -> None:
        self._job.cancel()

    def abandon(self) -> None:
        self._job.abandon()

    def _set_busy(self, title: str) -> None:
        self.busy_with = title
        self.busy_changed.emit()

    def lacks(self, facility: Facility) -> tuple[bool, bool]:
        return lacks(self.basis, facility, bool(OUTLINES_LAYER.get(self._project)))

    def _wish(self, facility: Facility) -> object:
        bounds = counted_bounds(facility, self.basis.used_by(facility)[0]) or facility.proposal.point
        return asked_by(facility.proposal), tuple(round(edge, 1) for edge in bounds)

    def problems(self, facility: Facility) -> tuple[str, ...]:
        """Why the facility's outline or population was sought in vain."""
        return self._looked.get(self._wish(facility), ()) if any(self.lacks(facility)) else ()

    def look_up(self, facility: Facility, rulebook: Rulebook | None) -> None:
        """Seeks the facility's outline and population, once, in the user's layers and in files already here."""
        if not self._job.is_running and any(self.lacks(facility)) and self._wish(facility) not in self._looked:
            order = Order([facility.proposal], rulebook, Lookups(self._project, may_download=False))
            done = partial(self.take, order)
            self.start(
                "", partial(gather, self.basis, order), done, lambda why: done(Gathered(self.basis, (str(why),)))
            )

    def take(self, order: Order, gathered: Gathered) -> None:
        if order.lookups.may_download:
            self._looked.clear()
        if gathered.basis.terrain is not self.basis.terrain or order.lookups.may_download:
            self._project.setDirty(True)
        self.put(_without(gathered.basis, self._overtaken))
        if not self._overtaken:
            self._looked[self._wish(self.basis.facility(order.sites[0], order.rulebook))] = gathered.problems
        self.changed.emit()

    def use_layers(self, outlines_id: str, population_id: str) -> None:
        """Takes outlines and population from these layers. An empty id stands for the Census Bureau."""
        for setting, layer_id, part in self._layers(outlines_id, population_id):
            if layer_id != setting.get(self._project):
                setting.set(self._project, layer_id)
                self._forget(part)
        self._watch_layers()

    @staticmethod
    def _layers(*ids: str) -> list[tuple[Any, str, str]]:
        return list(zip((OUTLINES_LAYER, POPULATION_LAYER), ids, ("outlines", "counts")))

    def _forget(self, part: str) -> None:
        if not self.busy_with:
            self.abandon()
        self._looked.clear()
        self._overtaken.add(part)
        self.use(_without(self.basis, [part]))

    def _watch_layers(self) -> None:
        self._unwatch_layers()
        ids = [setting.get(self._project) for setting in (OUTLINES_LAYER, POPULATION_LAYER)]
        self._watched = [(layer_id, partial(self._forget, part)) for _, layer_id, part in self._layers(*ids)]
        for signal, slot in self._layer_signals():
            signal.connect(slot)

    def _unwatch_layers(self) -> None:
        for signal, slot in self._layer_signals():
            with contextlib.suppress(TypeError):  # the project was read again, and this is a new layer of that id
                signal.disconnect(slot)
        self._watched = []

    def _layer_signals(self) -> list[tuple[Any, Callable[[], None]]]:
        layers = [(self._project.mapLayer(layer_id), slot) for layer_id, slot in self._watched]
        vectors = [(layer, slot) for layer, slot in layers if isinstance(layer, QgsVectorLayer)]
        return [(getattr(layer, name), slot) for layer, slot in vectors for name in _LAYER_CHANGES]


Supply = TerrainLoader  # the released name
