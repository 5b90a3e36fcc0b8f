"""A stations layer as the engine's rulebook."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence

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
from ..core.station import UNKNOWN_CHANNEL, Station
from ..core.stations import Stations
from ..core.vocabulary import UNREADABLE
from ..readers import records, values
from ..readers.reading import NotWantedError
from . import provenance
from .features import FieldReader, PointReader, counted, on_service_ground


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
        self._fields, self._points = FieldReader(given.fields()), PointReader(given.sourceCrs(), context)
        if not {"channel", "frequency"} & set(self._fields.names):
            raise InputError(
                f"The layer '{given.sourceName()}' has no 'channel' field, so it is not a stations layer. "
                "Choose another, or import its file."
            )
        self._source = QgsVectorLayerFeatureSource(layer) if subset is None else subset
        self.count = given.featureCount()
        self._sources = provenance.sources_of(layer) if layer is not None else []
        self._warnings = _hidden_stations(layer, self.count) if layer is not None else []

    def read(self, progress: Progress = no_progress) -> Rulebook:
        stations: list[Station] = []
        unplaced, faults = [], []
        remarks: dict[str, None] = {}
        for feature in counted(self._source.getFeatures(QgsFeatureRequest()), self.count, stage(progress, 0, 0.9)):
            fields, point = self._fields(feature), on_service_ground(self._points.raw(feature))
            lat, lon = point if isinstance(point, tuple) else (0.0, 0.0)
            try:
                station = records.station(fields, lat, lon, remarks.setdefault)
            except NotWantedError:
                continue
            except InputError as error:
                station = _unreadable(fields, feature.id(), lat, lon)
                faults.append(f"{station.name} ({error})")
            if isinstance(point, tuple):
                stations.append(station)
            else:
                unplaced.append((station.channel, f"{station.name}, feature {feature.id()} ({point})"))
        shifted, crs_warnings = self._points.on_nad83(stations)
        warnings = [
            *self._warnings,
            *(f"The stations layer {text}." for text in crs_warnings),
            *_reading_warnings(faults, list(remarks)),
        ]
        used = {station.source for station in stations}
        sources = [source for source in self._sources if source.key in used]
        return Rulebook(Stations(records.retire_used_allotments(shifted), sources, warnings, unplaced))


def _hidden_stations(layer: QgsVectorLayer, offered: int) -> list[str]:
    found = []
    if layer.subsetString():
        found.append(f"The stations layer has a filter ({layer.subsetString()}), which hides stations from the study.")
    if 0 <= offered < layer.featureCount():
        found.append(f"Only {offered:,} of the {layer.featureCount():,} stations in the layer were used.")
    return found


def _unreadable(fields: records.Fields, feature_id: int, lat: float, lon: float) -> Station:
    channel = None
    # With a frequency too, the two may be what disagrees; then neither can be trusted.
    if not values.text(fields.get("frequency", "")):
        with contextlib.suppress(InputError):
            channel = values.channel(fields.get("channel", ""))[0]
    name = values.text(fields.get("call_sign", "")) or f"Feature {feature_id}"
    return Station(lat, lon, UNREADABLE, channel or UNKNOWN_CHANNEL, name, source=fields.get("source", ""))


def _reading_warnings(faults: list[str], remarks: Sequence[str]) -> list[str]:
    found = [f"Records of the stations layer cannot be read: {listed(faults, 3)}"] if faults else []
    return found + ([f"In the stations layer: {' '.join(remarks[:3])}"] if remarks else [])
