"""What QGIS loads. It only wires things up; the panel and the engine are imported when first wanted."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QDockWidget, QMessageBox

from ..core.dependencies import require_packages
from ..core.errors import SpacingError
from ..core.resources import ICON
from ..layers import compat, settings
from ..processing import expressions
from ..processing.provider import Provider

if TYPE_CHECKING:
    from .dock import SpacingDock

TITLE = "Broadcast Spacing"


class BroadcastSpacingPlugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.provider: Provider | None = None
        self.action: Any = None
        self.dock: SpacingDock | None = None

    def initProcessing(self) -> None:
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)

    def initGui(self) -> None:
        self.initProcessing()
        self.action = compat.QAction(QIcon(str(ICON)), TITLE, self.iface.mainWindow())
        self.action.setObjectName("BroadcastSpacingAction")
        self.action.setToolTip("Broadcast Spacing: check an FM or TV site against the FCC's minimum separations")
        self.action.triggered.connect(self.show_dock)
        self.iface.addToolBarIcon(self.action)
        self.iface.addPluginToMenu(TITLE, self.action)
        self.iface.projectRead.connect(self._on_project_read)
        self.iface.initializationCompleted.connect(self._offer_unsaved_work)

    def unload(self) -> None:
        if self.dock is not None:
            self.dock.shut_down()
            self.iface.removeDockWidget(self.dock)
            self.dock.deleteLater()
            self.dock = None
        if self.action is not None:
            self.iface.projectRead.disconnect(self._on_project_read)
            self.iface.initializationCompleted.disconnect(self._offer_unsaved_work)
            self.iface.removePluginMenu(TITLE, self.action)
            self.iface.removeToolBarIcon(self.action)
            self.action.deleteLater()
            self.action = None
            expressions.unregister()
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None

    def show_dock(self) -> None:
        if self.dock is None:
            try:
                require_packages()
            except SpacingError as error:
                QMessageBox.warning(self.iface.mainWindow(), TITLE, str(error))
                return
            from .dock import SpacingDock

            self.dock = SpacingDock(self.iface)
            self._add_to_window(self.dock)
        self.dock.setUserVisible(True)

    def _add_to_window(self, dock: SpacingDock) -> None:
        """Docks the panel on the right, as a tab beside any other: a laptop has no room to stack them."""
        window, right = self.iface.mainWindow(), Qt.DockWidgetArea.RightDockWidgetArea
        docks = window.findChildren(QDockWidget)
        others = [one for one in docks if one.isVisible() and window.dockWidgetArea(one) == right]
        self.iface.addDockWidget(right, dock)
        if others:
            window.tabifyDockWidget(others[0], dock)

    def _offer_unsaved_work(self) -> None:
        from ..layers.study.desk import has_abandoned_work

        if has_abandoned_work():
            self.show_dock()

    def _on_project_read(self) -> None:
        """A project with a study opens the panel, which checks the saved verdicts against the data as it now is."""
        project = compat.current_project()
        if self.dock is None and (settings.STUDY_FILE.get(project) or settings.REVISION.get(project)):
            self.show_dock()
