"""`downloadstations`."""

from __future__ import annotations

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

if TYPE_CHECKING:
    from .run import Run

_BOTH = "FM and TV"


class DownloadStations(Algorithm):
    ID, TITLE = "downloadstations", "Download stations from the FCC"
    HELP = (
        "Downloads today's stations from the FCC's FM Query and TV Query: the whole country, or the states chosen, "
        "or everything within 475 km of a point. FM Query includes Canada and Mexico, unless states are chosen; "
        "TV Query appears not to.\n"
        "An error page, an empty or cut-off reply, or a national table that is too small is refused, and "
        "the message gives a link to save by hand.\n"
        "Save to a GeoPackage to keep the record of the data's source and date."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.add_choice("BAND", "Band", (_BOTH, FM, TV))
        states = QgsProcessingParameterEnum(
            "STATES", "Only these states", sorted(STATE_NAMES), allowMultiple=True, optional=True
        )
        self.addParameter(states)
        self.addParameter(QgsProcessingParameterPoint("AROUND", "Or only around this point", optional=True))
        self.add_advanced(
            QgsProcessingParameterString("ADDRESS", "Address, if not the one in the settings", optional=True)
        )
        self.add_advanced(
            QgsProcessingParameterBoolean("ACCEPT_SMALLER", "Accept a table much smaller than the last", False)
        )
        parameters.add_import_outputs(self, "Stations")

    def work(self, run: Run) -> Values:
        from ..layers import download, rows, schemas, settings

        band, states = run.choice("BAND"), run.choices("STATES")
        point = (
            run.value("Point", "AROUND", QgsCoordinateReferenceSystem(schemas.NAD83_CRS))
            if run.is_given("AROUND")
            else None
        )
        if states and point:
            raise InputError("Choose either states or a point, not both.")
        wanted = download.queries((FM, TV) if band == _BOTH else (band,), states, point and (point.y(), point.x()))
        address = run.value("String", "ADDRESS") or settings.DOWNLOAD_ADDRESS.get()
        batches = download.download(wanted, address, run.value("Bool", "ACCEPT_SMALLER"), run.progress(0, 0.9))
        run.output("OUTPUT", schemas.STATIONS).add(rows.station_row(one) for batch in batches for one in batch.records)
        return run.report(batches)
