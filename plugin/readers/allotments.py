"""Allotments that a station in the same data has taken up."""

from __future__ import annotations

from ..core.distance import distance_km
from ..core.station import Station
from ..core.vocabulary import ALLOTMENT, FM, FULL_POWER_TV, INACTIVE, LICENSED, PERMIT

_SAME_COMMUNITY_KM = 100.0  # farther apart, two records of one name and channel are not one assignment
_CLASSES_BY_REACH = ("A1", "A", "AA", "C3", "B1", "C2", "B", "C1", "C0", "C")


def retire_used_allotments(stations: list[Station]) -> list[Station]:
    """An allotment in use gives way to its station, but only if that station is in the data. One that the FCC calls
    vacant or reserved never does."""
    open_places = [
        index for index, one in enumerate(stations) if one.status == ALLOTMENT and one.fcc_status in ("USE", "")
    ]
    if not open_places:
        return stations
    channels = {stations[index].channel for index in open_places}
    built: dict[tuple[object, ...], list[Station]] = {}
    for one in stations:
        if one.channel in channels and one.status in (LICENSED, PERMIT) and one.service in (FM, *FULL_POWER_TV):
            for key in _assignment_keys(one):
                built.setdefault(key, []).append(one)
    found = list(stations)
    for index in open_places:
        allotment = stations[index]
        if any(_uses(one, allotment) for key in _assignment_keys(allotment) for one in built.get(key, ())):
            found[index] = allotment._replace(status=INACTIVE)
    return found


def _assignment_keys(one: Station) -> list[tuple[object, ...]]:
    by_id = [(one.channel, one.facility_id)] if one.facility_id else []
    return [*by_id, *([(one.channel, one.community.upper(), one.state, one.country)] if one.community else [])]


def _uses(station: Station, allotment: Station) -> bool:
    """Whether a station has taken up an allotment. One of a higher class may be an upgrade yet to be built."""
    is_same_facility = allotment.facility_id is not None and allotment.facility_id == station.facility_id
    if is_same_facility and allotment.fcc_status == "USE":
        return True
    if allotment.facility_id and station.facility_id and not is_same_facility:
        return False
    if not is_same_facility and station.status != LICENSED:  # it may stay in the FCC's table until built
        return False
    is_near = distance_km(station.lat, station.lon, allotment.lat, allotment.lon) < _SAME_COMMUNITY_KM
    is_as_high = _class_rank(station) >= _class_rank(allotment) and station.station_class != "D"
    return (is_same_facility or is_near) and is_as_high


def _class_rank(one: Station) -> int:
    return _CLASSES_BY_REACH.index(one.station_class) if one.station_class in _CLASSES_BY_REACH else -1
