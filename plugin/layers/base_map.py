"""The map that needs no network: land, lakes, boundaries, names and the zone lines. It decides no verdict."""

from __future__ import annotations

import contextlib
import shutil
from collections.abc import Callable
from pathlib import Path

from osgeo import ogr
from qgis.core import QgsVectorLayer
from shapely.geometry import MultiLineString

from ..core import geography, geometry
from ..core.resources import RESOURCES, version
from ..core.vocabulary import FM, TV
from ..core.zones import DRAWN_ZONES
from . import compat, geopackage, symbols
from .files import drafts
from .map import focus
from .project_files import profile_folder
from .schemas import Row, Schema
from .symbols import fill_symbol, line_symbol, marker, point_labels, set_label_rules, set_labels, set_rules, text_format

LAND_COLOUR, WATER_COLOUR = "#fbfaf5", "#d6e7f2"
CREDIT = "Map data: U.S. Census Bureau, GeoNames, Natural Earth, GSHHG"
ROLE = "base map"
STATES = Schema("states", "States", compat.MULTIPOLYGON, {"state": str})
NEIGHBOURS = STATES._replace(table="neighbours", title="Neighbouring countries")
LAKES = Schema("lakes", "Lakes", compat.MULTIPOLYGON, {"name": str})
BOUNDARIES = Schema("boundaries", "Counties and borders", compat.MULTILINE, {"kind": str})
# `scale` is the smallest at which a name is shown, as the denominator.
NAMES = Schema("names", "Towns and names", compat.POINT, {"name": str, "kind": str, "population": int, "scale": int})
LINES = Schema("zone_lines", "Zone lines", compat.MULTILINE, {"label": str})
_SHIPPED = RESOURCES / "geo" / "base_map.gpkg"
_WORLD = (-180.0, -90.0, 180.0, 90.0)
_COUNTY_LINE_SCALE = 5_000_000
_SHORE_COLOUR = "#a9c3d4"
# The least population, and the size of the dot in mm and of the name in points.
_TOWN_SIZES = ((250_000, 1.5, 8.5), (40_000, 1.1, 7.5), (0, 0.8, 7.0))


def state_rows(bounds: geometry.Bounds = (-180, -90, 180, 90)) -> list[Row]:
    return [Row((None,), bytes(geometry.within_180(part).wkb)) for part in geometry.shapes_within("states", bounds)]


def line_rows(name: str, labels: dict[str, str]) -> list[Row]:
    """Rows for those lines of a file in resources/geo whose keys are in `labels`."""
    shapes = geography.shapes(name)
    return [
        Row((label,), bytes(MultiLineString([part[0].tolist() for part in shapes[key]]).wkb))
        for key, label in labels.items()
    ]


def zone_rows(bands: tuple[str, ...] = (FM, TV)) -> list[Row]:
    names = {"I": "Zone I line", "I-A": "FM Zone I-A line", "III": "TV Zone III line"}
    return line_rows("zone_lines", {zone: names[zone] for band in bands for zone in DRAWN_ZONES[band]})


def ground_rows(schema: Schema, bounds: geometry.Bounds = _WORLD) -> list[Row]:
    """What a layer of GROUND has in the bounds, which may run past 180 degrees."""
    west, south, east, north = bounds
    dataset = ogr.Open(str(_SHIPPED))
    table, found = dataset.GetLayerByName(schema.table), {}
    for turn in (-360, 0, 360):
        table.SetSpatialFilterRect(west + turn, south, east + turn, north)
        for one in table:
            found[one.GetFID()] = Row([one[name] for name in schema.columns], bytes(one.geometry().ExportToWkb()))
    geopackage.close(dataset)
    return list(found.values())


def neighbour_rows() -> list[Row]:
    return ground_rows(NEIGHBOURS)


def stored_map() -> Path:
    """The base map as a GeoPackage, made once: a project must not depend on where the plugin lies."""
    path = profile_folder() / f"base map {version()} {_SHIPPED.stat().st_size}.gpkg"
    if not path.is_file():
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
        with drafts.replacing(path) as draft:
            shutil.copyfile(_SHIPPED, draft)
            with geopackage.transaction(draft) as dataset:
                geopackage.append(geopackage.table(dataset, LINES), LINES, zone_rows())
    return path


def style_land(layer: QgsVectorLayer, label: str = "State line", colour: str = LAND_COLOUR) -> None:
    """Styles the states with their own outlines, for a map that has no BOUNDARIES layer."""
    set_rules(layer, [(label, "", fill_symbol(colour, "#a9a9a0", 0.18))])


def style_states(layer: QgsVectorLayer, colour: str = LAND_COLOUR) -> None:
    set_rules(layer, [("United States", "", fill_symbol(colour, _SHORE_COLOUR, 0.1))])


def style_neighbours(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Other country", "", fill_symbol("#edebe3", _SHORE_COLOUR, 0.1))])


def _style_lakes(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("Lake", "", fill_symbol(WATER_COLOUR))])


def _style_boundaries(layer: QgsVectorLayer) -> None:
    looks = (
        ("National border", "nation", line_symbol("#77746a", 0.5)),
        ("State line", "state", line_symbol("#a8a498", 0.35)),
        ("County line", "county", line_symbol("#d6d2c2", 0.18)),
    )
    symbols.set_categories(layer, "kind", looks)
    layer.renderer().rootRule().children()[-1].setMinimumScale(_COUNTY_LINE_SCALE)


def _style_names(layer: QgsVectorLayer) -> None:
    """Styles towns, counties and lakes. The closer the map, the smaller the towns that it names."""
    dots, names, below = [], [], ""
    for rank, (least, dot_mm, points) in enumerate(_TOWN_SIZES):
        chosen = f'"scale" >= @map_scale AND "population" >= {least}{below}'
        label = f"Town of {least:,} or more" if least else "Smaller town"
        dots.append((label, chosen, marker("circle", "#77746a", "#77746a", dot_mm, 0.0)))
        style = text_format(points, "#5a574e" if least else "#77746a", bold=rank == 0, halo=True)
        labels = point_labels("name", style, (7, 3, 2)[rank], 1.1)
        # Or the town that a site is in would be the one to go unnamed.
        is_near = "TRUE" if rank == 0 else "@map_scale < 1500000"
        apart = f"if({is_near} AND {focus.IS_UNDER_SITE}, 6.5, 1.1)"
        symbols.set_expression(labels, compat.LABEL_PROPERTY.LabelDistance, apart)
        names.append((chosen, labels))
        below = f' AND "population" < {least}'
    areas = {"county": text_format(7, "#a39f90", italic=True), "lake": text_format(9, "#5b8bab", italic=True)}
    names += [(f"\"kind\" = '{kind}'", point_labels("name", style, 0, 0.0)) for kind, style in areas.items()]
    unseen = marker("circle", "white", "white", 0.1)  # QGIS labels only what has a symbol
    unseen.symbolLayer(0).setEnabled(False)
    set_rules(layer, [*dots, ("County or lake", '"scale" >= @map_scale AND "population" IS NULL', unseen)])
    for _, labels in names:
        labels.obstacleSettings().setIsObstacle(False)
    set_label_rules(layer, names)


def style_zone_lines(layer: QgsVectorLayer) -> None:
    # Opaque: in a PDF, Qt makes a faulty path of a translucent line that the map's frame has cut to nothing.
    set_rules(layer, [("Zone line", "", line_symbol("#cdbf9c", 0.9))])
    labels = symbols.line_labels("label", text_format(7.5, "#6e5c2e", halo=True), compat.PARALLEL_LABELS, 1.0, False)
    labels.priority = 3
    set_labels(layer, labels)


def style_borders(layer: QgsVectorLayer) -> None:
    set_rules(layer, [("National border", "", line_symbol("#55554f", 0.5))])


# From the top down, on a background of WATER_COLOUR.
GROUND: tuple[tuple[Schema, Callable[[QgsVectorLayer], None]], ...] = (
    (NAMES, _style_names),
    (BOUNDARIES, _style_boundaries),
    (LAKES, _style_lakes),
    (STATES, style_states),
    (NEIGHBOURS, style_neighbours),
)
