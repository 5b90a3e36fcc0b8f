"""A released name: a line for a community that is not covered. The panel shows the check of coverage instead."""

from __future__ import annotations

from ...core.contours.facility import Facility
from ...core.contours.statements import shortfall_in_brief
from ..fitting.fault_line import FaultLine
from ..widgets import tooltip


class ShortfallLine(FaultLine):
    said = ""  # its text, with the reasons that it was made of

    def show_facility(self, facility: Facility | None) -> None:
        showing = facility.showing if facility and facility.shortfall else None
        self.said = shortfall_in_brief(facility, showing) if facility and showing else ""
        self.setVisible(showing is not None)
        if showing:
            self.setText(self.said)
            self.setToolTip(tooltip(showing.text))
            self.colour_as(showing.verdict)
