"""What was entered in the panel for a station, as the algorithms count it."""

import numpy as np
import pytest
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback, QgsProject, QgsVectorLayer
from terrains import write_raster

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.layers import importing, settings, station_store
from broadcast_spacing.plugin.layers.files import guard
from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot
from broadcast_spacing.plugin.layers.study import entries, station_antennas
from broadcast_spacing.plugin.layers.study.document import ADDED_STATIONS, Document
from broadcast_spacing.plugin.layers.study.for_algorithms import OPEN_STUDIES
from support import KANSAS, fm_row, point_layer

FULL_CLASS_A, FULL_CLASS_A_KM = Antenna(6.0, 100.0), 28.295


class Log(QgsProcessingFeedback):
    text = ""

    def pushWarning(self, text):
        self.text += f"{text}\n"


@pytest.fixture
def project(qgis_app):
    yield QgsProject.instance()
    OPEN_STUDIES.clear()
    QgsProject.instance().clear()


@pytest.fixture
def stations(project, tmp_path):
    """The study's layer, with a station of 1 kW at 50 m."""
    (tmp_path / "in.csv").write_text("call,facility_id,lat,lon,channel,class,erp,haat\nKAAA,11,38,-98.5,240,A,1,50")
    station_store.store_import(tmp_path / "stations.gpkg", importing.import_stations(tmp_path / "in.csv"))
    layer = project.addMapLayer(QgsVectorLayer(f"{tmp_path / 'stations.gpkg'}|layername=stations", "Stations"))
    settings.STATIONS_LAYER.set(project, layer.id())
    return layer


@pytest.fixture
def level(tmp_path):
    return str(write_raster(tmp_path / "level.tif", np.full((300, 300), 560.0), (-99.5, 0.007, 0, 39, 0, -0.007)))


@pytest.fixture
def draw(run_algorithm, level):
    def draw(layer):
        log = Log()
        result = run_algorithm("drawcontours", log, TRANSMITTERS=layer, TERRAIN=level, RADIALS="memory:")
        return next(result["RADIALS"].getFeatures()), log.text

    return draw


def enter(project, layer, **earlier):
    """A full Class A for the layer's station, as its record was then."""
    (record,) = StationsSnapshot(layer, project.transformContext()).read().stations.given
    OPEN_STUDIES[project] = lambda: station_antennas.with_entered(Document(), record._replace(**earlier), FULL_CLASS_A)


def test_a_contour_is_drawn_with_the_antenna_that_was_entered(project, stations, draw):
    enter(project, stations)
    radial, log = draw(stations)
    assert radial["distance_km"] == FULL_CLASS_A_KM
    assert "KAAA: Entered by the preparer: 6 kW (the data gives 1 kW)" in log


def test_an_entry_counts_for_a_selected_station(project, stations, draw):
    enter(project, stations)
    stations.selectAll()
    assert draw(QgsProcessingFeatureSourceDefinition(stations.id(), True))[0]["distance_km"] == FULL_CLASS_A_KM


def test_an_entry_counts_where_the_stations_are_the_users_own_layer(project, draw):
    layer = project.addMapLayer(point_layer([fm_row(0, call="KAAA", status="LIC", erp=1.0, haat=50.0)]))
    settings.STATIONS_LAYER.set(project, layer.id())
    enter(project, layer)
    assert draw(layer)[0]["distance_km"] == FULL_CLASS_A_KM


def test_an_entry_counts_for_an_added_station(project, stations, draw):
    added = Station(*KANSAS, "FM", 250, "KNEW", station_class="A")
    document = Document().with_entries(ADDED_STATIONS, [entries.station_entry(added)])
    OPEN_STUDIES[project] = lambda: station_antennas.with_entered(document, added, Antenna(3.0))
    layer = point_layer([fm_row(0, 250, call_sign="KNEW")])
    layer.setCustomProperty(guard.ROLE, ADDED_STATIONS.table)
    assert draw(layer)[0]["erp_kw"] == 3


def test_another_layer_of_the_same_station_is_drawn_as_it_stands(project, stations, draw):
    enter(project, stations)
    assert draw(point_layer([fm_row(0, facility_id=11, erp_kw=1.0, haat_m=50.0)]))[0]["erp_kw"] == 1


@pytest.mark.parametrize("earlier", [{"erp_kw": 2.0}, {"channel": 241}])
def test_drawing_names_an_entry_that_newer_data_has_set_aside(project, stations, draw, earlier):
    enter(project, stations, **earlier)
    radial, log = draw(stations)
    assert radial["erp_kw"] == 1 and "The ERP that you entered for KAAA 240A (6 kW) is not used" in log


def test_a_check_names_an_entry_whose_station_has_moved(project, stations, run_algorithm):
    enter(project, stations, lat=38.1)
    log = Log()
    run_algorithm("checksites", log, STATIONS=stations, SITES=point_layer([fm_row(100)]))
    assert "(6 kW) is not used: the station's record now has another site." in log.text
