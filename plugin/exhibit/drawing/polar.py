"""A directional pattern as a polar plot of relative field."""

from __future__ import annotations

import math

import numpy as np

from ...core.contours.pattern import Pattern
from ...layers.contours.styles import SERVICE_COLOUR
from ..pages import GREY, Pages
from .type import line_mm, width_mm

_FIGURES_MM, _POINTS = 8.0, 7.0  # room for the azimuths, around the outer circle
_GRID = "#bbbbbb"


def add_polar_plot(pages: Pages, pattern: Pattern, rotation: float, size_mm: float) -> None:
    """Plots a pattern in a square at the left of the column, with true north up. The flow does not move on."""
    radius = size_mm / 2 - _FIGURES_MM
    middle = pages.left + size_mm / 2, pages.y + size_mm / 2

    def at(azimuth: float, field: float) -> tuple[float, float]:
        angle = math.radians(azimuth)
        return middle[0] + radius * field * math.sin(angle), middle[1] - radius * field * math.cos(angle)

    def figure(text: str, x: float, y: float) -> None:
        pages.write_at(x - width_mm(text, _POINTS) / 2, y - line_mm(_POINTS) / 2, [text], _POINTS, colour=GREY)

    for azimuth in range(0, 360, 30):
        pages.line([middle, at(azimuth, 1.0)], _GRID, 0.1)
        figure(f"{azimuth}°", *at(azimuth, 1 + 4.5 / radius))
    for field in (0.2, 0.4, 0.6, 0.8, 1.0):
        pages.line([at(azimuth, field) for azimuth in range(0, 361, 3)], _GRID, 0.1)
        figure(f"{field:.1f}", *at(15, field - 1.8 / radius))
    azimuths = np.union1d(np.arange(361.0), (np.array(pattern.azimuths) + rotation) % 360)
    pages.line(map(at, azimuths, pattern.field(azimuths, rotation)), SERVICE_COLOUR, 0.6)
