"""`drawcontours`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
)

from ..core.contours.names import CURVES
from ..layers import compat
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from .run import Run


class DrawContours(Algorithm):
    ID, TITLE = "drawcontours", "Draw contours"
    HELP = (
        "Draws each station's or site's contour on the FCC's curves, from 360 radials over the terrain. With no "
        "field strength given, it is the service contour.\n"
        "It reads the fields erp_kw; one of rcamsl_m, height_agl_m and haat_m; and pattern and rotation for a "
        "directional antenna. An FM or LPFM transmitter without them is taken at its class maximum.\n"
        "The terrain is any raster of elevations; Download terrain makes one. A transmitter needs it for 16 km all "
        "round, or gets no contour. The log names those, and whatever was assumed."
    )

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
        """A curve's name has a comma in it, and is not a list."""
        name = "".join(str(parameters.get("CURVE")).upper().split())
        return super()._numbered({**parameters, "CURVE": CURVES.index(name)} if name in CURVES else parameters)

    def work(self, run: Run) -> Values:
        from .contour_run import draw_contours

        draw_contours(run)
        return {}
