"""ERP and the three heights. What was entered is in black; what follows from it, or is assumed, is in grey."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from qgis.PyQt.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from ...core.contours.antenna import HEIGHT_FIELDS, Antenna
from ...core.contours.facility import Facility
from ...core.errors import InputError, quoted
from ...core.vocabulary import FM_TRANSLATOR, LPFM
from ...layers.compat import Signal
from ...layers.editable import SITE_FIELDS
from ...readers import values
from ..widgets import line_edit
from .heights import own_heights

_IN_WATTS = (FM_TRANSLATOR, LPFM)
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


def with_power_unit(text: str, service: str) -> str:
    """A typed ERP with its unit. For a translator or an LPFM a bare 250 is watts, and a bare 0.25 still kilowatts."""
    is_bare = re.fullmatch(r"\s*[1-9]\d*([.,]\d{0,2})?\s*", text)
    return f"{text} W" if is_bare and service in _IN_WATTS else text


class AntennaForm(QWidget):
    typed = Signal(str, str)  # a field's name, and the text

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QLineEdit] = {}
        self._titles = {name: QLabel(box.title) for name, box in _BOXES.items()}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(0)
        for place, (name, (title, tip, _)) in enumerate(_BOXES.items()):
            self.boxes[name] = box = line_edit("", tip)
            box.setAccessibleName(title)
            box.editingFinished.connect(partial(self._on_typed, name))
            grid.addWidget(self._titles[name], 0, place)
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
        is_in_watts = bool(facility and facility.proposal.service in _IN_WATTS)
        self._titles["erp_kw"].setText("ERP" if is_in_watts else _BOXES["erp_kw"].title)
        for name, box in self.boxes.items():
            written = _watts if is_in_watts and name == "erp_kw" else "{:g}".format
            counts = name == "erp_kw" or not (facility and facility.transmitter) or name == facility.height_given
            is_assumed = bool(facility and counts and _is_assumed(facility, name))
            value = getattr(entered, name) if (counts or name in own) and not is_assumed else None
            box.setText("" if value is None else written(value))
            hint = _hint(name, follows.get(name), facility)
            box.setPlaceholderText(f"{written(follows[name])} (assumed)" if is_assumed else hint)


def _watts(kw: float) -> str:
    return f"{1000 * kw:.6g} W" if kw < 1 else f"{kw:g} kW"


def _is_assumed(facility: Facility, name: str) -> bool:
    came_along = name in HEIGHT_FIELDS and facility.height_brought_from
    given = facility.proposal.greatest_erp_kw if name == "erp_kw" else getattr(facility.proposal, name)
    return bool(facility.transmitter and (came_along or given is None))


def _hint(name: str, value: float | None, facility: Facility | None) -> str:
    if value is None or facility is None:
        return ""
    if math.isnan(value):
        return "" if facility.ground and facility.ground.is_whole else "no terrain"
    return f"{value:g}" if name == "erp_kw" else f"{value:.1f}"
