"""NAD27 to NAD83: by the NADCON grids where PROJ has them, else by EPSG's mean shift for the region.

Left to itself PROJ falls back on no shift at all, silently, which is up to 100 m off and 400 m in Hawaii.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsLineString,
    QgsProjUtils,
)

from ..core.errors import SpacingError
from ..core.proposal import Proposal
from .schemas import nad83

NAD27_CRS = "EPSG:4267"
OLD_DATUM_CRSS = (NAD27_CRS, "EPSG:4135", "EPSG:4139")  # the FCC calls the Hawaiian and Puerto Rican datums NAD27
_GRID_ERROR_M = 0.5
Point = tuple[float, float]


class Method(NamedTuple):
    """A grid's name or a geocentric shift in metres, and where it serves: south, north, west, east."""

    how: str | tuple[int, int, int]
    bounds: tuple[float, float, float, float]
    error_m: float = _GRID_ERROR_M


_METHODS = (
    Method("us_noaa_prvi.tif", (17, 19, -68, -64)),
    Method("us_noaa_hawaii.tif", (18, 23, -161, -154)),
    Method("us_noaa_conus.tif", (20, 50, -131, -63)),
    Method("us_noaa_alaska.tif", (46, 77, -180, -128)),
    Method("us_noaa_alaska.tif", (46, 77, 166, 180)),
    # Shifts and accuracies are those of the EPSG transformations named.
    Method((11, 72, -101), (17, 19, -68.5, -64), 6),  # 1893, Puerto Rico
    Method((89, -279, -183), (18, 20.35, -157, -154), 44),  # 15825, the island of Hawaii
    Method((45, -290, -172), (21.5, 23, -161, -159), 35),  # 15826, Kauai
    Method((58, -283, -182), (21.2, 22, -158.5, -157.5), 14),  # 15828, Oahu
    Method((65, -290, -190), (18, 23, -161, -154), 44),  # 15827, Maui and its neighbours
    Method((2, 204, 105), (50, 56, 170, 180), 18),  # 1250, western Aleutians
    Method((-2, 152, 149), (50, 54.3, -180, -164.8), 15),  # 1249, eastern Aleutians
    Method((-5, 135, 172), (54.3, 75, -180, -130), 12),  # 1176, Alaska
    Method((-8, 159, 175), (24, 49.5, -126, -95), 7),  # 1175, west of the Mississippi
    Method((-8, 160, 176), (24, 49.5, -95, -66), 10),  # 1173, the conterminous states
    Method((-10, 158, 187), (40, 84, -141, -44), 20),  # 1172, Canada
    Method((-12, 130, 190), (14, 33, -119, -86), 12),  # 1187, Mexico
    Method((-3, 142, 183), (13, 24, -86, -59), 16),  # 1170, the Caribbean
)


class Shifted(NamedTuple):
    points: list[Point]
    error_m: float
    note: str  # completes "The data is in NAD27 and was ..."

    @property
    def is_approximate(self) -> bool:
        return self.error_m > 1


def to_nad83(points: Sequence[Point]) -> Shifted:
    """Shifts NAD27 points, each a latitude and a longitude, by the best method that covers it."""
    methods = [method for method in _METHODS if not isinstance(method.how, str) or _has_grid(method.how)]
    groups: dict[Method | None, list[int]] = defaultdict(list)
    for index, (lat, lon) in enumerate(points):
        groups[next((one for one in methods if _covers(one, lat, lon)), None)].append(index)
    shifted = list(points)
    for method, indexes in groups.items():
        if method:
            for index, point in zip(indexes, _shifted(method, [points[index] for index in indexes])):
                shifted[index] = point
    return Shifted(
        shifted, max((method.error_m for method in groups if method), default=0.0), _note(groups, len(points))
    )


def _has_grid(name: str) -> bool:
    return any((Path(folder) / name).is_file() for folder in QgsProjUtils.searchPaths())


def _covers(method: Method, lat: float, lon: float) -> bool:
    south, north, west, east = method.bounds
    return south < lat < north and west <= lon <= east


def _shifted(method: Method, points: list[Point]) -> list[Point]:
    if isinstance(method.how, str):
        steps = f"+step +proj=hgridshift +grids={method.how}"
    else:
        shift = " ".join(f"+{axis}={metres}" for axis, metres in zip("xyz", method.how))
        steps = f"+step +proj=cart +ellps=clrk66 +step +proj=helmert {shift} +step +inv +proj=cart +ellps=GRS80"
    units = "+step +proj=unitconvert +xy_in={} +xy_out={}"
    pipeline = f"+proj=pipeline {units.format('deg', 'rad')} {steps} {units.format('rad', 'deg')}"
    source, context = QgsCoordinateReferenceSystem(NAD27_CRS), QgsCoordinateTransformContext()
    context.addCoordinateOperation(source, nad83(), pipeline, False)
    line = QgsLineString([lon for _, lon in points], [lat for lat, _ in points])
    failure = f"The datum shift by {method.how} failed. If that is a grid file, it may be damaged."
    try:
        line.transform(QgsCoordinateTransform(source, nad83(), context))
    except QgsCsException as error:
        raise SpacingError(failure) from error
    result = [(line.yAt(index), line.xAt(index)) for index in range(len(points))]
    if result == points or not all(math.isfinite(lat + lon) for lat, lon in result):
        raise SpacingError(failure)
    return result


def _note(groups: dict[Method | None, list[int]], total: int) -> str:
    rough = [method for method in groups if method and not isinstance(method.how, str)]
    rough_count, unshifted = sum(len(groups[method]) for method in rough), len(groups.get(None, []))
    if unshifted == total:
        return "left as it is, since NAD27 is not defined there"
    note = "shifted to NAD83 by the NADCON grids"
    if rough:
        usual, most = max(rough, key=lambda method: len(groups[method])).error_m, max(one.error_m for one in rough)
        accuracy = f"accurate to about {usual:g} m" + (f" ({most:g} m in places)" if most > usual else "")
        if rough_count + unshifted == total:
            note = f"shifted to NAD83 without the NADCON grids, by an approximation {accuracy}"
        else:
            note += f", but {rough_count:,} points outside them by an approximation {accuracy}"
    return note + (
        f"; {unshifted:,} points lie where NAD27 is not defined and were left as they are" if unshifted else ""
    )


def shifted_point(lat: float, lon: float) -> tuple[float, float, tuple[str, ...]]:
    """One NAD27 point as a latitude and a longitude on NAD83, with a notice if its shift is approximate."""
    result = to_nad83([(lat, lon)])
    return (*result.points[0], site_notices(result))


def site_notices(result: Shifted) -> tuple[str, ...]:
    return (f"The site was given in NAD27 and {result.note}.",) if result.is_approximate else ()


def with_allotment_shifted(site: Proposal) -> Proposal:
    """A site that was given in NAD27, with its allotment site, if it has one, on NAD83."""
    if site.allotment_lat is None or site.allotment_lon is None:
        return site
    ((lat, lon),) = to_nad83([(site.allotment_lat, site.allotment_lon)]).points
    return site._replace(allotment_lat=lat, allotment_lon=lon)
