"""No output harms an input, or a file that is there."""

import csv

import pytest
from osgeo import ogr
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
)

from support import fm_row, point_layer


@pytest.fixture
def given(run_algorithm, tmp_path):
    stations = point_layer([fm_row(50)])
    sites = run_algorithm(
        "checksites", STATIONS=stations, SITES=point_layer([fm_row(0), fm_row(1)]), OUTPUT=str(tmp_path / "sites.gpkg")
    )
    return {"STATIONS": stations, "SITES": sites["OUTPUT"]}


def count(address):
    return QgsVectorLayer(str(address)).featureCount()


@pytest.mark.parametrize("name", ["checksites", "findchannels", "areatolocate"])
def test_an_output_that_is_an_input_is_refused(run_algorithm, given, name):
    with pytest.raises(QgsProcessingException, match="would be lost"):
        run_algorithm(name, **given, OUTPUT=given["SITES"])
    assert count(given["SITES"]) == 2


def test_an_input_is_known_however_the_output_names_it(run_algorithm, given, tmp_path):
    (tmp_path / "link").symlink_to(tmp_path)
    table = f"ogr:dbname='{given['SITES']}' table=\"sites\" (geom)"
    for output in (tmp_path / "link" / "sites.gpkg", tmp_path / "sites", table):
        with pytest.raises(QgsProcessingException, match="would be lost"):
            run_algorithm("checksites", **given, FINDINGS=str(output))


def test_an_import_cannot_write_over_its_own_file(run_algorithm, tmp_path):
    path = tmp_path / "s.csv"
    path.write_text("call,channel,class,lat,lon\nKOKA,299,A,45,-110\n")
    with pytest.raises(QgsProcessingException, match="would be lost"):
        run_algorithm("importstations", INPUT=str(path), REJECTED=str(path))


def test_two_outputs_cannot_share_a_file(run_algorithm, given, tmp_path):
    with pytest.raises(QgsProcessingException, match="Two outputs"):
        run_algorithm("checksites", **given, OUTPUT=str(tmp_path / "x.csv"), FINDINGS=str(tmp_path / "x.csv"))


def test_outputs_can_be_tables_of_one_geopackage_beside_an_input(run_algorithm, given):
    path = given["SITES"]
    tables = {name: f"ogr:dbname='{path}' table=\"{name.lower()}\" (geom)" for name in ("OUTPUT", "FINDINGS")}
    for _ in range(2):
        result = run_algorithm("checksites", **{**given, "SITES": f"{path}|layername=sites"}, **tables)
    assert [count(one) for one in (f"{path}|layername=sites", result["OUTPUT"], result["FINDINGS"])] == [2, 2, 2]


def test_outputs_can_be_tables_of_one_new_geopackage(run_algorithm, given, tmp_path):
    tables = {name: f"ogr:dbname='{tmp_path / 'n.gpkg'}' table=\"{name}\" (geom)" for name in ("OUTPUT", "RINGS")}
    result = run_algorithm("checksites", **given, **tables)
    assert count(result["OUTPUT"]) == 2 and count(result["RINGS"]) > 0


def test_a_run_that_is_cancelled_leaves_the_old_output(run_algorithm, given, tmp_path):
    path, feedback = tmp_path / "old.csv", QgsProcessingFeedback()
    path.write_text("precious")
    feedback.progressChanged.connect(lambda percent: percent > 50 and feedback.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run_algorithm("checksites", feedback, **{**given, "SITES": point_layer([fm_row(0)] * 9)}, OUTPUT=str(path))
    assert path.read_text() == "precious" and not list(tmp_path.glob("~*"))


def test_a_file_output_is_still_loaded_into_the_project_on_request(run_algorithm, given, tmp_path):
    import processing

    context, path = QgsProcessingContext(), str(tmp_path / "out.shp")
    output = QgsProcessingOutputLayerDefinition(path, QgsProject.instance())
    processing.run("broadcastspacing:checksites", {**given, "OUTPUT": output}, context=context, is_child_algorithm=True)
    assert list(context.layersToLoadOnCompletion()) == [path] and count(path) == 2


@pytest.mark.parametrize("name", ["CSV", "XLSX", "GPKG", "KML"])
def test_a_site_that_cannot_be_read_is_in_every_export(run_algorithm, tmp_path, name):
    path = tmp_path / f"out.{name.lower()}"
    sites = point_layer([fm_row(0, name="Good"), fm_row(1, 999, name="Bad one")])
    outputs = {"OUTPUT": str(tmp_path / "out.pdf"), name: str(path)}
    run_algorithm("exportexhibit", STATIONS=point_layer([fm_row(50)]), SITES=sites, RADIUS_KM=0, **outputs)
    if name == "CSV":
        rows = [" ".join(row) for row in csv.reader(path.read_text(encoding="utf-8-sig").splitlines())]
    else:
        dataset = ogr.Open(str(path))
        rows = [" ".join(map(str, row.items().values())) for layer in dataset for row in layer]
    assert [row for row in rows if "Bad one" in row and "999" in row]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_stations_written_to_a_spreadsheet_keep_their_positions(run_algorithm, tmp_path, ending):
    (tmp_path / "s.txt").write_text("call,channel,class,lat,lon\nKOKA,299,A,45.123456,-110.5\n")
    path = run_algorithm("importstations", INPUT=str(tmp_path / "s.txt"), OUTPUT=str(tmp_path / f"o.{ending}"))[
        "OUTPUT"
    ]
    again = run_algorithm("importstations", INPUT=path)["OUTPUT"]
    assert [one.geometry().asWkt(6) for one in again.getFeatures()] == ["Point (-110.5 45.123456)"]


@pytest.mark.parametrize(
    ("ending", "crs", "x", "y", "position"),
    [
        ("csv", "EPSG:4269", -98.5, 38.5, (38.5, -98.5)),
        ("xlsx", "EPSG:26914", 500_000.0, 4_261_291.0, (38.5, -99.0)),  # on the central meridian of UTM zone 14
    ],
)
def test_checked_sites_and_findings_in_a_spreadsheet_have_positions(
    run_algorithm, tmp_path, ending, crs, x, y, position
):
    station, site = fm_row(50, origin=position), {**fm_row(0), "x": x, "y": y, "Location": "Smith's farm"}
    outputs = {name: str(tmp_path / f"{name}.{ending}") for name in ("OUTPUT", "FINDINGS")}
    sites = point_layer([site, {"channel": 240}], crs)
    run_algorithm("checksites", STATIONS=point_layer([station]), SITES=sites, **outputs)
    placed, unplaced, found = (row for path in outputs.values() for row in rows_of(path))
    assert (float(placed["latitude"]), float(placed["longitude"])) == pytest.approx(position, abs=1e-3)
    assert not unplaced["latitude"] and (placed["verdict"], unplaced["verdict"]) == ("short", "review")
    assert (float(found["latitude"]), float(found["longitude"])) == pytest.approx((station["y"], station["x"]))


def test_a_spreadsheet_keeps_the_sites_own_coordinates_and_gains_no_others(run_algorithm, tmp_path):
    site, path = fm_row(0), str(tmp_path / "o.csv")
    sites = point_layer([{**site, "Lat": site["y"], "Long": site["x"]}])
    run_algorithm("checksites", STATIONS=point_layer([fm_row(50)]), SITES=sites, OUTPUT=path)
    (row,) = rows_of(path)
    assert float(row["Lat"]) == site["y"] and "latitude" not in row


def rows_of(path):
    dataset = ogr.Open(path)
    return [row.items() for row in dataset.GetLayer(0)]


def test_an_ending_that_qgis_does_not_know_gets_its_own(run_algorithm, given, tmp_path):
    assert count(run_algorithm("checksites", **given, OUTPUT=str(tmp_path / "out.2026"))["OUTPUT"]) == 2
