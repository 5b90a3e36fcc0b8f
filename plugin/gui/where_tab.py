"""Where the proposal would work: the area to locate and the nearest fully spaced point."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ..core.siting import FULLY_SPACED, LONGEST_RADIUS_KM
from ..layers import settings
from ..layers.compat import Signal
from .fitting.whole_lines import PlainPane
from .session import Session
from .widgets import button, choose, column, combo, km_box, row, show_value


class WhereTab(QWidget):
    zoom_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.shown = QCheckBox("Show open ground within")
        self.shown.setToolTip("The area to locate: the U.S. land outside every ring that binds this channel and class")
        self.radius = km_box("How far to search", 1, LONGEST_RADIUS_KM, 10)
        self.centre = combo(
            "The centre of the search. Set the community under Details",
            (("of the site", False), ("of its community", True)),
        )
        self.answer = PlainPane()
        self.answer.setMinimumHeight(40)
        self.answer.setToolTip("The areas, and the site restriction. The text can be copied")
        self.move_site = button("Move the site to the nearest fully spaced point", "The cross on the map", self._move)
        zoom = button("Zoom", "Show the whole search area", self.zoom_wanted.emit)
        column(
            self,
            row(self.shown, self.radius, self.centre),
            self.answer,
            row(self.move_site, zoom, stretch=[0]),
            margin=3,
        )
        self.shown.clicked.connect(lambda on: session.change_setting(settings.SHOW_AREA, on))
        self.radius.valueChanged.connect(lambda km: session.change_setting(settings.AREA_RADIUS, km))
        self.centre.activated.connect(
            lambda: session.change_setting(settings.AREA_AROUND_COMMUNITY, self.centre.currentData())
        )
        session.changed.connect(self._refresh)

    def turn_on(self) -> None:
        if not self._session.setting(settings.SHOW_AREA):
            self._session.change_setting(settings.SHOW_AREA, True)

    def _move(self) -> None:
        session = self._session
        if session.nearest:
            session.place(session.site.moved(session.nearest.lat, session.nearest.lon))

    def _refresh(self) -> None:
        session, area = self._session, self._session.area
        self.shown.setChecked(session.setting(settings.SHOW_AREA))
        show_value(self.radius, session.setting(settings.AREA_RADIUS))
        choose(self.centre, session.setting(settings.AREA_AROUND_COMMUNITY))
        covering, is_elsewhere = session.contours.covering, session.nearest and session.nearest[:2] != session.site[:2]
        self.move_site.setEnabled(bool(is_elsewhere) and not covering.is_awaited)
        if area is None:
            self.answer.setPlainText(session.area_problem or ("" if session.study else "Place a site first."))
            return
        if session.nearest:
            nearest = [session.nearest.restriction, session.nearest.coverage_notice]
        elif area.shades[FULLY_SPACED].is_empty:
            nearest = ["Try a larger radius, a lower class, or the Channels tab."]
        else:
            nearest = ["That ground is too narrow to hold a point on whole seconds."]
        more_warnings = [text for text in area.warnings if session.study and text not in session.study.warnings]
        facility = session.contours.counted
        lines = [covering.status, area.summary, *nearest, *more_warnings, *(facility.area_warnings if facility else ())]
        self.answer.setPlainText("\n".join(filter(None, lines)))
