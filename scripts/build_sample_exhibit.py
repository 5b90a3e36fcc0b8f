"""Rebuilds docs/sample-exhibit.pdf and its picture: the demo's short site, under 73.215 with a pattern."""

from __future__ import annotations

import os
import subprocess
from pathlib import Path

from qgis.core import QgsApplication, QgsProject

from _package import load_package

load_package()

from broadcast_spacing.plugin.core.contours.facility import study_facility  # noqa: E402
from broadcast_spacing.plugin.core.contours.ground import GroundCache  # noqa: E402
from broadcast_spacing.plugin.core.proposal import Proposal  # noqa: E402
from broadcast_spacing.plugin.core.protection.neighbours import Neighbours  # noqa: E402
from broadcast_spacing.plugin.core.protection.shaping import least_pattern  # noqa: E402
from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.exhibit.content import TitleBlock  # noqa: E402
from broadcast_spacing.plugin.exhibit.export import Export  # noqa: E402
from broadcast_spacing.plugin.exhibit.layout import Options  # noqa: E402
from broadcast_spacing.plugin.layers import demo  # noqa: E402
from broadcast_spacing.plugin.layers.contours import demo as ground  # noqa: E402

DOCS = Path(__file__).resolve().parents[1] / "docs"


def main() -> None:
    batch, terrain, town = demo.demo_stations(), ground.demo_terrain(), ground.demo_community()
    rulebook, grounds = Rulebook(Stations(batch.records, [batch.source])), GroundCache(terrain)

    def studied(site: Proposal) -> Study:
        under = grounds.at(*site.point, site.channel)
        facility = study_facility(site, under, town, (), town.population, neighbours=Neighbours(grounds.at))
        return Study(rulebook, site, facility=facility)

    site = demo.demo_sites()[0]._replace(community=ground.TOWN, state=ground.STATE)
    site = site._replace(erp_kw=6.0, haat_m=100.0, contour_protection=True)
    pattern = least_pattern(studied(site)).pattern
    study = studied(site._replace(directional=True, pattern=pattern.text))
    options = Options(TitleBlock("E-1", applicant="A made-up applicant"), area_radius_km=0, terrain=terrain)
    path = DOCS / "sample-exhibit.pdf"
    Export(QgsProject.instance(), [study], options).write("PDF", path)
    subprocess.run(["pdftoppm", "-r", "90", "-png", "-singlefile", path, DOCS / "images" / "exhibit"], check=True)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application = QgsApplication([], True)
    application.initQgis()
    main()
    application.exitQgis()
