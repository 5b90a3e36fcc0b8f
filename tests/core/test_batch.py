"""The short cuts of a batch, and of a first study on a channel, leave nothing out."""

import random

import pytest

from broadcast_spacing.plugin.core import batch
from broadcast_spacing.plugin.core.channels import FM_CHANNELS, TV_CHANNELS, service_channels
from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.rulebook import NO_LIMIT, applicant_of
from broadcast_spacing.plugin.core.rules import RULES, links
from broadcast_spacing.plugin.core.rules.claim_kinds import PRE_1964, PRIOR_WAIVER
from broadcast_spacing.plugin.core.station import UNKNOWN_CHANNEL
from broadcast_spacing.plugin.core.study import Study
from support import FAR_AWAY, KANSAS, OHIO, north_of, rulebook, site, station


def told(study):
    return study.proposal, study.verdict, study.limiting, study.findings, study.warnings


def test_a_batch_of_real_sites_in_any_order_is_as_each_alone(national, national_records, monkeypatch):
    monkeypatch.setattr(batch, "_SITES_AT_ONCE", 700)
    chance = random.Random(15)
    alike = [one for one in national_records if (one.channel, one.station_class) == (221, "A")]
    assert len(alike) > 64  # more than are taken together
    sites = [proposal_of(one) for one in chance.sample(national_records, 600) + alike * 2]
    sites = [one._replace(facility_id=None) if chance.random() < 0.3 else one for one in sites]
    chance.shuffle(sites)
    assert list(map(told, batch.studies(national, sites))) == [told(Study(national, one)) for one in sites]


def test_what_is_one_sites_own_counts_against_the_others_of_its_batch():
    book = rulebook(station(100, "FM", 240, "A", facility_id=7), *FAR_AWAY)
    sites = [
        site("FM", 240, "A", facility_id=7),
        site("FM", 240, "A"),
        site("FM", 240, "A", claims=(Claim(PRIOR_WAIVER, "WXYZ", 240, 100.0),)),
        site("FM", 240, "A", facility_id=8),
    ]
    assert [one.verdict for one in batch.studies(book, sites)] == ["clear", "short", "review", "short"]


def test_sites_with_no_station_in_reach_do_not_shift_the_findings_of_the_rest():
    book = rulebook(station(100, "FM", 240, "A"), *FAR_AWAY)
    origins = [(26.0, -98.0), north_of(KANSAS, 400), OHIO, KANSAS, (48.0, -98.0)]
    found = [
        one.limiting and one.limiting.margin_km
        for one in batch.studies(book, [site("FM", 240, "A", one) for one in origins])
    ]
    assert found == [None, pytest.approx(300 - 115, abs=0.1), None, pytest.approx(100 - 115), None]


def test_no_rule_passes_over_a_channel_that_it_relates():
    shortened = [rule for rule in RULES if rule.worth_trying]
    assert shortened
    for rule in shortened:
        for channel in {one for service in rule.services for one in service_channels(service)}:
            others = (UNKNOWN_CHANNEL, *TV_CHANNELS, *FM_CHANNELS)
            related = [other for other in others if rule.relate(channel, other) is not None]
            assert [other for other, _ in rule.related(channel)] == related


@pytest.mark.parametrize(
    "asked", [("FM", 201, "A"), ("FM", 253, "C1"), ("FM", 300, "B"), ("LPFM", 215), ("TV", 14), ("DTV", 6), ("DTV", 36)]
)
def test_a_channels_candidates_are_all_that_its_rules_bind_from_south_to_north(national, asked):
    proposal, stations = site(*asked), national.stations
    applicant = applicant_of(proposal)
    one_by_one = [
        (row, number)
        for rule, other, relation in links(proposal.service, proposal.channel)
        for row in stations.on_channel(other).tolist()
        if (number := national.table(rule, applicant, relation)[stations.kind[row]]) != NO_LIMIT
    ]
    assert one_by_one
    assert list(zip(*national.candidates(applicant, proposal.channel))) == sorted(one_by_one, key=lambda one: one[0])


@pytest.mark.parametrize(("claims", "verdict"), [((), "short"), ((Claim(PRE_1964, "WXYZ", 240),), "review")])
def test_a_verdict_is_the_same_where_no_history_is_told(claims, verdict):
    own = station(0, "FM", 240, "A", facility_id=7, call_sign="KOWN")
    book = rulebook(own, station(100, "FM", 240, "A"), *FAR_AWAY)
    (study,) = batch.studies(book, [proposal_of(own)._replace(claims=claims)], tells_history=False)
    assert study.verdict == verdict
