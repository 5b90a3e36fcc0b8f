"""Waivers, and short spacings that exist already."""

import pytest

from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.rules.claims import open_kinds
from broadcast_spacing.plugin.core.station import Station
from support import KANSAS, north_of, site, station, study


def waived(other):
    return study(site("LPFM", 240, claims=(Claim("second_adjacent_waiver", "WXYZ", 240),)), other)


def test_a_second_adjacent_waiver_turns_short_into_review():
    result = waived(station(5, "FM", 242, "C"))
    assert result.verdict == "review"
    assert "nobody is inside the interference zone" in result.findings[0].note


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


def own_study(other, kind="", own=None, **changes):
    own = own or licence()
    claimed = (Claim(kind, "WXYZ", 240),) if kind else ()
    return study(proposal_of(own)._replace(claims=claimed, **changes), own, other)


def test_a_second_adjacent_pair_short_since_1964_may_move_closer():
    result = own_study(SECOND, "pre_1964", lat=north_of(KANSAS, 10)[0])
    assert result.verdict == "review" and "does not restrict" in result.findings[0].note


@pytest.mark.parametrize("change", [{"lat": north_of(KANSAS, 10)[0]}, {"station_class": "C2"}], ids=["move", "upgrade"])
def test_a_pair_that_is_fully_spaced_today_has_not_been_short_since_1964(change):
    assert own_study(station(35, "FM", 242, "A"), "pre_1964", **change).verdict == "short"


@pytest.mark.parametrize(("kind", "other"), [*HOLDING, ("pre_1964", SECOND)])
def test_a_history_cannot_be_claimed_without_the_licence(kind, other):
    result = study(site("FM", 240, "A", claims=(Claim(kind, "WXYZ", 240),)), other)
    assert result.verdict == "short" and "give its facility id" in result.findings[0].note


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
