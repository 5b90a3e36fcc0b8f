"""The study that a stations layer belongs to, so that an algorithm judges as the panel does."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsMapLayer, QgsProcessingAlgorithm, QgsProcessingContext, QgsProject

from ...core.errors import Progress
from .. import settings
from ..files import guard
from ..station_layer import StationsSnapshot
from ..workspace import Workspace
from . import entries
from .archive import Archive
from .document import ADDED_STATIONS, STATION_ANTENNAS, Document
from .station_antennas import all_set_aside

OPEN_STUDIES: dict[QgsProject, Callable[[], Document]] = {}  # the panel's, with whatever is not saved yet


def _is_same(layer: QgsMapLayer, own: QgsMapLayer) -> bool:
    """Whether a layer is the study's own, or is opened from its working copy or its saved file."""
    path, files = guard.file_of(layer), (guard.file_of(own), own.property(guard.ORIGIN))
    return layer.id() == own.id() or any(path and one and guard.is_same_file(path, Path(one)) for one in files)


def study_of(layer: QgsMapLayer | None, project: QgsProject | None) -> Document | None:
    """The document of the project's study, if the layer is that study's stations; else None."""
    if layer is None or project is None:
        return None
    own = _stations_layer(project)
    if own is None or not _is_same(layer, own):
        return None
    return OPEN_STUDIES.get(project, Archive(Workspace(project)).read_document)()


def _stations_layer(project: QgsProject) -> Any:
    return project.mapLayer(settings.STATIONS_LAYER.get(project))


class Entered(NamedTuple):
    """A study with antennas entered for stations, and those stations. Made on the main thread, and asked on any."""

    document: Document
    stations: StationsSnapshot

    def set_aside(self, progress: Progress) -> list[str]:
        added = entries.stations_of(self.document.entries(ADDED_STATIONS))
        return all_set_aside(self.document, self.stations.read(progress).stations.plus(*added))


def entered_for(layer: QgsMapLayer | None, project: QgsProject | None) -> Entered | None:
    """What is entered for a study's stations, if the layer is its own or its added ones. None if nothing is."""
    if project is None:
        return None
    own = _stations_layer(project)
    document = study_of(own if Workspace.role_of(layer) == ADDED_STATIONS.table else layer, project)
    if document is None or not document.entries(STATION_ANTENNAS):
        return None
    return Entered(document, StationsSnapshot(own, project.transformContext()))


def layer_given(algorithm: QgsProcessingAlgorithm, parameters: Any, name: str, context: QgsProcessingContext) -> Any:
    """The vector layer of a parameter, even under "selected features only", which 3.22 cannot look through."""
    given = parameters.get(name)
    unwrapped = {name: given.source} if hasattr(given, "selectedFeaturesOnly") else parameters
    return algorithm.parameterAsVectorLayer(unwrapped, name, context)
