"""One run of an algorithm: its inputs as the engine's objects, and its outputs as layers."""

from __future__ import annotations

import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFields,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsVectorLayer,
)

from ..core.coverage import listed
from ..core.errors import CancelledError, InputError, Progress, SpacingError, stage
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.station import Source
from ..layers import compat, geopackage, provenance, rows, schemas
from ..layers.features import PointReader
from ..layers.files.drafts import without_drafts
from ..layers.importing import Imported
from ..layers.left_out import left_out
from ..layers.schemas import Schema, nad83
from ..layers.site_layer import Site, read_sites
from ..layers.station_layer import StationsSnapshot
from ..layers.study import entries, station_antennas, study_file
from ..layers.study.document import ADDED_STATIONS, STATION_ANTENNAS, Document
from ..layers.study.for_algorithms import layer_given, study_of
from ..layers.styles import STYLES
from ..layers.terrain.raster import RasterFile, RasterTerrain, raster_file
from ..layers.terrain.spikes import mending_warnings
from ..layers.unchecked import UncheckedSite
from ..readers.reading import Record
from .destination import DraftedOutput, check_targets, swap_outputs, target_of
from .given import raster_path, with_whole_patterns
from .output import Output, position_fields

_MOST_REPORTED = 20
_TOLD_EVERY_S = 0.1
_SHEETS = (".csv", ".xlsx", ".ods")  # they keep no geometry, so points need their position as fields


class Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: Any,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self._algorithm, self._parameters, self.context, self.feedback = algorithm, parameters, context, feedback
        self.destinations: dict[str, str] = {}
        self._outputs: dict[str, Output] = {}
        self._sources: list[Source] = []
        self._said: set[str] = set()
        self._drafts: dict[str, DraftedOutput] = {}
        check_targets(algorithm, parameters, context)
        self._parameters = with_whole_patterns(algorithm, parameters, context)
        self.document = Document()  # of the project's study, if STATIONS are its stations
        # Taken now, on the main thread, since only there may the layer itself be asked.
        self._left_out = self._left_out_of_sources()
        self.users_namesakes = self._namesakes("SITES") if algorithm.parameterDefinition("SITES") else []
        self._stations = self._snapshot() if algorithm.parameterDefinition("STATIONS") else None
        has_terrain = algorithm.parameterDefinition("TERRAIN") and self.is_given("TERRAIN")
        self._raster = self._raster_file() if has_terrain else None
        self._terrain: RasterTerrain | None = None

    def _raster_file(self) -> RasterFile:
        path = raster_path(self._parameters["TERRAIN"], self.context)
        return RasterFile(path, Path(path).stem) if path else raster_file(self.value("RasterLayer", "TERRAIN"))

    def value(self, kind: str, name: str, *more: Any) -> Any:
        """A parameter's value. `kind` is what follows parameterAs in QGIS's own readers, such as Double."""
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self.context, *more)

    def is_given(self, name: str) -> bool:
        value = self._parameters.get(name)
        return value is not None and value != ""

    def choices(self, name: str) -> list[str]:
        definition: Any = self._algorithm.parameterDefinition(name)
        if not self.is_given(name) and definition.defaultValue() is None:
            return []
        numbers = self.value("Enums", name) if definition.allowMultiple() else [self.value("Enum", name)]
        return [definition.options()[number] for number in numbers]

    def choice(self, name: str) -> str:
        return next(iter(self.choices(name)), "")

    def path(self, name: str) -> Path:
        return Path(self.value("File", name))

    def progress(self, start: float = 0.0, end: float = 1.0) -> Progress:
        def report(fraction: float) -> None:
            if self.feedback.isCanceled():
                raise CancelledError
            self.feedback.setProgress(100 * fraction)

        return stage(report, start, end)

    def still_going(self, fraction: float) -> None:
        """The progress of a step that may be cancelled, but has no share of the bar."""
        if self.feedback.isCanceled():
            raise CancelledError

    def warn(self, *texts: str) -> None:
        for text in texts:
            if text not in self._said:
                self._said.add(text)
                self.feedback.pushWarning(text)

    def source(self, name: str) -> Any:
        source = self.value("Source", name)
        if source is None:
            raise SpacingError(self._algorithm.invalidSourceError(self._parameters, name))
        self.warn(*filter(None, [self._left_out.get(name)]))
        source.setInvalidGeometryCheck(compat.NO_GEOMETRY_CHECK)  # the readers report a bad point themselves
        return source

    def whole_source(self, name: str) -> Any:
        """Like `source`, but refuses a layer that gives only some of its features, which would make a wrong figure."""
        if self._left_out.get(name):
            raise InputError(self._left_out[name])
        return self.source(name)

    def _left_out_of_sources(self) -> dict[str, str]:
        """By parameter, what each input layer leaves out. The stations' own reader tells that of theirs."""
        names = [one.name() for one in self._algorithm.parameterDefinitions() if one.type() == "source"]
        given = [name for name in names if name != "STATIONS" and self.is_given(name)]
        return {name: left_out(layer_given(self._algorithm, self._parameters, name, self.context)) for name in given}

    def _namesakes(self, name: str) -> list[str]:
        """The user's own fields that have names of ours, if the layer is read from an earlier release's study."""
        layer = layer_given(self._algorithm, self._parameters, name, self.context)
        location = geopackage.location(layer) if layer is not None else None
        return study_file.users_namesakes(*location) if location else []

    def _snapshot(self) -> StationsSnapshot:
        layer = layer_given(self._algorithm, self._parameters, "STATIONS", self.context)
        self.document = study_of(layer, self.context.project()) or self.document
        return StationsSnapshot(layer, self.context.transformContext(), self.source("STATIONS"))

    def rulebook(self) -> Rulebook:
        added, entered = self.document.entries(ADDED_STATIONS), self.document.entries(STATION_ANTENNAS)
        stations = self._stations.read(self.progress(0, 0.15)).stations.plus(*entries.stations_of(added))
        rulebook = Rulebook(stations, self.value("Bool", "DATA_IS_COMPLETE"))
        for rows_used, what in ((added, "added stations"), (entered, "antennas and facts entered for stations")):
            if rows_used:
                names = dict.fromkeys(str(one.values.get("call_sign", "Unnamed")) for one in rows_used)
                self.feedback.pushInfo(
                    f"The study's {what} count, as in the panel: {listed(list(names), _MOST_REPORTED)}."
                )
        self.warn(*rulebook.coverage.general_warnings(), *station_antennas.all_set_aside(self.document, stations))
        return rulebook

    def terrain(self) -> RasterTerrain | None:
        """The parameter TERRAIN, if it is given. It stays open until the run ends."""
        if self._raster and self._terrain is None:
            self._terrain = RasterTerrain(self._raster)
            self.feedback.pushInfo(f"Terrain: {self._terrain.source}.")
            self.warn(*self._terrain.notes)
        return self._terrain

    def site_defaults(self) -> dict[str, str]:
        channel = self.value("String", "CHANNEL") if self.is_given("CHANNEL") else ""
        return {"service": self.choice("SERVICE"), "channel": channel, "class": self.choice("CLASS")}

    def sites(self, any_channel: bool = False) -> list[Site]:
        context, progress = self.context.transformContext(), self.progress(0.15, 0.2)
        source, own = self.source("SITES"), self.users_namesakes
        sites = read_sites(source, context, self.site_defaults(), progress, any_channel, own)
        for site in sites:
            if site.fault:
                self.feedback.reportError(f"{site.name} (feature {site.feature.id()}) was not checked: {site.fault}")
        if not sites:
            self.warn("The sites layer has no features.")
        return sites

    def unchecked(self, sites: list[Site]) -> list[UncheckedSite]:
        """The sites that could not be read, each with its point if it has one."""
        read_point = PointReader(self.source("SITES").sourceCrs(), self.context.transformContext())
        faulty = ((site, read_point.raw(site.feature)) for site in sites if site.fault)
        return [UncheckedSite(site.name, site.fault, at if isinstance(at, tuple) else None) for site, at in faulty]

    def each(self, sites: list[Site]) -> Iterator[Site]:
        """Yields the sites, reporting progress at each percent, and sooner if they are slow."""
        progress, step, due = self.progress(0.2, 1.0), len(sites) // 100 + 1, 0.0
        for number, site in enumerate(sites):
            if number % step == 0 or time.monotonic() > due:
                progress(number / len(sites))
                due = time.monotonic() + _TOLD_EVERY_S
            yield site
        progress(1.0)

    def in_groups(self, sites: list[Site], size: int) -> Iterator[list[Site]]:
        """Like `each`, but yields so many sites at a time."""
        each = self.each(sites)
        while group := list(islice(each, size)):
            yield group

    def proposals(self, any_channel: bool = False) -> Iterator[Proposal]:
        return (site.proposal for site in self.each(self.sites(any_channel)) if site.proposal)

    def target_suffix(self, name: str) -> str:
        target = target_of(self._algorithm, self._parameters, name, self.context)
        return target.path.suffix.lower() if target else ""

    def output(self, name: str, schema: Schema, like: Any = None, fields: QgsFields | None = None) -> Output:
        """Opens an output. `like` is a source whose geometry type and CRS it keeps."""
        target, parameters = target_of(self._algorithm, self._parameters, name, self.context), self._parameters
        fields = fields or schema.fields()
        kind, crs = (schema.geometry, nad83()) if like is None else (like.wkbType(), like.sourceCrs())
        crs = QgsCoordinateReferenceSystem() if kind == compat.NO_GEOMETRY else crs
        written, points = QgsFields(fields), None
        if target and target.path.suffix.lower() in _SHEETS and (added := position_fields(fields, kind)):
            written.extend(added)
            points = PointReader(crs, self.context.transformContext())
        if target:
            self._drafts[name] = DraftedOutput(target, parameters[name])
            parameters = {**parameters, name: self._drafts[name].parameter}
        try:
            sink, destination = self._algorithm.parameterAsSink(parameters, name, self.context, written, kind, crs)
        except QgsProcessingException as error:
            raise SpacingError(without_drafts(error)) from None
        destination = self._drafts[name].address if target else destination
        self._outputs[name] = Output(sink, schema, fields, destination or "", self.warn, points)
        if sink is not None:
            self.destinations[name] = destination
        return self._outputs[name]

    def report(self, batches: list[Imported[Record]]) -> dict[str, int]:
        """Gives the account of an import, and returns its counts."""
        skipped = [row for batch in batches for row in batch.skipped]
        self.output("REJECTED", schemas.REJECTED).add(rows.skipped_rows(skipped))
        for batch in batches:
            self.feedback.pushInfo(f"{batch.source.name}: {batch.summary}")
            self.warn(*batch.remarks[:_MOST_REPORTED])
        self.warn(*[f"Line {row.line}: {row.reason}" for row in skipped if not row.harmless][:_MOST_REPORTED])
        self._sources = [batch.source for batch in batches if batch.source.key]
        return {"LOADED": sum(len(batch.records) for batch in batches), "SKIPPED": len(skipped)}

    def deliver(self) -> None:
        """Closes the sinks, reads every draft back, and only then gives each file its name."""
        self.still_going(1.0)
        self.warn(*mending_warnings(self._terrain.source if self._terrain else ""))  # known only once it has been read
        self._close_sinks()
        for name, draft in self._drafts.items():
            draft.check(self._outputs[name].count, self._sources if name == "OUTPUT" else ())
        swap_outputs(self._drafts.values())
        for name, draft in self._drafts.items():
            draft.deliver(self.context, name, self._algorithm.parameterDefinition(name).description())

    def _close_sinks(self) -> None:
        for output in self._outputs.values():
            output.sink = None

    def close(self) -> None:
        self._close_sinks()
        for draft in self._drafts.values():
            draft.discard()
        if self._terrain:
            self._terrain.close()
        self._stations = self._terrain = None

    def finish(self, context: QgsProcessingContext) -> None:
        """Styles the outputs and records their sources, on the main thread."""
        for name, destination in self.destinations.items():
            table = self._outputs[name].schema.table
            has_sources = (
                name == "OUTPUT" and self._sources and not (name in self._drafts and self._drafts[name].has_sources)
            )
            is_shown = context.willLoadLayerOnCompletion(destination) or context.getMapLayer(destination) is not None
            layer = QgsProcessingUtils.mapLayerFromString(destination, context) if has_sources or is_shown else None
            if isinstance(layer, QgsVectorLayer):
                if has_sources:
                    provenance.record_sources(layer, self._sources)
                if table in STYLES and layer.isSpatial():
                    STYLES[table](layer)
