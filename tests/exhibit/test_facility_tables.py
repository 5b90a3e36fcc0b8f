"""The exhibit supports its figures, and keeps a heading with what it heads."""

import math

import numpy as np
import pytest
from exhibit.test_exhibit import flat, pages, written
from qgis.core import QgsLayoutItemLabel, QgsLayoutItemPolyline, QgsPrintLayout, QgsProject
from qgis.PyQt.QtCore import QPointF

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import Ground
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.drawing.polar import add_polar_plot
from broadcast_spacing.plugin.exhibit.drawing.table import Table
from broadcast_spacing.plugin.exhibit.pages import Column, Pages
from support import FAR_AWAY, rulebook, site

pytestmark = pytest.mark.usefixtures("qgis_app")
CLASS_A = site("FM", 240, "A")._replace(erp_kw=6.0, rcamsl_m=300.0)
HALF_SOUTH = " ".join(f"{azimuth}:{0.5 if azimuth == 180 else 1}" for azimuth in range(0, 360, 10))


def printed(tmp_path, proposal):
    """The terrain is at 200 m, but for 240 m to the north and 160 m to the south."""
    radials_m = np.full(360, 200.0)
    radials_m[[0, 180]] = 240, 160
    facility = study_facility(proposal, Ground(200.0, radials_m, "made up"))
    study = Study(rulebook(*FAR_AWAY), proposal, facility=facility)
    return flat(" ".join(pages(written(tmp_path, "PDF", study, area_radius_km=0))))


def test_the_eight_radials_are_printed(tmp_path):
    text = printed(tmp_path, CLASS_A._replace(directional=True))
    assert "sea level 240.0 200.0 200.0 200.0 160.0 200.0 200.0 200.0 200.0" in text
    assert "terrain, m 60.0 100.0 100.0 100.0 140.0 100.0 100.0 100.0 100.0" in text
    assert text.partition("To 60 dBu F(50,50), km")[2].split()[1:4] == ["28.3"] * 3  # 6 kW at 100 m
    assert "Pattern: none was given" in text


def test_the_pattern_and_its_rotation_are_printed(tmp_path):
    text = printed(tmp_path, CLASS_A._replace(pattern=HALF_SOUTH, rotation=90.0))
    assert "rotation of 90° clockwise" in text and "ERP, kW 6 6 6 6 6 6 1.5 6" in text
    figures = {True: "0.500 1.5 1.76", False: "1.000 6 7.78"}  # field, kW and dBk
    assert all(f" {azimuth}° {figures[azimuth == 270]}" in text for azimuth in range(0, 360, 10))
    assert "Maximum to minimum: 6.02 dB" in text and "Greatest change in 10°: 6.02 dB" in text


def test_the_plot_has_its_null_where_the_rotation_puts_it():
    layout = QgsPrintLayout(QgsProject.instance())
    flow = Pages(layout, "Letter")
    flow.new_page()
    add_polar_plot(flow, CLASS_A._replace(pattern=HALF_SOUTH).antenna.pattern, 90.0, 100.0)
    plot = max(
        (one for one in layout.items() if isinstance(one, QgsLayoutItemPolyline)), key=lambda one: one.nodesSize()
    )
    points = [plot.mapToScene(node) - QPointF(flow.left + 50, flow.y + 50) for node in plot.nodes()]
    north, west = points[0], min(points, key=lambda point: math.hypot(point.x(), point.y()))
    assert (north.x(), west.x(), west.y()) == pytest.approx((0, north.y() / 2, 0), abs=0.01) and north.y() < 0


def test_the_haat_is_worked_from_the_terrain_that_is_named(tmp_path):
    text = printed(tmp_path, CLASS_A._replace(rcamsl_m=299.6))
    assert "HAAT = 299.6 m - 200.0 m = 99.6 m, which is 100 m when rounded" in text and "Terrain data made up" in text


@pytest.mark.parametrize(
    "add",
    [
        lambda flow: flow.chapter("Heading", ["A long paragraph. " * 60]),
        lambda flow: flow.add_table(Table("Heading", [Column("One", 1)], [["1"]] * 4)),
    ],
    ids=["chapter", "table"],
)
def test_a_heading_is_never_alone_at_the_foot_of_a_page(add):
    for room_mm in range(4, 34):
        layout = QgsPrintLayout(QgsProject.instance())
        flow = Pages(layout, "Letter")
        flow.new_page()
        flow.y = flow.bottom - room_mm
        add(flow)
        on_first = layout.pageCollection().itemsOnPage(0)
        texts = [one.text() if isinstance(one, QgsLayoutItemLabel) else "" for one in on_first if one.page() == 0]
        assert "Heading" not in texts or len([one for one in on_first if one.pos().y() > 0]) > 1, room_mm
