"""Write resources/demo: made-up stations over Zones I, I-A, II and III, sites to try on them, and their ground."""

from __future__ import annotations

import csv
import itertools
import math
import random

import numpy as np

from _package import load_package

load_package()

from build_demo_ground import write_ground  # noqa: E402

from broadcast_spacing.plugin.core import geography, zones  # noqa: E402
from broadcast_spacing.plugin.core.channels import fm_relation  # noqa: E402
from broadcast_spacing.plugin.core.distance import displaced, distance_km  # noqa: E402
from broadcast_spacing.plugin.core.resources import RESOURCES  # noqa: E402

SHORT_SITE, CLEAR_SITE = (38.62, -91.05), (38.55, -91.20)
# Channel, class, status, and km and azimuth from the short site.
NEIGHBOURS = (
    (240, "A", "licensed", 108.0, 48),
    (241, "C2", "licensed", 139.0, 232),
    (239, "C3", "permit", 101.0, 322),
    (242, "C1", "licensed", 86.0, 108),
    (237, "A", "licensed", 46.0, 345),
    (240, "C3", "allotment", 185.0, 168),
    (293, "C2", "licensed", 31.0, 140),
)
REGIONS = (((34.0, 43.0, -97.0, -84.5), 290), ((29.5, 34.0, -95.0, -84.5), 80), ((34.5, 41.0, -123.0, -117.0), 30))
TOWNS = [
    f"{start} {end}"
    for start, end in itertools.product(
        ("Sample", "Example", "Pretend", "Mock", "Fictional", "Imaginary", "Trial", "Specimen"),
        ("City", "Springs", "Falls", "Junction", "Heights", "Corners", "Grove", "Landing"),
    )
]
Record = tuple[str, int, str, str, float, float]  # service, channel, class, status, lat, lon


def neighbours() -> list[Record]:
    found = []
    for channel, fm_class, status, km, bearing in NEIGHBOURS:
        angle = np.array([math.radians(bearing)])
        lats, lons = displaced(*SHORT_SITE, km * np.sin(angle), km * np.cos(angle))
        found.append(("FM", channel, fm_class, status, float(lats[0]), float(lons[0])))
    return found


def scattered(chance: random.Random, bounds: tuple[float, float, float, float]) -> Record:
    while True:
        lat, lon = chance.uniform(*bounds[:2]), chance.uniform(*bounds[2:])
        service = chance.choices(("FM", "LPFM", "FM_TRANSLATOR", "DTV", "CLASS_A"), (62, 7, 9, 18, 4))[0]
        is_tv = service in ("DTV", "CLASS_A")
        channel = chance.randint(2, 36) if is_tv else chance.randint(201, 300)
        crowds_the_demo = fm_relation(channel, 240) and distance_km(lat, lon, *SHORT_SITE) < 300
        if geography.state_at(lat, lon) and not crowds_the_demo:
            allowed = zones.allowed_classes(zones.zone_at("FM", lat, lon))
            fm_class = {"FM": chance.choice(("A", *allowed)), "LPFM": "LP1", "FM_TRANSLATOR": "D"}.get(service, "")
            status = chance.choices(("licensed", "permit", "pending", "allotment"), (88, 6, 3, 3))[0]
            return service, channel, fm_class, status, lat, lon


def write(name: str, rows: list[tuple[object, ...]]) -> None:
    with (RESOURCES / "demo" / name).open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)


def main() -> None:
    chance = random.Random(73208)
    records = neighbours() + [scattered(chance, bounds) for bounds, count in REGIONS for _ in range(count)]
    headings = (
        "call_sign",
        "facility_id",
        "service",
        "channel",
        "class",
        "status",
        "community",
        "file_number",
        "lat",
        "lon",
        "contour_protection",
    )
    rows = [
        (
            f"DEMO{number}",
            800_000_000 + number,
            *record[:4],
            chance.choice(TOWNS),
            "MADE-UP",
            f"{record[4]:.5f}",
            f"{record[5]:.5f}",
            0 if number == 1 else "",  # so that contours settle the short site outright
        )
        for number, record in enumerate(records, 1)
    ]
    write("stations.csv", [headings, *rows])
    sites = [("Demo: short site", "FM", 240, "A", *SHORT_SITE), ("Demo: clear site", "FM", 240, "A", *CLEAR_SITE)]
    write("sites.csv", [("name", "service", "channel", "class", "lat", "lon"), *sites])
    write_ground([(lat, lon) for *_, lat, lon in neighbours()], SHORT_SITE, CLEAR_SITE)


if __name__ == "__main__":
    main()
