"""The top of the panel: which stations, and where to get them."""

from __future__ import annotations

from functools import partial

from qgis.core import QgsMapLayer, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtWidgets import QLabel, QProgressBar, QSizePolicy, QWidget

from ..core.station import Source
from ..core.vocabulary import FM, TV
from ..layers import compat, library, schemas
from .data_actions import DataActions
from .session import Session
from .widgets import button, column, menu_button, row, text_label, tooltip


def _age(source: Source) -> str:
    days = source.age_days
    if days is None:
        known = f", newest record {source.newest_record}" * bool(source.newest_record)
        return "undated" + (known or f", imported {source.imported}" * bool(source.imported))
    return f"data of {source.data_date}, {days:,} day{'s' * (days != 1)} old"


class StationsBar(QWidget):
    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session = session
        self.layers = QgsMapLayerComboBox()
        self.layers.setFilters(compat.POINT_LAYERS)
        self.layers.setAllowEmptyLayer(True)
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
                ("Load the demo", actions.load_demo),
            ),
            first_on_click=True,
        )
        self.status = text_label()
        self.status.setWordWrap(False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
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
            row(QLabel("Stations"), self.layers, self.download, self.more, stretch=[1]),
            row(self.status, self.progress, self.cancel, stretch=[0, 1]),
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
        self.progress.setFormat(title.replace("%", "") + "…")
        self.progress.setValue(0)
        for widget in (self.progress, self.cancel):
            widget.setVisible(bool(title))
        self.status.setVisible(not title)
        self.download.setEnabled(not title)

    def _offer_update(self) -> None:
        """The library is looked at when the stations are read, not at each click."""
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
        if rulebook is None:
            self.status.setText("Reading the stations…" if session.feed.is_loading else "No stations yet.")
            self.status.setToolTip("")
            return
        stations = rulebook.stations
        counts = ", ".join(f"{stations.count_by_band[band]:,} {band}" for band in (FM, TV))
        dates = "; ".join(dict.fromkeys(map(_age, stations.sources))) or "source not recorded"
        self.status.setText(f"{counts}; {'made-up DEMO DATA' if stations.is_demo else dates}.")
        self.status.setToolTip(tooltip(*(source.description for source in stations.sources)))
