"""Every form of the exhibit gives the outcome of the whole application, and nothing that nobody gave."""

import csv
import re
from xml.etree import ElementTree

import pytest
from exhibit.test_exhibit import prose, written
from osgeo import ogr
from shapely.geometry import box

from broadcast_spacing.plugin.core.checks.assessment import assessment_of
from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import study_facility
from broadcast_spacing.plugin.core.contours.ground import ground_at
from broadcast_spacing.plugin.core.contours.places import place_of
from broadcast_spacing.plugin.core.contours.terrain import Grid
from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.protection.shaping import least_pattern
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit import content, facility_text
from broadcast_spacing.plugin.exhibit.contour_layers import contour_layers
from broadcast_spacing.plugin.exhibit.not_checked import not_checked
from broadcast_spacing.plugin.exhibit.words import outcome, showings
from broadcast_spacing.plugin.exhibit.words.checklist import checklist
from broadcast_spacing.plugin.exhibit.words.editions import editions_applied
from broadcast_spacing.plugin.exhibit.words.edits import Statements, statement_of, stored_edit
from broadcast_spacing.plugin.exhibit.words.short_showings import short_showings
from broadcast_spacing.plugin.exhibit.words.statement import drafted
from pairs import flat, neighbours_on, only, other, ours, settle
from support import FAR_AWAY, KANSAS, rulebook, site, station, study

pytestmark = pytest.mark.usefixtures("qgis_app")

LICENSE = other(0, call_sign="KAAA", facility_id=7, community="ST. JOHN", state="KS", erp_kw=6.0, haat_m=100.0)


def text_of(tmp_path, result):
    return " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=0)))


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.1, "height_agl_m": 30.0, **more})


def sections_applied(result):
    return {one.section for one in editions_applied(result)}


@pytest.fixture(scope="module")
def overpowered():
    """Fully spaced, but Class A at 50 kW."""
    return settle(ours(erp_kw=50.0, name="Hill"), other(130))


def test_the_first_page_and_the_certification_give_the_outcome_and_not_the_verdict(overpowered, tmp_path):
    first, *_, last = prose(written(tmp_path, "PDF", overpowered, area_radius_km=0))
    assert overpowered.verdict == "clear"
    assert "Outcome: Not met Not met: Power and antenna height (73.211). Not studied: Coverage" in first
    assert re.search("Outcome Not met 47 CFR Beside the outcome Result 1.1310 .* 17.4 ", first)
    assert "The outcome of this study is: Not met." in last


def test_the_summary_the_checklist_and_the_kml_give_the_outcome(overpowered, tmp_path):
    assert content.overview_rows([overpowered])[0][-2] == "Not met"
    assert checklist([overpowered], Statements())[0] == ("short", "The outcome is: not met.")
    mark = ElementTree.parse(written(tmp_path, "KML", overpowered)).find(".//{*}Placemark")
    assert mark.find("{*}styleUrl").text == "#short" and "Outcome: Not met" in mark.find("{*}description").text


def test_the_spreadsheets_give_the_outcome_and_the_checks(overpowered, tmp_path, monkeypatch):
    with written(tmp_path, "CSV", overpowered).open(encoding="utf-8-sig", newline="") as stream:
        (row,) = csv.DictReader(stream)
    assert (row["site_verdict"], row["site_outcome"]) == ("clear", "not met") and "(73.211)" in row["site_checks"]
    paths = [written(tmp_path, file_format, overpowered) for file_format in ("XLSX", "GPKG")]
    monkeypatch.setenv("OGR_XLSX_HEADERS", "FORCE")  # OGR sees no headings above a sheet of text alone
    for path in paths:
        book = ogr.Open(str(path))
        checks = {one["rule"]: (one["result"], one["beside_outcome"]) for one in book.GetLayerByName("checks")}
        assert (checks["73.211"], checks["17.4"]) == (("not met", "no"), ("not established", "yes"))
        assert [one["outcome"] for one in book.GetLayerByName("sites")] == ["not met"]


def test_an_outcome_that_is_only_requested_is_not_drawn_as_clear():
    claims = (Claim("prior_waiver", "WXYZ", 240, 110.0),)
    result = study(site("FM", 240, "A", claims=claims), station(110, "FM", 240, "A"))
    assert outcome.outcome_in_words(result) == "Requested, as far as studied"
    assert outcome.verdict_of_outcome(result) == "review"


@pytest.mark.parametrize(("channel", "kind"), [(241, "Minor"), (299, "Not established")])
def test_the_kind_of_change_stands_beside_the_outcome(channel, kind):
    result = settle(proposal_of(LICENSE)._replace(channel=channel), LICENSE)
    assert ("73.3573", "Kind of change", kind) in [one[:3] for one in outcome.beside(result)]
    assert "73.3573" not in [one.rule for one in outcome.counted(result)]
    assert {"73.203", "73.3573"} <= sections_applied(result)


def test_the_statement_has_a_paragraph_for_each_subject_and_no_advice():
    result = settle(proposal_of(LICENSE)._replace(channel=241, structure_m=110.0), LICENSE)
    leads = [re.match(r"[^.]*\(Section ([\d.]+)\)\.", one) for one in drafted(result).split("\n\n")]
    assert [one[1] for one in leads if one] == ["73.203", "73.3573", "1.1310", "17.4"]
    assert not re.search("It needs|TOWAIR|  ", drafted(result) + drafted(study(site("FM", 210, "A"))))


def test_what_is_not_checked_and_the_editions_follow_the_checks():
    bare, whole = study(site("FM", 240, "A")), settle(ours(structure_m=110.0))
    assert "RF exposure (1.1310)" in not_checked(bare) and "RF exposure (1.1310)" not in not_checked(whole)
    assert "(73.211)" in not_checked(bare) and "(73.211)" not in not_checked(whole)
    assert all("may have to be registered" in not_checked(one) for one in (bare, whole))
    assert sections_applied(whole) - sections_applied(bare) >= {"1.1310", "17.4", "17.7"}


def test_the_allotment_site_has_its_own_spacing_table_and_coverage(tmp_path):
    """Class C3 needs 142 km from a Class A station, which the licensed site misses by 5 km."""
    proposal = proposal_of(LICENSE)._replace(station_class="C3", erp_kw=7.0, contour_protection=True)
    town = Community(place_of("St. John", "KS", box(-98.52, 37.98, -98.48, 38.02), "made-up outlines"))
    ground = ground_at(flat(), *KANSAS, 240)
    facility = study_facility(proposal, ground, town, [LICENSE], neighbours=neighbours_on(flat()))
    result = Study(rulebook(LICENSE, other(137), *FAR_AWAY), proposal, facility=facility)
    there = only(assessment_of(result).allotment.study)
    section = text_of(tmp_path, result).rpartition("Allotment site (note to Section 73.203)")[2]
    assert round(there.distance_km) >= 142 and f"{there.distance_text} 142 {there.margin_text} CLEAR" in section
    assert "Result: met" in section and "Contours at the class maximum, 25 kW and 100 m HAAT" in section
    assert "covers 100 % of the area of St. John" in section.partition("Coverage from the allotment site")[2]


def test_a_height_that_nobody_gave_proposes_no_tower(tmp_path):
    """The site is in a hollow 400 m deep, so 30 m of HAAT would take a tower of 430 m."""
    heights = [[200.0 if 99 <= row <= 101 and 99 <= col <= 101 else 600.0 for col in range(201)] for row in range(201)]
    result = settle(site("LPFM", 268)._replace(erp_kw=0.1), terrain=Grid(heights, 39.0, -99.5, 0.01, 0.01, "hollow"))
    assert result.facility.heights.height_agl_m == pytest.approx(430)
    text = text_of(tmp_path, result) + written(tmp_path, "KML", result).read_text()
    assert "Height Not given" in text and "Contours assume 30 m HAAT" in text
    assert "Power and antenna height Not studied" in text
    assert not re.search(r"\b(430|630)(\.0)? m", text) and "LPFM allows" not in text
    assert any("430 m above ground" in one.text for one in checklist([result], Statements()))


def test_a_station_of_unknown_height_is_printed_as_a_worst_case(tmp_path):
    result = settle(translator(), other(30, 240, "D", "FM_TRANSLATOR", erp_kw=0.1))
    finding, text = only(result), text_of(tmp_path, result)
    assert showings.party_rows(result, finding, finding.protection)[1][2:5] == ["0.1", "Not known", "Not known"]
    assert showings.summary_row(finding, finding.protection)[-1].endswith("worst case")
    assert "In the worst case: Overlap of" in text and "Overlap, worst case" in text
    assert not re.search(r"\b1[68]00\b", text)
    layers = contour_layers(result)
    assert 1600 not in [value for row in layers["contours"] for value in row.values]
    assert layers["overlaps"][0].values[0] == "WXYZ 240D (the most that it could be)"


def test_a_station_that_shapes_the_pattern_is_listed_though_its_terrain_is_lacking():
    proposal, far = ours(210, erp_kw=6.0), other(160, 210, erp_kw=1.0, haat_m=100.0)
    shaped = least_pattern(settle(proposal, far, terrain=flat(degrees=0.4)))
    patterned = proposal._replace(erp_kw=shaped.erp_kw, pattern=shaped.pattern.text)
    result = settle(patterned, far, terrain=flat(degrees=0.4))
    assert shaped.stations == (far,) and [row[0] for row in content.spacing_table(result)[0]] == ["WXYZ"]
    assert [showings.summary_row(*one)[-1] for one in showings.by_contours(result)] == ["Met; terrain lacking"]


FACTS = {"noncommercial": True, "ground_m": 203.5, "asrn": "1234567", "structure_m": 45.0, "erp_v_kw": 0.05}


def test_the_sites_own_facts_are_printed():
    result = settle(translator(**FACTS))
    rows = dict([*facility_text.particulars(result.facility), *facility_text.site_facts(result.proposal)])
    assert [rows[one] for one in ("ERP", "Operation", "Surveyed ground", "Structure", "Registration no.")] == [
        "100 W horizontal and 50 W vertical",
        "Noncommercial",
        "203.5 m above sea level",
        "45 m above ground",
        "1234567",
    ]
    assert "the surveyed ground at the site, 203.5 m" in facility_text.chapters(result.facility, None)["Height"][0]


@pytest.mark.parametrize(
    ("proposal", "rule", "levels"),
    [
        (translator(210), "74.1205(c)", "47 dBu"),
        (ours(210, "", "LPFM", erp_kw=0.1, height_agl_m=30.0), "73.825", "47 dBu"),
        (ours(200, "D", erp_kw=0.01, height_agl_m=30.0), "73.525(f)", "40 dBu"),
    ],
)
def test_a_digital_channel_6_has_its_contours_printed_and_is_never_met(tmp_path, proposal, rule, levels):
    result = settle(proposal, other(120, 6, "", "DTV", erp_kw=1.0, haat_m=100.0))
    finding, text = only(result), text_of(tmp_path, result)
    assert f"Contour protection showing: WXYZ 6 (Section {rule})" in text
    assert f"against WXYZ {levels} F(50,50)" in text and "28 dBu F(50,90) contour" in text
    assert showings.summary_row(finding, finding.protection)[-1] != "Met"
    assert "Outcome: Not established" in text


def test_a_fill_ins_containment_is_printed():
    result = settle(translator(claims=(Claim("fill_in", "WXYZ", 240),)), other(5, 250, erp_kw=6.0, haat_m=100.0))
    (said,) = short_showings(result)["Fill-in contour (Section 74.1201(g))"][1:]
    # 28.3 km for 6 kW at 100 m, and 5.6 km for 100 W at 30 m
    assert float(re.search(r"^Met: .* at least ([\d.]+) km", said)[1]) == pytest.approx(28.3 - 5 - 5.6, abs=0.1)
    assert "74.1201" in sections_applied(result) and "fill-in" not in not_checked(result)


@pytest.mark.parametrize(
    "change", [*({name: value} for name, value in FACTS.items()), {"vertical_pattern": "0:1"}, {"occupied_floor_m": 9}]
)
def test_an_edit_is_older_than_a_new_fact_of_the_site(change):
    stored = stored_edit(settle(translator()), "Our own words.")
    assert statement_of(settle(translator(**change)), stored).is_older


def test_the_headline_names_rf_exposure_over_the_limit_and_the_table_the_floor_of_73_215():
    low = settle(ours(erp_kw=1.0, height_agl_m=15.0), other(105))  # 33.41 x 2 kW / (13 m)² is 395 µW/cm², of 200
    high = settle(ours(erp_kw=1.0, height_agl_m=60.0), other(105))
    assert ["RF exposure" in content.result_of(one) for one in (low, high)] == [True, False]
    assert any("73.215(e) is 92 km" in note for note in content.spacing_table(high)[1])  # Class A to A, co-channel


def test_the_checklist_names_a_tight_station_that_counts_at_its_worst():
    ours_, unknown = ours(205, erp_kw=1.0, height_agl_m=60.0), {"erp_kw": 1.0, "contour_protection": None}
    room_km = settle(ours_, other(150, 205, **unknown)).limiting.room_km
    for km, is_named in ((150 - room_km + 0.6, True), (150, False)):
        items = checklist([settle(ours_, other(km, 205, **unknown))], Statements())
        assert any("counts at its worst" in one.text for one in items) == is_named
