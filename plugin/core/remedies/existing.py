"""A short spacing that the station has today: saying so, and the claims that hold only while nothing changes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from ..contours.antenna import HEIGHT_FIELDS
from ..contours.antenna_fields import SAME_GROUND_KM, copied_fields
from ..coverage import listed
from ..distance import distance_km, distance_text
from ..finding import Finding
from ..proposal import Proposal
from ..rules import claims
from ..rules.claim_kinds import AUTHORIZED_73_215, CLAIM_KINDS, HISTORY
from ..station import Station
from ..vocabulary import FM, LICENSED, REVIEW, SHORT

_AS_LICENSED = "The station neither moves nor grows; the FCC must accept the claim."
_NEITHER = "The data says that neither station is authorized under 73.215, so the claim does not hold."


def all_explained(findings: list[Finding], own: Sequence[Station]) -> list[Finding]:
    """One site's findings, each shortfall with what its history adds. `own` is the records of its station."""
    short = [one for one in findings if one.verdict == SHORT] if own else []
    licence = _licence(short[0].proposal, own) if short else None
    if licence is None:
        return findings
    changes, is_in_place = _changes(short[0].proposal, licence), _is_in_place(short[0].proposal, licence)
    return [_explained(one, licence, changes, is_in_place) if one.verdict == SHORT else one for one in findings]


def _explained(finding: Finding, licence: Station, changes: Sequence[str], is_in_place: bool) -> Finding:
    claimed = _claimed(finding) if finding.proposal.claims else []
    if is_in_place:
        finding = _noting(finding, _standing(finding, changes), "" if claimed else _offer(_open_rules(finding)))
    for name in (name for name in claimed if claims.change_needs(name, finding.limit.relation)):
        kind = CLAIM_KINDS[name]
        if name == AUTHORIZED_73_215 and licence.contour_protection is finding.station.contour_protection is False:
            finding = _noting(finding, _NEITHER)
        elif changes:
            change = f"This is a change from the licence ({', '.join(changes)})"
            finding = _noting(finding, f"{change}, so {kind.citation} needs {kind.change_needs}.")
        else:
            return _for_review(finding)
    return finding


def summary(conflicts: Sequence[Finding], own: Sequence[Station]) -> str:
    """For beside the verdict; empty unless a shortfall is one that the station has today."""
    short = [one for one in conflicts if one.verdict == SHORT] or [one for one in conflicts if _claimed(one)]
    licence = _licence(short[0].proposal, own) if short else None
    if licence is None or not _is_in_place(short[0].proposal, licence):
        return ""
    if _changes(short[0].proposal, licence):
        return "The site is the licensed one, but its facilities are a change."
    existing = [one for one in short if one.station.status == LICENSED]
    labels = sorted({one.station.label for one in existing})
    if not labels:
        return ""
    if len(labels) < len({one.station.label for one in short}):
        which = f"The short spacing to {listed(labels, 2)} exists"
    else:
        which = "This short spacing exists" if len(labels) == 1 else "These short spacings exist"
    if existing[0].verdict != SHORT:
        return f"{which} today as licensed; the FCC must accept the claim."
    rules = tuple(rule.partition("(")[0] for one in existing for rule in _open_rules(one))
    return f"{which} today as licensed. {_offer(rules)}".strip()


def _claimed(finding: Finding) -> list[str]:
    site = finding.proposal
    found = (one.kind for one in site.active_claims if claims.bears_on(one, site, finding.requirement))
    return [name for name in found if name in HISTORY]


def _licence(site: Proposal, own: Sequence[Station]) -> Station | None:
    records = (one for one in claims.licensed_records(site, own) if one.service == site.service)
    return min(records, key=lambda one: distance_km(*site.point, *one.point), default=None)


def _is_in_place(site: Proposal, licence: Station) -> bool:
    """Then every distance and every requirement is as it is today."""
    is_there = distance_km(*site.point, *licence.point) <= SAME_GROUND_KM
    return is_there and site.station_class == _class_of(licence)


def _changes(site: Proposal, licence: Station) -> tuple[str, ...]:
    """How it may reach farther than the licence. What the site leaves empty is as licensed."""
    km = distance_km(site.lat, site.lon, licence.lat, licence.lon)
    found = [f"moved {distance_text(km, 1)}"] if km > SAME_GROUND_KM else []
    found += ["another class"] * (site.station_class != _class_of(licence))
    found += ["another pattern"] * _has_other_pattern(site, licence)
    held = copied_fields(licence)
    pairs = {"ERP": [(site.erp_kw or None, held["erp_kw"])]}
    pairs["height"] = [(getattr(site, name), held[name]) for name in HEIGHT_FIELDS]
    for name, figures in pairs.items():
        given = [(ours, theirs) for ours, theirs in figures if ours is not None]
        if any(theirs is not None and ours > theirs for ours, theirs in given):
            found.append(f"more {name}")
        if any(theirs is None for _, theirs in given):
            found.append(f"its licensed {name} is not in the data")
    return tuple(found)


def _class_of(licence: Station) -> str:
    return licence.station_class if licence.service == FM else ""


def _has_other_pattern(site: Proposal, theirs: Station) -> bool:
    """No pattern reaches farther than a non-directional antenna."""
    if not (theirs.directional or theirs.pattern):
        return False
    if site.pattern:
        return (site.pattern, site.rotation) != (theirs.pattern, theirs.rotation)
    return site.directional is False or site.rotation not in (0.0, theirs.rotation)


def _standing(finding: Finding, changes: Sequence[str]) -> str:
    if finding.station.status != LICENSED:
        return "The licensed site is itself this near, but the other record is not a licence."
    if changes:
        return f"The two licensed sites are this near today, but the facilities change ({', '.join(changes)})."
    return "This short spacing exists today as licensed."


def _open_rules(finding: Finding) -> tuple[str, ...]:
    names = claims.open_kinds(finding.proposal, finding.requirement)
    return tuple([CLAIM_KINDS[name].citation for name in HISTORY if name in names])


@cache
def _offer(citations: tuple[str, ...]) -> str:
    rules = list(dict.fromkeys(citations))
    choice = " or ".join(filter(None, (", ".join(rules[:-1]), *rules[-1:])))
    return f"A claim is open under {choice}." if rules else ""


def _noting(finding: Finding, *texts: str) -> Finding:
    return finding._replace(limit=finding.limit.noting(" ".join(filter(None, texts))))


def _for_review(finding: Finding) -> Finding:
    """The requirement too, since the rings are drawn from it."""
    requirement = finding.requirement._replace(limit=finding.requirement.limit.for_review(_AS_LICENSED))
    return finding._replace(limit=finding.limit.for_review(_AS_LICENSED), verdict=REVIEW, requirement=requirement)
