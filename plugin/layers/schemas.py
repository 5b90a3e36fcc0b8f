"""The fields of every layer that the plugin writes. They are public: see docs/data.md."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
    QgsWkbTypes,
)

from . import compat

NAD83_CRS = "EPSG:4269"


class Row(NamedTuple):
    values: Sequence[Any]
    shape: tuple[float, float] | bytes | None = None  # lat and lon, or WKB


class Schema(NamedTuple):
    table: str
    title: str
    geometry: Any
    columns: dict[str, type]

    def fields(self) -> QgsFields:
        fields = QgsFields()
        for name, kind in self.columns.items():
            fields.append(QgsField(name, compat.FIELD_TYPES[kind]))
        return fields

    def features(self, rows: Iterable[Row], fields: QgsFields | None = None) -> list[QgsFeature]:
        """`fields` are those of the layer to be written, which may have more, or have them in another order."""
        fields = fields or self.fields()
        names = list(self.columns)
        order = [names.index(name) if name in names else None for name in fields.names()]
        features = []
        for values, shape in rows:
            feature = QgsFeature(fields)
            feature.setAttributes([None if index is None else stored(values[index]) for index in order])
            if shape:
                feature.setGeometry(geometry_of(shape))
            features.append(feature)
        return features

    @property
    def memory_address(self) -> str:
        return f"{QgsWkbTypes.displayString(self.geometry)}?crs={NAD83_CRS}"

    def memory_layer(self, rows: Iterable[Row]) -> QgsVectorLayer:
        layer = QgsVectorLayer(self.memory_address, self.title, "memory")
        layer.dataProvider().addAttributes(self.fields().toList())
        layer.updateFields()
        layer.dataProvider().addFeatures(self.features(rows))
        layer.updateExtents()
        return layer


def stored(value: Any) -> Any:
    return None if value == "" else value


def geometry_of(shape: tuple[float, float] | bytes) -> QgsGeometry:
    if isinstance(shape, tuple):
        return QgsGeometry.fromPointXY(QgsPointXY(shape[1], shape[0]))
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    return geometry


def nad83() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(NAD83_CRS)


def _columns(names: str) -> dict[str, type]:
    """Text, unless the name ends in # for a whole number or in a full stop for a decimal one."""
    return {name.rstrip("#."): {"#": int, ".": float}.get(name[-1], str) for name in names.split()}


STATIONS = Schema(
    "stations",
    "Stations",
    compat.POINT,
    _columns(
        "call_sign facility_id# service channel# class zone status community state country erp_kw. haat_m. "
        "file_number point_kind contour_km. fcc_service fcc_status licensee reading_service# source"
    ),
)
SITES = Schema(
    "sites",
    "Sites",
    compat.POINT,
    _columns(
        "name service channel# class zone facility_id# community state proceeding point_kind exceptions point_note"
    ),
)
CHECKS = Schema("checks", "", None, _columns("verdict zone_used conflicts# margin_km. limiting warnings"))
CHECKED_SITES = SITES._replace(columns={**SITES.columns, **CHECKS.columns})
FINDINGS = Schema(
    "findings",
    "Stations in the study",
    compat.POINT,
    _columns(
        "site call_sign facility_id# channel# class status community state country file_number rule relation "
        "distance_km. azimuth. required_km. inner_km. margin_km. verdict note service measured_to label"
    ),
)
RINGS = Schema(
    "rings",
    "Separation rings",
    compat.MULTIPOLYGON,
    _columns(
        "site call_sign rule relation class zone required_km. inner_km. verdict "
        "facility_id# channel# edge radius_km. label"
    ),
)
AREAS = Schema("areas", "Area to locate", compat.MULTIPOLYGON, _columns("site area_km2. shade note"))
NEAREST = Schema(
    "nearest",
    "Nearest fully spaced point",
    compat.POINT,
    _columns("site latitude longitude distance_km. azimuth. origin note"),
)
CHANNELS = Schema(
    "channels",
    "Channels",
    compat.NO_GEOMETRY,
    _columns("site channel# class verdict margin_km. limiting frequency highest# note"),
)
REJECTED = Schema("rejected", "Skipped rows", compat.NO_GEOMETRY, _columns("line# reason text"))
