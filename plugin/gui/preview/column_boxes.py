"""The column behind each field, as boxes that the user can change."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import partial

from qgis.PyQt.QtWidgets import QComboBox, QFormLayout, QWidget

from ...layers.compat import Signal
from ...readers.columns.layout import FORMAT, NO_COLUMN, POSITION, Amendments
from ...readers.columns.meanings import MOST_COLUMNS
from ...readers.positions import FORMS
from ...readers.table import Row
from ..widgets import choose, combo

_SHARED = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "coordinates": "Lat, lon together",
    FORMAT: "Coordinate format",
    "datum": "Datum",
    "channel": "Channel",
    "frequency": "Frequency",
    "class": "Class",
    "service": "Service",
    "facility_id": "Facility id",
    "community": "Community",
    "state": "State",
}
_ANTENNA = {
    "erp_kw": "ERP",
    "haat_m": "HAAT",
    "rcamsl_m": "Above sea level",
    "height_agl_m": "Above ground",
    "directional": "Directional",
    "pattern": "Pattern",
    "rotation": "Rotation",
    "offset": "TV offset",
    "contour_protection": "73.215",
}
_OF_STATIONS = {
    "call_sign": "Call sign",
    **_SHARED,
    "country": "Country",
    "status": "Status",
    **_ANTENNA,
}
_OF_SITES = {
    "name": "Name",
    **_SHARED,
    "zone": "Zone",
    **_ANTENNA,
    "vertical_erp_kw": "Vertical ERP",
    "vertical_pattern": "Vertical pattern",
    "ground_m": "Ground elevation",
    "structure_m": "Structure height",
    "asrn": "ASR number",
    "occupied_floor_m": "Occupied floor",
    "noncommercial": "Noncommercial",
    "allotment_lat": "Allotment latitude",
    "allotment_lon": "Allotment longitude",
}
_AXES = ("latitude", "longitude")


class ColumnBoxes(QWidget):
    changed = Signal()

    def __init__(self, titles: list[str], sample: list[Row], has_points: bool, for_sites: bool) -> None:
        super().__init__()
        self.choice = Amendments()
        self.boxes: dict[str, QComboBox] = {}
        self.titles, self.sample = titles, sample
        self._nothing: dict[str, str] = {}
        width = max([len(titles), *(len(row.cells) for row in sample)])
        columns = [(_described(index, titles, sample), index) for index in range(min(width, MOST_COLUMNS))]
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(3)
        for field, label in (_OF_SITES if for_sites else _OF_STATIONS).items():
            if field == FORMAT:
                box = combo(
                    "How the coordinates are written",
                    [("(detect it)", ""), *((text, one) for one, text in FORMS.items())],
                )
            else:
                nothing = "(the map point)" if has_points and field in _AXES else "(none)"
                box = combo(f"The column that holds: {label}", [(nothing, NO_COLUMN), *columns])
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(22)
            box.activated.connect(partial(self._on_chosen, field))
            self.boxes[field], self._nothing[field] = box, box.itemText(0)
            form.addRow(label, box)

    def show_columns(self, columns: Mapping[str, int], form: str, open_fields: Collection[str] = ()) -> None:
        """Shows each field's column. Those of `open_fields` are left blank, so that no guess is accepted unseen."""
        asked = {*open_fields, *(_AXES if POSITION in open_fields else ())} - set(self.choice)
        for field, box in self.boxes.items():
            found = form if field == FORMAT else columns.get(field, columns.get(f"{field}_degrees", NO_COLUMN))
            box.setItemText(0, "Choose…" if field in asked else self._nothing[field])
            choose(box, box.itemData(0) if field in asked else self.choice.get(field, found))
            box.setStyleSheet("font-weight: bold" if field in asked else "")
            label = self.layout().labelForField(box)  # type: ignore[attr-defined]
            label.setStyleSheet(box.styleSheet())

    def _on_chosen(self, field: str, index: int) -> None:
        column = self.boxes[field].itemData(index)
        # A column holds one field, and a position is given in one way.
        others = _AXES if field == "coordinates" else ("coordinates",) if field in _AXES else ()
        for other in [name for name, one in self.choice.items() if one == column != NO_COLUMN or name in others]:
            del self.choice[other]
        self.choice[field] = column
        self.changed.emit()


def _described(index: int, titles: list[str], sample: list[Row]) -> str:
    heading, *values = (
        "".join(cells[index : index + 1]).strip()[:24] for cells in (titles, *(row.cells for row in sample[:2]))
    )
    examples = ", ".join(filter(None, values))
    return (heading or f"Column {index + 1}") + (f"  ({examples})" if examples else "")
