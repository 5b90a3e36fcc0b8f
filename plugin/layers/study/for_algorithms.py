"""The study that a stations layer belongs to, so that an algorithm judges as the panel does."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from qgis.core import QgsMapLayer, QgsProject

from ...core.errors import InputError
from .. import geopackage, settings
from ..files import guard
from ..workspace import Workspace
from .archive import Archive
from .document import Document

OPEN_STUDIES: dict[QgsProject, Callable[[], Document]] = {}  # the panel's, with whatever is not saved yet


class _Saved(Archive):
    def document(self) -> Document:
        """Unlike `open`, it leaves the project and its layers as they are."""
        version = settings.FORMAT.get(self._project)
        if version > geopackage.FORMAT_VERSION:
            raise geopackage.NewerFormatError("This project's study", version)
        stored, fault = self._read()
        if fault and version > 1 and not settings.DOCUMENT.get(self._project):  # format 1 had no such entries
            raise InputError(fault)
        return stored.document


def _is_same(layer: QgsMapLayer, own: QgsMapLayer) -> bool:
    """Also if it is given by its file: the working copy, or the saved one."""
    path, files = guard.file_of(layer), (guard.file_of(own), own.property(guard.ORIGIN))
    return layer.id() == own.id() or any(path and one and guard.is_same_file(path, Path(one)) for one in files)


def study_of(layer: QgsMapLayer | None, project: QgsProject | None) -> Document | None:
    """None unless these are the stations of the project's study."""
    if layer is None or project is None:
        return None
    own = project.mapLayer(settings.STATIONS_LAYER.get(project))
    if own is None or not _is_same(layer, own):
        return None
    return OPEN_STUDIES.get(project, _Saved(Workspace(project)).document)()
