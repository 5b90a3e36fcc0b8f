"""What newer station data changes for a site."""

from __future__ import annotations

from .finding import Finding
from .study import Study

_SAME_MARGIN_KM = 0.005


def _conflicts(study: Study) -> dict[tuple[str, int], Finding]:
    """The worst finding of each station that is not clear, by its name and channel."""
    return {(one.station.name, one.station.channel): one for one in reversed(study.conflicts)}


def _said(finding: Finding) -> str:
    if finding.protection and finding.is_by_contours:
        return f"{finding.verdict}, {finding.protection.outcome}"
    return f"{finding.verdict}, {finding.margin_text} km"


def changes(before: Study, after: Study) -> list[str]:
    old, new = _conflicts(before), _conflicts(after)
    found = (
        [f"The verdict was {before.verdict}, and is now {after.verdict}."] if before.verdict != after.verdict else []
    )
    found += [f"New conflict: {new[key].station.label} ({_said(new[key])})." for key in new if key not in old]
    found += [f"No longer a conflict: {old[key].station.label}." for key in old if key not in new]
    found += [
        f"{new[key].station.label} was {_said(old[key])}, and is now {_said(new[key])}."
        for key in new
        if key in old
        and (old[key].verdict != new[key].verdict or abs(old[key].room_km - new[key].room_km) > _SAME_MARGIN_KM)
    ]
    return found
