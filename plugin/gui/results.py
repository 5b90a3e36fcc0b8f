"""The results for the site in hand, as one value that is replaced whole at every change."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from ..core.checks.assessment import Assessment
from ..core.nearest import NearestPoint
from ..core.proposal import Proposal
from ..core.siting import Area
from ..core.study import Study
from ..layers.study.inputs import StudyInputs


class SiteResults(NamedTuple):
    """What the panel, the map, the site's row in Sites and the exports all show."""

    study: Study | None = None
    area: Area | None = None
    nearest: NearestPoint | None = None
    area_problem: str = ""  # why there is no area
    fault: str = ""  # what stopped the study itself
    inputs: StudyInputs | None = None  # what the study was made of; None during a drag, whose studies are never reused
    assessment: Assessment | None = None  # None during a drag, for which it is too slow

    def study_of(self, site: Proposal | None, inputs: StudyInputs | None) -> Study | None:
        """The study, if it is of this very site and nothing that it depends on has changed."""
        is_current = self.study and self.study.proposal == site and inputs and inputs.is_same_as(self.inputs)
        return self.study if is_current else None


# The released names. The work is Session's.


class Results(NamedTuple):
    study: Study | None = None
    area: Area | None = None
    nearest: NearestPoint | None = None
    area_problem: str = ""


def guarded(session: Any) -> AbstractContextManager[None]:
    return session.guarded()


def work_out(session: Any) -> Results:
    return Results(*session.work_out()[:4])


def draw(session: Any) -> None:
    session.draw()
