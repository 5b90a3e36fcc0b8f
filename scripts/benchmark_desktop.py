"""The plugin in the real desktop, against QGIS's own tools. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import os
import shutil
import statistics
from functools import partial
from pathlib import Path
from typing import Any

import processing
import qgis.utils
from qgis.core import Qgis, QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QApplication

from _timing import FM_FILE, TV_FILE, in_desktop, report, report_speedup, row, sample_sites, section, times_ms

PACKAGE = "broadcast_spacing"
FOLDER = Path(os.environ["BENCHMARK_FOLDER"])


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def settle(dock: Any, with_map: bool = True) -> None:
    canvas = qgis.utils.iface.mapCanvas()
    while True:
        loop = QEventLoop()
        QTimer.singleShot(40 if with_map else 5, loop.quit)
        loop.exec()
        if not (dock.data.is_busy or dock.session.feed.is_loading or (with_map and canvas.isDrawing())):
            return


def load_again(_: object) -> None:
    qgis.utils.loadPlugin(PACKAGE)
    qgis.utils.startPlugin(PACKAGE)


def time_start() -> None:
    times = []
    for _ in range(5):
        qgis.utils.unloadPlugin(PACKAGE)
        times += times_ms(load_again, range(1))
    report("Time added to QGIS's start", times, 50)


def time_import(dock: Any) -> None:
    """Times an import, from the click until the panel is ready, and then the first verdict."""

    def load(_: object) -> None:
        dock.data.import_stations(FM_FILE)
        settle(dock, with_map=False)

    imports, studies = [], []
    for _ in range(3):
        shutil.rmtree(Path(QgsApplication.qgisSettingsDirPath()) / PACKAGE / "library")
        qgis.utils.iface.newProject(False)
        imports += times_ms(load, range(1))
        settle(dock)
        studies += times_ms(dock.session.place, sample_sites(dock.session.feed.rulebook.stations.records, 1))
        settle(dock)
    report("Import the national FM table, index included", imports, 2000)
    report("First study after it", studies, 500)


def time_panel(dock: Any) -> float:
    session, clicks, steps = dock.session, [], []

    def step(point: tuple[float, float]) -> None:
        session.preview(*point)
        dock.marks.show_drag(session.study, False)
        QApplication.processEvents()  # the table, the banner and the rings are painted

    for site in sample_sites(session.feed.rulebook.stations.records, 20):
        clicks += times_ms(session.place, [site])
        settle(dock)
        steps += times_ms(step, [(site.lat + number / 200, site.lon + number / 200) for number in range(15)])
        dock.marks.end_drag()
    report("A drag step, painted", steps, 16)
    return report("A click, to rings in the layer", clicks, 15)


def time_opening(dock: Any) -> None:
    """Times a saved project, from Project > Open until the verdict is on the panel."""
    path = str(FOLDER / "national.qgz")

    def open_project(_: object) -> None:
        qgis.utils.iface.addProject(path)
        while dock.session.study is None:
            settle(dock, with_map=False)

    report("Save the project for the first time", times_ms(QgsProject.instance().write, [path]))
    report("Save it again", times_ms(QgsProject.instance().write, [path] * 3))
    times = []
    for _ in range(5):
        qgis.utils.iface.newProject(False)
        settle(dock)
        times += times_ms(open_project, range(1))
        settle(dock)
    report("Open a national project, to its verdict", times, 1000)


def with_qgis_tools(stations: QgsVectorLayer, sites: QgsVectorLayer, site: Any, select_first: bool) -> None:
    """Times QGIS's own way: reproject, buffer and join. A practised user selects the related channels first."""

    def run(name: str, **parameters: Any) -> Any:
        return processing.run(f"native:{name}", {**parameters, "OUTPUT": "memory:"})["OUTPUT"]

    wanted = f"service = 'FM' AND abs(channel - {site.channel}) IN (0, 1, 2, 3, 53, 54)"
    related = run("extractbyexpression", INPUT=stations, EXPRESSION=wanted) if select_first else stations
    projected = [run("reprojectlayer", INPUT=layer, TARGET_CRS="EPSG:5070") for layer in (related, sites)]
    rings = run("buffer", INPUT=projected[0], DISTANCE=115_000, SEGMENTS=66)  # chords within 10 m, like ours
    run("joinattributesbylocation", INPUT=projected[1], JOIN=rings, PREDICATE=[0], METHOD=0)


def time_memory(idle_mb: float) -> Any:
    plugin = qgis.utils.plugins[PACKAGE]
    plugin.show_dock()
    dock = plugin.dock
    for path in (FM_FILE, TV_FILE):
        dock.data.import_stations(path)
        settle(dock)
    dock.session.place(sample_sites(dock.session.feed.rulebook.stations.records, 1)[0])
    settle(dock)
    added_mb = resident_mb() - idle_mb
    row("Memory over idle QGIS", "100 MB", f"{added_mb:.0f} MB", added_mb <= 100)
    return dock


def main() -> None:
    section(f"The panel, in QGIS {Qgis.version().partition('-')[0]}")
    qgis.utils.iface.mainWindow().setGeometry(0, 0, 1366, 705)
    qgis.utils.iface.newProject(False)
    QApplication.processEvents()
    time_start()
    dock = time_memory(resident_mb())
    click, stations = time_panel(dock), dock.session.feed.layer
    sites = QgsProject.instance().mapLayersByName("Sites")[0]
    sample = sample_sites(dock.session.feed.rulebook.stations.records, 5)
    for title, select_first in (("all stations", False), ("the related channels", True)):
        tools = times_ms(partial(with_qgis_tools, stations, sites, select_first=select_first), sample)
        report_speedup(f"The same, against QGIS's tools on {title}", click, statistics.median(tools), 10)
    time_opening(dock)
    time_import(dock)


in_desktop(main)
