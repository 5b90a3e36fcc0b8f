"""`powermap`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingLayerPostProcessorInterface,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ..core.errors import InputError
from . import parameters
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


class _Colours(QgsProcessingLayerPostProcessorInterface):
    waiting: list[_Colours] = []  # QGIS keeps no Python reference, and calls it after the algorithm is gone

    def __init__(self, most_kw: float) -> None:
        super().__init__()
        self._most_kw = most_kw
        _Colours.waiting.append(self)

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        from ..layers.protection.power_raster import style_power_map

        style_power_map(layer, self._most_kw)


class PowerMapAlgorithm(Algorithm):
    ID, TITLE = "powermap", "Power map"
    HELP = (
        "For every point around one site, the highest non-directional ERP in kW that would be clear, with the "
        "antenna at the site's height above ground. It is within the class, and keeps the guard.\n"
        "Where a point is short-spaced, contour protection under 73.215 is taken to be requested.\n"
        "0 means that no power is clear. Nodata means that the point cannot be judged, and the log says why. The "
        "terrain must reach 16 km beyond the radius, and 16 km around each station that limits the power."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        parameters.add_stations_and_sites(self)
        self.addParameter(QgsProcessingParameterRasterLayer("TERRAIN", "Terrain"))
        self.addParameter(parameters.kilometres("RADIUS_KM", "Radius (km)", 30.0, 0.1, 200.0))
        self.addParameter(parameters.kilometres("CELL_KM", "Size of a cell (km)", 1.0, 0.01, 50.0))
        parameters.add_guard(self)
        self.addParameter(QgsProcessingParameterRasterDestination("OUTPUT", "Highest ERP"))

    def work(self, run: Run) -> Values:
        from ..core.protection.power_map import power_map
        from ..layers.protection.power_raster import save_power_map
        from ..layers.study.inputs import StudyInputs
        from .destination import require_geotiff
        from .facilities import Facilities

        path, rulebook = run.value("OutputLayer", "OUTPUT"), run.rulebook()
        require_geotiff(path, "power map")
        facilities, sites = Facilities(run, rulebook), [one.proposal for one in run.sites() if one.proposal]
        if not sites or facilities.terrain is None:
            raise InputError("A power map needs a site that can be read, and a raster of elevations.")
        if len(sites) > 1:
            run.warn(f"Only the first site, {sites[0].name}, is mapped. To map another, select it.")
        facility = facilities.of(sites[0])
        if facility and not sites[0].has_antenna and facility.transmitter:
            run.warn(*facility.transmitter.assumed)
            facility = facilities.of(sites[0].with_antenna(facility.antenna))
        study = StudyInputs(rulebook, facilities).study_with(facility.proposal if facility else sites[0], facility)
        extent = run.value("Double", "RADIUS_KM"), run.value("Double", "CELL_KM")
        found = power_map(study, facilities.terrain, *extent, run.progress(0.2, 1.0))
        save_power_map(found, Path(path))
        run.feedback.pushInfo(f"{study.proposal.name}: the highest ERP at {found.height_agl_m:.0f} m above ground.")
        run.warn(*found.notes)
        if run.context.willLoadLayerOnCompletion(path):
            run.context.layerToLoadOnCompletionDetails(path).setPostProcessor(_Colours(found.most_kw))
        return {"OUTPUT": path}
