"""The showings of no interference that a site may claim, and one tick for all an LPFM site's second-adjacent ones."""

from __future__ import annotations

from ...core.checks.check import Check
from ...core.finding import Finding
from ...core.proposal import Claim
from ...core.rules import claims
from ...core.rules.claim_kinds import NO_POPULATION, SECOND_ADJACENT_WAIVER, TV6_WAIVER
from ...core.study import Study
from ...core.vocabulary import CLEAR, SHORT
from ...core.wording.outcome import showing_for


def unclaimed_showing(finding: Finding) -> str:
    """The kind of claim that the finding needs and lacks, of those that the tick does not make; empty if none."""
    kind, site = showing_for(finding), finding.proposal
    if finding.verdict == CLEAR or kind not in (NO_POPULATION, TV6_WAIVER):
        return ""
    return "" if claims.is_claimed(kind, site, finding.station) else kind


def unclaimed_showings(study: Study) -> list[Finding]:
    return list(filter(unclaimed_showing, study.conflicts))


def wanted_claims(study: Study) -> list[Claim]:
    site = study.proposal
    stations = (one.station for one in study.conflicts if claims.fits(SECOND_ADJACENT_WAIVER, site, one.requirement))
    names = dict.fromkeys(claims.key_of(one) for one in stations)
    return [Claim(SECOND_ADJACENT_WAIVER, name, site.channel) for name in names]


def _made_claims(study: Study) -> list[Claim]:
    return [one for one in study.proposal.active_claims if one.kind == SECOND_ADJACENT_WAIVER]


def _lacking(study: Study) -> list[Claim]:
    made = _made_claims(study)
    claimed = [one.station for one in study.conflicts if any(claims.names(claim, one.station) for claim in made)]
    return [one for one in wanted_claims(study) if not any(claims.names(one, station) for station in claimed)]


def is_requested(study: Study) -> bool:
    return bool(_made_claims(study)) and not _lacking(study)


def claimed_for(study: Study, check: Check) -> list[Finding]:
    """The findings of a check toward which a showing of no interference is claimed."""
    found = (one for one in study.conflicts if one.station.name in check.stations and showing_for(one))
    return [one for one in found if claims.is_claimed(showing_for(one), study.proposal, one.station)]


def lacking_grounds(study: Study) -> list[Finding]:
    """The findings whose waiver is requested with no remark, though the zone may reach people."""
    bare = [one for one in _made_claims(study) if not one.remark]
    found = (one for one in study.conflicts if one.zone and not one.zone.is_favourable)
    return [one for one in found if any(claims.names(claim, one.station) for claim in bare)]


def would_excuse_all(study: Study) -> bool:
    """Whether a showing or a waiver is still to be claimed, and no shortfall is beyond them."""
    is_open = all(showing_for(one) for one in study.conflicts if one.verdict == SHORT)
    return is_open and bool(unclaimed_showings(study) or _lacking(study))


def with_request(study: Study, is_made: bool) -> tuple[Claim, ...]:
    held = study.proposal.claims
    return (*held, *_lacking(study)) if is_made else tuple(one for one in held if one not in _made_claims(study))
