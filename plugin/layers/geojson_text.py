"""Patterns in GeoJSON, where OGR takes a text that starts like 0:1.0 for a time of day."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsProviderRegistry, QgsVectorLayer

_OPTION = "DATE_AS_STRING=YES"


def unlike_a_time(pattern: str) -> str:
    """The same pattern, written so that OGR leaves it as text."""
    return re.sub(r"^\s*([+-]?\d+):", r"\1.0:", pattern)


def with_times_as_text(layer: QgsVectorLayer | None) -> QgsVectorLayer | None:
    """A twin of a GeoJSON layer that has fields of time, which gives them as they are written. Else None."""
    if layer is None or layer.providerType() != "ogr" or layer.storageType() != "GeoJSON" or layer.isModified():
        return None
    if not any(field.typeName() == "Time" for field in layer.fields().toList()):
        return None
    registry = QgsProviderRegistry.instance()
    parts: Any = registry.decodeUri("ogr", layer.source())
    parts["openOptions"] = [*(parts.get("openOptions") or ()), _OPTION]
    twin = QgsVectorLayer(registry.encodeUri("ogr", parts), layer.name(), "ogr")
    if not twin.isValid() or twin.fields().names() != layer.fields().names():
        return None
    twin.setCrs(layer.crs())
    twin.selectByIds(layer.selectedFeatureIds())
    return twin
