"""What is proposed, and where."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QComboBox, QLabel, QLineEdit, QPushButton, QWidget

from ..core import coordinates
from ..core.carry_over import at_point_of, without_antenna
from ..core.channels import FM_CHANNELS, assignable_channels, frequency_text, service_channels
from ..core.communities import ListedCommunity
from ..core.coordinates import LATITUDE, LONGITUDE
from ..core.errors import InputError, SpacingError
from ..core.geography import state_at
from ..core.proposal import Proposal, proposal_of
from ..core.states import STATE_NAMES
from ..core.station import Station
from ..core.vocabulary import (
    CENSUS,
    DTV,
    FM,
    FM_CLASSES,
    FM_TRANSLATOR,
    LPFM,
    NAD27,
    NAD83,
    POINT_NAMES,
    SERVICE_NAMES,
    SITE,
    STUDIED_SERVICES,
    TV,
)
from ..layers import datums
from ..readers import values
from .locator import Locator
from .session import Session
from .widgets import choose, column, combo, line_edit, row, text_label

_FORMS = "41 53 56.1 N, 41-53-56.1, 41.898917 or 415356.1N. You can paste both coordinates into either box"
_FIRST_CHANNELS = {FM: 240, LPFM: 240, FM_TRANSLATOR: 240, TV: 6, DTV: 20}


class SiteForm(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._listed_service = ""
        self._typed: tuple[float, ...] | None = None  # the position that the boxes' own text stands for
        self._remarks: tuple[str, ...] = ()
        self._half_typed: tuple[QLineEdit, object] | None = None  # the box left for the other, and the document then
        self._faults: dict[str, str] = {}
        self.service = combo(
            "Picks the rules. The analog TV rules are no longer in force",
            ((SERVICE_NAMES[one], one) for one in STUDIED_SERVICES),
        )
        self.channel = combo("Choose a channel, or type one: 240, 95.9 or 240A")
        self.channel.setEditable(True)
        self.channel.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.channel.setCompleter(None)
        self.channel.setMaxVisibleItems(20)
        self.fm_class = combo("The FM class", ((f"Class {one}", one) for one in FM_CLASSES))
        self.locator = Locator("Find a town, or the call sign of a station to move", self._find_stations)
        self.locator.setToolTip(
            "A town moves the site to its Census point. A station fills in its channel, class and facility id"
        )
        self.pick = QPushButton("Pick on map")
        self.pick.setCheckable(True)
        self.pick.setToolTip("Click to place the site, or drag it and watch the verdict. Esc puts it back")
        self.latitude, self.longitude = line_edit("Latitude", _FORMS), line_edit("Longitude", _FORMS)
        self.datum = combo(
            "The datum of the coordinates you type. FCC filings have used NAD83 since 2019",
            ((NAD83, NAD83), (NAD27, NAD27)),
        )
        self.echo = text_label()
        column(
            self,
            row(self.service, QLabel("Channel"), self.channel, self.fm_class, stretch=[2]),
            row(self.locator, self.pick, stretch=[0]),
            row(self.latitude, self.longitude, self.datum, stretch=[0, 1]),
            self.echo,
        )
        self.service.activated.connect(self._on_service)
        self.channel.activated.connect(self._on_channel)
        self.channel.lineEdit().editingFinished.connect(self._on_channel)
        self.fm_class.activated.connect(lambda: session.edit(station_class=self.fm_class.currentData()))
        self.locator.chosen.connect(self._on_found)
        for box in (self.latitude, self.longitude):
            box.editingFinished.connect(lambda box=box: self._on_coordinate(box))
        self.datum.activated.connect(self._read_coordinates)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._show_position)

    def _find_stations(self, text: str) -> list[Station]:
        rulebook = self._session.feed.rulebook
        return rulebook.stations.search(text) if rulebook else []

    def _on_service(self) -> None:
        service, site = self.service.currentData(), self._session.site
        if service != site.service:
            channel = site.channel if site.channel in service_channels(service) else _FIRST_CHANNELS[service]
            self._set_fault("channel", "")
            fm_class = "A" if service == FM else ""
            self._retune({"service": service, "channel": channel, "station_class": fm_class, "proceeding": ""})

    def _retune(self, tuning: dict[str, Any]) -> None:
        """Changes the service. That starts a new site and keeps this one, unless this was only just placed."""
        session = self._session
        if session.site.facility_id or session.book.is_worked_on(session.site_id):
            if session.site_id is not None:
                session.noted.emit(f"{session.site.name} is kept under Sites.")
            session.new_site(facility_id=None, community="", state="", **tuning)
        else:
            session.edit(**tuning)
            session.book.mark_just_placed(session.site_id)

    def use_last_point(self) -> None:
        session, current = self._session, self._session.history.current
        last = None if current is None else list(session.book.sites.values())[current].proposal
        session.place(at_point_of(session.site, last) if last and last.point == session.site.point else session.site)

    def _on_channel(self) -> None:
        site = self._session.site
        self.channel.lineEdit().setModified(False)
        try:
            channel, fm_class = values.channel(self.channel.currentText().partition("(")[0])
            if channel is None or channel not in service_channels(
                site.service if site.service in STUDIED_SERVICES else site.band
            ):
                allowed = "200 to 300, or 87.9 to 107.9 MHz" if site.channel in FM_CHANNELS else "2 to 69"
                raise InputError(f"{SERVICE_NAMES[site.service]} needs a channel from {allowed}.")
        except InputError as error:
            self._set_fault("channel", str(error))
            return
        self._set_fault("channel", "")
        fm_class = fm_class if fm_class and site.service == FM else site.station_class
        if (channel, fm_class) != (site.channel, site.station_class):
            self._session.edit(channel=channel, station_class=fm_class)
        self._show_channel()

    def _on_found(self, found: ListedCommunity | Station) -> None:
        """Starts a new site at a town or a station. The one in hand is kept, since it may be a finished study."""
        session = self._session
        session.turned_away.emit()
        session.new_site()
        if isinstance(found, Station):
            session.place(proposal_of(found)._replace(zone=""))
        else:
            site = without_antenna(session.site).moved(coordinates.snapped(found.lat), coordinates.snapped(found.lon))
            site = site._replace(name=found.label, point_kind=CENSUS)
            # A station that is moving keeps its community of license, and its licensed facilities are assumed.
            session.place(site if site.facility_id else site._replace(community=found.name, state=found.state))
        self._typed = session.site.point
        self._remarks = ("Its present site: pick or type the new one.",) if isinstance(found, Station) else ()
        self._show_position()

    def _on_coordinate(self, box: QLineEdit) -> None:
        if box.isModified():
            box.setModified(False)
            history, other = self._session.history, self.longitude if box is self.latitude else self.latitude
            before = history.document
            with history.joining(self._half_typed == (other, before)):  # the two boxes make one move
                self._read_coordinates(box.text() if coordinates.is_pair(box.text()) else "")
            goes_on = other.hasFocus() and history.document is not before
            self._half_typed = (box, history.document) if goes_on else None

    def _read_coordinates(self, pair: object = "") -> None:
        texts = (pair, "") if pair and isinstance(pair, str) else (self.latitude.text(), self.longitude.text())
        if not pair and not all(texts) and not self._session.is_placed:
            return  # the other box is still to come
        try:
            lat, lon, remarks = coordinates.parse_fields(*texts)
            if texts[1] == "":
                self._write_boxes(lat, lon)
            notices: tuple[str, ...] = ()
            if self.datum.currentData() == NAD27:
                lat, lon, notices = datums.shifted_point(lat, lon)
                remarks = (*remarks, "Shifted from NAD27.")
        except SpacingError as error:
            self._typed = ()  # the boxes stand for no position now, and are rewritten if the fault is lifted
            self._set_fault("position", str(error))
            return
        self._typed, self._remarks = (lat, lon), remarks
        self._faults.pop("position", None)
        # A typed point may be the community's reference point, so the kind of point stays.
        site = self._session.site
        kind = SITE if site.point_kind == CENSUS else site.point_kind
        if self._session.is_placed:
            self._session.move_to(lat, lon, notices=notices, point_kind=kind)
        else:
            self._session.place(site._replace(lat=lat, lon=lon, notices=notices, point_kind=kind))

    def _set_fault(self, part: str, text: str) -> None:
        """Notes why a box cannot be read. Meanwhile there is no verdict, lest it be taken for that of the typing."""
        had_fault = self._faults.pop(part, None)
        if text:
            self._faults[part] = text
        if text or had_fault:
            self._session.set_problem(" ".join(self._faults.values()))

    def _drop_faults(self) -> None:
        self._faults.clear()
        self._session.set_problem("")

    def _refresh(self) -> None:
        site = self._session.site
        if not self._session.is_mistyped:
            self._faults.clear()
        self._session.history.hold_typing(self._drop_faults if self._faults else None)
        choose(self.service, site.service)
        choose(self.fm_class, site.station_class)
        self.fm_class.setVisible(site.service == FM)
        if "channel" not in self._faults:
            self._show_channel()
        self._show_position()

    def _show_channel(self) -> None:
        site = self._session.site
        if site.service != self._listed_service:
            self._listed_service = site.service
            self.channel.clear()
            for channel in assignable_channels(site.service, None) if site.service in STUDIED_SERVICES else ():
                self.channel.addItem(f"{channel} ({frequency_text(channel)})", channel)
        choose(self.channel, site.channel)
        self.channel.setEditText(f"{site.channel} ({frequency_text(site.channel)})")

    def _show_position(self) -> None:
        session = self._session
        site = session.study.proposal if session.study else session.site
        if "position" in self._faults:
            self.echo.setText("The coordinates cannot be read.")
        elif session.is_placed or session.study:
            if site.point != self._typed:
                self._typed, self._remarks = site.point, ()
                choose(self.datum, NAD83)
                self._write_boxes(site.lat, site.lon)
            self.echo.setText(" ".join([_echo(site), *self._remarks]))
        else:
            if self._typed is not None:
                self._typed = None
                self.latitude.clear()
                self.longitude.clear()
            self.echo.setText("No site yet.")

    def _write_boxes(self, lat: float, lon: float) -> None:
        decimals = coordinates.second_decimals(lat, lon)
        self.latitude.setText(coordinates.dms(lat, LATITUDE, decimals))
        self.longitude.setText(coordinates.dms(lon, LONGITUDE, decimals))


def _echo(site: Proposal) -> str:
    state = state_at(site.lat, site.lon)
    where = STATE_NAMES[state] if state else "Not on U.S. land"
    zone = "" if site.service == LPFM else f", Zone {site.zone_used}"
    point = "" if site.point_kind == SITE else f"; {POINT_NAMES[site.point_kind]}"
    moving = f"; facility {site.facility_id}" if site.facility_id else ""
    position = f"{coordinates.dms_pair(site.lat, site.lon)} = {site.lat:.6f}, {site.lon:.6f} (NAD83)"
    return f"{position}\n{where}{zone}{moving}{point}."
