"""Statements as the preparer has reworded them. One is printed only with the results that it was written for."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import NamedTuple

from ...core.errors import InputError
from ...core.study import Study
from .fingerprint import fingerprint
from .overstatement import overstatement, sentences
from .statement import drafted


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
    def __init__(self, stored: Mapping[Study, str] | None = None) -> None:
        """What the site of each study keeps. Neither a name nor a proposal tells two sites apart."""
        self._stored = stored or {}

    def of(self, study: Study) -> Statement:
        return statement_of(study, self._stored.get(study, ""))


def statement_of(study: Study, stored: str) -> Statement:
    draft = drafted(study)
    if not stored:
        return Statement(draft)
    edit = _read(stored)
    if edit.results == fingerprint(study):
        return Statement(draft, edit.text, overstatement(edit.text, study))
    changes = tuple(one for one in sentences(draft) if one not in sentences(edit.draft))
    return Statement(draft, edit.text, "The results have changed since the statement was edited.", changes)


def stored_edit(study: Study, text: str) -> str:
    """For the site to keep. No text, or the draft itself, leaves the statement to follow the results."""
    text, draft = text.strip(), drafted(study)
    if complaint := overstatement(text, study):
        raise InputError(f"{complaint} Reword it, or name in that sentence the separate exhibit that shows it.")
    return "" if text in ("", draft) else json.dumps(_Edit(text, draft, fingerprint(study)))


def _read(stored: str) -> _Edit:
    """Text that was typed into the Sites table is offered for revision."""
    try:
        parts = json.loads(stored)
        return _Edit(*map(str, parts if isinstance(parts, list) else ()))
    except (ValueError, TypeError):
        return _Edit(stored, "", "")
