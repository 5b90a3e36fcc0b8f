"""The limit of community coverage against the exact check, for an antenna that rides the ground."""

from functools import cache

import numpy as np
import pytest
from shapely.geometry import Point, box
from shapely.prepared import prep
from terrains import COUGAR_MOUNTAIN, real

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.reasons import codes
from support import site

CARDIOID = " ".join(f"{azimuth}:{0.35 + 0.6 * abs(180 - azimuth) / 180:.3f}" for azimuth in range(0, 360, 10))
CASES = {
    "reserved": (COUGAR_MOUNTAIN, (-122.42, 47.5, -122.26, 47.72), 212, "C3", 1.5, CARDIOID),
    "commercial": (COUGAR_MOUNTAIN, (-122.07, 47.51, -122.0, 47.56), 240, "C2", 3.0, ""),
    "held to its class": ((47.6, -122.2), (-122.07, 47.51, -122.0, 47.56), 240, "A", 6.0, ""),
}
pytestmark = pytest.mark.long  # a limit takes a quarter of a minute to find


@cache
def limit_of(case):
    point, town, channel, station_class, erp_kw, pattern = CASES[case]
    proposal = site("FM", channel, station_class).moved(*point)
    proposal = proposal._replace(erp_kw=erp_kw, height_agl_m=61.0, pattern=pattern, directional=bool(pattern))
    terrain, community = real("puget"), Community(place_of("Box", "WA", box(*town), "made up"))
    return study_facility(proposal, ground_at(terrain, *point, channel), community).covering(terrain)


@pytest.mark.parametrize("case", CASES)
def test_the_edge_of_the_limit_passes_the_exact_check(case):
    limit = limit_of(case)
    edge = [limit.shape.boundary.interpolate(share, normalized=True) for share in np.random.default_rng(3).random(300)]
    assert not limit.is_estimate and [one.wkt for one in edge if not limit.covers(one.y, one.x)] == []


@pytest.mark.parametrize("case", CASES)
def test_the_limit_holds_most_of_the_ground_that_works_and_no_other(case):
    limit, random = limit_of(case), np.random.default_rng(4)
    points, shape = random.uniform((-122.55, 47.35), (-121.85, 47.8), (700, 2)), prep(limit.shape)
    works = np.array([limit.covers(lat, lon) for lon, lat in points])
    inside = np.array([shape.contains(Point(*one)) for one in points])
    assert not (inside & ~works).any() and inside.sum() > 0.65 * works.sum() > 0


def test_the_limit_says_that_it_is_cautious():
    assert "limit_is_cautious" in codes(limit_of("commercial").notes)
