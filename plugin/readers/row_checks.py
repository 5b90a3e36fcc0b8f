"""A station's row checked against itself: position against state and country, channel against frequency, call sign
against service. What the row leaves in doubt is said, and traced to the other place or channel."""

from __future__ import annotations

import math
import re

from ..core import call_signs, communities, countries, geography
from ..core.channels import FM_CHANNELS, TV_CHANNELS
from ..core.coordinates import FarAwayError
from ..core.distance import distance_km
from ..core.errors import InputError, quoted
from ..core.states import STATE_NAMES
from ..core.station import Station, Trace
from ..core.vocabulary import (
    CANADA,
    CLASS_A,
    DTV,
    FM,
    FM_CLASSES,
    FM_TRANSLATOR,
    LPTV,
    MEXICO,
    SERVICE_NAMES,
    TV,
    US,
    country_name,
)
from . import records, service_checks, services, values
from .memo import remembered
from .records import Fields, Remark

# A transmitter must serve its community, but may stand across a state line from it, or on a far mountain.
FAR_FROM_STATE_KM, _FAR_FROM_COMMUNITY_KM = 100.0, 160.0
FAR_FROM_OWN_FIELDS_KM = 1.0  # more than any datum shift, or rounding to two decimals
FAR_AWAY = "A station far from the United States."
_OVER_THE_BORDER_KM = 25.0
_CELL_REACH_KM = 80.0  # from the middle of a one-degree cell to its corner
_NATIONAL_ROWS = 5000
_SAME_DEGREE = 0.35
_NEIGHBOURS = (US, CANADA, MEXICO)


class Checker:
    """Builds stations from rows and checks them. Where one may really be elsewhere, it adds a trace to `doubts`."""

    def __init__(self, doubts: list[Trace], fcc_rows: int = 0) -> None:
        """`fcc_rows` is the size of a table in one of the FCC's own layouts, whose communities are not checked. In a
        national one only gross faults are looked for, since the outlines would double the time of its import."""
        self.doubts, self._is_fcc, self._is_national = doubts, fcc_rows > 0, fcc_rows > _NATIONAL_ROWS

    def station(self, fields: Fields, lat: float, lon: float, remark: Remark) -> Station:
        if "call_sign" not in fields and "name" in fields:
            fields = {**fields, "call_sign": fields["name"]}
        if service_checks.is_am(fields) and service_checks.is_on_fm(fields):
            remark("The row says AM but has an FM channel, and was taken as FM.")
            own = fields.get("service", "")
            fields = {**fields, "band": FM, "service": own if services.band_of(own) else ""}
        listed = _virtual_channel(fields)
        if listed:
            fields = {**fields, "channel": str(values.tv_channel(fields["frequency"]))}
        station = records.station(fields, lat, lon, remark)
        station = self._served(self.placed(station, fields.get("country", ""), remark), fields, remark)
        if listed:
            reason = f"It is listed on channel {listed}, but its frequency is that of channel {station.channel}."
            self.doubt(station, reason, remark, channel=listed)
        return station

    def doubt(self, station: Station, reason: str, remark: Remark, **other: object) -> None:
        """Remarks on a station, and traces it to the `other` channel or position that it may really have."""
        remark(f"{station.name}: {reason}")
        trace = Trace(station.name, station.channel, station.lat, station.lon, reason=reason)
        self.doubts.append(trace._replace(**other))  # type: ignore[arg-type]

    def _served(self, station: Station, fields: Fields, remark: Remark) -> Station:
        stated = values.text(fields.get("service", ""))
        if stated and self._is_fcc:
            return station
        if stated and station.service not in (FM, TV, DTV):
            return self._checked_secondary(station, fields, remark)
        by_call = call_signs.service_of(station.call_sign, station.channel)
        if by_call == LPTV and fields.get("low_power_calls") and not stated:
            remark("A low-power call sign was taken as Class A, since the list seems to hold no other low-power TV.")
            return station._replace(service=CLASS_A)
        if by_call and by_call != station.service:
            is_stated_tv = station.service != FM and stated and not services.is_band(stated)
            if station.station_class in FM_CLASSES or is_stated_tv:
                remark(
                    f"The call sign has the form of {SERVICE_NAMES[by_call]}, but the row's service or class says "
                    f"{SERVICE_NAMES[station.service]}, which was used."
                )
                return station
            remark(f"The service was taken from the form of the call sign: {SERVICE_NAMES[by_call]}.")
            return station._replace(service=by_call)
        may_be_translator = station.service == FM and station.station_class == "D" and US in station.country.split("/")
        if may_be_translator and (by := service_checks.calls_it_translator(fields)):
            remark(f"A Class D record was taken as a translator, because of {by}.")
            return station._replace(service=FM_TRANSLATOR)
        if not (stated or by_call or station.station_class == "LP1"):
            kind = "full-service FM" if station.channel in FM_CHANNELS else "full-power digital TV"
            remark(f"No service is given, so the station was taken as {kind}.")
            if may_be_translator:  # a translator is often listed under the call sign of what it carries
                self.doubt(station, "It is of Class D with no service given, so it may be a translator.", remark)
        return station

    def _checked_secondary(self, station: Station, fields: Fields, remark: Remark) -> Station:
        stated = values.text(fields["service"])
        if against := service_checks.against_secondary(station, stated):
            remark(
                f"The service is given as {quoted(stated)}, but the station {against}. It was taken as full-service."
            )
            return service_checks.as_full_service(station)
        if reason := service_checks.reason_to_doubt(station, fields):
            self.doubt(station, reason, remark)
        return station

    def placed(self, station: Station, raw_country: str, remark: Remark) -> Station:
        """The station with its country settled. It is doubted if the rest of its row puts it elsewhere."""
        lat, lon, state = station.lat, station.lon, station.state
        if self._is_national and raw_country and (station.country != US or _is_in_box(state, lat, lon)):
            return station
        is_stated = bool(values.text(raw_country))
        claimed = station.country if is_stated else call_signs.country_of(station.call_sign)
        is_home = _is_inland(state, math.floor(lat), math.floor(lon)) or (
            is_stated and geography.state_at(lat, lon) == state
        )
        if not (is_home and station.country == US):
            country = _checked_country(station, remark) if is_stated else _found_country(station, remark)
            station = station if country == station.country else station._replace(country=country)
        if state in STATE_NAMES and US in station.country.split("/"):
            if not is_home and geography.state_distance_km(state, lat, lon, FAR_FROM_STATE_KM) is None:
                self._doubt_place(station, f"Its position is far from its state, {STATE_NAMES[state]}.", remark)
            elif not self._is_fcc and station.community:
                self._check_community(station, remark)
        elif "/" in station.country and not is_stated and _is_far_from_province(station):
            self.doubt(station, f"Its position is far from {quoted(state)}.", remark, lat=None, lon=None)
        elif not self._is_fcc and _is_outside(claimed, station):
            field = "country" if is_stated else "call sign"
            reason = f"Its {field} is of {country_name(claimed)}, but its position is not."
            self.doubt(station, reason, remark, lat=None, lon=None)
        return station

    def _check_community(self, station: Station, remark: Remark) -> None:
        places = communities.named(station.community, station.state)
        km = min((distance_km(station.lat, station.lon, one.lat, one.lon) for one in places), default=0)
        # The Census lacks many villages whose name a town elsewhere bears. A slip leaves one coordinate as it was.
        is_slip = any(min(abs(one.lat - station.lat), abs(one.lon - station.lon)) < _SAME_DEGREE for one in places)
        if km > _FAR_FROM_COMMUNITY_KM and is_slip and any(one.kind in ("city", "town", "village") for one in places):
            self._doubt_place(station, f"Its position is {km:.0f} km from its community, {places[0].label}.", remark)

    def _doubt_place(self, station: Station, reason: str, remark: Remark) -> None:
        places = communities.named(station.community, station.state) if station.community else ()
        lat, lon = (places[0].lat, places[0].lon) if len(places) == 1 else (None, None)
        self.doubt(station, reason, remark, lat=lat, lon=lon, state=station.state)


def _virtual_channel(fields: Fields) -> int | None:
    """A row's TV channel if its frequency is another channel's, which shows the listed one to be virtual."""
    if "channel" not in fields or not values.tv_channel(fields.get("frequency", "")):
        return None
    channel = values.channel(fields["channel"])[0]
    is_belied = channel and channel in TV_CHANNELS and not records.is_tv_frequency_of(channel, fields["frequency"])
    return channel if is_belied else None


def _is_in_box(state: str, lat: float, lon: float) -> bool:
    if state not in STATE_NAMES:
        return True
    south, north, west, east = geography.state_box(state)
    return south - 0.5 < lat < north + 0.5 and west - 0.5 < lon < east + 0.5


@remembered
def _is_inland(state: str, lat: int, lon: int) -> bool:
    """Whether all of a one-degree cell is near enough to the state, and no border runs through it."""
    middle = lat + 0.5, lon + 0.5
    if state not in STATE_NAMES or geography.state_at(*middle) != state or state in ("VI", "PR"):
        return False
    return not any(countries.is_near_border(country, *middle, _CELL_REACH_KM) for country in (CANADA, MEXICO))


def _found_country(station: Station, remark: Remark) -> str:
    country = countries.settled(station.lat, station.lon, station.state, station.call_sign)
    name = country_name(country)
    if "/" in country:
        remark(f"No country is given, and the row does not settle it: {name}. Each one's rules are applied.")
    elif country != US:
        remark(f"No country is given. By position, state and call sign the station is in {name}.")
    return country


def _checked_country(station: Station, remark: Remark) -> str:
    stated, point = station.country, (station.lat, station.lon)
    if "/" in stated or (stated == US and geography.state_at(*point)):
        return stated
    if stated in (CANADA, MEXICO) and countries.is_near_border(stated, *point, _OVER_THE_BORDER_KM):
        return stated
    inside = geography.region_at("countries", *point)
    if inside == stated or (stated == US and inside not in (CANADA, MEXICO)):
        return stated
    placed = countries.at(*point)
    if stated in placed or not placed or not set(placed) <= set(_NEIGHBOURS):
        return stated
    if stated not in _NEIGHBOURS and station.state in ("BV", "BW"):  # the FCC's codes for the British Virgin Islands
        return stated
    country = countries.joined([*placed, *([stated] if stated in _NEIGHBOURS else [])])
    name = country_name(country)
    remark(f"The country is given as {quoted(stated)}, but the position is not there. Judged as {name}.")
    return country


def _is_outside(country: str, station: Station) -> bool:
    """Whether a station lies outside the country that its row claims, with no state or province to bear it out."""
    if country not in _NEIGHBOURS or country == station.country or station.call_sign.upper() == "VAC":
        return False
    placed = countries.at(station.lat, station.lon)
    return bool(placed) and country not in placed and not set(placed) & set(countries.with_region(station.state))


def _is_far_from_province(station: Station) -> bool:
    named = countries.with_region(station.state)
    if not named or set(named) & set(countries.at(station.lat, station.lon)):
        return False
    return not any(countries.is_near_border(one, station.lat, station.lon, FAR_FROM_STATE_KM) for one in named)


def is_plainly_far(fields: Fields, error: InputError) -> bool:
    """Whether coordinates that are far from here are meant so, and are no slip of the hand."""
    if not isinstance(error, FarAwayError) or not (error.lat and error.lon):
        return False
    country, state = values.text(fields.get("country", "")), values.state(fields.get("state", ""))
    call = values.text(fields.get("call_sign", ""))
    if country and set(values.country(country, "").split("/")) & set(_NEIGHBOURS):
        return False
    if country and not (state in STATE_NAMES and call_signs.country_of(call)):
        return True
    if countries.with_region(state) or call_signs.country_of(call):
        return False
    is_foreign_call = re.fullmatch(r"(?!NEW|VAC|TBD|[DKW])\d?[A-Z][A-Z\d]{2,5}(-\w+)?", call)
    # One wrong figure leaves the other coordinate as it should be.
    is_all_wrong = not (17 <= abs(error.lat) <= 180 or 64 <= abs(error.lon) <= 180)
    return bool(is_foreign_call or is_all_wrong or -17 < error.lat < 0)
