import csv
import os
import re
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pytest
from osgeo import ogr
from qgis.core import QgsLayoutItemLegend, QgsLayoutItemMap, QgsProcessingException, QgsProject
from qgis.PyQt.QtGui import QImage

from broadcast_spacing.plugin.core.errors import SpacingError
from broadcast_spacing.plugin.core.study import Study
from broadcast_spacing.plugin.exhibit import tables
from broadcast_spacing.plugin.exhibit.content import TitleBlock
from broadcast_spacing.plugin.exhibit.export import Export
from broadcast_spacing.plugin.exhibit.layout import Options
from broadcast_spacing.plugin.layers import demo
from broadcast_spacing.plugin.layers.files import moves
from support import fm_row, long, point_layer, rulebook, site, station, study

pytestmark = pytest.mark.usefixtures("qgis_app")
TRICKY = ("<b>x</b>", "[% 1+1 %]", "=1+1", 'O\'Brien "Peña"', "$CURRENT_DATE", "A&B")


def tool(*command):
    return subprocess.run([str(part) for part in command], capture_output=True, text=True, check=True).stdout


def written(tmp_path, file_format, *studies, **options):
    path = tmp_path / f"out é.{file_format.lower()}"
    Export(QgsProject.instance(), studies, Options(**options)).write(file_format, path)
    return path


def pages(path):
    return tool("pdftotext", "-layout", path, "-").split("\f")[:-1]


def prose(path):
    """Each page in the order that it was written, so that columns side by side are not mixed."""
    return [flat(page) for page in tool("pdftotext", "-raw", path, "-").split("\f")[:-1]]


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("paper", "rows"),
    [("Letter", 45), ("A4", 2), ("Tabloid", 2), *(long(one, 120) for one in ("Letter", "A4", "Tabloid"))],
)
def test_every_row_of_a_study_is_printed_in_order_with_the_engines_figures(tmp_path, paper, rows):
    town = "A Community With A Name So Long That It Must Wrap Twice Over In Its Column"
    others = [
        station(
            20 + number * 0.37,
            "FM",
            237 + number % 7,
            "A",
            call_sign=f"K{number:03}",
            community=town if number % 9 == 0 else "Town",
            file_number=f"BLH-{number}",
        )
        for number in range(rows)
    ]
    result = study(site("FM", 240, "C"), *others)
    path = written(tmp_path, "PDF", result, paper=paper)
    sheets = pages(path)
    printed = [
        line for page in sheets for line in page.splitlines() if re.match(r"\s*K\d{3}\s+2\d\d\s+A\s+licensed", line)
    ]
    expected = sorted(result.findings, key=lambda one: (one.station.channel, one.distance_km))
    assert len(printed) == len(expected) == rows
    for line, one in zip(printed, expected):
        figures = f"{one.azimuth:.1f} {one.distance_km:.2f} {one.limit.required_km:g} {one.margin_km:.2f} SHORT"
        assert line.split()[0] == one.station.call_sign
        assert figures in flat(line)
    for number, page in enumerate(sheets, 1):
        assert f"Page {number} of {len(sheets)}" in page
        assert ("File or facility no." in page) == ("licensed" in page)
    assert {"Letter": "792 x 612", "A4": "842 x 595", "Tabloid": "1224 x 792"}[paper] in tool("pdfinfo", path)
    assert path.stat().st_size < 5_000_000


def test_the_title_block_method_and_footnotes(tmp_path):
    result = study(
        site("FM", 240, "A", name="Hill", community="St. John", state="KS"),
        station(110, "FM", 240, "A"),
        station(71.6, "FM", 241, "A"),
    )
    text = " ".join(prose(written(tmp_path, "PDF", result, block=TitleBlock("7", "", "Our Radio", "", "2026-01-02"))))
    for words in (
        "Exhibit 7: Allocation Study",
        "Applicant: Our Radio Date: 2026-01-02",
        "Hill: FM channel 240 (95.9 MHz), Class A",
        "Community St. John, KS",
        "Zone II",
        "Hill: 38-00-00.0 N, 98-30-00.0 W (NAD83)",
        "Meets the 92 km of 73.215(e)",
        "CLEAR*",
        "Passes only by rounding",
        "DIST = sqrt(NS² + EW²) = 110.0000 km",
        "73.207 FM minimum separations 87 FR 15342",
        "The nearest fully spaced point is 37-57-33 N",
        "Not checked",
        "Broadcast Spacing 1.",
        "The station data does not record the source or the date of its data",
        "holds no vacant allotments",
    ):
        assert words in text
    assert "Prepared by" not in text


def test_demo_data_and_the_analog_rules_are_marked_on_every_page_of_their_section(tmp_path):
    book = rulebook(*demo.demo_stations().records)
    fm = demo.demo_sites()[0]
    printed = [
        flat(page)
        for page in pages(
            written(tmp_path, "PDF", Study(book, fm), Study(book, fm._replace(service="TV", channel=9, name="Telly")))
        )
    ]
    assert all("DEMO DATA" in page for page in printed)
    assert [("no longer in force" in page) for page in printed] == [("Telly" in page) for page in printed]
    assert "Summary of the sites" in printed[0]
    assert sum("File or facility no." in page for page in printed) == 2


def test_the_legend_holds_only_what_is_shown_and_rings_are_drawn_round():
    exhibit = Export(
        QgsProject.instance(), [study(site("FM", 240, "A"), station(120, "FM", 240, "A"))], Options(area_radius_km=0)
    ).build()
    (legend,) = [item for item in exhibit.layout.items() if isinstance(item, QgsLayoutItemLegend)]
    labels = {
        entry.label()
        for node in legend.model().rootGroup().findLayers()
        for entry in node.layer().renderer().legendSymbolItems()
    }
    assert labels == {"Proposed site", "Station: clear", "Clear: co-channel"}
    maps = sorted(
        (item for item in exhibit.layout.items() if isinstance(item, QgsLayoutItemMap)),
        key=lambda item: item.extent().height(),
    )
    assert all(re.match(r"\+proj=sterea \+lat_0=38[.0]* \+lon_0=-98.5", item.crs().toProj()) for item in maps)
    assert 11_000 < maps[0].extent().height() < 30_000


@pytest.fixture
def tricky():
    others = [
        station(100 + number, "FM", 240, "A", call_sign=text, community=text) for number, text in enumerate(TRICKY)
    ]
    return study(site("FM", 240, "A", name=" ".join(TRICKY)), *others)


def test_users_text_stays_text_in_the_pdf(tmp_path, tricky):
    printed = prose(written(tmp_path, "PDF", tricky, block=TitleBlock(title=" ".join(TRICKY))))
    assert printed[0].count(" ".join(TRICKY)) >= 2
    for text in TRICKY:
        assert f"licensed {text}" in " ".join(printed) and f"{text} (Channel 240A" in printed[0]


def test_users_text_stays_text_in_spreadsheets_and_on_the_clipboard(tmp_path, tricky):
    with written(tmp_path, "CSV", tricky).open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert [row["call_sign"] for row in rows] == [text.replace("=", "'=") for text in TRICKY]
    assert (rows[0]["margin_km"], rows[0]["site_verdict"]) == ("-15.0", "short")
    workbook = written(tmp_path, "XLSX", tricky)
    with zipfile.ZipFile(workbook) as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")
    book = ogr.Open(str(workbook))
    assert [(row["call_sign"], row["distance_km"]) for row in book.GetLayer(0)] == list(zip(TRICKY, range(100, 106)))
    markup, plain = tables.clipboard_forms(tricky)
    assert "<b>" not in markup
    assert "&lt;b&gt;x" in markup
    assert "\n'=1+1\t" in plain


def test_map_files_hold_the_site_stations_and_rings(tmp_path, tricky):
    package = ogr.Open(str(written(tmp_path, "GPKG", tricky)))
    assert [package.GetLayerByName(name).GetFeatureCount() for name in ("sites", "stations", "findings", "rings")] == [
        1,
        6,
        6,
        12,
    ]
    marks = ElementTree.parse(written(tmp_path, "KML", tricky)).findall(".//{*}Placemark")
    assert len(marks) == 1 + 6 + 12
    assert marks[0].find("{*}name").text == " ".join(TRICKY)
    assert "<b>" not in marks[0].find("{*}description").text


def test_the_map_as_a_picture(tmp_path):
    assert QImage(str(written(tmp_path, "PNG", published_pair()))).width() == pytest.approx(11 * 200, abs=1)


@pytest.mark.parametrize("file_format", ["PDF", "PNG", "CSV", "XLSX", "GPKG", "KML"])
def test_a_failed_export_says_why_and_leaves_the_old_file_whole(tmp_path, file_format, monkeypatch):
    export = Export(QgsProject.instance(), [published_pair()], Options(area_radius_km=0))
    with pytest.raises(SpacingError, match="could not be written: No such file"):
        export.write(file_format, tmp_path / "missing" / f"out.{file_format.lower()}")
    path = tmp_path / f"out é.{file_format.lower()}"
    path.write_text("the old one")

    def locked(draft, target):
        raise PermissionError(13, "Access is denied")  # what Windows says of a file that is open elsewhere

    monkeypatch.setattr(moves.os, "replace", locked)
    monkeypatch.setattr(moves, "_PATIENCE_S", 0.0)
    with pytest.raises(SpacingError, match="Access is denied. If it is open in another program"):
        export.write(file_format, path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("the old one", [path])


def test_the_algorithm_replaces_all_of_its_files_or_none(run_algorithm, tmp_path, monkeypatch):
    def locked(source, target):
        if Path(target) == paths["CSV"] or Path(source) == paths["CSV"]:
            raise PermissionError(13, "Access is denied", str(source))
        os.rename(source, target)

    paths = {"OUTPUT": tmp_path / "e.pdf", "CSV": tmp_path / "e.csv", "KML": tmp_path / "e.kml"}
    for path in paths.values():
        path.write_text("the old one")
    monkeypatch.setattr(moves.os, "replace", locked)
    monkeypatch.setattr(moves, "_PATIENCE_S", 0.0)
    given = {"STATIONS": point_layer([fm_row(110)]), "SITES": point_layer([fm_row(0)]), "RADIUS_KM": 0}
    with pytest.raises(QgsProcessingException, match=r"e\.csv is open"):
        run_algorithm("exportexhibit", **given, **{name: str(path) for name, path in paths.items()})
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths.values(), "the old one")


def test_the_algorithm_names_a_site_that_it_could_not_check(run_algorithm, tmp_path):
    sites = point_layer([fm_row(0, name="Good"), fm_row(0, 999, name="Bad")])
    result = run_algorithm(
        "exportexhibit",
        STATIONS=point_layer([fm_row(110)]),
        SITES=sites,
        OUTPUT=str(tmp_path / "e.pdf"),
        KML=str(tmp_path / "e.kml"),
        PAPER="A4",
    )
    assert "Sites that could not be checked Bad: '999' is not a channel" in prose(result["OUTPUT"])[0]
    assert (tmp_path / "e.kml").is_file()


def published_pair():
    """The fact sheet's check of 73.208(c): 40 N 75 W to 40 N 76 W is 85.396 km, due west at the start."""
    return study(site("FM", 240, "A", (40.0, -75.0)), station(0, "FM", 240, "A", (40.0, -76.0)))


def test_the_azimuth_runs_from_the_site_and_the_worked_steps_add_up_to_the_published_distance(tmp_path):
    text = flat(" ".join(pages(written(tmp_path, "PDF", published_pair()))))
    assert "270.3 85.40 115 -29.60 SHORT" in text
    assert re.search(r"\(5\) NS = 111\.03\d+ x 0\.000000 = 0\.0000 km", text)
    assert re.search(r"\(6\) EW = 85\.39[56]\d+ x 1\.000000 = 85\.39[56]\d km", text)
    assert re.search(r"\(7\) DIST = .* = 85\.39[56]\d km", text)


def test_every_page_says_that_the_data_is_incomplete_and_the_first_says_how(tmp_path):
    book = rulebook(station(400, "FM", 280, "A"), complete=False)
    studies = [Study(book, site("FM", channel, "A")) for channel in (240, 250)]
    printed = prose(written(tmp_path, "PDF", *studies))
    assert all("station data is incomplete" in page for page in printed)
    assert "the study is not conclusive" in printed[1] and all("Oklahoma" in page for page in printed[:2])


def test_every_page_prints_the_statement_that_the_table_is_complete(tmp_path):
    printed = pages(written(tmp_path, "PDF", study(site("FM", 240, "A"))))
    assert all("states that the station table is complete" in flat(page) for page in printed)
