from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import QgsCoordinateReferenceSystem, QgsRasterLayer, QgsRasterRange
from terrains import SEATTLE_HILL, hgt, hgt_transform, real, write_raster

from broadcast_spacing.plugin.core.contours.ground import ground_at, terrain_bounds
from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.layers.terrain.checks import FEET, UnitNeededError
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain, raster_file
from broadcast_spacing.plugin.layers.terrain.saving import save_terrain
from support import shared

pytestmark = pytest.mark.usefixtures("qgis_app")
PLACE = hgt_transform(47, -123)
DENVER = (39.7, -105.2)


def terrain_of(path, **more):
    return RasterTerrain(RasterFile(str(path), **more))


def seattle():
    return str(shared("data/terrain/N47W123.hgt"))


def radials(terrain, point=SEATTLE_HILL):
    return ground_at(terrain, *point, 250).radials_m


def height(terrain, lat, lon):
    return terrain.heights(np.array([lat]), np.array([lon]))[0]


@pytest.mark.parametrize(
    ("file", "name", "point"), [("N47W123.hgt", "puget", SEATTLE_HILL), ("rockies_30s.tif", "rockies", DENVER)]
)
def test_a_raster_in_degrees_is_read_cell_for_cell(file, name, point):
    terrain = terrain_of(shared(f"data/terrain/{file}"))
    assert radials(terrain, point) == pytest.approx(radials(real(name), point), abs=0.07)
    assert terrain.notes == () and file in terrain.source


@pytest.mark.parametrize("crs", ["EPSG:32610", "EPSG:2285", "EPSG:3857", "EPSG:5070", "EPSG:4267"])
def test_any_crs_gives_the_same_ground(tmp_path, crs):
    gdal.Warp(str(tmp_path / "a.tif"), seattle(), dstSRS=crs, resampleAlg="bilinear", outputType=gdal.GDT_Float32)
    terrain = terrain_of(tmp_path / "a.tif")
    assert np.abs(radials(terrain) - radials(real("puget"))).max() < 2.5 and terrain.notes == ()


def test_a_fine_survey_and_one_with_its_rows_upside_down_are_read(tmp_path):
    bounds = (-122.37, 47.62, -122.34, 47.645)
    gdal.Warp(str(tmp_path / "fine.tif"), seattle(), outputBounds=bounds, xRes=2e-5, yRes=2e-5, resampleAlg="bilinear")
    write_raster(tmp_path / "flipped.tif", hgt(47, -123)[::-1].astype("i2"), (*PLACE[:3], 47 - 1 / 2400, 0, 1 / 1200))
    found = [height(terrain_of(tmp_path / name), *SEATTLE_HILL) for name in ("fine.tif", "flipped.tif")]
    assert found == pytest.approx([height(real("puget"), *SEATTLE_HILL)] * 2, abs=1.5)


@pytest.mark.parametrize("unit", ["ft", "US survey foot", "", "m"])
def test_feet_are_converted_whatever_the_file_says(tmp_path, unit):
    terrain = terrain_of(write_raster(tmp_path / "a.tif", hgt(47, -123) / 0.3048, PLACE, unit=unit))
    assert radials(terrain) == pytest.approx(radials(real("puget")), abs=0.07)
    assert terrain.notes == ("The heights of a.tif are in feet, and were converted to metres.",)


def test_heights_too_great_for_metres_need_a_unit(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.arange(9000.0, 9100).reshape(10, 10), (-106.5, 1e-3, 0, 39.1, 0, -1e-3))
    with pytest.raises(UnitNeededError, match="seem to be in feet") as raised:
        terrain_of(path)
    assert raised.value.doubt == "The heights of a.tif seem to be in feet, but it does not say so."
    assert height(terrain_of(path, unit=FEET), 39.0995, -106.4995) == pytest.approx(9000 * 0.3048, abs=0.1)


@pytest.mark.parametrize(
    ("kind", "scale"), [("hillshade", "Byte"), ("hillshade", "Float32"), ("slope", "Float32"), ("aspect", "Float32")]
)
@pytest.mark.parametrize("file", ["N47W123.hgt", "rockies_30s.tif"])
def test_a_picture_of_the_ground_is_refused(tmp_path, file, kind, scale):
    gdal.DEMProcessing(str(tmp_path / "a.tif"), str(shared(f"data/terrain/{file}")), kind, scale=111120)
    gdal.Translate(str(tmp_path / "b.tif"), str(tmp_path / "a.tif"), outputType=gdal.GetDataTypeByName(scale))
    with pytest.raises(InputError, match="looks like a hillshade"):
        terrain_of(tmp_path / "b.tif")


def test_an_image_is_refused(tmp_path):
    with pytest.raises(InputError, match="picture"):
        terrain_of(write_raster(tmp_path / "a.tif", np.ones((3, 9, 9), dtype="u2"), PLACE))


def test_heights_from_elsewhere_are_doubted(tmp_path):
    terrain = terrain_of(write_raster(tmp_path / "a.tif", hgt(47, -123) + 900.0, PLACE))
    assert "from the known heights of" in terrain.notes[0]


def test_a_file_that_is_no_raster_or_is_cut_off_is_refused(tmp_path):
    whole = write_raster(tmp_path / "a.tif", hgt(47, -123).astype("i2"), PLACE).read_bytes()
    for content in (b"hello", whole[: len(whole) // 3]):
        (tmp_path / "b.tif").write_bytes(content)
        with pytest.raises(InputError, match="damaged, missing or not a raster"):
            terrain_of(tmp_path / "b.tif")


def test_the_layers_own_crs_and_nodata_count(tmp_path):
    path = write_raster(tmp_path / "a.tif", np.array([[5, 5, 7]] * 3, dtype="i2"), (-99, 1e-3, 0, 38, 0, -1e-3), crs="")
    layer = QgsRasterLayer(str(path), "mine")
    with pytest.raises(InputError, match="Set its CRS"):
        RasterTerrain(raster_file(layer))
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(7, 7)])
    terrain = RasterTerrain(raster_file(layer))
    assert [height(terrain, 37.999, lon) for lon in (-98.999, -98.998)] == pytest.approx([5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("mark", "nodata"), [(-1, -1), (-9999, None), (-32768, None), (np.nan, None), (-3.4e38, None), (0, None)]
)
def test_a_void_is_missing_however_it_is_marked(tmp_path, mark, nodata):
    metres = hgt(44, -72).astype("f4")
    metres[590:610, 590:610] = mark
    terrain = terrain_of(write_raster(tmp_path / "a.tif", metres, hgt_transform(44, -72), nodata=nodata))
    found = radials(terrain, (44.4, -71.5))
    assert np.isnan(found[0]) and found[180] == pytest.approx(
        radials(real("white_mountains"), (44.4, -71.5))[180], abs=0.02
    )


@pytest.mark.parametrize(
    ("point", "given", "counted"),
    [
        ((47.66, -122.46), -200, 0),  # Puget Sound
        ((47.6, -122.97), -60, 0),  # Hood Canal, which the state's outline takes in
        ((47.15, -122.9), -8, 0),
        ((30.0, -125.0), -4000, 0),
        ((36.25, -116.82), -85, -85),  # Death Valley
        ((29.98, -90.08), -2, -2),  # New Orleans
        ((32.4, -115.65), -9, -9),  # Laguna Salada, in Mexico
        ((47.5, -87.0), -150, np.nan),  # the bed of Lake Superior
    ],
)
def test_the_sea_bed_is_0_but_low_land_is_kept(tmp_path, point, given, counted):
    place = (point[1] - 0.005, 1e-3, 0, point[0] + 0.005, 0, -1e-3)
    terrain = terrain_of(write_raster(tmp_path / "a.tif", np.full((10, 10), given, dtype="f4"), place))
    assert height(terrain, *point) == pytest.approx(counted, nan_ok=True)


@pytest.mark.parametrize("lon", [179.95, -179.95])
def test_a_raster_across_180_degrees_serves_both_sides(tmp_path, lon):
    terrain = terrain_of(
        write_raster(tmp_path / "a.tif", np.full((200, 200), 50.0), (179.5, 0.005, 0, 52.3, 0, -0.005))
    )
    assert set(radials(terrain, (51.8, lon))) == {50}


@pytest.mark.parametrize("south", [47, 48])
def test_no_inlet_of_puget_sound_is_taken_for_fill(south):
    lats, lons = np.meshgrid(np.linspace(south + 0.01, south + 0.99, 400), np.linspace(-122.99, -122.01, 400))
    assert not np.isnan(terrain_of(shared(f"data/terrain/N{south}W123.hgt")).heights(lats, lons)).any()


def test_points_far_apart_are_answered_together():
    lats, lons = np.array([47.6, 10, np.nan, 47.2]), np.array([-122.3, 100, 0, -122.9])
    assert terrain_of(seattle()).heights(lats, lons) == pytest.approx(
        real("puget").heights(lats, lons), nan_ok=True, abs=0.01
    )


def test_threads_may_share_one_terrain(tmp_path):
    gdal.Warp(str(tmp_path / "a.tif"), seattle(), dstSRS="EPSG:32610")
    points = [(47.3 + step / 20, -122.7 + step / 20) for step in range(8)]
    alone, shared_one = terrain_of(tmp_path / "a.tif"), terrain_of(tmp_path / "a.tif")
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda point: radials(shared_one, point), points))
    assert np.abs(np.array(found) - [radials(alone, point) for point in points]).max() < 0.011


def test_a_saved_copy_gives_the_same_ground_and_source_and_nothing_between(tmp_path):
    terrain, points = terrain_of(shared("data/terrain/rockies_30s.tif")), [DENVER, (35.3, -106.5)]
    save_terrain(terrain, [terrain_bounds(*point) for point in points], tmp_path / "kept.tif")
    kept = terrain_of(tmp_path / "kept.tif")
    assert all(np.abs(radials(kept, point) - radials(terrain, point)).max() < 0.011 for point in points)
    assert kept.source == terrain.source and np.isnan(height(kept, 37.5, -106))
    assert (tmp_path / "kept.tif").stat().st_size < 30_000


def test_a_cancelled_save_leaves_the_old_copy(tmp_path):
    def cancel(fraction):
        raise CancelledError

    (tmp_path / "kept.tif").write_bytes(b"old")
    with pytest.raises(CancelledError):
        save_terrain(terrain_of(seattle()), [terrain_bounds(*SEATTLE_HILL)], tmp_path / "kept.tif", cancel)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("bounds", "has_gaps"),
    [
        ((-98.501, 38.499, -98.499, 38.501), True),
        ((-99.3, 37.6, -98.4, 38.55), True),  # too many chunks for one grid
        ((-99.3, 37.6, -98.4, 38.49), False),
        ((-98.49, 38.4, -98.4, 38.55), False),
        ((-98.49, 38.4, -98.2, 38.55), True),  # past its edge
    ],
)
def test_a_void_of_one_cell_is_found_within_bounds(tmp_path, bounds, has_gaps):
    metres = np.full((3960, 3960), 560, dtype="i2")
    metres[360, 3240] = -9999  # at 38.5 N, 98.5 W
    path = write_raster(tmp_path / "a.tif", metres, (-99.4, 1 / 3600, 0, 38.6, 0, -1 / 3600))
    assert terrain_of(path).has_gaps(bounds) is has_gaps
