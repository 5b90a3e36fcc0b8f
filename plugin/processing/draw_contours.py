"""`drawcontours`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ..core.contours.names import CURVES
from ..core.errors import SpacingError
from ..layers import compat
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..layers.study.for_algorithms import Entered
    from .run import Run


class DrawContours(Algorithm):
    ID, TITLE = "drawcontours", "Draw contours"
    HELP = (
        "Draws each station's or site's contour on the FCC's curves, from 360 radials over the terrain. With no "
        "field strength given, it is the service contour.\n"
        "It reads the fields erp_kw; one of rcamsl_m, height_agl_m and haat_m; and pattern and rotation for a "
        "directional antenna. An FM or LPFM transmitter without them is taken at its class maximum. "
        "For the stations of the project's study, the antennas entered in the panel count.\n"
        "The terrain is any raster of elevations; Download terrain makes one. A transmitter needs it for 16 km all "
        "round, or gets no contour. The log names those, and whatever was assumed."
    )
    _entered: Entered | None = None

    def initAlgorithm(self, configuration: Any = None) -> None:
        self.addParameter(
            QgsProcessingParameterFeatureSource("TRANSMITTERS", "Stations or sites", [compat.POINT_SOURCE])
        )
        self.addParameter(QgsProcessingParameterRasterLayer("TERRAIN", "Terrain"))
        title = "Field strength in dBu (empty: the service contour)"
        self.addParameter(
            QgsProcessingParameterNumber("FIELD_DBU", title, compat.DOUBLE_PARAMETER, None, True, -50, 200)
        )
        self.add_choice("CURVE", "Curve (empty: that of the service contour)", CURVES, None)
        self.add_sink("OUTPUT", "Contours", compat.POLYGON_SOURCE)
        self.add_sink("RADIALS", "Radials", compat.TABLE_SOURCE, optional=True)

    def _numbered(self, parameters: Values) -> Any:
        """Takes a curve by its name first, since the comma in it would otherwise make it a list."""
        name = "".join(str(parameters.get("CURVE")).upper().split())
        return super()._numbered({**parameters, "CURVE": CURVES.index(name)} if name in CURVES else parameters)

    def prepareAlgorithm(self, parameters: Any, context: Any, feedback: Any) -> bool:
        """Also reads the study's entered antennas, which may be done only here, on the main thread."""
        super().prepareAlgorithm(parameters, context, feedback)
        if not isinstance(self._run, SpacingError):
            from ..layers.study.for_algorithms import entered_for, layer_given

            try:
                self._entered = entered_for(layer_given(self, parameters, "TRANSMITTERS", context), context.project())
            except SpacingError as error:
                self._run = SpacingError(str(error))
        return True

    def work(self, run: Run) -> Values:
        from .contour_run import draw_contours

        entered, self._entered = self._entered, None
        draw_contours(run, entered)
        return {}
