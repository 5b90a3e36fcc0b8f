"""The fields of every layer that the plugin writes. They are public: see docs/fields.md."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import attrgetter
from typing import Any, Callable, NamedTuple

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

from ..core.checks.assessment import standing_of
from . import compat
from .editable import SITE_FIELDS

NAD83_CRS = "EPSG:4269"
STATEMENT = "exhibit_statement"


class Row(NamedTuple):
    values: Sequence[Any]
    shape: tuple[float, float] | bytes | None = None  # lat and lon, or WKB


class Schema(NamedTuple):
    table: str
    title: str
    geometry: Any
    columns: dict[str, type]
    getters: tuple[Callable[[Any], Any], ...] = ()

    def values(self, item: Any) -> tuple[Any, ...]:
        return tuple([getter(item) for getter in self.getters])

    def values_of_each(self, items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
        """`values` for many items. A column at a time is a quarter faster, as its code stays in the processor."""
        return zip(*[list(map(getter, items)) for getter in self.getters])

    def row(self, item: Any, shape: tuple[float, float] | bytes | None = None) -> Row:
        return Row(self.values(item), shape)

    def fields(self) -> QgsFields:
        fields = QgsFields()
        for name, kind in self.columns.items():
            fields.append(QgsField(name, compat.FIELD_TYPES[kind]))
        return fields

    def features(self, rows: Iterable[Row], fields: QgsFields | None = None) -> list[QgsFeature]:
        """The rows as features. `fields` are the target layer's, which may be more, or in another order."""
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
    """A value as a layer takes it. QGIS refuses a feature that holds a subclass of str, as a reason is."""
    return (str(value) or None) if isinstance(value, str) else value


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def _metres(value: float) -> float | None:
    return round(value, 1) if math.isfinite(value) else None


def geometry_of(shape: tuple[float, float] | bytes) -> QgsGeometry:
    if isinstance(shape, tuple):
        return QgsGeometry.fromPointXY(QgsPointXY(shape[1], shape[0]))
    geometry = QgsGeometry()
    geometry.fromWkb(shape)
    return geometry


def nad83() -> QgsCoordinateReferenceSystem:
    return QgsCoordinateReferenceSystem(NAD83_CRS)


class Field(NamedTuple):
    name: str
    kind: type = str
    value: str | Callable[[Any], Any] = ""  # a function of the item, or its attribute; by default that of the same name


def declared(table: str, title: str, geometry: Any, *fields: Field) -> Schema:
    """A Schema of these fields. One that is given twice keeps its first place."""
    getters = {name: value if callable(value) else attrgetter(value or name) for name, _, value in fields}
    return Schema(table, title, geometry, {field.name: field.kind for field in fields}, tuple(getters.values()))


def _editable(names: str) -> list[Field]:
    """The columns of these attributes of a site or a station."""
    fields = (SITE_FIELDS[name] for name in names.split())
    return [Field(one.column or one.name, one.kind, one.stored or one.name) for one in fields]


# The columns of format 2 keep their order. Those of a newer editable field follow them.
_ANTENNA = "rcamsl_m height_agl_m directional pattern rotation offset contour_protection"
_FROM_FCC = ("lms_id", "asrn", "fcc_contour")
_OF_SITE = "name service channel station_class zone facility_id community state proceeding point_kind claims"

# The items of the results are made in rows.py.
STATIONS = declared(
    "stations",
    "Stations",
    compat.POINT,
    Field("call_sign"),
    *_editable("facility_id service channel station_class"),
    *map(Field, ("zone", "status", "community", "state", "country")),
    *_editable("erp_kw haat_m"),
    Field("file_number"),
    Field("point_kind"),
    Field("contour_km", float),
    *map(Field, ("fcc_service", "fcc_status", "licensee")),
    Field("reading_service", int, lambda one: 1 if one.reading_service else None),
    Field("source"),
    *_editable(_ANTENNA),
    *map(Field, _FROM_FCC),
)
SITES = declared(
    "sites",
    "Sites",
    compat.POINT,
    *_editable(_OF_SITE),
    Field("point_note", str, lambda site: " ".join(site.notices)),
    *_editable(f"erp_kw haat_m {_ANTENNA}"),
    Field(STATEMENT, str, lambda site: None),  # no part of a proposal, so no new site inherits it
    *_editable(" ".join(SITE_FIELDS)),
)
CHECKS = declared(
    "checks",
    "",
    None,
    Field("verdict"),
    Field("zone_used", str, "proposal.zone_used"),
    Field("conflicts", int, lambda study: len(study.conflicts)),
    Field("margin_km", float, lambda study: study.limiting.margin_km if study.limiting else None),
    Field("limiting", str, lambda study: study.limiting.station.name if study.limiting else None),
    Field("warnings", str, lambda study: " | ".join([*study.warnings, *study.notices])),
    Field("haat_used_m", float, lambda study: study.facility and rounded(study.facility.haat_used_m, 2)),
    Field("community_pct", float, lambda study: study.facility and study.facility.community_pct),
    Field("highest_erp_kw", float, lambda study: study.highest and study.highest.erp_kw),
    Field("remedy"),
    Field("outcome", str, lambda study: standing_of(study).outcome),
    Field("change", str, lambda study: (change := standing_of(study).change) and change.kind),
)
# What a study of an earlier format lacks. There, a column of such a name is the user's own.
SITE_COLUMNS_OF_FORMAT_3 = (
    *("noncommercial", "ground_m", "asrn", "structure_m", "occupied_floor_m", "erp_v_kw", "vertical_pattern"),
    *("allotment_lat", "allotment_lon", "outcome", "change"),
)
_CHECKED = {**SITES.columns, **CHECKS.columns}
CHECKED_SITES = SITES._replace(
    columns={name: _CHECKED[name] for name in sorted(_CHECKED, key=SITE_COLUMNS_OF_FORMAT_3.__contains__)}
)
# What the layers of format 1 lack, and are whole without.
LATER_STATION_COLUMNS = frozenset((*_ANTENNA.split(), *_FROM_FCC))
LATER_SITE_COLUMNS = frozenset(SITES.columns) - {"point_note", *(one.name for one in _editable(_OF_SITE))}
LATER_SITE_COLUMNS |= {"haat_used_m", "community_pct", "highest_erp_kw", "remedy", "outcome", "change"}

_CALL_SIGN = Field("call_sign", str, lambda one: one.item.station.call_sign or one.item.station.name)
_FACILITY_ID = Field("facility_id", int, "item.station.facility_id")
_CHANNEL = Field("channel", int, lambda one: one.item.station.channel or None)
_STATION_CLASS = Field("class", str, "item.station.station_class")
_VERDICT = Field("verdict", str, "item.verdict")
FINDINGS = declared(
    "findings",
    "Stations in the study",
    compat.POINT,
    Field("site"),
    _CALL_SIGN,
    _FACILITY_ID,
    _CHANNEL,
    _STATION_CLASS,
    Field("status", str, "item.station.status_text"),
    *(Field(name, str, f"item.station.{name}") for name in ("community", "state", "country", "file_number")),
    Field("rule", str, "item.limit.rule"),
    Field("relation", str, "item.limit.relation"),
    Field("distance_km", float, "item.distance_km"),
    Field("azimuth", float, "item.azimuth"),
    Field("required_km", float, "item.limit.required_km"),
    Field("inner_km", float, "item.limit.inner_km"),
    Field("margin_km", float, "item.margin_km"),
    _VERDICT,
    Field("note", str, "item.note"),
    Field("service", str, "item.station.service"),
    Field("measured_to", str, "item.measured_to"),
    Field("label", str, "item.station.short_label"),
    Field("contour_margin_km", float, "item.contour_margin_km"),
    Field("zone_radius_m", float, lambda one: one.item.zone and _metres(1000 * one.item.zone.radius_km)),
    Field("zone_clearance_m", float, lambda one: one.item.zone and _metres(one.item.zone.clearance_m)),
)
RULE_CHECKS = declared(
    "checks",
    "Checks",
    compat.NO_GEOMETRY,
    Field("site"),
    *(Field(name, str, f"item.{name}") for name in ("rule", "subject", "result")),
    Field("note", str, lambda one: f"{one.item.note} {one.item.advice}".strip()),
)
RINGS = declared(
    "rings",
    "Separation rings",
    compat.MULTIPOLYGON,
    Field("site"),
    _CALL_SIGN,
    Field("rule", str, "item.rule"),
    Field("relation", str, "item.requirement.limit.relation"),
    _STATION_CLASS,
    Field("zone"),
    Field("required_km", float, "item.band.outer_km"),
    Field("inner_km", float, "item.band.inner_km"),
    _VERDICT,
    _FACILITY_ID,
    _CHANNEL,
    Field("edge", str, "item.edge"),
    Field("radius_km", float),
    Field("label", str, "item.label"),
    Field("fringe_km", float),
    Field("repeated", int),
)
AREAS = declared(
    "areas",
    "Area to locate",
    compat.MULTIPOLYGON,
    Field("site", str, "area.proposal.name"),
    Field("area_km2", float, lambda one: one.area.area_km2(one.shade)),
    Field("shade"),
    Field("note"),
)
NEAREST = declared(
    "nearest",
    "Nearest fully spaced point",
    compat.POINT,
    *map(Field, ("site", "latitude", "longitude")),
    Field("distance_km", float, lambda one: one.item.offset_from(one.origin)[0]),
    Field("azimuth", float, lambda one: one.item.offset_from(one.origin)[1]),
    Field("origin", str, "origin.name"),
    Field("note", str, lambda one: f"{one.item.restriction} {one.item.coverage_notice}"),
)
CHANNELS = declared(
    "channels",
    "Channels",
    compat.NO_GEOMETRY,
    Field("site"),
    Field("channel", int, "item.channel"),
    Field("class", str, "item.station_class"),
    _VERDICT,
    Field("margin_km", float, "item.margin_km"),
    Field("limiting", str, lambda one: one.item.limiting.name if one.item.limiting else None),
    Field("frequency"),
    Field("highest", int),
    Field("note"),
    Field("remedy", str, lambda one: one.item.prospect and one.item.prospect.text),
    Field("contour_margin_km", float, "item.contour_margin_km"),
    *(Field(name, float, f"figures.{name}") for name in ("highest_erp_kw", "pattern_erp_kw", "zone_radius_m")),
    Field("change", str, lambda one: one.figures.change or None),
)
REJECTED = declared("rejected", "Skipped rows", compat.NO_GEOMETRY, Field("line", int), Field("reason"), Field("text"))
