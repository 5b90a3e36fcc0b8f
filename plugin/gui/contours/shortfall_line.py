"""A community that is not covered, in a colour of its own under the verdict, which is that of the spacings alone."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from ...core.contours.facility import Facility
from ...core.contours.statements import shortfall_in_brief
from ...layers.symbols import VERDICT_COLOURS
from ..widgets import tooltip


class ShortfallLine(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self._verdict = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.hide()

    def show_facility(self, facility: Facility | None) -> None:
        showing = facility.showing if facility and facility.shortfall else None
        self.setVisible(showing is not None)
        if facility is None or showing is None:
            return
        self.setText(shortfall_in_brief(facility, showing))
        self.setToolTip(tooltip(showing.text))
        if showing.verdict != self._verdict:
            self._verdict, colour = showing.verdict, VERDICT_COLOURS[showing.verdict]
            look = "color: white; font-weight: bold; padding: 2px 3px; border-top: 1px solid white"
            self.setStyleSheet(f"QLabel {{ background: {colour}; {look} }}")
