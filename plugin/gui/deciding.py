"""The findings that a verdict rests on."""

from __future__ import annotations

from ..core.finding import Finding
from ..core.study import Study
from ..core.vocabulary import CLEAR


def deciding_contours(study: Study) -> list[Finding]:
    """It rests on contours if they decide the worst finding, or if they clear any. The tightest comes first."""
    deciding = study.shown_findings[: None if study.verdict == CLEAR else 1]
    return [one for one in deciding if one.is_by_contours and one.verdict == study.verdict]


def in_reading_order(study: Study) -> list[Finding]:
    """The conflicts, then the short spacings that only contours clear, however widely, and then the rest."""

    def group(one: Finding) -> int:
        return 0 if one.verdict != CLEAR else 1 if one.is_by_contours and one.is_short_spaced else 2

    return sorted(study.shown_findings, key=group)
