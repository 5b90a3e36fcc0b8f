"""Real lists, as users have them. The counts are those of the files' own README."""

from collections import Counter

import pytest

from broadcast_spacing.plugin.core import geography
from broadcast_spacing.plugin.readers.read import read_stations
from support import FM_2012, FM_2026, TV_2013, shared, shared_reading


def loaded(name):
    reading = read_stations(shared(f"data/field/{name}.gz"))
    assert (reading.rejected, reading.doubts) == ([], [])
    return reading


def counts(reading, field):
    return Counter(getattr(one, field) for one in reading.records)


def named(reading, call_sign):
    return [one for one in reading.records if one.call_sign == call_sign]


def test_the_auction_baseline():
    reading = loaded("tv_baseline_2014-05.csv")
    assert counts(reading, "service") == {"DTV": 1763 + 93, "CLASS_A": 359 + 74, "LPTV": 1}
    (one,) = named(reading, "KYES-TV")
    assert (one.lat, one.lon, one.channel, one.erp_kw) == pytest.approx((61.336389, -149.513056, 5, 15))


def test_the_channels_after_the_repack():
    reading = loaded("tv_post_auction_parameters.csv")
    assert (len(reading.records), set(counts(reading, "service"))) == (2074, {"DTV", "CLASS_A"})
    assert [one.channel for one in named(reading, "KKAI")] == [25, 25]
    assert "'PC' was passed over" in " ".join(reading.remarks)
    assert [geography.state_at(one.lat, one.lon) for one in reading.records if one.state == "GU"] == ["GU"] * 3


def test_tvstudys_table():
    reading = loaded("tvstudy_parameters_2015-11.csv")
    assert (len(reading.records), len(reading.skipped)) == (3223 + 74 + 50, 330)
    assert counts(reading, "country") == {"US": 2272, "CA": 795, "MX": 280}
    assert counts(reading, "service") == {"DTV": 2480, "CLASS_A": 417, "LPTV": 450}
    assert [(one.channel, one.state) for one in named(reading, "KILM")] == [(44, "CA")] * 5


def test_the_white_space_list_of_the_united_states():
    reading = loaded("white_space_tv_us.csv")
    assert counts(reading, "service") == {"DTV": 1760 + 54 + 32, "CLASS_A": 252 + 169, "LPTV": 3916 + 1845}
    assert (counts(reading, "country"), named(reading, "KTVQ")[0].erp_kw) == ({"US": 8028}, pytest.approx(26.1))


def test_the_white_space_list_of_canada_and_mexico():
    reading = loaded("white_space_tv_canada_mexico.csv")
    assert counts(reading, "country") == {"CA": 710, "MX": 128}
    assert all(one.call_sign for one in reading.records)


def test_the_lpfm_points():
    assert counts(loaded("lpfm_points.geojson"), "service") == {"LPFM": 842}


def test_fm_and_am_query_in_one_file():
    reading = loaded("fmq_amq_NE_SD_KS_2025-10.txt")
    assert (counts(reading, "service"), len(reading.skipped)) == ({"FM": 507}, 272)


@pytest.mark.parametrize(("name", "most"), [(FM_2026, 0), (TV_2013, 1), (FM_2012, 26)])
def test_a_national_table_is_doubted_only_where_a_record_is_far_from_its_state(name, most):
    doubts = shared_reading(name).doubts
    assert len(doubts) <= most
    assert all("far from its state" in one.reason for one in doubts)
