"""Printed sums that a reviewer can redo from the printed figures."""

from __future__ import annotations

from collections.abc import Callable

from ...core.contours.vertical import DEPRESSIONS, downward_fields, vertical_fault, vertical_fields

_MOST_DECIMALS = 8


def decimals_for(work: Callable[..., object], *values: float, least: int = 1) -> int:
    """The fewest decimals at which `work` gives the same result from the printed values as from the true ones."""
    true = work(*values)
    agreeing = (n for n in range(least, _MOST_DECIMALS) if work(*(round(one, n) for one in values)) == true)
    return next(agreeing, _MOST_DECIMALS)


def deepest_angle(pattern: str) -> tuple[float, float]:
    """The angle below the horizon at which a vertical pattern reaches farthest down, and its relative field there."""
    index = int(downward_fields(pattern).argmax())
    return round(float(DEPRESSIONS[index]), 1), float(
        vertical_fields("" if vertical_fault(pattern) else pattern)[index]
    )
