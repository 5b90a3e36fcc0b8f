import json
import random
import re

import numpy as np
import pytest
from shapely.geometry import Point, shape

from broadcast_spacing.plugin.core import communities, geography, zones
from broadcast_spacing.plugin.core.distance import distances_km
from support import shared, shared_table

TOWNS = {
    ("I", "I"): "Richmond, VA|Norfolk, VA|Madison, WI|Bangor, ME|Cincinnati, OH",
    ("I-A", "II"): "Sacramento, CA|San Juan, PR",
    ("II", "III"): "Miami, FL|Key West, FL|Houston, TX|San Antonio, TX|Laredo, TX",
    ("II", "II"): "Roanoke, VA|Green Bay, WI|Burlington, VT|St. Louis, MO|Louisville, KY|Redding, CA|Dallas, TX|"
    "Atlanta, GA|Savannah, GA|Anchorage, AK|Honolulu, HI",
}


@pytest.mark.parametrize(
    ("expected", "town"), [(key, town) for key, towns in TOWNS.items() for town in towns.split("|")]
)
def test_the_fact_sheets_spot_checks(expected, town):
    place = communities.search(town)[0]
    assert place.label == town
    assert (zones.zone_at("FM", place.lat, place.lon), zones.zone_at("TV", place.lat, place.lon)) == expected


@pytest.mark.parametrize("state", ["AK", "HI", "MO", "NM", "PR"])
def test_every_place_is_found_by_its_own_name_whatever_it_starts_with(state):
    places = [place for named in communities.in_state(state).values() for place in named]
    assert places and [place for place in places if place not in communities.named(place.name, state)] == []


def test_published_zones():
    cases = [row for row in shared_table("cases/published_cases.csv") if "zone" in row["kind"]]
    assert len(cases) == 8
    for case in cases:
        assert zones.zone_at(case["kind"][:2].upper(), float(case["lat1"]), float(case["lon1"])) == case["zone1"]


def test_zones_agree_with_the_reference_polygons_on_both_sides_of_every_line():
    features = json.loads(shared("rules/zones_polygons.geojson").read_text())["features"]
    chance, compared = random.Random(1), 0
    for feature in features:
        polygon, zone = shape(feature["geometry"]), feature["properties"]["zone"]
        for _ in range(1200):
            on_line = polygon.boundary.interpolate(chance.random(), normalized=True)
            point = Point(on_line.x + chance.uniform(-0.03, 0.03), on_line.y + chance.uniform(-0.03, 0.03))
            if polygon.boundary.distance(point) > 0.004 and geography.state_at(point.y, point.x):
                compared += 1
                assert (geography.region_at("zones", point.y, point.x) == zone) == polygon.contains(point), point
    assert compared > 1000


def test_the_distance_to_canada_is_near_that_to_the_fccs_own_line():
    lines = re.findall(r"(?s)<coordinates>(.*?)</", shared("data/geo/uscabdry.kml").read_text())
    paths = [np.array(re.findall(r"(-\d+\.\d+),(\d+\.\d+)", line), dtype=float) for line in lines]
    # The line has few vertices across the lakes.
    lons, lats = np.concatenate([np.linspace(path[:-1], path[1:], 40).reshape(-1, 2) for path in paths]).T
    for town in (
        "Seattle, WA",
        "Port Angeles, WA",
        "Detroit, MI",
        "Cleveland, OH",
        "Albany, NY",
        "Bangor, ME",
        "Juneau, AK",
        "Ketchikan, AK",
    ):
        place = communities.search(town)[0]
        expected = distances_km(place.lat, place.lon, lats, lons).min()
        assert geography.border_distance_km("CA", place.lat, place.lon, 320) == pytest.approx(expected, abs=8), town


def test_states_on_both_sides_of_180_degrees():
    assert geography.state_at(52.9, 173.0) == geography.state_at(64.8, -147.7) == "AK"
    assert geography.state_at(13.45, 144.78) == "GU"
    assert geography.state_at(45.4, -75.7) is None


def test_search_takes_a_start_a_state_and_common_spellings():
    assert communities.search("milwau")[0].label == "Milwaukee, WI"
    assert communities.search("Saint Louis MO")[0].label == "St. Louis, MO"
    assert communities.search("nashville, tennessee")[0].label == "Nashville, TN"
    assert communities.search("mayaguez")[0].label == "Mayagüez, PR"


def test_a_whole_degree_answers_as_its_points_do():
    chance, regions = random.Random(5), geography._regions("states")
    points = [(chance.uniform(24, 50), chance.uniform(-125, -66)) for _ in range(4000)]
    assert [regions.at(*point) for point in points] == [regions._by_crossings(*point) for point in points]
