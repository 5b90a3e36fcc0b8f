"""The demo's made-up terrain, town and people, so that contours work offline at first start."""

from __future__ import annotations

import json

import numpy as np
from shapely.geometry import shape

from ...core.communities import ListedCommunity
from ...core.contours.community import Community
from ...core.contours.places import Population, place_of
from ...core.resources import RESOURCES
from ..terrain.raster import RasterFile, RasterTerrain

TOWN, STATE = "Demo Town", "MO"
LISTED_TOWN = ListedCommunity(TOWN, STATE, "made up", 38.575, -91.135)
TERRAIN_FILE, TOWN_FILE, PEOPLE_FILE = (
    RESOURCES / "demo" / name for name in ("terrain.tif", "town.geojson", "population.csv")
)
_SOURCE = "DEMO DATA, made up"


def demo_terrain() -> RasterTerrain:
    return RasterTerrain(RasterFile(str(TERRAIN_FILE)))


def demo_community() -> Community:
    (town,) = json.loads(TOWN_FILE.read_text(encoding="utf-8"))["features"]
    rows = [line.split(",") for line in PEOPLE_FILE.read_text(encoding="utf-8").split()[1:]]
    lats, lons, people = np.array(rows, dtype=float).T
    return Community(place_of(TOWN, STATE, shape(town["geometry"]), _SOURCE), Population(lats, lons, people, _SOURCE))
