"""`importstations` and `importsites`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterString

from ..core.vocabulary import NAD27, NAD83
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run

_DETECT = "Detect"
_FILES = "CSV, TSV, XLSX, ODS, GeoJSON, KML, GeoPackage or shapefile"


class ImportStations(Algorithm):
    ID, TITLE = "importstations", "Import stations"
    HELP = (
        f"Reads stations from an FCC FM Query or TV Query file, or from your own table ({_FILES}), plain or gzipped. "
        "A table needs coordinates and a channel or frequency; its headings are matched loosely.\n"
        "NAD27 coordinates, as in the FCC's old layout, are shifted to NAD83. Every row is either loaded or listed "
        "under Skipped rows with its line and the reason.\n"
        "Save to a GeoPackage to keep the record of the data's source and date."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Stations file"))
        self.add_choice("DATUM", "Datum, unless the file states its own", (_DETECT, NAD83, NAD27))
        self.add_advanced(QgsProcessingParameterString("DATA_DATE", "Date of the data (YYYY-MM-DD)", optional=True))
        parameters.add_import_outputs(self, "Stations")

    def work(self, run: Run) -> Values:
        from ..layers import importing, rows, schemas

        datum, date = run.choice("DATUM").replace(_DETECT, ""), run.value("String", "DATA_DATE")
        batch = importing.import_stations(run.path("INPUT"), datum, None, date, run.progress(0, 0.7))
        run.output("OUTPUT", schemas.STATIONS).add(map(rows.station_row, batch.records))
        return run.report([batch])


class ImportSites(Algorithm):
    ID, TITLE = "importsites", "Import sites"
    HELP = (
        f"Reads proposed sites from a table ({_FILES}). It needs coordinates, in any usual form, and a channel or "
        "frequency; a tower list that has none takes the channel given under the advanced parameters.\n"
        "Every row is either loaded or listed under Skipped rows with its line and the reason."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Sites file"))
        self.add_choice("DATUM", "Datum, unless the file states its own", (NAD83, NAD27))
        parameters.add_site_defaults(self)
        parameters.add_import_outputs(self, "Sites")

    def work(self, run: Run) -> Values:
        from ..layers import importing, rows, schemas

        batch = importing.import_sites(
            run.path("INPUT"), run.choice("DATUM"), None, run.site_defaults(), run.progress(0, 0.7)
        )
        run.output("OUTPUT", schemas.SITES).add(map(rows.site_row, batch.records))
        return run.report([batch])
