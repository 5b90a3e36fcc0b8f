"""The chosen stations layer as a rulebook, dropped the moment the layer changes."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import SpacingError
from ..core.rulebook import Rulebook
from ..layers.compat import Signal
from ..layers.station_layer import StationsSnapshot
from ..layers.tasks import Job

_READ_AT_ONCE = 3000  # records; more are read in the background
_SETTLE_MS = 150  # an edit sends several signals
_CHANGES = (
    "dataChanged",
    "layerModified",
    "afterCommitChanges",
    "afterRollBack",
    "subsetStringChanged",
    "crsChanged",
    "dataSourceChanged",
    "updatedFields",
)


class StationFeed(QObject):
    changed = Signal()

    def __init__(self, project: QgsProject, parent: Any) -> None:
        super().__init__(parent)
        self._project = project
        self.layer: QgsVectorLayer | None = None
        self.rulebook: Rulebook | None = None
        self.problem = ""
        self._job: Job | None = None
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self.reload)

    @property
    def is_loading(self) -> bool:
        return self.layer is not None and self.rulebook is None and not self.problem

    def set_layer(self, layer: QgsVectorLayer | None, rulebook: Rulebook | None = None) -> None:
        """`rulebook` saves reading back a layer that has just been written."""
        if layer is not self.layer:
            self.release()
            self.layer = layer
            for name in _CHANGES if layer is not None else ():
                getattr(layer, name).connect(self._on_layer_changed)
            if rulebook:
                self._on_read(rulebook)
            else:
                self.reload()

    def release(self) -> None:
        """Lets go of the layer without a word to anyone."""
        for name in _CHANGES if self.layer is not None else ():
            getattr(self.layer, name).disconnect(self._on_layer_changed)
        self.layer = None
        self._drop()

    def _drop(self) -> None:
        self._timer.stop()
        if self._job:
            self._job.abandon()
        self._job, self.rulebook, self.problem = None, None, ""

    def _on_layer_changed(self) -> None:
        was_loading = self.is_loading
        self._drop()
        self._timer.start(_SETTLE_MS)
        if not was_loading:
            self.changed.emit()

    def reload(self) -> None:
        self._drop()
        if self.layer is not None:
            try:
                snapshot = StationsSnapshot(self.layer, self._project.transformContext())
                if 0 <= snapshot.count <= _READ_AT_ONCE:
                    self.rulebook = snapshot.read()
                else:
                    self._job = Job("Reading stations", snapshot.read, self._on_read, self._on_failed)
                    self._job.start()
            except SpacingError as error:
                self.problem = str(error)
        self.changed.emit()

    def _on_read(self, rulebook: Rulebook) -> None:
        self._job, self.rulebook = None, rulebook
        self.changed.emit()

    def _on_failed(self, error: SpacingError) -> None:
        self._job, self.problem = None, f"The stations were not read. {error} Choose the layer again to retry."
        self.changed.emit()
