"""What is in sight, with no scrolling, beside QGIS's own bars on a screen of 1366 by 768."""

import pytest
from qgis.core import QgsSettings
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLabel, QLineEdit, QPushButton

from gui.channel_steps import SITE, among_four, open_row
from gui.contour_steps import (
    enter,
    figures,
    get,
    in_demo,
    services,
)
from gui.document_steps import (
    CLEAR_SITE,
    give_height,
    load,
    move,
    start_demo,
)
from gui.exhibit_steps import (
    in_dialog,
    listed,
)
from gui.map_steps import SEATTLE
from gui.protection_steps import (
    columns_in_view,
    drawn,
    settle,
    widen,
)
from gui.site_list_steps import FAR, LOW, TOO_CLOSE, import_towers, lpfm_in, over_terrain
from support import shared

pytestmark = pytest.mark.xdist_group("desktop.window")


def _moved(d, call_sign, *point):
    load(d, shared("data/fm/fmq_seattle_radius_2026.txt"))
    QTest.keyClicks(d.dock.form.locator, call_sign)
    d.dock.form.locator._take_first()
    d.tab(d.dock.antenna)
    with services(d):
        for place in (d.session.site.point, point):
            move(d, *place)
            get(d, lambda dialog: (dialog.around.setChecked(False), dialog.accept()))
            d.forget_answers()  # the question is not always asked


def _box_is_whole(d):
    box = d.dock.banner.verdict
    return box.shown_text == box.text()


def _is_in_view(d, words):
    view = d.dock.antenna.figures
    found = view.document().find(words)
    return not found.isNull() and view.viewport().rect().contains(view.cursorRect(found))


def test_coverage_and_excess_power_need_no_scrolling(d):
    _moved(d, "KEXP", 47.5431, -122.1089)
    enter(d, height_agl_m="200 ft")
    d.screenshot("small_power")
    assert "NOT MET" in d.banner and "power" in d.banner.lower() and _box_is_whole(d), d.banner
    assert d.window.height() == 705
    assert all(_is_in_view(d, words) for words in ("4.7 kW is over the", "kW allowed", "% of Seattle"))


def test_the_tower_that_a_moved_station_needs_is_in_view(d):
    _moved(d, "KLSW", 47.52, -122.13)
    d.screenshot("small_tower")
    assert _is_in_view(d, "An antenna 324 m above ground") and _is_in_view(d, "100 % of Covington")
    assert _is_in_view(d, "Enter the real height.")
    assert "against 92 m today" in figures(d) and "These are the facilities" not in figures(d)


def _fixed_controls(d):
    """Every button, box and list in sight outside the tabs' pages. One that is part of another counts with it."""
    kinds, pages = (QAbstractButton, QComboBox, QLineEdit, QAbstractSpinBox), d.dock.tabs.currentWidget()
    found = [one for one in d.dock.widget().findChildren(kinds) if one.isVisible() and not pages.isAncestorOf(one)]
    return [one for one in found if not isinstance(one.parent(), kinds)]


def _rows_in_view(table):
    return table.viewport().height() // table.verticalHeader().defaultSectionSize()


def _places(d):
    parts = [*_fixed_controls(d), d.dock.banner, d.dock.tabs.tabBar(), d.dock.tabs]
    return [(one.mapTo(d.window, one.rect().topLeft()), one.size()) for one in parts]


def test_few_controls_twelve_rows_and_nothing_that_jumps(d):
    d.open_dock()
    d.settle()
    empty = _places(d)
    assert len(_fixed_controls(d)) <= 15 and d.dock.tabs.count() <= 5
    changes = (
        lambda: start_demo(d),
        lambda: give_height(d, 100),
        lambda: d.type(d.dock.form.coordinates, "nonsense " * 40),
        lambda: d.choose(d.dock.form.service, "FM_TRANSLATOR"),
        lambda: d.type(d.dock.form.locator, "Truth or Consequences"),
        lambda: d.choose(d.dock.form.service, "TV"),
        lambda: d.type(d.dock.form.locator, "DEMO1"),
        lambda: d.session.edit(channel=280, erp_kw=500.0, height_agl_m=3.0),
    )
    for number, change in enumerate(changes):
        change()
        d.settle()
        assert _places(d) == empty, number
    for page in (d.dock.channels, d.dock.findings):
        d.tab(page)
        assert _rows_in_view(page.table) >= 12
    assert (d.window.width(), d.window.height()) == (1366, 705)


def test_all_the_tabs_fit_and_the_window_does_not_grow(d):
    in_demo(d)
    d.screenshot("antenna_demo")
    bar = d.dock.tabs.tabBar()
    assert (d.window.width(), d.window.height()) == (1366, 705)
    assert bar.sizeHint().width() <= d.dock.tabs.width()
    labels = d.dock.antenna.form.findChildren(QLabel)
    assert all(one.sizeHint().width() <= one.width() for one in labels) and labels


@pytest.mark.long
def test_kansas_city_is_offered_a_waiver_first(d):
    d.open_dock()
    d.import_stations(shared("data/fm/national_fm_am_2026-08-17.csv.gz"))
    d.choose(d.dock.form.service, "LPFM")
    d.type(d.dock.form.locator, "Kansas City, MO")
    d.tab(d.dock.channels)
    d.click_row(d.dock.channels.table, 0)
    assert d.session.site.channel == d.dock.channels.offers[0].channel and d.dock.channels.offers[0].showings
    d.screenshot("channels_waiver")
    assert d.window.height() <= 705


def test_a_move_that_is_offered_makes_the_site_clear_and_can_be_undone(d):
    among_four(d)
    d.tab(d.dock.channels)
    open_row(d, 260)
    d.screenshot("channels_move")
    assert d.session.site.point != SITE
    assert "CLEAR" in d.banner
    d.session.history.undo()
    assert d.session.site.point == SITE


def test_azimuth_and_community_need_no_scrolling(d):
    load(d, shared("data/fm/fmq_seattle_radius_2026.txt"))
    move(d, 47.5, -122.1)
    table = d.dock.findings.table
    shown = columns_in_view(table)
    assert {"Station", "Margin", "Dist.", "Req.", "Az.", "Community"} <= set(shown)
    assert table.columnWidth(shown["Community"]) > table.fontMetrics().horizontalAdvance("OLYMPIA, WA")
    assert not table.horizontalScrollBar().isVisible()
    assert d.dock.banner.links.sizeHint().width() <= d.dock.banner.links.width()


def test_a_height_settles_the_demo_and_undo_takes_it_back(d):
    start_demo(d)
    d.screenshot("protection_offer")
    settle(d, metres=100)
    d.screenshot("protection_overlap")
    site = d.session.site
    assert (site.erp_kw, site.haat_m, site.height_agl_m, site.contour_protection) == (None, None, 100, True)
    assert "Contours overlap" in d.banner
    assert {"Contour", "Az.", "Community"} <= set(columns_in_view(d.dock.findings.table))
    assert drawn(d, "overlap") and "Site 40 dBu interfering" in drawn(d, "interfering")
    assert "DEMO1 60 dBu protected" in drawn(d, "protected") and d.window.height() == 705
    for _ in ("the request", "the height"):
        d.click(d.dock.history.undo)
    assert not (d.session.site.has_antenna or d.session.site.contour_protection or d.rows("Contour protection"))
    assert "SHORT-SPACED" in d.banner


def test_a_long_community_keeps_to_one_row(d):
    name = "Truth or Consequences and Elephant Butte"
    (d.folder / "a.csv").write_text(f"call,channel,class,lat,lon,community,state\nKAAA,240,A,33.1,-107.2,{name},NM")
    load(d, d.folder / "a.csv")
    move(d, 33.5, -107.0)
    table = d.dock.findings.table
    d.screenshot("protection_wrapped")
    assert {"Req.", "Community"} <= set(columns_in_view(table))
    assert table.rowHeight(0) < 2 * table.fontMetrics().height()


def test_a_power_outside_the_class_decides_the_outcome(d):
    in_demo(d)
    move(d, *CLEAR_SITE)
    enter(d, erp_kw=0.01, haat_m=30)
    d.screenshot("too_little_power")
    assert "NOT MET" in d.banner and "power" in d.banner and _box_is_whole(d) and d.window.height() == 705


def test_channels_shows_what_it_takes_and_the_limiting_station(d):
    lpfm_in(d, "Rolla, MO")
    d.tab(d.dock.channels)
    d.screenshot("channels_fitted")
    assert {"Takes", "Limited by"} <= set(columns_in_view(d.dock.channels.table))


def test_a_long_message_is_one_line_and_a_button(d):
    start_demo(d)
    d.dock.messages.failure("There is no <b>terrain</b> here. " + "The rest is behind the button. " * 9)
    d.screenshot("long_message")
    (line,) = _in_bar(d, QLabel)
    assert line.text().startswith("There is no <b>terrain</b> here.") and line.sizeHint().width() <= line.width()
    assert [one.text() for one in _in_bar(d, QPushButton)] == ["More…"]


def test_the_end_of_a_task_does_not_cover_a_skipped_row(d):
    key = "minTaskLengthForSystemNotification"
    QgsSettings().setValue(key, 0, QgsSettings.Section.App)
    try:
        import_towers(d)
    finally:
        QgsSettings().remove(key, QgsSettings.Section.App)
    assert any("1 could not be read" in one.text() for one in _in_bar(d, QLabel))


def test_imported_sites_are_in_sight(d):
    import_towers(d)
    d.screenshot("imported_sites")
    table = d.dock.sites.table
    from_top, bar = [one.name for one in table.rows.items[table.rowAt(0) :]], table.verticalScrollBar()
    assert "Tower 0" in (from_top if bar.value() == bar.maximum() else from_top[:3]), from_top  # as far as it scrolls
    assert len({table.rowHeight(line) for line in range(table.rows.rowCount())}) == 1
    assert d.pixel(37.9, -91.8).y() - d.pixel(38.12, -91.8).y() > d.canvas.height() / 2


def _in_bar(d, kind):
    return [one for one in d.iface.messageBar().currentItem().findChildren(kind) if one.text()]


def test_the_answer_and_the_margin_fit_the_default_width(d):
    seattle = {"community": "Seattle", "state": "WA"}
    table = over_terrain(d, LOW, {"height_agl_m": 200.0, **seattle}, FAR, TOO_CLOSE)
    d.screenshot("sites_at_a_glance")
    assert {"Works at", "Margin"} <= set(columns_in_view(table)) and not table.horizontalScrollBar().maximum()


def test_the_dates_of_several_files_are_in_view(d):
    load(d, shared("data/fm/fmq_FL_2016-12.txt.gz"))
    load(d, shared(SEATTLE), "2026-01-01")
    status = d.dock.stations.status
    assert status.text().endswith("1 of 2 sources undated.")
    assert status.shown_text == status.text()


def test_the_checklist_shows_the_shortfall_before_export(d):
    def look(dialog):
        d.screenshot("export checklist", dialog)
        alone = listed(dialog)
        dialog.every_site.setChecked(True)
        return alone, listed(dialog), dialog.frameGeometry().height()

    start_demo(d)
    alone, every, height = in_dialog(d, look)
    assert "Not met: Separation from DEMO1" in alone and "Demo: short site: Not met" in every
    assert height < 720


def test_a_wide_panel_shows_the_remedy(d):
    table = over_terrain(d, {"height_agl_m": 200.0}, FAR, TOO_CLOSE)
    widen(d, 900)
    assert {"By contours", "Limited by", "Remedy"} <= set(columns_in_view(table))
