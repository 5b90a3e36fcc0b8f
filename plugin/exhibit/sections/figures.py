"""The tables and the arithmetic: the spacings, the facility and its pattern."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ...core.contours.facility import Facility
from ...core.contours.pattern import Pattern
from ...core.contours.terrain import Terrain
from ...core.study import Study
from ...core.vocabulary import CLEAR
from .. import content, facility_tables, facility_text
from ..content import Section
from ..drawing.polar import add_polar_plot
from ..drawing.table import Column, Table, folded
from ..pages import Pages
from ..technical_data import technical_data
from ..words import distances
from ..words.channel_six import RULES as TV6_RULES
from ..words.channel_six import channel_six_lines
from ..words.filing import all_filed
from ..words.short_showings import short_showings
from ..words.spacings import contours_decide
from .protection import add_summary

SPACING_COLUMNS = (
    Column("Call sign", 15),
    Column("Ch.", 5.5, True),
    Column("Class", 10),
    Column("Status", 14),
    Column("Community", 28),
    Column("File or facility no.", 26),
    Column("Latitude", 16.5),
    Column("Longitude", 18),
    Column("Azimuth", 11, True),
    Column("Distance", 11.5, True),
    Column("Required", 12, True),
    Column("Margin", 10.5, True),
    Column("Result", 18),
    Column("Rule", 16),
    Column("Notes", 7.5),
)
_DATA_COLUMNS = (Column("", 42), Column("", 58))
_PLOT_MM = 78.0


def technical_figures(study: Study, terrain: Terrain | None) -> Callable[[Pages], None]:
    """A function that writes the facility's figures. It may be rehearsed: the slow work is done once."""
    facility, data = study.facility, Table("", _DATA_COLUMNS, technical_data(study))
    chapters, briefly = facility_text.chapters(facility, terrain), short_showings(study)

    def write(flow: Pages) -> None:
        flow.heading("Technical data for the application", 40.0)
        flow.add_table(folded(data, 2))
        if facility and any(chapters.values()):
            flow.keep_whole(lambda part: _add_facility(part, facility, chapters))
        if facility and facility.antenna.pattern:
            _add_pattern(flow, facility, facility.antenna.pattern)
        _add_each_briefly(flow, briefly)

    return write


def figures_of(section: Section, terrain: Terrain | None) -> Callable[[Pages], None]:
    """A function that writes the stations' figures and then the facility's. It may be rehearsed."""
    parts = station_figures(section), technical_figures(section.study, terrain)

    def write(flow: Pages) -> None:
        for part in parts:
            part(flow)

    return write


def station_figures(section: Section) -> Callable[[Pages], None]:
    """A function that writes the tables of the stations, and their arithmetic. It may be rehearsed."""
    study, six = section.study, channel_six_lines(section.study)

    def write(flow: Pages) -> None:
        if not contours_decide(study):
            add_spacing_table(flow, study)
        add_summary(flow, study)
        _add_method(flow, section)
        _add_each_briefly(flow, {f"TV channel 6 (Section {TV6_RULES[study.proposal.service]})": six} if six else {})

    return write


def add_spacing_table(pages: Pages, study: Study, title: str = "Spacing table") -> None:
    rows, footnotes = content.spacing_table(study)
    pages.heading(title)
    pages.paragraph(content.table_caption(study), 8, after_mm=1.5)
    pages.table(
        SPACING_COLUMNS, rows, [one.verdict != CLEAR or one.is_short_spaced for one in content.tabled_findings(study)]
    )
    for note in footnotes:
        pages.paragraph(note, 7.5, after_mm=0.3)


def _add_each_briefly(pages: Pages, showings: dict[str, list[str]]) -> None:
    for heading, paragraphs in showings.items():
        pages.keep_whole(partial(_add_briefly, heading=heading, paragraphs=paragraphs))


def _add_briefly(pages: Pages, heading: str, paragraphs: list[str]) -> None:
    pages.heading(heading, 0.0)
    for text in paragraphs:
        pages.paragraph(text, after_mm=0.9)


def _add_method(pages: Pages, section: Section) -> None:
    for finding in distances.to_work(section.study):
        heading = f"The 73.208(c) distance to {finding.station.label}"
        pages.chapter(heading, distances.worked_steps(finding), keep_mm=42)
    pages.chapter("Area to locate", all_filed(content.area_lines(section)))


def _add_facility(pages: Pages, facility: Facility, chapters: dict[str, list[str]]) -> None:
    pages.heading("Height and power")
    for heading, paragraphs in chapters.items():
        pages.chapter(heading, all_filed(paragraphs))
    if radials := facility_tables.radials_of_service(facility):
        with pages.indented():
            pages.add_table(radials)


def _add_pattern(pages: Pages, facility: Facility, pattern: Pattern) -> None:
    pages.heading("Directional antenna pattern", _PLOT_MM)
    add_polar_plot(pages, pattern, facility.antenna.rotation, _PLOT_MM)
    end = pages.page, pages.y + _PLOT_MM
    with pages.column(pages.left + _PLOT_MM + 6, pages.width - _PLOT_MM - 6):
        pages.add_table(folded(facility_tables.pattern_table(facility.antenna, pattern), 3))
        for text in all_filed(facility_text.pattern_lines(facility, pattern)):
            pages.paragraph(text)
    pages.y = max(end, (pages.page, pages.y))[1]
