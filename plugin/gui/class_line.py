"""A power or height outside the class, in a few words."""

from __future__ import annotations

import math

from ..core.contours.facility import Facility
from .fitting.fault_line import FaultLine
from .repetition import says
from .widgets import tooltip


def class_breach(facility: Facility | None) -> str:
    """How the power or the height is outside the class; empty if it is not, or if the HAAT is not known."""
    if not (facility and facility.limits and facility.power_warnings) or math.isnan(facility.heights.haat_m):
        return ""
    if facility.is_overpowered:
        return f"Too much power for {facility.limits.name}: at most {facility.most_erp_kw:g} kW"
    return f"Too little power or height for {facility.limits.name}"


class ClassLine(FaultLine):
    """A released name. The panel shows the check of power instead."""

    def show_facility(self, facility: Facility | None, said: str) -> None:
        """Shows the breach, unless the line on coverage has `said` already that there is too much power."""
        is_said = bool(facility and facility.is_overpowered and says(said, facility.doubt_in_brief))
        self.setText("" if is_said else class_breach(facility))
        self.setVisible(bool(self.text()))
        self.setToolTip(tooltip(*facility.power_warnings) if facility else "")
