"""The FCC's own service contour is the station's protected contour, and nothing more."""

import numpy as np
import pytest

from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.levels import Level
from broadcast_spacing.plugin.core.contours.published import PublishedContour, published_from_text
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.reasons import codes
from pairs import check_of, flat, only, other, ours, settle
from plain_contours import reach_km

OWN_GROUND = flat(degrees=0.25)  # around the site alone
SOUTHERN_NULL = " ".join(f"{azimuth}:{0.2 if 120 <= azimuth <= 240 else 1}" for azimuth in range(0, 360, 10))


def published(station, km, point=None):
    contour = PublishedContour(*(point or station.point), np.broadcast_to(np.asarray(km, float), 360))
    return station._replace(fcc_contour=contour.text)


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.25, "haat_m": 30.0, **more})


def test_a_contour_is_stored_to_5_m_and_a_damaged_one_is_none():
    contour = PublishedContour(38.0, -98.5, np.random.default_rng(1).uniform(0, 600, 360))
    assert np.abs(published_from_text(contour.text).distances_km - contour.distances_km).max() <= 0.005
    assert [published_from_text(text) for text in (contour.text[:254], "", "1 2 x")] == [None] * 3


def test_it_settles_a_translator_with_no_pattern_height_or_terrain_for_the_station():
    ours_km, station = reach_km(0.25, 30, 40, "F(50,10)"), other(60, erp_kw=6.0, directional=True)
    assert settle(translator(), station, terrain=OWN_GROUND).verdict == "review"
    clear, short = (settle(translator(), published(station, 60 - ours_km + km), terrain=OWN_GROUND) for km in (-1, 1))
    assert [(one.verdict, round(only(one).contour_margin_km, 1), only(one).lacks) for one in (clear, short)] == [
        ("clear", 1, ()),
        ("short", -1, ()),
    ]
    assert "contour_published" in codes(only(clear).note_reason) and not only(clear).protection.is_worst_case
    assert (
        settle(short.proposal.at_erp(short.highest.erp_kw), only(short).station, terrain=OWN_GROUND).verdict == "clear"
    )


@pytest.mark.parametrize(
    "station",
    [
        published(other(60, erp_kw=6.0), 5, (38.6, -98.5)),
        published(other(40, status="allotment"), 5),
        published(other(60, erp_kw=6.0, status="temporary"), 5),
    ],
    ids=["another site", "an allotment", "a temporary authority"],
)
def test_it_is_not_used_for_another_facility(station):
    assert settle(translator(), station, terrain=OWN_GROUND).verdict != "clear"


def test_it_says_nothing_of_a_class_maximum_or_of_interference_received():
    assert settle(ours(), published(other(100, erp_kw=0.1, haat_m=30.0), 5)).verdict == "short"
    reserved = settle(ours(210), published(other(110, 210, erp_kw=6.0, haat_m=100.0, directional=True), 10))
    assert (reserved.verdict, [one.fact for one in only(reserved).lacks]) == ("review", ["pattern"])


def test_it_gives_an_lpfm_the_tier_of_a_translator():
    """73.807(c): 26 km from the lowest tier, and 39 km from the highest."""
    lpfm, station = ours(240, "", "LPFM", erp_kw=0.1, haat_m=30.0), other(35, 240, "", "FM_TRANSLATOR", erp_kw=0.25)
    assert [settle(lpfm, published(station, km), terrain=flat(degrees=0.2)).verdict for km in (7, 14)] == [
        "clear",
        "short",
    ]


def test_it_holds_a_fill_in():
    claimed, primary = translator(280, claims=(Claim("fill_in", "WXYZ", 280),)), other(50, directional=True)
    found = [settle(claimed, published(primary, km), terrain=OWN_GROUND) for km in (60, 55)]
    assert [check_of(one, "74.1201(g)").result for one in found] == ["met", "not met"]


@pytest.mark.parametrize("directional", [False, True])
def test_the_field_that_it_implies_at_a_translator_is_never_too_strong(directional):
    station = other(45, 242, "C1", erp_kw=100.0, haat_m=300.0)
    true_dbu = only(settle(translator(), station)).zone.field_dbu
    vague = published(station._replace(haat_m=None, directional=directional), reach_km(100, 300, 60, "F(50,50)"))
    field_dbu = only(settle(translator(), vague, terrain=OWN_GROUND)).zone.field_dbu
    assert true_dbu - (5 if directional else 0.5) < field_dbu <= true_dbu


def test_a_pattern_that_does_not_give_the_published_contour_is_not_trusted():
    station = other(48, erp_kw=6.0, haat_m=100.0, directional=True, pattern=SOUTHERN_NULL)
    own_km = only(settle(translator(), station)).protection.tightest.theirs.distances_km
    agreeing, turned = (only(settle(translator(), published(station, km))) for km in (own_km, np.roll(own_km, 180)))
    assert (agreeing.verdict, "published_disagrees" in codes(agreeing.note_reason)) == ("clear", False)
    assert (turned.verdict, "published_disagrees" in codes(turned.note_reason)) == ("review", True)


@pytest.mark.parametrize("channel", [240, 210], ids=["73.215", "73.509"])
def test_nor_is_it_trusted_under_73_215_or_where_a_radial_lacks_terrain(channel):
    given = {"erp_kw": 6.0, "haat_m": 100.0, "directional": True, "pattern": SOUTHERN_NULL, "contour_protection": True}
    station = other(100, channel, **given)
    own_km = Neighbours(lambda *at: ground_at(flat(), *at)).party(station).contour(Level(60, "F(50,50)")).distances_km
    station = station._replace(haat_m=None, rcamsl_m=300.0)
    terrain = flat(degrees=1.035)  # it ends within the station's northern radials
    found = [
        settle(ours(channel, erp_kw=2.0), published(station, km), terrain=terrain)
        for km in (own_km, np.roll(own_km, 180))
    ]
    assert [one.verdict for one in found] == ["clear", "review"]
