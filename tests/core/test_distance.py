import math
import random

import numpy as np
import pytest

from broadcast_spacing.plugin.core import distance
from broadcast_spacing.plugin.core.distance import CHORD_ERROR_KM, VALID_TO_KM, distance_km, in_space
from support import SEATTLE, shared, shared_table, site, station, study


@pytest.mark.parametrize(
    ("points", "km"),
    [
        ((40, -75, 41, -75), 111.042),
        ((40, -75, 40, -76), 85.396),
        ((40, -75, 42, -77.5), 305.900),
        ((61, -150, 62.5, -146), 269.443),
    ],
)
def test_the_fact_sheets_checks(points, km):
    assert distance.distance_km(*points) == pytest.approx(km, abs=0.0005)


def test_all_66_distances_and_azimuths_that_the_fcc_printed_for_seattle():
    from broadcast_spacing.plugin.readers.read import read_stations

    records = read_stations(shared(SEATTLE)).records
    lines = [line.split("|") for line in shared(SEATTLE).read_text().splitlines() if line]
    assert len(records) == len(lines) == 66
    many = distance.distances_km(47.61, -122.33, *np.array([one[:2] for one in records]).T)
    for record, km, cells in zip(records, many, lines):
        assert km == pytest.approx(float(cells[28].split()[0]), abs=0.0051)
        assert distance.azimuth(47.61, -122.33, *record[:2]) == pytest.approx(float(cells[30].split()[0]), abs=0.0051)


def test_published_distances():
    cases = [row for row in shared_table("cases/published_cases.csv") if row["kind"] in ("distance", "other_method")]
    assert len(cases) == 15
    for case in cases:
        points = [float(case[name]) for name in ("lat1", "lon1", "lat2", "lon2")]
        gap = abs(distance.distance_km(*points) - float(case["published_km"]))
        if case["kind"] == "distance":
            assert gap < 0.01
            assert distance.azimuth(*points) == pytest.approx(float(case["published_azimuth"]), abs=0.01)
        else:
            assert gap > 0.5, "TVStudy measures on a sphere, and must not agree"


@pytest.mark.parametrize(
    ("km", "step", "rounded"),
    [(114.5, 1, 115), (114.499, 1, 114), (66.5, 1, 67), (272.65, 0.1, 272.7), (272.649, 0.1, 272.6)],
)
def test_halves_round_up(km, step, rounded):
    assert distance.rounded_km(km, step) == rounded


def test_the_way_across_180_degrees_is_the_short_one():
    assert distance.distance_km(52, 179.5, 52, -179.5) == pytest.approx(distance.distance_km(52, -170.5, 52, -169.5))
    across = station(0, "FM", 240, "A")._replace(lat=51.9, lon=-179.6)
    assert study(site("FM", 240, "A", origin=(51.95, 179.6)), across).verdict == "short"


def test_no_figure_past_475_km_is_presented():
    result = study(site("FM", 240, "A"), station(476, "FM", 240, "A"), listing_km=475)
    assert result.findings == []
    assert result.limiting is None
    assert distance.distance_text(476) == "more than 475 km"
    assert len(study(site("FM", 240, "A"), station(474, "FM", 240, "A"), listing_km=475).findings) == 1


def test_a_chord_is_a_little_less_than_the_formulas_distance():
    chance = random.Random(208)
    for _ in range(20_000):
        lat, lon = chance.uniform(-15, 72), chance.uniform(-180, 180)
        other = lat + chance.uniform(-4.3, 4.3), lon + chance.uniform(-5, 5) / math.cos(math.radians(lat))
        km = distance_km(lat, lon, *other)
        if km <= VALID_TO_KM + CHORD_ERROR_KM:
            assert -0.005 <= km - math.dist(in_space(lat, lon), in_space(*other)) <= CHORD_ERROR_KM
