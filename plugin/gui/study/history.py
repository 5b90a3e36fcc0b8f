"""The document, and the undoable steps by which alone it changes."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject

from ...core.errors import InputError
from ...layers import compat
from ...layers.compat import Signal
from ...layers.study.document import Document

_LONGEST_TITLE = 60


class _Step(compat.QUndoCommand):
    def __init__(self, title: str, forward: Callable[[], None], back: Callable[[], None], joins: bool) -> None:
        super().__init__(" ".join(title.split())[:_LONGEST_TITLE])
        self._forward, self._back, self._joins = forward, back, joins

    def id(self) -> int:
        return 1  # Qt offers a step only to one of the same id

    def mergeWith(self, later: Any) -> bool:
        joins = bool(later._joins and later.text() == self.text())
        if joins:
            self._forward = later._forward
        return joins

    def redo(self) -> None:
        self._forward()

    def undo(self) -> None:
        self._back()


class History(QObject):
    changed = Signal()
    typing_changed = Signal()
    stepping = Signal()  # just before a step is taken, undone or redone

    def __init__(self, parent: Any = None) -> None:
        super().__init__(parent)
        self.stack = compat.QUndoStack(self)
        self.document = Document()
        self.current: int | None = None  # the place of the site in hand among the sites
        self._documents = [self.document]  # as each step leaves it
        self.refusal = ""  # why nothing may be changed
        self.drop_typing: Callable[[], None] | None = None  # while a box holds what cannot be read
        self._joins = False

    def start(self, document: Document, current: int | None = None, refusal: str = "") -> None:
        """Begins another study, with nothing to undo. No signal is emitted."""
        self.document, self.current, self.refusal = document, current, refusal
        self._documents = [document]
        self.stack.clear()

    def check_allowed(self) -> None:
        if self.refusal:
            raise InputError(self.refusal)

    def do(self, title: str, document: Document, current: int | None) -> None:
        """Takes a step to this document, if it differs. `title` follows the word Undo, as in "move Hill tower"."""
        self.check_allowed()
        if document != self.document:
            self.do_beside(
                title, partial(self.go_to, document, current), partial(self.go_to, self.document, self.current)
            )

    def change(self, title: str, changed: Callable[..., Document], *arguments: Any) -> None:
        """Takes the step to `changed(document, *arguments)`, once the document has any edits that were waiting."""
        self.stepping.emit()
        self.do(title, changed(self.document, *arguments), self.current)

    def do_beside(self, title: str, forward: Callable[[], None], back: Callable[[], None]) -> None:
        """A step that may leave the document as it is, such as a change of stations."""
        self.stack.push(_Step(title, forward, back, self._joins))
        self._documents[self.stack.index() :] = [self.document]

    @contextlib.contextmanager
    def joining(self, joins: bool) -> Iterator[None]:
        """A step taken meanwhile is undone together with the one before it, if they have the same title."""
        self._joins = joins
        try:
            yield
        finally:
            self._joins = False

    def hold_typing(self, drop: Callable[[], None] | None) -> None:
        """Notes how to `drop` a mistyped entry. That is no step, but it is the first thing that Undo takes back."""
        if drop != self.drop_typing:
            self.drop_typing = drop
            self.typing_changed.emit()

    def follow(self, title: str, document: Document, current: int | None) -> None:
        """Takes in an edit made with QGIS's own tools. Their undo is an undo here too, or the two would alternate."""
        at = self.stack.index()
        if self.stack.undoText() == title and self._documents[at - 1] == document:
            self.stack.undo()
        elif self.stack.redoText() == title and self._documents[at + 1] == document:
            self.stack.redo()
        else:
            self.do(title, document, current)

    def go_to(self, document: Document, current: int | None) -> None:
        self.document, self.current = document, current
        self.changed.emit()

    def undo(self) -> None:
        if self.drop_typing:
            self.drop_typing()
            return
        self.stepping.emit()
        self.stack.undo()

    def redo(self) -> None:
        self.stepping.emit()
        self.stack.redo()
