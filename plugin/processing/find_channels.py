"""`findchannels`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..core.errors import InputError
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


class FindChannels(Algorithm):
    ID, TITLE = "findchannels", "Find channels"
    HELP = (
        "Checks each site on every assignable channel of its service and, for FM, in every class that its zone "
        "allows. Each row gives the verdict, the limiting station and the margin to it. The field highest is 1 for "
        "the highest class that is clear on a channel. The field remedy says what it would take to obtain the "
        "channel: contours, a second-adjacent waiver, or a short move.\n"
        "A site needs only a service: its own channel and class do not matter.\n"
        "With terrain, contours settle the rows of a site that gives its power or height. With outlines too, the note "
        "says where a class would not cover the site's community."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Channels", compat.TABLE_SOURCE)

    def work(self, run: Run) -> Values:
        from ..core.channel_search import search_warnings
        from ..core.remedies.search import search_remedies
        from ..layers import rows, schemas
        from .facilities import Facilities

        rulebook, output = run.rulebook(), run.output("OUTPUT", schemas.CHANNELS)
        facilities = Facilities(run, rulebook)
        for site in run.proposals(any_channel=True):
            try:
                facility = facilities.of(site)
                options = search_remedies(rulebook, site, facility, facilities.terrain, run.still_going)
                output.add(rows.option_rows(options, site, facility.shortfall_on if facility else None))
                run.warn(*(f"{site.name}: {text}" for text in (facility.remarks if facility else ()) if text))
                run.warn(*(f"{site.name}: {text}" for text in search_warnings(rulebook, site)))
            except InputError as error:
                run.feedback.reportError(f"{site.name}: {error}")
        return {}
