"""73.215 on flat ground, where the contours of two co-channel Class A stations touch at 115 km."""

import dataclasses
import random

import pytest

from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.protection.gap import gap_between
from broadcast_spacing.plugin.core.protection.party import FACILITIES, PATTERN, STATUS, TERRAIN, MissingInput
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from broadcast_spacing.plugin.core.rings import study_rings
from broadcast_spacing.plugin.core.study import Study
from pairs import flat, neighbours_on, only, other, ours, settle
from plain_contours import reach_km
from support import FAR_AWAY, KANSAS, PUERTO_RICO, rulebook, shared_table

MAXIMA = {"A": (6, 100), "B1": (25, 100), "B": (50, 150), "C3": (25, 100), "C2": (50, 150), "C1": (100, 299)}
MAXIMA |= {"C0": (100, 450), "C": (100, 600)}
NOTCH = " ".join(
    f"{azimuth}:{min(0.3 * 1.25 ** max(min(azimuth, 360 - azimuth) / 10 - 3, 0), 1):.3f}"
    for azimuth in range(0, 360, 10)
)


def touching_km(erp_kw):
    """For the site at 100 m against a co-channel Class A maximum."""
    caused = reach_km(erp_kw, 100, 40, "F(50,10)") + reach_km(6, 100, 60, "F(50,50)")
    return max(caused, reach_km(erp_kw, 100, 60, "F(50,50)") + reach_km(6, 100, 40, "F(50,10)"))


def test_the_flat_earth_pairs_touch_where_they_should():
    rows = shared_table("contours/cases/flat_earth_pairs.csv")
    assert len(rows) == 72
    for row in rows:
        km, apart = float(row["rule_73.207_km"]) - 1, {"co": 0, "first": 1, "second_third": 2}[row["relation"]]
        for one, another in ((row["class_a"], row["class_b"]), (row["class_b"], row["class_a"])):
            erp_kw, haat_m = MAXIMA[one]
            finding = only(settle(ours(250, one, erp_kw=erp_kw, haat_m=haat_m), other(km, 250 + apart, another)))
            assert km - finding.contour_margin_km == pytest.approx(float(row["contours_touch_km"]), abs=0.1), row


@pytest.mark.parametrize(
    ("beyond_km", "verdict"), [(-0.05, "short"), (0.05, "review"), (0.25, "review"), (0.35, "clear")]
)
def test_the_margin_gives_the_verdict(beyond_km, verdict):
    study = settle(ours(erp_kw=1.0), other(touching_km(1.0) + beyond_km))
    finding = only(study)
    assert (study.verdict, finding.verdict, finding.limit.rule) == (verdict, verdict, "73.215")
    assert finding.contour_margin_km == pytest.approx(beyond_km, abs=0.005)
    assert finding.limit.required_km == 115 and finding.margin_km == pytest.approx(finding.distance_km - 115)


def test_the_guard_can_be_set():
    pair = ours(erp_kw=1.0), other(touching_km(1.0) + 0.5)
    assert [settle(*pair, guard_km=km).verdict for km in (0.4, 0.6)] == ["clear", "review"]


def test_an_overlap_says_its_depth_and_bearing():
    study = settle(ours(), other(touching_km(6.0) - 4.255, bearing=135))
    assert "4.26 km of overlap on bearing 135°" in study.summary and "4.26 km of overlap" in only(study).note
    assert only(study).protection.tightest.overlap_km2 > 0


@pytest.mark.parametrize(("erp_kw", "words"), [(0.5, "would succeed"), (6.0, "would fail")])
def test_without_the_request_it_stays_short_and_says_what_a_request_would_do(erp_kw, words):
    study = settle(ours(erp_kw=erp_kw, contour_protection=False), other(108))
    assert (study.verdict, only(study).limit.rule) == ("short", "73.207(b)(1)")
    assert words in study.summary and words in only(study).note


def test_the_floor_binds_whatever_the_contours():
    study = settle(ours(erp_kw=0.1, haat_m=30.0), other(91, contour_protection=True, erp_kw=0.1, haat_m=30.0))
    assert (study.verdict, only(study).protection, study.highest.erp_kw) == ("short", None, 0)


def test_a_fully_spaced_pair_is_not_tested_though_it_overlaps():
    finding = only(settle(ours(250, "B", erp_kw=50.0, haat_m=150.0), other(276, 250, "C")))
    assert (finding.verdict, finding.protection) == ("clear", None)


@pytest.mark.parametrize("station", [other(8, 293), other(140, country="CA"), other(108, country="MX")])
def test_if_and_foreign_stations_are_never_settled(station):
    finding = only(settle(ours(erp_kw=0.1, haat_m=30.0), station))
    assert (finding.verdict, finding.protection) == ("short", None)


def test_a_station_that_may_be_foreign_is_left_for_review():
    """Were it Mexican it would be short; were it in the United States, the contours would clear it."""
    finding = only(settle(ours(erp_kw=0.1, haat_m=30.0), other(108, country="US/MX")))
    assert (finding.verdict, finding.protection) == ("review", None)


def test_an_allotment_cannot_use_it():
    assert settle(ours(erp_kw=0.1, proceeding="allotment"), other(110)).verdict == "short"


def test_a_station_not_under_73_215_counts_at_its_class_maximum():
    weak = {"erp_kw": 0.1, "haat_m": 30.0, "directional": True}
    assert settle(ours(), other(108, **weak)).verdict == "short"
    assert settle(ours(), other(108, **weak, contour_protection=True)).verdict == "clear"


def test_an_overlap_that_a_missing_fact_may_lift_is_told_beside_the_question():
    weak = other(touching_km(6.0) - 4.255, erp_kw=0.1, haat_m=30.0, contour_protection=None)
    study = settle(ours(), weak)
    assert study.verdict == "review" and "4.26 km of overlap on bearing 0° in the worst case" in study.summary


def test_two_contours_that_are_points_are_as_far_apart_as_their_sites():
    chance = random.Random(215)
    for _ in range(40):
        km, bearing = chance.uniform(100, 114), chance.uniform(0, 360)
        gap = only(settle(ours(), other(km, bearing=bearing))).protection.tightest
        points = (dataclasses.replace(one, distances_km=0 * one.distances_km) for one in (gap.ours, gap.theirs))
        assert gap_between(gap.direction, gap.sender, *points).margin_km == pytest.approx(km, abs=0.001)


def test_a_station_beyond_its_class_counts_at_the_maximum():
    pair = [other(108, contour_protection=flag, erp_kw=20.0, haat_m=200.0) for flag in (True, False)]
    first, second = (only(settle(ours(erp_kw=0.5), one)).contour_margin_km for one in pair)
    assert first == second > 0


@pytest.mark.parametrize(
    ("known", "facts"),
    [
        ({"contour_protection": None, "erp_kw": 0.1, "haat_m": 30.0}, [STATUS]),
        ({"contour_protection": True, "erp_kw": 6.0, "haat_m": 100.0, "directional": True}, [PATTERN]),
        ({"contour_protection": True}, [FACILITIES]),
        ({"contour_protection": None, "directional": True}, [STATUS]),
    ],
)
def test_an_unknown_is_clear_if_its_worst_case_passes_and_else_is_named(known, facts):
    assert settle(ours(erp_kw=0.5), other(108, **known)).verdict == "clear"
    finding = only(settle(ours(), other(108, **known)))
    assert (finding.verdict, list(finding.lacks)) == ("review", [MissingInput(fact) for fact in facts])
    assert "To settle it, give" in finding.note


def test_an_unknown_is_short_if_its_best_case_fails():
    assert settle(ours(), other(108, contour_protection=None, erp_kw=6.0, haat_m=100.0)).verdict == "short"


def test_a_directional_site_with_no_pattern_is_an_unknown_too():
    assert only(settle(ours(directional=True), other(108))).lacks == (MissingInput(PATTERN, True),)


def test_missing_terrain_at_the_other_station_is_never_flat_ground():
    study = settle(ours(erp_kw=0.1), other(113), terrain=flat(degrees=0.5))
    assert (study.verdict, only(study).lacks, only(study).contour_margin_km) == (
        "review",
        (MissingInput(TERRAIN),),
        None,
    )
    assert [one.call_sign for one in study.terrain_wanted] == ["WXYZ"] and study.highest.erp_kw is None


def test_missing_terrain_at_the_site_settles_nothing():
    study = settle(ours(erp_kw=0.1), other(113), terrain=flat((KANSAS[0] + 1, KANSAS[1]), 0.5))
    assert (study.verdict, study.highest.erp_kw) == ("review", None)


@pytest.mark.parametrize(("site", "terrain"), [(ours(erp_kw=None, haat_m=None), flat()), (ours(erp_kw=0.1), None)])
def test_with_no_antenna_or_no_terrain_the_result_is_that_of_the_distances(site, terrain):
    neighbours, book = neighbours_on(flat()), rulebook(other(113), *FAR_AWAY)
    ground = terrain and neighbours.ground_at(*site.point, 240)
    study = Study(book, site, facility=study_facility(site, ground, neighbours=neighbours))
    assert study.findings == Study(book, site).findings and study.wants_contours and study.highest is None


def test_a_pattern_protects_only_where_it_points():
    assert [settle(ours(pattern=NOTCH, rotation=turn), other(106)).verdict for turn in (0, 180)] == ["clear", "short"]


def test_a_pattern_that_breaks_73_316_gives_no_clear():
    steep = " ".join(f"{azimuth}:{0.3 if min(azimuth, 360 - azimuth) < 60 else 1}" for azimuth in range(0, 360, 10))
    finding = only(settle(ours(pattern=steep), other(106)))
    assert finding.verdict == "review" and "73.316" in finding.note and finding.contour_margin_km > 0.3
    assert settle(ours(pattern=steep, erp_kw=0.2), other(106)).verdict == "clear"


def test_an_antenna_below_the_ground_gives_no_clear():
    assert settle(ours(rcamsl_m=60.0, erp_kw=1.0), other(110)).verdict == "review"


def test_puerto_rico_has_its_own_levels():
    rows = shared_table("contours/tables/fm_73.215a4_puerto_rico_virgin_islands.csv")
    (row,) = [one for one in rows if list(one.values())[:3] == ["first", "A", "B1"]]
    finding = only(settle(ours(origin=PUERTO_RICO), other(90, 241, "B1", bearing=270, origin=PUERTO_RICO)))
    caused = finding.protection.gaps[0]
    assert (caused.ours.level.dbu, caused.theirs.level.dbu) == (
        float(row["interfering_dbu"]),
        float(row["protected_dbu"]),
    )
    assert finding.protection.theirs.antenna.haat_m == 150


def test_the_doubtful_floor_of_c2_to_c_is_for_review():
    site = ours(250, "C2", erp_kw=1.0, haat_m=30.0)
    assert [settle(site, other(km, 252, "C")).verdict for km in (97.5, 100)] == ["review", "clear"]


def test_overlap_makes_a_claimed_spacing_no_worse():
    claim = Claim("prior_waiver", "WXYZ", 240, 100.0)
    assert [settle(ours(erp_kw=kw, claims=(claim,)), other(108)).verdict for kw in (6.0, 0.5)] == ["review", "clear"]


def test_the_rings_take_the_verdict_of_the_contours():
    minimum, floor = study_rings(settle(ours(erp_kw=0.5), other(108)))
    assert (minimum.verdict, floor.verdict, minimum.label) == ("clear", "clear", "WXYZ 240A, 115 km (short-spaced)")


def test_the_table_by_bearing_holds_the_tightest():
    gap = only(settle(ours(), other(108, bearing=40.4))).protection.tightest
    rows = gap.by_bearing(every=5, each_side=3)
    assert [round(row.azimuth) for row in rows if row.azimuth % 5 == 0] == list(range(25, 60, 5))
    assert min(row.margin_km for row in rows if row.room_km) == pytest.approx(gap.margin_km)
    assert {(row.erp_kw, round(row.haat_m)) for row in rows} == {(6.0, 100)}


def test_a_request_that_could_not_be_studied_is_warned_of():
    study = Study(rulebook(other(108), *FAR_AWAY), ours())
    assert "73.215 is requested, but was not studied: that needs terrain." in study.warnings


def test_the_contours_of_another_place_settle_nothing():
    there = settle(ours(erp_kw=0.5), other(108))
    assert Study(there.rulebook, ours(erp_kw=0.5).moved(38.1, -98.5), facility=there.facility).verdict == "short"


def test_a_power_below_the_class_is_not_offered_without_a_word():
    study = settle(ours(250, "C3", erp_kw=25.0), other(71.8, 251, "A"))
    assert "may not be granted" in study.highest.sentence and "minimum for Class C3" in study.highest.sentence
    assert "may not be granted" not in least_pattern(study).sentence


def test_the_remedy_says_what_else_keeps_its_power_from_being_granted():
    remedy = settle(ours(250, "C3", erp_kw=25.0), other(71.8, 251, "A")).remedy
    assert remedy.startswith("clear by contours at up to") and "minimum for Class C3" in remedy


def test_a_move_that_contours_clear_tells_of_the_short_spacing_that_it_has_today():
    today = other(3, bearing=180, call_sign="KOWN", facility_id=7, erp_kw=6.0, haat_m=100.0)
    study = settle(ours(erp_kw=0.5, facility_id=7), other(108), today)
    assert study.verdict == "clear" and "already short to WXYZ 240A, by 4." in " ".join(study.notices)


def test_a_haat_that_buries_the_antenna_is_warned_of():
    assert "is 200 m below the ground" in " ".join(settle(ours(erp_kw=0.5, haat_m=-200.0), other(108)).warnings)


def test_a_record_that_two_imports_hold_is_listed_once_at_its_worst():
    twins = [other(km, facility_id=9, source=source) for km, source in ((108.02, "one"), (108, "another"))]
    assert only(settle(ours(), *twins)).station.source == "another"
    assert len(settle(ours(), twins[0], twins[1]._replace(status="permit")).findings) == 2


def test_a_short_spacing_that_contours_clear_leads_the_findings():
    study = settle(ours(erp_kw=0.5), other(108), other(31.2, 242, bearing=180, call_sign="KMET"))
    assert [one.station.call_sign for one in study.findings] == ["WXYZ", "KMET"] and study.verdict == "clear"
