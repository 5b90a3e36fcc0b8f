"""What the user made, as one value that is never changed in place: undo is going back to an earlier one."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from ...core.errors import InputError
from .. import schemas
from ..editable import STATION_PARTS
from ..schemas import Row, Schema

ADDED_STATIONS = schemas.STATIONS._replace(table="added_stations", title="Added stations")
_ENTERED = {
    **{one.name: one.kind for part in STATION_PARTS for one in part.fields},  # a directional of 0 overrules the record
    **{part.memory: str for part in STATION_PARTS},  # as JSON; empty if the record said nothing
}
_OF_FORMAT_2 = (  # in their stored order
    "erp_kw haat_m rcamsl_m height_agl_m rotation pattern directional contour_protection fcc_service offset "
    "record_power record_height record_pattern record_73_215 record_signal"
)
STATION_ANTENNAS = Schema(
    "station_antennas",
    "Stations' antennas",
    schemas.STATIONS.geometry,
    {
        **{name: schemas.STATIONS.columns[name] for name in ("call_sign", "facility_id", "channel", "status")},
        "file_number": str,
        **{name: _ENTERED[name] for name in (*_OF_FORMAT_2.split(), *_ENTERED)},
    },
)
SCHEMAS = (schemas.SITES, ADDED_STATIONS, STATION_ANTENNAS)
_TYPES = {kind.__name__: kind for kind in (str, int, float)}
_NOTHING: Mapping[str, Any] = MappingProxyType({})


class Entry(NamedTuple):
    """One row as the user left it, whether or not it makes sense. Empty fields are left out."""

    values: Mapping[str, Any]
    point: tuple[float, float] | None = None

    def changed(self, values: Mapping[str, Any], point: tuple[float, float] | None) -> Entry:
        return entry({**self.values, **values}.items(), point)


def entry(values: Iterable[tuple[str, Any]], point: tuple[float, float] | None) -> Entry:
    return Entry({name: value for name, value in values if value is not None and value != ""}, point)


def entry_of(schema: Schema, row: Row) -> Entry:
    return entry(zip(schema.columns, row.values), row.shape if isinstance(row.shape, tuple) else None)


def columns_of(schema: Schema) -> dict[str, type]:
    """The plugin's own columns in one of the document's tables, with those of results."""
    return schemas.CHECKED_SITES.columns if schema is schemas.SITES else schema.columns


def free_name(name: str, taken: Collection[str]) -> str:
    """What a user's field is called once the plugin has a use for its name: my_ before it, as often as needed."""
    lowered = {one.lower() for one in taken}
    while name.lower() in lowered:
        name = f"my_{name}"
    return name


class Table(NamedTuple):
    entries: tuple[Entry, ...] = ()
    own_columns: Mapping[str, type] = _NOTHING  # fields that the user added

    def schema(self, base: Schema) -> Schema:
        return base._replace(columns={**base.columns, **self.own_columns})

    def unclashed(self, base: Schema) -> Table:
        """The table with a `free_name` for each of the user's fields whose name a later release has taken."""
        ours = columns_of(base)
        new = {name: free_name(name, (*ours, *self.own_columns)) for name in self.own_columns if name.lower() in ours}
        if not new:
            return self
        entries = (Entry({new.get(key, key): one for key, one in values.items()}, at) for values, at in self.entries)
        return Table(tuple(entries), {new.get(name, name): kind for name, kind in self.own_columns.items()})


_NO_ENTRIES = MappingProxyType({one.table: Table() for one in SCHEMAS})


class Document(NamedTuple):
    tables: Mapping[str, Table] = _NO_ENTRIES
    text: Mapping[str, str] = _NOTHING  # of the exhibit, by field

    def entries(self, schema: Schema) -> tuple[Entry, ...]:
        return self.tables[schema.table].entries

    def with_table(self, schema: Schema, table: Table) -> Document:
        return self._replace(tables={**self.tables, schema.table: table})

    def with_entries(self, schema: Schema, entries: Iterable[Entry]) -> Document:
        return self.with_table(schema, self.tables[schema.table]._replace(entries=tuple(entries)))

    def with_text(self, text: Mapping[str, str]) -> Document:
        return self._replace(text={name: value for name, value in {**self.text, **text}.items() if value})

    @property
    def is_empty(self) -> bool:
        return not (self.text or any(table.entries for table in self.tables.values()))


def to_text(document: Document) -> str:
    tables = {
        name: {"entries": table.entries, "columns": {key: kind.__name__ for key, kind in table.own_columns.items()}}
        for name, table in document.tables.items()
    }
    return json.dumps({"tables": tables, "text": dict(document.text)})


def from_text(text: str) -> Document:
    try:
        stored = json.loads(text)
        tables = {
            name: Table(
                tuple(Entry(dict(values), point and (point[0], point[1])) for values, point in table["entries"]),
                {key: _TYPES[kind] for key, kind in table["columns"].items()},
            )
            for name, table in stored["tables"].items()
        }
        tables = {one.table: tables.get(one.table, Table()).unclashed(one) for one in SCHEMAS}
        return Document(tables, dict(stored["text"]))
    except (ValueError, TypeError, LookupError, AttributeError) as error:
        raise InputError("The stored copy of the study is damaged.") from error


def merged(document: Document, other: Document) -> Document:
    """The document, with the entries, columns and text that only the other has."""
    tables = {
        name: Table(
            (*table.entries, *(one for one in other.tables[name].entries if one not in table.entries)),
            {**other.tables[name].own_columns, **table.own_columns},
        )
        for name, table in document.tables.items()
    }
    return Document(tables, {**other.text, **document.text})
