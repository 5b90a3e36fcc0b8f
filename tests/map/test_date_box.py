import pytest
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from broadcast_spacing.plugin.core.station import Source
from broadcast_spacing.plugin.gui.data_dialogs import DateBox, DatesDialog

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.mark.parametrize("keys", ["2024-03-05", "20240305"])
def test_a_date_can_be_typed_over_not_known(keys):
    box = DateBox()
    QTest.keyClicks(box, keys)
    box.interpretText()
    assert box.text() == "2024-03-05"


def test_the_delete_key_makes_a_date_unknown():
    box = DateBox("2024-03-05")
    QTest.keyClick(box, Qt.Key.Key_Delete)
    assert box.text() == ""


def test_a_date_before_the_file_s_newest_record_is_refused():
    source = Source("key", "fmq.txt", "2026-01-01", newest_record="2016-12-01")
    dialog = DatesDialog(None, [source])
    dialog.boxes[source].setText("2015-01-01")
    dialog.accept()
    assert "has a record of 2016-12-01" in dialog.problem.text() and not dialog.result()


@pytest.mark.parametrize(
    ("name", "date"), [("fm_2024-03-05.csv", "2024-03-05"), ("fm_2999-03-05.csv", ""), ("fm_2024-02-31.csv", "")]
)
def test_the_date_in_a_file_s_name_is_offered(name, date):
    source = Source("key", name, "2026-01-01")
    dialog = DatesDialog(None, [source])
    assert dialog.boxes[source].text() == date
