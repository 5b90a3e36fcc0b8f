"""The preview: the first rows as they will be loaded, and all that was assumed on the way."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable, Optional, Union

from qgis.PyQt.QtWidgets import (
    QDialogButtonBox,
    QGroupBox,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...core.errors import Progress, SpacingError
from ...layers.importing import Imported
from ...layers.symbols import VERDICT_COLOURS
from ...readers.headings import ColumnsNeededError
from ...readers.read import Columns, SiteChoice
from ..deferred import OneJob
from ..wheel import GuardedDialog
from ..widgets import Table, TableColumn, column, counted, row, text_label
from . import account
from .column_boxes import ColumnBoxes
from .default_boxes import DefaultBoxes

Reader = Callable[[Optional[Columns], Progress], Imported[Any]]
Outcome = Union[Imported[Any], SpacingError]
_ROWS_SHOWN, _MOST_LISTED = 100, 500
_WIDEST_COLUMN = 320  # pixels


def _table(tip: str, columns: list[TableColumn]) -> Table:
    table = Table(tip, columns)
    table.setItemDelegateForColumn(0, None)  # its first column is no verdict
    return table


def _scrolling(boxes: QWidget) -> QScrollArea:
    """The boxes in a scroll area, since together they are taller than a laptop's screen."""
    area = QScrollArea()
    area.setWidget(boxes)
    area.setWidgetResizable(True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFixedWidth(boxes.sizeHint().width() + 24)  # room for the scroll bar
    return area


class PreviewDialog(GuardedDialog):
    """Shows an import before it is stored. `batch` is None while the file is read again, or cannot be."""

    def __init__(self, parent: QWidget, name: str, read: Reader, for_sites: bool, outcome: Outcome) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {'sites' if for_sites else 'stations'}: {name}")
        self._read, self._noun = read, "site" if for_sites else "station"
        self._job = OneJob(self._on_progress)
        self.batch: Imported[Any] | None = None
        self.columns = _boxes(outcome, for_sites)
        self.defaults = DefaultBoxes()
        self.defaults.changed.connect(self._read_again)
        self.summary, self.counts, self.problem = text_label(), text_label(), text_label()
        self.summary.setStyleSheet("font-weight: bold")
        self.problem.setStyleSheet(f"color: white; background: {VERDICT_COLOURS['short']}; padding: 6px")
        self.table = _table("The first rows, as they will be loaded", account.record_columns(for_sites))
        titles, sample = (self.columns.titles, self.columns.sample) if self.columns else ([], [])
        self.file = _table("The first rows, as they stand in the file", account.file_columns(titles, sample))
        self.file.rows.set_items(sample)
        self.file.horizontalHeader().setStretchLastSection(False)
        self.file.resizeColumnsToContents()
        self.skipped = _table("Rows that will not be loaded", account.SKIPPED_COLUMNS)
        self.assumptions, self.tabs, self.progress = QPlainTextEdit(), QTabWidget(), QProgressBar()
        self.assumptions.setReadOnly(True)
        self.tabs.addTab(self.assumptions, "")
        self.tabs.addTab(self.skipped, "")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.import_button = self.buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._arrange()
        self._show(outcome)

    def _arrange(self) -> None:
        self._result, body = QWidget(), QHBoxLayout()
        right = column(self._result, self.summary, self.counts, self.defaults, self.table, self.file, self.tabs)
        right.setStretchFactor(self.table, 3)
        right.setStretchFactor(self.tabs, 2)
        if self.columns:
            group = QGroupBox("Which column is which")
            column(group, _scrolling(self.columns), margin=6)
            body.addWidget(group)
            self.columns.changed.connect(self._read_again)
        body.addWidget(self._result, 1)
        layout = QVBoxLayout(self)
        layout.addWidget(self.problem)
        layout.addLayout(body, 1)
        layout.addLayout(row(self.progress, self.buttons, stretch=[0, 1]))
        self.resize(1180, 600)

    def _read_again(self) -> None:
        self.batch = None
        self.import_button.setEnabled(False)
        self._result.setEnabled(False)
        self.progress.setValue(0)
        self.progress.show()
        work = partial(self._read, SiteChoice(self.columns.choice, self.defaults.choice))
        self._job.start("Reading the file again", work, self._show, self._show)

    def _on_progress(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _show(self, outcome: Outcome) -> None:
        self.batch = batch = outcome if isinstance(outcome, Imported) else None
        self.progress.hide()
        self._result.setEnabled(True)
        self.import_button.setEnabled(batch is not None)
        self.problem.setVisible(batch is None)
        self.problem.setText("" if batch else f"{outcome} Choose the right columns on the left.")
        if self.columns and isinstance(outcome, ColumnsNeededError):
            self.columns.show_columns(outcome.guess, "", outcome.open_fields)
        elif self.columns and batch and batch.layout:
            self.columns.show_columns(batch.layout.columns, batch.layout.form)
        if batch and batch.defaults:
            self.defaults.show_defaults(batch.defaults)
        self._show_batch(batch)

    def _show_batch(self, batch: Imported[Any] | None) -> None:
        records, skipped = (batch.records, batch.skipped) if batch else ([], [])
        rejected, assumptions = sum(not one.harmless for one in skipped), account.assumptions(batch) if batch else []
        total = counted(len(records), self._noun)
        unread = f" {counted(rejected, 'row')} could not be read." if rejected else ""
        shown = f" The first {_ROWS_SHOWN} are shown." if len(records) > _ROWS_SHOWN else ""
        self.summary.setText(f"{total} will be loaded.{unread}{shown}" if batch else "The first rows of the file")
        self.counts.setText(account.counts(batch) if batch else "")
        self.import_button.setText(f"Import {total}" if batch else "Import")
        self.table.rows.set_items(records[:_ROWS_SHOWN])
        self.skipped.rows.set_items(sorted(skipped, key=lambda one: one.harmless)[:_MOST_LISTED])
        self.assumptions.setPlainText("\n".join(f"• {text}" for text in assumptions[:_MOST_LISTED]))
        self.tabs.setTabText(0, f"Assumptions ({len(assumptions):,})")
        self.tabs.setTabText(1, f"Rows not loaded ({len(skipped):,})")
        for part in (self.counts, self.table, self.tabs):
            part.setVisible(batch is not None)
        self.file.setVisible(batch is None)
        self.table.fit_columns()
        self.table.horizontalHeader().setStretchLastSection(False)
        model = self.table.rows
        for index in range(model.columnCount()):
            is_empty = not any(model.index(line, index).data() for line in range(model.rowCount()))
            self.table.setColumnHidden(index, is_empty)
            needed = min(self.table.sizeHintForColumn(index) + 4, _WIDEST_COLUMN)
            self.table.setColumnWidth(index, max(needed, self.table.columnWidth(index)))
        self.skipped.resizeColumnsToContents()

    def accept(self) -> None:
        if self.batch:
            super().accept()

    def ask(self) -> bool:
        accepted = super().ask()
        self._job.abandon()
        return accepted


def _boxes(outcome: Outcome, for_sites: bool) -> ColumnBoxes | None:
    """The boxes that say which column is which; None for an FM or TV Query file, which has no choice."""
    if isinstance(outcome, ColumnsNeededError):
        return ColumnBoxes(outcome.header.cells, outcome.sample, outcome.has_points, for_sites)
    layout = outcome.layout if isinstance(outcome, Imported) else None
    return ColumnBoxes(layout.titles, layout.sample, layout.has_points, for_sites) if layout else None
