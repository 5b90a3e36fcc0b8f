"""Runs inside the real QGIS desktop, and works it as a user would: by its buttons, keys and map."""

import faulthandler
import importlib
import json
import os
import shutil
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsSettings,
)
from qgis.PyQt.QtCore import QEvent, QEventLoop, QMetaObject, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDialog, QDockWidget, QFileDialog, QLineEdit

PACKAGE = "broadcast_spacing"
LEFT = Qt.MouseButton.LeftButton


def tasks():
    return QgsApplication.taskManager().activeTasks()


class Desktop:
    def __init__(self):
        self.iface, self.project = qgis.utils.iface, QgsProject.instance()
        self.canvas, self.window = self.iface.mapCanvas(), self.iface.mainWindow()
        self.folder = Path(os.environ["DESKTOP_FOLDER"])
        self.shared = Path(os.environ["DESKTOP_SHARED"])
        self.tracebacks, self.round = [], 0
        QgsApplication.messageLog().messageReceived.connect(
            lambda text, *_: text.startswith("Traceback") and self.tracebacks.append(text)
        )
        sys.excepthook = lambda *error: self.tracebacks.append("".join(traceback.format_exception(*error)))
        self.window.setGeometry(0, 0, 1366, 705)  # what a 768-pixel screen leaves after title bar and task bar
        self.window.findChild(QDockWidget, "Browser").hide()

    @property
    def plugin(self):
        return qgis.utils.plugins[PACKAGE]

    @property
    def dock(self):
        return self.plugin.dock

    @property
    def session(self):
        return self.dock.session

    def open_dock(self):
        self.plugin.action.trigger()
        self.pause()

    def pause(self, milliseconds=60):
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop.quit)
        loop.exec()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        assert not self.tracebacks, self.tracebacks[0]

    def wait(self, condition, seconds=180):
        end = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < end, f"waited in vain; tasks: {[one.description() for one in tasks()]}"
            self.pause(20)

    def settle(self):
        self.pause()
        self.wait(lambda: not QgsApplication.taskManager().countActiveTasks() and not self.session.feed.is_loading)
        self.pause()
        self.wait(lambda: not self.canvas.isDrawing())

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, pos=QPoint(8, widget.height() // 2))
        self.pause()

    def type(self, box, text):
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, text)
        QTest.keyClick(box, Qt.Key.Key_Return)
        self.pause()

    def choose(self, box, value):
        assert box.findData(value) >= 0, value
        box.setCurrentIndex(box.findData(value))
        box.activated.emit(box.currentIndex())
        self.pause()

    def click_row(self, table, index):
        QTest.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(index, 1)).center())
        self.pause()

    def tab(self, page):
        self.dock.tabs.setCurrentWidget(page)
        self.settle()

    def answer(self, *steps):
        """Each step fills in and closes the next dialog that opens."""

        round_ = self.round

        def attempt():
            if round_ != self.round:  # the scenario that was waiting is over
                return
            dialog = QApplication.activeModalWidget()
            if not isinstance(dialog, QDialog) or dialog.inherits("QProgressDialog"):
                QTimer.singleShot(30, attempt)
                return
            try:
                steps[0](dialog)
                assert not dialog.isVisible(), "the dialog stayed open"
            except Exception:
                self.tracebacks.append(traceback.format_exc())
                dialog.reject()
            if steps[1:]:
                self.answer(*steps[1:])

        QTimer.singleShot(30, attempt)

    @staticmethod
    def file(path):
        def step(dialog):
            assert isinstance(dialog, QFileDialog)
            dialog.setDirectory(str(Path(path).parent))
            dialog.findChild(QLineEdit, "fileNameEdit").setText(Path(path).name)
            QMetaObject.invokeMethod(dialog, "accept")

        return step

    def import_stations(self, path):
        self.answer(self.file(path))
        self.click(self.dock.stations.more)
        self.settle()

    def set_crs(self, crs):
        QgsSettings().setValue("projections/promptWhenMultipleTransformsExist", False, QgsSettings.Section.App)
        self.project.setCrs(crs)
        self.settle()

    def pixel(self, lat, lon):
        crs = QgsCoordinateReferenceSystem("EPSG:4269")
        point = QgsCoordinateTransform(crs, self.project.crs(), self.project).transform(QgsPointXY(lon, lat))
        pixel = self.canvas.getCoordinateTransform().transform(point)
        assert self.canvas.rect().contains(round(pixel.x()), round(pixel.y())), "the point is off the map"
        return QPoint(round(pixel.x()), round(pixel.y()))

    def click_map(self, lat, lon):
        QTest.mouseClick(self.canvas.viewport(), LEFT, pos=self.pixel(lat, lon))
        self.settle()

    def drag_to(self, lat, lon):
        move = QMouseEvent(
            QEvent.Type.MouseMove,
            QPointF(self.pixel(lat, lon)),
            Qt.MouseButton.NoButton,
            LEFT,
            Qt.KeyboardModifier.NoModifier,
        )
        QApplication.sendEvent(self.canvas.viewport(), move)

    def layer(self, name):
        (layer,) = self.project.mapLayersByName(name)
        return layer

    def rows(self, name):
        return [feature for layer in self.project.mapLayersByName(name) for feature in layer.getFeatures()]

    @property
    def banner(self):
        return self.dock.banner.verdict.text()

    def screenshot(self, name, widget=None):
        self.pause(400)
        self.wait(lambda: not self.canvas.isDrawing())
        (widget or self.window).grab().save(str(self.folder / f"{name}.png"))


def outcome_of(scenario, desktop):
    module, _, name = scenario.rpartition(".")
    try:
        getattr(importlib.import_module(module or "scenarios"), name)(desktop)
        desktop.pause()
    except BaseException:
        return traceback.format_exc()
    return "passed"


def afresh(desktop, folder):
    """As if QGIS had just started in a new profile."""
    desktop.round += 1
    desktop.tracebacks.clear()
    for layer in desktop.project.mapLayers().values():
        if layer.isEditable():
            layer.rollBack()
    desktop.iface.newProject(False)
    qgis.utils.unloadPlugin(PACKAGE)
    for dialog in desktop.window.findChildren(QDialog):
        dialog.close()
    desktop.iface.newProject(False)
    shutil.rmtree(Path(QgsApplication.qgisSettingsDirPath()) / PACKAGE, ignore_errors=True)
    QgsSettings().remove(PACKAGE)
    assert qgis.utils.loadPlugin(PACKAGE) and qgis.utils.startPlugin(PACKAGE)
    desktop.folder = folder
    folder.mkdir()


def play_each(scenarios, desktop):
    root, outcomes = desktop.folder, {}
    for number, scenario in enumerate(scenarios):
        watch()
        afresh(desktop, root / str(number))
        outcomes[scenario.rpartition(".")[2]] = outcome_of(scenario, desktop)
        (root / "outcomes.json").write_text(json.dumps(outcomes))
    return "passed"


def watch():
    faulthandler.dump_traceback_later(int(os.environ.get("DESKTOP_SECONDS", 240)), exit=True, file=sys.__stderr__)


def run(scenario):
    def start():
        try:
            outcome = (outcome_of if isinstance(scenario, str) else play_each)(scenario, Desktop())
        except BaseException:
            outcome = traceback.format_exc()
        (Path(os.environ["DESKTOP_FOLDER"]) / os.environ.get("DESKTOP_OUTCOME", "outcome.txt")).write_text(outcome)
        sys.__stdout__.flush()
        os._exit(0)

    faulthandler.enable(sys.__stderr__)
    watch()
    QTimer.singleShot(500, start)
