"""The session's contours: the facility of the site in hand, and that of the station being looked at."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QObject

from ...core.contours.contour import Contour
from ...core.contours.facility import Facility
from ...core.contours.levels import service_level
from ...core.errors import SpacingError
from ...core.geometry import Bounds
from ...core.proposal import Proposal
from ...core.protection.neighbours import WITHOUT_TERRAIN
from ...core.station import Station
from ...core.stations import Stations
from ...core.study import Study
from ...layers import settings
from ...layers.compat import Signal
from ...layers.contours import study_terrain, tables
from ...layers.contours.outline import COMMUNITY, community_row
from ...layers.protection.layer import PROTECTION, Part, part_row
from ...layers.protection.parts import parts_of
from ...layers.study.station_antennas import identity_of
from ..in_hand import InHand
from ..protection.power_mapping import PowerMapping, ground_for, read_stations_ground
from . import keeping
from .basis import ContourInputs
from .limit import CoveringLimit
from .supply import TerrainLoader
from .typing_kept import typing_kept

_STATION = settings.ProjectSetting("contour_station", "")


class Subject(NamedTuple):
    """A site or a station, as the map and the tab show it."""

    name: str
    facility: Facility
    contours: list[Contour]
    fault: str
    station: Station | None = None
    is_published: bool = False  # its contour is the FCC's own


def _of_station(basis: ContourInputs, station: Station) -> Subject:
    facility, published = basis.of_station(station), WITHOUT_TERRAIN.published(station)
    shows_entry = basis.neighbours and basis.neighbours.entered(station) and not facility.fault
    if published and not shows_entry:
        return Subject(station.short_label, facility, [published], "", station, True)
    if facility.transmitter is None:
        return Subject(station.short_label, facility, [], facility.fault, station)
    try:
        level = service_level(station.service, station.channel, station.station_class, station.fcc_service)
        return Subject(station.short_label, facility, [facility.transmitter.contour(level)], "", station)
    except SpacingError as error:
        return Subject(station.short_label, facility, [], str(error), station)


def _key(station: Station) -> str:
    return json.dumps([*identity_of(station), station.file_number])


def _record(stations: Stations, channel: int, key: str) -> Station | None:
    records = (stations.records[row] for row in stations.on_channel(channel))
    return next((one for one in records if _key(one) == key), None)


class ContourStudy(QObject):
    outdated = Signal()  # the session is to work everything out again
    station_changed = Signal()

    def __init__(self, session: InHand, parent: Any) -> None:
        super().__init__(parent)
        self._session = session
        self.supply, self.covering = TerrainLoader(session.workspace, self), CoveringLimit(self)
        self.power = PowerMapping(session.workspace, self)
        self.site: Subject | None = None
        self.station: Subject | None = None
        self.counted: Facility | None = None  # the site's, unless the study is of spacing alone
        self._is_watched = self._is_dragged = False
        self.offers_demo = True  # until the user chooses to do without terrain
        self._station_key, self._station_channel = "", 0
        self._found: tuple[object, Station | None] = None, None  # what was sought, and its record
        for arrival in (self.supply.changed, self.covering.found, self.power.found):
            arrival.connect(self._on_found)
        session.workspace.gatherers.append(self._save)

    @property
    def basis(self) -> ContourInputs:
        return self.supply.basis

    def open(self) -> None:
        for note in self.supply.open():
            self._session.failed.emit(note)
        self._follow_entries()
        channel, _, self._station_key = self._session.setting(_STATION).partition(" ")
        self._station_channel = int(channel) if channel.isdecimal() else 0

    def release(self) -> None:
        self.supply.release()
        self.covering.drop()
        self.power.drop()
        self.site = self.station = self.counted = None
        self._station_key, self._found = "", (None, None)

    def watch(self, is_watched: bool) -> None:
        """Notes whether the Antenna tab is open. While it is, every site has figures, and the demo its terrain."""
        was, self._is_watched = self._is_watched, is_watched
        self.offers_demo = True
        if was != is_watched and self.counted is None:
            self.outdated.emit()

    def _on_found(self) -> None:
        """Work in the background must not upset a drag, whose end refreshes everything, or what is being typed."""
        if not self._is_dragged:
            with typing_kept():
                self.outdated.emit()

    def follow_document(self) -> None:
        """Brings `basis` into line with the stations in use, the entered antennas and the guard."""
        basis, rulebook = self.basis, self._session.feed.rulebook
        is_demo = rulebook.stations.is_demo if rulebook else None
        if is_demo is False and basis.kind == study_terrain.DEMO:  # made-up ground never serves real stations
            self.supply.abandon()
            self.supply.put(basis.over(None))
        elif is_demo and self._is_watched and self.offers_demo and basis.terrain is None and not self.supply.busy_with:
            self.supply.abandon()
            self.supply.put(basis.over(study_terrain.made_up()))
        self._follow_entries()

    def _follow_entries(self) -> None:
        guard_km = self._session.setting(settings.GUARD)
        guard_km = guard_km if 0 <= guard_km <= settings.WIDEST_GUARD_KM else settings.GUARD.default
        self.supply.know(self._session.history.document, guard_km)

    def update(self, unchanged: Study | None = None) -> None:
        """Makes the facilities of the site and the station. The site's is taken from its `unchanged` Study, if any."""
        session, rulebook = self._session, self._session.feed.rulebook
        self._is_dragged = False
        self.follow_document()
        site = session.site if session.is_placed and not session.problem else None
        self._take_site(site if session.has_channel else None, unchanged)
        self._take_station()
        if self.site:
            self.supply.look_up(self.site.facility, rulebook)
        elif site and self.basis.terrain:  # the search for a channel needs the community too
            self.supply.look_up(self.basis.facility(site, rulebook), rulebook)
        has_area = rulebook and session.shows_area
        self.covering.follow(self.counted if has_area else None, self.basis.terrain)

    def dragged(self, site: Proposal) -> Facility | None:
        """Shows the site's contours at one step of a drag, and returns the facility that its Study is to have."""
        self._is_dragged = True
        if self.site:
            self._show_site(self.basis.facility(site, self._session.feed.rulebook, is_dragged=True))
        return self.site.facility if self.site and self.counted else None

    def _take_site(self, site: Proposal | None, unchanged: Study | None) -> None:
        rulebook = self._session.feed.rulebook
        self.counted = None
        if site:
            self.counted = unchanged.facility if unchanged else self.basis.counted(site, rulebook)
        self._show_site(self.counted or (self.basis.facility(site, rulebook) if site and self._is_watched else None))

    def _show_site(self, facility: Facility | None) -> None:
        self.site = None
        if facility:
            self.site = Subject(facility.proposal.name or "Site", facility, facility.contours, facility.fault)

    def _take_station(self) -> None:
        rulebook, self.station = self._session.feed.rulebook, None
        if rulebook and self._station_key:
            if self._found[0] != (rulebook.stations, self._station_key):
                record = _record(rulebook.stations, self._station_channel, self._station_key)
                self._found = (rulebook.stations, self._station_key), record
            found = self._found[1]
            if found and (self._is_watched or self.basis.terrain or WITHOUT_TERRAIN.published(found)):
                self.station = _of_station(self.basis, found)

    def show_station(self, station: Station | None) -> None:
        self._station_key, self._station_channel = (_key(station), station.channel) if station else ("", 0)
        was = self.station
        self._take_station()
        if (was or self.station) and not self._session.history.refusal:
            with self._session.workspace.unchanged():
                self.draw()
        self.station_changed.emit()

    def draw(self) -> None:
        rows = [
            tables.contour_row(
                f"{one.name} (the FCC's)" if one.is_published else one.name, contour, one.facility.heights.haat_m
            )
            for one in (self.site, self.station)
            if one
            for contour in one.contours
        ]
        community = self.site.facility.community if self.site else None
        self._session.workspace.show(tables.CONTOURS.schema, rows)
        self._session.workspace.show(COMMUNITY, [community_row(community.place)] if community else [])
        self._session.workspace.show(PROTECTION, [part_row(one) for one in self.protection_parts()])

    def protection_parts(self) -> list[Part]:
        drawn = [contour for one in (self.site, self.station) if one for contour in one.contours]
        return parts_of(self._session.results.study, self.station.station if self.station else None, drawn)

    def _save(self) -> None:
        session, basis = self._session, self.basis
        _STATION.set(session.workspace.project, f"{self._station_channel} {self._station_key}" if self.station else "")
        if basis.terrain or basis.communities.outlines or basis.communities.counts:
            shown = [one.facility for one in (self.site, self.station) if one]
            facilities = [*shown, *(basis.facility(site, session.feed.rulebook) for site in session.book.proposals)]
            keeping.save(session.workspace, basis, facilities, self._of_power_map(), session.feed.rulebook is not None)

    def _of_power_map(self) -> list[Bounds]:
        """The ground that the power map uses, which a save must keep whether or not the map is ready."""
        session, radius_km = self._session, self._session.setting(settings.AREA_RADIUS)
        if not (session.setting(settings.SHOW_POWER_MAP) and session.is_placed):
            return []
        if session.results.study and not self.power.mapped:
            read_stations_ground(session.results.study, self.basis, radius_km)
        return [ground_for(session.site, radius_km)]
