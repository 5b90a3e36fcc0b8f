"""Where an output goes. A file is written as a draft, and takes its name only when the whole run has succeeded."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr
from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsVectorFileWriter,
)

from ..core.errors import InputError
from ..core.station import Source
from ..layers import geopackage
from ..layers.files import guard
from ..layers.files.drafts import Draft, swap_all
from ..layers.files.read_back import check_rows
from .given import raster_path

_TABLE_OF_A_FILE = re.compile(r"ogr:dbname='(?P<path>(?:[^'\\]|\\.)*)'\s+table=\"(?P<table>[^\"]*)\".*")
_PROVIDER = re.compile(r"(?!ogr:)[a-z]{2,}:", re.IGNORECASE)


class Target(NamedTuple):
    path: Path
    table: str = ""  # where only one table of the file is meant

    def clashes_with(self, other: Target) -> bool:
        is_other_table = self.table and other.table and self.table.lower() != other.table.lower()
        return guard.is_same_file(self.path, other.path) and not is_other_table


def target_of(
    algorithm: QgsProcessingAlgorithm, parameters: Any, name: str, context: QgsProcessingContext
) -> Target | None:
    """The file that an output goes to. None if it is not wanted, or goes to memory, a temporary file or a database."""
    value, definition = parameters.get(name), algorithm.parameterDefinition(name)
    value = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else value
    text = QgsProcessingParameters.parameterAsString(definition, value, context) if value else ""
    table = _TABLE_OF_A_FILE.fullmatch(text)
    if table:
        return Target(Path(re.sub(r"\\(['\\])", r"\1", table["path"])), table["table"])
    if text in ("", QgsProcessing.TEMPORARY_OUTPUT) or _PROVIDER.match(text) or text.startswith("/vsi"):
        return None
    path, _, options = text.removeprefix("ogr:").partition("|")
    ending = Path(path).suffix
    if isinstance(definition, QgsProcessingParameterFeatureSink) and not QgsVectorFileWriter.driverForExtension(ending):
        ending = ""  # QGIS adds its own to an ending that it does not know
    if not ending and isinstance(
        definition, (QgsProcessingParameterFeatureSink, QgsProcessingParameterRasterDestination)
    ):
        path += f".{definition.defaultFileExtension()}"
    return Target(Path(path), options.removeprefix("layername="))


def require_geotiff(path: str, what: str) -> None:
    if Path(path).suffix.lower() not in (".tif", ".tiff"):
        raise InputError(f"The {what} is saved as a GeoTIFF. Give the file a name that ends in .tif.")


def check_targets(algorithm: QgsProcessingAlgorithm, parameters: Any, context: QgsProcessingContext) -> None:
    """Refuses an output that would overwrite an input, a study's file or another output."""
    inputs = _inputs(algorithm, parameters, context)
    taken: list[Target] = []
    for definition in algorithm.destinationParameterDefinitions():
        target = target_of(algorithm, parameters, definition.name(), context)
        if target:
            guard.refuse_inputs(target.path, (one.path for one in inputs if target.clashes_with(one)))
            guard.refuse_study_files(target.path, context.project())
            if any(map(target.clashes_with, taken)):
                raise InputError(f"Two outputs would both be written to {target.path}. Give each its own name.")
            taken.append(target)


def _inputs(algorithm: QgsProcessingAlgorithm, parameters: Any, context: QgsProcessingContext) -> list[Target]:
    found = []
    layers: list[Any] = []
    for definition in algorithm.parameterDefinitions():
        name, kind = definition.name(), definition.type()
        value = parameters.get(name)
        if kind == "file" and value:
            found.append(Target(Path(algorithm.parameterAsFile(parameters, name, context))))
        elif kind == "multilayer" and value:
            layers += algorithm.parameterAsLayerList(parameters, name, context)
        elif kind == "raster" and raster_path(value, context):
            found += map(Target, _files_of_raster(value))
        elif kind in ("source", "vector", "raster", "extent") and value is not None:
            # "Selected features only" wraps the layer, and 3.22 cannot look through the wrapping.
            given = value.source.staticValue() if hasattr(value, "selectedFeaturesOnly") else value
            layers.append(QgsProcessingUtils.mapLayerFromString(given, context) if isinstance(given, str) else given)
    for layer in layers:
        path = guard.file_of(layer) if hasattr(layer, "providerType") else None
        if path:
            found.append(Target(path, (geopackage.location(layer) or (path, ""))[1]))
            found += map(Target, _files_of_raster(str(path)) if layer.providerType() == "gdal" else ())
    return found


def _files_of_raster(path: str) -> list[Path]:
    """Every file that a raster reads, with the tiles of a mosaic and of any mosaic within it."""
    from ..layers.terrain import gdal_files

    found, waiting = {os.path.normpath(path)}, [path]
    while waiting:
        with contextlib.suppress(RuntimeError), gdal_files.failures_raised():
            names = set(map(os.path.normpath, gdal_files.opened(waiting.pop()).GetFileList() or ())) - found
            found |= names
            waiting += [name for name in names if name.lower().endswith(".vrt") and os.path.isfile(name)]
    return list(map(Path, found))


class DraftedOutput:
    def __init__(self, target: Target, value: Any) -> None:
        """`value` is the parameter as it was given."""
        self.target, self._value = target, value
        self._draft = Draft(target.path)
        self.has_sources = self._is_swapped = False

    @property
    def address(self) -> str:
        """The finished output's address, as QGIS opens it."""
        return f"{self.target.path}|layername={self.target.table}" if self.target.table else str(self.target.path)

    @property
    def parameter(self) -> QgsProcessingOutputLayerDefinition:
        drafted = QgsProcessingOutputLayerDefinition(str(self._draft.path))
        if isinstance(self._value, QgsProcessingOutputLayerDefinition):
            drafted.createOptions = self._value.createOptions
        if self.target.table:
            drafted.createOptions = {**drafted.createOptions, "layerName": self.target.table}
        return drafted

    def check(self, count: int, sources: Sequence[Source] = ()) -> None:
        """Checks that the draft has `count` rows. A GeoPackage of stations also gets the record of their sources."""
        check_rows(self._draft.path, self.target.path, [count])
        if sources and self.target.path.suffix.lower() == ".gpkg" and not self._joins_a_file:
            with geopackage.stations_transaction(self._draft.path) as dataset:
                geopackage.set_sources(dataset, dataset.GetLayer(0).GetName(), sources)
            self.has_sources = True
        if not self._joins_a_file:
            self._draft.check()

    @property
    def _joins_a_file(self) -> bool:
        return bool(self.target.table) and self.target.path.suffix.lower() == ".gpkg" and self.target.path.is_file()

    def deliver(self, context: QgsProcessingContext, name: str, title: str) -> None:
        swap_outputs([self])
        if not self._is_swapped:
            drafted = ogr.Open(str(self._draft.path))
            geopackage.copy_table(drafted.GetLayerByName(self.target.table), self.target.path)
            geopackage.close(drafted)
        project = getattr(self._value, "destinationProject", None)
        if project is not None:
            details = QgsProcessingContext.LayerDetails(self._value.destinationName or title, project, name)
            context.addLayerToLoadOnCompletion(self.address, details)

    def discard(self) -> None:
        self._draft.discard()


def swap_outputs(outputs: Iterable[DraftedOutput]) -> None:
    """Gives a run's files their names, all or none. A table that joins a GeoPackage waits for `deliver`."""
    files: list[DraftedOutput] = []
    for output in outputs:
        is_taken = any(guard.is_same_file(output.target.path, one.target.path) for one in files)
        if not (output._is_swapped or output._joins_a_file or is_taken):
            files.append(output)
    swap_all([output._draft for output in files])
    for output in files:
        output._is_swapped = True
