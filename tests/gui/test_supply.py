"""Downloads, the user's rasters and the limit of community coverage."""

import sys
from unittest.mock import patch

import numpy as np
import terrains
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QPushButton

from gui import contour_steps as steps
from gui.contour_steps import agree, enter, figures, get, in_seattle, services, shown
from gui.document_steps import load, move, save
from gui.protection_steps import among, settle
from support import shared


def without_around():
    return lambda dialog: (dialog.around.setChecked(False), dialog.accept())


def has_terrain_around(d, lat, lon):
    contours = d.session.contours
    west, south, east, north = contours.counted.covering_bounds
    assert west < lon < east and south < lat < north
    return any(map(contours.basis.terrain.chunk, contours.basis.terrain.lattice.keys([(lon, lat, lon, lat)])))


def test_one_click_gets_the_terrain_around_the_community(d):
    with services(d):
        load(d, shared("data/fm/fmq_seattle_radius_2026.txt"))
        d.dock.form.locator.chosen.emit(d.session.feed.rulebook.stations.search("KEXP")[0])
        d.tab(d.dock.antenna)
        get(d, agree)
    assert has_terrain_around(d, 47.2, -122.9) and "again" not in d.dock.messages.last


def _guessing_low(d, **more):
    actions = sys.modules[type(d.dock.antenna.terrain).__module__]
    return patch.multiple(actions, _ASK_AGAIN_MB=1, _BEYOND_REACH=0.1, **{"_LEEWAY": 1, **more})


def _offer(d):
    buttons = d.iface.messageBar().currentItem().findChildren(QPushButton)
    return next(one for one in buttons if one.text().startswith("Get it (about"))


def test_ground_that_proves_much_larger_is_named_and_not_asked_about_again(d):
    asked_again = []
    in_seattle(d, "Mercer Island, WA")
    with services(d), _guessing_low(d):
        get(d, agree, lambda dialog: (asked_again.append(True), dialog.reject()))
    assert not asked_again and "Terrain is lacking around Mercer Island, WA" in d.dock.messages.last
    assert steps.contours(d) and not has_terrain_around(d, 47.55, -121.95)


def test_the_ground_that_was_left_comes_at_one_click(d):
    in_seattle(d, "Mercer Island, WA")
    with services(d), _guessing_low(d):
        get(d, agree)
        d.click(_offer(d))
        d.settle()
    assert has_terrain_around(d, 47.55, -121.95) and "has what it needs" in d.dock.messages.last


def test_a_station_whose_ground_was_left_is_named(d):
    with services(d):
        among(d, "KNEAR,11,FM,241,A,47.20,-121.70,3,90,,")
        with _guessing_low(d, _LEEWAY=0.01):
            settle(d, agree, metres=30)
    assert "Terrain is lacking around KNEAR." in d.dock.messages.last and _offer(d)


def test_a_station_whose_ground_cannot_be_had_is_named(d):
    with services(d):
        among(d, "KNEAR,11,FM,241,A,47.20,-121.70,3,90,,", "KSOUTH,12,FM,240,A,46.70,-122.40,3,90,,")
        settle(d, agree, metres=30)
    assert d.dock.messages.last.startswith("Terrain is lacking around KSOUTH."), d.dock.messages.last


def test_a_site_moved_during_the_download_is_not_said_to_have_its_terrain(d):
    def agree_and_move(dialog):
        dialog.accept()
        QTimer.singleShot(0, lambda: d.session.place(d.session.site.moved(47.4, -121.3)))

    with services(d):
        in_seattle(d, "")
        enter(d, erp_kw=1, height_agl_m=30)
        get(d, agree_and_move)
    assert "Terrain is lacking around the site" in d.dock.messages.last, d.dock.messages.last


def test_declining_the_terrain_around_the_community_is_remembered(d):
    ticks = []
    with services(d):
        in_seattle(d, "Mercer Island, WA")
        enter(d, erp_kw=6, haat_m=100)
        get(d, without_around())
        move(d, 47.64, -122.45)
        get(d)
        assert not has_terrain_around(d, 47.55, -121.95) and steps.contours(d)
        get(d, lambda dialog: (ticks.append(dialog.around.isChecked()), dialog.around.setChecked(True), agree(dialog)))
    assert ticks == [False] and has_terrain_around(d, 47.55, -121.95)


def with_own_terrain(d, community):
    in_seattle(d, community)
    steps.use_file(d, steps.raster(d, "mine.tif", steps.puget()))
    enter(d, height_agl_m=40)
    return figures(d)


def test_a_raster_of_another_place_is_refused_and_the_terrain_stays(d):
    before = with_own_terrain(d, "")
    steps.use_file(d, shared("data/terrain/N44W072.hgt"))
    said = d.dock.messages.last
    assert "does not reach the site" in said and "44.00° N to 45.00° N, 72.00° W to 71.00° W" in said, said
    assert "16 km all around it: 47.49° N to 47.78° N" in said and figures(d) == before, said


def test_a_raster_that_is_too_small_is_refused(d):
    before = with_own_terrain(d, "")
    transform = (-122.5, 1 / 1200, 0, 47.75, 0, -1 / 1200)
    steps.use_file(d, terrains.write_raster(d.folder / "bit.tif", steps.puget()[300:540, 600:900], transform))
    assert "too small" in d.dock.messages.last and figures(d) == before, d.dock.messages.last


def test_a_raster_taken_as_metres_can_be_declared_to_be_in_feet(d):
    in_seattle(d, "")
    move(d, 39.7, -139.7)
    path = terrains.write_raster(d.folder / "a.tif", np.full((60, 60), 1000.0), (-140, 0.01, 0, 40, 0, -0.01))
    steps.use_file(d, path)
    enter(d, height_agl_m=2)
    assert shown(d, "rcamsl_m") == "1002.0"
    steps.sources(d, lambda dialog: (d.choose(dialog.unit, "feet"), d.screenshot("sources_unit", dialog)))
    assert shown(d, "rcamsl_m") == "306.8"
    steps.use_file(d, path)
    assert shown(d, "rcamsl_m") == "1002.0"


def test_an_export_takes_the_limit_that_the_panel_has(d):
    steps.in_demo(d)
    d.tab(d.dock.where)
    d.settle()
    uncovered = d.session.area.shades["community not covered"]
    facility = sys.modules[type(d.session.contours.counted).__module__]
    with patch.object(facility, "covering_limit", side_effect=AssertionError("it was searched for again")):
        exhibit = d.dock.exports.export().build()
    areas = next(layer for layer in exhibit.layers if "shade" in layer.fields().names())
    drawn = next(one for one in areas.getFeatures() if one["shade"] == "community not covered")
    assert abs(drawn.geometry().area() / uncovered.area - 1) < 0.01


def test_a_limit_that_is_out_of_date_is_not_exported(d):
    steps.in_demo(d)
    d.tab(d.dock.where)
    d.settle()
    contours = d.session.contours
    d.session.place(d.session.site.moved(d.session.site.lat + 0.05, d.session.site.lon))
    assert contours.covering.limit and contours.covering.lent_to(contours.counted) is contours.counted


def test_saving_the_terrain_shows_the_wait_cursor(d):
    steps.in_demo(d)
    keeping, cursors = sys.modules[type(d.session.contours).__module__].keeping, []
    with patch.object(keeping, "save", lambda *_: cursors.append(QApplication.overrideCursor().shape())):
        save(d, d.folder / "study" / "a.qgz")
    assert cursors == [Qt.CursorShape.WaitCursor] and QApplication.overrideCursor() is None


def test_an_outline_edited_during_a_download_is_read_again(d):
    def agree_and_edit(dialog):
        dialog.accept()
        QTimer.singleShot(0, edit)

    def edit():
        layer.startEditing()
        layer.translateFeature(next(layer.getFeatures()).id(), 0.0, 0.25)
        layer.commitChanges()

    in_seattle(d, "Boxville, WA")
    layer = d.project.addMapLayer(steps.square("Boxville", 47.6, -122.37, 0.02))
    steps.sources(d, lambda one: one.outlines.setCurrentIndex(one.outlines.findData(layer.id())))
    with services(d):
        get(d, agree_and_edit)
    assert round(d.session.contours.counted.community.place.outline.bounds[1], 2) == 47.85


def test_stations_that_are_read_again_leave_typing_alone(d):
    steps.in_demo(d)
    d.tab(d.dock.details)
    d.dock.details.activateWindow()
    d.dock.details.facility.setFocus()
    d.wait(d.dock.details.facility.hasFocus, 10)
    QTest.keyClicks(d.dock.details.facility, "123")
    d.session.feed.layer.dataChanged.emit()
    d.pause(400)
    d.settle()
    assert d.dock.details.facility.text() == "123"
