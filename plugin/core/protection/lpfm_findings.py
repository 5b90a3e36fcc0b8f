"""The released names of the LPFM steps, which are now methods of ContourCheck."""

from __future__ import annotations

from collections.abc import Sequence

from ..finding import Finding
from ..rules.requirement import Requirement
from .settling import ContourCheck
from .unknowns import MissingInput


def settled(settler: ContourCheck, measured: Sequence[Finding]) -> list[Finding]:
    return settler.settled(measured, 0.0)


def with_computed_row(
    settler: ContourCheck, requirement: Requirement, site: tuple[float, float] | None
) -> tuple[Requirement, tuple[MissingInput, ...]]:
    return settler.with_lpfm_row(requirement, site)
