"""Test the connections: a report on the download services, for the user to copy and send."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtWidgets import QApplication, QPlainTextEdit, QProgressBar, QWidget

from ..core.errors import CancelledError, SpacingError
from ..layers import connections
from .deferred import OneJob
from .wheel import GuardedDialog
from .widgets import button, column, row, text_label

_INTRODUCTION = (
    "Each service that the plugin downloads from is asked for a few bytes. If one fails, copy this report and send it "
    "to the plugin's author. It holds nothing about you or your sites, and nothing is sent for you."
)


class _ConnectionDialog(GuardedDialog):
    def __init__(self, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Test the connections")
        self.resize(760, 560)
        self._probes = connections.probes()
        self.answers: list[connections.Answer] = []
        self.report, self.progress, self.status = QPlainTextEdit(), QProgressBar(), text_label()
        self.report.setReadOnly(True)
        self.copy = button("Copy the report", "Put the report on the clipboard", self._copy)
        self.stop = button("Cancel", "", self._stop)
        footer = row(self.status, self.progress, self.copy, self.stop, stretch=(0,))
        column(self, text_label(_INTRODUCTION), self.report, footer, margin=9)
        self._job = OneJob(self._show_progress)
        self.finished.connect(self._job.abandon)
        work = partial(connections.ask_each, self._probes, self.answers)
        self._job.start("Testing the connections", work, self._end, self._end)
        self._show_progress(0)

    def _show_progress(self, percent: float) -> None:
        answers = list(self.answers)
        self.progress.setValue(round(percent))
        if self._job.is_running and len(answers) < len(self._probes):
            self.status.setText(f"Asking for {self._probes[len(answers)].title}…")
        place = self.report.verticalScrollBar().value()
        self.report.setPlainText(connections.report(answers, len(self._probes)))
        self.report.verticalScrollBar().setValue(place)

    def _end(self, error: SpacingError | None) -> None:
        self._show_progress(100)
        self.progress.hide()
        self.stop.setText("Close")
        fault = "" if error is None or isinstance(error, CancelledError) else f" {error}"
        self.status.setText(connections.summary(self.answers, len(self._probes)) + fault)

    def _copy(self) -> None:
        QApplication.clipboard().setText(self.report.toPlainText())
        self.status.setText("The report is copied. Paste it into your message.")

    def _stop(self) -> None:
        if self._job.is_running:
            self._job.cancel()
        else:
            self.reject()


def show_connection_test(parent: QWidget | None) -> None:
    _ConnectionDialog(parent).ask()
