"""What to do with rows that are sites of the study, but say something else of them."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialogButtonBox, QListWidget, QListWidgetItem, QWidget

from ...core.proposal import Proposal
from ..widgets import FormDialog, button, row
from .matching import Difference, Matches


class DifferencesDialog(FormDialog):
    def __init__(self, parent: QWidget, found: Matches) -> None:
        differing = len({one.site_id for one in found.differences})
        super().__init__(
            parent,
            "Import sites",
            f"Already in the study: {found.known:,} of the file's sites, {differing:,} with other figures. "
            f"New: {len(found.new):,}.\nTick the figures to take from the file. All else stays as you have it.",
            "Import",
        )
        self._differences = found.differences
        self._are_all_new = False
        self.taken: list[Difference] = []
        self.beside: dict[int, Proposal] = {}  # rows that are to be new sites, by the id of their namesake
        self.lines = QListWidget()
        self.lines.setWordWrap(True)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for one in found.differences:
            line = QListWidgetItem(f"{one.text} ({one.doubt})" if one.doubt else one.text, self.lines)
            line.setCheckState(Qt.CheckState.Unchecked if one.doubt else Qt.CheckState.Checked)
        self.form.addRow(self.lines)
        every = button("Tick all", "Take every figure from the file", lambda: self._tick(Qt.CheckState.Checked))
        none = button("Tick none", "Keep every figure as it is", lambda: self._tick(Qt.CheckState.Unchecked))
        self.form.addRow(row(every, none))
        self.as_new = button("Add as new sites", "Keep these sites, and add the file's beside them", self._add_beside)
        self.buttons.addButton(self.as_new, QDialogButtonBox.ButtonRole.ActionRole)
        self.setMinimumWidth(680)

    def _tick(self, state: Qt.CheckState) -> None:
        for at in range(self.lines.count()):
            self.lines.item(at).setCheckState(state)

    def _add_beside(self) -> None:
        self._are_all_new = True
        self.accept()

    def read(self) -> None:
        ticks = [self.lines.item(at).checkState() == Qt.CheckState.Checked for at in range(self.lines.count())]
        lines = list(zip(self._differences, ticks))
        self.beside = {
            one.site_id: one.row
            for one, is_ticked in lines
            if self._are_all_new or (one.may_be_another and not is_ticked)
        }
        self.taken = [one for one, is_ticked in lines if is_ticked and one.site_id not in self.beside]
