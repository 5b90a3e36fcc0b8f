"""The features of a stations layer as stations, with the checks that an import would have made."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from qgis.core import QgsFeature, QgsFields

from ..core.errors import InputError
from ..core.geography import in_service_area
from ..core.station import Station, Trace
from ..core.vocabulary import NAD27, NAD83
from ..readers import feature_checks, records, regions, row_checks, traces
from ..readers.columns.layout import Layout
from ..readers.columns.meanings import meaning_of
from ..readers.reading import NotWantedError
from ..readers.table import Row
from . import datums
from .features import FieldReader, Point, PointReader, layout_of, on_service_ground, row_of
from .schemas import LATER_STATION_COLUMNS, STATIONS


def has_tuning(fields: QgsFields) -> bool:
    return any(meaning.field in ("channel", "frequency") for meaning in map(meaning_of, fields.names()) if meaning)


class StationFeatures:
    """Gathers stations, traces, faults and remarks as `read` is given features. No datum is shifted yet."""

    def __init__(self, fields: QgsFields, points: PointReader, imports: Collection[str]) -> None:
        """`imports` are the keys of the layer's recorded sources, whose records were checked when they came in."""
        self._names, self._fields, self._points, self._imports = fields.names(), FieldReader(fields), points, imports
        self.stations: list[Station] = []
        self.traces: list[Trace] = []
        self.faults: list[str] = []
        self.remarks: dict[str, None] = {}
        self.sources: set[str | None] = set()
        self.count = 0
        self._checker = row_checks.Checker(self.traces)

    def read(self, features: Iterable[QgsFeature]) -> None:
        others = []
        for feature in features:
            point = self._points.raw(feature)
            fields = self._fields(feature) if self._imports else {}
            self.count += 1
            if not (fields.get("source") in self._imports and self._read_imported(fields, point)):
                others.append(row_of(feature, point, self._fields.cells))
        if others:
            layout = self._layout(others)
            self.remarks.update(dict.fromkeys(layout.remarks))
            for row in others:
                self._read_checked(row, layout)

    def _read_imported(self, fields: dict[str, str], point: Point | InputError) -> bool:
        """Adds a record that its import has checked. False if it has been spoilt since, and needs every check."""
        self.sources.add(fields["source"])
        if isinstance(point, InputError) or not in_service_area(*point):
            return False
        try:
            self.stations.append(records.station(fields, *point, self.remarks.setdefault))
        except InputError:
            return False
        return True

    def _layout(self, rows: list[Row]) -> Layout:
        if {*self._names, *LATER_STATION_COLUMNS} - {"fid"} != set(STATIONS.columns):
            return layout_of(self._names, rows, False, True)
        columns = {name: index for index, name in enumerate(self._names) if name in STATIONS.columns}
        return Layout(self._names, [], True, columns=columns)

    def _read_checked(self, row: Row, layout: Layout) -> None:
        fields, remark = regions.with_state(layout.fields(row.cells)), self.remarks.setdefault
        self.sources.add(fields.get("source"))
        point = on_service_ground(row.point if isinstance(row.point, tuple) else InputError(row.point))
        try:
            if isinstance(point, InputError):
                raise point
            is_old = self._points.is_on_old_datum  # such a layer is shifted whole, afterwards
            if not is_old and feature_checks.datum_of(row, fields, layout, NAD83, remark) == NAD27:
                (point,) = datums.to_nad83([point]).points
            station = self._checker.station(fields, *point, remark)
            feature_checks.check_other_columns(station, row, layout, self._checker, remark)
            self.stations.append(station)
        except NotWantedError:
            return
        except InputError as error:
            if not row_checks.is_plainly_far(fields, error):
                self.traces += traces.of_row(row, layout, f"Feature {row.line}")
                self.faults.append(f"{self.traces[-1].name} ({error})")
