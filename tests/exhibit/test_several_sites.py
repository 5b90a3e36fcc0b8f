"""An exhibit of several sites opens with their summary, and is signed once."""

import re

import pytest
from exhibit.test_exhibit import prose, written
from exhibit.test_maps import in_town
from qgis.core import QgsProject

from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit import tables
from broadcast_spacing.plugin.exhibit.content import overview_rows, result_of
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options
from pairs import other, ours, settle
from support import FAR_AWAY, rulebook, site

pytestmark = pytest.mark.usefixtures("qgis_app")


def towers():
    points = {"Hill": (38.0000005, -98.5), "Dale": (38.1158, -98.3086)}
    return [Study(rulebook(*FAR_AWAY), site("FM", 240, "A", point, name=name)) for name, point in points.items()]


@pytest.mark.parametrize("unchecked", [0, 60], ids=["one page", "two pages"])
def test_the_summary_comes_first_and_gives_the_page_of_each_site(tmp_path, unchecked):
    faults = [f"Row {number}: no channel" for number in range(unchecked)]
    Export(QgsProject.instance(), towers(), Options(area_radius_km=0), faults).write("PDF", tmp_path / "a.pdf")
    printed = prose(tmp_path / "a.pdf")
    openings = [number for number, page in enumerate(printed, 1) if "Results of the study" in page]
    assert re.search(rf"Summary of the sites .* Hill .* {openings[0]} Dale .* {openings[1]} ", printed[0])
    assert openings[0] == 2 + bool(unchecked) and not any("no channel" in page for page in printed[openings[0] - 1 :])


def test_the_one_certification_comes_last_and_names_the_sites(tmp_path):
    *others, last = prose(written(tmp_path, "PDF", *towers(), area_radius_km=0))
    assert "Hill: Met, as far as studied Dale: Met, as far as studied Certification" in last and not any(
        "knowledge and belief" in page for page in others
    )


def test_the_summary_gives_every_position_the_same_decimals():
    positions = [row[2] for row in overview_rows(towers())]
    assert positions == ["38-00-00.000 N, 98-30-00.000 W", "38-06-56.880 N, 98-18-30.960 W"]


def test_the_summary_compares_power_and_height_and_says_that_a_site_is_short_spaced(tmp_path):
    near = settle(ours(erp_kw=1.0, name="Hill", height_agl_m=40.0), other(110))
    far = settle(ours(name="Dale"), other(130))
    first = prose(written(tmp_path, "PDF", near, far, area_radius_km=0))[0]
    assert "ERP Above ground HAAT Outcome" in first and "W 6 kW 100 m (from the HAAT) 100 m Met, as far as" in first
    why = r"WXYZ 240A is 5\.\d\d km short of 73\.207\(b\)\(1\); 73\.215 is met, with [\d.]+ km between the contours"
    assert re.search(rf"W 1 kW 40 m 40 m Met, as far as studied \(short-spaced; 73.215 met\) .* {why}", first)


def test_the_summary_of_sites_with_no_antenna_has_no_empty_columns(tmp_path):
    assert "NAD83 Outcome Why" in prose(written(tmp_path, "PDF", *towers(), area_radius_km=0))[0]


@pytest.mark.parametrize(("km", "result"), [(130, "Not met"), (113, "Not met (short-spaced; 73.215 met)")])
def test_the_outcome_is_not_met_where_the_community_is_not_covered(km, result):
    assert result_of(in_town(other(km), erp_kw=1.0)) == result


def test_the_summary_says_what_was_not_studied():
    bare, equipped = overview_rows([towers()[0], settle(ours(), other(130))])
    assert "Not studied: Coverage of the community (73.315(a))." in equipped[-1] and "(73.211)" in bare[-1]


def test_the_clipboard_and_the_kml_give_the_result_of_the_summary(tmp_path):
    result = settle(ours(erp_kw=1.0), other(110))
    for text in (tables.clipboard_forms(result)[1], written(tmp_path, "KML", result).read_text()):
        assert "Outcome: Met, as far as studied (short-spaced; 73.215 met)" in text and "CLEAR" not in text


def test_the_result_says_that_it_rests_on_an_assumed_height():
    assert result_of(settle(ours(erp_kw=0.5, haat_m=None), other(110))) == "Not established (at an assumed height)"


def test_a_showing_says_where_the_height_of_a_class_maximum_comes_from(tmp_path):
    pages = prose(written(tmp_path, "PDF", settle(ours(erp_kw=1.0), other(110)), area_radius_km=0))
    assert "The height of WXYZ above sea level is the average terrain plus the HAAT" in " ".join(pages)
