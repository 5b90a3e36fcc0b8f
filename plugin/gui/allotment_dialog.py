"""Adding an allotment that the data lacks, by its community and its points."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QWidget

from ..core import coordinates
from ..core.communities import CENSUS_POINT_NOTICE, ListedCommunity, split_state
from ..core.errors import InputError
from ..core.proposal import Proposal
from ..core.station import Station
from ..core.vocabulary import (
    ALLOTMENT,
    ATLAS,
    CENSUS,
    DTV,
    FM,
    FM_CLASSES,
    LICENSED,
    NAD27,
    NAD83,
    POST_OFFICE,
    SERVICE_NAMES,
    SITE,
    TV,
)
from ..layers import datums
from ..readers import records, values
from .locator import Locator
from .widgets import FormDialog, choose, combo, line_edit, row, text_label

_POINTS = {SITE: "Authorized site", ATLAS: "National Atlas point", POST_OFFICE: "Main post office"}


class AllotmentDialog(FormDialog):
    def __init__(self, parent: QWidget, site: Proposal) -> None:
        introduction = (
            "Give at least one point. Spacing is measured to the authorized site, else the Atlas point, else the main "
            "post office. For cities listed in combination, fill in the second city too."
        )
        super().__init__(parent, "Add an allotment", introduction, "Add")
        self.points: list[Station] = []
        self._census: str | None = None
        self.service = combo("The allotment's service", ((SERVICE_NAMES[one], one) for one in (FM, TV, DTV)))
        choose(self.service, site.service if site.service in (TV, DTV) else FM)
        self.channel = line_edit("Channel or MHz", "Such as 9, 240 or 95.9")
        self.channel.setText(str(site.channel))
        self.fm_class = combo("For FM only", ((f"Class {one}", one) for one in FM_CLASSES))
        self.locator = Locator("Start from a town (optional)")
        self.locator.setToolTip("Fills in the community, and its Census point for you to replace")
        self.facility = line_edit("Optional", "Ties these points to other records of the same assignment")
        self.datum = combo(
            "The datum of these points. The National Atlas is in NAD27", ((NAD83, NAD83), (NAD27, NAD27))
        )
        self.cities = [line_edit(hint, "Such as Milwaukee, WI") for hint in ("City, state", "Optional: city, state")]
        self.boxes = [
            {kind: line_edit("Latitude, longitude", "In any usual form") for kind in kinds}
            for kinds in (_POINTS, (ATLAS, POST_OFFICE))
        ]
        self.notice = text_label()
        self.form.addRow("Channel", row(self.service, self.channel, self.fm_class, stretch=[1]))
        self.form.addRow("Find", self.locator)
        for title, city, boxes in zip(("Community", "Second city"), self.cities, self.boxes):
            self.form.addRow(title, city)
            for kind, box in boxes.items():
                self.form.addRow(f"    {_POINTS[kind]}", box)
        self.form.addRow("Datum", self.datum)
        self.form.addRow("Facility id", self.facility)
        self.form.addRow(self.notice)
        self.locator.chosen.connect(self._start_from)
        self.service.currentIndexChanged.connect(self._fit_to_service)
        self._fit_to_service()

    def _fit_to_service(self) -> None:
        self.fm_class.setVisible(self.service.currentData() == FM)

    def keyPressEvent(self, event: Any) -> None:
        """Enter in the search box takes a town; it must not also submit the form."""
        if not (self.locator.hasFocus() and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)):
            super().keyPressEvent(event)

    def _start_from(self, place: ListedCommunity) -> None:
        self._census = coordinates.dms_pair(place.lat, place.lon)
        self.cities[0].setText(place.label)
        self.boxes[0][ATLAS].setText(self._census)
        self.notice.setText(
            f"{CENSUS_POINT_NOTICE} Replace it before filing: every study that uses it carries a warning."
        )

    def read(self) -> None:
        is_fm = self.service.currentData() == FM
        tuning = records.tuning(
            self.service.currentData(), self.channel.text(), "", self.fm_class.currentData() if is_fm else ""
        )
        self.points = [
            self._point(tuning, city.text(), kind, box.text())
            for city, boxes in zip(self.cities, self.boxes)
            for kind, box in boxes.items()
            if box.text().strip()
        ]
        if not self.points:
            raise InputError("Give at least one point.")

    def _point(self, tuning: tuple[str, int, str], city: str, kind: str, text: str) -> Station:
        community, state = split_state(city)
        if not community:
            raise InputError(f"Name the community of the {_POINTS[kind].lower()}.")
        is_census = text == self._census
        lat, lon, _ = coordinates.parse_pair(text)
        if self.datum.currentData() == NAD27 and not is_census:
            lat, lon, _ = datums.shifted_point(lat, lon)
        return Station(
            lat,
            lon,
            tuning[0],
            tuning[1],
            facility_id=values.facility_id(self.facility.text()),
            station_class=tuning[2],
            status=LICENSED if kind == SITE else ALLOTMENT,
            community=community,
            state=state,
            point_kind=CENSUS if is_census else kind,
        )
