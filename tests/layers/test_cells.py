"""A feature's attributes as text, whatever their names and types."""

import random

import pytest
from qgis.core import QgsFeature, QgsField, QgsFields
from qgis.PyQt.QtCore import QDate, QTime, QVariant

from broadcast_spacing.plugin.layers.cells import CellReader

pytestmark = pytest.mark.usefixtures("qgis_app")


def cells(*columns):
    fields = QgsFields()
    for name, kind, _ in columns:
        fields.append(QgsField(name, kind))
    feature = QgsFeature(fields, 1)
    feature.setAttributes([value for _, _, value in columns])
    feature.setValid(True)
    return CellReader(fields)(feature)


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        (QVariant.String, " WXYZ\n'é' ", " WXYZ\n'é' "),
        (QVariant.String, "a\x1fb", "a\x1fb"),
        (QVariant.String, None, ""),
        (QVariant.LongLong, 2**60 + 1, str(2**60 + 1)),
        (QVariant.Int, 0, "0"),
        (QVariant.Double, 240.0, "240"),
        (QVariant.Double, 1e6, "1000000"),
        (QVariant.Double, -122.30000000000001, "-122.30000000000001"),
        (QVariant.Double, None, ""),
        (QVariant.Bool, True, "True"),
        (QVariant.Date, QDate(2026, 1, 2), ""),
        (QVariant.Time, QTime(0, 1), "00:01:00"),
    ],
)
def test_each_type_keeps_its_value_and_its_place(kind, value, text):
    assert cells(("a", QVariant.String, "x"), ("b", kind, value), ("c", QVariant.Int, 7)) == ["x", text, "7"]


@pytest.mark.parametrize(
    "names", [("lat", "LAT"), ('a"b', "a'b"), ('a", "b', "b"), ("a\\", "1 + 1"), ("", " "), ("$id", "@x")]
)
def test_a_fields_name_is_only_a_name(names):
    assert cells(*((name, QVariant.Int, value) for name, value in zip(names, (5, 6)))) == ["5", "6"]


def test_no_digit_of_a_number_is_lost():
    chance = random.Random(3)
    numbers = [round(chance.uniform(-1, 1) * 10 ** chance.randint(-6, 9), chance.randint(0, 20)) for _ in range(300)]
    assert [
        float(one) for one in cells(*((f"n{at}", QVariant.Double, one) for at, one in enumerate(numbers)))
    ] == numbers


def test_a_layer_with_no_fields_has_no_cells():
    assert cells() == []
