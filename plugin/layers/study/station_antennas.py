"""What the user has entered of stations' antennas. The station data itself is never changed."""

from __future__ import annotations

from typing import Any

from ...core.contours.antenna import Antenna
from ...core.station import Station
from ...readers import antennas
from ..compat import as_text
from .document import STATION_ANTENNAS, Document, Entry, entry

HEIGHTS = ("height_agl_m", "rcamsl_m", "haat_m")
ANALOG, DIGITAL = "CA", "DC"  # the FCC's codes for Class A TV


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
    values = {
        **{name: getattr(antenna, name) for name in ("erp_kw", *HEIGHTS)},
        "pattern": antenna.pattern and antenna.pattern.text,
        "rotation": antenna.rotation or None,
        "directional": 0 if antenna.directional is False and station.directional else None,
    }
    return _with_values(document, station, values)


def entered_protection(document: Document, station: Station) -> bool | None:
    """Whether the user has said that it is authorized under 73.215."""
    found = _entry_of(document, station)
    return antennas.contour_protection(as_text(found.values.get("contour_protection"))) if found else None


def with_protection(document: Document, station: Station, is_under_215: bool | None) -> Document:
    return _with_values(document, station, {"contour_protection": None if is_under_215 is None else int(is_under_215)})


def entered_signal(document: Document, station: Station) -> tuple[str, str]:
    """Of Class A TV: ANALOG and its offset, or DIGITAL. Both are empty if the user has not said."""
    found = _entry_of(document, station)
    code = found.values.get("fcc_service") if found else ""
    return (code, entered(document, station).offset * (code == ANALOG)) if code in (ANALOG, DIGITAL) else ("", "")


def with_signal(document: Document, station: Station, code: str, offset: str) -> Document:
    return _with_values(document, station, {"fcc_service": code, "offset": offset})


def _with_values(document: Document, station: Station, values: dict[str, Any]) -> Document:
    old, identity = _entry_of(document, station), identity_of(station)
    new = (old or identity).changed({"call_sign": station.name, **values}, identity.point)
    is_empty = new.values.keys() <= {"call_sign", *identity.values}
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
        changes.update({name: getattr(own, name) for name in HEIGHTS})
    if own.pattern:
        changes.update(directional=True, pattern=own.pattern.text, rotation=own.rotation)
    elif own.directional is False:
        changes.update(directional=False, pattern="", rotation=0.0)
    is_under_215, (code, offset) = entered_protection(document, station), entered_signal(document, station)
    if is_under_215 is not None:
        changes["contour_protection"] = is_under_215
    if code:
        changes.update(fcc_service=code, offset=offset)
    return station._replace(**changes) if changes else station
