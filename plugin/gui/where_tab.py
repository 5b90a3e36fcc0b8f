"""Where the proposal would work: the area to locate and the nearest fully spaced point."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QCheckBox, QWidget

from ..core.protection.rules import has_only_screens
from ..core.siting import FULLY_SPACED, LONGEST_RADIUS_KM
from ..core.vocabulary import FM
from ..layers import settings
from ..layers.compat import Signal
from .fitting.whole_lines import PlainPane
from .protection.busy import Busy
from .protection.power_key import PowerKey
from .protection.wanted import lacks_own_terrain
from .session import Session
from .widgets import button, choose, column, combo, km_box, row, show_value

_BY_CONTOURS = "Contours decide here, not distances. Tick Power map to see how much power each spot allows."


class WhereTab(QWidget):
    zoom_wanted = Signal()
    power_map_wanted = Signal()  # it is to have the antenna and the terrain that it lacks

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
        self.answer.setMinimumHeight(24)
        self.answer.setToolTip("The areas, and the site restriction. The text can be copied")
        tip = "Move the site to the nearest fully spaced point: the cross on the map"
        self.move_site = button("Move to the nearest spaced point", tip, self._move)
        self.power_map = QCheckBox("Power map")
        self.power_map.setToolTip(
            "Colour the ground by the highest ERP that is clear there, at the site's height above it"
        )
        self.busy, self.key = Busy(self._cancel), PowerKey()
        self.get = button(
            "", "The map is blank, or shows too little, where terrain is missing", self.power_map_wanted.emit
        )
        self.get.hide()
        zoom = button("Zoom", "Show the whole search area", self.zoom_wanted.emit)
        column(
            self,
            row(self.shown, self.radius, self.centre),
            self.key,
            self.answer,
            self.busy,
            self.get,
            row(self.power_map, self.move_site, zoom, stretch=[1]),
            margin=3,
        ).setSpacing(2)
        self.shown.clicked.connect(self._show_area)
        self.power_map.clicked.connect(self._show_power_map)
        power, supply = session.contours.power, session.contours.supply
        power.cancelled.connect(lambda: self._show_power_map(False))
        for source in (power, supply):
            source.progressed.connect(self.busy.show_percent)
        supply.busy_changed.connect(self._show_work)
        self.radius.valueChanged.connect(lambda km: session.change_setting(settings.AREA_RADIUS, km))
        self.centre.activated.connect(
            lambda: session.change_setting(settings.AREA_AROUND_COMMUNITY, self.centre.currentData())
        )
        session.changed.connect(self._refresh)

    def turn_on(self) -> None:
        """Shows the area to locate, unless the user has ever ticked or unticked it."""
        if not settings.SHOW_AREA.is_chosen(self._session.project):
            self._session.change_setting(settings.SHOW_AREA, True)

    def _show_area(self, on: bool) -> None:
        if not on:
            settings.SHOW_POWER_MAP.set(self._session.project, False)
        self._session.change_setting(settings.SHOW_AREA, on)

    def _show_power_map(self, on: bool) -> None:
        if on:
            settings.SHOW_AREA.set(self._session.project, True)
            self.power_map_wanted.emit()
        self._session.change_setting(settings.SHOW_POWER_MAP, on)
        if on:
            self.zoom_wanted.emit()

    def _cancel(self) -> None:
        self._session.contours.supply.cancel()
        self._session.contours.power.cancel()

    def _show_work(self) -> None:
        contours, is_on = self._session.contours, self._session.setting(settings.SHOW_POWER_MAP)
        title = contours.supply.busy_with or ("Power map" if contours.power.is_awaited else "")
        mapped = contours.power.mapped
        self.busy.show_work(title)
        study = self._session.study
        is_unready = bool(study and study.proposal.band == FM and (study.settler is None or lacks_own_terrain(study)))
        size = f" (about {max(mapped.lacking_mb, 1):,.0f} MB)" if mapped and mapped.lacking_mb else ""
        self.get.setText(f"Get what the power map lacks{size}")
        self.get.setVisible(is_on and not title and bool(size or is_unready))

    def _move(self) -> None:
        session = self._session
        if session.nearest:
            session.move_to(session.nearest.lat, session.nearest.lon)

    def _refresh(self) -> None:
        session, area = self._session, self._session.area
        self.shown.setChecked(session.setting(settings.SHOW_AREA))
        self.power_map.setChecked(session.setting(settings.SHOW_POWER_MAP))
        self.key.show_map(session.contours.power.mapped)
        self._show_work()
        show_value(self.radius, session.setting(settings.AREA_RADIUS))
        choose(self.centre, session.setting(settings.AREA_AROUND_COMMUNITY))
        covering, point = session.contours.covering, session.nearest
        is_elsewhere = point and (point.lat, point.lon) != session.site.point
        self.move_site.setEnabled(bool(is_elsewhere) and not covering.is_awaited)
        of_power = session.contours.power.sentences
        is_by_contours = bool(session.study and has_only_screens(session.site))
        if area is None or is_by_contours:
            problem = session.area_problem or ("" if session.study else "Place a site and choose a channel first.")
            lead = _BY_CONTOURS if is_by_contours and not self.power_map.isChecked() else ""
            self.answer.setPlainText("\n".join(filter(None, [lead, covering.status, *of_power, problem])))
            return
        if session.nearest:
            nearest = [session.nearest.restriction, session.nearest.coverage_notice]
        elif area.shades[FULLY_SPACED].is_empty:
            nearest = [
                f"Try a larger radius{', a lower class,' if session.site.station_class else ''} or the Channels tab."
            ]
        else:
            nearest = ["That ground is too narrow to hold a point on whole seconds."]
        more_warnings = [text for text in area.warnings if session.study and text not in session.study.warnings]
        facility, is_mapped = session.contours.counted, session.contours.power.mapped is not None
        lines = [
            *(() if is_mapped else of_power),  # why the map that was asked for is not there
            covering.status,
            *([nearest[0], area.summary, *nearest[1:]] if session.nearest else [area.summary, *nearest]),
            *(of_power if is_mapped else ()),
            *more_warnings,
            *(facility.area_warnings if facility else ()),
        ]
        self.answer.setPlainText("\n".join(filter(None, lines)))
