"""The channel search in the panel, on national data over the Rockies. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import shutil
import statistics
import time
from typing import Any

import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEventLoop, QTimer

from _timing import FM_FILE, SHARED, TV_FILE, duration, in_desktop, row, section

FIRST_MS, ALL_MS = 300, 3000
TOWNS = (("LPFM", "Pueblo", 30.48), ("FM", "La Junta", 100.0), ("FM_TRANSLATOR", "Cañon City", 30.0))


def pause(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def settle() -> None:
    pause(100)
    while QgsApplication.taskManager().countActiveTasks() or qgis.utils.iface.mapCanvas().isDrawing():
        pause(100)


def sites(dock: Any) -> list[Any]:
    from broadcast_spacing.plugin.core import communities
    from broadcast_spacing.plugin.core.proposal import Proposal, proposal_of, stand_in_tuning

    found = []
    for service, town, mast_m in TOWNS:
        (place,) = communities.named(town, "CO")
        facts = {"name": town, "community": town, "state": "CO", "height_agl_m": mast_m}
        found.append(Proposal(place.lat, place.lon, **stand_in_tuning(service), **facts))
    return [*found, proposal_of(dock.session.feed.rulebook.stations.search("KALQ-FM")[0])]


def search_ms(dock: Any) -> tuple[float, float, float]:
    """From the opening of the tab until it shows a row, until it shows every channel, and until moves are tried."""
    from broadcast_spacing.plugin.layers.contours.study_terrain import of_raster
    from broadcast_spacing.plugin.layers.terrain.raster import RasterFile

    tab, supply, seen = dock.channels, dock.session.contours.supply, []
    dock.tabs.setCurrentWidget(dock.findings)
    supply.use(
        supply.basis.over(of_raster(RasterFile(str(SHARED / "data/terrain/rockies_30s.tif"))))
    )  # no contour is kept
    settle()
    start = time.perf_counter()
    watching = tab.found.connect(lambda: seen.append((len(tab.offers), 1000 * (time.perf_counter() - start))))
    dock.tabs.setCurrentWidget(tab)
    while tab.is_searching:
        pause(100)
    tab.found.disconnect(watching)
    if len(tab.offers) != 100 or not any(one.erp_kw for one in tab.offers):
        raise RuntimeError(f"The search gave no power at {dock.session.site.name}. {tab.summary.toolTip()}")
    return next(ms for count, ms in seen if count), next(ms for count, ms in seen if count == 100), seen[-1][1]


def main() -> None:
    from broadcast_spacing.plugin.layers.census.bureau import Census

    qgis.utils.iface.mainWindow().setGeometry(0, 0, 1366, 705)
    qgis.utils.iface.newProject(False)
    plugin = qgis.utils.plugins["broadcast_spacing"]
    plugin.show_dock()
    dock, session = plugin.dock, plugin.dock.session
    Census().folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(SHARED / "data/geo/census/tl_2019_08_place.zip", Census().folder)
    for path in (FM_FILE, TV_FILE):
        dock.data.import_stations(path)
        settle()
    section("The channel search, in the panel")
    for site in sites(dock):
        session.new_site()
        session.place(site)
        session.take(site)
        first, every, moved = (statistics.median(one) for one in zip(*(search_ms(dock) for _ in range(3))))
        row(
            f"{site.name}, {site.description.partition(' channel')[0]}: first rows; all 100; with moves",
            f"{duration(FIRST_MS)}; {duration(ALL_MS)}",
            "; ".join(map(duration, (first, every, moved))),
            first <= FIRST_MS and every <= ALL_MS,
        )


in_desktop(main)
