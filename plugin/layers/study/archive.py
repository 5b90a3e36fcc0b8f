"""Opening and saving a project's study.

The study's GeoPackage is the record. The project file holds a second copy of the document, and the name of the save
that wrote both. If the GeoPackage is missing, or another save has written it since, that copy is used.
"""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsMapLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...core.errors import InputError, SpacingError
from .. import geopackage, project_files, schemas, settings
from ..files import guard
from ..workspace import Workspace
from . import document as documents
from . import project_file, study_file
from .document import Document
from .held_files import point_at

Checks = Sequence[Sequence[Any]]


class Opened(NamedTuple):
    document: Document
    current: int | None = None  # the place of the site in hand
    note: str = ""


class _File(NamedTuple):
    """The study's GeoPackage, as it was last read or written."""

    path: Path
    document: Document
    revision: str

    def is_unchanged(self) -> bool:
        now = study_file.read(self.path)
        return (now.document, now.revision) == (self.document, self.revision)


class _Save(NamedTuple):
    path: Path | None  # None for a project in a database
    revision: str
    document: Document
    is_whole: bool


class Archive:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._project = workspace, workspace.project
        self.saved = Document()  # as the project file on disk has it
        self._study: _File | None = None
        self._seen: tuple[Path | None, str] = (None, "")  # the project file then, and its fingerprint
        self._save: _Save | None = None

    def _project_path(self) -> Path | None:
        is_file = self._project.fileName() and self._project.projectStorage() is None
        return Path(self._project.absoluteFilePath()) if is_file else None

    def _look_at_project(self, path: Path | None) -> None:
        self._seen = path, project_file.fingerprint(path) if path else ""

    def open(self) -> Opened:
        """Reads the project's study and takes up its layers. Raises, with nothing touched, if its format is newer."""
        self.saved, self._study = Document(), None
        self._look_at_project(self._project_path())
        stored, fault = self._read()
        note = fault or _renaming_note(stored.renamed)
        self._workspace.take_up()
        self._workspace.show(schemas.REJECTED, stored.skipped if self._workspace.find(schemas.REJECTED) else [])
        self.saved = stored.document
        count, current = len(stored.document.entries(schemas.SITES)), settings.CURRENT_SITE.get(self._project)
        ids = list(stored.site_ids or range(1, count + 1))
        return Opened(stored.document, ids.index(current) if current in ids else 0 if count else None, note)

    def read_document(self) -> Document:
        """The saved study, for an algorithm. Unlike `open`, it leaves the project and its layers as they are."""
        stored, fault = self._read()
        has_entries = settings.FORMAT.get(self._project) > 1  # format 1 held nothing that an algorithm needs
        if fault and has_entries and not settings.DOCUMENT.get(self._project):
            raise InputError(fault)
        return stored.document

    def _read(self) -> tuple[study_file.Stored, str]:
        version = settings.FORMAT.get(self._project)
        if version > geopackage.FORMAT_VERSION:
            raise geopackage.NewerFormatError("This project's study", version)
        path, copy = self._workspace.saved_study(), settings.DOCUMENT.get(self._project)
        fault = ""
        try:
            stored = study_file.read(path) if path else None
        except geopackage.NewerFormatError:
            raise
        except InputError as error:
            stored, fault = None, str(error)
        if path and stored and (not copy or stored.revision == settings.REVISION.get(self._project)):
            self._study = _File(path, stored.document, stored.revision)
            return (stored if stored.revision else _with_remembered_text(stored)), ""
        if copy:
            return study_file.Stored(documents.from_text(copy)), fault and f"{fault} The project's own copy is used."
        return study_file.Stored(Document()), fault and f"{fault} Put it back beside the project, and open that again."

    def save(self, document: Document, current: int | None, checks: Checks, xml: QDomDocument) -> str:
        """Saves the study while QGIS writes the project. Returns a notice for the user, or an empty text."""
        project, path, revision = self._project, self._project_path(), uuid.uuid4().hex
        self._save = _Save(path, revision, document, False)
        self._record(document, revision, current)
        seen, fingerprint = self._seen
        is_contested = bool(path and path.is_file() and seen == path and fingerprint != project_file.fingerprint(path))
        kept = project_file.keep_other_save(path) if path and is_contested else None
        if path:
            project_file.keep_spare(path)
        before = None if is_contested else self._study
        try:
            try:
                self._workspace.gather_files([one.point for one in document.entries(schemas.SITES) if one.point])
            finally:  # the user's own work matters most, and is written whatever became of the rest
                target = None if is_contested else self._own_study()
                self._write(target or project_files.new_file(project, "study"), document, revision, checks)
        finally:
            self._readdress_tree(xml)
        self._save = self._save._replace(is_whole=True)
        if kept:
            return f"Another window had saved this project meanwhile. Its version is kept as {kept.name}."
        return self._new_home(before)

    def _new_home(self, before: _File | None) -> str:
        """A notice, if the study was not saved where the user would look for it."""
        now = self._study.path
        if not self._project.absolutePath():
            return f"The project has no folder, so its study and data are saved in {now.parent}."
        if before and before.revision and before.path != now and project_files.belongs_to(self._project, before.path):
            return (
                f"{before.path.name} is open in another program, or was changed by one, so the study is saved as "
                f"{now.name}. The project now uses that file."
            )
        return ""

    def _record(self, document: Document, revision: str, current: int | None) -> None:
        settings.FORMAT.set(self._project, geopackage.FORMAT_VERSION)
        settings.REVISION.set(self._project, revision)
        settings.DOCUMENT.set(self._project, documents.to_text(document))
        settings.CURRENT_SITE.set(self._project, (current or 0) + 1)

    def _own_study(self) -> Path | None:
        """The study's file, if a save may replace it: this project wrote it, and nobody has since. One of format 1
        never is, since several projects may share it."""
        if self._study is None or not self._study.revision:
            return None
        with contextlib.suppress(InputError):
            if project_files.belongs_to(self._project, self._study.path) and self._study.is_unchanged():
                return self._study.path
        return None

    def _write(self, path: Path, document: Document, revision: str, checks: Checks) -> None:
        try:
            study_file.write(path, document, revision, checks, self._workspace.results())
        except SpacingError:
            if not path.is_file():
                raise
            # Another program may hold it open; a full disk fails this too.
            path = project_files.new_file(self._project, "study")
            study_file.write(path, document, revision, checks, self._workspace.results())
        self._study = _File(path, document, revision)
        settings.STUDY_FILE.set(self._project, self._project.writePath(path.as_posix()))

    def _address(self, layer: QgsMapLayer | None) -> str:
        """Where a layer's rows are in the saved files; empty for a layer that is to be written as it is."""
        role = self._workspace.role_of(layer)
        if layer is None or not role:
            return ""
        working = guard.file_of(layer)
        if working:
            path, rest = self._workspace.held.last_saved_as(working), layer.source().partition("|")[2]
        else:
            path, rest = self._study and self._study.path, f"layername={role}"
        return f"{self._project.writePath(path.as_posix())}|{rest}".rstrip("|") if path else ""

    def _readdress_tree(self, xml: QDomDocument) -> None:
        nodes = xml.elementsByTagName("layer-tree-layer")
        for node in (nodes.at(index).toElement() for index in range(nodes.count())):
            layer = self._project.mapLayer(node.attribute("id"))
            if self._address(layer):
                node.setAttribute("source", self._address(layer))
                node.setAttribute("providerKey", _provider(layer))

    def readdress(self, layer: QgsMapLayer, element: QDomElement, xml: QDomDocument) -> None:
        """Points a layer's element in the project file at the saved files, which the layer in memory does not read."""
        address = self._address(layer)
        for tag, text in (("datasource", address), ("provider", _provider(layer))) if address else ():
            part: Any = element.firstChildElement(tag)
            part.replaceChild(xml.createTextNode(text), part.firstChild())

    def confirm(self) -> bool | None:
        """Whether all of the last save is on disk, asked once QGIS has finished. None if there was no save."""
        save, self._save = self._save, None
        if save is None:
            return None
        is_written = save.path is None or project_file.holds(save.path, save.revision)
        if save.path:
            project_file.settle(save.path, is_written)
            self._look_at_project(save.path)
        if is_written and save.is_whole:
            self.saved = save.document
        return is_written and save.is_whole

    def put_down(self, document: Document, current: int | None, checks: Checks) -> None:
        """Points the layers back at files, so that nothing is lost when the plugin unloads from an open project."""
        desk, is_saved = self._workspace.desk, self._study is not None and self._study.document == document
        is_in_use = self._workspace.held.put_back()
        layers = self._workspace.layers_in_memory()
        if layers and not is_saved:
            revision, is_in_use = uuid.uuid4().hex, True
            self._record(document, revision, current)
            self._write(desk.new_file("study"), document, revision, checks)
        if self._study:
            for layer in layers:
                point_at(layer, self._study.path, self._workspace.role_of(layer))
        if is_in_use:
            desk.note_unsaved(None)
            desk.leave(in_use=True)


def _renaming_note(renamed: Sequence[tuple[str, str]]) -> str:
    names = ", ".join(f"{old} is now {new}" for old, new in renamed)
    return names and f"This release uses names that you had given to fields of your own, so {names}."


def _provider(layer: Any) -> str:
    return "ogr" if layer.providerType() == "memory" else str(layer.providerType())


def _with_remembered_text(stored: study_file.Stored) -> study_file.Stored:
    """A 1.0.0 study with the title block that was kept in the user's settings, less its uncertain applicant."""
    kept = {name: setting.get() for name, setting in settings.EXHIBIT_FIELDS.items() if name != "applicant"}
    text = {name: value for name, value in kept.items() if value}
    return stored._replace(document=stored.document._replace(text=text))
