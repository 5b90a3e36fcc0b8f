"""Text and tables that flow down the pages of a print layout."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemManualTable,
    QgsLayoutItemPage,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLayoutTableColumn,
    QgsPrintLayout,
    QgsTableCell,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor, QFontMetricsF

from ..layers import compat
from ..layers.symbols import font, text_format

PAPERS_MM = {"Letter": (279.4, 215.9), "Tabloid": (431.8, 279.4), "A4": (297.0, 210.0)}  # landscape
MARGIN_MM = 13.0
FOOTER_MM = 6.0
BODY_POINTS, TABLE_POINTS = 8.5, 7.0
_MM_PER_POINT = 25.4 / 72
_MEASURING_PIXELS = 200  # text is measured large, where hinting does not distort it
_LINE_HEIGHT = 1.2
_FIRST_LINES = 3  # of a paragraph, which are not parted
_FIRST_ROWS = 6  # of a table, which stay with its caption
_CELL_MARGIN_MM, _GRID_MM = 0.9, 0.1


class Column(NamedTuple):
    heading: str
    share: float
    is_number: bool = False


def width_mm(text: str, points: float, bold: bool = False) -> float:
    face = font(points, bold)
    face.setPixelSize(_MEASURING_PIXELS)
    return QFontMetricsF(face).horizontalAdvance(text) / _MEASURING_PIXELS * points * _MM_PER_POINT


def line_mm(points: float) -> float:
    return points * _MM_PER_POINT * _LINE_HEIGHT


def wrapped(text: str, limit_mm: float, points: float, bold: bool = False) -> list[str]:
    """Broken here, not by QGIS, so that the height is known before anything is placed."""

    def fits(line: str) -> bool:
        return width_mm(line, points, bold) <= limit_mm * 0.98

    if "\n" not in text and fits(text):
        return [text]
    lines = [""]
    for piece in re.findall(r"\s*[^\s,]+,?|,", text.replace("\n", " ")):
        if lines[-1] and not fits(lines[-1] + piece):
            lines.append("")
            piece = piece.lstrip()
        if fits(piece):
            lines[-1] += piece
            continue
        for letter in piece:
            lines[-1:] = [lines[-1] + letter] if fits(lines[-1] + letter) else [lines[-1], letter]
    return lines


def literal(text: str) -> str:
    """A layout label runs [% ... %] as an expression and fills in $CURRENT_DATE; this makes both plain text."""
    return text.replace("[%", "[%'['%]%").replace("$CURRENT_DATE", "[%'$'%]CURRENT_DATE")


class Pages:
    """`y` is the next free height on the last page, in millimetres."""

    def __init__(self, layout: QgsPrintLayout, paper: str) -> None:
        self.layout = layout
        self.paper = PAPERS_MM[paper]
        self.left, self.width = MARGIN_MM, self.paper[0] - 2 * MARGIN_MM
        self.bottom = self.paper[1] - MARGIN_MM - FOOTER_MM + 2
        self.page, self.y = -1, MARGIN_MM
        self.running_head = ""

    def new_page(self) -> None:
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(QgsLayoutSize(*self.paper, compat.MILLIMETRES))
        self.layout.pageCollection().addPage(page)
        self.page, self.y = self.page + 1, MARGIN_MM
        if self.running_head:
            self.paragraph(self.running_head, 8, colour="#444444", after_mm=2.0)

    def place(self, item: QgsLayoutItem, box: QRectF, page: int | None = None) -> None:
        if item.scene() is None:
            self.layout.addLayoutItem(item)
        item.attemptResize(QgsLayoutSize(box.width(), box.height(), compat.MILLIMETRES))
        item.attemptMove(QgsLayoutPoint(box.x(), box.y(), compat.MILLIMETRES), page=self.page if page is None else page)

    def label(
        self, text: str, box: QRectF, points: float, bold: bool = False, colour: str = "black", page: int | None = None
    ) -> QgsLayoutItemLabel:
        label = QgsLayoutItemLabel(self.layout)
        label.setText(literal(text))
        compat.style_label(label, font(points, bold), QColor(colour))
        label.setMargin(0)
        label.setHAlign(Qt.AlignmentFlag.AlignLeft)
        self.place(label, box, page)
        return label

    def paragraph(
        self, text: str, points: float = BODY_POINTS, bold: bool = False, colour: str = "black", after_mm: float = 0.7
    ) -> None:
        lines = wrapped(text, self.width, points, bold) if text else []
        while lines:
            self.make_room(min(len(lines), _FIRST_LINES) * line_mm(points))
            count = max(1, int((self.bottom - self.y) / line_mm(points)))
            part, lines = lines[:count], lines[count:]
            height = len(part) * line_mm(points)
            self.label("\n".join(part), QRectF(self.left, self.y, self.width + 2, height + 1), points, bold, colour)
            self.y += height + after_mm

    def chapter(self, heading: str, paragraphs: Sequence[str], keep_mm: float = 14.0) -> None:
        """Its first lines, and at least `keep_mm` of it, stay on one page with the heading."""
        if paragraphs:
            self.y += 2.2
            heading_mm = len(wrapped(heading, self.width, 10, True)) * line_mm(10) + 1.0
            self.make_room(max(keep_mm, heading_mm + _FIRST_LINES * line_mm(BODY_POINTS) + 0.1))
            self.paragraph(heading, 10, bold=True, after_mm=1.0)
            for text in paragraphs:
                self.paragraph(text)

    def make_room(self, height_mm: float) -> None:
        if self.y + height_mm > self.bottom:
            self.new_page()

    def captioned_table(self, caption: str, columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> None:
        row_mm = line_mm(TABLE_POINTS) + 2 * _CELL_MARGIN_MM + _GRID_MM
        caption_mm = len(wrapped(caption, self.width, BODY_POINTS)) * line_mm(BODY_POINTS)
        self.y += 1.0
        self.make_room(caption_mm + (1 + min(len(rows), _FIRST_ROWS)) * row_mm + 2.0)
        self.paragraph(caption)
        self.table(columns, rows, [False] * len(rows))

    def table(self, columns: Sequence[Column], rows: Sequence[Sequence[str]], emphasised: Sequence[bool]) -> None:
        """One table for each page, each with the headings."""
        extra = 2 * _CELL_MARGIN_MM + _GRID_MM
        scale = (self.width - extra * len(columns)) / sum(column.share for column in columns)
        widths = [column.share * scale for column in columns]
        cells = [
            ["\n".join(wrapped(text, width, TABLE_POINTS, bold)) for text, width in zip(row, widths)]
            for row, bold in zip(rows, emphasised)
        ]
        heights = [line_mm(TABLE_POINTS) * (1 + max(cell.count("\n") for cell in row)) for row in cells]
        start = 0
        while start < len(rows):
            head_mm = line_mm(TABLE_POINTS) + extra + 0.5
            self.make_room(head_mm + heights[start] + extra)
            end, used = start + 1, head_mm + heights[start] + extra
            while end < len(rows) and self.y + used + heights[end] + extra <= self.bottom:
                end, used = end + 1, used + heights[end] + extra
            table = self._table(columns, widths, used)
            table.setRowHeights(heights[start:end])
            part = zip(cells[start:end], emphasised[start:end])
            table.setTableContents(
                [[_cell(text, column, bold) for text, column in zip(row, columns)] for row, bold in part]
            )
            table.frame(0).attemptResize(QgsLayoutSize(self.width, used + 1.0, compat.MILLIMETRES))
            start, self.y = end, self.y + used + 1.5

    def _table(self, columns: Sequence[Column], widths: list[float], height_mm: float) -> QgsLayoutItemManualTable:
        table: Any = QgsLayoutItemManualTable.create(self.layout)
        self.layout.addMultiFrame(table)
        table.setCellMargin(_CELL_MARGIN_MM)
        table.setGridStrokeWidth(_GRID_MM)
        table.setGridColor(QColor("#999999"))
        table.setVerticalGrid(False)
        table.setHeaderTextFormat(text_format(TABLE_POINTS, bold=True))
        table.setContentTextFormat(text_format(TABLE_POINTS))
        table.setIncludeTableHeader(True)
        headers = [QgsLayoutTableColumn(column.heading) for column in columns]
        for header, column in zip(headers, columns):
            header.setHAlignment(_alignment(column))
        table.setHeaders(headers)
        table.setColumnWidths(widths)
        frame = QgsLayoutFrame(self.layout, table)
        table.addFrame(frame)
        self.place(frame, QRectF(self.left, self.y, self.width, height_mm))
        return table


def _alignment(column: Column) -> Qt.AlignmentFlag:
    return Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft


def _cell(text: str, column: Column, emphasised: bool) -> QgsTableCell:
    cell = QgsTableCell(text)
    cell.setHorizontalAlignment(_alignment(column))
    if emphasised:
        cell.setTextFormat(text_format(TABLE_POINTS, bold=True))
        cell.setBackgroundColor(QColor("#f1e6e6"))
    return cell
