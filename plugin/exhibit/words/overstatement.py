"""The search of an edited statement for claims that the study does not bear out."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...core.study import Study
from ...core.vocabulary import CLEAR
from .filing import section_of_rule
from .outcome import EXCUSED, MET, NOT_STUDIED, Outcome
from .statement import drafted, outcomes

_COMPLIES = r"\b(compl(y|ies|iant|iance)|meets?|met|satisf(y|ies|ied)|conforms?|fully[ -]spaced)\b"
_NO_FAULT = r"\b(no|not|without|free of)( any| other)* (prohibited |contour )*(short[ -]spac|overlap)"
_CLAIM = re.compile(rf"(?i){_COMPLIES}|{_NO_FAULT}")
# A denial counts only where it is the compliance itself that is denied.
_DENIAL = re.compile(
    rf"(?i)(\b(not(?! only)|cannot|never|fails? to|unable to)|n['\u2019]t|\bnon)[ -]"
    rf"((be|been|in|fully?|yet|show|shown|establish|to)\s+)*{_COMPLIES}"
    r"|\bcompliance\b(?=.*\b(is not|has not been|cannot be) (established|shown|studied|claimed))"
)
_CLAUSE_END = re.compile(
    r"(?i);|\b(?:but(?! for)|while|whereas|(?:al)?though)\b"
    r"|\band (?=it\b|is\b|are\b|does|has\b|will|meet|compl|satisf|conform|fully|short|request)"
)
_EXCEPTION = re.compile(
    r"(?i)\b(?:except|other than|but for|apart from|with the exception of)\b(?:[^,]|,(?! the| it))*"
)
_OTHERS = re.compile(r"(?i)\b(others?|otherwise|remaining)\b")
_SHOWN_ELSEWHERE = re.compile(
    r"(?i)\b((separate|attached) (exhibit|showing|study|statement|report)|exhibit [\w-]*\d"
    r"|(with|subject to|upon|given) (grant of )?(a|the|this|that)( \S+)? waiver)"
)
_SPACING = re.compile(r"(?i)fully[ -]spaced|short[ -]spac|\b(all|every|each)\b.*\b(separat|spacing)")
_EVERYTHING = re.compile(r"(?i)fully[ -]spaced|short[ -]spac|\b(all|every|each)\b.*\b(rules?|require|separat|spacing)")


def sentences(text: str) -> list[str]:
    return [" ".join(one.split()) for one in re.split(r"(?<=[.!?])\s+(?=[A-Z])|\n\s*\n", text) if one.strip()]


def overstatement(text: str, study: Study) -> str:
    """The first sentence that plainly claims what the study does not show, as a complaint; empty if none does.

    No search of words can catch every such claim, so the table of results is printed under any statement.
    """
    drafts, unshown = sentences(drafted(study)), [one for one in outcomes(study) if one.state != MET]
    short = {one.station.name for one in study.findings if one.verdict != CLEAR or one.is_short_spaced}
    is_owned = _named(short, text) == short
    for sentence in sentences(text):
        if sentence in drafts or _SHOWN_ELSEWHERE.search(sentence):
            continue
        for clause in _CLAUSE_END.split(sentence):
            claim = _EXCEPTION.sub("", clause)
            if not _CLAIM.search(_DENIAL.sub("", claim)):
                continue
            if not _named(short, claim) and _leaves_out(clause, study, is_owned):
                continue
            against = next((one for one in unshown if _is_about(claim, one)), None)
            if against:
                shown = f"{against.subject} ({against.rule}): {against.state.lower()}"
                return f'The study does not show this: "{sentence}" It shows: {shown}.'
    return ""


def _named(words: Iterable[str], text: str) -> set[str]:
    return {word for word in words if re.search(rf"{re.escape(word)}\b", text)}


def _leaves_out(clause: str, study: Study, is_owned: bool) -> bool:
    """Whether it sets the shortfalls aside. `is_owned` says that the statement names every one of them."""
    exception = _EXCEPTION.search(clause)
    if exception:
        return is_owned or not _named((one.station.name for one in study.findings), exception[0])
    return is_owned and bool(_OTHERS.search(clause))


def _is_about(claim: str, outcome: Outcome) -> bool:
    rules = [section_of_rule(rule) for rule in re.findall(r"7\d\.\d+", outcome.rule)]
    sweeping = _SPACING if outcome.state == EXCUSED else _EVERYTHING
    is_named = bool(_named((*rules, *outcome.stations), claim))
    return is_named or (outcome.state != NOT_STUDIED and bool(sweeping.search(claim)))
