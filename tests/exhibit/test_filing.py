"""What the engine says reads as a filing's, and what the preparer entered never passes for the record."""

import re

import pytest
from exhibit.test_exhibit import prose, written
from exhibit.test_statement import at, on_a_peak
from osgeo import ogr

from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.core.rulebook import Rulebook
from broadcast_spacing.plugin.core.station import Source
from broadcast_spacing.plugin.core.stations import Stations
from broadcast_spacing.plugin.exhibit import tables
from broadcast_spacing.plugin.exhibit.words.checklist import checklist
from broadcast_spacing.plugin.exhibit.words.edits import Statements, stored_edit
from broadcast_spacing.plugin.exhibit.words.filing import all_filed
from broadcast_spacing.plugin.exhibit.words.statement import drafted
from pairs import flat, other, ours, settle, studied

pytestmark = pytest.mark.usefixtures("qgis_app")
ADVICE = re.compile(r"\b(Check|[Gg]ive|Enter|claim that|: show|that needs)\b")
LPFM = ours(240, "", "LPFM", erp_kw=0.1, height_agl_m=30.0)
CASES = {
    "the contours were not studied, for want of terrain": lambda: at(110, ours()),
    "Upper floors and slopes were not examined": lambda: settle(LPFM, other(8, 242, "C1", erp_kw=100.0, haat_m=300.0)),
    "it is not shown that nobody is inside": lambda: settle(LPFM, other(40, 242, "C1", erp_kw=100.0, haat_m=300.0)),
    "The zone is the largest that it could be, for want of": lambda: settle(
        LPFM, other(8, 242, "C1", erp_kw=100.0, haat_m=300.0, directional=True)
    ),
    "The showing for a waiver (73.807(e)) is incomplete": lambda: settle(LPFM, other(8, 242, "C1")),
    "fill-in status is not claimed": lambda: settle(ours(240, "", "FM_TRANSLATOR", erp_kw=0.25, haat_m=300.0)),
    "The site's height is 200 m below the ground.": lambda: on_a_peak(ours(240, "", "FM_TRANSLATOR", erp_kw=0.1)),
    "The HAAT is given as 0": lambda: settle(ours(haat_m=0.0)),
}


@pytest.mark.parametrize("fact", CASES)
def test_the_advice_goes_and_its_fact_stays(fact):
    result = CASES[fact]()
    said = [*result.warnings, *(one.sentence_reason for one in result.findings)]
    printed = " ".join(all_filed(said))
    assert fact in printed and not ADVICE.search(printed)


REMARK = "Waiver granted 1998; the FCC must accept it under 73.207(a) as before"
# Each has words that a filing would drop or change, were they the plugin's own.
TYPED = {
    "name": "Centre Hill, set by hand",
    "community": "MCKEE centre",
    "call_sign": "It is licence",
    "file": "stations layer (contour_km).csv",
    "statement": "Check it. The FCC must accept our licence; to settle it, give us time.",
    "remark": "Give the antenna's height. A claim is open under our licence...",
}


def test_a_claims_remark_is_printed_whole_in_the_statement_and_the_footnote(tmp_path):
    result = at(110, ours(contour_protection=False, claims=(Claim("prior_waiver", "WXYZ", 240, 110.0, remark=REMARK),)))
    text = " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=0)))
    assert f"grounds: {REMARK}." in text and f"improved ({REMARK})." in text


@pytest.fixture(scope="module")
def typed():
    claim = Claim("prior_waiver", "5", 240, 100.0, remark=TYPED["remark"])
    proposal = ours(name=TYPED["name"], community=TYPED["community"], claims=(claim,))
    near = other(105, call_sign=TYPED["call_sign"], facility_id=5, source="file")
    return studied(proposal, Rulebook(Stations([near], [Source("file", TYPED["file"], "2020-01-01")]), True), flat())


def test_the_pdf_prints_all_that_was_typed_as_it_was_typed(typed, tmp_path):
    statements = Statements({typed: stored_edit(typed, TYPED["statement"])})
    text = " ".join(prose(written(tmp_path, "PDF", typed, statements=statements, area_radius_km=0)))
    places = (
        "Engineering statement {statement} Results",
        "Site {name} ",
        "{community} is not in the Census list",
        "may be out of date: {file}.",
        "({remark}).",
        "The height of {call_sign} above sea level",
        "{call_sign} counts at its class maximum",
    )
    assert [one for one in places if one.format(**TYPED) not in text] == []
    assert not re.search("Center Hill|MCKEE center|is license|station data[ .]*csv|our license", text)


def test_the_draft_the_clipboard_and_the_kml_keep_what_was_typed(typed, tmp_path):
    assert f"grounds: {TYPED['remark']}\n" in drafted(typed)
    for text in (tables.clipboard_forms(typed)[1], written(tmp_path, "KML", typed).read_text(encoding="utf-8")):
        assert all(TYPED[one] in text for one in ("name", "community", "call_sign", "file"))
        assert "A claim is open under our licence..." in text


def test_a_community_keeps_its_capitals_unless_they_are_the_fccs():
    own = other(0, call_sign="KAAA", facility_id=7, community="MCKEE")
    assert " at MCKEE." in drafted(at(120, ours(community="MCKEE"), own))
    assert " at McKee." in drafted(at(120, ours(community="MCKEE", facility_id=7), own))


def test_a_line_break_in_a_remark_starts_no_cell_on_the_clipboard():
    result = at(110, ours(claims=(Claim("prior_waiver", "WXYZ", 240, 110.0, remark="old\n=1+1\t=2+2"),)))
    assert "(old =1+1 =2+2)" in tables.clipboard_forms(result)[1]


@pytest.fixture(scope="module")
def entered():
    station = other(110, 210, erp_kw=100.0, haat_m=100.0)
    return settle(ours(210), station, as_studied=lambda one: one._replace(erp_kw=0.1) if one == station else one)


def test_the_pdf_names_entered_figures_as_the_preparers(entered, tmp_path):
    first, *rest = prose(written(tmp_path, "PDF", entered, area_radius_km=0))
    assert "figures that the preparer entered for other stations" in first
    assert "Entered by the preparer: 0.1 kW (the data gives 100 kW)" in " ".join(rest)
    assert "WXYZ 210A is studied with figures" in " ".join(rest) and "as authorized" not in " ".join(rest)


def test_the_checklist_names_entered_figures(entered):
    assert any("0.1 kW (the data gives 100 kW)" in item.text for item in checklist([entered], Statements()))


def test_the_geopackage_has_the_record_and_what_was_entered_beside_it(entered, tmp_path):
    dataset = ogr.Open(str(written(tmp_path, "GPKG", entered)))
    (row,) = dataset.GetLayerByName("stations")
    assert (row["erp_kw"], row["entered_by_preparer"]) == (100.0, "0.1 kW (the data gives 100 kW)")


def test_a_legend_runs_no_expression_in_a_stations_name(tmp_path):
    result = settle(ours(erp_kw=1.0), other(110, call_sign="K[% 6*7 %]X"))
    text = " ".join(prose(written(tmp_path, "PDF", result, area_radius_km=0)))
    assert "K42X" not in text and "K[% 6*7 %]X" in text
