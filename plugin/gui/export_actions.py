"""The panel's exports."""

from __future__ import annotations

import contextlib
import datetime
import itertools
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsMapLayer
from qgis.PyQt.QtCore import QMimeData, Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QFileDialog, QMessageBox, QProgressDialog, QWidget

from ..core.errors import CancelledError, InputError, Progress, no_progress
from ..core.proposal import Proposal
from ..core.study import Study
from ..exhibit import tables
from ..exhibit.export import Export
from ..exhibit.layout import Options
from ..exhibit.pages import PAPERS_MM
from ..exhibit.words.edits import Statements
from ..layers import settings
from ..layers.files import guard
from ..layers.unchecked import UncheckedSite
from .exhibit.review import ReviewedExportDialog
from .export_dialog import remembered_block
from .messages import Messages
from .session import Session
from .widgets import tooltip


class ExportActions:
    def __init__(self, iface: Any, session: Session, messages: Messages, parent: QWidget) -> None:
        self._iface, self._session, self._messages, self._widget = iface, session, messages, parent

    def _study(self) -> Study:
        self._session.turned_away.emit()
        self._session.feed.notice_file_changes()
        if self._session.study is None:
            raise InputError("There is no verdict to export yet.")
        return self._session.study

    def export(
        self, every_site: bool = False, with_area: bool = True, own_base: bool = False, progress: Progress = no_progress
    ) -> Export:
        session, study = self._session, self._study()
        sites = session.book.sites if every_site else {}
        basis, rulebook = session.contours.basis, study.rulebook
        proposals: dict[int | None, Proposal] = {key: site.proposal for key, site in sites.items() if site.proposal}
        subjects = [(site_id, one, basis.counted(one, rulebook)) for site_id, one in proposals.items()]
        studies = {
            Study(rulebook, one, study.listing_km, session.contours.covering.lent_to(facility)): site_id
            for site_id, one, facility in subjects or [(session.site_id, study.proposal, study.facility)]
        }
        paper = settings.EXHIBIT_PAPER.get()
        options = Options(
            remembered_block(session.history.document.text),
            paper if paper in PAPERS_MM else Options().paper,
            session.setting(settings.RINGS_AT_TABLE_FIGURE),
            self._users_layers() if own_base else (),
            session.setting(settings.AREA_RADIUS) if with_area else 0.0,
            session.setting(settings.AREA_AROUND_COMMUNITY),
            basis.terrain,
            Statements({one: session.book.statement(site_id) for one, site_id in studies.items()}),
        )
        unchecked = [
            UncheckedSite(site.name, site.fault, session.book.entry(site.feature.id()).point)
            for site in sites.values()
            if site.fault
        ]
        return Export(session.project, list(studies), options, unchecked, progress)

    def _users_layers(self) -> list[QgsMapLayer]:
        session = self._session
        shown = session.project.layerTreeRoot().checkedLayers()
        return [one for one in shown if not session.workspace.role_of(one) and one is not session.feed.layer]

    def ask_exhibit(self) -> None:
        with self._session.reporting():
            dialog = ReviewedExportDialog(self._widget, self._session, self._study(), self.export)
            if not dialog.ask():
                return
            self._session.set_exhibit_text(dialog.text)
            choices = dialog.every_site.isChecked(), dialog.with_area.isChecked(), dialog.own_base.isChecked()
            if dialog.in_designer:
                with self._progress() as progress:
                    self.open_in_designer(self.export(*choices, progress))
            else:
                self.ask_file("PDF", *choices)

    def ask_file(
        self, file_format: str, every_site: bool = False, with_area: bool = True, own_base: bool = False
    ) -> None:
        with self._session.reporting():
            stem = (
                "Spacing study"
                if every_site
                else re.sub(r'[\\/:*?"<>|]+', " ", f"{self._study().proposal.name} spacing")
            )
            suffix = f".{file_format.lower()}"
            start = str(Path(settings.LAST_FOLDER.get() or Path.home()) / (" ".join(stem.split()) + suffix))
            name, _ = QFileDialog.getSaveFileName(
                self._widget, f"Save as {file_format}", start, f"{file_format} (*{suffix})"
            )
            if name:
                path = Path(name if name.lower().endswith(suffix) else name + suffix)
                settings.LAST_FOLDER.set(str(path.parent))
                guard.refuse_inputs(path, map(guard.file_of, self._session.project.mapLayers().values()))
                guard.refuse_study_files(path, self._session.project)
                if str(path) != str(Path(name)) and path.exists() and not self._may_replace(path):
                    return
                with self._progress() as progress:
                    self.export(every_site, with_area, own_base, progress).write(file_format, path)
                    show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(path)))
                    self._messages.show(Qgis.MessageLevel.Success, f"Saved {path}", actions=[("Open", show)])

    def _may_replace(self, path: Path) -> bool:
        """The file dialog asked about the name as it was typed, without its ending."""
        answers, question = QMessageBox.StandardButton, tooltip(f"{path.name} already exists. Replace it?")
        return bool(QMessageBox.question(self._widget, "Export", question, defaultButton=answers.No) == answers.Yes)

    def open_in_designer(self, export: Export) -> None:
        """The layout's layers go to a file and join the project unlisted, so that the layout survives saving."""
        session = self._session
        exhibit = export.build(session.workspace.new_file("exhibit"))
        for layer in exhibit.layers:
            if session.project.mapLayer(layer.id()) is None:
                session.workspace.add_unlisted(layer)
        manager = session.project.layoutManager()
        name = f"{exhibit.layout.name()} (as the study stood on {datetime.datetime.now():%Y-%m-%d %H.%M})"
        names = (name if number == 1 else f"{name} ({number})" for number in itertools.count(1))
        exhibit.layout.setName(next(one for one in names if manager.layoutByName(one) is None))
        manager.addLayout(exhibit.layout)
        self._messages.note("The layout is a snapshot: it does not follow later changes to the study.")
        self._iface.openLayoutDesigner(exhibit.layout)

    def copy_table(self) -> None:
        with self._session.reporting():
            markup, plain = tables.clipboard_forms(self._study())
            data = QMimeData()
            data.setHtml(markup)
            data.setText(plain)
            QApplication.clipboard().setMimeData(data)
            self._messages.show(Qgis.MessageLevel.Success, "The spacing table is on the clipboard.")

    @contextlib.contextmanager
    def _progress(self) -> Iterator[Progress]:
        dialog = QProgressDialog("Making the exhibit…", "Cancel", 0, 100, self._widget)
        dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
        dialog.setMinimumDuration(500)

        def report(fraction: float) -> None:
            dialog.setValue(int(90 * fraction))
            # A long search for a limit of community coverage may not move the bar, and then Qt would hear no Cancel.
            if dialog.isVisible():
                QApplication.processEvents()
            if dialog.wasCanceled():
                raise CancelledError

        try:
            yield report
        except CancelledError as error:
            self._messages.note(str(error))
        finally:
            dialog.reset()
            dialog.deleteLater()
