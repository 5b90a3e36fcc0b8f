"""The forms in which lists are published: coordinates, datums, frequencies, JSON, KML, GPX and spaced Query lines."""

import gzip
import json

import pytest

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.columns.layout import Amendments
from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import FLORIDA, RHODE_ISLAND, SEATTLE, TV_2013, shared

PLACE = pytest.approx((38 + 30 / 60 + 36 / 3600, -(98 + 15 / 60)), abs=1e-6)


@pytest.mark.parametrize(
    ("titles", "cells"),
    [
        ("Lat,Lon", "383036,981500"),
        ("Lat,Lon", "383036.0,-0981500.0"),
        ("Lat (DDMMSS),Lon (DDDMMSS)", "383036,0981500"),
        ("LAT_DDMMSS,LON_DDMMSS", "383036,981500"),
        ("Lat [dd.mmss],Lon [ddd.mmss]", "38.3036,-98.15"),
        ("Latitude DD.MMSS,Longitude DD.MMSS", "38.3036N,98.1500W"),
        ("Lat_DD_MMSS,Lon_DD_MMSS", "38.3036,-98.15"),
        ("Lat_DD_MM_SS,Lon_DD_MM_SS", "383036,981500"),
        ("Lat (deg.min),Lon (deg.min)", "38.306,-98.15"),
        ("Lat,Lon,Format", "38.3036,-98.15,DD.MMSS"),
        ("Lat (°N WGS84),Lon (°E WGS84)", "38.51,-98.25"),
        ("Lat (D.MS),Lon (D.MS)", "38.3036,98.15"),
        ("Lat (DMS),Lon (DMS)", "38.3036,-98.1500"),
        ("Lat (DMS),Lon (DMS)", "38 30 36,98 15 00"),
        ("Lat (DDMM.MM),Lon (DDDMM.MM)", "3830.60,09815.00"),
        ("Lat (DD.MMM),Lon (DD.MMM)", "38.306,-98.150"),
        ("Lat (DD.DDDD),Lon (DD.DDDD)", "38.51,-98.25"),
        ("Lat (decimal degrees),Lon (decimal degrees)", "38.51,-98.25"),
        ("Coordinates (DD.MMSS)", "38.3036 -98.1500"),
        ("Site Latitude,Site Longitude", "38.51,-98.25"),
        ("Tx Lat Deg,Tx Lat Min,Tx Lat Sec,Tx Lon Deg,Tx Lon Min,Tx Lon Sec", "38,30,36,98,15,0"),
        ("Transmitter Location", "38.51 -98.25"),
    ],
)
def test_coordinates_in_the_form_that_headings_and_values_show(saved, titles, cells):
    assert read_sites(saved(f"Ch,{titles}\n240,{cells}\n")).records[0][:2] == PLACE


def test_a_format_in_the_title_holds(saved):
    assert read_sites(saved("All coordinates are DD.MMSS\nCh,Lat,Lon\n240,38.3036,-98.15\n")).records[0][:2] == PLACE


def test_decimals_that_have_lost_their_point_are_not_taken_for_ddmmss(saved):
    with pytest.raises(InputError, match="too large for degrees"):
        read_stations(saved("Ch,Lat,Lon\n240,383036,981500\n250,387512,989125\n"))


@pytest.mark.parametrize("form", ["grads", "HP"])
def test_a_format_that_is_not_understood_is_refused(saved, form):
    with pytest.raises(ColumnsNeededError, match="not understood"):
        read_sites(saved(f"Ch,Lat ({form}),Lon ({form})\n240,42.78,-109.17\n"))


def test_a_long_column_that_may_be_dd_mmss_is_asked_about_and_the_answer_used(saved):
    path = saved(
        "Ch,Lat,Lon\n240,38.3036,-98.15\n" + "".join(f"240,38.{n}1{n % 9 + 1},-98.{n}27\n" for n in range(10, 25))
    )
    with pytest.raises(ColumnsNeededError, match="could be degrees or DD.MMSS"):
        read_sites(path)
    assert read_sites(path, columns=Amendments.parse("format=DD.MMSS")).records[0][:2] == PLACE
    assert read_sites(path, columns=Amendments.parse("format=degrees")).records[0][:2] == (38.3036, -98.15)


@pytest.mark.parametrize("heading", ["Horizontal Datum", "H_DATUM", "Coord. System", "Ref", "Geodetic datum used"])
@pytest.mark.parametrize("value", ["NAD27", "North American Datum of 1927", "NAD 27 CONUS"])
def test_any_column_of_datum_names_decides(saved, heading, value):
    text = f"Ch,Lat,Lon,Vertical Datum,{heading}\n240,38,-98,NAVD88,{value}\n240,38,-98,NAVD88,NAD83(2011)\n"
    assert read_sites(saved(text)).in_nad27 == [0]


def test_a_datum_that_is_not_understood_is_refused(saved):
    with pytest.raises(InputError, match="'ED50' is not a datum"):
        read_sites(saved("Ch,Lat,Lon,Horizontal Datum\n240,38,-98,ED50\n"))


@pytest.mark.parametrize(
    "cell", ["95900000", "95,900,000", "9.59E+07", "95900 kHz", "95900000 Hz", "*240", "240*", "Ch. 240"]
)
def test_frequencies_and_channels_as_they_are_written(saved, cell):
    assert read_stations(saved(f'Freq,Lat,Lon\n"{cell}",38,-98\n')).records[0].channel == 240


@pytest.mark.parametrize("cell", ["*240C3", "240-C3", "240 C3", "240/C3", "240 (C3)", "240C3*", "240 Class C3"])
def test_a_class_after_the_channel(saved, cell):
    assert read_sites(saved(f"Channel,Lat,Lon\n{cell},38,-98\n")).records[0][3:5] == (240, "C3")


RECORD = {"call": "KAAA", "freq": 95.9, "lat": 38.51, "lon": -98.25}
ESRI = {"attributes": {"CALL": "KAAA", "FREQ": 95.9}, "geometry": {"x": -98.25, "y": 38.51}}
FEATURE = {
    "type": "Feature",
    "properties": ESRI["attributes"],
    "geometry": {"type": "Point", "coordinates": [-98.25, 38.51]},
}
JSON_FORMS = {
    "array": [RECORD],
    "wrapped": {"status": "ok", "count": 1, "data": {"stations": [RECORD]}},
    "nested": [{"call": "KAAA", "freq": 95.9, "transmitter": {"lat": 38.51, "lon": -98.25}}],
    "by name": {"KAAA": {"freq": 95.9, "lat": 38.51, "lon": -98.25}},
    "lists": [list(RECORD), list(RECORD.values())],
    "features": [FEATURE],
    "one feature": FEATURE,
    "esri": {"spatialReference": {"wkid": 4269}, "features": [ESRI], "exceededTransferLimit": False},
    "esri table": {"features": [{"attributes": RECORD}]},
    "esri mercator": {
        "spatialReference": {"wkid": 102100},
        "features": [{**ESRI, "geometry": {"x": -10937139.970, "y": 4651723.634}}],
    },
}


@pytest.mark.parametrize("form", JSON_FORMS)
def test_json_in_any_shape(saved, form):
    reading = read_stations(saved(json.dumps(JSON_FORMS[form])))
    (one,) = reading.records
    assert (one.label, one[:2], reading.cut_off) == ("KAAA 240", pytest.approx((38.51, -98.25), abs=0.01), False)


@pytest.mark.parametrize("wrapping", ["```json\n{}\n```\n", "// our stations\n{}"])
def test_json_as_it_was_copied(saved, wrapping):
    assert read_stations(saved(wrapping.format(json.dumps([RECORD])))).records[0].label == "KAAA 240"


def test_json_with_a_record_on_each_line(saved):
    assert len(read_stations(saved(f"{json.dumps(RECORD)}\n{json.dumps(RECORD)}\n")).records) == 2


@pytest.mark.parametrize(
    "notes",
    [
        {"exceededTransferLimit": True},
        {"properties": {"exceededTransferLimit": True}},
        {"metadata": {"exceeded_transfer_limit": "true"}},
        {"numberMatched": 900, "numberReturned": 1},
        {"totalFeatures": 900},
        {"links": [{"rel": "next", "href": "page2"}]},
    ],
)
@pytest.mark.parametrize("feature", [FEATURE, ESRI])
def test_a_reply_that_says_it_is_cut_off(saved, notes, feature):
    assert read_stations(saved(json.dumps({"features": [feature], **notes}))).cut_off


@pytest.mark.parametrize(
    ("note", "is_cut_off"),
    [
        ("Results truncated", True),
        ("Showing 1 of 250 records", True),
        ("Showing 1 of 1 records", False),
        ("Page 1 of 1", False),
    ],
)
def test_a_table_that_says_it_is_cut_off(saved, note, is_cut_off):
    table = "ch,lat,lon\n240,38,-98\n"
    assert [read_stations(saved(text)).cut_off for text in (table + note, f"{note}\n{table}")] == [is_cut_off] * 2


@pytest.mark.parametrize(
    "description",
    [
        "<table><tr><th>Frequency:</th><td><b>95.9 MHz</b></td></tr><tr><th>Class</th><td>C3</td></tr></table>",
        "<table><tr><th>Freq</th><th>Class</th></tr><tr><td>95.9</td><td>C3</td></tr></table>",
        "<b>Frequency:</b> 95.9<br/><b>Class:</b> C3",
        "Channel = 240\nClass = C3",
        "Freq: 95.9, Class: C3",
    ],
)
def test_fields_in_a_kml_description(saved, description):
    mark = f"<name>KAAA</name><description><![CDATA[{description}]]></description>"
    point = "<Point><coordinates>-98,38</coordinates></Point>"
    text = (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark>{mark}{point}</Placemark></Document></kml>'
    )
    assert read_stations(saved(text)).records[0].label == "KAAA 240C3"


def test_an_empty_table_in_a_kml_description_is_passed_over(saved):
    mark = "<name>KAAA 95.9 FM</name><description><![CDATA[<table><tr></tr><tr></tr></table>]]></description>"
    place = f"<Placemark>{mark}<Point><coordinates>-98,38</coordinates></Point></Placemark>"
    text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{place}</Document></kml>'
    assert read_stations(saved(text)).records[0].label == "KAAA 240"


def test_gpx_waypoints_are_sites(saved):
    text = '<?xml version="1.0"?><gpx version="1.1"><wpt lat="38.51" lon="-98.25"><name>Hill</name></wpt></gpx>'
    (site,) = read_sites(saved(text), defaults={"channel": "240"}).records
    assert (site.name, site[:2]) == ("Hill", PLACE)


@pytest.mark.parametrize("name", [FLORIDA, SEATTLE, RHODE_ISLAND, TV_2013])
@pytest.mark.parametrize("squeeze", [False, True])
def test_a_query_whose_pipes_became_spaces_reads_like_the_whole_one(saved, name, squeeze):
    data = shared(name).read_bytes()
    lines = (gzip.decompress(data) if name.endswith(".gz") else data).decode().splitlines()[:1500]
    whole = read_stations(saved("\n".join(lines)))
    spaced = (line.replace("|", " ") for line in lines)
    damaged = read_stations(saved("\r\n".join(" ".join(line.split()) if squeeze else line for line in spaced)))
    assert (damaged.records, damaged.datum, damaged.rejected) == (whole.records, whole.datum, [])


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b'<?xml version="1.0"?><stations/>', "an XML file"),
        (b'{"a": 1}', "JSON, but holds no list"),
        (b'{"error": {"code": 400}}', "server's error message"),
    ],
)
def test_a_file_that_is_refused_is_called_what_it_is(saved, content, what):
    with pytest.raises(InputError, match=what):
        read_stations(saved(content))
