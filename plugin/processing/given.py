"""Inputs that QGIS would harm or misread if it were left to open them."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..layers.geojson_text import with_times_as_text


def raster_path(value: Any, context: QgsProcessingContext) -> str:
    """The path of a raster that is a file and no layer yet. To make one, QGIS writes statistics beside it."""
    is_file = isinstance(value, str) and os.path.isfile(value)
    return value if is_file and QgsProcessingUtils.mapLayerFromString(value, context, False) is None else ""


def with_whole_patterns(algorithm: QgsProcessingAlgorithm, parameters: Any, context: QgsProcessingContext) -> Any:
    """The parameters, with each GeoJSON layer replaced by one that gives its patterns as text."""
    found = dict(parameters)
    for name in (one.name() for one in algorithm.parameterDefinitions() if one.type() == "source"):
        value = parameters.get(name)
        is_wrapped = isinstance(value, QgsProcessingFeatureSourceDefinition)
        layer: Any = value.source.staticValue() if is_wrapped else value
        layer = QgsProcessingUtils.mapLayerFromString(layer, context) if isinstance(layer, str) and layer else layer
        twin = with_times_as_text(layer) if hasattr(layer, "storageType") else None
        if twin is not None:
            context.temporaryLayerStore().addMapLayer(twin)  # type: ignore[union-attr]
            found[name] = twin.id()
            if is_wrapped:
                found[name] = QgsProcessingFeatureSourceDefinition(value)
                found[name].source = QgsProperty.fromValue(twin.id())
    return found
