"""The demo's made-up hills, town and townspeople. Run by build_demo.py."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from broadcast_spacing.plugin.core.contours.ground import terrain_bounds
from broadcast_spacing.plugin.core.contours.sphere import along
from broadcast_spacing.plugin.layers.contours import demo
from broadcast_spacing.plugin.layers.terrain.chunks import ARC_SECOND, SIDE, Chunk, ChunkedTerrain, Key
from broadcast_spacing.plugin.layers.terrain.saving import save_terrain

Point = tuple[float, float]
SOURCE = "DEMO DATA: made-up terrain, not for filing"
ROAMING_KM = 110.0  # the sites can be dragged well past the demo's area to locate
TOWN_CENTRE, TOWN_KM = (38.575, -91.135), 3.0
# Height in metres, then wavelength in degrees and direction of each swell.
SWELLS = ((45, 0.9, 0.4), (35, 0.47, 1.9), (22, 0.26, 2.9), (12, 0.13, 1.0), (7, 0.08, 2.3))
RIDGE = (38.50, -90.93, 130.0)  # so that the contours are plainly not circles


class MadeUpHills(ChunkedTerrain):
    def _read(self, key: Key) -> Chunk:
        cells = np.arange(float(SIDE))
        lats, lons = self.lattice.of_chunk(key).centres(cells, cells)
        metres = 230 + RIDGE[2] * np.exp(-(((lats - RIDGE[0]) / 0.12) ** 2) - ((lons - RIDGE[1]) / 0.06) ** 2)
        for height, length, angle in SWELLS:
            metres += height * np.sin(2 * np.pi * (lats * np.cos(angle) + 0.78 * lons * np.sin(angle)) / length)
        return Chunk(metres.round().astype(np.float32), ())


def town() -> dict[str, Any]:
    azimuths = np.arange(360, -1, -12) % 360
    turn = np.radians(azimuths)
    lats, lons = along(*TOWN_CENTRE, azimuths, TOWN_KM * (1 + 0.25 * np.sin(2 * turn + 1) + 0.12 * np.cos(5 * turn)))
    outline = {"type": "Polygon", "coordinates": [np.column_stack([lons, lats]).round(5).tolist()]}
    return {"type": "Feature", "properties": {"name": demo.TOWN, "state": demo.STATE}, "geometry": outline}


def people() -> list[str]:
    """Thick in the town, and thin in the country around it."""
    chance = np.random.default_rng(73315)
    km = np.concatenate([2.2 * np.sqrt(chance.random(40)), 4 + 70 * np.sqrt(chance.random(360))])
    lats, lons = along(*TOWN_CENTRE, chance.uniform(0, 360, len(km)), km)
    return [f"{lat:.4f},{lon:.4f},{count}" for lat, lon, count in zip(lats, lons, chance.integers(60, 400, len(km)))]


def write_ground(stations: list[Point], *sites: Point) -> None:
    hills = MadeUpHills(ARC_SECOND._replace(run=30 / 3600, rise=30 / 3600), [SOURCE])
    areas = [*(terrain_bounds(*site, ROAMING_KM) for site in sites), *(terrain_bounds(*one) for one in stations)]
    save_terrain(hills, areas, demo.TERRAIN_FILE)
    demo.TOWN_FILE.write_bytes(json.dumps({"type": "FeatureCollection", "features": [town()]}).encode() + b"\n")
    demo.PEOPLE_FILE.write_bytes("\n".join(["lat,lon,population", *people(), ""]).encode())
