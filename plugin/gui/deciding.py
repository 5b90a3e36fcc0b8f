"""The findings that a verdict rests on."""

from __future__ import annotations

from ..core.finding import Finding
from ..core.study import Study
from ..core.vocabulary import CLEAR


def deciding_contours(study: Study) -> list[Finding]:
    """The findings by contours that the verdict rests on, tightest first: all if it is clear, else the worst."""
    deciding = study.shown_findings[: None if study.verdict == CLEAR else 1]
    return [one for one in deciding if one.is_by_contours and one.verdict == study.verdict]
