"""The edges of the area to locate: each arc with the station that makes it, and that station's ring."""

from __future__ import annotations

import math
import struct
from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from qgis.core import QgsVectorLayer

from ...core import geometry
from ...core.distance import Floats, displaced, distance_km, generous_km, offsets_km, wrapped
from ...core.rings import CHORD_KM, FLOOR, SCREEN, Ring, rings_of, vertex_count
from ...core.rulebook import Rulebook
from ...core.rules.requirement import Requirement
from ...core.siting import COMMUNITY_LIMIT, Area
from ...core.study import requirements_near
from ...core.vocabulary import TV, TV_ZONES
from .. import compat, symbols
from ..schemas import Row, Schema
from ..symbols import FLOOR_COLOUR, line_labels, line_symbol, set_categories, set_labels, text_format, tip_field

EDGES = Schema(
    "edges", "Edges of the area", compat.MULTILINE, {"part": str, "label": str, "length_km": float, "note": str}
)
_EDGE, _FLOOR_EDGE, _RING, _RIM = "edge", "73.215 edge", "ring", "end of search"
_ON_RING_KM = 3 * CHORD_KM  # the area keeps a little more than a chord's sag away from each ring
_SHORTEST_KM = 0.05
_OVERRUN_MM = 14.0  # so that an edge shorter than its name has one too
_TURN = 2 * math.pi
_EDGE_COLOUR, _RIM_COLOUR = "#27425c", "#7d7a70"


class _Circle(NamedTuple):
    lat: float
    lon: float
    km: float

    def line(self, start: float = 0.0, end: float = _TURN) -> bytes:
        """An arc as WKB, broken at 180 degrees of longitude. Its angles run anticlockwise from the east."""
        angles = np.linspace(start, end, math.ceil(vertex_count(self.km) * (end - start) / _TURN) + 1)
        lats, lons = displaced(self.lat, self.lon, self.km * np.cos(angles), self.km * np.sin(angles))
        path = np.column_stack([wrapped(lons), lats])
        parts = [one for one in np.split(path, (np.abs(np.diff(path[:, 0])) > 180).nonzero()[0] + 1) if len(one) > 1]
        lines = (struct.pack("<BII", 1, 2, len(part)) + part.astype("<f8").tobytes() for part in parts)
        return struct.pack("<BII", 1, 5, len(parts)) + b"".join(lines)

    def arcs_along(self, outlines: Floats) -> list[tuple[float, float]]:
        """The angles between which the outlines follow this circle."""
        east, north = offsets_km(self.lat, self.lon, outlines[:, 1], outlines[:, 0])
        is_on = np.abs(np.hypot(east, north) - self.km) < _ON_RING_KM
        first = (is_on[:-1] & is_on[1:]).nonzero()[0]
        if not len(first):
            return []
        start, end = np.arctan2(north[first], east[first]), np.arctan2(north[first + 1], east[first + 1])
        sweep = (end - start + math.pi) % _TURN - math.pi
        is_chord = np.abs(sweep) < 1.5 * _TURN / vertex_count(self.km)  # not a straight line from one side to another
        lows = np.minimum(start, start + sweep)[is_chord] % _TURN
        arcs = _joined(sorted(zip(lows.tolist(), (lows + np.abs(sweep[is_chord])).tolist())), _SHORTEST_KM / self.km)
        return [(low, high) for low, high in arcs if (high - low) * self.km > _SHORTEST_KM]


def _joined(spans: list[tuple[float, float]], gap: float) -> list[tuple[float, float]]:
    arcs = spans[:1]
    for low, high in spans[1:]:
        if low > arcs[-1][1] + gap:
            arcs.append((low, high))
        else:
            arcs[-1] = arcs[-1][0], max(high, arcs[-1][1])
    if len(arcs) > 1 and arcs[-1][1] + gap > arcs[0][0] + _TURN:
        arcs[0] = arcs.pop()[0] - _TURN, arcs[0][1]
    return arcs


def _outlines(area: Area) -> Floats:
    """Every outline's lon and lat, with a row of NaN after each. Shapely 1 is quick only through WKB."""
    shapes = [shape for shade, shape in area.shades.items() if shade != COMMUNITY_LIMIT]
    paths = []
    for data in (bytes(part.wkb) for shape in shapes for part in geometry.polygons(shape)):
        at = 9
        while at < len(data):
            (count,) = struct.unpack_from("=I", data, at)
            paths += [np.frombuffer(data, float, 2 * count, at + 4), np.full(2, np.nan)]
            at += 4 + 16 * count
    return np.concatenate([*paths, np.empty(0)]).reshape(-1, 2)


def _crossing(rulebook: Rulebook, area: Area) -> dict[_Circle, Ring]:
    """The circles of the rings that cross the ground searched."""
    lat, lon, _ = area.origin
    centred, found = area.proposal.moved(lat, lon), {}
    for zone in TV_ZONES if centred.band == TV else ("",):
        for requirement in requirements_near(rulebook, centred, area.radius_km, zone):
            apart_km = distance_km(lat, lon, *requirement.station.point)
            for ring in rings_of(requirement):
                for km in ring.radii():
                    if km and abs(apart_km - km) < generous_km(area.radius_km):
                        found[_Circle(*ring.station.point, km)] = ring
    return found


def edge_rows(rulebook: Rulebook, area: Area | None, drawn: Collection[Ring] = ()) -> list[Row]:
    """The area's edges, the rings that make them and the end of the search. Rings already `drawn` are left out."""
    if area is None:
        return []
    outlines, rows = _outlines(area), list[Row]()
    ringed = {(ring.station.point, ring.band) for ring in drawn}
    fringed: list[Requirement] = []  # two edges lie side by side, and the outer one is named for both
    for circle, ring in _crossing(rulebook, area).items():
        arcs = circle.arcs_along(outlines)
        rows += _arc_rows(circle, ring, arcs, ring.requirement not in fringed)
        if arcs and ring.is_narrow_fringe:
            fringed.append(ring.requirement)
        if arcs and not ring.is_fringe and (ring.station.point, ring.band) not in ringed:
            rows.append(Row((_RING, ring.station.short_label, None, ring.label), circle.line()))
    rim = _Circle(area.origin.lat, area.origin.lon, area.radius_km)
    return [*rows, Row((_RIM, f"searched to {rim.km:g} km", None, f"Around {area.origin.name}"), rim.line())]


def _arc_rows(circle: _Circle, ring: Ring, arcs: list[tuple[float, float]], is_named: bool) -> Iterator[Row]:
    kind = {FLOOR: " (73.215)", SCREEN: "" if ring.is_narrow_fringe else " (review)"}.get(ring.edge, "")
    label = ring.station.short_label + kind if is_named else ""
    for start, end in arcs:
        values = label, round((end - start) * circle.km, 2), ring.label
        yield Row((_FLOOR_EDGE if ring.edge == FLOOR else _EDGE, *values), circle.line(start, end))


def style_edges(layer: QgsVectorLayer) -> None:
    looks = (
        ("Edge of the area", _EDGE, line_symbol(_EDGE_COLOUR, 0.3)),
        ("Edge under 73.215", _FLOOR_EDGE, line_symbol(FLOOR_COLOUR, 0.25)),
        ("Ring that makes an edge", _RING, line_symbol("#a3b3c2", 0.15)),
        ("End of the search", _RIM, line_symbol("#aaa79c", 0.15)),
    )
    set_categories(layer, "part", looks)
    style = text_format(7.5, _EDGE_COLOUR, bold=True, halo=True)
    labels = line_labels(f'if("part" = \'{_RING}\', NULL, "label")', style, compat.PARALLEL_LABELS, 0.5)
    labels.lineSettings().setPlacementFlags(compat.EITHER_SIDE_OF_LINE)
    labels.lineSettings().setOverrunDistance(_OVERRUN_MM)
    by_part = f"CASE WHEN \"part\" = '{_EDGE}' THEN {{}} WHEN \"part\" = '{_FLOOR_EDGE}' THEN {{}} ELSE {{}} END"
    colours = map(repr, (_EDGE_COLOUR, FLOOR_COLOUR, _RIM_COLOUR))
    symbols.set_expression(labels, compat.LABEL_PROPERTY.Priority, by_part.format(9, 8, 4))
    symbols.set_expression(labels, compat.LABEL_PROPERTY.Color, by_part.format(*colours))
    set_labels(layer, labels)
    layer.setMapTipTemplate(tip_field("note"))
