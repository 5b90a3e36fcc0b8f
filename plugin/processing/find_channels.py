"""`findchannels`."""

from __future__ import annotations

import threading
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsProcessingException, QgsProcessingParameterFileDestination

from ..core.channels import SEARCH_BANDS
from ..core.errors import InputError, SpacingError
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..core.proposal import Proposal
    from ..core.rulebook import Rulebook
    from ..exhibit.channel_report import ChannelReport
    from ..layers.schemas import Row
    from .facilities import Facilities
    from .run import Run


class FindChannels(Algorithm):
    ID, TITLE = "findchannels", "Find channels"
    HELP = (
        "Checks each site on every channel of its service and, for FM, in every class that its zone allows. A site "
        "needs only a service: its own channel and class do not matter.\n"
        "Each row gives the verdict, the limiting station, the margin to it, and the remedy. With terrain and the "
        "site's height it also gives the highest ERP, without a pattern and with one.\n"
        "The report ranks each channel's best facility, on a page or two for each site. "
        "Name it .xlsx for a spreadsheet."
    )
    _reports: list[ChannelReport]
    _report_path = ""

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        self.add_choice("BAND", "Band", SEARCH_BANDS)
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Channels", compat.TABLE_SOURCE)
        files = "PDF files (*.pdf);;XLSX files (*.xlsx)"
        self.addParameter(
            QgsProcessingParameterFileDestination("REPORT", "Report", files, optional=True, createByDefault=False)
        )

    def work(self, run: Run) -> Values:
        from ..layers import schemas
        from .facilities import Facilities

        rulebook, output = run.rulebook(), run.output("OUTPUT", schemas.CHANNELS)
        facilities, band = Facilities(run, rulebook), run.choice("BAND")
        self._reports, self._report_path = [], run.value("FileOutput", "REPORT") if run.is_given("REPORT") else ""
        for site in run.proposals(any_channel=True):
            try:
                output.add(_rows(run, rulebook, facilities, site, band))
                self._reports += [_report(run, rulebook, facilities, site, band)] if self._report_path else []
            except InputError as error:
                run.feedback.reportError(f"{site.name}: {error}")
        if self._report_path and not self._reports:
            raise InputError("No site could be searched, so there is no report.")
        if threading.current_thread() is threading.main_thread():  # here a failure reaches a script; later it cannot
            self._write_report(run.context)
        return {"REPORT": self._report_path} if self._report_path else {}

    def postProcessAlgorithm(self, context: Any, feedback: Any) -> Any:
        """Writes the report of a run in the background, since a layout draws on the main thread only."""
        results = super().postProcessAlgorithm(context, feedback)
        try:
            self._write_report(context)
        except SpacingError as error:
            raise QgsProcessingException(str(error)) from None
        return results

    def _write_report(self, context: Any) -> None:
        from ..exhibit.channel_report import write_report

        reports, self._reports = self._reports, []
        if reports:
            write_report(reports, context.project() or compat.current_project(), Path(self._report_path))


def _rows(run: Run, rulebook: Rulebook, facilities: Facilities, site: Proposal, band: str) -> list[Row]:
    from ..core.channel_search import search_warnings
    from ..core.offers.figures import Figures, figures_on
    from ..core.remedies.search import search_remedies
    from ..layers import rows

    def figures(channel: int, fm_class: str) -> Figures:
        run.still_going(0.0)
        return figures_on(rulebook, site, facility, channel, fm_class)

    facility = facilities.of(site)
    options = search_remedies(rulebook, site, facility, facilities.terrain, run.still_going, band)
    remarks = (*(facility.remarks if facility else ()), *search_warnings(rulebook, site))
    run.warn(*(f"{site.name}: {text}" for text in remarks if text))
    return rows.option_rows(options, site, facility.shortfall_on if facility else None, figures)


def _report(run: Run, rulebook: Rulebook, facilities: Facilities, site: Proposal, band: str) -> ChannelReport:
    from ..core.offers.search import ChannelSearch
    from ..exhibit.channel_report import ChannelReport
    from ..layers.study.inputs import StudyInputs

    offers = ChannelSearch(rulebook, site, facilities.of, facilities.terrain, band).all_offers(run.still_going)
    return ChannelReport(site, band, offers, StudyInputs(rulebook, facilities))
