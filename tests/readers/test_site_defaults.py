import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.read import read_sites

FM_A = {"service": "FM", "channel": "240", "class": "A", "facility_id": "77"}


@pytest.mark.parametrize(
    ("titles", "cells", "defaults", "expected"),
    [
        ("Freq", "101.3", {"service": "LPFM"}, ("LPFM", 267, "")),
        ("Freq,Service", "101.3,", {"service": "LPFM"}, ("LPFM", 267, "")),
        ("Freq", "101.3", {"service": "FM_TRANSLATOR"}, ("FM_TRANSLATOR", 267, "")),
        ("Channel", "267", FM_A, ("FM", 267, "A")),
        ("Channel", "267C3", FM_A, ("FM", 267, "C3")),
        ("Channel,Service", "267,LPFM", FM_A, ("LPFM", 267, "")),
        ("Channel,Class", "267,C2", {"service": "LPFM"}, ("FM", 267, "C2")),
        ("Channel", "24", FM_A, ("DTV", 24, "")),
        ("Channel", "24", {"service": "TV"}, ("TV", 24, "")),
        ("Class", "C1", FM_A, ("FM", 240, "C1")),
    ],
)
def test_each_default_fills_its_own_empty_field_if_it_suits_the_row(saved, titles, cells, defaults, expected):
    assert read_sites(saved(f"{titles},Lat,Lon\n{cells},38,-98\n"), defaults=defaults).records[0][2:5] == expected


def test_only_a_row_with_no_channel_is_taken_for_the_station_in_hand(saved):
    sites = read_sites(saved("Ch,Lat,Lon\n,38,-98\n250,38,-98\n"), defaults=FM_A).records
    assert [one.facility_id for one in sites] == [77, None]


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Service", ("Cellular", "FM")),
        ("Zone", ("14S", "3")),
        ("Zone", ("Residential", "Farm")),
        ("Class", ("II", "III")),
        ("Band", ("PCS", "AWS")),
        ("Frequency", ("6175.5", "11200")),
        ("Structure Type", ("GTOWER", "POLE")),
        ("Facility", ("Rooftop", "Tank")),
    ],
)
def test_a_tower_lists_other_columns_do_not_refuse_its_rows(saved, title, cells):
    reading = read_sites(saved(f"{title},Lat,Lon\n{cells[0]},38,-98\n{cells[1]},39,-98\n"), defaults=FM_A)
    assert [(*one[2:5], one.zone) for one in reading.records] == [("FM", 240, "A", "")] * 2


@pytest.mark.parametrize(
    "title", ["ASR", "ASRN", "REGNUM", "FCC Reg. No.", "Tower ID", "Structure Number", "ID", "Site #"]
)
def test_a_towers_number_is_its_name(saved, title):
    reading = read_sites(saved(f"Owner,{title},Lat,Lon\nOurs,9000001,38,-98\nOurs,9000002,39,-98\n"), defaults=FM_A)
    assert [one.name for one in reading.records] == ["9000001", "9000002"]


def test_a_mistyped_frequency_is_not_replaced_by_the_default(saved):
    with pytest.raises(InputError, match="'95.8' is not a channel"):
        read_sites(saved("Freq,Lat,Lon\n95.8,38,-98\n101.2,39,-98\n"), defaults=FM_A)
