"""The exhibit as a QGIS print layout: a summary if there are several sites, each site's sections, a signature block."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject, QgsProjectDirtyBlocker, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF, Qt

from ..core.contours.community_limit import CoverageLimit
from ..core.contours.terrain import Terrain
from ..core.errors import InputError, Progress, no_progress, stage
from ..core.reasons import codes
from ..core.study import Study
from ..core.vocabulary import DEMO_NOTICE
from ..layers import geopackage
from ..layers.schemas import Row, Schema
from . import content
from .backdrop import Backdrops
from .content import Section, TitleBlock
from .map_layers import LayerMaker
from .maps import add_map_page
from .pages import Pages, wrapped
from .sections import closing, opening
from .sections.allotment import add_allotment_site
from .sections.closing import OVERVIEW_COLUMNS
from .sections.community import add_coverage
from .sections.contour_map import add_contour_map, pairs_of
from .sections.figure import Cartographer
from .sections.figures import SPACING_COLUMNS, figures_of, station_figures, technical_figures
from .sections.protection import add_showings
from .sections.waiver import add_waiver
from .sections.zone_map import backdrop_of
from .words.edits import Statements
from .words.filing import filed
from .words.spacings import contours_decide, has_community_rule

__all__ = ["OVERVIEW_COLUMNS", "SPACING_COLUMNS", "Exhibit", "Options", "build_exhibit", "sections_of"]

_LONGEST_TITLE = 300  # characters of any one field; more would push the map off its page


class Options(NamedTuple):
    block: TitleBlock = TitleBlock()
    paper: str = "Letter"
    at_table_figure: bool = False
    base_layers: Sequence[QgsMapLayer] = ()
    area_radius_km: float = 50.0  # 0 leaves the area to locate out
    around_community: bool = False
    terrain: Terrain | None = None  # for the limit of community coverage, which is otherwise an estimate
    statements: Statements = Statements()
    known_limits: Mapping[Study, CoverageLimit] | None = None  # of community coverage, which take seconds to find
    backdrops: Backdrops | None = None  # for the map of a zone of interference, which is otherwise left out


@dataclass
class Exhibit:
    layout: QgsPrintLayout
    layers: list[QgsMapLayer] = field(default_factory=list)  # a layout does not keep its layers alive
    map_pages: list[int] = field(default_factory=list)  # of each site's separations


def sections_of(studies: Sequence[Study], options: Options, progress: Progress = no_progress) -> list[Section]:
    """Searches for each site's area to locate, the slow part of an exhibit. Any thread may do this."""
    texts = [*options.block, *(text for one in studies for text in (one.proposal.name, one.proposal.community))]
    if max(map(len, texts)) > _LONGEST_TITLE:
        raise InputError(f"A title, name or community is longer than {_LONGEST_TITLE} characters. Shorten it.")
    area, limits = (options.area_radius_km, options.around_community, options.terrain), options.known_limits or {}
    return [content.section_of(study, *area, step, limits.get(study)) for study, step in _in_turn(studies, progress)]


def _in_turn(studies: Sequence[Study], progress: Progress) -> Iterator[tuple[Study, Progress]]:
    for number, study in enumerate(studies):
        progress(number / len(studies))
        yield study, stage(progress, number / len(studies), (number + 1) / len(studies))


def build_exhibit(
    project: QgsProject,
    studies: Sequence[Study],
    options: Options,
    unchecked: Sequence[str] = (),
    layer_file: Path | None = None,
    progress: Progress = no_progress,
    sections: Sequence[Section] = (),
) -> Exhibit:
    """Lays the exhibit out. Its map layers are in memory, unless `layer_file` is given.

    `unchecked` names sites that could not be studied. `sections` are those of `sections_of`, if they are in hand.
    """
    if not sections:
        sections, progress = sections_of(studies, options, stage(progress, 0.0, 0.7)), stage(progress, 0.7, 1.0)
    exhibit = Exhibit(QgsPrintLayout(project))
    blocker = QgsProjectDirtyBlocker(project)  # naming a layout marks the project, though it is no part of that
    exhibit.layout.setName(options.block.heading)
    del blocker
    exhibit.layout.undoStack().blockCommands(True)
    pages, make = Pages(exhibit.layout, options.paper), _layer_maker(layer_file)
    is_alone, first_pages = len(studies) == 1 and not unchecked, [0] * len(studies)
    head = "  |  ".join(filter(None, [options.block.heading, options.block.applicant.strip()]))

    def overview(flow: Pages) -> None:
        closing.add_overview(flow, studies, first_pages, unchecked)

    if not is_alone:
        pages.running_head = head
        pages.reserve(overview)
    marks = [content.page_marks(*studies)] * (pages.page + 1)
    for number, ((study, step), section) in enumerate(zip(_in_turn(studies, progress), sections)):
        first_pages[number] = pages.page + 1
        _add_site(pages, exhibit, study, section, options, make, step, is_alone)
        marks += [content.page_marks(study)] * (pages.page + 1 - len(marks))
    if not is_alone:
        pages.running_head = head
        with pages.back_on(-1, 0.0):
            pages.run(overview)
        pages.run(lambda flow: closing.add_joint_signature(flow, studies, options.block.preparer))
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


def _add_site(
    pages: Pages,
    exhibit: Exhibit,
    study: Study,
    section: Section,
    options: Options,
    make: LayerMaker,
    progress: Progress,
    signs: bool,
) -> None:
    pages.running_head = "  |  ".join([options.block.heading, study.proposal.description, content.point_line(study)])
    pages.contents = ()
    cartographer = Cartographer(make, options.base_layers, exhibit.layers)
    backdrop = backdrop_of(study, options.backdrops or Backdrops(), stage(progress, 0.0, 0.4))
    statement = options.statements.of(study).printed
    side = opening.add_opening(pages, options.block, study, statement, filed(backdrop.problem))
    technical = technical_figures(study, options.terrain)
    has_own_page = pages.height_of(technical) > pages.foot / 2  # with no antenna, it is a few lines
    if has_own_page:
        pages.run(technical)
    progress(0.5)
    exhibit.map_pages.append(pages.page + 1)
    if contours_decide(study):
        add_contour_map(pages, study, study.shown_findings, cartographer)
    else:
        pages.new_page()
        pages.heading("Map of the separations")
        exhibit.layers += add_map_page(pages, section, options.at_table_figure, options.base_layers, make)
    progress(0.6)
    pages.run(station_figures(section) if has_own_page else figures_of(section, options.terrain))
    last_of_text = pages.page
    add_waiver(pages, study, cartographer, backdrop)
    if not contours_decide(study) and (pairs := pairs_of(section.study)):
        add_contour_map(pages, section.study, [finding for finding, _ in pairs], cartographer)
    add_showings(pages, section.study, cartographer, stage(progress, 0.7, 0.9))
    if has_community_rule(study):
        add_coverage(pages, study, cartographer)
    progress(0.95)
    add_allotment_site(pages, study, cartographer)

    def close(flow: Pages) -> None:
        closing.add_basis(flow, study)
        if signs:
            closing.add_signature(flow, options.block.preparer, study)

    (pages.run_on if pages.page == last_of_text else pages.run)(close)
    opening.add_side(pages, side, study, pages.contents)


def _add_footers(pages: Pages, marks: list[str]) -> None:
    top = pages.foot + 3
    for page, mark in enumerate(marks):
        if mark:
            lines = "\n".join(wrapped(mark, pages.width - 26, 8, True))
            colour = "#a00000" if DEMO_NOTICE.code in codes(mark) else "black"
            pages.label(lines, QRectF(pages.left, top, pages.width - 24, 9), 8, True, colour, page)
        box = QRectF(pages.left + pages.width - 30, top, 30, 5)
        pages.label(f"Page {page + 1} of {len(marks)}", box, 8, page=page).setHAlign(Qt.AlignmentFlag.AlignRight)
