"""The RF channel is never lost to a column of something else, nor passed over in silence."""

import pytest

from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations


def table(titles, *rows):
    return f"Call,{titles},lat,lon\n" + "".join(f"KAAA,{row},32.2,-99.3\n" for row in rows)


@pytest.mark.parametrize("read", [read_stations, read_sites])
@pytest.mark.parametrize("title", ["Antenna", "Mast", "Site", "Output", "Digital", "New Tower"])
@pytest.mark.parametrize("tuning", [("Channel", 240), ("Frequency", 95.9)])
def test_small_figures_do_not_make_fm_into_tv(saved, read, title, tuning):
    reading = read(saved(table(f"{tuning[0]},Class,{title}", f"{tuning[1]},A,30")))
    assert ([one.channel for one in reading.records], reading.doubts) == ([240], [])


def test_a_heading_that_only_may_name_a_channel_leaves_the_other_screened(saved):
    reading = read_stations(saved(table("Channel,Digital", "24,3")))
    assert {one.channel for one in (*reading.records, *reading.doubts)} == {3, 24}


def test_a_mast_does_not_overrule_a_tv_channel(saved):
    assert read_stations(saved(table("Channel,Mast", "24,30"))).records[0].channel == 24


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        *((title, "24") for title in ("RF No", "RF Number", "Physical No", "Transmit No.", "RF_NO")),
        *(("RF Channel", cell) for cell in ("24 (UHF)", "UHF 24", "D24")),
        ("Band (MHz)", "530-536"),
    ],
)
def test_the_rf_channel_however_it_is_written(saved, title, cell):
    assert read_stations(saved(table(f"Channel,{title}", f"7,{cell}"))).records[0].channel == 24


def test_rows_whose_rf_channel_cannot_be_read_are_rejected_and_the_others_keep_theirs(saved):
    reading = read_stations(saved(table("Channel,RF Channel", "7,24", "12,?", "9,tbd")))
    assert ([one.channel for one in reading.records], len(reading.rejected)) == ([24], 2)


@pytest.mark.parametrize(("cell", "channel"), [("533", 24), ("530.31", 24), ("201", 11)])
def test_megahertz_under_an_unknown_heading_are_screened(saved, cell, channel):
    assert [one.channel for one in read_stations(saved(table("Channel,Center", f"7,{cell}"))).doubts] == [channel]


@pytest.mark.parametrize("top", [",Virtual,,\nCall,Channel,Lat,Lon", "Call,Channel,Lat,Lon\n,(virtual),,"])
def test_a_second_row_of_headings_can_make_a_channel_virtual(saved, top):
    with pytest.raises(ColumnsNeededError, match="not to be the transmitter's own channel"):
        read_stations(saved(f"{top}\nKAAA,7,32.2,-99.3\n"))


def test_a_record_with_no_figures_is_no_row_of_headings(saved):
    reading = read_stations(saved("Call,Channel,Lat,Lon,Notes\nNEW,tbd,,,new tower\nKAAA,240,32.3,-99.3,\n"))
    assert [row.line for row in reading.rejected] == [2]


def test_a_second_row_of_headings_tells_two_channels_apart(saved):
    reading = read_stations(saved("Call,Channel,Channel,Lat,Lon\n,Virtual,RF,,\nKAAA,7,24,32.2,-99.3\n"))
    assert ([one.channel for one in reading.records], reading.rejected) == ([24], [])


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Pre-Auction RF Channel,Post-Auction Channel", "31,24"),
        ("Pre-Auction RF Channel,Channel", "31,24"),
        ("DTV Channel,New Channel", "31,24"),
        ("Channel,RF Channel", "240,4"),
    ],
)
def test_two_channels_that_may_each_be_the_transmitters_are_asked_about(saved, titles, cells):
    with pytest.raises(ColumnsNeededError, match="Two columns could be the channel"):
        read_stations(saved(table(titles, cells)))
