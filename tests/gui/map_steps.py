"""What the scenarios about the map share."""

from qgis.core import (
    QgsGeometry,
)
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from gui.document_steps import load, move
from support import shared

NATIONAL, SEATTLE = "data/fm/national_fm_am_2026-08-17.csv.gz", "data/fm/fmq_seattle_radius_2026.txt"


def find(d, text):
    QTest.keyClicks(d.dock.form.locator, text)
    QTest.keyClick(d.dock.form.locator, Qt.Key.Key_Return)
    d.settle()


def moved_station(d):
    load(d, shared(SEATTLE))
    d.dock.messages.clear()
    find(d, "KEXP")
    move(d, 47.5431, -122.1089)
    look(d, 47.58, -122.2, 30)


def look(d, lat, lon, km):
    from broadcast_spacing.plugin.gui.canvas_marks import bring_into_view

    d.settle()
    bring_into_view(d.canvas, lat, lon, km)
    d.pause()


def drawn(d):
    d.draw_map()


def hover(d, pixel):
    none = Qt.MouseButton.NoButton
    event = QMouseEvent(QEvent.Type.MouseMove, QPointF(pixel), none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(d.canvas.viewport(), event)
    d.pause()


def labels(d, layer_name=""):
    """Those on the map now. A curved one has a position for each letter."""
    drawn(d)
    found = d.canvas.labelingResults().labelsWithinRect(d.canvas.extent())
    return [one for one in found if not layer_name or one.layerID == d.layer(layer_name).id()]


def texts(d, layer_name=""):
    return sorted(text for *_, text in {(one.layerID, one.featureId, one.labelText) for one in labels(d, layer_name)})


def box_of(label):
    return QgsGeometry.fromPolygonXY([label.cornerPoints]).convexHull()


def colour_at(d, lat, lon):
    drawn(d)
    return d.canvas.grab().toImage().pixelColor(d.pixel(lat, lon))


def choose_from_menu(button, start):
    (action,) = [one for one in button.menu().actions() if one.text().startswith(start)]
    action.trigger()


def station_called(d, call_sign):
    return next(one for one in d.session.feed.rulebook.stations.records if one.call_sign == call_sign)
