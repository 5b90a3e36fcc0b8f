"""Statements as the preparer has reworded them. One is printed only with the results that it was written for.

Its words are never judged. The study's own table of results is printed under it, and is no part of what is edited.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from typing import NamedTuple

from ...core.study import Study
from .fingerprint import fingerprint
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
        """`stored` has the `stored_edit` of each study's site. Neither a name nor a proposal tells two sites apart."""
        self._stored = stored or {}

    def of(self, study: Study) -> Statement:
        return statement_of(study, self._stored.get(study, ""))


def statement_of(study: Study, stored: str) -> Statement:
    draft = drafted(study)
    if not stored:
        return Statement(draft)
    edit = _read(stored)
    if edit.results == fingerprint(study):
        return Statement(draft, edit.text)
    changes = tuple(one for one in sentences(draft) if one not in sentences(edit.draft))
    return Statement(draft, edit.text, "The results have changed since the statement was edited.", changes)


def stored_edit(study: Study, text: str) -> str:
    """An edit in the form that a site keeps. Empty for no text or the draft itself, which follows the results."""
    text, draft = text.strip(), drafted(study)
    return "" if text in ("", draft) else json.dumps(_Edit(text, draft, fingerprint(study)))


def sentences(text: str) -> list[str]:
    """A stored statement in pieces, to show the preparer where a new draft differs from it."""
    return [" ".join(one.split()) for one in re.split(r"(?<=[.!?])\s+(?=[A-Z])|\n\s*\n", text) if one.strip()]


def _read(stored: str) -> _Edit:
    """The edit that a site keeps. Plain text, as typed into the Sites table, is an edit for no known results."""
    try:
        parts = json.loads(stored)
        return _Edit(*map(str, parts if isinstance(parts, list) else ()))
    except (ValueError, TypeError):
        return _Edit(stored, "", "")
