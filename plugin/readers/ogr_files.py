"""Spreadsheets and map files, through OGR."""

from __future__ import annotations

import contextlib
import io
import re
import struct
import uuid
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr, osr

from ..core.errors import InputError, Progress, quoted
from ..core.vocabulary import NAD27, NAD83
from . import descriptions, json_files, json_lists, limits
from .files import check_rows, decode
from .table import Row, Table

# Only these: other drivers, such as VRT, can be made to open further files or addresses.
_DRIVERS = ["XLSX", "ODS", "XLS", "GeoJSON", "LIBKML", "KML", "ESRI Shapefile", "GPKG", "GPX"]
_SHEET_DRIVERS = ("XLSX", "ODS", "XLS")
_OPTIONS = {
    **{f"OGR_{driver}_HEADERS": "DISABLE" for driver in _SHEET_DRIVERS},
    **{f"OGR_{driver}_FIELD_TYPES": "STRING" for driver in _SHEET_DRIVERS},
    "OGR_GEOJSON_DATE_AS_STRING": "YES",  # or a pattern that starts 0:1.0 is taken for a time of day
}
_OLD_DATUMS = ("1927", "Old_Hawaiian", "Puerto_Rico")
_IN_PLACE = "in place"
_NO_DECIMALS = re.compile(r"\.0+$")
_TABLE_FILE = re.compile(r"\.(csv|tsv|xlsx?|ods|(geo)?json|gpkg|gpx|km[lz]|shp|dbf|zip|gz)$")
# What OGR reads of a zip. It passes over all else in silence, shapefiles in a folder too.
_READ_OF = {"kmz": r".*\.kml", "shp.zip": r"[^/]*\.(shp|dbf)"}
_NUMBER = re.compile(rb"\d+(?:\.\d+)?")
_PLACEMARK = re.compile(rb"<(?:\w+:)?Placemark[\s>]")


def kind_of(data: bytes) -> str | None:
    """The extension under which OGR should see these bytes; None for plain text."""
    if data[:2] == b"PK" and data[2:4] == b"\x03\x04":
        return _kind_of_archive(data)
    if data[:4] == b"\xd0\xcf\x11\xe0":
        return "xls"
    if data[:4] == b"\x00\x00\x27\x0a" or data[:15] == b"SQLite format 3":
        return _IN_PLACE
    if _is_dbase(data):
        return "dbf"
    start = data[:2000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n\x1e")
    if json_files.is_json(start):
        return "geojson"
    return next((kind for kind in ("kml", "gpx") if start[:1] == b"<" and f"<{kind}".encode() in start), None)


def _kind_of_archive(data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name.lower() for name in archive.namelist() if not name.startswith("__MACOSX")]
            text_tables = [name.lower() for name in archive.namelist() if _is_text_table(archive, name)]
    except (zipfile.BadZipFile, ValueError, RuntimeError, zlib.error):
        return "shp.zip"
    marks = (("^xl/workbook", "xlsx"), (r"^content\.xml", "ods"), (r"\.kml$", "kmz"), (r"\.(shp|dbf)$", "shp.zip"))
    kind = next((kind for mark, kind in marks if any(re.search(mark, name) for name in names)), None)
    if kind is None and "word/document.xml" in names:
        raise InputError("This is a Word document. Copy its table into a spreadsheet, and import that.")
    tables = [name for name in names if _TABLE_FILE.search(name) or name in text_tables]
    if kind is None or (kind in _READ_OF and not all(re.fullmatch(_READ_OF[kind], name) for name in tables)):
        raise InputError(f"This is a zip of several files ({quoted(', '.join(names))}). Unpack it, and import each.")
    return kind


def _is_text_table(archive: zipfile.ZipFile, name: str) -> bool:
    """Whether a zip's text file is a table and no readme: half its lines or more have three numbers."""
    if not name.lower().endswith((".txt", ".psv", ".dat")):
        return False
    with archive.open(name) as member:
        lines = [line for line in member.read(8000).replace(b"\0", b"").splitlines() if line.strip()]
    return 0 < len(lines) <= 2 * sum(len(_NUMBER.findall(line)) >= 3 for line in lines)


def _is_dbase(data: bytes) -> bool:
    """Whether bytes are a dBase table, which has no signature but its version and its list of fields."""
    if len(data) < 66 or data[0] not in b"\x03\x04\x05\x30\x31\x83\x8b\xf5" or data[42:43] != b"\x00":
        return False
    rows, header, _ = struct.unpack_from("<IHH", data, 4)
    return data[43:44] in (b"C", b"N", b"F", b"D", b"L", b"M", b"I") and b"\r" in data[64 : header + 1] and rows > 0


@contextlib.contextmanager
def _opened(path: Path, data: bytes, kind: str) -> Iterator[gdal.Dataset]:
    name = str(path) if kind == _IN_PLACE else f"/vsimem/{uuid.uuid4().hex}.{kind}"
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    for option, value in _OPTIONS.items():
        gdal.SetThreadLocalConfigOption(option, value)
    try:
        if kind != _IN_PLACE:
            gdal.FileFromMemBuffer(name, data)
        gdal.ErrorReset()
        dataset = gdal.OpenEx(name, gdal.OF_VECTOR | gdal.OF_READONLY, allowed_drivers=_DRIVERS)
        if dataset is None:
            raise RuntimeError(gdal.GetLastErrorMsg())
        yield dataset
    except RuntimeError as error:
        cause = f" ({str(error).replace(name, path.name)})" if str(error) else ""
        raise InputError(
            f"The file is damaged, or is not a spreadsheet or map file that can be read{cause}."
        ) from error
    finally:
        if kind != _IN_PLACE:
            gdal.Unlink(name)
        for option in _OPTIONS:
            gdal.SetThreadLocalConfigOption(option, None)
        gdal.PopErrorHandler()


def read_tables(path: Path, data: bytes, kind: str, progress: Progress) -> list[Table]:
    """A table for each sheet, layer or JSON list of a file. `kind` comes from `kind_of`."""
    if kind != "geojson":
        return _read_layers(path, data, kind, progress)
    lists, cut_off = json_lists_of(data)
    tables = []
    for name, holder, records, _ in lists:
        features = json_files.as_geojson(holder, records)
        for table in _read_layers(path, features, kind, progress) if features else [json_files.table_of(records)]:
            table.name, table.cut_off = name, cut_off
            tables.append(table)
    return tables


def json_lists_of(data: bytes) -> tuple[list[json_lists.RecordList], bool]:
    """The lists of records in a JSON document, and whether it says that it is cut off."""
    return _lists_in(_document(data))


def is_cut_off_json(data: bytes) -> bool:
    """Whether a JSON document says that it is cut off. Its records are counted only if it might."""
    document = _document(data)
    return json_files.says_cut_off(document, 0) and _lists_in(document)[1]


def _document(data: bytes) -> Any:
    return json_files.parsed(decode(data)[0].rstrip("\x1a\x00").lstrip("\x1e"))


def _lists_in(document: Any) -> tuple[list[json_lists.RecordList], bool]:
    lists = json_lists.lists_of(document)
    return lists, json_files.says_cut_off(document, sum(len(one.records) for one in lists if not one.is_nested))


def _read_layers(path: Path, data: bytes, kind: str, progress: Progress) -> list[Table]:
    with _opened(path, data, kind) as dataset:
        is_sheet = dataset.GetDriver().ShortName in _SHEET_DRIVERS
        layers = [dataset.GetLayer(index) for index in range(1 if kind == "gpx" else dataset.GetLayerCount())]
        sizes = [(layer.GetFeatureCount(), layer.GetLayerDefn().GetFieldCount()) for layer in layers]
        check_rows(sum(rows for rows, _ in sizes))
        limits.check_cells(sum(rows * fields for rows, fields in sizes))
        if kind == "kmz":
            _check_placemarks(data, sum(rows for rows, _ in sizes))
        tables = [_table(layer, is_sheet, progress) for layer in layers]
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError(gdal.GetLastErrorMsg())
        return tables


def _check_placemarks(data: bytes, found: int) -> None:
    """Refuses a zip of several KML files if OGR missed placemarks: it reads only the first, and its links."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if name.lower().endswith(".kml")]
        held = sum(len(_PLACEMARK.findall(archive.read(name))) for name in parts) if len(parts) > 1 else 0
    if found < held:
        raise InputError(
            f"This is a zip of several KML files, and only {found:,} of their {held:,} placemarks can be read "
            "from it. Unpack it, and import each."
        )


def _table(layer: ogr.Layer, is_sheet: bool, progress: Progress) -> Table:
    names = [field.name for field in layer.schema]
    reals = [index for index, field in enumerate(layer.schema) if field.type == ogr.OFTReal]
    rows = [] if is_sheet else [Row(0, names)]
    to_degrees, datum = _geographic(layer.GetSpatialRef())
    for number, feature in enumerate(layer, 1):
        check_rows(number)
        limits.check_cells(number * len(names))  # a file may understate its count
        if number % 1000 == 0:
            progress(0.5)
        cells = [_printable(feature.GetFieldAsString(index)) for index in range(len(names))]
        for index in reals:  # OGR pads to the field's precision, and 123.000 would pass for thousands
            cells[index] = _NO_DECIMALS.sub("", cells[index])
        rows.append(Row(feature.GetFID() if is_sheet else number, cells, _point(feature.GetGeometryRef(), to_degrees)))
    has_points = any(row.point for row in rows)
    rows = descriptions.with_described_fields(rows) if has_points else rows
    return Table(rows, _printable(layer.GetName()), has_points, datum if has_points else "")


def _printable(text: str) -> str:
    """A field's text, decoded. OGR hands over bytes that are not UTF-8 as surrogates, or as they are."""
    if isinstance(text, str) and text.isascii():
        return text
    return decode(text if isinstance(text, bytes) else text.encode("utf-8", "surrogateescape"))[0]


def _geographic(crs: osr.SpatialReference | None) -> tuple[osr.CoordinateTransformation | None, str]:
    """A CRS's transformation to degrees on its own datum, and that datum. The shift is not left to PROJ's guess."""
    if crs is None:
        return None, ""
    datum = NAD27 if any(name in (crs.GetAttrValue("DATUM") or "") for name in _OLD_DATUMS) else NAD83
    if crs.IsGeographic():
        return None, datum
    degrees = crs.CloneGeogCS()
    degrees.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return osr.CoordinateTransformation(crs, degrees), datum


def _point(
    shape: ogr.Geometry | None, to_degrees: osr.CoordinateTransformation | None
) -> tuple[float, float] | str | None:
    if shape is None or shape.IsEmpty():
        return None
    if ogr.GT_Flatten(shape.GetGeometryType()) == ogr.wkbMultiPoint and shape.GetGeometryCount() == 1:
        shape = shape.GetGeometryRef(0)
    if ogr.GT_Flatten(shape.GetGeometryType()) != ogr.wkbPoint:
        return f"The feature is a {shape.GetGeometryName().lower()}, not one point."
    x, y = to_degrees.TransformPoint(shape.GetX(), shape.GetY())[:2] if to_degrees else (shape.GetX(), shape.GetY())
    return y, x
