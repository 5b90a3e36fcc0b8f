"""Long work in QGIS's task manager."""

from __future__ import annotations

import contextlib
import ctypes
import gc
import sys
import time
import traceback
from functools import partial
from typing import Any, Callable

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt.QtCore import QTimer

from ..core.errors import CancelledError, Progress, SpacingError
from . import compat

Work = Callable[[Progress], Any]
_TOLD_EVERY_S = 0.1  # the job waits while each report is painted
JOB_NAME = "BroadcastSpacingJob"  # by which a finished one is known, when Python has let go of it


def unexpected(error: Exception) -> SpacingError:
    """Logs the fault that is being handled, and puts it in words for a user."""
    QgsMessageLog.logMessage(traceback.format_exc(), "Broadcast Spacing", Qgis.MessageLevel.Critical)
    return SpacingError(f"An unexpected fault stopped the work ({error!r}). The Log Messages panel has more.")


class Job(QgsTask):
    """A background task. Its `work` must not touch the project, layers or widgets; `done` and `failed` may."""

    def __init__(
        self, title: str, work: Work, done: Callable[[Any], None], failed: Callable[[SpacingError], None]
    ) -> None:
        # QGIS's "Task complete" would cover what the callbacks have to say.
        super().__init__(title, QgsTask.Flag.CanCancel | compat.SILENT_TASK)
        self.setObjectName(JOB_NAME)
        self._work, self._done, self._failed = work, done, failed
        self._result: Any = None
        self._error: SpacingError = CancelledError()
        self._succeeded, self._next_told = False, 0.0
        self._abandoned = self._paused_collector = False

    def start(self) -> None:
        # The collector would run on the job's thread, where freeing a forgotten Qt object can crash QGIS. It also
        # takes a fifth of an import's time.
        self._paused_collector = gc.isenabled()
        gc.disable()
        _RUNNING.add(self)
        # While it tidies up after a task, QGIS withdraws that task's runner from the queue by its address, which a
        # new task's runner may have by then. So one that is started by another's end waits for that to pass.
        self.hold()
        QgsApplication.taskManager().addTask(self)
        QTimer.singleShot(0, self._release)

    def _release(self) -> None:
        if self in _RUNNING:
            self.unhold()

    def abandon(self) -> None:
        """Cancels the job, and calls neither `done` nor `failed`: whoever asked for it has gone."""
        self._abandoned = True
        if self in _RUNNING:
            self.cancel()

    def _report(self, fraction: float) -> None:
        if self.isCanceled():
            raise CancelledError
        if time.monotonic() >= self._next_told:
            self._next_told = time.monotonic() + _TOLD_EVERY_S
            self.setProgress(100 * fraction)

    def run(self) -> bool:
        try:
            self._result = self._work(self._report)
            self._succeeded = True
        except SpacingError as error:
            # Its traceback holds this thread's timers and readers, which must be freed here, not on another thread.
            error.__cause__ = error.__context__ = None
            self._error = error.with_traceback(None)
        except Exception as error:  # an exception that escaped this thread would be lost, or end QGIS
            self._error = unexpected(error)
        return True  # the callbacks report a failure better than QGIS's own notice would

    def finished(self, result: bool) -> None:
        _RUNNING.discard(self)
        if self._paused_collector and _RUNNING:
            next(iter(_RUNNING))._paused_collector = True  # the last to end resumes it
        elif self._paused_collector:
            gc.enable()
        # An import's rows must not outlive it, and QGIS keeps a finished task for a while.
        then = partial(self._done, self._result) if self._succeeded else partial(self._failed, self._error)
        del self._work, self._done, self._failed, self._result
        if not self._abandoned:
            then()
        QTimer.singleShot(0, give_back_memory)


def give_back_memory() -> None:
    """Asks the GNU C library to return what threads have freed. Other systems do so unasked."""
    if sys.platform == "linux" and not _RUNNING:
        with contextlib.suppress(OSError, AttributeError):
            ctypes.CDLL(None).malloc_trim(0)


# Without a Python reference a task's `finished` is never called.
_RUNNING: set[Job] = set()
