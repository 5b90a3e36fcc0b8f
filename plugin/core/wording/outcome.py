"""What a study's findings come to, and what would cure them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Protocol

from ..coverage import listed
from ..distance import VALID_TO_KM, generous_km
from ..finding import Finding
from ..proposal import Proposal
from ..protection.highest import Highest
from ..protection.lpfm_rows import goes_by_contour
from ..protection.rules import has_only_screens
from ..protection.settling import ContourCheck
from ..protection.unknowns import wanted
from ..reasons import Reason, Wording, joined
from ..rulebook import Rulebook
from ..rules import claims
from ..rules.claim_kinds import NO_POPULATION, SECOND_ADJACENT_WAIVER, SHOWINGS, TV6_WAIVER
from ..rules.tables import section_of
from ..vocabulary import CLEAR, FM, FM_TRANSLATOR, LPFM, REVIEW, SHORT, worst

# The remedies. `Study.remedy_reason` is one of these, or is made from one of the wordings below them.
AS_IT_IS, UNTOLD, NO_REMEDY = Wording("clear", CLEAR)(), Wording("untold", "")(), Wording("none", "none")()
BY_CONTOURS = Wording("clear_by_contours", "clear by contours")()
ON_REQUEST = Wording(
    "clear_on_request", "clear by contours; request 73.215", filing="clear by contours, under 73.215"
)()
BY_WAIVER = Wording("by_waiver", "by a second-adjacent waiver")()
_UNDER_RULE = Wording("possible_under", "possible under {rule}")
_AT_LESS_POWER = Wording("clear_at_less_power", "clear by contours at up to {kw:g} kW{request}{stop}{drawback}")
_REVIEW_AT_LESS_POWER = Wording("review_at_less_power", "review at up to {kw:g} kW{request}: {left}{stop}{drawback}")
_SHOWING_AT_LESS_POWER = Wording("showing_at_less_power", "{remedy}, at up to {kw:g} kW{request}{stop}{drawback}")
BY_SHOWING = {
    SECOND_ADJACENT_WAIVER: BY_WAIVER,
    NO_POPULATION: Wording("by_no_population", "by a no-population showing")(),
    TV6_WAIVER: Wording("by_tv6_waiver", "by a channel 6 waiver or consent")(),
}
_AND_REVIEW = Wording("showing_and_review", "{remedy}, and review")
_BY_MOVING = Wording("needs_move", "needs a move of at least {km:g} km")
_BY_PATTERN_OR_MOVE = Wording("needs_pattern_or_move", "needs a move, or a deep pattern")

_UNSTUDIED = Wording(
    "request_not_studied",
    "73.215 is requested, but was not studied: that needs {needs}.",
    filing="Processing under Section 73.215 is requested, but the contours were not studied, for want of {needs}.",
)
_NOTHING_NEAR = Wording("nothing_near", "No protected station in the data is on a related channel within {km:g} km.")
_ALL_MET = Wording("all_met", "Every spacing is met. The tightest, to {station}, {room}.")
_NO_OVERLAP = Wording("no_overlap", "{no} contours overlap ({rule}). The tightest, {station}, has {outcome}.")
_OVERLAP = Wording("overlap", "Contours overlap with {station} ({rule}): {outcome}{others}.")
_EXCUSABLE = Wording(
    "overlap_excusable", "It may be excused.", filing="Whether the overlap is excused is not established."
)
_WANTING = Wording(
    "contours_wanting",
    "To settle the contours of {station}{others}, give {wanted}.",
    filing="The contours of {station}{others} are not settled, for want of {wanted}.",
)
_AT_WORST = Wording("overlap_at_worst", "There is {outcome}.")
_UNSETTLED = Wording("contours_unsettled", "Contours do not settle {station} ({rule}): {outcome}{others}.")
_IN_BAND = Wording("in_barred_band", "Inside the band barred around {station} by {km} km{others}.")
_TOO_CLOSE = Wording("too_close", "Too close to {station} by {km} km{others}.")
_WAIVABLE = Wording("waivable", "Needs a second-adjacent waiver to {station}{others}; the showing is favourable.")
_NO_POPULATION = Wording("needs_no_population", "Needs a no-population showing to {station}{others}; it is favourable.")
_SCREENED = Wording(
    "screened",
    "The spacing to {station}{others} needs a contour study or a review.",
    filing="Distance alone does not settle the spacing to {station}{others}.",
)
_ALSO = Wording("also_for_review", "{stations}: also for review.")
_REQUEST_WOULD = Wording("request_would", "A request under {rule} would {would}.")
_POSSIBLE = Wording("cure_possible", "Possible under {rule}.")


class Studied(Protocol):
    """The facts of a Study that its words are made from."""

    rulebook: Rulebook
    proposal: Proposal
    settler: ContourCheck | None
    limiting: Finding | None
    findings: list[Finding]
    doubts: list[str]
    verdict: str

    @property
    def conflicts(self) -> list[Finding]: ...

    @property
    def highest(self) -> Highest | None: ...

    def again(self, site: Proposal) -> Studied: ...


def awaits_contours(site: Proposal, conflicts: Sequence[Finding]) -> bool:
    """Whether contours could change the result of a study that has had none."""

    def awaits(one: Finding) -> bool:
        is_noted = any(
            note.awaits_contours and note.from_km <= one.distance_km < note.to_km for note in one.limit.notes
        )
        return is_noted or (site.service == LPFM and one.verdict == REVIEW and goes_by_contour(one.station))

    return has_only_screens(site) or any(map(awaits, conflicts))


def unmet_request(site: Proposal, conflicts: Sequence[Finding]) -> list[str]:
    """The warning, in a study without contours, that its request of 73.215 went unanswered."""
    if not (site.contour_protection and any(one.limit.remedy for one in conflicts)):
        return []
    return [_UNSTUDIED(needs="terrain" if site.has_antenna else "terrain, and the site's ERP or height")]


def outcome(study: Studied) -> str:
    """What the findings come to, in a sentence or two. Empty if they are all met, but doubts bar a clear verdict."""
    first = study.limiting
    if first and first.verdict != CLEAR:
        alike = {one.station.label: one for one in reversed(study.findings) if one.verdict == first.verdict}
        # What is said of the first must hold for the others that are counted with it.
        unlike = [label for label, one in alike.items() if first.verdict == REVIEW and _cause(one) != _cause(first)]
        more = len(alike) - len(unlike) - 1
        rest = _ALSO(stations=listed(unlike, 2)) if unlike else ""
        return joined([_conflict(first, f" (and {more} more)" if more > 0 else ""), rest, _cure(study.findings)])
    if study.doubts:
        return ""
    if not first:
        return _NOTHING_NEAR(km=VALID_TO_KM)
    settled = [one for one in study.findings or [first] if one.protection]
    if settled and (protection := settled[0].protection):
        short = {one.station.label for one in settled if one.is_short_spaced}
        no = f"Short-spaced to {len(short)} station{'s' if len(short) > 1 else ''}, but no" if short else "No"
        return _NO_OVERLAP(no=no, rule=protection.rule, station=settled[0].station.label, outcome=protection.outcome)
    room = "passes only by rounding" if first.passes_by_rounding else f"has {abs(first.margin_km):.2f} km to spare"
    return _ALL_MET(station=first.station.label, room=room)


def _cause(finding: Finding) -> tuple[object, ...]:
    is_favourable = bool(finding.waiver and finding.waiver.is_favourable)
    return is_favourable, finding.is_by_contours, finding.is_by_contours and finding.lacks


def _conflict(first: Finding, others: str) -> str:
    said, protection = {"station": first.station.label, "others": others}, first.protection
    if protection and protection.is_applied and not protection.contour_rule.is_waiver:
        said.update(rule=protection.rule, outcome=protection.outcome)
        overlaps = protection.margin_km < 0 and not protection.is_bound
        if first.verdict == SHORT:
            return _OVERLAP(**said)
        if first.waiver and first.waiver.is_favourable:
            return _NO_POPULATION(**said)
        if protection.lacks:
            return joined([_WANTING(**said, wanted=wanted(protection.lacks)), _AT_WORST(**said) if overlaps else ""])
        return joined([_OVERLAP(**said), _EXCUSABLE()]) if overlaps else _UNSETTLED(**said)
    if first.verdict == SHORT:
        return (_IN_BAND if first.limit.inner_km else _TOO_CLOSE)(**said, km=first.shortfall_text)
    return (_WAIVABLE if first.waiver and first.waiver.is_favourable else _SCREENED)(**said)


def _cure(findings: Sequence[Finding]) -> str:
    """Names a remedy only if it is open against every shortfall."""
    short = [one for one in findings if one.verdict == SHORT]
    if not short or any(one.is_by_contours for one in short):
        return ""
    requests = [one.protection for one in short if one.protection]
    if len(requests) == len(short):
        would = {SHORT: "fail with this antenna", REVIEW: "need review", CLEAR: "succeed"}
        return _REQUEST_WOULD(rule=requests[0].rule, would=would[worst(one.verdict for one in requests)])
    rule = _curing_rule(short)
    return _POSSIBLE(rule=rule) if rule else ""


def _curing_rule(short: Sequence[Finding]) -> str:
    """The one section that is open against all these shortfalls; empty if there is none."""
    remedies = [(one.limit.remedy or one.limit.easing, one.distance_km) for one in short]
    rules = {remedy.rule if remedy and not remedy.floor.holds(km) else "" for remedy, km in remedies}
    return section_of(rules.pop()) if len(rules) == 1 else ""


def remedy(study: Studied) -> Reason:
    """What would make the study clear, or come nearest to that; UNTOLD where it cannot tell.

    A remedy that names a power has been tried at that power, and says what would still need review.
    """
    conflicts, short = study.conflicts, [one for one in study.conflicts if one.verdict == SHORT]
    if study.verdict == CLEAR:
        return BY_CONTOURS if any(one.is_by_contours and one.margin_km < 0 for one in study.findings) else AS_IT_IS
    if study.proposal.service == LPFM and conflicts and all(one.has_distance_rule for one in conflicts):
        return _by_showing(study) or (_moving(study, short) if any(not showing_for(one) for one in short) else UNTOLD)
    if study.settler is None:
        rule = _curing_rule(short)
        return _UNDER_RULE(rule=rule) if rule else _moving(study, short) if short else UNTOLD
    needs_request = any(one.protection and not one.protection.is_applied for one in conflicts)
    if conflicts and not study.doubts and all(one.protection and one.protection.verdict == CLEAR for one in conflicts):
        return ON_REQUEST if needs_request else BY_CONTOURS
    return _at_less_power(study, study.settler, short) or _by_showing(study) or UNTOLD


def showing_for(finding: Finding) -> str:
    """The kind of claim by which a showing of no interference could excuse a conflict; empty if there is none."""
    return next((kind for kind in SHOWINGS if claims.fits(kind, finding.proposal, finding.requirement)), "")


def _by_showing(study: Studied) -> Reason | None:
    """The showing that would leave nothing short, and whether anything else would need review."""
    kinds = [showing_for(one) for one in study.conflicts]
    if not any(kinds) or any(one.verdict == SHORT and not kind for one, kind in zip(study.conflicts, kinds)):
        return None
    remedies = [BY_SHOWING[kind] for kind in dict.fromkeys(kinds) if kind]
    return remedies[0] if len(remedies) == 1 and all(kinds) and not study.doubts else _AND_REVIEW(remedy=remedies[0])


def _at_less_power(study: Studied, check: ContourCheck, short: Sequence[Finding]) -> Reason | None:
    highest = study.highest
    erp_kw = highest and (highest.apart_kw if highest.left_aside else highest.erp_kw)
    if highest is None or erp_kw is None or erp_kw >= (check.sender.antenna.erp_kw or 0.0):
        return None
    needs_request = highest.needs_request and not study.proposal.contour_protection
    if erp_kw == 0 and any(not showing_for(one) for one in short):
        erp_kw = _most_not_short_kw(study, check.sender.antenna.erp_kw or 0.0, short)
        if not erp_kw:
            return _moving(study, short)
    if erp_kw == 0:
        return None
    site = study.proposal.at_erp(erp_kw)
    there = study.again(site._replace(contour_protection=site.contour_protection or needs_request))
    drawback = highest.drawback
    said = {"kw": erp_kw, "request": "; request 73.215" if needs_request else "", "stop": ". " if drawback else ""}
    if there.verdict == CLEAR:
        return _AT_LESS_POWER(**said, drawback=drawback)
    if showing := _by_showing(there):
        return _SHOWING_AT_LESS_POWER(**said, remedy=showing, drawback=drawback)
    if there.verdict == SHORT or not short:
        return None
    left = [f"{one.station.label} ({one.limit.rule})" for one in there.conflicts]
    return _REVIEW_AT_LESS_POWER(**said, left=listed(left, 3) or "the doubts in its warnings", drawback=drawback)


def _most_not_short_kw(study: Studied, erp_kw: float, short: Sequence[Finding]) -> float:
    """Where only a worst case bars every power: about the most that passes the best case, in whole watts; or else 0."""

    def passes(watts: int) -> bool:
        there = study.again(study.proposal.at_erp(watts / 1000))
        return all(one.verdict != SHORT or showing_for(one) for one in there.conflicts)

    if not all(one.is_by_contours or showing_for(one) for one in short) or not passes(1):
        return 0.0
    low, high = 1, math.ceil(1000 * erp_kw)
    while high > max(low + 1, 1.05 * low):
        middle = max(round(math.sqrt(low * high)), low + 1)
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low / 1000


def _moving(study: Studied, short: Sequence[Finding]) -> Reason:
    """The remedy where no power will do: none, unless the site is within a short move of every cure."""
    km = least_move_km(short)
    if km is None:
        return NO_REMEDY
    return _BY_MOVING(km=math.floor(10 * km) / 10) if km >= 0.1 else _BY_PATTERN_OR_MOVE()


def least_move_km(short: Sequence[Finding]) -> float | None:
    """How far a site must go before anything could cure all these shortfalls; None if that is no short move."""
    km = max(map(_least_move_km, short))
    return km if km <= generous_km(farthest_move_km(short[0].proposal.service)) else None


def _least_move_km(finding: Finding) -> float:
    """How far the site must go before any power, pattern or showing could cure the finding."""
    if showing_for(finding):
        return 0.0
    if finding.protection and not finding.has_distance_rule:
        return max(0.0, *(float(gap.theirs.depth_km(*finding.proposal.point)) for gap in finding.protection.least_gaps))
    relief = finding.limit.remedy or finding.limit.easing
    band, km = relief.floor if relief else finding.limit.short, finding.distance_km
    return min(band.to_km - km, km - band.from_km if band.inner_km else math.inf) if band and band.holds(km) else 0.0


def farthest_move_km(service: str) -> float:
    """What counts as a short move. No rule sets these: for FM, the least station could still serve the old site."""
    return {LPFM: 5.6, FM_TRANSLATOR: 7.0, FM: 16.0}.get(service, 30.0)
