"""The Antenna tab: the power, height and pattern of the site or of a station, and what follows from them."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QTextDocumentFragment
from qgis.PyQt.QtWidgets import QComboBox, QLabel, QSizePolicy, QWidget

from ...core.contours.antenna import HEIGHT_FIELDS, Antenna
from ...core.contours.antenna_fields import fields_of
from ...core.contours.levels import service_level
from ...core.errors import InputError, quoted
from ...core.finding import Finding
from ...core.station import Station
from ...core.stations import Stations
from ...core.vocabulary import FM, LAND_MOBILE, LICENSED, UNREADABLE
from ...layers.compat import Signal
from ...layers.contours.study_terrain import DEMO, DOWNLOADED
from ...layers.editable import STATION_PARTS, part_with
from ...layers.study import station_antennas
from ..fitting.whole_lines import RichPane
from ..messages import Messages, show_text
from ..protection.facts import ask_fact
from ..protection.settle_bar import SettleBar
from ..session import Session
from ..widgets import button, column, combo, menu_button, row, tooltip
from .actions import TerrainActions
from .antenna_form import AntennaForm, with_power_unit, with_typed
from .contour_study import Subject
from .heights import kept_beside, own_heights, replaced_notice
from .pattern_dialog import PatternDialog
from .radials_dialog import RadialsDialog
from .report import report
from .tower_dialog import TowerDialog

_SOURCE_WORDS = {DEMO: "Made-up DEMO terrain"}
_OF_SET_ASIDE = {
    "confirm": ("use again", station_antennas.with_confirmed),
    "forget": ("forget", station_antennas.without_set_aside),
}


def _radiates(station: Station) -> bool:
    return station.service not in (LAND_MOBILE, UNREADABLE) and bool(station.channel)


class AntennaTab(QWidget):
    community_wanted = Signal()
    zoom_wanted = Signal(float, float, float)  # latitude, longitude, and km around

    def __init__(self, session: Session, messages: Messages) -> None:
        super().__init__()
        self._session, self._contours, self._supply = session, session.contours, session.contours.supply
        self.terrain = TerrainActions(session, messages, self)
        self._shows_station = False
        self._listed: list[Station | None] = []
        self.whose = combo("The site, or a station: choose one of the findings, or type any call sign")
        self.whose.setEditable(True)
        self.whose.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.whose.setCompleter(None)
        self.whose.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.pattern = button("Pattern…", "Paste, rotate and check a directional pattern", self.ask_pattern)
        self.tower = button("Tower…", "Ground elevation, registration, vertical ERP and pattern", self.ask_tower)
        self.radials = button("Radials…", "The table of radials, and the terrain's profile", self._show_radials)
        self.form, self.figures = AntennaForm(), RichPane()
        self.figures.setMinimumHeight(30)
        entries = (("For this site", self.terrain.get), ("For all the sites", partial(self.terrain.get, True)))
        self.get = menu_button("", "Get the terrain, outline and population that the study lacks", entries, True)
        self.sources = button(
            "Sources…", "Use your own raster or layers; clear the downloads", self.terrain.ask_sources
        )
        self.bar = SettleBar(session)
        self.source = QLabel()
        self.source.setTextFormat(Qt.TextFormat.PlainText)
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        top = row(self.whose, self.pattern, self.tower, self.radials, stretch=[0])
        tools = row(self.get, self.sources, self.source, stretch=[2])
        column(self, top, self.form, self.bar, self.figures, tools, margin=3).setSpacing(2)
        self._connect()

    def _connect(self) -> None:
        session = self._session
        self.whose.activated.connect(lambda index: self.choose(self._listed[index]))
        self.whose.lineEdit().returnPressed.connect(self._find)
        self.form.typed.connect(self._on_typed)
        self.figures.anchorClicked.connect(self._follow_link)
        self._supply.busy_changed.connect(self._show_tools)
        self._contours.station_changed.connect(self._refresh)
        session.changed.connect(self._refresh)
        session.previewed.connect(self._follow_drag)
        session.relocated.connect(self._on_relocated)

    def showEvent(self, event: Any) -> None:
        super().showEvent(event)
        self._refresh()

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._show_source()

    def take_finding(self, finding: Finding | None) -> None:
        """Draws the contour of the finding's station. The form stays the site's, or a height would go astray."""
        if finding and _radiates(finding.station):
            self._shows_station = False
            self._contours.show_station(finding.station)

    @property
    def _subject(self) -> Subject | None:
        return self._contours.station if self._shows_station and self._contours.station else self._contours.site

    def choose(self, station: Station | None) -> None:
        self._shows_station = station is not None
        if station:
            self._contours.show_station(station)
        else:
            self._refresh()

    def _on_relocated(self, is_another_site: bool) -> None:
        if is_another_site and self._contours.station:
            self._contours.show_station(None)
        if self._shows_station:
            self.choose(None)

    def _find(self) -> None:
        text, rulebook = self.whose.currentText().strip(), self._session.feed.rulebook
        if self.whose.findText(text) >= 0:
            return
        found = [one for one in rulebook.stations.search(text, 50) if _radiates(one)] if rulebook else []
        if found:
            self.choose(min(found, key=lambda one: (one.call_sign.upper() != text.upper(), one.status != LICENSED)))
        else:
            self._session.failed.emit(f"No station has the call sign or facility id {quoted(text)}.")
            self._refresh()

    def _follow_link(self, address: Any) -> None:
        (name, _, field), subject = address.toString().partition("/"), self._subject
        if name == "details":
            self.community_wanted.emit()
        elif name == "all" and subject:
            self._show_in_window(subject)
        elif name == "fact" and subject:
            ask_fact(self._session, self, subject.station or self._session.site, field)
        elif name in _OF_SET_ASIDE and subject and subject.station:
            self._decide(subject.station, name)
        elif name == "tower":
            self.ask_tower()
        elif name == "keep":
            with self._session.reporting():
                self._session.edit(**{one: None for one in HEIGHT_FIELDS if one != field})
        elif name == "hide":
            self._contours.show_station(None)
        elif name == "zoom" and subject:
            reach_km = max(float(one.distances_km.max()) for one in subject.contours)
            self.zoom_wanted.emit(*subject.facility.proposal.point, 1.15 * reach_km)
        elif not self._supply.busy_with:
            self.terrain.get()

    def _decide(self, station: Station, link: str) -> None:
        verb, change = _OF_SET_ASIDE[link]
        with self._session.reporting():
            self._session.history.change(f"{verb} what was entered for {station.name}", change, station, self._stations)

    @property
    def _stations(self) -> Stations | None:
        rulebook = self._session.feed.rulebook
        return rulebook.stations if rulebook else None

    def _show_in_window(self, subject: Subject) -> None:
        """Shows the figures in a window of their own, since a small screen leaves the tab only a few lines."""
        whole: Any = QTextDocumentFragment.fromHtml(
            report(subject, self._supply, False, self._stations, has_links=False)
        )
        lines = [line.strip() for line in whole.toPlainText().splitlines()]
        show_text(self, subject.name, [f"{subject.facility.description}.", *lines])

    def _entered(self, subject: Subject) -> Antenna:
        if subject.station:
            return station_antennas.entered(self._session.history.document, subject.station)
        site = subject.facility.proposal
        return site.antenna._replace(erp_kw=site.erp_kw or None)  # the vertical ERP has a box of its own

    def _enter(self, subject: Subject, antenna: Antenna, what: str) -> None:
        session, station = self._session, subject.station
        if station:
            session.history.change(
                f"change the {what} of {station.name}", station_antennas.with_entered, station, antenna
            )
        else:
            was = fields_of(self._entered(subject))
            session.edit(**{name: value for name, value in fields_of(antenna).items() if value != was[name]})

    def _on_typed(self, name: str, text: str) -> None:
        subject = self._subject
        if subject:
            with self._session.reporting():
                self._take_typed(subject, name, text)
        self._refresh()

    def _take_typed(self, subject: Subject, name: str, text: str) -> None:
        old, is_height, kept = self._entered(subject), name in HEIGHT_FIELDS, {}
        if is_height and not subject.station:
            kept = kept_beside(name, subject.facility) if text.strip() else own_heights(subject.facility)
        text = with_power_unit(text, subject.facility.proposal.service) if name == "erp_kw" else text
        new = with_typed(old, name, text, kept)
        self._enter(subject, new, part_with(name, STATION_PARTS).title)
        if is_height and (said := replaced_notice(old, new, name)):
            self._session.noted.emit(said)

    def ask_tower(self) -> None:
        dialog = TowerDialog(self, self._session.site)
        if dialog.ask() and dialog.changes:
            with self._session.reporting():
                self._session.edit(**dialog.changes)

    def ask_pattern(self) -> None:
        subject = self._subject
        if subject is None:
            return
        with self._session.reporting():
            site = subject.facility.proposal
            shown = subject.facility.antenna if subject.facility.transmitter else site.antenna
            dialog = PatternDialog(self, subject.name, shown, site.band == FM)
            if dialog.ask():
                pattern, rotation = dialog.pattern, dialog.rotation.value() if dialog.pattern else 0.0
                antenna = self._entered(subject)._replace(pattern=pattern, rotation=rotation)
                self._enter(subject, antenna._replace(directional=dialog.is_directional), "pattern")

    def _show_radials(self) -> None:
        subject = self._subject
        if subject is None or subject.facility.transmitter is None:
            return
        with self._session.reporting():
            site = subject.facility.proposal
            levels = [one.level for one in subject.contours]
            levels = levels or [service_level(site.service, site.channel, site.station_class)]
            RadialsDialog(self, subject.name, subject.facility.transmitter, levels, self._supply.basis.terrain).ask()

    def _show_tools(self) -> None:
        session, basis, is_idle = self._session, self._supply.basis, not self._supply.busy_with
        self.get.setText("Get terrain" if basis.kind in ("", DOWNLOADED) else "Get Census files")
        self.get.setEnabled(is_idle and session.is_placed and not (session.problem or basis.is_demo_town(session.site)))
        self.sources.setEnabled(is_idle)

    def _list_subjects(self) -> None:
        study, shown, subject = self._session.study, self._contours.station, self._subject
        stations = [one.station for one in (study.shown_findings if study else ()) if _radiates(one.station)]
        self._listed = [None, *dict.fromkeys([*stations, *([shown.station] if shown else [])])]
        self.whose.clear()
        for one in self._listed:
            title = f"Station: {one.label}, {one.status_text}" if one else f"Site: {self._session.site.name}"
            self.whose.addItem(title.rstrip(": "))
        self.whose.setCurrentIndex(self._listed.index(subject.station if subject else None))
        self.whose.lineEdit().setCursorPosition(0)

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        subject = self._subject
        self._list_subjects()
        self._show_tools()
        self._show_source()
        self.pattern.setEnabled(subject is not None)
        self.pattern.setText("Pattern (DA)…" if subject and subject.facility.antenna.directional else "Pattern…")
        self.tower.setEnabled(bool(subject and not subject.station))
        self.radials.setEnabled(bool(subject and subject.facility.transmitter))
        self._show_figures(False)

    def _show_source(self) -> None:
        terrain = self._supply.basis.terrain
        source = terrain.source if terrain else ""
        self.source.setToolTip(tooltip(source))
        text = _SOURCE_WORDS.get(self._supply.basis.kind) or source or "No terrain yet"
        self.source.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() * 2 // 5))

    def _follow_drag(self) -> None:
        if self.isVisible():
            self._show_figures(True)

    def _show_figures(self, is_dragged: bool) -> None:
        subject = self._subject
        if subject is None:
            self.form.show_antenna(Antenna(), None)
            self.figures.setPlainText("Place a site and choose a channel first, or type a station's call sign above.")
            return
        try:
            entered = self._entered(subject)
        except InputError:  # the figures name the cause
            entered = Antenna()
        self.form.show_antenna(entered, subject.facility)
        self.figures.setHtml(report(subject, self._supply, is_dragged, self._stations))
