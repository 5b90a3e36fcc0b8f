"""The exhibit as a QGIS print layout: for each site a map page, a spacing table and the method."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsLayoutItemLabel, QgsLayoutMeasurement, QgsMapLayer, QgsPrintLayout, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ..core.contours.terrain import Terrain
from ..core.errors import InputError, Progress, no_progress, stage
from ..core.study import Study
from ..core.vocabulary import CLEAR
from ..layers import geopackage
from ..layers.schemas import Row, Schema
from ..layers.symbols import VERDICT_COLOURS
from . import content, facility_tables, facility_text
from .content import Section, TitleBlock
from .map_layers import LayerMaker
from .maps import add_map_page
from .pages import Column, Pages, line_mm, wrapped

SPACING_COLUMNS = (
    Column("Call sign", 15),
    Column("Ch.", 5.5, True),
    Column("Class", 10),
    Column("Status", 13),
    Column("Community", 33),
    Column("File number", 27),
    Column("Latitude", 16.5),
    Column("Longitude", 18),
    Column("Azimuth", 11, True),
    Column("Distance", 11.5, True),
    Column("Required", 12, True),
    Column("Margin", 10.5, True),
    Column("Result", 11.5),
    Column("Rule", 16),
    Column("Notes", 9),
)
OVERVIEW_COLUMNS = (
    Column("Site", 18),
    Column("Proposal", 25),
    Column("NAD83", 19),
    Column("Result", 6),
    Column("Why", 50),
)
_LONGEST_TITLE = 300  # characters of any one field; more would push the map off its page


class Options(NamedTuple):
    block: TitleBlock = TitleBlock()
    paper: str = "Letter"
    at_table_figure: bool = False
    base_layers: Sequence[QgsMapLayer] = ()
    area_radius_km: float = 50.0  # 0 leaves the area to locate out
    around_community: bool = False
    terrain: Terrain | None = None  # for the limit of community coverage, which is otherwise an estimate


@dataclass
class Exhibit:
    layout: QgsPrintLayout
    layers: list[QgsMapLayer] = field(default_factory=list)  # a layout does not keep its layers alive


def build_exhibit(
    project: QgsProject,
    studies: Sequence[Study],
    options: Options,
    unchecked: Sequence[str] = (),
    layer_file: Path | None = None,
    progress: Progress = no_progress,
) -> Exhibit:
    """`unchecked` names sites that could not be studied. Map layers are in memory unless `layer_file` is given."""
    texts = [*options.block, *(text for one in studies for text in (one.proposal.name, one.proposal.community))]
    if max(map(len, texts)) > _LONGEST_TITLE:
        raise InputError(f"A title, name or community is longer than {_LONGEST_TITLE} characters. Shorten it.")
    exhibit = Exhibit(QgsPrintLayout(project))
    exhibit.layout.setName(options.block.heading)
    exhibit.layout.undoStack().blockCommands(True)
    pages, make = Pages(exhibit.layout, options.paper), _layer_maker(layer_file)
    marks: list[str] = []
    for number, study in enumerate(studies):
        progress(number / len(studies))
        step = stage(progress, number / len(studies), (number + 1) / len(studies))
        section = content.section_of(study, options.area_radius_km, options.around_community, options.terrain, step)
        _add_title_block(pages, options.block, study)
        exhibit.layers += add_map_page(pages, section, options.at_table_figure, options.base_layers, make)
        pages.running_head = f"{options.block.heading}  |  {content.site_lines(study)[1]}"
        _add_spacing_table(pages, section.study)
        _add_method(pages, section, options.terrain)
        marks += [content.page_marks(study)] * (pages.page + 1 - len(marks))
    if len(studies) > 1 or unchecked:
        _add_overview(pages, options.block, studies, unchecked)
        marks += [content.page_marks(*studies)] * (pages.page + 1 - len(marks))
    _add_footers(pages, marks)
    exhibit.layout.undoStack().blockCommands(False)
    return exhibit


def _layer_maker(layer_file: Path | None) -> LayerMaker:
    numbers = itertools.count(1)

    def make(schema: Schema, rows: Sequence[Row]) -> QgsVectorLayer:
        if layer_file is None:
            return schema.memory_layer(rows)
        name = f"{schema.table}_{next(numbers)}"
        with geopackage.transaction(layer_file) as dataset:
            geopackage.append(geopackage.table(dataset, schema, name), schema, rows)
        return geopackage.open_layer(layer_file, name, schema.title)

    return make


def _add_title_block(pages: Pages, block: TitleBlock, study: Study) -> None:
    pages.running_head = ""
    pages.new_page()
    pages.paragraph(block.heading, 15, bold=True, after_mm=1.0)
    pages.paragraph(block.byline, 9.5, after_mm=1.0)
    for line in content.site_lines(study):
        pages.paragraph(line, 9.5, after_mm=0.5)
    count = len(study.warnings)
    warnings = f" See the {'warning' if count == 1 else f'{count} warnings'} after the table." if count else ""
    lines = wrapped(f"{content.VERDICT_WORDS[study.verdict]}.  {study.summary}{warnings}", pages.width - 5, 9.5, True)
    box = QRectF(pages.left, pages.y + 1, pages.width, len(lines) * line_mm(9.5) + 3)
    _frame(
        pages.label("\n".join(lines), box, 9.5, True, VERDICT_COLOURS[study.verdict]), VERDICT_COLOURS[study.verdict]
    )
    pages.y = box.bottom() + 2.5


def _frame(label: QgsLayoutItemLabel, colour: str) -> None:
    label.setFrameEnabled(True)
    label.setFrameStrokeColor(QColor(colour))
    label.setFrameStrokeWidth(QgsLayoutMeasurement(0.5))
    label.setMarginX(1.5)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter)


def _add_spacing_table(pages: Pages, study: Study) -> None:
    pages.new_page()
    rows, footnotes = content.spacing_table(study)
    pages.paragraph(f"Spacing table: {study.proposal.description}", 12, bold=True, after_mm=1.0)
    pages.paragraph(content.table_caption(study) if rows else study.summary, 8, after_mm=1.5)
    pages.table(SPACING_COLUMNS, rows, [finding.verdict != CLEAR for finding in content.tabled_findings(study)])
    for note in footnotes:
        pages.paragraph(note, 7.5, after_mm=0.3)


def _add_method(pages: Pages, section: Section, terrain: Terrain | None) -> None:
    study = section.study
    pages.chapter("Warnings", [f"•  {text}" for text in study.warnings])
    pages.chapter("Notices", [f"•  {text}" for text in study.notices])
    pages.chapter("Facility and coverage", facility_text.lines(study.facility, terrain))
    for table in facility_tables.tables(study.facility):
        pages.captioned_table(*table)
    pages.chapter("Area to locate", content.area_lines(section))
    if study.limiting:
        heading = f"Method: the 73.208(c) distance to the limiting station, {study.limiting.station.label}"
        pages.chapter(heading, content.worked_steps(study.limiting), keep_mm=42)
    pages.chapter("Rules applied", ["  ".join(content.rules_applied(study))])
    pages.chapter("Station data", content.data_lines(study))
    pages.chapter("Not checked", content.limits_lines(study))


def _add_overview(pages: Pages, block: TitleBlock, studies: Sequence[Study], unchecked: Sequence[str]) -> None:
    pages.running_head = block.heading
    pages.new_page()
    pages.paragraph("Summary of the sites", 12, bold=True, after_mm=1.5)
    pages.table(OVERVIEW_COLUMNS, content.overview_rows(studies), [study.verdict != CLEAR for study in studies])
    pages.chapter("Sites that could not be checked", unchecked)


def _add_footers(pages: Pages, marks: list[str]) -> None:
    top = pages.bottom + 3
    for page, mark in enumerate(marks):
        if mark:
            lines = "\n".join(wrapped(mark, pages.width - 26, 8, True))
            pages.label(lines, QRectF(pages.left, top, pages.width - 24, 9), 8, True, "#a00000", page)
        box = QRectF(pages.left + pages.width - 30, top, 30, 5)
        pages.label(f"Page {page + 1} of {len(marks)}", box, 8, page=page).setHAlign(Qt.AlignmentFlag.AlignRight)
