"""The facts of a site's tower, and of its antenna in the vertical plane."""

from __future__ import annotations

import re
from typing import Any

from qgis.PyQt.QtWidgets import QPlainTextEdit, QWidget

from ...core.errors import InputError, quoted
from ...core.proposal import Proposal
from ...layers.editable import SITE_FIELDS, Box
from ..widgets import FormDialog, line_edit
from .antenna_form import with_power_unit

_NAMES = ("ground_m", "asrn", "structure_m", "occupied_floor_m", "erp_v_kw")
_REGISTRATION = Box("Registration number", "The antenna structure registration number (ASRN): seven digits", "")
_INTRODUCTION = "All are optional. They serve the heights, RF exposure, registration and a zone of interference."
_PATTERN_HINT = "Paste degrees below the horizon and relative field:\n0   1.00\n10  0.94\n…\n90  0.10"


def vertical_pattern_of(text: str) -> str:
    """A pasted table as a site stores it. It may begin with a heading. Raises InputError, naming the row."""
    pairs: list[str] = []
    lines = [(number, line.strip()) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    has_heading = len(lines) > 1 and lines[0][1][0].isalpha()
    for number, line in lines[1:] if has_heading else lines:
        cells = re.split(r"[\s,;°]+", line.strip(",;"))
        if ":" not in line and len(cells) != 2:
            raise InputError(
                f"Row {number} of the vertical pattern, {quoted(line)}, must be one angle and one field, as in 10 0.94."
            )
        pairs.append(line if ":" in line else ":".join(cells))
    return str(SITE_FIELDS["vertical_pattern"].read(" ".join(pairs)))


def _text(value: float | str | None) -> str:
    return f"{value:.10g}" if isinstance(value, (int, float)) else value or ""


class TowerDialog(FormDialog):
    def __init__(self, parent: QWidget, site: Proposal) -> None:
        super().__init__(parent, f"Tower of {site.name}", _INTRODUCTION, "OK")
        self.changes: dict[str, Any] = {}
        self.boxes, self._service = {}, site.service
        for name in _NAMES:
            title, tip, _ = SITE_FIELDS[name].box or _REGISTRATION
            self.boxes[name] = box = line_edit("", tip)
            box.setText(_text(getattr(site, name)))
            self.form.addRow(title, box)
        self.pattern = QPlainTextEdit("\n".join(site.vertical_pattern.split()))
        self.pattern.setPlaceholderText(_PATTERN_HINT)
        self.pattern.setToolTip("Without it, and beyond its angles, full power is assumed, straight down too")
        self.pattern.setTabChangesFocus(True)
        self.form.addRow("Vertical pattern", self.pattern)
        self._shown = self._texts()

    def _texts(self) -> dict[str, str]:
        typed = {name: box.text().strip() for name, box in self.boxes.items()}
        return {**typed, "vertical_pattern": self.pattern.toPlainText()}

    def read(self) -> None:
        changed = {name: text for name, text in self._texts().items() if text != self._shown[name]}
        if "erp_v_kw" in changed:
            changed["erp_v_kw"] = with_power_unit(changed["erp_v_kw"], self._service)
        self.changes = {name: _value(name, text) for name, text in changed.items()}


def _value(name: str, text: str) -> Any:
    if name == "vertical_pattern":
        return vertical_pattern_of(text)
    field = SITE_FIELDS[name]
    try:
        value = field.read(text)
        if value is None and text.strip("0. "):
            raise InputError(f"{quoted(text)} is not a number.")
    except InputError as error:
        raise InputError(f"{(field.box or _REGISTRATION).title}: {error}") from error
    return value
