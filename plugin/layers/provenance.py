"""Where a stations layer's records came from. A GeoPackage keeps it in a table, any other layer in the project."""

from __future__ import annotations

import json

from qgis.core import QgsVectorLayer

from ..core.station import Circle, Source
from . import geopackage

_PROPERTY = "broadcast_spacing/sources"


def sources_of(layer: QgsVectorLayer) -> list[Source]:
    location = geopackage.location(layer)
    if location:
        return geopackage.read_sources(*location)
    stored = [Source(*values) for values in json.loads(layer.customProperty(_PROPERTY, "[]"))]
    return [source._replace(circle=Circle(*source.circle) if source.circle else None) for source in stored]


def record_sources(layer: QgsVectorLayer, sources: list[Source]) -> None:
    location = geopackage.location(layer)
    if location is None:
        layer.setCustomProperty(_PROPERTY, json.dumps(sources))
        return
    path, table = location
    with geopackage.stations_transaction(path) as dataset:
        geopackage.set_sources(dataset, table or dataset.GetLayer(0).GetName(), sources)
