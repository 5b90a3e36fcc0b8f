"""Contours, over the real terrain of Puget Sound. Run by scripts/benchmark."""

from __future__ import annotations

import gzip
import random

import numpy as np
from osgeo import ogr
from qgis.core import QgsApplication
from shapely import wkb

from _package import load_package
from _timing import SHARED, report, section, times_ms

load_package()

from broadcast_spacing.plugin.core.contours.antenna import Antenna  # noqa: E402
from broadcast_spacing.plugin.core.contours.community import Community  # noqa: E402
from broadcast_spacing.plugin.core.contours.community_limit import covering_limit  # noqa: E402
from broadcast_spacing.plugin.core.contours.ground import ground_at  # noqa: E402
from broadcast_spacing.plugin.core.contours.levels import community_level, service_level  # noqa: E402
from broadcast_spacing.plugin.core.contours.pattern import pattern_of  # noqa: E402
from broadcast_spacing.plugin.core.contours.places import Population, place_of  # noqa: E402
from broadcast_spacing.plugin.core.contours.terrain import Grid  # noqa: E402
from broadcast_spacing.plugin.core.contours.transmitter import Transmitter  # noqa: E402
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain  # noqa: E402

TILE, CENSUS = SHARED / "data" / "terrain" / "N47W123.hgt", SHARED / "data" / "geo" / "census"
CHANNEL = 240
ANTENNA = Antenna(6, 100, pattern=pattern_of((azimuth, 1 - azimuth / 1000) for azimuth in range(0, 360, 10)))
SERVICE, CITY = service_level("FM", CHANNEL, "A"), community_level("FM", CHANNEL)


def community(name: str) -> Community:
    places = ogr.Open(f"/vsizip/{CENSUS / 'tl_2019_53_place.zip'}")
    outline = next(bytes(one.geometry().ExportToWkb()) for one in places.GetLayer(0) if one["NAME"] == name)
    with gzip.open(CENSUS / "CenPop2020_Mean_BG53.txt.gz") as stream:
        people, lats, lons = np.loadtxt(stream, delimiter=",", skiprows=1, usecols=(4, 5, 6)).T
    return Community(place_of(name, "WA", wkb.loads(outline), ""), Population(lats, lons, people, ""))


def main() -> None:
    section("Contours, over Puget Sound")
    chance = random.Random(313)
    points = [(chance.uniform(47.5, 47.7), chance.uniform(-122.45, -122.25)) for _ in range(300)]
    raster, seattle = RasterTerrain(RasterFile(str(TILE))), community("Seattle")
    grounds = {point: ground_at(raster, *point, CHANNEL) for point in points}

    def sender(point: tuple[float, float]) -> Transmitter:
        return Transmitter(*point, CHANNEL, ANTENNA, grounds[point])

    def fine_grid() -> Grid:
        """A chunk as large as one of downloaded terrain, since reading memory is most of the work."""
        metres = np.fromfile(TILE, ">i2").reshape(1201, 1201).repeat(3, axis=0).repeat(3, axis=1)
        return Grid(metres, 48, -123, 1 / 3600, 1 / 3600, "")

    fine = fine_grid()
    contours = {point: sender(point).contour(CITY) for point in points}
    for title, work, goal_ms in (
        ("A 360-radial contour with its outline", lambda point: sender(point).contour(SERVICE).polygon, 1.5),
        ("360 radial heights from 1-second terrain, FM", lambda point: ground_at(fine, *point, CHANNEL), 3),
        ("The same, TV", lambda point: ground_at(fine, *point, 20), 3),
        ("Coverage of Seattle, by area and by people", lambda point: seattle.showing(contours[point]), None),
    ):
        report(title, times_ms(work, points), goal_ms)
    town = community("Bainbridge Island")
    limit = times_ms(lambda point: covering_limit(sender(point), raster, CITY, town), points[:3])
    report("The limit of community coverage, Bainbridge Island", limit)


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main()
