"""The demo study without a screen: prints its table, and writes its map and exhibit to the folder given."""

from __future__ import annotations

import sys
from pathlib import Path

from osgeo import gdal, ogr
from qgis.core import QgsApplication, QgsProject

from _package import load_package

load_package()

from broadcast_spacing.plugin.core.rulebook import Rulebook  # noqa: E402
from broadcast_spacing.plugin.core.stations import Stations  # noqa: E402
from broadcast_spacing.plugin.core.study import Study  # noqa: E402
from broadcast_spacing.plugin.exhibit import content  # noqa: E402
from broadcast_spacing.plugin.exhibit.export import Export  # noqa: E402
from broadcast_spacing.plugin.exhibit.layout import SPACING_COLUMNS, Options  # noqa: E402
from broadcast_spacing.plugin.layers import demo  # noqa: E402

PRINTED = ("Call sign", "Ch.", "Class", "Status", "Azimuth", "Distance", "Required", "Margin", "Result", "Rule")


def print_study(study: Study) -> None:
    print(*reversed(content.site_lines(study)), f"{content.VERDICT_WORDS[study.verdict]}. {study.summary}", sep="\n")
    headings = [column.heading for column in SPACING_COLUMNS]
    for row in (headings, *content.spacing_table(study)[0]):
        print(*(f"{cell:<9}" for heading, cell in zip(headings, row) if heading in PRINTED))
    print(*study.warnings, "", sep="\n")


def main(folder: Path) -> None:
    batch = demo.demo_stations()
    rulebook = Rulebook(Stations(batch.records, [batch.source]))
    studies = [Study(rulebook, site) for site in demo.demo_sites()]
    for study in studies:
        print_study(study)
    folder.mkdir(parents=True, exist_ok=True)
    block = content.TitleBlock(number="E-1", applicant="A made-up applicant")
    export = Export(QgsProject.instance(), studies[:1], Options(block))
    for file_format, name in (("PNG", "demo-map.png"), ("PDF", "demo-exhibit.pdf")):
        export.write(file_format, folder / name)
        print(f"Wrote {folder / name}")


if __name__ == "__main__":
    gdal.UseExceptions()  # as the desktop does
    ogr.UseExceptions()
    application = QgsApplication([], True)
    application.initQgis()
    main(Path(sys.argv[1]))
    application.exitQgis()
