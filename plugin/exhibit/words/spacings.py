"""The findings as outcomes: what is met, and what is requested for each shortfall."""

from __future__ import annotations

from typing import NamedTuple

from ...core.coverage import listed
from ...core.finding import Finding
from ...core.proposal import Claim
from ...core.protection import translator_power, waiver
from ...core.protection.rules import ContourRule, relief_toward, rules_binding, rules_of_relief
from ...core.protection.showing import Protection
from ...core.protection.unknowns import TO_SETTLE, wanted
from ...core.reasons import codes
from ...core.rules import claim_kinds as kinds
from ...core.rules import claims
from ...core.rules.tables import section_of
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, CLEAR, DTV, FM, FM_TRANSLATOR, LICENSED, LPFM, REVIEW, SHORT, TV
from . import showings, waivers
from .filing import all_filed, place_name, sections, series
from .outcome import MET, NOT_MET, NOT_STUDIED, OPEN, REQUESTED, SHORT_BUT_SEE, STATES, Outcome

_SHORT_BUT_MET = "Short-spaced; {} met"
SHORT_BUT_MET = _SHORT_BUT_MET.format("73.215")
_MAIN_RULES = {FM: "73.207", LPFM: "73.807", TV: "73.610", DTV: "73.622", FM_TRANSLATOR: "74.1204"}
_REQUESTS = {
    kinds.PRIOR_WAIVER: "that its prior waiver be continued under Section {}",
    kinds.SECOND_ADJACENT_WAIVER: "a waiver of the second-adjacent channel separation under Section {}",
    kinds.FILL_IN: "processing as a fill-in translator for that station under Sections {}",
    kinds.AUTHORIZED_73_215: "that its present authorization under Section {} be continued",
}
_MEASURING_CLAIMS = (kinds.ATLAS_DISTANCE, kinds.SUITABLE_SITE)  # they change the distance, and excuse nothing
_MOST_NAMED = 3  # of the stations whose contours are clear


class _Stand(NamedTuple):
    """What the statement says of a finding. Findings with the same stand share a paragraph, and a row of results."""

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
    """Whether a distance binds the pair. Where contours alone decide, the distance was only a screen."""
    return finding.is_short_spaced or not finding.is_by_contours


def is_excused(finding: Finding) -> bool:
    """Whether the finding is a short spacing that contours cure."""
    return finding.is_short_spaced and finding.verdict == CLEAR


def excused_findings(study: Study) -> list[Finding]:
    return list(filter(is_excused, study.findings))


def short_but_met(excused: list[Finding]) -> str:
    """The result of short spacings that contours cure, such as: Short-spaced; 73.215 met."""
    return _SHORT_BUT_MET.format(series(list(dict.fromkeys(one.limit.rule for one in excused))))


def claim_on(finding: Finding) -> Claim | None:
    """The exception or waiver that is claimed against a finding, if any."""
    site = finding.proposal
    excusing = (one for one in site.active_claims if one.kind not in _MEASURING_CLAIMS)
    return next((one for one in excusing if claims.bears_on(one, site, finding.requirement)), None)


def translator_faults(study: Study) -> list[str] | None:
    """How a translator's power breaks 74.1235; None unless that is judged. The study has these among its doubts."""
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
        return TO_SETTLE(wanted=wanted(finding.lacks))
    if protection and not protection.is_applied and protection.verdict == CLEAR:
        return f"A request under {protection.rule} would succeed toward {finding.station.name}."
    return "Claim the waiver on the Details tab, to request it." if finding.waiver and not claim_on(finding) else ""


def _named(finding: Finding) -> str:
    """Such as KAAA (Channel 240A, Salina, KS)."""
    station = finding.station
    name = "an allotment" if station.status == ALLOTMENT and station.name != station.short_name else station.short_name
    place = station._replace(community=place_name(station.community)).place
    status = "" if station.status in (LICENSED, ALLOTMENT) else station.status_text
    return f"{name} ({', '.join(filter(None, (f'Channel {station.channel_and_class}', place, status)))})"


def _measured(finding: Finding) -> str:
    limit, protection = finding.limit, finding.protection
    margin = (
        f", with {protection.outcome}" if protection and protection.is_applied and showings.is_drawn(protection) else ""
    )
    if not has_distance_rule(finding):
        return _named(finding) + margin
    is_binding = limit.short or claim_on(finding) or finding.is_short_spaced
    demand = "is barred" if limit.inner_km else "is required" if is_binding else "is the screen"
    return f"{_named(finding)}, at {finding.distance_text} km where {finding.required_text} km {demand}{margin}"


def _request(claim: Claim) -> str:
    kind = kinds.CLAIM_KINDS[claim.kind]
    cited = sections([kind.citation]) if kind.citation[0].isdigit() else f"the {kind.citation}"
    title = kind.title if kind.title[1].isupper() else kind.title[0].lower() + kind.title[1:]
    stop = "" if claim.remark.rstrip().endswith(".") else "."
    remark = f" The applicant's grounds: {claim.remark.rstrip()}{stop}" if claim.remark else ""
    request = _REQUESTS.get(claim.kind, f"processing under {cited} ({title})").format(kind.citation)
    return f"The applicant requests {request}.{remark}"


def _short_lead(finding: Finding) -> str:
    rule = finding.requirement.limit.rule if finding.is_by_contours else finding.limit.rule
    return f"The site is short-spaced under {sections([rule])} to {{}}."


def _claim_told(finding: Finding) -> Claim | None:
    """The claim by which a finding is told. Contours come first, unless they overlap and the claim may excuse that."""
    protection = finding.protection if finding.is_by_contours else None
    may_excuse = protection is None or (
        finding.verdict == REVIEW and protection.margin_km < 0 and not protection.is_bound
    )
    return claim_on(finding) if may_excuse else None


def _stand(finding: Finding) -> _Stand:
    if claim := _claim_told(finding):
        return _claimed(finding, claim)
    if finding.protection and finding.is_by_contours:
        return _by_contours(finding, finding.protection)
    if finding.waiver:
        need = f"That needs a waiver under {sections([waiver.RULE])}, which this exhibit does not request."
        return _Stand(finding.limit.rule, "Separation from", STATES[finding.verdict], _short_lead(finding), need)
    if finding.verdict == SHORT:
        state, request = _uncured(finding)
        return _Stand(finding.limit.rule, "Separation from", state, _short_lead(finding), request)
    lead = f"Distance alone does not establish compliance with {sections([finding.limit.rule])} toward {{}}."
    return _Stand(finding.limit.rule, "Protection of", OPEN, lead, "The notes to the spacing table give the reason.")


def _claimed(finding: Finding, claim: Claim) -> _Stand:
    cited, request = kinds.CLAIM_KINDS[claim.kind].citation, _request(claim)
    if claim.kind == kinds.FILL_IN:
        lead, state = "The primary station is {}.", REQUESTED if finding.is_by_contours else STATES[finding.verdict]
        return _Stand(cited, "Fill-in for", state, lead, request)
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
        request = _relief_request(protection.contour_rule, "and" if state == MET else "but", shown)
        return _Stand(protection.rule, subject, state, _short_lead(finding), request)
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


def _relief_request(rule: ContourRule, conjunction: str, result: str) -> str:
    """The request for relief by contours, for a pair that meets the rule's floor if it has one."""
    floor = f". The minimum separation of {sections([rule.floor_citation])} is met" if rule.floor_citation else ""
    return f"The applicant requests processing under {sections(rule.citations)}{floor}, {conjunction} {result}."


def _uncured(finding: Finding) -> tuple[str, str]:
    """The state of a short spacing with no claim and no showing, and what is requested for it."""
    site = finding.proposal
    asked = [citation for rule in rules_of_relief(site) for citation in rule.citations]
    if not (asked and site.contour_protection):
        return NOT_MET, "No waiver or exception is requested in this exhibit."
    relief = relief_toward(site, finding.station, finding.limit)
    if relief is None:
        return NOT_MET, f"{sections(asked)}, which the applicant requests, gives no relief from this separation."
    rule = relief.contour_rule
    if relief.floor and relief.floor.holds(finding.distance_km):
        unmet = f"the minimum separation of {sections([rule.floor_citation])} is not met"
        return NOT_MET, f"The applicant requests processing under {sections(rule.citations)}, but {unmet}."
    return OPEN, _relief_request(rule, "but", "this exhibit does not show that the contours are protected")


def _excused(study: Study) -> list[Outcome]:
    """Rows that say that a distance rule is not met, though contours cure that."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for one in excused_findings(study):
        groups.setdefault((one.requirement.limit.rule, one.limit.rule), []).append(one)
    return [
        Outcome(spacing, f"Separation from {_labels(short)}", SHORT_BUT_SEE.format(relief), "")
        for (spacing, relief), short in groups.items()
    ]


def _in_place_of_distances(study: Study) -> list[str]:
    """The citations of the contour rules that bind the site in place of a table of distances."""
    return [rule.citations[0] for rule in rules_binding(study.proposal) if rule.replaces_distances]


def _unstudied(study: Study) -> list[Outcome]:
    """Rows for the contour rules that wanted an antenna and terrain. The service's main rule has a row already."""
    unstudied = [] if study.settler else dict.fromkeys(map(section_of, _in_place_of_distances(study)))
    main = _MAIN_RULES.get(study.proposal.service)
    return [Outcome(rule, "Contour overlap", NOT_STUDIED, "") for rule in unstudied if rule != main]


def _the_rest(study: Study, has_others: bool) -> Outcome:
    """The outcome for all the stations that have none of their own. `has_others` says that some have."""
    met = [one for one in study.shown_findings if one.verdict == CLEAR and one.limit.short and not one.is_by_contours]
    main = _MAIN_RULES.get(study.proposal.service, "")
    rules = list(dict.fromkeys(filter(None, [main, *(section_of(one.limit.rule) for one in met)])))
    other, of_power = "other " if has_others else "", set(codes(translator_faults(study) or ()))
    subject = f"Separations from all {other}stations in the data"
    doubts = [doubt for doubt in study.doubts if of_power.isdisjoint(codes(doubt))]
    if doubts or not rules:
        text = f"No {other}short spacing was found, but the study is not conclusive."
        return Outcome(", ".join(rules), subject, OPEN, " ".join([text, *all_filed(doubts)]))
    opening = "Except as stated below, the" if has_others else "The"
    text = f"{opening} site meets the minimum distance separations of {sections(rules)} to every station in the data."
    return Outcome(", ".join(rules), subject, MET, " ".join([text, *_tightest(met, has_others), *_no_overlap(study)]))


def _no_overlap(study: Study) -> list[str]:
    """Says that the stations that are not listed were tested too, under each rule that binds at any distance."""
    rules = _in_place_of_distances(study) if study.settler else []
    but = " but those named below" if any(one.is_by_contours for one in study.conflicts) else ""
    return [f"It has no overlap that {sections([rule])} prohibits with any U.S. station{but}." for rule in rules]


def _tightest(met: list[Finding], has_others: bool) -> list[str]:
    if not met:
        return []
    finding = min(met, key=lambda one: one.margin_km)
    rounding = f", which it meets when rounded to {finding.rounded_km:g} km" if finding.passes_by_rounding else ""
    return [f"The tightest {'that it meets ' if has_others else ''}is to {_measured(finding)}{rounding}."]


def _other_claims(study: Study) -> list[Outcome]:
    """Outcomes for the claims that are requested though they excuse no shortfall."""
    site, found = study.proposal, []
    for claim in site.active_claims:
        bearing = [one for one in study.findings if claims.bears_on(claim, site, one.requirement)]
        is_told = any(one.verdict != CLEAR and _claim_told(one) for one in bearing)
        if bearing and (claim.kind in _MEASURING_CLAIMS or (claim.kind == kinds.FILL_IN and not is_told)):
            kind, text = kinds.CLAIM_KINDS[claim.kind], f"As to {_named(bearing[0])}: {_request(claim)}"
            found.append(Outcome(kind.citation, f"{kind.title}: {bearing[0].station.label}", REQUESTED, text))
    return found
