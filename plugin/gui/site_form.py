"""What is proposed, and where."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QPushButton, QSizePolicy, QWidget

from ..core import communities, coordinates
from ..core.carry_over import at_point_of
from ..core.channels import FM_CHANNELS, assignable_channels, frequency_text, service_channels
from ..core.communities import ListedCommunity, name_key
from ..core.contours.antenna import HEIGHT_FIELDS, Antenna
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
from ..layers.compat import Signal
from ..layers.contours import demo
from ..readers import values
from .contours.antenna_form import with_typed
from .contours.heights import replaced_notice
from .fitting.fixed_lines import FixedLines
from .fitting.whole_lines import smaller
from .locator import Locator
from .session import Session
from .widgets import choose, column, combo, line_edit, row

_FORMS = "Such as 41 53 56.1 N, 87 37 23.2 W, or 41-53-56.1, 87-37-23.2, or 41.898917, -87.623111"
_SERVICES = (FM, LPFM, FM_TRANSLATOR, DTV, TV)
_FOOT_M = 0.3048
_ASKING = "#ffe9a8"


class SiteForm(QWidget):
    found = Signal()  # a town or a station has become the site in hand
    tuned = Signal()  # a channel was typed or chosen
    raised = Signal()  # the height was given
    asked = Signal(str)  # a link's name

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._listed_service = ""
        self._typed: tuple[float, ...] | None = None  # the position that the box's own text stands for
        self._faults: dict[str, str] = {}
        self._make_boxes()
        self.echo, self.details = FixedLines(2, smaller(self.font())), QLabel('<a href="details">Details…</a>')
        self.details.setToolTip("Name, community, facility id, zone, claims and allotments")
        self.details.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        column(
            self,
            row(self.service, self.locator, self.pick, stretch=[1]),
            row(self.coordinates, self.datum, self.echo, stretch=[2]),
            row(
                QLabel("Mast"), self.mast, QLabel("Channel"), self.channel, self.fm_class, self.details, stretch=[1, 3]
            ),
        ).setSpacing(2)
        self.service.activated.connect(self._on_service)
        self.channel.activated.connect(self._on_channel)
        self.channel.lineEdit().editingFinished.connect(self._on_channel)
        self.fm_class.activated.connect(lambda: session.edit(station_class=self.fm_class.currentData()))
        self.locator.chosen.connect(self._on_found)
        self.coordinates.editingFinished.connect(self._on_coordinates)
        self.datum.activated.connect(lambda: self._read_coordinates())
        self.mast.editingFinished.connect(self._on_mast)
        self.details.linkActivated.connect(self.asked)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._show_position)

    def _make_boxes(self) -> None:
        tip = "Picks the rules. The analog TV rules are no longer in force"
        self.service = combo(tip, ((SERVICE_NAMES[one], one) for one in _SERVICES))
        self.locator = Locator("Find a town or a call sign", self._find_stations, self._find_towns)
        self.locator.setToolTip("A town starts a site at its Census point. A call sign starts from that station")
        self.pick = QPushButton("Pick on map")
        self.pick.setCheckable(True)
        self.pick.setToolTip("Click to place the site, or drag it and watch the verdict. Esc puts it back")
        self.coordinates = line_edit("Latitude, longitude", _FORMS)
        self.coordinates.setFixedWidth(self.fontMetrics().horizontalAdvance("00-00-00.00 N, 000-00-00.00 W") + 10)
        tip = "The datum of the coordinates you type. FCC filings have used NAD83 since 2019"
        self.datum = combo(tip, ((NAD83, NAD83), (NAD27, NAD27)))
        self.mast = line_edit("", "The antenna's height above ground. A bare number is metres; for feet, type 100 ft")
        self.channel = combo("Choose a channel, or type one: 240, 95.9 or 240A")
        self.channel.setEditable(True)
        self.channel.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.channel.setCompleter(None)
        self.channel.setMaxVisibleItems(20)
        self.channel.lineEdit().setPlaceholderText("not chosen")
        for box in (self.mast, self.channel):
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.fm_class = combo("The FM class", ((f"Class {one}", one) for one in FM_CLASSES))

    def ask_for_height(self, is_asked: bool) -> None:
        """Tints the box of the height while that is the next step."""
        palette = QPalette(self.palette())
        if is_asked:
            palette.setColor(QPalette.ColorRole.Base, QColor(_ASKING))
            palette.setColor(QPalette.ColorRole.Text, QColor("black"))
        self.mast.setPalette(palette)

    def _find_stations(self, text: str) -> list[Station]:
        rulebook = self._session.feed.rulebook
        return rulebook.stations.search(text) if rulebook else []

    def _find_towns(self, text: str) -> list[ListedCommunity]:
        rulebook, town = self._session.feed.rulebook, demo.LISTED_TOWN
        is_meant = rulebook and rulebook.stations.is_demo and name_key(town.label).startswith(name_key(text))
        return [*([town] if is_meant else []), *communities.search(text)]

    def _on_service(self) -> None:
        """Changes the service. That starts a new site and keeps this one, unless this has no more than a place."""
        session, service = self._session, self.service.currentData()
        if service == session.site.service:
            return
        self._set_fault("channel", "")
        with session.reporting():
            if session.site.facility_id or (session.has_channel and session.book.is_worked_on(session.site_id)):
                if session.site_id is not None:
                    session.noted.emit(f"{session.site.name} is kept under Sites.")
                session.start_afresh(service)
            else:
                session.clear_channel(service)

    def use_last_point(self) -> None:
        session = self._session
        last = next((one for one in reversed(session.book.proposals) if one.point == session.site.point), None)
        session.relocate(at_point_of(session.site, last) if last else session.site)

    def _on_channel(self) -> None:
        session, site, text = self._session, self._session.site, self.channel.currentText().partition("(")[0]
        self.channel.lineEdit().setModified(False)
        try:
            channel, fm_class = values.channel(text) if text.strip() else (site.channel, "")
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
        if text.strip() and (not session.has_channel or (channel, fm_class) != (site.channel, site.station_class)):
            session.edit(channel=channel, station_class=fm_class)
            self.tuned.emit()
        self._show_channel()

    def _on_found(self, found: ListedCommunity | Station) -> None:
        """Starts a new site at a town or a station. The one in hand is kept, since it may be a finished study."""
        session = self._session
        session.turned_away.emit()
        if isinstance(found, Station):
            session.new_site()
            session.place(proposal_of(found)._replace(zone=""))
        else:
            if session.site_id is not None or session.site.facility_id:  # else the boxes were filled in for this town
                session.start_afresh(session.site.service if session.site.service in _SERVICES else session.site.band)
            site = session.site.moved(coordinates.snapped(found.lat), coordinates.snapped(found.lon))
            session.relocate(
                site._replace(name=found.label, point_kind=CENSUS, community=found.name, state=found.state)
            )
        self.found.emit()

    def _on_mast(self) -> None:
        if not self.mast.isModified():
            return
        self.mast.setModified(False)
        session, old = self._session, Antenna(**{name: getattr(self._session.site, name) for name in HEIGHT_FIELDS})
        with session.reporting():
            new = with_typed(old, "height_agl_m", _retyped(self.mast.text(), _mast_text(old.height_agl_m)))
            session.edit(**{name: getattr(new, name) for name in HEIGHT_FIELDS})
            if said := replaced_notice(old, new, "height_agl_m"):
                session.noted.emit(said)
            self.raised.emit()
        self._show_mast()

    def _on_coordinates(self) -> None:
        if self.coordinates.isModified():
            self.coordinates.setModified(False)
            self._read_coordinates()

    def _read_coordinates(self) -> None:
        session, is_old_datum = self._session, self.datum.currentData() == NAD27
        if not (self.coordinates.text().strip() or session.is_placed or "position" in self._faults):
            return  # the datum was chosen first
        try:
            lat, lon, remarks = _position_of(self.coordinates.text())
            self._write_position(lat, lon)
            notices: tuple[str, ...] = ()
            if is_old_datum:
                lat, lon, notices = datums.shifted_point(lat, lon)
                remarks = (*remarks, f"On NAD83 that is {coordinates.dms_pair(lat, lon)}.")
        except SpacingError as error:
            self._typed = ()  # the box stands for no position now, and is rewritten if the fault is lifted
            self._set_fault("position", str(error))
            return
        self._typed = lat, lon
        self._faults.pop("position", None)
        # A typed point may be the community's reference point, so the kind of point stays.
        kind = SITE if session.site.point_kind == CENSUS else session.site.point_kind
        if remarks:
            session.noted.emit(" ".join(remarks))
        if session.is_placed:
            session.move_to(lat, lon, notices=notices, point_kind=kind)
        else:
            session.relocate(session.site._replace(lat=lat, lon=lon, notices=notices, point_kind=kind))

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
        has_class = site.service == FM and self._session.has_channel
        choose(self.fm_class, site.station_class if has_class else "")
        self.fm_class.setEnabled(has_class)
        self._show_mast()
        if "channel" not in self._faults:
            self._show_channel()
        self._show_position()

    def _show_channel(self) -> None:
        site = self._session.site
        if site.service != self._listed_service:
            self._listed_service = site.service
            self.channel.clear()
            for channel in assignable_channels(site.service, None) if site.service in STUDIED_SERVICES else ():
                self.channel.addItem(_channel_text(channel), channel)
        has_channel = self._session.has_channel
        choose(self.channel, site.channel if has_channel else 0)
        self.channel.setEditText(_channel_text(site.channel) if has_channel else "")

    def _show_mast(self) -> None:
        metres, facility = self._session.site.height_agl_m, self._session.contours.counted
        if not self.mast.isModified():  # a download may end while the user is typing
            self.mast.setText(_mast_text(metres))
            self.mast.setCursorPosition(0)
        follows_m = facility.heights.height_agl_m if facility and facility.proposal.has_height else math.nan
        self.mast.setPlaceholderText("30 m or 100 ft" if math.isnan(follows_m) else f"about {follows_m:.0f} m")

    def _show_position(self) -> None:
        session = self._session
        site = session.study.proposal if session.study else session.site
        if "position" in self._faults:
            self.echo.say("")
        elif session.is_placed or session.study:
            if site.point != self._typed:
                self._typed = site.point
                choose(self.datum, NAD83)
                self._write_position(site.lat, site.lon)
            self.echo.say(_echo(site), f"{site.lat:.6f}, {site.lon:.6f} (NAD83)")
        else:
            if self._typed is not None:
                self._typed = None
                self.coordinates.clear()
            self.echo.say("")

    def _write_position(self, lat: float, lon: float) -> None:
        self.coordinates.setText(coordinates.dms_pair(lat, lon, coordinates.second_decimals(lat, lon)))
        self.coordinates.setCursorPosition(0)


def _position_of(text: str) -> coordinates.Position:
    """What cannot be read whole is read in two parts, so that the message names the fault in one of them."""
    latitude, _, longitude = (text, "", "") if coordinates.is_pair(text) else text.partition(", ")
    return coordinates.parse_fields(latitude, longitude)


def _channel_text(channel: int) -> str:
    return f"{channel} ({frequency_text(channel).removesuffix(' MHz')})"


def _mast_text(metres: float | None) -> str:
    return "" if metres is None else f"{round(metres, 1):g} m ({metres / _FOOT_M:.0f} ft)"


def _retyped(text: str, shown: str) -> str:
    """The part of a height such as 30 m (98 ft) that the user changed. If both were, the whole, which is refused."""
    parts, before = ([part.strip(" )") for part in one.split("(")] for one in (text, shown))
    changed = [part for part in parts if part and part not in before] or [part for part in parts if part][:1]
    return text if len(changed) > 1 else "".join(changed)


def _echo(site: Proposal) -> str:
    state = state_at(site.lat, site.lon)
    where = STATE_NAMES[state] if state else "Not on U.S. land"
    zone = "" if site.service in (LPFM, FM_TRANSLATOR) else f", Zone {site.zone_used}"
    point = "" if site.point_kind == SITE else POINT_NAMES[site.point_kind]
    moving = f"facility {site.facility_id}" if site.facility_id else ""
    return f"{where}{zone}\n{'; '.join(filter(None, [moving, point]))}".strip()
