import math

import numpy as np
import pytest
from processing_log import Log
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer
from terrains import SEATTLE_HILL, write_raster

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import community_level
from broadcast_spacing.plugin.core.contours.transmitter import with_class_defaults
from broadcast_spacing.plugin.layers.contours import demo
from broadcast_spacing.plugin.layers.demo import demo_sites
from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
from broadcast_spacing.plugin.processing import expressions
from plain_study import kilometres
from support import KANSAS, point_layer, shared, shared_table


@pytest.fixture
def level(tmp_path):
    return str(write_raster(tmp_path / "level.tif", np.full((300, 300), 560.0), (-99.5, 0.007, 0, 39, 0, -0.007)))


@pytest.fixture
def empty_cache(server):
    TerrainCache().clear()
    yield
    TerrainCache().clear()


def row(point=KANSAS, **more):
    return {"x": point[1], "y": point[0], "name": "Here", "service": "FM", "channel": 240, "class": "A", **more}


def drawn(run_algorithm, terrain, *rows, **more):
    log = Log()
    result = run_algorithm(
        "drawcontours", log, TRANSMITTERS=point_layer(rows), TERRAIN=terrain, RADIALS="memory:", **more
    )
    return list(result["OUTPUT"].getFeatures()), list(result["RADIALS"].getFeatures()), log.text


def test_a_site_is_drawn_at_its_class_maximum(run_algorithm, level):
    (contour,), radials, log = drawn(run_algorithm, level, row())
    assert contour.fields().names() == ["name", "field_dbu", "curve", "haat_m", "area_km2"]
    assert contour.attributes() == ["Here", 60, "F(50,50)", 100, pytest.approx(math.pi * 28.295**2, rel=0.002)]
    assert radials[0].fields().names() == ["name", "azimuth", "haat_m", "erp_kw", "distance_km"]
    assert [one.attributes() for one in radials] == [["Here", azimuth, 100, 6, 28.295] for azimuth in range(360)]
    assert "6 kW, is assumed" in log and "Terrain: level" in log


@pytest.mark.parametrize("curve", ["F(50,10)", "f(50, 10)", 1])
def test_a_field_and_a_curve_can_be_chosen(run_algorithm, level, curve):
    (contour,), radials, _ = drawn(run_algorithm, level, row(), FIELD_DBU=54, CURVE=curve)
    assert contour["curve"] == "F(50,10)" and radials[0]["distance_km"] == pytest.approx(72.03 - 28.295, abs=0.01)


@pytest.mark.parametrize(
    "height", [{"rcamsl_m": 660.0, "haat_m": 30.0}, {"height_agl_m": 100.0}, {"height_agl": "328.084 ft"}]
)
def test_any_height_is_read_from_the_layer(run_algorithm, level, height):
    assert drawn(run_algorithm, level, row(erp_kw=6.0, **height))[0][0]["haat_m"] == 100


def test_a_pattern_is_read_and_rotated(run_algorithm, level):
    radials = drawn(run_algorithm, level, row(pattern="0:1.0 90:0.5 180:0.5 270:0.5", rotation=90.0))[1]
    assert [radials[azimuth]["erp_kw"] for azimuth in (0, 90)] == [1.5, 6]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        ({"directional": 1}, "has no pattern here"),
        ({"erp_kw": 6.0, "haat_m": 122.0}, "at most 4.1 kW at that height"),
        ({"erp_kw": 6.0, "haat_m": 0.0}, "say that they have none"),
    ],
)
def test_what_the_user_should_know_is_logged(run_algorithm, level, more, said):
    assert said in drawn(run_algorithm, level, row(**more))[2]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (row(pattern="0:0 90:-3 180:-9 270:-3"), "If the values are dB"),
        (row(service="DTV", channel=20), "An ERP and a height are needed"),
        (row((38.95, -98.5)), "no terrain here"),
        (row(channel=199), "not a channel"),
    ],
)
def test_a_bad_row_is_named_and_does_not_stop_the_rest(run_algorithm, level, bad, cause):
    contours, _, log = drawn(run_algorithm, level, {**bad, "name": "Bad"}, row())
    assert [one["name"] for one in contours] == ["Here"]
    assert any("No contour for Bad (feature 1)" in line and cause in line for line in log.splitlines())


def test_tv_stations_get_the_contours_of_the_cases(run_algorithm):
    cases = [one for one in shared_table("contours/cases/tv_contours_2013.csv") if one["terrain"] == "rockies"]
    stations = {
        one["call"]: {"x": float(one["lon"]), "y": float(one["lat"]), "call_sign": one["call"], "service": "DTV"}
        | {name: one[name] for name in ("channel", "erp_kw", "rcamsl_m")}
        for one in cases
    }
    radials = drawn(run_algorithm, str(shared("data/terrain/rockies_30s.tif")), *stations.values())[1]
    found = {(one["name"], one["azimuth"]): one["distance_km"] for one in radials}
    assert cases and [found[one["call"], int(one["azimuth"])] for one in cases] == pytest.approx(
        [float(one["computed_km"]) for one in cases], abs=0.02
    )


def test_a_wrong_raster_stops_the_run(run_algorithm, tmp_path):
    picture = write_raster(tmp_path / "a.tif", np.ones((3, 9, 9), dtype="u1"), (-99, 0.1, 0, 39, 0, -0.1))
    with pytest.raises(QgsProcessingException, match="picture"):
        drawn(run_algorithm, str(picture), row())


def in_background(name, **parameters):
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"broadcastspacing:{name}")
    context, feedback, loop, results = QgsProcessingContext(), QgsProcessingFeedback(), QEventLoop(), {}
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    task.executed.connect(lambda succeeded, found: (results.update(found), loop.quit()))
    QTimer.singleShot(60_000, loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    return results["OUTPUT"]


@pytest.mark.usefixtures("run_algorithm", "empty_cache")
def test_a_licensed_station_gets_its_haat_from_downloaded_terrain_on_worker_threads(server, tmp_path):
    server.add_usgs(tmp_path, 47, -123)
    server.add_aws(47, -122)
    case = next(one for one in shared_table("contours/cases/haat_stations.csv") if one["call"] == "KNKX")
    layer = point_layer([row((float(case["lat"]), float(case["lon"])), erp_kw=1.0, rcamsl_m=float(case["rcamsl_m"]))])
    terrain = in_background("downloadterrain", POINTS=layer, OUTPUT=str(tmp_path / "terrain.tif"))
    output = in_background("drawcontours", TRANSMITTERS=layer, TERRAIN=terrain, OUTPUT=str(tmp_path / "out.gpkg"))
    (contour,) = QgsVectorLayer(output).getFeatures()
    assert contour["haat_m"] == pytest.approx(float(case["computed_haat_m"]), abs=0.5)


@pytest.mark.usefixtures("empty_cache")
def test_an_extent_is_downloaded_and_what_is_lacking_is_said(run_algorithm, server, tmp_path):
    server.add_aws(47, -123)
    log, extent = Log(), "-122.05,-121.95,47.55,47.6 [EPSG:4269]"
    layer = QgsRasterLayer(
        run_algorithm("downloadterrain", log, EXTENT=extent, OUTPUT=str(tmp_path / "a.tif"))["OUTPUT"]
    )
    assert layer.extent().toRectF().getCoords() == pytest.approx((-122.05, 47.55, -121.95, 47.6), abs=0.001)
    assert "no terrain here for up to 50 % of the area" in log.text and "Terrain: Terrain Tiles on AWS" in log.text


@pytest.mark.usefixtures("empty_cache")
def test_a_download_that_gets_nothing_fails_with_the_cause(run_algorithm, server, tmp_path):
    server.fault = lambda path, number: 503
    with pytest.raises(QgsProcessingException, match="HTTP 503"):
        run_algorithm("downloadterrain", POINTS=point_layer([row(SEATTLE_HILL)]), OUTPUT=str(tmp_path / "a.tif"))
    assert list(tmp_path.iterdir()) == []


def evaluated(text, layer=None):
    expression, context = QgsExpression(text), QgsExpressionContext()
    if layer:
        context.appendScope(QgsExpressionContextUtils.layerScope(layer))
        context.setFeature(next(layer.getFeatures()))
    value = expression.evaluate(context)
    return expression.parserErrorString() or expression.evalErrorString() or value


@pytest.mark.usefixtures("run_algorithm")
class TestExpressions:
    @pytest.mark.parametrize(
        ("text", "value"),
        [
            ("fcc_contour_km(240, 6, 100, 60, 'F(50,50)')", 28.295),
            ("fcc_contour_km(95.9, '6', 100, 60, 'f(50,50)')", 28.295),
            ("fcc_contour_km(4, 400, 30, 3, 'F(50,90)')", 284.664),
            ("fcc_field_dbu(240, 6, 100, 28.295, 'F(50,50)')", 60),
            ("fcc_distance_km(make_point(-98.5, 38), make_point(-97, 39))", kilometres(38, -98.5, 39, -97)),
        ],
    )
    def test_values(self, text, value):
        assert evaluated(text) == pytest.approx(value, abs=0.002)

    @pytest.mark.parametrize(
        "text",
        [
            "fcc_field_dbu(240, 6, 100, 301, 'F(50,50)')",
            "fcc_contour_km(240, 6, 100, -70, 'F(50,50)')",
            "fcc_contour_km(240, NULL, 100, 60, 'F(50,50)')",
            "fcc_distance_km(make_point(-98, 30), make_point(-98, 40))",
        ],
    )
    def test_what_cannot_be_answered_is_null(self, text):
        assert evaluated(f"{text} IS NULL") == 1

    @pytest.mark.parametrize(
        ("text", "cause"),
        [
            ("fcc_contour_km(240, 6, 100, 60, 'F(1)')", "not a curve"),
            ("fcc_contour_km(199, 6, 100, 60, 'F(50,50)')", "not a channel"),
            ("fcc_contour_km('', 6, 100, 60, 'F(50,50)')", "not a channel"),
            ("fcc_contour_km(240, 'six', 100, 60, 'F(50,50)')", "not a number"),
            ("fcc_distance_km(make_point(38, -98), make_point(39, -98))", "not in degrees"),
            ("fcc_distance_km(1, 2)", "one point"),
        ],
    )
    def test_a_bad_argument_is_named(self, text, cause):
        assert cause in evaluated(text)

    def test_a_projected_layers_own_points_serve(self):
        layer = point_layer([{"x": 500_000, "y": 4_205_815, "n": 1}], "EPSG:32614")
        found = evaluated("fcc_distance_km($geometry, make_point(-99, 39))", layer)
        assert found == pytest.approx(kilometres(38, -99, 39, -99), abs=0.005)

    def test_each_has_help_and_can_be_taken_out(self):
        ours = [one for one in QgsExpression.Functions() if one.name().startswith("fcc_")]
        assert ["Example" in one.helpText() for one in ours] == [True] * 3
        expressions.unregister()
        assert not QgsExpression.isFunctionName("fcc_contour_km")
        expressions.register()


def test_the_demo_sites_cover_the_demo_town_offline(qgis_app):
    terrain, town = demo.demo_terrain(), demo.demo_community()
    for site in demo_sites():
        ground = ground_at(terrain, site.lat, site.lon, site.channel)
        sender = with_class_defaults(site.lat, site.lon, "FM", site.channel, "A", Antenna(), ground)
        showing = town.showing(sender.contour(community_level("FM", site.channel)))
        assert (showing.verdict, showing.people_pct) == ("clear", 100) and sender.heights.height_agl_m > 30
    assert "made-up" in terrain.source and town.people_can_settle
