"""Every list of stations in a JSON document, side by side or one within another."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..core import call_signs
from . import json_files
from .columns.meanings import POSITION_FIELDS, meaning_of
from .files import check_rows
from .json_files import members
from .memo import remembered

_DEEPEST = 8
_WHOLE = frozenset(("position", "tuning"))


class RecordList(NamedTuple):
    name: str
    holder: Any  # the object that holds the list, and may state its CRS
    records: list[Any]
    is_nested: bool = False  # within the records of another


def lists_of(document: Any) -> list[RecordList]:
    """A document's lists of records. The longest comes first, since the user's choice of columns is made on it."""
    longest = json_files.records_of(document)
    found: dict[str, RecordList] = {}
    is_under_names = isinstance(document, dict) and not json_files.has_list(document)
    _gather(longest if is_under_names else document, RecordList("", document, []), {}, found, _DEEPEST)
    lists = [one for one in found.values() if one.records]
    if not (lists and (_has_stations(longest, _DEEPEST) or longest is document or is_under_names)):
        lists.append(RecordList("", document, longest))
    check_rows(sum(len(one.records) for one in lists))
    return sorted(lists, key=lambda one: (one.is_nested, -len(one.records)))


@remembered
def _subjects(names: tuple[str, ...]) -> frozenset[str]:
    fields = (meaning.field for meaning in map(meaning_of, names) if meaning)
    kinds = {"channel": "tuning", "frequency": "tuning", "call_sign": "call"}
    return frozenset("position" if field in POSITION_FIELDS else kinds.get(field, "") for field in fields) - {""}


def _is_feature(item: Any) -> bool:
    return members(item).get("type") == "Feature" or {"attributes", "geometry"} <= set(members(item))


def _is_station(item: Any) -> bool:
    if isinstance(item, list):
        return any(isinstance(cell, str) and call_signs.country_of(cell) for cell in item)
    return _is_feature(item) or bool(_subjects(tuple(members(item))))


def _has_stations(member: Any, depth: int) -> bool:
    """Whether a JSON value holds stations. A lone object needs a call sign, or it may be the query itself."""
    if not depth or not isinstance(member, (list, dict)):
        return False
    if isinstance(member, list):
        return any(_is_station(item) or _has_stations(item, depth - 1) for item in member)
    return _subjects(tuple(member)) > _WHOLE or bool(_branches(member, depth))


def _branches(item: Any, depth: int) -> dict[str, Any]:
    """Of an object's members, those that hold stations."""
    if _is_feature(item):
        item = item.get("properties") or item.get("attributes")
    inner = ((key, value) for key, value in members(item).items() if key not in ("links", "fields", "geometry"))
    return {key: value for key, value in inner if not _are_claims(key, value) and _has_stations(value, depth - 1)}


def _are_claims(key: str, value: Any) -> bool:
    """Whether a member is a site's own `exceptions`, which may name a station and give its position."""
    return key == "exceptions" and isinstance(value, list) and all("kind" in members(one) for one in value)


def _is_tuned(member: Any) -> bool:
    return any("tuning" in _subjects(tuple(members(one))) for one in (member if isinstance(member, list) else [member]))


def _gather(member: Any, place: RecordList, shared: dict[str, Any], found: dict[str, RecordList], depth: int) -> None:
    """Adds the records under `member` to `found`. `shared` is what they inherit, such as a tower's position."""
    is_list = isinstance(member, list)
    for item in member if is_list else [member]:
        branches = _branches(item, depth)
        own = {key: value for key, value in members(item).items() if key not in branches}
        subjects = _subjects((*shared, *own))
        is_whole = subjects > _WHOLE or (is_list and subjects == _WHOLE)
        # One with a channel of its own is a station, unless those below it are merely its sites.
        is_whole |= is_list and "tuning" in subjects and any(map(_is_tuned, branches.values()))
        is_record = is_whole or _is_feature(item) or (is_list and not branches)
        if is_record:
            record = {**shared, **own} if isinstance(item, dict) and not _is_feature(item) else item
            found.setdefault(place.name, place._replace(records=[])).records.append(record)
        # The members of a mere wrapping speak of the reply, and not of each station.
        passed_on = {} if is_record else {**shared, **own} if is_list else shared
        for name, value in branches.items():
            holder = item if {"crs", "spatialReference"} & set(item) else place.holder
            _gather(value, RecordList(name, holder, [], is_record), passed_on, found, depth - 1)
