"""Several sites, and their list."""

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from gui.contour_steps import agree, another_service_here, get, services
from gui.document_steps import start_demo
from gui.protection_steps import SECOND_ADJACENT, among, columns_in_view, widen
from gui.site_list_steps import FAR, LOW, TOO_CLOSE, over_terrain


def _town_in_two_services(d):
    start_demo(d)
    d.choose(d.dock.form.service, "TV")
    d.type(d.dock.form.locator, "Grand Coulee, WA")
    d.session.edit(channel=7)
    before = d.session.site
    another_service_here(d, "DTV")
    return before


def test_another_service_at_the_same_point_keeps_the_town(d):
    before, site = _town_in_two_services(d), d.session.site
    assert (site.service, site.community, site.state) == ("DTV", "Grand Coulee", "WA")
    assert (site.point, site.point_kind) == (before.point, before.point_kind)


def test_another_service_at_a_stations_point_leaves_its_community(d):
    start_demo(d)
    d.type(d.dock.form.locator, "DEMO1")
    assert d.session.site.community
    another_service_here(d, "LPFM")
    assert not d.session.site.community


def test_the_list_tells_sites_of_two_services_apart(d):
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


def test_the_list_shows_a_power_that_the_class_does_not_allow(d):
    with services(d):
        table = _towers(d)
        d.tab(d.dock.antenna)
        get(d, agree)
    d.tab(d.dock.sites)
    d.screenshot("sites_with_too_much_power")
    assert [one.power for one in table.rows.items] == [f"over {d.session.study.facility.most_erp_kw:g} kW", ""]
    assert table.rows.items[0].working.grade == "review"


def test_the_list_tells_where_73_215_is_open(d):
    table = _towers(d)
    widen(d, 900)
    assert [one.request for one in table.rows.items] == ["open", "too close"] and "73.215" in columns_in_view(table)


def _answers(table):
    return [(one.verdict, one.working.text, one.working.grade) for one in table.rows.items]


def test_a_tower_that_works_on_request_says_so_with_its_power(d):
    line = over_terrain(d, LOW).rows.items[1]
    most = f"{d.session.study.highest.fileable_kw:g} kW"
    assert (line.verdict, line.working.text, line.working.grade) == ("short", f"{most} with 73.215", "clear")
    assert line.contour_km > 0


def test_a_tower_whose_coverage_is_not_checked_says_so(d):
    line = over_terrain(d, {**LOW, "community": ""}).rows.items[1]
    assert line.coverage == "not checked" and "community is not checked" in line.working.detail


def test_a_tower_that_needs_less_power_is_clear_at_the_power_shown(d):
    working = over_terrain(d, {"height_agl_m": 200.0}).rows.items[1].working
    assert working.grade == "review" and 0 < working.erp_kw < 6
    d.session.edit(erp_kw=working.erp_kw, contour_protection=True)
    assert d.session.study.verdict == "clear" and not d.session.study.facility.is_overpowered


def test_a_power_that_leaves_the_community_uncovered_is_not_green(d):
    table = _towers(d)
    d.session.edit(community="Kent", state="WA", height_agl_m=5.0, erp_kw=0.1)
    with services(d):
        d.tab(d.dock.antenna)
        get(d, agree)
    d.tab(d.dock.sites)
    working = table.rows.items[0].working
    assert working.text.endswith("kW, not covered") and working.grade == "review", working


def test_a_clear_tower_with_no_haat_says_that_its_power_is_not_judged(d):
    assert _answers(over_terrain(d, FAR))[1] == ("clear", "needs terrain", "")


def test_a_tower_that_no_power_helps_says_so(d):
    assert _answers(over_terrain(d, TOO_CLOSE))[1] == ("short", "none: too close", "short")


def test_a_power_is_withdrawn_until_the_changed_site_is_tried(d):
    table = over_terrain(d)
    before = table.rows.items[0].working.erp_kw
    d.session.edit(height_agl_m=550.0)
    assert table.rows.items[0].working.text == "checking…"
    d.settle()
    assert 0 < table.rows.items[0].working.erp_kw < before


def _requests(d):
    return [one.proposal.contour_protection for one in d.session.book.sites.values()]


def _choose_request(d, words):
    next(one for one in d.dock.sites.request.menu().actions() if words in one.text()).trigger()
    d.settle()


def test_a_request_for_all_goes_to_the_sites_that_it_can_help(d):
    table = over_terrain(d, LOW, FAR, TOO_CLOSE)
    _choose_request(d, "For all")
    assert _requests(d) == [True, True, False, False] and table.rows.items[1].verdict == "clear"
    assert d.dock.messages.last == "73.215 is requested for 2 sites. 1 cannot be cured by it; 1 had no use for it."


def test_a_request_for_all_is_undone_in_one_step(d):
    over_terrain(d, LOW)
    _choose_request(d, "For all")
    d.click(d.dock.history.undo)
    assert _requests(d) == [False, False]


def test_a_request_for_the_selected_sites_leaves_the_others(d):
    table = over_terrain(d, LOW, LOW)
    d.click_row(table, 2)
    _click_second(d, table, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier)
    _choose_request(d, "For the selected")
    assert _requests(d) == [False, True, True] and len(table.selected_items()) == 2


def test_a_request_is_withdrawn_from_the_selected_sites(d):
    over_terrain(d, LOW)
    _choose_request(d, "For all")
    _choose_request(d, "Withdraw")
    assert _requests(d) == [True, False]


def _click_second(d, table, button, keys=Qt.KeyboardModifier.NoModifier):
    QTest.mouseClick(table.viewport(), button, keys, table.visualRect(table.model().index(1, 1)).center())
    d.pause()


def test_a_right_click_takes_up_the_site(d):
    _click_second(d, _towers(d), Qt.MouseButton.RightButton)
    assert d.session.site.name == "Georgetown"


def test_an_arrow_key_takes_up_the_site(d):
    table = _towers(d)
    d.click_row(table, 0)
    QTest.keyClick(table, Qt.Key.Key_Down)
    d.pause()
    assert d.session.site.name == "Georgetown"


def test_several_sites_can_be_selected(d):
    table = _towers(d)
    _click_second(d, table, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ControlModifier)
    assert len(table.selected_items()) == 2 and d.session.site.name == "Queen Anne Hill"
