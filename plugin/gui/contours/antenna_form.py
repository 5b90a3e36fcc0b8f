"""ERP and the three heights. What was entered is in black; what follows from it, or is assumed, is in grey."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from ...core.contours.antenna import HEIGHT_FIELDS, Antenna
from ...core.contours.facility import Facility
from ...core.errors import InputError, quoted
from ...layers.compat import Signal
from ...layers.editable import SITE_FIELDS
from ...readers import values
from ..widgets import line_edit
from .heights import own_heights

_BOXES = {name: one.box for name, one in SITE_FIELDS.items() if one.box and name in ("erp_kw", *HEIGHT_FIELDS)}


def with_typed(antenna: Antenna, name: str, text: str, kept: Mapping[str, float] | None = None) -> Antenna:
    """The antenna with one figure as typed. A height replaces the others, but those `kept`. Raises InputError."""
    value = values.amount(_BOXES[name].unit if name in _BOXES else "m", text.strip())
    if value is None and text.strip():
        raise InputError(f"{quoted(text)} is not a number.")
    if value is None and getattr(antenna, name) is None:
        return antenna
    changes: dict[str, Any] = {
        **(dict.fromkeys(HEIGHT_FIELDS) if name in HEIGHT_FIELDS else {}),
        **(kept or {}),
        name: value,
    }
    return antenna._replace(**changes).checked()


class AntennaForm(QWidget):
    typed = Signal(str, str)  # a field's name, and the text

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QLineEdit] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(0)
        for place, (name, (title, tip, _)) in enumerate(_BOXES.items()):
            self.boxes[name] = box = line_edit("", tip)
            box.setAccessibleName(title)
            box.editingFinished.connect(partial(self._on_typed, name))
            grid.addWidget(QLabel(title), 0, place)
            grid.addWidget(box, 1, place)

    def _on_typed(self, name: str) -> None:
        box = self.boxes[name]
        if box.isModified():
            box.setModified(False)
            self.typed.emit(name, box.text())

    def show_antenna(self, entered: Antenna, facility: Facility | None) -> None:
        self.setEnabled(facility is not None)
        follows = {"erp_kw": facility.antenna.erp_kw, **facility.heights._asdict()} if facility else {}
        own = own_heights(facility) if facility else {}
        for name, box in self.boxes.items():
            counts = name == "erp_kw" or not (facility and facility.transmitter) or name == facility.height_given
            is_assumed = bool(facility and counts and _is_assumed(facility, name))
            value = getattr(entered, name) if (counts or name in own) and not is_assumed else None
            box.setText("" if value is None else f"{value:g}")
            box.setPlaceholderText(f"{follows[name]:g} (assumed)" if is_assumed else _hint(name, follows.get(name)))


def _is_assumed(facility: Facility, name: str) -> bool:
    came_along = name in HEIGHT_FIELDS and facility.height_brought_from
    given = facility.proposal.greatest_erp_kw if name == "erp_kw" else getattr(facility.proposal, name)
    return bool(facility.transmitter and (came_along or given is None))


def _hint(name: str, value: float | None) -> str:
    if value is None:
        return ""
    if math.isnan(value):
        return "no terrain"
    return f"{value:g}" if name == "erp_kw" else f"{value:.1f}"
