"""The outcome is the worst of the checks, and the verdict stays that of the other stations."""

import pytest
from shapely.geometry import Point

from broadcast_spacing.plugin.core.checks.assessment import assessment_of, standing_of
from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.study import Study
from pairs import check_of, flat, neighbours_on, only, other, ours, settle
from plain_contours import reach_km
from support import FAR_AWAY, KANSAS, OHIO, north_of, rulebook, site, station, study

NEAR_MEXICO = (31.9, -110.97)  # 62 km from it
TOWN = Community(place_of("Town", "KS", Point(KANSAS[::-1]).buffer(0.02), "a test"))


def outcome(found):
    assert standing_of(found).outcome == assessment_of(found).outcome
    return assessment_of(found).outcome


def in_town(proposal, *stations, community=TOWN):
    book, terrain = rulebook(*stations, *FAR_AWAY), flat()
    ground, own = ground_at(terrain, *proposal.point, proposal.channel), book.stations.of_facility(proposal.facility_id)
    return Study(
        book, proposal, facility=study_facility(proposal, ground, community, own, None, (), neighbours_on(terrain))
    )


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.25, "height_agl_m": 30.0, **more})


@pytest.mark.parametrize("studied", [study, settle], ids=["without terrain", "with it"])
@pytest.mark.parametrize(
    ("proposal", "rule"),
    [
        (site("FM", 240, "A", erp_kw=50.0), "73.211"),
        (ours(erp_kw=6.0, haat_m=200.0), "73.211"),
        (ours(erp_kw=1.0, erp_v_kw=8.0), "73.211"),
        (ours(240, "", "LPFM", erp_kw=0.1, haat_m=300.0), "73.811"),
        (ours(240, "", "LPFM", NEAR_MEXICO, erp_kw=0.1, haat_m=30.0), "73.807(g)"),
        (ours(240, "B", erp_kw=50.0), "73.210"),
        (ours(210, noncommercial=False), "73.501"),
    ],
)
def test_a_facility_that_the_rules_bar_is_not_met_though_no_station_is_near(studied, proposal, rule):
    found = studied(proposal)
    assert (found.verdict, outcome(found), check_of(found, rule).result) == ("clear", "not met", "not met")


def test_near_mexico_the_highest_lpfm_power_is_50_w():
    found = settle(ours(240, "", "LPFM", NEAR_MEXICO, erp_kw=0.1, haat_m=30.0))
    assert found.highest.erp_kw == 0.05 and outcome(found.again(found.proposal.at_erp(0.05))) == "met"


def test_a_translators_power_and_channel_reach_the_outcome():
    assert [outcome(settle(translator(height_agl_m=metres))) for metres in (100.0, 300.0)] == ["met", "not met"]
    kinds = [check_of(settle(translator(210, noncommercial=one)), "74.1202").result for one in (True, None, False)]
    assert kinds == ["met", "not studied", "not met"] and outcome(settle(translator(noncommercial=False))) == "met"


def test_an_assumed_height_passes_no_check_and_is_named_beside_the_outcome():
    found = assessment_of(settle(site("LPFM", 240)))
    assert (found.outcome, [one.rule for one in found.unstudied]) == ("met", ["73.811"])
    assert check_of(in_town(site("FM", 240, "A", erp_kw=6.0)), "73.315(a)").result == "not studied"
    assert outcome(in_town(site("FM", 240, "A", north_of(KANSAS, 60)))) == "not established"


def test_coverage_reaches_the_outcome():
    edge_km = reach_km(6, 100, 70, "F(50,50)")
    near, far = (in_town(ours(origin=north_of(KANSAS, edge_km + km))) for km in (-3, 3))
    assert [(one.verdict, outcome(one)) for one in (near, far)] == [("clear", "met"), ("clear", "not met")]


LICENCE = Station(*KANSAS, "FM", 240, "KOLD", 7, "A", community="Town", state="KS", erp_kw=6.0, haat_m=100.0)
UPGRADE = ours(240, "C3", facility_id=7, community="Town", state="KS", erp_kw=6.1)


@pytest.mark.parametrize(
    ("km", "result", "elsewhere"), [(143, "met", False), (135, "met", True), (120.5, "not met", True)]
)
def test_an_upgrade_needs_an_allotment_site(km, result, elsewhere):
    """Class C3 needs 142 km from a co-channel Class A, and its 70 dBu contour reaches 23.2 km."""
    found = assessment_of(in_town(UPGRADE, LICENCE, station(km, "FM", 240, "A")))
    there = found.allotment.study
    assert (found.allotment.check.result, there is not None, found.change.kind) == (result, elsewhere, "minor")
    if there:
        assert there.verdict == "clear" and there.facility.antenna.erp_kw == 25


def test_73_215_does_not_stand_in_for_an_allotment_site():
    weak = {"erp_kw": 0.1, "haat_m": 30.0, "contour_protection": True}
    ring = [other(125, bearing=bearing, call_sign=f"K{bearing}", **weak) for bearing in range(0, 360, 60)]
    found = in_town(UPGRADE, LICENCE, *ring)
    assert (found.verdict, outcome(found), codes(check_of(found, "73.203").note)) == (
        "clear",
        "not met",
        ["allotment_no_ground"],
    )


def test_a_chosen_allotment_site_is_judged_as_it_stands():
    def chosen(km):
        point = dict(zip(("allotment_lat", "allotment_lon"), (KANSAS[0] - km / 111, KANSAS[1])))
        return assessment_of(in_town(UPGRADE._replace(**point), LICENCE, station(135, "FM", 240, "A"))).allotment

    assert [(one.is_chosen, one.check.result) for one in map(chosen, (3, 10, 30))] == [
        (True, "not met"),
        (True, "met"),
        (True, "not met"),
    ]


def test_without_an_outline_an_allotment_site_is_not_established():
    named = UPGRADE._replace(community="Great Bend", lat=38.36, lon=-98.8)
    licence = LICENCE._replace(community="GREAT BEND", lat=38.36, lon=-98.8)
    found = study(named, licence, station(135, "FM", 240, "A", origin=named.point))
    assert check_of(found, "73.203").result == "not established"


def test_a_plain_move_and_a_new_station_need_no_allotment_site():
    moved = ours(origin=north_of(KANSAS, 5), facility_id=7)
    assert assessment_of(in_town(moved, LICENCE)).allotment is None
    assert assessment_of(in_town(ours()))[2:] == (None, None)


def test_a_new_community_must_be_mutually_exclusive_with_the_licence():
    sites = (ours(origin=north_of(KANSAS, km), facility_id=7, community="Other") for km in (100, 120))
    assert [assessment_of(study(one, LICENCE)).change.kind for one in sites] == ["minor", "major"]


def fill_in(km, primary_class="A", origin=KANSAS, **primary):
    claimed = translator(280, origin=origin, claims=(Claim("fill_in", "WXYZ", 280),))
    given = {"erp_kw": 6.0, "haat_m": 100.0, **primary}
    return check_of(settle(claimed, other(km, 240, primary_class, origin=origin, **given)), "74.1201(g)").result


@pytest.mark.parametrize(("primary_class", "origin", "dbu"), [("A", KANSAS, 60), ("B1", OHIO, 57), ("B", OHIO, 54)])
def test_a_fill_in_stays_inside_its_primary_at_the_primarys_level(primary_class, origin, dbu):
    room_km = reach_km(6, 100, dbu, "F(50,50)") - reach_km(0.25, 30, dbu, "F(50,50)")
    assert [fill_in(room_km + km, primary_class, origin) for km in (-0.1, 0.1)] == ["met", "not met"]


def test_a_fill_in_is_not_established_against_a_pattern_that_is_not_known():
    assert [fill_in(km, directional=True) for km in (1, 15, 30)] == ["met", "not established", "not met"]


def test_a_fill_in_for_an_am_station_stays_within_40_km():
    def result(km):
        claim = Claim("fill_in", "KAM", 240, None, *north_of(KANSAS, km))
        return check_of(settle(translator(claims=(claim,))), "74.1201(g)").result

    own_km = reach_km(0.25, 30, 60, "F(50,50)")
    assert [result(40 - own_km + km) for km in (-0.2, 0.2)] == ["met", "not established"]


STRONG = {"erp_kw": 100.0, "haat_m": 300.0}
NO_POPULATION = (Claim("no_population", "WXYZ", 240),)


@pytest.mark.parametrize("channel", [242, 243])
def test_overlap_with_nobody_in_it_is_requested(channel):
    near, far = other(5, channel, "C1", **STRONG), other(40, channel, "C1", **STRONG)
    unclaimed = [settle(translator(), one) for one in (near, far)]
    assert [(one.verdict, outcome(one), one.remedy_reason.code) for one in unclaimed] == [
        ("review", "not established", "by_no_population"),
        ("short", "not met", "by_no_population"),
    ]
    claimed = [settle(translator(claims=NO_POPULATION), one) for one in (near, far)]
    assert [(one.verdict, outcome(one)) for one in claimed] == [("review", "requested")] * 2


def test_no_population_excuses_no_nearer_channel():
    found = settle(translator(claims=NO_POPULATION), other(5, 241, "C1", **STRONG))
    assert (found.verdict, outcome(found), only(found).waiver) == ("short", "not met", None)


@pytest.mark.parametrize("service", ["FM_TRANSLATOR", "LPFM"])
@pytest.mark.parametrize("more", [{}, {"occupied_floor_m": 12.0}, {"vertical_pattern": "0:1 30:0.8 60:0.4 90:0.1"}])
def test_the_least_height_and_the_most_power_keep_the_zone_above_people(service, more):
    def zone(**changes):
        proposal = ours(240, "", service, **{"erp_kw": 0.1, "height_agl_m": 20.0, **more, **changes})
        return only(settle(proposal, other(30, 242, "C1", **STRONG))).zone

    found = zone()._replace(least_erp_kw=0.0)
    is_too_little = service == "LPFM" and found.most_erp_kw < 0.045  # 73.811 asks for about 50 W from this low
    assert zone().most_erp_kw == (0 if is_too_little else found.most_erp_kw)
    assert not found.is_favourable and found.most_erp_kw > 0
    assert [zone(height_agl_m=found.least_height_m + metres).is_favourable for metres in (0.1, -0.1)] == [True, False]
    assert [zone(erp_kw=found.most_erp_kw + kw).is_favourable for kw in (0, 0.002)] == [True, False]
    assert zone(erp_kw=found.most_erp_kw).clearance_m > more.get("occupied_floor_m", 0)


def test_the_zone_goes_by_the_stronger_polarization():
    zones = [
        only(settle(translator(**one), other(5, 242, "C1", **STRONG))).zone
        for one in ({}, {"erp_kw": 0.01, "erp_v_kw": 0.25})
    ]
    assert zones[0].radius_km == zones[1].radius_km


@pytest.mark.parametrize(
    ("service", "verdict"), [("TV", "clear"), ("DTV", "review"), ("LPTV", "review"), ("CLASS_A", "review")]
)
def test_only_analog_full_power_channel_6_is_cleared_by_contours(service, verdict):
    found = settle(translator(210, noncommercial=True), other(120, 6, "", service, erp_kw=3.0, haat_m=100.0))
    assert (found.verdict, only(found).limit.rule, only(found).contour_margin_km > 30) == (verdict, "74.1205(c)", True)


def test_an_lpfm_waiver_toward_channel_6_goes_by_the_same_contours():
    def lpfm(km, *claims):
        proposal = ours(210, "", "LPFM", erp_kw=0.1, haat_m=30.0, claims=claims)
        found = settle(proposal, other(km, 6, "", "DTV", erp_kw=3.0, haat_m=100.0))
        return found.verdict, outcome(found)

    claim = Claim("tv6_waiver", "WXYZ", 210)
    assert [lpfm(100), lpfm(100, claim)] == [("review", "not established"), ("review", "requested")]
    assert [lpfm(20), lpfm(20, claim)] == [("short", "not met"), ("review", "not established")]


def test_channel_200_has_its_own_test_toward_channel_6():
    proposal, tv = ours(200, "D", erp_kw=0.01, haat_m=30.0), other(150, 6, "", "TV", erp_kw=100.0, haat_m=300.0)
    assert "class_d_on_200" in codes(study(proposal, tv).doubts)
    found = (study(proposal._replace(station_class="A"), tv), settle(proposal, tv))
    assert [(only(one).limit.rule, one.verdict) for one in found] == [("73.525(f)", "review"), ("73.525(f)", "short")]


def test_heights_that_disagree_are_questioned_and_kept():
    """The terrain is 200 m high."""
    by_terrain = settle(ours(height_agl_m=95.0, rcamsl_m=290.6))
    assert "heights_against_terrain" in codes(by_terrain.warnings) and by_terrain.proposal.height_agl_m == 95
    surveyed = settle(ours(height_agl_m=95.0, rcamsl_m=290.6, ground_m=195.6))
    assert surveyed.facility.heights.height_agl_m == pytest.approx(95) and not surveyed.facility.height_questions
    at_odds = settle(ours(height_agl_m=95.0, rcamsl_m=290.6, ground_m=210.0))
    assert "heights_against_survey" in codes(at_odds.warnings) and outcome(at_odds) == "not established"


def test_an_antenna_above_its_structure_is_never_met():
    fitting, above = (settle(ours(erp_kw=3.0, height_agl_m=95.0, structure_m=metres)) for metres in (100.0, 60.0))
    assert "antenna_above_structure" in codes(above.warnings)
    assert (outcome(fitting), outcome(above)) == ("met", "not established")


def test_a_registration_number_is_not_taken_on_trust():
    assert check_of(study(ours(height_agl_m=95.0, asrn="1234567")), "17.4").result == "not studied"


def test_a_surveyed_elevation_wins_over_the_terrain_and_stays_behind_in_a_move():
    proposal = ours(height_agl_m=50.0, ground_m=220.0, asrn="1234567", structure_m=60.0)
    assert settle(proposal).facility.heights == (270, 50, 70)
    moved = proposal._replace(height_agl_m=None, rcamsl_m=270.0).moved(*north_of(KANSAS, 1))
    assert (moved.height_agl_m, moved.rcamsl_m, moved.ground_m, moved.asrn, moved.structure_m) == (
        50,
        None,
        None,
        "",
        None,
    )


def test_exposure_over_the_limit_needs_a_closer_study_and_a_vertical_pattern_may_give_it():
    low = ours(erp_kw=6.0, height_agl_m=30.0)
    results = [
        check_of(study(low._replace(vertical_pattern=pattern)), "1.1310").result
        for pattern in ("", "0:1 20:0.5 40:0.3 90:0.2", "0:1 20:0.5", "0:1 20:x")
    ]
    assert results == ["not established", "met", "not established", "not established"]
    assert outcome(study(low)) == "met"


def test_at_a_shared_site_only_a_twentieth_of_the_limit_passes():
    tenant = station(0.05, "FM", 280, "A")
    found = [check_of(study(ours(erp_kw=kw, height_agl_m=90.0), tenant), "1.1310").result for kw in (1.0, 6.0)]
    assert found == ["met", "not established"]


def test_a_ground_elevation_far_below_the_terrain_clears_nothing():
    station = other(65, erp_kw=6.0, haat_m=100.0)
    sites = (translator(height_agl_m=100.0, ground_m=metres) for metres in (200.0, 0.0))
    assert [settle(one, station).verdict for one in sites] == ["short", "review"]
    assert outcome(settle(ours(erp_kw=0.1, height_agl_m=30.0, ground_m=656.0))) == "not established"


def test_heights_at_odds_make_no_change_minor():
    licence = Station(*KANSAS, "FM", 205, "KOLD", 7, "A", erp_kw=0.15, height_agl_m=20.0, haat_m=600.0)
    moved = ours(205, origin=north_of(KANSAS, 28), facility_id=7, erp_kw=0.1, height_agl_m=30.0)
    assert assessment_of(settle(moved, licence)).change.kind == "review"


def test_an_fm_primary_is_not_taken_for_an_am_site_and_a_reserved_translator_goes_by_60_dbu():
    primary = other(27, erp_kw=6.0, haat_m=100.0)
    claimed = translator(280, claims=(Claim("fill_in", "WXYZ", 280, None, *primary.point),))
    assert check_of(settle(claimed, primary), "74.1201(g)").result == "not met"
    class_b = other(50, 240, "B", origin=OHIO, erp_kw=50.0, haat_m=150.0)
    sites = (translator(one, origin=OHIO, claims=(Claim("fill_in", "WXYZ", one),)) for one in (280, 215))
    assert [check_of(settle(one, class_b), "74.1201(g)").result for one in sites] == ["met", "not met"]


def test_an_antenna_is_no_higher_than_its_structure_for_exposure_and_an_assumed_erp_passes_no_class():
    assert check_of(study(ours(erp_kw=3.0, height_agl_m=90.0, structure_m=9.0)), "1.1310").result == "not established"
    assert check_of(settle(ours(erp_kw=None, haat_m=600.0)), "73.211").result == "not studied"
