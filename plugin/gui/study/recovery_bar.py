"""Offers back the work that was unsaved when QGIS stopped."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QMessageBox, QWidget

from ...core.errors import InputError
from ...layers import schemas
from ...layers.study import desk as desks
from ...layers.study import document as documents
from ...layers.study import project_file
from ..session import Session
from ..widgets import button, column, row, text_label


class RecoveryBar(QWidget):
    def __init__(self, iface: Any, session: Session, take_stations: Callable[[Path], None]) -> None:
        """`take_stations` makes a copy of a stations file the project's own."""
        super().__init__()
        self._iface, self._session, self._take_stations = iface, session, take_stations
        self._desk: desks.Desk | None = None
        self._work: dict[str, Any] = {}
        self.text = text_label()
        self.text.setStyleSheet("background: #ffe9a8; color: black; padding: 4px 6px")
        self.restore = button("Restore", "Open that project with the changes that were not saved", self._restore)
        self.discard = button("Discard", "Throw those changes away for good", self._discard)
        self.later = button("Later", "Offer them again with the next project", self.release)
        column(self, self.text, row(self.restore, self.discard, self.later))
        self.offer()

    def offer(self) -> None:
        self.release()
        self._desk = next(desks.abandoned(), None)
        self._work = (self._desk and self._desk.unsaved()) or {}
        if self._work:
            project = Path(self._work.get("project") or "").name or "a project that was never saved"
            self.text.setText(f"There is unsaved work on {project}, from {self._work.get('time')}.")
            self.show()

    def look_again(self) -> None:
        """Looks for unsaved work once more, since a project that is closed after a failed save leaves some."""
        if self._desk is None:
            self.offer()

    def release(self) -> None:
        if self._desk:
            self._desk.leave()
        self._desk = None
        self.hide()

    def _restore(self) -> None:
        session, work = self._session, self._work
        with session.reporting():
            document = documents.from_text(work.get("document", ""))
            if not self._open_project(work.get("project") or ""):
                return
            held = session.history.document
            is_overtaken = not held.is_empty and held not in (document, documents.from_text(work.get("saved", "")))
            if is_overtaken:
                document = documents.merged(held, document)
                session.noted.emit("The project has been saved since. The unsaved sites were added beside its own.")
            if not is_overtaken or session.feed.layer is None:
                self._restore_stations()
            count = len(document.entries(schemas.SITES))
            current = min(work.get("current") or 0, count - 1) if count else None
            session.history.do("restore the unsaved work", document, current)
            session.keeper.note_unsaved()
            session.relocated.emit(True)
            self._drop()

    def _restore_stations(self) -> None:
        session, work = self._session, self._work
        if Path(work.get("stations") or "").is_file():
            self._take_stations(Path(work["stations"]))
        elif work.get("users layer") and session.feed.layer is None:
            session.workspace.add_base_map()
            source, name = work["users layer"]
            layer = QgsVectorLayer(source, name, work["provider"])
            session.project.addMapLayer(layer)
            session.use_stations(layer)

    def _open_project(self, name: str) -> bool:
        """Opens the work's project. False if the user cancels when QGIS asks whether to save the one in hand."""
        project, path = self._session.project, Path(name)
        if name and project_file.spare_of(path).is_file():  # it stopped during a save
            project_file.settle(path, project_file.holds(path, ""))
        if name and project.fileName() == name and not project.isDirty():
            return True
        if not self._iface.newProject(True):
            return False
        if name and path.is_file() and not self._iface.addProject(name):
            raise InputError(
                f"{path.name} could not be opened. Move it away, and the work is restored to a new project."
            )
        return True

    def _discard(self) -> None:
        answers, question = QMessageBox.StandardButton, "Throw the unsaved work away? This cannot be undone."
        if QMessageBox.question(self, "Discard unsaved work", question, defaultButton=answers.No) == answers.Yes:
            self._drop()

    def _drop(self) -> None:
        if self._desk:
            self._desk.clear()
        self.offer()
