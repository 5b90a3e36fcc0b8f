"""What the data lacks, and what an import knows, reach the result of every algorithm."""

import csv

import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

from support import FLORIDA, SEATTLE, fm_row, point_layer, shared

SAN_DIEGO = {"x": -117.16, "y": 32.72, "name": "San Diego", "service": "FM", "channel": 240, "class": "A"}


@pytest.fixture(scope="module")
def florida(run_algorithm):
    return run_algorithm("importstations", INPUT=str(shared(FLORIDA)))["OUTPUT"]


def column(layer, name):
    return [feature[name] for feature in layer.getFeatures()]


@pytest.mark.parametrize("stated", [False, True])
def test_each_study_algorithm_needs_grounds_or_the_users_statement(run_algorithm, florida, stated):
    given = {"STATIONS": florida, "SITES": point_layer([SAN_DIEGO]), **({"DATA_IS_COMPLETE": True} if stated else {})}
    assert column(run_algorithm("checksites", **given)["OUTPUT"], "verdict") == ["clear" if stated else "review"]
    assert ("clear" in column(run_algorithm("findchannels", **given)["OUTPUT"], "verdict")) == stated
    assert run_algorithm("areatolocate", **given)["OUTPUT"].featureCount() == stated


def reprojected(layer):
    import processing

    return processing.run("native:reprojectlayer", {"INPUT": layer, "TARGET_CRS": "EPSG:5070", "OUTPUT": "memory:"})[
        "OUTPUT"
    ]


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp", "fgb"])
def test_a_rejected_row_bars_a_clear_verdict_in_any_format_and_after_other_tools(run_algorithm, tmp_path, ending):
    (tmp_path / "s.csv").write_text("call,channel,class,lat,lon\nKOKA,299,A,45,-110\nKBAD,240,A,38 75,-98.5\n")
    path = str(tmp_path / f"stations.{ending}")
    run_algorithm("importstations", INPUT=str(tmp_path / "s.csv"), OUTPUT=path)
    for stations in (path, reprojected(path)):
        checked = run_algorithm("checksites", STATIONS=stations, SITES=point_layer([fm_row(0)]), DATA_IS_COMPLETE=True)
        assert column(checked["OUTPUT"], "verdict") == ["review"]


def test_a_rejected_row_is_remembered_when_the_output_is_imported_again(run_algorithm, tmp_path):
    (tmp_path / "s.csv").write_text("call,channel,class,lat,lon\nKOKA,299,A,45,-110\nKBAD,240,A,38 75,-98.5\n")
    first = run_algorithm("importstations", INPUT=str(tmp_path / "s.csv"), OUTPUT=str(tmp_path / "s.geojson"))
    stations = run_algorithm("importstations", INPUT=first["OUTPUT"])["OUTPUT"]
    checked = run_algorithm("checksites", STATIONS=stations, SITES=point_layer([fm_row(0)]), DATA_IS_COMPLETE=True)
    assert column(checked["OUTPUT"], "verdict") == ["review"]


@pytest.mark.parametrize("ending", ["geojson", "shp"])
def test_a_radius_is_remembered_in_any_format(run_algorithm, tmp_path, ending):
    path = str(tmp_path / f"stations.{ending}")
    run_algorithm("importstations", INPUT=str(shared(SEATTLE)), OUTPUT=path)
    sites = point_layer([fm_row(0, origin=(47.6, -122.3))])
    checked = run_algorithm("checksites", STATIONS=QgsVectorLayer(path), SITES=sites)["OUTPUT"]
    assert "beyond the 94 km radius search" in column(checked, "warnings")[0]


def test_a_name_like_a_formula_stays_text_in_a_csv_output(run_algorithm, tmp_path):
    sites = point_layer([fm_row(0, name="=1+1", note="-98.5")])
    run_algorithm("checksites", STATIONS=point_layer([fm_row(50)]), SITES=sites, OUTPUT=str(tmp_path / "out.csv"))
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["name"], row["note"]) == ("'=1+1", "-98.5")


@pytest.mark.parametrize("ending", ["", "gpkg"])
@pytest.mark.parametrize(("apart", "verdict"), [(0, "review"), (10, "clear")])
def test_a_station_that_a_filter_hides_still_bars_a_clear_verdict(run_algorithm, tmp_path, ending, apart, verdict):
    output = str(tmp_path / f"s.{ending}") if ending else "memory:"
    stations = run_algorithm("importstations", INPUT=str(shared(FLORIDA)), OUTPUT=output)["OUTPUT"]
    stations = QgsVectorLayer(stations) if ending else stations
    key_west = (24.56, -81.78)
    free = run_algorithm("findchannels", STATIONS=stations, SITES=point_layer([fm_row(0, origin=key_west)]))["OUTPUT"]
    clear = next(one["channel"] for one in free.getFeatures() if one["verdict"] == "clear")
    hidden = QgsFeature(stations.fields())
    hidden["call_sign"], hidden["service"], hidden["class"] = "KHID", "FM", "A"
    hidden["channel"] = clear + apart
    hidden.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(-81.7, 24.6)))
    assert stations.dataProvider().addFeatures([hidden])[0] and stations.setSubsetString("call_sign <> 'KHID'")
    checked = run_algorithm("checksites", STATIONS=stations, SITES=point_layer([fm_row(0, clear, origin=key_west)]))
    assert column(checked["OUTPUT"], "verdict") == [verdict]
