"""Every file of the reference cases, from its import to a site's verdict; and the same rows as layers."""

import pytest
from qgis.core import QgsProcessingException, QgsVectorLayer

from support import point_layer, shared

BRADY = 31.5, -99.3
FM_A = "FM", 240, "A", BRADY
DTV_24 = "DTV", 24, "", BRADY


def case(name):
    return str(shared(f"cases/inputs/{name}"))


def features(layer):
    return list((QgsVectorLayer(layer) if isinstance(layer, str) else layer).getFeatures())


def checked(run_algorithm, stations, site, complete=True):
    service, channel, fm_class, (lat, lon) = site
    sites = point_layer([{"x": lon, "y": lat, "service": service, "channel": channel, "class": fm_class}])
    (one,) = features(run_algorithm("checksites", STATIONS=stations, SITES=sites, DATA_IS_COMPLETE=complete)["OUTPUT"])
    return one


VERDICTS = {
    "country_by_state.csv": (("FM", 240, "A", (41.3, -81.2)), "short"),
    "country_by_position.csv": (("LPFM", 291, "", (32.85, -115.5)), "short"),
    "tv_real_channel_column.csv": (DTV_24, "short"),
    "tv_channel_against_frequency.csv": (DTV_24, "short"),
    "town_and_tower_coordinates.csv": (FM_A, "short"),
    "rejected_row_saved_as_geojson.csv": (FM_A, "review"),
    "cut_off_service_reply.geojson": (FM_A, "review"),
    "one_pending_record.csv": (FM_A, "clear"),
    "translator_as_class_d.csv": (("LPFM", 240, "", BRADY), "short"),
    "low_power_tv_as_full_power.csv": (DTV_24, "clear"),
    "station_far_from_its_state.csv": (FM_A, "review"),
    "fields_against_geometry.geojson": (FM_A, "review"),
    "far_foreign_row.csv": (FM_A, "clear"),
    "query_with_am_lines.txt": (FM_A, "clear"),
}


@pytest.mark.parametrize("ending", ["gpkg", "geojson", "shp"])
@pytest.mark.parametrize("name", VERDICTS)
def test_the_verdict_is_right_in_every_output_format(run_algorithm, tmp_path, name, ending):
    stations = run_algorithm("importstations", INPUT=case(name), OUTPUT=str(tmp_path / f"out.{ending}"))["OUTPUT"]
    site, verdict = VERDICTS[name]
    assert checked(run_algorithm, stations, site)["verdict"] == verdict


def test_a_site_in_a_state_with_no_record_is_for_review(run_algorithm):
    stations = run_algorithm("importstations", INPUT=case("other_state_only.csv"))["OUTPUT"]
    assert checked(run_algorithm, stations, ("FM", 240, "B", (41.88, -87.64)), False)["verdict"] == "review"


def test_one_pending_record_does_not_silence_the_warning_about_allotments(run_algorithm):
    stations = run_algorithm("importstations", INPUT=case("one_pending_record.csv"))["OUTPUT"]
    assert "allotment" in checked(run_algorithm, stations, FM_A)["warnings"]


LOADED = {
    "country_by_state.csv": ("country", [("CA",), ("CA",), ("MX",), ("MX",), ("MX",), ("US",)]),
    "low_power_tv_as_full_power.csv": ("call_sign service", [("K24ZZ-D", "LPTV"), ("KTST2", "DTV")]),
    "power_in_watts.csv": ("erp_kw", [(25,)]),
    "packed_dms_tv.csv": ("lat lon", [(31.135833, -99.3375), (30.358333, -103.6625)]),
    "canadian_table.dbf": (
        "country channel class lat lon",
        [("CA", 240, "B", 43.004167, -81.208333), ("CA", 267, "A1", 49.345833, -119.091667)],
    ),
    "array_in_hertz.json": ("channel class", [(240, "A"), (281, "C2")]),
    "query_with_spaces.txt": ("channel class", [(240, "A"), (281, "A")]),
    "fields_in_description.kml": ("channel class", [(240, "A"), (281, "C2")]),
    "qualified_headings.csv": ("service channel", [("DTV", 24), ("DTV", 9)]),
    "services_in_words.csv": ("service", [("DTV",), ("CLASS_A",), ("LPTV",), ("LPTV",)]),
    "sites_present_and_proposed.csv": ("class lat lon", [("C2", 31.7, -99.45)]),
    "sites_dd_mmss_heading.csv": ("lat lon", [(31.925, -99.979167), (31.070833, -99.5)]),
    "sites_channel_marks.csv": ("channel class", [(240, "A"), (267, "C3")]),
    "sites_frequency_only.csv": ("service channel", [("LPFM", 240), ("LPFM", 267)]),
    "towers_with_other_columns.csv": ("name channel class", [("9000001", 240, "A"), ("9000002", 240, "A")]),
}
DEFAULTS = {
    "sites_frequency_only.csv": {"SERVICE": "LPFM"},
    "towers_with_other_columns.csv": {"SERVICE": "FM", "CHANNEL": "240", "CLASS": "A"},
}


def values(feature, fields):
    point = feature.geometry().asPoint()
    place = {"lat": round(point.y(), 6), "lon": round(point.x(), 6)}
    return tuple(place[field] if field in place else feature[field] for field in fields.split())


@pytest.mark.parametrize("name", LOADED)
def test_the_file_loads_right(run_algorithm, name):
    algorithm = "importsites" if name.startswith(("sites_", "towers_")) else "importstations"
    layer = run_algorithm(algorithm, INPUT=case(name), **DEFAULTS.get(name, {}))["OUTPUT"]
    fields, expected = LOADED[name]
    assert [values(one, fields) for one in features(layer)] == expected


def test_a_datum_column_shifts_the_site(run_algorithm):
    (one,) = features(run_algorithm("importsites", INPUT=case("sites_datum_column.csv"))["OUTPUT"])
    assert values(one, "lat lon") == pytest.approx((21.396833, -157.997253), abs=0.0004)


def test_a_row_with_shifted_cells_makes_a_site_beside_it_review(run_algorithm, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("call,licensee,channel,class,lat,lon\nKAAA,Ours,280,A,40,-95\nKBAD,Smith, Inc.,240,C,38.1,-98.5\n")
    stations = run_algorithm("importstations", INPUT=str(path))["OUTPUT"]
    verdicts = [checked(run_algorithm, stations, ("FM", 240, "A", place))["verdict"] for place in ((38, -98.5), BRADY)]
    assert verdicts == ["review", "clear"]


def test_a_country_in_doubt_survives_being_stored(run_algorithm, tmp_path):
    path = tmp_path / "list.csv"
    path.write_text("channel,class,lat,lon\n240,A,49.0,-110\n")
    first = run_algorithm("importstations", INPUT=str(path), OUTPUT=str(tmp_path / "out.gpkg"))["OUTPUT"]
    assert features(run_algorithm("importstations", INPUT=first)["OUTPUT"])[0]["country"] == "US/CA"


@pytest.mark.parametrize("algorithm", ["importstations", "importsites"])
def test_a_refusal_tells_how_to_choose_the_columns_and_the_choice_is_used(run_algorithm, tmp_path, algorithm):
    path = tmp_path / "list.csv"
    path.write_text("Call,Ch,Post Ch,Lat,Lon\nKAAA,7,24,38,-98\n")
    with pytest.raises(QgsProcessingException, match="COLUMNS.*channel=Post Ch"):
        run_algorithm(algorithm, INPUT=str(path))
    assert features(run_algorithm(algorithm, INPUT=str(path), COLUMNS="channel=Post Ch")["OUTPUT"])[0]["channel"] == 24


AT_BRADY = {"x": -99.3, "y": 32.2}
FAR_OFF = {"x": -99.3, "y": 34.2, "channel": 240, "class": "A"}
LAYERS = {
    "country": ({"x": -81.2, "y": 43.0, "freq": 95.9, "class": "B"}, ("FM", 240, "A", (41.3, -81.2)), "short"),
    "rf channel": ({**AT_BRADY, "ch": 7, "real_ch": 24}, DTV_24, "short"),
    "call sign": (
        {"x": -99.3, "y": 31.725, "call": "K240ZZ", "channel": 240, "class": "D"},
        ("LPFM", 240, "", BRADY),
        "short",
    ),
    "service": ({**AT_BRADY, "channel": 24, "tx_type": "LD"}, DTV_24, "clear"),
    "state": ({**FAR_OFF, "x": -109.3, "state": "TX"}, FM_A, "review"),
    "own fields": ({**FAR_OFF, "latitude": 32.2, "longitude": -99.3}, FM_A, "review"),
    "nothing amiss": (FAR_OFF, FM_A, "clear"),
}


@pytest.mark.parametrize("name", LAYERS)
def test_a_stations_layer_is_checked_as_a_file_is(run_algorithm, name):
    row, site, verdict = LAYERS[name]
    assert checked(run_algorithm, point_layer([row]), site)["verdict"] == verdict


def test_a_far_foreign_feature_screens_nothing(run_algorithm):
    layer = point_layer([FAR_OFF, {"x": -84.1, "y": 9.9, "channel": 240, "country": "CR"}])
    assert checked(run_algorithm, layer, FM_A)["verdict"] == "clear"


def test_a_stations_layer_with_two_channels_is_refused(run_algorithm):
    with pytest.raises(QgsProcessingException, match="Two columns could be the channel"):
        checked(run_algorithm, point_layer([{**AT_BRADY, "ch": 7, "post_ch": 24}]), DTV_24)


@pytest.mark.parametrize(
    ("more", "verdict"),
    [
        ({}, "clear"),
        ({"proposed_channel": 240}, "short"),
        ({"other_channel": 240}, "review"),
        ({"lat": 31.7, "lon": -99.3}, "review"),
    ],
)
def test_a_sites_layer_is_checked_as_a_file_is(run_algorithm, more, verdict):
    stations = point_layer([{**AT_BRADY, "channel": 240, "class": "A"}])
    sites = point_layer([{"x": -99.3, "y": 31.5, "channel": 260, "class": "A", **more}])
    result = run_algorithm("checksites", STATIONS=stations, SITES=sites, DATA_IS_COMPLETE=True)
    assert features(result["OUTPUT"])[0]["verdict"] == verdict
