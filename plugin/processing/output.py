"""One output layer of a run."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsFeature, QgsField, QgsFields, QgsWkbTypes

from ..core.errors import SpacingError
from ..layers import compat, datums
from ..layers.features import PointReader
from ..layers.files.drafts import without_drafts
from ..layers.geojson_text import unlike_a_time
from ..layers.schemas import Row, Schema
from ..layers.spreadsheet_text import inert, is_untyped
from ..readers.columns.meanings import position_groups
from ..readers.columns.words import OTHER

POSITION: dict[str, type] = {"latitude": float, "longitude": float}
_GEOJSON, _DBASE = (".geojson", ".json", ".geojsonl", ".geojsons"), (".shp", ".dbf")
_DBASE_WIDTH = 254
_LOST = "too long for a shapefile"  # it reads back as a directional antenna whose pattern is not known


def position_fields(fields: QgsFields, kind: Any) -> QgsFields | None:
    """The fields that a table without geometry must gain to hold its points; None if it needs none."""
    names, added = fields.names(), QgsFields()
    is_of_points = QgsWkbTypes.flatType(QgsWkbTypes.singleType(kind)) == compat.POINT
    has_own = any(whose != OTHER and "coordinates" not in own for whose, own in position_groups(names, True))
    if has_own or not is_of_points:
        return None
    prefix = "point_" if any(fields.lookupField(name) >= 0 for name in POSITION) else ""
    for name, column_type in POSITION.items():
        added.append(QgsField(prefix + name, compat.FIELD_TYPES[column_type]))
    return added


class Output:
    """A sink; if the user did not ask for it, rows are neither made nor kept."""

    def __init__(
        self,
        sink: Any,
        schema: Schema,
        fields: QgsFields,
        destination: str = "",
        warn: Callable[[str], object] = str,
        points: PointReader | None = None,
    ) -> None:
        """With `points`, each feature's position on NAD83 is written after its `fields`."""
        self._points = points
        self.sink, self.schema, self.fields = sink, schema, fields
        self._is_untyped = is_untyped(destination)
        self._suffix, self._warn = Path(destination.partition("|")[0]).suffix.lower(), warn
        self.count = 0

    @property
    def is_wanted(self) -> bool:
        return self.sink is not None

    def add(self, content: Iterable[Row]) -> None:
        if self.is_wanted:
            self.add_features(self.schema.features(content, self.fields))

    def add_features(self, features: list[QgsFeature]) -> None:
        if self._points:
            _add_positions(features, self._points)
        for feature in features if self._is_untyped else ():
            feature.setAttributes([inert(value) for value in feature.attributes()])
        if self._suffix in (*_GEOJSON, *_DBASE):
            self._fit_patterns(features)
        self.count += len(features)
        if features and not self.sink.addFeatures(features):
            cause = without_drafts(self.sink.lastError())
            raise SpacingError(f"The output '{self.schema.title}' could not be written. {cause}")

    def _fit_patterns(self, features: list[QgsFeature]) -> None:
        """Keeps a pattern from being read back as a time of day, or as the part of it that a shapefile has room for."""
        places = [index for index, name in enumerate(self.fields.names()) if "pattern" in name.lower()]
        for feature, index in product(features, places):
            text = feature.attribute(index)
            if isinstance(text, str) and self._suffix in _GEOJSON:
                feature.setAttribute(index, unlike_a_time(text))
            elif isinstance(text, str) and len(text) > _DBASE_WIDTH:
                feature.setAttribute(index, _LOST)
                self._warn(
                    f"A pattern is longer than a shapefile's {_DBASE_WIDTH} characters, and was left out of "
                    f"'{self.schema.title}'. Save to a GeoPackage to keep it."
                )


def _add_positions(features: list[QgsFeature], read: PointReader) -> None:
    found = [read.raw(feature) for feature in features]
    points = [one for one in found if isinstance(one, tuple)]
    placed = iter(datums.to_nad83(points).points if read.is_on_old_datum else points)
    for feature, point in zip(features, found):
        feature.setAttributes([*feature.attributes(), *(next(placed) if isinstance(point, tuple) else (None, None))])
