import numpy as np
import pytest
from contours.test_facility import CLASS_A, facility, town
from shapely.geometry import box

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.places import Population, place_of
from broadcast_spacing.plugin.core.contours.statements import shortfall_in_brief
from support import KANSAS, north_of


def strip(near_km, far_km, people_km=None):
    """Northward. A full Class A has 70 dBu at 16.2 km, and 60 dBu at 28.3 km."""
    (south, lon), (north, _) = north_of(KANSAS, near_km), north_of(KANSAS, far_km)
    place = place_of("Town", "KS", box(lon - 0.005, south, lon + 0.005, north), "made up")
    if people_km is None:
        return Community(place)
    lats = np.array([north_of(KANSAS, km)[0] for km in people_km])
    return Community(place, Population(lats, np.full(len(lats), lon), np.full(len(lats), 100.0), "made up", True))


@pytest.mark.parametrize(
    ("changes", "community", "reason"),
    [
        ({"erp_kw": 6.0, "haat_m": 150.0}, town(10), "100 %, but too much power"),
        ({"directional": True}, town(10), "100 %, but no pattern given"),
        ({"rcamsl_m": 900.0}, town(10), "100 %, but a doubtful height"),
        ({}, strip(10, 20, [11] * 9 + [19]), "but 90 % of people"),
        ({}, strip(7, 17), "which may be enough"),
        ({"channel": 210}, strip(26, 36), "so count its people"),
    ],
)
def test_a_showing_for_review_gives_its_reason(changes, community, reason):
    found = facility(CLASS_A._replace(**changes), community)
    line = shortfall_in_brief(found, found.showing)
    assert line.startswith("Coverage for review: ") and line.endswith(reason)


@pytest.mark.parametrize(
    ("people_km", "words"),
    [
        ([11, 12], "only 2 spots in Town, so the share of its people is rough."),
        ([11], "only 1 spot in Town"),
        ([40], "no spot in Town, so they are not counted."),
    ],
)
def test_a_coarse_count_is_told_in_plain_words(people_km, words):
    assert f"has people at {words}" in " ".join(facility(community=strip(10, 14, people_km)).notices)
