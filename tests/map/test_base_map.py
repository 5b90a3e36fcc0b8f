"""The geography that is only drawn."""

import subprocess

import pytest
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QRectF
from shapely import wkb
from shapely.geometry import LineString, Point, box
from shapely.ops import unary_union

from broadcast_spacing.plugin.core import communities
from broadcast_spacing.plugin.layers import base_map, geopackage

pytestmark = pytest.mark.usefixtures("qgis_app")


def shapes(schema, bounds):
    found = (wkb.loads(row.shape).buffer(0) for row in base_map.ground_rows(schema, bounds))
    return unary_union([shape.intersection(box(*bounds)) for shape in found])


def land(bounds):
    return shapes(base_map.STATES, bounds).union(shapes(base_map.NEIGHBOURS, bounds))


def is_land(lat, lon):
    bounds = (lon - 0.1, lat - 0.1, lon + 0.1, lat + 0.1)
    return land(bounds).difference(shapes(base_map.LAKES, bounds)).contains(Point(lon, lat))


@pytest.mark.parametrize(
    "point",
    [(42.4, -81.0), (44.5, -81.9), (42.42, -82.6), (43.7, -78.5), (41.1, -112.5), (26.95, -80.82), (47.62, -122.26)],
    ids=["Erie", "Huron", "St. Clair", "Ontario", "Great Salt Lake", "Okeechobee", "Washington"],
)
def test_lakes_are_water_on_both_sides_of_the_border(point):
    assert not is_land(*point)


@pytest.mark.parametrize(
    "point",
    [(42.28, -83.0), (45.75, -82.2), (32.5, -116.95), (23.0, -82.3), (13.45, 144.78)],
    ids=["Windsor", "Manitoulin Island", "Tijuana", "Havana", "Guam"],
)
def test_towns_and_islands_are_on_land(point):
    assert is_land(*point)


@pytest.mark.parametrize("bounds", [(-116.9, 32.3, -115.0, 32.9), (-112, 31, -104.5, 32), (-120, 48.8, -97, 49.2)])
def test_no_strip_of_sea_runs_along_a_border(bounds):
    assert box(*bounds).difference(land(bounds).buffer(2e-4)).area == pytest.approx(0, abs=1e-6)


def test_the_border_is_not_drawn_through_detroit():
    downtown = LineString([(-83.05, 42.334), (-83.08, 42.38)])
    rows = base_map.ground_rows(base_map.BOUNDARIES, (-84, 41, -82, 43))
    borders = [wkb.loads(row.shape) for row in rows if row.values == ["nation"]]
    assert borders and not any(line.intersects(downtown) for line in borders)


def test_a_larger_town_shows_from_farther_out():
    scales = {row.values[0]: row.values[3] for row in base_map.ground_rows(base_map.NAMES, (-84, 42, -82.9, 42.6))}
    assert scales["Detroit"] > scales["Ann Arbor"] > scales["Saline"]
    assert "Wayne County" in scales and "Windsor" in scales


def test_ground_is_found_across_180_degrees():
    assert shapes(base_map.STATES, (172, 52, 174, 53.5)).area > 0
    assert len(base_map.ground_rows(base_map.STATES, (-188, 52, -186, 53.5))) > 0


@pytest.mark.parametrize(
    ("text", "first"),
    [("Houston", "Houston, TX"), ("hous", "Houston, TX"), ("Portland", "Portland, OR"), ("Houston AK", "Houston, AK")],
)
def test_a_search_offers_the_most_populous_town_first(text, first):
    assert communities.search(text)[0].label == first


@pytest.mark.parametrize(
    ("extent", "town"), [((-84.5, 41.3, -81.5, 43.6), "Detroit"), ((-118, 32, -116, 33.5), "Tijuana")]
)
def test_the_base_map_prints_without_a_fault(tmp_path, extent, town):
    layers = []
    for schema, style in ((base_map.LINES, base_map.style_zone_lines), *base_map.GROUND):
        layers.append(geopackage.open_layer(base_map.stored_map(), schema.table, schema.title))
        style(layers[-1])
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    item = QgsLayoutItemMap(layout)
    layout.addLayoutItem(item)
    item.attemptSetSceneRect(QRectF(10, 10, 200, 150))
    item.setCrs(QgsCoordinateReferenceSystem("EPSG:4269"))
    item.setLayers(layers)
    item.zoomToExtent(QgsRectangle(*extent))
    options, path = QgsLayoutExporter.PdfExportSettings(), tmp_path / "map.pdf"
    options.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    QgsLayoutExporter(layout).exportToPdf(str(path), options)
    assert subprocess.run(["pdftoppm", "-r", "40", path, tmp_path / "page"], capture_output=True).stderr == b""
    assert town in subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True).stdout
