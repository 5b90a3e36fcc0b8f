"""Studies the sites at the powers that should work, in the background."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject

from ...core.errors import Progress, SpacingError
from ...core.rulebook import Rulebook
from ...layers.compat import Signal
from ..contours.basis import ContourInputs
from ..deferred import OneJob
from .working import PENDING, Trial, WorkableErp, tried

_AT_A_TIME = 25  # sites, so that a long list fills as it goes


def _try_each(
    trials: Sequence[Trial], rulebook: Rulebook, basis: ContourInputs, progress: Progress
) -> list[WorkableErp]:
    found = []
    for number, trial in enumerate(trials):
        progress(number / len(trials))
        found.append(tried(trial, basis.study(trial.site, rulebook)))
    return found


class Trials(QObject):
    """Runs Trials and keeps each answer for that very object. A new check makes a new Trial, so none is stale."""

    answered = Signal()

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._answers: dict[int, tuple[Trial, WorkableErp]] = {}  # by the trial's id(), which holding it keeps unique
        self._job = OneJob()

    def answer(self, look: WorkableErp | Trial | None) -> WorkableErp:
        return self._answers.get(id(look), (look, look if isinstance(look, WorkableErp) else PENDING))[1]

    def want(self, looks: Sequence[object], rulebook: Rulebook, basis: ContourInputs) -> None:
        """Starts on the Trials among all the sites' `looks` that have no answer, and forgets answers to others."""
        self._answers = {key: self._answers[key] for key in map(id, looks) if key in self._answers}
        waiting = [one for one in looks if isinstance(one, Trial) and id(one) not in self._answers][:_AT_A_TIME]
        if waiting and not self._job.is_running:
            work = partial(_try_each, waiting, rulebook, basis)
            self._job.start(
                "Trying the sites' powers", work, partial(self._take, waiting), partial(self._fail, waiting)
            )

    def stop(self) -> None:
        self._job.abandon()

    def _take(self, trials: Sequence[Trial], found: Sequence[WorkableErp]) -> None:
        self._answers.update({id(trial): (trial, one) for trial, one in zip(trials, found)})
        self.answered.emit()

    def _fail(self, trials: Sequence[Trial], error: SpacingError) -> None:
        self._take(trials, [WorkableErp("not checked", str(error))] * len(trials))
