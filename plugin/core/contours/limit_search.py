"""The search for the ground from which a community is covered. Cells are halved wherever their corners leave a doubt.

The terrain along the radials changes slowly from point to point, but the ground under the antenna does not. So for
a height above ground, a cell's corners are tried at a ladder of heights, and each part of it is judged at its own.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from shapely.geometry import Polygon, box
from shapely.geometry.base import BaseGeometry
from shapely.prepared import prep

from ..distance import Floats
from ..errors import Progress
from ..geometry import Bounds
from .outlook import CandidateTransmitter, CoverageMargin
from .sphere import AZIMUTHS, DEGREE_KM

_NODES = 128  # steps each way across the search, at the finest
_FIRST_STEP = 8
_QUICK_NODES = 32  # the same, for a quick search of all the ground
_SAFETY_KM = 0.05
_PARTS = 4  # each way across a smallest cell, for a height above ground
_SAMPLES = 8  # of the ground, each way across a part
_FINEST_RUNG_M = 2.0
_COARSE_RUNGS, _FINE_RUNGS = 2, 8  # the most steps between a cell's lowest and highest ground
_OUTLOOKS_KEPT = 200  # each is large, and the search does not come back to it
Corner = tuple[float, float]


def _square(i: float, j: float, side: float) -> list[Corner]:
    return [(i, j), (i + side, j), (i + side, j + side), (i, j + side)]


def _ladder(ground: Floats, steps: int) -> Floats:
    """Round heights that take in all of the ground, so that neighbouring cells share them."""
    low, high = float(np.nanmin(ground)), float(np.nanmax(ground))
    rung = 2.0 ** math.ceil(math.log2(max((high - low) / steps, _FINEST_RUNG_M)))
    return rung * np.arange(math.floor(low / rung), math.ceil(high / rung) + 1, dtype=float)


def _quick_nodes(bounds: Bounds, within: BaseGeometry) -> int:
    """The steps across a search of some of the ground, so that it takes about as long however much that is."""
    whole = box(*bounds)
    share = within.intersection(whole).area / whole.area if whole.area else 0.0
    return min(_NODES, _FIRST_STEP * int(_QUICK_NODES / _FIRST_STEP / max(min(share, 1.0), 1e-6) ** 0.4))


class Search:
    def __init__(self, roamer: CandidateTransmitter, bounds: Bounds, within: BaseGeometry | None = None) -> None:
        """With `within`, only that ground is searched, and a wide one more coarsely, which is more cautious."""
        self._roamer, self._within = roamer, None if within is None else prep(within)
        self._nodes = nodes = _NODES if within is None else _quick_nodes(bounds, within)
        self._west, self._south = bounds[:2]
        self._run, self._rise = (bounds[2] - bounds[0]) / nodes, (bounds[3] - bounds[1]) / nodes
        self._step_km = DEGREE_KM * max(self._rise, self._run * math.cos(math.radians(roamer.transmitter.lat)))
        west, south, run, rise = self._west, self._south, self._run, self._rise
        erps_kw = roamer.transmitter.antenna.erp_toward(AZIMUTHS)
        self._outlook = lru_cache(_OUTLOOKS_KEPT)(
            lambda i, j: CoverageMargin(roamer, erps_kw, south + j * rise, west + i * run)
        )
        self._margins: dict[Corner, dict[float, float]] = {}
        self.lacks_terrain = False

    def pieces(self, progress: Progress) -> list[Polygon]:
        cells = list(itertools.product(range(0, self._nodes, _FIRST_STEP), repeat=2))
        found: list[Polygon] = []
        for number, (i, j) in enumerate(cells if self._run > 0 and self._rise > 0 else ()):
            progress(number / len(cells))
            found.extend(self._covering(i, j, _FIRST_STEP))
        return found

    def _covering(self, i: int, j: int, step: int) -> Iterator[Polygon]:
        nodes = _square(i, j, step)
        if self._within is not None and not self._within.intersects(self._polygon(nodes)):
            return
        ground = self._ground(i, j, step)
        gaps = np.isnan(ground)
        self.lacks_terrain |= bool(gaps.any())
        if gaps.all():
            return
        margins = self._at_corners(nodes, _ladder(ground, _COARSE_RUNGS))
        # Between corners a margin can change by about as much as it does from one to another, and by the way itself.
        doubt = step * self._step_km + np.ptp(margins, axis=0)
        if (margins > doubt).all() and not gaps.any():
            yield self._polygon(nodes)
        elif np.isnan(margins).all() or (margins < -doubt / 2).all():
            return
        elif step > 1:
            half = step // 2
            for inner in itertools.product((i, i + half), (j, j + half)):
                yield from self._covering(*inner, half)
        elif not gaps.any():
            safe = self._safe(margins)
            if safe.shape[1] == 1 or (safe > 0).all():
                yield from self._part(nodes, safe.min(axis=1))
            elif (safe > 0).any():
                yield from self._parts(i, j, ground)

    def _safe(self, margins: Floats) -> Floats:
        """What is left of the margins of a smallest cell, after all that may lie between its corners."""
        between = 0.0 if self._roamer.terrain is None else np.ptp(margins, axis=0) / 2
        return np.asarray(margins - _SAFETY_KM - between)

    def _at_corners(self, nodes: Sequence[Corner], rungs: Floats) -> Floats:
        """The margins of coverage: a row for each corner, and a column for each height of the ground."""
        return np.array([self._at(node, rungs.tolist()) for node in nodes])

    def _ground(self, i: int, j: int, step: int) -> Floats:
        """Elevations across a cell, west to east and then south to north; a single 0 where they do not matter."""
        terrain = self._roamer.terrain
        if terrain is None or not self._roamer.rides_ground:
            return np.zeros(1)
        across = np.linspace(0, step, _PARTS * _SAMPLES + 1)
        lats, lons = np.meshgrid(self._south + (j + across) * self._rise, self._west + (i + across) * self._run)
        return terrain.heights(lats, lons)

    def _at(self, node: Corner, sites_m: list[float]) -> list[float]:
        known = self._margins.setdefault(node, {})
        wanted = [one for one in sites_m if one not in known]
        if wanted:
            found = self._outlook(*node).margins(wanted)
            known.update(zip(wanted, found))
            self.lacks_terrain |= math.isnan(sum(found))
        return [known[one] for one in sites_m]

    def _parts(self, i: int, j: int, ground: Floats) -> Iterator[Polygon]:
        """The covering ground of a smallest cell, each part at its worst elevation, which may be its highest."""
        rungs = _ladder(ground, _FINE_RUNGS)
        margins = self._safe(self._at_corners(_square(i, j, 1), rungs))
        for across, up in itertools.product(range(_PARTS), repeat=2):
            patch = ground[across * _SAMPLES :, up * _SAMPLES :][: _SAMPLES + 1, : _SAMPLES + 1]
            low, high = rungs.searchsorted(patch.min(), "right") - 1, rungs.searchsorted(patch.max())
            corners = _square(across / _PARTS, up / _PARTS, 1 / _PARTS)
            weights = np.array([[(1 - x) * (1 - y), x * (1 - y), x * y, (1 - x) * y] for x, y in corners])
            worst = (weights @ margins[:, low : high + 1]).min(axis=1)
            yield from self._part([(i + x, j + y) for x, y in corners], worst)

    def _part(self, nodes: Sequence[Corner], margins: Floats) -> Iterator[Polygon]:
        """The piece of a square in which the margin, interpolated between its corners, is positive."""
        inside = margins > 0
        if np.isnan(margins).any() or not inside.any() or inside.tolist() in ([1, 0, 1, 0], [0, 1, 0, 1]):
            return
        corners: list[Corner] = []
        for one, other in ((0, 1), (1, 2), (2, 3), (3, 0)):
            corners += [nodes[one]] if inside[one] else []
            if inside[one] != inside[other]:
                share = margins[one] / (margins[one] - margins[other])
                (x, y), (next_x, next_y) = nodes[one], nodes[other]
                corners.append((x + share * (next_x - x), y + share * (next_y - y)))
        part = self._polygon(corners)
        if part.is_valid:
            yield part

    def _polygon(self, nodes: Sequence[Corner]) -> Polygon:
        return Polygon([(self._west + i * self._run, self._south + j * self._rise) for i, j in nodes])
