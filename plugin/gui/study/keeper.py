"""Ties the document to its project: an edit marks it changed, Save writes it, and after a crash it is still there."""

from __future__ import annotations

import contextlib
import datetime
from typing import Any, Protocol

from qgis.PyQt.QtCore import QObject, Qt, QTimer
from qgis.utils import OverrideCursor

from ...core.errors import InputError, SpacingError
from ...layers import project_files, schemas
from ...layers.compat import Signal
from ...layers.files import guard
from ...layers.study import document as documents
from ...layers.study.archive import Archive, Checks
from ...layers.study.document import Document
from ...layers.study.for_algorithms import OPEN_STUDIES
from ..deferred import Connections, single_shot
from ..in_hand import InHand

_NOTE_AFTER_MS = 400  # of quiet, so that no click waits for the disk
_NOT_ALONE = (
    "The stations are a layer of your own, {}, which is not saved with the study. Import its file to keep a copy."
)
_NOT_SAVED = "The study is NOT saved. Free some space, or use Project > Save As to save it somewhere else."


class _Saved(InHand, Protocol):
    """What saving needs of the session besides."""

    saving: Any  # a signal, upon which whatever is typed is entered
    noted: Any  # a signal, with words for the user

    def absorb_edits(self) -> None: ...


class ProjectSaver(QObject):
    writing = Signal(bool)  # a save begins, or is over

    def __init__(self, session: _Saved, parent: Any) -> None:
        super().__init__(parent)
        self._session, self._project, self._history = session, session.workspace.project, session.history
        self._workspace, self._archive = session.workspace, Archive(session.workspace)
        self._save_failed, self._fault = False, ""
        self._note_timer, self._confirm_timer = single_shot(self, self.note_unsaved), single_shot(self, self._confirm)
        self._history.changed.connect(self.touch)
        session.feed.about_to_read.connect(self._free_saved_files)
        session.feed.edited.connect(self._on_stations_edited)
        self._signals = Connections(
            (self._project.writeProject, self._save),
            (self._project.writeMapLayer, self._readdress),
            (self._project.layersAdded, self._on_layers_added),
        )
        OPEN_STUDIES[self._project] = self._document

    def _document(self) -> Document:
        if self._history.refusal:
            raise InputError(self._history.refusal)
        return self._history.document

    def touch(self) -> None:
        if not self._project.isDirty():
            self._project.setDirty(True)
        self._note_timer.start(_NOTE_AFTER_MS)

    def _on_stations_edited(self) -> None:
        if self._workspace.role_of(self._session.feed.layer):
            self.touch()

    def _free_saved_files(self) -> None:
        """Moves our stations layer to a working copy, in case the user has pointed it at a saved file."""
        layer = self._session.feed.layer
        if self._workspace.role_of(layer) == schemas.STATIONS.table and not layer.isEditable():
            try:
                self._workspace.held.take_up(layer)
            except SpacingError as error:
                self._session.failed.emit(str(error))

    def _on_layers_added(self) -> None:
        """QGIS gives a duplicate its original's properties a moment after adding it."""
        QTimer.singleShot(0, self._workspace.disown_copies)

    def open(self) -> None:
        try:
            opened = self._archive.open()
        except SpacingError as error:
            self._history.start(Document(), refusal=str(error))
            return
        self._history.start(opened.document, opened.current)
        if opened.note:
            self._session.failed.emit(opened.note)
        elif self._project.absolutePath() and not opened.document.is_empty and not project_files.home(self._project):
            self._session.noted.emit("The project's folder is read-only. Use Project > Save As to keep any changes.")

    def close(self) -> None:
        """Lets go of a project that was closed. Only work that a save failed to write is kept, to be offered back."""
        self._confirm()
        self._note_timer.stop()
        if self._save_failed:
            self._workspace.desk.leave()
        self._workspace.forget()
        self._archive, self._save_failed = Archive(self._workspace), False
        self._history.start(Document())

    def shut_down(self, checks: Checks) -> None:
        self._signals.end()
        OPEN_STUDIES.pop(self._project, None)
        self._confirm()
        self._note_timer.stop()
        try:
            if not self._history.refusal:
                self._archive.put_down(self._history.document, self._history.current, checks)
        except SpacingError:
            self.note_unsaved()
            self._workspace.desk.leave(in_use=True)
        self._workspace.forget()

    def _save(self, xml: Any) -> None:
        self._confirm()
        history = self._history
        if history.refusal or (
            history.document.is_empty and self._archive.saved.is_empty and not self._workspace.own_layers()
        ):
            return
        self.writing.emit(True)
        try:
            with OverrideCursor(Qt.CursorShape.WaitCursor):  # a large terrain takes seconds to write
                self._write(xml)
        finally:
            self.writing.emit(False)

    def _write(self, xml: Any) -> None:
        history, session = self._history, self._session
        session.saving.emit()
        session.absorb_edits()
        self.note_unsaved()
        self._confirm_timer.start(0)
        try:
            self._fault = ""
            warning = self._archive.save(history.document, history.current, session.book.all_checks(), xml)
        except SpacingError as error:
            self._fault = str(error)
            session.failed.emit(f"{error} {_NOT_SAVED}")
        else:
            if warning:
                session.failed.emit(warning)
            elif session.feed.layer is not None and not self._workspace.role_of(session.feed.layer):
                session.noted.emit(_NOT_ALONE.format(session.feed.layer.name()))

    def _readdress(self, layer: Any, element: Any, xml: Any) -> None:
        if not self._history.refusal:
            self._archive.readdress(layer, element, xml)

    def _confirm(self) -> None:
        """Checks that the last save was whole. If not, the project is marked as changed, since QGIS cannot be told."""
        self._confirm_timer.stop()
        is_saved = self._archive.confirm()
        if is_saved is None:
            return
        self._save_failed = not is_saved
        if is_saved:
            self.note_unsaved()
        elif self._project.mapLayers():
            self._project.setDirty(True)
        if not (is_saved or self._fault):
            self._session.failed.emit(f"The project file could not be written. {_NOT_SAVED}")

    def note_unsaved(self) -> None:
        self._note_timer.stop()
        with contextlib.suppress(SpacingError):  # a full disk is reported when the user saves
            self._workspace.desk.note_unsaved(self._unsaved())

    def _unsaved(self) -> dict[str, Any] | None:
        document, layer = self._history.document, self._session.feed.layer
        path = guard.file_of(layer) if layer is not None and self._workspace.role_of(layer) else None
        stations = path if path and not self._workspace.held.saved_as(path) else None
        if document == self._archive.saved and not self._save_failed and (document.is_empty or not stations):
            return None
        return {
            "project": self._project.fileName(),
            "time": f"{datetime.datetime.now():%Y-%m-%d %H:%M}",
            "document": documents.to_text(document),
            "saved": documents.to_text(self._archive.saved),
            "current": self._history.current,
            "users layer": [layer.source(), layer.name()]
            if layer is not None and not path and guard.file_of(layer)
            else None,
            "provider": "" if layer is None else layer.providerType(),
            "stations": str(stations or ""),
        }


Keeper = ProjectSaver  # the released name
