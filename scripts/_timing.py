"""What the parts of the benchmark share. Each prints its own rows of the table in docs/performance.md."""

from __future__ import annotations

import os
import random
import statistics
import sys
import time
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

SHARED = Path(os.environ["BROADCAST_SPACING_SHARED"])
FM_FILE = SHARED / "data" / "fm" / "national_fm_am_2026-08-17.csv.gz"
TV_FILE = SHARED / "data" / "tv" / "tvq_national_licensed_2013-06.txt.gz"


def times_ms(work: Callable[[Any], object], inputs: Iterable[Any]) -> list[float]:
    times = []
    for item in inputs:
        start = time.perf_counter()
        work(item)
        times.append(1000 * (time.perf_counter() - start))
    return times


def section(title: str) -> None:
    """Heads a part's rows. A shared machine's speed changes from minute to minute, so it gives the pace."""
    pace = statistics.median(times_ms(lambda _: sum(one * one for one in range(10**6)), range(5)))
    say(f"| **{title}** | | pace {duration(pace)} |")


def row(work: str, goal: str, measured: str, is_met: bool = True) -> None:
    say(f"| {work} | {goal or 'none'} | {measured if is_met else f'**{measured}: a miss**'} |")


def report(work: str, times: list[float], goal_ms: float | None = None) -> float:
    """Prints the row of a median time, and returns that."""
    median = statistics.median(times)
    row(work, duration(goal_ms) if goal_ms else "", duration(median), median <= (goal_ms or median))
    return median


def report_speedup(work: str, ours_ms: float, theirs_ms: float, goal: int) -> None:
    measured = f"{theirs_ms / ours_ms:.1f} times as fast as {duration(theirs_ms)}"
    row(work, f"{goal} times as fast", measured, theirs_ms >= goal * ours_ms)


def duration(ms: float) -> str:
    return f"{ms / 1000:.3g} s" if ms >= 999.5 else f"{ms:.3g} ms"


def say(text: str) -> None:
    print(text, file=sys.__stdout__, flush=True)


def licensed_fm(records: Iterable[Any]) -> list[Any]:
    wanted = ("FM", "US", "LIC")
    return [one for one in records if (one.service, one.country, one.fcc_status) == wanted and one.station_class != "D"]


def sample_sites(records: Iterable[Any], count: int) -> list[Any]:
    """Licensed stations moved by up to 10 km or so: where real studies are, and as crowded."""
    from broadcast_spacing.plugin.core.proposal import proposal_of

    chance = random.Random(73)
    return [
        proposal_of(one).moved(one.lat + chance.uniform(-0.1, 0.1), one.lon + chance.uniform(-0.1, 0.1))
        for one in chance.sample(licensed_fm(records), count)
    ]


def in_desktop(main: Callable[[], None]) -> None:
    """Runs a part once QGIS has started, and quits. A fault or a modal dialog ends it, since either would wait."""
    from qgis.PyQt.QtCore import QTimer
    from qgis.PyQt.QtWidgets import QApplication, QLabel

    def refuse_dialogs() -> None:
        if dialog := QApplication.activeModalWidget():
            words = " ".join(label.text() for label in dialog.findChildren(QLabel))
            print(f"A dialog is waiting: {dialog.windowTitle()}. {words}", file=sys.__stderr__, flush=True)
            os._exit(1)

    def run() -> None:
        try:
            main()
        except Exception:
            traceback.print_exc(file=sys.__stderr__)
            os._exit(1)
        os._exit(0)

    watch = QTimer(QApplication.instance())
    watch.timeout.connect(refuse_dialogs)
    watch.start(2000)
    QTimer.singleShot(1000, run)
