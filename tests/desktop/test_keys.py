"""The keyboard, which the panel shares with QGIS's own shortcuts."""

import pytest
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from gui.document_steps import CLEAR_SITE, SHORT_SITE, move, press, start_demo
from gui.driver import LEFT

pytestmark = pytest.mark.xdist_group("desktop.window")


def test_the_keys_undo_and_redo_a_step_that_is_named(d):
    start_demo(d)
    name = d.session.site.name
    move(d, *CLEAR_SITE)
    assert d.dock.history.undo.text() == f"Undo move {name}"
    d.screenshot("undo")
    press(d, Qt.Key.Key_Z)
    assert (d.session.site.point, d.dock.history.redo.text()) == (SHORT_SITE, f"Redo move {name}")
    assert "SHORT" in d.banner and d.rows("Sites")[0]["verdict"] == "short"
    press(d, Qt.Key.Key_Y)
    assert d.session.site.point == CLEAR_SITE


def test_the_keys_undo_from_the_channel_box(d):
    start_demo(d)
    box = d.dock.form.channel
    box.setFocus()
    box.lineEdit().selectAll()
    QTest.keyClicks(box, "107.7")
    QTest.keyClick(box, Qt.Key.Key_Return)
    assert d.session.site.channel == 299
    press(d, Qt.Key.Key_Z)
    assert d.session.site.channel == 240


def test_undo_takes_back_a_mistyped_entry_and_no_more(d):
    start_demo(d)
    move(d, *CLEAR_SITE)
    for box, text in ((d.dock.form.channel.lineEdit(), "107.6"), (d.dock.form.coordinates, "38 75 00")):
        for undo in (lambda: press(d, Qt.Key.Key_Z), lambda: d.click(d.dock.history.undo)):
            was = box.text()
            d.type(box, text)
            assert "No verdict" in d.banner and d.dock.history.undo.text() == "Undo the typing"
            undo()
            assert (box.text(), d.session.site.point) == (was, CLEAR_SITE) and "CLEAR" in d.banner


def test_a_town_and_its_height_need_no_mouse(d):
    start_demo(d)
    d.window.activateWindow()
    d.dock.form.locator.setFocus()
    d.wait(d.dock.form.locator.hasFocus, 10)
    for text in ("Rolla, MO", "100 ft"):
        for key in (*text, Qt.Key.Key_Return):
            QTest.keyClick(QApplication.activePopupWidget() or QApplication.focusWidget(), key)
            if popup := QApplication.activePopupWidget():  # as a typist sees it before pressing Enter
                assert QTest.qWaitForWindowExposed(popup)
            d.pause()
        d.settle()
    assert d.session.site.height_agl_m == 30.48


def test_a_click_on_a_tab_gives_the_keys_to_no_box_or_button(d):
    start_demo(d)
    bar = d.dock.tabs.tabBar()
    d.window.activateWindow()
    d.dock.findings.table.setFocus()
    for index in reversed(range(bar.count())):
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(index).center())
        d.pause()
        assert d.window.focusWidget() is bar
