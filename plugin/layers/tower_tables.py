"""Towers as a layer, both ways, and the table of towers that have been ranked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsCoordinateTransformContext, QgsFeature

from ..core.errors import InputError, Progress
from ..core.tower_search import RankedTower, SearchArea
from ..core.towers import BUILT, GRANTED, Tower
from ..readers import site_details
from . import compat, rows
from .features import PointReader, counted
from .schemas import CHECKED_SITES, Field, Row, declared

TOWERS = declared(
    "towers",
    "Towers",
    compat.POINT,
    Field("asrn"),
    Field("ground_m", float),
    Field("structure_m", float),
    Field("kind"),
    Field("status"),
)
RANKED_TOWERS = CHECKED_SITES._replace(
    columns={**CHECKED_SITES.columns, "rank": int, "reach_km": float, "rank_note": str}
)
_HEIGHTS = ("ground_m", "structure_m")


def ranked_row(rank: int, one: RankedTower, name: str) -> Row:
    row = rows.site_row(one.site._replace(name=name), rows.check_values(one.study))
    return row._replace(values=(*row.values, rank, one.reach_km, one.note))


def read_towers(
    source: Any, context: QgsCoordinateTransformContext, areas: Sequence[SearchArea], progress: Progress
) -> tuple[list[Tower], list[str]]:
    """A layer's towers in these areas, and a sentence for each that cannot be used or doubt about the layer."""
    places = {name: source.fields().lookupField(name) for name in TOWERS.columns}
    if lacking := [name for name in _HEIGHTS if places[name] < 0]:
        raise InputError(f"The towers have no field {' or '.join(lacking)}. Make the layer with Import towers.")
    read_point, faults = PointReader(source.sourceCrs(), context), []
    towers: list[Any] = []  # their datum is shifted as that of stations is
    for feature in counted(source.getFeatures(), source.featureCount(), progress):
        point = read_point.raw(feature)
        try:
            if isinstance(point, InputError):
                raise point
            if any(area.holds(*point, 1.0) for area in areas):  # a shift of datum may bring it in
                towers.append(_tower(feature, point, places))
        except InputError as error:
            faults.append(f"Feature {feature.id()} of the towers was left out. {error}")
    towers, doubts = read_point.on_nad83(towers)
    return towers, [*(f"The layer of towers {doubt}." for doubt in doubts), *faults]


def _tower(feature: QgsFeature, point: tuple[float, float], places: dict[str, int]) -> Tower:
    cells = {name: compat.as_text(feature.attribute(at)).strip() if at >= 0 else "" for name, at in places.items()}
    ground_m, structure_m = (site_details.READERS[name](cells[name]) for name in _HEIGHTS)
    if ground_m is None or structure_m is None:
        raise InputError(f"It has no {'ground_m' if ground_m is None else 'structure_m'}.")
    status = GRANTED if cells["status"].lower() == GRANTED else BUILT
    return Tower(*point, site_details.asrn(cells["asrn"]), ground_m, structure_m, cells["kind"], status)
