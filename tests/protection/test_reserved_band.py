"""73.509."""

import pytest
from terrains import real

from broadcast_spacing.plugin.core.protection.party import FACILITIES, TERRAIN, MissingInput
from broadcast_spacing.plugin.core.rings import study_rings
from broadcast_spacing.plugin.core.station import Station
from pairs import flat, only, other, ours, settle, studied
from plain_contours import reach_km
from support import FAR_AWAY, rulebook

SMALL = {"erp_kw": 0.2, "haat_m": 30.0}
LAKE_SHORE = (43.0, -87.95)  # Milwaukee, 130 km across Lake Michigan from the far shore


@pytest.mark.parametrize(("apart", "dbu"), [(0, 40), (1, 54), (2, 100), (3, 100)])
def test_contours_replace_the_screen(apart, dbu):
    each_way = ((6, 100), (0.2, 30)), ((0.2, 30), (6, 100))
    touching = max(reach_km(*one, dbu, "F(50,10)") + reach_km(*another, 60, "F(50,50)") for one, another in each_way)
    for beyond_km, verdict in ((0.4, "clear"), (-0.1, "short")):
        study = settle(ours(210, contour_protection=False), other(touching + beyond_km, 210 + apart, **SMALL))
        assert (study.verdict, only(study).limit.rule, study_rings(study)) == (verdict, "73.509", [])
        assert only(study).contour_margin_km == pytest.approx(beyond_km, abs=0.01) and "screen" not in only(study).note


def test_class_b_is_protected_at_60_dbu_here():
    gap = only(settle(ours(210), other(150, 210, "B", erp_kw=50.0, haat_m=150.0))).protection.gaps[0]
    assert (gap.protected.level.dbu, gap.interfering.level.dbu) == (60, 40)


def test_a_station_far_beyond_its_screen_is_found_by_its_contours():
    study = settle(ours(210), other(190, 210, "A", erp_kw=100.0, haat_m=500.0))
    assert study.verdict == "short" and only(study).margin_km > 70


def test_a_site_far_beyond_its_class_reaches_beyond_the_screen():
    assert settle(ours(210, erp_kw=100.0, haat_m=500.0), other(190, 210, erp_kw=6.0, haat_m=100.0)).verdict == "short"


def test_overlap_with_class_d_is_for_review():
    assert [settle(ours(210), other(km, 210, "D", erp_kw=0.01, haat_m=30.0)).verdict for km in (50, 120)] == [
        "review",
        "clear",
    ]


def test_a_class_d_site_must_only_not_cause_overlap():
    site = ours(210, "D", erp_kw=0.01, haat_m=30.0)
    near, far = (only(settle(site, other(km, 210, erp_kw=6.0, haat_m=100.0))) for km in (35, 45))
    assert (near.verdict, far.verdict, far.limit.rule) == ("short", "clear", "73.509(b)")


def test_secondary_services_are_not_protected():
    others = [
        other(5, 210, "", service, erp_kw=0.1, haat_m=30.0) for service in ("LPFM", "FM_TRANSLATOR", "FM_BOOSTER")
    ]
    assert settle(ours(210), *others).findings == []


def test_a_station_of_unknown_power_is_judged_by_the_most_that_it_could_have():
    assert only(settle(ours(210), other(110, 210))).lacks == (MissingInput(FACILITIES),)
    assert [settle(ours(210), other(km, 210)).verdict for km in (30, 110, 118)] == ["short", "review", "clear"]


def test_a_station_with_no_terrain_is_clear_only_if_no_terrain_could_bring_it_near():
    def finding(km, **antenna):
        return settle(ours(210), other(km, 210, erp_kw=6.0, **antenna), terrain=flat(degrees=0.5))

    assert only(finding(160, haat_m=100.0)).lacks == (MissingInput(TERRAIN),)
    assert finding(160, rcamsl_m=110.0).verdict == finding(300, haat_m=100.0).verdict == "clear"


def test_a_foreign_station_stays_with_its_table():
    assert only(settle(ours(210, **SMALL), other(140, 210, country="CA", **SMALL))).verdict == "short"


def test_a_temporary_authority_is_never_worse_than_review():
    assert settle(ours(210), other(50, 210, status="temporary", **SMALL)).verdict == "review"


def test_the_site_is_not_tested_against_itself():
    assert settle(ours(210, facility_id=7), other(1, 210, facility_id=7, **SMALL)).verdict == "clear"


def test_overlap_wholly_over_water_is_noted():
    def across(bearing):
        station = other(100, 210, bearing=bearing, origin=LAKE_SHORE, erp_kw=3.0, haat_m=100.0)
        return only(settle(ours(210, origin=LAKE_SHORE, erp_kw=3.0), station._replace(erp_kw=3.2)))

    water, land = across(90), across(270)
    assert (water.verdict, land.verdict) == ("review", "short")
    assert "wholly over water, which 73.509(e)" in water.note and "water" not in land.note


def test_an_existing_overlap_may_stay_but_not_grow():
    licensed = Station(*ours().point, "FM", 210, "KOWN", 7, "A", erp_kw=3.0, haat_m=100.0)
    station = other(80, 210, erp_kw=3.0, haat_m=100.0)
    kept, grown = (only(settle(ours(210, facility_id=7, erp_kw=kw), licensed, station)) for kw in (3.0, 3.3))
    assert (kept.verdict, grown.verdict) == ("review", "short") and "73.509(d)" in kept.note


def test_hidden_stations_are_for_review_unless_the_table_is_stated_complete():
    from broadcast_spacing.plugin.core.rulebook import Rulebook
    from broadcast_spacing.plugin.core.stations import Stations

    stations = Stations(FAR_AWAY, hidden=[other(190, 210, erp_kw=100.0, haat_m=500.0)])
    assert only(studied(ours(210), Rulebook(stations), flat())).verdict == "review"
    assert studied(ours(210), Rulebook(stations, True), flat()).verdict == "clear"


def test_missing_station_data_leaves_no_highest_power():
    study = studied(ours(210), rulebook(other(150, 210, **SMALL), complete=False), flat())
    assert (study.verdict, study.highest.erp_kw) == ("review", None)


def test_a_haat_of_0_is_one_that_the_fcc_does_not_have():
    assert only(settle(ours(210), other(110, 210, erp_kw=6.0, haat_m=0.0))).lacks == (MissingInput(FACILITIES),)


@pytest.mark.parametrize(
    "height",
    [
        {"haat_m": -999.0},
        {"haat_m": 290.0, "height_agl_m": 29.0},
        {"haat_m": 290.0, "rcamsl_m": 229.0},
        {"haat_m": 30.0, "status": "temporary"},
    ],
)
def test_a_height_that_is_missing_in_disguise_or_contradicted_gives_no_clear(height):
    assert settle(ours(210), other(114, 210, erp_kw=6.0, haat_m=30.0)).verdict == "clear"
    study = settle(ours(210), other(114, 210, erp_kw=6.0, **height))
    assert (study.verdict, only(study).lacks) == ("review", (MissingInput(FACILITIES),)) and study.highest.erp_kw < 6


def test_off_the_terrain_a_listed_haat_outweighs_an_impossible_height_above_sea_level():
    station = other(160, 210, erp_kw=6.0, rcamsl_m=20.0, haat_m=290.0)
    assert settle(ours(210), station, terrain=flat(degrees=0.5)).verdict == "review"


def test_a_haat_that_buries_the_antenna_in_its_mountain_gives_no_clear():
    crest = (35.2153, -106.4511)
    station = other(135, 210, origin=crest, erp_kw=3.0, haat_m=100.0)
    buried, real_one = (
        settle(ours(210, origin=crest, erp_kw=1.0, **one), station, terrain=real("rockies"))
        for one in ({}, {"height_agl_m": 1.0})
    )
    assert (buried.verdict, real_one.verdict) == ("review", "short")
    assert buried.highest.erp_kw == pytest.approx(real_one.highest.erp_kw, rel=0.02)
    assert "below the ground" in only(buried).note


def test_a_station_that_may_be_american_is_not_cleared_by_distance():
    assert settle(ours(210), other(190, 210, erp_kw=100.0, haat_m=500.0, country="US/CA")).verdict == "review"


def test_the_station_data_must_reach_as_far_as_a_high_class_c_station_could():
    farthest_km = reach_km(6, 100, 60, "F(50,50)") + reach_km(100, 1600, 40, "F(50,10)")
    assert 226 + settle(ours(210)).settler.beyond_tables_km == pytest.approx(farthest_km, abs=1)


def test_an_overlap_is_not_said_to_be_no_larger_than_one_that_is_not_known():
    licensed = Station(*ours().point, "FM", 210, "KOWN", 7, "A", erp_kw=3.0, haat_m=100.0, directional=True)
    site = ours(210, facility_id=7, erp_kw=3.0, directional=False)
    note = only(settle(site, licensed, other(80, 210, erp_kw=3.0, haat_m=100.0))).note
    assert "not known without their pattern" in note and "no area of overlap grows" not in note


@pytest.mark.parametrize("km", [110, 190])
def test_entered_figures_never_pass_for_the_record(km):
    station = other(km, 210, erp_kw=100.0, haat_m=100.0)
    study = settle(ours(210), station, as_studied=lambda one: one._replace(erp_kw=0.1))
    said = "figures that the preparer entered: 0.1 kW (the data gives 100 kW)."
    assert study.verdict == "clear" and f"WXYZ 210A is studied with {said}" in study.warnings
    assert all("counts as entered" in one.note and "authorized:" not in one.note for one in study.findings)
