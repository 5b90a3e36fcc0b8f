"""One table of the document as a layer in memory, which the user can also edit with QGIS's own tools."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from qgis.core import QgsFeature, QgsField, QgsGeometry, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from .. import compat
from ..schemas import Row, Schema, geometry_of, stored
from .document import Entry, Table, entry
from .study_file import is_result

_OWN_FIELDS = (compat.FIELD_OF_PROVIDER, compat.FIELD_OF_EDIT)


class EditableLayer:
    """Keeps a memory layer in step with one table of the document. `ids` are its entries' feature ids."""

    def __init__(self, layer: QgsVectorLayer, schema: Schema, shown: Schema) -> None:
        """`shown` has the fields of `schema`, and any that hold results."""
        self.layer, self._schema, self._shown = layer, schema, shown
        self._table = Table()
        self.ids: list[int] = []

    @contextlib.contextmanager
    def _unfiltered(self) -> Iterator[None]:
        """Lifts the layer's filter for a while, so that a hidden site is not taken for deleted."""
        provider = self.layer.dataProvider()
        subset = provider.subsetString()
        if subset:
            provider.blockSignals(True)
            provider.setSubsetString("")
        try:
            yield
        finally:
            if subset:
                provider.setSubsetString(subset)
                provider.blockSignals(False)

    def read(self) -> Table:
        """The table as the layer now has it, with uncommitted edits. A field that the user dropped keeps its values."""
        fields = self.layer.fields()
        columns = {
            field.name(): index
            for index, field in enumerate(fields.toList())
            if fields.fieldOrigin(index) in _OWN_FIELDS and not is_result(self._schema, field.name())
        }
        own = {name: _kind(fields.at(index)) for name, index in columns.items() if name not in self._schema.columns}
        kinds = {**self._schema.columns, **own}
        dropped = [name for name in self._schema.columns if name not in columns]
        with self._unfiltered():
            # Features not yet committed have ids that count down from -1.
            features = sorted(self.layer.getFeatures(), key=lambda one: (one.id() < 0, abs(one.id())))
        known, entries = dict(zip(self.ids, self._table.entries)), []
        for feature in features:
            was, attributes = known.get(feature.id(), Entry({})), feature.attributes()
            values = [(name, _plain(attributes[index], kinds[name])) for name, index in columns.items()]
            now = entry([*values, *((name, was.values.get(name)) for name in dropped)], _point(feature.geometry()))
            entries.append(was if was == now else now)
        self.ids, self._table = [feature.id() for feature in features], Table(tuple(entries), own)
        return self._table

    def show(self, table: Table) -> None:
        if table == self._table and self._has_fields(table):
            self._table = table
            return
        if self.layer.isModified():  # the document has those edits already, and can undo them
            self.layer.commitChanges(False)
            self.read()
        old, new = self._table.entries, table.entries
        if not self._has_fields(table) or table.own_columns != self._table.own_columns:
            self._fit_fields(table)
            self._replace_from(0, table)
        elif len(old) == len(new):
            self._change({at: one for at, one in enumerate(new) if one is not old[at] and one != old[at]}, table)
        elif not self._delete_only(new):
            self._replace_from(next((at for at, two in enumerate(zip(old, new)) if two[0] != two[1]), None), table)
        self._table = table
        self._redraw()

    def _has_fields(self, table: Table) -> bool:
        return self.layer.isModified() or set(table.schema(self._shown).columns) <= set(self.layer.fields().names())

    def _fit_fields(self, table: Table) -> None:
        provider, wanted = self.layer.dataProvider(), table.schema(self._shown)
        provider.deleteAttributes(
            [at for at, name in enumerate(provider.fields().names()) if name not in wanted.columns]
        )
        provider.addAttributes([one for one in wanted.fields().toList() if one.name() not in provider.fields().names()])
        self.layer.updateFields()

    def _change(self, entries: Mapping[int, Entry], table: Table) -> None:
        provider = self.layer.dataProvider()
        columns = [(at, name) for at, name in enumerate(provider.fields().names()) if not is_result(self._schema, name)]
        values = {self.ids[at]: {index: one.values.get(name) for index, name in columns} for at, one in entries.items()}
        shapes = {self.ids[at]: geometry_of(one.point) if one.point else QgsGeometry() for at, one in entries.items()}
        provider.changeAttributeValues(values)
        provider.changeGeometryValues(shapes)

    def _delete_only(self, new: Sequence[Entry]) -> bool:
        """If entries were only removed, deletes their features, so that the rest keep their ids. Says if it did."""
        staying = {id(one) for one in new}
        kept = [(fid, one) for fid, one in zip(self.ids, self._table.entries) if id(one) in staying]
        if [one for _, one in kept] != list(new):
            return False
        self.layer.dataProvider().deleteFeatures(list(set(self.ids) - {fid for fid, _ in kept}))
        self.ids = [fid for fid, _ in kept]
        return True

    def _replace_from(self, start: int | None, table: Table) -> None:
        provider, schema = self.layer.dataProvider(), table.schema(self._schema)
        start = min(len(self.ids), len(table.entries)) if start is None else start
        provider.deleteFeatures(self.ids[start:])
        rows = [Row([one.values.get(name) for name in schema.columns], one.point) for one in table.entries[start:]]
        added: list[QgsFeature] = provider.addFeatures(schema.features(rows, provider.fields()))[1]
        self.ids = [*self.ids[:start], *(feature.id() for feature in added)]

    def commit_pasted(self) -> None:
        """Commits pasted rows, which bring another's results that cannot be corrected in the edit buffer."""
        results = [name for name in self.layer.fields().names() if is_result(self._schema, name)]
        added = self.layer.editBuffer().addedFeatures().values() if self.layer.isEditable() else ()
        if any(compat.as_text(feature[name]) for feature in added for name in results):
            self.layer.commitChanges(False)

    def show_results(self, results: Mapping[int, Mapping[str, Any]]) -> None:
        """Writes results by feature id, past the edit buffer, so that QGIS's undo holds only what the user did."""
        provider = self.layer.dataProvider()
        at = {name: index for index, name in enumerate(provider.fields().names())}
        provider.changeAttributeValues(
            {
                fid: {at[name]: stored(value) for name, value in values.items() if name in at}
                for fid, values in results.items()
                if fid >= 0
            }
        )
        self._redraw()

    def _redraw(self) -> None:
        self.layer.updateExtents()
        self.layer.dataChanged.emit()  # an open attribute table reads the rows again
        self.layer.triggerRepaint()


Mirror = EditableLayer  # the released name


def _kind(field: QgsField) -> type:
    return str if not field.isNumeric() else float if field.type() == compat.FIELD_TYPES[float] else int


def _plain(value: Any, kind: type) -> Any:
    if isinstance(value, (QDate, QDateTime, QTime)):
        return value.toString(Qt.DateFormat.ISODate)
    if not isinstance(value, (str, int, float)) or (isinstance(value, float) and not math.isfinite(value)):
        return None
    try:
        return kind(value)
    except ValueError:
        return None


def _point(geometry: QgsGeometry) -> tuple[float, float] | None:
    if geometry.isEmpty():
        return None
    vertex = geometry.vertexAt(0)
    return (vertex.y(), vertex.x()) if math.isfinite(vertex.x() + vertex.y()) else None
