"""What QGIS's own map shows."""

import itertools
import time

import pytest
from fake_files import FakeFiles
from qgis.core import (
    QgsGeometry,
)
from qgis.PyQt.QtCore import QBuffer, QIODevice
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from gui.document_steps import SHORT_SITE, load, move, reopen, save, start_demo
from gui.driver import LEFT
from gui.map_steps import (
    NATIONAL,
    box_of,
    choose_from_menu,
    colour_at,
    drawn,
    labels,
    look,
    station_called,
    texts,
)
from support import shared

pytestmark = pytest.mark.xdist_group("desktop.window")


def _assert_labels_are_apart(d):
    boxes = [((one.layerID, one.featureId), one.labelText, box_of(one)) for one in labels(d)]
    pixel = d.canvas.mapUnitsPerPixel()
    for (owner, text, box), (other, other_text, other_box) in itertools.combinations(boxes, 2):
        if owner != other and box.boundingBoxIntersects(other_box):
            assert box.intersection(other_box).area() < 2 * pixel**2, (text, other_text)
    site = QgsGeometry.fromPointXY(d.canvas.getCoordinateTransform().toMapCoordinates(d.pixel(*d.session.site.point)))
    assert [text for _, text, box in boxes if box.distance(site) < 11 * pixel] == []


@pytest.mark.long
def test_crowded_maps_name_their_towns_and_keep_their_labels_apart(d):
    load(d, shared(NATIONAL))
    d.dock.messages.clear()
    for town, point in (("Columbus", (40.05, -83.6)), ("Detroit", (42.33, -83.05)), ("San Diego", (32.72, -117.16))):
        move(d, *point)
        look(d, *point, 150)
        d.screenshot(f"map_{town}")
        assert town in texts(d, "Towns and names") and "Site 1" in texts(d, "Sites")
        _assert_labels_are_apart(d)
        for names in (texts(d, "Separation rings"), texts(d, "Stations in the study")):
            assert names and len(names) == len(set(names))


def test_the_edges_of_the_open_ground_are_named(d):
    start_demo(d)
    d.tab(d.dock.where)
    look(d, *SHORT_SITE, 55)
    d.screenshot("map_edges")
    edges = {one["label"] for one in d.rows("Edges of the area") if (one["length_km"] or 0) > 10}
    assert {"DEMO1 240A", "DEMO3 239C3", "DEMO1 240A (73.215)"} <= edges <= set(texts(d, "Edges of the area"))


def test_a_drag_that_starts_on_a_station_still_pans(d):
    start_demo(d)
    drawn(d)
    station, viewport = station_called(d, "DEMO1"), d.canvas.viewport()
    start = d.pixel(*station.point)
    QTest.mousePress(viewport, LEFT, pos=start)
    for step in (0.2, 0.4):
        d.drag_to(station.lat - step, station.lon)
    end = d.pixel(station.lat - 0.4, station.lon)
    QTest.mouseRelease(viewport, LEFT, pos=end)
    drawn(d)
    assert d.pixel(*station.point).y() > start.y() + 15 and not d.dock.aids.clicks.card.isVisible()


class _Tiles(dict):
    def get(self, path):
        image, data = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
        image.fill(QColor("#00c000"))
        data.open(QIODevice.OpenModeFlag.WriteOnly)
        image.save(data, "PNG")
        return bytes(data.data())


def _shows_tiles(d):
    colour = colour_at(d, 38.1, -91.9)
    return colour.green() > colour.red() + 50


def _with_street_map(d, server):
    start_demo(d)
    server.files = _Tiles()
    d.answer(lambda dialog: (dialog.address.setText(server.address + "/{z}/{x}/{y}.png"), dialog.accept()))
    choose_from_menu(d.dock.stations.data, "Address of the street map")
    from broadcast_spacing.plugin.layers import settings

    assert settings.STREET_MAP_ADDRESS.get().startswith(server.address)
    look(d, *SHORT_SITE, 100)
    assert not server.requests and not _shows_tiles(d)
    d.click(d.dock.aids.street_map)


def test_one_click_puts_the_street_map_under_everything_with_its_credit(d):
    with FakeFiles() as server:
        _with_street_map(d, server)
        d.screenshot("map_street")
        assert _shows_tiles(d) and d.canvas.layers()[-1].name().startswith("OpenStreetMap")
        assert d.dock.aids.credit.isVisible() and "© OpenStreetMap contributors" in d.dock.aids.credit.text()
        d.click(d.dock.aids.street_map)
        assert not _shows_tiles(d) and texts(d, "Towns and names") and not d.dock.aids.credit.isVisible()


def test_the_land_comes_back_when_a_saved_street_map_is_unticked(d):
    with FakeFiles() as server:
        _with_street_map(d, server)
        reopen(d, save(d, d.folder / "study" / "a.qgz"))
        look(d, *SHORT_SITE, 100)
        assert _shows_tiles(d) and d.dock.aids.street_map.isChecked()
        d.project.layerTreeRoot().children()[-1].setItemVisibilityChecked(False)
        assert colour_at(d, 38.1, -91.9).name() == "#fbfaf5" and not d.dock.aids.street_map.isChecked()


def test_a_verdict_that_comes_while_the_map_is_drawn_reaches_the_map(d):
    def markers():
        """Not the whole picture: QGIS does not place its labels alike each time."""
        picture = d.canvas.viewport().grab().toImage()
        return [picture.pixel(d.pixel(*one.proposal.point)) for one in d.session.book.sites.values()]

    start_demo(d)
    d.draw_map()
    judged = markers()
    d.canvas.redrawAllLayers()
    end = time.monotonic() + 60
    while not d.canvas.isDrawing():
        assert time.monotonic() < end
        QApplication.processEvents()
    time.sleep(1)  # as when the panel is busy: the layers are drawn meanwhile, and then the labels
    QApplication.processEvents()
    time.sleep(1)
    d.session.book.check_all(None)
    d.settle()
    d.draw_map()
    shown = markers()
    d.canvas.redrawAllLayers()
    d.draw_map()
    assert shown == markers() != judged
