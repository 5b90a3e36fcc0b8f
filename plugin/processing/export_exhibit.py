"""`exportexhibit`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
)

from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run

_BLOCK = {
    "NUMBER": "Exhibit number",
    "TITLE": "Title",
    "APPLICANT": "Applicant",
    "PREPARER": "Prepared by",
    "DATE": "Date",
}
_ALSO = {
    "PNG": "Map page as a picture",
    "CSV": "Findings as CSV",
    "XLSX": "Findings as a workbook",
    "GPKG": "Sites, stations, rings and contours as a GeoPackage",
    "KML": "Sites, stations, rings and contours for Google Earth",
}


class ExportExhibit(Algorithm):
    ID, TITLE = "exportexhibit", "Export exhibit"
    HELP = (
        "Writes a PDF exhibit for a filing. For each site: an engineering statement, the technical data, maps, the "
        "table of stations and the basis of the study; then a signature block. With terrain it gives the HAAT, the "
        "contours and each showing, and with outlines the coverage of the community. Whatever is unresolved is listed "
        "as warnings.\n"
        "A zone of interference is drawn over imagery among the base layers or in the project, or else over the street "
        "map if you allow it. Nothing else needs a network. If the export fails, every existing file is left as it was."
    )

    def flags(self) -> Any:
        return super().flags() | compat.NO_THREADING  # layouts draw on the main thread only

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        for name, title in _BLOCK.items():
            self.addParameter(QgsProcessingParameterString(name, title, optional=True))
        self.add_choice("PAPER", "Paper", ("Letter", "Tabloid", "A4"))
        self.addParameter(
            parameters.kilometres("RADIUS_KM", "Radius of the area to locate (km; 0 for none)", 50, 0, 400)
        )
        parameters.add_around_community(self)
        parameters.add_terrain_and_communities(self)
        title = "Fetch the street map for a zone of interference that has no imagery"
        self.addParameter(QgsProcessingParameterBoolean("STREET_MAP", title, False))
        layers = QgsProcessingParameterMultipleLayers(
            "BASE_LAYERS", "Base layers", compat.ANY_LAYER_SOURCE, optional=True
        )
        self.add_advanced(layers)
        parameters.add_listing_margin(self)
        parameters.add_ring_edge(self)
        self.addParameter(QgsProcessingParameterFileDestination("OUTPUT", "Exhibit", "PDF files (*.pdf)"))
        for name, title in _ALSO.items():
            files = f"{name} files (*.{name.lower()})"
            self.add_advanced(
                QgsProcessingParameterFileDestination(name, title, files, optional=True, createByDefault=False)
            )

    def work(self, run: Run) -> Values:
        from ..exhibit.backdrop import backdrops_of
        from ..exhibit.content import TitleBlock
        from ..exhibit.export import Export
        from ..exhibit.layout import Options
        from ..layers.study.inputs import StudyInputs
        from .facilities import Facilities

        rulebook, sites = run.rulebook(), run.sites()
        facilities = Facilities(run, rulebook)
        inputs = StudyInputs(rulebook, facilities, run.value("Double", "LISTING_KM"))
        project, base_layers = run.context.project() or compat.current_project(), run.value("LayerList", "BASE_LAYERS")
        options = Options(
            TitleBlock(*(run.value("String", name) for name in _BLOCK)),
            run.choice("PAPER"),
            run.value("Bool", "TABLE_FIGURE"),
            base_layers,
            run.value("Double", "RADIUS_KM"),
            run.value("Bool", "AROUND_COMMUNITY"),
            facilities.terrain,
            backdrops=backdrops_of(project, run.value("Bool", "STREET_MAP"), base_layers),
        )
        export = Export(
            project,
            [inputs.study(site.proposal) for site in sites if site.proposal],
            options,
            run.unchecked(sites),
            run.progress(0.2, 0.9),
        )
        run.warn(*(item.text for item in export.checklist(run.progress(0.2, 0.2))))
        paths = {name: run.value("FileOutput", name) for name in ("OUTPUT", *filter(run.is_given, _ALSO))}
        export.write_all({name.replace("OUTPUT", "PDF"): Path(path) for name, path in paths.items()})
        return paths
