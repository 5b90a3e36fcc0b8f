"""No part of a file is passed over in silence."""

import json
import zipfile

import pytest
from osgeo import ogr

from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.readers.read import read_sites, read_stations
from support import query_line

FEATURE = {
    "type": "Feature",
    "properties": {"call": "KAAA", "channel": 240},
    "geometry": {"type": "Point", "coordinates": [-98.5, 38.1]},
}


def kml(content):
    return f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{content}</Document></kml>'


def placemark(call):
    return f"<Placemark><name>{call} 95.9 FM</name><Point><coordinates>-98.5,38.1</coordinates></Point></Placemark>"


def link(name):
    return f"<NetworkLink><Link><href>{name}</href></Link></NetworkLink>"


def shapefile(folder, precision=0, **numbers):
    dataset = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(folder / "s.shp"))
    layer, numbers = dataset.CreateLayer("s", None, ogr.wkbPoint), {"channel": 240, **numbers}
    for name in numbers:
        field = ogr.FieldDefn(name, ogr.OFTReal)
        field.SetWidth(24)
        field.SetPrecision(precision)
        layer.CreateField(field)
    feature = ogr.Feature(layer.GetLayerDefn())
    for name, number in numbers.items():
        feature[name] = number
    feature.SetGeometry(ogr.CreateGeometryFromWkt("POINT (-98.5 38.1)"))
    layer.CreateFeature(feature)
    return folder / "s.shp"


def zipped(folder, members):
    """A member with no content stands for a shapefile."""
    with zipfile.ZipFile(folder / "all.zip", "w") as archive:
        for name, content in members.items():
            if content:
                archive.writestr(name, content)
            else:
                for ending in (".shp", ".shx", ".dbf"):
                    archive.write(shapefile(folder).with_suffix(ending), name + ending)
    return folder / "all.zip"


@pytest.mark.parametrize("precision", [3, 15])
def test_a_whole_number_in_a_field_with_decimals_is_that_number(tmp_path, precision):
    (one,) = read_stations(shapefile(tmp_path, precision, facid=123, reading_se=0, erp=0.25, haat=100)).records
    assert (one.facility_id, one.reading_service, one.erp_kw, one.haat_m) == (123, False, 0.25, 100)


@pytest.mark.parametrize(
    "members",
    [
        {"a.kml": kml(placemark("KAAA")), "b.kml": kml(placemark("KBBB"))},
        {"a.kml": kml(placemark("KAAA")), "b.csv": "call,channel,lat,lon\nKBBB,240,38,-98\n"},
        {"a.kml": kml(placemark("KAAA")), "b": ""},
        {"a": "", "more/b": ""},
        {"a": "", "b.txt": query_line("KBBB")},
        {"a": "", "B.TXT": "call\tchannel\tlat\tlon\nKBBB\t240\t38\t-98\n"},
    ],
)
def test_a_zip_of_which_only_a_part_can_be_read_is_refused(tmp_path, members):
    with pytest.raises(InputError, match="Unpack it, and import each"):
        read_stations(zipped(tmp_path, members))


@pytest.mark.parametrize(
    "members",
    [
        {"a": "", "b": "", "readme.txt": "Two towers", "__MACOSX/._a.shp": "x"},
        {"doc.kml": kml(placemark("KAAA") + placemark("KBBB")), "files/icon.png": "x"},
        {
            "doc.kml": kml(link("in/a.kml") + link("in/b.kml")),
            "in/a.kml": kml(placemark("KAAA")),
            "in/b.kml": kml(placemark("KBBB")),
        },
    ],
)
def test_a_zip_that_can_be_read_whole_is_read(tmp_path, members):
    assert len(read_stations(zipped(tmp_path, members)).records) == 2


def test_a_plain_record_among_map_features_is_read(saved):
    records = [FEATURE, {"call": "KBBB", "channel": 250, "lat": 39.5, "lon": -98.25}]
    found = read_stations(saved(json.dumps(records))).records
    assert [(one.call_sign, one.point) for one in found] == [("KAAA", (38.1, -98.5)), ("KBBB", (39.5, -98.25))]


def test_a_crs_of_no_type_is_no_crs(saved):
    collection = {"type": "FeatureCollection", "crs": {"type": None}, "features": [FEATURE]}
    assert read_stations(saved(json.dumps(collection))).records[0].point == (38.1, -98.5)


@pytest.mark.parametrize("ending", ["", "\n", "\r\n\r\n"])
def test_a_query_that_ends_within_a_record_is_cut_off_whatever_line_ends_follow(saved, ending):
    assert read_stations(saved(f"{query_line('KAAA')}\n{query_line('KBBB')[:200]}{ending}")).cut_off


@pytest.mark.parametrize("line", ["KBBB,240,A,38.1,-98.5", "KBBB 95.9 38.1 -98.5", "KBBB\t240\tA\t38.1\t-98.5"])
def test_a_station_typed_below_a_query_is_rejected_and_not_taken_for_a_note(saved, line):
    reading = read_stations(saved(f"Within 200 km of KAAA, 38.1, -98.5\n{query_line('KAAA')}\n{line}\n"))
    (row,) = reading.rejected
    assert row.line == 3 and not row.trace.channel and row.trace.lat in (None, 38.1)


def test_a_readme_beside_a_shapefile_is_no_table(tmp_path):
    members = {"a": "", "readme.txt": "Stations\nMade on 2026-01-05.\nAsk the chief engineer.\n"}
    assert len(read_stations(zipped(tmp_path, members)).records) == 1


@pytest.mark.parametrize(("datum", "shifted"), [("NAD27", [0]), ("NAD83", []), ("", [])])
def test_the_sites_of_a_query_file_take_a_chosen_datum(tmp_path, datum, shifted):
    (tmp_path / "fmq.txt").write_text(query_line("KAAA"))
    assert read_sites(tmp_path / "fmq.txt", datum).in_nad27 == shifted
