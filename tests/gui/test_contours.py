"""Antennas, contours and coverage."""

import re
import subprocess

import numpy as np
import pytest
from qgis.core import QgsPointXY
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QPlainTextEdit

import support
from gui import contour_steps as steps
from gui.contour_steps import CARDIOID, HILL, contours, enter, figures, in_demo, in_seattle, services, shown
from gui.document_steps import CLEAR_SITE, move, reopen, save, without_the_plugin
from gui.driver import LEFT

SHORT = "Demo: short site"


def test_a_height_takes_the_place_of_the_others(d):
    in_demo(d)
    enter(d, haat_m=80)
    enter(d, height_agl_m="100 ft")
    assert (d.session.site.haat_m, d.session.site.height_agl_m) == (None, pytest.approx(30.48))


def test_an_edit_of_the_antenna_is_a_named_step(d):
    in_demo(d)
    enter(d, erp_kw=3)
    assert d.session.history.stack.undoText() == f"change the ERP of {SHORT}"
    d.session.history.undo()
    assert d.session.site.erp_kw is None and shown(d, "erp_kw") == "6 (assumed)"


def test_a_figure_that_cannot_be_right_is_refused(d):
    in_demo(d)
    for text in ("six", "6000", "-1"):
        d.dock.messages.last = ""
        enter(d, erp_kw=text)
        assert d.session.site.erp_kw is None and d.dock.messages.last


def test_too_much_power_for_the_height_is_warned_of(d):
    in_demo(d)
    enter(d, erp_kw=6, haat_m=150)
    assert "more than Class A allows" in figures(d) and "Class C3 facilities" in figures(d)
    assert support.figures(d.session.study.warnings, "power_above_class")["haat_m"] == 150


def test_a_moving_station_brings_its_facilities_and_says_so(d):
    in_seattle(d, "")
    d.dock.form.locator.chosen.emit(d.session.feed.rulebook.stations.search("KAAA")[0])
    move(d, *HILL)
    d.tab(d.dock.antenna)
    assert (shown(d, "erp_kw"), shown(d, "haat_m")) == ("3", "90 (assumed)") and "HAAT of KAAA" in figures(d)


def test_a_move_studied_for_spacing_alone_gets_no_contours(d):
    in_seattle(d, "")
    d.tab(d.dock.findings)
    d.dock.form.locator.chosen.emit(d.session.feed.rulebook.stations.search("KAAA")[0])
    move(d, *HILL)
    assert d.session.site.erp_kw == 3 and d.session.study.facility is None and not contours(d)


def pattern(d, fill):
    d.answer(lambda dialog: (fill(dialog), dialog.accept()))
    d.click(d.dock.antenna.pattern)


def test_a_pasted_pattern_is_rotated_and_shapes_the_contour(d):
    def fill(dialog):
        dialog.text.setPlainText(CARDIOID)
        dialog.rotation.setValue(90)
        d.screenshot("antenna_pattern", dialog)
        assert "meets 73.316" in dialog.check.toPlainText() and dialog.plot.fields[270] == 0.5

    in_seattle(d, "")
    pattern(d, fill)
    box = next(iter(contours(d).values())).geometry().boundingBox()
    assert box.xMaximum() - HILL[1] > 1.3 * (HILL[1] - box.xMinimum())


def test_a_pattern_from_a_file_is_checked_against_73_316(d):
    def fill(dialog):
        d.answer(d.file(d.folder / "deep.txt"))
        dialog.open_file.click()

    in_demo(d)
    (d.folder / "deep.txt").write_text(CARDIOID.replace("180 0.500", "180 0.100"))
    d.answer(lambda dialog: (fill(dialog), dialog.accept()))
    d.click(d.dock.antenna.pattern)
    assert "20.00 dB below the maximum" in figures(d)


def test_a_pattern_that_cannot_be_read_is_not_taken(d):
    def step(dialog):
        dialog.text.setPlainText(CARDIOID[:100])
        dialog.accept()
        assert dialog.isVisible() and dialog.problem.text()
        dialog.reject()

    in_demo(d)
    d.answer(step)
    d.click(d.dock.antenna.pattern)
    assert not d.session.site.pattern


def test_the_radials_can_be_copied_and_have_a_profile(d):
    def step(dialog):
        dialog.table.selectRow(3)
        d.screenshot("antenna_radials", dialog)
        assert "135°" in dialog.caption.text() and np.isfinite(dialog.plot.metres).sum() > 100
        dialog.copy.click()
        dialog.accept()

    in_demo(d)
    d.answer(step)
    d.click(d.dock.antenna.radials)
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()[1:9]]
    assert [int(row[0]) for row in rows] == list(range(0, 360, 45))
    assert np.mean([float(row[2]) for row in rows]) == pytest.approx(100, abs=0.05)


def test_all_the_figures_can_be_read_in_a_window(d):
    in_demo(d)
    d.dock.antenna.figures.anchorClicked.emit(QUrl("all"))
    (text,) = [one.toPlainText() for one in d.dock.antenna.findChildren(QPlainTextEdit) if one.isVisible()]
    assert "100 m HAAT" in text and "Demo Town" in text and "Zoom" not in text


def test_a_station_selected_among_the_findings_gets_its_contour(d):
    in_demo(d)
    d.tab(d.dock.findings)
    d.click_row(d.dock.findings.table, 0)
    assert ("DEMO1 240A", 60) in contours(d) and d.dock.findings.table.selected_items()
    d.tab(d.dock.antenna)
    d.screenshot("antenna_station")
    assert d.dock.antenna.whose.currentText().startswith("Site") and ("DEMO1 240A", 60) in contours(d)
    d.session.select(list(d.session.book.sites)[1])
    assert ("DEMO1 240A", 60) not in contours(d)


def test_a_stations_antenna_is_entered_by_call_sign_undone_and_saved(d):
    in_demo(d)
    d.type(d.dock.antenna.whose.lineEdit(), "demo3")
    before = contours(d)["DEMO3 239C3", 60]["area_km2"]
    enter(d, erp_kw=0.5)
    after = contours(d)["DEMO3 239C3", 60]["area_km2"]
    assert after < before / 2 and d.session.history.stack.undoText() == "change the ERP of DEMO3"
    d.session.history.undo()
    assert contours(d)["DEMO3 239C3", 60]["area_km2"] == before and d.session.site.erp_kw is None
    d.session.history.redo()
    reopen(d, save(d, d.folder / "study" / "a.qgz"))
    assert contours(d)["DEMO3 239C3", 60]["area_km2"] == after


def test_contours_follow_a_drag(d):
    in_demo(d)
    d.click(d.dock.form.pick)
    QTest.mousePress(d.canvas.viewport(), LEFT, pos=d.pixel(*CLEAR_SITE))
    for point in ((38.6, -91.4), (38.9, -91.7)):
        d.drag_to(*point)
        middle, cursor = d.dock.dragged.lines[0].points.boundingRect().center(), d.pixel(*point)
        assert abs(middle.x() - cursor.x()) + abs(middle.y() - cursor.y()) < 15
    d.screenshot("antenna_drag")
    assert "covers 0 %" in figures(d)
    QTest.mouseRelease(d.canvas.viewport(), LEFT, pos=d.pixel(38.9, -91.7))
    assert not d.dock.dragged.lines and contours(d)[SHORT, 70].geometry().contains(QgsPointXY(-91.7, 38.9))


def test_a_shortfall_decides_the_outcome_and_is_in_the_list(d):
    in_demo(d)
    move(d, *CLEAR_SITE)
    enter(d, erp_kw=0.1)
    d.tab(d.dock.sites)
    d.screenshot("antenna_sites")
    assert "NOT ESTABLISHED (73.315(a))" in d.banner  # the height is assumed, and a greater one may cover
    d.session.edit(haat_m=100.0)
    assert "NOT MET (73.315(a))" in d.banner and d.session.study.verdict == "clear"
    assert [line.coverage.partition(",")[0] for line in d.dock.sites.table.rows.items] == ["short", "as assumed"]


def test_the_nearest_point_covers_the_community(d):
    in_demo(d)
    move(d, 38.35, -91.3)
    assert d.session.study.facility.shortfall
    d.tab(d.dock.where)
    d.screenshot("antenna_where")
    assert "community limit" in [row["shade"] for row in d.rows("Area to locate")]
    d.click(d.dock.where.move_site)
    d.tab(d.dock.antenna)
    assert "CLEAR" in d.banner and "covers 100 %" in figures(d)


def test_an_export_has_the_facility_of_the_screen(d):
    in_demo(d)
    enter(d, erp_kw=0.25, height_agl_m=47)
    d.dock.exports.export(every_site=True, with_area=False).write("PDF", d.folder / "a.pdf")
    text = subprocess.run(["pdftotext", d.folder / "a.pdf", "-"], capture_output=True, text=True, check=True).stdout
    share = re.search(r"covers [\d.]+ % of the area of Demo Town", figures(d))[0]
    assert all(words in " ".join(text.split()) for words in (share, "0.25 kW", "47 m above ground", "made-up terrain"))


def test_a_tv_site_asks_for_its_power_and_then_has_the_tv_contours(d):
    in_demo(d)
    steps.another_service_here(d, "DTV")
    d.session.edit(channel=20)
    assert "An ERP and a height are needed" in figures(d) and not contours(d)
    enter(d, erp_kw=100, height_agl_m=200)
    assert sorted(level for _, level in contours(d)) == [41, 48]  # 73.619(c), 73.618(a)


def test_an_lpfm_site_has_no_community_to_cover(d):
    in_demo(d)
    steps.another_service_here(d, "LPFM")
    assert [level for _, level in contours(d)] == [60] and not d.rows("Community") and "0.1 kW" in figures(d)


def test_choosing_no_terrain_goes_back_to_spacing_alone(d):
    in_demo(d)
    steps.sources(d, lambda dialog: dialog.terrain.setCurrentIndex(dialog.terrain.findText("No terrain")))
    assert "Estimate" in figures(d)
    d.tab(d.dock.findings)
    assert d.session.study.facility is None and not contours(d)


def test_a_long_list_gets_terrain_and_coverage_for_all_its_sites(d):
    with services(d):
        in_seattle(d)
        site = d.session.site._replace(community="Mercer Island")
        d.session.add_sites(
            [site.moved(47.57 - number / 60, -122.22)._replace(name=f"T{number}") for number in range(13)]
        )
        d.answer(steps.agree)
        d.dock.antenna.get.menu().actions()[1].trigger()
        d.settle()
    words = {line.name: line.coverage for line in d.dock.sites.table.rows.items}
    assert all(words.values()) and words["T0"] == "as assumed, 100 %" and words["T12"].startswith("short")


def test_an_edit_of_the_users_outline_is_taken_up(d):
    in_seattle(d, "Boxville, WA")
    layer = d.project.addMapLayer(steps.square("Boxville", 47.6, -122.37, 0.02))
    steps.sources(d, lambda dialog: dialog.outlines.setCurrentIndex(dialog.outlines.findData(layer.id())))
    assert "covers 100 %" in figures(d)
    layer.startEditing()
    layer.translateFeature(next(layer.getFeatures()).id(), 0.0, -0.5)
    layer.commitChanges()
    d.settle()
    assert "covers 0 %" in figures(d)


def test_a_save_does_not_wait_for_the_coverage_of_a_long_list(d):
    in_demo(d)
    d.session.add_sites([d.session.site._replace(name=f"T{number}") for number in range(12)])
    layers = without_the_plugin(save(d, d.folder / "study" / "a.qgz"))
    assert [row["community_pct"] for row in layers["Sites"]] == [100] * 14
