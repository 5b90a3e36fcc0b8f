"""A screen is a bound, what is assumed is tested, and a remedy is a promise."""

import random

import pytest
from terrains import real

from broadcast_spacing.plugin.core.channel_search import search_channels
from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.contours import power
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import GroundCache
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from broadcast_spacing.plugin.core.protection.unknowns import CLASS, MissingInput
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.remedies import moves
from broadcast_spacing.plugin.core.rules.claim_kinds import SHOWINGS
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.core.wording.outcome import showing_for
from pairs import flat, only, other, ours, settle
from plain_contours import destination, reach_km
from support import FAR_AWAY, OHIO, rulebook, site, study

CLASS_A = {"erp_kw": 6.0, "haat_m": 100.0}


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.25, "haat_m": 30.0, **more})


def test_an_assumed_antenna_is_tested_in_the_reserved_band():
    beyond_the_screen = other(120, 210, erp_kw=25.0, haat_m=100.0)
    assert settle(site("FM", 210, "A"), beyond_the_screen).verdict == "short"
    without_terrain = study(site("FM", 210, "A"), beyond_the_screen)
    assert (without_terrain.verdict, codes(without_terrain.doubts)) == ("review", ["within_reach"])
    options = search_channels(without_terrain.rulebook, without_terrain.proposal)
    assert {one.verdict for one in options if 209 <= one.channel <= 211} == {"review"}


def test_an_erp_with_no_height_must_pass_from_the_tallest_mast_of_its_class():
    gap_km = reach_km(1, 100, 60, "F(50,50)") + reach_km(6, 100, 40, "F(50,10)") + 2
    station = other(gap_km, 210, **CLASS_A)
    assert [settle(site("FM", 210, "A", erp_kw=1.0, haat_m=one), station).verdict for one in (100.0, None, -999.0)] == [
        "clear",
        "review",
        "review",
    ]


def test_a_station_with_no_class_may_be_class_b():
    def toward(km, fm_class, origin=OHIO):
        return only(
            settle(translator(origin=origin), other(km, 240, fm_class, origin=origin, erp_kw=50.0, haat_m=150.0))
        )

    assert (toward(85, "B").verdict, toward(85, "").verdict, toward(85, "").lacks) == (
        "short",
        "review",
        (MissingInput(CLASS),),
    )
    assert [toward(km, "").verdict for km in (70, 105)] == ["short", "clear"]


def test_a_known_erp_reaches_at_least_as_far_as_from_30_m_and_a_worst_case_is_called_one():
    touching_km = reach_km(0.25, 30, 60, "F(50,50)") + reach_km(0.25, 30, 40, "F(50,10)")
    near, far = (
        only(settle(translator(), other(touching_km + km, 240, "", "FM_TRANSLATOR", erp_kw=0.25))) for km in (-4.2, 1)
    )
    assert (near.verdict, near.protection.best_km, far.verdict) == ("short", pytest.approx(-4.2, abs=0.02), "review")
    assert all("in the worst case" in one.protection.outcome for one in (near, far))


def test_where_only_a_worst_case_bars_every_power_the_remedy_is_the_power_that_passes_the_best():
    found = settle(translator(), other(26.7, 240, "", "FM_TRANSLATOR", erp_kw=0.25))
    assert (found.verdict, found.highest.erp_kw, found.remedy_reason.code) == ("short", 0, "review_at_less_power")
    assert found.again(found.proposal.at_erp(found.remedy_reason.figures["kw"])).verdict == "review"


def test_a_remedy_names_what_remains():
    found = settle(
        ours(210), other(80, 210, erp_kw=1.0, haat_m=60.0), other(60, 6, "", "DTV", call_sign="KTVS", bearing=180)
    )
    assert found.remedy_reason.code == "review_at_less_power" and "KTVS" in found.remedy_reason.figures["left"]


def test_none_means_that_no_short_move_would_do():
    """73.215(e) needs 92 km between two co-channel Class A stations."""
    remedies = [study(site("FM", 240, "A"), other(km)).remedy_reason for km in (70, 90)]
    assert [one.code for one in remedies] == ["none", "needs_move"]
    assert remedies[1].figures["km"] == pytest.approx(1.5, abs=0.3)


def test_whatever_shapes_a_pattern_is_listed():
    terrain, station = flat(degrees=0.5), other(150, 210, erp_kw=1.0, haat_m=60.0)  # no terrain for the station
    shaped = least_pattern(
        settle(ours(210, "C2", erp_kw=50.0), other(150, 211, erp_kw=3.0, haat_m=60.0), terrain=terrain)
    )
    assert [one.call_sign for one in shaped.stations] == [station.call_sign] and "pattern_by_worst_case" in codes(
        shaped.sentence
    )
    proposal = ours(210, "C2", erp_kw=shaped.erp_kw, pattern=shaped.pattern.text)
    assert only(settle(proposal, *shaped.stations, terrain=terrain)).verdict == "clear"


class Land:
    """The Rockies, with the terrain of any points left out."""

    def __init__(self, blank=()):
        self.terrain = real("rockies")
        grounds = GroundCache(self.terrain)
        self.ground_at = lambda lat, lon, channel: None if (lat, lon) in blank else grounds.at(lat, lon, channel)

    def study(self, proposal, *stations):
        ground = self.ground_at(*proposal.point, proposal.channel)
        facility = study_facility(proposal, ground, neighbours=Neighbours(self.ground_at))
        return Study(rulebook(*stations, *FAR_AWAY), proposal, facility=facility)


def test_a_move_keeps_the_height_above_ground():
    land = Land()
    found = land.study(site("FM", 235, "A", (37.17, -104.5), erp_kw=1.0, rcamsl_m=1889.0))
    there = found.facility.moved(37.1, -104.4, land.terrain)
    assert there.ground.site_m > 1989 and there.heights.height_agl_m == pytest.approx(
        found.facility.heights.height_agl_m, abs=0.01
    )


def seeded_pair(chance):
    """A site, and a station within its class near the distance at which they begin to conflict."""
    origin = chance.uniform(37.3, 38.3), chance.uniform(-105.6, -104.4)
    service, channel, fm_class, erp_kw = chance.choice(
        [("FM", 210, "A", 1.5), ("FM", 240, "A", 1.5), ("FM_TRANSLATOR", 240, "", 0.01), ("LPFM", 210, "", 0.03)]
    )
    proposal = ours(channel, fm_class, service, origin, erp_kw=erp_kw, height_agl_m=chance.uniform(15, 60))
    apart, their_class = chance.choice([0, 1, 1, 2, 3]), chance.choice(["A", "C3", "C2"])
    km = chance.uniform(0.25, 1.2) * (130, 90, 50, 50)[apart] * (1 if service == "FM" else 0.7)
    haat_m = chance.uniform(30, 500)
    most_kw = power.most_erp_kw(power.class_limits("FM", their_class), haat_m)
    antenna = {"erp_kw": round(most_kw * chance.uniform(0.2, 0.9), 3), "haat_m": haat_m}
    if chance.random() < 0.5:
        fields = (f"{azimuth}:{1 if azimuth < 90 else chance.uniform(0.2, 1):.2f}" for azimuth in range(0, 360, 10))
        antenna.update(directional=True, pattern=" ".join(fields), rotation=chance.randrange(360))
    station = other(km, channel + apart, their_class, bearing=chance.uniform(0, 360), origin=origin, **antenna)
    return proposal, station._replace(contour_protection=chance.random() < 0.5)


BLANKS = {
    "erp_kw": None,
    "haat_m": None,
    "pattern": "",
    "contour_protection": None,
    "station_class": "",
    "country": "US/MX",
}


@pytest.mark.parametrize("seed", [1, *(pytest.param(one, marks=pytest.mark.long) for one in (2, 3, 4))])
def test_filling_in_an_unknown_never_overturns_clear_or_short(seed):
    chance, land, seen = random.Random(seed), Land(), set()
    for _ in range(120):
        proposal, station = seeded_pair(chance)
        names = chance.sample([*BLANKS, "its terrain", "all terrain"], chance.choice([1, 1, 2]))
        vague = station._replace(**{name: BLANKS[name] for name in names if name in BLANKS})
        blank = {"its terrain": [station.point], "all terrain": [station.point, proposal.point]}
        before = Land([point for name in names for point in blank.get(name, ())]).study(proposal, vague)
        after = land.study(proposal, station).verdict
        seen.add((before.verdict, after))
        assert before.verdict != "clear" or after == "clear", (proposal, station, names)
        # With no terrain at all a spacing is simply short: 73.215 is then not studied, and the study says so.
        is_unstudied = "request_not_studied" in codes(before.warnings)
        assert before.verdict != "short" or after != "clear" or is_unstudied, (proposal, station, names)
    assert {("clear", "clear"), ("short", "short"), ("review", "clear"), ("review", "short")} <= seen


def followed(land, found, stations):
    """The study after doing what its remedy says, and the verdicts that the remedy promises."""
    remedy, proposal = found.remedy_reason, found.proposal
    said = set(codes(remedy))
    if "kw" in remedy.figures:
        proposal = proposal.at_erp(remedy.figures["kw"])
    if remedy.figures.get("request") or "clear_on_request" in said:
        proposal = proposal._replace(contour_protection=True)
    if said & {"by_waiver", "by_no_population", "by_tv6_waiver"}:
        kinds = {(showing_for(one), one.station.call_sign) for one in found.conflicts}
        proposal = proposal._replace(claims=tuple(Claim(*one, proposal.channel) for one in kinds if one[0] in SHOWINGS))
    return land.study(proposal, *stations), "clear" if remedy.code.startswith("clear") else "review"


@pytest.mark.parametrize("seed", [1, *(pytest.param(one, marks=pytest.mark.long) for one in (2, 3, 4))])
def test_following_a_remedy_gives_what_it_names(seed):
    chance, land, seen = random.Random(seed), Land(), set()
    for _ in range(100):
        proposal, station = seeded_pair(chance)
        proposal = proposal._replace(contour_protection=chance.random() < 0.5)
        six = other(100, 6, "", "DTV", origin=proposal.point, call_sign="KSIX", erp_kw=3.0, haat_m=100.0)
        stations = [station, *([six] if chance.random() < 0.2 else [])]
        found = land.study(proposal, *stations)
        remedy = found.remedy_reason
        seen.add(remedy.code)
        if remedy.code in ("none", "needs_move"):
            km = remedy.figures.get("km", moves.farthest_km(proposal.service)) * 0.99
            worst = next(one for one in found.conflicts if one.verdict == "short" and not showing_for(one))
            away = proposal.moved(*destination(*proposal.point, worst.azimuth + 180, km))
            assert land.study(away.at_erp(0.001)._replace(contour_protection=True), *stations).verdict != "clear"
        elif remedy.code not in ("untold", "needs_pattern_or_move"):
            there, promised = followed(land, found, stations)
            assert there.verdict == promised, (proposal, stations, remedy)
            assert all(one.result != "not met" for one in assessment_of(there).of_stations)
        if found.verdict != "clear" and (move := moves.cleared_by_move(found, land.terrain)):
            assert land.study(proposal.moved(*move[0][:2]), *stations).verdict == "clear"
    assert {"none", "clear_at_less_power", "by_no_population", "by_waiver"} <= seen
