"""A height that no tower on this ground could have, or that nobody gave, in a few words."""

from __future__ import annotations

import math

from qgis.PyQt.QtCore import Qt

from ...core.contours.facility import Facility
from ...core.contours.statements import against_ground, assumed_height
from ...core.study import Study
from ...core.vocabulary import REVIEW
from ..fitting.fault_line import FaultLine
from ..widgets import tooltip

_LINK = '<a style="color: white" href="height">Enter its height</a>'


def height_fault(facility: Facility | None) -> str:
    if not (facility and facility.is_height_impossible):
        return ""
    return f"The antenna is {against_ground(facility.heights.height_agl_m)}."


def _assumption(study: Study | None) -> str:
    if not (study and study.facility and study.rests_on_assumed_height):
        return ""
    above_m = study.facility.heights.height_agl_m
    return "The height is assumed." if math.isnan(above_m) else f"Antenna assumed {against_ground(above_m)}."


def height_doubt(study: Study | None) -> str:
    """What is wrong with the height at which contours were compared; empty if nothing is."""
    return height_fault(study.facility if study else None) or _assumption(study)


class HeightLine(FaultLine):
    """A released name. The panel's box has these words among its asides."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.colour_as(REVIEW)

    def show_study(self, study: Study | None) -> None:
        facility = study.facility if study else None
        fault = height_doubt(study)
        self.setVisible(bool(fault))
        if facility and fault:
            self.setText(f"{fault} {_LINK}")
            self.setToolTip(tooltip(assumed_height(facility), "The site's contours are in doubt until then."))
