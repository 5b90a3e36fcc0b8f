"""Census places. Their points are the Census's own, not the reference points of 73.208 and 73.611."""

from __future__ import annotations

import csv
import re
import unicodedata
from bisect import bisect_left
from functools import cache, lru_cache
from typing import NamedTuple

from .resources import RESOURCES
from .states import STATE_NAMES, state_code

CENSUS_POINT_NOTICE = "This is a Census point: not a transmitter site, nor the rule's reference point."
_ABBREVIATIONS = {b"saint": b"st", b"sainte": b"ste", b"fort": b"ft", b"mount": b"mt"}
_ABBREVIATED = re.compile(rb"(?:%b)(?![a-z0-9])" % b"|".join(_ABBREVIATIONS))
_IGNORED = bytes(code for code in range(128) if not (chr(code).isalnum() or chr(code) == "\n"))
_WITH_STATE = re.compile(r"(?=.*,)(.+?)\s*,\s*([^,]+)|(.+)\s+(\w\w)")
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
    return _keys(name).replace("\n", "")


def _keys(names: str) -> str:
    """Of a name on each line, all at once."""
    plain = (names if names.isascii() else unicodedata.normalize("NFKD", names)).encode("ascii", "ignore").lower()
    return _ABBREVIATED.sub(_abbreviated, plain).translate(None, _IGNORED).decode()


def _abbreviated(found: re.Match[bytes]) -> bytes:
    """Only a whole word is. The pattern could look behind for that, but would then take five times as long."""
    return found[0] if found.string[found.start() - 1 : found.start()].isalnum() else _ABBREVIATIONS[found[0]]


@cache
def _rows_by_state() -> dict[str, str]:
    """Raw lines: most studies need one state, and parsing them all would delay the first."""
    found: dict[str, list[str]] = {}
    for line in (RESOURCES / "geo" / "communities.csv").read_text(encoding="utf-8").splitlines()[1:]:
        found.setdefault(line.split(",", 2)[1], []).append(line)
    return {state: "\n".join(lines) for state, lines in found.items()}


@cache
def _keyed_rows(state: str) -> list[str]:
    """The state's lines, each behind its name's key, in the order of those."""
    lines = _rows_by_state().get(state, "").splitlines()
    keys = _keys("\n".join([line.partition(",")[0] for line in lines])).split("\n")
    return sorted(map(",".join, zip(keys, lines)))


def _keyed_from(state: str, start: str) -> list[tuple[str, Community]]:
    """The places whose key starts so, with their keys. A comma ends a key."""
    rows = _keyed_rows(state)
    first = last = bisect_left(rows, start)
    while last < len(rows) and rows[last].startswith(start):
        last += 1
    cells = [row.split(",") for row in rows[first:last]]
    return [(key, Community(name, state, kind, float(lat), float(lon))) for key, name, _, kind, lat, lon in cells]


@cache
def in_state(state: str) -> dict[str, list[Community]]:
    found: dict[str, list[Community]] = {}
    for key, place in _keyed_from(state, ""):
        found.setdefault(key, []).append(place)
    return found


def _from(initial: str, lines: list[str]) -> list[str]:
    """At least those whose key starts with it: a name that starts with an accent or a quote is always among them."""
    return [line for line in lines if line[0].lower() == initial or not "A" <= line[0] <= "Z"]


def split_state(text: str) -> tuple[str, str]:
    """'Milwaukee, WI' or 'Milwaukee WI' as name and state; the state is empty if none is given."""
    match = _WITH_STATE.fullmatch(text.strip())
    state = state_code(match[2] or match[4]) if match else ""
    return (match[1] or match[3], state) if match and state in STATE_NAMES else (text.strip(), "")


@lru_cache(maxsize=256)
def named(community: str, state: str) -> tuple[Community, ...]:
    """Every place of that name in the state, or in the country if no state is known."""
    name, named_state = split_state(community)
    key = name_key(name)
    codes = [state or named_state] if state or named_state else STATE_NAMES
    found = (_keyed_from(code, f"{key},") or _keyed_from(code, f"{key}city,") for code in codes)
    return tuple([place for places in found for _, place in places])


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
        for key, place in (_keyed_from(code, start) if start else ())
    ]
    return [place for *_, place in sorted(ranked)]
