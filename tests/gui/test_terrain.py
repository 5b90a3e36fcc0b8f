"""Getting and keeping terrain and Census data."""

import csv
import re

import numpy as np
import pytest
import terrains
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QLabel

from gui import contour_steps as steps
from gui.contour_steps import HILL, agree, contours, enter, figures, get, in_demo, in_seattle, services, shown
from gui.document_steps import move, reopen, save, without_the_plugin
from support import shared


def test_a_site_near_seattle_gets_its_haat_contours_and_share_of_a_real_town(d):
    with (shared("contours/cases/haat_stations.csv")).open() as table:
        kmih = next(row for row in csv.DictReader(table) if row["call"] == "KMIH")
    with services(d):
        in_seattle(d, "Mercer Island, WA")
        move(d, kmih["lat"], kmih["lon"])
        d.screenshot("antenna_estimate")
        get(d, lambda dialog: (d.screenshot("antenna_question", dialog), agree(dialog)))
        assert "has what it needs" in d.dock.messages.last, d.dock.messages.last
        enter(d, erp_kw=6, rcamsl_m=kmih["rcamsl_m"])
        assert float(shown(d, "haat_m")) == pytest.approx(float(kmih["computed_haat_m"]), abs=0.5)
        assert set(contours(d)) == {("Site 1", 60), ("Site 1", 70)}
        assert "covers 100 % of the area of Mercer Island, WA" in figures(d)
        d.session.edit(community="Seattle")
        d.settle()
    town, reach = d.rows("Community")[0].geometry(), contours(d)["Site 1", 70].geometry()
    share = float(re.search(r"covers ([\d.]+) % of the area of Seattle, WA", figures(d))[1])
    assert 10 < share < 80 and share == pytest.approx(100 * town.intersection(reach).area() / town.area(), abs=0.3)
    assert all(words in figures(d) for words in ("USGS 3DEP", "people in", "too coarse for a small town"))
    d.dock.antenna.figures.anchorClicked.emit(QUrl("zoom"))
    d.screenshot("antenna_seattle")


def test_a_study_of_spacing_alone_gets_no_contours_and_no_question(d):
    with services(d) as server:
        in_seattle(d)
        d.tab(d.dock.findings)
        move(d, 47.6, -122.3)
        d.click_row(d.dock.findings.table, 0)
        assert d.session.study.facility is None and not contours(d) and not server.requests


def test_the_demo_has_made_up_terrain_and_a_made_up_town(d):
    in_demo(d)
    assert "made-up terrain" in figures(d) and "Demo Town" in figures(d) and "people in" in figures(d)
    assert [row["source"] for row in d.rows("Community")] == ["DEMO DATA, made up"]


def test_made_up_terrain_does_not_outlive_the_demo(d):
    in_demo(d)
    in_seattle(d)
    assert d.session.contours.basis.terrain is None and "DEMO" not in figures(d)


def test_without_terrain_the_class_maximum_gives_a_marked_estimate(d):
    in_seattle(d)
    assert "Estimate" in figures(d) and "60 dBu 28.3 km" in figures(d)  # 73.211(b): 28 km
    assert "the most that Class A allows, 6 kW, is assumed" in figures(d)
    assert shown(d, "rcamsl_m") == "no terrain"
    assert all("flat-earth estimate" in name for name, _ in contours(d)) and contours(d)


def test_saying_no_downloads_nothing(d):
    with services(d) as server:
        in_seattle(d)
        get(d, lambda dialog: dialog.reject())
        assert not server.requests and "Estimate" in figures(d)


def test_the_question_names_the_services_and_is_asked_once(d):
    said = []
    with services(d):
        in_seattle(d, "")
        get(d, lambda dialog: (said.extend(one.text() for one in dialog.findChildren(QLabel)), agree(dialog)))
        move(d, 47.4, -122.0)
        assert "no terrain here" in figures(d) and not contours(d)
        get(d)
    assert re.search(r"About \d+ MB.*Geological Survey.*Census Bureau", " ".join(said))
    assert len(contours(d)) == 2


def test_a_failed_download_is_said_and_changes_nothing(d):
    with services(d) as server:
        server.fault = lambda path, number: 404
        in_seattle(d)
        get(d, agree)
    assert "no terrain here" in d.dock.messages.last and "Estimate" in figures(d)


def stalled_download(d, server):
    server.fault = lambda path, number: "silent"
    in_seattle(d)
    d.answer(agree)
    d.click(d.dock.antenna.get)
    d.wait(lambda: server.requests)


def test_a_download_can_be_cancelled(d):
    with services(d) as server:
        stalled_download(d, server)
        d.screenshot("antenna_busy")
        d.take_step("cancel")
        d.wait(d.dock.antenna.get.isVisible, 10)
    assert "Cancelled" in d.dock.messages.last


def test_the_cache_shows_its_size_and_can_be_cleared(d):
    with services(d):
        in_seattle(d, "")
        get(d, agree)
    said = []

    def clear(dialog):
        d.screenshot("antenna_sources", dialog)
        said.append(dialog.cache.text())
        dialog.clear.click()
        said.append(dialog.cache.text())

    steps.sources(d, clear)
    assert [text.startswith("0.0 MB of terrain") for text in said] == [False, True]
    assert not list((steps.profile() / "terrain").iterdir())


def test_a_raster_in_feet_gives_the_same_haat_as_in_metres(d):
    in_seattle(d, "")
    move(d, 47.5, -122.4)
    steps.use_layer(d, steps.raster(d, "metres.tif", steps.puget()))
    enter(d, rcamsl_m=200)
    in_metres = float(shown(d, "haat_m"))
    steps.use_file(d, steps.raster(d, "feet.tif", steps.puget() / 0.3048))
    assert float(shown(d, "haat_m")) == pytest.approx(in_metres, abs=0.2) and "feet.tif" in figures(d)
    assert [path.name for path in d.folder.glob("feet*")] == ["feet.tif"]


def test_a_raster_that_may_be_in_feet_asks(d):
    in_seattle(d, "")
    path = terrains.write_raster(d.folder / "high.tif", np.full((60, 60), 10_000.0), (-140, 0.01, 0, 40, 0, -0.01))
    move(d, 39.7, -139.7)
    steps.use_file(d, path, lambda dialog: (dialog.unit.setCurrentIndex(1), dialog.accept()))
    enter(d, height_agl_m=2)
    assert shown(d, "rcamsl_m") == "3050.0"


def test_a_hillshade_is_refused(d):
    in_seattle(d, "")
    steps.use_file(d, steps.raster(d, "shade.tif", (steps.puget() % 255).astype("uint8")))
    assert "hillshade" in d.dock.messages.last and "Estimate" in figures(d)


def test_outlines_and_population_can_come_from_the_users_layers(d):
    in_seattle(d, "Boxville, WA")
    layer = d.project.addMapLayer(steps.square("Boxville", 47.6, -122.37, 0.02))
    steps.use_file(d, steps.raster(d, "metres.tif", steps.puget()))
    steps.sources(
        d, lambda one: [box.setCurrentIndex(box.findData(layer.id())) for box in (one.outlines, one.population)]
    )
    assert "covers 100 % of the area of Boxville" in figures(d) and "1,234 people" in figures(d)


def test_save_as_stands_alone(d):
    first = steps.downloaded_study(d)
    steps.on_another_computer(d, first)
    move(d, HILL[0] + 0.001, HILL[1])
    before = figures(d)
    second = save(d, d.folder / "other" / "b.qgz")
    (d.folder / "study moved").rename(d.folder / "gone")
    steps.on_another_computer(d, second)
    assert figures(d) == before and "USGS" in before


def test_the_users_raster_is_not_needed_once_the_project_is_saved(d):
    in_seattle(d, "")
    steps.use_file(d, steps.raster(d, "mine.tif", steps.puget()))
    enter(d, height_agl_m=40)
    path = save(d, d.folder / "study" / "a.qgz")
    move(d, HILL[0] + 0.001, HILL[1])
    before = figures(d)
    (d.folder / "mine.tif").unlink()
    steps.on_another_computer(d, path)
    move(d, HILL[0] + 0.001, HILL[1])
    assert figures(d) == before and len(contours(d)) == 2


def test_a_lost_terrain_file_is_said(d):
    in_demo(d)
    path = save(d, d.folder / "study" / "a.qgz")
    (path.parent / "a terrain.tif").write_bytes(b"damaged")
    reopen(d, path)
    assert "a terrain.tif, is missing or damaged" in d.dock.messages.last


def test_saving_again_writes_no_second_terrain(d):
    in_demo(d)
    path = save(d, d.folder / "study" / "a.qgz")
    enter(d, erp_kw=2)
    save(d)
    reopen(d, path)
    enter(d, erp_kw=3)
    save(d)
    assert [one.name for one in path.parent.glob("*.tif")] == ["a terrain.tif"]


def test_the_saved_project_draws_its_contours_without_the_plugin(d):
    in_demo(d)
    layers = without_the_plugin(save(d, d.folder / "study" / "a.qgz"))
    assert [row["field_dbu"] for row in layers["Contours"]] == [60, 70] and len(layers["Community"]) == 1


def test_work_that_ends_in_the_background_leaves_typing_alone(d):
    in_demo(d)
    d.dock.tabs.setCurrentWidget(d.dock.where)
    d.dock.show_details()
    QApplication.setActiveWindow(d.dock.details.window())
    d.dock.details.facility.setFocus()
    QTest.keyClicks(d.dock.details.facility, "123")
    assert d.session.contours.covering.is_awaited
    d.settle()
    assert d.session.contours.covering.limit and d.dock.details.facility.text() == "123"


def test_closing_the_project_stops_the_work_in_hand(d):
    with services(d) as server:
        stalled_download(d, server)
        d.iface.newProject(False)
        d.wait(lambda: not QgsApplication.taskManager().countActiveTasks(), 10)
    assert d.session.contours.basis.terrain is None and d.dock.antenna.get.isVisible()
