"""Voids that a raster does not declare: the 0 that clipping and merging leave, and marks such as -500 or 9999.

They are told from the sea, and from land below it, by how they meet the ground. A shore rises by degrees; a fill
ends in a wall, beyond which the ground goes on as if nothing had happened.
"""

from __future__ import annotations

import math
from typing import Callable

import numpy as np

from ...core.distance import Array
from . import checks, sea
from .chunks import SIDE, Lattice

MARGIN = 32  # cells to read round a chunk, so that a wall on its very edge is seen
_WALL_M, _HIGH_WALL_M = 8.0, 100.0  # a quay is lower than the first; the second tells even round a single cell
_SHORE_DEGREES = 0.03
_STEP_M = 3.0  # true ground is seldom level right after such a step
_ABRUPT = 4.0  # times the next step inland
_REACH, _LONG, _MOST = 12, 24, 0.8  # within so many cells, a rim of such length is wall for such a share
_STRAIGHT, _MOSTLY = 36, 0.5  # the length in cells of a straight rim, and the share of wall that will then do
_BLOCKS, _NEAREST_SPOTS, _LOW_COUNTRY_M, _BLENDED = 3, 8, 25.0, 3


def without_walled(metres: Array, is_high_mark: Array, landness: Callable[[], Array]) -> Array:
    """A raster's own cells, with NaN for fill that ends in a wall. `landness` gives theirs, and is slow."""
    is_suspect = (metres <= 0) | is_high_mark
    if is_suspect.any():
        is_walled, is_certain = (np.zeros(metres.shape, dtype=bool) for _ in range(2))
        ground = np.where(is_suspect, np.nan, metres)
        true_cells = np.s_[:: _repeats(ground.T), :: _repeats(ground)]
        is_walled[true_cells], is_certain[true_cells] = _walls(metres[true_cells], is_suspect[true_cells])
        is_certain |= is_walled & is_high_mark
        if (is_walled | is_certain).any():
            metres = np.where(_filled(metres, is_walled, is_certain, landness()), np.nan, metres)
    return np.where(metres > checks.HIGHEST_GROUND_M, np.nan, metres)


def with_sea(metres: Array, is_nodata: Array, landness: Callable[[], Array], cell_degrees: float) -> Array:
    """A raster's own cells, with 0 m for nodata that is joined to the mapped sea, as GLOBE and some surveys write it.

    The maps' shores are rough, so it may reach a little way over them; but not near a void that runs on ashore.
    """
    if not is_nodata.any() or (landness() >= sea.SHORE).all():
        return metres
    reach = min(math.ceil(_SHORE_DEGREES / cell_degrees), SIDE)
    is_near_void = _sum_around(is_nodata & (landness() >= sea.ASHORE), reach) > 0
    is_open = is_nodata & ~(is_near_void & (landness() >= sea.SHORE))
    is_sea = joined_to(np.where(is_open, 0.0, np.nan), is_open & (landness() < sea.SHORE))
    return np.where(is_sea, np.float32(0), metres)


def _repeats(ground: Array) -> int:
    """How often each height comes along a row. Resampling to finer cells makes steps, which are no walls."""
    steps = np.abs(np.diff(ground)).ravel()
    changes = (steps != 0).nonzero()[0]
    treads = np.diff(changes)[steps[changes[:-1]] >= _STEP_M]
    treads = treads[treads <= MARGIN]
    return math.ceil(np.percentile(treads, 75)) if len(treads) > _LONG else 1


def _walls(metres: Array, is_suspect: Array) -> tuple[Array, Array]:
    """The cells on a rim that is mostly wall, and those in a straight wall."""
    rims, walls, high_walls, is_straight = _rims(metres, is_suspect)
    if not walls.any():
        return is_straight, is_straight
    rims, walls_near, high_walls = (_sum_around(one, _REACH) for one in (rims, walls, high_walls))
    return (walls > 0) & (np.where(rims >= _LONG, walls_near, high_walls) >= _MOST * rims), is_straight


def _rims(metres: Array, is_suspect: Array) -> tuple[Array, Array, Array, Array]:
    """For each suspect cell, how many of its sides are rim, wall and high wall; and whether in a straight wall."""
    rims, walls, high_walls = (np.zeros(metres.shape, dtype=np.int8) for _ in range(3))
    is_straight = np.zeros(metres.shape, dtype=bool)
    for turns in range(4):
        cells, suspect, rim, wall, high_wall, straight = (
            np.rot90(one, turns) for one in (metres, is_suspect, rims, walls, high_walls, is_straight)
        )
        step, beyond = np.abs(cells[2:-1] - cells[1:-2]), np.abs(cells[3:] - cells[2:-1])
        is_level = cells[1:-2] == cells[:-3]
        is_rim = suspect[1:-2] & (step > 0) & (~suspect[2:-1] | is_level)
        is_wall = is_rim & (step >= _WALL_M) & (step > _ABRUPT * beyond)
        rim[1:-2] += is_rim
        wall[1:-2] += is_wall
        high_wall[1:-2] += is_wall & (step >= _HIGH_WALL_M)
        # Where the whole sea has one depth every shore is a wall, so low ground must keep straight for longer.
        is_bluff = is_wall & (cells[2:-1] >= np.maximum(_WALL_M, _ABRUPT * beyond))
        straight[1:-2] |= _in_line(is_rim, is_bluff, _STRAIGHT) | _in_line(is_rim, is_wall, 2 * _STRAIGHT)
    return rims, walls, high_walls, is_straight


def _in_line(is_rim: Array, is_wall: Array, length: int) -> Array:
    """The walls that make up half of an unbroken rim of this length, along a row."""
    found = np.zeros_like(is_wall)
    for row in (is_wall.sum(axis=1) >= _MOSTLY * length).nonzero()[0]:
        rims, walls = (
            np.convolve(one[row], np.ones(length))[length // 2 :][: len(one[row])] for one in (is_rim, is_wall)
        )
        found[row] = is_wall[row] & (rims == length) & (walls >= _MOSTLY * length)
    return found


def _filled(metres: Array, is_walled: Array, is_certain: Array, landness: Array) -> Array:
    """The cells that are fill, spread from its walls. Coasts have cliffs too, so it takes more near the sea."""
    is_land = landness >= sea.SHORE
    seeds = is_certain | (is_walled & (landness >= np.where(metres == 0, sea.ASHORE, sea.INLAND)))
    # Some rasters give the whole sea one depth. That runs on to the mapped sea or out of sight; a hole does not.
    is_hole = is_walled & is_land & (metres < 0) & ~seeds
    if is_hole.any():
        is_way_out = np.pad(~is_land[1:-1, 1:-1], 1, constant_values=True) | (_sum_around(np.isnan(metres), 1) > 0)
        seeds |= is_hole & ~joined_to(metres, is_way_out)
    return joined_to(np.where(is_land, metres, np.nan), seeds & is_land)


def joined_to(metres: Array, seeds: Array) -> Array:
    """The seeds, and the cells of the same value that are joined to them."""
    across, down = (_runs(one) for one in (metres, metres.T))
    count = 0
    while count < seeds.sum():
        count = seeds.sum()
        for runs in (across, down.T):
            is_reached = np.zeros(metres.size + 1, dtype=bool)
            is_reached[runs[seeds]] = True
            seeds = is_reached[runs]
    return seeds


def _runs(metres: Array) -> Array:
    """Numbers the stretches of one value along the rows."""
    is_start = np.ones(metres.shape, dtype=bool)
    is_start[:, 1:] = metres[:, 1:] != metres[:, :-1]
    return is_start.cumsum().reshape(metres.shape)


def _sum_around(counts: Array, reach: int) -> Array:
    side = 2 * reach + 1
    total = np.pad(counts, (reach + 1, reach)).cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    return total[side:, side:] - total[:-side, side:] - total[side:, :-side] + total[:-side, :-side]


def without_inland_zeros(metres: Array, lattice: Lattice) -> Array:
    """A chunk with NaN for the inland zeros that can only be fill: in high country, or with no other height."""
    is_zero = metres == 0
    if is_zero.any() and not (is_zero | np.isnan(metres)).all():
        is_zero &= _high_country(lattice)
    if not is_zero.any():
        return metres
    # Resampling blends the fill into the cells beside it.
    return np.where(_sum_around(is_zero & sea.inland(lattice), _BLENDED) > 0, np.nan, metres)


def _high_country(lattice: Lattice) -> Array:
    middles = (np.arange(_BLOCKS) + 0.5) * SIDE / _BLOCKS
    points = zip(*(axis.ravel() for axis in lattice.centres(middles, middles)))
    lowest_m = np.array([checks.lowest_airfield_m(lat, lon, _NEAREST_SPOTS) for lat, lon in points])
    is_high = lowest_m.reshape(_BLOCKS, _BLOCKS) > _LOW_COUNTRY_M
    return is_high.repeat(SIDE // _BLOCKS, axis=0).repeat(SIDE // _BLOCKS, axis=1)
