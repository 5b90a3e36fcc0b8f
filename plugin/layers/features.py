"""Any point layer, in any CRS, as named text fields and NAD83 positions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from operator import itemgetter

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsFields,
)

from ..core.coordinates import FarAwayError
from ..core.errors import InputError, Progress
from ..core.geography import in_service_area
from ..readers import headings
from ..readers.columns.layout import Layout
from ..readers.columns.settling import settle
from ..readers.reading import Record
from ..readers.table import Row
from . import datums
from .cells import CellReader
from .schemas import nad83

Point = tuple[float, float]


class FieldReader:
    """Reads a feature's fields as text, by our names. They are matched as loosely as a table's headings."""

    def __init__(self, fields: QgsFields) -> None:
        names = fields.names()
        columns = {name: index for name, index in headings.match(names).items() if name in headings.RECORD_FIELDS}
        self.names, self.cells = list(columns), CellReader(fields)
        self._pick = itemgetter(*columns.values(), 0, 0) if names else lambda values: ()

    def __call__(self, feature: QgsFeature) -> dict[str, str]:
        return dict(zip(self.names, self._pick(self.cells(feature))))


def row_of(feature: QgsFeature, point: Point | InputError, read_cells: CellReader) -> Row:
    return Row(feature.id(), read_cells(feature), point if isinstance(point, tuple) else str(point))


def layout_of(names: list[str], rows: list[Row], for_sites: bool, needs_channel: bool) -> Layout:
    """Which of a layer's fields holds what. A doubt raises InputError, since only an import can ask the user."""
    layout = settle(names, rows, True, None, for_sites, needs_channel)
    if layout.questions:
        raise InputError(f"{layout.question(Row(0, names))} Import the layer's file, and choose its columns there.")
    return layout


class PointReader:
    """Reads features' positions as latitude and longitude. Made on the main thread, and usable on any."""

    def __init__(self, crs: QgsCoordinateReferenceSystem, context: QgsCoordinateTransformContext) -> None:
        self._known = crs.isValid()
        geographic = crs.geographicCrsAuthId() if self._known else ""
        self._old_datum = geographic in datums.OLD_DATUM_CRSS or "+datum=NAD27" in crs.toProj()
        # An old datum is only unprojected here; its shift is made by datums.py, which knows how good it is.
        target = QgsCoordinateReferenceSystem(geographic if geographic in datums.OLD_DATUM_CRSS else datums.NAD27_CRS)
        target = target if self._old_datum else nad83()
        as_it_is = not self._known or crs == target or crs.authid() == "EPSG:4326"
        self._transform = None if as_it_is else QgsCoordinateTransform(crs, target, context)

    @property
    def is_on_old_datum(self) -> bool:
        return self._old_datum

    def raw(self, feature: QgsFeature) -> Point | InputError:
        """A feature's latitude and longitude on the layer's own datum, or the reason why it has none."""
        geometry = feature.geometry()
        try:
            if geometry.isMultipart():
                (point,) = geometry.asMultiPoint()
            else:
                point = geometry.asPoint()
            if self._transform:
                point = self._transform.transform(point)
        except (ValueError, TypeError, QgsCsException):
            return InputError("It has no position, or is not one point.")
        lat, lon = point.y(), point.x()
        if not (math.isfinite(lat + lon) and abs(lat) <= 90 and abs(lon) <= 360):
            return InputError("Its position is not on the globe. Check the layer's CRS.")
        return lat, lon if abs(lon) <= 180 else lon - math.copysign(360, lon)

    def on_nad83(self, records: list[Record]) -> tuple[list[Record], list[str]]:
        """Shifts records from `raw` positions to NAD83. Also gives doubts, each to follow "The layer ..."."""
        if not self._old_datum:
            return records, [] if self._known or not records else ["has no CRS and was taken as NAD83 degrees"]
        shifted = datums.to_nad83([record.point for record in records])
        moved = [record._replace(lat=lat, lon=lon) for record, (lat, lon) in zip(records, shifted.points)]
        return moved, [f"is in NAD27 and was {shifted.note}"] if shifted.is_approximate else []


def on_service_ground(point: Point | InputError) -> Point | InputError:
    if isinstance(point, tuple) and not in_service_area(*point):
        return FarAwayError(f"It lies at {point[0]:.3f}, {point[1]:.3f}, far from the United States.", *point)
    return point


def counted(features: Iterable[QgsFeature], total: int, progress: Progress) -> Iterator[QgsFeature]:
    for index, feature in enumerate(features):
        if index % 500 == 0:
            progress(min(index / max(total, 1), 1.0))
        yield feature
