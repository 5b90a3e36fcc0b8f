"""What is said of a stations layer, on the screen and in a filing."""

from qgis.core import QgsCoordinateTransformContext

from broadcast_spacing.plugin.core.reasons import filed
from broadcast_spacing.plugin.layers.station_layer import StationsSnapshot
from support import fm_row, point_layer


def warnings_of(layer):
    return StationsSnapshot(layer, QgsCoordinateTransformContext()).read().stations.warnings


def test_a_filing_speaks_of_the_data_and_prints_the_filter_as_typed(qgis_app):
    layer, typed = point_layer([fm_row(50, licensee="A"), fm_row(90, licensee="B")]), "licensee <> 'stations layer'"
    layer.setSubsetString(typed)
    warning = warnings_of(layer)[0]
    assert (warning.code, warning.figures["filter"]) == ("stations_filtered", typed)
    assert warning.startswith(f"The stations layer has a filter ({typed})")
    assert filed(warning).startswith(f"The station data has a filter ({typed})")


def test_each_doubt_about_a_layer_has_its_code(qgis_app):
    layer = point_layer([fm_row(50), fm_row(90, channel=999), fm_row(70, status="odd")])
    layer.setCrs(type(layer.crs())())
    assert [one.code for one in warnings_of(layer)] == ["stations_crs", "stations_unreadable", "stations_remarks"]
