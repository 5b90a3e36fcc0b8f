"""The progress of work in the background, and the button that stops it."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtWidgets import QProgressBar, QWidget

from ..widgets import button, column, row


class Busy(QWidget):
    def __init__(self, cancel: Callable[[], object]) -> None:
        super().__init__()
        self.bar, self.cancel = QProgressBar(), button("Cancel", "Stop", cancel)
        column(self, row(self.bar, self.cancel, stretch=[0]))
        self.hide()

    def show_work(self, title: str) -> None:
        """Shows the bar with this title. An empty title hides it."""
        if f"{title}… %p%" != self.bar.format():
            self.bar.setFormat(f"{title}… %p%")
            self.bar.setValue(0)
        self.setVisible(bool(title))

    def show_percent(self, percent: float) -> None:
        self.bar.setValue(int(percent))
