"""Keeps the panel from giving one reason twice, by the parts that a text was made of and not by its words."""

from __future__ import annotations

from ..core.reasons import Reason, joined


def says(text: str, part: str) -> bool:
    """Whether the text is that reason, or has it among its figures at any depth."""
    figures = text.figures.values() if isinstance(text, Reason) else ()
    return text == part or any(says(one, part) for one in figures if isinstance(one, str))


def without(text: str, part: str) -> str:
    """A text that `joined` made, less one of the reasons that were joined."""
    if isinstance(text, Reason) and hasattr(text, "separator") and text is not part:
        return joined((without(one, part) for one in text.figures.values()), text.separator)
    return "" if text is part else text
