import contextlib
import datetime
import gzip
import sqlite3

import pytest
from qgis.core import QgsCoordinateTransformContext

from broadcast_spacing.plugin.core.errors import CancelledError, InputError, SpacingError
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.layers import geopackage, importing, station_store
from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot, rulebook_of
from support import FLORIDA, RHODE_ISLAND, query_line, shared, site, station

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.fixture
def store(tmp_path):
    return tmp_path / "año con espacios" / "stations.gpkg"


def add(store, path, **options):
    return station_store.store_import(store, importing.import_stations(path), **options)


def stations(store):
    return (
        StationsSnapshot(geopackage.open_layer(store, "stations", ""), QgsCoordinateTransformContext()).read().stations
    )


def test_fm_and_tv_share_a_layer_and_each_import_is_recorded(store):
    add(store, shared(FLORIDA))
    add(store, shared(RHODE_ISLAND))
    held = stations(store)
    assert (held.count, held.count_by_band) == (1384 + 19, {"FM": 1384, "TV": 19})
    florida, rhode_island = held.sources
    assert (florida.datum, florida.area, florida.loaded, rhode_island.datum) == ("NAD27", "FM, FL", 1384, "NAD83")
    assert (florida.imported, florida.data_date) == (datetime.date.today().isoformat(), "")
    assert florida.newest_record.startswith("2016-1")


def test_what_is_stored_reads_back_the_same(store):
    batch = importing.import_stations(shared(FLORIDA))
    station_store.store_import(store, batch)
    direct = rulebook_of(batch.records, [batch.source]).stations
    assert (stations(store).records, stations(store).sources) == (direct.records, direct.sources)


def test_importing_a_file_twice_or_under_another_name_doubles_nothing(store, tmp_path):
    add(store, shared(FLORIDA))
    (tmp_path / "copy.txt").write_bytes(gzip.decompress(shared(FLORIDA).read_bytes()))
    assert add(store, shared(FLORIDA)) == add(store, tmp_path / "copy.txt") == 1384
    assert (stations(store).count, len(stations(store).sources)) == (1384, 1)


def test_a_refresh_replaces_its_own_records_and_keeps_all_others(store, tmp_path):
    def save(*lines):
        (tmp_path / "fmq.txt").write_text("\n".join(lines))
        add(store, tmp_path / "fmq.txt")

    kept = [query_line(f"KEP{letter}") for letter in "ABCD"]
    save(query_line("KOLD"), *kept)
    station_store.add_allotment(store, [station(0, "FM", 250, "A", call_sign="MINE")])
    save(query_line("KNEB", state="NE", facility=2, lat=41))
    save(query_line("KNEW"), *kept)
    calls = {one.call_sign for one in stations(store).records if one.source}
    assert calls == {"KNEW", "KNEB", "MINE", "KEPA", "KEPB", "KEPC", "KEPD"}
    station_store.remove_source(store, "fmq.txt (FM, NE)")
    assert [source.key for source in stations(store).sources] == ["fmq.txt (FM, KS)"]


def test_another_query_saved_under_the_same_name_replaces_nothing(store, tmp_path):
    for letter in "AB":
        (tmp_path / "fmq.txt").write_text("\n".join(query_line(f"K{letter}{number}") for number in range(30)))
        assert add(store, tmp_path / "fmq.txt") == 0
    assert add(store, tmp_path / "fmq.txt") == 30
    assert stations(store).count == 60


@pytest.mark.parametrize(("in_common", "held"), [(0, 20), (7, 20), (8, 10)])
def test_a_small_file_is_replaced_only_by_one_with_four_fifths_of_its_stations(store, tmp_path, in_common, held):
    for first in (0, 10 - in_common):
        (tmp_path / "fmq.txt").write_text("\n".join(query_line(f"K{number}") for number in range(first, first + 10)))
        add(store, tmp_path / "fmq.txt")
    assert stations(store).count == held


def test_a_mended_file_replaces_the_one_whose_row_was_rejected(store, tmp_path):
    for latitude in ("38 75", "33"):
        rows = f"call,channel,class,lat,lon,state\nKOKA,299,A,45,-110,MT\nKBAD,240,A,{latitude},-98.5,TX\n"
        (tmp_path / "s.csv").write_text(rows)
        add(store, tmp_path / "s.csv")
    assert (stations(store).count, [source.rejected for source in stations(store).sources]) == (2, [0])


def test_a_read_that_ends_early_is_refused(store):
    add(store, shared(RHODE_ISLAND))
    snapshot = StationsSnapshot(geopackage.open_layer(store, "stations", ""), QgsCoordinateTransformContext())
    with contextlib.closing(sqlite3.connect(store)) as connection, connection:
        connection.execute("DELETE FROM stations WHERE fid > 5")
    with pytest.raises(InputError, match="Only 5 of its 19 records"):
        snapshot.read()


def test_the_plugins_own_file_imports_cleanly(store):
    add(store, shared(RHODE_ISLAND))
    assert importing.import_stations(store).summary == "19 loaded."


@pytest.mark.parametrize(
    "row",
    [
        "KBAD,FM Talk,240,38.1,-98.5,,",
        "KBAD,FM,24O,38.1,-98.5,,",
        "KBAD,FM,240,38 75,-98.5,St. John,KS",
        "KBAD,FM,241,,,,",
    ],
)
def test_a_rejected_row_that_could_matter_bars_a_clear_verdict(store, tmp_path, row):
    (tmp_path / "s.csv").write_text(f"call,service,channel,lat,lon,city,state\nKOK,FM,299,45,-110,,\n{row}\n")
    add(store, tmp_path / "s.csv")
    book = Rulebook(stations(store), data_is_complete=True)
    result = Study(book, site("FM", 240, "A"))
    assert (result.verdict, "KBAD" in result.summary) == ("review", True)
    assert Study(book, site("FM", 270, "A", (33.0, -84.0))).verdict == "clear"


def test_a_cancelled_import_leaves_the_file_as_it_was(store):
    def cancel_near_the_end(fraction):
        if fraction > 0.7:
            raise CancelledError

    with pytest.raises(CancelledError):
        add(store, shared(FLORIDA), progress=cancel_near_the_end)
    assert not store.exists()
    add(store, shared(FLORIDA))
    before = stations(store)
    with pytest.raises(CancelledError):
        add(store, shared(FLORIDA), progress=cancel_near_the_end)
    assert (stations(store).records, stations(store).sources) == (before.records, before.sources)


def test_a_file_that_cannot_be_written_says_so(tmp_path):
    (tmp_path / "not a folder").write_text("")
    with pytest.raises(SpacingError, match="cannot be written"):
        add(tmp_path / "not a folder" / "stations.gpkg", shared(RHODE_ISLAND))


def test_the_format_version_is_recorded_and_a_newer_one_is_refused(store):
    add(store, shared(RHODE_ISLAND))
    connection = sqlite3.connect(store)
    assert connection.execute("SELECT version FROM broadcast_spacing_format").fetchall() == [(2,)]
    connection.execute("UPDATE broadcast_spacing_format SET version = 99")
    connection.commit()
    connection.close()
    for use in (lambda: stations(store), lambda: add(store, shared(RHODE_ISLAND))):
        with pytest.raises(InputError, match="newer Broadcast Spacing"):
            use()
