"""How an exhibit words the spacings that the core has checked."""

from __future__ import annotations

from ...core.checks.assessment import assessment_of
from ...core.checks.spacing import claim_on, translator_faults  # noqa: F401 - released here
from ...core.contours.levels import community_level
from ...core.finding import Finding
from ...core.protection.rules import has_only_screens
from ...core.study import Study
from ...core.vocabulary import CLEAR
from .filing import series
from .outcome import Outcome, filed_check

_SHORT_BUT_MET = "Short-spaced; {} met"
SHORT_BUT_MET = _SHORT_BUT_MET.format("73.215")


def spacing_outcomes(study: Study) -> list[Outcome]:
    return list(map(filed_check, assessment_of(study).of_stations))


def contours_decide(study: Study) -> bool:
    """Whether contours take the place of a table of distances, as in the reserved band and for a translator."""
    return has_only_screens(study.proposal)


def has_community_rule(study: Study) -> bool:
    """Whether the service must cover a community. LPFM and translators need not."""
    return community_level(study.proposal.service, study.proposal.channel) is not None


def has_distance_rule(finding: Finding) -> bool:
    return finding.has_distance_rule


def is_excused(finding: Finding) -> bool:
    """Whether the finding is a short spacing that contours cure."""
    return finding.is_short_spaced and finding.verdict == CLEAR


def excused_findings(study: Study) -> list[Finding]:
    return list(filter(is_excused, study.findings))


def short_but_met(excused: list[Finding]) -> str:
    """The result of short spacings that contours cure, such as: Short-spaced; 73.215 met."""
    return _SHORT_BUT_MET.format(series(list(dict.fromkeys(one.limit.rule for one in excused))))


def short_spacing_floor(finding: Finding) -> tuple[str, float] | None:
    """The paragraph and the km of the least separation that contours may excuse; None unless that is requested."""
    if not (finding.protection and finding.is_short_spaced and finding.is_by_contours):
        return None
    rule = finding.protection.contour_rule
    relief = rule.toward(finding.proposal, finding.station, finding.requirement.limit)
    return (rule.floor_citation, relief.floor.outer_km) if relief and relief.floor else None
