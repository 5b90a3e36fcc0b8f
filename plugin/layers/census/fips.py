"""The FIPS codes by which the Census Bureau names its files."""

from __future__ import annotations

from functools import cache

from ...core.resources import RESOURCES


@cache
def fips_codes() -> dict[str, str]:
    """Each state's FIPS code, by its postal code."""
    lines = (RESOURCES / "geo" / "state_fips.csv").read_text(encoding="utf-8").split()[1:]
    return {line[:2]: line[3:] for line in lines}


def state_of(text: str) -> str:
    """The postal code for a FIPS code; empty for anything else."""
    return next((state for state, code in fips_codes().items() if code == text.strip().zfill(2)), "")
