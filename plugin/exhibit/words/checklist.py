"""What is unresolved, for the preparer to see before the exhibit is made. It is never printed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...core import vocabulary
from ...core.checks.assessment import assessment_of
from ...core.contours.statements import assumed_height
from ...core.study import Study
from ...core.vocabulary import ALLOTMENT, CLEAR, REVIEW, SHORT
from .edits import Statements
from .outcome import NOT_MET, REQUESTED, counted, verdict_of_outcome
from .statement import height_doubts

_TIGHT_KM = 1.0
_OLDER = "The results have changed since you edited the statement. Check that your own words still hold."


class Item(NamedTuple):
    verdict: str
    text: str


def checklist(studies: Sequence[Study], statements: Statements, unchecked: Sequence[str] = ()) -> list[Item]:
    """What is unresolved, the gravest first. An item that holds for only some of the sites names them."""
    sites: dict[Item, list[str]] = {}
    for study in studies:
        for item in dict.fromkeys(_items(study, statements)):
            sites.setdefault(item, []).append(study.proposal.name)
    found = [
        item if len(names) == len(studies) else item._replace(text=f"{', '.join(names)}: {item.text}")
        for item, names in sites.items()
    ]
    found += [Item(SHORT, f"Not checked: {text}") for text in unchecked]
    return sorted(found, key=lambda item: item.verdict != SHORT)


def _items(study: Study, statements: Statements) -> list[Item]:
    statement = statements.of(study)
    problem = statement.problem
    found = [Item(SHORT, problem)] if problem else []
    found += [Item(REVIEW, _OLDER)] if statement.is_older else []
    for one in counted(study):
        if one.is_unresolved:
            text = f"{one.in_brief} {one.advice}".strip()
            found.append(Item(SHORT if one.state == NOT_MET else REVIEW, text))
        elif one.state == REQUESTED:
            text = f"For the FCC to accept, on your evidence: {one.subject} ({one.rule}). {one.advice}".strip()
            found.append(Item(REVIEW, text))
    assessment = assessment_of(study)
    found += [Item(REVIEW, f"{one.in_brief} {one.note}") for one in assessment.unstudied]
    found += [
        Item(REVIEW, f"Also to settle: {one.subject} ({one.rule}). {one.note}")
        for one in assessment.beside
        if one.result != vocabulary.MET
    ]
    doubts = (*height_doubts(study), *_assumptions(study), *_worst_cases(study), *study.warnings)
    advised = {one.advice for one in assessment.checks}
    found += [Item(REVIEW, str(text)) for text in doubts if text not in advised]
    if (verdict := verdict_of_outcome(study)) != CLEAR:
        found.insert(1 if problem else 0, Item(verdict, f"The outcome is: {assessment.outcome}."))
    return found


def _worst_cases(study: Study) -> list[str]:
    """Names the stations that pass, but are so tight only because they count at their worst."""
    found = (
        (one.station.label, one.protection) for one in study.findings if one.verdict == CLEAR and one.is_by_contours
    )
    return [
        f"{label} counts at its worst, for want of {'terrain' if passed.is_bound else 'its figures'}: more may fit."
        for label, passed in found
        if passed and passed.is_worst_case and passed.margin_km < _TIGHT_KM
    ]


def _assumptions(study: Study) -> list[str]:
    facility = study.facility
    if facility is None or facility.transmitter is None:
        return []
    is_application = study.proposal.proceeding_used != ALLOTMENT  # an allotment is studied at its class's maximum
    doubts = {
        "The ERP is assumed. Enter it on the Antenna tab.": is_application and facility.is_erp_assumed,
        "The antenna's height is assumed. Enter it on the Antenna tab.": is_application and facility.is_height_assumed,
        assumed_height(facility): is_application,
        "There is no terrain, so the contours are only estimates.": facility.is_estimate,
        "The antenna is directional, but has no pattern.": facility.antenna.lacks_pattern,
    }
    return [text for text, applies in doubts.items() if text and applies]
