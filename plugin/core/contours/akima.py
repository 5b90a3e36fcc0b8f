"""The surface through a table by which the FCC reads its curves.

H. Akima, "Algorithm 474", Communications of the ACM 17(1), 1974; FCC report RS 76-01. Both axes are linear.
"""

from __future__ import annotations

import numpy as np

from ..distance import Array, Floats

_FLAT = 1e-7  # with weights smaller than this, the two slopes count alike
# From the two ends' values and slopes to the coefficients of a cubic on 0 to 1.
_HERMITE = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [-3, 3, -2, -1], [2, -2, 1, 1]])


def _continued(rows: Floats) -> Floats:
    """The array with one more row at each end, which carries on the trend."""
    return np.concatenate([2 * rows[:1] - rows[1:2], rows, 2 * rows[-1:] - rows[-2:-1]])


def _slopes(nodes: Floats, values: Floats) -> Floats:
    """The slopes from each row to the next, with two more extrapolated at each end."""
    return _continued(_continued(np.diff(values, axis=0) / np.diff(nodes)[:, None]))


def _weights(slopes: Floats) -> tuple[Floats, Floats]:
    """Akima's weights for the slope before each node, and for the one after it."""
    change = np.abs(np.diff(slopes, axis=0))
    total = change[2:] + change[:-2]
    before = np.where(total < _FLAT, 0.5, change[2:] / np.maximum(total, _FLAT))
    return before, 1 - before


def _derivatives(xs: Floats, ys: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
    """The surface's derivatives by x, by y and by both, at each node."""
    x_slopes, y_slopes = _slopes(xs, values), _slopes(ys, values.T)
    (left, right), (below, above) = _weights(x_slopes), _weights(y_slopes)
    by_x = left * x_slopes[1:-2] + right * x_slopes[2:-1]
    by_y = below * y_slopes[1:-2] + above * y_slopes[2:-1]
    mixed = _continued(_continued(np.diff(x_slopes[2:-2], axis=1) / np.diff(ys)).T).T
    lower, upper = (left * cells[:-1] + right * cells[1:] for cells in (mixed[:, :-1], mixed[:, 1:]))
    return by_x, by_y.T, below.T * lower + above.T * upper


def _widened(nodes: Floats, values: Floats, along: Floats) -> tuple[Floats, Floats, Floats]:
    """One node past each end of the rows, with its values and its derivatives on that axis."""
    slopes, gaps = _slopes(nodes, values), np.diff(nodes)
    ends = []
    for edge, inner, outward in ((0, 1, -1), (-1, -2, 1)):
        first, second = slopes[inner], slopes[edge]
        u = (3 / gaps[edge] + 1 / gaps[inner]) / gaps[inner]
        v = u + 2 * (1 / gaps[edge] - 1 / gaps[inner]) / gaps[edge]
        step = outward * gaps[inner]
        ends.append((nodes[edge] + step, values[edge] + step * first, (u * first + v * second) / (u + v)))
    wide = [
        np.concatenate([[start], rows, [end]]) for start, rows, end in zip(ends[0], (nodes, values, along), ends[1])
    ]
    return wide[0], wide[1], wide[2]


def _place(nodes: Floats, at: Floats) -> tuple[Array, Floats]:
    """The interval that holds each value, and how far along it the value lies."""
    cell = np.searchsorted(nodes[1:-1], at, side="right")
    return cell, (at - nodes[cell]) / (nodes[cell + 1] - nodes[cell])


def cubic(coefficients: Floats, at: Floats) -> Floats:
    """The values of cubics whose coefficients are on the last axis, lowest power first."""
    c = coefficients
    result: Floats = ((c[..., 3] * at + c[..., 2]) * at + c[..., 1]) * at + c[..., 0]
    return result


class Surface:
    def __init__(self, xs: Floats, ys: Floats, values: Floats) -> None:
        by_x, by_y, by_both = _derivatives(xs, ys, values)
        xs, values, by_x = _widened(xs, values, by_x)
        ys, values, by_y = _widened(ys, values.T, _continued(by_y).T)
        values, by_y, by_x, by_both = values.T, by_y.T, _continued(by_x.T).T, _continued(_continued(by_both).T).T
        self._xs, self._ys = xs, ys
        width, height = np.diff(xs)[:, None], np.diff(ys)[None, :]
        corners = np.empty((len(xs) - 1, len(ys) - 1, 4, 4))
        kinds = ((0, 0, values, 1.0), (2, 0, by_x, width), (0, 2, by_y, height), (2, 2, by_both, width * height))
        for row, column, table, scale in kinds:
            for i, j in np.ndindex(2, 2):
                corners[:, :, row + i, column + j] = table[i : len(xs) - 1 + i, j : len(ys) - 1 + j] * scale
        # By x cell, y cell, power of y and power of x.
        self._patches = np.einsum("pa,ijab,qb->ijqp", _HERMITE, corners, _HERMITE)

    def y_place(self, ys: Floats) -> tuple[Array, Floats]:
        return _place(self._ys, ys)

    def at(self, xs: Floats, ys: Floats) -> Floats:
        (i, across), (j, up) = _place(self._xs, xs), self.y_place(ys)
        return cubic(cubic(self._patches[i, j], across[..., None]), up)

    def sections(self, xs: Floats) -> Floats:
        """For each x and each interval of y, the cubic that gives the surface from `y_place`."""
        i, across = _place(self._xs, xs)
        return cubic(self._patches[i], across[:, None, None])
