"""The words under the findings, as HTML, with a link to each fact that would settle one."""

from __future__ import annotations

import html
import math

from ...core.finding import Finding
from ...core.rules.claim_kinds import NO_POPULATION, TV6_WAIVER
from ...core.study import Study
from ...core.vocabulary import REVIEW
from ...exhibit.words.showings import margin_text
from .waivers import unclaimed_showing

FACT, ZOOM, READ, GUARD = "fact", "zoom", "read", "guard"
CLAIM = "claim"
_CLAIM_WORDS = {NO_POPULATION: "Claim no population toward {}", TV6_WAIVER: "Request a waiver toward {}"}


def contour_margin_text(km: float) -> str:
    """A gap between contours, as the exhibit prints it."""
    return margin_text(km)


def explained(study: Study | None, selected: Finding | None) -> Finding | None:
    """The finding whose links are shown: the selected one, or else the worst that lacks a fact or a claim."""
    findings = study.findings if study else ()
    return selected or next((one for one in findings if one.lacks or unclaimed_showing(one)), None)


def whole_text(finding: Finding) -> str:
    station = finding.station
    record = "; ".join(filter(None, [station.place, station.status_text, f"azimuth {finding.azimuth:.1f}°"]))
    return f"{finding.sentence} ({record}.)"


def _link(address: str, words: str) -> str:
    return f'<a href="{address}">{html.escape(words)}</a>'


def _fact_links(finding: Finding) -> list[str]:
    found = [_link(f"{FACT}/{place}", lack.offer(finding.station)) for place, lack in enumerate(finding.lacks)]
    kind = unclaimed_showing(finding)
    return [*found, _link(CLAIM, _CLAIM_WORDS[kind].format(finding.station.short_name))] if kind else found


def zone_text(finding: Finding) -> str:
    """The four figures of a finding's zone of interference; empty if it has none."""
    zone = finding.zone
    if zone is None:
        return ""
    clearance = "it reaches the ground" if zone.reaches_ground else f"{zone.clearance_m:.1f} m above ground"
    clearance = "its clearance is not known" if math.isnan(zone.clearance_m) else clearance
    lower = f", or {1000 * zone.most_erp_kw:.0f} W at most" if zone.most_erp_kw else ""
    return (
        f"Zone radius {1000 * zone.radius_km:.1f} m; {clearance}. "
        f"To clear: an antenna {math.floor(zone.least_height_m) + 1} m up{lower}."
    )


def _zone_line(finding: Finding) -> str:
    return f"<b>{zone_text(finding)}</b>" if finding.zone else ""


def _links(finding: Finding) -> list[str]:
    found, protection, waiver = _fact_links(finding), finding.protection, finding.waiver
    if protection and protection.verdict == REVIEW and 0 <= protection.margin_km <= protection.guard_km:
        found.append(_link(GUARD, "Guard"))
    if (protection and not protection.is_bound) or (waiver and waiver.is_known):
        found.append(_link(ZOOM, "Zoom"))
    return [*found, _link(READ, "Read all")] if protection or waiver else found


def explanation(study: Study | None, selected: Finding | None) -> str:
    if selected:
        return " ".join(
            filter(None, [" · ".join(_links(selected)), _zone_line(selected), html.escape(whole_text(selected))])
        )
    if study is None:
        return ""
    first = explained(study, None)
    if first:
        return f"{' · '.join(_fact_links(first))}. {_zone_line(first)} Select a row to see why."
    if study.findings:
        return "Distances are in km. Select a row to see why it passes or fails."
    if study.missing:
        return "The data lacks stations that may conflict here, so this table may be incomplete."
    return f"No station comes within {study.listing_km:g} km of its required distance."
