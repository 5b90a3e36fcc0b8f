"""A proposed site, and what its applicant claims about particular stations."""

from __future__ import annotations

import json
import math
from typing import Any, NamedTuple

from .channels import RESERVED_CHANNELS, band_of, frequency_text
from .contours.antenna import Antenna
from .contours.antenna_fields import (
    NO_HAAT,
    SAME_GROUND_KM,
    antenna_of,
    copied_fields,
    fields_of,
    greatest_erp_kw,
    heights_left_behind,
)
from .distance import distance_km
from .errors import InputError, quoted
from .station import Station
from .vocabulary import ALLOTMENT, APPLICATION, DTV, FM, FM_SERVICES, SERVICE_NAMES, SITE, TV
from .zones import zone_of

_OF_THIS_GROUND: dict[str, Any] = {"ground_m": None, "asrn": "", "structure_m": None, "occupied_floor_m": None}


class Claim(NamedTuple):
    """An exception or a showing about one station, on one channel of the site. Kinds: rules/claims.py."""

    kind: str
    station: str  # a facility id, a call sign, or the community of an allotment
    channel: int
    km: float | None = None
    lat: float | None = None
    lon: float | None = None
    remark: str = ""


class Proposal(NamedTuple):
    lat: float
    lon: float
    service: str
    channel: int
    station_class: str = ""
    name: str = ""
    zone: str = ""  # set by hand; empty means from the coordinates
    facility_id: int | None = None
    community: str = ""
    state: str = ""
    proceeding: str = ""  # empty means the service's default
    point_kind: str = SITE
    claims: tuple[Claim, ...] = ()
    notices: tuple[str, ...] = ()  # doubts about how the point was read, such as an approximate datum shift
    erp_kw: float | None = None
    haat_m: float | None = None
    rcamsl_m: float | None = None
    height_agl_m: float | None = None
    directional: bool | None = None  # None if the site does not say
    pattern: str = ""  # azimuth and relative field, as in 0:1.0 10:0.98
    rotation: float = 0.0
    offset: str = ""
    contour_protection: bool = False  # 73.215 is requested
    noncommercial: bool | None = None  # None if the site does not say
    ground_m: float | None = None  # surveyed; it wins over the terrain
    asrn: str = ""  # the structure's registration number
    structure_m: float | None = None  # its overall height above ground
    occupied_floor_m: float | None = None  # the highest occupied floor nearby, above the ground at the site
    erp_v_kw: float | None = None  # vertically polarized; `erp_kw` is then the horizontal
    vertical_pattern: str = ""  # degrees below the horizon and relative field, as in 0:1.0 10:0.94
    allotment_lat: float | None = None  # an allotment site that the user chose (note to 73.203)
    allotment_lon: float | None = None

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon

    @property
    def antenna(self) -> Antenna:
        """The site's power, heights and pattern. Raises InputError if the pattern cannot be read."""
        return antenna_of(self)

    def with_antenna(self, antenna: Antenna) -> Proposal:
        """The site with another antenna. Neither polarization keeps more than that antenna's ERP."""
        fields = fields_of(antenna)
        if self.erp_v_kw and antenna.erp_kw:
            fields["erp_v_kw"] = min(self.erp_v_kw, antenna.erp_kw)
        return self._replace(**fields)

    def at_erp(self, erp_kw: float) -> Proposal:
        """The site with a non-directional antenna of this power, as the highest ERP is given."""
        vertical_kw = self.erp_v_kw and min(self.erp_v_kw, erp_kw)
        return self._replace(erp_kw=erp_kw, erp_v_kw=vertical_kw, directional=False, pattern="", rotation=0.0)

    @property
    def greatest_erp_kw(self) -> float | None:
        """The ERP of the stronger polarization; None if neither is given."""
        return greatest_erp_kw(self)

    @property
    def has_height(self) -> bool:
        return self.haat_m not in (None, NO_HAAT) or self.rcamsl_m is not None or self.height_agl_m is not None

    @property
    def has_antenna(self) -> bool:
        return self.erp_kw is not None or bool(self.erp_v_kw) or self.has_height

    @property
    def band(self) -> str:
        return band_of(self.channel)

    @property
    def zone_used(self) -> str:
        return zone_of(self.band, self.zone, self.lat, self.lon)

    @property
    def proceeding_used(self) -> str:
        return self.proceeding or (ALLOTMENT if self.service == DTV else APPLICATION)

    @property
    def active_claims(self) -> list[Claim]:
        return [claim for claim in self.claims if claim.channel == self.channel]

    @property
    def claims_text(self) -> str:
        return claims_to_text(self.claims)

    @property
    def description(self) -> str:
        """Such as FM channel 240 (95.9 MHz), Class A."""
        text = f"{SERVICE_NAMES[self.service]} channel {self.channel} ({frequency_text(self.channel)})"
        return f"{text}, Class {self.station_class}" if self.service == FM and self.station_class else text

    def another(self) -> Proposal:
        """The start of the next site for the same applicant, with nothing that holds only on this ground."""
        heights: dict[str, Any] = {**heights_left_behind(self), "rcamsl_m": None, **_OF_THIS_GROUND}
        return self._replace(name="", zone="", claims=(), point_kind=SITE, **heights)

    def moved(self, lat: float, lon: float) -> Proposal:
        """The proposal at another point, which is then a transmitter site. On other ground it keeps only one height."""
        there = self._replace(lat=lat, lon=lon, point_kind=SITE, notices=())
        is_bare = not (self.has_antenna or self.asrn or self.ground_m is not None)
        is_bare = is_bare and self.structure_m is None and self.occupied_floor_m is None
        if is_bare or distance_km(*self.point, lat, lon) <= SAME_GROUND_KM:
            return there
        if self.rcamsl_m is not None and self.ground_m is not None and self.rcamsl_m >= self.ground_m:
            there = there.at_height(self.rcamsl_m - self.ground_m)
        return there._replace(**heights_left_behind(there), **_OF_THIS_GROUND)

    def at_height(self, above_ground_m: float) -> Proposal:
        return self._replace(haat_m=None, rcamsl_m=None, height_agl_m=round(above_ground_m, 2))


def stand_in_tuning(service: str) -> dict[str, Any]:
    """The fields that make a Proposal of a site whose channel is not chosen. They are never stored, shown or judged."""
    channel = 240 if service in FM_SERVICES else 6 if service == TV else 20
    return {"service": service, "channel": channel, "station_class": "A" if service == FM else ""}


def proposal_of(station: Station) -> Proposal:
    """A station as a site, with its facilities: the start of a study of its move."""
    return Proposal(
        station.lat,
        station.lon,
        station.service,
        station.channel,
        station.station_class if station.service == FM else "",
        station.name,
        station.zone,
        station.facility_id,
        station.community,
        station.state,
        contour_protection=bool(station.contour_protection),
        asrn=station.asrn,
        noncommercial=station.channel in RESERVED_CHANNELS or None,
        **copied_fields(station),
    )


def claims_to_text(claims: tuple[Claim, ...]) -> str:
    """The JSON kept in a sites layer's `exceptions` field."""
    items = [{key: value for key, value in claim._asdict().items() if value not in (None, "")} for claim in claims]
    return json.dumps(items, ensure_ascii=False) if items else ""


def claims_from_text(text: str, channel: int) -> tuple[Claim, ...]:
    def number(value: object) -> float | None:
        if value is not None and not math.isfinite(float(str(value))):
            raise ValueError(value)
        return None if value is None else float(str(value))

    if not text:
        return ()
    try:
        return tuple(
            Claim(
                str(item["kind"]),
                str(item["station"]),
                int(item.get("channel", channel)),
                number(item.get("km")),
                number(item.get("lat")),
                number(item.get("lon")),
                str(item.get("remark", "")),
            )
            for item in json.loads(text)
        )
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"The exceptions {quoted(text)} cannot be read. Enter them again in the panel.") from error
