"""Which sites go into a spreadsheet or a map file, when several are selected."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QRadioButton, QWidget

from ..widgets import FormDialog


class WhichSitesDialog(FormDialog):
    def __init__(self, parent: QWidget, file_format: str, selected: Sequence[int], every: Sequence[int]) -> None:
        super().__init__(parent, f"Export as {file_format}", "Which sites should the file hold?", "Save…")
        self.selected_sites = QRadioButton(f"The {len(selected)} sites selected in the Sites tab")
        self.every_site, self.in_hand = QRadioButton(f"All {len(every)} sites"), QRadioButton("Only the site in hand")
        self._choices = {self.selected_sites: selected, self.every_site: every, self.in_hand: ()}
        for option in self._choices:
            self.form.addRow(option)
        self.selected_sites.setChecked(True)
        self.site_ids: Sequence[int] = ()

    def read(self) -> None:
        self.site_ids = next(site_ids for option, site_ids in self._choices.items() if option.isChecked())
