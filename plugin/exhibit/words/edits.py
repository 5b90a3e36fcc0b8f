"""Statements as the preparer has edited them. The drafted sentences follow the results, and the preparer's own stay.

Their words are never judged. The study's own table of results is printed with them, and is no part of what is edited.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import NamedTuple

from ...core.study import Study
from .fingerprint import fingerprint, printed_results
from .merging import merged
from .merging import sentences as sentences
from .quoting import figures, held_by
from .statement import drafted

_OUT_OF_DATE = "The results have changed, so this wording of yours is left out of the statement:"
_UNDRAFTED = "Your statement was not written in the editor, so it is not printed until you accept it there."


class Statement(NamedTuple):
    draft: str
    edited: str = ""  # as it was stored
    problem: str = ""  # why some or all of it is not printed
    changes: tuple[str, ...] = ()  # the draft's sentences that are new since the edit
    merged: str = ""  # the edit, carried into this draft
    left_out: tuple[str, ...] = ()  # the preparer's sentences that are out of date
    is_older: bool = False  # than the results

    @property
    def printed(self) -> str:
        return self.merged or (self.edited if self.edited and not self.problem else self.draft)


class _Edit(NamedTuple):
    text: str
    draft: str
    results: str
    quoted: str | None = None  # the figures that it takes from the exhibit; release 1.1.0 did not record them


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
    if not edit.draft:
        return Statement(draft, edit.text, _UNDRAFTED)
    # Where they are not recorded, any decimal figure may have come from a table.
    quoted = {one for one in figures(edit.text) if "." in one} if edit.quoted is None else set(edit.quoted.split(";"))
    gone = quoted - held_by(printed_results(study), quoted)
    text, left_out = merged(edit.text, edit.draft, draft, gone)
    changes = tuple(one for one in sentences(draft) if one not in sentences(edit.draft))
    problem = f"{_OUT_OF_DATE} {' '.join(f'“{one}”' for one in left_out)}" if left_out else ""
    return Statement(draft, edit.text, problem, changes, text, left_out, edit.results != fingerprint(study))


def stored_edit(study: Study, text: str) -> str:
    """An edit in the form that a site keeps. Empty for no text or the draft itself, which follows the results."""
    text, draft = text.strip(), drafted(study)
    if text in ("", draft):
        return ""
    quoted = sorted(held_by(printed_results(study), figures(text)))
    return json.dumps(_Edit(text, draft, fingerprint(study), ";".join(quoted)))


def _read(stored: str) -> _Edit:
    """The edit that a site keeps. Plain text, as typed into the Sites table, is an edit for no known results."""
    try:
        parts = json.loads(stored)
        return _Edit(*map(str, parts if isinstance(parts, list) else ()))
    except (ValueError, TypeError):
        return _Edit(stored, "", "")
