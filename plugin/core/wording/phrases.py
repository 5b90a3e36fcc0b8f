"""Names, lists and citations as a sentence has them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence


def place_name(community: str) -> str:
    """The community of a station's record in title case, if it is in capitals, as in the FCC's files."""
    if not community.isupper():
        return community
    return re.sub(r"(?<=\bMc)[a-z]", lambda letter: letter[0].upper(), community.title().replace("'S ", "'s "))


def series(items: Sequence[str], comma: str = ",") -> str:
    """Such as A, B and C."""
    last = " and " if comma == "," else f"{comma} and "
    return last.join(filter(None, (f"{comma} ".join(items[:-1]), *items[-1:])))


def sections(rules: Iterable[str]) -> str:
    """Such as Sections 73.207 and 73.525."""
    distinct = list(dict.fromkeys(rules))
    are_several = len(distinct) > 1 or " and " in distinct[0]
    return f"{'Sections' if are_several else 'Section'} {series(distinct)}"
