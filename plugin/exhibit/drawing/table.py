"""A table's cells, measured before any is placed, and the layout item that holds some of them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

from qgis.core import QgsLayoutFrame, QgsLayoutItemManualTable, QgsPrintLayout, QgsTableCell
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...layers.symbols import text_format
from .type import line_mm, wrapped

TABLE_POINTS = 7.0
_CELL_MARGIN_MM, _GRID_MM = 0.9, 0.1
_AROUND_MM = 2 * _CELL_MARGIN_MM + _GRID_MM


class Column(NamedTuple):
    heading: str
    share: float
    is_number: bool = False


class Table(NamedTuple):
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[str]]
    emphasised: Sequence[bool] = ()
    points: float = 8.0


class Cells:
    def __init__(self, table: Table, width_mm: float) -> None:
        self._columns, self._points = table.columns, table.points
        scale = (width_mm - _AROUND_MM * len(table.columns)) / sum(column.share for column in table.columns)
        self._widths = [column.share * scale for column in table.columns]
        self._bold = table.emphasised or [False] * len(table.rows)
        self._head = self._broken([column.heading for column in table.columns], True)
        self._rows = [self._broken(row, bold) for row, bold in zip(table.rows, self._bold)]
        self.head_mm = self._height_mm(self._head) if any(self._head) else 0.0
        self.rows_mm = [self._height_mm(row) for row in self._rows]

    def _broken(self, row: Sequence[str], bold: bool) -> list[str]:
        return ["\n".join(wrapped(text, width, self._points, bold)) for text, width in zip(row, self._widths)]

    def _height_mm(self, row: list[str]) -> float:
        return line_mm(self._points) * (1 + max(cell.count("\n") for cell in row)) + _AROUND_MM

    def frame(self, layout: QgsPrintLayout, part: slice) -> QgsLayoutFrame:
        """A layout item that holds some of the rows, under the headings."""
        table: Any = QgsLayoutItemManualTable.create(layout)
        layout.addMultiFrame(table)
        table.setCellMargin(_CELL_MARGIN_MM)
        table.setGridStrokeWidth(_GRID_MM)
        table.setGridColor(QColor("#999999"))
        table.setVerticalGrid(False)
        table.setContentTextFormat(text_format(self._points))
        table.setIncludeTableHeader(False)  # a manual table's own headings cannot be aligned with their columns
        rows = [
            self._cells(row, bold, "#ececec" if bold else "") for row, bold in zip(self._rows[part], self._bold[part])
        ]
        heights = self.rows_mm[part]
        if self.head_mm:
            rows, heights = [self._cells(self._head, True, ""), *rows], [self.head_mm, *heights]
        table.setTableContents(rows)
        table.setColumnWidths(self._widths)
        table.setRowHeights([height - _AROUND_MM for height in heights])
        frame = QgsLayoutFrame(layout, table)
        table.addFrame(frame)
        return frame

    def _cells(self, row: list[str], bold: bool, shade: str) -> list[QgsTableCell]:
        cells = [QgsTableCell(text) for text in row]
        for cell, column in zip(cells, self._columns):
            cell.setHorizontalAlignment(Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft)
            if bold:
                cell.setTextFormat(text_format(self._points, bold=True))
            if shade:
                cell.setBackgroundColor(QColor(shade))
        return cells


def folded(table: Table, times: int) -> Table:
    """A long, narrow table, continued side by side."""
    depth, blank = -(-len(table.rows) // times), [""] * len(table.columns)
    rows = [*table.rows, *[blank] * (depth * times - len(table.rows))]
    across = [[cell for row in rows[start::depth] for cell in row] for start in range(depth)]
    return table._replace(columns=[*table.columns] * times, rows=across, emphasised=())


def without_empty_columns(table: Table) -> Table:
    """The table less the columns that hold only dashes, or nothing."""
    filled = [any(cell not in ("", "-") for cell in cells) for cells in zip(*table.rows)]
    return table._replace(
        columns=list(compress(table.columns, filled)), rows=[list(compress(row, filled)) for row in table.rows]
    )
