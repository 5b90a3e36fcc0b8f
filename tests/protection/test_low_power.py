"""LPFM (73.807) and translators (74.1204, 74.1235)."""

import math
import re

import pytest

from broadcast_spacing.plugin.core.contours.curves import erp_for_kw, field_dbu
from broadcast_spacing.plugin.core.proposal import Claim
from pairs import flat, only, other, ours, settle
from plain_contours import reach_km
from support import KANSAS, OHIO, shared_table, station, study

TOWARD_SOUTH = " ".join(f"{azimuth}:{1 if 90 <= azimuth <= 270 else 0.1}" for azimuth in range(0, 360, 10))
CLASS_C = {"erp_kw": 100.0, "haat_m": 300.0}


def lpfm(channel=240, **more):
    return ours(channel, "", "LPFM", **{"erp_kw": 0.1, "height_agl_m": 30.0, **more})


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.099, "haat_m": 30.0, **more})


def reaching(km, at_km, **more):
    """A translator whose 60 dBu contour lies so far out."""
    return other(at_km, 240, "", "FM_TRANSLATOR", erp_kw=float(erp_for_kw(240, 60, 150, km)), haat_m=150.0, **more)


@pytest.mark.parametrize(("contour_km", "required_km"), [(7.3, 26), (7.4, 32), (13.2, 32), (13.3, 39)])
def test_a_translators_tier_comes_from_its_contour(contour_km, required_km):
    near, far = (only(settle(lpfm(), reaching(contour_km, required_km + step))) for step in (-0.6, -0.3))
    assert (near.verdict, far.verdict, near.limit.required_km) == ("short", "clear", required_km)


def test_a_lower_tier_toward_the_site_is_for_review():
    facing, turned = (only(settle(lpfm(), reaching(14, 35, pattern=TOWARD_SOUTH, rotation=turn))) for turn in (0, 180))
    assert (facing.verdict, turned.verdict) == ("short", "review") and "toward the site" in turned.note


def test_a_translator_with_no_terrain_keeps_every_tier():
    found = settle(lpfm(), reaching(5, 35), terrain=flat(degrees=0.2))
    assert found.verdict == "review" and found.terrain_wanted == [only(found).station]


def test_a_listed_contour_stands():
    assert settle(lpfm(), reaching(5, 35, contour_km=14.0)).verdict == "short"


@pytest.mark.parametrize("height", [{"haat_m": 300.0}, {"rcamsl_m": 500.0}])
def test_an_overpowered_reserved_station_is_protected_as_the_class_that_it_reaches(height):
    assert 39.5 < reach_km(6, 300, 60, "F(50,50)") < 52
    near, far = (only(settle(lpfm(210), other(km, 210, erp_kw=6.0, **height))) for km in (90, 91))
    assert (near.verdict, far.verdict, near.limit.required_km) == ("short", "clear", 91)


def test_one_within_its_class_keeps_it():
    assert only(settle(lpfm(210), other(68, 210, erp_kw=6.0, haat_m=100.0))).limit.required_km == 67


def test_the_waiver_showing_follows_from_the_field_at_the_site():
    finding = only(settle(lpfm(), other(40, 242, "C1", **CLASS_C)))
    field = float(field_dbu(240, 100, 300, 40))
    radius_m = 701 * 10 ** ((100 - field - 40) / 20)  # 100 W gives 701 m at 100 dBu
    waiver = finding.waiver
    assert waiver.field_dbu == pytest.approx(field, abs=0.01) and 1000 * waiver.radius_km == pytest.approx(
        radius_m, rel=0.002
    )
    assert 1000 * waiver.ground_radius_km == pytest.approx(math.sqrt(radius_m**2 - 30**2), rel=0.002)
    assert finding.verdict == "short" and f"within {radius_m:.0f} m" in finding.note and not waiver.outline.is_empty


def test_a_zone_that_stays_off_the_ground_is_for_review_and_no_better():
    found = settle(lpfm(), other(8, 242, "C1", **CLASS_C))
    assert (found.verdict, only(found).waiver.reaches_ground) == ("review", False)
    assert found.remedy == "by a second-adjacent waiver" and "does not reach the ground" in only(found).note


def test_contours_that_do_not_overlap_need_no_zone():
    finding = only(settle(lpfm(), other(60, 242, "C1", erp_kw=1.0, haat_m=100.0)))
    assert (finding.verdict, finding.waiver.is_apart, finding.waiver.outline.is_empty) == ("review", True, True)


def test_a_station_with_no_pattern_counts_at_its_weakest_for_a_waiver():
    plain, unknown = (
        only(settle(lpfm(), other(20, 242, "C1", directional=flag, **CLASS_C))).waiver for flag in (False, True)
    )
    assert plain.field_dbu - unknown.field_dbu == pytest.approx(15)


def test_a_claimed_waiver_is_for_review_wherever_the_zone_reaches():
    site = lpfm(claims=(Claim("second_adjacent_waiver", "WXYZ", 240),))
    assert settle(site, other(40, 242, "C1", **CLASS_C)).verdict == "review"


@pytest.mark.parametrize(("fm_class", "dbu"), [("A", 60), ("B1", 57), ("B", 54)])
@pytest.mark.parametrize(("apart", "ratio"), [(0, -20), (1, -6), (2, 40), (3, 40)])
def test_a_translator_must_not_cause_overlap(fm_class, dbu, apart, ratio):
    touching = reach_km(0.099, 30, dbu + ratio, "F(50,10)") + reach_km(6, 100, dbu, "F(50,50)")
    near, far = (
        settle(translator(), other(touching + km, 240 + apart, fm_class, erp_kw=6.0, haat_m=100.0))
        for km in (-0.1, 0.4)
    )
    assert (near.verdict, far.verdict, only(far).limit.rule) == ("short", "clear", "74.1204(a)")
    assert only(far).contour_margin_km == pytest.approx(0.4, abs=0.01)


def test_lpfm_is_protected_to_the_first_adjacent_and_at_its_maximum_until_licensed():
    def verdict(channel, km, **more):
        return settle(translator(), other(km, channel, "", "LPFM", erp_kw=0.001, haat_m=30.0, **more)).verdict

    assert [verdict(242, 0.5), verdict(241, 12), verdict(241, 12, status="permit")] == ["clear", "clear", "short"]


def test_if_binds_a_translator_from_100_w_as_class_a():
    for row in shared_table("rules/fm_73.207_domestic.csv"):
        if row["class_a"] == "A":
            near, far = (station(float(row["if_km"]) - km, "FM", 293, row["class_b"]) for km in (0.6, 0.4))
            found = [settle(translator(erp_kw=kw), one).verdict for kw, one in ((0.1, near), (0.1, far), (0.099, near))]
            assert found == ["short", "clear", "clear"]
    assert settle(translator(erp_kw=0.25), near).highest.erp_kw == 0.099


def test_without_terrain_a_translator_is_never_clear():
    assert study(translator()).verdict == "review" and study(translator()).wants_contours


def test_tv_6_is_a_trigger_for_a_translator():
    for row in shared_table("rules/translator_74.1205a_tv6_affected_distance.csv"):
        km, site = float(row["affected_within_km"]), translator(int(row["fm_channel"]))
        assert [settle(site, station(km - less, "DTV", 6)).verdict for less in (0.6, 0.4)] == ["review", "clear"]


def test_the_power_limit_follows_the_table_for_each_side_of_the_mississippi():
    for row in shared_table("contours/tables/translator_74.1235b_max_erp.csv"):
        origin, kw = KANSAS if row["area"] == "elsewhere" else (34.0, -84.0), float(row["max_erp_w"]) / 1000
        site = translator(origin=origin, haat_m=float(row["radial_haat_up_to_m"] or 600) + 0.4)
        within, beyond = (settle(site._replace(erp_kw=one)) for one in (kw, kw + 0.001))
        assert (within.verdict, beyond.verdict, within.highest.erp_kw) == ("clear", "review", pytest.approx(kw))
        assert "74.1235" in beyond.summary


def test_a_fill_in_has_250_w_and_may_overlap_its_primary_on_an_adjacent_channel():
    site = translator(erp_kw=0.25, haat_m=300.0, claims=(Claim("fill_in", "WXYZ", 240),))
    assert settle(site).verdict == "clear" and settle(site._replace(erp_kw=0.251)).verdict == "review"
    assert [settle(site, other(10, channel, erp_kw=6.0, haat_m=100.0)).verdict for channel in (242, 240)] == [
        "review",
        "short",
    ]


def test_near_canada_the_34_dbu_contour_may_reach_60_km():
    site = translator(origin=OHIO, erp_kw=0.25, haat_m=300.0, claims=(Claim("fill_in", "KAM", 240),))
    found = settle(site)
    assert found.verdict == "review" and "Canada" in found.summary
    assert reach_km(found.highest.erp_kw, 300, 34, "F(50,10)") == pytest.approx(60, abs=0.2)


def test_near_mexico_a_translator_has_50_w():
    assert [settle(translator(origin=(32.22, -110.97), erp_kw=kw, haat_m=30.0)).verdict for kw in (0.05, 0.06)] == [
        "clear",
        "review",
    ]


def test_a_translator_whose_haat_is_the_fccs_0_is_not_clear():
    assert settle(translator(haat_m=0.0)).verdict == "review"
    assert settle(lpfm(), other(35, 240, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=0.0)).verdict == "review"


def test_the_advice_for_a_waiver_keeps_the_zone_off_the_ground():
    far, station = (other(km, 242, "C1", **CLASS_C) for km in (25, 22))
    assert only(settle(lpfm(), far)).waiver.most_erp_kw == 0  # what would clear is under the 50 W of 73.811
    metres, watts = map(
        float, re.search(r"from over (\d+) m high, or at (\d+) W", only(settle(lpfm(), station)).sentence).groups()
    )
    sites = (
        lpfm(height_agl_m=metres),
        lpfm(erp_kw=watts / 1000),
        lpfm(height_agl_m=metres - 1),
        lpfm(erp_kw=(watts + 2) / 1000),
    )
    assert [settle(one, station).verdict for one in sites] == ["review", "review", "short", "short"]


def test_a_favourable_showing_is_not_said_to_cover_another_doubt():
    doubtful = other(30, 240, "", "FM_TRANSLATOR", call_sign="K240ZZ")
    summary = settle(lpfm(), other(8, 242, "C1", **CLASS_C), doubtful).summary
    assert (
        summary
        == "Needs a second-adjacent waiver to WXYZ 242C1; the showing is favourable. K240ZZ 240: also for review."
    )
