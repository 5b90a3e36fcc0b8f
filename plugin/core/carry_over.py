"""What a site keeps when it becomes another facility."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .contours.antenna import ANTENNA_FIELDS, HEIGHT_FIELDS
from .contours.antenna_fields import copied_fields
from .proposal import Proposal
from .station import Station
from .vocabulary import CENSUS, FM

_PARTS = (("erp_kw",), HEIGHT_FIELDS, ("directional", "pattern", "rotation"), ("offset",))


def _emptied(names: Iterable[str]) -> dict[str, Any]:
    return {name: Proposal._field_defaults[name] for name in names}


def without_antenna(site: Proposal) -> Proposal:
    """The site with no power, height or pattern, and so with no request of 73.215 either."""
    return site._replace(**_emptied((*ANTENNA_FIELDS, "erp_v_kw", "vertical_pattern", "contour_protection")))


def _brought_along(site: Proposal, own: Sequence[Station]) -> list[str]:
    """The fields of each part of the antenna that is still as a record of the station has it."""

    def is_copy(part: Sequence[str], record: dict[str, Any]) -> bool:
        return all(getattr(site, name) in (None, record[name]) for name in part)

    records = [copied_fields(one) for one in own]
    return [name for part in _PARTS if any(is_copy(part, record) for record in records) for name in part]


def _licence(site: Proposal) -> tuple[object, ...]:
    """What a station's facilities are tied to: its facility id, and its FM class or its TV channel."""
    return site.facility_id, site.station_class if site.band == FM else site.channel


def changed(site: Proposal, own: Sequence[Station], **changes: Any) -> Proposal:
    """The site with these changes. A new service drops the antenna; a new class, only what came from the station."""
    new = site._replace(**changes)
    if new.service != site.service:
        site = without_antenna(site)
    elif _licence(new) != _licence(site):
        site = site._replace(**_emptied(_brought_along(site, own)))
    return site._replace(**changes)


def at_point_of(site: Proposal, last: Proposal) -> Proposal:
    """The site at the point of the `last` one. It takes that one's community too, unless that was a station's own."""
    site = site._replace(lat=last.lat, lon=last.lon, point_kind=last.point_kind, notices=last.notices)
    if last.facility_id or site.community:
        return site
    name = site.name or (last.name if last.point_kind == CENSUS else "")
    return site._replace(name=name, community=last.community, state=last.state)


def has_left_antenna(old: Proposal, new: Proposal) -> bool:
    return any(getattr(old, name) and not getattr(new, name) for name in ANTENNA_FIELDS)
