"""Stations that the user adds to the data."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.rulebook import Rulebook
from ..core.station import Station
from ..layers.station_store import as_users_own
from ..layers.study import entries
from ..layers.study.document import ADDED_STATIONS
from .study.history import History


def add_stations(history: History, rulebook: Rulebook | None, points: Sequence[Station]) -> None:
    held = history.document.entries(ADDED_STATIONS)
    known = (*(rulebook.stations.given if rulebook else ()), *entries.stations_of(held)[0])
    own = as_users_own(points, (station.facility_id for station in known))
    changed = history.document.with_entries(ADDED_STATIONS, (*held, *map(entries.station_entry, own)))
    history.do(f"add {own[0].name}", changed, history.current)
