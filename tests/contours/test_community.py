import math

import numpy as np
import pytest
from shapely.geometry import MultiPolygon, Point, Polygon, box
from terrains import COUGAR_MOUNTAIN, level_ground, real

from broadcast_spacing.plugin.core.contours.antenna import Antenna
from broadcast_spacing.plugin.core.contours.community import Community, served
from broadcast_spacing.plugin.core.contours.community_limit import covering_limit, showing_at
from broadcast_spacing.plugin.core.contours.contour import area_km2
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import community_level
from broadcast_spacing.plugin.core.contours.places import Population, choose, place_of
from broadcast_spacing.plugin.core.contours.sphere import along
from broadcast_spacing.plugin.core.contours.transmitter import Transmitter
from broadcast_spacing.plugin.core.errors import CancelledError, InputError
from broadcast_spacing.plugin.core.reasons import codes
from support import KANSAS, figures, long

CLASS_A = Antenna(6, 100)
CITY_KM, SERVICE_KM = 16.160, 28.295  # a full Class A's 70 and 60 dBu


def strip(near_km, far_km, name="Town"):
    """A narrow town that runs north from the site."""
    south, north = along(*KANSAS, 0, np.array([near_km, far_km]))[0]
    return place_of(name, "KS", box(KANSAS[1] - 0.0005, south, KANSAS[1] + 0.0005, north), "a test")


def people_at(*km):
    return Population(*along(*KANSAS, 0, np.array(km, dtype=float)), np.full(len(km), 100.0), "a test", True)


def transmitter(terrain, point=KANSAS, channel=240, antenna=CLASS_A):
    return Transmitter(*point, channel, antenna, terrain and ground_at(terrain, *point, channel))


def showing(place, population=None, channel=240, service="FM", proceeding="application", is_flat=False):
    sender = transmitter(None if is_flat else level_ground(*KANSAS), channel=channel)
    return Community(place, population).showing(sender.contour(community_level(service, channel)), proceeding)


def test_a_town_wholly_inside_is_clear():
    found = showing(strip(5, 16))
    assert (found.verdict, found.rule, found.area_pct) == ("clear", "73.315(a)", 100)
    assert found.margin_km == pytest.approx(CITY_KM - 16, abs=0.005)


def test_the_least_shortfall_is_neither_clear_nor_printed_as_all():
    found = showing(strip(0, CITY_KM + 0.003))
    assert found.verdict == "review" and "99.9 %" in found.text


def test_a_shortfall_gives_its_depth_direction_and_rule():
    found = showing(strip(10, 20))
    assert (found.verdict, found.area_pct) == ("short", pytest.approx(61.6, abs=0.1))
    shortfall = figures(found.text, "coverage_falls_short")
    assert (shortfall["km"], shortfall["direction"]) == (pytest.approx(20 - CITY_KM, abs=0.005), "north")
    assert figures(found.text, "all_is_asked") == {"rule": "73.315(a)"}


@pytest.mark.parametrize(("proceeding", "verdict"), [("application", "review"), ("allotment", "short")])
def test_eighty_percent_is_for_review_only_in_an_application(proceeding, verdict):
    assert showing(strip(7, 17), proceeding=proceeding).verdict == verdict


def test_tv_must_cover_all_of_it():
    km = transmitter(level_ground(*KANSAS), channel=20).distances_km(community_level("DTV", 20))[0]
    assert showing(strip(km - 9, km + 1), channel=20, service="DTV").verdict == "short"


@pytest.mark.parametrize(
    ("far_km", "population", "verdict"),
    [
        (36, None, "clear"),
        (40, None, "review"),
        (40, people_at(*np.linspace(21, 30, 30)), "clear"),
        (40, people_at(*np.linspace(27, 39, 30)), "short"),
        (40, people_at(21, 22), "review"),
        (40, people_at(38, 39), "review"),
    ],
)
def test_the_reserved_band_needs_half_of_the_area_or_of_the_people(far_km, population, verdict):
    assert showing(strip(20, far_km), population, channel=210).verdict == verdict


def test_a_town_wholly_outside_is_short_whoever_lives_there():
    found = showing(strip(30, 40), channel=210)
    assert (found.verdict, found.area_pct) == ("short", 0)


def test_few_block_groups_are_called_coarse():
    assert "population_coarse" in codes(showing(strip(5, 9), people_at(6, 30)).notes)


@pytest.mark.parametrize("far_km", [9, 90])
def test_an_estimate_settles_nothing(far_km):
    assert showing(strip(5, far_km), is_flat=True).verdict == "review"


def test_people_and_area_inside_a_contour():
    contour = transmitter(level_ground(*KANSAS)).contour(community_level("FM", 210))
    found = served(contour, people_at(1, 28.2, 28.4))
    assert (found.people, found.area_km2) == (200, pytest.approx(math.pi * SERVICE_KM**2, rel=0.002))


def test_a_town_across_180_degrees_is_one_town():
    place = place_of("Isle", "AK", MultiPolygon([box(179.95, 51.7, 180, 51.8), box(-180, 51.7, -179.95, 51.8)]), "")
    for lon in (179.9, -179.9):
        contour = transmitter(level_ground(51.75, 180), (51.75, lon)).contour(community_level("FM", 240))
        assert Community(place).showing(contour).verdict == "clear"


def test_an_outline_that_crosses_itself_is_refused():
    with pytest.raises(InputError, match="crosses itself"):
        place_of("Bow", "", Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "")


def test_the_nearest_place_of_the_name_is_chosen_and_the_doubt_told():
    places = [strip(80, 81, "St. Paul"), strip(20, 21, "Saint Paul"), strip(1, 2, "Other")]
    choice = choose(places, "ST PAUL, KS", "", *KANSAS)
    assert choice.place is places[1] and figures(choice.remark, "outline_namesakes")["count"] == 2


@pytest.mark.parametrize("official", ["Town City", "Town-Davidson metropolitan government (balance)", "Urban Town"])
def test_a_longer_official_name_is_taken_and_said(official):
    assert official in choose([strip(1, 2, official), strip(1, 2, "Townsend")], "Town", "KS", *KANSAS).remark


@pytest.mark.parametrize(("place", "state"), [(strip(1, 2), "NE"), (strip(400, 401), "KS")])
def test_a_namesake_in_another_state_or_far_off_is_not_taken(place, state):
    with pytest.raises(InputError, match="outline named 'Town'"):
        choose([place], "Town", state, *KANSAS)


def test_on_level_ground_the_limit_is_the_contour_less_the_towns_radius():
    terrain, level = level_ground(*KANSAS), community_level("FM", 240)
    town = Community(place_of("Round", "", Polygon(zip(*along(*KANSAS, np.arange(360), 4.0)[::-1])), ""))
    limit = covering_limit(transmitter(terrain), terrain, level, town)
    assert CITY_KM - 4.35 < math.sqrt(area_km2(limit.shape) / math.pi) < CITY_KM - 4
    assert not limit.is_estimate


def test_a_town_too_large_to_cover_has_no_limit():
    limit = covering_limit(transmitter(None), None, community_level("FM", 240), Community(strip(0, 60)))
    assert limit.shape.is_empty and limit.is_estimate


@pytest.mark.parametrize(
    ("channel", "antenna"), [(240, CLASS_A), long(240, Antenna(3, height_agl_m=80)), (210, Antenna(1, 60))]
)
def test_over_real_terrain_the_edge_of_the_limit_passes_the_exact_check(channel, antenna):
    terrain, level = real("puget"), community_level("FM", channel)
    town = Community(place_of("Box", "", box(-122.07, 47.51, -122.0, 47.56), ""))
    sender = transmitter(terrain, COUGAR_MOUNTAIN, channel, antenna)
    shape = covering_limit(sender, terrain, level, town).shape
    points = [shape.boundary.interpolate(share, normalized=True) for share in np.random.default_rng(7).random(150)]
    assert shape.contains(Point(-122.035, 47.535))
    assert {showing_at(sender, terrain, level, town, point.y, point.x).verdict for point in points} == {"clear"}


def test_ground_without_terrain_is_outside_the_limit():
    terrain = real("puget")
    town = Community(place_of("Box", "", box(-122.32, 47.19, -122.3, 47.21), ""))
    limit = covering_limit(transmitter(terrain, (47.2, -122.3)), terrain, community_level("FM", 240), town)
    assert 47.143 < limit.shape.bounds[1] < 47.16 and codes(limit.notes)[0] == "limit_lacks_terrain"


def test_the_search_can_be_cancelled():
    def cancel(fraction):
        raise CancelledError

    with pytest.raises(CancelledError):
        covering_limit(transmitter(None), None, community_level("FM", 240), Community(strip(0, 1)), cancel)


@pytest.mark.parametrize(
    ("km", "blank_km", "verdict"),
    [
        ([*np.linspace(21, 27, 30), 35, 39], None, "clear"),
        ([*np.linspace(21, 27, 30), 35, 39], 60, "clear"),
        ([*np.linspace(21, 27, 30), 35, 39], 37, "review"),
        (np.linspace(21, 27, 30), None, "review"),
        (np.linspace(33, 39, 30), None, "review"),
    ],
)
def test_a_count_of_part_of_the_town_settles_nothing(km, blank_km, verdict):
    blanks = () if blank_km is None else ((float(along(*KANSAS, 0, blank_km)[0]), KANSAS[1]),)
    people = people_at(*km)._replace(is_own=True, blanks=blanks, gap="Some give none." * len(blanks))
    assert showing(strip(20, 40), people, channel=210).verdict == verdict


@pytest.mark.parametrize(("rival_km", "verdict"), [(17, "review"), (150, "clear")])
def test_a_namesake_nearby_leaves_the_showing_for_review(rival_km, verdict):
    choice = choose([strip(8, 10), strip(rival_km, rival_km + 5)], "Town", "KS", *KANSAS)
    assert showing(choice.place).verdict == verdict
