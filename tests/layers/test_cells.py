"""A feature's attributes as text, whatever their names and types."""

import random

import pytest
from qgis.core import QgsFeature, QgsFields, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QTime

from broadcast_spacing.plugin.layers.cells import CellReader

pytestmark = pytest.mark.usefixtures("qgis_app")


def field_of(kind):
    """By way of a layer, since the names of the types differ between versions of QGIS."""
    return QgsVectorLayer(f"None?field=a:{kind}", "", "memory").fields().at(0)


def cells(*columns):
    fields = QgsFields()
    for name, kind, _ in columns:
        field = field_of(kind)
        field.setName(name)
        fields.append(field)
    feature = QgsFeature(fields, 1)
    feature.setAttributes([value for _, _, value in columns])
    feature.setValid(True)
    return CellReader(fields)(feature)


@pytest.mark.parametrize(
    ("kind", "value", "text"),
    [
        ("string", " WXYZ\n'é' ", " WXYZ\n'é' "),
        ("string", "a\x1fb", "a\x1fb"),
        ("string", None, ""),
        ("long", 2**60 + 1, str(2**60 + 1)),
        ("integer", 0, "0"),
        ("double", 240.0, "240"),
        ("double", 1e6, "1000000"),
        ("double", -122.30000000000001, "-122.30000000000001"),
        ("double", None, ""),
        ("boolean", True, "True"),
        ("date", QDate(2026, 1, 2), ""),
        ("time", QTime(0, 1), "00:01:00"),
    ],
)
def test_each_type_keeps_its_value_and_its_place(kind, value, text):
    assert cells(("a", "string", "x"), ("b", kind, value), ("c", "integer", 7)) == ["x", text, "7"]


@pytest.mark.parametrize(
    "names", [("lat", "LAT"), ('a"b', "a'b"), ('a", "b', "b"), ("a\\", "1 + 1"), ("", " "), ("$id", "@x")]
)
def test_a_fields_name_is_only_a_name(names):
    assert cells(*((name, "integer", value) for name, value in zip(names, (5, 6)))) == ["5", "6"]


def test_no_digit_of_a_number_is_lost():
    chance = random.Random(3)
    numbers = [round(chance.uniform(-1, 1) * 10 ** chance.randint(-6, 9), chance.randint(0, 20)) for _ in range(300)]
    assert [float(one) for one in cells(*((f"n{at}", "double", one) for at, one in enumerate(numbers)))] == numbers


def test_a_layer_with_no_fields_has_no_cells():
    assert cells() == []
