"""Readers of one unchanged file share its stations. No change to the file may go unseen for that."""

import contextlib
import os
import weakref

import pytest
from osgeo import ogr
from qgis.core import QgsCoordinateTransformContext

from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.layers import geopackage, importing, station_store
from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot
from support import KANSAS, site

pytestmark = pytest.mark.usefixtures("qgis_app")


def import_near(store, channel):
    table = store.with_name("s.csv")
    table.write_text(f"call,channel,class,lat,lon\nKFAR,299,A,45,-110\nKNER,{channel},A,{KANSAS[0]},{KANSAS[1]}\n")
    station_store.store_import(store, importing.import_stations(table))


@pytest.fixture
def store(tmp_path):
    import_near(tmp_path / "stations.gpkg", 280)
    return tmp_path / "stations.gpkg"


def opened(store):
    return geopackage.open_layer(store, "stations", "")


def read(layer):
    return StationsSnapshot(layer, QgsCoordinateTransformContext()).read().stating(True)


@contextlib.contextmanager
def clock_standing_still(path):
    """As on a drive that keeps its times to two seconds."""
    was = path.stat()
    yield
    os.utime(path, ns=(was.st_atime_ns, was.st_mtime_ns))


def run_sql(store, statement):
    dataset = ogr.Open(str(store), 1)
    dataset.ExecuteSQL(statement)


def test_an_unchanged_file_is_read_once_while_its_stations_are_held(store):
    held = read(opened(store)).stations
    assert read(opened(store)).stations is held


def test_stations_that_nobody_holds_are_let_go(store):
    book = read(opened(store))
    assert Study(book.stating(False), site("FM", 240, "A")).verdict == "review"
    stations = weakref.ref(book.stations)
    del book
    assert stations() is None


@pytest.mark.parametrize(
    "change",
    [
        lambda store: run_sql(store, "UPDATE stations SET channel = 240 WHERE call_sign = 'KNER'"),
        lambda store: import_near(store, 240),
    ],
    ids=["edited", "imported"],
)
def test_a_change_is_seen_though_the_files_time_is_the_same(store, change):
    before = read(opened(store))
    with clock_standing_still(store):
        change(store)
    assert [Study(book, site("FM", 240, "A")).verdict for book in (before, read(opened(store)))] == ["clear", "short"]


def test_a_second_edit_of_one_row_is_seen(store):
    run_sql(store, "UPDATE stations SET channel = 270 WHERE call_sign = 'KNER'")
    before = read(opened(store))
    with clock_standing_still(store):
        run_sql(store, "UPDATE stations SET channel = 240 WHERE call_sign = 'KNER'")
    assert [Study(book, site("FM", 240, "A")).verdict for book in (before, read(opened(store)))] == ["clear", "short"]


def test_a_deletion_is_seen_though_the_files_time_is_the_same(store):
    before = read(opened(store))
    with clock_standing_still(store):
        run_sql(store, "DELETE FROM stations WHERE call_sign = 'KNER'")
    assert (before.stations.count, read(opened(store)).stations.count) == (2, 1)


def test_an_edit_that_is_not_saved_is_seen_and_is_not_lent_to_others(store):
    layer = opened(store)
    before = read(layer)
    layer.startEditing()
    near = next(one for one in layer.getFeatures() if one["call_sign"] == "KNER")
    layer.changeAttributeValue(near.id(), layer.fields().lookupField("channel"), 240)
    edited = read(layer)
    layer.rollBack()
    verdicts = [Study(book, site("FM", 240, "A")).verdict for book in (before, edited, read(layer))]
    assert verdicts == ["clear", "short", "clear"]


def test_a_filter_is_seen_and_is_not_lent_to_others(store):
    before, layer = read(opened(store)), opened(store)
    layer.setSubsetString("call_sign = 'KFAR'")
    filtered = read(layer)
    assert [book.stations.count for book in (before, filtered, read(opened(store)))] == [2, 1, 2]
