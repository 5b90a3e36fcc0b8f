"""A station or a site from the named text fields of one row, whether of a file or of a layer."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any, Callable

from ..core import communities
from ..core.errors import InputError, quoted
from ..core.proposal import Proposal, claims_from_text
from ..core.station import UNKNOWN_CHANNEL, Station, Trace
from ..core.vocabulary import ALLOTMENT, AUXILIARY, FM, FM_SERVICES, INACTIVE, LICENSED, PERMIT, SITE, TV_SERVICES
from . import values
from .reading import NotWantedError

Fields = Mapping[str, str]
Remark = Callable[[str], object]


@lru_cache(maxsize=8192)
def tuning(raw_service: str, raw_channel: str, raw_frequency: str, raw_class: str) -> tuple[str, int, str]:
    """Service, channel and class."""
    if values.text(raw_service).upper() == "AM":
        raise NotWantedError("An AM station.")
    channel, suffix = values.channel(raw_channel)
    if channel is None or channel >= 200:  # a TV frequency adds nothing to its channel
        if channel is None and values.is_tv_service(raw_service):
            raise InputError("A TV station needs its RF channel.")
        by_frequency, frequency_suffix = values.channel(raw_frequency, is_frequency=True)
        if channel and by_frequency and channel != by_frequency:
            raise InputError(f"Channel {channel} is not the frequency {quoted(raw_frequency)}.")
        channel, suffix = channel or by_frequency, suffix or frequency_suffix
    if channel is None:
        raise InputError("The channel or frequency is missing.")
    station_class, suffix = values.station_class(raw_class), values.station_class(suffix)
    if suffix and station_class not in ("", suffix):
        raise InputError(f"The channel says Class {suffix}, but the class is {quoted(raw_class)}.")
    service = values.service(raw_service, channel, station_class or suffix)
    return service, channel, "" if service in TV_SERVICES else station_class or suffix


def row_tuning(fields: Fields) -> tuple[str, int, str]:
    get = fields.get
    return tuning(get("service") or get("band", ""), get("channel", ""), get("frequency", ""), get("class", ""))


_DETAILS: dict[str, Callable[[str], Any]] = {
    "facility_id": values.facility_id,
    "zone": values.zone,
    "point_kind": values.point_kind,
    "reading_service": values.flag,
    **dict.fromkeys(("erp_kw", "vertical_erp_kw"), partial(values.amount, "kw")),
    **dict.fromkeys(("haat_m", "vertical_haat_m"), partial(values.amount, "m")),
    "contour_km": partial(values.amount, "km"),
}


def _details(fields: Fields, remark: Remark) -> dict[str, Any]:
    """A station with one unreadable detail is kept without it: dropping the station could clear a site."""
    found = {}
    for name, read in _DETAILS.items():
        if fields.get(name):
            try:
                found[name] = read(fields[name])
            except InputError as error:
                remark(f"{error} The station was kept without its {name}.")
    return found


def station(fields: Fields, lat: float, lon: float, remark: Remark) -> Station:
    get, text = fields.get, values.text
    service, channel, station_class = row_tuning(fields)
    raw_service, raw_status = get("service", ""), get("status", "")
    status, known = values.status(raw_status, raw_service)
    if not known:
        remark(f"The status {quoted(raw_status)} is of unknown meaning, so the record is protected.")
    state, detail = values.state(get("state", "")), _details(fields, remark).get
    erp_kw, vertical_kw = detail("erp_kw"), detail("vertical_erp_kw")
    contour_km = detail("contour_km") if service in FM_SERVICES else None
    return Station(
        lat,
        lon,
        service,
        channel,
        text(get("call_sign", "")),
        detail("facility_id"),
        station_class,
        detail("zone", ""),
        status,
        text(get("community", "")),
        state,
        values.country(get("country", ""), state),
        max(erp_kw or 0.0, vertical_kw) if vertical_kw else erp_kw,
        detail("haat_m") or detail("vertical_haat_m") or detail("haat_m"),
        text(get("file_number", "")),
        detail("point_kind", SITE),
        contour_km if contour_km and contour_km > 0 else None,
        _fcc_code(get("fcc_service", ""), raw_service, service),
        _fcc_code(get("fcc_status", ""), raw_status, status),
        text(get("licensee", "")),
        detail("reading_service", False),
        sys.intern(get("source", "")),
    )


@lru_cache(maxsize=1024)
def _fcc_code(kept: str, raw: str, word: str) -> str:
    """The code as it came, unless it was our own word already."""
    code = values.text(kept or raw).upper()
    return "" if not kept and code == word.upper() else code


def trace(fields: Fields, point: tuple[float, float] | None, where: str) -> Trace:
    """Without a position of its own, a record is taken to be at its community."""
    channels: set[int | None] = set()
    for name in ("channel", "frequency"):
        with contextlib.suppress(InputError):
            channels.add(values.channel(fields.get(name, ""), name == "frequency")[0])
    known = [channel for channel in channels if channel]
    state, community = values.state(fields.get("state", "")), values.text(fields.get("community", ""))
    places = communities.named(community, state) if community and state and not point else ()
    lat, lon = point or (places[0][3:] if len(places) == 1 else (None, None))
    name = values.text(fields.get("call_sign", "")) or where
    return Trace(name, known[0] if len(known) == 1 else UNKNOWN_CHANNEL, lat, lon)


def site(fields: Fields, lat: float, lon: float) -> Proposal:
    """Unlike a station, a site with any unreadable detail is refused: a guess could change its verdict."""
    get, text = fields.get, values.text
    service, channel, station_class = row_tuning(fields)
    return Proposal(
        lat,
        lon,
        service,
        channel,
        station_class if service == FM else "",
        text(get("name", "")) or text(get("call_sign", "")),
        values.zone(get("zone", "")),
        values.facility_id(get("facility_id", "")),
        text(get("community", "")),
        values.state(get("state", "")),
        values.proceeding(get("proceeding", "")),
        values.point_kind(get("point_kind", "")),
        claims_from_text(get("exceptions", "").strip(), channel),
        (get("point_note", ""),) if get("point_note") else (),
    )


def with_defaults(fields: Fields, defaults: Fields) -> Fields:
    """A tower list has no channel of its own, and takes the service, channel and class that the user chose."""
    has_channel = values.text(fields.get("channel", "")) or values.text(fields.get("frequency", ""))
    if has_channel:
        return fields
    return {
        **fields,
        **{name: value for name, value in defaults.items() if value and not values.text(fields.get(name, ""))},
    }


def with_any_channel(fields: Fields) -> Fields:
    """For a channel search, where the service alone is enough."""
    return with_defaults(fields, {"channel": "7" if values.is_tv_service(fields.get("service", "")) else "221"})


def retire_used_allotments(stations: list[Station]) -> list[Station]:
    """An allotment in use gives way to its station, but only if that station is in the data."""
    built = {
        (one.facility_id, one.channel)
        for one in stations
        if one.facility_id and one.status in (LICENSED, PERMIT) and one.service != AUXILIARY
    }
    return [
        one._replace(status=INACTIVE)
        if one.fcc_status == "USE" and one.status == ALLOTMENT and (one.facility_id, one.channel) in built
        else one
        for one in stations
    ]
