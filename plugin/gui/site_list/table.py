"""The table of sites. Its answer is always in view, and the particulars come as there is room."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QModelIndex, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import QAbstractItemView, QStyledItemDelegate, QToolTip

from ...core.vocabulary import CLEAR, REVIEW, SHORT
from ...exhibit.content import signed
from ..fitting.fitted_table import FittedTable
from ..protection.explanation import contour_margin_text
from ..widgets import TableColumn, tooltip
from .working import WorkableErp

_INSET = 4
_TINTS = {CLEAR: "#c9ecd9", REVIEW: "#ffe6a8", SHORT: "#f7d4d7", "": "#e6e6e6"}


class SiteLine(NamedTuple):
    site_id: int
    name: str
    channel: str
    verdict: str | None
    margin_km: float | None
    limiting: str | None
    coverage: str | None = None
    contour_km: float | None = None
    remedy: str | None = None
    power: str | None = None
    request: str | None = None
    working: WorkableErp = WorkableErp("")


_COLUMNS = (
    TableColumn("Result", "As the site stands: short, review or clear", lambda one: one.verdict),
    TableColumn("Site", "Rename it under Details", lambda one: one.name),
    TableColumn(
        "Works at",
        "The highest ERP that is clear at the site's height. Green: it needs no cut in power. Amber: it does, "
        "or there is a catch. Grey: not judged. Rest the pointer on a cell for the reason",
        lambda one: one.working.rank if one.working.text else None,
        item_text=lambda one: one.working.text,
    ),
    TableColumn(
        "Community",
        "Whether the site's present power covers it, and the share of its area",
        lambda one: one.coverage or None,
    ),
    TableColumn(
        "Power", "An ERP outside the class: the most that it allows at this height", lambda one: one.power or None
    ),
    TableColumn("Channel", "Service, channel and class", lambda one: one.channel),
    TableColumn(
        "By contours",
        "The least gap in km between the contours that decide the result, or that would if 73.215 were requested",
        lambda one: one.contour_km,
        contour_margin_text,
    ),
    TableColumn(
        "73.215",
        "Open: contour protection may be requested. Too close: inside the minimum of 73.215(e). "
        "No cure: another shortfall is not open to it",
        lambda one: one.request or None,
    ),
    TableColumn("Margin", "To the limiting station, in km", lambda one: one.margin_km, signed),
    TableColumn(
        "Limited by",
        "The station that decides the result, or else why there is no clear verdict",
        lambda one: one.limiting,
    ),
    TableColumn("Remedy", "What would make it clear", lambda one: one.remedy or None if one.verdict != CLEAR else None),
)
_PLACES = {one.title: index for index, one in enumerate(_COLUMNS)}
_ALWAYS = ("Result", "Site", "Works at", "Community")
_IF_ROOM = ("Margin", "By contours", "Limited by", "Remedy", "73.215", "Power", "Channel")  # the first matters most
_LEAST_LETTERS = {"Site": 9, "Limited by": 12, "Remedy": 24}  # the columns that may be cut short


class _WorkingCell(QStyledItemDelegate):
    """It keeps its tint in a selected row, as the verdict does."""

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        working = _working_at(index)
        if working.text:
            painter.save()
            painter.fillRect(option.rect, QColor(_TINTS[working.grade]))
            painter.setPen(QColor("black"))
            painter.drawText(option.rect.adjusted(_INSET, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, working.text)
            painter.restore()

    def helpEvent(self, event: Any, view: Any, option: Any, index: QModelIndex) -> bool:
        QToolTip.showText(event.globalPos(), tooltip(_working_at(index).detail), view)
        return True


def _working_at(index: Any) -> WorkableErp:
    return index.model().items[index.row()].working


class SitesTable(FittedTable):
    def __init__(self) -> None:
        super().__init__("Click a site to study it", _COLUMNS, (), "Site", wraps=False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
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

        for title in _IF_ROOM:
            at = _PLACES[title]
            if at in wanted and at not in widths and sum(widths.values()) + least[at] <= room:
                widths[at] = least[at]
            # Only the margin may cost a name of usual length its ending.
            widen(_PLACES["Site"], min(wanted[_PLACES["Site"]], 16 * letter))
            if title == "Remedy" and at in widths:
                widen(at, wanted[at])
        for at in sorted(widths):
            widen(at, wanted[at])
        widen(max(at for at in widths if _COLUMNS[at].title in _LEAST_LETTERS), room)
        return widths
