"""A made-up contour file of the FCC's size, in the panel. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import csv
import gzip
import os
import re
import statistics
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import qgis.utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer

from _timing import FM_FILE, duration, in_desktop, report, row, section, times_ms

FOLDER = Path(os.environ["BENCHMARK_FOLDER"])
ROWS = 23_000
SITE = (40.0, -80.0)  # few places have more stations within reach


def settle(with_map: bool = True, every_ms: int = 250) -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(every_ms, loop.quit)
        loop.exec()
        is_drawing = with_map and qgis.utils.iface.mapCanvas().isDrawing()
        if not (QgsApplication.taskManager().countActiveTasks() or is_drawing):
            return


def write_files(stations: Path, contours: Path) -> None:
    """The national FM table with made-up LMS ids, and a rough contour for each of its first stations."""
    from broadcast_spacing.plugin.core.contours.sphere import AZIMUTHS, along

    with gzip.open(FM_FILE, "rt", encoding="utf-8") as stream:
        rows = [{**record, "lms_id": f"{number:032x}"} for number, record in enumerate(csv.DictReader(stream), 1)]
    with stations.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    chance, form = np.random.default_rng(73), "%.5f  ,%-13.5f|" * 361
    with (
        zipfile.ZipFile(contours, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("FM_service_contour_current.txt", "w") as stream,
    ):
        for record in [one for one in rows if one["band"] == "FM"][:ROWS]:
            site = float(record["lat"]), float(record["lon"])
            km = chance.uniform(8, 70) * np.exp(np.cumsum(chance.normal(0, 0.01, 360)))
            points = form % (*site, *np.column_stack(along(*site, AZIMUTHS, km)).ravel().tolist())
            stream.write(f"0         |{record['service']} |{record['lms_id']} |01|{points}^|\n".encode())


def memory_mb(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def report_import(title: str, work: Callable[[], object]) -> None:
    """Prints the time, and the peak growth of the resident set."""
    Path("/proc/self/clear_refs").write_text("5")  # forgets the last peak
    before, (ms,) = memory_mb("VmRSS"), times_ms(lambda _: work(), range(1))
    peak_mb = memory_mb("VmHWM") - before
    row(title, "20 s, 300 MB", f"{duration(ms)}, {peak_mb:.0f} MB", ms <= 20_000 and peak_mb <= 300)


def opening_ms(dock: Any, path: Path) -> float:
    def work(_: object) -> None:
        qgis.utils.iface.addProject(str(path))
        while dock.session.study is None:
            settle(False, 20)

    qgis.utils.iface.newProject(False)
    settle()
    return times_ms(work, range(1))[0]


def main() -> None:
    from broadcast_spacing.plugin.core.proposal import Proposal

    stations, contours = FOLDER / "with ids.csv", FOLDER / "FM_service_contour_current.zip"
    projects = FOLDER / "without contours.qgz", FOLDER / "with contours.qgz"
    write_files(stations, contours)
    qgis.utils.iface.newProject(False)
    plugin = qgis.utils.plugins["broadcast_spacing"]
    plugin.show_dock()
    dock = plugin.dock
    dock.data.import_stations(stations)
    settle()
    dock.session.place(Proposal(*SITE, "FM", 240, "A"))
    settle()
    QgsProject.instance().write(str(projects[0]))
    section(f"The FCC's contour file, {ROWS:,} made-up rows")
    report_import("Import it: read, join, store, study again", lambda: (dock.data.import_files([contours]), settle()))
    report("The first save with the contours", times_ms(QgsProject.instance().write, [str(projects[1])]))
    runs = [[opening_ms(dock, path) for path in projects] for _ in range(5)]
    without, with_them = map(statistics.median, zip(*runs))
    kept = sum(len(one.fcc_contour) > len("not kept") for one in dock.session.feed.rulebook.stations.given)
    title, measured = f"Open the project, which keeps {kept:,}", f"{duration(with_them)}, against {duration(without)}"
    row(title, "no slower than without", measured, with_them <= without)


in_desktop(main)
