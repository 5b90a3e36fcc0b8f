"""The figures that a text quotes, and whether two of them are the same quantity however each is written."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

_SPELLINGS = {
    "kilomet(?:er|re)s?|km": "km",
    "met(?:er|re)s?": "m",
    "f(?:ee|oo)?t": "ft",
    "miles?|mi": "mi",
    "kilowatts?|kw": "kW",
    "watts?|w": "W",
    "percent": "%",
    "degrees?": "°",
}
_SPELLED = [(re.compile(rf"(?<=\d)[ -]?(?:{words})\b", re.IGNORECASE), unit) for words, unit in _SPELLINGS.items()]
_FIGURE = re.compile(r"(\d+(?:[-.,]\d+)*)[ -]?((?:km|kW|dBu|dB|MHz|mi|ft|m|W)\b|µW|%|°)?")
_RULE = re.compile(r"(?:7[34]|17|1)\.\d{3,5}")
_PLAIN_NUMBER = re.compile(r"\d+(?:\.(\d+))?")
_SIZES = {"km": ("m", 1000.0), "ft": ("m", 0.3048), "mi": ("m", 1609.344), "kW": ("W", 1000.0)}


def figures(text: str) -> Counter[str]:
    """The figures of a text, each with its unit. A small whole number with none could be anything, and is no figure."""
    for spelling, unit in _SPELLED:
        text = spelling.sub(f" {unit}", text)
    found = _FIGURE.findall(text)
    kept = ((number, unit) for number, unit in found if unit or (len(number) > 2 and not _RULE.fullmatch(number)))
    return Counter(f"{number.replace(',', '')} {unit}".strip() for number, unit in kept)


def denotes(typed: str, printed: str) -> bool:
    """Whether the preparer's figure is the study's, perhaps rounded or in another unit.

    A table gives no unit, so there only a decimal figure is told, and only by one of three characters or more.
    """
    (number, _, unit), (our_number, _, our_unit) = typed.partition(" "), printed.partition(" ")
    ours, theirs = _PLAIN_NUMBER.fullmatch(our_number), _PLAIN_NUMBER.fullmatch(number)
    if typed == printed or not (ours and theirs and (unit or theirs[1])):
        return typed == printed
    if not our_unit and not (ours[1] and len(number) > 2):
        return False
    (kind, size), (our_kind, our_size) = (_SIZES.get(one, (one, 1.0)) for one in (unit, our_unit or unit))
    step, our_step = size / 10 ** len(theirs[1] or ""), our_size / 10 ** len(ours[1] or "")
    # Feet from metres differ by both roundings. A round figure of ours, such as 1 kW, stands for no range of others.
    slack = step / 2 + (min(our_step, step * 4) / 2 if unit in ("ft", "mi") else 0.0)
    return kind == our_kind and abs(float(number) * size - float(our_number) * our_size) <= slack * (1 + 1e-9)


def held_by(results: str, quoted: Iterable[str]) -> set[str]:
    """Those of the figures that the results hold. A whole number with no unit could be any of theirs."""
    held = [one for one in figures(results) if " " in one or "." in one]
    return {one for one in quoted if any(denotes(one, printed) for printed in held)}
