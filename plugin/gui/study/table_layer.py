"""Keeps a table of the document and its layer alike. An edit with QGIS's own tools becomes a step like any other."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QObject

from ...layers import schemas
from ...layers.compat import Signal
from ...layers.schemas import Schema
from ...layers.study.mirror import EditableLayer
from ...layers.workspace import Workspace
from ..deferred import single_shot
from .history import History

_EDITS = ("layerModified", "afterCommitChanges", "afterRollBack")


class TableLayer(QObject):
    renumbered = Signal()  # the features have other ids, as after a commit, but the document is the same

    def __init__(self, workspace: Workspace, history: History, schema: Schema, parent: Any) -> None:
        super().__init__(parent)
        self._workspace, self._history, self._schema = workspace, history, schema
        self.mirror: EditableLayer | None = None
        self.ids: list[int] = []  # the feature id of each entry; they outlive a layer that the user removes
        self._timer = single_shot(self, self.absorb)
        history.stepping.connect(self.absorb_waiting)

    @property
    def layer(self) -> QgsVectorLayer | None:
        return self.mirror.layer if self.mirror else None

    def show(self) -> None:
        table = self._history.document.tables[self._schema.table]
        if self.mirror is None and not self._history.refusal:
            shown = schemas.CHECKED_SITES if self._schema is schemas.SITES else self._schema
            layer = self._workspace.layer(shown) if table.entries else self._workspace.find(shown)
            if layer is not None:
                self.mirror = EditableLayer(layer, self._schema, shown)
                self.mirror.read()
                for name in _EDITS:
                    getattr(layer, name).connect(self._on_edit)
        if self.mirror:
            self.mirror.show(table)
            self._timer.stop()
        self.ids = self.mirror.ids if self.mirror else []

    def release(self) -> None:
        for name in _EDITS if self.mirror else ():
            getattr(self.layer, name).disconnect(self._on_edit)
        self._timer.stop()
        self.mirror = None

    def _on_edit(self) -> None:
        self._timer.start(0)

    def absorb_waiting(self) -> None:
        if self._timer.isActive():
            self.absorb()

    def absorb(self) -> None:
        if self.mirror is None:
            return
        self.mirror.commit_pasted()
        self._timer.stop()
        history, old_ids = self._history, self.ids
        table, current = self.mirror.read(), history.current
        if self._schema is schemas.SITES:
            current = _followed(current, old_ids, self.mirror.ids)
        if table != history.document.tables[self._schema.table]:
            title = f"the change to the {self._schema.title} table"
            history.follow(title, history.document.with_table(self._schema, table), current)
        else:
            self.show()
            if self.ids != old_ids:
                self.renumbered.emit()


def _followed(place: int | None, old_ids: list[int], new_ids: list[int]) -> int | None:
    if place is not None and old_ids[place] in new_ids:
        return new_ids.index(old_ids[place])
    return min(place or 0, len(new_ids) - 1) if new_ids else None
