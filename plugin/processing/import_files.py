"""`importstations` and `importsites`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterString

from ..core.errors import InputError, Progress
from ..core.vocabulary import NAD27, NAD83
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..core.station import Station
    from ..readers.read import Columns
    from .run import Run

_DETECT = "Detect"
_FILES = "CSV, TSV, XLSX, ODS, DBF, JSON, GeoJSON, KML, GPX, GeoPackage or shapefile"
_SHORT_FIELDS = (".shp", ".shz", ".dbf", ".tab", ".mif")
_CONTOURS_LEFT_OUT = (
    "The FCC's contours are left out, since this format cuts a field at 254 characters. Save a GeoPackage."
)
_COLUMNS_HELP = (
    "Under Columns you can say which column holds a field, by its heading or its number, as in "
    "'channel=Real Ch; latitude=5'. 'state=' uses none, and 'format=DD.MMSS' says how the coordinates are written.\n"
)


def _add_columns(algorithm: Algorithm) -> None:
    title = "Columns, where the headings do not tell (such as channel=Real Ch; latitude=5)"
    algorithm.addParameter(QgsProcessingParameterString("COLUMNS", title, optional=True))


@contextlib.contextmanager
def _chosen_columns(run: Run) -> Iterator[Columns | None]:
    """Yields the columns that the user chose, and adds to a refusal over columns how to choose them."""
    from ..readers.columns.layout import Amendments, ColumnsNeededError

    try:
        yield Amendments.parse(run.value("String", "COLUMNS") if run.is_given("COLUMNS") else "") or None
    except ColumnsNeededError as error:
        raise InputError(
            f"{error} To choose the columns, give their headings or numbers in the parameter COLUMNS, such as: "
            f"{error.example}"
        ) from error


def _with_contours(run: Run, records: list[Station], progress: Progress) -> list[Station]:
    from ..readers import contour_join, fcc_contours

    path = run.path("FCC_CONTOURS")
    try:
        file = fcc_contours.read_contours(path, "", progress)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from error
    joined = contour_join.with_contours(records, file.rows)
    say = run.warn if file.rejected or not joined.matched else run.feedback.pushInfo
    for sentence in contour_join.account([file], joined.records):
        say(sentence)
    return joined.records


class ImportStations(Algorithm):
    ID, TITLE = "importstations", "Import stations"
    HELP = (
        f"Reads stations from an FCC FM Query or TV Query file, or from your own table ({_FILES}), plain or gzipped. "
        "A table needs coordinates and a channel or frequency; its headings are matched loosely.\n"
        f"{_COLUMNS_HELP}"
        "NAD27 coordinates, as in the FCC's old layout, are shifted to NAD83. Every row is either loaded or listed "
        "under Skipped rows with its line and the reason.\n"
        "With the FCC's file of service contours, each station that it holds gets its own in the field fcc_contour. "
        "Contour studies then need no pattern, height or terrain to protect that station.\n"
        "Save to a GeoPackage to keep the record of the data's source and date."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Stations file"))
        self.add_choice("DATUM", "Datum, unless the file states its own", (_DETECT, NAD83, NAD27))
        self.add_advanced(QgsProcessingParameterString("DATA_DATE", "Date of the data (YYYY-MM-DD)", optional=True))
        _add_columns(self)
        title = "The FCC's service contours (its zip or its text file)"
        self.addParameter(QgsProcessingParameterFile("FCC_CONTOURS", title, optional=True))
        parameters.add_import_outputs(self, "Stations")

    def work(self, run: Run) -> Values:
        from ..layers import importing, rows, schemas

        datum, date = run.choice("DATUM").replace(_DETECT, ""), run.value("String", "DATA_DATE")
        split = 0.2 if run.is_given("FCC_CONTOURS") else 0.7
        with _chosen_columns(run) as columns:
            batch = importing.import_stations(run.path("INPUT"), datum, columns, date, run.progress(0, split))
        if run.is_given("FCC_CONTOURS"):
            batch.records = _with_contours(run, batch.records, run.progress(split, 0.7))
        if run.target_suffix("OUTPUT") in _SHORT_FIELDS and any(one.fcc_contour for one in batch.records):
            run.warn(_CONTOURS_LEFT_OUT)
            batch.records = [one._replace(fcc_contour="") for one in batch.records]
        run.output("OUTPUT", schemas.STATIONS).add(map(rows.station_row, batch.records))
        return run.report([batch])


class ImportSites(Algorithm):
    ID, TITLE = "importsites", "Import sites"
    HELP = (
        f"Reads proposed sites from a table ({_FILES}). It needs coordinates, in any usual form, and a channel or "
        "frequency; a tower list that has none takes the channel given under the advanced parameters.\n"
        f"{_COLUMNS_HELP}"
        "Every row is either loaded or listed under Skipped rows with its line and the reason."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Sites file"))
        self.add_choice("DATUM", "Datum, unless the file states its own", (NAD83, NAD27))
        parameters.add_site_defaults(self)
        _add_columns(self)
        parameters.add_import_outputs(self, "Sites")

    def work(self, run: Run) -> Values:
        from ..layers import importing, rows, schemas

        with _chosen_columns(run) as columns:
            batch = importing.import_sites(
                run.path("INPUT"), run.choice("DATUM"), columns, run.site_defaults(), run.progress(0, 0.7)
            )
        run.output("OUTPUT", schemas.SITES).add(map(rows.site_row, batch.records))
        return run.report([batch])
