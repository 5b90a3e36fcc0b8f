"""`drawrings`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingParameterExtent, QgsProcessingParameterString

from ..core.errors import InputError
from ..core.vocabulary import FM, FM_CLASSES, PROCEEDINGS, SITE_SERVICES, ZONES
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


class DrawRings(Algorithm):
    ID, TITLE = "drawrings", "Draw rings"
    HELP = (
        "Draws the rings inside which no station of this service, channel and class may go, with no site chosen. "
        "The verdict field says what a site inside the ring would be: short, or for review.\n"
        "A TV ring's size depends on the zones of both stations. Give the zone of the future site, or leave it "
        "empty to take the site as being in each station's own zone."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations(self)
        self.add_choice("SERVICE", "Service", SITE_SERVICES)
        self.addParameter(QgsProcessingParameterString("CHANNEL", "Channel, or MHz for FM"))
        self.add_choice("CLASS", "Class (FM only)", FM_CLASSES)
        self.add_choice("ZONE", "Zone of the site (TV only)", ZONES, None)
        self.add_choice("PROCEEDING", "Proceeding (empty: allotment for DTV, else application)", PROCEEDINGS, None)
        self.addParameter(QgsProcessingParameterExtent("EXTENT", "Only rings that reach this extent", optional=True))
        parameters.add_ring_edge(self)
        self.add_sink("OUTPUT", "Rings", compat.POLYGON_SOURCE)

    def work(self, run: Run) -> Values:
        from ..core.proposal import Proposal
        from ..core.rings import open_rings
        from ..core.rulebook import applicant_of
        from ..layers import rows, schemas
        from ..readers import records, values

        service, raw = run.choice("SERVICE"), run.value("String", "CHANNEL")
        # In 240B1 the class is the channel's own, whatever the list shows.
        fm_class = run.choice("CLASS") if service == FM and not values.channel(raw)[1] else ""
        found, channel, fm_class = records.tuning(service, raw, "", fm_class)
        if found != service:
            raise InputError(f"Channel {raw} does not belong to the service {service}.")
        proposal = Proposal(
            0, 0, service, channel, fm_class, zone=run.choice("ZONE"), proceeding=run.choice("PROCEEDING")
        )
        rulebook = run.rulebook()
        run.warn(*rulebook.coverage.missing_anywhere(applicant_of(proposal._replace(zone="III")), channel))
        extent = run.value("Extent", "EXTENT", schemas.nad83()) if run.is_given("EXTENT") else None
        output, progress = run.output("OUTPUT", schemas.RINGS), run.progress(0.2, 1)
        rings, at_table_figure = open_rings(rulebook, proposal), run.value("Bool", "TABLE_FIGURE")
        for number, ring in enumerate(rings):
            progress(number / len(rings))
            if extent is None or schemas.geometry_of(rows.ring_shape(ring, at_table_figure)).intersects(extent):
                output.add([rows.ring_row(ring, "", at_table_figure)])
        return {}
