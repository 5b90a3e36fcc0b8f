"""A made-up contour file of the FCC's size, in the panel. Run by scripts/benchmark, inside QGIS."""

from __future__ import annotations

import csv
import gzip
import os
import re
import statistics
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import qgis.utils
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import QEventLoop, QTimer

from _timing import FM_FILE, report_pace, run_and_quit, say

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
        rows = [{**row, "lms_id": f"{number:032x}"} for number, row in enumerate(csv.DictReader(stream), 1)]
    with stations.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    chance, form = np.random.default_rng(73), "%.5f  ,%-13.5f|" * 361
    with zipfile.ZipFile(contours, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        with archive.open("FM_service_contour_current.txt", "w") as stream:
            for row in [one for one in rows if one["band"] == "FM"][:ROWS]:
                site = float(row["lat"]), float(row["lon"])
                km = chance.uniform(8, 70) * np.exp(np.cumsum(chance.normal(0, 0.01, 360)))
                points = form % (*site, *np.column_stack(along(*site, AZIMUTHS, km)).ravel().tolist())
                stream.write(f"0         |{row['service']} |{row['lms_id']} |01|{points}^|\n".encode())
        say(f"The contour file unpacks to {archive.infolist()[0].file_size / 1e6:.0f} MB")


def memory_mb(name: str) -> float:
    return int(re.findall(rf"{name}:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measured(work: Callable[[], object]) -> tuple[float, float, float]:
    """Processor seconds, seconds, and the peak growth of the resident set in MB."""
    Path("/proc/self/clear_refs").write_text("5")  # forgets the last peak
    before, cpu, start = memory_mb("VmRSS"), time.process_time(), time.perf_counter()
    work()
    return time.process_time() - cpu, time.perf_counter() - start, memory_mb("VmHWM") - before


def tell(title: str, *runs: tuple[float, float, float]) -> None:
    cpu, wall, peak = map(statistics.median, zip(*runs))
    say(f"{title:<62}{cpu:>7.2f} CPU s {wall:>7.2f} s   peak +{peak:.0f} MB   n={len(runs)}")


def save(path: Path) -> None:
    tell(f"Save the project {path.stem}", measured(lambda: QgsProject.instance().write(str(path))))
    say(f"Its stations take {path.with_name(f'{path.stem} stations.gpkg').stat().st_size / 1e6:.1f} MB")


def opening(dock: Any, path: Path) -> tuple[float, float, float]:
    def work() -> None:
        qgis.utils.iface.addProject(str(path))
        while dock.session.study is None:
            settle(False, 20)

    qgis.utils.iface.newProject(False)
    settle()
    return measured(work)


def main() -> None:
    from broadcast_spacing.plugin.core.proposal import Proposal
    from broadcast_spacing.plugin.layers import library
    from broadcast_spacing.plugin.readers.fcc_contours import read_contours

    stations, contours = FOLDER / "with ids.csv", FOLDER / "FM_service_contour_current.zip"
    projects = FOLDER / "without contours.qgz", FOLDER / "with contours.qgz"
    write_files(stations, contours)
    library.library_file().unlink(missing_ok=True)  # the earlier parts' stations
    qgis.utils.iface.newProject(False)
    plugin = qgis.utils.plugins["broadcast_spacing"]
    plugin.show_dock()
    dock = plugin.dock
    dock.data.import_stations(stations)
    settle()
    dock.session.place(Proposal(*SITE, "FM", 240, "A"))
    settle()
    save(projects[0])
    report_pace()
    tell("Read the contour file alone", measured(lambda: read_contours(contours)))
    tell(
        "Import the contours: read, join, store, study",
        measured(lambda: (dock.data.import_files([contours]), settle())),
    )
    say(dock.messages.last)
    save(projects[1])
    runs = [[opening(dock, path) for path in projects] for _ in range(5)]
    for path, each in zip(projects, zip(*runs)):
        tell(f"Open the project {path.stem}, to its verdict", *each)
    kept = sum(len(one.fcc_contour) > len("not kept") for one in dock.session.feed.rulebook.stations.given)
    say(f"It keeps {kept:,} contours")


QTimer.singleShot(1000, lambda: run_and_quit(main))
