"""The words under the findings, as HTML, with a link to each fact that would settle one."""

from __future__ import annotations

import html

from ...core.finding import Finding
from ...core.study import Study
from ...core.vocabulary import REVIEW
from ...exhibit.words.showings import margin_text

FACT, ZOOM, READ, GUARD = "fact", "zoom", "read", "guard"


def contour_margin_text(km: float) -> str:
    """A gap between contours, as the exhibit prints it."""
    return margin_text(km)


def explained(study: Study | None, selected: Finding | None) -> Finding | None:
    """The finding whose links are shown: the selected one, or else the worst that lacks a fact."""
    return selected or next((one for one in (study.findings if study else ()) if one.lacks), None)


def whole_text(finding: Finding) -> str:
    station = finding.station
    record = "; ".join(filter(None, [station.place, station.status_text, f"azimuth {finding.azimuth:.1f}°"]))
    return f"{finding.sentence} ({record}.)"


def _link(address: str, words: str) -> str:
    return f'<a href="{address}">{html.escape(words)}</a>'


def _fact_links(finding: Finding) -> list[str]:
    return [_link(f"{FACT}/{place}", lack.offer(finding.station)) for place, lack in enumerate(finding.lacks)]


def _links(finding: Finding) -> list[str]:
    found, protection, waiver = _fact_links(finding), finding.protection, finding.waiver
    if protection and protection.verdict == REVIEW and 0 <= protection.margin_km <= protection.guard_km:
        found.append(_link(GUARD, "Guard"))
    if (protection and not protection.is_bound) or (waiver and waiver.is_known):
        found.append(_link(ZOOM, "Zoom"))
    return [*found, _link(READ, "Read all")] if protection or waiver else found


def explanation(study: Study | None, selected: Finding | None) -> str:
    if selected:
        return " ".join([" · ".join(_links(selected)), html.escape(whole_text(selected))]).strip()
    if study is None:
        return ""
    first = explained(study, None)
    if first:
        return f"{' · '.join(_fact_links(first))}. Select a row to see why."
    if study.findings:
        return "Distances are in km. Select a row to see why it passes or fails."
    if study.missing:
        return "The data lacks stations that may conflict here, so this table may be incomplete."
    return f"No station comes within {study.listing_km:g} km of its required distance."
