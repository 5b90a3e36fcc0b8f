"""Statements as the preparer has reworded them. One is printed only with the results that it was written for."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from ...core.errors import InputError, quoted
from ...core.study import Study
from .filing import section_of_rule
from .outcome import EXCUSED, MET, NOT_STUDIED, Outcome
from .statement import drafted, outcomes

_PREFIX = "statement:"  # of a key of the document's text; the site's name follows
_COMPLIANCE = re.compile(r"(?i)\b(compl(y|ies|iant|iance)|meets?|met|satisf(y|ies|ied)|conforms?|fully[ -]spaced)\b")
_NO_FAULT = re.compile(r"(?i)\b(no|not|without|free of)( any)? (prohibited |contour )*(short[ -]spac|overlap)")
_QUALIFIED = re.compile(r"(?i)\b(not|cannot|fails?|except|other|waivers?|(separate|attached) \w+|exhibit [\w-]*\d)")
_SPACING = re.compile(r"(?i)fully[ -]spaced|short[ -]spac|\b(all|every|each)\b.*\b(separat|spacing)")
_EVERYTHING = re.compile(r"(?i)fully[ -]spaced|short[ -]spac|\b(all|every|each)\b.*\b(rules?|require|separat|spacing)")


class Statement(NamedTuple):
    draft: str
    edited: str = ""
    problem: str = ""  # why the edited one is not printed
    changes: tuple[str, ...] = ()  # the draft's sentences that are new since the edit

    @property
    def printed(self) -> str:
        return self.edited if self.edited and not self.problem else self.draft


class _Edit(NamedTuple):
    text: str
    draft: str
    results: str


class Statements:
    def __init__(self, text: Mapping[str, str] | None = None, site_names: Collection[str] = ()) -> None:
        """`text` is the document's. An edit under none of the `site_names` is of a site since renamed or deleted."""
        stored = {key[len(_PREFIX) :]: value for key, value in (text or {}).items() if key.startswith(_PREFIX)}
        self._edits = {name: _read(value) for name, value in stored.items()}
        self._strays = [name for name in stored if name not in site_names]

    def _owner(self, study: Study) -> str | None:
        if study.proposal.name in self._edits:
            return study.proposal.name
        same = [name for name in self._strays if self._edits[name].results == _results(study)]
        return next(iter(same or self._strays), None)

    def of(self, study: Study) -> Statement:
        draft, owner = drafted(study), self._owner(study)
        if owner is None:
            return Statement(draft)
        edit = self._edits[owner]
        if edit.results == _results(study):
            return Statement(draft, edit.text, overstatement(edit.text, study))
        changes = tuple(one for one in _sentences(draft) if one not in _sentences(edit.draft))
        problem = "The results have changed since the statement was edited."
        if owner != study.proposal.name:
            problem = f"The statement was edited for {quoted(owner)}, which is no longer a site, and for other results."
        return Statement(draft, edit.text, problem, changes)

    def changed(self, study: Study, text: str) -> dict[str, str]:
        """For `Document.with_text`. No text, or the draft itself, leaves the statement to follow the results."""
        text, draft, owner = text.strip(), drafted(study), self._owner(study)
        if overstatement(text, study):
            raise InputError(
                f"{overstatement(text, study)} Reword it, or name in that sentence the separate exhibit that shows it."
            )
        kept = "" if text in ("", draft) else json.dumps(_Edit(text, draft, _results(study)))
        return {**({} if owner is None else {_PREFIX + owner: ""}), _PREFIX + study.proposal.name: kept}


def _read(stored: str) -> _Edit:
    try:
        return _Edit(*map(str, json.loads(stored)))
    except (ValueError, TypeError):
        return _Edit(stored, "", "")


def _results(study: Study) -> str:
    """An edit may quote any figure of the exhibit, not only those of the draft."""
    site = study.proposal
    findings = [(one.station.label, one.distance_text, one.required_text, one.verdict) for one in study.findings]
    return hashlib.sha256(json.dumps([drafted(study), findings, site.pattern, site.rotation]).encode()).hexdigest()


def _sentences(text: str) -> list[str]:
    return [" ".join(one.split()) for one in re.split(r"(?<=[.!?])\s+(?=[A-Z])|\n\s*\n", text) if one.strip()]


def overstatement(text: str, study: Study) -> str:
    """The first sentence that plainly claims what the study does not show, as a complaint; empty if none does.

    No search of words can catch every such claim, so the table of results is printed under any statement.
    """
    drafts = _sentences(drafted(study))
    unshown = [one for one in outcomes(study) if one.state != MET]
    for sentence in _sentences(text):
        is_claim = _NO_FAULT.search(sentence) or (_COMPLIANCE.search(sentence) and not _QUALIFIED.search(sentence))
        if is_claim and sentence not in drafts:
            against = next((one for one in unshown if _is_about(sentence, one)), None)
            if against:
                shown = f"{against.subject} ({against.rule}): {against.state.lower()}"
                return f'The study does not show this: "{sentence}" It shows: {shown}.'
    return ""


def _is_about(sentence: str, outcome: Outcome) -> bool:
    rules = [section_of_rule(rule) for rule in re.findall(r"7\d\.\d+", outcome.rule)]
    is_named = any(re.search(rf"{re.escape(word)}\b", sentence) for word in (*rules, *outcome.stations))
    sweeping = _SPACING if outcome.state == EXCUSED else _EVERYTHING
    return is_named or (outcome.state != NOT_STUDIED and bool(sweeping.search(sentence)))
