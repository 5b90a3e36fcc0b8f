"""What a study's findings come to, and what would cure them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..channels import SECOND
from ..coverage import listed
from ..distance import VALID_TO_KM
from ..finding import Finding
from ..proposal import Proposal
from ..protection.duties import is_by_contours
from ..protection.lpfm_rows import goes_by_contour
from ..protection.party import wanted
from ..vocabulary import CLEAR, LPFM, REVIEW, SHORT, TV, US

if TYPE_CHECKING:
    from ..study import Study

BY_CONTOURS, BY_WAIVER, NO_REMEDY = "clear by contours", "by a second-adjacent waiver", "none"


def awaits_contours(site: Proposal, conflicts: Sequence[Finding]) -> bool:
    def awaits(one: Finding) -> bool:
        is_noted = any(
            note.awaits_contours and note.from_km <= one.distance_km < note.to_km for note in one.limit.notes
        )
        return is_noted or (site.service == LPFM and one.verdict == REVIEW and goes_by_contour(one.station))

    return (is_by_contours(site) and site.service != TV) or any(map(awaits, conflicts))


def unmet_request(site: Proposal, conflicts: Sequence[Finding]) -> list[str]:
    """For a study that has had no contours."""
    if not (site.contour_protection and any(one.limit.remedy for one in conflicts)):
        return []
    needs = "terrain" if site.has_antenna else "terrain, and the site's ERP or height"
    return [f"73.215 is requested, but was not studied: that needs {needs}."]


def outcome(study: Study) -> str:
    """Empty if the findings are all met, but doubts bar a clear verdict."""
    first = study.limiting
    if first and first.verdict != CLEAR:
        alike = {one.station.label: one for one in reversed(study.findings) if one.verdict == first.verdict}
        # What is said of the first must hold for the others that are counted with it.
        others = [one for one in alike.values() if _cause(one) != _cause(first)] * (first.verdict == REVIEW)
        more = len(alike) - len(others) - 1
        rest = f" {listed([one.station.label for one in others], 2)}: also for review." if others else ""
        return _conflict(first, f" (and {more} more)" if more > 0 else "") + rest + _cure(study.findings)
    if study.doubts:
        return ""
    if not first:
        return f"No protected station in the data is on a related channel within {VALID_TO_KM:g} km."
    settled = [one for one in study.findings or [first] if one.protection]
    if settled and (protection := settled[0].protection):
        short = {one.station.label for one in settled if one.is_short_spaced}
        met = f"Short-spaced to {len(short)} station{'s' * (len(short) > 1)}, but no" if short else "No"
        tightest = f"The tightest, {settled[0].station.label}, has {protection.outcome}."
        return f"{met} contours overlap ({protection.rule}). {tightest}"
    room = "passes only by rounding" if first.passes_by_rounding else f"has {abs(first.margin_km):.2f} km to spare"
    return f"Every spacing is met. The tightest, to {first.station.label}, {room}."


def _cause(finding: Finding) -> tuple[object, ...]:
    is_favourable = bool(finding.waiver and finding.waiver.is_favourable)
    return is_favourable, finding.is_by_contours, finding.is_by_contours and finding.lacks


def _conflict(first: Finding, others: str) -> str:
    label, protection = first.station.label, first.protection
    if protection and protection.is_applied:
        if first.verdict == SHORT:
            return f"Contours overlap with {label} ({protection.rule}): {protection.outcome}{others}."
        if protection.lacks:
            may_overlap = protection.margin_km < 0 and not protection.is_bound
            at_worst = f" There is {protection.outcome}." * may_overlap
            return f"To settle the contours of {label}{others}, give {wanted(protection.lacks)}.{at_worst}"
        if protection.margin_km < 0 and not protection.is_bound:
            return (
                f"Contours overlap with {label} ({protection.rule}): {protection.outcome}{others}. It may be excused."
            )
        return f"Contours do not settle {label} ({protection.rule}): {protection.outcome}{others}."
    if first.verdict == SHORT and first.limit.inner_km:
        return f"Inside the band barred around {label} by {first.shortfall_text} km{others}."
    if first.verdict == SHORT:
        return f"Too close to {label} by {first.shortfall_text} km{others}."
    if first.waiver and first.waiver.is_favourable:
        return f"Needs a second-adjacent waiver to {label}{others}; the showing is favourable."
    return f"Distance alone does not settle the spacing to {label}{others}."


def _cure(findings: Sequence[Finding]) -> str:
    """Names a remedy only if it is open against every shortfall."""
    short = [one for one in findings if one.verdict == SHORT]
    if any(one.is_by_contours for one in short):
        return ""
    requests = {one.protection.verdict if one.protection else "" for one in short}
    if short and "" not in requests:
        would = "fail with this antenna" if SHORT in requests else "need review" if REVIEW in requests else "succeed"
        return f" A request under 73.215 would {would}."
    remedies = [(one.limit.remedy or one.limit.easing, one.distance_km) for one in short]
    rules = {remedy.rule if remedy and not remedy.floor.holds(km) else "" for remedy, km in remedies}
    return f" Possible under {rules.pop().partition('(')[0]}." if len(rules) == 1 and "" not in rules else ""


def remedy(study: Study) -> str:
    """Empty where the study cannot tell."""
    conflicts, short = study.conflicts, [one for one in study.conflicts if one.verdict == SHORT]
    if study.verdict == CLEAR:
        return BY_CONTOURS if any(one.is_by_contours and one.margin_km < 0 for one in study.findings) else CLEAR
    waivable = [one for one in conflicts if one.limit.relation == SECOND and one.station.country == US]
    if study.proposal.service == LPFM and conflicts:
        return (
            NO_REMEDY
            if any(one not in waivable for one in short)
            else BY_WAIVER
            if waivable and not study.doubts
            else ""
        )
    if study.settler is None:
        return _cure(short).strip(" .").replace("Possible", "possible") or (NO_REMEDY if short else "")
    request = "; request 73.215" * any(one.protection and not one.protection.is_applied for one in conflicts)
    if conflicts and not study.doubts and all(one.protection and one.protection.verdict == CLEAR for one in conflicts):
        return BY_CONTOURS + request
    highest = study.highest
    if highest is None or highest.erp_kw is None:
        return ""
    if highest.erp_kw == 0:
        return NO_REMEDY if short else ""
    is_less = highest.erp_kw < (study.settler.facility.antenna.erp_kw or 0.0)
    drawback = f". {highest.drawback}" * bool(highest.drawback)
    return f"{BY_CONTOURS} at up to {highest.erp_kw:g} kW{request}{drawback}" if is_less else ""
