"""`findchannels` with terrain: the powers in its rows, the choice of band, and the report."""

import subprocess

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QVariant
from terrains import write_raster

from support import KANSAS, fm_row, point_layer

NAME = "=Here [% 1+1 %]"
HERE = {"y": KANSAS[0], "x": KANSAS[1], "name": NAME, "service": "FM", "erp_kw": 6.0, "height_agl_m": 100.0}
NEIGHBOUR = fm_row(120, 205, call_sign="KAAA", erp_kw=1.0, haat_m=100.0)


def table(layer):
    cells = ([None if isinstance(one, QVariant) else one for one in row.attributes()] for row in layer.getFeatures())
    return [dict(zip(layer.fields().names(), row)) for row in cells]


@pytest.fixture
def run(run_algorithm, tmp_path):
    plain = write_raster(
        tmp_path / "plain.tif", np.full((60, 60), 200.0), (KANSAS[1] - 3, 0.1, 0, KANSAS[0] + 3, 0, -0.1)
    )

    def run(name, sites, stations=(NEIGHBOUR,), **more):
        given = {"STATIONS": point_layer(stations), "SITES": point_layer(sites), "TERRAIN": str(plain)}
        return run_algorithm(name, DATA_IS_COMPLETE=True, **given, **more)

    return run


def test_a_row_has_the_highest_erp_that_checksites_gives_and_more_with_a_pattern(run):
    rows = table(run("findchannels", [HERE], BAND="reserved")["OUTPUT"])
    assert {one["channel"] for one in rows} == set(range(201, 221))
    (row,) = [one for one in rows if (one["channel"], one["class"]) == (205, "C2")]
    (checked,) = table(run("checksites", [{**HERE, "channel": 205, "class": "C2"}])["OUTPUT"])
    assert 6 < row["highest_erp_kw"] == checked["highest_erp_kw"] < 50 == row["pattern_erp_kw"]
    assert row["change"] is None


def test_a_licensed_lpfm_has_its_kind_of_change_and_its_zones(run):
    own = {**fm_row(0, 240, "", call_sign="KOWN-LP", facility_id=7), "service": "LPFM"}
    near = fm_row(10, 250, call_sign="KAAA", facility_id=8, erp_kw=6.0, haat_m=100.0)
    site = {**HERE, "service": "LPFM", "facility_id": 7, "erp_kw": 0.1, "height_agl_m": 30.0}
    rows = {one["channel"]: one for one in table(run("findchannels", [site], [own, near], BAND=2)["OUTPUT"])}
    assert min(rows) == 221
    assert (rows[241]["change"], rows[260]["change"]) == ("minor", "review")  # 73.870(a)
    assert {channel for channel, one in rows.items() if one["zone_radius_m"]} == {248, 252}


def test_the_report_is_at_most_two_pages_and_leads_with_the_best(run, tmp_path):
    path = run("findchannels", [{**HERE, "service": "LPFM", "erp_kw": 0.1}], REPORT=str(tmp_path / "r.pdf"))["REPORT"]
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, text=True, check=True).stdout
    assert text.count("\f") == 2 and f"Channel report: {NAME}" in text
    assert "Best: channel" in text and "100 m above ground, 300 m above sea level, 100 m HAAT" in text
    assert "Ranked lower" in text and "Page 2 of 2" in text


def test_the_report_as_a_spreadsheet_has_every_channel_and_its_pattern(run, tmp_path):
    path = run("findchannels", [HERE], BAND="reserved", REPORT=str(tmp_path / "r.xlsx"))["REPORT"]
    rows = table(QgsVectorLayer(f"{path}|layername=channels"))
    assert [one["rank"] for one in rows] == list(range(1, 21)) and rows[0]["site"] == NAME
    (row,) = [one for one in rows if one["channel"] == 205]
    assert row["pattern_erp_kw"] > row["highest_erp_kw"] and len(row["pattern"].split()) == 36


def test_a_report_that_cannot_be_written_fails_the_run(run, tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(QgsProcessingException):
        run("findchannels", [{**HERE, "service": "LPFM"}], BAND="reserved", REPORT=str(tmp_path / "file" / "r.pdf"))
