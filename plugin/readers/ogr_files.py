"""Spreadsheets and map files, through OGR."""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Iterator
from pathlib import Path

from osgeo import gdal, ogr, osr

from ..core.errors import InputError, Progress
from ..core.vocabulary import NAD27, NAD83
from .files import MOST_ROWS, decode
from .table import Row, Table

# Only these: other drivers, such as VRT, can be made to open further files or addresses.
_DRIVERS = ["XLSX", "ODS", "XLS", "GeoJSON", "LIBKML", "KML", "ESRI Shapefile", "GPKG"]
_SHEET_DRIVERS = ("XLSX", "ODS", "XLS")
_OPTIONS = {
    **{f"OGR_{driver}_HEADERS": "DISABLE" for driver in _SHEET_DRIVERS},
    **{f"OGR_{driver}_FIELD_TYPES": "STRING" for driver in _SHEET_DRIVERS},
}
_OLD_DATUMS = ("1927", "Old_Hawaiian", "Puerto_Rico")
_IN_PLACE = "in place"


def kind_of(data: bytes) -> str | None:
    """The extension under which OGR should see these bytes; None for plain text."""
    if data[:2] == b"PK" and data[2:4] == b"\x03\x04":
        marks = ((b"xl/workbook", "xlsx"), (b"opendocument.spreadsheet", "ods"), (b".kml", "kmz"))
        return next((kind for mark, kind in marks if mark in data), "shp.zip")
    if data[:4] == b"\xd0\xcf\x11\xe0":
        return "xls"
    if data[:4] == b"\x00\x00\x27\x0a" or data[:15] == b"SQLite format 3":
        return _IN_PLACE
    start = data[:2000].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return "geojson" if start[:1] == b"{" else "kml" if start[:1] == b"<" and b"<kml" in start else None


@contextlib.contextmanager
def _opened(path: Path, data: bytes, kind: str) -> Iterator[gdal.Dataset]:
    name = str(path) if kind == _IN_PLACE else f"/vsimem/{uuid.uuid4().hex}.{kind}"
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    for option, value in _OPTIONS.items():
        gdal.SetThreadLocalConfigOption(option, value)
    try:
        if kind != _IN_PLACE:
            gdal.FileFromMemBuffer(name, decode(data)[0].encode("utf-8", "replace") if kind == "geojson" else data)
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
    """One for each sheet or layer."""
    with _opened(path, data, kind) as dataset:
        is_sheet = dataset.GetDriver().ShortName in _SHEET_DRIVERS
        tables = [_table(dataset.GetLayer(index), is_sheet, progress) for index in range(dataset.GetLayerCount())]
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise RuntimeError(gdal.GetLastErrorMsg())
        return tables


def _table(layer: ogr.Layer, is_sheet: bool, progress: Progress) -> Table:
    names = [field.name for field in layer.schema]
    rows = [] if is_sheet else [Row(0, names)]
    to_degrees, datum = _geographic(layer.GetSpatialRef())
    for number, feature in enumerate(layer, 1):
        if number > MOST_ROWS:
            raise InputError(f"The file has more than {MOST_ROWS:,} rows.")
        if number % 1000 == 0:
            progress(0.5)
        cells = [_printable(feature.GetFieldAsString(index)) for index in range(len(names))]
        rows.append(Row(feature.GetFID() if is_sheet else number, cells, _point(feature.GetGeometryRef(), to_degrees)))
    has_points = any(row.point for row in rows)
    return Table(rows, _printable(layer.GetName()), has_points, datum if has_points else "")


def _printable(text: str) -> str:
    """OGR hands over bytes that are not UTF-8 as surrogates, or as they are."""
    if isinstance(text, str) and text.isascii():
        return text
    return decode(text if isinstance(text, bytes) else text.encode("utf-8", "surrogateescape"))[0]


def _geographic(crs: osr.SpatialReference | None) -> tuple[osr.CoordinateTransformation | None, str]:
    """The way to degrees on the file's own datum: the shift from there is not left to PROJ's guess."""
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
