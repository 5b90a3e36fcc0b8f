"""Exhibits of one site, on the national files and the terrain of the Rockies. Run by scripts/benchmark.

    benchmark_exhibit.py [FOLDER [NAME ...]]

keeps the PDFs in the folder, and makes only those named.
"""

from __future__ import annotations

import gzip
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication, QgsCoordinateTransformContext, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSettings

from _package import load_package
from _timing import FM_FILE, SHARED, duration, row, section

load_package()

from fake_tiles import FakeTiles  # noqa: E402

from broadcast_spacing.plugin.core import notices  # noqa: E402
from broadcast_spacing.plugin.core.contours.community import Community  # noqa: E402
from broadcast_spacing.plugin.core.contours.facility import study_facility  # noqa: E402
from broadcast_spacing.plugin.core.contours.ground import GroundCache  # noqa: E402
from broadcast_spacing.plugin.core.contours.places import Population  # noqa: E402
from broadcast_spacing.plugin.core.proposal import Claim, Proposal, proposal_of  # noqa: E402
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours  # noqa: E402
from broadcast_spacing.plugin.core.protection.shaping import least_pattern  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.exhibit.backdrop import backdrops_of  # noqa: E402
from broadcast_spacing.plugin.exhibit.content import TitleBlock  # noqa: E402
from broadcast_spacing.plugin.exhibit.export import Export  # noqa: E402
from broadcast_spacing.plugin.exhibit.layout import Options  # noqa: E402
from broadcast_spacing.plugin.layers.census.own_layers import OwnOutlines  # noqa: E402
from broadcast_spacing.plugin.layers.terrain.raster import RasterFile, RasterTerrain  # noqa: E402
from broadcast_spacing.plugin.readers.read import read_stations  # noqa: E402

TV_FILE, CENSUS = SHARED / "data" / "tv" / "tv_full_power_2026-04.txt.gz", SHARED / "data" / "geo" / "census"
KALQ_FM, GOAL_S = 12813, 10
TITLES = {
    "lpfm": "An LPFM station with a waiver",
    "reserved-band": "Class C2 in the reserved band",
    "translator": "A translator with a showing of no population",
    "translator-silent-server": "The same, while the street map's server is silent",
    "translator-crowded": "A translator in Denver",
    "upgrade-73.215": "An upgrade under 73.215, with a pattern",
    "allotment-site": "An upgrade to another channel, with its allotment site",
    "area-to-locate": "A short site, with its area to locate and its limit of coverage",
}


class Colorado:
    """The stations, terrain, outlines and people that the studies share."""

    def __init__(self) -> None:
        readings = [read_stations(path) for path in (FM_FILE, TV_FILE)]
        self.rulebook = Rulebook(Stations([one for reading in readings for one in reading.records]), True)
        self.terrain = RasterTerrain(RasterFile(str(SHARED / "data" / "terrain" / "rockies_30s.tif")))
        self._grounds = GroundCache(self.terrain)
        self._neighbours = Neighbours(self._grounds.at)
        places = QgsVectorLayer(f"/vsizip/{CENSUS / 'tl_2019_08_place.zip'}", "TIGER/Line 2019 places")
        self._outlines = OwnOutlines(places, QgsCoordinateTransformContext())

    @cached_property
    def _people(self) -> Population:
        with gzip.open(CENSUS / "bg_centres_2020_CO_NH_NM.csv.gz") as stream:
            people, lats, lons = np.loadtxt(stream, delimiter=",", skiprows=1, usecols=(1, 2, 3)).T
        return Population(lats, lons, people, "2020 Census block groups", True)

    def study(self, site: Proposal) -> Study:
        place = self._outlines.place(site.community, site.state, *site.point).place
        town = Community(place, self._people) if site.service == "FM" else None
        ground, own = self._grounds.at(*site.point, site.channel), self.rulebook.stations.of_facility(site.facility_id)
        facility = study_facility(site, ground, town, own, self._people, neighbours=self._neighbours)
        return Study(self.rulebook, site, facility=facility)

    def claiming(self, site: Proposal, kind: str) -> Proposal:
        """The site with a showing claimed toward each station that has a zone of interference."""
        zoned = (one.station for one in self.study(site).findings if one.zone)
        return site._replace(claims=tuple(Claim(kind, str(one.facility_id), site.channel) for one in zoned))

    def with_pattern(self, site: Proposal) -> Proposal:
        shaped = least_pattern(self.study(site))
        return site._replace(erp_kw=shaped.erp_kw, directional=True, pattern=shaped.pattern.text)


def at(town: str, service: str, channel: int, fm_class: str, erp_kw: float, mast_m: float) -> Proposal:
    site = Proposal(0.0, 0.0, service, channel, fm_class, town, community=town, state="CO")
    place = notices.community_point(site)
    return site._replace(lat=place.lat, lon=place.lon, erp_kw=erp_kw, height_agl_m=mast_m)


def jobs(state: Colorado) -> Iterator[tuple[str, Proposal, bool]]:
    """Each job's name and site, and whether the server of map tiles answers."""
    translator = state.claiming(at("Cañon City", "FM_TRANSLATOR", 222, "", 0.25, 30.0), "no_population")
    upgrade = proposal_of(state.rulebook.stations.of_facility(KALQ_FM)[0]).at_height(100.0)
    upgrade = upgrade._replace(station_class="C3", erp_kw=25.0, contour_protection=True)
    yield "lpfm", state.claiming(at("Pueblo", "LPFM", 223, "", 0.1, 30.48), "second_adjacent_waiver"), True
    yield "reserved-band", at("La Junta", "FM", 217, "C2", 50.0, 100.0), True
    yield "translator", translator, True
    yield "translator-silent-server", translator, False
    yield "translator-crowded", at("Denver", "FM_TRANSLATOR", 210, "", 0.25, 60.0), True
    yield "upgrade-73.215", state.with_pattern(upgrade), True
    yield "allotment-site", upgrade._replace(channel=282, station_class="C2", erp_kw=50.0), True
    yield "area-to-locate", at("Salida", "FM", 268, "C2", 50.0, 100.0), True


def measure(state: Colorado, site: Proposal, path: Path) -> None:
    """Makes a PDF as the panel does: first what any thread may do, and then the rest, on the main thread."""
    options = Options(TitleBlock("E-1", applicant="A made-up applicant"), terrain=state.terrain)
    options = options._replace(backdrops=backdrops_of(QgsProject.instance(), True))
    heard: list[float] = []  # the times at which Cancel would be heard
    start, start_cpu = time.perf_counter(), time.process_time()
    export = Export(
        QgsProject.instance(), [state.study(site)], options, (), lambda _: heard.append(time.perf_counter())
    )
    export.prepare(lambda _: None)
    heard.append(time.perf_counter())
    export.write("PDF", path)
    heard.append(time.perf_counter())
    cpu = time.process_time() - start_cpu
    pages = subprocess.run(["pdftotext", path, "-"], capture_output=True, text=True, check=True).stdout.count("\f")
    wall, deaf = heard[-1] - start, max(np.diff(heard))
    measured = (
        f"{duration(1000 * wall)} ({cpu:.1f} s of CPU), {pages} pages, deaf to Cancel for {duration(1000 * deaf)}"
    )
    row(TITLES[path.stem], f"{GOAL_S} s", measured, wall <= GOAL_S)


def main(folder: Path, names: list[str]) -> None:
    section("The exhibit of one site")
    state = Colorado()
    for name, site, has_tiles in jobs(state):
        if name in names or not names:
            with FakeTiles() as server:
                server.fault = lambda path, number, has_tiles=has_tiles: None if has_tiles else "silent"
                measure(state, site, folder / f"{name}.pdf")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)  # the user's own settings stay as they are
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, scratch)
        application = QgsApplication([], True, scratch)
        application.initQgis()
        main(Path(sys.argv[1] if sys.argv[1:] else scratch), sys.argv[2:])
        application.exitQgis()
