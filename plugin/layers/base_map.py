"""Maps that need no network: the world map that comes with QGIS, and the zone lines."""

from __future__ import annotations

import contextlib
from pathlib import Path

from osgeo import ogr
from qgis.core import QgsApplication, QgsPalLayerSettings, QgsVectorLayer
from shapely.geometry import MultiLineString

from ..core import geography, geometry
from ..core.resources import version
from ..core.vocabulary import FM, TV
from ..core.zones import DRAWN_ZONES
from . import compat, geopackage
from .files import drafts
from .project_files import profile_folder
from .schemas import Row, Schema
from .symbols import fill_symbol, line_symbol, set_labels, set_rules, text_format

LAND_COLOUR, WATER_COLOUR = "#fbfaf5", "#e4eef5"
_NEIGHBOURS = "\"iso_a2\" IN ('CA', 'MX', 'CU', 'BS', 'DO', 'HT', 'VG', 'RU', 'WS')"
STATES = Schema("states", "States", compat.MULTIPOLYGON, {"state": str})
NEIGHBOURS = STATES._replace(table="neighbours", title="Neighbouring countries")
LINES = Schema("zone_lines", "Zone lines", compat.MULTILINE, {"label": str})


def state_rows(bounds: geometry.Bounds = (-180, -90, 180, 90)) -> list[Row]:
    return [Row((None,), bytes(geometry.within_180(part).wkb)) for part in geometry.shapes_within("states", bounds)]


def line_rows(name: str, labels: dict[str, str]) -> list[Row]:
    """The lines of a file in resources/geo that have a label."""
    shapes = geography.shapes(name)
    return [
        Row((label,), bytes(MultiLineString([part[0].tolist() for part in shapes[key]]).wkb))
        for key, label in labels.items()
    ]


def zone_rows(bands: tuple[str, ...] = (FM, TV)) -> list[Row]:
    names = {"I": "Zone I line", "I-A": "FM Zone I-A line", "III": "TV Zone III line"}
    return line_rows("zone_lines", {zone: names[zone] for band in bands for zone in DRAWN_ZONES[band]})


def stored_map() -> Path:
    """The base map as a GeoPackage, made once: a project must not depend on where the plugin lies."""
    path = profile_folder() / f"base map {version()}.gpkg"
    if not path.is_file():
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
        with drafts.replacing(path) as draft, geopackage.transaction(draft) as dataset:
            for schema, rows in ((STATES, state_rows()), (NEIGHBOURS, neighbour_rows()), (LINES, zone_rows())):
                geopackage.append(geopackage.table(dataset, schema), schema, rows)
    return path


def style_land(layer: QgsVectorLayer, label: str = "State line", colour: str = LAND_COLOUR) -> None:
    fill = fill_symbol(colour, "#a9a9a0", 0.18)
    set_rules(layer, [(label, "", fill)])


def style_zone_lines(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Zone line", "", line_symbol("130,110,60,110", 1.3))])
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.placement, labels.priority, labels.dist = "label", compat.PARALLEL_LABELS, 3, 1.0
    labels.setFormat(text_format(7.5, "#6e5c2e", halo=True))
    labels.obstacleSettings().setIsObstacle(False)
    set_labels(layer, labels)


def style_borders(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("National border", "", line_symbol("#55554f", 0.5))])


def style_neighbours(layer: QgsVectorLayer) -> None:
    style_land(layer, "Other country", "#efeee8")


def neighbour_rows() -> list[Row]:
    """From QGIS's world map, if it has one. Read through OGR, since QGIS would open its own file for writing."""
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    world = ogr.Open(str(path)) if path.is_file() else None
    provinces = world and world.GetLayerByName("states_provinces")
    if not provinces:
        return []
    provinces.SetAttributeFilter(_NEIGHBOURS)
    return [Row((None,), bytes(one.geometry().ExportToWkb())) for one in provinces]
