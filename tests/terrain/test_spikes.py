"""False heights, in a download, in the cache, in a project's copy and in the user's raster."""

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsProject
from terrains import PUGET_TILES, hgt, hgt_transform, write_raster

from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.gui.contours.basis import ContourInputs
from broadcast_spacing.plugin.layers.contours import study_terrain
from broadcast_spacing.plugin.layers.study.desk import WorkingFolder
from broadcast_spacing.plugin.layers.terrain import gdal_files
from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
from broadcast_spacing.plugin.layers.terrain.chunks import ARC_SECOND, SIDE, Chunk
from broadcast_spacing.plugin.layers.terrain.download import download_terrain
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile
from broadcast_spacing.plugin.layers.terrain.spikes import mending_warnings, without_spikes
from support import shared

ROW, COLUMN = 675, 675  # of a tile of three seconds: the middle of a chunk
LAT, LON = 39 - ROW / 1200, -99 + COLUMN / 1200
AREAS = [(LON - 0.001, LAT - 0.001, LON + 0.001, LAT + 0.001)]
(KEY,) = ARC_SECOND.keys(AREAS)
GROUND_M, SECOND = 550, 1 / 3600


@pytest.fixture
def cache(tmp_path):
    return TerrainCache(tmp_path / "cache")


def tile(metres=GROUND_M, side=1):
    cells = np.full((1201, 1201), GROUND_M)
    cells[ROW : ROW + side, COLUMN : COLUMN + side] = metres
    return cells


def spiky_chunk(metres, side=2):
    cells = np.full((SIDE, SIDE), GROUND_M, dtype=np.float32)
    cells[224 : 224 + side, 224 : 224 + side] = metres
    return Chunk(cells, ("AWS",))


def height(terrain):
    return terrain.heights(np.array([LAT]), np.array([LON]))[0]


@pytest.mark.parametrize("corner", [*PUGET_TILES, (44, -72)])
def test_real_mountains_have_no_false_heights(corner):
    metres = hgt(*corner).astype(np.float32)
    assert without_spikes(metres, 3 * SECOND) is metres


def test_real_coarse_mountains_have_no_false_heights():
    raster = gdal.Open(str(shared("data/terrain/rockies_30s.tif")))
    metres = raster.ReadAsArray().astype(np.float32)
    assert without_spikes(metres, 30 * SECOND) is metres


def test_a_cliff_a_gorge_a_butte_and_the_sea_bed_are_ground():
    land, sea = np.full((100, 100), 2000.0), np.full((100, 100), -3000.0)
    land[:, 80:] += 600
    land[:, 20] -= 380  # the Royal Gorge
    land += np.interp(np.hypot(*np.indices(land.shape) - 50), [1, 3, 6], [265, 85, 0])  # shaped like Devils Tower
    sea[20, 20], sea[60, 60], sea[:, 90:] = -100, -6000, 5
    assert without_spikes(land, SECOND) is land and without_spikes(sea, SECOND) is sea


@pytest.mark.parametrize(
    ("place", "rise_m"),
    [
        (np.s_[50, 50], 80),
        (np.s_[50, 50], -80),
        (np.s_[0, 0], 80),
        (np.s_[50:55, 50:55], 250),
        (np.s_[50], 500),
        (np.s_[20:65, 20:65], 1000),
        (np.s_[::3, ::3], 300),
    ],
)
def test_just_the_false_cells_become_voids(place, rise_m):
    metres = np.full((100, 100), 550.0)
    metres[place] += rise_m
    assert np.array_equal(np.isnan(without_spikes(metres, SECOND)), metres != 550)


@pytest.mark.parametrize(("metres", "side"), [(21845, 1), (32767, 2), (750, 1), (200, 1), (-9000, 2)])
def test_a_downloaded_spike_is_mended_and_said_each_time(server, cache, metres, side):
    server.add_aws(38, -99, tile(metres, side))
    for fetched in (1, 0):
        download = download_terrain(AREAS, cache)
        assert (download.terrain.chunk(KEY).metres == GROUND_M).all()
        assert (codes(download.warnings), download.fetched) == (["terrain_mended"], fetched)


def test_the_other_service_comes_before_mending(server, cache, tmp_path):
    server.add_usgs(tmp_path, 38, -99, tile(3000))
    server.add_aws(38, -99, tile() + 10)
    download = download_terrain(AREAS, cache)
    assert (height(download.terrain), download.warnings) == (GROUND_M + 10, [])


def test_a_wide_patch_stays_missing(server, cache):
    server.add_aws(38, -99, tile(32767, 10))
    download = download_terrain(AREAS, cache)
    assert np.isnan(height(download.terrain)) and download.lacking == 1 and cache.missing(AREAS) == [KEY]


@pytest.mark.parametrize("metres", [21845, 900])
def test_a_spike_in_the_cache_is_mended_until_it_is_fetched_again(server, cache, metres):
    cache.store(KEY, spiky_chunk(metres))
    assert height(cache.terrain()) == GROUND_M
    assert "terrain_mended" in codes(download_terrain(AREAS, cache).warnings)


def test_a_wide_patch_in_the_cache_is_fetched_again(server, cache):
    cache.store(KEY, spiky_chunk(9000, 40))
    assert np.isnan(height(cache.terrain()))
    server.add_aws(38, -99, tile())
    assert height(download_terrain(AREAS, cache).terrain) == GROUND_M


def test_a_spike_in_a_users_raster_is_mended_and_the_study_warns(qgis_app, tmp_path):
    path = write_raster(tmp_path / "own.tif", tile(1500).astype(np.float32), hgt_transform(38, -99))
    terrain = study_terrain.of_raster(RasterFile(str(path)))
    facility = ContourInputs().over(terrain).facility(Proposal(LAT, LON, "FM", 250, "A"), None)
    assert facility.ground.site_m == GROUND_M and "terrain_mended" in codes(facility.warnings)


def test_a_copy_that_was_saved_with_a_spike_is_mended(qgis_app, tmp_path):
    project, desk, terrain = QgsProject(), WorkingFolder(), study_terrain.downloaded()
    project.setFileName(str(tmp_path / "study.qgz"))
    terrain._from_origin = lambda key: spiky_chunk(21845)
    study_terrain.hold(project, desk, terrain, AREAS)
    assert not study_terrain.recorded(project, desk)[0].copy_had_spikes()  # a checked copy is not searched again
    copy = gdal.Open(str(terrain.held.saved), gdal.GA_Update)
    copy.SetMetadataItem(gdal_files.CHECKED_TAG, None)  # as release 1.1 wrote it
    copy = None
    opened = study_terrain.recorded(project, desk)[0]
    assert opened.copy_had_spikes() and height(opened) == GROUND_M
    study_terrain.hold(project, desk, opened, AREAS)
    again = study_terrain.recorded(project, desk)[0]
    assert not again.copy_had_spikes() and height(again) == GROUND_M and mending_warnings(again.source)
    desk.clear()
