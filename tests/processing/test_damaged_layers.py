"""Layers that show less than their files hold, or whose keys an output cannot take."""

import os

import pytest
from processing_log import Log
from qgis.core import QgsGeometry, QgsPointXY, QgsVectorFileWriter, QgsVectorLayer, QgsVectorLayerUtils

from broadcast_spacing.plugin.layers.left_out import left_out
from support import KANSAS, fm_row, point_layer

pytestmark = pytest.mark.usefixtures("qgis_app")
HEAD, FAR, NEAR = "call,channel,class,lat,lon", "KFAR,240,A,42,-98.5", "KNEAR,240,A,38.1,-98.5"


def text_layer(tmp_path, text, options="", encoding="utf-8"):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    address = f"{(tmp_path / 't.csv').as_uri()}?xField=lon&yField=lat&crs=EPSG:4269{options}"
    return QgsVectorLayer(address, "text", "delimitedtext")


def written(layer, path, driver):
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = driver
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, str(path), layer.transformContext(), options)
    return path


def cut_shapefile(tmp_path, rows):
    path = written(point_layer(rows), tmp_path / "cut.shp", "ESRI Shapefile")
    os.truncate(path.with_suffix(".dbf"), path.with_suffix(".dbf").stat().st_size - 5)
    return QgsVectorLayer(str(path))


def checked(run_algorithm, stations, sites, **more):
    log = Log()
    output = run_algorithm("checksites", log, STATIONS=stations, SITES=sites, DATA_IS_COMPLETE=True, **more)["OUTPUT"]
    return list((QgsVectorLayer(output) if isinstance(output, str) else output).getFeatures()), log.text


@pytest.mark.parametrize(
    "rest",
    [
        "KNEAR,240,A,38.1N,98.5W\n",
        '"KNEAR,240,A,38.1,-98.5\n',
        'K"NEAR,240,A,38.1,-98.5\n',
        "KNEAR,240,A,38.1,-98.5\rKOTHER,250,A,39,-98.5\r",
    ],
)
@pytest.mark.parametrize("subset", ["", "channel > 0"])
def test_a_station_that_qgis_drops_from_a_text_layer_bars_a_clear_verdict(run_algorithm, tmp_path, rest, subset):
    stations = text_layer(tmp_path, f"{HEAD}\n{FAR}\n{rest}")
    stations.setSubsetString(subset)
    (site,), _ = checked(run_algorithm, stations, point_layer([fm_row(0)]))
    is_dropped = "KNEAR" not in [one["call"] for one in stations.getFeatures()]
    assert site["verdict"] == ("review" if is_dropped else "short")
    assert "left them out" in site["warnings"] or not is_dropped


@pytest.mark.parametrize(
    ("text", "options", "encoding"),
    [
        (f"{HEAD}\r\n{FAR}\r\n\r\n,,,,\r\n{NEAR}", "", "utf-8-sig"),
        (f'{HEAD},note\n{FAR},"two\nlines, ""quoted"""\n{NEAR},""\n"","","","",""\n', "", "utf-8"),
        (f"A title\nand a date\n{HEAD}\n{FAR}\n", "&skipLines=2", "utf-8"),
        (f"{HEAD}\n{FAR}\n{NEAR}\n", "&encoding=UTF-16", "utf-16"),
        (f"{HEAD}\nKÑ,240,A,42,-98.5\n", "&encoding=windows-1252", "cp1252"),
    ],
)
def test_a_whole_text_layer_is_not_doubted(tmp_path, text, options, encoding):
    layer = text_layer(tmp_path, text, options, encoding)
    assert layer.featureCount() > 0 and left_out(layer) == ""


def ogr_text_layer(tmp_path, *rows):
    (tmp_path / "o.csv").write_text("\n".join(["WKT,call,channel,class,note", *rows, ""]))
    return QgsVectorLayer(str(tmp_path / "o.csv"), "text", "ogr")


@pytest.mark.parametrize("notes", [('12" dish', ""), ('"', '"'), ('"tall', "")])
@pytest.mark.parametrize("subset", ["", "class = 'A'"])
def test_a_station_lost_to_a_stray_quote_in_a_csv_that_ogr_opens_bars_a_clear_verdict(
    run_algorithm, tmp_path, notes, subset
):
    rows = f"POINT (-98.5 42),KFAR,240,A,{notes[0]}", f"POINT (-98.5 38.1),KNEAR,240,A,{notes[1]}"
    stations = ogr_text_layer(tmp_path, *rows, ",,,,")
    is_dropped = "KNEAR" not in [one["call"] for one in stations.getFeatures()]
    stations.setSubsetString(subset)
    (site,), _ = checked(run_algorithm, stations, point_layer([fm_row(0)]))
    assert site["verdict"] == ("review" if is_dropped else "short")
    assert "left them out" in site["warnings"] or not is_dropped


def test_a_whole_csv_that_ogr_opens_is_not_doubted(tmp_path):
    rows = 'POINT (-98.5 42),KFAR,240,A,"two\nlines, ""quoted"""', "", ",,,,", ",KNONE,240,A,"
    layer = ogr_text_layer(tmp_path, *rows, "POINT (-98.5 38.1),KNEAR,240,A,")
    assert layer.isSpatial() and left_out(layer) == ""


def test_a_row_between_two_ditto_marks_is_reported(tmp_path):
    layer = text_layer(tmp_path, f'{HEAD},owner\n{FAR},"\n{NEAR},"\n')
    assert "1 of the rows of t.csv (line 3)" in left_out(layer)


@pytest.mark.parametrize("subset", ["lat > 40", "call NOT IN ('KNEAR', 'A&B=C', '100%')"])
def test_a_row_that_a_filter_hides_is_not_taken_for_dropped(tmp_path, subset):
    layer = text_layer(tmp_path, f"{HEAD}\n{FAR}\n{NEAR}\n")
    layer.setSubsetString(subset)
    assert layer.featureCount() == 1 and left_out(layer) == ""


def test_one_dropped_row_among_many_is_named_by_its_line(tmp_path):
    layer = text_layer(tmp_path, "\n".join([HEAD, *[FAR] * 30, "Bad,240,A,38N,98W", NEAR]))
    assert "1 of the rows of t.csv (line 32)" in left_out(layer)


def test_a_site_that_qgis_drops_is_named_by_its_line(run_algorithm, tmp_path):
    sites = text_layer(tmp_path, f'{HEAD}\n"Two\nlines",240,A,42,-98.5\n\nBad,240,A,38N,98W\n{NEAR}\n')
    rows, log = checked(run_algorithm, point_layer([fm_row(0)]), sites)
    assert len(rows) == 2 and "1 of the rows of t.csv (line 5)" in log


def test_a_shapefile_of_stations_that_is_cut_off_bars_a_clear_verdict(run_algorithm, tmp_path):
    stations = cut_shapefile(tmp_path, [fm_row(300), fm_row(10)])
    (site,), _ = checked(run_algorithm, stations, point_layer([fm_row(0)]))
    assert site["verdict"] == "review" and "holds 1 of its 2 records" in site["warnings"]


def test_a_shapefile_of_sites_that_is_cut_off_is_reported(run_algorithm, tmp_path):
    _, log = checked(run_algorithm, point_layer([fm_row(0)]), cut_shapefile(tmp_path, [fm_row(300), fm_row(10)]))
    assert "cut.dbf is cut off" in log


@pytest.mark.parametrize("output", ["", "out.gpkg", "out.shp"])
def test_a_site_that_is_not_saved_yet_is_checked(run_algorithm, tmp_path, output):
    sites = QgsVectorLayer(str(written(point_layer([fm_row(300)]), tmp_path / "sites.gpkg", "GPKG")))
    sites.startEditing()
    new = QgsVectorLayerUtils.createFeature(sites, QgsGeometry.fromPointXY(QgsPointXY(KANSAS[1], KANSAS[0])))
    new["channel"], new["class"] = 240, "A"
    sites.addFeature(new)
    more = {"OUTPUT": str(tmp_path / output)} if output else {}
    rows, _ = checked(run_algorithm, point_layer([fm_row(10)]), sites, **more)
    sites.rollBack()
    assert sorted(row["verdict"] for row in rows) == ["clear", "short"]


@pytest.mark.parametrize(("keys", "field"), [([7, 7], "site_fid"), (["a", "b"], "site_fid"), ([9, 4], "fid")])
def test_a_field_called_fid_keeps_its_values_in_a_geopackage(run_algorithm, tmp_path, keys, field):
    sites = point_layer([{**fm_row(300), "fid": key} for key in keys])
    rows, _ = checked(run_algorithm, point_layer([fm_row(10)]), sites, OUTPUT=str(tmp_path / "out.gpkg"))
    assert sorted(row[field] for row in rows) == sorted(keys)
