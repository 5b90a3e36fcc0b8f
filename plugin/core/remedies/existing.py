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
from ..reasons import Wording, joined
from ..rules import claims
from ..rules.claim_kinds import AUTHORIZED_73_215, CLAIM_KINDS, HISTORY
from ..rules.tables import section_of
from ..station import Station
from ..vocabulary import FM, LICENSED, REVIEW, SHORT

_AS_LICENSED = Wording(
    "claim_as_licensed",
    "The station neither moves nor grows; the FCC must accept the claim.",
    filing="The station neither moves nor grows.",
)()
_NEITHER = Wording(
    "claim_neither_215", "The data says that neither station is authorized under 73.215, so the claim does not hold."
)
_NEEDS = " ({changes}), so {rule} needs {showing}."
_CHANGED = Wording(
    "claim_changed", "This is a change from the licence" + _NEEDS, filing="This is a change from the license" + _NEEDS
)
_THIS_NEAR = "The licensed site is itself this near, but the other record is not a "
_OTHER_UNLICENSED = Wording("other_unlicensed", _THIS_NEAR + "licence.", filing=_THIS_NEAR + "license.")
_NEAR_BUT_CHANGED = Wording(
    "near_but_changed", "The two licensed sites are this near today, but the facilities change ({changes})."
)
_IN_PLACE = Wording("facilities_change", "The site is the licensed one, but its facilities are a change.")
_EXISTS = Wording("short_today", "{which} today as licensed.")
_EXISTS_CLAIMED = Wording(
    "short_today_claimed", "{which} today as licensed; the FCC must accept the claim.", filing=_EXISTS.fact
)
_CLAIM_OPEN = Wording("claim_open", "A claim is open under {rules}.", filing="")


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
            finding = _noting(finding, _NEITHER())
        elif changes:
            changed = _CHANGED(changes=", ".join(changes), rule=kind.citation, showing=kind.change_needs)
            finding = _noting(finding, changed)
        else:
            return _for_review(finding)
    return finding


def summary(conflicts: Sequence[Finding], own: Sequence[Station]) -> str:
    """A sentence for beside the verdict; empty unless a shortfall is one that the station has today."""
    short = [one for one in conflicts if one.verdict == SHORT] or [one for one in conflicts if _claimed(one)]
    licence = _licence(short[0].proposal, own) if short else None
    if licence is None or not _is_in_place(short[0].proposal, licence):
        return ""
    if _changes(short[0].proposal, licence):
        return _IN_PLACE()
    existing = [one for one in short if one.station.status == LICENSED]
    labels = sorted({one.station.label for one in existing})
    if not labels:
        return ""
    if len(labels) < len({one.station.label for one in short}):
        which = f"The short spacing to {listed(labels, 2)} exists"
    else:
        which = "This short spacing exists" if len(labels) == 1 else "These short spacings exist"
    if existing[0].verdict != SHORT:
        return _EXISTS_CLAIMED(which=which)
    rules = tuple(section_of(rule) for one in existing for rule in _open_rules(one))
    return joined([_EXISTS(which=which), _offer(rules)])


def _claimed(finding: Finding) -> list[str]:
    site = finding.proposal
    found = (one.kind for one in site.active_claims if claims.bears_on(one, site, finding.requirement))
    return [name for name in found if name in HISTORY]


def _licence(site: Proposal, own: Sequence[Station]) -> Station | None:
    records = (one for one in claims.licensed_records(site, own) if one.service == site.service)
    return min(records, key=lambda one: distance_km(*site.point, *one.point), default=None)


def _is_in_place(site: Proposal, licence: Station) -> bool:
    """Whether the site has the licence's point and class, so that every spacing is as it is today."""
    is_there = distance_km(*site.point, *licence.point) <= SAME_GROUND_KM
    return is_there and site.station_class == _class_of(licence)


def _changes(site: Proposal, licence: Station) -> tuple[str, ...]:
    """How the site may reach farther than the licence. What the site leaves empty is as licensed."""
    km = distance_km(site.lat, site.lon, licence.lat, licence.lon)
    found = [f"moved {distance_text(km, 1)}"] if km > SAME_GROUND_KM else []
    found += ["another class"] if site.station_class != _class_of(licence) else []
    found += ["another pattern"] if _has_other_pattern(site, licence) else []
    held = copied_fields(licence)
    pairs = {"ERP": [(site.greatest_erp_kw, held["erp_kw"])]}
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
    """Whether the site departs from a licensed pattern. Adding one to a non-directional antenna is no growth."""
    if not (theirs.directional or theirs.pattern):
        return False
    if site.pattern:
        return (site.pattern, site.rotation) != (theirs.pattern, theirs.rotation)
    return site.directional is False or site.rotation not in (0.0, theirs.rotation)


def _standing(finding: Finding, changes: Sequence[str]) -> str:
    if finding.station.status != LICENSED:
        return _OTHER_UNLICENSED()
    if changes:
        return _NEAR_BUT_CHANGED(changes=", ".join(changes))
    return _EXISTS(which="This short spacing exists")


def _open_rules(finding: Finding) -> tuple[str, ...]:
    names = claims.open_kinds(finding.proposal, finding.requirement)
    return tuple([CLAIM_KINDS[name].citation for name in HISTORY if name in names])


@cache
def _offer(citations: tuple[str, ...]) -> str:
    rules = list(dict.fromkeys(citations))
    choice = " or ".join(filter(None, (", ".join(rules[:-1]), *rules[-1:])))
    return _CLAIM_OPEN(rules=choice) if rules else ""


def _noting(finding: Finding, *texts: str) -> Finding:
    return finding._replace(limit=finding.limit.noting(joined(texts)))


def _for_review(finding: Finding) -> Finding:
    """The finding made one for review; its requirement too, since the rings are drawn from that."""
    requirement = finding.requirement._replace(limit=finding.requirement.limit.for_review(_AS_LICENSED))
    return finding._replace(limit=finding.limit.for_review(_AS_LICENSED), verdict=REVIEW, requirement=requirement)
