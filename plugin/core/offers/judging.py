"""A facility as an offer. It is put through the single check, so that taking the offer gives what the offer says."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..checks.assessment import Assessment, assessed
from ..checks.check import Check
from ..checks.spacing import needs_showing
from ..finding import Finding
from ..proposal import Claim, Proposal
from ..reasons import joined
from ..rules import claims
from ..rules.claim_kinds import SECOND_ADJACENT_WAIVER
from ..study import Study
from ..vocabulary import LPFM, NOT_ESTABLISHED, NOT_MET, SHORT
from ..wording.outcome import least_move_km, showing_for
from .offer import CLOSED, OPEN, UNSETTLED, Offer

StudyOf = Callable[[Proposal], Study]
_SLIGHT_KM = 0.1


def _to_be_shown(finding: Finding) -> bool:
    """Whether a showing of no interference is the way past this conflict, and there is one to be made."""
    kind = showing_for(finding)
    if kind == SECOND_ADJACENT_WAIVER:  # it turns on who is in the zone, which is the applicant's to find out
        return True
    if finding.proposal.service == LPFM:  # toward channel 6, the contours are the showing
        return bool(kind and finding.verdict != SHORT and finding.protection)
    return bool(kind) and needs_showing(finding)


def _is_unmeasured(finding: Finding) -> bool:
    """Whether the showing cannot be made yet, for want of terrain or of the station's figures."""
    zone, protection = finding.waiver, finding.protection
    return bool(protection and protection.is_bound) or not (zone is None or zone.is_known or zone.is_apart)


def judged(site: Proposal, study_of: StudyOf) -> Offer:
    """The offer of this very facility; closed if some check is not met even with the showings that are open to it."""
    study = study_of(site)
    if not any(one.is_short_spaced for one in study.findings):
        site = site._replace(contour_protection=False)  # the request would be idle
    shown = [one for one in study.conflicts if _to_be_shown(one)]
    others = [one for one in study.conflicts if one not in shown]
    if short := [one for one in others if one.verdict == SHORT]:
        return _short(site, study, short)
    assessment = assessed(study, shown)
    left = [one for one in assessment.checks if one.counts and one.result in (NOT_MET, NOT_ESTABLISHED)]
    if unmet := next((one for one in left if one.result == NOT_MET), None):
        return Offer(site, CLOSED, why=unmet.note, lacks=f"{unmet.subject.lower()}: not met")
    unmeasured = list(filter(_is_unmeasured, shown))
    offer = _with_figures(Offer(site, UNSETTLED if left or unmeasured else OPEN), study, assessment, shown)
    if offer.standing == OPEN:
        return offer
    doubted = others or unmeasured if left and left[0] in assessment.of_stations else unmeasured
    return offer._replace(why=_doubt(study, left, doubted), lacks=_lack(study, left, doubted))


def _short(site: Proposal, study: Study, short: list[Finding]) -> Offer:
    """A closed channel, with whatever might yet open it: no power or pattern, but a short move or a contour study."""
    km, first = least_move_km(short), short[0]
    if km is None:
        lacks = CLOSED
    elif km >= _SLIGHT_KM:
        lacks = f"a move of {math.floor(10 * km) / 10:g} km or more"
    else:
        lacks = "a move" if study.settler and site.has_height else "a contour study"
    return Offer(site, CLOSED, None, first.sentence_reason, lacks, first.station, first.room_km, least_move_km=km)


def _with_figures(offer: Offer, study: Study, assessment: Assessment, shown: list[Finding]) -> Offer:
    zones = [one.zone for one in shown if one.zone]
    is_aloft = all(one.waiver and one.waiver.is_favourable for one in shown)
    widest = max(shown, key=lambda one: one.zone.widest_km if one.zone else 0.0, default=None)
    limiting = widest or next(iter(study.shown_findings), None)
    waived = dict.fromkeys(claims.key_of(one.station) for one in shown if showing_for(one) == SECOND_ADJACENT_WAIVER)
    served = study.facility.served if study.facility and study.settler else None
    return offer._replace(
        limiting=limiting.station if limiting else None,
        room_km=limiting.room_km if limiting else None,
        area_km2=served.area_km2 if served else None,
        people=served.people if served else None,
        showings=tuple(dict.fromkeys(map(showing_for, shown))),
        zone_radius_m=max((1000 * one.widest_km for one in zones), default=None),
        people_in_zone=max((one.people for one in zones if one.people_warning), default=0),
        waivers=tuple(Claim(SECOND_ADJACENT_WAIVER, key, offer.channel) for key in waived),
        is_zone_aloft=bool(shown) and is_aloft,
        has_allotment_site=bool(assessment.allotment and assessment.allotment.study),
        needs_rf_study=bool(offer.site.erp_kw) and assessment.is_overexposed,
        change=assessment.change.kind if assessment.change else "",
        unstudied=tuple(dict.fromkeys(one.subject for one in assessment.unstudied)),
        terrain_wanted=tuple(study.terrain_wanted),
    )


def _doubt(study: Study, left: list[Check], doubted: list[Finding]) -> str:
    if doubted:
        return doubted[0].sentence_reason
    return study.doubts[0] if study.doubts else joined([left[0].note, left[0].advice])


def _lack(study: Study, left: list[Check], doubted: list[Finding]) -> str:
    if study.missing:
        return "more station data"
    if study.wants_contours or study.terrain_wanted:
        return "a contour study" if study.wants_contours else f"terrain at {study.terrain_wanted[0].short_name}"
    if not doubted:
        return f"review of {left[0].rule}"
    name, facts = doubted[0].station.short_name, [one.fact for one in doubted[0].lacks if not one.is_of_site]
    return f"{name}'s {facts[0]}" if facts else f"review of {name}"
