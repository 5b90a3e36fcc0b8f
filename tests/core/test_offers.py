"""The search for each channel's best facility, against the curves, the tables and the single check."""

import random

import pytest
from terrains import level_ground, real

from broadcast_spacing.plugin.core import communities
from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.contours.curves import contour_km
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import GroundCache
from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.core.offers import words
from broadcast_spacing.plugin.core.offers.offer import Offer
from broadcast_spacing.plugin.core.offers.ranking import ranked
from broadcast_spacing.plugin.core.offers.search import ChannelSearch
from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.core.wording.outcome import showing_for
from pairs import flat, other
from support import FAR_AWAY, long, rulebook, site

CLASS_A = {"erp_kw": 6.0, "haat_m": 100.0}


class Land:
    def __init__(self, book, terrain):
        self.book, self.terrain, self.grounds = book, terrain, GroundCache(terrain)
        self.neighbours = terrain and Neighbours(self.grounds.at)

    def facility(self, proposal):
        own, ground = self.book.stations.of_facility(proposal.facility_id), self.grounds.at(*proposal.point, 240)
        return study_facility(proposal, ground, own=own, neighbours=self.neighbours) if self.terrain else None

    def check(self, proposal):
        return Study(self.book, proposal, facility=self.facility(proposal))

    def search(self, proposal, band="all"):
        return ChannelSearch(self.book, proposal, self.facility, self.terrain, band)

    def offers(self, proposal, band="all"):
        return {one.channel: one for one in self.search(proposal, band).all_offers()}


def plain_with(*stations):
    return Land(rulebook(*stations, *FAR_AWAY), flat())


def reserved(*stations, mast_m=100.0):
    return plain_with(*stations).offers(site("FM", 240, "A", height_agl_m=mast_m), "reserved")


def test_an_empty_band_offers_the_highest_class_that_the_height_suits():
    # 73.211: Class C0 needs 300 m and C 451 m, and C1 has its 100 kW up to 299 m.
    # 1.1310: 33.41 x 200 kW / (98 m)² is 696 µW/cm², of the 200 allowed; from 320 m it is 66.
    for mast_m, fm_class, takes in ((100.0, "C1", "RF study"), (320.0, "C0", "nothing"), (500.0, "C", "nothing")):
        offers = reserved(mast_m=mast_m)
        assert list(offers) == list(range(201, 221))
        assert {(one.site.station_class, one.erp_kw, one.takes) for one in offers.values()} == {(fm_class, 100, takes)}


def test_a_reserved_channel_has_the_power_whose_contours_just_keep_apart_and_more_with_a_pattern():
    theirs = {"erp_kw": 1.0, "haat_m": 100.0}
    touching_km = contour_km(205, 10.0, 100.0, 40.0, "F(50,10)") + contour_km(205, 1.0, 100.0, 60.0)  # 73.509(a)
    offer = reserved(other(float(touching_km) + 0.3, 205, **theirs))[205]
    assert (offer.plain.site.station_class, offer.plain.takes) == ("C3", "nothing")
    assert offer.plain.erp_kw == pytest.approx(10.0, abs=0.5)
    assert (offer.site.station_class, offer.erp_kw, offer.takes) == (
        "C1",
        100,
        "pattern, RF study",
    )  # 10 dB, of 73.316's 15


def test_a_short_spacing_is_offered_under_73_215_down_to_its_floor_and_no_nearer():
    def on_240(km):
        return plain_with(other(km)).search(site("FM", 240, "A", height_agl_m=100.0)).on_channel(240)

    # Class A to A: 115 km by 73.207(b), and 92 km by 73.215(e). C3 to A: 142 and 119.
    assert (on_240(116).site.station_class, on_240(116).erp_kw, on_240(116).takes) == ("A", 6, "nothing")
    assert on_240(105).plain.takes == "73.215" and on_240(105).plain.erp_kw < 6
    assert (on_240(85).standing, on_240(85).least_move_km) == ("closed", pytest.approx(6.5, abs=0.3))
    assert (on_240(60).takes, on_240(60).erp_kw, on_240(60).site.erp_kw) == ("closed", None, 6)


def test_a_move_is_offered_with_the_power_at_its_end():
    land = plain_with(other(65.0))  # 73.807(a): 67 km to a co-channel Class A
    offer = land.offers(site("LPFM", 240, height_agl_m=30.0))[240]
    assert (offer.standing, offer.erp_kw, offer.move.km) == ("open", 0.1, pytest.approx(1.5, abs=0.2))
    assert offer.site.point == offer.move[:2] and land.check(offer.site).verdict == "clear"


def test_without_terrain_it_gives_the_class_and_no_power():
    land = Land(rulebook(other(150.0), *FAR_AWAY), None)  # 73.207(b): 142 km for C3 to A, and 166 km for C2
    offers = land.offers(site("FM", 240, "A", erp_kw=3.0))
    assert (offers[240].site.station_class, offers[240].erp_kw, offers[240].standing) == ("C3", None, "open")
    assert "by distance" in words.count_text(list(offers.values()))


def test_a_translator_without_terrain_is_never_open():
    offers = Land(rulebook(other(150.0), *FAR_AWAY), None).offers(site("FM_TRANSLATOR", 240, height_agl_m=30.0))
    assert {(one.standing, one.takes) for one in offers.values()} == {("review", "a contour study")}


def test_incomplete_data_opens_no_channel():
    land = Land(rulebook(other(150.0), complete=False), flat())
    offers = land.offers(site("LPFM", 240, height_agl_m=30.0))
    assert {one.standing for one in offers.values()} == {"review"}


def test_a_station_without_terrain_holds_the_power_down_and_is_named():
    beyond = other(150.0, 205, erp_kw=1.0, rcamsl_m=400.0)
    land = Land(rulebook(beyond, *FAR_AWAY), level_ground(36.0, -98.5))
    offer = land.offers(site("FM", 205, "A", height_agl_m=100.0), "reserved")[205]
    assert offer.terrain_wanted == (beyond,) and offer.plain.erp_kw < reserved(beyond)[205].plain.erp_kw


def test_the_reserved_band_comes_last_unless_the_applicant_is_noncommercial():
    land, bare = Land(rulebook(*FAR_AWAY), None), site("FM", 240, "A")
    assert list(land.offers(bare))[80:] == list(range(201, 221))
    assert next(iter(land.offers(bare._replace(noncommercial=True)))) == 201
    assert {one.standing for one in land.offers(bare._replace(noncommercial=False), "reserved").values()} == {"closed"}


def test_a_licensed_station_has_its_minor_changes_first():
    own = other(0.0, 240, facility_id=7, **CLASS_A)
    offers = list(plain_with(own).offers(proposal_of(own), "non-reserved").values())
    minor = {237, 238, 239, 240, 241, 242, 243, 293, 294}  # 73.3573(a)(1): three channels, or 53 or 54
    assert {(one.channel, one.change) for one in offers[:9]} == {(channel, "minor") for channel in minor}
    assert {one.change for one in offers[9:]} == {"review"}


def test_what_takes_more_must_give_more_to_rank_ahead():
    def offer(channel, km2, **more):
        return Offer(site("FM", channel, "A", **more), "open", 6.0, area_km2=km2)

    offers = [offer(230, 1000), offer(231, 1100, pattern="0:1"), offer(232, 2000, pattern="0:1")]
    assert [one.channel for one in ranked(offers)] == [232, 230, 231]
    counted = [one._replace(people=people) for one, people in zip(offers, (9000, 100, 100))]
    assert ranked(counted)[0].channel == 230
    assert ranked([*counted[:2], offers[2]])[0].channel == 232  # one that is not counted must not rank as empty


def test_a_search_stops_when_it_is_cancelled():
    def cancel(share):
        if share > 0.1:
            raise CancelledError

    found = []
    with pytest.raises(CancelledError):
        found.extend(plain_with().search(site("LPFM", 240, height_agl_m=30.0)).offers(cancel))
    assert 0 < len(found) < 20


@pytest.fixture(scope="module")
def rockies(national):
    return Land(national.stating(True), real("rockies"))


@pytest.fixture(scope="module")
def of_2026():
    from support import FM_2026, shared_stations

    return Land(rulebook(*shared_stations(FM_2026)), real("rockies"))


def at(town, service, **more):
    (place,) = communities.named(town, "CO")
    return site(service, 240, "A" if service == "FM" else "", (place.lat, place.lon), **more)


def test_canon_city_has_279_at_less_power_or_with_a_pattern(of_2026):
    offer = of_2026.search(at("Cañon City", "FM_TRANSLATOR", height_agl_m=30.0)).on_channel(279)
    assert (offer.plain.erp_kw, offer.patterned.erp_kw) == (pytest.approx(0.059, abs=0.002), 0.25)  # case E2


def test_la_junta_has_more_than_class_a_on_217(of_2026):
    best = next(iter(of_2026.offers(at("La Junta", "FM", height_agl_m=100.0), "reserved").values()))
    assert best.channel == 217 and best.erp_kw >= 50 and best.site.noncommercial  # case E3


def test_pueblo_ranks_the_smaller_zone_first(of_2026):
    offers = of_2026.offers(at("Pueblo", "LPFM", height_agl_m=30.48))
    assert [offers[one].zone_radius_m for one in (223, 222)] == pytest.approx([81, 167], rel=0.03)  # case E4
    assert list(offers).index(223) < list(offers).index(222)


def claimed(study):
    wanted = [one for one in study.conflicts if showing_for(one)]
    claims = (Claim(showing_for(one), str(one.station.facility_id), one.proposal.channel) for one in wanted)
    return study.proposal._replace(claims=tuple(claims))


@pytest.mark.parametrize(("service", "seed"), [("FM_TRANSLATOR", 3), ("LPFM", 2), long("FM", 1), long("FM", 4)])
def test_taking_an_offer_gives_what_it_says(rockies, service, seed):
    chance = random.Random(seed)
    point = chance.uniform(37.0, 38.5), chance.uniform(-105.5, -104.0)
    offers = rockies.offers(site(service, 240, "A" if service == "FM" else "", point, height_agl_m=40.0)).values()
    assert {"open", "closed"} <= {one.standing for one in offers}
    for offer in (each for one in offers for each in (one, one.other) if each):
        study = rockies.check(offer.site)
        if offer.standing == "open" and offer.showings:
            left = [one for one in assessment_of(rockies.check(claimed(study))).checks if one.counts]
            assert {one.rule for one in left if one.result not in ("met", "requested")} <= {"73.807(e)"}
        elif offer.standing == "open":
            assert (assessment_of(study).outcome, study.proposal.erp_kw) == ("met", offer.erp_kw)
        elif not offer.showings:
            assert assessment_of(study).outcome == {"review": "not established", "closed": "not met"}[offer.standing]
        if offer.standing == "open" and not offer.has_pattern and service != "LPFM":
            assert offer.erp_kw == study.highest.fileable_kw
        if offer.takes == "closed" and service != "LPFM":
            assert not study.highest.erp_kw
