"""Parameters that several algorithms have."""

from __future__ import annotations

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..core.vocabulary import FM_CLASSES, GUARD_KM, LISTING_MARGIN_KM, STUDIED_SERVICES
from ..layers import compat
from .algorithm import Algorithm


def add_stations(algorithm: Algorithm) -> None:
    algorithm.addParameter(QgsProcessingParameterFeatureSource("STATIONS", "Stations", [compat.POINT_SOURCE]))
    title = "My table of stations is complete: what it lacks does not bar a clear verdict"
    algorithm.addParameter(QgsProcessingParameterBoolean("DATA_IS_COMPLETE", title, False, optional=True))


def add_stations_and_sites(algorithm: Algorithm) -> None:
    add_stations(algorithm)
    algorithm.addParameter(QgsProcessingParameterFeatureSource("SITES", "Sites", [compat.POINT_SOURCE]))
    add_site_defaults(algorithm)


def add_terrain_and_communities(algorithm: Algorithm) -> None:
    title = "Terrain, for contours, HAAT and coverage of the community"
    algorithm.addParameter(QgsProcessingParameterRasterLayer("TERRAIN", title, optional=True))
    for name, title, kinds in (
        ("COMMUNITIES", "Outlines of communities, with a name field", [compat.POLYGON_SOURCE]),
        ("POPULATION", "Points or blocks with a population field", [compat.POINT_SOURCE, compat.POLYGON_SOURCE]),
    ):
        algorithm.addParameter(QgsProcessingParameterFeatureSource(name, title, kinds, optional=True))
    add_guard(algorithm)


def add_guard(algorithm: Algorithm) -> None:
    title = "Contours nearer to each other than this are for review (km)"
    algorithm.add_advanced(kilometres("GUARD_KM", title, GUARD_KM, 0, 10))


def add_site_defaults(algorithm: Algorithm) -> None:
    scope = "for sites that have none"
    algorithm.add_advanced(QgsProcessingParameterString("CHANNEL", f"Channel or MHz {scope}", optional=True))
    algorithm.add_advanced(
        QgsProcessingParameterEnum("SERVICE", f"Service {scope}", list(STUDIED_SERVICES), optional=True)
    )
    algorithm.add_advanced(QgsProcessingParameterEnum("CLASS", f"FM class {scope}", list(FM_CLASSES), optional=True))


def kilometres(name: str, title: str, default: float, least: float, most: float) -> QgsProcessingParameterNumber:
    return QgsProcessingParameterNumber(name, title, compat.DOUBLE_PARAMETER, default, minValue=least, maxValue=most)


def add_listing_margin(algorithm: Algorithm) -> None:
    title = "List stations cleared by up to (km)"
    algorithm.add_advanced(kilometres("LISTING_KM", title, LISTING_MARGIN_KM, 0, 475))


def add_ring_edge(algorithm: Algorithm) -> None:
    title = "Draw rings at the table's figure, not where the rounded distance passes"
    algorithm.add_advanced(QgsProcessingParameterBoolean("TABLE_FIGURE", title, False))


def add_around_community(algorithm: Algorithm) -> None:
    title = "Search around the site's community instead of the site"
    algorithm.addParameter(QgsProcessingParameterBoolean("AROUND_COMMUNITY", title, False))


def add_import_outputs(algorithm: Algorithm, title: str) -> None:
    algorithm.add_sink("OUTPUT", title, compat.POINT_SOURCE)
    algorithm.add_sink("REJECTED", "Skipped rows", compat.TABLE_SOURCE, optional=True)
    algorithm.addOutput(QgsProcessingOutputNumber("LOADED", "Rows loaded"))
    algorithm.addOutput(QgsProcessingOutputNumber("SKIPPED", "Rows skipped"))
