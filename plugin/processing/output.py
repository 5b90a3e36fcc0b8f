"""One output layer of a run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from qgis.core import QgsFeature, QgsFields

from ..core.errors import SpacingError
from ..layers.schemas import Row, Schema
from ..layers.spreadsheet_text import inert, is_untyped

POSITION: dict[str, type] = {"latitude": float, "longitude": float}


class Output:
    """A sink; if the user did not ask for it, rows are neither made nor kept."""

    def __init__(self, sink: Any, schema: Schema, fields: QgsFields, destination: str = "") -> None:
        self.sink, self.schema, self.fields = sink, schema, fields
        self._is_untyped = is_untyped(destination)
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
        self.count += len(features)
        if features and not self.sink.addFeatures(features):
            raise SpacingError(f"The output '{self.schema.title}' could not be written. {self.sink.lastError()}")
