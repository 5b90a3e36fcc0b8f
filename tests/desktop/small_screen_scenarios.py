"""What the panel shows with no scrolling, under the tallest banner."""

from contour_steps import enter, figures, get, in_demo, services
from qgis.PyQt.QtTest import QTest

from document_steps import load, move


def _moved(d, call_sign, *point):
    load(d, d.shared / "data/fm/fmq_seattle_radius_2026.txt")
    QTest.keyClicks(d.dock.form.locator, call_sign)
    d.dock.form.locator._take_first()
    d.tab(d.dock.antenna)
    with services(d):
        for place in (d.session.site.point, point):
            move(d, *place)
            get(d, lambda dialog: (dialog.around.setChecked(False), dialog.accept()))
            d.round += 1  # the question is not always asked


def _is_in_view(d, words):
    view = d.dock.antenna.figures
    found = view.document().find(words)
    return not found.isNull() and view.viewport().rect().contains(view.cursorRect(found))


def coverage_and_excess_power_need_no_scrolling(d):
    _moved(d, "KEXP", 47.5431, -122.1089)
    enter(d, height_agl_m="200 ft")
    d.screenshot("small_power")
    line = d.dock.banner.shortfall
    assert line.text().endswith("100 %, but too much power") and line.sizeHint().width() <= line.width()
    assert d.window.height() == 705
    assert all(_is_in_view(d, words) for words in ("4.7 kW is over the", "kW allowed", "% of Seattle"))


def the_tower_that_a_moved_station_needs_is_in_view(d):
    _moved(d, "KLSW", 47.52, -122.13)
    d.screenshot("small_tower")
    assert _is_in_view(d, "An antenna 324 m above ground") and _is_in_view(d, "100 % of Covington")
    assert _is_in_view(d, "Enter the real height.")
    assert "against 92 m today" in figures(d) and "These are the facilities" not in figures(d)


def a_long_step_is_elided_on_the_undo_button(d):
    in_demo(d)
    enter(d, haat_m=80)
    d.screenshot("small_undo")
    undo = d.dock.history.undo
    assert undo.shown_text.endswith("…") and undo.text().startswith(undo.shown_text[:-1])
    assert undo.fontMetrics().horizontalAdvance(undo.shown_text) < undo.width() - undo.iconSize().width()
