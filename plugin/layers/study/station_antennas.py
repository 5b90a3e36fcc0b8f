"""What the user has entered of stations' antennas. The station data itself is never changed."""

from __future__ import annotations

from typing import Any

from ...core.contours.antenna import Antenna
from ...core.station import Station
from ...readers import antennas
from ..compat import as_text
from .document import STATION_ANTENNAS, Document, Entry, entry

HEIGHTS = ("height_agl_m", "rcamsl_m", "haat_m")


def identity_of(station: Station) -> Entry:
    """A record on another channel or at another site has another antenna; a new call sign alone changes nothing."""
    known_by = ("facility_id", station.facility_id) if station.facility_id else ("call_sign", station.name)
    facts = [known_by, ("channel", station.channel), ("status", station.status)]
    return entry(facts, (round(station.lat, 5), round(station.lon, 5)))


def _entry_of(document: Document, station: Station) -> Entry | None:
    wanted = identity_of(station)
    rows = document.entries(STATION_ANTENNAS)
    return next(
        (one for one in rows if one.point == wanted.point and wanted.values.items() <= one.values.items()), None
    )


def entered(document: Document, station: Station) -> Antenna:
    found = _entry_of(document, station)
    antenna = antennas.antenna({name: as_text(value) for name, value in found.values.items()}) if found else Antenna()
    return (
        antenna if antenna.pattern or (found and "directional" in found.values) else antenna._replace(directional=None)
    )


def with_entered(document: Document, station: Station, antenna: Antenna) -> Document:
    """An empty antenna takes the station back to its record."""
    old = _entry_of(document, station)
    values = {
        **{name: getattr(antenna, name) for name in ("erp_kw", *HEIGHTS)},
        "pattern": antenna.pattern and antenna.pattern.text,
        "rotation": antenna.rotation or None,
        "directional": 0 if antenna.directional is False and station.directional else None,
    }
    identity = identity_of(station)
    new = identity.changed({"call_sign": station.name, **values}, identity.point)
    is_empty = all(value is None for value in values.values())
    rows = document.entries(STATION_ANTENNAS)
    placed = [new if one is old else one for one in rows] if old else [*rows, new]
    return document.with_entries(STATION_ANTENNAS, [one for one in placed if not (is_empty and one is new)])


def as_studied(document: Document, station: Station) -> Station:
    """The record, with whatever was entered in place of its own power, heights or pattern."""
    own = entered(document, station)
    changes: dict[str, Any] = {} if own.erp_kw is None else {"erp_kw": own.erp_kw}
    if own.has_height:
        changes.update({name: getattr(own, name) for name in HEIGHTS})
    if own.pattern:
        changes.update(directional=True, pattern=own.pattern.text, rotation=own.rotation)
    elif own.directional is False:
        changes.update(directional=False, pattern="", rotation=0.0)
    return station._replace(**changes) if changes else station
