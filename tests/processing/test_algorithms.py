import csv
from functools import partial

import pytest
from processing_log import Log
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)

from fake_fcc import reply
from support import FLORIDA, KANSAS, OHIO, RHODE_ISLAND, SEATTLE, fm_row, north_of, point_layer, shared

PUBLIC = {
    "importstations": ("INPUT", "DATUM OUTPUT REJECTED"),
    "importtowers": ("INPUT", "OUTPUT"),
    "findtowers": ("STATIONS SITES TOWERS", "RADIUS_KM TERRAIN COMMUNITIES POPULATION GUARD_KM OUTPUT"),
    "importsites": ("INPUT", "DATUM OUTPUT REJECTED"),
    "downloadstations": ("", "BAND STATES AROUND OUTPUT"),
    "checksites": ("STATIONS SITES", "OUTPUT FINDINGS RINGS"),
    "drawrings": ("STATIONS CHANNEL", "SERVICE CLASS ZONE EXTENT OUTPUT"),
    "areatolocate": ("STATIONS SITES", "RADIUS_KM OUTPUT NEAREST"),
    "findchannels": ("STATIONS SITES", "OUTPUT"),
    "exportexhibit": ("STATIONS SITES", "OUTPUT"),
}


@pytest.fixture
def run_algorithm(run_algorithm):
    """The few stations of these tests are all that they mean to study. test_grounds.py has the other case."""
    return partial(run_algorithm, DATA_IS_COMPLETE=True)


def values(layer, *names):
    return [tuple(feature[name] for name in names) for feature in layer.getFeatures()]


@pytest.fixture
def stations(qgis_app):
    return point_layer([fm_row(110, call_sign="KAAA", facility_id=1), fm_row(80, 241, call_sign="KBBB", facility_id=2)])


@pytest.mark.parametrize("name", PUBLIC)
def test_public_names_help_and_defaults(run_algorithm, name):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"broadcastspacing:{name}")
    required, others = (names.split() for names in PUBLIC[name])
    definitions = {one.name(): one for one in algorithm.parameterDefinitions()}
    assert set(definitions) >= {*required, *others}
    without_default = [
        key for key, one in definitions.items() if one.defaultValue() is None and not one.flags() & one.FlagOptional
    ]
    assert without_default == [*required, "OUTPUT"]
    assert len(algorithm.shortHelpString()) > 100


def test_import_gives_a_styled_layer_counts_and_reasons(run_algorithm, tmp_path):
    (tmp_path / "s.csv").write_text("call,freq,lat,lon\nKAAA,95.9,38,-98\nKAM,1340,38,-98\nKBAD,95.8,38,-98\n")
    result = run_algorithm("importstations", INPUT=str(tmp_path / "s.csv"), REJECTED="memory:")
    assert (result["LOADED"], result["SKIPPED"]) == (1, 2)
    assert values(result["OUTPUT"], "call_sign", "service", "channel") == [("KAAA", "FM", 240)]
    assert values(result["REJECTED"], "line") == [(4,), (3,)]
    assert result["OUTPUT"].renderer().type() == "RuleRenderer"
    assert result["OUTPUT"].labelsEnabled()


@pytest.mark.parametrize(
    ("output", "words"),
    [("memory:", "newest record is from 2016"), ("s.gpkg", "newest record is from 2016"), ("s.shp", "does not record")],
)
def test_the_datas_age_reaches_the_check_in_any_format(run_algorithm, tmp_path, output, words):
    imported = run_algorithm(
        "importstations", INPUT=str(shared(FLORIDA)), OUTPUT=output if ":" in output else str(tmp_path / output)
    )
    sites = point_layer([fm_row(0, origin=(29.28, -82.86))])
    result = run_algorithm("checksites", STATIONS=imported["OUTPUT"], SITES=sites, FINDINGS="memory:")
    ((verdict, warnings),) = values(result["OUTPUT"], "verdict", "warnings")
    assert verdict == "short"
    assert words in warnings
    assert (96481, "allotment") in values(result["FINDINGS"], "facility_id", "status")


def test_a_bad_file_raises_a_processing_error_with_the_cause(run_algorithm, tmp_path):
    (tmp_path / "empty.csv").write_text("")
    with pytest.raises(QgsProcessingException, match="empty"):
        run_algorithm("importstations", INPUT=str(tmp_path / "empty.csv"))


def test_imported_nad27_sites_are_shifted(run_algorithm, tmp_path):
    (tmp_path / "s.csv").write_text("name,channel,lat,lon\nHill,240A,41.087658,-106.720118\n")
    (feature,) = run_algorithm("importsites", INPUT=str(tmp_path / "s.csv"), DATUM="NAD27")["OUTPUT"].getFeatures()
    assert (feature["name"], feature["class"]) == ("Hill", "A")
    assert feature.geometry().asPoint().x() == pytest.approx(-106.7207124, abs=1e-4)


def test_check_gives_sites_findings_and_rings(run_algorithm, stations):
    result = run_algorithm(
        "checksites",
        STATIONS=stations,
        SITES=point_layer([fm_row(0, name="Hill", owner="us")]),
        FINDINGS="memory:",
        RINGS="memory:",
    )
    checked = values(result["OUTPUT"], "owner", "verdict", "zone_used", "conflicts", "margin_km", "limiting")
    assert checked == [("us", "short", "II", 1, pytest.approx(-5), "KAAA")]
    assert values(
        result["FINDINGS"], "site", "call_sign", "rule", "relation", "distance_km", "azimuth", "required_km", "verdict"
    ) == [
        ("Hill", "KAAA", "73.207(b)(1)", "co-channel", pytest.approx(110), 0, 115, "short"),
        ("Hill", "KBBB", "73.207(b)(1)", "first adjacent", pytest.approx(80), 0, 72, "clear"),
    ]
    assert values(result["RINGS"], "label", "radius_km", "verdict") == [
        ("KAAA 240A, 115 km", 114.5, "short"),
        ("KAAA 240A, 92 km (73.215)", 91.5, "clear"),
        ("KBBB 241A, 72 km", 71.5, "clear"),
    ]
    again = run_algorithm("checksites", STATIONS=stations, SITES=result["OUTPUT"], RINGS="memory:", TABLE_FIGURE=True)
    assert again["OUTPUT"].fields().names() == result["OUTPUT"].fields().names()
    assert values(again["RINGS"], "radius_km")[0] == (115,)


@pytest.mark.parametrize("crs", ["EPSG:3857", "EPSG:26914", "EPSG:5070", "EPSG:4326"])
def test_any_crs_and_loosely_written_values(run_algorithm, crs):
    transform = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4269"), QgsCoordinateReferenceSystem(crs), QgsProject.instance()
    )

    def layer(km):
        point = transform.transform(*reversed(north_of(KANSAS, km)))
        return point_layer(
            [{"x": point.x(), "y": point.y(), "SERVICE": " fm ", "Channel": "240.0", "CLASS": "a "}], crs
        )

    checked = run_algorithm("checksites", STATIONS=layer(114.49), SITES=layer(0))["OUTPUT"]
    assert values(checked, "verdict", "margin_km") == [("short", pytest.approx(-0.51, abs=0.003))]
    assert checked.crs().authid() == crs


def test_one_bad_site_is_reported_and_the_rest_are_checked(run_algorithm, stations):
    log = Log()
    sites = point_layer([fm_row(0, 999), {"service": "FM", "channel": 240}, fm_row(0, 260)])
    checked = values(run_algorithm("checksites", log, STATIONS=stations, SITES=sites)["OUTPUT"], "verdict", "warnings")
    assert [verdict for verdict, _ in checked] == ["review", "review", "clear"]
    assert "'999' is not a channel" in checked[0][1]
    assert "Site 2 (feature 2) was not checked: It has no position" in log.text


@pytest.mark.parametrize(
    ("bad", "verdict"),
    [
        (fm_row(50, None), "review"),
        ({**fm_row(50, 260), "service": "??"}, "review"),
        ({**fm_row(50, 280), "service": "??"}, "clear"),
        ({"service": "FM", "channel": 261}, "review"),
        ({"service": "FM", "channel": 280}, "clear"),
        ({**fm_row(0, 260), "x": 0.0, "y": 0.0}, "review"),
        (fm_row(400, None), "clear"),
    ],
)
def test_an_unreadable_station_that_could_matter_bars_a_clear_verdict(run_algorithm, bad, verdict):
    result = run_algorithm("checksites", STATIONS=point_layer([fm_row(110), bad]), SITES=point_layer([fm_row(0, 260)]))
    assert values(result["OUTPUT"], "verdict") == [(verdict,)]


def test_hidden_stations_raise_a_warning(run_algorithm, stations, qgis_new_project):
    def warnings(source):
        return values(
            run_algorithm("checksites", STATIONS=source, SITES=point_layer([fm_row(0)]))["OUTPUT"], "warnings"
        )[0][0]

    QgsProject.instance().addMapLayer(stations)
    stations.selectByIds([2])
    assert "Only 1 of the 2 stations" in warnings(QgsProcessingFeatureSourceDefinition(stations.id(), True))
    stations.setSubsetString('"channel" = 241')
    assert "has a filter" in warnings(stations)


def test_a_layer_that_is_not_stations_is_refused(run_algorithm):
    with pytest.raises(QgsProcessingException, match="no 'channel' field"):
        run_algorithm(
            "checksites", STATIONS=point_layer([{"x": -98.0, "y": 38.0, "name": "x"}]), SITES=point_layer([fm_row(0)])
        )


def test_the_stations_themselves_and_a_tower_list_are_valid_sites(run_algorithm, stations):
    assert values(run_algorithm("checksites", STATIONS=stations, SITES=stations)["OUTPUT"], "limiting") == [
        ("KBBB",),
        ("KAAA",),
    ]
    towers = point_layer([{"x": KANSAS[1], "y": KANSAS[0], "asr": 1}])
    assert values(
        run_algorithm("checksites", STATIONS=stations, SITES=towers, CHANNEL="95.9", CLASS="A")["OUTPUT"], "verdict"
    ) == [("short",)]


def test_a_cancelled_check_stops(run_algorithm, stations):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 30 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run_algorithm("checksites", log, STATIONS=stations, SITES=point_layer([fm_row(0)] * 50))


def test_a_check_that_is_cancelled_at_its_very_end_stops(run_algorithm, stations):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 99.5 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run_algorithm("checksites", log, STATIONS=stations, SITES=point_layer([fm_row(0)] * 50))


def test_a_long_list_comes_back_whole_and_in_order_around_the_rows_that_cannot_be_read(run_algorithm, stations):
    kinds = [(fm_row(0), "short"), (fm_row(0, 999), "review"), (fm_row(300), "clear")]
    listed = [kinds[number * number % 7 % 3] for number in range(1203)]
    sites = point_layer([{**row, "name": f"T{number}"} for number, (row, _) in enumerate(listed)])
    checked = run_algorithm("checksites", STATIONS=stations, SITES=sites)["OUTPUT"]
    assert values(checked, "name", "verdict") == [(f"T{number}", one) for number, (_, one) in enumerate(listed)]


def test_the_findings_of_a_licensed_station_say_that_its_short_spacing_exists_today(run_algorithm, stations):
    findings = run_algorithm("checksites", STATIONS=stations, SITES=stations, FINDINGS="memory:")["FINDINGS"]
    assert ["exists today as licensed" in note for (note,) in values(findings, "note")] == [True, True]


def test_rings_without_a_site(run_algorithm, stations):
    def rings(layer, **parameters):
        return sorted(values(run_algorithm("drawrings", STATIONS=layer, **parameters)["OUTPUT"], "required_km"))

    assert (
        rings(stations, SERVICE="FM", CHANNEL=240, CLASS="C")
        == rings(stations, SERVICE=0, CHANNEL="240C")
        == [(165,), (226,)]
    )
    assert rings(stations, SERVICE="LPFM", CHANNEL="95.9") == [(56,), (67,)]
    assert rings(stations, CHANNEL=240, EXTENT="-98.6,-98.4,39.9,40.0 [EPSG:4269]") == [(115,)]
    tv = point_layer([{**fm_row(0, 9, origin=point), "service": "TV"} for point in (OHIO, KANSAS)])
    assert rings(tv, SERVICE="TV", CHANNEL=9, ZONE="I") == [(272.7,), (272.7,)]
    assert rings(tv, SERVICE="TV", CHANNEL=9, ZONE="III") == rings(tv, SERVICE="TV", CHANNEL=9) == [(272.7,), (304.9,)]


def test_the_areas_nearest_point_checks_clear(run_algorithm, stations):
    log = Log()
    sites = point_layer([fm_row(0, name="Hill"), fm_row(100, name="Hemmed in"), {**fm_row(0), "x": 35.0, "y": -89.9}])
    result = run_algorithm(
        "areatolocate", log, STATIONS=stations, SITES=sites, RADIUS_KM=20, NEAREST="memory:", SHADES="memory:"
    )
    assert values(result["OUTPUT"], "site") == [("Hill",)]
    assert values(result["NEAREST"], "distance_km", "azimuth") == [
        (pytest.approx(4.53, abs=0.03), pytest.approx(180, abs=1))
    ]
    assert values(result["SHADES"], "shade") == [("73.215 only",)]
    assert "Hemmed in: No ground within 20 km of the site is fully spaced. It is closed by KAAA" in log.text
    checked = run_algorithm("checksites", STATIONS=stations, SITES=result["NEAREST"], CHANNEL="240A")
    assert values(checked["OUTPUT"], "verdict") == [("clear",)]


def test_channels_for_a_site_that_names_only_its_service(run_algorithm, stations, tmp_path):
    sites = point_layer(
        [{"x": KANSAS[1], "y": KANSAS[0], "service": service, "name": service} for service in ("FM", "LPFM", "DTV")]
    )
    with open(
        run_algorithm("findchannels", STATIONS=stations, SITES=sites, OUTPUT=str(tmp_path / "c.csv"))["OUTPUT"]
    ) as stream:
        table = {(row["site"], row["channel"], row["class"]): row for row in csv.DictReader(stream)}
    assert len(table) == 600 + 100 + 35
    assert (table["FM", "240", "A"]["verdict"], table["FM", "240", "A"]["limiting"]) == ("short", "KAAA")
    assert (table["LPFM", "240", ""]["remedy"], table["FM", "240", "C"]["remedy"]) == ("clear", "none")
    assert "Reserved" in table["FM", "205", "A"]["note"] and "Reserved" not in table["LPFM", "205", ""]["note"]
    assert (table["LPFM", "240", ""]["verdict"], table["DTV", "9", ""]["verdict"]) == ("clear", "clear")
    assert [
        fm_class
        for (site, channel, fm_class), row in table.items()
        if (site, channel, row["highest"]) == ("FM", "243", "1")
    ] == ["C1"]


def test_download(run_algorithm, fcc_server, tmp_path):
    fcc_server.replies = {
        "fmq": [reply(shared(SEATTLE).read_bytes())],
        "tvq": [reply(shared(RHODE_ISLAND).read_bytes())],
    }
    assert run_algorithm("downloadstations", ACCEPT_SMALLER=True)["LOADED"] == 66 + 19
    path = run_algorithm("downloadstations", BAND="TV", STATES=["RI"], OUTPUT=str(tmp_path / "tv.gpkg"))["OUTPUT"]
    assert QgsVectorLayer(path).featureCount() == 19
    assert run_algorithm("downloadstations", BAND="FM", AROUND="-122.33,47.61 [EPSG:4269]")["LOADED"] == 66
    fcc_server.replies["fmq"] = [reply(b"", 403)]
    with pytest.raises(QgsProcessingException, match="403"):
        run_algorithm("downloadstations")
