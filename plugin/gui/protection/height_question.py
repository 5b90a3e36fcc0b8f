"""Asks for the antenna's height, since on a hill a class's reference HAAT is under the ground."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtWidgets import QDialogButtonBox, QWidget

from ...core.contours.antenna import HEIGHT_FIELDS, Antenna
from ...core.contours.facility import Facility
from ...core.contours.statements import assumed_height
from ...core.errors import InputError
from ..contours.antenna_form import with_typed
from ..contours.height_line import height_fault
from ..widgets import FormDialog, line_edit

_WHY = "Contours depend on how high the antenna is on its tower or building. You can change it later under Antenna."
_OF_ERP = (
    " Until you enter an ERP there, the most that the class allows at this height, or the licensed one, is assumed."
)


class HeightQuestion(FormDialog):
    def __init__(self, parent: QWidget, facility: Facility) -> None:
        title = f"Antenna of {facility.proposal.name}"
        is_doubted = facility.is_height_impossible or facility.height_brought_from
        fault = (assumed_height(facility) or height_fault(facility)) if is_doubted else ""
        why = _WHY + _OF_ERP if facility.is_erp_assumed else _WHY
        super().__init__(parent, title, f"{fault}\n\n{why}" if fault else why, "OK")
        self.box = line_edit("Such as 60, or 200 ft", "The centre of radiation above the ground")
        self.height_agl_m: float | None = None
        self.form.addRow("Height above ground, m", self.box)
        self.is_kept = False
        self.keep = self.buttons.addButton("Keep the assumed height", QDialogButtonBox.ButtonRole.ActionRole)
        self.keep.setAutoDefault(False)
        self.keep.setVisible(bool(facility.height_brought_from) and not facility.is_height_impossible)
        self.keep.clicked.connect(self._keep)
        self.fit()

    def _keep(self) -> None:
        self.is_kept = True
        self.done(self.DialogCode.Accepted)

    def read(self) -> None:
        self.height_agl_m = with_typed(Antenna(), "height_agl_m", self.box.text()).height_agl_m
        if self.height_agl_m is None:
            raise InputError("Type the height above ground.")


def ask_height(parent: QWidget, facility: Facility) -> dict[str, Any] | None:
    """Asks for the height, and returns the changes to make to the site; None if the user cancels."""
    dialog = HeightQuestion(parent, facility)
    if not dialog.ask():
        return None
    return {} if dialog.is_kept else {**dict.fromkeys(HEIGHT_FIELDS), "height_agl_m": dialog.height_agl_m}
