"""What the study rests on, the summary of several sites, and the signature block."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.study import Study
from ...core.vocabulary import CLEAR
from .. import content
from ..drawing.table import TABLE_POINTS, Column, Table, folded, without_empty_columns
from ..drawing.type import line_mm
from ..facility_text import coverage_lines
from ..pages import BODY_POINTS, GREY, Pages
from ..words import published
from ..words.editions import editions_applied
from ..words.filing import all_filed
from ..words.outcome import verdict_of_outcome
from ..words.spacings import has_community_rule

OVERVIEW_COLUMNS = (
    Column("Site", 22),
    Column("Proposal", 31),
    Column("NAD83", 18),
    *(Column(title, 12) for title in content.COMPARED),
    Column("Outcome", 20),
    Column("Why", 66),
    Column("Page", 7, True),
)
_RULE_COLUMNS = (Column("47 CFR", 11), Column("Subject", 52), Column("As amended through", 37))
_CERTIFICATION = (
    "This exhibit was prepared by me or under my direction. The statements in it are true and correct to the best of "
    "my knowledge and belief."
)
_SIGNING_MM = 13.0  # above a line that is written on by hand


def add_basis(pages: Pages, study: Study) -> None:
    pages.heading("Basis of the study")
    pages.chapter("Qualifications", [f"•  {text}" for text in content.qualifications(study)])
    pages.chapter("Notices", [f"•  {text}" for text in content.notices(study)])
    pages.chapter("Station data", [*content.data_lines(study), *published.basis_lines(study)])
    pages.chapter("Terrain data", content.terrain_lines(study))
    if study.facility and not has_community_rule(study):  # otherwise the section on coverage says it
        pages.chapter("Population", all_filed(coverage_lines(study.facility)))
    pages.keep_whole(lambda flow: _add_editions(flow, study))
    pages.chapter("Not checked", content.limits_lines(study), keep_mm=0.0)


def _add_editions(pages: Pages, study: Study) -> None:
    editions = [
        [one.section, one.subject, one.edition + ("" if one.in_force else "; no longer in force")]
        for one in editions_applied(study)
    ]
    pages.chapter("Rules applied", [content.RULES_AS_OF])
    with pages.indented():
        pages.add_table(folded(Table("", _RULE_COLUMNS, editions, points=7.0), 2))


def add_overview(pages: Pages, studies: Sequence[Study], first_pages: Sequence[int], unchecked: Sequence[str]) -> None:
    """Writes the summary of several sites. `first_pages` are where each begins, counting from 0."""
    pages.heading("Summary of the sites")
    unresolved = [verdict_of_outcome(study) != CLEAR for study in studies]
    rows = [[*row, str(page + 1)] for row, page in zip(content.overview_rows(studies), first_pages)]
    pages.add_table(without_empty_columns(Table("", OVERVIEW_COLUMNS, rows, unresolved, TABLE_POINTS)))
    pages.chapter("Sites that could not be checked", unchecked)


def add_joint_signature(pages: Pages, studies: Sequence[Study], preparer: str) -> None:
    pages.chapter(
        "Sites in this exhibit", [f"{one.proposal.name or 'Site'}: {content.result_of(one)}" for one in studies]
    )
    add_signature(pages, preparer)


def add_signature(pages: Pages, preparer: str, study: Study | None = None) -> None:
    """Writes the certification, with lines to sign on. Nothing is signed or dated for the preparer."""
    outcome = f"The outcome of this study is: {content.result_of(study)}." if study else ""
    pages.keep_whole(lambda flow: _signature(flow, preparer.strip(), outcome))


def _signature(pages: Pages, preparer: str, outcome: str) -> None:
    pages.heading("Certification", 0.0)
    pages.paragraph(outcome, bold=True)
    pages.paragraph(_CERTIFICATION)
    y, third = pages.y + _SIGNING_MM, pages.width / 3
    end = y
    for number, (title, name) in enumerate((("Signature", preparer), ("Title", ""), ("Date", ""))):
        pages.y = y
        with pages.column(pages.left + number * third, third - 10):
            pages.rule(0.8)
            pages.paragraph(title, 8, colour=GREY, after_mm=0.0)
            pages.paragraph(name, BODY_POINTS)
        end = max(end, pages.y)
    pages.y = end + line_mm(BODY_POINTS) / 2
