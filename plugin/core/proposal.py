"""A proposed site, and what its applicant claims about particular stations."""

from __future__ import annotations

import json
import math
from typing import Any, NamedTuple

from .channels import band_of, frequency_text
from .contours.antenna import Antenna
from .contours.antenna_fields import SAME_GROUND_KM, antenna_of, copied_fields, fields_of, heights_left_behind
from .distance import distance_km
from .errors import InputError, quoted
from .station import Station
from .vocabulary import ALLOTMENT, APPLICATION, DTV, FM, SERVICE_NAMES, SITE
from .zones import zone_of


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

    @property
    def point(self) -> tuple[float, float]:
        return self.lat, self.lon

    @property
    def antenna(self) -> Antenna:
        """The site's power, heights and pattern. Raises InputError if the pattern cannot be read."""
        return antenna_of(self)

    def with_antenna(self, antenna: Antenna) -> Proposal:
        return self._replace(**fields_of(antenna))

    @property
    def has_antenna(self) -> bool:
        return any(value is not None for value in (self.erp_kw, self.haat_m, self.rcamsl_m, self.height_agl_m))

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
        heights: dict[str, Any] = {**heights_left_behind(self), "rcamsl_m": None}
        return self._replace(name="", zone="", claims=(), point_kind=SITE, **heights)

    def moved(self, lat: float, lon: float) -> Proposal:
        """The proposal at another point, which is then a transmitter site. On other ground it keeps only one height."""
        left: dict[str, Any] = heights_left_behind(self) if self.has_antenna else {}
        if left and distance_km(*self.point, lat, lon) <= SAME_GROUND_KM:
            left = {}
        return self._replace(lat=lat, lon=lon, point_kind=SITE, notices=(), **left)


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
