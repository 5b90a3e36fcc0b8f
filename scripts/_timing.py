"""What the two halves of the benchmark share."""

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


def report(title: str, times: list[float]) -> float:
    median = statistics.median(times)
    print(f"{title:<62}{median:>10.2f} ms   worst {max(times):>9.2f}   n={len(times)}", file=sys.__stdout__, flush=True)
    return median


def report_pace() -> None:
    """A shared machine's speed changes from minute to minute, so each part of the benchmark gives it."""
    report(
        "The machine's pace: a million squares", times_ms(lambda _: sum(one * one for one in range(10**6)), range(5))
    )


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


def run_and_quit(main: Callable[[], None]) -> None:
    """Inside the desktop, which would otherwise show a fault in a dialog and wait."""
    try:
        main()
    except Exception:
        traceback.print_exc(file=sys.__stderr__)
        os._exit(1)
    os._exit(0)
