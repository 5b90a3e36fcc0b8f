"""Where the street map's tiles come from."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QWidget

from ...layers import settings
from ...layers.map import street_map
from ..widgets import FormDialog, line_edit


class StreetMapDialog(FormDialog):
    def __init__(self, parent: QWidget) -> None:
        introduction = "For a server of OpenStreetMap tiles other than the usual one. Empty the box to go back to that."
        super().__init__(parent, "Address of the street map", introduction, "Use")
        setting = settings.STREET_MAP_ADDRESS
        self.address = line_edit(setting.default, "{z}, {x} and {y} stand for a tile's zoom level, column and row")
        self.address.setText("" if setting.get() == setting.default else setting.get())
        self.form.addRow(self.address)

    def read(self) -> None:
        setting = settings.STREET_MAP_ADDRESS
        setting.set(street_map.checked_address(self.address.text().strip() or setting.default))
