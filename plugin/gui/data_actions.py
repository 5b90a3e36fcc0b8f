"""Getting stations and sites into the project: download, import and the demo."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..core.errors import CancelledError, InputError, Progress, SpacingError, no_progress
from ..core.proposal import Proposal
from ..core.rulebook import Rulebook
from ..core.station import Source, Station
from ..layers import contour_library, download, geopackage, importing, library, schemas, settings, towers
from ..layers.compat import Signal
from ..layers.fcc import delivery
from ..layers.fcc.supplements import Supplements
from ..layers.fcc.zips import TOWERS, Missing
from ..layers.files import guard
from ..layers.importing import Imported
from ..layers.tasks import Work
from ..readers.read import Columns
from .data_dialogs import DownloadDialog, FileFactsDialog, UpdateDialog
from .deferred import OneJob
from .import_report import report_import, report_parts
from .messages import Action, Messages
from .missing_dialog import MissingDialog
from .preview.flow import Preview
from .session import Session
from .site_list.merging import merge
from .study import source_actions
from .study.change_list import ChangeList
from .study.own_stations import OwnStations
from .widgets import ask_file, ask_files, choose, counted

_ENDINGS = "*.txt *.csv *.tsv *.gz *.zip *.xlsx *.xls *.ods *.dbf "
_ENDINGS += "*.geojson *.json *.kml *.kmz *.gpx *.shp *.gpkg *.htm *.html"
_FILE_TYPES = f"Stations and sites ({_ENDINGS});;All files (*)"
_FCC_FILE_TYPES = f"Stations and the FCC's files ({_ENDINGS} *.dat);;All files (*)"
_ADDED = "The FCC's contours or patterns were added to the stations."
_WAIT = "Wait for the download or import that is running, or cancel it."
Batches = list[Imported[Station]]


class DataActions(QObject):
    busy_changed = Signal(str)  # what is being done; empty when nothing is
    progressed = Signal(float)
    first_stations_added = Signal()
    sites_imported = Signal()
    towers_added = Signal()

    def __init__(self, session: Session, messages: Messages, parent: Any) -> None:
        super().__init__(parent)
        self._session, self._messages, self._widget = session, messages, parent
        self._job = OneJob(self.progressed, lambda: self.busy_changed.emit(""))
        self.own = OwnStations(session)
        self._changes = ChangeList(session, messages, self)
        self._report = partial(report_import, session.workspace, messages)

    @property
    def is_busy(self) -> bool:
        return self._job.is_running

    def cancel(self) -> None:
        self._job.cancel()

    def abandon(self) -> None:
        self._changes.forget()
        self._job.abandon()

    def ask_download(self, bands: str = "") -> None:
        session = self._session
        session.turned_away.emit()
        dialog = DownloadDialog(self._widget, session.site.point if session.is_placed else None)
        if bands:
            choose(dialog.band, bands)
        if dialog.ask():
            self.download(dialog.wanted, parts=dialog.chosen_parts)

    def download(
        self, wanted: Sequence[download.Query], accept_smaller: bool = False, parts: Sequence[str] = ()
    ) -> None:
        """Downloads stations, and these of `zips.PARTS` with them."""

        def failed(error: SpacingError) -> None:
            actions: list[Action] = []
            if isinstance(error, download.SmallerTableError):
                actions.append(("Open the link", partial(QDesktopServices.openUrl, QUrl(error.link))))
                actions.append(("Accept it anyway", partial(self.download, wanted, True, parts)))
            self._report_failure(error, actions)

        order = delivery.Order(wanted, parts, settings.DOWNLOAD_ADDRESS.get(), accept_smaller)
        self._deliver("Downloading from the FCC", partial(delivery.store_downloads, order), failed)

    def ask_import(self, stations: bool, with_facts: bool = False) -> None:
        self._session.turned_away.emit()
        if stations and not with_facts:
            title = "Import stations, and the FCC's contours, LMS tables or towers: one file or several"
            if paths := ask_files(self._widget, title, _FCC_FILE_TYPES):
                self.import_files(paths)
            return
        title = "Import stations: an FM or TV Query file, or your own table" if stations else "Import sites"
        name = ask_file(self._widget, title, _FILE_TYPES)
        if not name:
            return
        path, datum, date = Path(name), "", ""
        if with_facts:
            dialog = FileFactsDialog(self._widget, path.name, asks_date=stations)
            if not dialog.ask():
                return
            datum, date = dialog.datum.currentData(), dialog.date.text()
        if stations:
            self.import_files([path], datum, date)
        else:
            self.import_sites(path, datum, previewed=True)

    def import_stations(
        self, file: Path, datum: str = "", date: str = "", columns: Columns | None = None, previewed: bool = False
    ) -> None:
        def store(batch: Imported[Station]) -> None:
            work = partial(delivery.store_imports, [batch], Supplements())
            self._deliver(f"Importing {file.name}", work, partial(self._on_import_failed, file))

        self._import(file, self._preview(file, datum, date, store, previewed), columns)

    def _preview(
        self, file: Path, datum: str, date: str, take: Callable[[Imported[Station]], None], is_wanted: bool
    ) -> Preview:
        def read(chosen: Columns | None, progress: Progress) -> Imported[Station]:
            return importing.import_stations(file, datum, chosen, date, progress)

        return Preview(self._widget, file.name, read, take, False, is_wanted)

    def import_files(self, files: Sequence[Path], datum: str = "", date: str = "") -> None:
        """Imports stations, contours, LMS tables and towers as one step. Each table of stations may be previewed."""
        others = Supplements(files, date)
        waiting, batches = list(others.unknown), []
        if waiting == list(files) and len(files) == 1:
            self.import_stations(files[0], datum, date, previewed=True)
            return

        def take(batch: Imported[Station]) -> None:
            batches.append(batch)
            go_on()

        def failed(file: Path, error: SpacingError) -> None:
            if isinstance(error, CancelledError):
                self._report_failure(error)
            else:
                others.missing.append(Missing(file.name, str(error)))
                go_on()

        def go_on() -> None:
            if waiting:
                file = waiting.pop(0)
                preview = self._preview(file, datum, date, take, True)
                self._start(
                    f"Reading {file.name}", partial(preview.first_reading, None), preview.confirm, partial(failed, file)
                )
            else:
                title = f"Importing {files[0].name if len(files) == 1 else counted(len(files), 'file')}"
                self._deliver(title, partial(delivery.store_imports, batches, others), self._report_failure)

        go_on()

    def import_sites(
        self, file: Path, datum: str = "", columns: Columns | None = None, previewed: bool = False
    ) -> None:
        site = self._session.site
        defaults = {"service": site.service, "channel": "", "class": site.station_class}
        defaults["channel"] = str(site.channel) if self._session.has_channel else ""
        defaults["facility_id"] = str(site.facility_id or "")  # a tower list is for the station in hand

        def done(batch: Imported[Proposal]) -> None:
            self._session.workspace.add_base_map()
            outcome = merge(self._session, self._widget, batch)
            if outcome is not None:
                self._report([batch], "", outcome=outcome)
                self.sites_imported.emit()

        def read(chosen: Columns | None, progress: Progress) -> Imported[Proposal]:
            batch = importing.import_sites(file, datum, chosen, defaults, progress)
            return towers.with_doubtful_places(towers.with_community(batch, site, "community" in (chosen or ())))

        self._import(file, Preview(self._widget, file.name, read, done, True, previewed), columns)

    def _import(self, file: Path, preview: Preview, columns: Columns | None) -> None:
        work = partial(preview.first_reading, columns)
        self._start(f"Reading {file.name}", work, preview.confirm, partial(self._on_import_failed, file))

    def load_demo(self) -> None:
        with self._session.reporting():
            self.own.load_demo()

    def use_library(self) -> None:
        with self._session.reporting():
            if self.own.start_from_library():
                self.first_stations_added.emit()

    def show_sources(self) -> None:
        with self._session.reporting():
            source_actions.ask_removal(self, self._session, self._widget)

    def ask_dates(self) -> None:
        with self._session.reporting():
            source_actions.ask_dates(self, self._session, self._widget)

    def change_stations(
        self, change: Callable[[Path], None], title: str = "change the stations", has_same_records: bool = False
    ) -> None:
        """Makes the change to a copy of the project's stations, which then takes their place."""
        path, target = self._file_in_use(), self._session.workspace.new_file(schemas.STATIONS.table)
        library.changed_copy(path, target, lambda draft, _: change(draft), no_progress)
        self.own.use(target, title, has_same_records)

    def _file_in_use(self) -> Path:
        path, layer = self.own.file_to_change(), self._session.feed.layer
        if self.is_busy:
            raise InputError(_WAIT)
        if path is None or layer is None or path != guard.file_of(layer):
            raise InputError("Only stations that this panel downloaded or imported can be changed from here.")
        return path

    def update_stations(self) -> None:
        """Brings in newer stations from the library, if another project put some there; or else offers a download."""
        with self._session.reporting():
            base, before = self._file_in_use(), self._session.feed.rulebook
            held = geopackage.read_sources(base, schemas.STATIONS.table)
            offered = {source: library.is_an_edition(source, held) for source in library.newer_than(held)}
            newer = list(offered)
            if not all(offered.values()):
                dialog = UpdateDialog(self._widget, offered)
                if not dialog.ask():
                    return
                newer = dialog.chosen
            if not (newer or contour_library.has_more_for(base)):
                self._messages.note("This project has the newest stations on this computer. Download today's?")
                self.ask_download()
                return
            target = self._session.workspace.new_file(schemas.STATIONS.table)
            work = partial(library.changed_copy, base, target, partial(library.bring_in, newer))

            def done(_: None) -> None:
                brought = "; ".join(f"{source.name} ({source.dated})" for source in newer) or "the FCC's contours"
                self._use(target, before, f"The stations are updated, with {brought}.", has_same_records=not newer)

            self._start("Updating the stations", work, done, self._report_failure)

    def _deliver(
        self,
        title: str,
        work: Callable[[Path | None, Path, Progress], delivery.Delivery],
        failed: Callable[[SpacingError], None],
    ) -> None:
        """Runs a download or an import in the background, which stores what it gets in the project and the library."""

        def done(got: delivery.Delivery) -> None:
            before = self._session.feed.rulebook if base and (got.replaced or got.account) else None
            self._report_delivery(got)
            if TOWERS in got.parts:
                self.towers_added.emit()
            if got.is_stored:
                change = "Newer stations have replaced some of this project's." if got.replaced else _ADDED
                self._use(target, before, change, has_same_records=not got.batches)

        with self._session.reporting():
            base, target = self.own.file_to_change(), self._session.workspace.new_file(schemas.STATIONS.table)
            self._start(title, partial(work, base, target), done, failed)

    def _report_delivery(self, got: delivery.Delivery) -> None:
        actions: list[Action] = []
        if any(one.links for one in got.missing):
            actions.append(("Links…", partial(self._offer_links, got.missing)))
        if not got.batches:
            report_parts(self._messages, got.account, got.missing, actions)
            return
        layer = self._session.feed.layer
        left = layer is not None and not self._session.workspace.role_of(layer)
        ending = f" With {', '.join(got.parts)}." if got.parts else ""
        ending += f" {got.replaced:,} replaced." if got.replaced else ""
        ending += " New projects will start with them too."
        ending += f" Your layer '{layer.name()}' is no longer used: import its file to add it." if left else ""
        take_back = partial(self._keep_from_library, [one.source for one in got.batches])
        actions = actions or [("This project only", take_back)]  # the bar has no room for both
        self._report(got.batches, ending, actions, account=got.account, missing=got.missing)

    def _offer_links(self, missing: Sequence[Missing]) -> None:
        if MissingDialog(self._widget, missing).ask():
            self.ask_import(True)

    def _keep_from_library(self, sources: list[Source]) -> None:
        with self._session.reporting():
            library.take_back(sources)
            self._messages.note("New projects will start with the stations that they did before.")

    def _use(self, path: Path, before: Rulebook | None, account: str, has_same_records: bool = False) -> None:
        """Makes this file the project's stations. Given those `before`, it lists what has changed for each site."""
        # Python's spare tuples lie all over the memory of the rows just read, which it cannot give back until they go.
        QTimer.singleShot(0, gc.collect)
        if self.own.use(path, has_same_records=has_same_records):
            self.first_stations_added.emit()
        self._changes.show_when_read(before, account)

    def _on_import_failed(self, file: Path, error: SpacingError) -> None:
        self._report_failure(error if isinstance(error, CancelledError) else InputError(f"{file.name}: {error}"))

    def _report_failure(self, error: SpacingError, actions: Sequence[Action] = ()) -> None:
        if isinstance(error, CancelledError):
            self._messages.note(str(error))
        else:
            self._messages.failure(str(error), actions)

    def _start(
        self, title: str, work: Work, done: Callable[[Any], None], failed: Callable[[SpacingError], None]
    ) -> None:
        def ending(then: Callable[[Any], None], outcome: Any) -> None:
            with self._session.reporting():
                then(outcome)

        if self.is_busy:
            self._messages.note(_WAIT)
            return
        self._messages.clear()
        self._job.start(title, work, partial(ending, done), partial(ending, failed))
        self.busy_changed.emit(title)
