"""What the list of sites says of a study, in the word or two that a narrow column holds."""

from __future__ import annotations

from ..core.contours.facility import Facility
from ..core.finding import Finding
from ..core.protection.settling import is_open_to_73_215
from ..core.study import Study
from ..core.vocabulary import SHORT
from .class_line import class_breach


def power_text(facility: Facility | None) -> str:
    """Empty unless the power is outside the class."""
    if not (facility and class_breach(facility)):
        return ""
    return f"over {facility.most_erp_kw:g} kW" if facility.is_overpowered else "too little"


def _is_inside_minimum(finding: Finding) -> bool:
    remedy = finding.limit.remedy
    return bool(remedy and remedy.rule.startswith("73.215") and remedy.floor.holds(finding.distance_km))


def request_text(study: Study) -> str:
    """Whether 73.215 may be requested against every shortfall; empty where it bears on none."""
    short = [one for one in study.findings if one.verdict == SHORT]
    if any(map(_is_inside_minimum, short)):
        return "too close"
    are_open = [is_open_to_73_215(one) for one in short]
    return "" if not any(are_open) else "open" if all(are_open) else "no cure"
