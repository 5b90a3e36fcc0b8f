"""A file that says that it is not whole is believed."""

import json

import pytest
from qgis.core import QgsCoordinateTransformContext, QgsVectorLayer

from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot
from broadcast_spacing.plugin.readers.read import is_cut_off_reply, read_stations
from support import shared

HEAD, ROW = "call,channel,class,lat,lon\n", "KBBB,280,A,32.3,-99.3\n"


@pytest.mark.parametrize(
    "note",
    ["Page 1 of 13", "Page 13 of 13", "p. 2/3", "... 311 rows omitted", "Partial list", "Top 100 results",
     "(continued on next page)", "and 40 more", "This list is incomplete", "First 50 FM stations"],
)  # fmt: skip
def test_a_footer_that_says_so(saved, note):
    assert read_stations(saved(HEAD + ROW + note)).cut_off


@pytest.mark.parametrize(
    "body",
    [f"{ROW}Page 1 of 1", f"{ROW}Page 1 of 2\n(continued)\n{ROW}Page 2 of 2", f"Top 40\n{ROW}", f"{ROW}0 rows omitted"],
)
def test_notes_in_a_whole_file(saved, body):
    assert not read_stations(saved(HEAD + body)).cut_off


@pytest.mark.parametrize(
    ("paging", "is_cut_off"),
    [({"total_pages": 13, "page": 1}, True), ({"meta": {"pageCount": "2"}}, True), ({"page": 1, "pages": 1}, False)],
)
def test_one_page_of_a_reply(saved, paging, is_cut_off):
    reply = {**paging, "results": [{"channel": 280, "lat": 32.3, "lon": -99.3}]}
    assert read_stations(saved(json.dumps(reply), "a.json")).cut_off == is_cut_off


def test_a_cut_off_reply_used_as_a_layer(qgis_app):
    layer = QgsVectorLayer(str(shared("cases/inputs/cut_off_service_reply.geojson")))
    stations = StationsSnapshot(layer, QgsCoordinateTransformContext()).read().stations
    assert ["cut off" in one.reason for one in stations.unplaced] == [True]


@pytest.mark.parametrize(("total", "is_cut_off"), [(5, True), (5.0, True), ("5.0", True), (1.0, False), (None, False)])
def test_a_layers_file_is_cut_off_if_its_total_is_more_however_that_is_written(tmp_path, total, is_cut_off):
    point = {"type": "Point", "coordinates": [-98.25, 38.5]}
    features = [{"type": "Feature", "properties": {"channel": 240}, "geometry": point}]
    path = tmp_path / "stations.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "numberMatched": total, "features": features}))
    assert is_cut_off_reply(path) is is_cut_off
