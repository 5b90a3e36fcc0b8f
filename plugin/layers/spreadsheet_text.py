"""Users' text in files that have no types, where a spreadsheet would run what looks like a formula."""

from __future__ import annotations

import re
from typing import Any

_UNTYPED_FILE = re.compile(r"\.(csv|tsv|psv|txt)(\||$)", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]\d+(\.\d*)?", re.ASCII)


def is_untyped(destination: str) -> bool:
    return bool(_UNTYPED_FILE.search(destination))


def inert(value: Any) -> Any:
    """A value with an apostrophe before it if a spreadsheet would run it. A signed number must stay a number."""
    is_formula = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@") and not _NUMBER.fullmatch(value)
    return f"'{value}" if is_formula else value
