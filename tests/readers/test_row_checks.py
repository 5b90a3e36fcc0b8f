"""Each row against itself: country, service, power and position."""

import json

import pytest

from broadcast_spacing.plugin.readers.read import read_stations


def one_of(saved, **cells):
    cells = {"lat": 38, "lon": -98, **({} if "freq" in cells else {"channel": 240}), **cells}
    reading = read_stations(saved(f"{','.join(cells)}\n{','.join(map(str, cells.values()))}\n"))
    return reading.records[0], reading


@pytest.mark.parametrize(
    ("lat", "lon", "state", "call", "country"),
    [
        (42.30, -83.01, "", "", "CA"),  # Windsor, south of Detroit
        (42.36, -83.07, "", "", "US"),
        (45.5, -73.6, "Québec", "", "CA"),
        (48.43, -123.36, "BC", "", "CA"),  # Victoria, south of the 49th parallel
        (32.50, -117.03, "BC", "", "MX"),
        (31.69, -106.45, "Chihuahua", "", "MX"),
        (25.67, -100.3, "NL", "", "MX"),
        (27.0, -101.7, "CO", "", "MX"),  # Coahuila, not Colorado
        (32.50, -117.03, "CA", "XHZZA", "MX"),  # listed under its market
        (32.50, -117.03, "CA", "", "US/MX"),
        (49.0, -110.0, "", "", "US/CA"),  # on the line
        (49.0, -110.0, "", "CZZA-FM", "US/CA"),
        (49.0, -110.0, "", "CJZZ-FM", "CA"),
        (49.0, -110.0, "MT", "", "US"),
        (38.0, -98.0, "", "CITY", "US"),
        (18.43, -64.62, "", "", "VG"),
        (18.34, -64.93, "", "", "US"),
        (28.9, -91.0, "", "", "US"),  # a platform in the Gulf
        (26.53, -78.69, "", "", "BS"),
    ],
)
def test_a_missing_country_is_settled_by_position_state_and_call_sign(saved, lat, lon, state, call, country):
    station, reading = one_of(saved, lat=lat, lon=lon, state=state, call=call)
    assert station.country == country
    assert ("No country is given" in " ".join(reading.remarks)) == (country != "US")


@pytest.mark.parametrize(
    ("stated", "lat", "lon", "country"),
    [
        ("US", 43.7, -79.4, "US/CA"),
        ("CA", 36.7, -119.8, "US/CA"),
        ("Estados Unidos", 38, -98, "US"),
        ("US/MX", 32.5, -117, "US/MX"),
    ],
)
def test_a_stated_country_is_checked_against_the_position(saved, stated, lat, lon, country):
    assert one_of(saved, country=stated, lat=lat, lon=lon)[0].country == country


@pytest.mark.parametrize(
    ("channel", "call", "service"),
    [
        (240, "W240ZZ", "FM_TRANSLATOR"),
        (240, "KAAA-LP", "LPFM"),
        (240, "KAAA-FM2", "FM_BOOSTER"),
        (240, "KAAA-FM", "FM"),
        (24, "W24ZZ-D", "LPTV"),
        (24, "KAAA-LD", "LPTV"),
        (24, "KAAA-LP", "LPTV"),
        (24, "KAAA-CD", "CLASS_A"),
        (24, "KAAA-TV", "DTV"),
    ],
)
def test_a_missing_service_is_taken_from_the_call_sign_and_said(saved, channel, call, service):
    station, reading = one_of(saved, channel=channel, call=call)
    assert station.service == service
    assert "service" in " ".join(reading.remarks)


def test_a_call_sign_does_not_make_a_full_class_secondary(saved):
    station, reading = one_of(saved, call="K240ZZ", **{"class": "C1"})
    assert (station.service, "has the form of FM translator" in " ".join(reading.remarks)) == ("FM", True)


@pytest.mark.parametrize("words", ["FM", "Commercial"])
def test_a_service_that_a_translator_may_have_too_gives_way_to_the_call_sign(saved, words):
    assert one_of(saved, service=words, call="K240ZZ")[0].service == "FM_TRANSLATOR"


@pytest.mark.parametrize(
    "heading", ["Type", "Station Type", "SERVICE_TY", "facility_type", "Category", "What", "svc_cd"]
)
def test_the_service_is_found_under_any_heading(saved, heading):
    assert one_of(saved, Band="FM", **{heading: "FX"})[0].service == "FM_TRANSLATOR"


def test_a_column_that_names_translators_wins_over_one_that_names_the_band(saved):
    assert one_of(saved, Service="FM", Kind="Booster")[0].service == "FM_BOOSTER"


def test_tx_under_type_is_not_taken_for_a_tv_translator(saved):
    station, reading = one_of(saved, channel=24, Type="TX")
    assert (station.service, "'Type' was passed over" in " ".join(reading.remarks)) == ("DTV", True)


@pytest.mark.parametrize(
    ("channel", "words", "service"),
    [
        (24, "Full Power TV", "DTV"),
        (24, "Class-A Television", "CLASS_A"),
        (24, "Digital Replacement Translator", "LPTV"),
        (24, "Analog TV Translator", "LPTV"),
        (24, "Distributed Transmission System", "DTV"),
        (24, "Digital TV Auxiliary", "AUXILIARY"),
        (24, "low-power", "LPTV"),
        (24, "UHF", "DTV"),
        (24, "CADTS", "CLASS_A"),
        (24, "LDTS", "LPTV"),
        (24, "TDTS", "LPTV"),
        (240, "low-power", "LPFM"),
        (240, "Non-Commercial Educational FM", "FM"),
        (240, "FM Translator Station", "FM_TRANSLATOR"),
        (240, "Full Service", "FM"),
    ],
)
def test_services_in_words_and_codes(saved, channel, words, service):
    assert one_of(saved, channel=channel, service=words)[0].service == service


def test_class_d_with_no_service_may_be_a_translator(saved):
    assert "may be a translator" in one_of(saved, **{"class": "D"})[1].doubts[0].reason
    assert one_of(saved, call="KAAA", service="FM", **{"class": "D"})[1].doubts == []


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("ERP (W)", 25000),
        ("erp_watts", 25000),
        ("Power [kW]", 25),
        ("Watts", 25000),
        ("ERPW", 25000),
        ("ERP dBk", 13.9794),
        ("ERP", 25000),
        ("Horiz ERP", 25),
    ],
)
def test_power_in_any_unit(saved, heading, value):
    assert one_of(saved, **{heading: value})[0].erp_kw == pytest.approx(25, abs=0.001)


def test_the_greater_of_horizontal_and_vertical_power_is_kept(saved):
    assert one_of(saved, **{"ERP H (W)": 10, "ERP V (W)": 6000})[0].erp_kw == 6


def test_a_height_in_feet(saved):
    assert one_of(saved, **{"HAAT (ft)": 1000})[0].haat_m == pytest.approx(304.8)


def test_a_power_that_was_passed_over_is_named(saved):
    station, reading = one_of(saved, **{"Night Power": 5})
    assert (station.erp_kw, "'Night Power' was passed over" in " ".join(reading.remarks)) == (None, True)


def test_a_station_far_from_its_state_is_screened_in_that_state_too(saved):
    (doubt,) = one_of(saved, state="Kansas", lat=48, lon=-98)[1].doubts
    assert (doubt.channel, doubt.lat, doubt.state) == (240, None, "KS")


def test_a_station_far_from_its_community_is_screened_there_too(saved):
    (doubt,) = one_of(saved, state="TX", city="Brady", lat=34.13, lon=-99.33)[1].doubts
    assert (doubt.lat, doubt.lon) == pytest.approx((31.13, -99.33), abs=0.03)


def test_a_station_far_from_its_province_is_screened_everywhere(saved):
    (doubt,) = one_of(saved, state="Ontario", lat=33, lon=-81.2)[1].doubts
    assert (doubt.channel, doubt.lat, doubt.state) == (240, None, "")


def test_a_transmitter_over_the_state_line_is_normal(saved):
    assert one_of(saved, state="OR", city="Ontario", lat=43.755, lon=-116.1)[1].doubts == []


@pytest.mark.parametrize("fields", [{"LAT": "37-00-00 N", "LONG": "98-00-00 W"}, {"Tower Lat": 37, "Tower Lon": 98}])
def test_a_point_far_from_its_own_fields_is_screened_there_too(saved, fields):
    feature = {
        "type": "Feature",
        "properties": {"ch": 240, **fields},
        "geometry": {"type": "Point", "coordinates": [-98, 38]},
    }
    reading = read_stations(saved(json.dumps({"type": "FeatureCollection", "features": [feature]})))
    assert (reading.records[0][:2], [one[2:4] for one in reading.doubts]) == ((38, -98), [(37, -98)])
