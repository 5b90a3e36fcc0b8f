"""A table that fits its width: the columns that matter least give way, and come back in a wider panel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QRect, Qt

from ..widgets import Table, TableColumn
from .whole_lines import blank_cut_line, smaller

_PADDING = 9
_ROWS_MEASURED = 60
_USUAL_LETTERS = 14
_BOLDER = 1.14


class FittedTable(Table):
    def __init__(
        self, tip: str, columns: Sequence[TableColumn], optional: Sequence[str], elastic: str, wraps: bool = True
    ) -> None:
        """Columns are named by title. The `optional` ones give way in that order; the `elastic` one takes the room.

        Its text `wraps` if that is too little. The last optional column stays unless it would wrap most names.
        """
        super().__init__(tip, columns)
        titles = [one.title for one in columns]
        self._optional, self._elastic = [titles.index(one) for one in optional], titles.index(elastic)
        self.kept: set[str] = set()  # the titles of optional columns that must stay for now
        self._wanted: dict[int, int] = {}
        self.setFont(smaller(self.font()))
        self.horizontalHeader().setFont(self.font())
        self.horizontalHeader().setStretchLastSection(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.setWordWrap(wraps)
        self.bold: set[str] = set()  # the titles of columns whose cells may be set in bold
        self.widest: dict[str, int] = {}  # by title, in letters: longer texts are elided
        self.rows.modelReset.connect(self._wrap_rows)
        self.verticalScrollBar().valueChanged.connect(self.viewport().update)

    def fit_columns(self) -> None:
        """Measures the columns anew, and leaves out any that no row fills."""
        measure, items = self.fontMetrics().horizontalAdvance, self.rows.items
        self._wanted = {
            index: max(map(measure, [spec.title, *map(spec.shown, items[:_ROWS_MEASURED])])) + _PADDING
            for index, spec in enumerate(self._columns)
            if index in (0, self._elastic) or any(spec.value(one) not in (None, "") for one in items)
        }
        for index, spec in enumerate(self._columns):
            if spec.title in self.bold and index in self._wanted:
                self._wanted[index] = round(_BOLDER * self._wanted[index])
            if spec.title in self.widest and index in self._wanted:
                self._wanted[index] = min(self._wanted[index], measure("0") * self.widest[spec.title] + _PADDING)
        self._share_width()

    def show_first(self, item: Any) -> None:
        """Scrolls the item's row to the top."""
        line = next(at for at, one in enumerate(self.rows.items) if one is item)
        self.scrollTo(self.rows.index(line, 0), self.ScrollHint.PositionAtTop)

    def fit_new_columns(self) -> None:
        """Fits the columns only if one that was left out has something to show, so that they stay still in a drag."""
        absent = (spec for index, spec in enumerate(self._columns) if index not in self._wanted)
        if any(spec.value(one) not in (None, "") for spec in absent for one in self.rows.items):
            self.fit_columns()

    def widths_within(self, wanted: dict[int, int], room: int) -> dict[int, int]:
        """The widths of the columns that are to be shown, given those `wanted` and the `room`, all in pixels."""
        widths, usual = dict(wanted), _USUAL_LETTERS * self.fontMetrics().averageCharWidth()
        for index in self._optional:
            spared = max(widths.get(self._elastic, 0) - usual, 0) if index == self._optional[-1] else 0
            if sum(widths.values()) - spared > room and self._columns[index].title not in self.kept:
                widths.pop(index, None)
        least = self.fontMetrics().horizontalAdvance(self._columns[self._elastic].title) + _PADDING
        widths[self._elastic] = max(widths[self._elastic] + room - sum(widths.values()), least)
        return widths

    def _share_width(self) -> None:
        widths = self.widths_within(self._wanted, self.viewport().width()) if self._wanted else {}
        for index in range(len(self._columns)):
            self.setColumnHidden(index, index not in widths)
            self.setColumnWidth(index, widths.get(index, 0))
        self._wrap_rows()

    def _wrap_rows(self) -> None:
        metrics, room = self.fontMetrics(), QRect(0, 0, self.columnWidth(self._elastic) - _PADDING, 0)
        usual, shown = self.verticalHeader().defaultSectionSize(), self._columns[self._elastic].shown
        for line, text in enumerate(map(shown, self.rows.items if self.wordWrap() else ())):
            is_long = metrics.horizontalAdvance(text) > room.width() > 0
            wrapped = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text).height() if is_long else 0
            self.setRowHeight(line, usual + max(wrapped - metrics.height(), 0))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        last = self.rowAt(self.viewport().height() - 1)
        if last >= 0:
            blank_cut_line(self, self.rowViewportPosition(last), self.rowHeight(last))
