"""A feature's attributes as text. QGIS joins them, which takes a quarter of the time of handing them over singly."""

from __future__ import annotations

from qgis.core import QgsExpression, QgsExpressionContext, QgsFeature, QgsField, QgsFields

from . import compat
from .compat import as_text

_SEPARATOR = 31  # ASCII's own, for fields


def _is_plain(field: QgsField) -> bool:
    return field.isNumeric() or field.type() == compat.FIELD_TYPES[str]


class CellReader:
    """Reads a feature's attributes as `as_text` would each of them. For one thread at a time."""

    def __init__(self, fields: QgsFields) -> None:
        listed = list(enumerate(fields.toList()))
        self._count = len(listed)
        self._others = [index for index, field in listed if not _is_plain(field)]
        self._reals = [index for index, field in listed if field.type() == compat.FIELD_TYPES[float]]
        parts = [QgsExpression.quotedColumnRef(field.name()) if _is_plain(field) else "NULL" for _, field in listed]
        self._joined = QgsExpression("concat(" + f", char({_SEPARATOR}), ".join(parts) + ")")
        self._context = QgsExpressionContext()
        self._context.setFields(fields)
        names_are_sure = all(fields.lookupField(field.name()) == index for index, field in listed)
        self._can_join = names_are_sure and self._joined.prepare(self._context)

    def __call__(self, feature: QgsFeature) -> list[str]:
        self._context.setFeature(feature)
        joined = self._joined.evaluate(self._context) if self._can_join and feature.isValid() else None
        cells = joined.split(chr(_SEPARATOR)) if type(joined) is str else []
        if len(cells) != self._count:
            return [as_text(value) for value in feature.attributes()]
        for index in self._others:
            cells[index] = as_text(feature.attribute(index))
        for index in self._reals:
            if "e" in cells[index]:  # Qt writes a million as 1e+06
                cells[index] = as_text(feature.attribute(index))
        return cells
