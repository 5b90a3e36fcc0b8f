"""The findings as checks: what is met toward the other stations, and what is requested for each shortfall."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..coverage import listed
from ..finding import Finding
from ..proposal import Claim
from ..protection import translator_power
from ..protection.rules import ContourRule, has_only_screens, relief_toward, rules_binding, rules_of_relief
from ..protection.showing import Protection
from ..protection.unknowns import TO_SETTLE, wanted
from ..protection.waiver import Waiver
from ..reasons import Wording, codes, joined
from ..rules import claim_kinds as kinds
from ..rules import claims
from ..rules.tables import section_of
from ..study import Study
from ..vocabulary import (
    ALLOTMENT,
    CLEAR,
    DTV,
    FM,
    FM_TRANSLATOR,
    LICENSED,
    LPFM,
    MET,
    NOT_ESTABLISHED,
    NOT_MET,
    NOT_STUDIED,
    REQUESTED,
    REVIEW,
    SHORT,
    TV,
)
from ..wording.outcome import showing_for
from ..wording.phrases import place_name, sections, series
from .check import RESULTS, Check

_STATED = Wording("spacing_stated", "{statement}")
_INCONCLUSIVE = Wording("spacing_inconclusive", "No {other}short spacing was found, but the study is not conclusive.")
_NEEDS_CONTOURS = Wording("contours_wanted", "It needs terrain, and the site's ERP and height.", filing="")
_WOULD_SUCCEED = Wording("request_would_succeed", "A request under {rule} would succeed toward {station}.")
_TO_CLAIM = Wording("showing_unclaimed", "Claim it under Details, to request it.", filing="")
_MAIN_RULES = {FM: "73.207", LPFM: "73.807", TV: "73.610", DTV: "73.622", FM_TRANSLATOR: "74.1204"}
_REQUESTS = {
    kinds.PRIOR_WAIVER: "that its prior waiver be continued under Section {}",
    kinds.SECOND_ADJACENT_WAIVER: "a waiver of the second-adjacent channel separation under Section {}",
    kinds.NO_POPULATION: "processing under Section {}, and certifies that no population lies in the interference area",
    kinds.TV6_WAIVER: "a waiver of the separation from TV channel 6 under Section {}",
    kinds.FILL_IN: "processing as a fill-in translator for that station under Sections {}",
    kinds.AUTHORIZED_73_215: "that its present authorization under Section {} be continued",
}
_MEASURING_CLAIMS = (kinds.ATLAS_DISTANCE, kinds.SUITABLE_SITE)  # they change the distance, and excuse nothing
_MOST_NAMED = 3  # of the stations whose contours are clear


class _Stand(NamedTuple):
    """What the statement says of a finding. Findings with the same stand share a paragraph, and a row of results."""

    rule: str
    subject: str
    result: str
    lead: str  # with {} for the stations
    request: str = ""


def spacing_checks(study: Study, leaving_out: Sequence[Finding] = ()) -> list[Check]:
    groups: dict[_Stand, list[Finding]] = {}
    for finding in _named_findings(study):
        if finding not in leaving_out:
            groups.setdefault(_stand(finding), []).append(finding)
    has_others = bool(study.conflicts) or any(one.is_short_spaced for one in study.findings)
    told = [_told(*group) for group in groups.items()]
    return [_the_rest(study, has_others), *told, *_unstudied(study), *_other_claims(study)]


def spacing_results(study: Study) -> list[str]:
    """The results of those of `spacing_checks` that count toward the outcome, without their words."""
    rest = MET if study.proposal.service in _MAIN_RULES and not _doubts(study) else _the_rest(study, False).result
    return [
        rest,
        *(_stand(one).result for one in _named_findings(study)),
        *(one.result for one in _other_claims(study)),
    ]


def _named_findings(study: Study) -> list[Finding]:
    return [one for one in study.shown_findings if one.verdict != CLEAR or one.is_by_contours]


def _doubts(study: Study) -> list[str]:
    """The study's doubts, less those of a translator's power, which has a check of its own."""
    of_power = set(codes(translator_faults(study) or ()))
    return [doubt for doubt in study.doubts if not of_power or of_power.isdisjoint(codes(doubt))]


def claim_on(finding: Finding) -> Claim | None:
    """The exception or waiver that is claimed against a finding, if any."""
    site = finding.proposal
    excusing = [one for one in site.active_claims if one.kind not in _MEASURING_CLAIMS]
    excusing.sort(key=lambda one: one.kind != kinds.FILL_IN)  # a primary station needs no other excuse
    return next((one for one in excusing if claims.bears_on(one, site, finding.requirement)), None)


def translator_faults(study: Study) -> list[str] | None:
    """How a translator's power breaks 74.1235; None unless that is judged. The study has these among its doubts."""
    settler = study.settler
    if study.proposal.service != FM_TRANSLATOR or settler is None or settler.sender.terrain_gap:
        return None
    return translator_power.faults(study.proposal, settler.sender)


def _labels(findings: list[Finding]) -> str:
    return listed(list(dict.fromkeys(one.station.label for one in findings)), 4)


def _told(stand: _Stand, findings: list[Finding]) -> Check:
    stations = list(dict.fromkeys(map(_measured, findings)))
    if stand.result == MET and len(stations) > _MOST_NAMED and not findings[0].is_short_spaced:
        stations = [f"{len(stations)} stations, of which the tightest is {stations[0]}"]
    shown = [one.waiver for one in findings if one.waiver]
    parts = (stand.lead.format(series(stations, ";")), stand.request, zone_conclusion(shown) if shown else "")
    names = tuple(one.station.name for one in findings)
    advice = joined(dict.fromkeys(map(_advice, findings)))
    subject = f"{stand.subject} {_labels(findings)}"
    return Check(stand.rule, subject, stand.result, _STATED(statement=joined(parts)), names, advice)


def _advice(finding: Finding) -> str:
    protection = finding.protection
    if finding.lacks:
        return TO_SETTLE(wanted=wanted(finding.lacks))
    if protection and not protection.is_applied and protection.verdict == CLEAR:
        return _WOULD_SUCCEED(rule=protection.rule, station=finding.station.name)
    is_unclaimed = finding.verdict != CLEAR and needs_showing(finding) and not claim_on(finding)
    return joined(
        [
            finding.waiver.advice if finding.waiver and not finding.waiver.is_favourable else "",
            _TO_CLAIM() if is_unclaimed else "",
        ]
    )


def needs_showing(finding: Finding) -> bool:
    """Whether a showing of no interference is what the finding turns on."""
    protection = finding.protection
    if protection and not finding.has_distance_rule:
        return bool(showing_for(finding)) and protection.margin_km < 0
    return bool(finding.waiver or (protection and protection.contour_rule.is_waiver))


def zone_conclusion(zones: list[Waiver]) -> str:
    """What the showings of no interference come to, by the largest zone."""
    largest = max((one for one in zones if one.has_zone), key=lambda one: one.widest_km, default=None)
    if any(not (one.is_apart or one.is_known) for one in zones):
        return "The showing of no interference is incomplete, for want of terrain or station data."
    if largest is None:
        return "The proposed interfering contour does not reach the protected contour, so no interference is predicted."
    zone = f"Interference is confined to within {largest.widest_whole_m} m of the antenna"
    if math.isnan(largest.height_agl_m):
        return f"{zone}. That may reach the ground."
    if all(one.is_favourable for one in zones):
        floor = f", and above the highest occupied floor, at {largest.floor_m:g} m" if largest.floor_m else ""
        return f"{zone}, and stays at least {largest.clearance_m:.1f} m above level ground{floor}."
    return f"{zone}. That {'reaches the ground' if largest.reaches_ground else 'may reach people'}."


def _named(finding: Finding) -> str:
    """Such as KAAA (Channel 240A, Salina, KS)."""
    station = finding.station
    name = "an allotment" if station.status == ALLOTMENT and station.name != station.short_name else station.short_name
    place = station._replace(community=place_name(station.community)).place
    status = "" if station.status in (LICENSED, ALLOTMENT) else station.status_text
    return f"{name} ({', '.join(filter(None, (f'Channel {station.channel_and_class}', place, status)))})"


def _measured(finding: Finding) -> str:
    limit, protection = finding.limit, finding.protection
    margin = f", with {protection.outcome}" if protection and protection.is_applied and protection.is_drawn else ""
    if not finding.has_distance_rule:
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
    if not finding.has_distance_rule:
        return f"There is overlap under {sections([rule])} with {{}}."
    return f"The site is short-spaced under {sections([rule])} to {{}}."


def _claim_told(finding: Finding) -> Claim | None:
    """The claim by which a finding is told. Contours come first, unless they overlap and the claim may excuse that."""
    protection = finding.protection if finding.is_by_contours else None
    claim = claim_on(finding)
    if claim and claim.kind in kinds.SHOWINGS and (protection is None or needs_showing(finding)):
        return claim
    may_excuse = protection is None or (
        finding.verdict == REVIEW and protection.margin_km < 0 and not protection.is_bound
    )
    return claim if may_excuse else None


def _stand(finding: Finding) -> _Stand:
    if claim := _claim_told(finding):
        return _claimed(finding, claim)
    if finding.verdict != CLEAR and needs_showing(finding):
        return _unclaimed(finding, kinds.CLAIM_KINDS[showing_for(finding) or kinds.SECOND_ADJACENT_WAIVER].citation)
    if finding.protection and finding.is_by_contours:
        return _by_contours(finding, finding.protection)
    if finding.verdict == SHORT:
        result, request = _uncured(finding)
        return _Stand(finding.limit.rule, "Separation from", result, _short_lead(finding), request)
    lead = f"Distance alone does not establish compliance with {sections([finding.limit.rule])} toward {{}}."
    return _Stand(
        finding.limit.rule,
        "Protection of",
        NOT_ESTABLISHED,
        lead,
        "The notes to the table of stations give the reason.",
    )


def _unclaimed(finding: Finding, cited: str) -> _Stand:
    subject, what = (
        ("Separation from", "a waiver") if finding.has_distance_rule else ("Contour protection of", "a showing")
    )
    need = f"That needs {what} under {sections([cited])}, which is not requested."
    return _Stand(finding.limit.rule, subject, RESULTS[finding.verdict], _short_lead(finding), need)


def _is_shown(finding: Finding, claim: Claim) -> bool:
    """Whether the study has all that it can add to a claimed showing. That nobody lives there is the user's word."""
    protection, zone, kind = finding.protection, finding.waiver, claim.kind
    if kind == kinds.NO_POPULATION:
        return bool(protection and not protection.is_bound and (zone is None or zone.is_known))
    if kind == kinds.TV6_WAIVER:
        return bool(protection and protection.verdict == CLEAR)
    # An LPFM's request certifies nothing, so where its zone may reach people it needs the applicant's own grounds.
    return bool(zone and (zone.is_favourable or (zone.is_known and claim.remark)))


def _claimed(finding: Finding, claim: Claim) -> _Stand:
    cited, request = kinds.CLAIM_KINDS[claim.kind].citation, _request(claim)
    if claim.kind == kinds.FILL_IN:
        lead, result = "The primary station is {}.", REQUESTED if finding.is_by_contours else RESULTS[finding.verdict]
        return _Stand(cited, "Fill-in for", result, lead, request)
    if claim.kind in kinds.SHOWINGS:
        result = REQUESTED if _is_shown(finding, claim) else NOT_ESTABLISHED
        unshown = "" if finding.waiver or result == REQUESTED else " That there is no interference is not shown."
        subject = "No population toward" if claim.kind == kinds.NO_POPULATION else "Waiver toward"
        return _Stand(cited, subject, result, _short_lead(finding), request + unshown)
    if finding.verdict == REVIEW:
        return _Stand(cited, "Exception toward", REQUESTED, _short_lead(finding), request)
    unmet = f"{request} This study does not show that its terms are met."
    return _Stand(cited, "Exception toward", NOT_MET, _short_lead(finding), unmet)


def _by_contours(finding: Finding, protection: Protection) -> _Stand:
    rule, result, subject = sections([protection.rule]), RESULTS[finding.verdict], "Contour protection of"
    if finding.is_short_spaced:
        overlap = {MET: "there is no prohibited overlap", NOT_MET: "there is prohibited overlap"}
        shown = overlap.get(result, "the showing does not establish that the contours are protected")
        request = _relief_request(protection.contour_rule, "and" if result == MET else "but", shown)
        return _Stand(protection.rule, "Contours for the short spacing to", result, _short_lead(finding), request)
    if result == MET:
        return _Stand(protection.rule, subject, MET, f"The proposal meets {rule} toward {{}}.")
    if result == NOT_MET:
        lead = f"The proposal does not meet {rule} toward {{}}."
        return _Stand(protection.rule, subject, result, lead, "No waiver is requested.")
    if not protection.is_drawn:
        lead = f"For want of terrain data, compliance with {rule} is not established toward {{}}."
        return _Stand(protection.rule, subject, result, lead)
    lead = f"The contours do not establish compliance with {rule} toward {{}}."
    return _Stand(protection.rule, subject, result, lead, "The showing gives the reason.")


def _relief_request(rule: ContourRule, conjunction: str, result: str) -> str:
    """The request for relief by contours, for a pair that meets the rule's floor if it has one."""
    floor = f". The minimum separation of {sections([rule.floor_citation])} is met" if rule.floor_citation else ""
    return f"The applicant requests processing under {sections(rule.citations)}{floor}, {conjunction} {result}."


def _uncured(finding: Finding) -> tuple[str, str]:
    """The result of a short spacing with no claim and no showing, and what is requested for it."""
    site = finding.proposal
    asked = [citation for rule in rules_of_relief(site) for citation in rule.citations]
    if not (asked and site.contour_protection):
        return NOT_MET, "No waiver or exception is requested."
    relief = relief_toward(site, finding.station, finding.limit)
    if relief is None:
        return NOT_MET, f"{sections(asked)}, which the applicant requests, gives no relief from this separation."
    rule = relief.contour_rule
    if relief.floor and relief.floor.holds(finding.distance_km):
        unmet = f"the minimum separation of {sections([rule.floor_citation])} is not met"
        return NOT_MET, f"The applicant requests processing under {sections(rule.citations)}, but {unmet}."
    return NOT_ESTABLISHED, _relief_request(rule, "but", "it is not shown that the contours are protected")


def _in_place_of_distances(study: Study) -> list[str]:
    """The citations of the contour rules that bind the site in place of a table of distances."""
    return [rule.citations[0] for rule in rules_binding(study.proposal) if rule.replaces_distances]


def _unstudied(study: Study) -> list[Check]:
    """Rows for the contour rules that wanted an antenna and terrain. The service's main rule has a row already."""
    unstudied = (
        [] if study.settler or study.verdict == CLEAR else dict.fromkeys(map(section_of, _in_place_of_distances(study)))
    )
    main = _MAIN_RULES.get(study.proposal.service)
    return [Check(rule, "Contour overlap", NOT_STUDIED, _NEEDS_CONTOURS()) for rule in unstudied if rule != main]


def _the_rest(study: Study, has_others: bool) -> Check:
    """The check of all the stations that have none of their own. `has_others` says that some have."""
    met = [one for one in study.shown_findings if one.verdict == CLEAR and one.limit.short and not one.is_by_contours]
    main = _MAIN_RULES.get(study.proposal.service, "")
    rules = list(dict.fromkeys(filter(None, [main, *(section_of(one.limit.rule) for one in met)])))
    other, doubts = "other " if has_others else "", _doubts(study)
    is_screened = has_only_screens(study.proposal)
    subject = f"{'Protection of' if is_screened else 'Separations from'} all {other}stations in the data"
    cited = dict.fromkeys([*rules, *map(section_of, _in_place_of_distances(study))])
    if doubts or not rules:
        return Check(", ".join(cited), subject, NOT_ESTABLISHED, joined([_INCONCLUSIVE(other=other), *doubts]))
    if is_screened:
        binding = list(dict.fromkeys(section_of(one.limit.rule) for one in met))
        spaced = f"It meets the separations of {sections(binding)} that bind it." if met else ""
        parts = [*_no_overlap(study), spaced]
    else:
        opening = "Except as stated below, the" if has_others else "The"
        parts = [
            f"{opening} site meets the minimum distance separations of {sections(rules)} to every station in the data."
        ]
    return Check(", ".join(cited), subject, MET, _STATED(statement=joined([*parts, *_tightest(met, has_others)])))


def _no_overlap(study: Study) -> list[str]:
    """Says that the stations that are not listed were tested too, under each rule that binds at any distance."""
    but = " but those named below" if any(one.is_by_contours for one in study.conflicts) else ""
    since = "" if study.settler else ", since none is near enough over any terrain"
    return [
        f"The proposal has no overlap that {sections([rule])} prohibits with any U.S. station{but}{since}."
        for rule in _in_place_of_distances(study)
    ]


def _tightest(met: list[Finding], has_others: bool) -> list[str]:
    if not met:
        return []
    finding = min(met, key=lambda one: one.margin_km)
    rounding = f", which it meets when rounded to {finding.rounded_km:g} km" if finding.passes_by_rounding else ""
    return [f"The tightest {'that it meets ' if has_others else ''}is to {_measured(finding)}{rounding}."]


def _other_claims(study: Study) -> list[Check]:
    """The checks of the claims that are requested though they excuse no shortfall."""
    site, found = study.proposal, []
    for claim in site.active_claims:
        bearing = [one for one in study.findings if claims.bears_on(claim, site, one.requirement)]
        is_told = any(one.verdict != CLEAR and _claim_told(one) for one in bearing)
        if bearing and (claim.kind in _MEASURING_CLAIMS or (claim.kind == kinds.FILL_IN and not is_told)):
            kind, text = kinds.CLAIM_KINDS[claim.kind], f"As to {_named(bearing[0])}: {_request(claim)}"
            found.append(
                Check(kind.citation, f"{kind.title}: {bearing[0].station.label}", REQUESTED, _STATED(statement=text))
            )
    return found
