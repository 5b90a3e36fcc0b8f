"""Printed sums that a reviewer can redo from the printed figures."""

from __future__ import annotations

from collections.abc import Callable

_MOST_DECIMALS = 8


def decimals_for(work: Callable[..., object], *values: float, least: int = 1) -> int:
    """The fewest at which `work` makes the same of the printed values as of the true ones."""
    true = work(*values)
    agreeing = (n for n in range(least, _MOST_DECIMALS) if work(*(round(one, n) for one in values)) == true)
    return next(agreeing, _MOST_DECIMALS)
