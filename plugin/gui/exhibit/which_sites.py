"""Which sites go into a spreadsheet or a map file, when the study has several."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtWidgets import QRadioButton, QWidget

from ..widgets import FormDialog


class WhichSitesDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        file_format: str,
        selected: Sequence[int],
        every: Sequence[int],
        name: str,
        is_list_shown: bool,
    ) -> None:
        """`name` is that of the site in hand. The choice starts at what the user is looking at."""
        super().__init__(parent, f"Export as {file_format}", "Which sites should the file hold?", "Save…")
        self.selected_sites = QRadioButton(f"The {len(selected)} sites selected in the Sites tab")
        self.every_site, self.in_hand = QRadioButton(f"All {len(every)} sites"), QRadioButton()
        self.in_hand.setText(f"Only {name.replace('&', '&&')}, the site in hand")
        self._choices = {self.selected_sites: selected} if selected else {}
        self._choices.update({self.every_site: every, self.in_hand: ()})
        for option in self._choices:
            self.form.addRow(option)
        (self.selected_sites if selected else self.every_site if is_list_shown else self.in_hand).setChecked(True)
        self.site_ids: Sequence[int] = ()

    def read(self) -> None:
        self.site_ids = next(site_ids for option, site_ids in self._choices.items() if option.isChecked())
