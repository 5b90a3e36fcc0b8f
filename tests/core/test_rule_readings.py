"""Where a table's figure is not the whole rule: statuses, screens, remedies and claims."""

import pytest

from broadcast_spacing.plugin.core.proposal import Claim, claims_from_text, claims_to_text
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.station import Station
from support import KANSAS, OHIO, figures, north_of, site, station, study

FM_A = site("FM", 240, "A")


def verdicts(proposal, kms, *other, **more):
    return [study(proposal, station(km, *other, origin=proposal[:2], **more)).verdict for km in kms]


@pytest.mark.parametrize(
    ("service", "station_class"), [("FM", "D"), ("FM_TRANSLATOR", "D"), ("FM_BOOSTER", "C"), ("LPFM", "LP1")]
)
def test_secondary_stations_never_fail_a_full_service_site(service, station_class):
    assert study(FM_A, station(1, service, 240, station_class)).findings == []


@pytest.mark.parametrize(
    ("status", "code", "verdict"),
    [
        ("permit", "", "short"),
        ("pending", "", "short"),
        ("allotment", "", "short"),
        ("inactive", "CNL", "clear"),
        ("inactive", "DEL", "review"),
        ("temporary", "", "review"),
    ],
)
def test_statuses(status, code, verdict):
    assert verdicts(FM_A, (50,), "FM", 240, "A", status=status, fcc_status=code) == [verdict]


def test_a_temporary_authority_gives_way_to_its_licence():
    records = (
        station(50, "FM", 240, "A", facility_id=7, status="temporary"),
        station(120, "FM", 240, "A", facility_id=7),
    )
    assert study(FM_A, *records).verdict == "clear"


def test_the_reserved_band_is_a_screen_except_at_its_edge_and_for_if():
    assert verdicts(site("FM", 210, "A"), (114.49, 114.5, 350), "FM", 210, "A") == ["review", "review", "clear"]
    assert verdicts(site("FM", 220, "A"), (71.49, 71.5), "FM", 221, "A") == ["short", "clear"]
    assert verdicts(site("FM", 210, "A"), (9.49, 9.5), "FM", 263, "A") == ["short", "clear"]


def test_73_215_gives_no_relief_for_if_foreign_stations_or_allotments():
    for proposal, other in (
        (FM_A, station(9, "FM", 293, "A")),
        (FM_A, station(140, "FM", 240, "A", country="CA")),
        (FM_A._replace(proceeding="allotment"), station(110, "FM", 240, "A")),
    ):
        (finding,) = study(proposal, other).findings
        assert (finding.verdict, finding.limit.remedy) == ("short", None)


def test_the_doubtful_c2_to_c_floor_is_flagged():
    notes = [study(site("FM", 240, "C2"), station(km, "FM", 242, "C")).findings[0].note_reason for km in (98.4, 98.5)]
    assert ["floor_misprint" in codes(note) for note in notes] == [True, False]


def test_a_foreign_station_cleared_by_under_a_kilometre_is_for_review():
    assert verdicts(FM_A, (150.49, 151.99, 152.01), "FM", 240, "A", country="CA") == ["short", "review", "clear"]


def test_foreign_stations_without_a_table_row_are_for_review():
    assert verdicts(FM_A, (10, 131), "FM", 240, "D", country="CA") == ["review", "clear"]
    assert verdicts(FM_A, (10, 115), "FM", 240, "A", country="VG") == ["review", "clear"]
    assert verdicts(site("DTV", 30), (10, 224), "DTV", 30, country="MX") == ["review", "clear"]
    assert verdicts(site("TV", 30), (10, 281), "LPTV", 30, country="CA") == ["review", "clear"]


@pytest.mark.parametrize(
    "proposal",
    [
        site("FM", 240),
        site("FM", 240, "D"),
        site("FM", 240, "AA"),
        site("FM_TRANSLATOR", 240),
        site("FM", 240, "A", (30.0, -50.0)),
    ],
)
def test_a_site_that_no_table_can_judge_is_never_clear(proposal):
    assert study(proposal).verdict == "review"


def test_a_translator_of_unknown_tier_is_judged_where_the_tiers_agree():
    assert verdicts(site("LPFM", 240), (25.49, 25.5, 38.49, 38.5), "FM_TRANSLATOR", 240) == [
        "short",
        "review",
        "review",
        "clear",
    ]


def test_lpfm_third_adjacent_is_only_a_warning_and_if_is_nothing():
    result = study(site("LPFM", 240), station(5, "FM", 243, "C"), station(1, "FM", 293, "C"))
    assert (result.verdict, result.findings) == ("clear", [])
    assert "reading_service_unknown" in codes(result.warnings)
    assert figures(result.warnings, "advised_stations")["stations"] == "WXYZ 243C"


def test_lpfm_remedies_are_stated():
    assert "waiver_possible" in codes(study(site("LPFM", 240), station(5, "FM", 242, "A")).findings[0].note_reason)
    assert "tv6_consent" in codes(study(site("LPFM", 205), station(50, "DTV", 6)).findings[0].note_reason)


def test_lpfm_protects_an_overpowered_station_as_the_class_it_reaches():
    lpfm = site("LPFM", 210)
    assert verdicts(lpfm, (90.49, 90.5), "FM", 210, "A", contour_km=45) == ["short", "clear"]
    assert verdicts(lpfm, (66.49, 100, 129.5), "FM", 210, "A", erp_kw=20) == ["short", "review", "clear"]
    assert verdicts(lpfm, (66.49, 66.5), "FM", 210, "D", contour_km=6) == ["short", "clear"]


def test_the_digital_table_binds_only_allotments():
    assert verdicts(site("DTV", 30, proceeding="application"), (100, 223.7, 500), "DTV", 30) == [
        "review",
        "review",
        "clear",
    ]


def test_the_vhf_band_is_doubtful_from_20_to_23_km_across_the_zone_i_line():
    assert verdicts(site("DTV", 9), (20, 20.1, 23, 23.1), "DTV", 10, zone="I") == ["clear", "review", "review", "short"]


def test_cleveland_is_measured_to_both_printed_points():
    east = [
        one for one in study(site("DTV", 15, origin=(41.4976, -78.77))).findings if one.station.label.endswith("15")
    ]
    assert sorted(one.verdict for one in east if one.station.community == "Cleveland") == ["clear", "review"]


def test_class_a_field_strength_rules_are_screens():
    assert verdicts(site("TV", 30), (328.9, 329, 620), "CLASS_A", 30) == ["review", "review", "clear"]
    assert verdicts(site("TV", 30), (87.6, 87.7, 300), "CLASS_A", 29) == ["review", "review", "clear"]
    assert verdicts(site("TV", 30), (95.6, 95.7, 300), "CLASS_A", 16) == ["review", "review", "clear"]
    assert verdicts(site("TV", 30), (119.8, 119.9, 300), "CLASS_A", 15) == ["review", "review", "clear"]
    assert verdicts(site("TV", 30), (1,), "CLASS_A", 44) == ["clear"]
    assert verdicts(site("DTV", 30), (223.6, 223.7), "CLASS_A", 30) == ["review", "clear"]


def test_class_a_distances_hold_on_uhf_14_to_51_only():
    assert verdicts(site("TV", 44), (50,), "CLASS_A", 51) == ["short"]
    assert verdicts(site("TV", 45), (50,), "CLASS_A", 52) == ["clear"]
    assert verdicts(site("TV", 7), (50,), "CLASS_A", 14) == ["clear"]


def test_every_analog_result_says_that_the_rule_has_lapsed_and_notes_a_digital_record():
    result = study(site("TV", 9), station(310, "DTV", 9))
    assert "rule_lapsed" in codes(result.findings[0].note_reason)
    assert figures(result.findings[0].note_reason, "tv_other_signal")["signal"] == "digital"
    assert "analog_rules" in codes(result.notices)


def test_pending_applications_bind_an_analog_application_but_not_an_allotment():
    assert verdicts(site("TV", 9), (200,), "TV", 9, status="pending") == ["short"]
    assert verdicts(site("TV", 9, proceeding="allotment"), (200,), "TV", 9, status="pending") == ["review"]


def test_a_pending_site_does_not_displace_the_reference_point():
    points = (
        station(240, "TV", 9, facility_id=5, status="allotment", point_kind="atlas"),
        station(320, "TV", 9, facility_id=5, status="pending"),
    )
    assert study(site("TV", 9), *points).verdict == "short"


def test_a_short_allotment_names_the_showing_that_can_cure_it():
    assert "tv_site_showing" in codes(
        study(site("TV", 9, proceeding="allotment"), station(300, "TV", 9)).findings[0].note_reason
    )


def claiming(proposal, kind, km=None, station="WXYZ", **more):
    return proposal._replace(claims=(Claim(kind, station, proposal.channel, km, **more),))


def test_an_atlas_distance_replaces_the_computed_one_only_between_two_communities():
    community = site("TV", 9, proceeding="allotment", point_kind="atlas")
    other = station(300, "TV", 9, status="allotment", point_kind="atlas")
    (finding,) = study(claiming(community, "atlas_distance", 305.0), other).findings
    assert (finding.verdict, finding.distance_km) == ("clear", 305.0)
    assert study(claiming(community, "atlas_distance", 304.8), other._replace(lat=41.5)).verdict == "short"
    assert study(claiming(community, "atlas_distance", 350.0), other).verdict == "review"
    for proposal, record in ((community._replace(point_kind="site"), other), (community, station(300, "TV", 9))):
        result = study(claiming(proposal, "atlas_distance", 305.0), record)
        assert result.verdict == "short"
        assert "claim_idle" in codes(result.warnings)


@pytest.mark.parametrize(
    ("proposal", "kind", "other", "floor_km", "worse_km"),
    [
        (FM_A, "prior_waiver", ("FM", 240, "A"), 100.0, 99.4),
        (site("LPFM", 240), "existing_lpfm", ("FM", 240, "A"), 60.0, 59.4),
        (site("TV", 30), "class_a_shortfall", ("CLASS_A", 37), 80.0, 79.4),
        (site("TV", 30), "status_1999", ("CLASS_A", 37), 80.0, 79.4),
    ],
)
def test_an_existing_shortfall_may_be_kept_but_not_made_worse(proposal, kind, other, floor_km, worse_km):
    claimed = claiming(proposal, kind, floor_km, remark="BPH-1")
    assert verdicts(claimed, (worse_km, floor_km, floor_km + 3, 130), *other) == ["short", "review", "review", "clear"]
    assert "BPH-1" in study(claimed, station(floor_km, *other)).findings[0].note_reason


def test_an_antenna_farm_is_for_review_and_only_for_the_named_station():
    farm = claiming(site("TV", 9), "antenna_farm")
    assert verdicts(farm, (100,), "TV", 9) == ["review"]
    assert verdicts(farm, (100,), "TV", 9, call_sign="KABC") == ["short"]


def test_the_floor_ratchets_up_to_the_licensed_sites_separation():
    theirs = station(233, "TV", 9, origin=OHIO)
    ours_now = Station(OHIO[0] - 2 / 111, OHIO[1], "TV", 9, "WOWN", 1)
    proposal = claiming(site("TV", 9, origin=OHIO, facility_id=1), "pre_1952", 230.0)
    assert study(proposal, theirs).verdict == "review"
    assert figures(study(proposal, theirs, ours_now).findings[0].note_reason, "claim_worse")["km"] == 235


def test_a_claim_with_nothing_to_compare_with_or_for_another_channel_eases_nothing():
    other = station(100, "FM", 240, "A")
    assert study(claiming(FM_A, "prior_waiver"), other).verdict == "short"
    moved = study(claiming(FM_A, "prior_waiver", 50.0)._replace(channel=241), station(60, "FM", 240, "A"))
    assert moved.verdict == "short"
    assert figures(moved.warnings, "claim_other_channel")["channel"] == 240


def test_a_suitable_site_in_the_other_community_is_checked_as_a_pair_and_on_its_own():
    other = station(300, "TV", 9, status="allotment", point_kind="atlas", facility_id=5)

    def showing(km, *more):
        lat, lon = north_of(KANSAS, km)
        return study(
            claiming(site("TV", 9, proceeding="allotment"), "suitable_site", station="5", lat=lat, lon=lon),
            other,
            *more,
        )

    assert [showing(km).verdict for km in (304.8, 304.9)] == ["short", "clear"]
    assert "suitable_site" in codes(showing(306).warnings)
    crowded = showing(306, station(401, "TV", 10, call_sign="KNEXT"))
    assert crowded.verdict == "review"
    assert figures(crowded.summary_reason, "named_site_short")["conflicts"] == "KNEXT 10"


def test_claims_survive_as_text():
    claims = (
        Claim("pre_1952", "WXYZ", 9, 230.0, remark='a "quoted" é'),
        Claim("suitable_site", "5", 9, None, 40.0, -98.0),
    )
    assert claims_from_text(claims_to_text(claims), 2) == claims
