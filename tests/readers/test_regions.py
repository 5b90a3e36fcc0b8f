"""A position is checked against whatever else in its row says where the station is."""

import pytest

from broadcast_spacing.plugin.readers.read import read_stations

HEAD = "call,channel,class,city,state,lat,lon\n"


@pytest.mark.parametrize("place", ['"Brady, TX",', "Brady TX,", '"Brady, Tex.",', "Brady (Texas),", "Brady,Tex."])
def test_a_station_far_from_its_state_is_screened_at_its_community(saved, place):
    (doubt,) = read_stations(saved(f"{HEAD}KAAA,240,A,{place},41.2,-99.3\n")).doubts
    assert (doubt.lat, doubt.lon) == pytest.approx((31.13, -99.34), abs=0.1)


@pytest.mark.parametrize(
    ("short", "code"), [("Fla.", "FL"), ("N. Mex.", "NM"), ("W.Va.", "WV"), ("N.Y.", "NY"), ("Miss", "MS")]
)
def test_a_shortened_state(saved, short, code):
    assert read_stations(saved(f"{HEAD}KAAA,240,A,,{short},31.2,-99.3\n")).records[0].state == code


def test_an_american_call_sign_in_mexico_may_be_anywhere(saved):
    (doubt,) = read_stations(saved(f"{HEAD}KAAA,240,A,,,31.2,-109.3\n")).doubts
    assert (doubt.channel, doubt.lat) == (240, None)


@pytest.mark.parametrize("state", ["Tex.", "??"])
def test_an_unknown_state_does_not_make_a_row_foreign(saved, state):
    reading = read_stations(saved(f"{HEAD}NEW,240,A,Brady,{state},31.2,-9.93\nKBBB,280,A,,,31.2,-99.3\n"))
    assert [row.trace.channel for row in reading.rejected] == [240]
