import pytest

from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import FLORIDA, FM_2026, RHODE_ISLAND, SEATTLE, TV_2013, shared_stations

PATTERN = "0:1.0 90:0.5 180:0.25 270:0.5"


@pytest.mark.parametrize(
    ("name", "call_sign", "expected"),
    [
        (SEATTLE, "KHTP", (707, 940, None, True, 0, "")),
        (FLORIDA, "WFRU", (100, 170, 84, False, 0, "")),
        (RHODE_ISLAND, "W26FS-D", (0, 85, 22.8, True, 40, "")),
        (RHODE_ISLAND, "WSBE-TV", (273.4, 302.1, 241.8, False, 0, "")),
        (TV_2013, "K10NQ", (0, 575, 8, True, 0, "+")),
    ],
)
def test_a_query_gives_the_antenna(name, call_sign, expected):
    found = [one for one in shared_stations(name) if one.call_sign == call_sign]
    assert expected in [(o.haat_m, o.rcamsl_m, o.height_agl_m, o.directional, o.rotation, o.offset) for o in found]


def test_the_old_tv_layout_has_minus_offsets():
    assert sum(one.offset == "-" for one in shared_stations(TV_2013)) == 423


def test_the_national_table_says_who_is_directional():
    assert sum(one.directional for one in shared_stations(FM_2026)) == pytest.approx(6264, abs=15)


def table(saved, headings, cells):
    return saved(f"name,latitude,longitude,channel,class,{headings}\nHill,38.5,-98.25,240,A,{cells}\n")


@pytest.mark.parametrize("read", [read_sites, read_stations])
@pytest.mark.parametrize(
    ("heading", "cell", "field", "expected"),
    [
        ("RCAMSL (ft)", "1000", "rcamsl_m", 304.8),
        ("rcamsl_ft", "1000", "rcamsl_m", 304.8),
        ("Proposed RCAMSL", "1000 ft", "rcamsl_m", 304.8),
        ("Antenna height AGL ft", "100", "height_agl_m", 30.48),
        ("AGL (feet)", "100", "height_agl_m", 30.48),
        ("height_agl", "100", "height_agl_m", 100),
        ("Ground elevation AMSL", "500", "rcamsl_m", None),
        ("directiona", "Y", "directional", True),
        ("directional", "0.0", "directional", False),
        ("Pattern", "DA", "directional", True),
        ("Pattern", "Omni", "directional", False),
        ("Pattern", PATTERN, "pattern", PATTERN),
        ("Rotation", "45°", "rotation", 45),
        ("ERP (W)", "250", "erp_kw", 0.25),
    ],
)
def test_a_users_table_gives_the_antenna(saved, read, heading, cell, field, expected):
    (record,) = read(table(saved, heading, cell)).records
    assert getattr(record, field) == pytest.approx(expected)


def test_a_station_whose_pattern_cannot_be_read_is_kept_as_directional(saved):
    (station,) = read_stations(table(saved, "pattern", "0:1 10:7")).records
    assert (station.directional, station.pattern) == (True, "")


def test_a_site_whose_height_cannot_be_read_is_kept_with_a_warning(saved):
    (site,) = read_sites(table(saved, "rcamsl", "tall")).records
    assert site.rcamsl_m is None and "kept without its rcamsl_m" in site.notices[0]
