"""The outcome and its checks through `checksites`, on the reference cases and on real stations and terrain."""

import json
import zipfile

import pytest
from processing_log import Log
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtCore import QVariant

from broadcast_spacing.plugin.core.contours.vertical import vertical_fields
from broadcast_spacing.plugin.core.distance import distance_km
from broadcast_spacing.plugin.layers import geopackage, rows, schemas
from support import FM_2026, KANSAS, fm_row, point_layer, shared, shared_stations

ROCKIES = "data/terrain/rockies_30s.tif"
HERE = {"y": KANSAS[0], "x": KANSAS[1], "name": "Here", "service": "FM", "channel": 240, "class": "A"}
KALQ = {"y": 37.472222, "x": -105.854194, "service": "FM", "facility_id": 12813, "community": "Alamosa", "state": "CO"}
SALIDA = {"y": 38.5347, "x": -105.9989, "name": "Salida"}
OUTPUTS = dict.fromkeys(("FINDINGS", "CHECKS", "CONTOURS"), "memory:")


def table(layer):
    names = layer.fields().names()
    cells = ([None if isinstance(one, QVariant) else one for one in row.attributes()] for row in layer.getFeatures())
    return [dict(zip(names, row)) for row in cells]


class Checked:
    def __init__(self, result):
        self.sites, self.findings, self.checks, self.contours = (table(result[one]) for one in ("OUTPUT", *OUTPUTS))

    def of_sites(self, *names):
        return [tuple(site[name] for name in names) for site in self.sites]

    def results(self, rule, place=0):
        own = [one for one in self.checks if one["site"] == self.sites[place]["name"]]
        return {one["result"] for one in own if (one["rule"] or "").startswith(rule)}


@pytest.fixture
def check(run_algorithm):
    def check(stations, sites, terrain=None, **more):
        stations, sites = (point_layer(one) if isinstance(one, list) else one for one in (stations, sites))
        given = {"STATIONS": stations, "SITES": sites, "TERRAIN": terrain and str(shared(terrain)), **OUTPUTS}
        return Checked(run_algorithm("checksites", DATA_IS_COMPLETE=True, **{**given, **more}))

    return check


@pytest.fixture
def case(run_algorithm, check):
    def case(number, terrain=ROCKIES, stations=None):
        def imported(kind):
            return run_algorithm(f"import{kind}", INPUT=str(shared(f"cases/verdicts/{number}_{kind}.csv")))["OUTPUT"]

        return check(stations or imported("stations"), imported("sites"), terrain)

    return case


@pytest.fixture(scope="module")
def colorado(qgis_app):
    """The national table's stations that could bear on southern Colorado."""
    near = [one for one in shared_stations(FM_2026) if distance_km(37.8, -105.3, *one.point) < 560]
    return schemas.STATIONS.memory_layer(map(rows.station_row, near))


@pytest.fixture(scope="module")
def outlines(qgis_app):
    path = shared("data/geo/census/tl_2019_08_place.zip")
    with zipfile.ZipFile(path) as archive:
        name = next(one for one in archive.namelist() if one.endswith(".shp"))
    return QgsVectorLayer(f"/vsizip/{path}/{name}", "places", "ogr")


def test_an_assumed_antenna_is_tested_and_without_terrain_is_not_clear(case):
    found = case(1)
    assert set(found.of_sites("verdict", "outcome")) == {("short", "not met")}
    assert [one["contour_margin_km"] for one in found.findings[:2]] == pytest.approx([-32.5, -32.5], abs=0.05)
    assert set(case(1, None).of_sites("verdict", "outcome")) == {("review", "not established")}


def test_a_station_of_unknown_class_is_for_review(case):
    found = case(2, "cases/verdicts/flat_ohio.tif")
    assert found.of_sites("verdict", "outcome") == [("review", "not established"), ("short", "not met")]
    assert found.findings[1]["contour_margin_km"] == pytest.approx(-15.5, abs=0.05)


def test_the_power_near_mexico_reaches_the_outcome(case):
    found = case(3, "cases/verdicts/flat_tucson.tif")
    assert found.of_sites("outcome", "highest_erp_kw") == [("not met", 0.05)] * 2
    assert found.results("73.807(g)") == {"not met"}


def test_a_remedy_names_the_channel_6_that_remains(case):
    proposed, remedied = case(4).sites
    assert (proposed["verdict"], proposed["highest_erp_kw"]) == ("short", remedied["erp_kw"])
    assert proposed["remedy"].startswith(remedied["verdict"]) and "KTVS" in proposed["remedy"]


def test_a_haat_of_minus_999_is_no_height(case):
    found = case(5)
    assert found.of_sites("haat_m", "haat_used_m", "verdict")[0] == (None, 100, "short")
    assert found.results("73.211") == {"not studied"}


def test_a_neighbour_that_overlaps_at_any_height_is_short(case):
    found = case(6)
    assert found.of_sites("verdict", "outcome") == [("short", "not met")] * 2
    assert found.findings[1]["contour_margin_km"] == pytest.approx(-4.2, abs=0.05)


def test_no_move_is_offered_that_buries_the_antenna(case, colorado):
    (site,) = case(7, stations=colorado).sites
    assert site["outcome"] == "not met" and not site["remedy"].startswith("clear")


def test_an_upgrade_needs_an_allotment_site_and_a_far_channel_is_not_minor(check, colorado, outlines):
    upgrade = {**KALQ, "class": "C3", "erp_kw": 6.0, "haat_m": 40.0}
    sites = [
        {**upgrade, "name": "Upgrade", "channel": 228, "contour_protection": 1},
        {**upgrade, "name": "Far", "channel": 299},
    ]
    found = check(colorado, sites, ROCKIES, COMMUNITIES=outlines)
    assert found.of_sites("outcome", "change")[0] == ("not met", "minor")
    assert "not met" in {one["result"] for one in found.checks if one["site"] == "Upgrade" and "73.203" in one["rule"]}
    assert found.of_sites("verdict", "change")[1] == ("clear", "review")


def test_an_lpfm_with_no_height_has_its_power_unstudied(check, colorado):
    found = check(colorado, [{**SALIDA, "service": "LPFM", "channel": 268}], ROCKIES)
    assert found.results("73.811") == {"not studied"}


@pytest.mark.parametrize("terrain", [ROCKIES, None])
@pytest.mark.parametrize(
    "antenna",
    [
        {"service": "FM", "class": "A", "erp_kw": 50.0, "haat_m": 100.0},
        {"service": "FM", "class": "A", "erp_kw": 1.0, "erp_v_kw": 50.0, "haat_m": 100.0},
        {"service": "LPFM", "erp_kw": 0.1, "haat_m": 300.0},
    ],
)
def test_more_power_than_the_class_allows_is_not_met(check, antenna, terrain):
    found = check([fm_row(300)], [{**SALIDA, "channel": 268, **antenna}], terrain)
    assert found.of_sites("verdict", "outcome") == [("clear", "not met")]


def channel_six(**more):
    return {"y": 38.0, "x": -104.0, "call_sign": "KTVS", "service": "DTV", "channel": 6, **more}


def test_channel_200_has_its_own_rule_for_channel_6(check):
    found = check([channel_six()], [{"y": 37.8, "x": -103.6, "service": "FM", "channel": 200, "class": "A"}], ROCKIES)
    assert [(one["rule"], one["verdict"]) for one in found.findings] == [("73.525(f)", "review")]


TRANSLATOR = {"y": 37.8, "x": -103.6, "name": "Relay", "service": "FM_TRANSLATOR", "erp_kw": 0.01, "height_agl_m": 60.0}


def test_a_translator_gets_both_contours_of_a_digital_channel_6(check):
    found = check([channel_six(erp_kw=10.0, haat_m=300.0)], [{**TRANSLATOR, "channel": 201}], ROCKIES)
    drawn = {(one["kind"], one["field_dbu"], one["curve"]) for one in found.contours if one["kind"] != "overlap"}
    assert drawn == {("protected", 47, "F(50,50)"), ("protected", 28, "F(50,90)"), ("interfering", 54, "F(50,10)")}


def test_a_translators_zone_is_measured_and_drawn(check):
    near = {"y": 37.85, "x": -103.6, "call_sign": "KAAA", "service": "FM", "channel": 252, "class": "A"}
    claim = json.dumps([{"kind": "no_population", "station": "KAAA"}])
    site = {**TRANSLATOR, "channel": 250, "exceptions": claim}
    found = check([{**near, "erp_kw": 6.0, "haat_m": 100.0}], [site], ROCKIES)
    (finding,) = found.findings
    assert 0 < finding["zone_radius_m"] < 60
    assert finding["zone_clearance_m"] == pytest.approx(60 - finding["zone_radius_m"], abs=0.11)
    assert [one["kind"] for one in found.contours].count("waiver") == 1


def test_a_site_that_cannot_be_read_is_not_established_in_both_tables(check):
    log = Log()
    found = check([fm_row(300)], [HERE, {**HERE, "name": "Bad", "channel": 999}], feedback=log)
    assert found.of_sites("outcome", "change") == [("met", None), ("not established", None)]
    assert found.results("", 1) == {"not established"}
    assert "1 met, 0 requested, 1 not established, 0 not met" in log.text


def test_an_earlier_outcome_is_replaced_and_a_users_own_is_kept(run_algorithm, check):
    stations = point_layer([fm_row(300)])
    sites = point_layer([{**HERE, "outcome": "met", "Change": "new feed line"}])
    once = run_algorithm("checksites", STATIONS=stations, SITES=sites)["OUTPUT"]
    (site,) = check(stations, once).sites
    assert list(site) == once.fields().names()
    assert (site["my_outcome"], site["my_Change"], site["outcome"]) == ("met", "new feed line", "met")


def test_a_users_field_in_a_study_of_format_2_is_not_read_as_ours(check, tmp_path):
    columns = {"name": str, "service": str, "channel": int, "class": str, "erp_v_kw": float}
    schema = schemas.SITES._replace(columns=columns)
    with geopackage.transaction(tmp_path / "old.gpkg", version=2) as dataset:
        geopackage.append(geopackage.table(dataset, schema), schema, [schemas.Row(("A", "FM", 240, "A", 50.0), KANSAS)])
    found = check([fm_row(300)], f"{tmp_path / 'old.gpkg'}|layername=sites")
    assert found.of_sites("outcome", "my_erp_v_kw") == [("met", 50)]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "xlsx", "geojson"])
def test_a_sites_details_survive_any_format(run_algorithm, tmp_path, suffix):
    details = {"noncommercial": 1, "ground_m": 500.5, "asrn": "1012345", "structure_m": 90.0, "occupied_floor_m": 6.0}
    details |= {"erp_v_kw": 2.0, "vertical_pattern": "0:1 90:0.1", "allotment_lat": 38.5, "allotment_lon": -98.25}
    row = {"lat": 38, "lon": -98, "channel": 240, "class": "A", **details}
    (tmp_path / "in.csv").write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
    run_algorithm("importsites", INPUT=str(tmp_path / "in.csv"), OUTPUT=str(tmp_path / f"out.{suffix}"))
    (site,) = table(run_algorithm("importsites", INPUT=str(tmp_path / f"out.{suffix}"))["OUTPUT"])
    assert list(vertical_fields(site["vertical_pattern"])) == list(vertical_fields(details.pop("vertical_pattern")))
    assert {name: site[name] for name in details} == details
