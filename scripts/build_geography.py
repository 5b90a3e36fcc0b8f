"""Build resources/geo: states, zones (47 CFR 73.205, 73.609), borders, neighbouring countries and communities.

Run through scripts/build-geography, which fetches the sources.
"""

from __future__ import annotations

import csv
import gzip
import json
import math
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from osgeo import ogr
from pyproj import Proj
from shapely import wkb
from shapely.geometry import LineString, MultiLineString, MultiPoint, MultiPolygon, Point, Polygon, box, mapping
from shapely.geometry.base import BaseGeometry
from shapely.ops import linemerge, polygonize, unary_union, voronoi_diagram

OUT = Path(__file__).resolve().parents[1] / "resources" / "geo"
WORLD = "/usr/share/qgis/resources/data/world_map.gpkg"
PLACES = "/usr/share/weather-util/places.gz"
TOLERANCE = 0.001  # degrees, about 100 m: finer than the 1:500,000 source is accurate
# The rules draw their lines on an Albers map of the North American datum (Clarke 1866).
ALBERS = Proj("+proj=aea +lat_0=23 +lon_0=-96 +lat_1=29.5 +lat_2=45.5 +ellps=clrk66")
LonLat = tuple[float, float]


def degrees(whole: int, minutes: int = 0, seconds: int = 0) -> float:
    return whole + minutes / 60 + seconds / 3600


VIRGINIA_VERTEX = (-degrees(80, 12, 30), degrees(37, 49))
ARC_RADIUS_M = 241_400
ARC_CENTRES = [  # 73.609(a)(3), (a) to (i)
    (-degrees(83, 24), degrees(29, 40)),
    (-degrees(84, 12), degrees(30, 7)),
    (-degrees(86, 30), degrees(30, 31)),
    (-degrees(87, 58, 30), degrees(30, 48)),
    (-degrees(90, 38, 30), degrees(30)),
    (-degrees(93, 19), degrees(30, 4, 30)),
    (-degrees(95, 5), degrees(29, 46)),
    (-degrees(96, 39, 30), degrees(28, 43)),
    (-degrees(97, 32), degrees(27, 52, 30)),
]


def parts(geometry: BaseGeometry) -> list[BaseGeometry]:
    return list(getattr(geometry, "geoms", [geometry]))


def read(path: str, layer: str | None, key: str) -> dict[str, BaseGeometry]:
    source = ogr.Open(path)
    features = source.GetLayerByName(layer) if layer else source.GetLayer(0)
    return {feature[key]: wkb.loads(bytes(feature.GetGeometryRef().ExportToWkb())) for feature in features}


def simplified(states: dict[str, BaseGeometry]) -> dict[str, BaseGeometry]:
    """Simplify each shared line once, so that neighbours still meet without slivers."""
    lines = linemerge(unary_union([state.boundary for state in states.values()]))
    faces = polygonize(unary_union(lines.simplify(TOLERANCE, preserve_topology=True)))
    found: dict[str, list[BaseGeometry]] = {code: [] for code in states}
    for face in faces:
        for code, state in states.items():
            if state.envelope.intersects(face) and state.intersection(face).area > face.area / 2:
                found[code].append(face)
    return {code: unary_union(faces) for code, faces in sorted(found.items())}


def albers_line(start: LonLat, end: LonLat) -> list[LonLat]:
    (x0, y0), (x1, y1) = ALBERS(*start), ALBERS(*end)
    return list(zip(*ALBERS(np.linspace(x0, x1, 60), np.linspace(y0, y1, 60), inverse=True)))


def filled(geometry: BaseGeometry) -> Polygon:
    return Polygon(max(parts(geometry), key=lambda part: part.area).exterior)


def zone_one(states: dict[str, BaseGeometry], canada: BaseGeometry) -> BaseGeometry:
    virginia_line = states["VA"].intersection(states["NC"].buffer(1e-6))
    coast = max((xy for part in parts(virginia_line) for xy in part.envelope.exterior.coords), key=lambda xy: xy[0])
    start = states["VA"].intersection(box(coast[0] - 1e-4, 36, coast[0] + 1e-4, 36.56)).centroid.coords[0]
    # The inner vertices only have to stay within the states that join the zone whole.
    north_east = Polygon(
        [
            *albers_line(start, VIRGINIA_VERTEX),
            *[(-80.6, 38.2), (-81.0, 40.0), (-90.0, 40.0), (-90.0, 43.5)],
            *albers_line((-71.0, 43.5), (-69.0, 45.0)),
            *[(-66.5, 45.0), (-66.5, start[1])],
        ]
    )
    whole = [states[code] for code in ("WV", "OH", "IN", "IL")]
    return filled(filled(unary_union([north_east, *whole])).difference(canada))


def zone_one_a(states: dict[str, BaseGeometry]) -> BaseGeometry:
    offshore = Polygon([(-126, 40), (-122, 40), (-117, 33.5), (-117.1, 32.537), (-126, 31)])
    california = filled(unary_union([states["CA"].intersection(box(-130, 30, -110, 40)), offshore]))
    return MultiPolygon([california, box(-68.2, 17.4, -64.4, 18.8)])


def zone_three(mexico: BaseGeometry) -> BaseGeometry:
    centres = [ALBERS(*centre) for centre in ARC_CENTRES]
    discs = unary_union([Point(centre).buffer(ARC_RADIUS_M, resolution=180) for centre in centres])
    arcs = Polygon(zip(*ALBERS(*np.array(discs.exterior.coords).T, inverse=True)))
    # All that lies south of the chain of arcs is in the zone, inside a circle or not.
    south = Polygon([(-79, 31), (-83.4, 31), *ARC_CENTRES, (-99.9, 27.875), (-99.9, 24), (-79, 24)])
    return filled(filled(unary_union([arcs, south])).difference(mexico))


def sea_border(one: BaseGeometry, other: BaseGeometry, window: BaseGeometry) -> BaseGeometry:
    """The line midway between two shores, where the world map draws no border."""

    def shore(country: BaseGeometry) -> set[LonLat]:
        lines = parts(country.boundary.intersection(window.buffer(1)))
        return {line.interpolate(at).coords[0] for line in lines for at in np.arange(0, line.length, 0.03)}

    theirs = shore(other)
    their_shore = MultiPoint(sorted(theirs))
    cells = voronoi_diagram(MultiPoint(sorted(shore(one) | theirs)))
    their_side = unary_union([cell.buffer(1e-7) for cell in cells.geoms if cell.intersects(their_shore)])
    midline = linemerge(parts(their_side.boundary.intersection(window)))
    return max(parts(midline), key=lambda line: line.length).simplify(0.005)


def borders(countries: dict[str, BaseGeometry]) -> dict[str, BaseGeometry]:
    def on_land(code: str) -> list[BaseGeometry]:
        shared = countries["US"].boundary.intersection(countries[code].boundary)
        return parts(linemerge([part for part in parts(shared) if isinstance(part, LineString)]))

    straits = [box(-124.8, 48.1, -122.75, 48.95), box(-133.0, 54.3, -129.9, 55.85), box(-67.4, 44.4, -66.7, 45.1)]
    at_sea = [sea_border(countries["US"], countries["CA"], window) for window in straits]
    return {"CA": MultiLineString(on_land("CA") + at_sea), "MX": MultiLineString(on_land("MX"))}


def neighbours(countries: dict[str, BaseGeometry]) -> dict[str, BaseGeometry]:
    """The other countries of North America and the Caribbean, to about a kilometre where they are near."""
    near, far = box(-142, 13, -50, 56), box(-142, 56, -50, 76)
    found = {}
    for code, shape in sorted(countries.items()):
        if (
            re.fullmatch("[A-Z]{2}", code or "")
            and code not in ("US", "PR", "VI", "UM", "GL")
            and shape.intersects(near)
        ):
            whole = shape.buffer(0)
            north = [part for part in parts(whole.intersection(far)) if part.area > 0.5]
            south = whole.intersection(near).simplify(0.01)
            land = unary_union([south, *(part.simplify(0.05).buffer(0) for part in north)])
            found[code] = MultiPolygon([part for part in parts(land) if isinstance(part, Polygon)])
    return found


def write_geojson(name: str, key: str, shapes: dict[str, BaseGeometry]) -> None:
    def rounded(value: object) -> object:
        return [rounded(item) for item in value] if isinstance(value, (list, tuple)) else round(float(str(value)), 5)

    features = [
        {
            "type": "Feature",
            "properties": {key: code},
            "geometry": {"type": shape.geom_type, "coordinates": rounded(mapping(shape)["coordinates"])},
        }
        for code, shape in shapes.items()
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4269"}}
    collection = {"type": "FeatureCollection", "crs": crs, "features": features}
    (OUT / f"{name}.geojson").write_text(json.dumps(collection, separators=(",", ":")) + "\n", encoding="utf-8")


def common_name(name: str, kind: str) -> str:
    """The name that a licence would carry: Nashville for Nashville-Davidson, Ventura for San Buenaventura."""
    if kind.endswith(("government", "county")):
        return re.split("[-/]", name)[0]
    return re.sub(r"^Urban (?=Honolulu)|^.+ \((?=.+\)$)|\)$", "", name)


def communities() -> Iterable[tuple[str, str, str, str, str]]:
    """Census places, then the towns and townships that share no name with a place in their state."""
    with gzip.open(PLACES, "rt", encoding="utf-8") as stream:
        entries = re.findall(r"\[fips(\d+)\]\ncentroid = \((.+), (.+)\)\ndescription = (.+), (\w\w)\n", stream.read())
    kinds = r"(.+?) ((?:[a-z]+ )*[a-z]+|CDP)?(?: ?\(balance\))?"
    places: set[tuple[str, str]] = set()
    for code_length in (7, 10):
        for code, lat, lon, description, state in entries:
            match = re.fullmatch(kinds, description)
            name, kind = (match[1], match[2] or "") if match else (description, "")
            name = name.split(",")[0]
            is_town = kind in ("town", "township", "charter township") and (name, state) not in places
            if len(code) == code_length and (code_length == 7 or is_town):
                if code_length == 7:
                    places.add((name, state))
                point = f"{math.degrees(float(lat)):.4f}", f"{math.degrees(float(lon)):.4f}"
                yield (common_name(name, kind), state, kind, *point)


def main(state_shapefile: str) -> None:
    states = simplified(read(state_shapefile, None, "STUSPS"))
    countries = read(WORLD, "countries", "iso_a2")
    land = unary_union(list(states.values())).buffer(0.002, resolution=2)
    # The world map is kilometres off in places; it must never cut U.S. ground out of a zone.
    canada, mexico = (countries[code].difference(land) for code in ("CA", "MX"))
    write_geojson("states", "state", states)
    zones = {"I": zone_one(states, canada), "I-A": zone_one_a(states), "III": zone_three(mexico)}
    write_geojson("zones", "zone", zones)
    write_geojson("borders", "country", borders(countries))
    write_geojson("countries", "country", neighbours(countries))
    inland = land.buffer(-0.004, resolution=2)
    lines = {
        zone: MultiLineString(parts(linemerge(parts(shape.boundary.intersection(inland)))))
        for zone, shape in zones.items()
    }
    write_geojson("zone_lines", "zone", lines)
    with (OUT / "communities.csv").open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerows([("name", "state", "kind", "lat", "lon"), *sorted(communities())])


if __name__ == "__main__":
    main(sys.argv[1])
