"""Small parts that the panel's sections share."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QAbstractTableModel, QModelIndex, Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QStyledItemDelegate,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..core.errors import SpacingError
from ..core.vocabulary import CLEAR, MET, NOT_ESTABLISHED, NOT_MET, NOT_STUDIED, REQUESTED, REVIEW, SHORT
from ..layers import settings
from ..layers.symbols import QUIET_COLOUR, VERDICT_COLOURS
from .first_field import focus_first_field
from .wheel import GuardedDialog

RESULT_COLOURS = {
    **VERDICT_COLOURS,
    MET: VERDICT_COLOURS[CLEAR],
    REQUESTED: VERDICT_COLOURS[REVIEW],
    NOT_ESTABLISHED: VERDICT_COLOURS[REVIEW],
    NOT_MET: VERDICT_COLOURS[SHORT],
    NOT_STUDIED: QUIET_COLOUR,
}
_ANSWERED_ROLES = (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.TextAlignmentRole)


def text_label(text: str = "") -> QLabel:
    """Plain text that wraps and can be copied; a QLabel would otherwise take <b> in a name for markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(100)
    return label


def counted(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def tooltip(*paragraphs: str) -> str:
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def button(text: str, tip: str, act: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: act())
    return made


def ask_file(parent: QWidget, title: str, kinds: str = "") -> str:
    """The path of a file to open, asked for in the folder last used; empty if the user cancels."""
    name, _ = QFileDialog.getOpenFileName(parent, title, settings.LAST_FOLDER.get(), kinds)
    if name:
        settings.LAST_FOLDER.set(str(Path(name).parent))
    return name


def ask_files(parent: QWidget, title: str, kinds: str) -> list[Path]:
    """Like `ask_file`, for several at once."""
    paths = list(map(Path, QFileDialog.getOpenFileNames(parent, title, settings.LAST_FOLDER.get(), kinds)[0]))
    if paths:
        settings.LAST_FOLDER.set(str(paths[0].parent))
    return paths


def menu_button(
    text: str, tip: str, entries: Iterable[tuple[str, Callable[[], object]]], first_on_click: bool = False
) -> QToolButton:
    made = QToolButton()
    made.setText(text)
    made.setToolTip(tip)
    menu = QMenu(made)
    for title, act in entries:
        menu.addAction(title).triggered.connect(lambda _=False, act=act: act())
    made.setMenu(menu)
    modes = QToolButton.ToolButtonPopupMode
    made.setPopupMode(modes.MenuButtonPopup if first_on_click else modes.InstantPopup)
    made.clicked.connect(menu.actions()[0].trigger)
    return made


def line_edit(hint: str, tip: str) -> QLineEdit:
    made = QLineEdit()
    made.setPlaceholderText(hint)
    made.setToolTip(tip)
    return made


def combo(tip: str, entries: Iterable[tuple[str, object]] = ()) -> QComboBox:
    made = QComboBox()
    made.setToolTip(tip)
    for title, value in entries:
        made.addItem(title, value)
    return made


def choose(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(box.findData(value))


def km_box(tip: str, least: float, most: float, step: float, suffix: str = " km") -> QDoubleSpinBox:
    """A box for whole kilometres. It signals only when the typing is done, since each change runs the study."""
    made = QDoubleSpinBox()
    made.setRange(least, most)
    made.setDecimals(0)
    made.setSingleStep(step)
    made.setSuffix(suffix)
    made.setKeyboardTracking(False)
    made.setToolTip(tip)
    return made


def show_value(box: QDoubleSpinBox, value: float) -> None:
    """Sets the box without a signal, which would be taken for the user's own change."""
    box.blockSignals(True)
    box.setValue(value)
    box.blockSignals(False)


def row(*widgets: QWidget, stretch: Sequence[int] = ()) -> QHBoxLayout:
    """The widgets side by side. Those at the places in `stretch` take up spare room, or else a gap at the end."""
    layout = QHBoxLayout()
    layout.setSpacing(4)
    for index, widget in enumerate(widgets):
        layout.addWidget(widget, int(index in stretch))
    if not stretch:
        layout.addStretch()
    return layout


def column(parent: QWidget, *parts: QWidget | QHBoxLayout, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(4)
    for part in parts:
        if isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


class FormDialog(GuardedDialog):
    """A form with Cancel and a button to accept. It stays open, and says why, until `read` takes the entries."""

    def __init__(self, parent: QWidget, title: str, introduction: str, accept_text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(470)
        self.form, self.problem = QFormLayout(), text_label()
        self.problem.setStyleSheet(f"color: white; background: {VERDICT_COLOURS['short']}; padding: 4px")
        self.problem.hide()
        # With its parent from the start, or the dialog never learns which button Enter presses.
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.buttons.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        if introduction:
            layout.addWidget(text_label(introduction))
        layout.addLayout(self.form)
        layout.addWidget(self.problem)
        layout.addWidget(self.buttons)

    def showEvent(self, event: Any) -> None:
        focus_first_field(self, self.buttons)
        super().showEvent(event)

    def read(self) -> None:
        """Raises a SpacingError if the entries will not do."""

    def accept(self) -> None:
        try:
            self.read()
        except SpacingError as error:
            self.show_problem(error)
        else:
            super().accept()

    def show_problem(self, error: SpacingError) -> None:
        self.problem.setText(str(error))
        self.problem.show()
        self.fit()


class TableColumn(NamedTuple):
    title: str
    tip: str
    value: Callable[[Any], Any]
    text: Callable[[Any], str] = str  # of the value
    item_text: Callable[[Any], str] | None = None  # of the whole item, where the value alone cannot tell how to print

    def shown(self, item: Any) -> str:
        """The cell's text, as a plain string: Qt would leave a cell blank that is given a Reason."""
        value = self.value(item)
        return "" if value is None else str(self.item_text(item) if self.item_text else self.text(value))


class TableModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[TableColumn], parent: QWidget) -> None:
        super().__init__(parent)
        self._columns = columns
        self.items: list[Any] = []
        self._order: tuple[int, bool] | None = None

    def set_items(self, items: Iterable[Any]) -> None:
        self.beginResetModel()
        self.items = list(items)
        if self._order:
            value = self._columns[self._order[0]].value
            known = sorted((item for item in self.items if value(item) is not None), key=value, reverse=self._order[1])
            self.items = known + [item for item in self.items if value(item) is None]
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder) if column >= 0 else None
        self.set_items(self.items)

    def rowCount(self, parent: Any = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.items)

    def columnCount(self, parent: Any = None) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            return self._columns[section].title
        return self._columns[section].tip if role == Qt.ItemDataRole.ToolTipRole else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in _ANSWERED_ROLES:  # Qt asks for seven of each cell, at every step of a drag
            return None
        spec, roles = self._columns[index.column()], Qt.ItemDataRole
        value = spec.value(self.items[index.row()])
        if role == roles.DisplayRole:
            return spec.shown(self.items[index.row()])
        if role == roles.ToolTipRole and isinstance(value, str) and len(value) > 30:
            return tooltip(value)
        if role == roles.TextAlignmentRole and isinstance(value, (int, float)):
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None


class _Unselected(QStyledItemDelegate):
    """Keeps the verdict's own colour in a selected row, which a theme may paint green."""

    def paint(self, painter: Any, option: Any, index: QModelIndex) -> None:
        colour = RESULT_COLOURS.get(index.data())
        if colour:
            painter.save()
            painter.fillRect(option.rect, QColor(colour))
            painter.setPen(QColor("white"))
            painter.drawText(option.rect, Qt.AlignmentFlag.AlignCenter, index.data())
            painter.restore()


class Table(QTableView):
    """A sortable table that selects whole rows. Its first column is a verdict, or a check's result."""

    def __init__(self, tip: str, columns: Sequence[TableColumn]) -> None:
        super().__init__()
        self.rows = TableModel(columns, self)
        self.setModel(self.rows)
        self.setToolTip(tip)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setMinimumHeight(70)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setMinimumSectionSize(20)
        header.setHighlightSections(False)
        header.setStretchLastSection(True)
        self.setSortingEnabled(True)
        self.setItemDelegateForColumn(0, _Unselected(self))
        self._columns = columns

    def fit_columns(self) -> None:
        """Fits each column to its texts. Qt's own fit would keep room for a sort arrow in every heading."""
        measure = self.fontMetrics().horizontalAdvance
        for index, spec in enumerate(self._columns):
            texts = [spec.title, *map(spec.shown, self.rows.items[:60])]
            is_stretched = index == len(self._columns) - 1 and len(self._columns) < 8
            self.setColumnWidth(
                index, measure(spec.title) + 11 if is_stretched else min(max(map(measure, texts)) + 11, 130)
            )

    def selected_items(self) -> list[Any]:
        return [self.rows.items[index.row()] for index in self.selectionModel().selectedRows()]
