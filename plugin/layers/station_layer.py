"""A stations layer as the engine's rulebook."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable, Sequence
from pathlib import Path
from weakref import WeakValueDictionary

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsFeatureSource,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

from ..core.coverage import listed
from ..core.errors import InputError, Progress, no_progress, stage
from ..core.reasons import Wording
from ..core.rulebook import Rulebook
from ..core.station import UNKNOWN_CHANNEL, Source, Station, Trace
from ..core.stations import Stations
from ..readers import notes, read, records
from . import geopackage, provenance, source_keys, station_edits
from .features import PointReader, counted
from .files.guard import file_of
from .geojson_text import with_times_as_text
from .left_out import left_out, without_filter
from .schemas import NAD83_CRS, STATIONS
from .stamps import file_stamp
from .station_features import StationFeatures, has_tuning

# While the panel holds a file's stations, an algorithm need neither read them again nor keep a second copy.
_HELD: WeakValueDictionary[Hashable, Stations] = WeakValueDictionary()

_LAYER = Wording("stations_layer", "stations layer", filing="station data")()  # a filing knows no layers
_LEFT_OUT = Wording("rows_left_out", "The {layer}")(layer=_LAYER)
_FILTERED = Wording("stations_filtered", "The {layer} has a filter ({filter}), which hides stations from the study.")
_SELECTED = Wording("stations_selected", "Only {used:,} of the {count:,} stations in the layer were used.")
_DOUBTFUL_CRS = Wording("stations_crs", "The {layer} {doubt}.")
_UNREADABLE = Wording("stations_unreadable", "Records of the {layer} cannot be read: {faults}")
_REMARKS = Wording("stations_remarks", "In the {layer}: {remarks}")


class StationsSnapshot:
    """A stations layer as it is now. Take it on the main thread; `read` may then run on any."""

    def __init__(
        self,
        layer: QgsVectorLayer | None,
        context: QgsCoordinateTransformContext,
        subset: QgsFeatureSource | None = None,
    ) -> None:
        """`subset` is what Processing offers of the layer, which may be only its selected features."""
        given = (with_times_as_text(layer) or layer) if subset is None else subset
        if given is None or (layer is not None and not layer.isValid()):
            named = "Its file" if layer is None else f"Its file, {Path(layer.source().partition('|')[0]).name},"
            raise InputError(f"The stations layer cannot be opened. {named} may have been moved or deleted.")
        self._schema, self._points = given.fields(), PointReader(given.sourceCrs(), context)
        if not has_tuning(self._schema):
            raise InputError(
                f"The layer '{given.sourceName()}' has no 'channel' field, so it is not a stations layer. "
                "Choose another, or import its file."
            )
        self._source = QgsVectorLayerFeatureSource(given) if isinstance(given, QgsVectorLayer) else given
        self.count = given.featureCount()
        # A read that fails just ends early, and fewer stations would look like more room.
        self._count_is_exact = layer is not None and _counts_exactly(layer)
        self._sources = provenance.sources_of(layer) if layer is not None else []
        self._warnings = _hidden_stations(layer, self.count) if layer is not None else []
        self._file = _own_file(layer) if layer is not None and not self._warnings else None
        self._path = _path(layer) if layer is not None else None
        self._unfiltered = _unfiltered(layer, context) if layer is not None and self._warnings else None
        self._left_out: str = self._unfiltered._left_out if self._unfiltered else left_out(layer)

    def read(self, progress: Progress = no_progress) -> Rulebook:
        edition = self._edition()
        held = _HELD.get(edition) if edition else None
        rulebook = Rulebook(held) if held else self._read(progress)
        if edition:
            _HELD[edition] = rulebook.stations
        if self._unfiltered is None:
            return rulebook
        shown, whole = rulebook.stations, self._unfiltered.read(progress).stations
        seen = set(shown.given)
        return Rulebook(shown.plus([], hidden=[record for record in whole.given if record not in seen]))

    def _edition(self) -> Hashable | None:
        """A key for the content of an unedited file; else None. Some drives' clocks are too coarse to serve alone."""
        tally = station_edits.tally(self._file) if self._file else None
        if not (self._file and tally) or tally.edited:
            return None
        return self._file, file_stamp(self._file), tally.rows, self.count, *self._sources

    def _read(self, progress: Progress) -> Rulebook:
        imported = station_edits.read_as_imported(self._file, stage(progress, 0, 0.6)) if self._file else None
        request = QgsFeatureRequest().setFilterFids(imported.other_ids) if imported else QgsFeatureRequest()
        found = StationFeatures(self._schema, self._points, {source.key for source in self._sources})
        if not imported or imported.other_ids:
            found.read(counted(self._source.getFeatures(request), self.count, stage(progress, 0, 0.9)))
        checked = imported.records if imported else []
        stations, traces = checked + found.stations, found.traces
        seen, used = len(checked) + found.count, found.sources | {record.source for record in checked}
        if self._count_is_exact and seen < self.count:
            raise InputError(
                f"Only {seen:,} of its {self.count:,} records could be read. The file may be damaged, or in use."
            )
        if self._path and read.is_cut_off_reply(self._path):
            traces += notes.cut_off_traces(self._path.name, stations)
        if self._left_out:
            traces.append(Trace(_LEFT_OUT, UNKNOWN_CHANNEL, None, None, reason=self._left_out))
        shifted, crs_warnings = self._points.on_nad83(stations)
        warnings = [
            *self._warnings,
            *filter(None, [self._left_out]),
            *(_DOUBTFUL_CRS(layer=_LAYER, doubt=text) for text in crs_warnings),
            *([_UNREADABLE(layer=_LAYER, faults=listed(found.faults, 3))] if found.faults else []),
            *([_REMARKS(layer=_LAYER, remarks=" ".join(list(found.remarks)[:3]))] if found.remarks else []),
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
    """A source's stored traces, and one for the rejected rows of which release 1.0.0 kept none."""
    kept = [Trace(*values) for values in json.loads(source.traces or "[]")]
    lost = Trace(f"a row of {source.name}", UNKNOWN_CHANNEL, None, None)
    return [*kept, lost] if source.rejected > len(kept) else kept


def _counts_exactly(layer: QgsVectorLayer) -> bool:
    """Whether a layer's count can be trusted. A database may estimate, and a shapefile counts deleted records."""
    return layer.providerType() == "ogr" and layer.storageType() != "ESRI Shapefile"


def _path(layer: QgsVectorLayer) -> Path | None:
    return file_of(layer) if layer.providerType() == "ogr" and not geopackage.location(layer) else None


def _own_file(layer: QgsVectorLayer) -> Path | None:
    """The GeoPackage of which the layer shows just the stations table, as it is on disk."""
    place = geopackage.location(layer)
    is_plain = not layer.isModified() and layer.crs().authid() == NAD83_CRS
    return place[0] if place and place[1] == STATIONS.table and is_plain else None


def _unfiltered(layer: QgsVectorLayer, context: QgsCoordinateTransformContext) -> StationsSnapshot:
    """A snapshot of the whole layer: what a filter or a selection hides must not make room where there is none."""
    return StationsSnapshot(without_filter(layer), context)


def _hidden_stations(layer: QgsVectorLayer, offered: int) -> list[str]:
    found: list[str] = []
    if layer.subsetString():
        found.append(_FILTERED(layer=_LAYER, filter=layer.subsetString()))
    if 0 <= offered < layer.featureCount():
        found.append(_SELECTED(used=offered, count=layer.featureCount()))
    return found
