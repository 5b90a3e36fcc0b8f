"""The rules that a study has applied."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...core.checks.assessment import assessment_of
from ...core.contours.facility import Facility
from ...core.protection import rules as contour_rules
from ...core.rules import links
from ...core.rules.claim_kinds import CLAIM_KINDS
from ...core.rules.tables import Edition, edition, section_of
from ...core.study import Study
from ...core.vocabulary import FM, FM_TRANSLATOR, LPFM, NOT_STUDIED, TV
from . import channel_six
from .spacings import contours_decide


def _of_facility(facility: Facility | None) -> set[str]:
    """The sections by which the facility's power, pattern, contours and coverage were worked out."""
    if facility is None or facility.transmitter is None:
        return set()
    site = facility.proposal
    rules = {"73.313", "73.333"} if site.band == FM else {"73.684" if site.service == TV else "73.619", "73.699"}
    if facility.is_power_judged and not facility.is_height_a_guess:
        rules |= {"73.811"} if site.service == LPFM else {"73.210", "73.211", "73.212"}
    if facility.antenna.pattern and site.service == FM:
        rules.add("73.316")
    return rules | ({facility.showing.rule} if facility.showing else set())


def _of_stations(study: Study) -> set[str]:
    """The sections that protect other stations from the site. A screen may cite a contour rule that is idle."""
    site = study.proposal
    spacings = {section for rule, _, _ in links(site.service, site.channel) for section in rule.sections}
    idle = _sections_of(rule for rule in contour_rules.CONTOUR_RULES if not rule.is_relief)
    found = (spacings - idle) | _sections_of(contour_rules.rules_binding(site))
    if contours_decide(study) and not any(one.is_short_spaced for one in study.findings):
        found -= _sections_of(contour_rules.rules_of_relief(site))
    return found | ({channel_six.RULES[site.service]} if channel_six.channel_six_lines(study) else set())


def _of_checks(study: Study) -> set[str]:
    """The sections of the checks that were studied, and those by which an allotment site was."""
    assessment = assessment_of(study)
    cited = " ".join(one.rule for one in assessment.checks if one.result != NOT_STUDIED)
    sections = set(re.findall(r"\d+\.\d+", cited))
    there = assessment.allotment and assessment.allotment.study
    # An LPFM waiver toward channel 6 borrows the contours of 74.1205(c).
    borrowed = {"74.1205" for one in study.findings if one.protection and one.protection.contour_rule.is_waiver}
    return (
        sections
        | borrowed
        | ({"17.7"} if "17.4" in sections else set())
        | _of_facility(there.facility if there else None)
    )


def _sections_of(rules: Iterable[contour_rules.ContourRule]) -> set[str]:
    return {section_of(citation) for rule in rules for citation in rule.citations}


def editions_applied(study: Study) -> list[Edition]:
    site = study.proposal
    sections = {
        "73.208",
        "73.1030",
        *({FM: ("73.205", "73.211"), LPFM: (), FM_TRANSLATOR: ("74.1235",)}.get(site.service, ("73.609",))),
    }
    citations = [CLAIM_KINDS[claim.kind].citation for claim in site.active_claims if claim.kind in CLAIM_KINDS]
    sections.update(re.findall(r"7\d\.\d+", " ".join(citations)))
    sections |= (
        _of_stations(study) | _of_facility(study.facility) | {finding.limit.rule for finding in study.shown_findings}
    )
    sections |= _of_checks(study)
    sections.update("74.1204" for finding in study.findings if finding.waiver)
    found = {one for one in map(edition, sections) if one}
    return sorted(found, key=lambda one: tuple(map(int, one.section.split("."))))
