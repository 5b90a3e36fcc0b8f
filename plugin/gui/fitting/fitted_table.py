"""A table that fits its width: the columns that matter least give way, and come back in a wider panel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..widgets import Table, TableColumn
from .whole_lines import blank_cut_line, smaller

_PADDING = 9
_ROWS_MEASURED = 60


class FittedTable(Table):
    def __init__(self, tip: str, columns: Sequence[TableColumn], optional: Sequence[str], elastic: str) -> None:
        """By their titles: `optional` columns go in that order, and the `elastic` one takes what room there is."""
        super().__init__(tip, columns)
        titles = [one.title for one in columns]
        self._optional, self._elastic = [titles.index(one) for one in optional], titles.index(elastic)
        self._wanted: dict[int, int] = {}
        self.setFont(smaller(self.font()))
        self.horizontalHeader().setFont(self.font())
        self.horizontalHeader().setStretchLastSection(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.verticalScrollBar().valueChanged.connect(self.viewport().update)

    def fit_columns(self) -> None:
        """A column that no row fills is left out."""
        measure, items = self.fontMetrics().horizontalAdvance, self.rows.items
        self._wanted = {
            index: max(map(measure, [spec.title, *map(spec.shown, items[:_ROWS_MEASURED])])) + _PADDING
            for index, spec in enumerate(self._columns)
            if index in (0, self._elastic) or any(spec.value(one) not in (None, "") for one in items)
        }
        self._share_width()

    def fit_new_columns(self) -> None:
        """During a drag the columns stay still, unless one that was left out has something to show."""
        absent = (spec for index, spec in enumerate(self._columns) if index not in self._wanted)
        if any(spec.value(one) not in (None, "") for spec in absent for one in self.rows.items):
            self.fit_columns()

    def _share_width(self) -> None:
        widths, room = dict(self._wanted), self.viewport().width()
        for index in self._optional:
            if sum(widths.values()) > room:
                widths.pop(index, None)
        if widths:
            least = self.fontMetrics().horizontalAdvance(self._columns[self._elastic].title) + _PADDING
            widths[self._elastic] = max(widths[self._elastic] + room - sum(widths.values()), least)
        for index in range(len(self._columns)):
            self.setColumnHidden(index, index not in widths)
            self.setColumnWidth(index, widths.get(index, 0))

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        self._share_width()

    def paintEvent(self, event: Any) -> None:
        super().paintEvent(event)
        last = self.rowAt(self.viewport().height() - 1)
        if last >= 0:
            blank_cut_line(self, self.rowViewportPosition(last), self.rowHeight(last))
