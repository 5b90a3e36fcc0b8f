"""The copy of its terrain that a saved project holds."""

import numpy as np
import pytest
from qgis.core import QgsProcessingException, QgsProject
from terrains import write_raster

from broadcast_spacing.plugin.core.contours.ground import terrain_bounds
from broadcast_spacing.plugin.layers.contours import study_terrain
from broadcast_spacing.plugin.layers.files import guard
from broadcast_spacing.plugin.layers.study.desk import WorkingFolder
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile
from broadcast_spacing.plugin.layers.terrain.saving import save_terrain
from support import KANSAS, fm_row, point_layer

AREAS = [terrain_bounds(*KANSAS)]


@pytest.fixture
def desk(qgis_app):
    desk = WorkingFolder()
    yield desk
    desk.clear()


@pytest.fixture
def project(qgis_app, tmp_path):
    project = QgsProject()
    project.setFileName(str(tmp_path / "study.qgz"))
    return project


@pytest.fixture
def terrain(project, desk, tmp_path):
    """Held by the project. It rises to the east."""
    slope = np.tile(np.linspace(530.0, 590.0, 1200), (1200, 1))
    write_raster(tmp_path / "own.tif", slope, (-99, 1 / 1200, 0, 38.5, 0, -1 / 1200))
    terrain = study_terrain.of_raster(RasterFile(str(tmp_path / "own.tif")))
    study_terrain.hold(project, desk, terrain, [terrain_bounds(38.0, -98.3)])
    return terrain


def test_the_copy_serves_without_the_raster(project, desk, terrain, tmp_path):
    (tmp_path / "own.tif").unlink()
    opened, note = study_terrain.recorded(project, desk)
    assert opened.heights([38.0], [-98.3]) == pytest.approx([572], abs=0.1) and note == ""


def test_other_terrain_under_the_name_of_the_copy_is_not_read_out_of_place(project, desk, terrain):
    save_terrain(terrain, AREAS, terrain.held.saved)
    opened, note = study_terrain.recorded(project, desk)
    assert opened.heights([38.0], [-98.5]) == pytest.approx([560], abs=0.1) and "missing or damaged" in note


def test_an_output_may_not_replace_the_copy(run_algorithm, terrain, tmp_path):
    layers = {"STATIONS": point_layer([fm_row(200)]), "SITES": point_layer([fm_row(0)])}
    with pytest.raises(QgsProcessingException, match="would be lost"):
        run_algorithm("powermap", **layers, TERRAIN=str(tmp_path / "own.tif"), OUTPUT=str(terrain.held.saved))


def test_terrain_that_no_project_holds_may_be_replaced(terrain, tmp_path):
    save_terrain(terrain, AREAS, tmp_path / "download.tif")
    assert guard.refuse_study_files(tmp_path / "download.tif", None) is None


@pytest.mark.parametrize("lon", [179.95, -179.95])
def test_a_copy_that_spans_180_degrees_is_taken(project, desk, tmp_path, lon):
    write_raster(tmp_path / "own.tif", np.full((1200, 1200), 50.0), (179.5, 1 / 1200, 0, 52.5, 0, -1 / 1200))
    terrain = study_terrain.of_raster(RasterFile(str(tmp_path / "own.tif")))
    study_terrain.hold(project, desk, terrain, [terrain_bounds(52.0, lon), terrain_bounds(52.0, -lon)])
    (tmp_path / "own.tif").unlink()
    opened, note = study_terrain.recorded(project, desk)
    assert opened.heights([52.0], [lon]) == [50] and note == ""


def test_a_copy_keeps_its_heights_on_both_sides_of_180_degrees_whatever_its_cells(project, desk, tmp_path):
    slope = np.tile(100.0 + np.arange(1100), (1100, 1))  # a metre for each cell to the east
    write_raster(tmp_path / "own.tif", slope, (179.3, 0.0013, 0, 52.6, 0, -0.0013))
    terrain = study_terrain.of_raster(RasterFile(str(tmp_path / "own.tif")))
    study_terrain.hold(project, desk, terrain, [terrain_bounds(52.0, 179.95), terrain_bounds(52.0, -179.95)])
    (tmp_path / "own.tif").unlink()
    opened, note = study_terrain.recorded(project, desk)
    expected = [99.5 + degrees / 0.0013 for degrees in (0.65, 0.75)]
    assert opened.heights([52.0, 52.0], [179.95, -179.95]) == pytest.approx(expected, abs=0.5) and note == ""
