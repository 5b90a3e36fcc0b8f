"""The questions that a download or an import may need to ask."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping
from typing import Any

from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import QDate, Qt
from qgis.PyQt.QtWidgets import QCheckBox, QDateEdit, QDialogButtonBox, QRadioButton, QWidget

from ..core.errors import InputError
from ..core.states import STATE_NAMES, state_code
from ..core.station import Source
from ..core.vocabulary import FM, NAD27, NAD83, TV
from ..layers import download, settings
from ..layers.fcc import zips
from ..readers.headings import ColumnsNeededError, has_position
from .widgets import FormDialog, choose, combo, line_edit, row, text_label, tooltip

_PICKED_FIELDS = {
    "latitude": "Latitude",
    "longitude": "Longitude",
    "coordinates": "Or both in one column",
    "channel": "Channel",
    "frequency": "Or FM frequency",
    "class": "Class",
    "service": "Service",
    "call_sign": "Call sign or name",
    "facility_id": "Facility id",
    "status": "Status",
    "community": "Community",
    "state": "State",
}
_PARTS = {
    zips.CONTOURS: ("The FCC's contours", "Each station's protected contour, with its pattern and terrain applied"),
    zips.LMS: ("Patterns and 73.215 status", "From the FCC's LMS tables. Without them many results need review"),
    zips.TOWERS: ("Registered towers", "To show on the map, and to find those that would work"),
}


class DownloadDialog(FormDialog):
    def __init__(self, parent: QWidget, site: tuple[float, float] | None) -> None:
        introduction = "Today's stations replace earlier downloads of the same area. Your own records stay."
        super().__init__(parent, "Download from the FCC", introduction, "Download")
        self._site = site
        self.wanted: list[download.Query] = []
        bands = (("FM and TV", f"{FM} {TV}"), ("FM only", FM), ("TV only", TV))
        self.band = combo("FM channels 201-220 and 253 need the TV stations too, for channel 6", bands)
        self.country = QRadioButton("The whole country")
        self.country.setToolTip(tooltip(download.FOREIGN_STATIONS))
        self.around = QRadioButton(f"Within {download.RADIUS_KM:g} km of the site")
        self.some = QRadioButton("These states:")
        self.states = QgsCheckableComboBox()
        self.states.addItems(sorted(STATE_NAMES.values()))
        self.states.setToolTip("Include the neighbours: spacings reach up to 353 km. Canada and Mexico are left out")
        self.states.checkedItemsChanged.connect(lambda: self.some.setChecked(True))
        self.address = line_edit(
            settings.DOWNLOAD_ADDRESS.default,
            "Where FM Query (fmq) and TV Query (tvq) are. Empty means the FCC's usual address",
        )
        if settings.DOWNLOAD_ADDRESS.get() != settings.DOWNLOAD_ADDRESS.default:
            self.address.setText(settings.DOWNLOAD_ADDRESS.get())
        self.parts, self.total = {part: QCheckBox() for part in _PARTS}, text_label()
        self.country.setChecked(True)
        self.around.setEnabled(site is not None)
        self.around.setToolTip("Far enough for every rule. Place a site first")
        self.form.addRow("Band", self.band)
        self.form.addRow("Area", self.country)
        self.form.addRow("", self.around)
        self.form.addRow("", row(self.some, self.states, stretch=[1]))
        for number, (part, box) in enumerate(self.parts.items()):
            box.setChecked(True)
            box.setToolTip(tooltip(_PARTS[part][1]))
            box.toggled.connect(self._show_sizes)
            self.form.addRow("" if number else "With", box)
        self.form.addRow("Size", self.total)
        self.form.addRow("Web address", self.address)
        self.band.currentIndexChanged.connect(self._show_sizes)
        self.country.toggled.connect(self._show_sizes)
        self._show_sizes()

    @property
    def chosen_parts(self) -> list[str]:
        return [part for part, box in self.parts.items() if box.isChecked()]

    @property
    def megabytes(self) -> int:
        bands = self.band.currentData().split()
        stations = sum(download.NATIONAL_MB[band] if self.country.isChecked() else 1 for band in bands)
        return stations + sum(zips.megabytes(part, bands) for part in self.chosen_parts)

    def _show_sizes(self) -> None:
        for part, box in self.parts.items():
            box.setText(f"{_PARTS[part][0]} ({zips.megabytes(part, self.band.currentData().split())} MB)")
        self.total.setText(f"About {self.megabytes} MB in all")

    def read(self) -> None:
        states = [state_code(name) for name in self.states.checkedItems()] if self.some.isChecked() else []
        if self.some.isChecked() and not states:
            raise InputError("Tick at least one state.")
        settings.DOWNLOAD_ADDRESS.set(self.address.text().strip() or settings.DOWNLOAD_ADDRESS.default)
        self.wanted = download.queries(
            self.band.currentData().split(), states, self._site if self.around.isChecked() else None
        )


class DateBox(QDateEdit):
    """A date picker whose `text` is an ISO date, or empty for an unknown one."""

    def __init__(self, date: str = "") -> None:
        super().__init__()
        self.setToolTip("The day the data was taken from the FCC. It is printed on the exhibit")
        self.setDisplayFormat("yyyy-MM-dd")
        self.setCalendarPopup(True)
        self.setDateRange(QDate(1990, 1, 1), QDate.currentDate())
        self.setSpecialValueText("Not known")  # shown for the earliest date
        self.setText(date)

    def setText(self, date: str) -> None:
        day: QDate = QDate.fromString(date, Qt.DateFormat.ISODate)
        self.setDate(day if day.isValid() else self.minimumDate())

    def text(self) -> str:
        return "" if self.date() == self.minimumDate() else str(self.date().toString(Qt.DateFormat.ISODate))

    def mousePressEvent(self, event: Any) -> None:
        super().mousePressEvent(event)
        if not self.text():  # the calendar would open on the earliest date
            self.calendarWidget().showToday()

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self.setText("")
            return
        if event.text() == "-" and self.lineEdit().hasSelectedText():  # a full part has already moved on to the next
            return
        if event.text().isdigit() and not self.text() and self.lineEdit().text() == self.specialValueText():
            self.setDate(self.maximumDate())  # the words have no year to type over
            self.setSelectedSection(QDateEdit.Section.YearSection)
        super().keyPressEvent(event)


def _date_in(name: str) -> str:
    """The date in a file's name. It is only ever offered, since it may be the day the file was copied."""
    found = re.search(r"\d{4}-\d\d-\d\d", name)
    return found[0] if found and found[0] <= datetime.date.today().isoformat() else ""


class DatesDialog(FormDialog):
    def __init__(self, parent: QWidget, sources: list[Source]) -> None:
        introduction = "On which day was each file taken from the FCC? The Delete key makes a date unknown."
        super().__init__(parent, "Date of the data", introduction, "Set the date")
        self.boxes = {source: DateBox(source.data_date or _date_in(source.name)) for source in sources}
        self.changed: dict[Source, str] = {}
        for source, box in self.boxes.items():
            self.form.addRow(text_label(source.name), box)
        self.form.setRowWrapPolicy(self.form.RowWrapPolicy.WrapAllRows)

    def read(self) -> None:
        self.changed = {source: box.text() for source, box in self.boxes.items() if box.text() != source.data_date}
        for source, date in self.changed.items():
            if date and date < source.newest_record:
                raise InputError(f"{source.name} has a record of {source.newest_record}, so it is not older than that.")


class FileFactsDialog(FormDialog):
    """Asks for what a file cannot say of itself: its datum, and the date of its data."""

    def __init__(self, parent: QWidget, name: str, asks_date: bool) -> None:
        super().__init__(parent, "Import", f"{name}\nA datum that the file itself states always holds.", "Import")
        datums = (
            ("Detect; NAD83 if it cannot be told", ""),
            ("NAD83 or WGS84", NAD83),
            ("NAD27 (FCC data before 2019)", NAD27),
        )
        self.datum = combo("The two datums differ by up to 100 m, and by more in Alaska and the islands", datums)
        self.date = DateBox()
        self.form.addRow("Datum", self.datum)
        if asks_date:
            self.form.addRow("Date of the data", self.date)


class ColumnsDialog(FormDialog):
    def __init__(self, parent: QWidget, need: ColumnsNeededError) -> None:
        super().__init__(parent, "Which column is which?", f"{need} Choose the columns below.", "Import")
        self.columns = dict(need.guess)
        width = max([len(need.header.cells), *(len(sample.cells) for sample in need.sample)])

        def title(index: int) -> str:
            heading, *values = (
                "".join(one.cells[index : index + 1]).strip()[:24] for one in (need.header, *need.sample[:2])
            )
            return f"{heading or f'Column {index + 1}'}  ({', '.join(values)})"

        choices = [("(none)", -1), *((title(index), index) for index in range(width))]
        self.boxes = {
            field: combo(f"The column that holds: {label}", choices) for field, label in _PICKED_FIELDS.items()
        }
        for field, box in self.boxes.items():
            choose(box, need.guess.get(field, -1))
            self.form.addRow(_PICKED_FIELDS[field], box)
        self._has_points = need.has_points

    def read(self) -> None:
        chosen = {**self.columns, **{field: box.currentData() for field, box in self.boxes.items()}}
        self.columns = {field: index for field, index in chosen.items() if index >= 0}
        if not (self._has_points or has_position(self.columns)):
            raise InputError("Choose the latitude and the longitude, or the one column that holds both.")


class SourcesDialog(FormDialog):
    """Shows each source of the stations layer; accepting it removes the one chosen."""

    def __init__(self, parent: QWidget, sources: list[Source]) -> None:
        super().__init__(
            parent,
            "Sources of the stations",
            "A source that you remove also leaves the library that new projects start from.",
            "Remove this source's stations",
        )
        self.source = combo("The import or download to remove", ((source.name, source.key) for source in sources))
        for source in sources:
            self.form.addRow(text_label(source.description))
        self.form.addRow("Source", self.source)
        close = self.buttons.button(QDialogButtonBox.StandardButton.Cancel)
        close.setText("Close")
        close.setDefault(True)
        close.setFocus()


class UpdateDialog(FormDialog):
    """Asks which of the library's sources to bring in: some were imported for other projects."""

    def __init__(self, parent: QWidget, offered: Mapping[Source, bool]) -> None:
        """`offered` has each source, and whether it starts ticked."""
        super().__init__(parent, "Update stations", "This computer has stations that the project lacks.", "Update")
        self.boxes = {source: QCheckBox(f"{source.name} ({source.dated})".replace("&", "&&")) for source in offered}
        self.chosen: list[Source] = []
        for source, box in self.boxes.items():
            box.setChecked(offered[source])
            box.setToolTip(tooltip(source.description))
            self.form.addRow(box)

    def read(self) -> None:
        self.chosen = [source for source, box in self.boxes.items() if box.isChecked()]
        if not self.chosen:
            raise InputError("Tick what to bring in. For today's stations from the FCC, choose Download.")
