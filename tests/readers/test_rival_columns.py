"""Two columns for one thing: the plain one is used and named, or the user is asked."""

import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.columns.layout import Amendments
from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations


def said(reading):
    return " ".join(reading.remarks)


@pytest.mark.parametrize(
    "titles",
    [
        "Ch,Real Ch",
        "CHANNEL,ACTUAL",
        "Channel,RF",
        "Virtual,Channel",
        "Channel,Digital",
        "chan,phys_chan",
        "Channel,TXCHANNEL",
        "Ch.,Ch. (RF)",
        "PSIP Channel,Channel",
        "Cable Ch,OTA Ch",
        "Former Channel,Channel No.",
        "channel,rfChannel",
    ],
)
def test_the_rf_channel_is_used_and_the_other_named(saved, titles):
    reading = read_stations(saved(f"Call,{titles},Lat,Lon\nKAAA,7,24,38,-98\nKBBB,12,33,39,-97\n"))
    assert [one.channel for one in reading.records] == [24, 33]
    assert f"'{titles.split(',')[0]}' differs, and was passed over" in said(reading)


@pytest.mark.parametrize(
    "titles", ["Ch,Ch", "Channel 1,Channel 2", "Channel,New Channel", "RF Ch,Real Ch", "Ch,Post Ch"]
)
def test_two_channels_that_differ_are_asked_about(saved, titles):
    with pytest.raises(ColumnsNeededError, match="Two columns could be the channel"):
        read_stations(saved(f"Call,{titles},Lat,Lon\nKAAA,7,24,38,-98\n"))


def test_two_channels_that_agree_need_no_question(saved):
    reading = read_stations(saved("Ch,Post Ch,Lat,Lon\n24,24,38,-98\n,33,39,-98\n"))
    assert [one.channel for one in reading.records] == [24, 33]


def test_a_virtual_channel_alone_is_not_used(saved):
    for heading, value in (("Virtual Channel", "7"), ("Channel", "7.1")):
        with pytest.raises(ColumnsNeededError, match="seems not to be the transmitter's own channel"):
            read_stations(saved(f"Call,{heading},Lat,Lon\nKAAA,{value},38,-98\n"))


def test_a_blank_rf_channel_is_not_filled_from_the_virtual_one(saved):
    reading = read_stations(saved("Ch,RF Ch,Lat,Lon\n7,24,38,-98\n12,,39,-98\n"))
    assert ([one.channel for one in reading.records], reading.rejected[0].trace.channel) == ([24], 0)


def test_an_fm_row_needs_no_rf_channel_in_a_list_with_tv(saved):
    reading = read_stations(saved("Ch,RF Ch,Lat,Lon\n7,24,38,-98\n240,,39,-98\n"))
    assert [one.channel for one in reading.records] == [24, 240]


def test_an_unexplained_column_of_channels_is_screened_too(saved):
    reading = read_stations(saved("Call,Channel,Sends on,Lat,Lon\nKAAA,7,24,38,-98\nKBBB,12,33,39,-97\n"))
    assert [(one.name, one.channel) for one in reading.doubts] == [("KAAA", 24), ("KBBB", 33)]
    assert "'Sends on' holds figures that could be channels" in said(reading)


def test_heights_and_ranks_are_no_rivals(saved):
    reading = read_stations(saved("Channel,Height,DMA Rank,Lat,Lon\n7,24,5,38,-98\n12,33,6,39,-97\n"))
    assert reading.doubts == []


def test_an_unexplained_column_that_often_is_the_channel_is_asked_about(saved):
    with pytest.raises(ColumnsNeededError, match="'Ch' and 'XC'"):
        read_stations(saved("Ch,XC,Lat,Lon\n7,7,38,-98\n12,33,39,-97\n"))


@pytest.mark.parametrize("frequency", ["533", "530", "530.31", "533000", "533000000", "530-536", "533 MHz"])
def test_a_tv_frequency_overrules_the_channel_which_is_still_screened(saved, frequency):
    reading = read_stations(saved(f"Call,Channel,Freq,Lat,Lon\nKAAA,7,{frequency},38,-98\n"))
    assert (reading.records[0].channel, [one.channel for one in reading.doubts]) == (24, [7])


def test_a_site_whose_channel_is_not_its_frequency_is_refused(saved):
    with pytest.raises(InputError, match="Channel 7 is not the frequency"):
        read_sites(saved("Channel,Freq,Lat,Lon\n7,533,38,-98\n"))


def test_a_column_of_tv_frequencies_is_not_taken_for_am(saved):
    assert [one.channel for one in read_stations(saved("freq,lat,lon\n533,38,-98\n590,39,-98\n")).records] == [24, 34]


def test_frequencies_are_known_under_any_heading(saved):
    assert read_stations(saved("Dial Position,Lat,Lon\n95.9,38,-98\n")).records[0].channel == 240


def test_an_input_frequency_is_not_the_stations(saved):
    (one,) = read_stations(saved("Input Freq,Output Freq,Lat,Lon\n88.1,95.9,38,-98\n")).records
    assert one.channel == 240


@pytest.mark.parametrize(
    "titles",
    [
        "Latitude,Longitude,Tower Latitude,Tower Longitude",
        "City Lat,City Lon,Lat,Lon",
        "lat,lng,xmtr_lat,xmtr_lng",
        "StudioLat,StudioLong,AntennaLat,AntennaLong",
        "LAT,LON,TXLAT,TXLON",
        "LATITUDE,LONGITUDE,TOWER_LATI,TOWER_LONG",
        "Y,X,Lat (transmitter),Lon (transmitter)",
    ],
)
def test_the_transmitters_position_is_used_and_the_other_named(saved, titles):
    reading = read_stations(saved(f"Freq,{titles}\n95.9,38.2,-98.1,38.5,-98.25\n"))
    assert reading.records[0][:2] == (38.5, -98.25)
    assert "differs, and was passed over" in said(reading)


@pytest.mark.parametrize(
    "titles", ["Lat,Lon,Lat,Lon", "Lat,Lon,Lat2,Lon2", "Lat,Lon,Up,Across", "Lat,Lon,CP Lat,CP Lon"]
)
def test_two_positions_that_differ_are_asked_about(saved, titles):
    with pytest.raises(ColumnsNeededError, match="Two columns could be the latitude"):
        read_stations(saved(f"Freq,{titles}\n95.9,38.2,-98.1,38.5,-98.25\n"))


def test_one_position_in_two_forms_needs_no_question(saved):
    text = "Freq,Lat DMS,Lon DMS,Lat DD,Lon DD,X,Y\n95.9,38 30 00 N,98 15 00 W,38.5,-98.25,565400,4261500\n"
    assert read_stations(saved(text)).records[0][:2] == (38.5, -98.25)


def test_of_one_position_on_two_datums_nad83_is_used(saved):
    reading = read_sites(saved("ch,lat27,lon27,lat83,lon83\n240,38.5,-98.25,38.50001,-98.25036\n"))
    assert (reading.records[0][:2], reading.datum) == ((38.50001, -98.25036), "NAD83")


@pytest.mark.parametrize(("now", "then"), [("", "Proposed "), ("Current ", "New "), ("Lic ", "Prop ")])
def test_a_site_is_the_proposal_and_keeps_what_it_does_not_change(saved, now, then):
    titles = ",".join(start + name for start in (now, then) for name in ("Channel", "Class", "Lat", "Lon"))
    reading = read_sites(saved(f"{titles}\n240,A,38,-98,241,C2,38.5,-98.25\n250,A,39,-97,,C3,,\n"))
    assert [one[:5] for one in reading.records] == [(38.5, -98.25, "FM", 241, "C2"), (39, -97, "FM", 250, "C3")]


def test_a_proposed_channel_overrules_the_present_frequency(saved):
    assert read_sites(saved("Freq,Proposed Channel,Lat,Lon\n95.9,250,38,-98\n")).records[0].channel == 250


def test_a_station_with_a_proposed_class_is_asked_about(saved):
    with pytest.raises(ColumnsNeededError, match="Two columns could be the class"):
        read_stations(saved("Ch,Class,Proposed Class,Lat,Lon\n240,A,C2,38,-98\n"))


AMBIGUOUS = "Call,Ch,Post Ch,Lat,Lon,CP Lat,CP Lon,State\nKAAA,7,24,38,-98,38.5,-98.25,KS\n"


@pytest.mark.parametrize("text", ["channel=Post Ch; latitude=CP Lat; longitude=CP Lon", "Channel = 3, lat=cp lat"])
def test_the_users_word_settles_it_and_the_rest_is_found_as_usual(saved, text):
    (one,) = read_stations(saved(AMBIGUOUS), columns=Amendments.parse(text)).records
    assert (one.call_sign, one.channel, one.lat, one.lon, one.state) == ("KAAA", 24, 38.5, -98.25, "KS")


def test_the_answer_that_a_question_suggests_is_accepted(saved):
    with pytest.raises(ColumnsNeededError) as caught:
        read_stations(saved(AMBIGUOUS))
    assert read_stations(saved(AMBIGUOUS), columns=Amendments.parse(caught.value.example)).records[0].channel == 24


def test_the_user_can_leave_a_column_out(saved):
    assert (
        read_stations(saved(AMBIGUOUS), columns=Amendments.parse("channel=2;latitude=4;state=")).records[0].state == ""
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("colour=2", "not a choice of a column"),
        ("channel=Dial", "no column 'Dial'.*2 'Ch'"),
        ("channel=9", "no column"),
    ],
)
def test_a_wrong_choice_is_explained(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        read_stations(saved(AMBIGUOUS), columns=Amendments.parse(text))
