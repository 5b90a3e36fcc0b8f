"""`areatolocate`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError
from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


class AreaToLocate(Algorithm):
    ID, TITLE = "areatolocate", "Area to locate"
    HELP = (
        "Finds the U.S. land within the radius on which each site would be fully spaced. The area errs on the safe "
        "side by about 10 m: every point in it checks clear. A site with no such land gets no feature, and the log "
        "names the stations that close it.\n"
        "Nearest points are on whole seconds and are checked again as printed. Other shades holds the land that "
        "needs review, or is open only under 73.215.\n"
        "With terrain and outlines, the area and the nearest point are those from which the community is covered too "
        "(73.611(a)(4)), and Other shades holds that limit. This takes some seconds a site."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        self.addParameter(parameters.kilometres("RADIUS_KM", "Radius (km)", 50, 0.1, 400))
        parameters.add_around_community(self)
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Fully spaced area", compat.POLYGON_SOURCE)
        self.add_sink("NEAREST", "Nearest fully spaced points", compat.POINT_SOURCE, optional=True)
        self.add_sink("SHADES", "Other shades", compat.POLYGON_SOURCE, optional=True)

    def work(self, run: Run) -> Values:
        from ..core.nearest import nearest_point
        from ..core.siting import FULLY_SPACED, area_to_locate
        from ..layers import rows, schemas
        from .facilities import Facilities

        rulebook = run.rulebook()
        facilities = Facilities(run, rulebook)
        radius_km, around_community = run.value("Double", "RADIUS_KM"), run.value("Bool", "AROUND_COMMUNITY")
        spaced, nearest = run.output("OUTPUT", schemas.AREAS), run.output("NEAREST", schemas.NEAREST)
        shades = run.output("SHADES", schemas.AREAS)
        for site in run.proposals():
            facility = facilities.of(site)
            try:
                covering = facility.covering(facilities.terrain, run.still_going) if facility else None
                area = area_to_locate(rulebook, site, radius_km, around_community, covering)
            except InputError as error:
                run.feedback.reportError(f"{site.name}: {error}")
                continue
            if facility:
                area = replace(area, warnings=[*area.warnings, *facility.area_warnings])
            point = nearest_point(rulebook, area)
            spaced.add(rows.area_rows(area, [FULLY_SPACED]))
            shades.add(rows.area_rows(area, [shade for shade in area.shades if shade != FULLY_SPACED]))
            nearest.add([rows.nearest_row(point, site.name)] if point else [])
            run.feedback.pushInfo(f"{site.name}: {area.summary} {point.restriction if point else ''}")
            run.warn(*area.warnings)
        return {}
