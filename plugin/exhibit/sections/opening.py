"""The first page: title block and engineering statement, with the results and the contents beside it."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ...core.study import Study
from ..content import TitleBlock, result_of
from ..drawing.table import Column, Table, folded
from ..pages import Pages
from ..words.outcome import beside, counted, outcome_in_words, reservations

_SIDE_SHARE, _GUTTER_MM = 0.41, 8.0
_CONTENTS_MM = 52.0
_STATEMENT_POINTS = (10.5, 10.0, 9.5, 9.0, 8.5)
_SIDE_POINTS = (8.0, 7.5, 7.0)
_RESULT_COLUMNS = (Column("47 CFR", 19), Column("Subject", 56), Column("Result", 25))
_BESIDE_COLUMNS = (Column("47 CFR", 19), Column("Beside the outcome", 56), Column("Result", 25))


class Spot(NamedTuple):
    page: int
    y: float


def add_opening(pages: Pages, block: TitleBlock, study: Study, statement: str, caution: str = "") -> Spot:
    """Writes the title, the outcome with any `caution`, and the statement. Returns the top of the side column."""
    head, pages.running_head = pages.running_head, ""
    tops = []

    def write(flow: Pages) -> None:
        flow.running_head = head
        flow.paragraph(block.heading, 16, bold=True, after_mm=1.2)
        flow.paragraph(block.byline, 10, after_mm=1.2)
        flow.paragraph(f"{study.proposal.name or 'Site'}: {study.proposal.description}", 10, after_mm=1.2)
        flow.rule(2.0)
        _add_outcome(flow, study, caution)
        tops.append(Spot(flow.page, flow.y))
        is_beside = _results_points(flow, study, flow.y) is not None
        with flow.column(flow.left, flow.width * (1 - _SIDE_SHARE) - _GUTTER_MM):
            _add_statement(flow, statement)
            if not is_beside:
                _add_results(flow, study, _SIDE_POINTS[0])

    pages.run(write)
    return tops[-1]


def _add_statement(pages: Pages, statement: str) -> None:
    def write(flow: Pages, points: float) -> None:
        flow.paragraph("Engineering statement", 12, bold=True, after_mm=2.0)
        for text in statement.splitlines():
            flow.paragraph(text.strip(), points, after_mm=2.0)

    def fits(points: float) -> bool:
        return pages.height_of(lambda flow: write(flow, points)) <= pages.foot - pages.y

    write(pages, next(filter(fits, _STATEMENT_POINTS), _STATEMENT_POINTS[1]))


def _add_outcome(pages: Pages, study: Study, caution: str) -> None:
    """The outcome heads the first page, however long the statement under it."""
    pages.paragraph(f"Outcome: {result_of(study)}", 11, bold=True, after_mm=0.6)
    pages.paragraph(" ".join(reservations(study)), 8.5, after_mm=0.3)
    pages.paragraph(caution, 8.5, bold=True, after_mm=0.3)
    pages.y += 1.2
    pages.rule(3.0)


def _add_results(pages: Pages, study: Study, points: float) -> None:
    """The table of results. It comes from the study alone, whatever the statement says."""
    checks, others = counted(study), beside(study)
    rows = [[one.rule, one.subject, one.state] for one in checks] + [["", "Outcome", outcome_in_words(study)]]
    pages.paragraph("Results of the study", 10, bold=True, after_mm=1.2)
    pages.add_table(Table("", _RESULT_COLUMNS, rows, [*(one.is_unresolved for one in checks), True], points))
    pages.y += 1.0
    pages.add_table(Table("", _BESIDE_COLUMNS, [[one.rule, one.subject, one.state] for one in others], points=points))


def _side(pages: Pages) -> contextlib.AbstractContextManager[None]:
    return pages.column(pages.left + pages.width * (1 - _SIDE_SHARE), pages.width * _SIDE_SHARE)


def _results_points(pages: Pages, study: Study, top: float) -> float | None:
    """The size of type at which the results fit above the contents; None if they must follow the statement."""
    with _side(pages):
        heights = ((one, pages.height_of(partial(_add_results, study=study, points=one))) for one in _SIDE_POINTS)
        return next((points for points, mm in heights if mm <= pages.foot - top - _CONTENTS_MM), None)


def add_side(pages: Pages, top: Spot, study: Study, contents: Sequence[tuple[str, int]]) -> None:
    points = _results_points(pages, study, top.y)
    listing = [[title, str(page + 1)] for title, page in contents]
    table = Table("", (Column("", 88), Column("", 12, True)), listing, points=_SIDE_POINTS[-1])
    with pages.back_on(*top), _side(pages):
        if points:
            _add_results(pages, study, points)
            pages.y += 2.5
        pages.paragraph("Contents", 10, bold=True, after_mm=1.2)
        fits = pages.y + pages.height_of(lambda flow: flow.add_table(table)) <= pages.foot
        gutter = table._replace(columns=[*table.columns, Column("", 6)], rows=[[*row, ""] for row in listing])
        pages.add_table(table if fits else folded(gutter, 2))
