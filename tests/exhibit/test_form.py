"""The exhibit has the form of a filing."""

import re
import subprocess

import pytest
from exhibit.test_exhibit import prose, written
from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLegendRenderer,
    QgsPrintLayout,
    QgsProcessingFeedback,
    QgsProject,
)

from broadcast_spacing.plugin.core.proposal import Claim
from broadcast_spacing.plugin.exhibit.content import TitleBlock
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options
from broadcast_spacing.plugin.exhibit.pages import Pages
from broadcast_spacing.plugin.exhibit.words.edits import Statements, stored_edit
from support import fm_row, point_layer, site, station, study

pytestmark = pytest.mark.usefixtures("qgis_app")
DETROIT = (42.4, -83.12)


def with_notes():
    """An LPFM station that moves, near a translator of unknown reach, with a claim and a third-adjacent station."""
    claims = (Claim("existing_lpfm", "KBBB", 240, 20.0),)
    return study(
        site("LPFM", 240, name="Hill", facility_id=7, claims=claims),
        station(1, "LPFM", 240, call_sign="KAAA-LP", facility_id=7),
        station(30, "FM_TRANSLATOR", 240, call_sign="K240AA"),
        station(21, "LPFM", 240, call_sign="KBBB"),
        station(10, "FM", 243, "A", call_sign="KCCC"),
    )


@pytest.fixture(scope="module")
def filed(qgis_app, tmp_path_factory):
    block = TitleBlock(preparer="A. Preparer")
    return prose(written(tmp_path_factory.mktemp("filed"), "PDF", with_notes(), block=block, area_radius_km=0))


@pytest.mark.parametrize(
    "note", ["itself is left out", "(contour_km)", "the FCC must accept", "Check:", "stations layer"]
)
def test_working_notes_stay_out(filed, note):
    result = with_notes()
    assert note in " ".join([result.summary, *result.warnings, *(one.note for one in result.findings)])
    assert note not in " ".join(filed)


@pytest.mark.parametrize(
    "fact",
    [
        "The records of KAAA-LP are the applicant's own",
        "The translator's 60 dBu contour is not in the data",
        "No worse than the existing separation of 20 km",
        "Not verified for KCCC",
        "station data of unknown date",
        "73.807 LPFM minimum separations 85 FR 35573",
        "translator input signals",
    ],
)
def test_what_a_reviewer_must_know_stays_in(filed, fact):
    assert fact in " ".join(filed)


def test_it_opens_with_the_outcome_and_the_statement(filed):
    assert re.match(
        "Allocation Study Prepared by: A. Preparer Hill: LPFM .* Outcome: .* Engineering statement This", filed[0]
    )
    assert "NEEDS REVIEW" not in " ".join(filed)


def test_it_ends_with_a_block_that_is_left_to_sign(filed):
    assert "knowledge and belief. Signature A. Preparer Title Date" in filed[-1]


def test_the_contents_give_the_page_of_each_section(filed):
    listed = re.findall(r"(\D+?) (\d+) ", filed[0].partition("Contents ")[2].partition("The preparer states")[0])
    assert len(listed) == 5 and all(title in filed[int(page) - 1] for title, page in listed)


def test_the_results_are_printed_beside_the_preparers_own_statement(tmp_path):
    result = study(site("FM", 240, "A", name="Hill"), station(110, "FM", 240, "A"))
    statements = Statements({result: stored_edit(result, "All is [% 1+1 %] well.\n\nTruly.")})
    first = prose(written(tmp_path, "PDF", result, statements=statements, area_radius_km=0))[0]
    assert "statement All is [% 1+1 %] well. Truly. Results" in first and "from WXYZ 240A Not met" in first


@pytest.mark.parametrize(
    "words",
    [
        "The tower meets all FAA lighting requirements. The proposal is in accordance with Section 73.207.",
        "Results of the study\n73.207(b)(1) Separation from WXYZ 240A Met",
        "The site is fully spaced.\n" * 70,
    ],
    ids=["claims", "a table of its own", "several pages"],
)
def test_no_statement_displaces_or_alters_the_table_of_results(tmp_path, words):
    short = study(site("FM", 240, "A"), station(110, "FM", 240, "A"))
    statements = Statements({short: stored_edit(short, words)})
    text = " ".join(prose(written(tmp_path, "PDF", short, statements=statements, area_radius_km=0)))
    table = text.partition("Results of the study 47 CFR Subject Result ")[2]
    assert " ".join(words.splitlines()[-1].split()) + " Results of the study 47 CFR" in text
    assert "73.207(b)(1) Separation from WXYZ 240A Not met" in table


def test_the_algorithm_warns_of_what_is_unresolved(run_algorithm, tmp_path):
    feedback, given = (
        QgsProcessingFeedback(),
        {"STATIONS": point_layer([fm_row(110)]), "SITES": point_layer([fm_row(0)])},
    )
    run_algorithm("exportexhibit", feedback, **given, RADIUS_KM=0, OUTPUT=str(tmp_path / "e.pdf"))
    assert "Not met: Separation from" in feedback.textLog()


@pytest.mark.parametrize("count", range(36, 48))
def test_no_page_holds_only_a_few_lines(count):
    def write(flow):
        for _ in range(count):
            flow.paragraph("A line.")

    layout = QgsPrintLayout(QgsProject.instance())
    Pages(layout, "Letter").run(write)
    on_pages = [one.page() for one in layout.items() if isinstance(one, QgsLayoutItemLabel)]
    assert len(on_pages) == count and on_pages.count(max(on_pages)) > 12


def test_an_empty_spacing_table_has_no_page_to_itself(tmp_path):
    pages = prose(written(tmp_path, "PDF", study(site("FM", 240, "A")), area_radius_km=0))
    assert any("Spacing table No protected station" in one and "Technical data" in one for one in pages)


def crowded():
    kinds = [
        (240 + apart, km) for apart, km in ((0, 100), (0, 125), (1, 65), (1, 80), (2, 25), (2, 40), (53, 5), (53, 20))
    ]
    others = [station(km, "FM", channel, "A", DETROIT) for channel, km in kinds]
    return study(site("FM", 240, "A", DETROIT), *others, station(60, "FM", 242, "B1", DETROIT, country="CA"))


@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_the_legend_stays_inside_its_frame_and_its_page(paper):
    exhibit = Export(QgsProject.instance(), [crowded()], Options(TitleBlock(title="Long " * 59), paper)).build()
    (legend,) = [item for item in exhibit.layout.items() if isinstance(item, QgsLayoutItemLegend)]
    needed, frame = QgsLegendRenderer(legend.model(), legend.legendSettings()).minimumSize(), legend.rect()
    assert legend.frameEnabled() and needed.width() <= frame.width() and needed.height() <= frame.height() + 0.01
    assert legend.pagePos().y() + frame.height() <= Pages(exhibit.layout, paper).foot


def test_poppler_finds_no_fault_in_the_pdf(tmp_path):
    command = ["pdftoppm", "-r", "10", written(tmp_path, "PDF", crowded()), tmp_path / "page"]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stderr == ""


def test_the_column_that_gives_a_facility_for_want_of_a_file_number_is_headed_for_both(tmp_path):
    others = station(100, "FM", 240, "A", facility_id=7), station(101, "FM", 240, "A", file_number="BLH-1")
    text = " ".join(prose(written(tmp_path, "PDF", study(site("FM", 240, "A"), *others), area_radius_km=0)))
    assert re.search(r"Community File or facility no\. Latitude .* Facility 7 .* BLH-1 ", text)
