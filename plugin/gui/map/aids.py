"""Puts the strip, the street map's button and credit, and the station's card on the canvas, and takes them off."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsLayerTree
from qgis.PyQt.QtCore import QEvent, QObject
from qgis.PyQt.QtWidgets import QLabel, QToolButton

from ...layers import base_map
from ...layers.map import street_map
from ...layers.workspace import RESULTS
from ..deferred import Connections, single_shot
from ..session import Session
from .station_clicks import StationClicks
from .strip import MapStrip


class MapAids(QObject):
    def __init__(self, iface: Any, session: Session, dock: Any) -> None:
        super().__init__(dock)
        canvas = self._canvas = iface.mapCanvas()
        self._session, self._bridge = session, iface.layerTreeCanvasBridge
        self.strip, self.clicks = MapStrip(canvas), StationClicks(canvas, session, self)
        self.street_map = QToolButton(canvas)
        self.street_map.setText("OpenStreetMap")
        self.street_map.setCheckable(True)
        self.street_map.setToolTip(f"Streets under the study, if you are online. Without it: {base_map.CREDIT}")
        self.street_map.clicked.connect(self._show_street_map)
        link = f'<a href="{street_map.LICENCE_PAGE}" style="color: #222222">{street_map.ATTRIBUTION}</a>'
        self.credit = QLabel(link, canvas)
        self.credit.setOpenExternalLinks(True)
        self.credit.setStyleSheet("background: white; padding: 2px; font-size: 8pt")
        self.credit.hide()
        self._later = single_shot(
            self, self._follow_street_map
        )  # the layer tree must not be changed while it tells of a change
        self._has_street_map = street_map.is_shown(session.project)
        self._signals = Connections(
            (canvas.extentsChanged, self._on_view_changed),
            (canvas.destinationCrsChanged, self._on_view_changed),
            (canvas.xyCoordinates, self.strip.show_position),
            (canvas.layersChanged, self._later.start),
            (dock.openedStateChanged, self.switch),
            (session.project.layerTreeRoot().addedChildren, self._on_listed),
            (session.project.cleared, self._on_project_closed),
        )
        canvas.installEventFilter(self)
        self._follow_street_map()
        self.switch(True)

    def switch(self, on: bool) -> None:
        """Shows or hides the aids with the panel. The street map's credit stays as long as that map does."""
        viewport = self._canvas.viewport()
        (viewport.installEventFilter if on else viewport.removeEventFilter)(self.clicks)
        self.strip.setVisible(on)
        self.street_map.setVisible(on)
        self._on_view_changed()
        self._place()

    def shut_down(self) -> None:
        self.switch(False)
        self._later.stop()
        self._canvas.removeEventFilter(self)
        self._signals.end()
        for widget in (self.strip, self.street_map, self.credit, self.clicks.card):
            widget.deleteLater()

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _place(self) -> None:
        room, strip, credit = self._canvas.contentsRect(), self.strip, self.credit
        for widget in (self.street_map, credit):
            widget.adjustSize()
        strip.move(room.left(), room.bottom() + 1 - strip.height())
        foot = room.bottom() + 1 if strip.width() + self.street_map.width() <= room.width() else strip.y()
        for widget in (self.street_map, credit):
            foot -= widget.height()
            widget.move(room.right() + 1 - widget.width(), foot)

    def _on_view_changed(self) -> None:
        self.clicks.card.hide()
        self.strip.measure()

    def _on_listed(self, group: Any, first: int, last: int) -> None:
        """Puts new layers of results on the canvas at once, or QGIS would count that as a change to be saved."""
        node, session = group.children()[last], self._session
        role = session.workspace.role_of(node.layer()) if QgsLayerTree.isLayer(node) else ""
        if session.project.fileName() and any(role == schema.table for schema in RESULTS):
            self._bridge().setCanvasLayers()

    def _on_project_closed(self) -> None:
        self._has_street_map = False

    def _show_street_map(self, is_wanted: bool) -> None:
        with self._session.reporting():
            street_map.show(self._session.project, is_wanted)
        self._follow_street_map()

    def _follow_street_map(self) -> None:
        """It may also be ticked, unticked or removed in the Layers panel."""
        is_shown = street_map.is_shown(self._session.project)
        self.street_map.setChecked(is_shown)
        self.credit.setVisible(is_shown)
        if is_shown != self._has_street_map:
            self._has_street_map = is_shown
            street_map.make_room(self._session.project, is_shown)
