"""The demo study: made-up stations, with a short site and a clear one."""

from __future__ import annotations

from pathlib import Path

from qgis.core import QgsVectorLayer

from ..core.proposal import Proposal
from ..core.resources import RESOURCES
from ..core.station import Station
from ..core.vocabulary import DEMO_SOURCE, NAD83
from ..readers.read import read_sites, read_stations
from . import geopackage
from .importing import Imported, imported_stations
from .schemas import STATIONS

LAYER_TITLE = "Stations (DEMO DATA, made up)"


def demo_stations() -> Imported[Station]:
    reading = read_stations(RESOURCES / "demo" / "stations.csv", NAD83)
    return imported_stations(reading, DEMO_SOURCE, "Demo data (made up)", "")


def is_demo(layer: QgsVectorLayer) -> bool:
    location = geopackage.location(layer)
    return bool(location and location[1] == STATIONS.table and holds_demo(location[0]))


def holds_demo(path: Path) -> bool:
    return any(source.key == DEMO_SOURCE for source in geopackage.read_sources(path, STATIONS.table))


def demo_sites() -> list[Proposal]:
    return read_sites(RESOURCES / "demo" / "sites.csv").records
