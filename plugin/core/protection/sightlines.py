"""Where an outline lies as seen from a site: at its own vertices, and where it crosses the site's radials.

A contour is straight between its radials, so it first meets an outline at one of these places.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..distance import Array, Floats, wrapped


class Sightlines(NamedTuple):
    sides: Array  # which of the given sides each lies on
    azimuths: Floats
    km: Floats


def sightlines(azimuths: Floats, km: Floats, end_azimuths: Floats, end_km: Floats) -> Sightlines:
    """Where sides of an outline begin, and cross whole-degree radials. Each end is an azimuth and a distance."""
    turns = wrapped(end_azimuths - azimuths)
    firsts = np.ceil(np.minimum(azimuths, azimuths + turns))
    counts = np.where(turns == 0, 0, np.floor(np.maximum(azimuths, azimuths + turns)) - firsts + 1).astype(np.intp)
    sides = np.repeat(np.arange(len(km)), counts)
    radials = firsts[sides] + np.arange(len(sides)) - np.repeat(np.cumsum(counts) - counts, counts)
    turn, part = np.radians(np.abs(turns[sides])), np.radians(np.abs(radials - azimuths[sides]))
    start, end = km[sides], end_km[sides]
    crossed = start * end * np.sin(turn) / np.maximum(start * np.sin(part) + end * np.sin(turn - part), 1e-12)
    return Sightlines(
        np.concatenate([np.arange(len(km)), sides]),
        np.concatenate([azimuths, radials % 360]),
        np.concatenate([km, crossed]),
    )


def around(azimuths: Floats, km: Floats) -> Sightlines:
    """The vertices and radial crossings of a whole outline."""
    return sightlines(azimuths, km, np.roll(azimuths, 1), np.roll(km, 1))


def in_plane(azimuths: Floats, km: Floats) -> Floats:
    """A closed path of km east and north of the site."""
    angles = np.radians(azimuths)
    path = np.column_stack([km * np.sin(angles), km * np.cos(angles)])
    return np.concatenate([path, path[:1]])
