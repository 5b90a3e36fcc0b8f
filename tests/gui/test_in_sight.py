"""Work is kept, and results are in sight on a small screen."""

from gui.contour_steps import another_service_here, enter
from gui.document_steps import CLEAR_SITE, SHORT_SITE, move, names, place, start_demo, tune
from gui.protection_steps import columns_in_view, settled_demo, widen
from gui.site_list_steps import import_towers, lpfm_in


def _own_sites(d, of_demo=2):
    return [one.proposal for one in d.session.book.sites.values()][of_demo:]


def test_another_service_keeps_a_site_that_was_worked_on(d):
    lpfm_in(d, "Rolla, MO")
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


def test_a_site_with_no_channel_takes_another_service(d):
    start_demo(d)
    d.type(d.dock.form.locator, "Rolla, MO")
    place(d, 37.96, -91.78)
    for service in ("TV", "DTV"):
        d.choose(d.dock.form.service, service)
    tune(d)
    assert [(one.service, one.point) for one in _own_sites(d)] == [("DTV", (37.96, -91.78))]


def test_another_service_can_be_tried_at_the_same_point(d):
    start_demo(d)
    another_service_here(d, "LPFM")
    assert [(one.service, one.point) for one in _own_sites(d)] == [("LPFM", SHORT_SITE)]


def test_a_move_brings_the_worst_finding_into_sight(d):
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


def test_a_short_spacing_that_contours_clear_stays_first(d):
    settled_demo(d)
    d.session.edit(erp_kw=0.1, haat_m=30.0)
    d.settle()
    assert d.dock.findings.table.rows.items[0].station.call_sign == "DEMO1"
    d.tab(d.dock.sites)
    widen(d, 700)
    d.screenshot("sites_by_contours")
    assert "By contours" in columns_in_view(d.dock.sites.table) and d.dock.sites.table.rows.items[0].contour_km > 0


def test_a_station_found_again_has_a_name_of_its_own(d):
    start_demo(d)
    for _ in range(3):
        d.type(d.dock.form.locator, "DEMO1")
    assert names(d)[2:] == ["DEMO1", "DEMO1 (2)", "DEMO1 (3)"]


def test_the_preview_doubts_a_far_site_and_shows_a_city_as_unused(d):
    def look(dialog):
        d.screenshot("towers_preview", dialog)
        seen.extend([dialog.assumptions.toPlainText(), dialog.columns.boxes["community"].currentText()])
        dialog.reject()

    seen = []
    d.answer(look)
    import_towers(d, True)
    assert "Typo (74.52, -122.00)" in seen[0] and seen[1] == "(none)", seen


def test_a_station_found_at_the_maps_edge_is_centred(d):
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


def test_open_ground_stays_unticked(d):
    start_demo(d)
    d.tab(d.dock.where)
    d.screenshot("where_result_first")
    assert d.dock.where.answer.toPlainText().startswith("The nearest fully spaced point")
    d.click(d.dock.where.shown)
    d.tab(d.dock.findings)
    d.tab(d.dock.where)
    assert not d.dock.where.shown.isChecked()
