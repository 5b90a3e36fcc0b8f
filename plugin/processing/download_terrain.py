"""`downloadterrain`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterRasterDestination,
)

from ..core.errors import InputError, SpacingError
from ..layers import compat
from .algorithm import Algorithm, Values

if TYPE_CHECKING:
    from ..core.geometry import Bounds
    from .run import Run


_DATUM_SHIFT_KM = 0.5  # the points are taken on their own datum, which may be an old one


class DownloadTerrain(Algorithm):
    ID, TITLE = "downloadterrain", "Download terrain"
    HELP = (
        "Downloads elevations at 1 second of arc from USGS 3DEP, or from the AWS Terrain Tiles where that fails, "
        "into one GeoTIFF in metres. Around each point it takes the 16 km that a contour needs, about 15 MB. An "
        "extent is taken as it is, so leave 16 km round any transmitter.\n"
        "Sea is 0 m. Ground that could not be had is nodata, and the log says why. If a service fails, a file "
        "that is already there is not replaced.\n"
        "What is downloaded is kept in the QGIS profile, and is not downloaded again."
    )

    def initAlgorithm(self, configuration: Any = None) -> None:
        title = "Around these stations or sites"
        self.addParameter(QgsProcessingParameterFeatureSource("POINTS", title, [compat.POINT_SOURCE], optional=True))
        self.addParameter(QgsProcessingParameterExtent("EXTENT", "Or within this extent", optional=True))
        self.addParameter(QgsProcessingParameterRasterDestination("OUTPUT", "Terrain"))

    def work(self, run: Run) -> Values:
        from ..core.contours.terrain import NoTerrainError
        from ..layers.terrain.cache import TerrainCache
        from ..layers.terrain.download import download_terrain
        from ..layers.terrain.saving import save_terrain
        from .destination import require_geotiff

        path, areas = run.value("OutputLayer", "OUTPUT"), [*_around_points(run), *_extent(run)]
        if not areas:
            raise InputError("Choose a layer with points, or an extent.")
        require_geotiff(path, "terrain")
        download = download_terrain(areas, TerrainCache(), run.progress(0, 0.9))
        if download.is_cut_short and Path(path).exists():
            raise SpacingError(" ".join([*download.warnings, f"{path} is left as it was. Try again."]))
        try:
            save_terrain(download.terrain, areas, Path(path), run.progress(0.9, 1))
        except NoTerrainError as error:
            raise SpacingError(" ".join(download.warnings) or str(error)) from None
        run.warn(*download.warnings)
        run.feedback.pushInfo(f"Terrain: {download.terrain.source}.")
        return {"OUTPUT": path}


def _around_points(run: Run) -> list[Bounds]:
    from ..core.contours.ground import terrain_bounds
    from ..layers.features import PointReader, counted, on_service_ground

    if not run.is_given("POINTS"):
        return []
    source, areas = run.source("POINTS"), []
    read = PointReader(source.sourceCrs(), run.context.transformContext())
    for feature in counted(source.getFeatures(), source.featureCount(), run.progress(0, 0)):
        point = on_service_ground(read.raw(feature))
        if isinstance(point, InputError):
            run.feedback.reportError(f"No terrain for feature {feature.id()}: {point}")
        else:
            areas.append(terrain_bounds(*point, _DATUM_SHIFT_KM))
    return areas


def _extent(run: Run) -> list[Bounds]:
    from ..layers.schemas import nad83

    if not run.is_given("EXTENT"):
        return []
    box = run.value("Extent", "EXTENT", nad83())
    if box.isEmpty():
        raise InputError("The extent is empty, or cannot be read.")
    return [(box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())]
