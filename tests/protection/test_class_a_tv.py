"""73.613(f) and (g), by the field that the proposal puts on the Class A station's contour."""

import pytest

from broadcast_spacing.plugin.core.contours.curves import contour_km, erp_for_kw
from broadcast_spacing.plugin.core.protection.party import SIGNAL, MissingInput
from pairs import only, other, ours, settle
from support import shared_table

PROTECTED_DBU = {4: 62, 10: 68, 40: 74}


def class_a(km, channel, **more):
    return other(km, channel, "", "CLASS_A", **{"erp_kw": 3.0, "haat_m": 100.0, "fcc_service": "CA", **more})


def analog(channel, **more):
    return ours(channel, "", "TV", **{"erp_kw": 100.0, "haat_m": 300.0, **more})


def test_every_ratio_holds_on_the_contour():
    for row in shared_table("rules/historical_tv_73.613g_class_a_ratios.csv"):
        apart, is_offset = int(row["class_a_channel_minus_proposed_channel"]), row["condition"].startswith("different")
        for channel in {"any": (4, 10, 40), "VHF": (10,), "UHF": (40,)}[row["band"]]:
            dbu, km = PROTECTED_DBU[channel], 15 if apart else 120
            allowed = dbu + float(row["max_proposed_minus_class_a_field_db"])
            erp_kw = float(erp_for_kw(channel, allowed, 300, km, row["proposed_curve"]))
            away_km = km + float(contour_km(channel + apart, 3, 100, dbu))
            site = analog(channel, erp_kw=erp_kw, offset="+")
            near, far = (
                only(settle(site, class_a(away_km + more, channel + apart, offset="-+"[not is_offset])))
                for more in (-0.1, 0.4)
            )
            assert (near.verdict, far.verdict) == ("short", "clear"), row
            assert far.limit.rule == ("73.613(g)" if apart < -1 else "73.613(f)")


@pytest.mark.parametrize(
    ("ours_offset", "theirs", "dbu"), [("+", "0", 46), ("+", "", 29), ("", "-", 29), ("0", "0", 29)]
)
def test_only_two_different_offsets_ease_the_ratio(ours_offset, theirs, dbu):
    finding = only(settle(analog(40, offset=ours_offset), class_a(200, 40, offset=theirs)))
    assert finding.protection.tightest.interfering.level.dbu == dbu


def test_a_site_inside_the_contour_fails():
    assert settle(analog(40, erp_kw=0.001), class_a(3, 41)).verdict == "short"


def test_a_strong_site_is_tested_beyond_the_screen():
    finding = only(settle(analog(40, erp_kw=5000.0, haat_m=1000.0), class_a(360, 40)))
    assert finding.verdict == "short" and finding.margin_km > 25


def test_what_has_no_figures_stays_for_review():
    digital = only(settle(analog(40, erp_kw=1.0), class_a(300, 40, fcc_service="DC")))
    from_digital = only(settle(ours(30, "", "DTV", erp_kw=1.0), class_a(200, 30)))
    assert [(one.verdict, one.protection) for one in (digital, from_digital)] == [("review", None)] * 2


def test_a_station_that_may_be_digital_names_that_fact():
    site = analog(40, erp_kw=1.0)
    assert only(settle(site, class_a(300, 40, fcc_service=""))).lacks == (MissingInput(SIGNAL),)
    assert settle(site, class_a(300, 40, fcc_service="", offset="+")).verdict == "clear"


def test_the_plain_distances_still_bind():
    assert settle(analog(30, erp_kw=0.001), class_a(90, 37)).verdict == "short"


def test_one_that_may_be_analog_is_not_cleared_by_lying_beyond_the_screen():
    strong, weak = (
        settle(analog(40, erp_kw=kw, haat_m=1000.0), class_a(360, 40, fcc_service="")) for kw in (5000.0, 1.0)
    )
    assert (strong.verdict, only(strong).lacks, weak.verdict) == ("review", (MissingInput(SIGNAL),), "clear")
