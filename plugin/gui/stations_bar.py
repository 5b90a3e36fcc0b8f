"""The foot of the panel: the menu of data, and which stations are in use."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from qgis.core import QgsMapLayer, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from ..core.station import Source
from ..core.vocabulary import FM, TV
from ..layers import compat, library, schemas
from ..layers.compat import Signal
from ..layers.map import street_map
from .data_actions import DataActions
from .fitting.fixed_lines import FixedLines
from .fitting.whole_lines import smaller
from .map.street_map_dialog import StreetMapDialog
from .session import Session
from .study.source_actions import is_datable
from .widgets import column, counted, menu_button, row


def _age(source: Source) -> str:
    days = source.age_days
    if days is not None:
        return f"data of {source.data_date}, {counted(days, 'day')} old"
    if source.newest_record:
        return f"undated, newest record {source.newest_record}"
    return f"undated, imported {source.imported}" if source.imported else "undated"


def _ages(sources: Sequence[Source]) -> str:
    """How old the sources are, in few enough words for one line."""
    ages = list(dict.fromkeys(map(_age, sources)))
    undated = sum(source.age_days is None for source in sources)
    if len(ages) < 2:
        return ages[0] if ages else "source not recorded"
    if undated:
        return f"{undated} of {len(sources)} sources undated"
    return f"oldest data of {min(source.data_date for source in sources)}"


class StationsBar(QWidget):
    asked = Signal(str)  # the name of what the panel is to do

    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self._compared: object = None
        self.data = menu_button("Data", "Stations, terrain and the map", [("Download…", actions.ask_download)])
        self._fill_menu(self.data.menu())
        self.status = FixedLines(2, smaller(self.font()))
        self.update_stations = QLabel('<a href="update">Update</a>')
        self.update_stations.setToolTip("This computer has newer stations. Bring them in, and list what changes")
        self.update_stations.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.update_stations.linkActivated.connect(lambda _: actions.update_stations())
        self.update_stations.hide()
        self.progress = QProgressBar()
        self.progress.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.progress.hide()
        self.setFixedHeight(max(self.status.height(), self.data.sizeHint().height()))
        column(self, row(self.data, self.update_stations, self.status, self.progress, stretch=[2, 3]))
        session.changed.connect(self._refresh)

    def _fill_menu(self, menu: Any) -> None:
        def add(title: str, act: Callable[[], object]) -> Any:
            action = menu.addAction(title)
            action.triggered.connect(lambda: act())
            return action

        actions, self.download = self._actions, menu.actions()[0]
        self.more = add("Import…", partial(actions.ask_import, True))
        add("Import, giving datum and date…", partial(actions.ask_import, True, True))
        add("Update stations", actions.update_stations)
        add("Load the demo", actions.load_demo)
        menu.addSeparator()
        add("Sources of stations…", actions.show_sources)
        self.date = add("Date the stations…", actions.ask_dates)
        self.layers = menu.addMenu("Layer of stations")
        self.layers.aboutToShow.connect(self._list_layers)
        self.complete = add("My table is complete", lambda: self._session.state_completeness(self.complete.isChecked()))
        self.complete.setCheckable(True)
        self.complete.setToolTip("Missing states or kinds of station then no longer bar a clear verdict. It is printed")
        menu.setToolTipsVisible(True)
        add("Sources of terrain, outlines and population…", partial(self.asked.emit, "ground"))
        add("Test the connections…", partial(self.asked.emit, "connections"))
        menu.addSeparator()
        add("Add the zone lines to the map", self._add_zone_lines)
        add("Renew the base map and the styles", self._renew_map)
        add("Address of the street map…", self._ask_street_map)

    def _list_layers(self) -> None:
        session, role_of = self._session, self._session.workspace.role_of
        layers = [one for one in session.project.mapLayers().values() if isinstance(one, QgsVectorLayer)]
        points = [one for one in layers if one.geometryType() == compat.POINT_GEOMETRY]
        self.layers.clear()
        for layer in (*(one for one in points if role_of(one) in ("", schemas.STATIONS.table)), None):
            action = self.layers.addAction("No stations" if layer is None else layer.name().replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(layer is session.feed.layer)
            action.triggered.connect(lambda _=False, layer=layer: self._on_chosen(layer))

    def show_work(self, title: str, percent: float) -> None:
        """Shows the progress of long work in the place of the stations' count. An empty title ends that."""
        room = self.width() - self.data.width() - 20
        words = self.fontMetrics().elidedText(title.replace("%", "") + "…", Qt.TextElideMode.ElideMiddle, room)
        self.progress.setFormat(words)
        self.progress.setValue(int(percent))
        self.progress.setVisible(bool(title))
        self.status.setVisible(not title)
        self.download.setEnabled(not self._actions.is_busy)

    def _add_zone_lines(self) -> None:
        with self._session.reporting():
            self._session.workspace.add_zone_lines()

    def _renew_map(self) -> None:
        with self._session.reporting():
            self._session.workspace.renew_map()
            street_map.keep_underneath(self._session.project)

    def _ask_street_map(self) -> None:
        if StreetMapDialog(self).ask():
            with self._session.reporting():
                street_map.follow_address(self._session.project)

    def _on_chosen(self, layer: QgsVectorLayer | None) -> None:
        if layer is not self._session.feed.layer:
            self._session.use_stations(layer)

    def consider(self, added: list[QgsMapLayer]) -> None:
        """Takes up a layer that is plainly one of stations, if none is chosen yet."""
        fields = {"call_sign", "service", "channel", "status"}
        for layer in added if self._session.feed.layer is None else ():
            if isinstance(layer, QgsVectorLayer) and not self._session.workspace.role_of(layer):
                names = {name.lower() for name in layer.fields().names()}
                if fields <= names and "verdict" not in names:
                    self._session.use_stations(layer)
        self._refresh()

    def _offer_update(self) -> None:
        """Shows the link if the library has newer stations. It looks only when the stations have been read anew."""
        session, rulebook = self._session, self._session.feed.rulebook
        if rulebook is None or rulebook is not self._compared:
            self._compared = rulebook
            is_own = rulebook and session.workspace.role_of(session.feed.layer) and not rulebook.stations.is_demo
            held = rulebook.stations.sources if rulebook else ()
            newer = library.newer_than(held) if is_own else []
            self.update_stations.setVisible(any(library.is_an_edition(source, held) for source in newer))

    def _refresh(self) -> None:
        session, rulebook, study = self._session, self._session.feed.rulebook, self._session.study
        self._offer_update()
        is_own = rulebook and session.workspace.role_of(session.feed.layer) and not rulebook.stations.is_demo
        self.date.setEnabled(bool(is_own and rulebook and any(map(is_datable, rulebook.stations.sources))))
        self.complete.setChecked(bool(rulebook and rulebook.coverage.is_stated_complete))
        has_gaps = bool(study and (any(one.band for one in study.missing) or study.rulebook.stations.has_hidden))
        self.complete.setEnabled(self.complete.isChecked() or has_gaps or bool(rulebook and not session.has_channel))
        if rulebook is None:
            self.status.say("Reading the stations…" if session.feed.is_loading else "No stations yet.")
            return
        stations = rulebook.stations
        counts = ", ".join(f"{stations.count_by_band[band]:,} {band}" for band in (FM, TV))
        age = "made-up DEMO DATA" if stations.is_demo else _ages(stations.sources)
        self.status.say(f"{counts};\n{age}.", *(source.description for source in stations.sources))
