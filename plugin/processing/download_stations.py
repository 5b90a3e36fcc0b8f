"""`downloadstations`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterPoint,
    QgsProcessingParameterString,
)

from ..core.errors import InputError
from ..core.states import STATE_NAMES
from ..core.vocabulary import FM, TV
from . import parameters
from .algorithm import Algorithm, Values
from .import_files import write_stations

if TYPE_CHECKING:
    from ..core.station import Station
    from .run import Run

_BOTH = "FM and TV"


def _with_parts(
    run: Run, records: list[Station], parts: list[str], bands: Sequence[str], address: str
) -> list[Station]:
    from ..layers.fcc.supplements import Supplements

    others = Supplements()
    with others.downloaded(parts, bands, address, run.progress(0.2, 0.7)):
        others.read(records, run.progress(0.7, 0.9))
    joined = others.join(records).records
    run.warn(*(f"Missing. {one.text}" for one in others.missing))
    for sentence in others.account(joined):
        run.feedback.pushInfo(sentence)
    return joined


class DownloadStations(Algorithm):
    ID, TITLE = "downloadstations", "Download stations from the FCC"
    HELP = (
        "Downloads today's stations from the FCC's FM Query and TV Query: the whole country, or the states chosen, "
        "or everything within 475 km of a point. FM Query includes Canada and Mexico, unless states are chosen; "
        "TV Query appears not to.\n"
        "An error page, an empty or cut-off reply, or a national table that is too small is refused, and "
        "the message gives a link to save by hand.\n"
        "If the contours or the LMS tables cannot be had, the stations are saved without them, with a warning.\n"
        "Save to a GeoPackage to keep the record of the data's source and date."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_choice("BAND", "Band", (_BOTH, FM, TV))
        states = QgsProcessingParameterEnum(
            "STATES", "Only these states", sorted(STATE_NAMES), allowMultiple=True, optional=True
        )
        self.addParameter(states)
        self.addParameter(QgsProcessingParameterPoint("AROUND", "Or only around this point", optional=True))
        for name, title in (
            ("FCC_CONTOURS", "With the FCC's service contours (65 MB for FM, 27 MB for TV)"),
            ("LMS", "With patterns and the 73.215 status, from the LMS tables (about 100 MB)"),
        ):
            self.addParameter(QgsProcessingParameterBoolean(name, title, False, optional=True))
        self.add_advanced(
            QgsProcessingParameterString("ADDRESS", "Address, if not the one in the settings", optional=True)
        )
        self.add_advanced(
            QgsProcessingParameterBoolean("ACCEPT_SMALLER", "Accept a table much smaller than the last", False)
        )
        parameters.add_import_outputs(self, "Stations")

    def work(self, run: Run) -> Values:
        from ..layers import download, schemas, settings
        from ..layers.fcc import zips

        band, states = run.choice("BAND"), run.choices("STATES")
        point = (
            run.value("Point", "AROUND", QgsCoordinateReferenceSystem(schemas.NAD83_CRS))
            if run.is_given("AROUND")
            else None
        )
        if states and point:
            raise InputError("Choose either states or a point, not both.")
        bands = (FM, TV) if band == _BOTH else (band,)
        wanted = download.queries(bands, states, point and (point.y(), point.x()))
        address = run.value("String", "ADDRESS") or settings.DOWNLOAD_ADDRESS.get()
        parts = [part for name, part in (("FCC_CONTOURS", zips.CONTOURS), ("LMS", zips.LMS)) if run.value("Bool", name)]
        progress = run.progress(0, 0.2 if parts else 0.9)
        batches = download.download(wanted, address, run.value("Bool", "ACCEPT_SMALLER"), progress)
        records = [one for batch in batches for one in batch.records]
        write_stations(run, _with_parts(run, records, parts, bands, address) if parts else records)
        return run.report(batches)
