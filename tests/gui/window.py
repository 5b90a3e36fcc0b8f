"""A main window for the panel inside the pytest process, put together from QGIS's own widgets.

It has the few parts of `iface` that the plugin uses. What depends on QGIS's application itself (its questions, its
toolbars and the room that they leave, loading plugins) is tested in tests/desktop.
"""

from qgis.core import QgsCoordinateReferenceSystem, QgsLayerTreeModel, QgsProject
from qgis.gui import QgsLayerTreeMapCanvasBridge, QgsLayerTreeView, QgsMapCanvas, QgsMapToolPan, QgsMessageBar
from qgis.PyQt.QtCore import QObject, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QMainWindow, QWidget

from gui.driver import SCREEN

_BARS_PIXELS = 110  # QGIS's menu, toolbars and status bar


class Interface(QObject):
    projectRead = pyqtSignal()
    newProjectCreated = pyqtSignal()

    def __init__(self):
        super().__init__()
        self._project, self._window = QgsProject.instance(), QMainWindow()
        centre = QWidget()
        self._canvas, self._bar = QgsMapCanvas(centre), QgsMessageBar(centre)
        grid = QGridLayout(centre)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self._canvas, 0, 0, 2, 1)
        grid.addWidget(self._bar, 0, 0, 1, 1, Qt.AlignmentFlag.AlignTop)
        self._window.setCentralWidget(centre)
        self._canvas.setObjectName("theMapCanvas")  # by which a project finds its view
        self._canvas.setProject(self._project)
        self._pan = QgsMapToolPan(self._canvas)
        self._canvas.setMapTool(self._pan)
        root, self._tree = self._project.layerTreeRoot(), QgsLayerTreeView(self._window)
        self._tree.setModel(QgsLayerTreeModel(root, self._tree))
        self._tree.layerTreeModel().setFlags(QgsLayerTreeModel.Flags())
        self._tree.hide()
        self._bridge = QgsLayerTreeMapCanvasBridge(root, self._canvas, self._window)
        self._project.crsChanged.connect(self._follow_crs)
        self._canvas.extentsChanged.connect(self._mark_changed)
        self._canvas.layersChanged.connect(self._mark_changed)
        self._window.resize(SCREEN[0], SCREEN[1] - _BARS_PIXELS)
        self._window.show()
        self._window.activateWindow()

    def close(self):
        self._project.crsChanged.disconnect(self._follow_crs)
        self._window.close()
        self._window.deleteLater()

    def _follow_crs(self):
        self._canvas.setDestinationCrs(self._project.crs())

    def _mark_changed(self):
        self._project.setDirty(True)

    def mainWindow(self):
        return self._window

    def mapCanvas(self):
        return self._canvas

    def messageBar(self):
        return self._bar

    def layerTreeView(self):
        return self._tree

    def layerTreeCanvasBridge(self):
        return self._bridge

    def addDockWidget(self, area, dock):
        self._window.addDockWidget(area, dock)

    def removeDockWidget(self, dock):
        self._window.removeDockWidget(dock)

    def _close_project(self):
        self._canvas.setLayers([])
        self._project.clear()

    def newProject(self, asks_to_save):
        assert not (asks_to_save and self._project.isDirty()), "QGIS would ask, so this is a test for tests/desktop"
        self._close_project()
        self._project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
        self._project.setDirty(False)
        self.newProjectCreated.emit()
        return True

    def addProject(self, name):
        self._close_project()
        self._bridge.setAutoSetupOnFirstLayer(False)
        is_read = self._project.read(name)
        self._bridge.setCanvasLayers()
        self._bridge.setAutoSetupOnFirstLayer(True)
        self._project.setDirty(False)
        self.projectRead.emit()
        return is_read
