"""A height that no tower on this ground could have, in a line of its own under the verdict."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt

from ...core.contours.facility import Facility
from ...core.contours.statements import against_ground, assumed_height
from ...core.vocabulary import REVIEW
from ..fitting.fault_line import FaultLine
from ..widgets import tooltip

_LINK = '<a style="color: white" href="height">Enter its height</a>'


def height_fault(facility: Facility | None) -> str:
    if not (facility and facility.is_height_impossible):
        return ""
    return f"The antenna is {against_ground(facility.heights.height_agl_m)}."


class HeightLine(FaultLine):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.colour_as(REVIEW)

    def show_facility(self, facility: Facility | None) -> None:
        fault = height_fault(facility)
        self.setVisible(bool(fault))
        if facility and fault:
            self.setText(f"{fault} {_LINK}")
            self.setToolTip(tooltip(assumed_height(facility), "No contour of the site can be trusted until then."))
