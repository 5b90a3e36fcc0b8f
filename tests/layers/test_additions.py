"""The ids by which the FCC's other files are joined to station records, and the join."""

from functools import partial

import pytest

from broadcast_spacing.plugin.layers import importing, station_edits, station_store
from broadcast_spacing.plugin.readers import additions, read
from support import FLORIDA, RHODE_ISLAND, SEATTLE, shared, shared_reading

KVTI = "25076f9180e4584601811c88511f1004"


@pytest.mark.parametrize(
    ("name", "ids"),
    [
        (SEATTLE, (KVTI, "1034250")),
        (RHODE_ISLAND, ("25076f919d0df069019d124959e4133b", "1276133")),
        (FLORIDA, ("", "1026744")),
    ],
)
def test_a_query_gives_its_ids(name, ids):
    assert ids in {(one.lms_id, one.asrn) for one in shared_reading(name).records}


def test_a_table_gives_its_ids(tmp_path):
    (tmp_path / "own.csv").write_text(
        f"call,channel,lat,lon,LMS application ID,ASR\nKVTI,215,47.16,-122.58,{KVTI.upper()},1034250\n"
    )
    assert [(one.lms_id, one.asrn) for one in read.read_stations(tmp_path / "own.csv").records] == [(KVTI, "1034250")]


def test_stored_records_take_their_additions_and_the_rest_stay(qgis_app, tmp_path):
    batch, path = importing.import_stations(shared(SEATTLE)), tmp_path / "stations.gpkg"
    station_store.store_import(path, batch)
    added = {"pattern": "0:1.0 180:0.5", "contour_protection": False}
    found = station_store.store_additions(path, partial(additions.joined, additions={KVTI: added, "": added}))
    assert (found.matched, found.unmatched) == (1, len(batch.records) - 1)
    expected = [one._replace(**added) if one.lms_id == KVTI else one for one in batch.records]
    assert station_edits.read_as_imported(path).records == expected
