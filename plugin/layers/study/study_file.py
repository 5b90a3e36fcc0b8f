"""The study's GeoPackage: the document, and the results, so that the project draws without the plugin."""

from __future__ import annotations

import sqlite3
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr

from ...core.errors import InputError
from .. import geopackage, schemas
from ..files import drafts
from ..files.read_back import check_rows
from ..schemas import Row, Schema
from .document import SCHEMAS, Document, Entry, Table, entry

_FACTS = Schema("broadcast_spacing_study", "", None, {"name": str, "value": str})
_REVISION, _TEXT = "revision", "text/"
_KINDS = {ogr.OFTInteger: int, ogr.OFTInteger64: int, ogr.OFTReal: float}
Results = Sequence[tuple[Schema, Sequence[Row]]]


class Stored(NamedTuple):
    document: Document
    revision: str = ""  # names the save that wrote it; format 1 has none
    site_ids: Sequence[int] = ()
    skipped: Sequence[Row] = ()  # the rows that the last import left out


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
        geopackage.check_version(dataset, path)
        facts = {row["name"]: row["value"] for row in dataset.GetLayerByName(_FACTS.table) or ()}
        text = {name[len(_TEXT) :]: value for name, value in facts.items() if name.startswith(_TEXT)}
        tables = {schema.table: _read_table(dataset.GetLayerByName(schema.table), schema) for schema in SCHEMAS}
        site_ids = [row.GetFID() for row in dataset.GetLayerByName(schemas.SITES.table) or ()]
        skipped = [
            Row([row[name] for name in schemas.REJECTED.columns])
            for row in dataset.GetLayerByName(schemas.REJECTED.table) or ()
        ]
        return Stored(Document(tables, text), facts.get(_REVISION, ""), site_ids, skipped)
    finally:
        geopackage.close(dataset)


def _read_table(layer: ogr.Layer | None, schema: Schema) -> Table:
    if layer is None:
        return Table()
    columns = {field.name: _KINDS.get(field.type, str) for field in layer.schema}
    columns = {_unclashed(name, kind, schema): kind for name, kind in columns.items()}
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


def _unclashed(name: str, kind: type, schema: Schema) -> str:
    """A stored field's name, with my_ before it if a later release has taken that name for another type."""
    ours = {**schemas.CHECKS.columns, **schema.columns} if schema is schemas.SITES else schema.columns
    return f"my_{name}" if name.lower() in ours and ours.get(name) is not kind else name


def is_result(schema: Schema, column: str) -> bool:
    return schema.table == schemas.SITES.table and column in schemas.CHECKS.columns
