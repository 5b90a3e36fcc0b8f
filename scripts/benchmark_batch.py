"""Every licensed FM station as a site, through Processing and through a plain loop. Run by scripts/benchmark."""

from __future__ import annotations

import csv
import json
import os
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

from _package import load_package
from _timing import FM_FILE, SHARED, report, report_speedup, section, times_ms
from plain_study import COLUMNS, cell, kilometres

load_package()

from broadcast_spacing.plugin.processing.check_sites import CheckSites  # noqa: E402
from broadcast_spacing.plugin.processing.import_files import ImportStations  # noqa: E402

FOLDER = Path(os.environ["BENCHMARK_FOLDER"])
LICENSED = "service = 'FM' AND country = 'US' AND fcc_status = 'LIC' AND class <> 'D'"


def run(algorithm: Any, **parameters: Any) -> None:
    given = {name: str(value) for name, value in parameters.items()}
    algorithm().run(given, QgsProcessingContext(), QgsProcessingFeedback(), catchExceptions=False)


def records_in(path: Path) -> list[tuple[int, float, float, dict[str, Any]]]:
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    return [
        (one["properties"]["channel"], *one["geometry"]["coordinates"][::-1], one["properties"]) for one in features
    ]


def plain_loop(stations_file: Path, sites_file: Path) -> list[int]:
    """What a user would write: for each site, the count of stations that it is short of by the table of 73.207."""
    with (SHARED / "rules" / "fm_73.207_domestic.csv").open(encoding="utf-8") as stream:
        required = {
            (*classes, apart): cell(row, relation)
            for row in csv.DictReader(stream)
            for classes in ((row["class_a"], row["class_b"]), (row["class_b"], row["class_a"]))
            for apart, relation in COLUMNS.items()
        }
    stations, counts = records_in(stations_file), []
    for channel, lat, lon, site in records_in(sites_file):
        counts.append(0)
        for their_channel, their_lat, their_lon, station in stations:
            apart = abs(channel - their_channel)
            if apart in COLUMNS and station["facility_id"] != site["facility_id"]:
                km = required.get((site["class"], station["class"], apart))
                if km and round(kilometres(lat, lon, their_lat, their_lon)) < km:
                    counts[-1] += 1
    return counts


def main() -> None:
    stations, sites = FOLDER / "stations.gpkg", FOLDER / "sites.gpkg"
    as_text = [path.with_suffix(".geojson") for path in (stations, sites)]
    run(ImportStations, INPUT=FM_FILE, OUTPUT=stations)
    for path, where in ((sites, LICENSED), *zip(as_text, (None, LICENSED))):
        gdal.VectorTranslate(str(path), str(stations), layers=["stations"], where=where)

    def checked_ms(stations: Path, sites: Path) -> list[float]:
        return times_ms(lambda _: run(CheckSites, STATIONS=stations, SITES=sites, OUTPUT="memory:"), range(1))

    section("Check sites, through Processing")
    ours = report(f"{len(records_in(as_text[1])):,} sites, from GeoJSON files", checked_ms(*as_text))
    report_speedup("The same, against a plain loop", ours, times_ms(lambda _: plain_loop(*as_text), range(1))[0], 10)
    report("The same sites, from GeoPackages", checked_ms(stations, sites), 4000)


if __name__ == "__main__":
    application = QgsApplication([], False, str(FOLDER))
    application.initQgis()
    main()
    application.exitQgis()
