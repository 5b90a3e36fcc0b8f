"""The plugin's GeoPackages, through OGR: their tables, their format version and their record of sources."""

from __future__ import annotations

import contextlib
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from osgeo import gdal, ogr, osr
from qgis.core import QgsProviderRegistry, QgsVectorLayer, QgsWkbTypes

from ..core.errors import InputError, Progress, SpacingError, no_progress
from ..core.station import Circle, Source
from .files import moves
from .files.drafts import without_drafts
from .schemas import Row, Schema

FORMAT_VERSION = 3
STATIONS_FORMAT = 2  # the last that changed a file of stations, which every release since can therefore share
_FORMAT = Schema("broadcast_spacing_format", "", None, {"version": int})
_SOURCES = Schema(
    "broadcast_spacing_sources",
    "",
    None,
    {
        "layer": str,
        **{name: type(Source._field_defaults.get(name, "")) for name in Source._fields if name != "circle"},
        **dict.fromkeys(("centre_lat", "centre_lon", "radius_km"), float),
    },
)
_OGR_TYPES = {str: ogr.OFTString, int: ogr.OFTInteger64, float: ogr.OFTReal}
_NAD83_CODE = 4269


class NewerFormatError(InputError):
    def __init__(self, name: str, version: int) -> None:
        super().__init__(f"{name} was written by a newer Broadcast Spacing (format {version}). Update the plugin.")


def _checked(code: int) -> None:
    """Raises RuntimeError for OGR's code of failure. OGR itself raises only if another plugin has asked it to."""
    if code:
        raise RuntimeError(gdal.GetLastErrorMsg() or f"OGR error {code}")


@contextlib.contextmanager
def transaction(path: Path, is_ours: bool = True, version: int = FORMAT_VERSION) -> Iterator[ogr.DataSource]:
    """Opens a GeoPackage for one change, all or nothing: after an error or a cancel it is as it was, or absent."""
    is_new, dataset, done = not path.exists(), None, False
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        driver = ogr.GetDriverByName("GPKG")
        dataset = driver.CreateDataSource(str(path)) if is_new else driver.Open(str(path), 1)
        _checked(dataset is None)
        _checked(dataset.StartTransaction())
        try:
            if is_ours:
                _stamp(dataset, path, version)
            yield dataset
            _checked(dataset.CommitTransaction())
            done = True
        finally:
            if not done:
                dataset.RollbackTransaction()
    except (OSError, RuntimeError) as error:
        fault = without_drafts(f"{path} cannot be written: {error}")
        raise SpacingError(f"{fault}. Is the disk full, or the file read-only or open elsewhere?") from error
    finally:
        if dataset is not None:
            close(dataset)
        if is_new and not done:
            moves.discard(path)


def stations_transaction(path: Path) -> contextlib.AbstractContextManager[ogr.DataSource]:
    return transaction(path, version=STATIONS_FORMAT)


def close(dataset: ogr.DataSource) -> None:
    """Closes a dataset at once, since Windows cannot remove or replace an open file. `Close` came with GDAL 3.8."""
    if hasattr(dataset, "Close"):
        # After a rollback it complains of the tables taken back. Raised, that would leave it to be freed twice.
        with gdal.ExceptionMgr(useExceptions=False), gdal.quiet_errors():
            dataset.Close()
    else:
        dataset.Destroy()


def _stamp(dataset: ogr.DataSource, path: Path, version: int) -> None:
    if check_version(dataset, path) < version:
        layer = table(dataset, _FORMAT)
        delete(layer, (row.GetFID() for row in layer))
        append(layer, _FORMAT, [Row((version,))])


def check_version(dataset: ogr.DataSource, path: Path) -> int:
    """The file's format version; 0 if it has none. Raises NewerFormatError if this release cannot read it."""
    version = max((row["version"] or 0 for row in dataset.GetLayerByName(_FORMAT.table) or ()), default=0)
    if version > FORMAT_VERSION:
        raise NewerFormatError(path.name, version)
    return version


def table(dataset: ogr.DataSource, schema: Schema, name: str = "") -> ogr.Layer:
    """A dataset's table for the schema: made if it is not there, and given any field that it lacks."""
    layer = dataset.GetLayerByName(name or schema.table)
    if layer is None:
        crs, kind = None, ogr.wkbNone
        if schema.geometry is not None and QgsWkbTypes.displayString(schema.geometry) != "NoGeometry":
            crs, kind = osr.SpatialReference(), getattr(ogr, "wkb" + QgsWkbTypes.displayString(schema.geometry))
            crs.ImportFromEPSG(_NAD83_CODE)
        taken = {column.lower() for column in schema.columns}  # a user may have added a field of such a name
        options = [f"{key}={usual}_row" for key, usual in (("FID", "fid"), ("GEOMETRY_NAME", "geom")) if usual in taken]
        layer = dataset.CreateLayer(name or schema.table, crs, kind, options)
        _checked(layer is None)
    for column, column_type in schema.columns.items():
        if layer.FindFieldIndex(column, True) < 0:
            _checked(layer.CreateField(ogr.FieldDefn(column, _OGR_TYPES[column_type])))
    return layer


def append(layer: ogr.Layer, schema: Schema, rows: Sequence[Row], progress: Progress = no_progress) -> None:
    definition = layer.GetLayerDefn()
    # The typed setters skip the overload resolution of SetField, which would take most of the time.
    setters = {str: ogr.Feature.SetFieldString, int: ogr.Feature.SetFieldInteger64, float: ogr.Feature.SetField}
    columns = [(definition.GetFieldIndex(name), setters[kind]) for name, kind in schema.columns.items()]
    for number, (values, shape) in enumerate(rows):
        if number % 1000 == 0:
            progress(number / len(rows))
        feature = ogr.Feature(definition)
        for (index, setter), value in zip(columns, values):
            if value is not None and value != "":
                setter(feature, index, value)
        if shape:
            wkb = struct.pack("<BIdd", 1, ogr.wkbPoint, shape[1], shape[0]) if isinstance(shape, tuple) else shape
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
        _checked(layer.CreateFeature(feature))


def copy_table(layer: ogr.Layer, path: Path) -> None:
    """Copies a layer into a GeoPackage, in place of any table of that name."""
    options = ["OVERWRITE=YES", f"FID={layer.GetFIDColumn()}"]
    with transaction(path, is_ours=False) as dataset:  # OGR's own CopyLayer cannot run inside one
        copy = dataset.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType(), options)
        _checked(copy is None)
        for field in layer.schema:
            _checked(copy.CreateField(field))
        for row in layer:
            twin = ogr.Feature(copy.GetLayerDefn())
            twin.SetFrom(row)
            _checked(copy.CreateFeature(twin))


def update(layer: ogr.Layer, feature_id: int, values: Mapping[str, object]) -> None:
    row = layer.GetFeature(feature_id)
    for name, value in values.items():
        row.SetField(name, None if value == "" else value)
    _checked(layer.SetFeature(row))


def delete(layer: ogr.Layer, feature_ids: Iterable[int]) -> None:
    for feature_id in list(feature_ids):
        _checked(layer.DeleteFeature(feature_id))


def sources_in(dataset: ogr.DataSource, layer_name: str) -> list[Source]:
    found = []
    for row in dataset.GetLayerByName(_SOURCES.table) or ():
        if row["layer"] == layer_name:
            values = {name: row[name] or _SOURCES.columns[name]() for name in Source._fields if name != "circle"}
            circle = Circle(row["centre_lat"], row["centre_lon"], row["radius_km"]) if row["radius_km"] else None
            found.append(Source(**values, circle=circle))
    return found


def set_sources(dataset: ogr.DataSource, layer_name: str, sources: Iterable[Source]) -> None:
    layer = table(dataset, _SOURCES)
    delete(layer, (row.GetFID() for row in layer if row["layer"] == layer_name))
    rows = [
        Row((layer_name, *(value for name, value in one._asdict().items() if name != "circle"), *(one.circle or ())))
        for one in sources
    ]
    append(layer, _SOURCES, rows)


def read_sources(path: Path, layer_name: str) -> list[Source]:
    dataset = None
    with contextlib.suppress(RuntimeError):
        dataset = ogr.GetDriverByName("GPKG").Open(str(path), 0)
    if dataset is None:
        return []
    check_version(dataset, path)
    return sources_in(dataset, layer_name or dataset.GetLayer(0).GetName())


def location(layer: QgsVectorLayer | str) -> tuple[Path, str] | None:
    """The GeoPackage and table that a layer or an OGR address stands for; the table is empty if none is named."""
    if not isinstance(layer, str) and layer.providerType() != "ogr":
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer if isinstance(layer, str) else layer.source())
    path = Path(parts.get("path") or "")
    return (path, str(parts.get("layerName") or "")) if path.suffix.lower() == ".gpkg" and path.is_file() else None


def open_layer(path: Path, table_name: str, title: str) -> QgsVectorLayer:
    layer = QgsVectorLayer(f"{path}|layername={table_name}", title, "ogr")
    if not layer.isValid():
        raise SpacingError(f"The table '{table_name}' of {path} cannot be opened.")
    return layer
