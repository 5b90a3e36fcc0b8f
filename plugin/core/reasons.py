"""Reasons: what the engine has to say, as data.

A `Wording` is declared once, beside the code that finds the fact. Calling it with the figures gives a `Reason`:

    OVER_WATER = Wording(
        "over_water",
        "The overlap lies wholly over water, which {rule} excuses.",
        advice="Check the shore on a map.",
        filing="The overlap lies wholly over water, which {rule} excuses. The shore was not verified on a map.",
    )
    reason = OVER_WATER(rule="73.215(a)(4)")

Code decides by `reason.code` and `reason.figures`, never by the words. What a user typed is only ever a figure, so it
is printed as typed.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple


class Wording(NamedTuple):
    """The words for one kind of reason, as templates for `str.format`."""

    code: str
    fact: str
    advice: str = ""  # what the user can do about it: it follows the fact on the screen, and is never filed
    filing: str | None = None  # in place of the fact, where a filing words it otherwise; empty if it is left out

    def __call__(self, **figures: Any) -> Reason:
        screen = f"{self.fact} {self.advice}".strip() if self.advice else self.fact
        reason = Reason(screen.format_map(figures))
        reason.wording, reason.figures = self, figures
        return reason


class Reason(str):
    """A fact with its code and figures. As a string it is the screen's wording, which released interfaces return.

    An f-string or `str.join` would keep only those words. To build on a reason, pass it as a figure, or use `joined`.
    """

    wording: Wording
    figures: Mapping[str, Any]

    @property
    def code(self) -> str:
        return self.wording.code

    @property
    def filing(self) -> str:
        """The same fact as an exhibit states it, with no advice to the preparer."""
        template = self.wording.fact if self.wording.filing is None else self.wording.filing
        figures = {name: one.filing if isinstance(one, Reason) else one for name, one in self.figures.items()}
        return template.format_map(figures).strip()


class _Joined(Reason):
    """Several texts in a row, each of which keeps its own wording for a filing."""

    wording = Wording("joined", "")
    separator: str

    @property
    def filing(self) -> str:
        return self.separator.join(filter(None, map(filed, self.figures.values())))


def joined(texts: Iterable[str | None], separator: str = " ") -> Reason:
    """The texts as one, leaving out those that are empty."""
    parts = [text for text in texts if text]
    whole = _Joined(separator.join(parts))
    whole.separator, whole.figures = separator, {str(place): part for place, part in enumerate(parts)}
    return whole


def filed(text: str) -> str:
    """A reason's wording for a filing. Any other text, such as what the user typed, stays as it is."""
    return text.filing if isinstance(text, Reason) else text


def reasons_in(texts: str | Iterable[str | None]) -> Iterator[Reason]:
    """Every reason among the texts, with those that stand inside others."""
    for text in [texts] if isinstance(texts, str) else texts:
        if isinstance(text, Reason):
            if not isinstance(text, _Joined):
                yield text
            yield from reasons_in(one for one in text.figures.values() if isinstance(one, Reason))


def codes(texts: str | Iterable[str | None]) -> list[str]:
    """The code of every reason among the texts, in order."""
    return [reason.code for reason in reasons_in(texts)]


def restated(text: str, **figures: Any) -> str:
    """The same reason with other figures of these names, also in the reasons inside it. Other text stays as it is."""
    if not isinstance(text, Reason):
        return text
    new = {name: figures.get(name, one) for name, one in text.figures.items()}
    new = {name: restated(one, **figures) if isinstance(one, Reason) else one for name, one in new.items()}
    return joined(new.values(), text.separator) if isinstance(text, _Joined) else text.wording(**new)
