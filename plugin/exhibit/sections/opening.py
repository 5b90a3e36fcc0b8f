"""The first page: title block, engineering statement and results, with the proposal and the contents beside them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ...core.coordinates import exact_dms_pair
from ...core.study import Study
from ...core.vocabulary import LPFM, POINT_NAMES, SITE
from ..content import TitleBlock, result_of
from ..drawing.table import Column, Table
from ..facility_text import particulars, site_facts
from ..pages import Pages
from ..words.outcome import beside, beside_in_brief, counted, outcome_in_words, reservations
from ..words.statement import community_of, own_records

_SIDE_SHARE, _GUTTER_MM = 0.33, 9.0
_STATEMENT_POINTS = (10.5, 10.0, 9.5, 9.0, 8.5)
_SIDE_POINTS = (8.0, 7.0, 6.0)
_RESULT_COLUMNS = (Column("47 CFR", 20), Column("Subject", 58), Column("Result", 22))
_BESIDE_COLUMNS = (Column("47 CFR", 20), Column("Beside the outcome", 58), Column("Result", 22))


class Spot(NamedTuple):
    page: int
    y: float


def add_opening(pages: Pages, block: TitleBlock, study: Study, statement: str) -> Spot:
    """Writes the title, the statement and the results. Returns the top of the side column, to be filled later."""
    head, pages.running_head = pages.running_head, ""
    tops = []

    def write(flow: Pages) -> None:
        flow.running_head = head
        flow.paragraph(block.heading, 16, bold=True, after_mm=1.2)
        flow.paragraph(block.byline, 10, after_mm=1.2)
        flow.rule(2.0)
        _add_outcome(flow, study)
        tops.append(Spot(flow.page, flow.y))
        with flow.column(flow.left, flow.width * (1 - _SIDE_SHARE) - _GUTTER_MM):
            _add_statement(flow, statement, study)

    pages.run(write)
    return tops[-1]


def _add_statement(pages: Pages, statement: str, study: Study) -> None:
    def write(flow: Pages, points: float) -> None:
        flow.paragraph("Engineering statement", 12, bold=True, after_mm=2.0)
        for text in statement.splitlines():
            flow.paragraph(text.strip(), points, after_mm=2.0)
        flow.y += 1.5
        flow.keep_whole(lambda part: _add_results(part, study, min(points - 1.5, 8.0)))

    def fits(points: float) -> bool:
        return pages.height_of(lambda flow: write(flow, points)) <= pages.foot - pages.y

    write(pages, next(filter(fits, _STATEMENT_POINTS), _STATEMENT_POINTS[1]))


def _add_outcome(pages: Pages, study: Study) -> None:
    """The outcome heads the first page, however long the statement under it."""
    pages.paragraph(f"Outcome: {result_of(study)}", 11, bold=True, after_mm=0.6)
    pages.paragraph(" ".join(reservations(study)), 8.5, after_mm=0.3)
    pages.paragraph(beside_in_brief(study), 8.5, after_mm=1.5)
    pages.rule(3.0)


def _add_results(pages: Pages, study: Study, points: float) -> None:
    """The table of results. It comes from the study alone, and stands under the statement whatever that says."""
    checks, others = counted(study), beside(study)
    rows = [[one.rule, one.subject, one.state] for one in checks] + [["", "Outcome", outcome_in_words(study)]]
    pages.paragraph("Results of the study", 10, bold=True, after_mm=1.2)
    pages.add_table(Table("", _RESULT_COLUMNS, rows, [*(one.is_unresolved for one in checks), True], points))
    pages.y += 2.0
    pages.add_table(Table("", _BESIDE_COLUMNS, [[one.rule, one.subject, one.state] for one in others], points=points))


def add_side(pages: Pages, top: Spot, study: Study, contents: Sequence[tuple[str, int]]) -> None:
    width = pages.width * _SIDE_SHARE
    listing = [[title, str(page + 1)] for title, page in contents]

    def write(flow: Pages, points: float) -> None:
        flow.paragraph("The proposal", 10, bold=True, after_mm=2.0)
        flow.add_table(Table("", (Column("", 34), Column("", 66)), _proposal(study), points=points))
        flow.y += 2.5
        flow.paragraph("Contents", 10, bold=True, after_mm=2.0)
        flow.add_table(Table("", (Column("", 90), Column("", 10, True)), listing, points=points))

    with pages.back_on(*top), pages.column(pages.left + pages.width - width, width):
        fitting = (one for one in _SIDE_POINTS if pages.height_of(partial(write, points=one)) <= pages.foot - top.y)
        write(pages, next(fitting, _SIDE_POINTS[-1]))


def _proposal(study: Study) -> list[tuple[str, str]]:
    site = study.proposal
    point = "" if site.point_kind == SITE else f" ({POINT_NAMES[site.point_kind]})"
    rows = (
        ("Site", site.name),
        ("Channel", site.description),
        ("Community", community_of(site, own_records(study))),
        ("Facility ID", str(site.facility_id or "")),
        ("Filing", site.proceeding_used.capitalize()),
        ("NAD83", exact_dms_pair(*site.point) + point),
        ("Zone", "" if site.service == LPFM else site.zone_used + (" (set by the preparer)" if site.zone else "")),
        *particulars(study.facility),
        *site_facts(site),
    )
    return [(title, value) for title, value in rows if value]
