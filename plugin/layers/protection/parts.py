"""Which of a study's contours the map shows: those of the conflicts, the tightest, and the selected station's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.contours.contour import Contour
from ...core.finding import Finding
from ...core.protection.gap import Gap
from ...core.station import Station
from ...core.study import Study
from ...core.vocabulary import CLEAR
from .layer import INTERFERING, OVERLAP, PROTECTED, WAIVER, Part

_MOST_CONFLICTS = 5  # more would hide the map; any other shows when it is selected


def all_parts(study: Study) -> list[Part]:
    return [part for finding in study.shown_findings if _can_be_drawn(finding) for part in _parts(finding, True)]


def parts_of(study: Study | None, selected: Station | None, drawn: Sequence[Contour]) -> list[Part]:
    """The contours and overlaps to show for a study, less the contours that are `drawn` already."""
    findings = [one for one in (study.shown_findings if study else ()) if _can_be_drawn(one)]
    shown = [one for one in findings if one.verdict != CLEAR][:_MOST_CONFLICTS] or findings[:1]
    shown += [one for one in findings if one.station == selected and not any(one is other for other in shown)]
    found, known = [], list(drawn)
    for finding in shown:
        for part in _parts(finding, finding.station == selected):
            if part.contour is None or not any(_is_same(part.contour, one) for one in known):
                found.append(part)
                known += [part.contour] if part.contour else []
    return found


def _can_be_drawn(finding: Finding) -> bool:
    """Whether the finding has real contours. Without terrain they are only bounds, which would mislead."""
    protection, waiver = finding.protection, finding.waiver
    return bool((protection and not protection.is_bound) or (waiver and waiver.is_known))


def _is_same(one: Contour, other: Contour) -> bool:
    is_alike = (one.lat, one.lon, one.level.label) == (other.lat, other.lon, other.level.label)
    return is_alike and np.allclose(one.distances_km, other.distances_km)


def _parts(finding: Finding, is_selected: bool) -> Iterator[Part]:
    protection, waiver = finding.protection, finding.waiver
    for gap in protection.gaps if protection else ():
        if is_selected or (protection and (gap is protection.tightest or gap.margin_km <= protection.guard_km)):
            yield from _of_gap(finding, gap)
    for gap in protection.also if protection else ():  # they decide nothing, so their overlap is not marked
        yield from _contours_of(finding, gap, (gap.protected,))
    if waiver and waiver.is_apart:
        yield from _of_gap(finding, waiver.gap)
    elif waiver and waiver.has_zone:
        label = f"{finding.station.short_name}: {waiver.interfering_dbu:.1f} dBu, {waiver.widest_whole_m} m"
        yield Part(WAIVER, label, finding, waiver.outline)


def _contours_of(finding: Finding, gap: Gap, contours: Sequence[Contour]) -> Iterator[Part]:
    for contour in contours:
        kind = PROTECTED if contour is gap.protected else INTERFERING
        label = f"{'Site' if contour is gap.ours else finding.station.short_name} {contour.level.dbu:g} dBu {kind}"
        yield Part(kind, label, finding, contour.polygon, contour, gap.margin_km)


def _of_gap(finding: Finding, gap: Gap) -> Iterator[Part]:
    name = finding.station.short_name
    yield from _contours_of(finding, gap, (gap.protected, gap.interfering))
    if gap.margin_km < 0 and not gap.overlap.is_empty:
        yield Part(OVERLAP, f"Overlap with {name}, {gap.direction}", finding, gap.overlap, None, gap.margin_km)
