import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from broadcast_spacing.plugin.core import coordinates
from broadcast_spacing.plugin.core.coordinates import parse_angle, parse_fields, parse_pair
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.geography import in_service_area

CHICAGO = pytest.approx((41.898917, -87.623111), abs=1e-6)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("39 20.75", 39.345833),
        ("39.2075", 39.2075),
        ("-87:37:23.2", -87.623111),
        ("87:37:23.2W", -87.623111),
        ("-0 30", -0.5),
        ("39,2075", 39.2075),
        ("4153.935N", 41.898917),
    ],
)
def test_one_angle(text, degrees):
    assert parse_angle(text).degrees == pytest.approx(degrees, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "41-53-56.1 N, 087-37-23.2 W",
        "41°53′56.1″N 87°37′23.2″W",
        "N41 53 56.1 W87 37 23.2",
        "415356.1N 873723.2W",
        "415356.1N0873723.2W",
        "41°53'56.1\"N, 87°37'23.2\"W",
        "41º 53’ 56.1” N  87º 37’ 23.2” W",
        "41-53-56.1 NL; 87-37-23.2 WL",
        "41 53 56.1 87 37 23.2",
        "41 53 56.1, -87 37 23.2",
        "87 37 23.2 W 41 53 56.1 N",
        "41.898917\t\u221287.623111",
        "41.898917,-87.623111",
        "41.898917,87.623111",
        "41,898917; -87,623111",
        "41,898917 -87,623111",
        "41,898917, -87,623111",
        "(41.898917, -87.623111)",
        "Lat: 41.898917 Lon: -87.623111",
        "41 deg 53 min 56.1 sec North, 87 deg 37 min 23.2 sec West",
        "41d53m56.1sN 87d37m23.2sW",
        "41.898917° N, 87.623111° W",
        "41d53m56.1s -87d37m23.2s",
        "41-53-56.1 NL and 87-37-23.2 WL (NAD 83)",
        "41 53 56.1 N 87 37 23.2",
        "41 53.935 N / 87 37.38667 W",
    ],
)
def test_pairs_as_people_write_them(text):
    assert parse_pair(text)[:2] == CHICAGO
    assert parse_fields(text, "")[:2] == parse_fields("", text)[:2] == CHICAGO


def test_an_unsigned_longitude_is_west_with_a_notice_except_in_the_pacific():
    assert parse_pair("41.8989, 87.6231") == (41.8989, -87.6231, (coordinates.TAKEN_AS_WEST,))
    assert parse_pair("13.48, 144.75") == (13.48, 144.75, ())
    assert parse_pair("15.18, 145.74")[:2] == (15.18, 145.74)
    assert parse_pair("52.85, 173.18")[:2] == (52.85, 173.18)


def test_longitude_first_is_recognised():
    assert parse_pair("-87.6231, 41.8989") == (41.8989, -87.6231, (coordinates.SWAPPED,))


@pytest.mark.parametrize(
    ("latitude", "longitude", "cause"),
    [
        ("39 20 75", "87", "seconds over 59"),
        ("39 60", "87", "minutes over 59"),
        ("39.5 20", "87", "only its last number"),
        ("41 N", "87 N", "Both coordinates"),
        ("-41 N", "87 W", "contradict"),
        ("415356", "873723", "add the letter"),
        ("0", "0", "not in or near"),
        ("41.9", "87.6 E", "not in or near"),
        ("41.9", "", "longitude is missing"),
        ("41 53 56.1", "", "longitude is missing"),
        ("north", "87", "not a coordinate"),
        ("41.53.56", "87.37.23", "not a coordinate"),
    ],
)
def test_errors_name_their_cause(latitude, longitude, cause):
    with pytest.raises(InputError, match=cause):
        parse_fields(latitude, longitude)


@given(st.floats(25, 70), st.floats(-140, -67))
def test_what_is_printed_reads_back(lat, lon):
    assert parse_pair(coordinates.dms_pair(lat, lon))[:2] == pytest.approx((lat, lon), abs=0.051 / 3600)


def test_seconds_carry_instead_of_printing_60():
    assert coordinates.dms(41.99999999, coordinates.LATITUDE) == "42-00-00.0 N"


@given(st.one_of(st.text(), st.text("0123456789 .,-:NSEW°'\"", max_size=30)), st.text("0123456789 .-W", max_size=12))
def test_any_text_gives_a_us_point_or_our_own_error(first, second):
    with contextlib.suppress(InputError):
        assert in_service_area(*parse_fields(first, second)[:2])
