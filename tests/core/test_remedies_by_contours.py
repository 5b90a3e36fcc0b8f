"""The channel search over terrain, against the single-site check."""

import random

import pytest
from terrains import level_ground, real

from broadcast_spacing.plugin.core.channel_search import best_options, highest_classes, search_channels
from broadcast_spacing.plugin.core.contours.curves import contour_km
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import GroundCache
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.remedies.moves import farthest_km
from broadcast_spacing.plugin.core.remedies.prospect import ON_REQUEST
from broadcast_spacing.plugin.core.remedies.search import search_remedies
from broadcast_spacing.plugin.core.study import Study
from pairs import flat, other
from support import FAR_AWAY, long, rulebook, site, station

CLASS_A = {"erp_kw": 6.0, "haat_m": 100.0}


class Land:
    def __init__(self, book, terrain):
        self.book, self.terrain, self.grounds = book, terrain, GroundCache(terrain)
        self.neighbours = Neighbours(self.grounds.at)

    def facility(self, proposal):
        return study_facility(proposal, self.grounds.at(*proposal.point, proposal.channel), neighbours=self.neighbours)

    def check(self, proposal):
        return Study(self.book, proposal, facility=self.facility(proposal))

    def search(self, proposal):
        return search_remedies(self.book, proposal, self.facility(proposal), self.terrain)


def on_the_plain(proposal, *stations):
    land = Land(rulebook(*stations, *FAR_AWAY), flat())
    return {one.station_class: one for one in land.search(proposal) if one.channel == proposal.channel}


def test_a_short_channel_says_that_73_215_must_be_requested():
    option = on_the_plain(site("FM", 240, "A", erp_kw=1.0, haat_m=100.0), other(110))["A"]
    assert (option.verdict, option.prospect.text) == ("short", "clear by contours; request 73.215")


def test_with_the_request_it_is_clear_by_contours():
    ours = site("FM", 240, "A", erp_kw=1.0, haat_m=100.0, contour_protection=True)
    option = on_the_plain(ours, other(110))["A"]
    assert (option.verdict, option.prospect.text) == ("clear", "clear by contours")
    assert option.margin_km == pytest.approx(-5, abs=0.3) and option.contour_margin_km > 0


def test_a_request_that_would_fail_is_offered_only_at_the_power_that_passes():
    prospect = on_the_plain(site("FM", 240, "A", **CLASS_A), other(95))["A"].prospect
    assert prospect.kind == "clear at less power"
    assert not prospect.is_off_class  # under 100 W, but its contour passes the 6 km of 73.211(a)(3)
    less = site("FM", 240, "A", erp_kw=prospect.remedy.figures["kw"], haat_m=100.0, contour_protection=True)
    assert on_the_plain(less, other(95))["A"].verdict == "clear"


def test_contours_make_a_reserved_channel_short_that_distance_cannot_settle():
    ours, overpowered = site("FM", 205, "A", **CLASS_A), station(120, "FM", 205, "A", erp_kw=100.0, haat_m=400.0)
    assert 205 not in highest_classes(search_channels(rulebook(overpowered, *FAR_AWAY), ours))
    assert on_the_plain(ours, overpowered)["A"].verdict == "short"


def test_a_move_out_of_an_overlap_need_not_leave_the_screen():
    antenna = {"erp_kw": 1.0, "haat_m": 100.0}
    touching_km = contour_km(205, 1.0, 100.0, 60.0) + contour_km(205, 1.0, 100.0, 40.0, "F(50,10)")  # 73.509(a)
    option = on_the_plain(site("FM", 205, "A", **antenna), other(float(touching_km) - 2, 205, **antenna))["A"]
    assert option.prospect.text == "clear if moved 2.4 km south"  # the overlap, the guard and a little more


def test_a_class_that_the_antenna_does_not_suit_is_not_the_highest():
    options = on_the_plain(site("FM", 205, "A", **CLASS_A), station(130, "FM", 205, "A", **CLASS_A)).values()
    assert {one.verdict for one in options} == {"clear"}
    assert best_options(options)[0].station_class == highest_classes(options)[205].station_class == "A"


def test_missing_terrain_is_never_clear_by_contours():
    land = Land(
        rulebook(station(100, "FM", 205, "A", erp_kw=1.0, rcamsl_m=400.0), *FAR_AWAY), level_ground(35.5, -98.5)
    )
    option = next(one for one in land.search(site("FM", 205, "A", **CLASS_A)) if one[:2] == (205, "A"))
    assert (option.verdict, option.prospect.text) == ("review", "needs a contour study")


@pytest.mark.parametrize(
    ("service", "erp_kw", "seed"), [long("FM", 0.8, 1), ("LPFM", 0.05, 2), long("FM_TRANSLATOR", 0.099, 3)]
)
def test_over_the_rockies_each_row_agrees_with_the_check(national, service, erp_kw, seed):
    chance, land, seen = random.Random(seed), Land(national.stating(True), real("rockies")), set()
    for _ in range(1 if service == "FM" else 2):
        point = chance.uniform(37.0, 38.5), chance.uniform(-105.5, -104.5)
        proposal = site(service, 240, "A" if service == "FM" else "", point, erp_kw=erp_kw, height_agl_m=30.0)
        for option in land.search(proposal):
            ours, prospect = (
                proposal._replace(channel=option.channel, station_class=option.station_class),
                option.prospect,
            )
            assert option.verdict == land.check(ours).verdict
            assert (option.verdict == "clear") == (prospect.text in ("clear", "clear by contours"))
            if prospect.kind == ON_REQUEST:
                assert land.check(ours._replace(contour_protection=True)).verdict == "clear"
            if prospect.move:
                assert land.check(ours.moved(*prospect.move[:2])).verdict == "clear"
                assert prospect.move.km <= farthest_km(service)
            seen.add(prospect.kind)
    assert {"clear", "clear if moved", "none"} <= seen
