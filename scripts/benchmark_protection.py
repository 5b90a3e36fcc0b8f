"""Contour protection, over the real terrain of the Rockies, in memory. Run by scripts/benchmark."""

from __future__ import annotations

import random
from functools import partial

from _package import load_package
from _timing import report, section, times_ms

load_package()

from terrains import real  # noqa: E402

from broadcast_spacing.plugin.core.protection.power_map import power_map  # noqa: E402
from broadcast_spacing.plugin.core.protection.shaping import least_pattern  # noqa: E402
from pairs import neighbours_on, other, ours, studied  # noqa: E402
from support import FAR_AWAY, rulebook  # noqa: E402

ORIGIN = (38.3, -104.2)
# Each is short-spaced, and beyond the floor of 73.215(e): km, channels apart, class and bearing.
STATIONS = ((110, 0, "A", 10), (68, 1, "A", 100), (140, 0, "C3", 30), (104, -1, "C2", 150), (72, 2, "C1", 320))


def measure(rule: str, channel: int, map_goal_ms: float) -> None:
    terrain, chance = real("rockies"), random.Random(215)
    stations = [
        other(km, channel + apart, fm_class, bearing=bearing, origin=ORIGIN, erp_kw=3.0, haat_m=80.0)
        for km, apart, fm_class, bearing in STATIONS
    ]
    site = ours(channel, origin=ORIGIN, height_agl_m=60.0)
    study = partial(studied, book=rulebook(*stations, *FAR_AWAY), terrain=terrain, neighbours=neighbours_on(terrain))
    sites = [site.moved(*(one + chance.uniform(-0.01, 0.01) for one in ORIGIN)) for _ in range(200)]
    settled = sum(one.is_by_contours for one in study(site).findings)
    report(f"A study under {rule}, against {settled} stations", times_ms(lambda one: study(one).summary, sites), 10)
    report("Its highest ERP", times_ms(lambda one: one.highest, [study(one) for one in sites[:30]]))
    report("Its least restrictive pattern", times_ms(least_pattern, [study(one) for one in sites[:10]]))
    maps = times_ms(lambda one: power_map(study(one), terrain, 50, 1), sites[:3])
    report("Its power map, 50 km at 1 km", maps, map_goal_ms)


if __name__ == "__main__":
    section("Contour protection, over the Rockies")
    measure("73.215", 240, 5000)
    measure("73.509", 210, 1000)
