"""Findings for which another stands, so that a table does not list a station twice."""

from __future__ import annotations

from .finding import Finding
from .rulebook import Rulebook


def without_repeats(findings: list[Finding], rulebook: Rulebook) -> list[Finding]:
    """The findings, less those for which another record of the same facility stands."""
    ids = [one.station.facility_id for one in findings if one.station.facility_id]
    if len(set(ids)) == len(ids):
        return list(findings)
    return _one_for_each_record(_one_for_each_assignment(findings), rulebook)


def _one_for_each_assignment(findings: list[Finding]) -> list[Finding]:
    """Of cities listed in combination, the point that gives the lowest separation stands for all (73.611(c))."""
    seen = set()
    kept = []
    for finding in findings:
        station = finding.station
        if station.is_reference_point and station.facility_id:
            if (station.facility_id, station.channel) in seen:
                continue
            seen.add((station.facility_id, station.channel))
        kept.append(finding)
    return kept


def _one_for_each_record(findings: list[Finding], rulebook: Rulebook) -> list[Finding]:
    """Two imports of the same ground hold a record twice, a little differently. The worse finding stands for both."""
    if len(rulebook.stations.count_by_source) < 2:
        return findings
    kept: list[Finding] = []
    for finding in findings:
        station, km = finding.station, finding.limit.required_km
        if not any(one.station.is_twin_of(station) and one.limit.required_km == km for one in kept):
            kept.append(finding)
    return kept
