"""`importstations` with the FCC's contours, and the algorithms on its output."""

import pytest
from processing_log import Log
from qgis.core import QgsVectorLayer
from terrains import write_raster

from gui.published_steps import station_and_contour_files
from support import point_layer

SITE = {"x": -122.25, "y": 47.75, "service": "FM_TRANSLATOR", "channel": 222, "erp_kw": 0.01, "height_agl_m": 30.0}


@pytest.fixture
def imported(run_algorithm, tmp_path):
    stations, contours = map(str, station_and_contour_files(tmp_path))
    return lambda **more: run_algorithm("importstations", INPUT=stations, FCC_CONTOURS=contours, **more)["OUTPUT"]


@pytest.fixture
def checked(run_algorithm, tmp_path):
    """The verdict of a translator that has terrain around its own site alone."""
    terrain = write_raster(tmp_path / "own.tif", [[100.0] * 50] * 40, (-122.5, 0.01, 0, 47.95, 0, -0.01), unit="m")
    given = {"SITES": point_layer([SITE]), "TERRAIN": str(terrain), "DATA_IS_COMPLETE": True}
    return lambda stations: next(run_algorithm("checksites", STATIONS=stations, **given)["OUTPUT"].getFeatures())[
        "verdict"
    ]


@pytest.mark.parametrize("name", ["", "out.gpkg"])
def test_the_output_carries_the_contours(imported, checked, tmp_path, name):
    assert checked(imported(OUTPUT=str(tmp_path / name) if name else "memory:")) == "clear"


def test_a_station_that_is_given_more_power_loses_its_contour(imported, checked):
    layer = imported()
    row = next(one for one in layer.getFeatures() if one["call_sign"] == "K221FR")
    layer.dataProvider().changeAttributeValues({row.id(): {layer.fields().indexOf("erp_kw"): 2.5}})
    assert checked(layer) == "review"


def test_a_shapefile_leaves_them_out_and_says_so(imported, tmp_path):
    log = Log()
    layer = QgsVectorLayer(imported(OUTPUT=str(tmp_path / "out.shp"), feedback=log))
    assert not any(one["fcc_contou"] for one in layer.getFeatures()) and "254" in log.text
