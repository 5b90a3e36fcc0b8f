"""The layers of contours and of radials. Their fields are public: see docs/contours.md."""

from __future__ import annotations

from typing import Any, NamedTuple

from ...core.contours.contour import Contour
from ...core.contours.facility import Facility
from ...core.contours.transmitter import Radial
from .. import compat
from ..schemas import Field, Row, declared, rounded


class Table:
    def __init__(self, table: str, title: str, geometry: Any, *fields: tuple[str, type, Any]) -> None:
        self.schema = declared(table, title, geometry, *(Field(*field) for field in fields))
        self.row = self.schema.row


class NamedContour(NamedTuple):
    name: str
    contour: Contour
    haat_m: float


class NamedRadial(NamedTuple):
    name: str
    radial: Radial


def _drawn_name(one: NamedContour) -> str:
    return f"{one.name} (flat-earth estimate)" if one.contour.is_estimate else one.name


CONTOURS = Table(
    "contours",
    "Contours",
    compat.MULTIPOLYGON,
    ("name", str, _drawn_name),
    ("field_dbu", float, lambda one: one.contour.level.dbu),
    ("curve", str, lambda one: one.contour.level.curve),
    ("haat_m", float, lambda one: round(one.haat_m, 2)),
    ("area_km2", float, lambda one: round(one.contour.area_km2, 3)),
)
RADIALS = Table(
    "radials",
    "Radials",
    compat.NO_GEOMETRY,
    ("name", str, lambda one: one.name),
    ("azimuth", int, lambda one: one.radial.azimuth),
    ("haat_m", float, lambda one: rounded(one.radial.haat_m, 2)),
    ("erp_kw", float, lambda one: round(one.radial.erp_kw, 9)),
    ("distance_km", float, lambda one: rounded(one.radial.distance_km, 3)),
)


def contour_row(name: str, contour: Contour, haat_m: float) -> Row:
    return CONTOURS.row(NamedContour(name, contour, haat_m), bytes(contour.outline.wkb))


def facility_rows(name: str, facility: Facility | None) -> list[Row]:
    return [contour_row(name, one, facility.heights.haat_m) for one in facility.contours] if facility else []
