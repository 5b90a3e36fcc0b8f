"""Census places. Their points are the Census's own, not the reference points of 73.208 and 73.611."""

from __future__ import annotations

import csv
import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from .reasons import Wording
from .resources import RESOURCES
from .states import STATE_NAMES, state_code

CENSUS_POINT_NOTICE = Wording(
    "census_point", "This is a Census point: not a transmitter site, nor the rule's reference point."
)()
_ABBREVIATIONS = {b"saint": b"st", b"sainte": b"ste", b"fort": b"ft", b"mount": b"mt"}
_ABBREVIATED = re.compile(rb"(?:%b)(?![a-z0-9])" % b"|".join(_ABBREVIATIONS))
_IGNORED = bytes(code for code in range(128) if not (chr(code).isalnum() or chr(code) == "\n"))
_WITH_STATE = re.compile(r"(?=.*,)(.+?)\s*,\s*([^,]+)|(.+)\s+(\w\w)")
_KIND_ORDER = {"city": 0, "CDP": 2, "township": 3}


class ListedCommunity(NamedTuple):
    name: str
    state: str
    kind: str
    lat: float
    lon: float

    @property
    def label(self) -> str:
        return f"{self.name}, {self.state}"


Community = ListedCommunity  # the released name


def name_key(name: str) -> str:
    """The form in which names are compared: without case, accents, spaces or punctuation, and with St for Saint."""
    return _keys(name).replace("\n", "")


def _keys(names: str) -> str:
    """The `name_key` of each line of the text, made in one pass."""
    plain = (names if names.isascii() else unicodedata.normalize("NFKD", names)).encode("ascii", "ignore").lower()
    return _ABBREVIATED.sub(_abbreviated, plain).translate(None, _IGNORED).decode()


def _abbreviated(found: re.Match[bytes]) -> bytes:
    """The abbreviation of a match that is a whole word. A look-behind in the pattern would take five times as long."""
    return found[0] if found.string[found.start() - 1 : found.start()].isalnum() else _ABBREVIATIONS[found[0]]


@cache
def _rows_by_state() -> dict[str, str]:
    """The Census list's raw lines, by state. Most studies need one state, and parsing them all would be slow."""
    found: dict[str, list[str]] = {}
    for line in (RESOURCES / "geo" / "communities.csv").read_text(encoding="utf-8").splitlines()[1:]:
        found.setdefault(line.split(",", 2)[1], []).append(line)
    return {state: "\n".join(lines) for state, lines in found.items()}


@cache
def _rows_by_key(state: str) -> dict[str, str]:
    """The state's raw lines, by their names' keys."""
    lines = _rows_by_state().get(state, "").splitlines()
    keys = _keys("\n".join([line.partition(",")[0] for line in lines])).split("\n")
    found: dict[str, str] = {}
    for key, line in zip(keys, lines):
        found[key] = f"{found[key]}\n{line}" if key in found else line
    return found


def _parsed(lines: str) -> list[ListedCommunity]:
    cells = [line.split(",") for line in lines.splitlines()]  # no name has a comma
    return [ListedCommunity(name, state, kind, float(lat), float(lon)) for name, state, kind, lat, lon in cells]


@cache
def in_state(state: str) -> dict[str, list[ListedCommunity]]:
    return {key: _parsed(lines) for key, lines in _rows_by_key(state).items()}


def _from(initial: str, lines: list[str]) -> list[str]:
    """The lines whose name may have this initial, which any that starts with an accent or a quote may."""
    return [line for line in lines if line[0].lower() == initial or not "A" <= line[0] <= "Z"]


def split_state(text: str) -> tuple[str, str]:
    """'Milwaukee, WI' or 'Milwaukee WI' as name and state; the state is empty if none is given."""
    match = _WITH_STATE.fullmatch(text.strip())
    state = state_code(match[2] or match[4]) if match else ""
    return (match[1] or match[3], state) if match and state in STATE_NAMES else (text.strip(), "")


@lru_cache(maxsize=256)
def named(community: str, state: str) -> tuple[ListedCommunity, ...]:
    """Every place of that name in the state, or in the country if no state is known."""
    name, named_state = split_state(community)
    key = name_key(name)
    codes = [state or named_state] if state or named_state else STATE_NAMES
    tables = map(_rows_by_key, codes if key else ())
    return tuple([place for table in tables for place in _parsed(table.get(key) or table.get(key + "city", ""))])


def search(text: str, most: int = 12) -> list[ListedCommunity]:
    """Places whose name starts with the text: exact names first, and the most populous first among them."""
    name, state = split_state(text)
    found = _starting_with(name, state) if state else []
    return (found or _starting_with(text.split(",")[0], ""))[:most]


@lru_cache(maxsize=1)
def _populations(initial: str) -> dict[tuple[str, str, float], int]:
    """GeoNames's populations of the places with that initial, by name, state and latitude. They only rank a search."""
    lines = (RESOURCES / "geo" / "populations.csv").read_text(encoding="utf-8").splitlines()[1:]
    return {(name, state, float(lat)): int(count) for name, state, lat, count in csv.reader(_from(initial, lines))}


@lru_cache(maxsize=1)
def _with_initial(initial: str) -> list[tuple[str, ListedCommunity]]:
    """The places with that initial, each after its key. All initials at once would take five times the memory."""
    lines = [line for code in STATE_NAMES for line in _from(initial, _rows_by_state().get(code, "").splitlines())]
    return [(name_key(place.name), place) for place in _parsed("\n".join(lines))]


def _starting_with(name: str, state: str) -> list[ListedCommunity]:
    start = name_key(name)
    populations = _populations(start[:1])
    ranked = [
        (key != start, -populations.get((*place[:2], place.lat), 0), _KIND_ORDER.get(place.kind, 1), place)
        for key, place in _with_initial(start[:1])
        if start and key.startswith(start) and state in ("", place.state)
    ]
    return [place for *_, place in sorted(ranked)]
