"""The power map in the panel."""

import pytest

from broadcast_spacing.plugin.layers import settings
from gui.contour_steps import (
    agree,
    on_another_computer,
    services,
)
from gui.document_steps import SHORT_SITE, save, start_demo, without_the_plugin
from gui.protection_steps import (
    SECOND_ADJACENT,
    among,
    band_at,
    height,
    with_power_map,
)


@pytest.mark.parametrize("grid", ["coarse", pytest.param("fine", marks=pytest.mark.long)])
def test_the_power_map_agrees_with_the_site(d, grid):
    if grid == "fine":
        d.shortcuts.undo()
    start_demo(d)
    with_power_map(d, height(100))
    d.screenshot("protection_power_map")
    least_kw, most_kw = band_at(d, *SHORT_SITE)
    assert least_kw <= d.session.study.highest.erp_kw <= most_kw < 6
    assert {row["shade"] for row in d.rows("Area to locate")} == {"community limit"}
    d.click(d.dock.where.power_map)
    assert not d.rows("Power map") and len(d.rows("Area to locate")) > 1


def test_the_power_map_goes_at_once_when_the_site_changes(d):
    start_demo(d)
    d.session.change_setting(settings.AREA_RADIUS, 15.0)
    with_power_map(d, height(100))
    before = [row.geometry().area() for row in d.rows("Power map")]
    d.session.edit(height_agl_m=300.0)
    assert not d.rows("Power map") and d.dock.where.busy.isVisible()
    d.settle()
    assert d.rows("Power map") and [row.geometry().area() for row in d.rows("Power map")] != before


def test_cancelling_the_power_map_unticks_it(d):
    start_demo(d)
    d.session.change_setting(settings.AREA_RADIUS, 15.0)
    with_power_map(d, height(100))
    d.session.edit(height_agl_m=150.0)
    d.dock.where.busy.cancel.click()
    d.settle()
    assert not (d.dock.where.power_map.isChecked() or d.rows("Power map") or d.dock.where.busy.isVisible())


def test_the_power_map_gets_its_terrain_and_reopens_offline(d):
    with services(d):
        among(d, SECOND_ADJACENT)
        d.session.edit(erp_kw=1.0, height_agl_m=40.0)
        d.tab(d.dock.where)
        d.type(d.dock.where.radius, "10")
        with_power_map(d, agree)
    d.screenshot("protection_power_puget")
    areas = [row.geometry().area() for row in d.rows("Power map")]
    assert areas and "left blank" not in d.dock.where.answer.toPlainText()
    project = save(d, d.folder / "study" / "a.qgz")
    assert len(without_the_plugin(project)["Power map"]) == len(areas)
    on_another_computer(d, project)
    assert [row.geometry().area() for row in d.rows("Power map")] == areas
