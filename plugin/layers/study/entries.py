"""The document's entries as the engine's sites and stations, and back."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterable

from ...core.errors import InputError
from ...core.proposal import Proposal, stand_in_tuning
from ...core.station import Station, Trace
from ...core.vocabulary import FM, USER_SOURCE
from ...readers import records, services
from .. import rows, schemas
from ..compat import as_text
from ..editable import SITE_FIELDS
from .document import ADDED_STATIONS, Entry, entry_of

_TUNING = ("service", "channel", "class")
_COLUMN_OF = {"notices": "point_note", **{name: one.column for name, one in SITE_FIELDS.items() if one.column}}


def _fields(one: Entry) -> dict[str, str]:
    return {name: as_text(value) for name, value in one.values.items()}


def _position(one: Entry) -> tuple[float, float]:
    if one.point is None or abs(one.point[0]) > 90 or abs(one.point[1]) > 180:
        raise InputError("It has no position on the globe.")
    return one.point


def site_entry(site: Proposal) -> Entry:
    return entry_of(schemas.SITES, rows.site_row(site))


def has_channel(one: Entry) -> bool:
    return bool(as_text(one.values.get("channel")).strip())


def without_channel(one: Entry) -> Entry:
    """The entry of a site whose channel is still to be chosen. Both fields are empty, so nothing can check it."""
    return one.changed({"channel": None, "class": None}, one.point)


def _with_stand_in(one: Entry) -> Entry:
    if has_channel(one):
        return one
    tuning = stand_in_tuning(next(iter(services.named(as_text(one.values.get("service")))), FM))
    return one.changed({"channel": tuning["channel"], "class": tuning["station_class"]}, one.point)


def awaiting_channel(one: Entry) -> Proposal | None:
    """The site on a stand-in channel, if a channel is all that the entry lacks."""
    with contextlib.suppress(InputError):
        return None if has_channel(one) else site_of(_with_stand_in(one))
    return None


def site_of(one: Entry) -> Proposal:
    return records.site(_fields(one), *_position(one))


def readable_part(one: Entry) -> Proposal:
    """A site made of those fields of a faulty entry that can be read, for the form to show while it is mended."""
    given, point = _fields(_with_stand_in(one)), one.point or (0.0, 0.0)
    fields = {"service": FM, "channel": "240"}
    tunings = [_TUNING, _TUNING[:2], _TUNING[1:], _TUNING[1:2]]
    for names in (*reversed(tunings), *((name,) for name in given if name not in _TUNING)):
        others = {name: value for name, value in fields.items() if "channel" not in names or name not in _TUNING}
        trial = {**others, **{name: given[name] for name in names if name in given}}
        with contextlib.suppress(InputError):
            records.site(trial, *point)
            fields = trial
    return records.site(fields, *point)


def with_site(one: Entry, site: Proposal, chosen: Collection[str] = ()) -> Entry:
    """The entry, changed to hold this site.

    Only fields that differ, or were `chosen` outright, are written: one that cannot be read is not replaced unasked.
    """
    try:
        was = site_of(one)
    except InputError:
        was = readable_part(one)
    columns = {_COLUMN_OF.get(name, name) for name in chosen}
    old, new = (dict(zip(schemas.SITES.columns, rows.site_row(each).values)) for each in (was, site))
    return one.changed(
        {name: value for name, value in new.items() if value != old[name] or name in columns}, site.point
    )


def station_entry(station: Station) -> Entry:
    return entry_of(ADDED_STATIONS, rows.station_row(station))


def stations_of(entries: Iterable[Entry]) -> tuple[list[Station], list[Trace]]:
    """The added stations, and a trace of each that cannot be read, so that no site near it is clear."""
    stations, traces = [], []
    for number, one in enumerate(entries, 1):
        try:
            stations.append(records.station(_fields(one), *_position(one), str)._replace(source=USER_SOURCE))
        except InputError:
            traces.append(records.trace(_fields(one), one.point, f"Added station {number}"))
    return stations, traces
