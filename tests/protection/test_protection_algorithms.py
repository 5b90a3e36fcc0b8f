"""Contour protection through Processing, on flat ground."""

import json

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProcessingFeedback, QgsRasterLayer
from terrains import write_raster

from broadcast_spacing.plugin.layers.protection.power_raster import style_power_map
from plain_contours import destination, reach_km
from support import KANSAS, point_layer

SITE = {"y": KANSAS[0], "x": KANSAS[1], "name": "Here", "service": "FM", "channel": 240, "class": "A"}
ANTENNA = {"erp_kw": 0.5, "height_agl_m": 100.0, "contour_protection": 1}


def station(km, **more):
    lat, lon = destination(*KANSAS, 0, km)
    return {"y": lat, "x": lon, "call_sign": "KAAA", "service": "FM", "channel": 240, "class": "A", **more}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings = []

    def pushWarning(self, text):
        self.warnings.append(text)


@pytest.fixture
def run(run_algorithm, tmp_path):
    plain = write_raster(tmp_path / "plain.tif", np.full((400, 400), 560.0), (-99.9, 0.007, 0, 39.6, 0, -0.007))

    def run(algorithm, *sites, **more):
        stations = point_layer([station(108, contour_protection=0)])
        given = {"STATIONS": stations, "SITES": point_layer(sites), "DATA_IS_COMPLETE": True, "TERRAIN": str(plain)}
        return run_algorithm(algorithm, **{**given, **more})

    return run


def checked(run, site, **more):
    result = run("checksites", site, FINDINGS="memory:", **more)
    return next(result["OUTPUT"].getFeatures()), next(result["FINDINGS"].getFeatures())


def test_a_request_is_settled_and_the_finding_keeps_its_distances(run):
    site, finding = checked(run, {**SITE, **ANTENNA})
    assert (site["verdict"], site["remedy"]) == ("clear", "clear by contours")
    assert (finding["verdict"], finding["rule"], finding["required_km"]) == ("clear", "73.215", 115)
    room_km = 108 - reach_km(6, 100, 40, "F(50,10)")
    assert finding["contour_margin_km"] == pytest.approx(room_km - reach_km(0.5, 100, 60, "F(50,50)"), abs=0.01)
    assert reach_km(site["highest_erp_kw"], 100, 60, "F(50,50)") == pytest.approx(room_km - 0.3, abs=0.06)


def test_without_the_request_the_remedy_names_it(run):
    site, finding = checked(run, {**SITE, **ANTENNA, "contour_protection": 0})
    assert (site["verdict"], site["remedy"]) == ("short", "clear by contours; request 73.215")
    assert "would succeed" in finding["note"]


def test_too_much_power_names_the_power_that_would_do(run):
    site, _ = checked(run, {**SITE, **ANTENNA, "erp_kw": 6.0})
    assert (site["verdict"], site["remedy"]) == ("short", f"clear by contours at up to {site['highest_erp_kw']:g} kW")


@pytest.mark.parametrize(
    ("site", "more"), [({**SITE, "contour_protection": 1}, {}), ({**SITE, **ANTENNA}, {"TERRAIN": None})]
)
def test_with_no_antenna_or_no_terrain_it_is_the_distance_result(run, site, more):
    site, finding = checked(run, site, **more)
    assert (site["verdict"], finding["rule"], site["remedy"]) == ("short", "73.207(b)(1)", "possible under 73.215")
    assert not site["highest_erp_kw"] and not finding["contour_margin_km"]


def test_the_contours_and_their_overlap_are_an_output(run):
    parts = list(run("checksites", {**SITE, **ANTENNA, "erp_kw": 6.0}, CONTOURS="memory:")["CONTOURS"].getFeatures())
    assert [one["kind"] for one in parts] == ["protected", "interfering", "overlap"] * 2
    protected, interfering, overlap = (one.geometry() for one in parts[:3])
    assert overlap.area() == pytest.approx(protected.intersection(interfering).area()) and parts[0]["site"] == "Here"


def test_the_guard_is_a_parameter(run):
    assert checked(run, {**SITE, **ANTENNA}, GUARD_KM=9)[0]["verdict"] == "review"


def value_at(path, lat, lon):
    raster = gdal.Open(path)
    west, run, _, north, _, fall = raster.GetGeoTransform()
    value = raster.ReadAsArray()[int((lat - north) / fall), int((lon - west) / run)]
    return None if value == raster.GetRasterBand(1).GetNoDataValue() else float(value)


def test_the_power_map_holds_what_the_single_check_gives(run, tmp_path):
    path = run("powermap", {**SITE, **ANTENNA}, RADIUS_KM=20, CELL_KM=2, OUTPUT=str(tmp_path / "map.tif"))["OUTPUT"]
    values = []
    for bearing, km in ((0, 0), (0, 6), (0, 18), (180, 10)):
        lat, lon = destination(*KANSAS, bearing, km)
        site, _ = checked(run, {**SITE, **ANTENNA, "y": lat, "x": lon})
        values.append(value_at(path, lat, lon))
        assert values[-1] == pytest.approx(site["highest_erp_kw"], rel=0.011)
    assert 0 == values[2] < values[1] < values[0] < values[3] == 6
    assert value_at(path, *destination(*KANSAS, 45, 26)) is None


def test_the_power_map_says_what_it_assumed_and_left_out(run):
    log = Log()
    path = run("powermap", SITE, {**SITE, "name": "There"}, RADIUS_KM=4, OUTPUT="TEMPORARY_OUTPUT", feedback=log)[
        "OUTPUT"
    ]
    said = " ".join(log.warnings)
    assert "Only the first site, Here" in said and "reference HAAT" in said and value_at(path, *KANSAS) > 0


def test_a_power_map_that_fails_leaves_the_old_file(run, tmp_path):
    (tmp_path / "map.tif").write_text("old")
    with pytest.raises(QgsProcessingException, match="is for FM"):
        run("powermap", {**SITE, **ANTENNA, "service": "DTV", "channel": 20}, OUTPUT=str(tmp_path / "map.tif"))
    assert (tmp_path / "map.tif").read_text() == "old"


def test_the_power_map_may_not_replace_its_terrain(run, tmp_path):
    with pytest.raises(QgsProcessingException, match="input"):
        run("powermap", {**SITE, **ANTENNA}, OUTPUT=str(tmp_path / "plain.tif"))


def test_no_power_and_full_power_have_their_own_colours(run, tmp_path):
    layer = QgsRasterLayer(
        run("powermap", {**SITE, **ANTENNA}, RADIUS_KM=2, OUTPUT=str(tmp_path / "map.tif"))["OUTPUT"]
    )
    style_power_map(layer, 6.0)
    shader = layer.renderer().shader()
    assert len({shader.shade(kw) for kw in (0.0, 0.001, 1.0, 5.9, 6.0)}) == 5
    assert [label for label, _ in layer.renderer().legendSymbologyItems()][-1] == "6 kW, the maximum"


def test_the_channel_search_is_settled_by_contours(run):
    rows = run("findchannels", {**SITE, **ANTENNA, "contour_protection": 0})["OUTPUT"].getFeatures()
    row = next(one for one in rows if (one["channel"], one["class"]) == (240, "A"))
    assert (row["verdict"], row["remedy"]) == ("short", "clear by contours; request 73.215")


def test_a_pattern_that_geojson_took_for_a_time_is_not_dropped_in_silence(run, tmp_path):
    values = {**SITE, **ANTENNA, "pattern": "0:0.2 90:1 180:1 270:1"}
    point = {"type": "Point", "coordinates": [values.pop("x"), values.pop("y")]}
    features = [{"type": "Feature", "properties": values, "geometry": point}]
    (tmp_path / "site.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    site, _ = checked(run, SITE, SITES=str(tmp_path / "site.geojson"))
    is_read = "73.316" in site["warnings"]  # newer OGRs leave it as text
    assert is_read != ("pattern" in site["warnings"])
