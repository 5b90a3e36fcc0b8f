"""A row's state, however it is shortened and in whichever cell it stands."""

from __future__ import annotations

import re

from ..core import call_signs, countries
from ..core.states import STATE_NAMES
from ..core.vocabulary import CANADA, MEXICO, US
from . import values
from .memo import remembered

_AFTER_TOWN = re.compile(r"([^,(]+?)\s*(?:[,(]\s*([^\d,()]+?)|\s([A-Z]{2}))[\s\d)-]*(?:,\s*USA?)?")


def with_state(fields: dict[str, str]) -> dict[str, str]:
    """A row's fields with its state as a postal code, found from "Tex." or from the end of "Brady, TX"."""
    raw = fields.get("state", "")
    if raw in STATE_NAMES or not (raw or fields.get("community")):
        return fields
    # Ver. and Mich. are Mexican states too.
    is_abroad = call_signs.country_of(fields.get("call_sign", "")) in (CANADA, MEXICO)
    if is_abroad or US not in values.country(fields.get("country", ""), "").split("/"):
        return fields
    if values.text(raw):
        return {**fields, "state": _code(raw) or raw}
    match = _AFTER_TOWN.fullmatch(values.text(fields.get("community", ""))[:100])
    state = _code(match[2] or match[3]) if match else ""
    return {**fields, "community": match[1], "state": state} if match and state else fields


@remembered
def _code(raw: str) -> str:
    state = values.state(raw)
    words = re.findall("[A-Z]+", state.removeprefix("US-"))
    letters = "".join(words)
    if letters in STATE_NAMES:
        return letters
    if countries.with_region(state):
        return state
    if not 2 < len(letters) < 25:
        return ""
    # Of two names that start alike, custom gives the short form to the first: Ala., Miss.
    starts = _shortened_to(" ".join(rf"{word}\w*" for word in words))
    contractions = _shortened_to(" ".join(r"\w*".join(word) + r"\w*" for word in words))
    return starts[0] if starts else contractions[0] if len(contractions) == 1 else ""


def _shortened_to(pattern: str) -> list[str]:
    return [code for code, name in STATE_NAMES.items() if re.fullmatch(pattern, name.upper())]
