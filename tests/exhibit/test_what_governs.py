"""An exhibit holds what the filing needs, and nothing that does not govern."""

import re

import numpy as np
import pytest
from exhibit.test_exhibit import prose, written
from exhibit.test_maps import in_town
from qgis.core import QgsProject
from shapely.geometry import box

from broadcast_spacing.plugin.core.contours.community import Community
from broadcast_spacing.plugin.core.contours.facility import Facility, study_facility
from broadcast_spacing.plugin.core.contours.ground import Ground, ground_at
from broadcast_spacing.plugin.core.contours.places import Population, place_of
from broadcast_spacing.plugin.core.errors import CancelledError
from broadcast_spacing.plugin.core.proposal import Claim, proposal_of
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit import content, facility_tables, facility_text, tables
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.fill_in_contours import containments
from broadcast_spacing.plugin.exhibit.layout import Options
from broadcast_spacing.plugin.exhibit.station_table import station_table
from broadcast_spacing.plugin.exhibit.technical_data import technical_data
from broadcast_spacing.plugin.exhibit.words import showings
from broadcast_spacing.plugin.exhibit.words.channel_six import channel_six_lines
from broadcast_spacing.plugin.exhibit.words.filing import all_filed
from broadcast_spacing.plugin.exhibit.words.statement import drafted
from pairs import flat, other, ours, settle
from plain_contours import reach_km
from support import FAR_AWAY, KANSAS, rulebook, shared_table, site, station, study

pytestmark = pytest.mark.usefixtures("qgis_app")
MAXIMUM = {"erp_kw": 6.0, "haat_m": 100.0}
OF_SPACING = re.compile("Spacing table|Separation rings|[Aa]rea to locate|fully spaced|Required|73.208.c. distance")


def translator(channel=240, **more):
    return ours(channel, "", "FM_TRANSLATOR", **{"erp_kw": 0.25, "height_agl_m": 30.0, **more})


def rows_of(result):
    table, _ = station_table(result)
    return [list(zip((one.heading for one in table.columns), row)) for row in table.rows]


@pytest.mark.parametrize(
    ("proposal", "tight_km"), [(ours(217, erp_kw=1.0, noncommercial=True), 108), (translator(217), 55)]
)
def test_where_contours_decide_there_is_one_map_one_table_and_a_page_for_the_tight(tmp_path, proposal, tight_km):
    stations = (
        other(tight_km, 217, call_sign="KTIGHT", **MAXIMUM),
        other(tight_km + 15, 217, bearing=180.0, call_sign="KWIDE", **MAXIMUM),
    )
    text = " ".join(prose(written(tmp_path, "PDF", settle(proposal, *stations), terrain=flat())))
    assert not OF_SPACING.search(text) and "minimum distance separations" not in text and "noncommercial" in text
    assert re.findall(r"Contour protection showing: (\w+)", text) == ["KTIGHT"]
    assert text.count("Protected and interfering contours") == 1 and "Stations protected from 40 dBu" in text
    assert "KWIDE 217A licensed" in text
    assert "need its ERP" not in text and "Outcome: Met" in text


def test_the_table_gives_each_stations_margin_by_the_test_that_binds_it():
    stations = other(108, 217, **MAXIMUM), other(12, 270, bearing=90.0, call_sign="KIF", **MAXIMUM)
    by_contours, by_distance = rows_of(settle(ours(217, erp_kw=1.0), *stations))
    caused, received, none = (cell for title, cell in by_contours if title == "Margin, km")
    reaches = [
        reach_km(1, 100, 40, "F(50,10)") + reach_km(6, 100, 60, "F(50,50)"),
        reach_km(1, 100, 60, "F(50,50)") + reach_km(6, 100, 40, "F(50,10)"),
    ]
    assert [float(caused), float(received), none] == [*(pytest.approx(108 - km, abs=0.03) for km in reaches), "-"]
    assert ("Required, km", "10") in by_distance and ("Result", "Met") in by_distance


def test_without_terrain_a_screen_is_neither_required_nor_met():
    result = study(site("FM", 217, "A"), station(120, "FM", 217, "A"))
    (row,) = rows_of(result)
    assert (dict(row)["Screen, km"], dict(row)["Result"]) == ("115", "Beyond the screen")
    assert "Required" not in tables.clipboard_forms(result)[1]


WAIVED = ours(240, "", "LPFM", erp_kw=0.1, height_agl_m=30.0, claims=(Claim("second_adjacent_waiver", "WXYZ", 240),))


@pytest.mark.parametrize(
    "made",
    [
        lambda: settle(ours(217, erp_kw=1.0), other(108, 217, **MAXIMUM)),
        lambda: in_town(other(110), erp_kw=1.0),
        lambda: settle(WAIVED, other(8, 242, "C1", erp_kw=100.0, haat_m=300.0)),
    ],
    ids=["reserved band", "73.215", "LPFM waiver"],
)
def test_no_area_to_locate_is_searched_for_where_it_does_not_govern(made, monkeypatch):
    result = made()
    monkeypatch.delattr(Facility, "covering_within")
    assert content.section_of(result, 50.0, terrain=flat()).area is None


def test_a_short_spacing_that_contours_clear_widely_has_a_row_and_no_page():
    result = settle(ours(erp_kw=0.1), other(110))
    assert ("Result", "Met") in rows_of(result)[0] and not showings.is_tight(*showings.by_contours(result)[0])


def test_the_technical_data_has_what_the_application_asks_for():
    licence = other(0, call_sign="KAAA", facility_id=7, community="ST. JOHN", state="KS", **MAXIMUM)
    proposal = proposal_of(licence).at_height(95.0)._replace(channel=241, ground_m=203.5, asrn="1234567")
    data = dict(technical_data(settle(proposal, licence)))
    expected = {
        "Channel": "241 (96.1 MHz)",
        "Class": "A",
        "Site, NAD83": "38-00-00.0 N, 98-30-00.0 W",
        "Allotment site, NAD83": "The proposed site",
        "Registration no.": "1234567",
        "Overall height of the structure": "Not given",
        "Surveyed ground": "203.5 m above sea level",
        "Radiation center above ground": "95 m",
        "Radiation center above sea level": "299 m",
        "HAAT": "99 m",
        "ERP": "6 kW",
    }
    assert {name: data.get(name) for name in expected} == expected and "Ground" not in data


@pytest.mark.parametrize(
    ("channel", "given", "operation"), [(217, True, "Noncommercial"), (217, None, "Not given"), (240, None, "")]
)
def test_noncommercial_is_said_where_it_applies(channel, given, operation):
    result = settle(ours(channel, noncommercial=given))
    assert dict(technical_data(result)).get("Operation", "").partition(";")[0] == operation
    assert ("noncommercial" in drafted(result)) == bool(operation)


def test_the_twelve_radials_give_the_power_that_each_allows():
    """West of the Mississippi, 74.1235(b)(2) allows 250 W up to 107 m, and 10 W from 541 m."""
    radials_m = np.full(360, 1000.0)
    radials_m[90] = 400.0
    table = facility_tables.radials_of_service(study_facility(translator(), Ground(1000.0, radials_m, "made up")))
    _, haats, allowed, erps, *_ = (row[1:] for row in table.rows)
    assert (haats[2:5], allowed[2:5], erps) == (["30.0", "630.0", "30.0"], ["250", "10", "250"], ["250"] * 12)


@pytest.mark.parametrize(("beyond_km", "side"), [(-20, "within"), (100, "beyond")])
def test_channel_6_is_held_against_the_distance_of_its_rule(beyond_km, side):
    (row,) = (one for one in shared_table("rules/nce_73.525a_tv6_affected_distance.csv") if one["fm_channel"] == "217")
    km = int(row["affected_within_km"])
    (line,) = channel_six_lines(study(site("FM", 217, "A"), station(km + beyond_km, "DTV", 6)))
    assert f"{km + beyond_km}.00 km away, {side} the {km} km of Section 73.525(a)" in line
    assert ("not established" in line) == (side == "within") and not channel_six_lines(study(site("FM", 240, "A")))


def test_a_community_that_is_wholly_covered_has_no_doubt_about_its_people():
    place = place_of("Town", "KS", box(-98.55, 37.98, -98.45, 38.02), "made-up outlines")
    people = Population(
        np.array([38.0, 38.001]), np.array([-98.54, -98.541]), np.array([900.0, 800.0]), "", is_own=True
    )
    facility = study_facility(ours(217), ground_at(flat(), *KANSAS, 217), Community(place, people))
    text = " ".join(all_filed(facility_text.coverage_lines(facility)))
    text += drafted(Study(rulebook(*FAR_AWAY), ours(217), facility=facility))
    assert "This meets Section 73.515" in text and not re.search("do not reach|rough", text)


def test_a_pdf_can_be_cancelled_between_its_pages_and_leaves_no_file(tmp_path):
    def progress(fraction):
        if fraction > 0.6:
            raise CancelledError

    export = Export(QgsProject.instance(), [study(site("FM", 240, "A"))], Options(area_radius_km=0), (), progress)
    with pytest.raises(CancelledError):
        export.write("PDF", tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("point", "km"), [((), reach_km(6, 100, 60, "F(50,50)")), ((None, 38.1, -98.5), 40.0)])
def test_a_fill_in_is_mapped_inside_its_primary(point, km):
    result = settle(translator(claims=(Claim("fill_in", "WXYZ", 240, *point),)), other(5, 250, **MAXIMUM))
    ((ours_, holding, _),) = containments(result)
    reaches = [reach_km(0.25, 30, 60, "F(50,50)"), km]
    assert [ours_.farthest_km, holding.farthest_km] == pytest.approx(reaches, abs=0.03)


def test_two_heights_that_disagree_are_both_printed():
    data = dict(technical_data(settle(ours(height_agl_m=95.0, rcamsl_m=290.6))))
    assert data["Radiation center above ground"] == "91 m (given as 95 m)"
