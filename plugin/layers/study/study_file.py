"""The study's GeoPackage: the document, and the results, so that the project draws without the plugin."""

from __future__ import annotations

import sqlite3
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr

from ...core.errors import InputError
from .. import geopackage, schemas
from ..files import drafts
from ..files.read_back import check_rows
from ..schemas import Row, Schema
from .document import SCHEMAS, STATION_ANTENNAS, Document, Entry, Table, columns_of, entry, free_name

_FACTS = Schema("broadcast_spacing_study", "", None, {"name": str, "value": str})
_REVISION, _TEXT = "revision", "text/"
_KINDS = {ogr.OFTInteger: int, ogr.OFTInteger64: int, ogr.OFTReal: float}
_SINCE_FORMAT_3 = {
    schemas.SITES.table: schemas.SITE_COLUMNS_OF_FORMAT_3,
    STATION_ANTENNAS.table: ("station_class", "record_class"),
}
Results = Sequence[tuple[Schema, Sequence[Row]]]


class Stored(NamedTuple):
    document: Document
    revision: str = ""  # names the save that wrote it; format 1 has none
    site_ids: Sequence[int] = ()
    skipped: Sequence[Row] = ()  # the rows that the last import left out
    renamed: Sequence[tuple[str, str]] = ()  # the old and new names of those of the user's fields that gave way


def write(path: Path, document: Document, revision: str, checks: Sequence[Sequence[Any]], results: Results) -> None:
    """Writes a study's GeoPackage, and reads it back. `checks` are the results of each site, in order."""
    facts = [Row((_REVISION, revision)), *(Row((_TEXT + name, value)) for name, value in document.text.items())]
    tables = [*(_table(schema, document, checks) for schema in SCHEMAS), *results]
    with drafts.replacing(path) as draft:
        with geopackage.transaction(draft) as dataset:
            for schema, rows in (*tables, (_FACTS, facts)):
                geopackage.append(geopackage.table(dataset, schema), schema, rows)
        check_rows(draft, path, [len(rows) for _, rows in tables])
        if read(draft).document != document:
            raise drafts.not_written(path, "it does not read back as it was written")


def _table(base: Schema, document: Document, checks: Sequence[Sequence[Any]]) -> tuple[Schema, list[Row]]:
    table, is_sites = document.tables[base.table], base is schemas.SITES
    schema = table.schema(schemas.CHECKED_SITES if is_sites else base)
    results = [dict(zip(schemas.CHECKS.columns, values)) for values in checks] if is_sites else []
    results += [{}] * (len(table.entries) - len(results))
    rows = [
        Row([one.values.get(name, result.get(name)) for name in schema.columns], one.point)
        for one, result in zip(table.entries, results)
    ]
    return schema, rows


def read(path: Path) -> Stored:
    """Reads a study's GeoPackage, of any format up to the present one."""
    try:
        drafts.check_database(path)
        dataset = ogr.GetDriverByName("GPKG").Open(str(path), 0)
    except (RuntimeError, sqlite3.Error) as error:
        raise InputError(f"{path.name} is missing or damaged ({error}).") from error
    if dataset is None:
        raise InputError(f"{path.name} is damaged.")
    try:
        version = geopackage.check_version(dataset, path)
        facts = {row["name"]: row["value"] for row in dataset.GetLayerByName(_FACTS.table) or ()}
        text = {name[len(_TEXT) :]: value for name, value in facts.items() if name.startswith(_TEXT)}
        tables, renamed = {}, list[tuple[str, str]]()
        for schema in SCHEMAS:
            layer = dataset.GetLayerByName(schema.table)
            new_names = _new_names(layer, schema, version)
            tables[schema.table] = _read_table(layer, schema, new_names)
            renamed += new_names.items()
        site_ids = [row.GetFID() for row in dataset.GetLayerByName(schemas.SITES.table) or ()]
        skipped = [
            Row([row[name] for name in schemas.REJECTED.columns])
            for row in dataset.GetLayerByName(schemas.REJECTED.table) or ()
        ]
        return Stored(Document(tables, text), facts.get(_REVISION, ""), site_ids, skipped, renamed)
    finally:
        geopackage.close(dataset)


def _read_table(layer: ogr.Layer | None, schema: Schema, new_names: Mapping[str, str]) -> Table:
    if layer is None:
        return Table()
    columns = {new_names.get(field.name, field.name): _KINDS.get(field.type, str) for field in layer.schema}
    kept = [(index, name) for index, name in enumerate(columns) if not is_result(schema, name)]

    def read_row(row: ogr.Feature) -> Entry:
        shape = row.GetGeometryRef()
        values = (
            (name, row.GetFieldAsString(index) if columns[name] is str else columns[name](row.GetField(index)))
            for index, name in kept
            if row.IsFieldSetAndNotNull(index)
        )
        return entry(values, (shape.GetY(), shape.GetX()) if shape and not shape.IsEmpty() else None)

    return Table(tuple(map(read_row, layer)), {name: columns[name] for _, name in kept if name not in schema.columns})


def _new_names(layer: ogr.Layer | None, schema: Schema, version: int) -> dict[str, str]:
    """A free name for each stored field that has a name of ours, but is of another type or older than that name."""
    stored = {field.name: _KINDS.get(field.type, str) for field in layer.schema} if layer is not None else {}
    ours, later = columns_of(schema), _SINCE_FORMAT_3.get(schema.table, ()) if version < 3 else ()
    return {
        name: free_name(name, (*ours, *stored))
        for name, kind in stored.items()
        if name.lower() in ours and (ours.get(name) is not kind or name in later)
    }


def users_namesakes(path: Path, table: str) -> list[str]:
    """If this is the sites table of an earlier release's study: the user's fields in it that have our later names."""
    dataset = ogr.Open(str(path)) if table == schemas.SITES.table else None
    if dataset is None:
        return []
    try:
        version = geopackage.check_version(dataset, path)
        return list(_new_names(dataset.GetLayerByName(table), schemas.SITES, version)) if version else []
    finally:
        geopackage.close(dataset)


def is_result(schema: Schema, column: str) -> bool:
    return schema.table == schemas.SITES.table and column in schemas.CHECKS.columns
