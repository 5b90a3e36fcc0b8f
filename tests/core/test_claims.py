"""Waivers, and short spacings that exist already."""

import pytest

from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.rules.claim_kinds import CLAIM_KINDS
from broadcast_spacing.plugin.core.rules.claims import open_kinds
from broadcast_spacing.plugin.core.station import Station
from support import KANSAS, figures, north_of, site, station, study


def waived(other):
    return study(site("LPFM", 240, claims=(Claim("second_adjacent_waiver", "WXYZ", 240),)), other)


def test_a_second_adjacent_waiver_turns_short_into_review():
    result = waived(station(5, "FM", 242, "C"))
    assert result.verdict == "review"
    assert "waiver_claimed" in codes(result.findings[0].note_reason)


@pytest.mark.parametrize(
    "other",
    [station(5, "FM", 241, "C"), station(5, "FM", 240, "C"), station(5, "FM", 242, "C", country="CA")],
    ids=["first adjacent", "co-channel", "foreign"],
)
def test_a_second_adjacent_waiver_eases_nothing_else(other):
    assert waived(other).verdict == "short"


def licence(**more):
    facts = {"call_sign": "KOWN", "facility_id": 7, "erp_kw": 3.0, "haat_m": 100.0, **more}
    return Station(*KANSAS, "FM", 240, station_class="A", **facts)


CO, SECOND, IF = station(100, "FM", 240, "A"), station(20, "FM", 242, "A"), station(5, "FM", 293, "A")
HOLDING = [("pre_1964", CO), ("pre_1989_if", IF), ("authorized_73_215", CO), ("authorized_73_215", SECOND)]
AS_LICENSED = {"short_today", "short_today_claimed"}


def own_study(other, kind="", own=None, **changes):
    own = own or licence()
    claimed = (Claim(kind, "WXYZ", 240),) if kind else ()
    return study(proposal_of(own)._replace(claims=claimed, **changes), own, other)


def test_a_second_adjacent_pair_short_since_1964_may_move_closer():
    result = own_study(SECOND, "pre_1964", lat=north_of(KANSAS, 10)[0])
    assert result.verdict == "review" and "pre_1964_unrestricted" in codes(result.findings[0].note_reason)


@pytest.mark.parametrize("change", [{"lat": north_of(KANSAS, 10)[0]}, {"station_class": "C2"}], ids=["move", "upgrade"])
def test_a_pair_that_is_fully_spaced_today_has_not_been_short_since_1964(change):
    assert own_study(station(35, "FM", 242, "A"), "pre_1964", **change).verdict == "short"


@pytest.mark.parametrize(("kind", "other"), [*HOLDING, ("pre_1964", SECOND)])
def test_a_history_cannot_be_claimed_without_the_licence(kind, other):
    result = study(site("FM", 240, "A", claims=(Claim(kind, "WXYZ", 240),)), other)
    assert result.verdict == "short" and "claim_without_licence" in codes(result.findings[0].note_reason)


def test_a_prior_waiver_does_not_cover_a_higher_class():
    assert own_study(CO, "prior_waiver").verdict == "review"
    assert own_study(CO, "prior_waiver", station_class="C3").verdict == "short"


@pytest.mark.parametrize(
    ("ours", "other", "offered"),
    [
        (site("FM", 240, "A"), CO, {"prior_waiver", "pre_1964", "grandfathered_class_a", "authorized_73_215"}),
        (site("FM", 240, "A"), IF, {"prior_waiver", "pre_1989_if", "grandfathered_class_a"}),
        (site("FM", 240, "C2"), station(90, "FM", 240, "C2"), {"prior_waiver", "pre_1964", "authorized_73_215"}),
        (site("FM", 240, "A"), station(90, "FM", 240, "A", country="CA"), {"prior_waiver"}),
        (site("LPFM", 240), station(9, "FM", 242, "A"), {"existing_lpfm", "second_adjacent_waiver"}),
        (site("LPFM", 240), station(9, "FM", 241, "A"), {"existing_lpfm"}),
    ],
)
def test_only_what_fits_a_finding_is_offered(ours, other, offered):
    assert set(open_kinds(ours, study(ours, other).findings[0].requirement)) == offered


def test_a_station_at_its_own_site_says_that_its_short_spacing_exists():
    result = own_study(CO)
    assert result.verdict == "short"
    assert "short_today" in codes(result.summary_reason) and "short_today" in codes(result.findings[0].note_reason)
    assert figures(result.summary_reason, "claim_open")["rules"] == "73.213, 73.215 or 73.207"
    assert figures(result.findings[0].note_reason, "claim_open")["rules"].startswith("73.213(a), 73.215")


def test_an_if_spacing_is_offered_only_what_covers_it():
    rules = figures(own_study(IF).findings[0].note_reason, "claim_open")["rules"]
    assert "73.213(b)" in rules and "73.213(a)" not in rules and "73.215" not in rules


def test_an_lpfm_station_is_told_of_its_own_rule():
    own = Station(*KANSAS, "LPFM", 240, "KOWN-LP", 7)
    summary = own_study(station(50, "FM", 240, "A"), own=own).summary_reason
    assert "short_today" in codes(summary) and figures(summary, "claim_open")["rules"] == "73.807"


def test_a_shortfall_to_an_application_is_not_called_licensed():
    result = own_study(CO._replace(status="pending"))
    assert AS_LICENSED.isdisjoint(codes([result.summary_reason, result.findings[0].note_reason]))


@pytest.mark.parametrize(("kind", "other"), HOLDING)
@pytest.mark.parametrize("change", [{}, {"erp_kw": 2.0}, {"erp_kw": None, "haat_m": None}], ids=str)
def test_a_history_gives_review_to_the_station_as_licensed(kind, other, change):
    result = own_study(other, kind, **change)
    assert result.verdict == "review" and "short_today_claimed" in codes(result.summary_reason)


CHANGES = {
    "moved 1.0 km": {"lat": KANSAS[0] - 1 / 111},  # away from the other station
    "moved 0.1 km": {"lat": north_of(KANSAS, 0.1)[0]},
    "another class": {"station_class": "C3"},
    "more ERP": {"erp_kw": 3.1},
    "more height": {"haat_m": 101.0},
    "its licensed height is not in the data": {"rcamsl_m": 900.0},
}


@pytest.mark.parametrize(("kind", "other"), HOLDING)
@pytest.mark.parametrize("words", CHANGES)
def test_a_change_stays_short_and_names_its_showing(kind, other, words):
    result = own_study(other, kind, **CHANGES[words])
    note = result.findings[0].note_reason
    assert result.verdict == "short" and AS_LICENSED.isdisjoint(codes([result.summary_reason, note]))
    assert figures(note, "claim_changed")["changes"] == words
    assert figures(note, "claim_changed")["showing"] == CLAIM_KINDS[kind].change_needs != ""


@pytest.mark.parametrize("change", [{"directional": False, "pattern": ""}, {"rotation": 90.0}], ids=str)
def test_giving_up_or_turning_the_licensed_pattern_is_a_change(change):
    own = licence(directional=True, pattern="0:0.5 90:1 180:1 270:1")
    assert own_study(CO, "authorized_73_215", own).verdict == "review"
    assert own_study(CO, "authorized_73_215", own, **change).verdict == "short"


@pytest.mark.parametrize(("kind", "other"), [("pre_1964", IF), ("pre_1989_if", CO), ("authorized_73_215", IF)])
def test_a_history_of_another_relation_does_not_apply(kind, other):
    result = own_study(other, kind)
    assert result.verdict == "short" and "claim_idle" in codes(result.warnings)


def test_an_authorization_that_the_data_denies_does_not_hold():
    own, other = licence(contour_protection=False), CO._replace(contour_protection=False)
    assert own_study(other, "authorized_73_215", own).verdict == "short"


def test_a_fill_in_may_name_a_station_that_is_not_in_the_data():
    result = study(site("FM_TRANSLATOR", 240, claims=(Claim("fill_in", "KAMM", 240),)), SECOND)
    assert "claim_idle" not in codes(result.warnings)
