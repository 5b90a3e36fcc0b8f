"""The list of what is unresolved."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import QSize, Qt
from qgis.PyQt.QtWidgets import QAbstractItemView, QGroupBox, QListWidget, QListWidgetItem, QStyle

from ...core.vocabulary import SHORT
from ...exhibit.words.checklist import Item
from ..widgets import column


class Checklist(QGroupBox):
    def __init__(self) -> None:
        super().__init__()
        self.lines = QListWidget()
        self.lines.setToolTip("The exhibit can be saved all the same. It states every shortfall and doubt")
        self.lines.setWordWrap(True)
        self.lines.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.lines.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.lines.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.lines.setIconSize(QSize(16, 16))
        self.lines.setSpacing(2)
        self.lines.setMinimumHeight(130)
        column(self, self.lines, margin=4)

    def show_items(self, items: Sequence[Item]) -> None:
        self.setTitle(f"Before you file: {len(items)} to check" if items else "Before you file: nothing is unresolved")
        self.lines.clear()
        icons = QStyle.StandardPixmap
        for item in items:
            icon = icons.SP_MessageBoxCritical if item.verdict == SHORT else icons.SP_MessageBoxWarning
            self.lines.addItem(QListWidgetItem(self.style().standardIcon(icon), item.text))
