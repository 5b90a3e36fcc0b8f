"""A rejected row leaves traces wherever it may be. One that cannot matter leaves none."""

import pytest
from osgeo import gdal

from broadcast_spacing.plugin.readers.read import read_stations
from support import query_line

TITLES = "call,licensee,channel,class,lat,lon\nKAAA,Ours,280,A,40.5,-95.5\n"


def traces(reading):
    found = [*(row.trace for row in reading.skipped if row.trace), *reading.doubts]
    return {(one.channel, one.lat and round(one.lat, 2), one.lon and round(one.lon, 2), one.state) for one in found}


@pytest.mark.parametrize(
    "row",
    [
        "KBAD,Smith, Inc.,240,C,38.1,-98.5",
        "KBAD,Smith, Jones, Inc.,95.9,C,38.1,-98.5",
        "KBAD,240,C,38.1,-98.5",
        "KBAD,Smith,240,C,38,1,-98,5",
        "KBAD,Smith,240,C,,38.1,-98.5",
        "KBAD,Smith, Inc.,240,C,38-06-00,98-30-00",
        "KCCC,Ours,290,A,41.5,-94.5,KBAD,Smith,240,C,38.1,-98.5",
    ],
)
def test_shifted_cells_are_traced_to_their_channel_and_place(saved, row):
    assert (240, 38.1, -98.5, "") in traces(read_stations(saved(TITLES + row)))


@pytest.mark.parametrize(
    "row", ["KBAD,Smith,24O,C,38.1,-98.5", "KBAD,240,C,38.1,-98.5,", "KBAD Smith 240 C 38.1 -98.5"]
)
def test_a_channel_that_cannot_be_told_may_be_any(saved, row):
    assert traces(read_stations(saved(TITLES + row))) & {(0, 38.1, -98.5, ""), (0, None, None, "")}


def test_a_row_with_no_position_is_traced_to_its_state(saved):
    assert traces(read_stations(saved("ch,state,lat,lon\n280,KS,38,-98\n240,Texas,,\n"))) == {(240, None, None, "TX")}


def test_a_call_sign_alone_may_be_anywhere_in_its_band(saved):
    (row,) = read_stations(saved("call,service,ch,lat,lon\nKAAA,FM,280,38,-98\nKBAD,FX,,,\n")).rejected
    assert row.trace[1:6] == (0, None, None, "", "FM")


def test_a_channel_and_a_frequency_that_differ_are_both_traced(saved):
    found = traces(read_stations(saved("ch,freq,lat,lon\n280,,38,-98\n240,99.9,39,-97\n")))
    assert found == {(240, 39, -97, ""), (260, 39, -97, "")}


FIRST, SECOND = (
    query_line("KAAA", lat=38),
    query_line("KBBB", channel=260, lat=41, state="NE").replace("95.9 ", "99.9 "),
)


@pytest.mark.parametrize("line", [FIRST + SECOND, FIRST + SECOND[1:], FIRST[:-90] + SECOND, FIRST + " " + SECOND])
def test_two_query_records_on_a_line_are_both_traced(saved, line):
    found = traces(read_stations(saved(f"{query_line('KCCC')}\n{line}\n")))
    assert found == {(240, 38.5, -98.25, ""), (260, 41.5, -98.25, "")}


def test_a_query_record_with_a_field_too_many_is_traced(saved):
    line = FIRST.replace("NOWHERE", "NO|WHERE")
    assert traces(read_stations(saved(f"{SECOND}\n{line}\n"))) == {(240, 38.5, -98.25, "")}


def test_a_query_that_ends_in_the_middle_of_a_record_is_cut_off(saved):
    assert read_stations(saved(f"{FIRST}\n{SECOND[:100]}")).cut_off
    assert not read_stations(saved(f"{FIRST}\n{SECOND}")).cut_off


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [("a,b,c\n95.9,39.5,-97.5\n", (240, 39.5, -97.5, "")), ("a,b\n240,385\n", (0, None, None, ""))],
)
def test_an_unread_sheet_with_figures_is_traced(saved, sheet, expected):
    path = saved("").with_name("book.xlsx")
    gdal.VectorTranslate(str(path), str(saved(TITLES)), format="XLSX")
    gdal.VectorTranslate(str(path), str(saved(sheet, "more.csv")), accessMode="update")
    assert traces(read_stations(path)) == {expected}


def test_a_station_above_the_headings_is_traced(saved):
    assert traces(read_stations(saved("KBAD,Smith,95.9,C,38.1,-98.5\n" + TITLES))) == {(240, 38.1, -98.5, "")}


WORLD = "call,service,freq,state,country,lat,lon\nKAAA,FM,104.1,KS,US,38,-98\n"


@pytest.mark.parametrize(
    "row",
    [
        "TIZZA,FM,95.9,,Costa Rica,9.9,-84.1",
        "Radio Uno,FM,95.8,,GB,51.5,-0.12",
        "2ZZZ,FM,95.9,NSW,,-33.9,151.2",
        "HJZZ,FM,95.9,,,4.6,-74.1",
        ",FM,95.9,,,-1.3,36.8",
        "KBBB,,1340,KS,US,38,-98",
        "KBBB,AM Radio,1340 kHz,KS,US,38,-98",
        "KBBB,,1.34 MHz,KS,US,38,-98",
        "KBBB,AM,1340,KS,US,,",
        "WZZ99,,162.55,KS,US,38,-98",
        "WZZ999,Studio link,950.125,KS,US,38,-98",
        "Source: our own survey",
        "Total,,2",
        "TOTAL,,200.1,,,76.5,-196.2",
    ],
)
def test_a_row_that_cannot_matter_is_skipped_without_a_trace(saved, row):
    reading = read_stations(saved(WORLD + row))
    assert (len(reading.records), len(reading.skipped), reading.rejected, traces(reading)) == (1, 1, [], set())


@pytest.mark.parametrize(
    "row",
    [
        "KBBB,FM,95.9,,,3.8,-98",
        ",FM,95.9,KS,,38,-9.8",
        ",FM,95.9,,,3.8,-98",
        ",FM,95.9,,,0,0",
        ",FM,95.9,,Canada,4.3,-81",
        "KBBB,FM,959,KS,US,38,-98",
    ],
)
def test_a_slip_of_the_hand_is_not_taken_for_a_far_or_other_station(saved, row):
    assert traces(read_stations(saved(WORLD + row)))


def test_a_note_with_commas_may_run_past_the_headings(saved):
    reading = read_stations(saved("ch,lat,lon,notes\n240,38,-98,silent, for sale\n"))
    assert (reading.records[0][:2], reading.rejected) == ((38, -98), [])
