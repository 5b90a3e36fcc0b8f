"""The key to the power map, in one line: a small screen's list of layers has no room for it."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QSizePolicy

from ...layers.protection.power_bands import bands_under
from ..fitting.whole_lines import smaller
from .power_mapping import Mapped


class PowerKey(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setFont(smaller(self.font()))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setStyleSheet("QLabel { background: white; color: black }")  # the colours are translucent, as on the map
        self.setToolTip("The highest ERP that is clear. Ground with no colour cannot be judged")
        self.hide()

    def show_map(self, mapped: Mapped | None) -> None:
        cells = "".join(
            f'<td align="center" style="background-color: rgba({band.colour})">'
            f'<span style="background-color: transparent">{band.brief}</span></td>'
            for band in (bands_under(mapped.found.most_kw) if mapped else ())
        )
        self.setText(f'<table width="100%" cellspacing="0" cellpadding="2"><tr>{cells}</tr></table>')
        self.setVisible(mapped is not None)
