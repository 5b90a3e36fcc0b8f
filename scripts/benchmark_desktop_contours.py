"""A drag with contours near Seattle, among the national stations. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import gzip
import shutil
from typing import Any

import numpy as np
import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QApplication

from _timing import FM_FILE, SHARED, in_desktop, report, section, times_ms

SITE = (47.57, -122.35)


def settle() -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(60, loop.quit)
        loop.exec()
        if not (QgsApplication.taskManager().countActiveTasks() or qgis.utils.iface.mapCanvas().isDrawing()):
            return


def fill_caches() -> None:
    """Fills the caches as a download would: terrain at one second, and Washington's Census files."""
    from broadcast_spacing.plugin.core.contours.ground import terrain_bounds
    from broadcast_spacing.plugin.layers.census.bureau import Census
    from broadcast_spacing.plugin.layers.terrain.cache import TerrainCache
    from broadcast_spacing.plugin.layers.terrain.chunks import ARC_SECOND, SIDE, Chunk, stepped
    from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain

    tile, cells = RasterTerrain(RasterFile(str(SHARED / "data/terrain/N47W123.hgt"))), np.arange(float(SIDE))
    for key in ARC_SECOND.keys([terrain_bounds(*SITE, 8.0)]):
        metres = stepped(tile.heights(*ARC_SECOND.of_chunk(key).centres(cells, cells)))
        TerrainCache().store(key, Chunk(metres, (tile.source,)))
    census, folder = SHARED / "data/geo/census", Census().folder
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(census / "tl_2019_53_place.zip", folder)
    centres = gzip.decompress((census / "CenPop2020_Mean_BG53.txt.gz").read_bytes())
    (folder / "CenPop2020_Mean_BG53.txt").write_bytes(centres)


def time_drag(dock: Any, title: str) -> None:
    session = dock.session

    def step(point: tuple[float, float]) -> None:
        session.preview(*point)
        dock.marks.show_drag(session.study, False)
        QApplication.processEvents()  # the tab, the banner, the rings and the contours are painted

    settle()
    turns = np.linspace(0, 4 * np.pi, 200)
    times = times_ms(step, zip(SITE[0] + 0.05 * np.sin(turns), SITE[1] + 0.07 * np.cos(turns)))
    facility = session.study.facility
    if session.contours.basis.terrain and not (facility.showing and facility.served.people):
        raise RuntimeError(f"The drag had no contours, or no coverage. {facility.fault}")
    dock.marks.end_drag()
    session.end_preview()
    report(title, times, 16)


def main() -> None:
    from broadcast_spacing.plugin.core.proposal import Proposal
    from broadcast_spacing.plugin.layers.contours.study_terrain import downloaded

    qgis.utils.iface.mainWindow().setGeometry(0, 0, 1366, 705)
    qgis.utils.iface.newProject(False)
    plugin = qgis.utils.plugins["broadcast_spacing"]
    plugin.show_dock()
    dock, supply = plugin.dock, plugin.dock.session.contours.supply
    fill_caches()
    dock.data.import_stations(FM_FILE)
    settle()
    dock.session.place(Proposal(*SITE, "FM", 240, "A", community="Seattle", state="WA"))
    section("The panel with contours, at Seattle")
    supply.use(supply.basis.over(downloaded()))
    time_drag(dock, "A drag step with coverage, painted, Findings open")
    dock.tabs.setCurrentWidget(dock.antenna)
    time_drag(dock, "The same, Antenna open")
    sites = [dock.session.site.moved(SITE[0] + number / 500, SITE[1]) for number in range(15)]
    report("A click, to contours in the layer", times_ms(dock.session.place, sites))


in_desktop(main)
