import numpy as np
import pytest
from fake_files import USGS_NODATA
from terrains import COUGAR_MOUNTAIN, SEATTLE_HILL, hgt, real

from broadcast_spacing.plugin.core.contours.ground import ground_at, terrain_bounds
from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.layers.terrain import services
from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
from broadcast_spacing.plugin.layers.terrain.download import download_terrain
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain
from broadcast_spacing.plugin.layers.terrain.saving import save_terrain


@pytest.fixture
def cache(tmp_path):
    return TerrainCache(tmp_path / "cache")


def around(lat, lon):
    return [(lon - 0.001, lat - 0.001, lon + 0.001, lat + 0.001)]


def height(download, lat, lon):
    return download.terrain.heights(np.array([lat]), np.array([lon]))[0]


def is_true_at_seattle(download):
    known = real("puget").heights(*np.array([SEATTLE_HILL]).T)[0]
    return height(download, *SEATTLE_HILL) == pytest.approx(known, abs=1)


def test_a_site_across_two_tiles_gets_its_ground_from_windows_of_them(server, cache, tmp_path):
    server.add_usgs(tmp_path, 47, -123)
    server.add_usgs(tmp_path, 47, -122)
    download = download_terrain([terrain_bounds(*COUGAR_MOUNTAIN)], cache)
    ground = ground_at(download.terrain, *COUGAR_MOUNTAIN, 250)
    assert ground.radials_m == pytest.approx(ground_at(real("puget"), *COUGAR_MOUNTAIN, 250).radials_m, abs=0.3)
    assert (ground.source, download.warnings) == ("USGS 3DEP (NED), 1 arc-second", [])
    assert server.sent_bytes < 0.3 * sum(map(len, server.files.values()))


@pytest.mark.parametrize("options", [(), ("TILED=YES", "BIGTIFF=YES"), ("COMPRESS=DEFLATE", "ENDIANNESS=BIG")])
def test_any_layout_of_a_geotiff_is_read(server, cache, tmp_path, options):
    server.add_usgs(tmp_path, 47, -123, options=options, driver="GTiff")
    assert is_true_at_seattle(download_terrain(around(*SEATTLE_HILL), cache))


def test_a_server_that_ignores_ranges_is_asked_once(server, cache, tmp_path):
    server.add_usgs(tmp_path, 47, -123)
    server.honours_ranges = False
    assert is_true_at_seattle(download_terrain(around(*SEATTLE_HILL), cache)) and len(server.requests) == 1


def test_what_is_cached_is_not_asked_for_again_until_the_cache_is_cleared(server, cache):
    server.add_aws(47, -123)
    download_terrain(around(*SEATTLE_HILL), cache)
    server.requests.clear()
    assert is_true_at_seattle(download_terrain(around(*SEATTLE_HILL), cache)) and server.requests == []
    assert cache.size_bytes() > 50_000
    cache.clear()
    assert cache.size_bytes() == 0 and cache.missing(around(*SEATTLE_HILL))


@pytest.mark.parametrize("fault", [404, 403, 503, "cut", "silent"])
def test_aws_stands_in_for_usgs_and_is_named(server, cache, tmp_path, fault):
    server.add_usgs(tmp_path, 47, -123)
    server.add_aws(47, -123)
    server.fault = lambda path, number: fault if "usgs" in path else None
    services.TIMEOUT_S.set(1.0 if fault == "silent" else 20.0)
    download = download_terrain(around(*SEATTLE_HILL), cache)
    assert is_true_at_seattle(download) and download.terrain.source.startswith("Terrain Tiles on AWS")
    assert len(download.warnings) == (fault != 404)


def test_one_cut_off_reply_is_tried_again(server, cache, tmp_path):
    server.add_usgs(tmp_path, 47, -123)
    server.fault = lambda path, number: "cut" if number == 2 else None
    download = download_terrain(around(*SEATTLE_HILL), cache)
    assert is_true_at_seattle(download) and download.warnings == []


@pytest.mark.parametrize("states_length", [True, False])
@pytest.mark.parametrize("fault", [404, 500, "cut"])
def test_a_failed_download_is_no_terrain_and_is_not_kept(server, cache, tmp_path, fault, states_length):
    server.add_usgs(tmp_path, 47, -123, options=(), driver="GTiff")  # unpacked, so that a hole would read as zeros
    server.add_aws(47, -123)
    server.fault, server.states_length = lambda path, number: fault if number > 1 else None, states_length
    download = download_terrain(around(*SEATTLE_HILL), cache)
    assert np.isnan(height(download, *SEATTLE_HILL)) and cache.size_bytes() == 0
    assert "no terrain here" in download.warnings[0]


def test_a_login_page_is_not_terrain(server, cache):
    pages = ("/usgs/n48w123/USGS_1_n48w123.tif", "/aws/N47/N47W123.hgt.gz")
    server.files = dict.fromkeys(pages, b"<html>Please sign in to use the network.</html>")
    assert download_terrain(around(*SEATTLE_HILL), cache).lacking == 1 and cache.size_bytes() == 0


def test_a_void_stays_missing_until_a_later_download_fills_it(server, cache, tmp_path):
    metres = hgt(47, -123).astype(float)
    metres[430:450, 765:785] = USGS_NODATA
    server.add_usgs(tmp_path, 47, -123, metres)
    first = download_terrain(around(*SEATTLE_HILL), cache)
    assert np.isnan(height(first, *SEATTLE_HILL)) and height(first, 47.68, -122.3) > 0
    server.add_aws(47, -123)
    second = download_terrain(around(*SEATTLE_HILL), cache)
    assert is_true_at_seattle(second) and "AWS" in second.terrain.source and "NED" in second.terrain.source


def test_aws_has_its_sea_bed_raised_and_its_low_land_kept(server, cache):
    server.add_aws(47, -123, np.where(hgt(47, -123) == 0, -180, hgt(47, -123)))
    server.add_aws(36, -117, np.full((1201, 1201), -80))
    download = download_terrain(around(47.66, -122.46) + around(36.26, -116.82), cache)
    assert (height(download, 47.66, -122.46), height(download, 36.26, -116.82)) == (0, -80)


@pytest.mark.parametrize(
    ("point", "fault", "metres"),
    [
        ((44.56, -126.56), None, 0),
        ((44.56, -126.56), 500, np.nan),
        ((44.56, -124.15), None, np.nan),  # just off the beach
        ((47.56, -87.06), None, np.nan),  # Lake Superior
        ((50.56, -120.56), None, np.nan),  # Canada
    ],
)
def test_with_no_tile_only_the_open_sea_is_0(server, cache, point, fault, metres):
    server.fault = lambda path, number: fault
    assert height(download_terrain(around(*point), cache), *point) == pytest.approx(metres, nan_ok=True)


def test_terrain_across_180_degrees_is_downloaded_and_saved(server, cache, tmp_path):
    server.add_aws(51, 179, np.full((1201, 1201), 10))
    server.add_aws(51, -180, np.full((1201, 1201), 30))
    areas = [terrain_bounds(51.5, -179.99), terrain_bounds(51.5, 179.99)]
    save_terrain(download_terrain(areas, cache).terrain, areas, tmp_path / "kept.tif")
    kept = RasterTerrain(RasterFile(str(tmp_path / "kept.tif")))
    assert [ground_at(kept, 51.5, lon, 250).radials_m[[90, 270]].tolist() for lon in (179.99, -179.99)] == [
        [30, 10]
    ] * 2


def test_a_damaged_file_in_the_cache_is_no_terrain_and_is_fetched_again(server, cache):
    server.add_aws(47, -123)
    download_terrain(around(*SEATTLE_HILL), cache)
    (path,) = cache.folder.iterdir()
    path.write_bytes(path.read_bytes()[:20_000])
    assert np.isnan(cache.terrain().heights(*np.array([SEATTLE_HILL]).T)[0])
    assert is_true_at_seattle(download_terrain(around(*SEATTLE_HILL), cache))


def test_a_cancel_ends_a_silent_download(server, cache):
    def progress(fraction):
        if server.requests:
            raise CancelledError

    server.fault = lambda path, number: "silent"
    with pytest.raises(CancelledError):
        download_terrain(around(*SEATTLE_HILL), cache, progress)
    assert len(server.requests) == 1


def test_a_service_that_is_down_is_given_up(server, cache):
    server.fault = lambda path, number: 503
    assert download_terrain([around(38.56, -98.56 + step)[0] for step in range(8)], cache).lacking == 8
    assert len(server.requests) == 12


def test_a_continent_is_refused_before_anything_is_asked(server, cache):
    with pytest.raises(InputError, match="smaller area"):
        download_terrain([(-125, 25, -66, 49)], cache)
    assert server.requests == []
