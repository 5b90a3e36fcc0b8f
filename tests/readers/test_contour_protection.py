import pytest

from broadcast_spacing.plugin.readers.read import read_sites, read_stations


def table(saved, heading, cell):
    return saved(f"name,latitude,longitude,channel,class,{heading}\nHill,38.5,-98.25,240,A,{cell}\n")


@pytest.mark.parametrize("read", [read_sites, read_stations])
@pytest.mark.parametrize(
    "heading",
    ["contour_protection", "contour_pr", "73.215", "§ 73.215?", "Sec. 73.215 (Y/N)", "F73_215", "Contour protection"],
)
def test_its_usual_headings_are_known(saved, read, heading):
    (record,) = read(table(saved, heading, "1")).records
    assert record.contour_protection is True and getattr(record, "contour_km", None) is None


def test_a_distance_under_the_rule_is_not_the_flag(saved):
    (station,) = read_stations(table(saved, "73.215(e) km", "1")).records
    assert station.contour_protection is None


@pytest.mark.parametrize(("cell", "expected"), [("Y", True), ("1.0", True), ("n", False), ("0", False), ("", None)])
def test_a_blank_leaves_a_station_unknown(saved, cell, expected):
    (station,) = read_stations(table(saved, "73.215", cell)).records
    assert station.contour_protection is expected


def test_an_unreadable_value_is_said_and_leaves_a_station_unknown(saved):
    reading = read_stations(table(saved, "73.215", "perhaps"))
    assert reading.records[0].contour_protection is None
    assert "does not say whether 73.215 applies" in str(reading.remarks)


def test_an_unreadable_value_is_said_and_is_no_request(saved):
    (site,) = read_sites(table(saved, "73.215", "perhaps")).records
    assert site.contour_protection is False and "taken not to request it" in site.notices[0]


def test_a_longitude_of_73_215_is_no_heading(saved):
    text = "call,lat,lon,channel,class\nWAAA,44.4,73.215,240,A\nWBBB,44.5,73.215,250,A\n"
    assert [one.lon for one in read_stations(saved(text)).records] == [-73.215, -73.215]
