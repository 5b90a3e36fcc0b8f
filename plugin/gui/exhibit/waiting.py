"""Work that the user waits for: a window of progress after half a second, with Cancel, while QGIS goes on drawing."""

from __future__ import annotations

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

from qgis.PyQt.QtCore import QEventLoop, Qt
from qgis.PyQt.QtWidgets import QApplication, QProgressDialog, QWidget

from ...core.errors import CancelledError, Progress, SpacingError
from ...layers.tasks import Job

_Result = TypeVar("_Result")
_UNSEEN_MS = 500
_EVENTS = QEventLoop.ProcessEventsFlag


class Waiting(QProgressDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(f"{title}…", "Cancel", 0, 100, parent)
        self._title, self._percent = title, 0.0
        self._due = time.monotonic() + _UNSEEN_MS / 1000
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setAutoReset(False)
        self.setMinimumDuration(_UNSEEN_MS)
        self.setValue(0)

    def report(self, fraction: float) -> None:
        """Shows the progress of work on the main thread, and raises CancelledError once Cancel is pressed."""
        if time.monotonic() > self._due and not self.wasCanceled():
            self.show()
        self.setValue(int(100 * fraction))
        if self.isVisible():
            QApplication.processEvents()
        if self.wasCanceled():
            raise CancelledError

    def in_background(self, work: Callable[[Progress], _Result], share: float = 1.0) -> _Result:
        """Waits for `work` on another thread, and returns or raises as it does. It fills `share` of the bar."""
        results: list[_Result] = []
        errors: list[SpacingError] = []
        job = Job(self._title, work, results.append, errors.append)
        job.progressChanged.connect(self._note)
        job.start()
        try:
            while not (results or errors):
                # Until the window is there to block them, clicks and keys wait.
                held_back = _EVENTS.AllEvents if self.isVisible() else _EVENTS.ExcludeUserInputEvents
                QApplication.processEvents(_EVENTS.WaitForMoreEvents | held_back)
                self.report(share * self._percent / 100)
        finally:
            job.abandon()
        if errors:
            raise errors[0]
        return results[0]

    def _note(self, percent: float) -> None:
        self._percent = percent


@contextlib.contextmanager
def waiting(parent: QWidget, title: str) -> Iterator[Waiting]:
    dialog = Waiting(parent, title)
    try:
        yield dialog
    finally:
        dialog.reset()
        dialog.hide()
        dialog.deleteLater()
