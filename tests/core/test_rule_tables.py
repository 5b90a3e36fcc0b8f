"""Every cell of every reference table, through the engine, on both sides of its edge."""

import pytest

from broadcast_spacing.plugin.core import channels, zones
from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.reasons import reasons_in
from broadcast_spacing.plugin.core.rings import FLOOR, study_rings
from plain_study import cell
from support import IN_ZONE, KANSAS, PUERTO_RICO, figures, north_of, shared_table, site, station, study

OFFSETS = {"co": (0,), "first": (1, -1), "second": (2, -2), "third": (3, -3), "if": (53, 54)}


def table(name):
    rows = shared_table(f"rules/{name}.csv")
    assert rows
    return rows


def check_edge(proposal, km, rule, step=1.0, inside="short", outside="clear", **other):
    def finding(at_km):
        found = study(proposal, station(at_km, origin=proposal[:2], **other)).findings
        (one,) = [one for one in found if one.station.call_sign == "WXYZ"]
        return one

    near, far = finding(km - step / 2 - 0.001), finding(km - step / 2)
    assert (near.verdict, far.verdict) == (inside, outside), (proposal, other)
    assert (near.limit.required_km, near.limit.rule) == (km, rule)


def cells(row, relations=OFFSETS):
    return [
        (offset, cell(row, relation)) for relation in relations for offset in OFFSETS[relation] if cell(row, relation)
    ]


def both_ways(row):
    return {(row["class_a"], row["class_b"]), (row["class_b"], row["class_a"])}


def test_fm_domestic():
    for row in table("fm_73.207_domestic"):
        for ours, theirs in both_ways(row):
            for offset, km in cells(row):
                check_edge(
                    site("FM", 240, ours), km, "73.207(b)(1)", service="FM", channel=240 + offset, station_class=theirs
                )


@pytest.mark.parametrize(
    ("name", "country", "rule"), [("canada", "CA", "73.207(b)(2)"), ("mexico", "MX", "73.207(b)(3)")]
)
def test_fm_borders_with_the_class_mapping(name, country, rule):
    mapping = {row["us_class"]: row[f"{name}_table_class"] for row in table("fm_73.207_border_class_mapping")}
    for row in table(f"fm_73.207_{name}"):
        for ours, theirs in both_ways(row):
            for us_class in (us for us, mapped in mapping.items() if mapped == ours):
                for offset, km in cells(row):
                    other = {"service": "FM", "channel": 240 + offset, "station_class": theirs, "country": country}
                    check_edge(site("FM", 240, us_class), km, rule, outside="review", **other)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("fm_canada", "fm_73.207_canada"),
        ("fm_mexico", "fm_73.207_mexico"),
        ("quiet_radii", "quiet_73.1030_coordination_radii"),
        ("quiet_areas", "quiet_73.1030_areas"),
        ("monitoring_stations", "quiet_0.121_monitoring_stations"),
        ("fm_classes", "fm_73.211_classes"),
    ],
)
def test_cells_that_no_us_proposal_can_reach_are_copied_right_too(ours, theirs):
    from broadcast_spacing.plugin.core.resources import rule_table

    assert list(rule_table(ours)) == [{key: row[key] for key in rule_table(ours)[0]} for row in table(theirs)]


def test_contour_protection_floors():
    for row in table("fm_73.215e_contour_protection_minimum"):
        for ours, theirs in both_ways(row):
            for offset, km in cells(row, ("co", "first", "second", "third")):
                above, below = (
                    study(site("FM", 240, ours), station(at, "FM", 240 + offset, theirs))
                    for at in (km - 0.5, km - 0.501)
                )
                assert (above.verdict, below.verdict) == ("short", "short")
                assert figures(above.findings[0].note_reason, "outside_floor")["km"] == km
                assert figures(below.findings[0].note_reason, "inside_floor")["km"] == km
                assert [ring.band.outer_km for ring in study_rings(above) if ring.edge == FLOOR] == [km]


def test_grandfathered_class_a():
    claimed = (Claim("grandfathered_class_a", "WXYZ", 240),)
    for row in table("fm_73.213c_grandfathered_class_a"):
        for ours, theirs in both_ways(row):
            for offset, km in cells(row):
                proposal = site("FM", 240, ours, claims=claimed)
                assert study(proposal, station(km - 0.501, "FM", 240 + offset, theirs)).verdict == "short"
                at_edge = station(km - 0.5, "FM", 240 + offset, theirs)
                unclaimed = study(site("FM", 240, ours), at_edge).verdict
                assert study(proposal, at_edge).verdict == {"short": "review", "clear": "clear"}[unclaimed]


def test_fm_253_and_tv_6_in_both_directions():
    for row in table("fm253_tv6_73.207c_and_73.610f"):
        for fm_class in (row["fm_class"], *(["C0"] if row["fm_class"] == "C" else [])):
            for zone, point in IN_ZONE.items():
                km = float(row["tv_zone_I_km" if zone == "I" else "tv_zone_II_III_km"])
                check_edge(site("FM", 253, fm_class), km, "73.207(c)", service="DTV", channel=6, zone=zone)
                check_edge(
                    site("TV", 6, origin=point), km, "73.610(f)", 0.1, service="FM", channel=253, station_class=fm_class
                )


def test_reserved_band_to_tv_6_is_a_trigger():
    for row in table("nce_73.525a_tv6_affected_distance"):
        proposal = site("FM", int(row["fm_channel"]), "A")
        check_edge(proposal, float(row["affected_within_km"]), "73.525(a)", inside="review", service="DTV", channel=6)


@pytest.mark.parametrize(
    ("name", "origin", "rule"),
    [
        ("lpfm_73.807a_domestic", KANSAS, "73.807(a)"),
        ("lpfm_73.807b_puerto_rico_virgin_islands", PUERTO_RICO, "73.807(b)"),
    ],
)
def test_lpfm_domestic(name, origin, rule):
    for row in table(name):
        name = row["protected_class"]
        other = {"service": "LPFM" if name == "LPFM" else "FM", "station_class": name.replace("LPFM", "LP1")}
        proposal = site("LPFM", 240, origin=origin)
        for offset, km in cells(row, ("co", "first", "second")):
            check_edge(proposal, km, rule, channel=240 + offset, **other)
        for offset, km in cells(row, ("third",)):
            check_edge(proposal, km, rule, channel=240 + offset, reading_service=True, **other)
        for offset, relation in ((0, "co"), (1, "first")):
            km = float(row[f"{relation}_no_interference_received_km"])
            result = study(proposal, station(km - 0.1, channel=240 + offset, origin=origin, **other))
            assert result.verdict == "clear"
            advised = [
                one.figures["km"]
                for one in reasons_in(result.findings[0].note_reason)
                if one.code == "lpfm_may_receive"
            ]
            assert advised == ([km] if km > cell(row, relation) else [])


def test_lpfm_translator_tiers():
    for row, contours in zip(table("lpfm_73.807c_translators"), ((13.3, 20), (7.31, 13.29), (2, 7.3))):
        for contour_km in contours:
            for offset, km in cells(row, ("co", "first", "second")):
                check_edge(
                    site("LPFM", 240),
                    km,
                    "73.807(c)",
                    service="FM_TRANSLATOR",
                    channel=240 + offset,
                    contour_km=contour_km,
                )


@pytest.mark.parametrize(("name", "country"), [("lpfm_73.807g_canada", "CA"), ("lpfm_73.807g_mexico", "MX")])
def test_lpfm_borders(name, country):
    for row in table(name):
        theirs = next(iter(row.values())).replace("LP", "D")
        for offset, km in cells(row):
            other = {"service": "FM", "channel": 240 + offset, "station_class": theirs, "country": country}
            check_edge(site("LPFM", 240), km, "73.807(g)", outside="review", **other)


def test_lpfm_to_tv_6():
    for row in table("lpfm_73.825_tv6"):
        for service in ("TV", "DTV", "CLASS_A", "LPTV"):
            km = float(row["full_power_tv6_km" if service in ("TV", "DTV") else "lptv_translator_class_a_tv6_km"])
            check_edge(site("LPFM", int(row["fm_channel"])), km, "73.825", service=service, channel=6)


def test_analog_tv():
    for row in table("historical_tv_73.610_analog_spacing"):
        channel, zone = int(row["channel_max"]), row["tv_zone"]
        proposal = site("TV", channel, origin=IN_ZONE[zone])
        check_edge(proposal, float(row["co_km"]), "73.610(b)", 0.1, service="TV", channel=channel, zone=zone)
        check_edge(proposal, float(row["adjacent_km"]), "73.610(c)", 0.1, service="DTV", channel=channel - 1, zone=zone)


def test_uhf_taboos_and_the_free_offsets():
    figures = {
        int(row["channel_difference"]): float(row["minimum_km"]) for row in table("historical_tv_73.698_uhf_taboos")
    }
    for offset in (*range(-17, 0), *range(1, 18)):
        if abs(offset) in figures:
            rule = "73.610(c)" if abs(offset) == 1 else "73.610(d)"
            check_edge(site("TV", 40), figures[abs(offset)], rule, 0.1, service="TV", channel=40 + offset)
        else:
            assert study(site("TV", 40), station(1, "TV", 40 + offset)).findings == []
    assert study(site("TV", 15), station(1, "TV", 13)).findings == []


def test_class_a_tv():
    for row in table("historical_tv_73.613_class_a_distances"):
        offset = int(row["class_a_channel_minus_proposed_channel"])
        rule = "73.613(c)" if offset == 7 else "73.613(d)"
        check_edge(site("TV", 30), float(row["minimum_km"]), rule, service="CLASS_A", channel=30 + offset, erp_kw=50.1)


def test_digital_tv():
    for row in table("tv_73.622k_new_allotment_spacing"):
        channel, zone = int(row["channel_max"]) - 1, row["tv_zone"]
        proposal = site("DTV", channel, origin=IN_ZONE[zone])
        check_edge(proposal, float(row["co_km"]), "73.622(k)", 0.1, service="DTV", channel=channel, zone=zone)
        check_edge(
            proposal,
            float(row["adjacent_barred_to_km"]),
            "73.622(k)",
            0.1,
            service="DTV",
            channel=channel + 1,
            zone=zone,
        )
        inner = float(row["adjacent_barred_from_km"])
        near = [station(km, "DTV", channel - 1, origin=proposal[:2], zone=zone) for km in (inner + 0.049, inner + 0.05)]
        assert [study(proposal, one).verdict for one in near] == ["clear", "short"]


def test_land_mobile():
    for row in table("tv_73.617a_land_mobile"):
        city, channel = (float(row["lat"]), float(row["lon"])), int(row["land_mobile_channel"])
        for ours, km in ((channel, 250), (channel + 1 if channel < 20 else 19, 176)):
            assert float(row["co_km" if ours == channel else "adjacent_km"]) == km
            verdicts = [
                one.verdict
                for at_km in (km - 0.051, km - 0.05)
                for one in study(site("DTV", ours, origin=north_of(city, at_km))).findings
                if (one.station[:2], one.station.channel) == (city, channel)
            ]
            assert verdicts == ["short", "clear"]


def test_channels_and_frequencies():
    for row in table("fm_73.201_channels"):
        assert channels.fm_megahertz(int(row["channel"])) == float(row["frequency_mhz"])
        assert channels.fm_channel(float(row["frequency_mhz"])) == int(row["channel"])
    for row in table("tv_73.603_channels"):
        assert channels.frequency_text(int(row["channel"])) == f"{row['low_mhz']}-{row['high_mhz']} MHz"


def test_classes_by_zone():
    assert zones.allowed_classes("I") == zones.allowed_classes("I-A") == ("A", "B1", "B")
    assert zones.allowed_classes("II") == ("A", "C3", "C2", "C1", "C0", "C")
