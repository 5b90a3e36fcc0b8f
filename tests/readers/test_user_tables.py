import gzip
from collections import Counter

import pytest
from osgeo import gdal

from broadcast_spacing.plugin.core import geography
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.headings import ColumnsNeededError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import FM_2012, FM_2026, shared_reading

CLEAN = """call_sign,service,channel,class,status,community,facility_id,erp_kw,latitude,longitude
KAAA,FM,240,B1,licensed,Peñasco,12345,2.5,38.5,-98.25
KBBB,DTV,9,,permit,Añasco,678,30,39.25,-97.5
"""


def facts(reading):
    return [(round(one.lat, 6), round(one.lon, 6), *one[2:10], one.erp_kw) for one in reading.records]


EXPECTED = [
    (38.5, -98.25, "FM", 240, "KAAA", 12345, "B1", "", "licensed", "Peñasco", 2.5),
    (39.25, -97.5, "DTV", 9, "KBBB", 678, "", "", "permit", "Añasco", 30.0),
]


FORMS = {
    "clean": CLEAN,
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "gzip": gzip.compress(CLEAN.encode()),
    "european": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "title and gaps": "Stations near us,,\n\n" + CLEAN.replace("\nKBBB", "\n,,,\n\nKBBB"),
    "spreadsheet figures": CLEAN.replace("240", "95.90000000000001").replace("38.5", "3.85E+01"),
    "one stray byte": CLEAN.replace("longitude", "longitude,note").encode().replace(b"-97.5", b"-97.5,\xe9"),
    "padded": CLEAN.replace(",", " , "),
    "loose": "Call,Svc,Freq (MHz),RF Channel,Station Class,Status,City,Fac ID,ERP (kW),Lat (N),Long (W)\n"
    'KAAA,fm,95.9 MHz,,Class B1,LIC,Peñasco,"12,345",2500 W,38 30 00,98 15 00\n'
    "KBBB,DT,,9.0,-,CP,Añasco,678.0,30 kW,39°15'N,97°30'W\n",
    "class in the channel": CLEAN.replace("240,B1", "240B1,"),
    "one coordinate column": CLEAN.replace("latitude,longitude", "coordinates").replace("5,-9", "5 -9"),
    "parts": CLEAN.replace("latitude,longitude", "lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec,lon_dir")
    .replace("38.5,-98.25", "38,30,0,98,15,0.0,W")
    .replace("39.25,-97.5", "39,15,,97,30,,W"),
    "swapped coordinates": CLEAN.replace("latitude,longitude", "longitude,latitude"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms_give_the_clean_result(saved, form):
    reading = read_stations(saved(FORMS[form]))
    assert (facts(reading), reading.rejected) == (EXPECTED, [])


def converted(saved, name, driver, **options):
    source = gdal.OpenEx(
        str(saved(CLEAN)),
        open_options=["X_POSSIBLE_NAMES=longitude", "Y_POSSIBLE_NAMES=latitude", "AUTODETECT_TYPE=YES"],
    )
    path = saved("", "probe").with_name(name)
    gdal.VectorTranslate(str(path), source, format=driver, **{"srcSRS": "EPSG:4269", "dstSRS": "EPSG:4269", **options})
    return path


@pytest.mark.parametrize(
    ("name", "driver", "options"),
    [
        ("t.xlsx", "XLSX", {}),
        ("t.ods", "ODS", {}),
        ("t.geojson", "GeoJSON", {}),
        ("t.kml", "LIBKML", {}),
        ("t.gpkg", "GPKG", {}),
        ("t.shp", "ESRI Shapefile", {"dstSRS": "EPSG:26914"}),
        ("t.shp.zip", "ESRI Shapefile", {}),
    ],
)
def test_spreadsheets_and_map_files_give_the_clean_result(saved, name, driver, options):
    path = converted(saved, name, driver, **options)
    assert facts(read_stations(path)) == EXPECTED
    assert [one.name for one in read_sites(path).records] == ["KAAA", "KBBB"]


def test_a_spreadsheet_is_told_by_its_content(saved):
    assert facts(read_stations(saved(converted(saved, "t.xlsx", "XLSX").read_bytes(), "really.csv"))) == EXPECTED


def test_a_datum_that_the_file_states_holds(saved):
    assert (
        read_stations(converted(saved, "t.shp", "ESRI Shapefile", srcSRS="EPSG:4267", dstSRS="EPSG:4267")).datum
        == "NAD27"
    )
    assert read_sites(saved(CLEAN.replace("latitude", "Latitude (NAD27)")), "NAD83").datum == "NAD27"
    assert read_sites(saved("lat,lon,ch,datum\n38,-98,240,NAD 27\n38,-98,240,WGS84\n")).in_nad27 == [0]
    assert read_stations(saved(CLEAN), "NAD27").datum == "NAD27"
    assert "names no datum" in read_stations(saved(CLEAN)).remarks[0]


def test_the_2026_table_loads_with_am_counted_as_skipped():
    reading = shared_reading(FM_2026)
    assert Counter(one.service for one in reading.records) == {
        "FM": 12243,
        "FM_TRANSLATOR": 8477,
        "LPFM": 2385,
        "FM_BOOSTER": 481,
    }
    assert (len(reading.skipped), reading.rejected) == (11604, [])
    assert all(one.facility_id for one in reading.records if one.country == "US")


def test_the_2012_table_loads_with_its_faults_resolved_or_named():
    reading = shared_reading(FM_2012)
    assert (len(reading.records) + len(reading.rejected), reading.datum) == (30964, "NAD27")
    assert all("not in or near the United States" in row.reason for row in reading.rejected)
    assert sum(one.channel == 6 for one in reading.records) == 333
    pacific = [one for one in reading.records if one.state in ("GU", "MP", "AS")]
    assert len(pacific) > 30
    assert all(geography.state_distance_km(one.state, one.lat, one.lon, 10) is not None for one in pacific)
    assert any("swapped" in text for text in reading.remarks)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("K,FM,240,A,,,,,38 30 75,-98", "seconds over 59"),
        ("K,FM,98.4,A,,,,,38,-98", "not a channel"),
        ("K,FM,6,A,,,,,38,-98", "does not belong"),
        ("K,FM,240A,B,,,,,38,-98", "says Class A"),
        ("K,FM,,A,,,,,38,-98", "channel or frequency is missing"),
        ("K,FM,240,A,,,,,,", "coordinates are missing"),
        ("K,FM,240,A,,,,2,5,38,-98", "more cells"),
    ],
)
def test_a_bad_row_is_named_and_the_rest_are_loaded(saved, row, cause):
    reading = read_stations(saved(f"{CLEAN}{row}\n"))
    assert facts(reading) == EXPECTED
    assert [(one.line, cause in one.reason) for one in reading.rejected] == [(4, True)]


def test_a_stray_quote_does_not_swallow_the_next_row(saved):
    assert len(read_stations(saved(CLEAN.replace("KAAA", '"KAAA'))).records) == 2


def test_a_thousand_is_told_by_the_rows_decimal_mark_or_else_left_out(saved):
    def erp(power, latitude):
        reading = read_stations(saved(f"channel;erp;lat;lon\n30;{power};{latitude};-98\n"))
        return reading.records[0].erp_kw, " ".join(reading.remarks)

    assert [erp(*cells)[0] for cells in (("1,000", "38.5"), ("1.000", "38,5"), ("1 000", "38"))] == [1000] * 3
    assert [erp(*cells)[0] for cells in (("1.000", "38.5"), ("1,000", "38,5"))] == [1, 1]
    assert erp("1,000", "38")[0] is None
    assert "Type '1000' or '1.000'. The station was kept without its erp_kw. (line 2)" in erp("1,000", "38")[1]


def test_a_row_number_is_not_taken_for_a_facility_id_nor_a_tv_frequency_for_a_channel(saved):
    assert read_stations(saved("id,channel,lat,lon\n1,240,38,-98\n")).records[0].facility_id is None
    with pytest.raises(InputError, match="not a channel"):
        read_stations(saved("freq,lat,lon\n57,38,-98\n"))


@pytest.mark.parametrize(
    "titles",
    [
        "Lat Deg,Lat Mins,Lat Secs,Lon Deg,Lon Mins,Lon Secs",
        "Lat,M,S,Lon,M,S",
        "Latitude,,,Longitude,,",
        "lat_d,lat_m,?,lon_d,lon_m,?",
    ],
)
def test_minutes_and_seconds_are_never_dropped(saved, titles):
    (one,) = read_stations(saved(f"channel,{titles}\n240,38,58,30,98,30,36\n")).records
    assert one[:2] == pytest.approx((38.975, -98.51))


def test_a_height_after_whole_degrees_is_not_taken_for_minutes(saved):
    assert read_stations(saved("channel,lat,lon,height\n240,38,-98,45\n")).records[0][:2] == (38, -98)


def test_the_rf_channel_wins_and_a_doubt_is_asked_about(saved):
    for titles in ("Channel,Physical Channel", "Virtual Channel,Channel", "Channel (virtual),RF Chan"):
        assert read_stations(saved(f"{titles},lat,lon\n9,24,38,-98\n")).records[0].channel == 24
    with pytest.raises(ColumnsNeededError, match="Two columns could be the channel"):
        read_stations(saved("Channel,Repacked Channel,lat,lon\n9,24,38,-98\n"))


def test_a_second_list_below_the_first_is_read_by_its_own_headings(saved):
    text = "call,channel,lat,lon\nKAAA,240A,39 50 00,98 30 00\n\nlon,lat,zone,call,channel\n-98,38,II,KBBB,9\n"
    assert [one.label for one in read_stations(saved(text)).records] == ["KAAA 240A", "KBBB 9"]


def test_a_figure_in_another_unit_is_converted(saved):
    (one,) = read_stations(saved("channel,Lat_NAD_27,LON27,ERP (dBk),Contour [mi]\n240,38,-98,20,7\n")).records
    assert (one.erp_kw, one.contour_km) == pytest.approx((100, 11.265), abs=0.001)
    assert read_stations(saved("channel,LAT27,LON27\n240,38,-98\n")).datum == "NAD27"


def test_a_sheet_that_was_not_read_is_reported_unless_it_holds_no_figures(saved):
    path = converted(saved, "t.xlsx", "XLSX")
    for name, text in (("More", "a,b,c\n240,38,-98\n"), ("About", "a,b\nour,stations\n")):
        gdal.VectorTranslate(str(path), str(saved(text, "sheet.csv")), accessMode="update", layerName=name)
    assert [(row.reason.split("'")[1], row.harmless) for row in read_stations(path).skipped] == [
        ("More", False),
        ("About", True),
    ]


def test_zones_as_figures_or_numerals(saved):
    rows = "".join(f"9,38,-98,{zone}\n" for zone in ("1", "I", "Zone II", "3.0", "i-a"))
    assert [one.zone for one in read_sites(saved("ch,lat,lon,zone\n" + rows)).records] == ["I", "I", "II", "III", "I-A"]


@pytest.mark.parametrize("heading", ["", "Who,Dial,Up,Across\n"])
def test_unknown_headings_ask_for_the_columns_and_the_answer_is_used(saved, heading):
    path = saved(heading + "KAAA,95.9,38.5,-98.25\nKBBB,96.1,38,-98\n")
    with pytest.raises(ColumnsNeededError, match="latitude and longitude"):
        read_stations(path)
    chosen = read_stations(path, columns={"call_sign": 0, "frequency": 1, "latitude": 2, "longitude": 3})
    assert ([one.label for one in chosen.records], chosen.skipped) == (["KAAA 240", "KBBB 241"], [])


def test_two_latitudes_are_not_guessed_between(saved):
    with pytest.raises(ColumnsNeededError, match="Two columns could be the latitude"):
        read_sites(saved("ch,lat NAD27,lon NAD27,lat NAD83,lon NAD83\n240,38,-98,38,-98\n"))


def test_a_tower_list_takes_the_chosen_channel(saved):
    (tower,) = read_sites(
        saved("Tower,Lat,Lon\nHill,38,-98\n"), defaults={"service": "FM", "channel": "250", "class": "C3"}
    ).records
    assert (tower.name, tower.channel, tower.station_class) == ("Hill", 250, "C3")
