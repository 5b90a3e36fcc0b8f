"""The top of the panel: the stations' date, the search for a town, and a list of towers."""

from qgis.PyQt.QtCore import QDate, QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

from gui.document_steps import load, move, start_demo, stations_file
from gui.map_steps import SEATTLE, moved_station
from support import shared


def _set_date(d, fill):
    d.answer(lambda dialog: (fill(next(iter(dialog.boxes.values()))), dialog.accept()))
    d.click(d.dock.stations.date)
    d.settle()


def test_houston_offers_texas_first(d):
    start_demo(d)
    locator = d.dock.form.locator
    QTest.keyClicks(locator, "Houston")
    popup = QApplication.activePopupWidget()
    assert max(map(popup.fontMetrics().horizontalAdvance, locator.matches)) < popup.viewport().width()
    QTest.keyClick(locator, Qt.Key.Key_Return)
    d.settle()
    assert d.session.site.name == "Houston, TX"


def test_a_file_s_date_is_picked_in_place_and_can_be_undone(d):
    load(d, shared(SEATTLE))
    assert "undated" in d.dock.stations.status.text()
    today = QDate.currentDate()

    def pick(box):
        QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(box.width() - 8, box.height() // 2))
        calendar = box.calendarWidget()
        assert calendar.isVisible() and calendar.yearShown() == today.year()
        calendar.setSelectedDate(today)
        calendar.activated.emit(today)

    _set_date(d, pick)
    d.screenshot("bar_dated")
    assert f"data of {today.toString('yyyy-MM-dd')}, 0 days old" in d.dock.stations.status.text()
    d.session.history.undo()
    d.settle()
    assert "undated" in d.dock.stations.status.text()


def test_a_typed_date_reaches_the_next_project(d):
    load(d, stations_file(d, "table.csv", ("KAAA", 240, 38.0)))
    _set_date(d, lambda box: (QTest.keyClicks(box, "2024-03-05"), box.interpretText()))
    d.iface.newProject(False)
    d.settle()
    assert "data of 2024-03-05" in d.dock.stations.status.text()


def test_dating_a_table_keeps_the_statement_that_it_is_complete(d):
    load(d, stations_file(d, "table.csv", ("KAAA", 240, 38.0)))
    move(d, 39.5, -98.5)
    d.session.state_completeness(True)
    _set_date(d, lambda box: box.setText("2024-03-05"))
    assert d.session.study.verdict == "clear" and "2024-03-05" in d.dock.stations.status.text()


def _towers(d, *lines):
    moved_station(d)
    (d.folder / "towers.csv").write_text("\n".join(lines))
    d.dock.data.import_sites(d.folder / "towers.csv")
    d.settle()
    return [(one.proposal.community, one.proposal.state) for one in d.session.book.sites.values()][1:]


def test_imported_towers_take_the_community_of_the_station_in_hand(d):
    assert _towers(d, "name,lat,lon", "Cougar,47.54,-122.11", "Tiger,47.5,-121.98") == [("SEATTLE", "WA")] * 2


def test_the_city_that_a_tower_stands_in_is_not_its_community_of_license(d):
    assert _towers(d, "name,city,state,lat,lon", "Cougar,Issaquah,WA,47.54,-122.11") == [("SEATTLE", "WA")]


def test_a_row_keeps_its_own_community_and_another_station_takes_none(d):
    lines = "name,community,channel,lat,lon", "Cougar,Bellevue,,47.54,-122.11", "Tiger,,250,47.5,-121.98"
    assert [name for name, _ in _towers(d, *lines)] == ["Bellevue", ""]
