"""Census places. Their points are the Census's own, not the reference points of 73.208 and 73.611."""

from __future__ import annotations

import csv
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from .resources import RESOURCES
from .states import STATE_NAMES, state_code

CENSUS_POINT_NOTICE = "This is a Census point: not a transmitter site, nor the rule's reference point."
_ABBREVIATIONS = {"saint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}
_KIND_ORDER = {"city": 0, "CDP": 2, "township": 3}


class Community(NamedTuple):
    name: str
    state: str
    kind: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        return f"{self.name}, {self.state}"


def name_key(name: str) -> str:
    """Ignores case, accents, spaces and punctuation, and takes Saint for St."""
    if not name.isascii():
        name = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return "".join([_ABBREVIATIONS.get(word, word) for word in re.findall("[a-z0-9]+", name.lower())])


@cache
def _rows_by_state() -> dict[str, str]:
    """Raw lines: most studies need one state, and parsing them all would delay the first."""
    found: dict[str, list[str]] = {}
    for line in (RESOURCES / "geo" / "communities.csv").read_text(encoding="utf-8").splitlines()[1:]:
        found.setdefault(line.split(",", 2)[1], []).append(line)
    return {state: "\n".join(lines) for state, lines in found.items()}


@cache
def in_state(state: str) -> dict[str, list[Community]]:
    return _parsed(state, _rows_by_state().get(state, "").splitlines())


@cache
def _with_initial(state: str, initial: str) -> dict[str, list[Community]]:
    return _parsed(state, _from(initial, _rows_by_state().get(state, "").splitlines()))


def _from(initial: str, lines: list[str]) -> list[str]:
    """At least those whose key starts with it: a name that starts with an accent or a quote is always among them."""
    return [line for line in lines if line[0].lower() == initial or not "A" <= line[0] <= "Z"]


def _parsed(state: str, lines: list[str]) -> dict[str, list[Community]]:
    found: dict[str, list[Community]] = {}
    for name, _, kind, lat, lon in csv.reader(lines):
        found.setdefault(name_key(name), []).append(Community(name, state, kind, float(lat), float(lon)))
    return found


def split_state(text: str) -> tuple[str, str]:
    """'Milwaukee, WI' or 'Milwaukee WI' as name and state; the state is empty if none is given."""
    match = re.fullmatch(r"(.+?)\s*,\s*([^,]+)|(.+)\s+(\w\w)", text.strip())
    state = state_code(match[2] or match[4]) if match else ""
    return (match[1] or match[3], state) if match and state in STATE_NAMES else (text.strip(), "")


@lru_cache(maxsize=4096)
def named(community: str, state: str) -> tuple[Community, ...]:
    """Every place of that name in the state, or in the country if no state is known."""
    name, named_state = split_state(community)
    key = name_key(name)
    codes = [state or named_state] if state or named_state else STATE_NAMES
    tables = [_with_initial(code, key[:1]) for code in codes]
    return tuple(place for table in tables for place in table.get(key) or table.get(key + "city") or ())


def search(text: str, most: int = 12) -> list[Community]:
    """Places whose name starts with the text: exact names first, and the most populous first among them."""
    name, state = split_state(text)
    found = _starting_with(name, state) if state else []
    return (found or _starting_with(text.split(",")[0], ""))[:most]


@lru_cache(maxsize=1)
def _populations(initial: str) -> dict[tuple[str, str, float], int]:
    """By name, state and latitude, for the places with that initial. They are GeoNames's, and only rank a search."""
    lines = (RESOURCES / "geo" / "populations.csv").read_text(encoding="utf-8").splitlines()[1:]
    return {(name, state, float(lat)): int(count) for name, state, lat, count in csv.reader(_from(initial, lines))}


def _starting_with(name: str, state: str) -> list[Community]:
    start = name_key(name)
    populations = _populations(start[:1])
    ranked = [
        (key != start, -populations.get((*place[:2], place.lat), 0), _KIND_ORDER.get(place.kind, 1), place)
        for code in ([state] if state else STATE_NAMES)
        for key, places in _with_initial(code, start[:1]).items()
        if start and key.startswith(start)
        for place in places
    ]
    return [place for *_, place in sorted(ranked)]
