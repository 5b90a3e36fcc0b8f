import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsRasterLayer, QgsRasterRange
from terrains import SEATTLE_HILL, hgt, hgt_transform, real, write_raster

from broadcast_spacing.plugin.core.contours.ground import terrain_bounds
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain, raster_file
from broadcast_spacing.plugin.layers.terrain.saving import save_terrain
from support import shared

pytestmark = pytest.mark.usefixtures("qgis_app")
SEATTLE, CASCADES, WHITE_MOUNTAINS = (47, -123), (47, -122), (44, -72)
BELLEVUE, NORTH_SEATTLE, INLAND = np.s_[480:600, 900:1100], np.s_[300:380, 760:820], np.s_[680:760, 680:800]
NO_AIRFIELD = (200, 760, 560, 400)  # a window of the Cascades


def terrain_of(path):
    return RasterTerrain(RasterFile(str(path)))


def tile(tmp_path, corner, metres=None, **more):
    metres = hgt(*corner).astype("i2") if metres is None else metres
    return str(write_raster(tmp_path / f"{corner[0]}{corner[1]}.tif", metres, hgt_transform(*corner), **more))


def heights(terrain, corner, cells):
    rows, columns = np.mgrid[cells]
    return terrain.heights(corner[0] + 1 - rows / 1200, corner[1] + columns / 1200)


def marked(corner, cells, mark):
    metres = hgt(*corner).astype("i2")
    metres[cells] = mark
    return metres


@pytest.mark.parametrize(
    ("corner", "cells", "mark"),
    [
        *((SEATTLE, BELLEVUE, mark) for mark in (0, -1, -99, 9999)),
        *((SEATTLE, NORTH_SEATTLE, mark) for mark in (0, -500, -1000, -8888, -9998)),
        *((WHITE_MOUNTAINS, INLAND, mark) for mark in (-1, -99, 9999)),
        (WHITE_MOUNTAINS, np.s_[700:701, 700:701], -99),
        (SEATTLE, np.s_[340:343, 800:803], -500),
    ],
)
def test_an_undeclared_void_is_missing(tmp_path, corner, cells, mark):
    terrain = terrain_of(tile(tmp_path, corner, marked(corner, cells, mark)))
    assert np.isnan(heights(terrain, corner, cells)).mean() > 0.99


def test_a_void_in_a_projected_raster_is_missing(tmp_path):
    gdal.Warp(str(tmp_path / "a.tif"), tile(tmp_path, SEATTLE, marked(SEATTLE, BELLEVUE, 0)), dstSRS="EPSG:26910")
    assert np.isnan(heights(terrain_of(tmp_path / "a.tif"), SEATTLE, BELLEVUE)).mean() > 0.97


def test_a_high_mark_among_feet_is_missing(tmp_path):
    feet = hgt(*WHITE_MOUNTAINS) / 0.3048
    feet[INLAND] = 9999
    assert np.isnan(heights(terrain_of(tile(tmp_path, WHITE_MOUNTAINS, feet)), WHITE_MOUNTAINS, INLAND)).all()


def test_a_fill_is_missing_with_no_airfield_to_go_by(tmp_path):
    filled = np.s_[770:1150, 600:750]
    gdal.Translate(str(tmp_path / "a.tif"), tile(tmp_path, CASCADES, marked(CASCADES, filled, 0)), srcWin=NO_AIRFIELD)
    assert np.isnan(heights(terrain_of(tmp_path / "a.tif"), CASCADES, filled)).all()


def test_a_fill_is_missing_in_low_country(tmp_path):
    metres = np.full((300, 300), 20.0)
    metres[:, 170:] = 0
    houston = terrain_of(write_raster(tmp_path / "a.tif", metres, (-95.7, 0.002, 0, 30.1, 0, -0.002), unit="m"))
    assert houston.heights(np.full(2, 29.8), np.array([-95.5, -95.3])) == pytest.approx([20, np.nan], nan_ok=True)


@pytest.mark.parametrize("corner", [SEATTLE, (48, -123)])
@pytest.mark.parametrize(("thinning", "sea"), [(1, 0), (3, 0), (10, 0), (1, -150)])
def test_real_shores_are_no_voids(tmp_path, corner, thinning, sea):
    metres = np.where(hgt(*corner) == 0, sea, hgt(*corner))[::thinning, ::thinning].astype("i2")
    west, run, _, north, _, fall = hgt_transform(*corner)
    path = write_raster(tmp_path / "a.tif", metres, (west, run * thinning, 0, north, 0, fall * thinning))
    assert not np.isnan(heights(terrain_of(path), corner, np.s_[10:1190, 10:1190])).any()


@pytest.mark.parametrize("options", ["-tr 0.000277778 0.000277778", "-t_srs EPSG:26910 -tr 40 40"])
def test_the_steps_of_a_raster_resampled_to_finer_cells_are_no_voids(tmp_path, options):
    gdal.Warp(str(tmp_path / "a.tif"), tile(tmp_path, SEATTLE), options=f"{options} -dstnodata -32768")
    assert np.argwhere(np.isnan(heights(terrain_of(tmp_path / "a.tif"), SEATTLE, np.s_[10:1190, 10:1190]))).size == 0


def test_a_mosaics_missing_tile_is_missing_even_by_the_sea(tmp_path):
    tiles = [str(shared(f"data/terrain/{name}.hgt")) for name in ("N47W122", "N48W123")]
    gdal.BuildVRT(str(tmp_path / "a.vrt"), tiles).FlushCache()
    terrain = terrain_of(tmp_path / "a.vrt")
    assert np.isnan(heights(terrain, SEATTLE, np.s_[5:1195:5, 5:1195:5])).all()
    assert not np.isnan(heights(terrain, (48, -123), np.s_[5:1195:5, 5:1195:5])).any()


@pytest.mark.parametrize("ends", [(50, 60), (50, np.nan), (np.nan, 60)])
def test_the_users_range_of_nodata_counts(tmp_path, ends):
    layer = QgsRasterLayer(tile(tmp_path, SEATTLE, marked(SEATTLE, BELLEVUE, 55)))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(*ends)])
    assert np.isnan(heights(RasterTerrain(raster_file(layer)), SEATTLE, BELLEVUE)).all()


@pytest.mark.parametrize(("unit", "per_metre"), [("dm", 10), ("cm", 100), ("centimeters", 100)])
def test_parts_of_a_metre_are_converted(tmp_path, unit, per_metre):
    terrain = terrain_of(tile(tmp_path, WHITE_MOUNTAINS, hgt(*WHITE_MOUNTAINS) * float(per_metre), unit=unit))
    assert heights(terrain, WHITE_MOUNTAINS, INLAND) == pytest.approx(hgt(*WHITE_MOUNTAINS)[INLAND], abs=0.1)
    assert len(terrain.notes) == 1 and "converted to metres" in terrain.notes[0]


@pytest.mark.parametrize("kind", ["hillshade", "slope", "aspect"])
def test_a_picture_with_no_airfield_on_it_is_refused(tmp_path, kind):
    gdal.DEMProcessing(str(tmp_path / "a.tif"), tile(tmp_path, CASCADES), kind, scale=111120)
    gdal.Translate(str(tmp_path / "b.tif"), str(tmp_path / "a.tif"), srcWin=NO_AIRFIELD, outputType=gdal.GDT_Float32)
    with pytest.raises(InputError, match="looks like a hillshade"):
        terrain_of(tmp_path / "b.tif")


@pytest.mark.parametrize("name", ["N47W123", "N48W123", "N44W072"])
def test_no_clip_of_real_ground_is_taken_for_a_picture(tmp_path, name):
    for column, row in np.random.default_rng(1).integers(0, 1000, (25, 2)).tolist():
        whole = str(shared(f"data/terrain/{name}.hgt"))
        gdal.Translate(str(tmp_path / "a.tif"), whole, srcWin=(column, row, 200, 200))
        assert "a.tif" in terrain_of(tmp_path / "a.tif").source


@pytest.fixture
def saved(tmp_path):
    save_terrain(terrain_of(shared("data/terrain/N47W123.hgt")), [terrain_bounds(*SEATTLE_HILL)], tmp_path / "kept.tif")
    return str(tmp_path / "kept.tif")


def test_a_saved_file_turned_into_feet_is_checked_like_any_other(tmp_path, saved):
    gdal.Translate(str(tmp_path / "a.tif"), saved, scaleParams=[[0, 0.3048, 0, 1]])
    feet = gdal.Open(str(tmp_path / "a.tif"), gdal.GA_Update)
    feet.GetRasterBand(1).SetUnitType("ft")
    feet = None
    terrain, point = terrain_of(tmp_path / "a.tif"), np.array([SEATTLE_HILL]).T
    assert terrain.heights(*point) == pytest.approx(real("puget").heights(*point), abs=0.2)
    assert terrain.source.startswith("a.tif")


@pytest.mark.parametrize(
    "options", ["-dstnodata None -te -123 47 -122 48", "-tr 0.003 0.003", "-te -122.4 47.6 -122.3 47.7"]
)
def test_a_raster_made_from_a_saved_file_is_not_credited_to_its_source(tmp_path, saved, options):
    gdal.Warp(str(tmp_path / "a.tif"), saved, options=options)
    assert terrain_of(saved).source.startswith("N47W123") and terrain_of(tmp_path / "a.tif").source.startswith("a.tif")
