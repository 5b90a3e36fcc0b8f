"""Works the panel as a user would: by its buttons, keys and map. It serves tests/gui and the real desktop alike."""

import os
import sys
import time
import traceback
from pathlib import Path

import pytest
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
from qgis.PyQt.QtWidgets import QApplication, QDialog, QFileDialog, QLineEdit

PACKAGE = "broadcast_spacing"
LEFT = Qt.MouseButton.LeftButton
SCREEN = (1366, 705)  # what a 768-pixel screen leaves after title bar and task bar
SCREENSHOTS = os.environ.get("BROADCAST_SPACING_SCREENSHOTS")
_AT_ONCE_MS = 50  # what the panel puts off for no longer is part of the click
_SOON_MS = 200  # and for no longer than this, part of settling


def tasks():
    return QgsApplication.taskManager().tasks()


def profile():
    return Path(QgsApplication.qgisSettingsDirPath()) / PACKAGE


def _run_events(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


class Driver:
    """A subclass gives it `plugin` and `open_dock`. Any fault that is logged, or escapes a slot, fails the test."""

    def __init__(self, iface, folder):
        self.iface, self.folder, self.project = iface, folder, QgsProject.instance()
        self.canvas, self.window = iface.mapCanvas(), iface.mainWindow()
        self.tracebacks, self._round = [], 0
        self.shortcuts = pytest.MonkeyPatch()  # see surroundings.lighten
        self._excepthook, sys.excepthook = sys.excepthook, self._on_fault
        QgsApplication.messageLog().messageReceived.connect(self._on_logged)
        self.canvas.setRenderFlag(False)

    def stop_listening(self):
        self.forget_answers()
        sys.excepthook = self._excepthook
        QgsApplication.messageLog().messageReceived.disconnect(self._on_logged)

    def close_all(self):
        """The project, the plugin and its dialogs, and whatever they had begun."""
        self.forget_answers()
        for layer in self.project.mapLayers().values():
            if layer.isEditable():
                layer.rollBack()
        self.iface.newProject(False)
        self.plugin.unload()
        for dialog in self.window.findChildren(QDialog):
            dialog.close()
        self.wait(lambda: not tasks())

    def _on_fault(self, *error):
        self.tracebacks.append("".join(traceback.format_exception(*error)))

    def _on_logged(self, text, *_):
        if text.startswith("Traceback"):
            self.tracebacks.append(text)

    @property
    def dock(self):
        return self.plugin.dock

    @property
    def session(self):
        return self.dock.session

    def has_put_off(self, milliseconds):
        timers = self.dock.findChildren(QTimer) if self.plugin and self.dock else ()
        return any(_is_due(one, milliseconds) for one in timers)

    def pause(self, milliseconds=0):
        """Until the panel has done what it does at once. Only a test of what does NOT happen should name a time."""
        _run_events(milliseconds)
        _run_events(0)
        while self.has_put_off(_AT_ONCE_MS):
            _run_events(4)
            _run_events(0)
        assert not self.tracebacks, self.tracebacks[0]

    def wait(self, condition, seconds=180):
        end = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < end, f"waited in vain; tasks: {[one.description() for one in tasks()]}"
            _run_events(10)
            assert not self.tracebacks, self.tracebacks[0]
        self.pause()

    def _is_idle(self):
        return not (tasks() or self.session.feed.is_loading or self.has_put_off(_SOON_MS) or self.canvas.isDrawing())

    def settle(self):
        """Until the work in the background is done too, and any that it starts."""
        self.pause()
        while not self._is_idle():
            self.wait(self._is_idle)

    def draw_map(self):
        """From now on. Until then the map has its extent and its tools, but no picture."""
        if not self.canvas.renderFlag():
            self.canvas.setRenderFlag(True)
        self.pause()
        while not self._is_drawn():
            self.wait(self._is_drawn)

    def _is_drawn(self):
        timers = self.canvas.findChildren(QTimer, options=Qt.FindChildOption.FindDirectChildrenOnly)
        return not (self.canvas.isDrawing() or any(_is_due(one, _AT_ONCE_MS) for one in timers))

    def click(self, widget):
        """A button, a link's label, or an entry of a menu."""
        assert widget.isVisible() and widget.isEnabled()
        if widget.inherits("QAction"):
            widget.trigger()
        else:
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
        if page is self.dock.details:
            self.dock.show_details()
        else:
            self.dock.tabs.setCurrentWidget(page)
        self.settle()

    def answer(self, *steps):
        """Each step fills in and closes the next dialog that opens."""

        def take(dialog):
            try:
                steps[0](dialog)
                assert not dialog.isVisible(), "the dialog stayed open"
            except BaseException:
                self.tracebacks.append(traceback.format_exc())
                dialog.reject()
            if steps[1:]:
                self.answer(*steps[1:])

        self.when_open(lambda dialog: not dialog.inherits("QProgressDialog"), take)

    def when_open(self, is_wanted, act):
        round_ = self._round

        def attempt():
            dialog = QApplication.activeModalWidget()
            if round_ != self._round:
                return
            if isinstance(dialog, QDialog) and is_wanted(dialog):
                act(dialog)
            else:
                QTimer.singleShot(10, attempt)

        QTimer.singleShot(10, attempt)

    def forget_answers(self):
        self._round += 1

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
        box = self.dock.banner
        return "\n".join(one.text() for one in (box.headline, box.verdict, box.asides, box.links))

    @property
    def step(self):
        """The name of what the box's button would do."""
        return self.dock.banner.next.act

    def take_step(self, act, *answers):
        assert self.step == act, self.dock.banner.next
        if answers:
            self.answer(*answers)
        self.click(self.dock.banner.step)
        self.settle()

    def screenshot(self, name, widget=None):
        """Only if BROADCAST_SPACING_SCREENSHOTS names a folder for them."""
        if SCREENSHOTS:
            self.draw_map()
            self.pause(400)
            self.draw_map()
            (widget or self.window).grab().save(str(Path(SCREENSHOTS) / f"{name}.png"))


def _is_due(timer, milliseconds):
    return timer.isActive() and timer.isSingleShot() and timer.interval() <= milliseconds
