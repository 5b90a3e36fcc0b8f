"""`importstations` and `importsites`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterFile, QgsProcessingParameterString

from ..core.errors import InputError, Progress
from ..core.vocabulary import NAD27, NAD83
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..core.station import Station
    from ..readers.read import Columns
    from .run import Run

_DETECT = "Detect"
_FILES = "CSV, TSV, XLSX, ODS, DBF, JSON, GeoJSON, KML, GPX, GeoPackage or shapefile"
_SHORT_FIELDS = (".shp", ".shz", ".dbf", ".tab", ".mif")
_SHORT_FIELD = 254  # bytes
_LEFT_OUT = "Contours and patterns are left out where this format would cut them, at 254 characters. Save a GeoPackage."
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


def _with_lms(run: Run, records: list[Station], progress: Progress) -> list[Station]:
    from ..readers.lms.join import read_lms

    lms = read_lms([run.path("LMS")], records, progress)
    joined = lms.join(records).records
    run.warn(*(f"No {what} could be read. {cause}" for what, cause in lms.missing.items()))
    for sentence in lms.account(joined):
        run.feedback.pushInfo(sentence)
    return joined


def write_stations(run: Run, records: list[Station]) -> None:
    """Writes OUTPUT. A contour or a pattern that its format would cut is left out, lest a part pass for the whole."""
    from ..core.contours.published import CHANGED
    from ..layers import rows, schemas

    if run.target_suffix("OUTPUT") in _SHORT_FIELDS:
        whole = [
            one._replace(
                fcc_contour=CHANGED if one.fcc_contour == CHANGED else "",
                pattern=one.pattern if len(one.pattern) <= _SHORT_FIELD else "",
            )
            for one in records
        ]
        run.warn(*([_LEFT_OUT] if whole != records else []))
        records = whole
    run.output("OUTPUT", schemas.STATIONS).add(map(rows.station_row, records))


class ImportStations(Algorithm):
    ID, TITLE = "importstations", "Import stations"
    HELP = (
        f"Reads stations from an FCC FM Query or TV Query file, or from your own table ({_FILES}), plain or gzipped. "
        "A table needs coordinates and a channel or frequency; its headings are matched loosely.\n"
        f"{_COLUMNS_HELP}"
        "NAD27 coordinates, as in the FCC's old layout, are shifted to NAD83. Every row is either loaded or listed "
        "under Skipped rows with its line and the reason.\n"
        "With the FCC's file of service contours, each station that it holds gets its own in the field fcc_contour. "
        "Contour studies then need no pattern, height or terrain to protect that station. "
        "The LMS tables add patterns, their rotation and the 73.215 status.\n"
        "Save to a GeoPackage to keep the record of the data's source and date."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Stations file"))
        self.add_choice("DATUM", "Datum, unless the file states its own", (_DETECT, NAD83, NAD27))
        self.add_advanced(QgsProcessingParameterString("DATA_DATE", "Date of the data (YYYY-MM-DD)", optional=True))
        _add_columns(self)
        title = "The FCC's service contours (its zip or its text file)"
        self.addParameter(QgsProcessingParameterFile("FCC_CONTOURS", title, optional=True))
        title = "The FCC's LMS tables (a folder of them or of their zips, or the whole dump)"
        self.addParameter(QgsProcessingParameterFile("LMS", title, compat.FOLDER_PARAMETER, optional=True))
        parameters.add_import_outputs(self, "Stations")

    def work(self, run: Run) -> Values:
        from ..layers import importing

        datum, date = run.choice("DATUM").replace(_DETECT, ""), run.value("String", "DATA_DATE")
        split = 0.2 if run.is_given("FCC_CONTOURS") or run.is_given("LMS") else 0.7
        with _chosen_columns(run) as columns:
            batch = importing.import_stations(run.path("INPUT"), datum, columns, date, run.progress(0, split))
        if run.is_given("FCC_CONTOURS"):
            batch.records = _with_contours(run, batch.records, run.progress(split, 0.5))
        if run.is_given("LMS"):
            batch.records = _with_lms(run, batch.records, run.progress(0.5, 0.7))
        write_stations(run, batch.records)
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
