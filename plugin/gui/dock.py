"""The panel: it puts the sections together and ties them to the map."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QDialog, QTabWidget, QTextBrowser, QToolButton, QWidget

from ..core.finding import Finding
from ..core.resources import ROOT
from ..layers import compat, library, settings
from ..layers.tasks import give_back_memory, unexpected
from .allotment_tool import AllotmentTool
from .canvas_marks import CanvasMarks, bring_into_view
from .channels_tab import ChannelsTab
from .checks_window import ChecksWindow
from .connection_test import show_connection_test
from .contours.marks import DraggedContours
from .contours.tab import AntennaTab
from .data_actions import DataActions
from .deferred import Connections, single_shot
from .details_tab import DetailsTab
from .export_actions import ExportActions
from .findings_tab import FindingsTab
from .map import view
from .map.aids import MapAids
from .map.repainting import Repainter
from .messages import TITLE, Messages
from .next_step import Step, next_step
from .protection.actions import ProtectionActions
from .session import Session
from .site_form import SiteForm
from .site_tool import SiteTool
from .sites_tab import SitesTab
from .stations_bar import StationsBar
from .study.recovery_bar import RecoveryBar
from .study.scratch_marks import hide_scratch_marks
from .study.typing import keep_typing
from .study.undo_bar import UndoBar
from .towers import Towers
from .verdict_banner import VerdictBanner
from .wheel import guard_from_wheel
from .where_tab import WhereTab
from .widgets import button, column, menu_button, row

_OTHER_EXPORTS = {
    "PNG": "Map as a picture (PNG)…",
    "CSV": "Findings as CSV…",
    "XLSX": "Findings as a workbook (XLSX)…",
    "GPKG": "Site, stations and rings as a GeoPackage…",
    "KML": "Site, stations and rings for Google Earth (KML)…",
}


class SpacingDock(QgsDockWidget):
    def __init__(self, iface: Any) -> None:
        super().__init__(TITLE, iface.mainWindow())
        self.setObjectName("BroadcastSpacingDock")
        self._canvas, self._tree_view = iface.mapCanvas(), iface.layerTreeView()
        self.session = session = Session(compat.current_project(), self)
        self.messages = Messages(iface)
        self.data = DataActions(session, self.messages, self)
        self.exports = ExportActions(iface, session, self.messages, self)
        self.marks, self._repainter = CanvasMarks(self._canvas), Repainter(self._canvas, session.workspace, self)
        self.tool, self.aids = SiteTool(self._canvas, session, self.marks), MapAids(iface, session, self)
        self.stations = StationsBar(session, self.data)
        self.form, self.banner = SiteForm(session), VerdictBanner(session)
        self.checks, self.allotment_tool = ChecksWindow(self, session), AllotmentTool(self._canvas, session)
        self.findings, self.warnings, self.where = FindingsTab(session), self.checks.notes, WhereTab(session)
        self.channels = ChannelsTab(session)
        self.sites, self.details = SitesTab(session, self.data), DetailsTab(session, self.data)
        self.antenna, self.dragged = AntennaTab(session, self.messages), DraggedContours(self._canvas, session)
        self.history = UndoBar(session.history, iface.mainWindow(), self)
        self.recovery = RecoveryBar(iface, session, self.data.own.take_copy)
        self._view_timer, self._show_view = single_shot(self, self._show_study_quietly), self._study_view(True)
        self._start_timer, self._is_untouched = single_shot(self, self._start_if_empty), False
        self.towers = Towers(self._canvas, session, self.messages, self)
        self.tool.place_on_tower = self.towers.place_at
        self._data_work = ""
        self._lay_out()
        self.protection = ProtectionActions(session, self.tabs, self.findings, self.where, self.antenna)
        self._connect(iface)
        self.history.serve(self)
        keep_typing(self, session, ignored=[self.form.locator])
        session.adopt_project()
        self._start_project()
        self._leave_channels()

    def _start_project(self) -> None:
        """Gives a project with no study a map and the library's stations, without marking it as changed."""
        session = self.session
        self._is_untouched = not (session.project.isDirty() or session.project.mapLayers())
        with session.workspace.unchanged():
            self._offer_base_map()
            self.stations.consider(list(session.project.mapLayers().values()))
            if session.history.document.is_empty:
                self.data.use_library()

    def _on_new_project(self) -> None:
        """Starts the project a moment later, when QGIS has given it the default CRS."""
        self._start_timer.start(0)

    def _start_if_empty(self) -> None:
        project = self.session.project
        if self.isVisible() and not (project.mapLayers() or project.fileName()) and library.sources():
            self._start_project()

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        for tab, title, tip in (
            (self.channels, "Channels", "What can be had here, best first"),
            (self.findings, "Findings", "The stations that conflict or come close"),
            (self.antenna, "Antenna", "Power, height and pattern; HAAT, contours and coverage of the community"),
            (self.where, "Where", "Where else this channel would work"),
            (self.sites, "Sites", "All the project's sites; towers; a spreadsheet of them"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(tab, title), tip)
        self.sites.buttons.insertWidget(0, self.towers.find)
        self.new_site = button(
            "New site", "Keep this site, and pick another for the same channel", self._start_new_site
        )
        self.tabs.setCornerWidget(self.new_site)
        self._details_window = QDialog(self)
        self._details_window.setWindowTitle("Details of the site")
        close = button("Close", "What you entered is kept", self._details_window.close)
        column(self._details_window, self.details, row(QWidget(), close, stretch=[0]), margin=6)
        self._details_window.resize(500, 330)
        entries: list[tuple[str, Callable[[], object]]] = [
            ("Exhibit (PDF)…", self.exports.ask_exhibit),
            *((title, partial(self.exports.ask_file, name)) for name, title in _OTHER_EXPORTS.items()),
            ("Copy the table", self.exports.copy_table),
        ]
        self.export = menu_button("Export…", "The exhibit for the filing. The arrow has other exports", entries, True)
        guide = QToolButton()
        guide.setText("Help")
        guide.setToolTip("The guide")
        guide.clicked.connect(lambda: self.show_guide())
        content = QWidget()
        foot = row(self.stations, self.history, self.export, guide, stretch=[0])
        parts = (self.recovery, self.form, self.banner, self.tabs, foot)
        layout = column(content, *parts, margin=2)
        layout.setSpacing(3)
        layout.setStretch(parts.index(self.tabs), 1)
        self.tabs.setMinimumHeight(150)
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # or a click sends the keys to some box or button
        # Wide enough for the findings' main columns, whatever the font.
        wide = max(self.fontMetrics().averageCharWidth() * 66, self.fontMetrics().horizontalAdvance("0" * 56))
        content.setMinimumWidth(max(content.minimumSizeHint().width(), wide))
        self.setWidget(content)
        guard_from_wheel(self)

    def _connect(self, iface: Any) -> None:
        session = self.session
        session.failed.connect(self.messages.failure)
        session.noted.connect(self.messages.note)
        session.keeper.writing.connect(self.messages.show_saving)
        session.changed.connect(self._refresh)
        session.relocated.connect(self._view_soon)
        session.relocated.connect(self._on_relocated)
        self.data.first_stations_added.connect(self._view_soon)
        self.data.sites_imported.connect(self._show_imported_sites)
        self.data.towers_added.connect(self._canvas.refresh)
        for part in (self.banner, self.checks, self.form, self.stations):
            part.asked.connect(self._act)
        self.banner.stepped.connect(lambda step: self._act(step.act, *step.about))
        self.channels.found.connect(self._show_step)
        self.data.busy_changed.connect(self._on_data_work)
        session.contours.supply.busy_changed.connect(partial(self._show_progress, 0.0))
        for work in (self.data, session.contours.supply):
            work.progressed.connect(self._show_progress)
        self.form.found.connect(self._on_found)
        self.form.raised.connect(self.antenna.terrain.use_at_hand)
        self.form.tuned.connect(self._leave_channels)
        self.channels.saved.connect(self._on_report_saved)
        self.findings.selected.connect(self._highlight)
        self.findings.selected.connect(self.antenna.take_finding)
        self.antenna.community_wanted.connect(self.show_details)
        self.antenna.zoom_wanted.connect(partial(bring_into_view, self._canvas))
        self.where.zoom_wanted.connect(self._show_area)
        self.tabs.currentChanged.connect(self._on_tab_changed)
        self.form.pick.clicked.connect(self._set_picking)
        self.tool.deactivated.connect(self._on_tool_put_down)
        session.turned_away.connect(partial(self._set_picking, False))
        self.opened.connect(self._on_new_project)
        self.closed.connect(self._on_closed)
        self._outside_signals = Connections(
            (session.project.cleared, self._on_project_closed),
            (iface.projectRead, self._leave_channels),
            (iface.newProjectCreated, self._on_new_project),
            (self._canvas.mapCanvasRefreshed, give_back_memory),
            (session.project.layersAdded, self.stations.consider),
            (self._canvas.destinationCrsChanged, self.findings.table.clearSelection),
        )

    def shut_down(self) -> None:
        self._outside_signals.end()
        self._on_closed()
        self._view_timer.stop()
        self._start_timer.stop()
        self.data.abandon()
        self.channels.abandon()
        self.history.shut_down()
        self.recovery.release()
        self.dragged.shut_down()
        self.aids.shut_down()
        self.towers.shut_down()
        self._repainter.shut_down()
        self.session.shut_down()
        self.messages.shut_down()
        self.tool.deleteLater()
        self.allotment_tool.deleteLater()

    def _on_project_closed(self) -> None:
        self.data.abandon()
        self.messages.clear()
        self.recovery.look_again()

    def _on_closed(self) -> None:
        self._set_picking(False)
        self.allotment_tool.put_down()
        self.checks.close()
        self._details_window.close()
        self.marks.highlight(None)

    def _refresh(self) -> None:
        hide_scratch_marks(self._tree_view, self.session.workspace)
        self.new_site.setEnabled(self.session.site_id is not None)
        self.export.setEnabled(self.session.study is not None)
        self._show_step()

    @property
    def _work(self) -> str:
        """The title of the download or import that is running; empty if none is."""
        return self._data_work or self.session.contours.supply.busy_with

    def _on_data_work(self, title: str) -> None:
        self._data_work = title
        self._show_progress(0.0)

    def _show_progress(self, percent: float) -> None:
        self.stations.show_work(self._work, percent)
        if not percent:
            self._show_step()

    def _show_step(self) -> None:
        try:
            step = Step("Cancel", "cancel", f"{self._work}…") if self._work else next_step(self.session, self.channels)
        except Exception as error:  # the box must not go on showing the last outcome
            step = Step("Help", "help", str(unexpected(error)))
        self.banner.show_step(step)
        self.form.ask_for_height(step.act == "height")

    def _act(self, name: str, *about: Any) -> None:
        """Does what a link, a menu or the button of the next step names."""
        session, terrain = self.session, self.antenna.terrain
        acts: dict[str, Callable[..., object]] = {
            "download": self.data.ask_download,
            "sources": self.data.show_sources,
            "import": partial(self.data.ask_import, True),
            "library": self.data.use_library,
            "demo": self.data.load_demo,
            "connections": partial(show_connection_test, self),
            "channels": partial(self.tabs.setCurrentWidget, self.channels),
            "cancel": self.data.cancel if self._data_work else session.contours.supply.cancel,
            "undo": session.history.undo,
            "help": self.show_guide,
            "find": self.form.locator.setFocus,
            "pick": partial(self._set_picking, True),
            "here": self.form.use_last_point,
            "height": self._focus_mast,
            "terrain": terrain.get_needed,
            "ground": terrain.ask_sources,
            "take": self.channels.take,
            "power": self.protection.open_antenna,
            "request": partial(session.edit, contour_protection=True),
            "showing": self.protection.ask_showing,
            "fact": self.protection.ask_for,
            "noncommercial": partial(session.edit, noncommercial=True),
            "where": partial(self.tabs.setCurrentWidget, self.where),
            "details": self.show_details,
            "checks": self.checks.show_check,
            "warnings": self.checks.show_notes,
            "allotment": self._pick_allotment_site,
            "export": self.exports.ask_exhibit,
        }
        with session.reporting():
            acts[name](*about)

    def _on_report_saved(self, path: Path) -> None:
        show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(path)))
        self.messages.show(Qgis.MessageLevel.Success, f"Saved {path}", actions=[("Open", show)])

    def _focus_mast(self) -> None:
        self.form.mast.setFocus()
        self.form.mast.selectAll()

    def show_details(self) -> None:
        self._set_picking(False)
        self._details_window.show()
        self._details_window.raise_()
        self._details_window.activateWindow()
        self.details.community.setFocus()

    def _on_found(self) -> None:
        self.antenna.terrain.use_at_hand()
        is_typed_ahead = self.session.has_channel and not self.session.site.facility_id
        self.tabs.setCurrentWidget(self.findings if is_typed_ahead else self.channels)
        if self.banner.next.act == "height":
            self._focus_mast()

    def _on_relocated(self, is_another_site: bool) -> None:
        """Another site opens at its question: the channels if it has none, and otherwise its study."""
        if not is_another_site or self.tabs.currentWidget() is self.sites:
            return
        if self.session.has_channel:
            self._leave_channels()
        else:
            self.tabs.setCurrentWidget(self.channels)

    def _leave_channels(self) -> None:
        if self.session.has_channel and self.tabs.currentWidget() is self.channels:
            self.tabs.setCurrentWidget(self.findings)

    def _pick_allotment_site(self) -> None:
        self._set_picking(False)
        self.checks.close()  # it may cover the map
        self.allotment_tool.take_up()

    def _on_tab_changed(self) -> None:
        self.session.contours.watch(self.tabs.currentWidget() is self.antenna)
        if self.tabs.currentWidget() is self.where:
            self.where.turn_on()
        elif self.tabs.currentWidget() is self.sites:
            self._set_picking(False)

    def _start_new_site(self) -> None:
        self.session.new_site()
        self._set_picking(True)

    def _set_picking(self, on: bool) -> None:
        self.form.pick.setChecked(on)
        if on:
            self._offer_base_map()
            self._canvas.setMapTool(self.tool)
            self._canvas.setFocus(Qt.FocusReason.OtherFocusReason)
        else:
            self._canvas.unsetMapTool(self.tool)

    def _offer_base_map(self) -> None:
        with self.session.reporting():
            if self.session.workspace.add_base_map():
                self._view_soon(True)

    def _view_soon(self, is_new: bool = True) -> None:
        """Shows the study a moment later, when QGIS has done its own zooming to a project's first layer."""
        self._show_view = self._study_view(is_new)
        self._view_timer.start(20)

    def _study_view(self, is_new: bool) -> Callable[[], None]:
        return partial(view.show_study, self._canvas, self.session, is_new, self.form.pick.isChecked())

    def _show_imported_sites(self) -> None:
        self.tabs.setCurrentWidget(self.sites)
        self.sites.show_from_site_in_hand()
        self._show_view = partial(view.show_imported_sites, self._canvas, self.session)
        self._view_timer.start(20)

    def _on_tool_put_down(self) -> None:
        self.form.pick.setChecked(False)

    def _highlight(self, finding: Finding | None) -> None:
        self.marks.highlight(finding, self.session.setting(settings.RINGS_AT_TABLE_FIGURE))

    def _show_study_quietly(self) -> None:
        with self.session.workspace.unchanged():  # QGIS takes any move of the map for a change
            self._show_view()
        if self._is_untouched and not self.session.history.stack.count():  # so too its own zoom to a first layer
            self.session.project.setDirty(False)
        self._is_untouched = False

    def _show_area(self) -> None:
        area = self.session.area
        if area:
            bring_into_view(self._canvas, area.origin.lat, area.origin.lon, area.radius_km * 1.1)

    def show_guide(self) -> None:
        dialog, pages = QDialog(self), QTextBrowser()
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(f"{TITLE}: guide")
        dialog.resize(780, 600)
        pages.setSource(QUrl.fromLocalFile(str(ROOT / "docs" / "guide.md")))
        back = button("Back", "To the page before", pages.backward)
        column(dialog, pages, row(back, button("Close", "Close the guide", dialog.close)), margin=6)
        dialog.show()
