"""Work that does not happen at once: a job in the background, a timer, or a slot of someone else's signal."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer

from ..core.errors import SpacingError
from ..layers.tasks import Job, Work


class OneJob:
    """At most one background job at a time. One that is abandoned, or replaced by the next, never calls back."""

    def __init__(self, progressed: Any = None, ended: Callable[[], None] = lambda: None) -> None:
        """`progressed` is a signal or slot for the percent done. `ended` is called however a job ends."""
        self._job: Job | None = None
        self._progressed, self._ended = progressed, ended

    @property
    def is_running(self) -> bool:
        return self._job is not None

    def start(
        self, title: str, work: Work, done: Callable[[Any], None], failed: Callable[[SpacingError], None]
    ) -> None:
        self.abandon()
        self._job = Job(title, work, partial(self._end, done), partial(self._end, failed))
        if self._progressed is not None:
            self._job.progressChanged.connect(self._progressed)
        self._job.start()

    def _end(self, then: Callable[[Any], None], outcome: Any) -> None:
        self._job = None
        self._ended()
        then(outcome)

    def cancel(self) -> None:
        """Asks the job to stop. It then fails with a CancelledError."""
        if self._job:
            self._job.cancel()

    def abandon(self) -> None:
        if self._job:
            self._job.abandon()
            self._job = None
            self._ended()


def single_shot(parent: QObject, act: Callable[[], object]) -> QTimer:
    """A timer that acts once after each start. Starting it again puts that off."""
    timer = QTimer(parent)
    timer.setSingleShot(True)
    timer.timeout.connect(act)
    return timer


class Connections:
    """Signals of objects that outlive the panel, each connected to its slot until `end`."""

    def __init__(self, *pairs: tuple[Any, Any]) -> None:
        self._pairs = pairs
        for signal, slot in pairs:
            signal.connect(slot)

    def end(self) -> None:
        for signal, slot in self._pairs:
            signal.disconnect(slot)
        self._pairs = ()
