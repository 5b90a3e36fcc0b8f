"""The right answers of the filing fact sheet, each from its own row of filing/cases.csv."""

import math

import pytest

from broadcast_spacing.plugin.core.checks import tower
from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.contours.curves import erp_for_kw
from broadcast_spacing.plugin.core.proposal import Proposal
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.station import Station
from pairs import check_of, only, other, ours, settle
from support import KANSAS, north_of, shared_table, study

LPFM = {"erp_kw": 0.1, "haat_m": 30.0}
SMALL = {"erp_kw": 0.01, "haat_m": 30.0}


@pytest.fixture(scope="module")
def cases():
    return {row["id"]: row for row in shared_table("filing/cases.csv")}


def expected(row):
    return pytest.approx(float(row["expected"]), abs=float(row["tolerance"]))


def change(service, old, new, km=0.0, classes=("", ""), status="licensed", **antenna):
    record = Station(*KANSAS, service, old, "KOLD", 7, classes[0], status=status, **antenna)
    site = Proposal(*north_of(KANSAS, km), service, new, classes[1], facility_id=7, **antenna)
    return assessment_of(settle(site, record)).change.kind


@pytest.mark.parametrize(
    ("case", "arguments", "more"),
    [
        (1, ("FM", 250, 253, 0, ("A", "C3")), {}),
        (2, ("FM", 230, 283, 0, ("A", "A")), {}),
        (3, ("FM", 250, 254, 0, ("A", "A")), {}),
        (4, ("FM", 205, 258, 0, ("D", "D")), SMALL),
        (5, ("FM", 210, 210, 60, ("A", "A")), {"erp_kw": 6.0, "haat_m": 100.0}),
        (6, ("LPFM", 250, 250, 11.2), SMALL),
        (7, ("LPFM", 250, 250, 14), {"erp_kw": 0.1, "haat_m": 60.0}),
        (8, ("LPFM", 250, 250, 12), LPFM),
        (9, ("LPFM", 250, 260), LPFM),
        (10, ("FM_TRANSLATOR", 221, 219, 0, ("", ""), "permit"), LPFM),
    ],
)
def test_the_kind_of_change(cases, case, arguments, more):
    assert change(*arguments, **more) == cases[f"change-{case}"]["expected"]


def test_the_longest_move_that_keeps_some_of_the_service_area(cases):
    translator, km = {"erp_kw": 0.25, "haat_m": 100.0}, float(cases["change-12"]["expected"])
    assert [change("FM_TRANSLATOR", 250, 250, km + more, **translator) for more in (-0.1, 0.1)] == ["minor", "major"]
    km = float(cases["change-11"]["expected"])
    moves = (km - 0.05, km + 0.05, 11.6)
    assert [change("LPFM", 250, 250, one, **LPFM) for one in moves] == ["minor", "review", "major"]


def zone(km, their_kw, haat_m, service="FM_TRANSLATOR", **site):
    proposal = ours(240, "", service, **{"erp_kw": 0.1, "height_agl_m": 30.0, **site})
    return only(settle(proposal, other(km, 242, "C", erp_kw=their_kw, haat_m=haat_m))).zone


def test_the_field_at_the_translator(cases):
    assert zone(10.47, 3.8, 123.0).field_dbu == expected(cases["zone-1"])


@pytest.mark.parametrize("service", ["FM_TRANSLATOR", "LPFM"])
@pytest.mark.parametrize("case", range(2, 8))
def test_the_radius_of_the_zone(cases, case, service):
    row = cases[f"zone-{case}"]
    erp_kw, haat_m, km = (float(part.rpartition("=")[2]) for part in row["inputs"].split(";")[:3])
    assert 1000 * zone(km, erp_kw, haat_m, service).radius_km == expected(row)


def test_the_clearance_under_a_vertical_pattern(cases):
    cosine = " ".join(f"{angle}:{math.cos(math.radians(angle)):.4f}" for angle in range(91))
    erp_kw = float(erp_for_kw(242, 80.0, 100.0, 10.0))  # so that the interfering level is 120 dBu
    found = zone(10.0, erp_kw, 100.0, erp_kw=0.25, height_agl_m=60.0, vertical_pattern=cosine)
    assert found.clearance_m == expected(cases["zone-8"])


@pytest.mark.parametrize("channel", range(201, 221))
def test_the_contours_toward_channel_6_touch_at_the_rules_own_distance(cases, channel):
    site = ours(channel, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=107.0)
    found = only(settle(site, other(125, 6, "", "TV", erp_kw=100.0, haat_m=610.0)))
    assert (found.verdict, found.limit.rule) == ("short", "74.1205(c)")
    assert 125 - found.contour_margin_km == expected(cases[f"tv6-{channel - 200}"])


@pytest.mark.parametrize(
    ("case", "watts", "metres", "field"),
    [(1, 44.25, 19.6, 1), (2, 15.3, 19.6, 1), (3, 30.6, 19.6, 1), (4, 91000, 114, 0.1)],
)
def test_the_power_density(cases, case, watts, metres, field):
    assert tower.power_density(watts, metres, field) == expected(cases[f"rf-{case}"])


def test_exposure_adds_both_polarizations(cases):
    assert tower.least_distance_m(200, tower.public_limit(240)) == expected(cases["rf-5"])
    found = check_of(study(ours(erp_kw=6.0, height_agl_m=90.0)), "1.1310")
    figures = found.note.figures["0"].figures
    assert (found.result, found.stands_beside, figures["density"]) == ("met", True, expected(cases["rf-6"]))


def test_only_a_structure_over_200_feet_must_be_registered_and_none_is_said_to_be_exempt():
    low, high = (study(ours(height_agl_m=30.0, structure_m=metres)) for metres in (60.96, 60.97))
    assert ["must_register" in codes(one.notices) for one in (low, high)] == [False, True]
    assert [check_of(one, "17.4").result for one in (low, high)] == ["not studied", "not established"]
    assert assessment_of(high).outcome == "met"
