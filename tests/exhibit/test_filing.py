"""What the engine says reads as a filing's, and what the preparer entered never passes for the record."""

import re

import pytest
from exhibit.test_exhibit import prose, written
from exhibit.test_statement import at, on_a_peak
from osgeo import ogr

from broadcast_spacing.plugin.exhibit.words.checklist import checklist
from broadcast_spacing.plugin.exhibit.words.edits import Statements
from broadcast_spacing.plugin.exhibit.words.filing import all_filed
from pairs import other, ours, settle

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
    said = [*result.warnings, *(one.sentence for one in result.findings)]
    printed = " ".join(all_filed(said))
    assert fact in printed and not ADVICE.search(printed)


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
