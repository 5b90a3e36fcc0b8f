"""The radials behind a HAAT, as a table that can be copied, with the profile of the selected one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QApplication, QStyledItemDelegate, QWidget

from ...core.channels import band_of
from ...core.contours.ground import SECTORS_KM, profile
from ...core.contours.levels import Level
from ...core.contours.terrain import Terrain
from ...core.contours.transmitter import Radial, Transmitter
from ...layers import compat
from ..wheel import GuardedDialog
from ..widgets import Table, TableColumn, button, column, combo, row, text_label
from .plots import ProfilePlot

_NO_TERRAIN = "no terrain"
_STEPS = (("The 8 radials of the HAAT", 45), ("Every 10°", 10), ("Every degree", 1))


def _figure(title: str, tip: str, values: Sequence[float | None], form: str, lacking: str) -> TableColumn:
    """A column of one figure for each azimuth. The table's items are the azimuths."""

    def text(azimuth: int) -> str:
        return lacking if values[azimuth] is None else format(values[azimuth], form)

    return TableColumn(title, tip, lambda at: -math.inf if values[at] is None else values[at], item_text=text)


def _columns(radials: dict[Level, list[Radial]]) -> list[TableColumn]:
    _, grounds, haats, erps, _ = zip(*next(iter(radials.values())))
    return [
        TableColumn("Azimuth", "Degrees from true north", lambda azimuth: azimuth),
        _figure("Terrain, m", "The radial's average, above sea level", grounds, ".1f", _NO_TERRAIN),
        _figure("HAAT, m", "The antenna's height above that average", haats, ".1f", _NO_TERRAIN),
        _figure("ERP, kW", "In this direction", erps, ".4g", ""),
        *(
            _figure(f"{level.dbu:g} dBu, km", level.label, [one.distance_km for one in rows], ".2f", "none")
            for level, rows in radials.items()
        ),
    ]


class RadialsDialog(GuardedDialog):
    def __init__(
        self, parent: QWidget, name: str, transmitter: Transmitter, levels: Sequence[Level], terrain: Terrain | None
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Radials of {name}")
        self._transmitter, self._terrain = transmitter, terrain
        self._columns = _columns({level: transmitter.radials(level) for level in levels})
        self._heading = f"{name}: {_summary(transmitter)}"
        self.step = combo("Which radials are listed", _STEPS)
        self.table, self.plot = Table("Select a radial to see its profile", self._columns), ProfilePlot()
        self.table.setItemDelegateForColumn(0, QStyledItemDelegate(self.table))  # no verdict here
        self.table.horizontalHeader().setSectionResizeMode(self.table.horizontalHeader().ResizeMode.Stretch)
        self.table.setMinimumHeight(10 * self.table.verticalHeader().defaultSectionSize())
        self.caption = text_label()
        self.copy = button("Copy the table", "For a spreadsheet or a word processor", self._copy)
        shortcut = compat.QAction(self)
        shortcut.setShortcut(QKeySequence.StandardKey.Copy)
        shortcut.triggered.connect(self._copy)
        self.addAction(shortcut)
        buttons = row(self.step, self.copy, QWidget(), button("Close", "Close this window", self.accept), stretch=[2])
        parts = (text_label(self._heading), self.table, self.caption, self.plot, buttons)
        column(self, *parts, margin=8).setStretch(parts.index(self.plot), 1)
        self.resize(660, 580)
        self.step.activated.connect(self._list)
        self.table.selectionModel().selectionChanged.connect(self._show_profile)
        self._list()

    def _list(self) -> None:
        self.table.rows.set_items(range(0, 360, self.step.currentData()))
        self.table.selectRow(0)

    def _show_profile(self) -> None:
        azimuth, one = next(iter(self.table.selected_items()), 0), self._transmitter
        km, metres = profile(self._terrain, one.lat, one.lon, azimuth) if self._terrain else (np.empty(0),) * 2
        average_m = float(one.ground.radials_m[azimuth]) if one.ground else math.nan
        self.plot.show_profile(km, metres, SECTORS_KM[band_of(one.channel)], one.heights.rcamsl_m, average_m)
        self.caption.setText(f"Profile at {azimuth}°, above sea level")

    def _copy(self) -> None:
        rows = [[one.shown(azimuth) for one in self._columns] for azimuth in self.table.rows.items]
        lines = ["\t".join(cells) for cells in ([one.title for one in self._columns], *rows)]
        QApplication.clipboard().setText("\n".join([*lines, "", _summary(self._transmitter)]))


def _summary(transmitter: Transmitter) -> str:
    ground, heights = transmitter.ground, transmitter.heights
    if transmitter.terrain_gap:
        return transmitter.terrain_gap
    if ground is None:
        return f"Flat-earth estimate at {heights.haat_m:g} m HAAT, made without terrain. It settles nothing."
    return (
        f"HAAT {heights.haat_m:.1f} m: the antenna at {heights.rcamsl_m:.1f} m above sea level, less average terrain "
        f"of {ground.average_m:.1f} m. Terrain: {ground.source}."
    )
