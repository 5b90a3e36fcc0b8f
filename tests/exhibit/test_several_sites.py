"""An exhibit of several sites opens with their summary, and is signed once."""

import re

import pytest
from exhibit.test_exhibit import prose, written
from qgis.core import QgsProject

from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit.content import overview_rows
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options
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
    assert "Hill; Dale Certification" in last and not any("knowledge and belief" in page for page in others)


def test_the_summary_gives_every_position_the_same_decimals():
    positions = [row[2] for row in overview_rows(towers())]
    assert positions == ["38-00-00.000 N, 98-30-00.000 W", "38-06-56.880 N, 98-18-30.960 W"]
