import math

import numpy as np
import pytest
from terrains import COUGAR_MOUNTAIN, level_ground, real

from broadcast_spacing.plugin.core.contours import shore, sphere
from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.ground import GroundCache, ground_at, profile
from broadcast_spacing.plugin.core.contours.levels import Level, service_level
from broadcast_spacing.plugin.core.contours.pattern import pattern_of
from broadcast_spacing.plugin.core.contours.terrain import Grid, NoTerrainError
from broadcast_spacing.plugin.core.contours.transmitter import Transmitter, with_class_defaults
from broadcast_spacing.plugin.core.errors import InputError
from broadcast_spacing.plugin.core.reasons import codes
from support import KANSAS, PUERTO_RICO, figures, shared_table

SIXTY = Level(60, "F(50,50)")
CLASS_A = Antenna(6, 100)


def over(terrain, point, antenna=CLASS_A, channel=250):
    return Transmitter(*point, channel, antenna, terrain and ground_at(terrain, *point, channel))


def of_row(row, channel, erp_kw=1.0):
    antenna = Antenna(erp_kw, rcamsl_m=float(row["rcamsl_m"]))
    return over(real(row["terrain"]), (float(row["lat"]), float(row["lon"])), antenna, channel)


def test_licensed_stations_get_their_haat_and_radials():
    rows, gaps = shared_table("contours/cases/haat_stations.csv"), []
    for row in rows:
        found = of_row(row, 250 if row["method"] == "FM" else 30)
        assert found.heights.haat_m == pytest.approx(float(row["computed_haat_m"]), abs=0.05), row
        assert found.radial_haats_m[::45] == pytest.approx([float(row[f"r{a}"]) for a in range(0, 360, 45)], abs=0.2)
        gaps.append(abs(found.heights.haat_m - float(row["fcc_haat_m"])))
    assert (len(rows), sum(gap <= 10 for gap in gaps)) == (61, 54)


def test_one_sites_radials_are_near_the_fccs():
    for row in shared_table("contours/cases/haat_fcc_radials.csv"):
        found = of_row(row, 250).radial_haats_m[int(row["azimuth"])]
        assert found == pytest.approx(float(row["computed_haat_m"]), abs=0.05)
        assert found == pytest.approx(float(row["fcc_haat_m"]), abs=20)


def test_tv_contours_follow_the_fccs_own():
    gaps, made = [], {}
    for row in shared_table("contours/cases/tv_contours_2013.csv"):
        channel, azimuth = int(row["channel"]), int(row["azimuth"])
        found = made.get(row["call"]) or made.setdefault(row["call"], of_row(row, channel, float(row["erp_kw"])))
        km = found.distances_km(service_level("DTV", channel))[azimuth]
        assert km == pytest.approx(float(row["computed_km"]), abs=0.02), row
        end = sphere.along(found.lat, found.lon, azimuth, float(row["fcc_km"]))
        assert end == pytest.approx((float(row["fcc_lat"]), float(row["fcc_lon"])), abs=2e-4)
        gaps.append(abs(km - float(row["fcc_km"])))
    assert len(gaps) == 360 and np.median(gaps) < 0.55 and np.percentile(gaps, 95) < 2.35


@pytest.mark.parametrize(("channel", "floor_m"), [(250, 30.0), (20, 30.5)])
def test_a_low_antenna_counts_at_its_bands_floor(channel, floor_m):
    """73.313 for FM, and 73.619(b) for TV."""
    low, at_floor, above = (
        over(level_ground(*KANSAS), KANSAS, Antenna(1, haat_m), channel).distances_km(SIXTY)[0]
        for haat_m in (10, floor_m, floor_m + 0.1)
    )
    assert low == pytest.approx(at_floor, abs=1e-6) and above > at_floor + 1e-3


@pytest.mark.parametrize("given", ["rcamsl_m", "height_agl_m", "haat_m"])
def test_any_one_height_gives_the_others(given):
    heights = over(real("puget"), COUGAR_MOUNTAIN, Antenna(1, rcamsl_m=500)).heights
    again = over(real("puget"), COUGAR_MOUNTAIN, Antenna(1, **{given: getattr(heights, given)})).heights
    assert again == pytest.approx(heights)


def test_rcamsl_wins_and_the_gap_is_told():
    found = over(level_ground(*KANSAS), KANSAS, Antenna(1, haat_m=50, rcamsl_m=350, height_agl_m=10))
    assert found.heights == (350, 150, 150)
    assert figures(found.notes, "haat_differs") == {"haat_m": 150, "listed_m": 50}


def test_terrain_that_ends_within_16_km_gives_no_contour():
    found = over(real("puget"), (47.95, -121.5), Antenna(1, rcamsl_m=1500))
    assert math.isnan(found.heights.haat_m)
    assert found.radials(SIXTY, 180)[0][1:] == (None, None, 1, None)
    with pytest.raises(NoTerrainError, match="no terrain here on 1.. of the 360 radials"):
        found.contour(SIXTY)


def test_a_grid_has_no_heights_outside_it_or_beside_a_void():
    grid = Grid(np.array([[10, 20, np.nan], [30, 40, 50]]), 1, 0, 1, 1, "")
    found = grid.heights(np.array([0.5, 0.5, 1.5, np.nan, 0]), np.array([0.5, 1.5, 0.5, 0.5, 0]))
    assert found == pytest.approx([25, np.nan, np.nan, np.nan, 30], nan_ok=True, abs=1e-3)


def test_without_terrain_a_contour_is_marked_as_an_estimate():
    contour = over(None, KANSAS).contour(SIXTY)
    assert contour.label == "60 dBu F(50,50) (flat-earth estimate)"
    assert contour.area_km2 == pytest.approx(math.pi * 28.295**2, rel=0.002)


def test_without_terrain_a_height_above_ground_gives_nothing():
    with pytest.raises(NoTerrainError):
        over(None, KANSAS, Antenna(6, height_agl_m=100)).contour(SIXTY)


def test_a_contour_across_180_degrees_is_cut_there():
    outline = over(level_ground(51.8, -180), (51.8, 179.9)).contour(SIXTY).outline
    assert outline.is_valid and len(outline.geoms) == 2
    assert (outline.bounds[0], outline.bounds[2]) == (-180, 180)


def test_power_goes_as_the_square_of_the_rotated_field():
    pattern = pattern_of([(0, 1), (90, 0.5), (180, 0), (270, 0.5)])
    found = over(level_ground(*KANSAS), KANSAS, Antenna(24, 100, pattern=pattern, rotation=30))
    assert [found.radials(SIXTY)[azimuth].erp_kw for azimuth in (30, 75, 120)] == pytest.approx([24, 13.5, 6])
    assert found.contour(SIXTY).distances_km[[120, 210]] == pytest.approx([28.295, 0], abs=0.001)
    assert found.contour(SIXTY).polygon.is_valid


def test_the_field_on_a_contour_is_its_level():
    found = over(real("puget"), COUGAR_MOUNTAIN)
    assert found.field_dbu(*found.contour(SIXTY).points, SIXTY.curve) == pytest.approx(np.full(360, 60), abs=0.01)


def test_a_contour_beyond_the_curves_is_refused():
    with pytest.raises(InputError, match="beyond the end"):
        over(None, KANSAS).contour(Level(-60, "F(50,50)"))


@pytest.mark.parametrize(
    ("point", "given", "used"),
    [(KANSAS, Antenna(), (6, 100)), (PUERTO_RICO, Antenna(), (6, 240)), (KANSAS, Antenna(haat_m=122), (4.1, 122))],
)
def test_what_is_not_given_is_the_class_maximum(point, given, used):
    found = with_class_defaults(*point, "FM", 240, "A", given, None)
    assert found.antenna[:2] == used and "assumed" in found.notes[0]


def test_tv_has_no_default():
    with pytest.raises(InputError, match="no class maximum to assume for Digital TV"):
        with_class_defaults(*KANSAS, "DTV", 20, "", Antenna(), None)


def test_a_profile_runs_from_the_site():
    km, metres = profile(Grid(np.array([[111.195, 111.195], [0, 0]]), 39, -99, 1, 1, ""), *KANSAS, 0)
    assert len(km) == 162 and metres == pytest.approx(km, abs=0.001)


def test_saved_ground_serves_without_terrain():
    cache = GroundCache(real("puget"))
    before = cache.at(*COUGAR_MOUNTAIN, 250)
    restored = GroundCache.from_text(cache.to_text().encode())
    after = restored.at(*COUGAR_MOUNTAIN, 201)
    assert (after.site_m, after.source, after.radials_m.tolist()) == (before.site_m, "puget", before.radials_m.tolist())
    assert restored.at(*COUGAR_MOUNTAIN, 30) is None


def test_ground_with_gaps_is_not_kept():
    cache = GroundCache(real("puget"))
    assert not cache.at(47.95, -121.5, 250).is_whole
    assert cache.to_text() == GroundCache().to_text()


@pytest.mark.parametrize("text", ["{", "[]", '{"format":1,"points":[[1,2,"FM","x",3,[4]]]}', '{"format":2}'])
def test_damaged_saved_ground_is_refused(text):
    with pytest.raises(InputError):
        GroundCache.from_text(text)


def test_the_examples_of_73_313_d_4():
    assert shore.mean_haat_m([120, 255, 185, 90, -10, -85, 40, 85]) == 85
    assert shore.mean_haat_m([None, 255, 185, 90, -10, -85, 40, 85]) == 80
    assert shore.mean_haat_m([120, 255, 105, 90, -10, -85, 40, 85]) == 75


def test_radials_over_the_open_ocean_are_flagged_for_fm_but_not_digital_tv():
    point = (44.63, -124.05)  # on the coast of Oregon
    terrain = level_ground(*point)
    found = shore.exclusion(over(terrain, point), "FM", terrain)
    assert {225, 270, 315} <= set(found.dropped) and 90 not in found.dropped + found.cut
    assert codes(found.note) == ["radials_over_water"]
    assert shore.exclusion(over(terrain, point, channel=20), "DTV", terrain) is None


def test_water_with_us_land_beyond_it_is_not_excluded():
    assert shore.exclusion(over(real("puget"), (47.66, -122.41)), "FM", real("puget")) is None
