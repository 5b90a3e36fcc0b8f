"""The table of sites. Its answer is always in view, and the particulars come as there is room."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QModelIndex, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QStyledItemDelegate, QToolTip

from ...core.vocabulary import CLEAR, MAJOR, REVIEW, SHORT
from ..fitting.fitted_table import FittedTable
from ..widgets import tooltip
from .columns import COLUMNS
from .columns import SiteLine as SiteLine
from .working import WorkableErp

_INSET = 4
_LONGEST_NAME = 30  # letters that are shown before any column that may give way
_TINTS = {CLEAR: "#c9ecd9", REVIEW: "#ffe6a8", SHORT: "#f7d4d7", "": "#e6e6e6"}


_PLACES = {one.title: index for index, one in enumerate(COLUMNS)}
_ALWAYS = [one.title for one in COLUMNS if not one.turn]
_IF_ROOM = [one.title for one in sorted(COLUMNS, key=lambda one: one.turn) if one.turn]
_LEAST_LETTERS = {one.title: one.least_letters for one in COLUMNS if one.least_letters}


def _paint_tinted(painter: Any, option: Any, text: str, tint: str) -> None:
    if text:
        painter.save()
        painter.fillRect(option.rect, QColor(tint))
        painter.setPen(QColor("black"))
        painter.drawText(option.rect.adjusted(_INSET, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()


class _ChangeCell(QStyledItemDelegate):
    """A cell of Change, tinted unless the change is minor."""

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        tint = {MAJOR: _TINTS[SHORT], REVIEW: _TINTS[REVIEW]}.get(index.data())
        if tint:
            _paint_tinted(painter, option, index.data(), tint)
        else:
            super().paint(painter, option, index)


class _WorkingCell(QStyledItemDelegate):
    """A cell of Works at, which keeps its tint in a selected row as the verdict does."""

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        working = _working_at(index)
        _paint_tinted(painter, option, working.text, _TINTS[working.grade])

    def helpEvent(self, event: Any, view: Any, option: Any, index: QModelIndex) -> bool:
        QToolTip.showText(event.globalPos(), tooltip(_working_at(index).detail), view)
        return True


def _working_at(index: Any) -> WorkableErp:
    return index.model().items[index.row()].working


class SitesTable(FittedTable):
    def __init__(self) -> None:
        super().__init__("Click a site to study it", [one.shown for one in COLUMNS], (), "Site", wraps=False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setItemDelegateForColumn(_PLACES["Change"], _ChangeCell(self))
        self.setItemDelegateForColumn(_PLACES["Works at"], _WorkingCell(self))

    def widths_within(self, wanted: dict[int, int], room: int) -> dict[int, int]:
        measure = self.fontMetrics().horizontalAdvance
        answers = {"Works at", *(one.working.text for one in self.rows.items)}  # of every row: none may be cut short
        wanted, letter = {**wanted, _PLACES["Works at"]: max(map(measure, answers)) + 2 * _INSET}, measure("0")
        least = {_PLACES[title]: letters * letter for title, letters in _LEAST_LETTERS.items()}
        least = {at: min(width, least.get(at, width)) for at, width in wanted.items()}
        widths = {at: least[at] for at in map(_PLACES.__getitem__, (*_ALWAYS, *self.kept)) if at in wanted}

        def widen(at: int, to: int) -> None:
            widths[at] += max(min(to - widths[at], room - sum(widths.values())), 0)

        widen(_PLACES["Site"], min(wanted[_PLACES["Site"]], _LONGEST_NAME * letter))
        for title in _IF_ROOM:
            at = _PLACES[title]
            if at in wanted and at not in widths and sum(widths.values()) + least[at] <= room:
                widths[at] = least[at]
            if title == "Remedy" and at in widths:
                widen(at, wanted[at])
        for at in sorted(widths):
            widen(at, wanted[at])
        widen(max(at for at in widths if COLUMNS[at].title in _LEAST_LETTERS), room)
        return widths
