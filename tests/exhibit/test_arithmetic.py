"""What is worked out in print can be redone from the printed figures."""

import math
import random
import re

import numpy as np
import pytest

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import Ground
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.exhibit import facility_text
from broadcast_spacing.plugin.exhibit.words import distances, waivers
from broadcast_spacing.plugin.exhibit.words.short_showings import short_showings
from pairs import check_of, only, other, ours, settle
from support import site, station, study


def last_figures(line, count):
    return re.findall(r"\d+(?:\.\d+)?", line)[-count:]


def agrees(printed, value):
    return abs(float(printed) - value) <= 0.5 * 10 ** -len(printed.partition(".")[2]) + 1e-11


def worked_haat(above_sea_m, average_m):
    facility = study_facility(ours(rcamsl_m=above_sea_m), Ground(100.0, np.full(360, average_m), "made up"))
    return next(one for one in facility_text.chapters(facility, None)["Height"] if one.startswith("HAAT ="))


def test_the_haat_takes_the_decimals_that_it_needs_to_add_up():
    assert worked_haat(523.86, 126.64) == "HAAT = 523.86 m - 126.64 m = 397.22 m, which is 397 m when rounded."


def test_a_haat_just_under_a_half_is_not_printed_as_the_half():
    assert worked_haat(300.0, 199.53) == "HAAT = 300.00 m - 199.53 m = 100.47 m, which is 100 m when rounded."


def test_each_step_of_a_distance_follows_from_those_above():
    chance = random.Random(1)
    for _ in range(100):
        here, there = ((38 + chance.random() / 2, -98 - chance.random() / 2) for _ in range(2))
        (finding,) = study(site("FM", 240, "A", here), station(0, "FM", 240, "A", there)).findings
        steps = distances.worked_steps(finding)
        lat, other_lat, middle = last_figures(steps[1].replace("/ 2", ""), 3)
        assert agrees(middle, (float(lat) + float(other_lat)) / 2)
        (per_lat, north, ns), (per_lon, east, ew) = last_figures(steps[4], 3), last_figures(steps[5], 3)
        assert agrees(north, abs(float(lat) - float(other_lat)))
        assert agrees(ns, float(per_lat) * float(north)) and agrees(ew, float(per_lon) * float(east))
        (km,) = last_figures(steps[6], 1)
        assert agrees(km, math.hypot(float(ns), float(ew))) and agrees(km, finding.distance_km)


def test_a_position_given_to_six_decimals_is_not_padded():
    here, there = (47.541111, -122.096667), (47.505667, -120.410333)
    steps = distances.worked_steps(study(site("FM", 240, "C", here), station(0, "FM", 240, "A", there)).findings[0])
    assert "122-05-48.0 W = 47.541111, -122.096667;" in steps[0] and steps[4].endswith("x 0.035444 = 3.94069 km")


@pytest.mark.parametrize("km", [6, 7, 8, 9, 25, 30, 35, 40])
def test_each_step_of_a_waiver_follows_from_those_above(km):
    claims = (Claim("second_adjacent_waiver", "WXYZ", 240),)
    proposal = ours(240, "", "LPFM", erp_kw=0.087, height_agl_m=30.44, claims=claims)
    finding = only(settle(proposal, other(km, 242, "C1", erp_kw=100.0, haat_m=300.0)))
    steps = waivers.worked_steps(finding, finding.waiver)
    free_space, dbk, dbu, _, radius = last_figures(steps[3], 5)
    assert agrees(radius, 1000 * 10 ** ((float(free_space) - float(dbk) - float(dbu)) / 20))
    first, second, last = last_figures(steps[4], 3)
    is_clear = "Clearance" in steps[4]
    assert radius == (second if is_clear else first)
    assert agrees(last, float(first) - float(second) if is_clear else math.sqrt(float(first) ** 2 - float(second) ** 2))


VERTICAL = "0:1.0 10:0.873 20:0.517 30:0.1 50:0.223 90:0.03"


def redone(step):
    """A step's printed result, and what its printed figures come to."""
    *_, worked, printed = step.partition(", against")[0].split(" = ")
    worked = re.sub(r"(sin|tan) ([\d.]+)°", r"\1(radians(\2))", worked)
    worked = worked.replace(" x ", " * ").replace("^", "**").replace("²", "**2")
    return printed.split()[0], eval(worked, vars(math).copy())  # noqa: S307


@pytest.mark.parametrize("service", ["LPFM", "FM_TRANSLATOR"])
@pytest.mark.parametrize("pattern", ["", VERTICAL])
def test_each_step_of_a_zone_follows_from_its_printed_figures(service, pattern):
    chance = random.Random(2)
    for km in (3, 6, 9, 14, 25, 40):
        mast = {"height_agl_m": chance.uniform(20, 60), "occupied_floor_m": chance.choice([None, 7.5])}
        proposal = ours(240, "", service, erp_kw=0.087, vertical_pattern=pattern, **mast)
        finding = only(settle(proposal, other(km, 242, "C1", erp_kw=100.0, haat_m=300.0)))
        zone, steps = finding.zone, waivers.worked_steps(finding, finding.zone)
        assert all(agrees(*redone(step)) for step in steps[3:]), steps
        (least,) = (redone(step)[0] for step in steps if "Least height" in step)
        assert agrees(least, zone.least_height_m) and ("Greatest drop" in steps[4]) == bool(pattern)
        assert zone.reaches_ground or f"Stays {zone.clearance_m:.1f} m" in waivers.result(zone)


@pytest.mark.parametrize("pattern", ["", VERTICAL])
def test_the_rf_exposure_follows_from_its_printed_figures(pattern):
    for height_m in (9.87, 30.0, 151.3):
        result = settle(ours(erp_kw=2.35, erp_v_kw=1.2, height_agl_m=height_m, vertical_pattern=pattern))
        _, distance, density = short_showings(result)["RF exposure (Section 1.1310)"]
        assert agrees(*redone(distance)) and agrees(*redone(density))
        assert f"at most {redone(density)[0]} µW" in check_of(result, "1.1310").note
