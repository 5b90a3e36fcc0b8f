"""Towers on the map, and the search among them."""

import pytest
from fake_towers import register
from qgis.core import Qgis

from broadcast_spacing.plugin.layers import tower_library
from gui.contour_steps import agree, in_seattle, services
from gui.document_steps import start_demo
from gui.map_steps import look


def _take(d, *towers):
    tower_library.take_register([register(d.folder, *towers)])


def test_a_click_on_a_tower_from_close_by_puts_the_site_there_in_one_step(d):
    start_demo(d)
    d.session.edit(height_agl_m=80.0)
    before, layers = d.session.site, set(d.session.project.mapLayers())
    lat, lon = round(before.lat + 0.02, 2), round(before.lon, 2)
    d.answer(d.file(register(d.folder, (lat, lon, 310.0, 60.0))))
    d.dock.data.ask_import(True)
    d.settle()
    look(d, lat, lon, 200)
    assert d.dock.towers.marks.shown() == []
    look(d, lat, lon, 5)
    d.draw_map()
    d.dock._set_picking(True)
    d.click_map(lat + 0.0003, lon)
    site = d.session.site
    assert (site.point, site.asrn, site.ground_m, site.structure_m) == ((lat, lon), "1000001", 310.0, 60.0)
    assert site.height_agl_m == 80.0
    assert d.iface.messageBar().currentItem().level() == Qgis.MessageLevel.Warning
    assert not any(
        "tower" in d.session.project.mapLayer(one).source() for one in set(d.session.project.mapLayers()) - layers
    )
    d.session.history.undo()
    assert d.session.site == before


def test_the_search_can_be_cancelled_and_adds_no_tower_twice(d):
    start_demo(d)
    d.tab(d.dock.sites)
    first, count, find = d.session.site_id, len(d.session.book.sites), d.dock.towers.find
    _take(d, (*d.session.site.point, 250.0, 100.0))
    title = find.text()
    for presses, added in ((2, 0), (1, 1), (1, 1)):
        d.session.select(first)
        for _ in range(presses):
            find.click()
        d.wait(lambda: find.text() == title)
        d.settle()
        assert len(d.session.book.sites) == count + added


def test_a_declined_download_adds_nothing(d):
    in_seattle(d)
    d.tab(d.dock.sites)
    _take(d, (47.6, -122.32, 100.0, 40.0))
    title = d.dock.towers.find.text()
    d.answer(lambda dialog: dialog.reject())
    d.click(d.dock.towers.find)
    d.settle()
    assert (len(d.session.book.sites), d.dock.towers.find.text()) == (1, title)


@pytest.mark.long
def test_one_press_gets_the_terrain_and_adds_the_best_few_towers_in_one_step(d):
    with services(d):
        in_seattle(d)
        d.tab(d.dock.sites)
        _take(d, *((47.58 + step / 100, -122.32, 100.0, 40.0 + 10 * step) for step in range(6)))
        d.answer(agree)
        d.click(d.dock.towers.find)
        d.wait(lambda: len(d.session.book.sites) > 1)
        d.settle()
        added = [one.proposal for one in d.session.book.sites.values()][1:]
        assert len(added) == 5
        assert all(one.asrn and one.erp_kw and one.height_agl_m < one.structure_m for one in added)
        assert d.session.site == added[0]
        assert d.session.study.facility.community_pct
        d.session.history.undo()
    assert [one.proposal.point for one in d.session.book.sites.values()] == [d.session.site.point]
