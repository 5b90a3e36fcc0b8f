"""A site on a tower, the ranking, and the two algorithms."""

import math

import numpy as np
import pytest
from fake_towers import PERSONAL, register
from processing_log import Log
from terrains import write_raster

from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.core.tower_search import rank_towers, search_area
from broadcast_spacing.plugin.core.towers import Tower, site_on
from broadcast_spacing.plugin.layers import compat, schemas
from support import KANSAS, fm_row, north_of, point_layer, site, study

TOWER = Tower(*north_of(KANSAS, 5), "1000001", 500.0, 100.0)


@pytest.mark.parametrize(
    ("given", "mast_m", "heights"),
    [
        ({"height_agl_m": 150.0}, math.nan, (None, 150.0, None)),
        ({"height_agl_m": 60.0, "haat_m": 90.0, "rcamsl_m": 300.0}, 64.0, (None, 60.0, None)),
        ({"rcamsl_m": 300.0, "ground_m": 220.0}, math.nan, (None, 80.0, None)),
        ({"rcamsl_m": 300.0}, 64.0, (None, 64.0, None)),
        ({"rcamsl_m": 300.0}, math.nan, (None, None, None)),
        ({"rcamsl_m": 300.0}, -20.0, (None, None, None)),
        ({"haat_m": 90.0}, 64.0, (None, None, 90.0)),
    ],
)
def test_a_site_takes_its_mast_to_a_tower_and_never_its_height_above_sea_level(given, mast_m, heights):
    there = site_on(TOWER, site("FM", 240, "A", occupied_floor_m=9.0, **given), mast_m)
    assert (there.rcamsl_m, there.height_agl_m, there.haat_m) == heights
    assert (there.point, there.asrn, there.ground_m, there.structure_m) == (TOWER.point, "1000001", 500.0, 100.0)
    assert there.occupied_floor_m is None


def test_a_site_that_is_on_the_tower_already_keeps_its_heights_but_not_on_the_next_one():
    there = site_on(TOWER, site("FM", 240, "A", TOWER.point, rcamsl_m=580.0))
    assert there.rcamsl_m == 580.0
    beside = site_on(TOWER._replace(lat=TOWER.lat + 0.0002, ground_m=490.0), there)
    assert (beside.rcamsl_m, beside.height_agl_m) == (None, 80.0)


def test_the_search_is_around_the_community_and_can_be_cancelled():
    def cancel(fraction):
        raise CancelledError

    here = site("FM", 240, "C")
    assert search_area(here)[:3] == (*KANSAS, 55)
    assert search_area(here._replace(community="Wichita", state="KS"), 9)[:3] == pytest.approx((37.69, -97.35, 9), 1e-3)
    with pytest.raises(CancelledError):
        rank_towers(here, [TOWER], search_area(here), study, cancel)


@pytest.fixture
def find(run_algorithm, tmp_path):
    """Level ground, which ends 22 km south of the site. A co-channel Class A is 118 km north; 115 are required."""
    lat, lon = KANSAS
    metres = [[200.0] * 100] * 150
    write_raster(tmp_path / "level.tif", np.array(metres), (lon - 0.5, 0.01, 0, lat + 1.3, 0, -0.01))
    spots = [(km, metres, 200.0) for km, metres in ((20, 100), (-15, 100), (6, 100), (0, 40), (-1, 160), (40, 100))]
    common = {
        "STATIONS": point_layer([fm_row(118)]),
        "DATA_IS_COMPLETE": True,
        "TERRAIN": str(tmp_path / "level.tif"),
    }

    def run(given, *others, **more):
        """Each of the `others` is a tower's km to the north, its height and its ground."""
        path = register(tmp_path, *((lat + km / 111, lon, ground, tall) for km, tall, ground in (*spots, *others)))
        log = Log()
        towers = run_algorithm("importtowers", log, INPUT=str(path))["OUTPUT"]
        assert towers.fields().names() == ["asrn", "ground_m", "structure_m", "kind", "status"]
        assert not any(word in repr(vars(log)) for word in PERSONAL)
        sites = point_layer([fm_row(0, **given)])
        found = run_algorithm("findtowers", **{**common, **more}, SITES=sites, TOWERS=towers)["OUTPUT"]
        again = run_algorithm("checksites", **{**common, **more}, SITES=found)["OUTPUT"]
        rows, checked = (
            [{name: compat.as_text(one[name]) for name in found.fields().names()} for one in layer.getFeatures()]
            for layer in (found, again)
        )
        assert rows == checked
        assert set(schemas.CHECKS.columns) <= set(rows[0])
        return rows

    return run


def _columns(rows, *names):
    return [tuple(row[name] for name in names) for row in rows]


def test_towers_are_ranked_by_outcome_and_then_by_reach_and_checksites_agrees(find):
    rows = find({"erp_kw": 1.0, "height_agl_m": 150.0})
    # 73.211(b): 6 kW up to 100 m, and at 150 m the 2.75 kW that reach as far. 73.215(e) allows no less than 92 km.
    assert _columns(rows[:4], "asrn", "outcome", "height_agl_m", "contour_protection") == [
        ("1000005", "met", "150", ""),
        ("1000003", "met", "90", "1"),
        ("1000004", "met", "36", ""),
        ("1000001", "met", "90", "1"),
    ]
    assert (rows[0]["erp_kw"], rows[2]["erp_kw"]) == ("2.75", "6")
    assert float(rows[3]["erp_kw"]) < float(rows[1]["erp_kw"]) <= float(rows[1]["highest_erp_kw"]) < 6
    assert _columns(rows[4:], "asrn", "erp_kw", "reach_km", "rank") == [("1000002", "", "", "5")]


@pytest.mark.parametrize(
    "given",
    [
        {"service": "LPFM", "class": "", "haat_m": 30.0},
        {"service": "FM_TRANSLATOR", "class": ""},
        {"service": "DTV", "class": "", "channel": 20},
    ],
)
def test_every_service_gets_a_height_that_the_tower_holds(find, given):
    rows = find(given, RADIUS_KM=3)
    assert sorted(row["asrn"] for row in rows) == ["1000004", "1000005"]
    assert all(0 < float(row["height_agl_m"]) <= float(row["structure_m"]) for row in rows)


def test_a_tower_far_below_the_terrain_does_not_win_by_it(find):
    rows = find({"haat_m": 100.0}, (0.5, 300, 110.0), RADIUS_KM=1.5)
    assert rows[-1]["asrn"] == "1000007" and len(rows) == 3


def test_a_tower_whose_ground_the_terrain_belies_does_not_win_by_it(find):
    rows = find({"height_agl_m": 30.0}, (-2, 40, 290.0), RADIUS_KM=3)
    assert _columns(rows, "asrn", "outcome")[2] == ("1000007", "met")


def test_without_terrain_no_power_is_given(find):
    rows = find({"erp_kw": 6.0}, TERRAIN=None)
    assert _columns(rows, "erp_kw", "reach_km") == [("", "")] * 5
    assert [row["verdict"] for row in rows] == ["clear"] * 3 + ["short"] * 2
