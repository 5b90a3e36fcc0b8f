import pytest
from osgeo import ogr

from broadcast_spacing.plugin.layers import importing, station_edits, station_store
from broadcast_spacing.plugin.layers.schemas import LATER_STATION_COLUMNS
from support import RHODE_ISLAND, shared


@pytest.fixture
def stored(qgis_app, tmp_path):
    batch = importing.import_stations(shared(RHODE_ISLAND))
    station_store.store_import(tmp_path / "stations.gpkg", batch)
    return tmp_path / "stations.gpkg", batch.records


def test_antennas_come_back_as_they_were_stored(stored):
    path, records = stored
    assert station_edits.read_as_imported(path).records == records


def test_a_file_without_the_antenna_columns_opens_whole(stored):
    path, records = stored
    dataset = ogr.Open(str(path), 1)
    layer = dataset.GetLayerByName("stations")
    for name in LATER_STATION_COLUMNS:
        layer.DeleteField(layer.FindFieldIndex(name, True))
    layer = dataset = None
    empty = {name: records[0]._field_defaults[name] for name in LATER_STATION_COLUMNS}
    assert station_edits.read_as_imported(path).records == [one._replace(**empty) for one in records]
