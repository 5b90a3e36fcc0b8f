"""Work is kept, and results are in sight on a small screen. Each function of one argument is a behaviour."""

import time

from contour_steps import another_service_here, enter, in_demo
from protection_steps import columns_in_view, settled_demo, widen
from qgis.core import QgsSettings
from qgis.PyQt.QtWidgets import QApplication, QLabel, QPushButton

from document_steps import CLEAR_SITE, SHORT_SITE, move, names, start_demo


def _lpfm_in(d, town):
    start_demo(d)
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, town)


def _own_sites(d, of_demo=2):
    return [one.proposal for one in d.session.book.sites.values()][of_demo:]


def _towers(d, ask=False):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    rows = [f"Tower {number},Rolla,{37.9 + number / 50},-91.8" for number in range(12)]
    (d.folder / "towers.csv").write_text("\n".join(["name,city,lat,lon", *rows, "Typo,Rolla,74.52,-122", "Bad,,38.1,"]))
    d.dock.data.import_sites(d.folder / "towers.csv", previewed=ask)
    d.settle()


def _in_bar(d, kind):
    return [one for one in d.iface.messageBar().currentItem().findChildren(kind) if one.text()]


def another_service_keeps_a_site_that_was_worked_on(d):
    _lpfm_in(d, "Rolla, MO")
    d.tab(d.dock.antenna)
    enter(d, erp_kw=0.05, height_agl_m=40)
    move(d, 37.96, -91.78)
    (finished,) = _own_sites(d)
    d.choose(d.dock.form.service, "TV")
    d.screenshot("another_service")
    d.type(d.dock.form.channel.lineEdit(), "6")
    d.type(d.dock.form.locator, "Sedalia, MO")
    kept, new = _own_sites(d)
    assert kept == finished and (new.name, new.service, new.has_antenna) == ("Sedalia, MO", "TV", False)


def a_site_only_just_placed_takes_another_service(d):
    _lpfm_in(d, "Rolla, MO")
    move(d, 37.96, -91.78)
    for service in ("TV", "DTV"):
        d.choose(d.dock.form.service, service)
    assert [(one.service, one.point) for one in _own_sites(d)] == [("DTV", (37.96, -91.78))]


def another_service_can_be_tried_at_the_same_point(d):
    start_demo(d)
    another_service_here(d, "LPFM")
    assert [(one.service, one.point) for one in _own_sites(d)] == [("LPFM", SHORT_SITE)]


def a_move_brings_the_worst_finding_into_sight(d):
    start_demo(d)
    from broadcast_spacing.plugin.layers import settings

    d.session.change_setting(settings.LISTING_MARGIN, 400.0)
    move(d, *CLEAR_SITE)
    table = d.dock.findings.table
    d.settle()
    d.screenshot("many_findings")
    table.scrollToBottom()
    assert table.rowAt(0) > 0
    move(d, *SHORT_SITE)
    assert table.rows.items[table.rowAt(0)].verdict == "short"


def a_short_spacing_that_contours_clear_stays_first(d):
    settled_demo(d)
    d.session.edit(erp_kw=0.1, haat_m=30.0)
    d.settle()
    assert d.dock.findings.table.rows.items[0].station.call_sign == "DEMO1"
    d.tab(d.dock.sites)
    widen(d, 700)
    d.screenshot("sites_by_contours")
    assert "By contours" in columns_in_view(d.dock.sites.table) and d.dock.sites.table.rows.items[0].contour_km > 0


def a_station_found_again_has_a_name_of_its_own(d):
    start_demo(d)
    for _ in range(3):
        d.type(d.dock.form.locator, "DEMO1")
    assert names(d)[2:] == ["DEMO1", "DEMO1 (2)", "DEMO1 (3)"]


def imported_sites_are_in_sight(d):
    _towers(d)
    d.screenshot("imported_sites")
    table = d.dock.sites.table
    assert table.rows.items[table.rowAt(0)].name == "Tower 0"
    assert len({table.rowHeight(line) for line in range(table.rows.rowCount())}) == 1
    assert d.pixel(37.9, -91.8).y() - d.pixel(38.12, -91.8).y() > d.canvas.height() / 2


def the_preview_doubts_a_far_site_and_shows_a_city_as_unused(d):
    def look(dialog):
        d.screenshot("towers_preview", dialog)
        seen.extend([dialog.assumptions.toPlainText(), dialog.columns.boxes["community"].currentText()])
        dialog.reject()

    seen = []
    d.answer(look)
    _towers(d, True)
    assert "Typo (74.52, -122.00)" in seen[0] and seen[1] == "(none)", seen


def a_verdict_that_comes_while_the_map_is_drawn_reaches_the_map(d):
    def markers():
        """Not the whole picture: QGIS does not place its labels alike each time."""
        picture = d.canvas.viewport().grab().toImage()
        return [picture.pixel(d.pixel(*one.proposal.point)) for one in d.session.book.sites.values()]

    start_demo(d)
    judged = markers()
    d.canvas.redrawAllLayers()
    while not d.canvas.isDrawing():
        QApplication.processEvents()
    time.sleep(1)  # as when the panel is busy: the layers are drawn meanwhile, and then the labels
    QApplication.processEvents()
    time.sleep(1)
    d.session.book.check_all(None)
    d.pause(500)
    d.settle()
    shown = markers()
    d.canvas.redrawAllLayers()
    d.settle()
    assert shown == markers() != judged


def a_station_found_at_the_maps_edge_is_centred(d):
    start_demo(d)
    (station,) = [one for one in d.session.feed.rulebook.stations.records if one.call_sign == "DEMO1"]
    d.type(d.dock.form.locator, "DEMO1")
    d.settle()
    at = d.pixel(*station.point)
    d.canvas.setCenter(d.canvas.getCoordinateTransform().toMapCoordinates(at.x(), at.y() + d.canvas.height() // 2 - 15))
    assert d.pixel(*station.point).y() < 20
    d.type(d.dock.form.locator, "DEMO1")
    d.settle()
    assert (d.pixel(*station.point) - d.canvas.rect().center()).manhattanLength() < 5


def a_long_message_is_one_line_and_a_button(d):
    start_demo(d)
    d.dock.messages.failure("There is no <b>terrain</b> here. " + "The rest is behind the button. " * 9)
    d.screenshot("long_message")
    (line,) = _in_bar(d, QLabel)
    assert line.text().startswith("There is no <b>terrain</b> here.") and line.sizeHint().width() <= line.width()
    assert [one.text() for one in _in_bar(d, QPushButton)] == ["More…"]


def the_end_of_a_task_does_not_cover_a_skipped_row(d):
    key = "minTaskLengthForSystemNotification"
    QgsSettings().setValue(key, 0, QgsSettings.Section.App)
    try:
        _towers(d)
    finally:
        QgsSettings().remove(key, QgsSettings.Section.App)
    assert any("1 could not be read" in one.text() for one in _in_bar(d, QLabel))


def open_ground_stays_unticked(d):
    start_demo(d)
    d.tab(d.dock.where)
    d.screenshot("where_result_first")
    assert d.dock.where.answer.toPlainText().startswith("The nearest fully spaced point")
    d.click(d.dock.where.shown)
    d.tab(d.dock.findings)
    d.tab(d.dock.where)
    assert not d.dock.where.shown.isChecked()


def channels_shows_the_margin_and_the_limiting_station(d):
    _lpfm_in(d, "Rolla, MO")
    d.tab(d.dock.channels)
    d.screenshot("channels_fitted")
    assert {"Remedy", "Margin", "Limited by"} <= set(columns_in_view(d.dock.channels.table))


def a_power_outside_the_class_stands_beside_the_verdict(d):
    in_demo(d)
    move(d, *CLEAR_SITE)
    assert not d.dock.banner.power.isVisible()
    enter(d, erp_kw=0.01, haat_m=30)
    d.screenshot("too_little_power")
    assert d.dock.banner.power.isVisible() and "Too little power or height for Class A" in d.dock.banner.power.text()
    assert "but power and coverage fail" in d.banner and d.window.height() == 705
