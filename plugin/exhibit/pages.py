"""Text and tables that flow down the pages of a print layout."""

from __future__ import annotations

import contextlib
import copy
from collections.abc import Callable, Iterable, Iterator, Sequence

from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemPage,
    QgsLayoutItemPolyline,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPolygonF

from ..layers import compat
from ..layers.symbols import font, line_symbol
from .drawing.table import TABLE_POINTS, Cells, Column, Table
from .drawing.type import line_mm, literal, width_mm, wrapped

__all__ = ["PAPERS_MM", "Column", "Pages", "line_mm", "literal", "width_mm", "wrapped"]

PAPERS_MM = {"Letter": (279.4, 215.9), "Tabloid": (431.8, 279.4), "A4": (297.0, 210.0)}  # landscape
MARGIN_MM = 13.0
FOOTER_MM = 6.0
BODY_POINTS = 9.0
GREY = "#444444"
_FIRST_LINES = 3  # of a paragraph, which are not parted
_FIRST_ROWS = 6  # of a table, which stay with its caption
_SIDE_HEAD_MM = 42.0
_LEAST_FILLED = 0.4  # of the last page of a run of text


class Pages:
    """Writes down the pages of a layout, adding them as needed. `y` is the next free height, in millimetres."""

    def __init__(self, layout: QgsPrintLayout, paper: str) -> None:
        self.layout = layout
        self.paper = PAPERS_MM[paper]
        self.left, self.width = MARGIN_MM, self.paper[0] - 2 * MARGIN_MM
        self.bottom = self.foot = self.paper[1] - MARGIN_MM - FOOTER_MM + 2
        self.page, self.y = -1, MARGIN_MM
        self.running_head = ""
        self.contents: tuple[tuple[str, int], ...] = ()  # headings, and their pages
        self._is_rehearsal = False
        self._ends_early: dict[int, float] = {}

    def new_page(self) -> None:
        if not self._is_rehearsal and self.page + 1 == self.layout.pageCollection().pageCount():
            page = QgsLayoutItemPage(self.layout)
            page.setPageSize(QgsLayoutSize(*self.paper, compat.MILLIMETRES))
            self.layout.pageCollection().addPage(page)
        self.page, self.y = self.page + 1, MARGIN_MM
        self.bottom = self.foot - self._ends_early.get(self.page, 0.0)
        if self.running_head:
            with self.column(MARGIN_MM, self.paper[0] - 2 * MARGIN_MM):
                self.paragraph(self.running_head, 8, colour=GREY, after_mm=0.8)
                self.rule(3.0)

    def run(self, write: Callable[[Pages], None]) -> None:
        """Starts a page and writes on. If the last page would hold only a little, the one before it ends early."""
        first, ends_early = self.page + 1, {}
        trial = self._rehearsed(write, {})
        last = trial.page
        for early_mm in range(8, 100, 8):
            if last == first or trial.y > _LEAST_FILLED * self.foot:
                break
            trial = self._rehearsed(write, {last - 1: early_mm})
            if trial.page == last:
                ends_early = {last - 1: float(early_mm)}
        self._ends_early = ends_early
        self.new_page()
        write(self)

    def run_on(self, write: Callable[[Pages], None]) -> None:
        """Writes on this page if it all fits there, and otherwise from a new one."""
        if self.y + self.height_of(write) <= self.bottom:
            write(self)
        else:
            self.run(write)

    def reserve(self, write: Callable[[Pages], None]) -> None:
        """Leaves blank the pages that `run` would take. Fill them inside `back_on` the page before."""
        last, head, self.running_head = self._rehearsed(write, {}).page, self.running_head, ""
        while self.page < last:
            self.new_page()
        self.running_head = head

    def _rehearsed(self, write: Callable[[Pages], None], ends_early: dict[int, float]) -> Pages:
        trial = copy.copy(self)
        trial._is_rehearsal, trial._ends_early = True, ends_early
        trial.new_page()
        write(trial)
        return trial

    def height_of(self, write: Callable[[Pages], None]) -> float:
        """The height that `write` would take in this column, were the page endless. Nothing is placed."""
        trial = copy.copy(self)
        trial._is_rehearsal, trial.bottom = True, 1e6
        write(trial)
        return trial.y - self.y

    @contextlib.contextmanager
    def column(self, left: float, width: float) -> Iterator[None]:
        before = self.left, self.width
        self.left, self.width = left, width
        yield
        self.left, self.width = before

    @contextlib.contextmanager
    def back_on(self, page: int, y: float) -> Iterator[None]:
        """Goes back to fill room that was left on an earlier page. What is written must fit there."""
        before = self.page, self.y, self.bottom
        self.page, self.y, self.bottom = page, y, 1e6
        yield
        self.page, self.y, self.bottom = before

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

    def write_at(
        self, x: float, y: float, lines: Sequence[str], points: float, bold: bool = False, colour: str = "black"
    ) -> None:
        """Writes lines at a given spot, without moving the flow on."""
        if not self._is_rehearsal:
            width = 1.03 * max(width_mm(line, points, bold) for line in lines) + 2
            self.label("\n".join(lines), QRectF(x, y, width, len(lines) * line_mm(points) + 1), points, bold, colour)

    def line(self, points: Iterable[tuple[float, float]], colour: str = "black", thickness_mm: float = 0.2) -> None:
        if not self._is_rehearsal:
            top = self.layout.pageCollection().page(self.page).pos().y()
            item = QgsLayoutItemPolyline(QPolygonF([QPointF(x, top + y) for x, y in points]), self.layout)
            item.setSymbol(line_symbol(colour, thickness_mm))
            self.layout.addLayoutItem(item)

    def rule(self, after_mm: float) -> None:
        self.line([(self.left, self.y), (self.left + self.width, self.y)], GREY)
        self.y += after_mm

    def paragraph(
        self, text: str, points: float = BODY_POINTS, bold: bool = False, colour: str = "black", after_mm: float = 0.7
    ) -> None:
        lines = wrapped(text, self.width, points, bold) if text else []
        while lines:
            self.make_room(min(len(lines), _FIRST_LINES) * line_mm(points))
            count = max(1, int((self.bottom - self.y) / line_mm(points)))
            if count == len(lines) - 1 > 1:  # a last line does not go over alone
                count -= 1
            part, lines = lines[:count], lines[count:]
            self.write_at(self.left, self.y, part, points, bold, colour)
            self.y += len(part) * line_mm(points) + after_mm
            if lines:
                self.new_page()

    def heading(self, title: str, keep_mm: float = 30.0, listed_as: str | None = None) -> None:
        """Starts a section, with `keep_mm` of it on one page. An empty `listed_as` keeps it out of the contents."""
        if self.y > 2 * MARGIN_MM:
            self.y += 5.0
        self.make_room(keep_mm + 7.0)
        if listed_as != "":
            self.contents += ((listed_as or title, self.page),)
        self.paragraph(title, 12, bold=True, after_mm=1.5)

    def chapter(self, heading: str, paragraphs: Sequence[str], keep_mm: float = 14.0) -> None:
        """Writes paragraphs beside a heading. Their first lines, and at least `keep_mm`, stay on the heading's page."""
        if not paragraphs:
            return
        lines = wrapped(heading, _SIDE_HEAD_MM - 4, BODY_POINTS, True)
        self.y += 2.0
        self.make_room(max(keep_mm, max(len(lines), _FIRST_LINES) * line_mm(BODY_POINTS) + 0.1))
        self.write_at(self.left, self.y, lines, BODY_POINTS, True)
        end = self.page, self.y + len(lines) * line_mm(BODY_POINTS)
        with self.indented():
            for text in paragraphs:
                self.paragraph(text, after_mm=0.9)
        self.y = max(end, (self.page, self.y))[1]

    def indented(self) -> contextlib.AbstractContextManager[None]:
        """The column of a chapter's text."""
        return self.column(self.left + _SIDE_HEAD_MM, self.width - _SIDE_HEAD_MM)

    def make_room(self, height_mm: float) -> None:
        if self.y + height_mm > self.bottom:
            self.new_page()

    def keep_whole(self, write: Callable[[Pages], None]) -> None:
        self.make_room(self.height_of(write))
        write(self)

    def table(self, columns: Sequence[Column], rows: Sequence[Sequence[str]], emphasised: Sequence[bool]) -> None:
        self.add_table(Table("", columns, rows, emphasised, TABLE_POINTS))

    def add_table(self, table: Table) -> None:
        """Writes a table, with its headings again on each new page. A short one is not parted."""
        cells, count = Cells(table, self.width), len(table.rows)
        if table.caption:
            caption_mm = len(wrapped(table.caption, self.width, BODY_POINTS)) * line_mm(BODY_POINTS) + 1.0
            self.y += 2.0
            self.make_room(caption_mm + cells.head_mm + sum(cells.rows_mm[:_FIRST_ROWS]) + 0.1)
            self.paragraph(table.caption, after_mm=1.0)
        start = 0
        while start < count:
            end, used = start + 1, cells.head_mm + cells.rows_mm[start]
            self.make_room(used)
            while end < count and self.y + used + cells.rows_mm[end] <= self.bottom:
                end, used = end + 1, used + cells.rows_mm[end]
            if not self._is_rehearsal:
                self.place(cells.frame(self.layout, slice(start, end)), QRectF(self.left, self.y, self.width, used + 1))
            start, self.y = end, self.y + used + 1.5
