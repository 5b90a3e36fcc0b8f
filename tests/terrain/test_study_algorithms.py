"""The study algorithms with terrain, outlines and population."""

import shutil
import subprocess

import numpy as np
import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsProcessingException, QgsRectangle, QgsVectorLayer
from terrains import write_raster

from plain_study import kilometres
from support import KANSAS, fm_row, north_of, point_layer

CITY_GRADE_KM = 16.2  # 70 dBu of a full Class A
HERE = {**fm_row(0), "name": "Here", "community": "Town", "state": "KS"}


@pytest.fixture
def plain(tmp_path):
    return str(write_raster(tmp_path / "plain.tif", np.full((300, 300), 560.0), (-99.5, 0.007, 0, 39.2, 0, -0.007)))


def town(km):
    """With its far edge this far north."""
    lat, lon = north_of(KANSAS, km)
    layer = QgsVectorLayer("Polygon?crs=EPSG:4269&field=name:string", "towns", "memory")
    feature = QgsFeature(layer.fields())
    feature.setAttributes(["Town"])
    feature.setGeometry(QgsGeometry.fromRect(QgsRectangle(lon - 0.005, lat - 0.01, lon + 0.005, lat)))
    layer.dataProvider().addFeatures([feature])
    return layer


@pytest.fixture
def run(run_algorithm, plain):
    def run(algorithm, site=HERE, stations=None, **more):
        stations = point_layer(stations or [fm_row(300, 280)])
        given = {"STATIONS": stations, "SITES": point_layer([site]), "DATA_IS_COMPLETE": True, "TERRAIN": plain}
        return run_algorithm(algorithm, **{**given, **more})

    return run


def checked(run, *arguments, **more):
    (feature,) = run("checksites", *arguments, **more)["OUTPUT"].getFeatures()
    return feature


def test_a_checked_site_has_its_haat_and_its_share(run):
    site = checked(run, {**HERE, "rcamsl_m": 650.0}, COMMUNITIES=town(10))
    assert (site["verdict"], site["haat_used_m"], site["community_pct"]) == ("clear", 90, 100)


def test_a_shortfall_is_a_warning(run):
    site = checked(run, COMMUNITIES=town(25))
    assert (site["verdict"], site["community_pct"]) == ("clear", 0)
    assert "73.315(a) asks for all of it" in site["warnings"]


def test_a_facility_id_brings_the_licensed_haat(run):
    station = fm_row(5, facility_id=7, erp_kw=3.0, haat_m=80.0, rcamsl_m=900.0)
    assert checked(run, {**HERE, "facility_id": 7}, [station])["haat_used_m"] == 80


def test_a_site_off_the_terrain_has_no_figures_and_says_so(run):
    site = checked(run, {**HERE, "y": 39.7}, COMMUNITIES=town(10))
    assert not site["haat_used_m"] and site["haat_used_m"] != 0 and site["community_pct"] != 0
    assert "no terrain here" in site["warnings"]


def test_a_community_with_no_outline_is_named(run):
    assert "no outline named 'Other'" in checked(run, {**HERE, "community": "Other"}, COMMUNITIES=town(10))["warnings"]


def test_outlines_without_terrain_change_nothing(run):
    assert checked(run, TERRAIN=None, COMMUNITIES=town(25)).attributes() == checked(run, TERRAIN=None).attributes()


def test_the_area_and_the_nearest_point_respect_the_community(run):
    result = run("areatolocate", COMMUNITIES=town(25), RADIUS_KM=30, NEAREST="memory:", SHADES="memory:")
    (point,) = (one.geometry().asPoint() for one in result["NEAREST"].getFeatures())
    assert kilometres(*KANSAS, point.y(), point.x()) == pytest.approx(25 - CITY_GRADE_KM, abs=0.5)
    assert {one["shade"] for one in result["SHADES"].getFeatures()} == {"community limit", "community not covered"}


def test_an_area_with_no_limit_says_why(run):
    (area,) = run("areatolocate", {**HERE, "y": 39.7}, COMMUNITIES=town(25), RADIUS_KM=5)["OUTPUT"].getFeatures()
    assert "not computed. There is no terrain here" in area["note"]


def test_a_channel_search_notes_the_classes_that_fall_short(run):
    rows = run("findchannels", COMMUNITIES=town(25))["OUTPUT"].getFeatures()
    short = {(one["class"], one["channel"] > 220) for one in rows if "covers 0 %" in str(one["note"])}
    assert short == {("A", True), ("C3", True)}  # 70 dBu reaches 23 km in Class C3, and 60 dBu 28 km in Class A


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_exhibit_gives_the_facility_and_the_shortfall(run, tmp_path):
    people = point_layer([{**fm_row(5), "population": 1200}])
    run("exportexhibit", COMMUNITIES=town(25), POPULATION=people, RADIUS_KM=30, OUTPUT=str(tmp_path / "x.pdf"))
    done = subprocess.run(["pdftotext", "-raw", tmp_path / "x.pdf", "-"], capture_output=True, text=True, check=True)
    text = " ".join(done.stdout.split())
    for words in (
        "assume 6 kW and 100 m HAAT",
        "Terrain plain",
        "covers 0 %",
        "F(50,50) 1,200",
        "point that covers Town",
    ):
        assert words in text
    assert "(73.211)" in text.partition("Not checked")[2]  # the site gives no antenna


@pytest.mark.parametrize("name", ["plain.tif", "plain"])
def test_downloaded_terrain_may_not_replace_the_raster_that_gives_its_extent(
    run_algorithm, server, plain, tmp_path, name
):
    with pytest.raises(QgsProcessingException, match="is an input"):
        run_algorithm("downloadterrain", EXTENT=plain, OUTPUT=str(tmp_path / name))


def test_contours_may_not_replace_their_terrain(run_algorithm, tmp_path):
    heights, transform = np.full((9, 9), 560.0, np.float32), (-99, 0.1, 0, 38.5, 0, -0.1)
    path = str(write_raster(tmp_path / "both.gpkg", heights, transform, driver="GPKG"))
    with pytest.raises(QgsProcessingException, match="is an input"):
        run_algorithm("drawcontours", TRANSMITTERS=point_layer([HERE]), TERRAIN=path, OUTPUT=path)
