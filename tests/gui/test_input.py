"""The wheel and the keyboard, in the panel and its dialogs."""

import importlib

from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QApplication, QComboBox

from gui.document_steps import start_demo


def _is_wheel_taken(widget, notches):
    at, buttons, keys = QPointF(5, 5), Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
    event = QWheelEvent(at, at, QPoint(), QPoint(0, 120 * notches), buttons, keys, Qt.ScrollPhase.NoScrollPhase, False)
    QApplication.sendEvent(widget, event)
    return event.isAccepted()


def _all_pass_the_wheel_on(parent):
    boxes = parent.findChildren((QComboBox, QAbstractSpinBox))
    assert boxes
    for box in boxes:
        read = box.currentText if isinstance(box, QComboBox) else box.text
        before = read()
        for notches in (-1, 1):
            assert not _is_wheel_taken(box, notches) and read() == before, box.toolTip()


def test_the_wheel_changes_no_box_of_the_panel(d):
    start_demo(d)
    _all_pass_the_wheel_on(d.dock)


def test_the_wheel_changes_no_box_of_a_form(d):
    start_demo(d)
    d.answer(lambda dialog: (_all_pass_the_wheel_on(dialog), dialog.reject()))
    d.dock.data.ask_download("")
    d.pause()


def test_the_wheel_changes_no_box_of_an_import(d):
    start_demo(d)
    (d.folder / "towers.csv").write_text("name,lat,lon\nTank,38.5,-91.2\n")
    seen = []
    d.answer(d.file(d.folder / "towers.csv"), lambda one: (seen.append(_all_pass_the_wheel_on(one)), one.reject()))
    d.dock.data.ask_import(False)
    d.wait(lambda: seen, 20)


def test_the_wheel_scrolls_the_open_list_of_a_box(d):
    start_demo(d)
    box = d.dock.form.channel
    box.showPopup()
    before = box.view().verticalScrollBar().value()
    _is_wheel_taken(box.view().viewport(), -1)
    after = box.view().verticalScrollBar().value()
    box.hidePopup()
    assert after > before


def _typing(d, text):
    def step(dialog):
        dialog.activateWindow()
        d.pause()
        QTest.keyClicks(dialog.focusWidget(), text)
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    return step


def test_a_dialog_is_filled_in_and_entered_without_the_mouse(d):
    start_demo(d)
    d.tab(d.dock.antenna)
    d.answer(_typing(d, "45"))
    d.dock.protection.ask_height()
    assert d.session.site.height_agl_m == 45


def test_enter_accepts_a_question_that_has_no_box(d):
    start_demo(d)
    form = importlib.import_module("broadcast_spacing.plugin.gui.widgets").FormDialog(d.dock, "Title", "Why", "Yes")
    d.answer(_typing(d, ""))
    assert form.ask()
