"""PyQt wraps a subclass of str as an opaque object, so a reason must reach it as plain text."""

from broadcast_spacing.plugin.core.notices import ANALOG_NOTICE
from broadcast_spacing.plugin.layers import compat
from broadcast_spacing.plugin.layers.schemas import Row, Schema


def test_a_layer_keeps_a_row_that_holds_a_reason(qgis_app):
    layer = Schema("notes", "Notes", compat.POINT, {"note": str}).memory_layer([Row([ANALOG_NOTICE], (38.0, -98.5))])
    assert [feature["note"] for feature in layer.getFeatures()] == [ANALOG_NOTICE]
