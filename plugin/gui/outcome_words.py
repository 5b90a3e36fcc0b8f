"""An assessment in the few words that the panel's box and a cell of Sites hold."""

from __future__ import annotations

from collections.abc import Iterable

from ..core.checks.assessment import Assessment
from ..core.checks.check import RESULTS, Check
from ..core.contours.statements import shortfall_in_brief
from ..core.finding import Finding
from ..core.reasons import reasons_in
from ..core.remedies import existing
from ..core.rules.tables import section_of
from ..core.study import Study
from ..core.vocabulary import MAJOR, MET, MINOR, NOT_MET, REQUESTED, REVIEW, SHORT
from ..exhibit.content import VERDICT_WORDS
from ..exhibit.words.showings import margin_text
from .contours.basis import is_as_it_stands
from .contours.height_line import height_doubt
from .deciding import deciding_contours
from .protection.waivers import claimed_for

CHANGE_WORDS = {MAJOR: "MAJOR CHANGE.", REVIEW: "NOT A MINOR CHANGE as of right."}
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
    return name or check.subject[0].lower() + check.subject[1:]


def _names(checks: Iterable[Check]) -> str:
    return ", ".join(dict.fromkeys(map(short_name, checks)))


def verdict_words(study: Study) -> str:
    if not deciding_contours(study):
        return VERDICT_WORDS[study.verdict]
    return "CONTOURS OVERLAP" if study.verdict == SHORT else f"{VERDICT_WORDS[study.verdict]} by contours"


def of_stations(study: Study) -> str:
    """What the other stations come to: the worst finding or else the first doubt, and no more."""
    return next(reasons_in(study.brief_reason), study.brief)


def headline(assessment: Assessment) -> str:
    if assessment.outcome == MET and assessment.is_overexposed:
        return "MET, but for RF exposure"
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


def _room(study: Study, tightest: Finding) -> str:
    room = "passes only by rounding" if tightest.passes_by_rounding else f"has {_km(tightest)} km to spare"
    found = tightest.protection if tightest.is_by_contours else None
    if found and found.is_worst_case:
        room += " in the worst case" + (", for want of terrain" if found.is_bound else "")
    return f"{verdict_words(study)} ({tightest.limit.rule}): the tightest, {tightest.station.label}, {room}."


def _km(finding: Finding) -> str:
    """The room toward a station, rounded down where contours give it, as everywhere else."""
    return (margin_text(finding.room_km) if finding.is_by_contours else finding.margin_text).lstrip("+")


def cause(study: Study, assessment: Assessment) -> str:
    """The check that decides the outcome, in a sentence."""
    outcome, first = assessment.outcome, assessment.deciding[0]
    claimed = claimed_for(study, first) if outcome != NOT_MET else []
    if grounded := [one.zone for one in claimed if one.zone and one.zone.reaches_ground]:
        metres = max(zone.widest_whole_m for zone in grounded)
        return f"{first.subject}: its zone of {metres} m reaches the ground, so show that nobody is inside it."
    if outcome == REQUESTED:
        return f"{first.subject}: it stands only if the FCC accepts it."
    if outcome == MET and study.limiting:
        return _room(study, next(iter(deciding_contours(study)), study.limiting))
    if first in assessment.of_stations and RESULTS[study.verdict] == outcome:
        is_overlap = study.verdict == SHORT and deciding_contours(study)  # which the sentence itself begins with
        return of_stations(study) if is_overlap else f"{verdict_words(study)}. {of_stations(study)}"
    return _shortfall(study, first) or f"{first.subject}: {first.note}"


def asides(study: Study, assessment: Assessment) -> str:
    """What must be known beside the outcome, the gravest first. The list of checks has the rest."""
    change, (first, *others) = assessment.change, assessment.deciding
    others = [one for one in others if not (first in assessment.of_stations and one in assessment.of_stations)]
    own = study.rulebook.stations.of_facility(study.proposal.facility_id)
    parts = [
        CHANGE_WORDS.get(change.kind, "") if change else "",
        "RF exposure is OVER THE LIMIT by the worst-case formula." if assessment.is_overexposed else "",
        height_doubt(study),
        "The data lacks stations." if study.missing and study.conflicts else "",
        f"Also {assessment.outcome}: {_names(others)}." if others and assessment.outcome != MET else "",
        f"Not studied: {_names(assessment.unstudied)}." if assessment.unstudied else "",
        "" if first in assessment.of_stations else f"Stations: {verdict_words(study).lower()}.",
        existing.summary(study.conflicts, own) if own else "",
        "Minor change." if change and change.kind == MINOR and not is_as_it_stands(study) else "",
    ]
    return " ".join(filter(None, parts))
