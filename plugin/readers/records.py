"""A station or a site from the named text fields of one row, whether of a file or of a layer."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Mapping
from functools import partial
from typing import Any, Callable

from ..core import call_signs, communities
from ..core.channels import FM_CHANNELS, band_of, tv_lower_megahertz
from ..core.errors import InputError, quoted
from ..core.proposal import Proposal, claims_from_text
from ..core.states import STATE_NAMES
from ..core.station import UNKNOWN_CHANNEL, Station, Trace
from ..core.vocabulary import DTV, FM, FM_CLASSES, FM_SERVICES, LPFM, SITE, TV, TV_SERVICES, US
from . import antennas, services, site_details, values
from .allotments import retire_used_allotments as retire_used_allotments
from .contour_join import with_contour_checked
from .errors import NotWantedError
from .memo import remembered

Fields = Mapping[str, str]
Remark = Callable[[str], object]
_TV_KINDS = ("TV", "DT", "DTV", "LPTV")  # as a column of classes may have them
_KEPT = "{} The {} was kept without its {}."


@remembered
def tuning(raw_service: str, raw_channel: str, raw_frequency: str, raw_class: str) -> tuple[str, int, str]:
    """The service, channel and class that a row's cells give. Raises InputError if they contradict each other."""
    if services.named(raw_service) == (services.AM,):
        raise NotWantedError("An AM station.")
    channel, suffix = values.channel(raw_channel)
    if channel is None or channel in FM_CHANNELS:
        kind = raw_service or (raw_class if raw_class.strip().upper() in _TV_KINDS else "")
        by_frequency, frequency_suffix = _by_frequency(kind, raw_frequency, channel is None)
        if by_frequency and by_frequency < 14 and not kind and values.station_class(raw_class) in FM_CLASSES:
            raise InputError(f"{quoted(raw_frequency)} is a TV frequency, but {quoted(raw_class)} is an FM class.")
        if channel and by_frequency and channel != by_frequency:
            raise InputError(f"Channel {channel} is not the frequency {quoted(raw_frequency)}.")
        channel, suffix = channel or by_frequency, suffix or frequency_suffix
    elif not is_tv_frequency_of(channel, raw_frequency):
        raise InputError(f"Channel {channel} is not the frequency {quoted(raw_frequency)}.")
    if channel is None:
        is_tv = values.is_tv_service(raw_service)
        raise InputError("A TV station needs its RF channel." if is_tv else "The channel or frequency is missing.")
    station_class, suffix = values.station_class(raw_class), values.station_class(suffix)
    if suffix and station_class not in ("", suffix):
        raise InputError(f"The channel says Class {suffix}, but the class is {quoted(raw_class)}.")
    service = values.service(raw_service, channel, station_class or suffix)
    return service, channel, "" if service in TV_SERVICES else station_class or suffix


def _by_frequency(raw_service: str, raw: str, stands_alone: bool) -> tuple[int | None, str]:
    megahertz, tv_channel = values.megahertz(raw), values.tv_channel(raw)
    if stands_alone and values.is_tv_service(raw_service):
        return tv_channel, ""
    try:
        return values.channel(raw, is_frequency=True)
    except NotWantedError:
        if not stands_alone:  # a translator listed with the frequency of the AM station that it carries
            return None, ""
        if services.band_of(raw_service) and not services.is_band(raw_service):
            raise InputError(f"{quoted(raw)} is an AM frequency, but the service is {quoted(raw_service)}.") from None
        raise
    except InputError:
        is_tv = megahertz >= tv_lower_megahertz(14) or values.is_vhf_television(megahertz)
        if stands_alone and tv_channel and is_tv and "MHZ" in raw.upper():
            return tv_channel, ""
        is_other_service = values.text(raw_service) and not services.is_service(raw_service)
        is_outside = megahertz and not tv_channel and not 76 <= megahertz <= 109
        if stands_alone and is_outside and (is_other_service or 162.4 <= megahertz <= 162.55):  # weather radio
            raise NotWantedError("Neither an FM nor a TV station.") from None
        raise


def is_tv_frequency_of(channel: int, raw: str) -> bool:
    """Whether a frequency fits a TV channel, edges included. A figure outside the broadcast bands fits any."""
    megahertz = values.megahertz(raw)
    is_broadcast = values.tv_channel(raw) or 88 <= megahertz <= 108
    return not is_broadcast or megahertz == channel or 0 <= megahertz - tv_lower_megahertz(channel) <= 6


def row_tuning(fields: Fields) -> tuple[str, int, str]:
    get = fields.get
    service = get("service")
    if not service:
        service = get("band", "")
        service = DTV if services.named(service) == (TV,) else service  # as a band, TV does not mean analog
    return tuning(service, get("channel", ""), get("frequency", ""), get("class", ""))


_DETAILS: dict[str, Callable[[str], Any]] = {
    "facility_id": values.facility_id,
    "zone": values.zone,
    "point_kind": values.point_kind,
    "reading_service": values.flag,
    "asrn": site_details.asrn,
    "contour_protection": antennas.contour_protection,
    **dict.fromkeys(("erp_kw", "vertical_erp_kw"), partial(values.amount, "kw")),
    **dict.fromkeys(("haat_m", "vertical_haat_m"), partial(values.amount, "m")),
    "contour_km": partial(values.amount, "km"),
}


def _details(fields: Fields, remark: Remark) -> dict[str, Any]:
    """A station's optional fields. An unreadable one is left out, since dropping the station could clear a site."""
    found = {}
    for name, read in _DETAILS.items():
        if fields.get(name):
            try:
                found[name] = read(fields[name])
            except InputError as error:
                remark(_KEPT.format(error, "station", name))
    return found


def station(fields: Fields, lat: float, lon: float, remark: Remark) -> Station:
    get, text = fields.get, values.text
    service, channel, station_class = row_tuning(fields)
    if "bare_power" in fields:  # only its call sign shows that the service is right, and the unit wrong
        by_call = call_signs.service_of(text(get("call_sign", "")), channel)
        fields = antennas.with_low_power_in_watts(fields, by_call or "", remark)
    raw_service, raw_status = get("service", ""), get("status", "")
    status, known = values.status(raw_status, raw_service)
    if not known:
        remark(f"The status {quoted(raw_status)} is of unknown meaning, so the record is protected.")
    state, detail = values.state(get("state", "")), _details(fields, remark).get
    erp_kw, vertical_kw = detail("erp_kw"), detail("vertical_erp_kw")
    haat_m, vertical_m = detail("haat_m"), detail("vertical_haat_m")
    contour_km = detail("contour_km") if service in FM_SERVICES else None
    record = Station(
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
        max(haat_m, vertical_m) if haat_m and vertical_m else vertical_m or haat_m,
        text(get("file_number", "")),
        detail("point_kind", SITE),
        contour_km if contour_km and contour_km > 0 else None,
        _fcc_code(get("fcc_service", ""), raw_service, service),
        _fcc_code(get("fcc_status", ""), raw_status, status),
        text(get("licensee", "")),
        detail("reading_service", False),
        sys.intern(get("source", "")),
        contour_protection=detail("contour_protection"),
        lms_id=text(get("lms_id", "")).lower(),
        asrn=detail("asrn", ""),
        fcc_contour=text(get("fcc_contour", "")),
        **antennas.details(fields, lambda name, error: remark(_KEPT.format(error, "station", name)), False),
    )
    return with_contour_checked(record, remark)


@remembered
def _fcc_code(kept: str, raw: str, word: str) -> str:
    """The FCC's code for a service or status as the row gave it; empty if the row used our own word."""
    code = values.text(kept or raw).upper()
    return "" if not kept and code == word.upper() else code


def trace(fields: Fields, point: tuple[float, float] | None, where: str) -> Trace:
    """What is known of a row that cannot be read. With no position of its own, it is placed at its community."""
    channels: set[int | None] = set()
    for name in ("channel", "frequency"):
        with contextlib.suppress(InputError):
            channels.add(values.channel(fields.get(name, ""), name == "frequency")[0])
    known = [channel for channel in channels if channel]
    state, community = values.state(fields.get("state", "")), values.text(fields.get("community", ""))
    state = state if state in STATE_NAMES and values.country(fields.get("country", ""), "") == US else ""
    places = communities.named(community, state) if community and state and not point else ()
    lat, lon = point or ((places[0].lat, places[0].lon) if len(places) == 1 else (None, None))
    name = values.text(fields.get("call_sign", "")) or where
    if len(known) == 1:
        return Trace(name, known[0], lat, lon, "" if point else state)
    bands = {*map(band_of, known), services.band_of(fields.get("service") or fields.get("band", ""))} - {""}
    return Trace(name, UNKNOWN_CHANNEL, lat, lon, "" if point else state, bands.pop() if len(bands) == 1 else "")


def site(fields: Fields, lat: float, lon: float) -> Proposal:
    """Unlike a station, a site with any unreadable detail is refused: a guess could change its verdict.

    Its antenna, its structure and its request of 73.215 are the exceptions, since no spacing rests on those.
    """
    get, text = fields.get, values.text
    notices = [fields["point_note"]] if get("point_note") else []

    service, channel, station_class = row_tuning(fields)
    fields = antennas.with_low_power_in_watts(fields, service, notices.append)

    def leave_out(name: str, error: InputError) -> None:
        notices.append(_KEPT.format(error, "site", name))

    horizontal = {**fields, "vertical_erp_kw": ""} if get("vertical_erp_kw") else fields  # a site keeps both ERPs
    details = {**antennas.details(horizontal, leave_out, True), **site_details.details(fields, leave_out)}
    try:
        is_requested = bool(antennas.contour_protection(get("contour_protection", "")))
    except InputError as error:
        is_requested = False
        notices.append(f"{error} The site was taken not to request it.")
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
        tuple(notices),
        contour_protection=is_requested,
        **details,
    )


def with_defaults(fields: Fields, defaults: Fields) -> Fields:
    """A site's fields with each empty one filled from `defaults`, unless the rest of the row speaks against it."""
    wanted = {name: value for name, value in defaults.items() if value and not values.text(fields.get(name, ""))}
    if not wanted:
        return fields
    own = values.text(fields.get("channel", "")) or values.text(fields.get("frequency", ""))
    try:
        channel, suffix = values.channel(own)
    except InputError:
        channel, suffix = values.tv_channel(own), ""
    own_class = suffix or values.station_class(fields.get("class", ""))
    if own:
        # A row with a channel of its own may be any station's, so it does not take the facility id either.
        wanted = {name: wanted[name] for name in ("service", "class") if name in wanted}
        is_of_band = channel and services.band_of(wanted.get("service", "")) == band_of(channel)
        if not is_of_band or (wanted.get("service") == LPFM and own_class in FM_CLASSES):
            wanted.pop("service", None)
    is_full_service = services.named(wanted.get("service") or values.text(fields.get("service", "")) or FM)[:1] == (FM,)
    if suffix or not is_full_service or (own and channel not in FM_CHANNELS):
        wanted.pop("class", None)
    return {**fields, **wanted} if wanted else fields


def with_any_channel(fields: Fields) -> Fields:
    """A site's fields with a stand-in channel if it has none: a channel search needs only the service."""
    return with_defaults(fields, {"channel": "7" if values.is_tv_service(fields.get("service", "")) else "221"})
