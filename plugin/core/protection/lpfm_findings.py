"""An LPFM site's findings, with the rows that computed contours select and the showing for each waiver."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..channels import SECOND
from ..finding import Finding, measure
from ..rulebook import applicant_of
from ..rules import claims, lpfm
from ..rules.requirement import Requirement
from ..vocabulary import CLEAR, FM, REVIEW, US
from . import lpfm_rows
from .party import MissingInput, wanted
from .reach import kind_at, reserved_stations
from .waiver import waiver_of

if TYPE_CHECKING:
    from .settling import ContourCheck


def settled(settler: ContourCheck, measured: Sequence[Finding]) -> list[Finding]:
    known = {one.requirement.row for one in measured}
    more = (one for one in reserved_stations(settler.rulebook, settler.site) if one.row not in known)
    findings = [*measured, *(measure(settler.site, one) for one in more)]
    return [_with_waiver(settler, _with_lpfm_row(settler, one)) for one in findings]


def with_computed_row(
    settler: ContourCheck, requirement: Requirement, site: tuple[float, float] | None
) -> tuple[Requirement, tuple[MissingInput, ...]]:
    """An LPFM requirement by the station's computed contour, and what would narrow it."""
    proposal, station, kind = settler.site, requirement.station, kind_at(settler.rulebook, requirement.row)
    rows = lpfm_rows.rows_of(settler.neighbours, station, site) if kind.service == station.service else lpfm_rows.Rows()
    limit = (
        lpfm.by_contour(applicant_of(proposal), requirement.limit.relation, kind, rows.names, rows.remark)
        if rows.names
        else None
    )
    if limit is None:
        return requirement, rows.lacks
    found = Requirement(station, limit.for_review(kind.doubt) if kind.doubt else limit, requirement.row)
    for claim in proposal.active_claims:
        if claims.bears_on(claim, proposal, found):
            found = claims.applied(claim, proposal, found, settler.rulebook.stations.of_facility(proposal.facility_id))
    return found, rows.lacks


def _with_lpfm_row(settler: ContourCheck, finding: Finding) -> Finding:
    if finding.station.service != FM and finding.verdict == CLEAR:  # clear of the highest tier
        return finding
    requirement, lacks = with_computed_row(settler, finding.requirement, settler.site.point)
    found = measure(settler.site, requirement)
    if found.verdict != REVIEW or not lacks:
        return found
    text = f"To settle it, give {wanted(lacks)}."
    return found._replace(limit=found.limit.noting(text), lacks=lacks)


def _with_waiver(settler: ContourCheck, finding: Finding) -> Finding:
    station = finding.station
    if finding.verdict == CLEAR or finding.limit.relation != SECOND or station.country != US:
        return finding
    waiver = waiver_of(settler.party, station, settler.neighbours.party(station), settler.neighbours.guard_km)
    if waiver is None:
        return finding
    verdict = REVIEW if waiver.is_favourable and not settler.facility.height_doubts else finding.verdict
    lacks = tuple(dict.fromkeys([*finding.lacks, *(() if waiver.is_favourable else waiver.lacks)]))
    return finding._replace(limit=finding.limit.past_contours(), verdict=verdict, waiver=waiver, lacks=lacks)
