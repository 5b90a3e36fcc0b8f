"""Columns that claim the same field. No rival loses in silence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

from .layout import Layout
from .words import OTHER, PLAIN, PROPOSAL, TRANSMITTER, UNCLEAR, WHOSE


class Claim(NamedTuple):
    whose: str
    columns: dict[str, int]
    form: str = ""


def owner_of(words: Sequence[str], whose: str) -> str:
    """Whose figure a heading gives. An unknown word, as in "Pre-Auction RF Channel", makes that unclear."""
    return UNCLEAR if whose == TRANSMITTER and not all(word in WHOSE for word in words) else whose


def _outranks(best: Claim, other: Claim, for_sites: bool) -> bool:
    """Whether the best column wins without a question. A "licensed" figure may be the transmitter's as well."""
    return (for_sites and best.whose == PROPOSAL) or (best.whose, other.whose) == (TRANSMITTER, PLAIN)


def choose(
    layout: Layout, what: str, claims: Sequence[Claim], differ: Callable[[Claim, Claim], bool], for_sites: bool
) -> Claim | None:
    """Picks among columns that claim one field. If none is plainly the transmitter's, the layout gets a question."""
    plainly = (PROPOSAL, TRANSMITTER) if for_sites else (TRANSMITTER,)
    order = list(dict.fromkeys((*plainly, PLAIN, UNCLEAR, PROPOSAL, OTHER)))
    if not claims:
        return None
    best, *others = sorted(claims, key=lambda claim: order.index(claim.whose))
    name, answer = layout.named(best.columns), layout.answer(best.columns)
    if best.whose == OTHER:
        layout.questions[what] = f"{name} seems not to be the transmitter's own {what}, and no other column is.", answer
        return None
    for other in others:
        rival = layout.named(other.columns)
        differs = differ(best, other)
        if other.whose != OTHER and (not differs or best.whose == PROPOSAL in plainly):
            layout.spares.append((best.columns, other.columns))
        if not differs:
            continue
        if other.whose == OTHER or (best.whose != other.whose and _outranks(best, other, for_sites)):
            layout.remarks.append(f"{name} gave the {what}. {rival} differs, and was passed over.")
        else:
            question = f"Two columns could be the {what}: {name} and {rival}."
            layout.questions.setdefault(what, (question, layout.answer(other.columns)))
    if best.whose == UNCLEAR and not others:
        layout.remarks.append(f"{name} gave the {what}.")
    return best
