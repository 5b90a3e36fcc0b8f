"""The rules that a study has applied."""

from __future__ import annotations

import re

from ...core.contours.facility import Facility
from ...core.rules import links
from ...core.rules.claim_kinds import CLAIM_KINDS
from ...core.rules.tables import Edition, edition
from ...core.study import Study
from ...core.vocabulary import FM, FM_TRANSLATOR, LPFM, TV


def _contour_rules(facility: Facility | None) -> set[str]:
    if facility is None or facility.transmitter is None:
        return set()
    site = facility.proposal
    rules = {"73.313", "73.333"} if site.band == FM else {"73.684" if site.service == TV else "73.619", "73.699"}
    if facility.is_power_judged:
        rules |= {"73.811"} if site.service == LPFM else {"73.210", "73.211", "73.212"}
    if facility.antenna.pattern and site.service == FM:
        rules.add("73.316")
    return rules | ({facility.showing.rule} if facility.showing else set())


def editions_applied(study: Study) -> list[Edition]:
    site = study.proposal
    sections = {
        "73.208",
        "73.1030",
        *({FM: ("73.205", "73.211"), LPFM: (), FM_TRANSLATOR: ("74.1235",)}.get(site.service, ("73.609",))),
    }
    sections.update(section for rule, _, _ in links(site.service, site.channel) for section in rule.sections)
    citations = [CLAIM_KINDS[claim.kind].citation for claim in site.active_claims if claim.kind in CLAIM_KINDS]
    sections.update(re.findall(r"7\d\.\d+", " ".join(citations)))
    if site.service == FM and site.channel > 220:
        sections.discard("73.509")
    sections |= _contour_rules(study.facility) | {finding.limit.rule for finding in study.shown_findings}
    sections.update("74.1204" for finding in study.findings if finding.waiver)
    found = {one for one in map(edition, sections) if one}
    return sorted(found, key=lambda one: tuple(map(int, one.section.split("."))))
