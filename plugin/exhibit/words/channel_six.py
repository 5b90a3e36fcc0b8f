"""How a proposal in the reserved band stands toward TV channel 6, which adjoins it."""

from __future__ import annotations

from ...core.channels import RESERVED_CHANNELS, TV6
from ...core.distance import VALID_TO_KM
from ...core.finding import Finding, measure
from ...core.study import Study, requirements_near
from ...core.vocabulary import CLEAR, FM, FM_TRANSLATOR, LPFM
from .filing import sections
from .outcome import STATES

RULES = {FM: "73.525", FM_TRANSLATOR: "74.1205", LPFM: "73.825"}
_OF_THE_DATA = "The station data is incomplete: see the basis of the study."


def channel_six_lines(study: Study) -> list[str]:
    """A line for each channel 6 station that is near enough to be affected, or else for the nearest to being so."""
    site = study.proposal
    if site.channel not in RESERVED_CHANNELS or site.service not in RULES:
        return []
    listed = [one for one in study.shown_findings if one.station.channel == 6]
    affected = [one for one in listed if one.verdict != CLEAR or one.is_by_contours]
    if site.station_class == "D" and site.service == FM and not affected:
        return []  # it has no distances to hold a station against
    required = (one for one in requirements_near(study.rulebook, site, VALID_TO_KM) if one.limit.relation == TV6)
    others = [one for one in (measure(site, each) for each in required) if one.distance_km <= VALID_TO_KM]
    found = list(map(_affected, affected)) or [_unaffected(min(others, key=lambda one: one.margin_km, default=None))]
    return [*found, *([_OF_THE_DATA] if study.missing else [])]


def _against(finding: Finding, side: str) -> str:
    limit = finding.requirement.limit
    return f"{finding.distance_text} km away, {side} the {limit.required_km:g} km of {sections([limit.rule])}"


def _affected(finding: Finding) -> str:
    protection = finding.protection if finding.is_by_contours else None
    is_channel_200 = finding.proposal.channel == RESERVED_CHANNELS[0] and finding.proposal.service == FM
    where = f"{finding.distance_text} km away" if is_channel_200 else _against(finding, "within")
    shown = f"By contours ({protection.rule}): {protection.outcome}." if protection else "Interference is not computed."
    return f"{finding.station.label} is {where}. {shown} Result: {STATES[finding.verdict].lower()}."


def _unaffected(nearest: Finding | None) -> str:
    if nearest is None:
        return f"The data has no channel 6 station that the rule protects within {VALID_TO_KM:g} km."
    return (
        f"No channel 6 station in the data is near enough to be affected. The tightest is {nearest.station.label}, "
        f"{_against(nearest, 'beyond')}."
    )
