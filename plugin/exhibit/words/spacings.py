"""The findings as outcomes: what is met, and what is requested for each shortfall."""

from __future__ import annotations

from typing import NamedTuple

from ...core.coverage import listed
from ...core.finding import Finding
from ...core.proposal import Claim
from ...core.protection import duties, translator_power, waiver
from ...core.protection.party import wanted
from ...core.protection.showing import Protection
from ...core.rules import claim_kinds as kinds
from ...core.rules import claims, fm
from ...core.study import Study
from ...core.vocabulary import CLEAR, DTV, FM, FM_TRANSLATOR, LPFM, REVIEW, SHORT, TV
from . import showings, waivers
from .filing import all_filed, place_name, section_of_rule, sections, series
from .outcome import EXCUSED, MET, NOT_MET, NOT_STUDIED, OPEN, REQUESTED, STATES, Outcome

SHORT_BUT_MET = "Short-spaced; 73.215 met"
_MAIN_RULES = {FM: "73.207", LPFM: "73.807", TV: "73.610", DTV: "73.622", FM_TRANSLATOR: "74.1204"}
_REQUESTS = {
    kinds.PRIOR_WAIVER: "that its prior waiver be continued under Section {}",
    kinds.SECOND_ADJACENT_WAIVER: "a waiver of the second-adjacent channel separation under Section {}",
    kinds.FILL_IN: "processing as a fill-in translator for that station under Sections {}",
    kinds.AUTHORIZED_73_215: "that its present authorization under Section {} be continued",
}
_MEASURING_CLAIMS = (kinds.ATLAS_DISTANCE, kinds.SUITABLE_SITE)  # they change the distance, and excuse nothing
_UNDER_73_215 = "The applicant requests processing under Section 73.215"
_FILL_IN = "Fill-in for"
_MOST_NAMED = 3  # of the stations whose contours are clear


class _Stand(NamedTuple):
    """Findings that share one are told together."""

    rule: str
    subject: str
    state: str
    lead: str  # with {} for the stations
    request: str = ""


def spacing_outcomes(study: Study) -> list[Outcome]:
    groups: dict[_Stand, list[Finding]] = {}
    for finding in study.shown_findings:
        if finding.verdict != CLEAR or finding.is_by_contours:
            groups.setdefault(_stand(finding), []).append(finding)
    has_others = bool(study.conflicts) or any(one.is_short_spaced for one in study.findings)
    told = [_told(*group) for group in groups.items()]
    return [_the_rest(study, has_others), *_excused(study), *told, *_unstudied(study), *_other_claims(study)]


def has_distance_rule(finding: Finding) -> bool:
    """Where contours alone decide, the distance was only a screen."""
    return finding.is_short_spaced or not finding.is_by_contours


def is_excused(finding: Finding) -> bool:
    """Contours cure it, but the site is short-spaced all the same."""
    return finding.is_short_spaced and finding.verdict == CLEAR


def excused_findings(study: Study) -> list[Finding]:
    return list(filter(is_excused, study.findings))


def claim_on(finding: Finding) -> Claim | None:
    """The exception that is claimed against it."""
    site = finding.proposal
    excusing = (one for one in site.active_claims if one.kind not in _MEASURING_CLAIMS)
    return next((one for one in excusing if claims.bears_on(one, site, finding.requirement)), None)


def translator_faults(study: Study) -> list[str] | None:
    """Of its power; None unless that is judged. The study counts them among its doubts."""
    settler = study.settler
    if study.proposal.service != FM_TRANSLATOR or settler is None or settler.sender.terrain_gap:
        return None
    return translator_power.faults(study.proposal, settler.sender)


def _labels(findings: list[Finding]) -> str:
    return listed(list(dict.fromkeys(one.station.label for one in findings)), 4)


def _told(stand: _Stand, findings: list[Finding]) -> Outcome:
    stations = list(dict.fromkeys(map(_measured, findings)))
    if stand.state == MET and len(stations) > _MOST_NAMED and not findings[0].is_short_spaced:
        stations = [f"{len(stations)} stations, of which the tightest is {stations[0]}"]
    shown = [(one, one.waiver) for one in findings if one.waiver]
    parts = (stand.lead.format(series(stations, ";")), stand.request, waivers.conclusion(shown) if shown else "")
    names = tuple(one.station.name for one in findings)
    advice = " ".join(dict.fromkeys(filter(None, map(_advice, findings))))
    subject = f"{stand.subject} {_labels(findings)}"
    return Outcome(stand.rule, subject, stand.state, " ".join(filter(None, parts)), names, advice)


def _advice(finding: Finding) -> str:
    protection = finding.protection
    if finding.lacks:
        return f"To settle it, give {wanted(finding.lacks)}."
    if protection and not protection.is_applied and protection.verdict == CLEAR:
        return f"A request under 73.215 would succeed toward {finding.station.name}."
    return "Claim the waiver on the Details tab, to request it." * bool(finding.waiver and not claim_on(finding))


def _named(finding: Finding) -> str:
    """Such as KAAA (Channel 240A, Salina, KS)."""
    station = finding.station
    name, tuning = station.short_name.replace("Allotment", "an allotment"), station.label.rpartition(" ")[2]
    place = station._replace(community=place_name(station.community)).place
    status = "" if station.status_text in ("licensed", "allotment") else station.status_text
    return f"{name} ({', '.join(filter(None, (f'Channel {tuning}', place, status)))})"


def _measured(finding: Finding) -> str:
    limit, protection = finding.limit, finding.protection
    if protection and not has_distance_rule(finding):
        return _named(finding) + f", with {protection.outcome}" * showings.is_drawn(protection)
    is_binding = limit.short or claim_on(finding) or finding.is_short_spaced
    demand = "is barred" if limit.inner_km else "is required" if is_binding else "is the screen"
    text = f"{_named(finding)}, at {finding.distance_text} km where {finding.required_text} km {demand}"
    if protection and protection.is_applied and showings.is_drawn(protection):
        return f"{text}, with {protection.outcome}"
    return text


def _request(claim: Claim) -> str:
    kind = kinds.CLAIM_KINDS[claim.kind]
    cited = sections([kind.citation]) if kind.citation[0].isdigit() else f"the {kind.citation}"
    title = kind.title if kind.title[1].isupper() else kind.title[0].lower() + kind.title[1:]
    remark = f" The applicant's grounds: {claim.remark.rstrip('. ')}." if claim.remark else ""
    request = _REQUESTS.get(claim.kind, f"processing under {cited} ({title})").format(kind.citation)
    return f"The applicant requests {request}.{remark}"


def _short_lead(finding: Finding) -> str:
    rule = finding.requirement.limit.rule if finding.is_by_contours else finding.limit.rule
    return f"The site is short-spaced under {sections([rule])} to {{}}."


def _stand(finding: Finding) -> _Stand:
    claim, protection = claim_on(finding), finding.protection if finding.is_by_contours else None
    if protection and not (claim and finding.verdict == REVIEW and _overlaps(protection)):
        return _by_contours(finding, protection)
    if claim:
        return _claimed(finding, claim)
    if finding.waiver:
        need = f"That needs a waiver under {sections([waiver.RULE])}, which this exhibit does not request."
        return _Stand(finding.limit.rule, "Separation from", STATES[finding.verdict], _short_lead(finding), need)
    if finding.verdict == SHORT:
        state, request = _uncured(finding)
        return _Stand(finding.limit.rule, "Separation from", state, _short_lead(finding), request)
    lead = f"Distance alone does not establish compliance with {sections([finding.limit.rule])} toward {{}}."
    return _Stand(finding.limit.rule, "Protection of", OPEN, lead, "The notes to the spacing table give the reason.")


def _overlaps(protection: Protection) -> bool:
    return protection.margin_km < 0 and not protection.is_bound


def _claimed(finding: Finding, claim: Claim) -> _Stand:
    cited, request = kinds.CLAIM_KINDS[claim.kind].citation, _request(claim)
    if claim.kind == kinds.FILL_IN:
        lead, state = "The primary station is {}.", REQUESTED if finding.is_by_contours else STATES[finding.verdict]
        return _Stand(cited, _FILL_IN, state, lead, request)
    if claim.kind == kinds.SECOND_ADJACENT_WAIVER:
        state = REQUESTED if finding.waiver and finding.waiver.is_favourable else OPEN
        unshown = "" if finding.waiver else " The showing of no interference is not part of this exhibit."
        return _Stand(cited, "Waiver toward", state, _short_lead(finding), request + unshown)
    if finding.verdict == REVIEW:
        return _Stand(cited, "Exception toward", REQUESTED, _short_lead(finding), request)
    unmet = f"{request} This study does not show that its terms are met."
    return _Stand(cited, "Exception toward", NOT_MET, _short_lead(finding), unmet)


def _by_contours(finding: Finding, protection: Protection) -> _Stand:
    rule, state, subject = sections([protection.rule]), STATES[finding.verdict], "Contour protection of"
    if finding.is_short_spaced:
        result = {MET: "there is no prohibited overlap", NOT_MET: "there is prohibited overlap"}
        shown = result.get(state, "the showing does not establish that the contours are protected")
        floor = f"The minimum separation of {sections([fm.CONTOUR_RULE])} is met, {'and' if state == MET else 'but'}"
        return _Stand(protection.rule, subject, state, _short_lead(finding), f"{_UNDER_73_215}. {floor} {shown}.")
    if state == MET:
        return _Stand(protection.rule, subject, MET, f"The proposal meets {rule} toward {{}}.")
    if state == NOT_MET:
        lead = f"The proposal does not meet {rule} toward {{}}."
        return _Stand(protection.rule, subject, state, lead, "No waiver is requested in this exhibit.")
    if not showings.is_drawn(protection):
        lead = f"For want of terrain data, compliance with {rule} is not established toward {{}}."
        return _Stand(protection.rule, subject, state, lead)
    lead = f"The contours do not establish compliance with {rule} toward {{}}."
    return _Stand(protection.rule, subject, state, lead, "The showing gives the reason.")


def _uncured(finding: Finding) -> tuple[str, str]:
    if not (finding.proposal.contour_protection and finding.proposal.service == FM):
        return NOT_MET, "No waiver or exception is requested in this exhibit."
    floor, minimum = fm.contour_floor(finding.proposal, finding.station, finding.limit), sections([fm.CONTOUR_RULE])
    if floor is None:
        return NOT_MET, "Section 73.215, which the applicant requests, gives no relief from this separation."
    if floor.holds(finding.distance_km):
        return NOT_MET, f"{_UNDER_73_215}, but the minimum separation of {minimum} is not met."
    unshown = "but this exhibit does not show that the contours are protected"
    return OPEN, f"{_UNDER_73_215}. The minimum separation of {minimum} is met, {unshown}."


def _excused(study: Study) -> list[Outcome]:
    short = excused_findings(study)
    return [Outcome(fm.DOMESTIC_RULE, f"Separation from {_labels(short)}", EXCUSED, "")] if short else []


def _unstudied(study: Study) -> list[Outcome]:
    site = study.proposal
    is_wanting = site.service == FM and duties.is_by_contours(site) and study.settler is None
    return [Outcome(duties.RESERVED, "Contour overlap", NOT_STUDIED, "")] * is_wanting


def _the_rest(study: Study, has_others: bool) -> Outcome:
    met = [one for one in study.shown_findings if one.verdict == CLEAR and one.limit.short and not one.is_by_contours]
    main = _MAIN_RULES.get(study.proposal.service, "")
    rules = list(dict.fromkeys(filter(None, [main, *(section_of_rule(one.limit.rule) for one in met)])))
    subject = f"Separations from all {'other ' * has_others}stations in the data"
    doubts = [text for text in study.doubts if text not in (translator_faults(study) or ())]
    if doubts or not rules:
        text = f"No {'other ' * has_others}short spacing was found, but the study is not conclusive."
        return Outcome(", ".join(rules), subject, OPEN, " ".join([text, *all_filed(doubts)]))
    opening = "Except as stated below, the" if has_others else "The"
    text = f"{opening} site meets the minimum distance separations of {sections(rules)} to every station in the data."
    return Outcome(", ".join(rules), subject, MET, " ".join([text, *_tightest(met, has_others), *_no_overlap(study)]))


def _no_overlap(study: Study) -> list[str]:
    """Where a rule of contours binds at any distance, the stations that are not listed were tested too."""
    site = study.proposal
    if not (study.settler and site.band == FM and duties.is_by_contours(site)):
        return []
    rule = sections([duties.RESERVED if site.service == FM else duties.TRANSLATOR])
    has_others = any(one.is_by_contours for one in study.conflicts)
    return [f"It has no overlap that {rule} prohibits with any U.S. station{' but those named below' * has_others}."]


def _tightest(met: list[Finding], has_others: bool) -> list[str]:
    if not met:
        return []
    finding = min(met, key=lambda one: one.margin_km)
    rounding = f", which it meets when rounded to {finding.rounded_km:g} km" * finding.passes_by_rounding
    return [f"The tightest {'that it meets ' * has_others}is to {_measured(finding)}{rounding}."]


def _other_claims(study: Study) -> list[Outcome]:
    """Those that are requested though they excuse no shortfall."""
    site, found = study.proposal, []
    for claim in site.active_claims:
        bearing = [one for one in study.findings if claims.bears_on(claim, site, one.requirement)]
        is_told = any(one.verdict != CLEAR and _stand(one).subject == _FILL_IN for one in bearing)
        if bearing and (claim.kind in _MEASURING_CLAIMS or (claim.kind == kinds.FILL_IN and not is_told)):
            kind, text = kinds.CLAIM_KINDS[claim.kind], f"As to {_named(bearing[0])}: {_request(claim)}"
            found.append(Outcome(kind.citation, f"{kind.title}: {bearing[0].station.label}", REQUESTED, text))
    return found
