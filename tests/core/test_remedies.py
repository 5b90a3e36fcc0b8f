"""What it would take to obtain each channel, against the single-site check."""

import pytest
from core.test_agreement import SERVICES, random_sites, toward

from broadcast_spacing.plugin.core.channel_search import best_options, search_channels
from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.remedies.moves import farthest_km
from broadcast_spacing.plugin.core.remedies.prospect import BY_MOVE, BY_WAIVER, BY_WAIVER_AND_REVIEW, CLEAR_HERE
from broadcast_spacing.plugin.core.remedies.search import search_remedies
from broadcast_spacing.plugin.core.study import Study
from plain_study import kilometres
from support import FAR_AWAY, FM_2026, rulebook, shared_stations, site, station

KANSAS_CITY = (39.0997, -94.5786)
WAIVERS = (BY_WAIVER, BY_WAIVER_AND_REVIEW)
OFF_GROUND = {"far_offshore", "off_land", "class_barred_in_zone", "near_zone_line"}


def remedy(proposal, *stations, complete=True):
    options = search_remedies(rulebook(*stations, *FAR_AWAY, complete=complete), proposal)
    return next(one for one in options if one[:2] == (proposal.channel, proposal.station_class)).prospect.text


@pytest.mark.parametrize(
    ("proposal", "others", "expected"),
    [
        (site("FM", 240, "A"), [station(116, "FM", 240, "A")], "clear"),
        (site("FM", 240, "A"), [station(110, "FM", 240, "A")], "clear if moved 4.5 km south"),  # to 114.5 km
        (site("FM", 240, "A"), [station(95, "FM", 240, "A")], "needs a contour study"),  # 73.215(e) needs 92
        (site("FM", 240, "A"), [station(85, "FM", 240, "A")], "none"),
        (site("FM", 205, "A"), [station(85, "FM", 205, "A")], "needs a contour study"),
        (site("LPFM", 240), [station(9, "FM", 242, "C"), station(27, "FM", 238, "A")], "by a second-adjacent waiver"),
        (site("LPFM", 240), [station(9, "FM", 242, "C"), station(30, "FM", 241, "A")], "none"),
        (site("LPFM", 240), [station(9, "FM", 242, "C", country="CA")], "none"),
        (site("LPFM", 240), [station(63, "FM", 240, "A")], "clear if moved 3.5 km south"),  # to 66.5 km
        (site("LPFM", 240), [station(60, "FM", 240, "A")], "none"),
        (site("LPFM", 240), [station(28, "FM_TRANSLATOR", 240)], "needs a contour study"),  # for its tier
        (site("LPFM", 240), [station(28, "FM", 240, "A", status="temporary")], "needs review"),
        (site("FM_TRANSLATOR", 240), [], "needs a contour study"),
        (
            site("LPFM", 240),
            [station(9, "FM", 242, "C"), station(28, "FM_TRANSLATOR", 240)],
            "by a second-adjacent waiver, and review",
        ),
    ],
)
def test_the_remedy_follows_from_the_tables(proposal, others, expected):
    assert remedy(proposal, *others) == expected


def test_a_gap_in_the_data_bars_every_kind_of_clear():
    options = search_remedies(rulebook(station(110, "FM", 240, "A"), complete=False), site("FM", 240, "A"))
    assert not [one for one in options if one.prospect.kind in (*CLEAR_HERE, BY_MOVE)]


def test_no_channel_is_clear_for_a_translator_without_contours():
    book, ours = rulebook(station(9, "FM", 293, "A"), *FAR_AWAY), site("FM_TRANSLATOR", 240, erp_kw=0.25)
    for options in (search_channels(book, ours), search_remedies(book, ours)):
        assert {one.channel: one.verdict for one in options if one.verdict != "review"} == {239: "short", 240: "short"}


def test_a_gap_in_the_data_is_told_with_a_waiver():
    assert remedy(site("LPFM", 240), station(9, "FM", 242, "C"), complete=False).endswith("and review")


def test_a_move_into_another_ring_is_no_remedy():
    north = station(63, "FM", 240, "A")
    south = north._replace(lat=38.0 - 67 / 111, call_sign="KTWO")
    assert remedy(site("LPFM", 240), north, south) == "none"


@pytest.mark.parametrize(
    ("proposal", "is_last"),
    [(site("FM", 240, "A"), True), (site("FM", 205, "A"), False), (site("LPFM", 240), False)],
    ids=["commercial", "reserved", "LPFM"],
)
def test_the_reserved_band_comes_last_only_for_a_commercial_site(proposal, is_last):
    book = rulebook(station(5, "FM", 260, "C"), *FAR_AWAY)
    for options in (search_channels(book, proposal), search_remedies(book, proposal)):
        best = best_options(options)
        assert ({one.channel for one in best[-20:]} == set(range(201, 221))) == is_last
        assert sum(one.is_reserved for one in best) == 20 * is_last


def test_clear_ranks_before_a_waiver_and_a_waiver_before_a_move():
    book = rulebook(station(9, "FM", 242, "C"), station(63, "FM", 280, "A"), *FAR_AWAY)
    order = [one.channel for one in best_options(search_remedies(book, site("LPFM", 240)))]
    assert order.index(260) < order.index(240) < order.index(280) < order.index(242)


def test_kansas_city_is_offered_245_first_by_a_waiver():
    book = rulebook(*shared_stations(FM_2026), complete=False)
    first = best_options(search_remedies(book, site("LPFM", 240, origin=KANSAS_CITY)))[0]
    assert first.channel == 245 and first.prospect.kind in WAIVERS


def test_the_search_can_be_cancelled():
    def cancel(fraction):
        if fraction > 0.5:
            raise CancelledError

    with pytest.raises(CancelledError):
        search_remedies(rulebook(*FAR_AWAY), site("LPFM", 240), progress=cancel)


@pytest.fixture(scope="module", params=SERVICES)
def searched(request, national, national_records):
    """Each row of some seeded searches, with its site."""
    return [
        (option, proposal._replace(channel=option.channel, station_class=option.station_class))
        for proposal in random_sites(national_records, request.param, 4 if request.param == "FM" else 10, 1310)
        for option in search_remedies(national, proposal)
    ]


def test_a_remedy_is_clear_just_where_the_check_is(national, searched):
    for option, proposal in searched:
        assert option.verdict == Study(national, proposal).verdict
        assert (option.prospect.text == "clear") == (option.verdict == "clear")


def test_every_move_ends_where_the_check_is_clear(national, searched):
    moves = [(option.prospect.move, proposal) for option, proposal in searched if option.prospect.move]
    assert moves
    for move, proposal in moves:
        assert Study(national, proposal.moved(move.lat, move.lon)).verdict == "clear"
        assert move.km == pytest.approx(kilometres(*proposal.point, move.lat, move.lon))
        assert move.km <= farthest_km(proposal.service)


def test_no_move_is_much_longer_than_it_need_be(national, searched):
    for move, proposal in [(one.prospect.move, proposal) for one, proposal in searched if one.prospect.move][:40]:
        nearer = (Study(national, proposal.moved(*toward(*proposal.point, 0.9 * move.km, n))) for n in range(19))
        on_land = (one for one in nearer if OFF_GROUND.isdisjoint(codes(one.warnings)))
        assert move.km < 1 or "clear" not in {one.verdict for one in on_land}


def test_every_waiver_lifts_all_that_is_short(national, national_records):
    seen = 0
    for proposal in random_sites(national_records, "LPFM", 3, 807):
        for option in search_remedies(national, proposal):
            ours = proposal._replace(channel=option.channel)
            if option.verdict == "short":
                named = (str(one.station.facility_id or one.station.name) for one in Study(national, ours).conflicts)
                claims = tuple(Claim("second_adjacent_waiver", name, option.channel) for name in named)
                is_lifted = Study(national, ours._replace(claims=claims)).verdict == "review"
                assert is_lifted == (option.prospect.kind in WAIVERS) or option.prospect.move
                seen += is_lifted
    assert seen
