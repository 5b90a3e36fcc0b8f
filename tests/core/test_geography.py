import csv
import json
import random
import re

import numpy as np
import pytest
from shapely.geometry import MultiPolygon, Point, shape
from shapely.prepared import prep

from broadcast_spacing.plugin.core import communities, geography, zones
from broadcast_spacing.plugin.core.distance import distances_km
from broadcast_spacing.plugin.core.resources import RESOURCES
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


def test_a_point_is_in_the_state_whose_polygon_holds_it():
    chance = random.Random(5)
    states = {
        name: prep(MultiPolygon([(part[0], part[1:]) for part in parts]))
        for name, parts in geography.shapes("states").items()
    }
    anywhere = [(chance.uniform(24, 50), chance.uniform(-125, -66)) for _ in range(1500)]
    corners = np.concatenate([part[0] for parts in geography.shapes("states").values() for part in parts]).tolist()
    near_lines = [
        (lat + chance.gauss(0, 0.02), lon + chance.gauss(0, 0.02)) for lon, lat in chance.sample(corners, 1500)
    ]
    on_level_lines = [(lat + chance.gauss(0, 0.02), chance.uniform(-115, -95)) for lat in (37, 41, 45, 49) * 100]
    for lat, lon in anywhere + near_lines + on_level_lines:
        point = Point(lon, lat)
        holding = [name for name, polygon in states.items() if polygon.contains(point)]
        assert geography.state_at(lat, lon) in (holding or [None]), (lat, lon)


@pytest.mark.parametrize(
    ("name", "label", "within_km"),
    [("borders", "CA", 320), ("borders", "MX", 320), ("zone_lines", "I", 10), ("states", "RI", 100)],
)
def test_the_distance_to_a_line_is_within_a_hundredth_of_the_rules_formula(name, label, within_km):
    paths = [ring for part in geography.shapes(name)[label] for ring in part]
    pieces = [
        np.linspace(start, end, 2 + int(np.abs(end - start).max() * 1000))
        for path in paths
        for start, end in zip(path, path[1:])
    ]
    lons, lats = np.concatenate(pieces).T
    chance, spread, met = random.Random(6), within_km / 90, set()
    for at in chance.sample(range(len(lats)), 150):
        lat, lon = lats[at] + chance.gauss(0, spread), lons[at] + chance.gauss(0, spread)
        expected = distances_km(lat, lon, lats, lons).min()
        found = geography.lines(name, label).distance_km(lat, lon, within_km)
        if abs(expected - within_km) > 0.01 * within_km:
            assert found == (pytest.approx(expected, rel=0.01, abs=0.08) if expected < within_km else None)
            met.add(found is None)
    assert met == {True, False}


def test_every_row_of_the_list_of_places_is_read():
    with (RESOURCES / "geo" / "communities.csv").open(encoding="utf-8", newline="") as stream:
        rows = [
            (name, state, kind, float(lat), float(lon)) for name, state, kind, lat, lon in [*csv.reader(stream)][1:]
        ]
    tables = [communities.in_state(state) for state in {row[1] for row in rows}]
    assert sorted(place for table in tables for places in table.values() for place in places) == sorted(rows)


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("Sainte Genevieve", "stegenevieve"),
        ("Fort\nWorth", "ftworth"),
        ("Beaufort", "beaufort"),
        ("Cañon_City", "canoncity"),
    ],
)
def test_a_names_key_shortens_whole_words_only(name, key):
    assert communities.name_key(name) == key


def test_a_name_without_a_letter_is_no_place():
    assert communities.named("(?)", "") == ()
