"""Small files, each of a kind that was once misread, with the right values in their expected.json."""

import json
import re
import shutil
import struct

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.pattern_text import stored_pattern
from broadcast_spacing.plugin.gui.contours import pattern_dialog
from broadcast_spacing.plugin.layers import site_layer
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain
from broadcast_spacing.plugin.readers.antennas import read_pattern_file
from broadcast_spacing.plugin.readers.columns.layout import Amendments, ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import SHARED, point_layer, shared

FOLDER = "cases/antenna-inputs"
EXPECTED = SHARED / FOLDER / "expected.json"
CASES = json.loads(EXPECTED.read_text(encoding="utf-8")) if EXPECTED.exists() else {}


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings = []

    def pushWarning(self, text):
        self.warnings.append(text)


def cases(key):
    return [name for name, case in CASES.items() if key in case["right"]]


def layer_of(rows):
    return point_layer([{"x": row["lon"], "y": row["lat"], **row} for row in rows])


def test_the_cases_are_there():
    shared(FOLDER)
    assert len(cases("field_at_true_azimuth") + cases("haat_m") + cases("rows")) == len(CASES) > 0


@pytest.mark.parametrize("name", cases("field_at_true_azimuth"))
def test_a_pattern_file(name):
    pasted, right = read_pattern_file(shared(FOLDER) / name), CASES[name]["right"]
    for azimuth, field in right["field_at_true_azimuth"].items():
        assert pasted.pattern.field(float(azimuth), pasted.rotation or 0) == pytest.approx(field, abs=right["within"])


@pytest.mark.parametrize("name", cases("haat_m"))
def test_a_raster_is_read_and_nothing_is_written_beside_it(name, run_algorithm, tmp_path):
    for path in shared(FOLDER).glob(f"{name.partition('.')[0]}.*"):
        shutil.copy(path, tmp_path)
    before, right = sorted(tmp_path.iterdir()), CASES[name]["right"]
    given = {"TRANSMITTERS": layer_of(CASES[name]["run"]["TRANSMITTERS"]), "TERRAIN": str(tmp_path / name)}
    if "or_refusal_or_remark_with" in right:
        with pytest.raises(QgsProcessingException, match=right["or_refusal_or_remark_with"]):
            run_algorithm("drawcontours", **given)
    else:
        contour = next(run_algorithm("drawcontours", **given)["OUTPUT"].getFeatures())
        assert contour["haat_m"] == pytest.approx(right["haat_m"], abs=right["within"])
    assert sorted(tmp_path.iterdir()) == before


def holds(feature, name, wanted):
    if name == "pattern_at":
        pattern = stored_pattern(feature["pattern"])
        return all(pattern.field(float(azimuth)) == pytest.approx(field) for azimuth, field in wanted.items())
    point = feature.geometry().asPoint()
    value = {"lat": point.y(), "lon": point.x()}.get(name) or feature[name] or None
    return any(value == pytest.approx(one, abs=1e-5) for one in (wanted if isinstance(wanted, list) else [wanted]))


@pytest.mark.parametrize("name", cases("rows"))
def test_a_table(name, run_algorithm, tmp_path):
    run, right, log = CASES[name]["run"], CASES[name]["right"], Log()
    output = str(tmp_path / f"out.{run['OUTPUT']}") if "OUTPUT" in run else "memory:"
    layer = run_algorithm(run["algorithm"], log, INPUT=str(shared(FOLDER) / name), OUTPUT=output, **run["parameters"])[
        "OUTPUT"
    ]
    if "OUTPUT" in run:
        assert re.search(right["or_refusal_or_remark_with"], " ".join(log.warnings))
        assert ":" not in next(QgsVectorLayer(layer).getFeatures())["pattern"]
        return
    features = list(layer.getFeatures())
    assert len(features) == len(right["rows"])
    assert [
        (key, one)
        for feature, row in zip(features, right["rows"])
        for key, one in row.items()
        if not holds(feature, key, one)
    ] == []
    if then := run.get("then"):
        given = {key: layer_of(then[key]) if key in then else layer for key in ("SITES", "STATIONS")}
        if "TERRAIN" in then:
            given["TERRAIN"] = str(shared(f"data/terrain/{then['TERRAIN']}"))
        checked = run_algorithm("checksites", DATA_IS_COMPLETE=True, **given)["OUTPUT"]
        assert next(checked.getFeatures())["verdict"] in right["verdict"]


PATTERN = "0:1 90:0.6 180:0.2 270:0.6"


def sites_with(saved, cells, **options):
    row = {"name": "Mesa", "lat": 38.9, "lon": -103.6, "channel": 210, "class": "A", **cells}
    return read_sites(saved(",".join(row) + "\n" + ",".join(map(str, row.values())) + "\n"), **options)


@pytest.mark.parametrize(
    ("heading", "field", "value"),
    [
        ("Rot", "rotation", 100),
        ("Rotation (CCW)", "rotation", 260),
        ("antenna_rotation_degrees", "rotation", 100),
        ("Center of Radiation Above Ground Level (ft)", "height_agl_m", 30.48),
        ("Antenna Height Above Average Terrain (HAAT) in meters", "haat_m", 100),
        ("COR AMSL", "rcamsl_m", 100),
        ("Overall Height w/ Appurtenances", "structure_m", 100),
        ("height_w_o_appurtenances", "erp_kw", None),
        ("Cost w/ lease", "erp_kw", None),
    ],
)
def test_a_heading_in_other_words_is_read_for_what_it_is(saved, heading, field, value):
    assert getattr(sites_with(saved, {heading: 100}).records[0], field) == value


@pytest.mark.parametrize(
    ("columns", "field"),
    [
        ({"pattern": PATTERN, "Orientation": 180}, "rotation"),
        ({"pattern": PATTERN, "rotation": 0, "Main lobe": "SSE"}, "rotation"),
        ({"pattern": PATTERN, "Notes": "rotated by 180"}, "rotation"),
        ({"facility_id": 7, "Antenna Azimuth": 180}, "rotation"),
        ({"pattern": PATTERN, "Rotation from north": 180}, "rotation"),
        ({"haat_m": 30, "Radiation center": 1960}, "height_agl_m"),
        ({"erp_kw": 1, "Antenna Height": 90}, "height_agl_m"),
        ({"Facilities": "6 kW at 100 m"}, "erp_kw"),
        ({"DA table": PATTERN}, "pattern"),
        ({"pattern": PATTERN, "Ant Dir": 180}, "rotation"),
        ({"pattern": PATTERN, "Hdg": "SSE"}, "rotation"),
        ({"pattern": PATTERN, "Degrees true": 180}, "rotation"),
        ({"pattern": PATTERN, "Rotation (mag)": 180}, "rotation"),
        ({"pattern": PATTERN, "Rotation (mils)": 180}, "rotation"),
        ({"erp_kw": 1, "Rad Ctr (ft)": 1200}, "height_agl_m"),
        ({"erp_kw": 1, "Antenna (m)": 300}, "height_agl_m"),
        ({"erp_kw": 1, "Antenna height on tower (ft)": 200}, "height_agl_m"),
        ({"erp_kw": 1, "Height on tower": 60}, "height_agl_m"),
        ({"erp_kw": 1, "Height of antenna above tower base (m)": 60}, "height_agl_m"),
        ({"erp_kw": 1, "Height to radiation center (ft)": 200}, "height_agl_m"),
        ({"erp_kw": 1, "Site antenna height (m)": 60}, "height_agl_m"),
        ({"erp_kw": 1, "Mounting height (ft)": 200}, "height_agl_m"),
        ({"Antenna gain (dB)": 10, "Transmitter power (kW)": 0.4}, "erp_kw"),
    ],
)
def test_a_column_that_a_guess_would_replace_is_asked_about(saved, columns, field):
    with pytest.raises(ColumnsNeededError) as raised:
        sites_with(saved, columns)
    assert raised.value.open_fields == [field]
    remarks = sites_with(saved, columns, columns=Amendments({field: "none"})).remarks
    assert list(columns)[-1] in " ".join(remarks)


@pytest.mark.parametrize(
    "heading", ["Tower height with antenna (ft)", "STL antenna height on tower (ft)", "Antenna length on tower (ft)"]
)
def test_a_height_of_something_else_is_named_and_not_asked_about(saved, heading):
    reading = sites_with(saved, {"erp_kw": 1, heading: 200})
    assert not reading.records[0].has_height and heading in " ".join(reading.remarks)


def test_a_rotation_is_converted_as_its_heading_says(saved):
    assert sites_with(saved, {"Rotation (rad)": 1.5708}).records[0].rotation == 90
    assert sites_with(saved, {"Rotation (counterclockwise)": "90°"}).records[0].rotation == 270


@pytest.mark.parametrize("heading", ["Orientation", "Ant Dir"])
def test_stations_that_may_take_a_pattern_are_asked_about_a_rotation(saved, heading):
    with pytest.raises(ColumnsNeededError) as raised:
        read_stations(saved(f"call,lat,lon,channel,directional,lms_id,{heading}\nKAAA,38.9,-98.5,240,1,a1,180\n"))
    assert raised.value.open_fields == ["rotation"]


def test_a_column_of_flags_is_not_taken_for_bearings(saved):
    rows = "KAAA,38.9,-98.5,240,1,a1,1\nKBBB,38.1,-98.5,250,0,a2,0\n"
    assert len(read_stations(saved(f"call,lat,lon,channel,directional,lms_id,live\n{rows}")).records) == 2


def test_a_layer_is_asked_or_warned_as_a_file_is(qgis_app):
    row = {"lat": 38.9, "lon": -103.6, "channel": 210, "Bearing": 180}
    (warned,), (refused,) = (
        site_layer.read_sites(layer_of([one]), QgsCoordinateTransformContext())
        for one in (row, {**row, "pattern": PATTERN})
    )
    assert "Bearing" in warned.proposal.notices[0] and refused.proposal is None and "Bearing" in refused.fault


def test_a_pattern_is_not_used_without_its_rotation(saved):
    (site,) = sites_with(saved, {"pattern": PATTERN, "rotation": "SSE"}).records
    assert (site.pattern, site.directional) == ("", True)


def test_vhf_in_megahertz_is_television_and_only_a_translator_is_in_watts(saved):
    rows = "KZZA,207,30", "KZZB,57,30", "KZZC,95.9,50", "K240ZZ,95.9,50", "K240ZY,95.9,0.25"
    text = "Call,Freq (MHz),ERP,lat,lon\n" + "".join(f"{row},38.2,-103.6\n" for row in rows)
    found = [(one.channel, one.erp_kw) for one in read_stations(saved(text)).records]
    assert found == [(12, 30), (2, 30), (240, 50), (240, 0.05), (240, 0.25)]


def test_a_pattern_in_geojson_serves_as_a_layer_and_is_written_as_text(run_algorithm, tmp_path):
    sites, output = QgsVectorLayer(str(shared(FOLDER) / "sites_pattern.geojson")), str(tmp_path / "out.geojson")
    stations = layer_of([{"lat": 30.0, "lon": -99.0, "channel": 299}])
    run_algorithm("checksites", SITES=sites, STATIONS=stations, OUTPUT=output)
    assert stored_pattern(next(QgsVectorLayer(output).getFeatures())["pattern"]).field(180) == 0.2


def test_a_void_on_land_stays_missing_beside_a_sea_of_nodata(qgis_app, tmp_path):
    path = tmp_path / "coast.tif"
    raster = gdal.Translate(str(path), str(shared(FOLDER) / "globe_coast.bil"))
    raster.GetRasterBand(1).WriteRaster(0, 5, 58, 3, struct.pack("=h", -500) * 174)  # from the sea to far inland
    del raster
    lats, lons = np.array([45.155, 45.155, 45.0, 45.0]), np.array([-123.8, -124.15, -124.15, -124.5])
    assert np.nan_to_num(RasterTerrain(RasterFile(str(path))).heights(lats, lons), nan=-1).tolist() == [-1, 0, 0, -1]


def test_the_dialog_shows_a_files_rotation_and_does_not_keep_it_for_the_next(qgis_app, monkeypatch):
    dialog = pattern_dialog.PatternDialog(None, "Mesa", Antenna(), True)
    for name, rotation in (("splat_turned.az", 140), ("planet.msi", 0)):
        path = shared(FOLDER) / name  # out here, since a skip inside a Qt slot aborts the process
        monkeypatch.setattr(pattern_dialog, "ask_file", lambda *_, path=path: str(path))
        dialog.open_file.click()
        assert dialog.rotation.value() == rotation
        assert all(remark in dialog.check.toPlainText() for remark in read_pattern_file(path).remarks)


def test_only_the_selected_features_of_a_geojson_layer_are_used(run_algorithm, tmp_path):
    document = json.loads((shared(FOLDER) / "sites_pattern.geojson").read_text(encoding="utf-8"))
    (tmp_path / "two.geojson").write_text(json.dumps({**document, "features": document["features"] * 2}))
    layer = QgsProject.instance().addMapLayer(QgsVectorLayer(str(tmp_path / "two.geojson")))
    layer.selectByIds([1])
    sites, stations = (
        QgsProcessingFeatureSourceDefinition(layer.id(), True),
        [{"lat": 30.0, "lon": -99.0, "channel": 299}],
    )
    (checked,) = run_algorithm("checksites", SITES=sites, STATIONS=layer_of(stations))["OUTPUT"].getFeatures()
    QgsProject.instance().removeMapLayer(layer)
    assert stored_pattern(checked["pattern"]).field(180) == 0.2
