"""What a finding says must be true as it is printed."""

import pytest

from broadcast_spacing.plugin.core.channel_search import search_channels
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.siting import area_to_locate
from support import FAR_AWAY, rulebook, site, station, study


@pytest.mark.parametrize(
    ("call", "country", "verdict"),
    [("DDKDDM", "US", "review"), ("DWOPR-FM", "US", "review"), ("KDDM", "US", "short"), ("DKAB", "MX", "short")],
)
def test_a_call_sign_marked_as_deleted_is_for_review(call, country, verdict):
    result = study(site("FM", 240, "A"), station(50, "FM", 240, "A", call_sign=call, country=country))
    assert (result.verdict, "record_deleted" in codes(result.limiting.note_reason)) == (verdict, verdict == "review")


def test_a_modification_is_protected_but_not_called_authorized():
    finding = study(site("FM", 240, "A"), station(50, "FM", 240, "A", status="permit", fcc_status="MOD")).limiting
    assert (finding.verdict, finding.station.status_text) == ("short", "modification")
    assert "authorized" not in finding.sentence


def test_a_shortfall_to_a_translator_of_unknown_tier_is_a_range():
    """73.807(c) requires 26, 32 or 39 km."""
    result = study(site("LPFM", 240), station(24.97, "FM_TRANSLATOR", 240, "D"))
    assert "by 1.03 to 14.03 km" in result.summary_reason
    assert "requires 26 to 39 km: short by 1.03 to 14.03 km" in result.limiting.sentence


@pytest.mark.parametrize(
    ("km", "distance", "margin"),
    [(114.497, "114.497", "-0.503"), (114.49996, "114.49996", "-0.50004"), (114.503, "114.50", "-0.50")],
)
def test_a_distance_has_enough_digits_to_show_which_way_it_rounds(km, distance, margin):
    finding = study(site("FM", 240, "A"), station(km, "FM", 240, "A")).limiting
    assert (finding.distance_text, finding.margin_text) == (distance, margin)
    assert f"is {distance} km away" in finding.sentence


def test_canadian_ground_is_not_said_to_be_in_a_zone_that_bars_the_class():
    assert "area_barred_zone" not in codes(
        area_to_locate(rulebook(*FAR_AWAY), site("FM", 298, "B", (42.3578, -83.0639)), 50).summary
    )


def test_ground_that_is_left_out_is_named():
    area = area_to_locate(rulebook(*FAR_AWAY), site("FM", 240, "B", (38.63, -90.0)), 60)
    assert "The ground in Zone II, to the west, is left out" in area.summary


@pytest.mark.parametrize(("km", "is_named"), [(209.52, True), (209.4, False)])
def test_the_3_kw_row_is_named_as_a_remedy_toward_mexico(km, is_named):
    """73.207(b)(3): 210 km from a Class C at 3 kW, and 226 km at 6 kW."""
    result = study(site("FM", 277, "A"), station(km, "FM", 277, "C", country="MX"))
    assert result.verdict == "short"
    assert ("3 kW row needs 210 km" in result.limiting.note_reason, "3 kW row" in result.summary_reason) == (
        is_named,
        is_named,
    )


@pytest.mark.parametrize(
    ("channel", "km", "is_named"), [(242, 75, True), (243, 75, True), (293, 9, True), (241, 75, False)]
)
def test_a_waiver_is_named_as_a_remedy_for_lpfm_toward_canada(channel, km, is_named):
    finding = study(site("LPFM", 240), station(km, "FM", channel, "C", country="CA")).limiting
    assert (finding.verdict, "lpfm_border_waiver" in codes(finding.note_reason)) == ("short", is_named)


@pytest.mark.parametrize("point", [(30.0, -60.0), (44.0, -110.0)])
def test_a_suitable_site_far_from_a_community_that_the_census_lacks_is_for_review(point):
    other = station(
        200, "TV", 9, status="allotment", point_kind="atlas", facility_id=5, community="Nowhere", state="NE"
    )
    claim = Claim("suitable_site", "5", 9, None, *point)
    result = study(site("TV", 9, proceeding="allotment", claims=(claim,)), other)
    assert (result.verdict, "named_site_doubtful" in codes(result.summary_reason)) == ("review", True)


def test_in_a_channel_search_a_station_inside_the_barred_band_is_not_hidden_by_a_nearer_one():
    book = rulebook(station(10, "DTV", 26), station(60, "DTV", 26, call_sign="KBAR"))
    option = next(one for one in search_channels(book, site("DTV", 2)) if one.channel == 25)
    assert (option.verdict, option.limiting.call_sign) == ("short", "KBAR")
