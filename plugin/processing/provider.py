from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.resources import ICON
from . import expressions
from .area_to_locate import AreaToLocate
from .check_sites import CheckSites
from .download_stations import DownloadStations
from .download_terrain import DownloadTerrain
from .draw_contours import DrawContours
from .draw_rings import DrawRings
from .export_exhibit import ExportExhibit
from .find_channels import FindChannels
from .import_files import ImportSites, ImportStations
from .power_map import PowerMapAlgorithm
from .towers import FindTowers, ImportTowers

ALGORITHMS = (
    ImportStations,
    ImportSites,
    DownloadStations,
    CheckSites,
    DrawRings,
    AreaToLocate,
    FindChannels,
    ExportExhibit,
    DrawContours,
    DownloadTerrain,
    PowerMapAlgorithm,
    ImportTowers,
    FindTowers,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "broadcastspacing"

    def name(self) -> str:
        return "Broadcast Spacing"

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def load(self) -> bool:
        """Also registers the expression functions, so that they work without the desktop. The provider never
        removes them: at exit QGIS frees its list of functions first, and looking into that list then is a crash."""
        expressions.register()
        return super().load()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
