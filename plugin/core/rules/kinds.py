"""Which records are protected, and the kind that each is to the rules."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from ..reasons import Wording
from ..station import Station
from ..vocabulary import (
    ATLAS,
    AUXILIARY,
    CENSUS,
    CLASS_A,
    FM,
    FULL_POWER_TV,
    INACTIVE,
    LICENSED,
    PENDING,
    PERMIT,
    POST_OFFICE,
    TEMPORARY,
    US,
)
from ..zones import station_zone
from .digital_tv import FORMER_POINT
from .lpfm import reach_classes
from .rule import Kind

_CLASS_A_ERP_KW = 50.0  # 73.613(d)
_POINT_ORDER = (ATLAS, POST_OFFICE, CENSUS)
_PERHAPS_DELETED = "DEL"
_DELETED_CALL = re.compile(r"D+[KW](?:[A-Z]{2,3}|\d{2,3}[A-Z]{2})(?![A-Z])")
_MARKED = (
    "The D before its call sign is the FCC's mark for a deleted station, yet the record is still listed as in force."
)
_DELETED = Wording(
    "record_deleted",
    _MARKED,
    "Check whether the deletion is final, and whether its allotment remains.",
    _MARKED + " The deletion was not verified.",
)()
_NO_LICENCE = "A temporary authority is not itself protected, but the data lacks this station's "
_OLD_POINT = " of former 73.623(e), 11 km east of the point that 73.617 prints."
_DOUBTS = {
    TEMPORARY: Wording("record_temporary", _NO_LICENCE + "licence.", filing=_NO_LICENCE + "license.")(),
    INACTIVE: Wording(
        "record_inactive", "The FCC marks this record DEL, which may mean only that its deletion is proposed."
    )(),
    FORMER_POINT: Wording(
        "former_point", "Measured to the city centre" + _OLD_POINT, filing="Measured to the city center" + _OLD_POINT
    )(),
}


def kind_of(station: Station) -> Kind:
    return Kind(*traits(station))


def traits(station: Station) -> tuple[Any, ...]:
    """The first fields of a station's Kind. A plain tuple is made in a third of the time, and a table has 30,000."""
    return (
        station.service,
        station.country,
        station.station_class if station.service == FM else "",
        station_zone(station) if station.service in FULL_POWER_TV else "",
        station.status == PENDING,
        reach_classes(station),
        station.erp_kw > _CLASS_A_ERP_KW if station.service == CLASS_A and station.erp_kw else None,
        station.reading_service,
        _DOUBTS.get(station.status) or _DOUBTS.get(station.fcc_status) or _deletion_doubt(station),
    )


def _deletion_doubt(station: Station) -> str:
    is_marked = station.call_sign[:1] == "D" and station.country == US and _DELETED_CALL.match(station.call_sign)
    return _DELETED if is_marked else ""


def protected(stations: Sequence[Station]) -> list[Station]:
    """The records to measure to. Those with one facility id and channel are the points of one assignment."""
    kept: list[Station] = []
    live = [
        one
        for one in stations
        if one.service != AUXILIARY and (one.status != INACTIVE or one.fcc_status == _PERHAPS_DELETED)
    ]
    records_of = Counter(one.facility_id for one in live)
    assignments: dict[tuple[int, int], list[Station]] = defaultdict(list)
    for one in live:
        is_alone = one.facility_id is None or records_of[one.facility_id] == 1
        (kept if is_alone else assignments[one.facility_id or 0, one.channel]).append(one)
    for points in assignments.values():
        kept.extend(points if len(points) == 1 else [point for point in points if _counts(point, points)])
    return kept


def _counts(point: Station, assignment: list[Station]) -> bool:
    """73.208(a), (b) and 73.611(a), (b): the authorized site, else the Atlas point, else the main post office."""
    if point.status in (TEMPORARY, INACTIVE):
        return not any(other.status in (LICENSED, PERMIT) for other in assignment)
    if not point.is_reference_point:
        return True
    standing = [
        other
        for other in assignment
        if other.status not in (PENDING, TEMPORARY, INACTIVE) and not other.is_modification
    ]
    if any(not other.is_reference_point for other in standing):
        return False
    # Each city of a combination keeps a point of its own, so that the lowest separation is found (73.611(c)).
    city = point.community.casefold()
    ranks = [_POINT_ORDER.index(other.point_kind) for other in standing if other.community.casefold() == city]
    return _POINT_ORDER.index(point.point_kind) <= min(ranks, default=len(_POINT_ORDER))
