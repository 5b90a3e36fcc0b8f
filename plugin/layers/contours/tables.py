"""The layers of contours and of radials. Their fields are public: see docs/contours.md."""

from __future__ import annotations

from typing import Any, Callable, Generic, NamedTuple, TypeVar

from ...core.contours.contour import Contour
from ...core.contours.transmitter import Radial
from .. import compat
from ..schemas import Row, Schema

Item = TypeVar("Item")


class Table(Generic[Item]):
    """Each field is declared once: its name, its type, and how to get its value."""

    def __init__(self, table: str, title: str, geometry: Any, *fields: tuple[str, type, Callable[[Item], Any]]) -> None:
        self.schema = Schema(table, title, geometry, {name: kind for name, kind, _ in fields})
        self._getters = [getter for _, _, getter in fields]

    def row(self, item: Item, shape: bytes | None = None) -> Row:
        return Row([getter(item) for getter in self._getters], shape)


class NamedContour(NamedTuple):
    name: str
    contour: Contour
    haat_m: float


class NamedRadial(NamedTuple):
    name: str
    radial: Radial


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def _drawn_name(one: NamedContour) -> str:
    return f"{one.name} (flat-earth estimate)" if one.contour.is_estimate else one.name


CONTOURS = Table[NamedContour](
    "contours",
    "Contours",
    compat.MULTIPOLYGON,
    ("name", str, _drawn_name),
    ("field_dbu", float, lambda one: one.contour.level.dbu),
    ("curve", str, lambda one: one.contour.level.curve),
    ("haat_m", float, lambda one: round(one.haat_m, 2)),
    ("area_km2", float, lambda one: round(one.contour.area_km2, 3)),
)
RADIALS = Table[NamedRadial](
    "radials",
    "Radials",
    compat.NO_GEOMETRY,
    ("name", str, lambda one: one.name),
    ("azimuth", int, lambda one: one.radial.azimuth),
    ("haat_m", float, lambda one: _rounded(one.radial.haat_m, 2)),
    ("erp_kw", float, lambda one: round(one.radial.erp_kw, 9)),
    ("distance_km", float, lambda one: _rounded(one.radial.distance_km, 3)),
)


def contour_row(name: str, contour: Contour, haat_m: float) -> Row:
    return CONTOURS.row(NamedContour(name, contour, haat_m), bytes(contour.outline.wkb))
