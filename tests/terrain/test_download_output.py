import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProcessingException
from terrains import write_raster

from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache


@pytest.mark.parametrize("mosaic", ["inner.vrt", "outer.vrt"])
def test_a_tile_of_an_input_mosaic_is_not_written_over(run_algorithm, server, tmp_path, mosaic):
    tile = write_raster(tmp_path / "tile.tif", np.ones((9, 9)), (-122.3, 1e-3, 0, 47.6, 0, -1e-3))
    gdal.BuildVRT(str(tmp_path / "inner.vrt"), [str(tile)]).FlushCache()
    gdal.BuildVRT(str(tmp_path / "outer.vrt"), [str(tmp_path / "inner.vrt")]).FlushCache()
    with pytest.raises(QgsProcessingException, match="is an input"):
        run_algorithm("downloadterrain", EXTENT=str(tmp_path / mosaic), OUTPUT=str(tile))


def test_a_download_that_is_cut_off_leaves_the_old_file_and_fails(run_algorithm, server, tmp_path):
    server.add_aws(47, -123)
    server.add_aws(47, -122)
    server.fault = lambda path, number: "cut" if "W122" in path else None
    (tmp_path / "a.tif").write_bytes(b"old")
    TerrainCache().clear()
    with pytest.raises(QgsProcessingException, match="left as it was"):
        run_algorithm(
            "downloadterrain", EXTENT="-122.05,-121.95,47.55,47.6 [EPSG:4269]", OUTPUT=str(tmp_path / "a.tif")
        )
    TerrainCache().clear()
    assert (tmp_path / "a.tif").read_bytes() == b"old"
