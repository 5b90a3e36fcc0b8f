import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import Point

from broadcast_spacing.plugin.core.protection.power_map import PowerMap
from broadcast_spacing.plugin.layers.protection.power_bands import band_rows, bands_under

CELLS = np.array([[6.0, 5.99, 3.0], [0.0, np.nan, 0.001], [6.0, 0.3, 0.29]])


def labels_at(row, column):
    centre = Point(-100 + 0.02 * (column + 0.5), 40 - 0.01 * (row + 0.5))
    rows = band_rows(PowerMap(CELLS, -100.0, 40.0, 0.02, 0.01, 50.0, 6.0))
    return [one.values[-1] for one in rows if wkb.loads(one.shape).contains(centre)]


@pytest.mark.parametrize(
    ("cell", "labels"),
    [
        ((0, 0), ["6 kW, the maximum"]),
        ((0, 1), ["3 to 6 kW"]),
        ((0, 2), ["3 to 6 kW"]),
        ((1, 0), ["No power is clear"]),
        ((1, 1), []),
        ((1, 2), ["Under 0.1 kW"]),
        ((2, 1), ["0.3 to 1 kW"]),
        ((2, 2), ["0.1 to 0.3 kW"]),
    ],
)
def test_a_cell_lies_in_the_one_band_that_holds_its_power(cell, labels):
    assert labels_at(*cell) == labels


def test_low_power_is_told_in_watts():
    assert [one.brief for one in bands_under(0.1)] == ["100 W", "30-100", "10-30", "3-10", "1-3", "less", "none"]
