"""The chosen stations layer as a rulebook, dropped the moment the layer changes."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import SpacingError
from ..core.rulebook import Rulebook
from ..core.stations import Stations
from ..layers.compat import Signal, reload_layer
from ..layers.stamps import Stamp, layer_stamp, settled_stamp
from ..layers.station_layer import StationsSnapshot
from ..layers.study import entries
from ..layers.study.document import Entry
from .deferred import Connections, OneJob, single_shot

_READ_AT_ONCE = 3000  # records; more are read in the background
_SETTLE_MS = 150  # an edit sends several signals
_LOOK_AT_FILE_MS = 1000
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
    about_to_read = Signal()
    edited = Signal()  # by the user, or by another program

    def __init__(self, project: QgsProject, parent: Any) -> None:
        super().__init__(parent)
        self._project = project
        self.layer: QgsVectorLayer | None = None
        self.rulebook: Rulebook | None = None
        self.problem = ""
        self._is_complete = False
        self._of_layer: Stations | None = None
        self._added: tuple[Entry, ...] = ()
        self._job, self._signals = OneJob(), Connections()
        self._timer = single_shot(self, self.reload)
        # Polled, since a file watcher misses changes on network shares and loses a file that is replaced.
        self._stamp: Stamp = ()
        self._watch = QTimer(self)
        self._watch.timeout.connect(self.notice_file_changes)
        self._watch.start(_LOOK_AT_FILE_MS)

    @property
    def is_loading(self) -> bool:
        return self.layer is not None and self.rulebook is None and not self.problem

    def set_layer(self, layer: QgsVectorLayer | None, rulebook: Rulebook | None = None) -> None:
        """Takes its stations from this layer. Give the `rulebook` of one just written, to save reading it back."""
        if layer is not self.layer:
            self.release()
            self.layer = layer
            if layer is not None:
                changes = ((getattr(layer, name), self._on_layer_changed) for name in _CHANGES)
                self._signals = Connections(*changes, (layer.afterCommitChanges, self._on_committed))
            if rulebook and layer is not None:
                self._stamp = settled_stamp(layer)
                self._on_read(rulebook)
            else:
                self.reload()

    def notice_file_changes(self) -> bool:
        """Reads the stations again if another program wrote their file, which QGIS does not tell. True if so."""
        if self.layer is None or self.is_loading or layer_stamp(self.layer) == self._stamp:
            return False
        reload_layer(self.layer)
        self.layer.triggerRepaint()
        self.reload()
        self.edited.emit()
        return True

    def state_completeness(self, is_complete: bool) -> None:
        self._is_complete = is_complete
        self.rulebook = self.rulebook and self.rulebook.stating(is_complete)

    def set_added(self, added: tuple[Entry, ...]) -> None:
        """Takes in the stations that the user added to the study."""
        was, self._added = self._added, added
        if added != was and self._of_layer:
            self._make_rulebook(self._of_layer)
            self.changed.emit()

    def _make_rulebook(self, of_layer: Stations) -> None:
        self._of_layer = of_layer
        self.rulebook = Rulebook(of_layer.plus(*entries.stations_of(self._added)), self._is_complete)

    def release(self) -> None:
        """Lets go of the layer, and emits no signal."""
        self._signals.end()
        self.layer = None
        self._drop()

    def _on_committed(self) -> None:
        self.edited.emit()

    def _drop(self) -> None:
        self._timer.stop()
        self._job.abandon()
        self._of_layer, self.rulebook, self.problem = None, None, ""

    def _on_layer_changed(self) -> None:
        was_loading = self.is_loading
        self._drop()
        self._timer.start(_SETTLE_MS)
        if not was_loading:
            self.changed.emit()

    def reload(self) -> None:
        self.about_to_read.emit()
        self._drop()
        if self.layer is not None:
            self._stamp = settled_stamp(self.layer)
            try:
                snapshot = StationsSnapshot(self.layer, self._project.transformContext())
                if 0 <= snapshot.count <= _READ_AT_ONCE:
                    self._make_rulebook(snapshot.read().stations)
                else:
                    self._job.start("Reading stations", snapshot.read, self._on_read, self._on_failed)
            except SpacingError as error:
                self.problem = str(error)
        self.changed.emit()

    def _on_read(self, rulebook: Rulebook) -> None:
        self._make_rulebook(rulebook.stations)
        self.changed.emit()

    def _on_failed(self, error: SpacingError) -> None:
        self.problem = f"The stations were not read. {error} Choose the layer again to retry."
        self.changed.emit()
