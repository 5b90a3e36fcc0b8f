"""The published cases, and the field cases by their numbers."""

import numpy as np
import pytest

from broadcast_spacing.plugin.core.proposal import Claim, Proposal, proposal_of
from broadcast_spacing.plugin.core.reasons import codes
from broadcast_spacing.plugin.core.rings import study_rings
from broadcast_spacing.plugin.core.station import Station
from broadcast_spacing.plugin.core.study import Study
from support import (
    FLORIDA_POINT,
    FM_2026,
    KANSAS,
    OHIO,
    PUERTO_RICO,
    figures,
    rulebook,
    shared_stations,
    shared_table,
    site,
    station,
    study,
)


def published(*kinds):
    return [row for row in shared_table("cases/published_cases.csv") if row["kind"] in kinds]


def test_published_spacings():
    cases = published("spacing")
    assert len(cases) == 5
    for case in cases:
        ours = Proposal(float(case["lat1"]), float(case["lon1"]), "FM", int(case["channel1"]), case["class1"])
        theirs = Station(
            float(case["lat2"]), float(case["lon2"]), "FM", int(case["channel2"]), station_class=case["class2"]
        )
        (finding,) = study(ours, theirs).findings
        assert finding.distance_km == pytest.approx(
            float(case["published_km"]), abs=0.1 if "." in case["published_km"] else 1
        )
        assert finding.limit.required_km == float(case["published_required_km"])
        assert finding.verdict == (case["published_verdict"] or "clear")


def test_published_verdicts_and_roundings():
    cases = published("verdict", "rounding")
    assert len(cases) == 3
    for case in cases:
        (finding,) = study(site("LPFM", 250), station(float(case["published_km"]), "FM", 248, "B")).findings
        assert (finding.limit.required_km, finding.verdict) == (
            float(case["published_required_km"]),
            case["published_verdict"],
        )


def test_published_required_distances():
    cases = published("required")
    assert len(cases) == 9
    for case in cases:
        origin = PUERTO_RICO if "Puerto Rico" in case["note"] else KANSAS
        ours = site("LPFM", 240, origin=origin) if case["class1"] == "LP100" else site("FM", 240, case["class1"])
        theirs = station(
            5, "FM", int(case["channel2"]), case["class2"], origin, country="CA" if "Canadian" in case["note"] else "US"
        )
        if case["class2"] == "FX":
            theirs = theirs._replace(service="FM_TRANSLATOR", station_class="D", contour_km=13.3)
        limit = study(ours, theirs).findings[0].limit
        figure = limit.remedy.floor.outer_km if case["rule"] == "73.215(e)" else limit.required_km
        assert figure == float(case["published_required_km"]), case["id"]


def verdicts(proposal, kms, *other, **more):
    return [study(proposal, station(km, *other, origin=proposal[:2], **more)).verdict for km in kms]


def test_1_lpfm_rounding():
    assert verdicts(site("LPFM", 250), (66.47, 66.50), "FM", 248, "B") == ["short", "clear"]


def test_2_fm_rounding_and_its_remedy():
    assert verdicts(site("FM", 240, "A"), (114.49, 114.50), "FM", 240, "A") == ["short", "clear"]
    assert "outside_floor" in codes(
        study(site("FM", 240, "A"), station(114.49, "FM", 240, "A")).findings[0].note_reason
    )
    assert study(site("FM", 240, "A"), station(114.5, "FM", 240, "A")).findings[0].passes_by_rounding


def test_3_lpfm_lists_both_shortfalls_and_never_offers_73_215():
    result = study(site("LPFM", 228), station(68, "FM", 228, "C3"), station(32, "FM", 230, "C3"))
    assert [finding.verdict for finding in result.findings] == ["short", "short"]
    assert "73.215" not in " ".join(
        [*(one.sentence for one in result.findings), *(ring.rule for ring in study_rings(result))]
    )


def test_4_a_missing_class_is_judged_only_where_all_classes_agree():
    assert verdicts(site("FM", 240, "A"), (20, 150, 300), "FM", 240) == ["short", "review", "clear"]
    assert study(site("FM", 240, "A"), station(300, "FM", 240)).findings == []


def test_5_licence_and_permit_are_protected_but_not_the_auxiliary():
    records = (
        station(100, "FM", 240, "A", facility_id=7),
        station(90, "FM", 240, "A", facility_id=7, status="permit"),
        station(80, "AUXILIARY", 240, "A", facility_id=7),
    )
    assert [one.station.status for one in study(site("FM", 240, "A"), *records).conflicts] == ["permit", "licensed"]


def test_6_a_station_is_not_measured_against_itself():
    itself = station(0, "FM", 240, "A", facility_id=7)
    assert Study(rulebook(itself), proposal_of(itself)).verdict == "clear"
    without_id = Study(rulebook(itself), proposal_of(itself)._replace(facility_id=None))
    assert without_id.verdict == "short"
    assert "station_at_site" in codes(without_id.warnings)


def test_7_tv_6_against_fm_253():
    assert verdicts(site("TV", 6, origin=OHIO), (21.9, 22.0), "FM", 253, "B") == ["short", "clear"]
    assert verdicts(site("TV", 6), (25.9, 26.0), "FM", 253, "B") == ["short", "clear"]


def test_8_fm_253_cannot_be_clear_without_tv_data():
    result = Study(rulebook(station(400, "FM", 280, "A"), complete=False), site("FM", 253, "A"))
    assert result.verdict == "review"
    assert figures(result.warnings[0], "no_such_stations")["subject"] == "TV channel 6"


def test_9_across_zones_the_lower_figure_applies():
    assert (
        study(
            site("TV", 9, origin=FLORIDA_POINT), station(300, "TV", 9, origin=FLORIDA_POINT, zone="II")
        ).limiting.limit.required_km
        == 304.9
    )
    assert study(site("TV", 9), station(270, "TV", 9, zone="I")).limiting.limit.required_km == 272.7


@pytest.mark.parametrize("service", ["TV", "DTV"])
def test_10_three_pairs_are_not_adjacent(service):
    for one, other in ((4, 5), (6, 7), (13, 14)):
        for ours, theirs in ((one, other), (other, one)):
            assert study(site(service, ours), station(50, "TV", theirs), station(10, "CLASS_A", theirs)).findings == []
    assert verdicts(site("TV", 5), (10,), "TV", 6) == ["short"]


def test_11_class_a_seven_above_but_not_below():
    assert study(site("TV", 30), station(90, "CLASS_A", 37)).limiting.limit.required_km == 100
    assert verdicts(site("TV", 30), (90,), "CLASS_A", 37) == ["short"]
    assert study(site("TV", 30), station(90, "CLASS_A", 23)).findings == []


def test_12_class_a_within_four_channels_only_above_50_kw():
    results = [study(site("TV", 30), station(20, "CLASS_A", 33, erp_kw=erp_kw)) for erp_kw in (50, 51, None)]
    assert [result.verdict for result in results] == ["clear", "short", "review"]
    assert results[0].findings == []


def test_13_the_digital_band_has_a_hole():
    assert verdicts(site("DTV", 25), (10, 60, 120), "DTV", 26) == ["clear", "short", "clear"]
    result = study(site("DTV", 25), station(30, "DTV", 26))
    assert study_rings(result)[0].radii() == pytest.approx((24.05, 109.95))
    assert result.findings[0].margin_km == pytest.approx(-6)


def allotment_point(km, kind, community="Alpha", **more):
    return station(
        km, "TV", 20, origin=OHIO, facility_id=5, status="allotment", point_kind=kind, community=community, **more
    )


def test_14_site_before_atlas_point_before_post_office():
    points = [allotment_point(240, "atlas"), allotment_point(260, "post_office")]
    (finding,) = study(site("TV", 20, origin=OHIO), *points).findings
    assert (finding.verdict, finding.limit.required_km) == ("short", 248.6)
    assert figures(finding.note_reason, "measured_to")["point"] == "National Atlas point"
    with_site = study(site("TV", 20, origin=OHIO), *points, allotment_point(255, "site")._replace(status="permit"))
    assert with_site.verdict == "clear"
    assert "authorized_site" in codes(with_site.findings[0].note_reason)


def test_15_cities_in_combination_are_measured_from_the_nearer():
    points = allotment_point(270, "atlas", "Alpha"), allotment_point(245, "post_office", "Beta")
    (finding,) = study(site("TV", 20, origin=OHIO), *points).findings
    assert finding.distance_km == pytest.approx(245)


def test_16_a_separation_from_before_1952_may_not_shrink():
    proposal = site("TV", 9, origin=OHIO, claims=(Claim("pre_1952", "WXYZ", 9, 230.0),))
    assert verdicts(proposal, (229.9, 230, 235), "TV", 9) == ["short", "review", "review"]
    assert "claim_ratchet" in codes(study(proposal, station(235, "TV", 9, origin=OHIO)).findings[0].note_reason)


@pytest.mark.parametrize(("service", "channel"), [("FM", 240), ("LPFM", 240), ("TV", 9), ("DTV", 9)])
def test_17_no_stations_is_never_clear(service, channel):
    assert Study(rulebook(), site(service, channel, "A")).verdict == "review"


def test_18_a_mistyped_degree_is_caught():
    def warnings(lat):
        return study(site("FM", 240, "B", origin=(lat, -87.88), community="Milwaukee", state="WI")).warnings

    assert figures(warnings(42.08), "community_far")["km"] == pytest.approx(110, abs=2)
    assert "community_far" not in codes(warnings(43.08))


def test_the_national_fm_table_has_3601_short_pairs_crowding_the_rounding_edge():
    licensed = [
        one
        for one in shared_stations(FM_2026)
        if (one.service, one.country, one.fcc_status) == ("FM", "US", "LIC") and one.station_class != "D"
    ]
    assert len(licensed) == 11218
    book = rulebook(*licensed)
    findings = [
        one
        for record in licensed
        for one in Study(book, proposal_of(record), 0).findings
        if one.limit.rule == "73.207(b)(1)"
    ]
    assert sum(one.verdict == "short" for one in findings) == 2 * 3601
    assert np.histogram([one.margin_km for one in findings], (-0.75, -0.5, -0.25))[0].tolist() == [2 * 96, 2 * 248]
