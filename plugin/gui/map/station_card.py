"""What is said of the stations at a point of the map."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.channels import frequency_text
from ...core.distance import azimuth, compass_point, distance_km, distance_text, distances_km
from ...core.finding import measure
from ...core.station import Station
from ...core.study import requirements_near
from ...core.vocabulary import LICENSED, SERVICE_NAMES
from ...layers.map import focus
from ..session import Session

_SAME_TOWER_KM = 0.2
_MOST_NEIGHBOURS = 6


def stations_at(session: Session, point: tuple[float, float], reach_km: float, every_one: bool) -> list[Station]:
    """The station at a point and the others on its tower. Of several in reach, one that the map stresses wins."""
    rulebook, site = session.feed.rulebook, session.site
    near = [one.station for one in session.study.findings] if session.study else []
    listed = set(near)
    if rulebook and every_one:
        stations = rulebook.stations
        start, end = stations.rows_near(point[0], reach_km)
        km = distances_km(*point, stations.lat[start:end], stations.lon[start:end])
        near += [stations.records[start + row] for row in np.flatnonzero(km <= reach_km).tolist()]
    related = focus.related_channels(site.service, site.channel)
    ranked = sorted(
        (one for one in dict.fromkeys(near) if distance_km(*point, *one.point) <= reach_km),
        key=lambda one: (
            one not in listed,
            one.channel not in related,
            round(distance_km(*point, *one.point), 1),
            one.status != LICENSED,
        ),
    )
    return [one for one in ranked if distance_km(*ranked[0].point, *one.point) <= _SAME_TOWER_KM]


def card_lines(session: Session, stations: Sequence[Station]) -> list[str]:
    one = stations[0]
    frequency = f" ({frequency_text(one.channel)})" if one.channel else ""
    power = [f"{one.erp_kw:g} kW" if one.erp_kw else "", f"{one.haat_m:g} m HAAT" if one.haat_m else ""]
    others = list(dict.fromkeys(other.short_label for other in stations[1:] if other.short_label != one.short_label))
    more = f" and {len(others) - _MOST_NEIGHBOURS} more" if len(others) > _MOST_NEIGHBOURS else ""
    lines = [
        f"{one.label}{frequency}",
        _joined(SERVICE_NAMES.get(one.service, one.service), one.status_text, *power),
        one.place,
        _joined(one.licensee, f"Facility {one.facility_id}" if one.facility_id else ""),
        _bearing_on_site(session, one),
        f"Also here: {_joined(*others[:_MOST_NEIGHBOURS])}{more}" if others else "",
    ]
    return [line for line in lines if line]


def _joined(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _bearing_on_site(session: Session, station: Station) -> str:
    study = session.study
    if study is None:
        return ""
    site = study.proposal
    km = distance_km(*site.point, *station.point)
    where = f"{distance_text(km, 1)} {compass_point(azimuth(*site.point, *station.point))} of the site"
    if site.facility_id and station.facility_id == site.facility_id:
        return f"{where}: the station being studied."
    findings = [one for one in study.ringed if one.station == station] or [
        measure(site, one) for one in requirements_near(study.rulebook, site, km) if one.station == station
    ]
    spacings = [
        f"{one.limit.relation}, {'contours' if one.is_by_contours else f'{one.required_text} km'} by {one.limit.rule}: "
        + one.verdict
        for one in findings
        if not one.limit.advice
    ]
    is_related = station.channel in focus.related_channels(site.service, site.channel)
    return f"{where}; {'; '.join(spacings) or ('no spacing is listed' if is_related else 'on an unrelated channel')}."
