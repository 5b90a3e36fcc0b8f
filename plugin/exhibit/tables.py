"""Findings for a spreadsheet or a word processor. A name such as =1+1 stays text in each."""

from __future__ import annotations

import csv
import html
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ..core.study import Study
from ..layers import geopackage, rows, schemas
from ..layers.files.drafts import not_written, replacing, write_text
from ..layers.files.read_back import check_rows
from ..layers.schemas import Row
from ..layers.spreadsheet_text import inert
from ..layers.unchecked import UncheckedSite, site_rows
from . import content
from .check_table import check_table
from .drawing.table import Table
from .layout import SPACING_COLUMNS
from .station_table import station_table
from .words.filing import all_filed
from .words.spacings import contours_decide

_FINDINGS = schemas.FINDINGS._replace(
    geometry=None, columns={**schemas.FINDINGS.columns, "latitude": float, "longitude": float}
)
_SITES = schemas.CHECKED_SITES._replace(
    geometry=None, columns={**schemas.CHECKED_SITES.columns, "latitude": float, "longitude": float}
)


def _flat(row: Row) -> list[Any]:
    """A row's values, with its position as two more columns."""
    values = [round(value, 6) if isinstance(value, float) else value for value in row.values]
    return [*values, *(round(degrees, 7) for degrees in row.shape or ())]


def write_csv(studies: Sequence[Study], path: Path, unchecked: Sequence[UncheckedSite] = ()) -> None:
    stream = io.StringIO(newline="")
    writer = csv.writer(stream)
    writer.writerow([*_FINDINGS.columns, "site_verdict", "site_warnings", "site_outcome", "site_change", "site_checks"])
    findings = [*(rows.finding_rows(study) for study in studies), *([] for _ in unchecked)]
    checks = [*map(content.in_brief, studies), *("" for _ in unchecked)]
    for site, found, in_brief in zip(site_rows(studies, unchecked), findings, checks):
        result = dict(zip(schemas.CHECKED_SITES.columns, site.values))
        # A site with no finding keeps a row, so that its verdict and warnings are not lost.
        lines = [_flat(row) for row in found] or [[result["name"], *[None] * (len(_FINDINGS.columns) - 1)]]
        of_site = [*(result[name] for name in ("verdict", "warnings", "outcome", "change")), in_brief]
        writer.writerows(map(inert, (*line, *of_site)) for line in lines)
    write_text(path, stream.getvalue(), "utf-8-sig")  # without the byte-order mark Excel garbles accents


def write_xlsx(studies: Sequence[Study], path: Path, unchecked: Sequence[UncheckedSite] = ()) -> None:
    sheets = (
        (_FINDINGS, [row for study in studies for row in rows.finding_rows(study)]),
        (_SITES, site_rows(studies, unchecked)),
        check_table(studies, unchecked),
    )
    write_workbook(path, [(schema, [Row(_flat(row)) for row in sheet_rows]) for schema, sheet_rows in sheets])


def write_workbook(path: Path, sheets: Sequence[tuple[schemas.Schema, Sequence[Row]]]) -> None:
    with replacing(path) as draft:
        try:
            gdal.ErrorReset()
            book = ogr.GetDriverByName("XLSX").CreateDataSource(str(draft))
            for schema, sheet_rows in sheets:
                geopackage.append(geopackage.table(book, schema), schema, sheet_rows)
            geopackage.close(book)
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise RuntimeError(gdal.GetLastErrorMsg())
        except RuntimeError as error:
            raise not_written(path, error) from error
        check_rows(draft, path, [len(sheet_rows) for _, sheet_rows in sheets])


def clipboard_forms(study: Study) -> tuple[str, str]:
    """The table of the stations as HTML and as tab-separated text."""
    body, footnotes = content.spacing_table(study)
    table = Table("", SPACING_COLUMNS, body)
    if contours_decide(study):
        table, footnotes = station_table(study)
    above = [*content.site_lines(study), f"Outcome: {content.result_of(study)}. {content.in_brief(study)}"]
    below = [*filter(None, [table.caption]), *footnotes, *all_filed([*study.warnings, *study.notices])]
    head = [column.heading for column in table.columns]

    def paragraphs(lines: list[str]) -> str:
        return "".join(f"<p style=\"mso-number-format:'\\@'\">{html.escape(line)}</p>" for line in lines)

    def markup(row: Sequence[str], tag: str) -> str:
        # The style is what tells Excel that a pasted cell is text.
        return (
            "<tr>"
            + "".join(f"<{tag} style=\"mso-number-format:'\\@'\">{html.escape(cell)}</{tag}>" for cell in row)
            + "</tr>"
        )

    cells = markup(head, "th") + "".join(markup(row, "td") for row in table.rows)
    opening = '<table border="1" cellspacing="0" cellpadding="2" style="font-size:8pt;border-collapse:collapse">'
    plain_rows = [
        "\t".join(cell if column.is_number else inert(cell) for cell, column in zip(row, table.columns))
        for row in table.rows
    ]
    # A tab or a line break in a typed remark would start a cell, which could be a formula.
    plain_notes = [inert(" ".join(line.split())) for line in below]
    return (
        f'<meta charset="utf-8">{paragraphs(above)}{opening}{cells}</table>{paragraphs(below)}',
        "\n".join([*map(inert, above), "\t".join(head), *plain_rows, *plain_notes]),
    )
