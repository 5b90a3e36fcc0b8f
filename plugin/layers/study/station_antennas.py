"""What the user has entered of stations' antennas. The station data itself is never changed.

Each part of an entry holds only while the record says of that part what it said then. After that it is set aside.
So is the whole entry once its station has another site, channel, status or file number.
"""

from __future__ import annotations

import json
from typing import Any

from ...core.contours.antenna import HEIGHT_FIELDS, HEIGHT_TITLES, Antenna
from ...core.distance import distance_km
from ...core.station import Station
from ...core.stations import Stations
from ...core.vocabulary import TEMPORARY
from ...readers import antennas
from ..compat import as_text
from ..editable import ANALOG as ANALOG
from ..editable import DIGITAL as DIGITAL
from ..editable import STATION_PARTS, Answer, EditablePart, part_with
from .document import STATION_ANTENNAS, Document, Entry, entry

_FILE = "file_number"
_NO_NAMES = ("NEW", "VACANT", "Unnamed")
_FARTHEST_MOVE_KM = 150.0  # beyond it, a record of the same name is a stranger
_STATUS, _SIGNAL = part_with("contour_protection", STATION_PARTS), part_with("fcc_service", STATION_PARTS)
_UNITS = {"erp_kw": "kW", **{name: f"m {title}" for name, title in HEIGHT_TITLES.items()}}


def identity_of(station: Station) -> Entry:
    """What ties an entry to this record: its channel, status, file and site. A new call sign changes nothing."""
    known_by = ("facility_id", station.facility_id) if station.facility_id else ("call_sign", station.name)
    facts = [known_by, ("channel", station.channel), ("status", station.status), (_FILE, station.file_number)]
    return entry(facts, _site_of(station))


def _site_of(station: Station) -> tuple[float, float]:
    return round(station.lat, 5), round(station.lon, 5)


def _is_for(one: Entry, identity: Entry) -> bool:
    """Whether the entry is for that record. File numbers are compared only if the entry has one."""
    wanted = {name: value for name, value in identity.values.items() if name != _FILE or _FILE in one.values}
    return one.point == identity.point and wanted.items() <= one.values.items()


def _stored(document: Document, station: Station) -> Entry | None:
    wanted = identity_of(station)
    return next((one for one in document.entries(STATION_ANTENNAS) if _is_for(one, wanted)), None)


def _said(station: Station, part: EditablePart) -> str:
    """What the record says of this part, as JSON; empty if it says nothing.

    The figures of a temporary authority never count: what is entered for it is of the licence behind it.
    """
    names = () if station.status == TEMPORARY else part.names
    given = {name: getattr(station, name) for name in names if getattr(station, name) != Station._field_defaults[name]}
    plain = {name: value if isinstance(value, str) else round(float(value), 6) for name, value in given.items()}
    return json.dumps(plain) if plain else ""


def _still_says(station: Station, part: EditablePart, remembered: str) -> bool:
    """Whether the record says of this part what was remembered, in whatever order that was stored."""
    try:
        return bool(json.loads(remembered or "{}") == json.loads(_said(station, part) or "{}"))
    except ValueError:
        return False


def _given(one: Entry | None) -> list[EditablePart]:
    return [part for part in STATION_PARTS if one and any(name in one.values for name in part.names)]


def _outdated(one: Entry | None, station: Station) -> list[EditablePart]:
    values = one.values if one else {}
    return [part for part in _given(one) if not _still_says(station, part, values.get(part.memory, ""))]


def _emptied(parts: list[EditablePart]) -> dict[str, Any]:
    return {name: None for part in parts for name in (*part.names, part.memory)}


def _entry_of(document: Document, station: Station) -> Entry | None:
    """The station's entry, without the parts that are set aside."""
    found = _stored(document, station)
    return found and found.changed(_emptied(_outdated(found, station)), found.point)


def set_aside(document: Document, station: Station, stations: Stations | None = None) -> list[str]:
    """A sentence for each part in which the record has changed since it was entered.

    With the `stations`, here and below, that takes in the entries for a record whose place this one has taken.
    """
    found = _stored(document, station)
    changed = [
        f"The {part.title} that you entered for {station.label}{_figure(found, part)} is not used: "
        "the station data has changed since, and counts instead."
        for part in _outdated(found, station)
        if found
    ]
    return changed + [text for one in _left_to(document, station, stations) for text in _left(document, one, station)]


def _figure(one: Entry, part: EditablePart) -> str:
    return "".join(
        f" ({one.values[name]:g} {_UNITS[name]})" for name in part.names if name in _UNITS and name in one.values
    )


def all_set_aside(document: Document, stations: Stations) -> list[str]:
    """The sentences of `set_aside` for every entry, also for one whose record has been replaced by another."""
    found = []
    for one in document.entries(STATION_ANTENNAS):
        found += [text for record in _records_of(one, stations) for text in set_aside(document, record)]
        successor = _successor(one, stations)
        found += _left(document, one, successor) if successor else []
    return list(dict.fromkeys(found))


def _records_of(one: Entry, stations: Stations) -> list[Station]:
    on_channel = (stations.records[row] for row in stations.on_channel(one.values.get("channel", 0)))
    return [record for record in on_channel if _is_for(one, identity_of(record))]


def _successor(one: Entry, stations: Stations) -> Station | None:
    """The record that has taken the place of the entry's own, if that is gone."""
    present = [] if _records_of(one, stations) else _present_records(one, stations)
    return min(present, key=lambda record: len(_differences(one, record)), default=None)


def _left_to(document: Document, station: Station, stations: Stations | None) -> list[Entry]:
    if stations is None:
        return []
    successors = ((one, _successor(one, stations)) for one in document.entries(STATION_ANTENNAS))
    return [one for one, record in successors if record and identity_of(record) == identity_of(station)]


def _not_entered_again(document: Document, one: Entry, successor: Station) -> list[EditablePart]:
    return [part for part in _given(one) if part not in _given(_entry_of(document, successor))]


def _left(document: Document, one: Entry, successor: Station) -> list[str]:
    return [
        f"The {part.title} that you entered for {successor.label}{_figure(one, part)} is not used: "
        f"the station's record now has another {' and '.join(_differences(one, successor))}."
        for part in _not_entered_again(document, one, successor)
    ]


def _present_records(one: Entry, stations: Stations) -> list[Station]:
    """Today's records of the entry's station: by facility id, else by name, else by site and channel."""
    facility_id, name = one.values.get("facility_id"), one.values.get("call_sign")
    others = [record for record in stations.records if not (facility_id and record.facility_id)]
    return (
        stations.of_facility(facility_id)
        or [record for record in others if record.name == name and _may_have_moved(one, record)]
        or [record for record in others if (record.channel, _site_of(record)) == (one.values.get("channel"), one.point)]
    )


def _may_have_moved(one: Entry, namesake: Station) -> bool:
    is_near = one.point is not None and distance_km(*one.point, *namesake.point) < _FARTHEST_MOVE_KM
    return is_near and namesake.name not in _NO_NAMES


def _differences(one: Entry, station: Station) -> list[str]:
    pairs = {
        "site": (one.point, _site_of(station)),
        "channel": (one.values.get("channel"), station.channel),
        "status": (one.values.get("status"), station.status),
        "file number": (one.values.get(_FILE) or station.file_number, station.file_number or one.values.get(_FILE, "")),
    }
    return [title for title, (was, now) in pairs.items() if was != now] or ["call sign or facility id"]


def with_confirmed(document: Document, station: Station, stations: Stations | None = None) -> Document:
    """The document, with what was set aside for the station in force again over its present record."""
    parts = _outdated(_stored(document, station), station)
    document = _written(document, station, {part.memory: _said(station, part) for part in parts})
    for one in reversed(_left_to(document, station, stations)):  # the latest first, and it prevails
        fields = [name for part in _not_entered_again(document, one, station) for name in part.names]
        document = _with_values(_without(document, [one]), station, {name: one.values.get(name) for name in fields})
    return document


def without_set_aside(document: Document, station: Station, stations: Stations | None = None) -> Document:
    document = _without(document, _left_to(document, station, stations))
    return _written(document, station, _emptied(_outdated(_stored(document, station), station)))


def _without(document: Document, gone: list[Entry]) -> Document:
    kept = [one for one in document.entries(STATION_ANTENNAS) if one not in gone]
    return document.with_entries(STATION_ANTENNAS, kept) if gone else document


def entered(document: Document, station: Station) -> Antenna:
    """The antenna that the user entered for the station, as far as it is in force."""
    found = _entry_of(document, station)
    antenna = antennas.antenna({name: as_text(value) for name, value in found.values.items()}) if found else Antenna()
    return (
        antenna if antenna.pattern or (found and "directional" in found.values) else antenna._replace(directional=None)
    )


def with_entered(document: Document, station: Station, antenna: Antenna) -> Document:
    """The document, with this antenna entered for the station. An empty one takes it back to its record."""
    values = {
        **{name: getattr(antenna, name) for name in ("erp_kw", *HEIGHT_FIELDS)},
        "pattern": antenna.pattern and antenna.pattern.text,
        "rotation": antenna.rotation or None,
        "directional": 0 if antenna.directional is False and station.directional else None,
    }
    return _with_values(document, station, values)


def entered_answer(document: Document, station: Station, part: EditablePart) -> Answer | None:
    """The user's answer to the part's question; None if there is none in force."""
    found = _entry_of(document, station)
    if found is None or part.question is None:
        return None
    answer = tuple(one.read(as_text(found.values.get(one.name))) for one in part.fields)
    return answer if answer in part.question.answers else None


def with_answer(document: Document, station: Station, part: EditablePart, answer: Answer | None) -> Document:
    """The document, with this answer entered for the station. None takes it back to its record."""
    given = {one.name: one.kind(value) for one, value in zip(part.fields, answer or ())}
    return _with_values(document, station, {**dict.fromkeys(part.names), **given})


def entered_protection(document: Document, station: Station) -> bool | None:
    """Whether the user has said that the station is authorized under 73.215."""
    return (entered_answer(document, station, _STATUS) or (None,))[0]


def with_protection(document: Document, station: Station, is_under_215: bool | None) -> Document:
    return with_answer(document, station, _STATUS, None if is_under_215 is None else (is_under_215,))


def entered_signal(document: Document, station: Station) -> tuple[str, str]:
    """A Class A TV station's entered signal: ANALOG and its offset, or DIGITAL. Both are empty if there is none."""
    code, offset = entered_answer(document, station, _SIGNAL) or ("", "")
    return code, offset


def with_signal(document: Document, station: Station, code: str, offset: str) -> Document:
    return with_answer(document, station, _SIGNAL, (code, "" if code == DIGITAL else offset))


def _with_values(document: Document, station: Station, values: dict[str, Any]) -> Document:
    """The document, with these fields entered. A part that is set aside stays so, unless it is given anew."""
    given, aside = entry(values.items(), None).values, _outdated(_stored(document, station), station)
    changes: dict[str, Any] = {}
    for part in (one for one in STATION_PARTS if one.names[0] in values):
        if any(name in given for name in part.names):
            changes.update({name: given.get(name) for name in part.names}, **{part.memory: _said(station, part)})
        elif part not in aside:
            changes.update(_emptied([part]))
    return _written(document, station, changes)


def _written(document: Document, station: Station, values: dict[str, Any]) -> Document:
    old, identity = _stored(document, station), identity_of(station)
    new = (old or identity).changed({"call_sign": station.name, **identity.values, **values}, identity.point)
    is_empty = new.values.keys() <= {"call_sign", _FILE, *identity.values}
    rows = document.entries(STATION_ANTENNAS)
    placed = [new if one is old else one for one in rows] if old else [*rows, new]
    return document.with_entries(STATION_ANTENNAS, [one for one in placed if not (is_empty and one is new)])


def as_studied(document: Document, station: Station) -> Station:
    """The record, with whatever was entered in place of what it says itself."""
    if _entry_of(document, station) is None:
        return station
    own = entered(document, station)
    changes: dict[str, Any] = {} if own.erp_kw is None else {"erp_kw": own.erp_kw}
    if own.has_height:
        changes.update({name: getattr(own, name) for name in HEIGHT_FIELDS})
    if own.pattern:
        changes.update(directional=True, pattern=own.pattern.text, rotation=own.rotation)
    elif own.directional is False:
        changes.update(directional=False, pattern="", rotation=0.0)
    for part in STATION_PARTS:
        if part.question:
            changes.update(zip(part.names, entered_answer(document, station, part) or ()))
    return station._replace(**changes) if changes else station
