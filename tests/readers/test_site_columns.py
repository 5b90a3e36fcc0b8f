"""A site list's structure, ground, polarizations and allotment site."""

import json

import pytest

from broadcast_spacing.plugin.core.distance import distance_km
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.layers import importing
from broadcast_spacing.plugin.readers.columns.layout import Amendments, ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations

BARE = Proposal(38.0, -98.0, "FM", 240, "A", "Hill")


@pytest.fixture
def reading(saved):
    def read(headings, cells, **more):
        return read_sites(saved(f"name,lat,lon,channel,class,{headings}\nHill,38.0,-98.0,240,A,{cells}\n"), **more)

    return read


def given(site):
    return {name: value for name, value in site._asdict().items() if value != getattr(BARE, name)}


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("ground_m", "0", {"ground_m": 0}),
        ("Ground Elevation (ft)", "1000", {"ground_m": 304.8}),
        ("Site elevation AMSL", "1000 ft", {"ground_m": 304.8}),
        ("GND_ELEV,Elev Units", "1000,ft", {"ground_m": 304.8}),
        ("Ground elevation,Height AGL,Units", "820,100,ft", {"ground_m": 249.936, "height_agl_m": 30.48}),
        ("Ground elevation,HAAT,HAAT units", "820,100,ft", {"ground_m": 249.936, "haat_m": 30.48}),
        ("Height AGL,Ground elevation (m),Units", "100,250,ft", {"ground_m": 250, "height_agl_m": 30.48}),
        ("Ground elevation,Units,Height AGL,Units", "250,m,100,ft", {"ground_m": 250, "height_agl_m": 30.48}),
        ("Ground elevation,ERP,Units", "250,100,W", {"ground_m": 250, "erp_kw": 0.1}),
        ("Ground elevation,Coax,Coax units", "250,100,ft", {"ground_m": 250}),
        (
            "Structure height,Occupied floor height,Height AGL,Height units",
            "200,20,100,ft",
            {"structure_m": 60.96, "occupied_floor_m": 6.096, "height_agl_m": 30.48},
        ),
        ("Ground height", "250", {"ground_m": 250}),
        ("Highest floor (ft)", "20", {"occupied_floor_m": 6.096}),
        ("Elev. pattern", "0:1 90:0.1", {"vertical_pattern": "0:1 90:0.1"}),
        ("Commercial", "Y", {"noncommercial": False}),
        ("Commercial?", "no", {"noncommercial": True}),
        ("Commercial", "NCE", {"noncommercial": True}),
        ("Comm/NCE", "Comm", {"noncommercial": False}),
        ("Comm/NCE", "NCE", {"noncommercial": True}),
        ("Ground AMSL", "-20", {"ground_m": -20}),
        ("structure_m", "90", {"structure_m": 90}),
        ("Overall Structure Height (')", "300", {"structure_m": 91.44}),
        ("Height of Structure,Overall Height Above Ground", "85,90", {"structure_m": 90}),
        ("Tower height AGL,Antenna height AGL", "90,80", {"structure_m": 90, "height_agl_m": 80}),
        ("Height AGL (tower)", "90", {"structure_m": 90}),
        ("occupied_floor_m", "6", {"occupied_floor_m": 6}),
        ("Highest occupied floor (ft)", "20", {"occupied_floor_m": 6.096}),
        ("ASR #", "1012345.0", {"asrn": "1012345"}),
        ("ASRN", "1.012.345", {"asrn": "1012345"}),
        ("Registration Number", "1012345", {"asrn": "1012345"}),
        ("NCE?", "Y", {"noncommercial": True}),
        ("Non-commercial", "0", {"noncommercial": False}),
        ("erp_kw,erp_v_kw", "1,3", {"erp_kw": 1, "erp_v_kw": 3}),
        ("Horizontal ERP,Vertical ERP", "3,0", {"erp_kw": 3, "erp_v_kw": 0}),
        ("ERPH,ERPV", "1,3", {"erp_kw": 1, "erp_v_kw": 3}),
        ("Vertical ERP (W)", "250", {"erp_v_kw": 0.25}),
        ("ERP (W),ERP (V)", "100,250", {"erp_kw": 0.1, "erp_v_kw": 0.25}),
        ("ERP (W),erp_v_kw", "100,0.25", {"erp_kw": 0.1, "erp_v_kw": 0.25}),
        ("Elevation pattern", "0:1 90:0.1", {"vertical_pattern": "0:1 90:0.1"}),
        ("allotment_lat,allotment_lon", "38.5,-98.25", {"allotment_lat": 38.5, "allotment_lon": -98.25}),
        (
            "Allotment Latitude,Allotment Longitude",
            "38-30-00 N,98-15-00 W",
            {"allotment_lat": 38.5, "allotment_lon": -98.25},
        ),
        ("haat_m", "-999", {}),
        ("Tower height AMSL,Overall Height (AMSL),Structure,Ground", "600,600,3,1", {}),
        ("my_ground_m,my_erp_v_kw,my_allotment_lat,my_allotment_lon", "5,5,39.0,-99.0", {}),
    ],
)
def test_each_column_gives_its_own_field_and_no_other(reading, headings, cells, expected):
    (site,) = reading(headings, cells).records
    assert given(site) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Comm/NCE", "N"), ("Elevation", "600"), ("Highest occupied floor", "3"), ("Registration No", "0012345678")],
)
def test_a_column_that_may_mean_something_else_is_named_and_passed_over(reading, heading, cell):
    found = reading(heading, cell)
    assert found.records == [BARE]
    assert any(heading in remark for remark in found.remarks)


def test_such_a_column_can_be_chosen(reading):
    (site,) = reading("Elevation (ft)", "1000", columns=Amendments.parse("ground_m=Elevation (ft)")).records
    assert given(site) == {"ground_m": 304.8}


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("vertical_pattern", "0:1 10:94", "10:94"),
        ("structure_m", "-30", "-30"),
        ("ground_m", "-999", "-999"),
        ("asrn", "pending", "pending"),
        ("nce", "perhaps", "perhaps"),
        ("allotment_lat,allotment_lon", "38.5,", "longitude"),
        ("allotment_lon", "-98.5", "latitude"),
    ],
)
def test_a_bad_value_is_left_out_with_its_line_and_cause(reading, headings, cells, cause):
    found = reading(headings, cells)
    assert list(given(found.records[0])) == ["notices"]
    assert any(cause in remark and "line 2" in remark for remark in found.remarks)


@pytest.mark.parametrize(("heading", "cell"), [("occupied_floor_m", "-3"), ("Vertical ERP", "same")])
def test_a_site_is_refused_if_it_would_pass_more_easily_without_the_bad_value(reading, heading, cell):
    found = reading(heading, f"{cell}\nDale,38.1,-98.0,240,A,")
    assert [site.name for site in found.records] == ["Dale"]
    assert [(row.line, cell in row.reason) for row in found.rejected] == [(2, True)]


def test_a_tower_is_still_named_by_its_registration_number(saved):
    (site,) = read_sites(saved("ASR Number,lat,lon,channel\n1012345,38,-98,240\n")).records
    assert (site.name, site.asrn) == ("1012345", "1012345")


def test_a_list_of_allotments_is_placed_by_their_coordinates(saved):
    path = saved("community,channel,class,Allotment Lat,Allotment Lon\nHays,240,A,38.5,-98.25\n")
    assert read_stations(path).records[0].point == (38.5, -98.25)
    assert [(site.point, site.allotment_lat) for site in read_sites(path).records] == [((38.5, -98.25), None)]


def test_our_own_allotment_fields_never_place_the_transmitter(saved):
    with pytest.raises(ColumnsNeededError):
        read_sites(saved("name,channel,class,allotment_lat,allotment_lon\nHill,240,A,38.5,-98.25\n"))


def test_columns_of_units_that_disagree_are_asked_about(reading):
    table = "Ground elevation,HAAT,Units,Height AGL,Units", "250,90,m,100,ft"
    with pytest.raises(ColumnsNeededError) as asked:
        reading(*table)
    assert asked.value.open_fields == ["ground_m"]
    assert reading(*table, columns=Amendments.parse(asked.value.example)).records[0].ground_m == 250


def test_a_claim_with_a_position_is_no_second_site(saved):
    claim = {"kind": "fill_in", "station": "KZZZ", "channel": 242, "lat": 38.1, "lon": -98.0}
    fields = {"name": "Hill", "service": "FM_TRANSLATOR", "channel": 242, "exceptions": [claim]}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-98, 38]}, "properties": fields}
    (site,) = read_sites(saved(json.dumps({"type": "FeatureCollection", "features": [point]}), "a.geojson")).records
    assert (site.point, [one.kind for one in site.claims]) == ((38, -98), ["fill_in"])


def test_a_plain_json_record_keeps_its_claims(saved):
    claim = {"kind": "fill_in", "station": "KZZZ", "channel": 242, "lat": 38.1, "lon": -98.0}
    record = {"name": "Hill", "service": "FM_TRANSLATOR", "channel": 242, "lat": 38, "lon": -98, "exceptions": [claim]}
    (site,) = read_sites(saved(json.dumps([record]), "a.json")).records
    assert (site.point, [one.kind for one in site.claims]) == ((38, -98), ["fill_in"])


def test_a_map_features_allotment_site_may_lie_elsewhere(saved):
    fields = {"name": "Hill", "channel": 240, "class": "A", "allotment_lat": 38.5, "allotment_lon": -98.25}
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-98, 38]}, "properties": fields}
    (site,) = read_sites(saved(json.dumps({"type": "FeatureCollection", "features": [point]}), "a.geojson")).records
    assert given(site) == {"allotment_lat": 38.5, "allotment_lon": -98.25}


def test_the_allotment_site_is_shifted_with_its_row(qgis_app, saved):
    path = saved("lat,lon,channel,allotment_lat,allotment_lon\n38,-98,240,38,-98\n")
    (site,) = importing.import_sites(path, "NAD27").records
    assert distance_km(38, -98, *site.point) > 0.02
    assert (site.allotment_lat, site.allotment_lon) == site.point
