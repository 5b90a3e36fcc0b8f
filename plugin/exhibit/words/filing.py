"""The panel's sentences as a filing has them: each fact stays, and the advice to the preparer goes.

A sentence that is not known here is printed as it is, so nothing that a reviewer must know can be lost.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

_ADVICE = (
    r" \(contour_km\)",
    r"[;,] (and )?the FCC must accept [^.]*",
    r"The FCC must accept [^.]*\.",
    r"(Enter the real tower's height above ground|Give the antenna's height)\.",
    r"Check (its coordinates|its height|it|for a mistyped degree)\.",
    r"If it is the one being studied, give its facility id\.",
    r"Give it in the stations layer\.",
    r"Clear it, or state that the table is complete\.",
    r"Place the site there to find out\.",
    r": (set the zone by hand if that applies|mend it, or its file|see the area to locate|check by the treaty)",
    r": join the two if they are one place, or use the right one alone",
    r": (give its facility id|request 73\.215, with terrain)",
    r"A claim is open under .*?\.(?= [A-Z]|$)",
    r"A request under 73\.215 would [\w ]+: .*?interference (caused|received)\)\.",
    r"In an application, 80 % of the area or of the people is said to be accepted\.",
    r"A waiver of a second-adjacent, third-adjacent or IF spacing to a foreign .*? does not promise one\.",
)
_REWORDED = (
    (r"Possible under 73\.215 with a contour protection study \((\S+) needs (\S+) km\)", r"Meets the \2 km of \1"),
    (r"Too close even for contour protection: (\S+) needs (\S+) km", r"Does not meet the \2 km of \1"),
    (r"The applicant must show that nobody", "Subject to a showing that nobody"),
    (r"which the data does not say\. Check:", "which the data does not say. Not verified for"),
    (r"Check that it holds on this ground", "It was not verified for this site"),
    (r"Check whether the deletion is final, and whether its allotment remains", "The deletion was not verified"),
    (r"which is left out as the station that is moving", "whose records are not counted against the proposal"),
    (r"is the terrain's\. A filing takes it from a map", "is taken from the terrain data, not from a map"),
    (r"A count of its people, block by block, would settle it", "Its people were not counted block by block"),
    (r": its pattern would settle it", ", and its pattern was not given"),
    (r"To settle it, give ", "Not in the data: "),
    (r"For the showing of a waiver \((\S+)\), give ", r"The showing for a waiver (\1) is incomplete, for want of "),
    (r"For a smaller zone, give ", "The zone is the largest that it could be, for want of "),
    (r": show that nobody is inside it", ", and it is not shown that nobody is inside it"),
    (r"Check the shore on a map", "The shore was not verified on a map"),
    (r"Check for upper floors and slopes", "Upper floors and slopes were not examined"),
    (r"may have 250 W: claim that if it applies", "may have 250 W, but fill-in status is not claimed"),
    (
        r"73\.215 is requested, but was not studied: that needs ",
        "Processing under Section 73.215 is requested, but the contours were not studied, for want of ",
    ),
    (r"It may be excused", "Whether the overlap is excused is not established"),
    (r"The floor of 73\.215\(e\) for this pair", "The minimum separation of 73.215(e) for these classes"),
    (r"with a possible one the contours do not pass", "at a possible height the contours are not shown to be clear"),
    (r"A HAAT of 0 is how the FCC's files say that they have none", "The HAAT is given as 0, which stands for none"),
    (r"other terrain data could move them", "other terrain data could move the contours"),
    (r"is at this very site", "is at the proposed site"),
    (r"That rests on a pattern that the FCC would not accept", "That rests on a pattern that does not meet 73.316"),
    (r"That is within the guard of (\S+) km, by which", r"The clearance is within \1 km, by which"),
    (r"It settles nothing", "It is not offered as a showing"),
    (r"\bset by hand\b", "set by the preparer"),
    (r"\bstations layer\b", "station data"),
    (r"\blicence\b", "license"),
    (r"\bcentre(s?)\b", r"center\1"),
)


def filed(text: str) -> str:
    for advice in _ADVICE:
        text = re.sub(advice, "", text)
    for words, instead in _REWORDED:
        text = re.sub(words, instead, text)
    return " ".join(text.split())


def all_filed(texts: Iterable[str]) -> list[str]:
    """Each once, and none that is left empty."""
    return list(dict.fromkeys(filter(None, map(filed, texts))))


def place_name(community: str) -> str:
    """The FCC's files are in capitals."""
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
    return f"Section{'s' * (len(distinct) > 1 or ' and ' in distinct[0])} {series(distinct)}"


def section_of_rule(rule: str) -> str:
    """73.207 for 73.207(b)(1)."""
    return rule.partition("(")[0]
