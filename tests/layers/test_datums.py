import json
import os
import subprocess
import sys

import pytest

from broadcast_spacing.plugin.core.distance import distance_km
from support import FM_2012, FM_2026, ROOT, shared, shared_stations

OLD, NEW = (41.087658, -106.720118), (41.0876278, -106.7207124)
SHIFT = """
import json, os, sys
from qgis.core import QgsApplication
from _package import load_package
application = QgsApplication([], False)
application.initQgis()
load_package()
from broadcast_spacing.plugin.layers.datums import to_nad83
print(json.dumps(to_nad83([tuple(point) for point in json.load(sys.stdin)])), flush=True)
os._exit(0)
"""


def shifted(points, with_grids):
    """In a process of its own, since PROJ reads its search path once."""
    folders = ["/usr/share/proj", *([str(shared("data/geo/nadcon"))] if with_grids else [])]
    environment = {**os.environ, "PROJ_DATA": os.pathsep.join(folders), "PYTHONPATH": str(ROOT / "scripts")}
    done = subprocess.run(
        [sys.executable, "-c", SHIFT],
        input=json.dumps(points),
        env=environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return json.loads(done.stdout.splitlines()[-1])


def metres(one, other):
    return 1000 * distance_km(*one, *other)


def test_with_the_grids_the_published_point_is_met_within_a_metre():
    points, error_m, note = shifted([OLD], True)
    assert metres(points[0], NEW) < 1
    assert error_m < 1
    assert "by the NADCON grids" in note


def test_without_them_the_shift_is_made_and_its_accuracy_is_true():
    places = [
        OLD,
        (27.5, -81.5),
        (44.0, -72.0),
        (61.2, -149.9),
        (52.9, 173.2),
        (21.3, -157.85),
        (19.7, -155.1),
        (18.2, -66.4),
    ]
    exact, (rough, _, note) = shifted(places, True)[0], shifted(places, False)
    assert "without the NADCON grids" in note
    for place, by_grid, by_mean, stated_m in zip(places, exact, rough, (7, 10, 10, 12, 18, 14, 44, 6)):
        assert metres(place, by_grid) > 30
        assert metres(by_mean, by_grid) < 1.5 * stated_m, place


def test_shifted_2012_stations_land_on_their_2026_positions_in_every_region():

    now = {one.facility_id: one for one in shared_stations(FM_2026)}
    then = [one for one in shared_stations(FM_2012) if one.state in ("WY", "AK", "HI", "PR") and one.facility_id in now]
    moved = shifted([one[:2] for one in then], True)[0]
    for state in ("WY", "AK", "HI", "PR"):
        gaps = sorted(metres(point, now[one.facility_id][:2]) for one, point in zip(then, moved) if one.state == state)
        assert gaps[len(gaps) // 4] < 6, state


def test_guam_is_left_alone_and_says_so(qgis_app):
    from broadcast_spacing.plugin.layers.datums import to_nad83

    result = to_nad83([(13.48, 144.75)])
    assert result.points == [(13.48, 144.75)]
    assert "not defined there" in result.note


@pytest.mark.parametrize("crs", ["EPSG:4267", "EPSG:26713"])
def test_a_layer_in_nad27_is_shifted_too(qgis_app, crs):
    from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsProject

    from broadcast_spacing.plugin.layers.site_layer import read_sites
    from support import point_layer

    context = QgsProject.instance().transformContext()
    point = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem("EPSG:4267"), QgsCoordinateReferenceSystem(crs), context
    ).transform(OLD[1], OLD[0])
    (site,) = read_sites(point_layer([{"x": point.x(), "y": point.y(), "channel": 240}], crs), context)
    assert metres(site.proposal[:2], NEW) < 7
