"""A stations layer as the engine's rulebook."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ..core.coverage import listed
from ..core.errors import InputError, Progress, no_progress, stage
from ..core.rulebook import Rulebook
from ..core.station import UNKNOWN_CHANNEL, Source, Station, Trace
from ..core.stations import Stations
from ..readers import records
from . import geopackage, provenance, source_keys
from .features import PointReader, counted
from .station_features import StationFeatures, has_tuning


class StationsSnapshot:
    """Taken on the main thread; `read` may then run on any, whatever becomes of the layer."""

    def __init__(
        self,
        layer: QgsVectorLayer | None,
        context: QgsCoordinateTransformContext,
        subset: QgsFeatureSource | None = None,
    ) -> None:
        """`subset` is what Processing offers of the layer, which may be only its selected features."""
        given = layer if subset is None else subset
        if given is None or (layer is not None and not layer.isValid()):
            raise InputError("The stations layer cannot be opened. Its file may have been moved or deleted.")
        self._schema, self._points = given.fields(), PointReader(given.sourceCrs(), context)
        if not has_tuning(self._schema):
            raise InputError(
                f"The layer '{given.sourceName()}' has no 'channel' field, so it is not a stations layer. "
                "Choose another, or import its file."
            )
        self._source = QgsVectorLayerFeatureSource(layer) if subset is None else subset
        self.count = given.featureCount()
        # A read that fails just ends early, and fewer stations would look like more room.
        self._count_is_exact = layer is not None and geopackage.location(layer) is not None
        self._sources = provenance.sources_of(layer) if layer is not None else []
        self._warnings = _hidden_stations(layer, self.count) if layer is not None else []

    def read(self, progress: Progress = no_progress) -> Rulebook:
        found = StationFeatures(self._schema, self._points, {source.key for source in self._sources})
        found.read(counted(self._source.getFeatures(QgsFeatureRequest()), self.count, stage(progress, 0, 0.9)))
        stations, traces, faults, remarks = found.stations, found.traces, found.faults, found.remarks
        seen, used = found.count, found.sources
        if self._count_is_exact and seen < self.count:
            raise InputError(f"Only {seen:,} of its {self.count:,} records could be read. The file may be in use.")
        shifted, crs_warnings = self._points.on_nad83(stations)
        warnings = [
            *self._warnings,
            *(f"The stations layer {text}." for text in crs_warnings),
            *_reading_warnings(faults, list(remarks)),
        ]
        sources = [source for source in self._sources if source.key in used]
        return rulebook_of(records.retire_used_allotments(shifted), sources, warnings, traces)


def rulebook_of(
    stations: Iterable[Station], sources: Sequence[Source], warnings: Sequence[str] = (), traces: Sequence[Trace] = ()
) -> Rulebook:
    given = list(stations)
    unrecorded = sorted({record.source for record in given} - {source.key for source in sources})
    sources = [*sources, *filter(None, map(source_keys.recovered, unrecorded))]
    return Rulebook(Stations(given, sources, warnings, [*traces, *(one for each in sources for one in _traces(each))]))


def _traces(source: Source) -> list[Trace]:
    """Release 1.0.0 kept no trace of a rejected row that showed neither its channel nor its position."""
    kept = [Trace(*values) for values in json.loads(source.traces or "[]")]
    lost = Trace(f"a row of {source.name}", UNKNOWN_CHANNEL, None, None)
    return [*kept, lost] if source.rejected > len(kept) else kept


def _hidden_stations(layer: QgsVectorLayer, offered: int) -> list[str]:
    found = []
    if layer.subsetString():
        found.append(f"The stations layer has a filter ({layer.subsetString()}), which hides stations from the study.")
    if 0 <= offered < layer.featureCount():
        found.append(f"Only {offered:,} of the {layer.featureCount():,} stations in the layer were used.")
    return found


def _reading_warnings(faults: list[str], remarks: Sequence[str]) -> list[str]:
    found = [f"Records of the stations layer cannot be read: {listed(faults, 3)}"] if faults else []
    return found + ([f"In the stations layer: {' '.join(remarks[:3])}"] if remarks else [])
