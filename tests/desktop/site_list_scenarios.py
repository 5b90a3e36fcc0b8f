"""Several sites, and their list. Each function of one argument is a behaviour."""

from contour_steps import agree, another_service_here, get, services
from protection_steps import SECOND_ADJACENT, among, columns_in_view
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from document_steps import start_demo


def _town_in_two_services(d):
    start_demo(d)
    d.choose(d.dock.form.service, "TV")
    d.type(d.dock.form.locator, "Grand Coulee, WA")
    d.session.edit(channel=7)
    before = d.session.site
    another_service_here(d, "DTV")
    return before


def another_service_at_the_same_point_keeps_the_town(d):
    before, site = _town_in_two_services(d), d.session.site
    assert (site.service, site.community, site.state) == ("DTV", "Grand Coulee", "WA")
    assert (site.point, site.point_kind) == (before.point, before.point_kind)


def another_service_at_a_stations_point_leaves_its_community(d):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    assert d.session.site.community
    another_service_here(d, "LPFM")
    assert not d.session.site.community


def the_list_tells_sites_of_two_services_apart(d):
    _town_in_two_services(d)
    d.tab(d.dock.sites)
    d.screenshot("sites_of_two_services")
    assert "Channel" in columns_in_view(d.dock.sites.table)


def _towers(d):
    among(d, SECOND_ADJACENT)
    site = d.session.site._replace(erp_kw=6.0, height_agl_m=20.0, community="Seattle", state="WA")
    tall = site._replace(name="Queen Anne Hill", height_agl_m=200.0)
    d.session.add_sites([tall, site.moved(47.55, -122.33)._replace(name="Georgetown")], [d.session.site_id])
    d.tab(d.dock.sites)
    return d.dock.sites.table


def the_list_shows_a_power_that_the_class_does_not_allow(d):
    with services(d):
        table = _towers(d)
        d.tab(d.dock.antenna)
        get(d, agree)
    d.tab(d.dock.sites)
    d.screenshot("sites_with_too_much_power")
    assert [one.power for one in table.rows.items] == [f"over {d.session.study.facility.most_erp_kw:g} kW", ""]
    assert {"Power", "73.215"} <= set(columns_in_view(table))


def the_list_tells_where_73_215_is_open(d):
    table = _towers(d)
    assert [one.request for one in table.rows.items] == ["open", "too close"] and "73.215" in columns_in_view(table)


def _click_second(d, table, button, keys=Qt.KeyboardModifier.NoModifier):
    QTest.mouseClick(table.viewport(), button, keys, table.visualRect(table.model().index(1, 1)).center())
    d.pause()


def a_right_click_takes_up_the_site(d):
    _click_second(d, _towers(d), Qt.MouseButton.RightButton)
    assert d.session.site.name == "Georgetown"


def an_arrow_key_takes_up_the_site(d):
    table = _towers(d)
    d.click_row(table, 0)
    QTest.keyClick(table, Qt.Key.Key_Down)
    d.pause()
    assert d.session.site.name == "Georgetown"


def several_sites_can_be_selected(d):
    table = _towers(d)
    _click_second(d, table, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier)
    assert len(table.selected_items()) == 2 and d.session.site.name == "Queen Anne Hill"
