"""The plugin in the real desktop, against QGIS's own tools. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import os
import random
import shutil
import sys
from functools import partial
from pathlib import Path
from typing import Any

import processing
import qgis.utils
from qgis.core import Qgis, QgsApplication, QgsFeatureRequest, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis.PyQt.QtWidgets import QApplication

from _timing import FM_FILE, TV_FILE, report, report_pace, run_and_quit, sample_sites, say, times_ms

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
    report("Time added to QGIS's start", times)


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
    report("Import the national FM table, index included", imports)
    report("First study after it", studies)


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
    report("One drag step, painted", steps)
    return report("Click to rings in the layer", clicks)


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
    report("Open a national project, to its verdict", times)


def with_qgis_tools(stations: QgsVectorLayer, sites: QgsVectorLayer, site: Any, select_first: bool) -> None:
    """Times QGIS's own way: reproject, buffer and join. A practised user selects the related channels first."""

    def run(name: str, **parameters: Any) -> Any:
        return processing.run(f"native:{name}", {**parameters, "OUTPUT": "memory:"})["OUTPUT"]

    wanted = f"service = 'FM' AND abs(channel - {site.channel}) IN (0, 1, 2, 3, 53, 54)"
    related = run("extractbyexpression", INPUT=stations, EXPRESSION=wanted) if select_first else stations
    projected = [run("reprojectlayer", INPUT=layer, TARGET_CRS="EPSG:5070") for layer in (related, sites)]
    rings = run("buffer", INPUT=projected[0], DISTANCE=115_000, SEGMENTS=66)  # chords within 10 m, like ours
    run("joinattributesbylocation", INPUT=projected[1], JOIN=rings, PREDICATE=[0], METHOD=0)


def time_processing(stations: QgsVectorLayer) -> None:
    copy = shutil.copy(stations.source().partition("|")[0], FOLDER / "not in the panel.gpkg")
    unread, sites = (QgsVectorLayer(f"{copy}|layername=stations", name, "ogr") for name in ("stations", "sites"))
    sites.setSubsetString("service = 'FM' AND country = 'US' AND fcc_status = 'LIC' AND class <> 'D'")
    time_batch(stations, sites, 5)
    say("The same, with stations that the panel has not read:")
    time_batch(unread, sites, 5)
    one, ten = scattered(sites, 1), scattered(sites, 10)
    before, whole, after = time_batch(stations, one, 3), time_batch(stations, ten, 1), time_batch(stations, one, 3)
    say(f"Ten times the sites take {2 * whole / (before + after):.1f} times as long")


def time_batch(stations: QgsVectorLayer, sites: QgsVectorLayer, runs: int) -> float:
    parameters = {"STATIONS": stations, "SITES": sites, "OUTPUT": "memory:"}
    times = times_ms(lambda _: processing.run("broadcastspacing:checksites", parameters), range(runs))
    return report(f"{sites.featureCount():,} sites through Processing", times)


def scattered(sites: QgsVectorLayer, copies: int) -> QgsVectorLayer:
    """A layer of that many copies of the sites, each moved by up to 0.1 degree."""
    chance, layer = random.Random(12), sites.materialize(QgsFeatureRequest().setLimit(0))
    for _ in range(copies):
        features = list(sites.getFeatures())
        for feature in features:
            point = feature.geometry()
            point.translate(chance.uniform(-0.1, 0.1), chance.uniform(-0.1, 0.1))
            feature.setGeometry(point)
        layer.dataProvider().addFeatures(features)
    return layer


def time_memory(idle_mb: float) -> Any:
    plugin = qgis.utils.plugins[PACKAGE]
    plugin.show_dock()
    dock = plugin.dock
    for path in (FM_FILE, TV_FILE):
        dock.data.import_stations(path)
        settle(dock)
    dock.session.place(sample_sites(dock.session.feed.rulebook.stations.records, 1)[0])
    settle(dock)
    say(f"Memory over idle QGIS, after both imports and a study: {resident_mb() - idle_mb:.0f} MB")
    return dock


def main() -> None:
    say(f"Desktop, QGIS {Qgis.version()}, Python {sys.version.split()[0]}, {os.cpu_count()} cores")
    qgis.utils.iface.mainWindow().setGeometry(0, 0, 1366, 705)
    qgis.utils.iface.newProject(False)
    QApplication.processEvents()
    time_start()
    dock = time_memory(resident_mb())
    report_pace()
    click, stations = time_panel(dock), dock.session.feed.layer
    sites = QgsProject.instance().mapLayersByName("Sites")[0]
    sample = sample_sites(dock.session.feed.rulebook.stations.records, 5)
    for title, select_first in (("all stations", False), ("related channels only", True)):
        work = partial(with_qgis_tools, stations, sites, select_first=select_first)
        tools = report(f"Baseline: QGIS's own tools, {title}", times_ms(work, sample))
        say(f"A click is {tools / click:.1f} times as fast")
    time_opening(dock)
    stations = dock.session.feed.layer
    report_pace()
    time_processing(stations)
    report_pace()
    time_import(dock)


QTimer.singleShot(1000, lambda: run_and_quit(main))
