"""The panel's exports."""

from __future__ import annotations

import datetime
import itertools
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsMapLayer
from qgis.PyQt.QtCore import QMimeData, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QWidget

from ..core.errors import CancelledError, InputError, Progress, no_progress, stage
from ..core.study import Study
from ..exhibit import tables
from ..exhibit.backdrop import Backdrops, backdrops_of
from ..exhibit.export import LAID_OUT, Export
from ..exhibit.layout import Options
from ..exhibit.pages import PAPERS_MM
from ..exhibit.words.edits import Statements
from ..layers import settings
from ..layers.study.inputs import StudyInputs
from ..layers.unchecked import UncheckedSite
from .exhibit.review import ReviewedExportDialog
from .exhibit.waiting import waiting
from .exhibit.which_sites import WhichSitesDialog
from .export_dialog import remembered_block
from .messages import Messages
from .save_as import ask_save_path
from .session import Session
from .sites_tab import SitesTab

_SEARCHED, _DRAWN = 0.3, 1.0  # how far the bar has come by then
_Choices = tuple[Sequence[int], bool, bool]  # the sites' ids, with the area to locate, on the user's own base map


class ExportActions:
    def __init__(self, iface: Any, session: Session, messages: Messages, parent: QWidget) -> None:
        self._iface, self._session, self._messages, self._widget = iface, session, messages, parent
        self._backdrops: Backdrops | None = None  # the export dialog's, which alone may fetch the street map

    def _study(self) -> Study:
        self._session.turned_away.emit()
        self._session.feed.notice_file_changes()
        if self._session.study is None:
            raise InputError("There is no verdict to export yet.")
        return self._session.study

    def _selected(self) -> list[int]:
        """The sites selected in the Sites tab, if several are. Call it before `_study`, which may refresh the tab."""
        tab = self._widget.findChild(SitesTab)
        selected = {line.site_id for line in tab.table.selected_items()}
        return [one for one in self._session.book.sites if one in selected] if len(selected) > 1 else []

    def export(
        self, every_site: bool = False, with_area: bool = True, own_base: bool = False, progress: Progress = no_progress
    ) -> Export:
        site_ids = list(self._session.book.sites) if every_site else []
        return self._order(site_ids, with_area, own_base, progress)(progress)

    def _order(
        self, site_ids: Sequence[int], with_area: bool, own_base: bool, laying_out: Progress
    ) -> Callable[[Progress], Export]:
        """Returns a function that any thread may call to export the study as it stands now.

        No ids means the site in hand, whose Study is the very one that the panel shows.
        """
        session, in_hand = self._session, self._study()
        book, project, limit = session.book, session.project, session.contours.covering.limit_of(in_hand.facility)
        inputs = StudyInputs(in_hand.rulebook, session.contours.basis, in_hand.listing_km)
        sites = {site_id: book.sites[site_id] for site_id in site_ids if site_id in book.sites}
        subjects = [(key, site.proposal, book.statement(key)) for key, site in sites.items() if site.proposal]
        current = session.site_id, in_hand.proposal, book.statement(session.site_id)
        unchecked = [
            UncheckedSite(site.name, site.fault, book.entry(key).point) for key, site in sites.items() if site.fault
        ]
        options = self._options(with_area, own_base)._replace(known_limits={in_hand: limit} if limit else None)

        def make(progress: Progress) -> Export:
            statements: dict[Study, str] = {}
            for number, subject in enumerate(subjects if site_ids else [current]):
                progress(number / max(len(subjects), 1))
                _, site, statement = subject
                statements[in_hand if subject == current else inputs.study(site)] = statement
            worded = options._replace(statements=Statements(statements))
            return Export(project, list(statements), worded, unchecked, laying_out)

        return make

    def _options(self, with_area: bool, own_base: bool) -> Options:
        session, paper = self._session, settings.EXHIBIT_PAPER.get()
        return Options(
            remembered_block(session.history.document.text),
            paper if paper in PAPERS_MM else Options().paper,
            session.setting(settings.RINGS_AT_TABLE_FIGURE),
            self._users_layers() if own_base else (),
            session.setting(settings.AREA_RADIUS) if with_area else 0.0,
            session.setting(settings.AREA_AROUND_COMMUNITY),
            session.contours.basis.terrain,
            backdrops=self._backdrops or backdrops_of(session.project, False),
        )

    def _users_layers(self) -> list[QgsMapLayer]:
        session = self._session
        shown = session.project.layerTreeRoot().checkedLayers()
        return [one for one in shown if not session.workspace.role_of(one) and one is not session.feed.layer]

    def ask_exhibit(self) -> None:
        self._backdrops = backdrops_of(self._session.project, True)
        try:
            with self._session.reporting():
                self._ask_exhibit()
        finally:
            self._backdrops = None

    def _ask_exhibit(self) -> None:
        selected, offered = self._selected(), remembered_block(self._session.history.document.text)._asdict()
        dialog = ReviewedExportDialog(self._widget, self._session, self._study(), self._reviewed, selected)
        if not dialog.ask():
            return
        if dialog.text != offered:  # an export alone is no change to the project
            self._session.set_exhibit_text(dialog.text)
        choices = dialog.site_ids, dialog.with_area.isChecked(), dialog.own_base.isChecked()
        if dialog.in_designer:
            self._run(choices, True, self.open_in_designer)
        else:
            self._ask_path("PDF", choices)

    def ask_file(
        self, file_format: str, every_site: bool = False, with_area: bool = True, own_base: bool = False
    ) -> None:
        with self._session.reporting():
            selected, every = self._selected(), list(self._session.book.sites)
            site_ids: Sequence[int] = every if every_site else ()
            if len(every) > 1 and not every_site and file_format != "PNG":  # a picture is of one site's map
                name, is_list_shown = self._study().proposal.name, self._widget.findChild(SitesTab).isVisible()
                dialog = WhichSitesDialog(self._widget, file_format, selected, every, name, is_list_shown)
                if not dialog.ask():
                    return
                site_ids = dialog.site_ids
            self._ask_path(file_format, (site_ids, with_area, own_base))

    def _ask_path(self, file_format: str, choices: _Choices) -> None:
        stem = "Spacing study" if choices[0] else f"{self._study().proposal.name} spacing"
        if path := ask_save_path(self._widget, self._session.project, stem, file_format):
            self._run(choices, file_format in LAID_OUT, partial(self._save, file_format, path))

    def _save(self, file_format: str, path: Path, export: Export) -> None:
        export.write(file_format, path)
        show = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(str(path)))
        lacking = export.lacking_maps() if file_format == "PDF" else []
        level = Qgis.MessageLevel.Warning if lacking else Qgis.MessageLevel.Success
        self._messages.show(
            level, f"Saved {path}" + (", but a map is lacking." if lacking else ""), lacking, [("Open", show)]
        )

    def open_in_designer(self, export: Export) -> None:
        """Opens the exhibit in QGIS's designer. Its layers join the project unlisted, so that it survives saving."""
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
            study = self._study()
            markup, plain = tables.clipboard_forms(study)
            data = QMimeData()
            data.setHtml(markup)
            data.setText(plain)
            QApplication.clipboard().setMimeData(data)
            said = f"The table of stations for {study.proposal.name} is on the clipboard."
            self._messages.show(Qgis.MessageLevel.Success, said)

    def _reviewed(self, site_ids: Sequence[int]) -> Export:
        """The sites' export, with its checklist made. Raises CancelledError if the user will not wait for that."""
        make = self._order(site_ids, False, False, no_progress)

        def work(progress: Progress) -> Export:
            export = make(progress)
            export.review()
            return export

        with waiting(self._widget, "Checking the exhibit") as dialog:
            export = dialog.in_background(work) if site_ids else make(no_progress)
            export.checklist(dialog.report)
            return export

    def _run(self, choices: _Choices, is_laid_out: bool, finish: Callable[[Export], None]) -> None:
        """Makes an export: the studies and searches in the background, and then the layout on the main thread."""

        def work(progress: Progress) -> Export:
            export = make(stage(progress, 0.0, 0.1))
            if is_laid_out:
                export.prepare(stage(progress, 0.1, 1.0))
            return export

        try:
            with waiting(self._widget, "Making the exhibit") as dialog:
                make = self._order(*choices, stage(dialog.report, _SEARCHED, _DRAWN))
                finish(dialog.in_background(work, _SEARCHED))
        except CancelledError as error:
            self._messages.note(str(error))
