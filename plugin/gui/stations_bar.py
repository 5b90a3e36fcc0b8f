"""The top of the panel: which stations, and where to get them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.core import QgsMapLayer, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QProgressBar, QSizePolicy, QStyle, QStyleOptionComboBox, QStylePainter, QWidget

from ..core.station import Source
from ..core.vocabulary import FM, TV
from ..layers import compat, library, schemas
from ..layers.map import street_map
from .data_actions import DataActions
from .map.street_map_dialog import StreetMapDialog
from .session import Session
from .study.source_actions import is_datable
from .widgets import button, column, counted, menu_button, row, text_label, tooltip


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


class _LayerBox(QgsMapLayerComboBox):
    """A list of layers that elides a long name, which Qt would cut in the middle of a letter."""

    def paintEvent(self, event: Any) -> None:
        painter, option = QStylePainter(self), QStyleOptionComboBox()
        self.initStyleOption(option)
        box, field = QStyle.ComplexControl.CC_ComboBox, QStyle.SubControl.SC_ComboBoxEditField
        room = self.style().subControlRect(box, option, field, self).width() - option.iconSize.width() - 6
        option.currentText = self.fontMetrics().elidedText(option.currentText, Qt.TextElideMode.ElideRight, room)
        painter.drawComplexControl(box, option)
        painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)
        painter.end()


class StationsBar(QWidget):
    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session = session
        self.layers = _LayerBox()
        self.layers.setFilters(compat.POINT_LAYERS)
        self.layers.setAllowEmptyLayer(True, "No stations")
        self.layers.setLayer(None)
        self.layers.setToolTip("The layer of stations to measure against")
        self.layers.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.download = button("Download…", "Get today's stations from the FCC", actions.ask_download)
        self.more = menu_button(
            "Import…",
            "Add stations from an FCC file or your own table. The arrow has the demo and more",
            (
                ("Import stations…", partial(actions.ask_import, True)),
                ("Import stations, giving datum and date…", partial(actions.ask_import, True, True)),
                ("Update stations", actions.update_stations),
                ("Show or remove sources…", actions.show_sources),
                ("Add the zone lines to the map", self._add_zone_lines),
                ("Renew the base map and the styles", self._renew_map),
                ("Address of the street map…", self._ask_street_map),
                ("Load the demo", actions.load_demo),
            ),
            first_on_click=True,
        )
        self.status = text_label()
        self.date = QLabel('<a href="date">Date…</a>')
        self.date.setToolTip("Set the day on which a file was taken from the FCC")
        self.date.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
        self.date.linkActivated.connect(lambda _: actions.ask_dates())
        self._can_date = False
        self.update_stations = button(
            "Update stations",
            "This computer has newer stations than the project. Bring them in, and list what changes for each site",
            actions.update_stations,
        )
        self._compared: object = None
        self._excepted: list[str] = []
        self.progress, self.cancel = (
            QProgressBar(),
            button("Cancel", "Stop, and keep the stations as they were", actions.cancel),
        )
        column(
            self,
            row(self.layers, self.download, self.more, stretch=[0]),
            row(self.status, self.date, self.progress, self.cancel, stretch=[0, 2]),
            self.update_stations,
        )
        self._show_busy("")
        actions.busy_changed.connect(self._show_busy)
        actions.progressed.connect(lambda percent: self.progress.setValue(int(percent)))
        self.layers.layerChanged.connect(self._on_chosen)
        session.changed.connect(self._refresh)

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

    def _show_busy(self, title: str) -> None:
        room = self.width() - self.cancel.sizeHint().width() - 30
        self.progress.setFormat(
            self.fontMetrics().elidedText(title.replace("%", "") + "…", Qt.TextElideMode.ElideMiddle, room)
        )
        self.progress.setValue(0)
        for widget in (self.progress, self.cancel):
            widget.setVisible(bool(title))
        self.status.setVisible(not title)
        self.date.setVisible(self._can_date and not title)
        self.download.setEnabled(not title)

    def _offer_update(self) -> None:
        """Shows the button if the library has newer stations. It looks only when the stations have been read anew."""
        session, rulebook = self._session, self._session.feed.rulebook
        if rulebook is None or rulebook is not self._compared:
            self._compared = rulebook
            is_own = rulebook and session.workspace.role_of(session.feed.layer) and not rulebook.stations.is_demo
            held = rulebook.stations.sources if rulebook else ()
            newer = library.newer_than(held) if is_own else []
            self.update_stations.setVisible(any(library.is_an_edition(source, held) for source in newer))

    def _refresh(self) -> None:
        session = self._session
        role_of = session.workspace.role_of
        own = [one for one in session.project.mapLayers().values() if role_of(one) not in ("", schemas.STATIONS.table)]
        self.layers.blockSignals(True)
        if [one.id() for one in own] != self._excepted:  # the box's own list may hold layers that are gone
            self._excepted = [one.id() for one in own]
            self.layers.setExceptedLayerList(own)
        self.layers.setLayer(session.feed.layer)
        self.layers.blockSignals(False)
        rulebook = session.feed.rulebook
        self._offer_update()
        is_own = rulebook and role_of(session.feed.layer) and not rulebook.stations.is_demo
        self._can_date = bool(is_own and rulebook and any(map(is_datable, rulebook.stations.sources)))
        self.date.setVisible(self._can_date and self.progress.isHidden())
        if rulebook is None:
            self.status.setText("Reading the stations…" if session.feed.is_loading else "No stations yet.")
            self.status.setToolTip("")
            return
        stations = rulebook.stations
        counts = ", ".join(f"{stations.count_by_band[band]:,} {band}" for band in (FM, TV))
        self.status.setText(f"{counts}; {'made-up DEMO DATA' if stations.is_demo else _ages(stations.sources)}.")
        self.status.setToolTip(tooltip(*(source.description for source in stations.sources)))
