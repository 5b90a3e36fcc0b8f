"""False heights: spikes, pits and stripes that no ground has. They are voids, and a small void can be mended.

A summit falls away by degrees, a cliff has high ground behind it and a canyon runs on. A spike stands above a whole
ring of cells around it, more steeply than a butte does.
"""

from __future__ import annotations

import math

import numpy as np

from ...core.distance import Array
from ...core.reasons import Wording
from .checks import HIGHEST_GROUND_M
from .chunks import ARC_SECOND, Chunk, stepped
from .fills import joined_to

# Stands among the sources of mended terrain, and so goes wherever that is cached, saved or credited. It is stored in
# users' files: do not reword it.
MENDED = "small voids mended from the cells around them"
_WAS_MENDED = Wording(
    "terrain_mended",
    "The terrain had false or missing heights, such as spikes, in patches of a few cells. They were mended from the "
    "ground around them.",
)
_RINGS = (1, 2, 3, 4, 6, 8, 12, 16)  # radii in cells
_STEEPEST_M = 75.0  # for each cell of one second, or 68 degrees on every side
_STRIPES, _STRIPE_STEPS = (1, 2, 3), 6  # half widths in cells; so many such steps are deeper than the Royal Gorge
_WALL_STEPS = 12  # so many between two cells are the whole height of El Capitan
_SKIRT = 0.25  # of such a step: what resampling has spread around a spike
_SMALL = 12  # cells across
_PASSES = 4  # one spike may hide another


def mending_warnings(source: str) -> list[str]:
    """What a study must say of terrain that has this `source`."""
    return [_WAS_MENDED()] if MENDED in source else []


def without_spikes(metres: Array, cell_degrees: float) -> Array:
    """The cells with NaN for false heights; the same array if there are none."""
    step_m = _STEEPEST_M * math.sqrt(max(cell_degrees / ARC_SECOND.rise, 1))  # coarser cells have gentler slopes
    is_false = metres > HIGHEST_GROUND_M
    if is_false.any() or any((np.abs(np.diff(metres, axis=axis)) > step_m).any() for axis in (0, 1)):
        for _ in range(_PASSES):
            ground = np.where(is_false, np.nan, metres)
            # The sea bed counts as 0 m whatever its shape, so only a pit in land is looked for.
            found = _standing_out(np.maximum(ground, 0), step_m, np.inf) | _standing_out(-ground, step_m, 0.0)
            found = found if found.any() else _walled_off(np.maximum(ground, 0), _WALL_STEPS * step_m)
            if not found.any():
                break
            is_false |= found
    return np.where(is_false, np.nan, metres) if is_false.any() else metres


def repaired(chunk: Chunk, cell_degrees: float, mends_gaps: bool = False) -> Chunk:
    """A chunk with its spikes mended, or missing where they are too wide; the same object if nothing changes.

    With `mends_gaps`, the small voids that it came with are mended too.
    """
    metres = without_spikes(chunk.metres, cell_degrees)
    if metres is chunk.metres and not mends_gaps:
        return chunk
    is_mended = _small(np.isnan(metres)) & (mends_gaps | ~np.isnan(chunk.metres))
    if not is_mended.any():
        return chunk if metres is chunk.metres else Chunk(metres, chunk.sources)
    between = stepped((_along_rows(metres, is_mended) + _along_rows(metres.T, is_mended.T).T) / 2)
    return Chunk(np.where(is_mended, between, metres), tuple(dict.fromkeys((*chunk.sources, MENDED))))


def _standing_out(metres: Array, step_m: float, highest_base_m: float) -> Array:
    """The cells of spikes and stripes that rise from ground below `highest_base_m`."""
    found = np.zeros(metres.shape, dtype=bool)
    for radius in _RINGS:
        ring = _ring_top(metres, radius)
        is_peak = (metres - ring > radius * step_m) & (ring < highest_base_m)
        if is_peak.any():
            base = -_square_top(np.where(is_peak, -ring, np.nan), radius - 1)
            found |= metres - base > _SKIRT * step_m
    for reach in _STRIPES:
        for cells, marks in ((metres, found), (metres.T, found.T)):
            sides = np.maximum(cells[: -2 * reach], cells[2 * reach :])
            marks[reach:-reach] |= (cells[reach:-reach] - sides > _STRIPE_STEPS * step_m) & (sides < highest_base_m)
    return found


def _walled_off(metres: Array, wall_m: float) -> Array:
    """A block of any width that is raised or sunk behind a wall higher than any cliff: the wall's smaller side."""
    is_wall, middles = np.zeros(metres.shape, dtype=bool), []
    for cells, marks in ((metres, is_wall), (metres.T, is_wall.T)):
        is_step = np.abs(cells[1:] - cells[:-1]) > wall_m
        marks[1:] |= is_step
        marks[:-1] |= is_step
        middles.append((cells[1:][is_step] + cells[:-1][is_step]) / 2)
    if not is_wall.any():
        return is_wall
    level = np.median(np.concatenate(middles))
    side = min(metres > level, metres < level, key=np.sum)
    return joined_to(side, side & is_wall)


def _running_top(metres: Array, length: int) -> Array:
    """The highest of every `length` cells down the columns, passing over voids."""
    done = 1
    while done < length:
        shift = min(done, length - done)
        metres, done = np.fmax(metres[:-shift], metres[shift:]), done + shift
    return metres


def _square_top(metres: Array, radius: int) -> Array:
    padded, side = np.pad(metres, radius, constant_values=np.nan), 2 * radius + 1
    return _running_top(_running_top(padded, side).T, side).T


def _ring_top(metres: Array, radius: int) -> Array:
    """For each cell, the highest on the outline of the square around it."""
    padded, apart = np.pad(metres, radius, constant_values=np.nan), 2 * radius
    down, across = _running_top(padded, apart + 1), _running_top(padded.T, apart + 1).T
    return np.fmax(np.fmax(down[:, :-apart], down[:, apart:]), np.fmax(across[:-apart], across[apart:]))


def _small(is_void: Array) -> Array:
    """The cells of the voids that are nowhere more than a few cells across."""
    is_wide = np.zeros_like(is_void)
    for cells, marks in ((is_void, is_wide), (is_void.T, is_wide.T)):
        marks[:-_SMALL] |= ~_running_top(~cells, _SMALL + 1)
    return is_void & ~joined_to(is_void, is_wide)


def _along_rows(metres: Array, is_wanted: Array) -> Array:
    """The rows that have a wanted cell, with straight lines across their voids."""
    lines, columns = metres.copy(), np.arange(metres.shape[1])
    for row in np.unique(is_wanted.nonzero()[0]):
        is_known = ~np.isnan(metres[row])
        lines[row] = np.interp(columns, columns[is_known], metres[row, is_known])
    return lines
