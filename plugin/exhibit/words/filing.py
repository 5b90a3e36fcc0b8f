"""Wording as a filing has it: reasons without their advice to the preparer."""

from __future__ import annotations

from collections.abc import Iterable

from ...core.reasons import filed as filed
from ...core.rules.tables import section_of
from ...core.wording.phrases import place_name, sections, series  # noqa: F401 - released here


def section_of_rule(rule: str) -> str:
    """The released name of `section_of`."""
    return section_of(rule)


def all_filed(texts: Iterable[str]) -> list[str]:
    """The filing's wording of each text, without repeats, and without those that a filing leaves out."""
    return list(dict.fromkeys(filter(None, map(filed, texts))))
