"""What the list of sites says of a study, in the word or two that a narrow column holds."""

from __future__ import annotations

from ..core.contours.facility import Facility
from ..core.finding import Finding
from ..core.protection.rules import SHORT_SPACING
from ..core.protection.settling import is_open_to_73_215
from ..core.study import Study
from ..core.vocabulary import SHORT
from .class_line import class_breach
from .deciding import deciding_contours

TOO_CLOSE, NO_CURE = "too close", "no cure"


def power_text(facility: Facility | None) -> str:
    """How the power is outside the class, in a word or two; empty if it is not."""
    if not (facility and class_breach(facility)):
        return ""
    return f"over {facility.most_erp_kw:g} kW" if facility.is_overpowered else "too little"


def _is_inside_minimum(finding: Finding) -> bool:
    remedy = finding.limit.remedy
    return bool(remedy and remedy.rule == SHORT_SPACING.floor_citation and remedy.floor.holds(finding.distance_km))


def request_text(study: Study) -> str:
    """Whether 73.215 may be requested against every shortfall; empty where it bears on none."""
    short = [one for one in study.findings if one.verdict == SHORT]
    if any(map(_is_inside_minimum, short)):
        return TOO_CLOSE
    are_open = [is_open_to_73_215(one) for one in short]
    if any(are_open) and not all(are_open):
        return NO_CURE
    if study.proposal.contour_protection and any(map(is_open_to_73_215, study.findings)):
        return "requested"
    return "open" if any(are_open) else ""


def contour_gap_km(study: Study) -> float | None:
    """The least gap between the contours that decide the verdict, or that would if 73.215 were requested."""
    deciding = deciding_contours(study)[:1]
    unasked = [one for one in study.conflicts if one.is_short_spaced and not one.is_by_contours]
    gaps = [one.contour_margin_km for one in deciding or (unasked if len(unasked) == len(study.conflicts) else ())]
    known = [km for km in gaps if km is not None]
    return min(known) if known and len(known) == len(gaps) else None
