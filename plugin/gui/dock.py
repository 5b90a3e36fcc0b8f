"""The panel: it puts the sections together and ties them to the map."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.gui import QgsDockWidget
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtWidgets import QDialog, QTabWidget, QTextBrowser, QWidget

from ..core.finding import Finding
from ..core.resources import ROOT
from ..layers import compat, library, settings
from ..layers.tasks import give_back_memory
from .allotment_tool import AllotmentTool
from .canvas_marks import CanvasMarks, bring_into_view
from .channels_tab import ChannelsTab
from .checks_window import ChecksWindow
from .contours.marks import DraggedContours
from .contours.tab import AntennaTab
from .data_actions import DataActions
from .deferred import Connections, single_shot
from .details_tab import DetailsTab
from .export_actions import ExportActions
from .findings_tab import FindingsTab, WarningsTab
from .map import view
from .map.aids import MapAids
from .map.repainting import Repainter
from .messages import TITLE, Messages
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
        self.findings, self.warnings, self.where = FindingsTab(session), WarningsTab(session), WhereTab(session)
        self.channels = ChannelsTab(session)
        self.sites, self.details = SitesTab(session, self.data), DetailsTab(session, self.data)
        self.antenna, self.dragged = AntennaTab(session, self.messages), DraggedContours(self._canvas, session)
        self.history = UndoBar(session.history, iface.mainWindow(), self)
        self.recovery = RecoveryBar(iface, session, self.data.own.take_copy)
        self._view_timer, self._show_view = single_shot(self, self._show_study_quietly), self._study_view(True)
        self._start_timer, self._is_untouched = single_shot(self, self._start_if_empty), False
        self.towers = Towers(self._canvas, session, self.messages, self)
        self.tool.place_on_tower = self.towers.place_at
        self.sites.buttons.insertWidget(0, self.towers.find)
        self._lay_out()
        self.protection = ProtectionActions(session, self.tabs, self.findings, self.where, self.antenna)
        self._connect(iface)
        self.history.serve(self)
        keep_typing(self, session, ignored=[self.form.locator])
        session.adopt_project()
        self._start_project()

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
        self.tabs.setStyleSheet("QTabBar::tab { padding: 4px 5px; min-width: 0 }")  # all seven fit, in any theme
        for tab, title, tip in (
            (self.findings, "Findings", "The stations that conflict or come close"),
            (self.where, "Where", "Where this channel would be fully spaced"),
            (self.channels, "Channels", "Which channels would work at this site"),
            (self.antenna, "Antenna", "Power, height and pattern; HAAT, contours and coverage of the community"),
            (self.sites, "Sites", "All the project's sites; import a spreadsheet of them"),
            (self.details, "Details", "Name, community, facility id, zone, exceptions and allotments"),
            (self.warnings, "Notes", "Warnings and notices"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(tab, title), tip)
        self.new_site = button("New site", "Keep this site and start another", self._start_new_site)
        self.export = button("Export exhibit…", "A PDF for the filing", self.exports.ask_exhibit)
        entries = [(title, partial(self.exports.ask_file, name)) for name, title in _OTHER_EXPORTS.items()]
        self.other_exports = menu_button(
            "Other exports",
            "A picture, a spreadsheet, a map file, or the clipboard",
            [*entries, ("Copy the table", self.exports.copy_table)],
        )
        guide = button("Help", "The guide", self.show_guide)
        content = QWidget()
        buttons = row(self.new_site, self.export, self.other_exports, guide, stretch=[1])
        parts = (self.recovery, self.stations, self.form, self.banner, self.tabs, self.history, buttons)
        column(content, *parts, margin=4).setStretch(parts.index(self.tabs), 1)
        self.tabs.setMinimumHeight(150)
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # or a click sends the keys to some box or button
        # Wide enough for the findings' main columns, whatever the font.
        wide = max(self.fontMetrics().averageCharWidth() * 66, self.fontMetrics().horizontalAdvance("0" * 56))
        content.setMinimumWidth(max(content.minimumSizeHint().width(), wide))
        self.setWidget(content)
        guard_from_wheel(content)

    def _connect(self, iface: Any) -> None:
        session = self.session
        session.failed.connect(self.messages.failure)
        session.noted.connect(self.messages.note)
        session.keeper.writing.connect(self.messages.show_saving)
        session.changed.connect(self._refresh)
        session.relocated.connect(self._view_soon)
        self.data.first_stations_added.connect(self._view_soon)
        self.data.sites_imported.connect(self._show_imported_sites)
        self.data.towers_added.connect(self._canvas.refresh)
        self.banner.asked.connect(self._follow_link)
        self.checks.asked.connect(self._follow_link)
        self.channels.claim_wanted.connect(self.protection.ask_showing)
        self.findings.selected.connect(self._highlight)
        self.findings.selected.connect(self.antenna.take_finding)
        self.antenna.community_wanted.connect(lambda: self.tabs.setCurrentWidget(self.details))
        self.antenna.community_wanted.connect(self.details.community.setFocus)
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
        self.marks.highlight(None)

    def _refresh(self) -> None:
        study = self.session.study
        count = len(study.warnings) + len(study.notices) if study else 0
        self.tabs.setTabText(self.tabs.indexOf(self.warnings), f"Notes ({count})" if count else "Notes")
        hide_scratch_marks(self._tree_view, self.session.workspace)
        self.new_site.setEnabled(self.session.site_id is not None)
        for widget in (self.export, self.other_exports):
            widget.setEnabled(study is not None)

    def _follow_link(self, name: str) -> None:
        name, _, bands = name.partition(" ")
        acts: dict[str, Callable[[], object]] = {
            "download": partial(self.data.ask_download, bands),
            "sources": self.data.show_sources,
            "import": partial(self.data.ask_import, True),
            "library": self.data.use_library,
            "demo": self.data.load_demo,
            "here": self.form.use_last_point,
            "height": self.protection.ask_height,
            "checks": self.checks.show_check,
            "change": self._show_change,
            "allotment": self._pick_allotment_site,
            "warnings": partial(self.tabs.setCurrentWidget, self.warnings),
        }
        acts[name]()

    def _show_change(self) -> None:
        assessment = self.session.assessment
        self.checks.show_check(assessment.change.check if assessment and assessment.change else None)

    def _pick_allotment_site(self) -> None:
        self._set_picking(False)
        self.checks.close()  # it may cover the map
        self.allotment_tool.take_up()

    def _on_tab_changed(self) -> None:
        self.session.contours.watch(self.tabs.currentWidget() is self.antenna)
        if self.tabs.currentWidget() is self.where:
            self.where.turn_on()
        elif self.tabs.currentWidget() in (self.channels, self.sites, self.details):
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
