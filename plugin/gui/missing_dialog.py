"""What a download did not get, with a link to each file for a browser to save."""

from __future__ import annotations

import html
from collections.abc import Sequence
from urllib.parse import parse_qs, urlsplit

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialogButtonBox, QLabel, QWidget

from ..layers import network
from ..layers.fcc.zips import Missing
from .widgets import FormDialog

_MOST_LINES = 4
_STEPS = (
    "A browser may get what the download could not. Click each link and save the file or the page. "
    "Then press Import… and select them all, as they are."
)


def _anchor(link: str) -> str:
    parts = urlsplit(link)
    name = parts.path.rpartition("/")[2]
    if parts.query:
        name = " ".join([name[:2].upper(), "Query", *parse_qs(parts.query).get("state", ())])
    return f'<a href="{html.escape(link)}">{html.escape(name)}</a>'


class MissingDialog(FormDialog):
    """Accepting it means that the files are saved, and are to be imported."""

    def __init__(self, parent: QWidget, missing: Sequence[Missing]) -> None:
        linked = [one for one in missing if one.links]
        introduction = f"{linked[0].title}: {linked[0].cause}\n\n{_STEPS} {network.HOW_TO_TEST}"
        super().__init__(parent, "Get the files with a browser", introduction, "Import…")
        self.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("Close")
        for one in linked:
            label = QLabel(("<br>" if len(one.links) <= _MOST_LINES else ", ").join(map(_anchor, one.links)))
            label.setTextFormat(Qt.TextFormat.RichText)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextBrowserInteraction)
            label.setOpenExternalLinks(True)
            label.setWordWrap(len(one.links) > _MOST_LINES)
            self.form.addRow(one.title, label)
