"""The document, and the undoable steps by which alone it changes."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QObject

from ...core.errors import InputError
from ...layers import compat
from ...layers.compat import Signal
from ...layers.study.document import Document

_LONGEST_TITLE = 60


class _State(NamedTuple):
    document: Document
    current: int | None


class _Step(compat.QUndoCommand):
    def __init__(self, title: str, history: History, before: _State, after: _State) -> None:
        super().__init__(" ".join(title.split())[:_LONGEST_TITLE])
        self._history, self._before, self._after = history, before, after

    def redo(self) -> None:
        self._history.go_to(*self._after)

    def undo(self) -> None:
        self._history.go_to(*self._before)


class History(QObject):
    changed = Signal()
    stepping = Signal()  # just before a step is taken, undone or redone

    def __init__(self, parent: Any = None) -> None:
        super().__init__(parent)
        self.stack = compat.QUndoStack(self)
        self.document = Document()
        self.current: int | None = None  # the place of the site in hand among the sites
        self.refusal = ""  # why nothing may be changed

    def start(self, document: Document, current: int | None = None, refusal: str = "") -> None:
        """Another study: there is nothing to undo, and nobody is told."""
        self.document, self.current, self.refusal = document, current, refusal
        self.stack.clear()

    def check_allowed(self) -> None:
        if self.refusal:
            raise InputError(self.refusal)

    def do(self, title: str, document: Document, current: int | None) -> None:
        """`title` follows the word Undo, as in "move Hill tower". A step that changes nothing is not recorded."""
        self.check_allowed()
        if document != self.document:
            self.stack.push(_Step(title, self, _State(self.document, self.current), _State(document, current)))

    def go_to(self, document: Document, current: int | None) -> None:
        self.document, self.current = document, current
        self.changed.emit()

    def undo(self) -> None:
        self.stepping.emit()
        self.stack.undo()

    def redo(self) -> None:
        self.stepping.emit()
        self.stack.redo()
