"""What a study's findings come to, and what would cure them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from ..channels import SECOND
from ..coverage import listed
from ..distance import VALID_TO_KM
from ..finding import Finding
from ..proposal import Proposal
from ..protection.highest import Highest
from ..protection.lpfm_rows import goes_by_contour
from ..protection.rules import has_only_screens
from ..protection.settling import ContourCheck
from ..protection.unknowns import wanted
from ..reasons import Reason, Wording, joined
from ..rulebook import Rulebook
from ..rules.tables import section_of
from ..vocabulary import CLEAR, LPFM, REVIEW, SHORT, US, worst

# The remedies. `Study.remedy` is one of these, or one of the two wordings below them.
AS_IT_IS, UNTOLD, NO_REMEDY = Wording("clear", CLEAR)(), Wording("untold", "")(), Wording("none", "none")()
BY_CONTOURS = Wording("clear_by_contours", "clear by contours")()
ON_REQUEST = Wording(
    "clear_on_request", "clear by contours; request 73.215", filing="clear by contours, under 73.215"
)()
BY_WAIVER = Wording("by_waiver", "by a second-adjacent waiver")()
_UNDER_RULE = Wording("possible_under", "possible under {rule}")
_AT_LESS_POWER = Wording("clear_at_less_power", "clear by contours at up to {kw:g} kW{request}{stop}{drawback}")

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
_SCREENED = Wording("screened", "Distance alone does not settle the spacing to {station}{others}.")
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
    if protection and protection.is_applied:
        said.update(rule=protection.rule, outcome=protection.outcome)
        overlaps = protection.margin_km < 0 and not protection.is_bound
        if first.verdict == SHORT:
            return _OVERLAP(**said)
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
    """What would make the study clear, or come nearest to that; UNTOLD where it cannot tell."""
    conflicts, short = study.conflicts, [one for one in study.conflicts if one.verdict == SHORT]
    if study.verdict == CLEAR:
        return BY_CONTOURS if any(one.is_by_contours and one.margin_km < 0 for one in study.findings) else AS_IT_IS
    if study.proposal.service == LPFM and conflicts:
        waivable = [one for one in conflicts if one.limit.relation == SECOND and one.station.country == US]
        if any(one not in waivable for one in short):
            return NO_REMEDY
        return BY_WAIVER if waivable and not study.doubts else UNTOLD
    if study.settler is None:
        rule = _curing_rule(short)
        return _UNDER_RULE(rule=rule) if rule else NO_REMEDY if short else UNTOLD
    needs_request = any(one.protection and not one.protection.is_applied for one in conflicts)
    if conflicts and not study.doubts and all(one.protection and one.protection.verdict == CLEAR for one in conflicts):
        return ON_REQUEST if needs_request else BY_CONTOURS
    highest = study.highest
    if highest is None or highest.erp_kw is None:
        return UNTOLD
    if highest.erp_kw == 0:
        return NO_REMEDY if short else UNTOLD
    if highest.erp_kw >= (study.settler.facility.antenna.erp_kw or 0.0):
        return UNTOLD
    request, drawback = "; request 73.215" if needs_request else "", highest.drawback
    return _AT_LESS_POWER(kw=highest.erp_kw, request=request, stop=". " if drawback else "", drawback=drawback)
