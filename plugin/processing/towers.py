"""`importtowers` and `findtowers`."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterNumber,
)

from ..layers import compat
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run

_WRITTEN_AT_ONCE = 5000
_MOST_REPORTED = 20


class ImportTowers(Algorithm):
    ID, TITLE = "importtowers", "Import towers"
    HELP = (
        "Reads the FCC's register of antenna structures: r_tower.zip, or its RA.dat with CO.dat beside it.\n"
        "Built and granted structures are kept, each with its number, ground elevation, overall height above ground, "
        "kind and status. No name or address is. The log counts what was left out, with the cause."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(QgsProcessingParameterFile("INPUT", "Tower register (r_tower.zip)"))
        self.add_sink("OUTPUT", "Towers", compat.POINT_SOURCE)
        self.addOutput(QgsProcessingOutputNumber("LOADED", "Rows loaded"))
        self.addOutput(QgsProcessingOutputNumber("SKIPPED", "Rows skipped"))

    def work(self, run: Run) -> Values:
        from ..layers.tower_tables import TOWERS
        from ..readers.tower_register import read_register

        register = read_register([run.path("INPUT")], run.progress(0, 0.5))
        output, towers, progress = run.output("OUTPUT", TOWERS), register.towers, run.progress(0.5, 1)
        for start in range(0, len(towers), _WRITTEN_AT_ONCE):
            progress(start / len(towers))
            output.add(TOWERS.row(one, one.point) for one in towers[start : start + _WRITTEN_AT_ONCE])
        run.feedback.pushInfo(register.summary)
        run.warn(*register.remarks)
        return {"LOADED": len(towers), "SKIPPED": sum(one.rows for one in register.left_out)}


class FindTowers(Algorithm):
    ID, TITLE = "findtowers", "Towers that work"
    HELP = (
        "Ranks the towers around each site's community, or around the site if it has none, by what the station could "
        "run on each: the outcome first, then coverage of the community, reach and ERP.\n"
        "Each row is a checked site on its tower. The antenna is at the site's own height if the tower holds it, and "
        "else near the top. Its ERP is the highest that can be filed there, or the site's own if that does better. "
        "Read outcome and rank_note: a tower that does not work is listed too.\n"
        "A tower without terrain is not judged, and comes after all that may work."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        title = "Towers, from Import towers"
        self.addParameter(QgsProcessingParameterFeatureSource("TOWERS", title, [compat.POINT_SOURCE]))
        title = "Radius (km); if not set, 25 or more, by the class"
        self.addParameter(
            QgsProcessingParameterNumber("RADIUS_KM", title, compat.DOUBLE_PARAMETER, None, True, 0.1, 200)
        )
        parameters.add_terrain_and_communities(self)
        self.add_sink("OUTPUT", "Towers that work", compat.POINT_SOURCE)

    def work(self, run: Run) -> Values:
        from ..core.errors import stage
        from ..core.tower_search import rank_towers, search_area
        from ..layers.study.inputs import StudyInputs
        from ..layers.tower_tables import RANKED_TOWERS, ranked_row, read_towers
        from .facilities import Facilities

        rulebook = run.rulebook()
        inputs = StudyInputs(rulebook, Facilities(run, rulebook))
        radius_km = run.value("Double", "RADIUS_KM") if run.is_given("RADIUS_KM") else None
        sites = [one.proposal._replace(name=one.name) for one in run.sites() if one.proposal]
        areas = [search_area(site, radius_km) for site in sites]
        towers, faults = read_towers(
            run.source("TOWERS"), run.context.transformContext(), areas, run.progress(0.2, 0.3)
        )
        more = len(faults) - _MOST_REPORTED
        run.warn(*faults[:_MOST_REPORTED], *([f"So were {more:,} more."] if more > 0 else []))
        output = run.output("OUTPUT", RANKED_TOWERS)
        for number, (site, area) in enumerate(zip(sites, areas)):
            progress = stage(run.progress(0.3, 1), number / len(sites), (number + 1) / len(sites))
            ranked = rank_towers(site, towers, area, inputs.study, stage(progress, 0, 0.7))
            for rank, one in enumerate(ranked, 1):
                progress(0.7 + 0.3 * rank / len(ranked))
                output.add([ranked_row(rank, one, f"{site.name}: {one.site.name}" if sites[1:] else one.site.name)])
            counts = ", ".join(f"{count:,} {grade}" for grade, count in Counter(one.grade for one in ranked).items())
            tell = run.feedback.pushInfo if any(one.reach_km for one in ranked) else run.warn
            tell(f"{site.name}: towers {area.description}: {counts or 'none'}.")
        return {}
