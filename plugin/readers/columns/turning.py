"""How the heading of a column of rotations says that its angles are measured."""

from __future__ import annotations

import re

from ..table import cell_at
from .layout import Layout

_BACKWARDS = re.compile(r"(?<![a-z])(?:[ca]cw|left)(?![a-z])|(?:counter|anti)[\W_]?clock(?:wise)?")
_RADIANS = re.compile(r"(?<![a-z])rad(?:s|ians?)?(?![a-z])")
_MAGNETIC = re.compile(r"(?<![a-z])(?:m|mn|mag|magn|magnetic)(?![a-z])")
_USUAL = re.compile(r"deg|degs|degrees?|true|t|tn|cw|clockwise|from|of|north|n|in|to|optional")


def settle_rotation(layout: Layout, open_fields: list[str]) -> None:
    """Has counterclockwise angles and radians converted, and asks about any others that are not true degrees."""
    if "rotation" not in layout.columns:
        return
    column = layout.columns["rotation"]
    title = cell_at(layout.titles, column).lower()
    bracketed = "".join(re.split(r"[(\[]", _RADIANS.sub("", _BACKWARDS.sub("", title)))[1:])
    is_unknown = "rotation" in open_fields and not all(map(_USUAL.fullmatch, re.findall("[a-z]+", bracketed)))
    unit = " ".join(name for name, words in (("rad", _RADIANS), ("ccw", _BACKWARDS)) if words.search(title))
    if is_unknown or _MAGNETIC.search(title):
        question = f"{layout.title(column)} may not be in degrees from true north. Make it so, and head it Rotation."
        layout.questions["rotation"] = question, "rotation=none"
    elif unit:
        layout.units["rotation"] = unit
        layout.remarks.append(f"{layout.title(column)} was converted to degrees clockwise.")
