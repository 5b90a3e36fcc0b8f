"""The exhibit's title block and options."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from functools import partial
from itertools import compress

from qgis.PyQt.QtWidgets import QCheckBox, QDialogButtonBox, QFormLayout, QWidget

from ..exhibit.content import DEFAULT_TITLE, TitleBlock
from ..exhibit.pages import PAPERS_MM
from ..layers import settings
from .widgets import FormDialog, button, choose, combo, line_edit, row

_FIELDS = {
    "number": ("Exhibit number", "Such as E-1"),
    "title": ("Title", DEFAULT_TITLE),
    "applicant": ("Applicant", ""),
    "preparer": ("Prepared by", ""),
    "date": ("Date", ""),
}
_ASKED = ("applicant", "preparer")  # the others wait under More options


def remembered_block(text: Mapping[str, str] | None = None) -> TitleBlock:
    """The title block from the study's own `text`. Only the preparer carries over from one study to the next."""
    given = {"preparer": settings.EXHIBIT_FIELDS["preparer"].get(), **(text or {})}
    return TitleBlock(*(given.get(name, "") for name in TitleBlock._fields))


def _untick(other: QCheckBox, is_ticked: bool) -> None:
    if is_ticked:
        other.setChecked(False)


class ExportDialog(FormDialog):
    def __init__(
        self, parent: QWidget, site_count: int, text: Mapping[str, str] | None = None, selected_count: int = 0
    ) -> None:
        super().__init__(parent, "Export exhibit", "", "Save PDF…")
        self.in_designer = False
        self.text: dict[str, str] = {}
        self._rest = QWidget()
        rest = QFormLayout(self._rest)
        rest.setContentsMargins(0, 0, 0, 0)
        self.boxes = {name: line_edit(hint, f"{title}, for the title block") for name, (title, hint) in _FIELDS.items()}
        today = button("Today", "Put in today's date", lambda: self.boxes["date"].setText(f"{datetime.date.today()}"))
        for name, box in self.boxes.items():
            box.setMaxLength(200)
            box.setText(getattr(remembered_block(text), name))
            field = row(box, *([today] if name == "date" else []), stretch=[0])
            (self.form if name in _ASKED else rest).addRow(_FIELDS[name][0], field)
        self.paper = combo("Landscape", ((name, name) for name in PAPERS_MM))
        choose(self.paper, settings.EXHIBIT_PAPER.get() if settings.EXHIBIT_PAPER.get() in PAPERS_MM else "Letter")
        self.every_site = QCheckBox(f"All {site_count} sites, a section for each")
        self.every_site.setToolTip("To export only some, select their rows in the Sites tab first")
        self.selected_sites = QCheckBox(f"The {selected_count} sites selected in the Sites tab, a section for each")
        self.selected_sites.setChecked(selected_count > 1)
        self.every_site.toggled.connect(partial(_untick, self.selected_sites))
        self.selected_sites.toggled.connect(partial(_untick, self.every_site))
        for option in compress((self.selected_sites, self.every_site), (selected_count > 1, site_count > 1)):
            self.form.addRow("", option)
        self.with_area = QCheckBox("Include the area to locate")
        self.with_area.setToolTip(
            "Where the site would be fully spaced. It is left out where contours or a waiver decide"
        )
        self.with_area.setChecked(True)
        self.own_base = QCheckBox("Use my own visible layers as the base map")
        self.own_base.setToolTip("Such as a topographic map that you have added to the project")
        rest.addRow("Paper", self.paper)
        for option in (self.with_area, self.own_base):
            rest.addRow("", option)
        designer = button(
            "Open in layout designer", "Adjust the exhibit in QGIS before printing it", self._open_designer
        )
        rest.addRow("", row(designer))
        self.form.addRow(self._rest)
        self._rest.hide()
        self.more = button(
            "More options", "The title, date, paper and base map, and the layout designer", self._show_rest
        )
        self.buttons.addButton(self.more, QDialogButtonBox.ButtonRole.ResetRole)

    def _show_rest(self) -> None:
        self._rest.show()
        self.boxes["number"].setFocus()
        self.more.hide()
        self.fit()

    def _open_designer(self) -> None:
        self.in_designer = True
        self.accept()

    def read(self) -> None:
        self.text = {name: box.text() for name, box in self.boxes.items()}
        settings.EXHIBIT_FIELDS["preparer"].set(self.text["preparer"])
        settings.EXHIBIT_PAPER.set(self.paper.currentData())
