"""One output layer of a run."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsFeature, QgsFields

from ..core.errors import SpacingError
from ..layers.files.drafts import without_drafts
from ..layers.geojson_text import unlike_a_time
from ..layers.schemas import Row, Schema
from ..layers.spreadsheet_text import inert, is_untyped

POSITION: dict[str, type] = {"latitude": float, "longitude": float}
_GEOJSON, _DBASE = (".geojson", ".json", ".geojsonl", ".geojsons"), (".shp", ".dbf")
_DBASE_WIDTH = 254
_LOST = "too long for a shapefile"  # it reads back as a directional antenna whose pattern is not known


class Output:
    """A sink; if the user did not ask for it, rows are neither made nor kept."""

    def __init__(
        self, sink: Any, schema: Schema, fields: QgsFields, destination: str = "", warn: Callable[[str], object] = str
    ) -> None:
        self.sink, self.schema, self.fields = sink, schema, fields
        self._is_untyped = is_untyped(destination)
        self._suffix, self._warn = Path(destination.partition("|")[0]).suffix.lower(), warn
        self.count = 0

    @property
    def is_wanted(self) -> bool:
        return self.sink is not None

    def add(self, content: Iterable[Row]) -> None:
        if self.is_wanted:
            if list(self.schema.columns)[-2:] == list(POSITION):
                content = (Row((*row.values, *(row.shape or ())), row.shape) for row in content)
            self.add_features(self.schema.features(content, self.fields))

    def add_features(self, features: list[QgsFeature]) -> None:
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
