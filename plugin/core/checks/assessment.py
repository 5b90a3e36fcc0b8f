"""The answer for the whole application. The panel, Sites, Processing and the exhibit all show this one list."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ..contours.facility import Facility, study_facility
from ..finding import Finding
from ..reasons import codes
from ..study import Study
from ..vocabulary import NOT_STUDIED, OUTCOMES
from .allotment import AllotmentSite, allotment_site
from .change import Change, change_of
from .check import Check, outcome_of
from .facility import facility_checks
from .fill_in import fill_in_checks
from .spacing import spacing_checks, spacing_results
from .tower import exposure_check, registration_check


class Assessment(NamedTuple):
    of_stations: tuple[Check, ...]  # spacings and contours
    of_facility: tuple[Check, ...]  # all the others
    change: Change | None  # None for a new station
    allotment: AllotmentSite | None  # None unless the note to 73.203 applies

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.of_stations + self.of_facility

    @property
    def outcome(self) -> str:
        return outcome_of(self.checks)

    @property
    def deciding(self) -> list[Check]:
        """The checks whose result is the outcome."""
        return [one for one in self.checks if one.counts and one.result == self.outcome]

    @property
    def unstudied(self) -> list[Check]:
        """The checks that would count toward the outcome, had they been studied."""
        return [one for one in self.checks if one.result == NOT_STUDIED and not one.stands_beside]

    @property
    def beside(self) -> list[Check]:
        return [one for one in self.checks if one.stands_beside]

    @property
    def is_overexposed(self) -> bool:
        """Whether the simple formula puts the RF exposure over the limit. That does not lower the outcome."""
        return "exposure_closer_study" in codes(one.note for one in self.beside)


class Standing(NamedTuple):
    """The first part of an assessment, which is all that a row of checked sites needs. It takes half the time."""

    outcome: str
    change: Change | None
    allotment: AllotmentSite | None
    facility: Facility | None
    checks: tuple[Check, ...]  # those of the facility that do not stand beside the outcome


_STANDINGS: WeakKeyDictionary[Study, Standing] = WeakKeyDictionary()
_MADE: WeakKeyDictionary[Study, Assessment] = WeakKeyDictionary()


def standing_of(study: Study) -> Standing:
    """Worked out once for each study. A search for an allotment site can take a tenth of a second."""
    found = _STANDINGS.get(study)
    if found is None:
        found = _STANDINGS[study] = _standing(study)
    return found


def assessment_of(study: Study) -> Assessment:
    """Every check with its words, worked out once for each study."""
    found = _MADE.get(study)
    if found is None:
        found = _MADE[study] = assessed(study)
    return found


def _standing(study: Study) -> Standing:
    facility = _facility_of(study)
    change = change_of(study, facility)
    allotment = allotment_site(study, change)
    found = (*facility_checks(study, facility), *fill_in_checks(study, facility), allotment and allotment.check)
    checks = tuple(filter(None, found))
    results = (*spacing_results(study), *(one.result for one in checks if one.counts))
    return Standing(max(results, key=OUTCOMES.index), change, allotment, facility, checks)


def assessed(study: Study, leaving_out: Sequence[Finding] = ()) -> Assessment:
    """The assessment as if some findings were not there, such as those that a showing would answer."""
    _, change, allotment, facility, checks = standing_of(study)
    beside = change and change.check, exposure_check(study, facility), registration_check(study.proposal, facility)
    return Assessment(tuple(spacing_checks(study, leaving_out)), (*checks, *filter(None, beside)), change, allotment)


def _facility_of(study: Study) -> Facility | None:
    """The study's facility. Without one, the figures that the site gives can still be held against the limits."""
    site = study.proposal
    if study.facility and (study.facility.proposal.point, study.facility.proposal.channel) == (
        site.point,
        site.channel,
    ):
        return study.facility
    return (
        study_facility(site, None, own=study.rulebook.stations.of_facility(site.facility_id))
        if site.has_antenna
        else None
    )
