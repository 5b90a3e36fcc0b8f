"""Carries what the preparer wrote into a new draft of the statement.

Each sentence of an edit is one of the draft's, a rewording of some of them, or the preparer's own. The draft's follow
the results. A rewording stands while what it rewords does. Any sentence is left out once a figure that it quotes from
the results has gone.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from .quoting import denotes, figures

_LEAST_SHARED_WORDS = 4


class Merged(NamedTuple):
    text: str
    left_out: tuple[str, ...]  # the preparer's sentences that are out of date


class _Sentence(NamedTuple):
    text: str
    sources: tuple[int, ...]  # the draft's sentences that it is or rewords; none if it is the preparer's own


def sentences(text: str) -> list[str]:
    return [" ".join(one.split()) for one in re.split(r"(?<=[.!?])\s+(?=[A-Z])|\n", text) if one.strip()]


def merged(edit: str, old_draft: str, draft: str, gone: Collection[str] = ()) -> Merged:
    """The new draft with the edit of the old one. `gone` are figures that the tables no longer hold."""
    old, paragraphs = sentences(old_draft), _paragraphs(draft)
    new = [one for paragraph in paragraphs for one in paragraph]
    places, was, now = _places(old, new), figures(old_draft), figures(draft)
    standing = {index for index, place in enumerate(places) if new[place] == old[index]}
    stale = [one for one in was if now[one] < (was[one] if " " in one else 1)]

    def is_stale(figure: str) -> bool:
        return figure in gone or any(denotes(figure, one) for one in stale)

    def is_current(one: _Sentence) -> bool:
        return standing.issuperset(one.sources) and (one.text in old or not any(map(is_stale, figures(one.text))))

    written = _classified(edit, old)
    everything = [one for paragraph in written for one in paragraph]
    left_out = tuple(one.text for one in everything if one.text not in old and not is_current(one))
    if old == new and not left_out:
        return Merged(edit, ())
    page = _Page(paragraphs, places)
    for paragraph in written:
        page.add([one if is_current(one) else one._replace(text="") for one in paragraph])
    # What the preparer struck out stays out, until its paragraph changes.
    used = {index for one in everything for index in one.sources}
    return Merged(page.text({places[index] for index in standing - used} if used else set(), standing), left_out)


class _Page:
    """A new draft, as the preparer's sentences are put around and in place of its own."""

    def __init__(self, paragraphs: list[list[str]], places: Sequence[int]) -> None:
        self._paragraphs, self._places, self._last = paragraphs, places, -1
        self._instead: dict[int, list[str]] = defaultdict(list)
        self._before: dict[int, list[str]] = defaultdict(list)
        self._after: dict[int, list[str]] = defaultdict(list)
        self._paragraphs_after: dict[int, list[str]] = defaultdict(list)

    def add(self, paragraph: Sequence[_Sentence]) -> None:
        """Takes the edit's next paragraph. A sentence that is out of date has no text, but still holds its place."""
        first = next((self._places[one.sources[0]] for one in paragraph if one.sources), None)
        if first is None:
            self._paragraphs_after[self._last].append(" ".join(one.text for one in paragraph if one.text))
            return
        own = self._before[first]
        for one in paragraph:
            for order, source in enumerate(one.sources):
                self._last = self._places[source]
                own = self._after[self._last]
                if one.text:
                    self._instead[self._last].append("" if order else one.text)
            if not one.sources:
                own.append(one.text)

    def text(self, struck: set[int], standing: set[int]) -> str:
        unchanged, found, start = {self._places[one] for one in standing}, list(self._paragraphs_after[-1]), 0
        for paragraph in self._paragraphs:
            span, said = range(start, start + len(paragraph)), []
            for place, drafted in zip(span, paragraph):
                is_struck = place in struck and unchanged.issuperset(span)
                said += [*self._before[place], *(self._instead[place] or ["" if is_struck else drafted])]
                said += self._after[place]
            found += [" ".join(filter(None, said)), *(one for place in span for one in self._paragraphs_after[place])]
            start = span.stop
        return "\n\n".join(filter(None, found))


def _paragraphs(text: str) -> list[list[str]]:
    return [sentences(line) for line in text.splitlines() if line.strip()]


def _places(old: list[str], new: list[str]) -> list[int]:
    """For each old sentence, the new one that it is, or that has taken its place."""
    found = []
    for _, start, end, new_start, new_end in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        found += [max(min(new_start + step, new_end - 1), 0) for step in range(end - start)]
    return found


def _classified(edit: str, old: list[str]) -> list[list[_Sentence]]:
    """The edit's paragraphs. Only a sentence of the draft that the edit lacks can have been reworded."""
    unused = dict(enumerate(old))

    def taken(text: str) -> tuple[int, ...]:
        index = next((index for index, one in unused.items() if one == text), None)
        if index is None:
            return (old.index(text),) if text in old else ()
        del unused[index]
        return (index,)

    found = [[_Sentence(text, taken(text)) for text in paragraph] for paragraph in _paragraphs(edit)]
    return [
        [
            one if one.sources else one._replace(sources=tuple(n for n in unused if _resembles(one.text, unused[n])))
            for one in paragraph
        ]
        for paragraph in found
    ]


def _resembles(one: str, other: str) -> bool:
    first, second = (re.findall(r"\w+", text.lower()) for text in (one, other))
    shared = sum(block.size for block in SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks())
    return shared >= max(_LEAST_SHARED_WORDS, min(len(first), len(second)) / 2)
