"""No station of a JSON or KML file is lost for where in the file it stands."""

import json

import pytest

from broadcast_spacing.plugin.readers.read import read_stations

PLACE = {"lat": 32.3, "lon": -99.3}
A, B, C = ({"call": f"K{letter * 3}", "channel": at, **PLACE} for letter, at in zip("ABC", (240, 250, 260)))


def collection(*records):
    point = {"type": "Point", "coordinates": [-99.3, 32.3]}
    features = [{"type": "Feature", "properties": one, "geometry": point} for one in records]
    return {"type": "FeatureCollection", "features": features}


def placemark(name, description):
    return (
        f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>{name}</name>'
        f"<description>{description}</description><Point><coordinates>-99.3,32.3</coordinates></Point></Placemark>"
        "</Document></kml>"
    )


@pytest.mark.parametrize(
    "document",
    [
        {"fm": [A, B], "pending": [C]},
        {"query": {"channel": 222, **PLACE}, "data": {"TX": [A], "OK": [B, C]}},
        [{**A, "translators": [B]}, C],
        [{**A, "booster": B}, C],
        {**A, "translators": [B, C]},
        [{"state": "TX", "stations": [A, B]}, {"state": "TX", "stations": [C]}],
        [{**PLACE, "tenants": [{"channel": 240}, {"channel": 250}, {"channel": 260}]}],
        {"licensed": collection(A, B), "pending": collection(C)},
    ],
)
def test_every_list_of_stations_is_read(saved, document):
    reading = read_stations(saved(json.dumps(document), "a.json"))
    assert (sorted(one.channel for one in reading.records), reading.rejected) == ([240, 250, 260], [])


def test_a_nested_station_with_no_position_is_screened(saved):
    reading = read_stations(saved(json.dumps([{**A, "translators": [{"call": "K250ZZ", "channel": 250}]}]), "a.json"))
    assert [row.trace.name for row in reading.rejected] == ["K250ZZ"]


def test_a_station_with_no_position_is_not_lost_for_its_translator(saved):
    reading = read_stations(saved(json.dumps([{"call": "KAAA", "channel": 240, "translators": [B]}]), "a.json"))
    assert ([one.channel for one in reading.records], len(reading.rejected)) == ([250], 1)


def test_a_description_with_two_channels_is_two_stations(saved):
    reading = read_stations(saved(placemark("KAAA", "Channel: 240\nClass: A\nChannel: 280\nClass: D"), "a.kml"))
    assert [(one.channel, one.station_class) for one in reading.records] == [(240, "A"), (280, "D")]


def test_a_placemark_may_have_its_frequency_in_its_name(saved):
    (one,) = read_stations(saved(placemark("KAAA 95.9 FM", "Class A, 6 kW"), "a.kml")).records
    assert (one.call_sign, one.channel, one.station_class) == ("KAAA", 240, "A")
