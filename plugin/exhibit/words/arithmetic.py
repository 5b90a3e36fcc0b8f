"""Printed sums that a reviewer can redo from the printed figures."""

from __future__ import annotations

from collections.abc import Callable

_MOST_DECIMALS = 8


def decimals_for(work: Callable[..., object], *values: float, least: int = 1) -> int:
    """The fewest decimals at which `work` gives the same result from the printed values as from the true ones."""
    true = work(*values)
    agreeing = (n for n in range(least, _MOST_DECIMALS) if work(*(round(one, n) for one in values)) == true)
    return next(agreeing, _MOST_DECIMALS)
