"""An assessment in the few words that the panel's box and a cell of Sites hold."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from functools import reduce

from ..core.checks.assessment import Assessment
from ..core.checks.check import RESULTS, Check
from ..core.contours.statements import shortfall_in_brief
from ..core.reasons import codes, reasons_in
from ..core.rules.tables import section_of
from ..core.study import Study
from ..core.vocabulary import MAJOR, MET, MINOR, NOT_MET, NOT_STUDIED, REQUESTED, REVIEW, SHORT
from ..exhibit.content import VERDICT_WORDS
from .deciding import deciding_contours
from .repetition import without

CHANGE_WORDS = {MAJOR: "MAJOR CHANGE: it must await a filing window.", REVIEW: "NOT A MINOR CHANGE as of right."}
_LONGEST_NOTE = 190  # letters; the list of checks has it whole
_SHORT_NAMES = {
    **dict.fromkeys(("73.211", "73.811", "74.1235"), "power"),
    **dict.fromkeys(("73.315", "73.515", "73.625", "73.685"), "coverage"),
    "73.203": "allotment site",
    "73.316": "pattern",
    "74.1201(g)": "fill-in contour",
    "1.1310": "RF exposure",
    "17.4": "registration",
}


def short_name(check: Check) -> str:
    """A check's subject in a word or two. The limits near a border are paragraphs of other rules, and keep theirs."""
    by_section = _SHORT_NAMES.get(section_of(check.rule))
    name = _SHORT_NAMES.get(check.rule) or (by_section if by_section == "coverage" else None)
    if "exposure_closer_study" in codes(check.note):
        return f"{name}, which is OVER THE LIMIT by the formula"
    return name or check.subject[0].lower() + check.subject[1:]


def _names(checks: Iterable[Check]) -> str:
    return ", ".join(dict.fromkeys(map(short_name, checks)))


def verdict_words(study: Study) -> str:
    if not deciding_contours(study):
        return VERDICT_WORDS[study.verdict]
    return "CONTOURS OVERLAP" if study.verdict == SHORT else f"{VERDICT_WORDS[study.verdict]} by contours"


def of_stations(study: Study, assessment: Assessment | None = None) -> str:
    """What the other stations come to, less what the panel says elsewhere. A shortfall needs no doubts beside it."""
    brief: str = study.brief_reason
    idle = [one for one in reasons_in(brief) if one.code == "itself_left_out"]
    if assessment and assessment.allotment and assessment.allotment.check.result == NOT_MET:
        idle += [one for one in reasons_in(brief) if one.code == "cure_possible"]  # 73.215 needs that site first
    if study.verdict == SHORT:
        idle += [one for one in reasons_in(brief) if one.code == "more_doubts" or one in study.doubts]
    return reduce(without, [study.facility.shortfall if study.facility else "", *idle], brief)


def headline(assessment: Assessment) -> str:
    if assessment.outcome == MET:
        return "MET, as far as studied" if assessment.unstudied else "MET"
    rules = [one.rule for one in assessment.deciding[:1] if one.rule]
    return " ".join([assessment.outcome.upper(), *(f"({rule})" for rule in rules)])


def _shortfall(study: Study, check: Check) -> str:
    """How the community falls short of being covered, if this is the check of that; otherwise empty."""
    facility = study.facility
    if not (facility and facility.showing and facility.shortfall and check.rule == facility.showing.rule):
        return ""
    return f"{shortfall_in_brief(facility, facility.showing)}."


def cause(study: Study, assessment: Assessment) -> str:
    """The check that decides the outcome, and the names of any others with the same result."""
    outcome, (first, *others) = assessment.outcome, assessment.deciding
    if outcome == REQUESTED:
        zones = (one.zone for one in study.findings if one.zone and one.station.name in first.stations)
        reach = " The zone reaches the ground." if any(zone.reaches_ground for zone in zones) else ""
        said = f"{first.subject}.{reach} It stands only if the FCC accepts it."
    elif first in assessment.of_stations and RESULTS[study.verdict] == outcome:
        is_overlap = study.verdict == SHORT and deciding_contours(study)  # which the sentence itself begins with
        told = of_stations(study, assessment)
        said = told if is_overlap else f"{verdict_words(study)}. {told}"
        others = [one for one in others if one not in assessment.of_stations]
    else:
        note = f"{first.subject}: {textwrap.shorten(first.note, _LONGEST_NOTE, placeholder='…')}"
        said = f"{_shortfall(study, first) or note} Stations: {verdict_words(study).lower()}."
    also = f"Also {outcome}: {_names(others)}." if others and outcome != MET else ""
    assumed = next(filter(None, (_shortfall(study, one) for one in assessment.unstudied)), "")
    return " ".join(filter(None, [said, also, assumed and f"With the antenna that is assumed: {assumed}"]))


def asides(assessment: Assessment) -> str:
    """What stands beside the outcome, and what is not studied. Any change but a minor one has a line of its own."""
    change = assessment.change
    by_result: dict[str, list[Check]] = {}
    for one in assessment.checks:
        if one.result == NOT_STUDIED or (one.stands_beside and not (change and one == change.check)):
            by_result.setdefault(one.result, []).append(one)
    parts = ["Minor change."] if change and change.kind == MINOR else []
    ordered = sorted(by_result.items(), key=lambda pair: (pair[0] == NOT_STUDIED, pair[0] == MET))
    return " ".join([*parts, *(f"{result.capitalize()}: {_names(checks)}." for result, checks in ordered)])
