"""Which state a point is in, and how far it is from a state or a national border."""

from __future__ import annotations

import json
from functools import cache, lru_cache
from typing import Any

import numpy as np

from .distance import Floats
from .outlines import Lines, Regions, may_be_within
from .resources import RESOURCES
from .states import STATE_NAMES

Shapes = dict[str, list[list[Floats]]]  # name -> parts -> rings (or a single line) of lon, lat
# South, north, west and east limits of the ground on which the FCC's files hold stations.
_SERVICE_AREA = (
    (14.0, 75.0, -142.0, -50.0),  # North America and the Caribbean
    (50.0, 75.0, -180.0, -142.0),  # Alaska
    (17.0, 30.0, -180.0, -152.0),  # Hawaii
    (50.0, 56.0, 170.0, 180.0),  # the western Aleutians
    (13.0, 21.0, 144.0, 147.0),  # Guam and the Northern Marianas
    (-15.0, -10.5, -172.0, -168.0),  # American Samoa
)


def _as_arrays(member: dict[str, Any]) -> Any:
    """Turns each geometry into arrays as it is parsed; as lists of floats they would take ten times the memory."""
    if "coordinates" not in member:
        return member
    kind, coordinates = member["type"], member["coordinates"]
    parts = {"Polygon": [coordinates], "MultiLineString": [[line] for line in coordinates]}.get(kind, coordinates)
    return [[np.array(ring, dtype=float) for ring in part] for part in parts]


@cache
def shapes(name: str) -> Shapes:
    text = (RESOURCES / "geo" / f"{name}.geojson").read_text(encoding="utf-8")
    features = json.loads(text, object_hook=_as_arrays)["features"]
    return {label: feature["geometry"] for feature in features for label in feature["properties"].values()}


def _paths(name: str, label: str) -> list[Floats]:
    return [ring for part in shapes(name)[label] for ring in part]


@cache
def _regions(name: str) -> Regions:
    return Regions({label: _paths(name, label) for label in shapes(name)})


@cache
def lines(name: str, label: str) -> Lines:
    return Lines(_paths(name, label))


@lru_cache(maxsize=512)  # one study asks about its site several times, and a batch takes many sites in step
def region_at(name: str, lat: float, lon: float) -> str | None:
    return _regions(name).at(lat, lon)


def state_at(lat: float, lon: float) -> str | None:
    """The code of the state that holds a point. The outlines stop at the shore, so a pier is in no state."""
    return region_at("states", lat, lon)


def state_distance_km(state: str, lat: float, lon: float, within_km: float) -> float | None:
    if not may_be_within(state_box(state), lat, lon, within_km):
        return None
    return 0.0 if state_at(lat, lon) == state else lines("states", state).distance_km(lat, lon, within_km)


@cache
def state_box(state: str) -> tuple[float, float, float, float]:
    """A state's south, north, west and east limits."""
    lons, lats = np.concatenate(_paths("states", state)).T
    return float(lats.min()), float(lats.max()), float(lons.min()), float(lons.max())


def nearest_state(lat: float, lon: float, within_km: float) -> tuple[str, float] | None:
    state = state_at(lat, lon)
    if state:
        return state, 0.0
    near = (code for code in STATE_NAMES if may_be_within(state_box(code), lat, lon, within_km))
    found = ((lines("states", code).distance_km(lat, lon, within_km), code) for code in near)
    return min(((code, km) for km, code in found if km is not None), key=lambda pair: pair[1], default=None)


def border_distance_km(country: str, lat: float, lon: float, within_km: float) -> float | None:
    return lines("borders", country).distance_km(lat, lon, within_km)


def in_service_area(lat: float, lon: float) -> bool:
    for south, north, west, east in _SERVICE_AREA:  # noqa: SIM110 - any() takes three times as long, for every row
        if south <= lat <= north and west <= lon <= east:
            return True
    return False


def in_puerto_rico_or_virgin_islands(lat: float, lon: float) -> bool:
    """Whether a point is on those islands or in the seas around them, which hold no other U.S. ground."""
    return 13.0 <= lat <= 23.0 and -73.0 <= lon <= -59.0
