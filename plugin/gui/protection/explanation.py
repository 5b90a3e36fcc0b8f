"""A finding in a few labelled lines of HTML, with a link to each fact that would settle it."""

from __future__ import annotations

import html
import math

from ...core.finding import Finding
from ...core.rules import claims
from ...core.rules.claim_kinds import CLAIM_KINDS, NO_POPULATION, SECOND_ADJACENT_WAIVER, TV6_WAIVER
from ...core.study import Study
from ...core.vocabulary import CLEAR, REVIEW, SHORT
from ...core.wording.outcome import showing_for
from ...exhibit.words.showings import margin_text
from .waivers import is_requested, unclaimed_showing

FACT, ZOOM, READ, GUARD = "fact", "zoom", "read", "guard"
CLAIM, WAIVE = "claim", "waive"
_CLAIM_WORDS = {NO_POPULATION: "Claim no population", TV6_WAIVER: "Request a waiver"}


def contour_margin_text(km: float) -> str:
    """A gap between contours, as the exhibit prints it."""
    return margin_text(km)


def explained(study: Study | None, selected: Finding | None) -> Finding | None:
    """The finding that is explained: the selected one, or else the worst that lacks a fact or a claim, or the worst."""
    findings = study.shown_findings if study else ()
    lacking = (one for one in findings if one.lacks or unclaimed_showing(one))
    return selected or next(lacking, None) or next(iter(findings), None)


def whole_text(finding: Finding) -> str:
    station = finding.station
    record = "; ".join(filter(None, [station.place, station.status_text, f"azimuth {finding.azimuth:.1f}°"]))
    return f"{finding.sentence} ({record}.)"


def _link(address: str, words: str) -> str:
    return f'<a href="{address}">{html.escape(words)}</a>'


def _fact_links(finding: Finding) -> list[str]:
    found = [_link(f"{FACT}/{place}", lack.offer(finding.station)) for place, lack in enumerate(finding.lacks)]
    kind = unclaimed_showing(finding)
    return [*found, _link(CLAIM, _CLAIM_WORDS[kind])] if kind else found


def zone_text(finding: Finding) -> str:
    """The four figures of a finding's zone of interference; empty if it has none."""
    zone = finding.zone
    if zone is None:
        return ""
    clearance = "reaches the ground" if zone.reaches_ground else f"{zone.clearance_m:.1f} m above ground"
    clearance = "its clearance is not known" if math.isnan(zone.clearance_m) else clearance
    lower = f", or at {1000 * zone.most_erp_kw:.0f} W" if zone.most_erp_kw else ""
    return (
        f"Zone radius {1000 * zone.widest_km:.1f} m; {clearance}. Clear from {zone.least_whole_height_m} m up{lower}."
    )


def _heading(finding: Finding) -> str:
    station, protection, waiver = finding.station, finding.protection, finding.waiver
    links = [_link(READ, "Read all")]
    if (protection and not protection.is_bound) or (waiver and waiver.is_known):
        links.append(_link(ZOOM, "Zoom"))
    facts = html.escape(", ".join(filter(None, [finding.limit.relation, station.status_text])))
    return f"<b>{html.escape(station.label)}</b>, {facts}. {' · '.join(links)}"


def _spacing(finding: Finding) -> str:
    if not finding.has_distance_rule:
        return ""
    limit = finding.requirement.limit
    demand = "barred from" if limit.inner_km else "needs" if limit.short or _claimed(finding) else "for review within"
    if finding.passes_by_rounding:
        room = "; passes only by rounding"
    elif limit.verdict_at(finding.distance_km) == SHORT:
        room = f"; short by {finding.shortfall_text} km"
    else:
        room = ""
    return f"{finding.distance_text} km; {demand} {finding.required_text} km ({limit.rule}){room}"


def _contours(finding: Finding) -> str:
    found = finding.protection
    if found is None:
        return ""
    return f"{found.outcome} ({found.rule}{'' if found.is_applied else ', not requested'})"


def _zone(finding: Finding) -> str:
    if finding.waiver and finding.waiver.is_apart:
        return "none: the contours do not meet"
    return zone_text(finding).removeprefix("Zone ")


def _to_do(study: Study, finding: Finding) -> str:
    links, protection = _fact_links(finding), finding.protection
    if finding.verdict != CLEAR and showing_for(finding) == SECOND_ADJACENT_WAIVER and not is_requested(study):
        links.append(_link(WAIVE, "Request the waiver"))
    if protection and protection.verdict == REVIEW and 0 <= protection.margin_km <= protection.guard_km:
        links.append(_link(GUARD, f"Narrow the guard of {protection.guard_km:g} km"))
    return " · ".join(links)


def _claimed(finding: Finding) -> str:
    made = (one for one in finding.proposal.active_claims if claims.names(one, finding.station))
    return ", ".join(CLAIM_KINDS[one.kind].title for one in made if one.kind in CLAIM_KINDS)


def explanation(study: Study | None, selected: Finding | None) -> str:
    finding = explained(study, selected)
    if study is None:
        return ""
    if finding is None:
        if study.missing:
            return "The data lacks stations that may conflict here, so this table may be incomplete."
        return f"No station comes within {study.listing_km:g} km of its required distance."
    said = {"Spacing": _spacing, "Contours": _contours, "Zone": _zone, "Claimed": _claimed}
    lines = {**{label: html.escape(words(finding)) for label, words in said.items()}, "To do": _to_do(study, finding)}
    return "<br>".join([_heading(finding), *(f"<b>{label}:</b> {text}" for label, text in lines.items() if text)])
